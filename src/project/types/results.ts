// What a call gives.
import type { CallNode, DefNode, ForwardingSuperNode, Node, SuperNode } from "../../ruby/node.js";
import { methodOfBlockParameter } from "../../ruby/parameters.js";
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
import { Extensions } from "./extensions.js";
import type { Invocation } from "./frames.js";
import type { Inference } from "./inference.js";
import { ANY_LIST, ON_ANY_OBJECT, SCALARS } from "./known-results.js";
import { NOT_ON_LISTS, type Records } from "./records.js";
import {
  NIL,
  NOTHING,
  STRING,
  type SingleType,
  type Type,
  UNKNOWN,
  either,
  isExact,
  mapOptions,
  optionsOf,
  orNil,
  relationOf,
  spreadOf,
  truthyPartOf,
  unionOf,
} from "./type.js";

/** Rails relies on what these give, so a model that overrides one gives the same. */
const KEPT_BY_OVERRIDES = words("find reload dup");
const SHARED_ACCESSOR = /^(?:attribute|class_attribute|\w*[cm]attr_\w+)$/;

/** What the parts of inference that calls lead to answer. */
export interface Sources {
  readonly selfAt: (node: Node) => Type;
  readonly ofVariable: (owner: Owner, name: string) => Type;
  readonly ofSharedAccessor: (macro: CallNode, owner: Owner, name: string, reader: Owner) => Type;
  /** An instance variable of `self`, at a place in the code. */
  readonly ofVariableAt: (place: Node, name: string) => Type;
  /** What a call on `self` gives by a framework's convention, or in a template or test. */
  readonly ofBareCall: (call: CallNode, name: string) => Type | undefined;
}

const resultKeyOf = memoizeWeakly((callable: DefNode | Block): object => ({ callable }));

export class Results {
  readonly #builtIns: BuiltInResults;
  readonly #extensions: Extensions;
  readonly #forwards = new WeakMap<Member, Map<string, object>>();

  constructor(
    readonly inference: Inference,
    readonly records: Records,
    readonly sources: Sources,
  ) {
    this.#builtIns = new BuiltInResults(inference.members, records);
    this.#extensions = new Extensions(inference.members.hierarchy);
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
    if (name === "call" && call.receiver && methodOfBlockParameter(call.receiver)) return this.ofYield(call);
    const sending = this.#sending(name, given, call.block, call);
    if (isOnSelf(call)) return this.#onSelf(call, sending);
    const result = this.#sent(this.inference.of(call.receiver!), sending);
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

  #sending(name: string, given: readonly Node[], block: Node | null, call?: Node): Sending {
    const blockResult = (yielded: Type): Type => {
      if (block?.type === "BlockNode") return this.ofCallable(block);
      const symbol = block?.type === "BlockArgumentNode" ? literalName(block.expression) : undefined;
      return symbol === undefined ? UNKNOWN : this.ofReader(yielded, symbol);
    };
    const invocation = call && { call, given, block };
    return { name, given, invocation, hasBlock: !!block, typeOf: this.inference.of, blockResult, spread: this.spread };
  }

  /** `Array(time)` takes a time apart. */
  readonly spread = (type: Type): Type =>
    spreadOf(
      type,
      (name) => (SCALARS.has(name) && !name.endsWith("Time")) || this.inference.members.models.isModel(Owner.of(name)),
    );

  #sent(receiver: Type, sending: Sending): Type {
    if (sending.name === "presence") return orNil(receiver);
    // On `nil`, a method raises or gives a blank.
    const result = mapOptions(truthyPartOf(receiver), (option) =>
      option.is === "list" && this.#isOnlyOfQueries(receiver, sending.name) ? NOTHING : this.#onOne(option, sending),
    );
    return result.is === "unknown" && sending.name === "to_a" ? ANY_LIST : result;
  }

  /** Whether a value that is a relation at one time and a list at another has to be the relation for this call. */
  #isOnlyOfQueries(receiver: Type, name: string): boolean {
    const isQuery = (option: SingleType): boolean =>
      option.is === "relation" &&
      (NOT_ON_LISTS.has(name) || isCall(this.inference.members.find(holderOfMethods(option), name)?.node, "scope"));
    return !!optionsOf(receiver)?.some(isQuery) && !this.inference.members.find(Owner.of("Array"), name);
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
    // What a helper mixes in also runs on a view, which is no class of the project.
    if (hosts.length > 0 && this.#isOfHelper(ownerOfType(receiver))) return UNKNOWN;
    if (hosts.length > 0)
      return unionOf(hosts, (host) =>
        mapOptions(typeOfOwner(host, this.inference.members.hierarchy), (each) => this.#onOne(each, sending)),
      );
    return (
      this.#builtIns.on(receiver, sending) ??
      (receiver.is === "relation" && this.#extensions.narrows(name) ? receiver : UNKNOWN)
    );
  }

  #isOfHelper(module: Owner): boolean {
    const { hierarchy } = this.inference.members;
    return [...hierarchy.descendantsOf(module)].some(
      (each) =>
        hierarchy.isMixin(each) &&
        /(?:^|\/)app\/helpers\//.test(hierarchy.definitions.first(each.constant)?.file.path ?? ""),
    );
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
    if (node?.type === "DefNode") return this.ofMethod(node, receiver, sending.invocation);
    if (kind === "association")
      return receiver.is === "instance" ? this.records.ofAssociation(member, receiver.name) : UNKNOWN;
    if (isCall(node, "scope"))
      return receiver.is === "relation" ? receiver : "name" in receiver ? relationOf(receiver.name) : UNKNOWN;
    if (isCall(node, "attr", "attr_reader", "attr_accessor")) {
      const holder = holderOfMethods(receiver);
      return this.sources.ofVariable(
        members.hierarchy.ancestorsOf(holder).includes(owner) ? holder : owner,
        `@${name}`,
      );
    }
    if (kind === "accessor" && isCall(node) && SHARED_ACCESSOR.test(node.name))
      return receiver.is === "instance" && this.records.wrappedNames(receiver.name).has(name)
        ? UNKNOWN
        : this.sources.ofSharedAccessor(node, owner, name, holderOfMethods(receiver));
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

  /** What a method returns to one call, or with none given, to any. */
  ofMethod(method: DefNode, receiver?: SingleType, invocation?: Invocation): Type {
    const { inference } = this;
    const frame = inference.frames.entered(
      method,
      receiver,
      invocation,
      invocation && inference.frameAt(invocation.call),
    );
    return inference.within(frame, () => this.ofCallable(method));
  }

  /** What the block gives that the enclosing method was called with. */
  ofYield(place: Node): Type {
    const frame = this.inference.frameAt(place);
    if (!frame?.caller || frame.routine !== enclosingMethod(place)) return UNKNOWN;
    const { block, frame: outer } = frame.caller;
    if (!block) return NOTHING;
    return block.type === "BlockNode" ? this.inference.within(outer, () => this.ofCallable(block)) : UNKNOWN;
  }

  /** What a method or block returns, in the frame that is being worked out. */
  ofCallable(callable: DefNode | Block): Type {
    return this.inference.at(callable, resultKeyOf(callable), () => {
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
        const sending = this.#sending(method.name, given ?? [], call.block, given && call.block ? call : undefined);
        if (next) return this.#ofMember(next, self, sending);
        return given || !method.parameters ? (this.#builtIns.on(self, sending) ?? UNKNOWN) : UNKNOWN;
      }),
    );
  }
}
