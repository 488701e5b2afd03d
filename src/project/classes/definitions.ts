import type { CallNode, ClassNode, ModuleNode, Node } from "../../ruby/node.js";
import { CONSTANT_WRITES, type ConstantWrite, argumentsOf, constantName, constantPath, isCall, lastSegment, namespaceOf } from "../../ruby/syntax.js";
import { gateOf, is } from "../../ruby/traversal.js";
import { memoize, memoizeWeakly } from "../../support/collections.js";
import { escapeRegExp } from "../../support/text.js";
import type { Corpus } from "../search/corpus.js";

export type Definition = ClassNode | ModuleNode | ConstantWrite;

export const qualify = (namespace: string, name: string): string => (namespace ? `${namespace}::${name}` : name);

/** `Class.new`, `Struct.new` and their kin. */
export const buildsClass = (node: Node | null | undefined): node is CallNode & { readonly checked?: never } =>
  isCall(node, "new", "define") && ["Class", "Module", "Struct", "Data"].includes(constantName(node.receiver) ?? "");

export function superclassNodeOf(definition: Definition): Node | undefined {
  if (definition.type === "ClassNode") return definition.superclass ?? undefined;
  if (definition.type === "ModuleNode" || !buildsClass(definition.value)) return undefined;
  return constantName(definition.value.receiver) === "Class" ? argumentsOf(definition.value)[0] : definition.value;
}

function asDefinition(node: Node): Definition | undefined {
  if (is(node, ["ClassNode", "ModuleNode", "ConstantWriteNode", "ConstantOrWriteNode"])) return node;
  return is(node.parent, ["ConstantPathWriteNode", "ConstantPathOrWriteNode"]) && node.parent.target === node ? node.parent : undefined;
}

function pathOf(definition: Definition): string {
  if (is(definition, ["ConstantWriteNode", "ConstantOrWriteNode"])) return definition.name;
  const path = is(definition, CONSTANT_WRITES) ? definition.target : definition.constantPath;
  // `self::X = 1` and `class self::X` define X where they stand.
  return constantPath(path) ?? (path.type === "ConstantPathNode" ? (path.name ?? "") : "");
}

/** Where classes, modules and constants are defined, by their full names. */
export class Definitions {
  readonly #searching = new Set<string>();

  constructor(readonly corpus: Corpus) {}

  /** The enclosing classes and modules of a node, innermost first: Ruby's `Module.nesting`. */
  nestingOf(node: Node): readonly string[] {
    return this.#nestingIn(gateOf(node));
  }

  readonly #nestingIn = memoizeWeakly((gate: Node): readonly string[] => {
    if (gate.type === "ProgramNode") return [];
    const outer = this.nestingOf(gate);
    return is(gate, ["ClassNode", "ModuleNode"]) ? [this.nameOf(gate), ...outer] : outer;
  });

  readonly nameOf = memoizeWeakly((definition: Definition): string => {
    const path = pathOf(definition);
    if (path.startsWith("::")) return path.slice(2);
    const nesting = this.nestingOf(definition);
    if (!path.includes("::")) return qualify(nesting[0] ?? "", path).replace(/^Object::/, "");
    const head = path.slice(0, path.indexOf("::"));
    return qualify(nesting.find((namespace) => this.exists(qualify(namespace, head))) ?? "", path);
  });

  /** Every definition of a constant with this last segment, in any namespace. */
  endingIn(segment: string, namespace = ""): Definition[] {
    const name = escapeRegExp(segment);
    const pattern = new RegExp(`(?:class|module)\\s[^\\n#;<]*?\\b${name}\\b|\\b${name}\\s*(?:\\|\\|)?=(?![=~>])`);
    return this.corpus.named(segment, { pattern, alsoMentions: lastSegment(namespace) }).flatMap((node) => asDefinition(node) ?? []);
  }

  readonly anyEndsIn = memoize((segment: string): boolean => this.endingIn(segment).length > 0);

  readonly of = memoize((name: string): readonly Definition[] => {
    this.#searching.add(name);
    const found = this.endingIn(lastSegment(name), namespaceOf(name)).filter((definition) => this.nameOf(definition) === name);
    this.#searching.delete(name);
    return found;
  });

  exists(name: string): boolean {
    return !this.#searching.has(name) && this.of(name).length > 0;
  }

  isModule(name: string): boolean {
    return this.of(name).some((definition) => definition.type === "ModuleNode");
  }
}
