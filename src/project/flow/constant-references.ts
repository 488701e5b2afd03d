import type { CallNode, Node } from "../../ruby/node.js";
import { CONSTANT_READS, argumentsOf, callTaking, constantPath, isCall, lastSegment, literalName, namespaceOf } from "../../ruby/syntax.js";
import { is } from "../../ruby/traversal.js";
import { memoize, once } from "../../support/collections.js";
import { escapeRegExp } from "../../support/text.js";
import type { Types } from "../calls/types.js";
import type { Hierarchy } from "../classes/hierarchy.js";
import { constantOf } from "../classes/owners.js";
import type { Hop, Route } from "./routes.js";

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
    const hops = nodes.flatMap((node): Hop[] => {
      if (node.type === "ConstantOrWriteNode" || is(node, CONSTANT_READS)) return this.#mayMean(node, name) ? [{ node: valueOf(node), isCertain: true }] : [];
      const call = literalName(node) === undefined ? undefined : callTaking(node);
      return isCall(call, "const_get") && this.#mayHold(call.receiver ?? call, name) ? [{ node: call, isCertain: true }] : [];
    });
    return { hops: [...hops, ...this.#spelledOut(name), ...this.#computed(name)], names: [segment] };
  });

  #mayMean(node: Node, name: string): boolean {
    const { constants, definitions } = this.hierarchy;
    if (is(node.parent, ["ConstantPathWriteNode", "ClassNode", "ModuleNode"]) && node.parent.children[0] === node) return false;
    if (node.type === "ConstantOrWriteNode") return definitions.nameOf(node) === name;
    if (node.type === "ConstantPathNode" && constantPath(node) === undefined) return this.#mayHold(node.namespace!, name);
    const resolved = constants.resolve(node)!;
    if (resolved === name) return true;
    // What resolves to nothing in the project may come through an ancestor or scope that was not seen.
    return !definitions.exists(resolved) && (namespaceOf(resolved) === "" || definitions.exists(namespaceOf(resolved)));
  }

  /** Whether the class that an expression gives may have the constant. A call stands for its `self`. */
  #mayHold(holder: Node, name: string): boolean {
    const type = isCall(holder, "const_get") ? this.types.selfAt(holder) : this.types.of(holder);
    return !type || this.#isRelated(type, name);
  }

  #isRelated(type: string, name: string): boolean {
    const namespace = namespaceOf(name);
    const holder = constantOf(type);
    return namespace === "" || this.hierarchy.relativesOf(namespace).has(holder) || (this.hierarchy.isMixin(holder) && type === holder);
  }

  /** `"Plugins::LOADED".constantize` and `Object.const_get("Plugins::LOADED")`. */
  #spelledOut(name: string): Hop[] {
    return this.hierarchy.corpus.filesMentioning(lastSegment(name)).flatMap((file) =>
      (/const_get|constantize/.test(file.raw) ? [name, `::${name}`].flatMap((path) => file.tree?.named(path) ?? []) : []).flatMap((string): Hop[] => {
        const call = callTaking(string) ?? string.parent;
        return isCall(call, "const_get", "constantize", "safe_constantize") ? [{ node: call, isCertain: true }] : [];
      }),
    );
  }

  readonly #computedLookups = once((): { call: CallNode; pattern?: RegExp; type?: string }[] =>
    this.hierarchy.corpus.named("const_get").flatMap((call) => {
      const argument = isCall(call) ? argumentsOf(call)[0] : undefined;
      if (!isCall(call) || !argument || literalName(argument) !== undefined) return [];
      return [{ call, pattern: patternOf(argument), type: call.receiver ? this.types.of(call.receiver) : this.types.selfAt(call) }];
    }),
  );

  #computed(name: string): Hop[] {
    return this.#computedLookups()
      .filter(({ pattern }) => !pattern || pattern.test(lastSegment(name)))
      .filter(({ pattern, type }) => (type ? (!!pattern || type !== "Object.class") && this.#isRelated(type, name) : true))
      .map(({ call, pattern, type }) => ({ node: call, isCertain: !!type, isSpeculative: !pattern }));
  }
}

const valueOf = (node: Node): Node => (node.parent?.type === "ConstantPathOrWriteNode" && node.parent.target === node ? node.parent : node);
