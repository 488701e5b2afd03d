// All the calls of a method, where every one of them can be found.
import type { CallNode, DefNode, Node } from "../../ruby/node.js";
import { accepts } from "../../ruby/parameters.js";
import type { SourceFile } from "../../ruby/source-file.js";
import { isWriterName } from "../../ruby/uses.js";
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
  messageOfCall,
} from "../../ruby/syntax.js";
import { enclosingMethod, findAll, is } from "../../ruby/traversal.js";
import { memoize, memoizeWeakly, words } from "../../support/collections.js";
import { isCallbackMacro } from "../classes/block-selves.js";
import { isPrivate } from "../classes/visibility.js";
import { isImplicitName } from "../calls/implicit-calls.js";
import { Owner } from "../classes/owners.js";
import { isTestFile } from "../layout.js";
import { Wording } from "../search/corpus.js";
import { mayRun } from "./dispatch.js";
import type { Inference } from "./inference.js";
import type { Type } from "./type.js";

export interface Site {
  /** A call, or a `super` in a method that overrides this one. */
  readonly node: Node;
  /** Undefined for a bare `super`. */
  readonly given: readonly Node[] | undefined;
}

interface Candidate extends Site {
  /** The receiver that has to be able to run the method, if that is still to be shown. */
  readonly on?: { readonly call: CallNode; readonly owner: Owner };
}

/** A name that this many files have is too common for all its calls to be worth reading. */
const MAX_FILES = 60;
/** Macros that take a method's name, and do not call it. */
const ONLY_NAMES = words(
  "private protected public private_class_method module_function helper_method memoize attr_reader attr_accessor",
);
/** Macros whose symbols name nothing but methods of their own class. */
const NAMES_OWN_METHOD = /^(?:validates\w*|skip_\w+_action|scope|belongs_to|has_one|has_many|attr_writer)$/;
const BINDS_METHOD = words("method public_method instance_method enum_for to_enum alias_method");
export const BEING_ASSIGNED = new Wording({
  before: /\.\s*(?=\w+\s*,)/,
  after: /\s*(?:\|\||&&|[-+*|&]|<<)?=(?![=~>])/,
});
const BEING_BUILT = new Wording({ after: /\s*\.\s*\w/ });
/** They pass their receiver's class on to the next call. */
const CHAINS = words("set with delay");
const BUILDS = words("new");
/** Gems' class methods that call `new`. */
const BUILDS_UNSEEN = words("with_collection decorate decorate_collection");
const RUNS_JOB = words("perform_later perform_now");

/** What a test passes in place of the real thing says nothing about the app. */
const counts = ({ path }: SourceFile, method: DefNode): boolean => !isTestFile(path) || isTestFile(method.file.path);

export class CallSites {
  constructor(
    readonly inference: Inference,
    readonly selfAt: (node: Node) => Type,
  ) {}

  /** The calls, or those on one class that has the method. Undefined if it may also be called where no call names it. */
  of(method: DefNode, heir?: Owner): Site[] | undefined {
    const all = heir && method.name === "initialize" ? this.#constructionsOf(heir)(method) : this.#candidatesOf(method);
    const candidates = all?.filter(({ node }) => counts(node.file, method));
    if (!candidates?.length) return undefined;
    return candidates.filter(({ on }) => !on || this.#mayReach(on.call, heir ?? on.owner));
  }

  readonly #constructionsOf = memoize((heir: Owner) =>
    memoizeWeakly((method: DefNode): Candidate[] | undefined => {
      const owner = this.inference.members.hierarchy.contexts.ownerOfMethod(method)!;
      return this.#overridesGem(method, owner) ? undefined : this.#throughClass(method, owner, BUILDS, heir);
    }),
  );

  #mayReach(call: CallNode, owner: Owner): boolean {
    const { hierarchy } = this.inference.members;
    return mayRun(isOnSelf(call) ? this.selfAt(call) : this.inference.of(call.receiver!), owner, hierarchy);
  }

  readonly #candidatesOf = memoizeWeakly((method: DefNode): Candidate[] | undefined => {
    const { hierarchy } = this.inference.members;
    const owner = hierarchy.contexts.ownerOfMethod(method);
    if (!owner || this.#overridesGem(method, owner)) return undefined;
    const isJob = method.name === "perform" && hierarchy.inherits(owner, /^(?:ActiveJob::Base|ApplicationJob)$/);
    if (method.name === "initialize" || isJob) return this.#throughClass(method, owner, isJob ? RUNS_JOB : BUILDS);
    if (method.name === "call" && owner.isClassLevel) return this.#throughClass(method, owner.instances, words("call"));
    // Mass assignment calls an instance's writers, though never a controller's.
    const isOwnWriter = isWriterName(method.name) && (owner.isClassLevel || this.#isOfControllers(owner));
    if (isImplicitName(method.name) && !isOwnWriter) return undefined;
    const nodes = this.#nodesNamed(method, owner);
    const computed = nodes && this.#computedCallsOf(method, owner);
    if (!nodes || !computed) return undefined;
    const isMailer = hierarchy.inherits(owner, /^ActionMailer::Base$/);
    const candidates: Candidate[] = computed.map((call) => ({
      node: call,
      given: argumentsOf(call).slice(1),
      on: isMailer ? undefined : { call, owner },
    }));
    for (const node of nodes) {
      const sender = literalName(node) === undefined ? undefined : callTaking(node);
      const call = sender && isSend(sender) && argumentsOf(sender)[0] === node ? sender : node;
      if (call.type === "CallNode") {
        const given = messageOfCall(call).arguments;
        if (accepts(method, given)) candidates.push({ node: call, given, on: isMailer ? undefined : { call, owner } });
      } else if (node.type === "DefNode") candidates.push(...this.#supersIn(node, owner));
      else if (literalName(node) !== undefined && this.#mayBeCalledThrough(node, method, owner)) return undefined;
    }
    return candidates;
  });

  /** Whether a symbol or string gives the method to a macro or to Ruby. A `send` that may take it is found apart. */
  #mayBeCalledThrough(literal: Node, method: DefNode, owner: Owner): boolean {
    const { parent } = literal;
    if (parent?.type === "AliasMethodNode") return true;
    if (parent?.type === "AssocNode" && parent.key === literal) return false;
    const taker = callTaking(parent?.type === "AssocNode" ? parent.parent! : literal);
    if (!taker || ONLY_NAMES.has(taker.name)) return false;
    if (BINDS_METHOD.has(taker.name)) return true;
    if (literal.type !== "SymbolNode" || taker.receiver || enclosingMethod(taker) || literal.file.language !== "ruby")
      return false;
    // A route runs an action, which takes no arguments.
    if (/(?:^|\/)config\/routes\b/.test(literal.file.path)) return accepts(method, []) && this.#isOfControllers(owner);
    const { hierarchy } = this.inference.members;
    const holder =
      isCallbackMacro(taker) || NAMES_OWN_METHOD.test(taker.name) ? hierarchy.contexts.at(taker).definee : undefined;
    if (!holder || hierarchy.isUnplaced(holder) || hierarchy.isUnplaced(owner)) return true;
    return hierarchy.relativesOf(owner.instances).has(holder);
  }

  #isOfControllers(owner: Owner): boolean {
    const { hierarchy } = this.inference.members;
    const hosts = hierarchy.hostsOf(owner);
    return hosts.length > 0 && hosts.every((host) => hierarchy.inherits(host, /^ActionController::/));
  }

  #overridesGem(method: DefNode, owner: Owner): boolean {
    const { members } = this.inference;
    if (method.name === "initialize") return members.hierarchy.isMixin(owner) || members.models.isModel(owner);
    return findAll(method, SUPERS).length > 0 && members.declared(owner, method.name).at(-1)?.node === method;
  }

  #nodesNamed(method: DefNode, owner: Owner): readonly Node[] | undefined {
    const { hierarchy } = this.inference.members;
    const { corpus, definitions } = hierarchy;
    const mentioning = corpus
      .filesMentioning(method.name, isWriterName(method.name) ? BEING_ASSIGNED : undefined)
      .filter((file) => counts(file, method));
    if (mentioning.length <= MAX_FILES) {
      const isInText = corpus.textMentions(method.name, ({ file }) => counts(file, method)).length > 0;
      const isUpdated = (file: SourceFile): boolean =>
        !!file.tree
          ?.named(method.name.slice(0, -1))
          .some((node) => is(node, CALL_UPDATES) && hierarchy.contexts.ownerOf(node.receiver!) === owner);
      return isInText || (isWriterName(method.name) && mentioning.some(isUpdated))
        ? undefined
        : mentioning.flatMap((file) => file.tree?.named(method.name) ?? []);
    }
    if (!isPrivate(method) || hierarchy.isUnplaced(owner)) return undefined;
    const files = [...hierarchy.relativesOf(owner)].flatMap((each) =>
      definitions.of(each.constant).map(({ file }) => file),
    );
    return [...new Set(files)]
      .flatMap((file) => file.tree!.named(method.name))
      .filter((node) => !isCall(node) || isOnSelf(node));
  }

  /** The `send`s whose computed name may be this method's; undefined if the arguments of one cannot be told. */
  #computedCallsOf(method: DefNode, owner: Owner): CallNode[] | undefined {
    const { hierarchy } = this.inference.members;
    const sends = this.inference.names.sendsThatMaySpell(method.name).filter(({ call, isTied }) => {
      if (!isTied || !counts(call.file, method)) return false;
      if (!accepts(method, argumentsOf(call).slice(1)) && argumentsOf(call)[0]!.type !== "SplatNode") return false;
      const self = isOnSelf(call) ? hierarchy.contexts.at(call).self : undefined;
      return !self || hierarchy.isUnplaced(self) || hierarchy.relativesOf(owner).has(self);
    });
    return sends.some(({ call }) => is(argumentsOf(call)[0], SPLATS)) ? undefined : sends.map(({ call }) => call);
  }

  #supersIn(override: DefNode, owner: Owner): Site[] {
    const { hierarchy } = this.inference.members;
    const supers = findAll(override, SUPERS);
    const holder = supers.length > 0 ? hierarchy.contexts.ownerOfMethod(override) : owner;
    if (holder === owner || (holder && !hierarchy.isUnplaced(holder) && !hierarchy.relativesOf(owner).has(holder)))
      return [];
    if (holder && hierarchy.ancestorsOf(owner).indexOf(holder) > hierarchy.ancestorsOf(owner).indexOf(owner)) return [];
    return supers.map((node) => ({ node, given: node.type === "SuperNode" ? argumentsOf(node) : undefined }));
  }

  /** `Report.new(...)` and `ReportJob.perform_later(...)`, as long as the class is never handed around. */
  #throughClass(method: DefNode, owner: Owner, entries: ReadonlySet<string>, base = owner): Site[] | undefined {
    const { members } = this.inference;
    const { hierarchy } = members;
    const isClassMethod = !!method.receiver || hierarchy.contexts.ownerOfMethod(method)!.isClassLevel;
    const holder = (each: Owner): Owner => (isClassMethod ? each.singleton : each);
    const sites: Site[] = [];
    for (const heir of hierarchy.descendantsOf(base)) {
      const nearest = members.declared(holder(heir), method.name)[0]?.node;
      if (nearest !== method) {
        if (nearest?.type === "DefNode") sites.push(...this.#supersIn(nearest, holder(owner)));
        continue;
      }
      const calls = this.#callsOnClass(heir.constant, entries);
      if (!calls) return undefined;
      sites.push(...calls.map((call) => ({ node: call, given: argumentsOf(call) })));
    }
    return sites;
  }

  #callsOnClass(name: string, entries: ReadonlySet<string>): CallNode[] | undefined {
    const { hierarchy } = this.inference.members;
    const { corpus, constants, definitions } = hierarchy;
    if (corpus.occurrences(lastSegment(name), BEING_BUILT).size > MAX_FILES) return undefined;
    const calls: CallNode[] = [];
    for (const node of corpus.named(lastSegment(name))) {
      if (isTestFile(node.file.path) && !is(node, CONSTANT_READS)) continue;
      if (literalName(node) !== undefined) return undefined;
      if (
        !is(node, CONSTANT_READS) ||
        is(node.parent, ["ClassNode", "ModuleNode", "ConstantPathNode", "WhenNode", "RescueNode"])
      )
        continue;
      if (constants.resolveClass(node) !== name) continue;
      let call = isCall(node.parent) && node.parent.receiver === node ? node.parent : undefined;
      while (call && CHAINS.has(call.name) && isCall(call.parent) && call.parent.receiver === call) call = call.parent;
      if (call && BUILDS_UNSEEN.has(call.name) && entries === BUILDS && !isTestFile(node.file.path)) return undefined;
      if (call && entries.has(call.name)) calls.push(call);
      else if (!call && !isTestFile(node.file.path) && !isCall(callTaking(node), "is_a?", "kind_of?", "instance_of?"))
        return undefined;
    }
    // The class's own methods, and those that it inherits, call it without naming it.
    for (const ancestor of hierarchy.ancestorsOf(Owner.of(name).singleton)) {
      const inside = definitions.of(ancestor.constant).flatMap((definition) => findAll(definition, ["CallNode"]));
      const isOnClass = (call: CallNode): boolean =>
        isOnSelf(call)
          ? !!hierarchy.contexts.at(call).self?.isClassLevel || hierarchy.isMixin(ancestor)
          : isCall(call.receiver, "class");
      calls.push(...inside.filter((call) => entries.has(call.name) && isOnClass(call)));
    }
    return calls;
  }
}
