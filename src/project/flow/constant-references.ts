import type { CallNode, Node } from "../../ruby/node.js";
import {
  CONSTANT_READS,
  argumentsOf,
  callTaking,
  constantPath,
  isCall,
  lastSegment,
  literalName,
  namespaceOf,
} from "../../ruby/syntax.js";
import { is } from "../../ruby/traversal.js";
import { memoize, once } from "../../support/collections.js";
import { escapeRegExp } from "../../support/text.js";
import type { CallSite } from "../calls/callers.js";
import type { Types } from "../calls/types.js";
import type { Hierarchy } from "../classes/hierarchy.js";
import { constantOf } from "../classes/owners.js";
import type { Route } from "./routes.js";

/** The names that a computed `const_get` argument can spell; undefined if any. */
function patternOf(argument: Node): RegExp | undefined {
  if (!is(argument, ["InterpolatedStringNode", "InterpolatedSymbolNode"])) return undefined;
  const source = argument.parts.map((part) => escapeRegExp(literalName(part) ?? "") || ".*").join("");
  return /\w/.test(source) ? new RegExp(`^${source.replace(/^.*::/, "")}$`) : undefined;
}

/** Finds the expressions that evaluate to a constant. */
export class ConstantReferences {
  constructor(
    readonly hierarchy: Hierarchy,
    readonly types: Types,
  ) {}

  readonly to = memoize((name: string): Route => {
    const segment = lastSegment(name);
    const nodes = this.hierarchy.corpus.named(segment);
    const hops = nodes.flatMap((node): CallSite[] => {
      if (node.type === "ConstantOrWriteNode" || is(node, CONSTANT_READS))
        return this.mayMean(node, name) ? [{ node: valueOf(node), isCertain: true }] : [];
      const call = literalName(node) === undefined ? undefined : callTaking(node);
      return isCall(call, "const_get") && this.#mayLookUp(call, name) ? [{ node: call, isCertain: true }] : [];
    });
    return { hops: [...hops, ...this.#spelledOut(name), ...this.#matchingLookups(name)], names: [segment] };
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

  #mayHold(type: string | undefined, name: string): boolean {
    const namespace = namespaceOf(name);
    return (
      !type ||
      namespace === "" ||
      constantOf(type) === "Object" ||
      this.hierarchy.relativesOf(namespace).has(constantOf(type))
    );
  }

  /** `"Plugins::LOADED".constantize` and `Object.const_get("Plugins::LOADED")`. */
  #spelledOut(name: string): CallSite[] {
    return this.hierarchy.corpus.filesMentioning(lastSegment(name)).flatMap((file) =>
      (/const_get|constantize/.test(file.raw)
        ? [name, `::${name}`].flatMap((path) => file.tree?.named(path) ?? [])
        : []
      ).flatMap((string): CallSite[] => {
        const call = callTaking(string) ?? string.parent;
        return isCall(call, "const_get", "constantize", "safe_constantize") ? [{ node: call, isCertain: true }] : [];
      }),
    );
  }

  readonly #computedLookups = once((): { call: CallNode; pattern?: RegExp }[] =>
    this.hierarchy.corpus.named("const_get").flatMap((call) => {
      const argument = isCall(call) ? argumentsOf(call)[0] : undefined;
      return isCall(call) && argument && literalName(argument) === undefined
        ? [{ call, pattern: patternOf(argument) }]
        : [];
    }),
  );

  /** `const_get("#{kind}_FIELDS")`. */
  #matchingLookups(name: string): CallSite[] {
    const matching = this.#computedLookups().filter(
      ({ call, pattern }) => pattern?.test(lastSegment(name)) && this.#mayLookUp(call, name),
    );
    return matching.map(({ call }) => ({ node: call, isCertain: true }));
  }

  /** The calls of `const_get` whose argument says nothing about the name. */
  blindLookups(): CallNode[] {
    return this.#computedLookups().flatMap(({ call, pattern }) => (pattern ? [] : [call]));
  }

  /** `Object.const_get(type).delete(id)` could give any constant, so a blind lookup needs some tie to this one. */
  mayFindBlindly(call: CallNode, name: string): boolean {
    const { corpus } = this.hierarchy;
    const namespace = namespaceOf(name);
    const type = call.receiver ? this.types.of(call.receiver) : this.types.selfAt(call);
    if (namespace && type && !/^(?:Object|Kernel|Module)\b/.test(type)) return this.#mayHold(type, name);
    return [name, namespace].some((each) => each && corpus.occurrences(lastSegment(each)).has(call.file));
  }

  /** Whether the class that a `const_get` asks may have the constant. */
  #mayLookUp(call: CallNode, name: string): boolean {
    return this.#mayHold(call.receiver ? this.types.of(call.receiver) : this.types.selfAt(call), name);
  }
}

const valueOf = (node: Node): Node =>
  node.parent?.type === "ConstantPathOrWriteNode" && node.parent.target === node ? node.parent : node;
