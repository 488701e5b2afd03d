import { onlyValueOf } from "../../ruby/locals.js";
import type { CallNode, DefNode, ForwardingSuperNode, Node, SuperNode } from "../../ruby/node.js";
import { accepts } from "../../ruby/parameters.js";
import {
  CONSTANT_READS,
  argumentsOf,
  blockOf,
  isCall,
  isOnSelf,
  literalName,
  messageOfCall,
  withoutFreeze,
} from "../../ruby/syntax.js";
import { enclosingMethod, is } from "../../ruby/traversal.js";
import type { Block } from "../../ruby/uses.js";
import { isDefined, memoize, memoizeWeakly, once } from "../../support/collections.js";
import { Wording } from "../search/corpus.js";
import type { Member, Members } from "../classes/members.js";
import { type Owner, instanceSideOf } from "../classes/owners.js";
import type { Types } from "./types.js";

export type Callable = DefNode | Block;

/** The project's code that a call may run. */
export interface Targets {
  readonly callables: readonly Callable[];
  /** False where they were matched by name alone, so that a gem's method may be the real one. */
  readonly isCertain: boolean;
}

const AFTER_DEF = new Wording({ before: /def\s+(?:[\w:@()]+\s*(?:\.|::)\s*)?/ });
const FEW_FILES = 8;
const MANY_FILES = 40;
const NONE: Targets = { callables: [], isCertain: false };
/** Class methods that Ruby or Rails pass on to an instance. */
const INSTANCE_ENTRY_POINTS = new Map([
  ["new", "initialize"],
  ["perform_now", "perform"],
]);

function closureIn(node: Node | undefined): Block | undefined {
  const value = node && withoutFreeze(node);
  if (value?.type === "LambdaNode") return value;
  return isCall(value, "lambda", "proc", "new", "define_method", "define_singleton_method")
    ? blockOf(value)
    : undefined;
}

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
      : this.#operatorDefiners().flatMap((file) => (file.raw.includes(name) && file.tree?.named(name)) || []);
    return nodes.filter((node) => node.type === "DefNode");
  });

  readonly #operatorDefiners = once(() =>
    this.members.hierarchy.corpus.all().filter(({ raw }) => /def +(?:self\.)?[^\w\s]/.test(raw)),
  );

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
    return { callables: all, isCertain: all.length > 0 && nearest[0]?.kind !== "delegation" };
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
    const closure =
      call.receiver?.type === "LocalVariableReadNode" && name === "call"
        ? closureIn(onlyValueOf(call.receiver))
        : undefined;
    if (closure) return { callables: [closure], isCertain: true };
    const { hierarchy } = this.members;
    const owners = isOnSelf(call) ? this.types.likelySelvesAt(call) : [this.types.of(call.receiver!)].filter(isDefined);
    for (const owner of owners) {
      const found = this.#onOwnerOrInstance(owner, name, isOnSelf(call) || isCall(call.receiver, "class"));
      if (found.callables.length > 0) return found;
    }
    const self = isOnSelf(call) ? this.types.selfAt(call) : undefined;
    const isReceiverKnown = isOnSelf(call) ? self && !hierarchy.isMixin(self) : owners.length > 0;
    const isOwnClass =
      isOnSelf(call) || owners.some((owner) => hierarchy.definitions.exists(instanceSideOf(owner) ?? owner));
    if (isReceiverKnown && (!isOwnClass || !/^\w/.test(name) || name === "new")) return NONE;
    const named = this.#plausibleMethods(name === "new" ? "initialize" : name, call).filter((method) =>
      accepts(method, given),
    );
    // Modules get mixed in by means that are not followed, such as `helper` and `acts_as_*` macros.
    const isUnplaced = (method: DefNode): boolean => {
      const holder = hierarchy.contexts.ownerOfMethod(method);
      return !holder || holder === "Object" || holder === "Kernel" || hierarchy.isUnplaced(holder);
    };
    return { callables: isReceiverKnown ? named.filter(isUnplaced) : named, isCertain: false };
  });

  /** The methods of a name; if very many classes have one, only those of the classes that the calling file names. */
  #plausibleMethods(name: string, call: CallNode): DefNode[] {
    const { corpus, constants, definitions } = this.members.hierarchy;
    if (corpus.occurrences(name, AFTER_DEF).size <= MANY_FILES || !/^\w/.test(name)) return this.methodsNamed(name);
    const named = call.file
      .tree!.find(CONSTANT_READS)
      .filter(({ parent }) => !is(parent, ["ConstantPathNode", "ModuleNode"]));
    const files = named.flatMap((constant) => definitions.first(constants.resolve(constant) ?? "")?.file ?? []);
    return [...new Set([call.file, ...files])]
      .flatMap((file) => file.tree!.named(name))
      .filter((node) => node.type === "DefNode");
  }

  #onOwnerOrInstance(owner: Owner, name: string, isSelf: boolean): Targets {
    const own = this.on(owner, name, isSelf);
    const instance = instanceSideOf(owner);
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
