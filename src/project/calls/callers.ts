import { onlyValueOf } from "../../ruby/locals.js";
import type { CallNode, DefNode, Node } from "../../ruby/node.js";
import { accepts } from "../../ruby/parameters.js";
import {
  CALL_UPDATES,
  CONSTANT_READS,
  SPLATS,
  SUPERS,
  argumentsOf,
  callTaking,
  isCall,
  isOnSelf,
  isSend,
  lastSegment,
  literalName,
  literalNames,
  messageOfCall,
  optionOf,
} from "../../ruby/syntax.js";
import type { SourceFile } from "../../ruby/source-file.js";
import { enclosingMethod, findAll, is } from "../../ruby/traversal.js";
import { getOrCreate, memoize, memoizeWeakly, once, reachable, words } from "../../support/collections.js";
import type { Hierarchy } from "../classes/hierarchy.js";
import { Owner } from "../classes/owners.js";
import { maySetSelf, runsOnAnotherObject } from "../classes/block-selves.js";
import { isPrivate } from "../classes/visibility.js";
import { isHelperFile, isTestFile, isView } from "../layout.js";
import { holderOfMethods, mayRun } from "../types/dispatch.js";
import type { SingleType } from "../types/type.js";
import type { ComputedNames, ComputedSend } from "./computed-names.js";
import type { CallTargets } from "./targets.js";
import type { Types } from "./types.js";

/** An expression that evaluates to what a method returns. */
export interface CallSite {
  readonly node: Node;
  /** False where the receiver is not known, so that another method of the same name may be meant. */
  readonly isCertain: boolean;
  /** `map(&:name)` gives a list of results. */
  readonly isList?: boolean;
}

interface Method {
  readonly owner: Owner | undefined;
  readonly name: string;
}

export type Match = "yes" | "maybe" | "no";

const OBJECT_METHODS = words("to_s to_str to_a to_param inspect");
const FORWARDING_SIGNS = ["method_missing", "delegate_missing_to", "delegate_all", "SimpleDelegator", "DelegateClass"];

const isWord = (name: string): boolean => /^[\w\u0080-\uffff]/.test(name);

const mayRunInAnyViewOrObject = (file: SourceFile): boolean =>
  maySetSelf(file) || isView(file.path) || isHelperFile(file.path);

const DELEGATES = /^(?:delegate|def_(?:instance_|single_)?delegators?)$/;

const delegatesLists = memoizeWeakly(({ raw }: SourceFile): boolean =>
  /\b(?:delegate[ (]+(?:[*[]|%i)|def_delegators[^\n]*\*)/.test(raw),
);

/** A name in a list, in a file with a `delegate(*NAMES, to: ...)` or Forwardable's `delegate [...] => ...`. */
const isListedForDelegation = ({ parent, file }: Node): boolean => parent?.type === "ArrayNode" && delegatesLists(file);

/** A bare call in an example, of a name that a `let` in its file defines. */
const isOwnLet = (node: Node): boolean =>
  isCall(node) &&
  !enclosingMethod(node) &&
  node.file
    .tree!.named(node.name)
    .some((each) => each.type === "SymbolNode" && isCall(callTaking(each), "let", "let!"));

/** The new name in the alias that a literal is part of. */
function aliasAround(literal: Node): Node | undefined {
  if (literal.parent?.type === "AliasMethodNode") return literal.parent.newName;
  const call = callTaking(literal);
  return isCall(call, "alias_method", "alias_attribute") ? argumentsOf(call)[0] : undefined;
}

/** From a method to the calls that may reach it. */
export class Callers {
  /** By owner, or by file for a method that has none. */
  readonly #known = new Map<Owner | string | undefined, Map<string, CallSite[]>>();
  /** One object for each pair, so that a search can tell which it has seen. */
  readonly #methodsOf = memoize((owner: Owner | undefined) => memoize((name: string): Method => ({ owner, name })));

  constructor(
    readonly hierarchy: Hierarchy,
    readonly types: Types,
    readonly targets: CallTargets,
    readonly names: ComputedNames,
  ) {}

  readonly ofMethod = memoizeWeakly((method: DefNode): CallSite[] =>
    this.#ofDefinition(method).filter(({ node, isList }) => {
      if (!isCall(node) || isList) return true;
      if (isSend(node) && messageOfCall(node).name === node.name)
        return accepts(method, argumentsOf(node).slice(1)) || is(argumentsOf(node)[0], SPLATS);
      if (messageOfCall(node).name !== method.name) return true;
      return accepts(method, messageOfCall(node).arguments) && (isOnSelf(node) || isSend(node) || !isPrivate(method));
    }),
  );

  #ofDefinition(method: DefNode): CallSite[] {
    const owner = this.hierarchy.contexts.ownerOfMethod(method);
    // A method of an anonymous class, or one that is defined on a single object.
    return owner || isTestFile(method.file.path) ? this.of(owner, method.name, method) : this.ofAnyClass(method.name);
  }

  /** Every call of this name, for a method whose class is not known. */
  ofAnyClass(name: string): CallSite[] {
    return this.of(Owner.OBJECT, name).map((site) => ({ ...site, isCertain: false }));
  }

  /** False for the methods that are called all over, or by Ruby itself. */
  canAllBeFound(name: string): boolean {
    return isWord(name) && !OBJECT_METHODS.has(name) && name !== "method_missing";
  }

  /** The calls of a method, also under its aliases and through `delegate`. `declaration` places one that has no owner. */
  of(owner: Owner | undefined, name: string, declaration?: Node): CallSite[] {
    const known = getOrCreate(this.#known, owner ?? declaration?.file.path, () => new Map<string, CallSite[]>());
    return getOrCreate(known, name, () => {
      const names = reachable([this.#methodsOf(owner)(name)], (method) => this.#otherNamesOf(method));
      // The calls of any class's method include those of one class's.
      return [...names]
        .filter(({ owner: holder, name: each }) => owner !== Owner.OBJECT || holder === owner || each !== name)
        .flatMap(({ owner: holder, name: each }) => [
          ...this.#direct(holder, each, declaration),
          ...this.among(this.names.sendsThatMaySpell(each), holder, declaration),
        ]);
    });
  }

  #otherNamesOf({ owner, name }: Method): Method[] {
    const { contexts } = this.hierarchy;
    return this.#nodesNamed(owner, name).flatMap((node) => {
      if (literalName(node) === undefined) return [];
      const call = callTaking(node);
      const alias = aliasAround(node);
      if (isListedForDelegation(node)) return [this.#methodsOf(contexts.at(node).definee ?? Owner.OBJECT)(name)];
      if (!alias && !(call && DELEGATES.test(call.name))) return [];
      const { definee } = contexts.at(node);
      if (alias)
        return definee && (!owner || this.hierarchy.relativesOf(owner).has(definee))
          ? [this.#methodsOf(definee)(literalName(alias) ?? name)]
          : [];
      const prefix = optionOf(call!, "prefix");
      const prefixed = prefix && `${literalName(prefix) ?? literalName(optionOf(call!, "to"))}_${name}`;
      const renamed = call!.name.endsWith("delegator") ? literalNames(argumentsOf(call!)).at(-1) : undefined;
      return definee ? [this.#methodsOf(definee)(prefixed ?? renamed ?? name)] : [];
    });
  }

  /** The nodes with a method's name. No word leads to an operator, so that is only looked for near its class. */
  #nodesNamed(owner: Owner | undefined, name: string): readonly Node[] {
    const { corpus } = this.hierarchy;
    if (isWord(name)) return corpus.named(name);
    if (!owner) return [];
    const others = corpus.filesWhere(this.rendersViews(owner) ? mayRunInAnyViewOrObject : maySetSelf);
    return [...new Set([...this.#filesAbout(owner), ...others])].flatMap((file) => file.tree?.named(name) ?? []);
  }

  /** The last segments of the names of an owner's class and its descendants. */
  readonly #familyOf = memoize(
    (owner: Owner): Set<string> =>
      new Set([...this.hierarchy.descendantsOf(owner)].map((each) => lastSegment(each.constant))),
  );

  /** Settles most receivers by their spelling, since resolving a constant means reading its files. */
  #isOtherClass(receiver: Node, owner: Owner): boolean {
    const value = receiver.type === "LocalVariableReadNode" ? onlyValueOf(receiver) : receiver;
    const constant = isCall(value, "new") ? value.receiver : value;
    if (!is(constant, CONSTANT_READS) || !constant.name || this.#familyOf(owner).has(constant.name)) return false;
    return !this.hierarchy.definitions.mayBeAssigned(constant.name) && !this.#forwarders().has(constant.name);
  }

  /** The last segments of the names of the classes that may hand a call on to another object. */
  readonly #forwarders = once((): ReadonlySet<string> => {
    const { corpus, definitions } = this.hierarchy;
    const signs = FORWARDING_SIGNS.flatMap((name) => corpus.named(name));
    const classes = signs.flatMap((node) => {
      const heading = isCall(node, "DelegateClass") || is(node, CONSTANT_READS) ? node.parent : undefined;
      return heading?.type === "ClassNode" ? definitions.nameOf(heading) : (definitions.nestingOf(node)[0] ?? []);
    });
    return new Set([...new Set(classes)].flatMap((name) => [...this.#familyOf(Owner.of(name))]));
  });

  #direct(owner: Owner | undefined, name: string, declaration: Node | undefined): CallSite[] {
    // Every object has these, so typing all their receivers would mean typing the whole app.
    const isWorthTyping = !OBJECT_METHODS.has(name) || owner === Owner.OBJECT;
    return this.#nodesNamed(owner, name).flatMap((node): CallSite[] => {
      if (node.type === "DefNode") return this.#supersIn(node, owner);
      if (node.type === "SymbolNode" && node.parent?.type === "BlockArgumentNode") {
        const taker = node.parent.parent!;
        const isOther =
          isWorthTyping && owner && isCall(taker) && !mayRun(this.types.yieldedBy(taker), owner, this.hierarchy);
        return isOther ? [] : [{ node: taker, isCertain: false, isList: true }];
      }
      const sender = literalName(node) === undefined ? undefined : callTaking(node);
      const call = sender && isSend(sender) && argumentsOf(sender)[0] === node ? sender : node;
      if (call.type !== "CallNode" && !is(call, CALL_UPDATES)) return [];
      const isPlain = isWorthTyping || isOnSelf(call) || this.types.isNamedOutright(call.receiver!);
      const match = isPlain ? this.mayBeSentTo(call, owner, declaration) : "maybe";
      return match === "no" ? [] : [{ node: call, isCertain: match === "yes" }];
    });
  }

  /** The calls by a computed name that may reach an owner. Where the name could be any, the receiver has to be named outright. */
  among(sends: readonly ComputedSend[], owner: Owner | undefined, declaration: Node | undefined): CallSite[] {
    return sends.flatMap(({ call, isTied }) => {
      if (!isTied && (!owner || owner === Owner.OBJECT || !this.#filesAbout(owner).has(call.file))) return [];
      if (!isTied && !isOnSelf(call) && !this.types.isNamedOutright(call.receiver!)) return [];
      const match = this.mayBeSentTo(call, owner, declaration);
      return match === "yes" || (match === "maybe" && isTied) ? [{ node: call, isCertain: false }] : [];
    });
  }

  /** The files of an owner's relatives, and those that name its class or a subclass. */
  readonly #filesAbout = memoize((owner: Owner): ReadonlySet<SourceFile> => {
    const { corpus, definitions } = this.hierarchy;
    const sides = [owner, owner.instances.singleton].flatMap((side) => [...this.hierarchy.relativesOf(side)]);
    const own = sides.flatMap((each) => definitions.of(each.constant).map(({ file }) => file));
    return new Set([...own, ...[...this.#familyOf(owner)].flatMap((segment) => corpus.filesMentioning(segment))]);
  });

  #supersIn(method: DefNode, owner: Owner | undefined): CallSite[] {
    const supers = findAll(method, SUPERS);
    if (!owner || supers.length === 0) return [];
    const holder = this.hierarchy.contexts.ownerOfMethod(method);
    // An anonymous class, or a module that is mixed in by means that are not followed, may come before the owner.
    if (!holder || (holder !== owner && this.hierarchy.isUnplaced(holder)))
      return supers.map((node) => ({ node, isCertain: false }));
    if (!this.hierarchy.relativesOf(owner).has(holder)) return [];
    // In the owner itself, `super` reaches a generated method such as a column's reader.
    const isBelow = holder !== owner || this.targets.ofSuper(supers[0]!).callables.length === 0;
    return isBelow ? supers.map((node) => ({ node, isCertain: true })) : [];
  }

  /** Whether a call's receiver has the methods of an owner. */
  mayBeSentTo(call: Node & Pick<CallNode, "receiver">, owner: Owner | undefined, declaration?: Node): Match {
    if (isOnSelf(call)) return this.mayBeSelfAt(call, owner, declaration);
    if (owner === Owner.OBJECT) return "yes";
    if (owner && this.#isOtherClass(call.receiver!, owner)) return this.hierarchy.isUnplaced(owner) ? "maybe" : "no";
    const receivers = this.types.receiversOf(call.receiver!);
    if (!receivers || !owner) return receivers ? "no" : "maybe";
    const reaches = (receiver: SingleType): boolean =>
      this.hierarchy.ancestorsOf(holderOfMethods(receiver)).includes(owner);
    if (receivers.every(reaches)) return "yes";
    const mayReach = (receiver: SingleType): boolean =>
      mayRun(receiver, owner, this.hierarchy) || this.targets.forwardsCalls(holderOfMethods(receiver));
    return receivers.some(mayReach) ? "maybe" : "no";
  }

  /** Whether `self` at a node has the methods and instance variables of an owner. */
  mayBeSelfAt(node: Node, owner: Owner | undefined, declaration?: Node): Match {
    if (owner === Owner.OBJECT) return "yes";
    const selves = this.types.likelySelvesAt(node);
    if (!owner)
      return node.file === declaration?.file
        ? "yes"
        : selves.every((self) => this.hierarchy.isUnplaced(self))
          ? "maybe"
          : "no";
    if (selves.some((self) => this.hierarchy.relativesOf(owner).has(self))) return "yes";
    if (this.hierarchy.isUnplaced(owner) || selves.some((self) => this.hierarchy.isUnplaced(self))) return "maybe";
    if (isCall(node) && selves.some((self) => this.targets.forwardsCalls(self))) return "maybe";
    if (this.types.selfAt(node)) return "no";
    if (runsOnAnotherObject(node)) return "maybe";
    const isShared =
      selves.length === 0 && (this.hierarchy.isMixin(owner) || (this.rendersViews(owner) && !isOwnLet(node)));
    return isShared || node.file.raw.includes(lastSegment(owner.constant)) ? "maybe" : "no";
  }

  /** Controllers, mailers and components share their instance variables, and some methods, with templates. */
  readonly rendersViews = memoize((owner: Owner): boolean =>
    [...this.hierarchy.relativesOf(owner)].some((each) =>
      /(?:Controller|Mailer|Helper|Component|Cell)(?:::Base)?$/.test(each.type),
    ),
  );
}
