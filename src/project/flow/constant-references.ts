import type { CallNode, Node } from "../../ruby/node.js";
import type { SourceFile } from "../../ruby/source-file.js";
import {
  CONSTANT_READS,
  callTaking,
  constantPath,
  isCall,
  lastSegment,
  literalName,
  messageOfCall,
  namespaceOf,
} from "../../ruby/syntax.js";
import { is } from "../../ruby/traversal.js";
import { memoize, memoizeWeakly, once } from "../../support/collections.js";
import type { CallSite } from "../calls/callers.js";
import type { ComputedNames } from "../calls/computed-names.js";
import type { Types } from "../calls/types.js";
import type { Hierarchy } from "../classes/hierarchy.js";
import { Owner } from "../classes/owners.js";
import { Wording } from "../search/corpus.js";
import type { Route } from "./route.js";

const NEXT_TO_STRING = new Wording({ before: /["']\)?\s*&?\.\s*/, after: /[ (]+["']/ });

const constantizes = memoizeWeakly(({ raw }: SourceFile): boolean => raw.includes("constantize"));

const listsConstants = memoizeWeakly(({ raw }: SourceFile): boolean => /\bconstants\b/.test(raw));

const isConstGet = (call: CallNode): boolean => messageOfCall(call).name === "const_get";

/** The expression that spells the constant which a call looks up. */
function nameGivenTo(call: CallNode): Node | undefined {
  const { name, arguments: given } = messageOfCall(call);
  return /^(?:const_get|remove_const|(?:safe_)?constantize)$/.test(name)
    ? (given[0] ?? call.receiver ?? undefined)
    : undefined;
}

/** Finds the expressions that evaluate to a constant. */
export class ConstantReferences {
  constructor(
    readonly hierarchy: Hierarchy,
    readonly types: Types,
    readonly names: ComputedNames,
  ) {}

  readonly to = memoize((name: string): Route => {
    const segment = lastSegment(name);
    const nodes = this.hierarchy.corpus.named(segment);
    const hops = nodes.flatMap((node): CallSite[] => {
      const isRead = node.type === "ConstantOrWriteNode" || is(node, CONSTANT_READS);
      if (!isRead || !this.mayMean(node, name)) return [];
      const isOnUnknownClass =
        node.type === "ConstantPathNode" && constantPath(node) === undefined && !this.types.of(node.namespace!);
      return [{ node: valueOf(node), isCertain: !isOnUnknownClass }];
    });
    return { hops: [...hops, ...this.#lookupsOf(name), ...this.#constantizedNear(segment)], names: [name] };
  });

  mayMean(node: Node, name: string): boolean {
    const { constants, definitions } = this.hierarchy;
    if (is(node.parent, ["ConstantPathWriteNode", "ClassNode", "ModuleNode"]) && node.parent.children[0] === node)
      return false;
    if (node.type === "ConstantOrWriteNode") return definitions.nameOf(node) === name;
    if (node.type === "ConstantPathNode" && constantPath(node) === undefined)
      return this.#mayHold(this.types.of(node.namespace!), name);
    if (this.#hasNoRival(node, name)) return true;
    const resolved = constants.resolve(node)!;
    if (resolved === name) return true;
    // What resolves to nothing in the project may come through an ancestor or scope that was not seen.
    return !definitions.exists(resolved) && (namespaceOf(resolved) === "" || definitions.exists(namespaceOf(resolved)));
  }

  /** Saves working out ancestors: `X` and `Known::X` can only mean the project's one `X`, or nothing that is seen. */
  #hasNoRival(node: Node, name: string): boolean {
    const { definitions, corpus } = this.hierarchy;
    if (!corpus.shortcuts || !definitions.isOnlyOneOfItsName(name)) return false;
    const namespace = namespaceOf(constantPath(node)!.replace(/^::/, ""));
    return (
      !namespace ||
      (!namespace.includes("::") && !definitions.mayBeAssigned(namespace) && definitions.exists(namespace))
    );
  }

  #mayHold(type: Owner | undefined, name: string): boolean {
    const namespace = namespaceOf(name);
    return (
      !type ||
      namespace === "" ||
      type.constant === "Object" ||
      this.hierarchy.relativesOf(Owner.of(namespace)).has(type.instances)
    );
  }

  /** The calls that look a constant up by a string, with the last segments that it can spell; none if any. */
  readonly #lookups = once((): { call: CallNode; spelling?: RegExp }[] =>
    ["const_get", "remove_const", "constantize", "safe_constantize"]
      .flatMap((method) =>
        this.hierarchy.corpus.named(method, method.endsWith("constantize") ? NEXT_TO_STRING : undefined),
      )
      .map((node) => (isCall(node) ? node : callTaking(node)))
      .flatMap((call) => {
        const name = isCall(call) ? nameGivenTo(call) : undefined;
        if (!isCall(call) || !name) return [];
        const spelling = this.names.lastSegmentOf(name);
        // `type.constantize` gives a class.
        return spelling || isConstGet(call) ? [{ call, spelling }] : [];
      }),
  );

  /** `"Plugins::LOADED".constantize`, `const_get("#{kind}_FIELDS")` and `const_get(name)`. */
  #lookupsOf(name: string): CallSite[] {
    return this.#lookups().flatMap(({ call, spelling }): CallSite[] => {
      if (!spelling) return this.#mayFindBlindly(call, name) ? [{ node: call, isCertain: false }] : [];
      if (!spelling.test(lastSegment(name))) return [];
      const literal = literalName(nameGivenTo(call));
      const isInScope = !isConstGet(call) || literal?.includes("::") || this.#mayLookUp(call, name);
      return isInScope
        ? [{ node: call, isCertain: literal !== undefined && `::${name}`.endsWith(`::${literal.replace(/^::/, "")}`) }]
        : [];
    });
  }

  /** `name.constantize`, where the name is spelled elsewhere in the file. */
  #constantizedNear(segment: string): CallSite[] {
    return this.hierarchy.corpus
      .filesMentioning(segment)
      .filter(constantizes)
      .flatMap(({ tree }) => (tree ? [...tree.named("constantize"), ...tree.named("safe_constantize")] : []))
      .filter((call) => {
        const name = isCall(call) ? nameGivenTo(call) : undefined;
        return name && literalName(name) === undefined && this.names.lastSegmentOf(name)?.test(segment);
      })
      .map((node) => ({ node, isCertain: false }));
  }

  /** `Object.const_get(type)` could give any constant, so a lookup on no class in particular needs a tie to this one. */
  #mayFindBlindly(call: CallNode, name: string): boolean {
    const { corpus } = this.hierarchy;
    const namespace = namespaceOf(name);
    const { receiver } = call;
    const type = !receiver
      ? this.types.selfAt(call)
      : this.types.isNamedOutright(receiver)
        ? this.types.of(receiver)
        : undefined;
    const isTied = (): boolean =>
      [name, lastSegment(name)].some((each) => this.names.isTied(call, each)) ||
      (!!namespace && listsConstants(call.file) && corpus.occurrences(lastSegment(namespace)).has(call.file));
    if (!namespace || !type || /^(?:Object|Kernel|Module)\b/.test(type.constant)) return isTied();
    const mayHold = this.#mayHold(type, name);
    if (!this.hierarchy.isMixin(type)) return mayHold;
    // Whether anything mixes a module in is the costliest of these questions, and seldom decides.
    const ifUnplaced = isTied();
    return ifUnplaced !== mayHold && this.hierarchy.isUnplaced(type) ? ifUnplaced : mayHold;
  }

  /** Whether the class that a `const_get` asks may have the constant. */
  #mayLookUp(call: CallNode, name: string): boolean {
    return this.#mayHold(this.types.ofReceiver(call), name);
  }
}

const valueOf = (node: Node): Node =>
  node.parent?.type === "ConstantPathOrWriteNode" && node.parent.target === node ? node.parent : node;
