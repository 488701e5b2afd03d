import { onlyValueOf } from "../../ruby/locals.js";
import type { CallNode, DefNode, ForwardingSuperNode, Node, SuperNode } from "../../ruby/node.js";
import { accepts } from "../../ruby/parameters.js";
import type { SourceFile } from "../../ruby/source-file.js";
import {
  CONSTANT_READS,
  CONSTANT_WRITES,
  SUPERS,
  argumentsOf,
  blockOf,
  constantName,
  isCall,
  isOnSelf,
  literalName,
  messageOfCall,
  withoutFreeze,
} from "../../ruby/syntax.js";
import { enclosingMethod, findAll, is } from "../../ruby/traversal.js";
import type { Block } from "../../ruby/uses.js";
import { isDefined, memoize, memoizeWeakly } from "../../support/collections.js";
import { Wording } from "../search/corpus.js";
import type { Member, Members } from "../classes/members.js";
import { Owner } from "../classes/owners.js";
import { holderOfMethods } from "../types/dispatch.js";
import { isExact } from "../types/type.js";
import type { Types } from "./types.js";

export type Callable = DefNode | Block;

/** The project's code that a call may run. */
export interface Targets {
  readonly callables: readonly Callable[];
  /** False where they were matched by name alone, so that a gem's method may be the real one. */
  readonly isCertain: boolean;
}

const AFTER_DEF = new Wording({ before: /def\s+(?:[\w:@()]+\s*(?:\.|::)\s*)?/ });
/** Classes whose instances pass every call on to the object that they are given. */
export const DELEGATORS = /^(?:SimpleDelegator|Delegator|WeakRef|\(computed\))$/;
const FEW_FILES = 8;
const NONE: Targets = { callables: [], isCertain: false };

const definesOperator = memoizeWeakly(({ raw }: SourceFile): boolean => /def +(?:self\.)?[^\w\s]/.test(raw));

/** Class methods that Ruby or Rails pass on to an instance. */
const INSTANCE_ENTRY_POINTS = new Map([
  ["new", "initialize"],
  ["perform_now", "perform"],
]);

function closureIn(node: Node | undefined): Block | undefined {
  const value = node && withoutFreeze(node);
  if (value?.type === "LambdaNode") return value;
  const isProcNew = isCall(value, "new") && constantName(value.receiver) === "Proc";
  return isProcNew || isCall(value, "lambda", "proc", "define_method", "define_singleton_method")
    ? blockOf(value)
    : undefined;
}

/** A name of several words that the project defines is hardly a gem's as well. */
export const isDistinctive = (name: string): boolean => /[a-z]_[a-z\d]/.test(name);

export const aliasedName = (alias: Node): string | undefined =>
  literalName(
    alias.type === "AliasMethodNode" ? alias.oldName : isCall(alias) ? messageOfCall(alias).arguments[1] : undefined,
  );

/** From a call to the methods it reaches. */
export class CallTargets {
  constructor(
    readonly members: Members,
    readonly types: Types,
  ) {}

  /** Every `def` of a name, in any class. */
  readonly methodsNamed = memoize((name: string): DefNode[] => {
    const { corpus } = this.members.hierarchy;
    // No word leads to an operator.
    const nodes = /^[\w\u0080-\uffff]/.test(name)
      ? corpus.named(name, AFTER_DEF)
      : corpus.filesWhere(definesOperator).flatMap((file) => (file.raw.includes(name) && file.tree?.named(name)) || []);
    return nodes.filter((node) => node.type === "DefNode");
  });

  /** The code behind a member, following aliases; none for an accessor or a column. */
  callablesOf(member: Member, seen: readonly Member[] = []): Callable[] {
    const { node, owner, kind, name } = member;
    if (!node || seen.includes(member)) return [];
    if (node.type === "DefNode") return [node];
    if (kind === "delegation") return this.methodsNamed(name);
    if (kind === "alias")
      return this.members
        .declared(owner, aliasedName(node) ?? "")
        .flatMap((each) => this.callablesOf(each, [...seen, member]));
    return kind === "method" && isCall(node)
      ? [closureIn(node) ?? closureIn(argumentsOf(node)[1])].filter(isDefined)
      : [];
  }

  /** The method that an owner has, and for `self` also those that its subclasses and fellow mixins bring. */
  on(owner: Owner, name: string, isSelf: boolean): Targets {
    const declared = this.members.declared(owner, name);
    // A reopened class's definitions load in an order that is not known here.
    const nearest = declared.filter((member) => member.owner === declared[0]!.owner);
    const callables = nearest.flatMap((member) => this.callablesOf(member));
    const overrides = isSelf && this.#hasOtherDefinitions(name, callables) ? this.#overridesOf(owner, name) : [];
    const all = [...callables, ...overrides];
    // A subclass of Hash does not take Hash's own method away.
    const mayBeOutside = callables.length === 0 && !this.members.hierarchy.definitions.exists(owner.constant);
    return { callables: all, isCertain: all.length > 0 && !mayBeOutside && nearest[0]?.kind !== "delegation" };
  }

  /** Methods that may come before a known one: a single object's, an anonymous class's, or an unplaced module's. */
  readonly interceptorsOf = memoize((name: string): DefNode[] => {
    const { hierarchy } = this.members;
    if (!/^\w/.test(name)) return [];
    return this.methodsNamed(name).filter((method) => {
      const holder = hierarchy.contexts.ownerOfMethod(method);
      return !holder || (findAll(method, SUPERS).length > 0 && hierarchy.isUnplaced(holder));
    });
  });

  /** Whether an owner hands the calls that it does not know to some other object. */
  readonly forwardsCalls = memoize((owner: Owner): boolean => {
    const { hierarchy } = this.members;
    if (hierarchy.inherits(owner, DELEGATORS) || this.members.declared(owner, "method_missing").length > 0) return true;
    return hierarchy
      .ancestorsOf(owner)
      .some((each) => hierarchy.declarations.macros(each.constant, "delegate_missing_to", "delegate_all").length > 0);
  });

  /** Whether a call's receiver is known to have a `method_missing`. */
  mayBeCaught(call: CallNode): boolean {
    const owner = this.types.ofReceiver(call);
    return !!owner && this.members.declared(owner, "method_missing").length > 0;
  }

  /** Whether an expression gives the project's own kind of list or hash. */
  isOwnCollection(expression: Node): boolean {
    const type = this.types.of(expression);
    return !!type && this.members.hierarchy.inherits(type, /^(?:Array|Hash|Set)$/);
  }

  /** Whether a call's receiver is a class that only a gem defines, or a new instance of one. */
  isOnGem({ receiver }: CallNode): boolean {
    const { constants, definitions } = this.members.hierarchy;
    const constant = isCall(receiver, "new") ? receiver.receiver : receiver;
    return !!constantName(constant) && !definitions.exists(constants.resolve(constant!) ?? "");
  }

  /** Whether a call is known to stay in the project, though not which of the methods of its name it reaches. */
  staysInProject(call: CallNode): boolean {
    const { callables, isCertain } = this.of(call);
    return isCertain || (callables.length > 0 && (!call.receiver || isDistinctive(messageOfCall(call).name)));
  }

  /** False if no `def` has this name. Operators count as Ruby's own. */
  mayBeDefined(name: string): boolean {
    return /^\w/.test(name) && this.members.hierarchy.corpus.occurrences(name, AFTER_DEF).size > 0;
  }

  /** Saves finding the subclasses, for a name that is defined only once. */
  #hasOtherDefinitions(name: string, known: readonly Callable[]): boolean {
    const isCommon = this.members.hierarchy.corpus.occurrences(name, AFTER_DEF).size > FEW_FILES;
    return isCommon || this.methodsNamed(name).some((method) => !known.includes(method));
  }

  #overridesOf(owner: Owner, name: string): Callable[] {
    const { hierarchy } = this.members;
    const inherited = new Set(hierarchy.ancestorsOf(owner));
    const others = [...hierarchy.relativesOf(owner)].filter((each) => !inherited.has(each));
    return others.flatMap((each) => this.members.own(each, name)).flatMap((member) => this.callablesOf(member));
  }

  readonly of = memoizeWeakly((call: CallNode): Targets => {
    const { name, arguments: given } = messageOfCall(call);
    const closure = call.receiver && /^(?:call|\[\])$/.test(name) ? this.closureOf(call.receiver) : undefined;
    if (closure) return { callables: [closure], isCertain: true };
    const { hierarchy } = this.members;
    const receivers = isOnSelf(call) ? [] : (this.types.receiversOf(call.receiver!) ?? []);
    const owners = isOnSelf(call) ? this.types.likelySelvesAt(call) : receivers.map(holderOfMethods);
    const found = owners.map((owner, index) => this.#onOwnerOrInstance(owner, name, !isExact(receivers[index])));
    const own = found.filter(({ callables }) => callables.length > 0);
    if (own[0] && isOnSelf(call)) return own[0];
    if (own[0])
      return {
        callables: [...new Set(own.flatMap(({ callables }) => callables))],
        isCertain: found.every(({ isCertain }) => isCertain),
      };
    const self = isOnSelf(call) ? this.types.selfAt(call) : undefined;
    const isReceiverKnown = isOnSelf(call)
      ? self && !hierarchy.isMixin(self)
      : owners.length > 0 && !owners.some((owner) => hierarchy.isUnplaced(owner));
    const isForwarding = owners.some((owner) => this.forwardsCalls(owner));
    const isOwnClass = isOnSelf(call) || owners.some((owner) => hierarchy.definitions.exists(owner.constant));
    if (isReceiverKnown && (!isOwnClass || !/^\w/.test(name) || name === "new")) return NONE;
    const defined = name === "new" ? "initialize" : name;
    const named = this.methodsNamed(defined).filter((method) => accepts(method, given));
    // Modules get mixed in by means that are not followed, such as `helper` and `acts_as_*` macros.
    const isUnplaced = (method: DefNode): boolean => {
      const holder = hierarchy.contexts.ownerOfMethod(method);
      return !holder || holder === Owner.OBJECT || holder === Owner.of("Kernel") || hierarchy.isUnplaced(holder);
    };
    const callables = isReceiverKnown && !isForwarding ? named.filter(isUnplaced) : named;
    // A `def` at the top of a file is every object's.
    const isGlobal =
      !call.receiver && callables.length === 1 && hierarchy.contexts.ownerOfMethod(callables[0]!) === Owner.OBJECT;
    return { callables, isCertain: isGlobal };
  });

  /** The block behind an expression that surely gives one closure: a literal, or a local or constant set to one. */
  closureOf(expression: Node): Block | undefined {
    const { constants, definitions } = this.members.hierarchy;
    if (expression.type === "LocalVariableReadNode") return closureIn(onlyValueOf(expression));
    if (!is(expression, CONSTANT_READS)) return closureIn(expression);
    const writes = definitions.mayBeAssigned(expression.name ?? "")
      ? definitions.of(constants.resolve(expression) ?? "")
      : [];
    return writes.length === 1 && is(writes[0], CONSTANT_WRITES) ? closureIn(writes[0].value) : undefined;
  }

  #onOwnerOrInstance(owner: Owner, name: string, isSelf: boolean): Targets {
    const own = this.on(owner, name, isSelf);
    const instance = owner.instanceSide;
    if (own.callables.length > 0 || !instance) return own;
    const entry =
      INSTANCE_ENTRY_POINTS.get(name) ??
      (this.members.hierarchy.inherits(instance, /^ActionMailer::Base$/) ? name : undefined);
    return entry ? this.on(instance, entry, isSelf) : NONE;
  }

  ofSuper(call: SuperNode | ForwardingSuperNode): Targets {
    const { hierarchy } = this.members;
    const method = enclosingMethod(call);
    const owner = method && hierarchy.contexts.ownerOfMethod(method);
    if (!method || !owner) return NONE;
    const callables = hierarchy.hostsOf(owner).flatMap((host) => {
      const declared = this.members.declared(host, method.name);
      const next = declared
        .slice(declared.findIndex((member) => member.node === method) + 1)
        .find((member) => member.owner !== owner);
      return next ? this.callablesOf(next) : [];
    });
    return { callables, isCertain: callables.length > 0 };
  }
}
