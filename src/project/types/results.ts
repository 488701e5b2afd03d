// What a call gives.
import { localOf } from "../../ruby/locals.js";
import type { CallNode, DefNode, ForwardingSuperNode, Node, SuperNode } from "../../ruby/node.js";
import { returnedBy } from "../../ruby/results.js";
import {
  argumentsOf,
  blockOf,
  isCall,
  isOnSelf,
  isSafeNavigation,
  isSend,
  isVariableCall,
  literalName,
  messageOfCall,
  optionOf,
} from "../../ruby/syntax.js";
import { enclosingMethod, findAll, statementsOf, textOf } from "../../ruby/traversal.js";
import { type Block, isWriterName } from "../../ruby/uses.js";
import { getOrCreate, memoizeWeakly, words } from "../../support/collections.js";
import { aliasedName } from "../calls/targets.js";
import { buildsClass } from "../classes/definitions.js";
import type { Member } from "../classes/members.js";
import { Owner } from "../classes/owners.js";
import { isHelperFile } from "../layout.js";
import { BuiltInResults } from "./built-in-results.js";
import { ON_ELEMENTS, type Sending } from "./collections.js";
import { holderOfMethods, ownerOfType, typeOfOwner } from "./dispatch.js";
import type { Inference } from "./inference.js";
import { ANY_LIST, ON_ANY_OBJECT, SCALARS } from "./known-results.js";
import type { Records } from "./records.js";
import {
  NIL,
  NOTHING,
  STRING,
  type SingleType,
  type Type,
  UNKNOWN,
  either,
  mapOptions,
  orNil,
  relationOf,
  spreadOf,
  truthyPartOf,
  unionOf,
  isExact,
} from "./type.js";

/** Rails relies on what these give, so a model that overrides one gives the same. */
const KEPT_BY_OVERRIDES = words("find reload dup");
const SHARED_ACCESSOR = /^(?:attribute|class_attribute|\w*[cm]attr_\w+)$/;

/** What the parts of inference that calls lead to answer. */
export interface Sources {
  readonly selfAt: (node: Node) => Type;
  readonly ofVariable: (owner: Owner, name: string) => Type;
  readonly ofSharedAccessor: (macro: CallNode, owner: Owner, name: string) => Type;
  /** An instance variable of `self`, at a place in the code. */
  readonly ofVariableAt: (place: Node, name: string) => Type;
  /** What a call on `self` gives by a framework's convention, or in a template or test. */
  readonly ofBareCall: (call: CallNode, name: string) => Type | undefined;
}

const resultKeyOf = memoizeWeakly((callable: DefNode | Block): object => ({ callable }));

/** The argument that a method does nothing but return, whose type at this call says more than its parameter's. */
function argumentGivenBack(method: DefNode, given: readonly Node[]): Node | undefined {
  const last = statementsOf(method.body).at(-1);
  if (last?.type !== "LocalVariableReadNode" || returnedBy(method).length > 1) return undefined;
  const { mentions, writes } = localOf(last);
  const position =
    writes.length === 0
      ? (method.parameters?.requireds as readonly Node[] | undefined)?.indexOf(mentions[0]!)
      : undefined;
  return position === undefined || given.some(({ type }) => type === "SplatNode") ? undefined : given[position];
}

export class Results {
  readonly #builtIns: BuiltInResults;
  readonly #forwards = new WeakMap<Member, Map<string, object>>();

  constructor(
    readonly inference: Inference,
    readonly records: Records,
    readonly sources: Sources,
  ) {
    this.#builtIns = new BuiltInResults(inference.members, records);
  }

  ofCall(call: CallNode): Type {
    if (buildsClass(call)) return UNKNOWN;
    const { name, arguments: given } = messageOfCall(call);
    if (isSend(call) && name === call.name) return UNKNOWN;
    // The cache gives back a copy of what the block gave.
    if (name === "fetch" && blockOf(call) && call.receiver && textOf(call.receiver) === "Rails.cache")
      return this.ofCallable(blockOf(call)!);
    const always = ON_ANY_OBJECT.get(name);
    if (always) return isSafeNavigation(call) || isSend(call) ? orNil(always) : always;
    if (isWriterName(call.name) || call.name === "[]=") return unionOf(given.slice(-1), this.inference.of);
    const block = blockOf(call);
    if (block && findAll(block, ["BreakNode"]).length > 0) return UNKNOWN;
    if (isOnSelf(call)) return this.#onSelf(call, this.#sending(name, given, call.block));
    const result = this.#sent(this.inference.of(call.receiver!), this.#sending(name, given, call.block));
    return isSafeNavigation(call) || call.name.startsWith("try") ? orNil(result) : result;
  }

  /** What `receiver += argument` and its kin leave. */
  ofOperator(receiver: Type, operator: string, argument: Node): Type {
    return this.#sent(receiver, this.#sending(operator, [argument], null));
  }

  /** What a reader gives, as in `&:name`, `delegate` or `record.name ||= x`. */
  ofReader(receiver: Type, name: string): Type {
    return ON_ANY_OBJECT.get(name) ?? this.#sent(receiver, this.#sending(name, [], null));
  }

  #sending(name: string, given: readonly Node[], block: Node | null): Sending {
    const blockResult = (yielded: Type): Type => {
      if (block?.type === "BlockNode") return this.ofCallable(block);
      const symbol = block?.type === "BlockArgumentNode" ? literalName(block.expression) : undefined;
      return symbol === undefined ? UNKNOWN : this.ofReader(yielded, symbol);
    };
    return { name, given, hasBlock: !!block, typeOf: this.inference.of, blockResult, spread: this.spread };
  }

  readonly spread = (type: Type): Type =>
    spreadOf(type, (name) => SCALARS.has(name) || this.inference.members.models.isModel(Owner.of(name)));

  #sent(receiver: Type, sending: Sending): Type {
    if (sending.name === "presence") return orNil(receiver);
    // On `nil`, a method raises or gives a blank.
    const result = mapOptions(truthyPartOf(receiver), (option) => this.#onOne(option, sending));
    return result.is === "unknown" && sending.name === "to_a" ? ANY_LIST : result;
  }

  #onSelf(call: CallNode, sending: Sending): Type {
    const { name } = sending;
    const self = this.sources.selfAt(call);
    const read =
      self.is === "instance"
        ? this.ofReaders(
            this.#declaredOn(self, name).map(({ node }) => node),
            call,
          )
        : undefined;
    if (read) return read;
    // A helper also runs in templates, so the classes that include it do not say what its calls reach.
    const isOfTemplate = self.is === "instance" && isHelperFile(call.file.path) && !this.#hasDeclared(self, name);
    const own =
      isOfTemplate && this.inference.members.hierarchy.isMixin(Owner.of(self.name))
        ? UNKNOWN
        : this.#sent(self, sending);
    return own.is === "unknown"
      ? (this.sources.ofBareCall(call, name) ??
          (call.receiver ? undefined : this.#builtIns.onNothing(sending)) ??
          UNKNOWN)
      : own;
  }

  #onOne(receiver: SingleType, sending: Sending): Type {
    const { name } = sending;
    const declared = KEPT_BY_OVERRIDES.has(name) && this.#isOfModel(receiver) ? [] : this.#declaredOn(receiver, name);
    if (declared.length > 0) {
      const own = unionOf(declared, (member) => this.#ofMember(member, receiver, sending));
      // A subclass may override what the class itself has from its table or from Rails.
      const inherited = this.#hasDeclared(receiver, name)
        ? NOTHING
        : (this.#builtIns.on(receiver, sending) ?? (this.#isWhollyKnown(receiver) ? NOTHING : UNKNOWN));
      return either(own, inherited);
    }
    const hosts =
      receiver.is === "instance" && this.inference.members.hierarchy.isMixin(Owner.of(receiver.name))
        ? this.inference.members.hierarchy.hostsOf(Owner.of(receiver.name))
        : [];
    if (hosts.length > 0)
      return unionOf(hosts, (host) =>
        mapOptions(typeOfOwner(host, this.inference.members.hierarchy), (each) => this.#onOne(each, sending)),
      );
    return this.#builtIns.on(receiver, sending) ?? UNKNOWN;
  }

  #isOfModel(receiver: SingleType): boolean {
    return this.inference.members.models.isModel(holderOfMethods(receiver).instances);
  }

  /** Whether no gem and no table that is not known can give a value a method. */
  #isWhollyKnown(receiver: SingleType): boolean {
    const { hierarchy, models } = this.inference.members;
    return hierarchy
      .hostsOf(holderOfMethods(receiver).instances)
      .map(({ instances }) => instances)
      .every((host) =>
        models.isModel(host)
          ? !!models.tableOf(host)
          : hierarchy.superclassesOf(host.constant).every((each) => hierarchy.definitions.exists(each)),
      );
  }

  #hasDeclared(receiver: SingleType, name: string): boolean {
    return this.inference.members.declared(holderOfMethods(receiver), name).length > 0;
  }

  /** The project's definitions that a call can reach: the nearest, and those that override it. */
  #declaredOn(receiver: SingleType, name: string): Member[] {
    const { members } = this.inference;
    const owner = holderOfMethods(receiver);
    if (!members.hierarchy.definitions.exists(owner.constant)) return [];
    // A relation has a list's methods before it has its model's.
    if (receiver.is === "relation" && ON_ELEMENTS.has(name)) return [];
    return members.reachedBy(owner, name, isExact(receiver));
  }

  #ofMember(member: Member, receiver: SingleType, sending: Sending): Type {
    const { kind, node, owner, name } = member;
    const { members } = this.inference;
    if (node?.type === "DefNode") {
      const argument = argumentGivenBack(node, sending.given);
      return argument ? this.inference.of(argument) : this.ofCallable(node);
    }
    if (kind === "association")
      return receiver.is === "instance" ? this.records.ofAssociation(member, receiver.name) : UNKNOWN;
    if (isCall(node, "scope"))
      return receiver.is === "relation" ? receiver : "name" in receiver ? relationOf(receiver.name) : UNKNOWN;
    if (isCall(node, "attr", "attr_reader", "attr_accessor")) return this.sources.ofVariable(owner, `@${name}`);
    if (kind === "accessor" && isCall(node) && SHARED_ACCESSOR.test(node.name))
      return this.sources.ofSharedAccessor(node, owner, name);
    if (isCall(node, "enum")) return orNil(STRING);
    if (isCall(node, "define_method") && blockOf(node)) return this.ofCallable(blockOf(node)!);
    if (!node || (kind !== "alias" && !isCall(node, "delegate", "alias_attribute"))) return UNKNOWN;
    const key = getOrCreate(
      getOrCreate(this.#forwards, member, () => new Map<string, object>()),
      JSON.stringify(receiver),
      () => ({}),
    );
    return this.inference.remember(key, () => {
      if (isCall(node, "delegate")) return this.#delegated(node, name, receiver);
      const original = aliasedName(node) ?? "";
      // An alias keeps the method that the name had then.
      return members.own(owner, original).length > 1 || sending.given.length > 0
        ? UNKNOWN
        : this.ofReader(receiver, original);
    });
  }

  #delegated(macro: CallNode, name: string, receiver: SingleType): Type {
    const to = optionOf(macro, "to");
    const target = literalName(to);
    const sent = argumentsOf(macro)
      .map(literalName)
      .find((each) => each && (each === name || (optionOf(macro, "prefix") && name.endsWith(`_${each}`))));
    if (!sent || !target || ON_ELEMENTS.has(sent)) return UNKNOWN;
    const object = target.startsWith("@")
      ? this.sources.ofVariable(ownerOfType(receiver), target)
      : this.ofReader(receiver, target);
    return orNil(this.ofReader(object, sent));
  }

  /** A method that only hands out a variable of `self` gives what that holds where the method is called. */
  ofReaders(methods: readonly (Node | undefined)[], call: CallNode): Type | undefined {
    const variable = methods.length === 1 ? this.#variableBehind(methods[0]) : undefined;
    return variable ? this.sources.ofVariableAt(call, variable) : undefined;
  }

  #variableBehind(method: Node | undefined, isInner = false): string | undefined {
    if (method?.type !== "DefNode" || findAll(method, ["ReturnNode"]).length > 0) return undefined;
    const last = statementsOf(method.body).at(-1);
    if (last?.type === "InstanceVariableReadNode") return last.name;
    const { members } = this.inference;
    const owner =
      last && isVariableCall(last) && !isInner ? members.hierarchy.contexts.ownerOfMethod(method) : undefined;
    const [inner, other] = owner && isCall(last) ? members.reachedBy(owner, last.name, false) : [];
    return other ? undefined : this.#variableBehind(inner?.node, true);
  }

  /** What a method or block returns. */
  ofCallable(callable: DefNode | Block): Type {
    return this.inference.remember(resultKeyOf(callable), () => {
      const hasBareExit =
        !callable.body || findAll(callable, ["ReturnNode", "NextNode"]).some((jump) => !jump.arguments);
      return either(unionOf(returnedBy(callable), this.inference.of), hasBareExit ? NIL : NOTHING);
    });
  }

  ofSuper(call: SuperNode | ForwardingSuperNode): Type {
    const { members } = this.inference;
    const method = enclosingMethod(call);
    const owner = method && members.hierarchy.contexts.ownerOfMethod(method);
    const hosts = owner ? members.hierarchy.hostsOf(owner) : [];
    if (!method || hosts.length === 0) return UNKNOWN;
    const given = call.type === "SuperNode" ? argumentsOf(call) : undefined;
    return unionOf(hosts, (host) =>
      mapOptions(typeOfOwner(host, members.hierarchy), (self) => {
        const declared = members.declared(host, method.name);
        const next = declared
          .slice(declared.findIndex(({ node }) => node === method) + 1)
          .find((member) => member.owner !== owner || member.node?.type !== "DefNode");
        const sending = this.#sending(method.name, given ?? [], call.block);
        if (next) return this.#ofMember(next, self, sending);
        return given || !method.parameters ? (this.#builtIns.on(self, sending) ?? UNKNOWN) : UNKNOWN;
      }),
    );
  }
}
