import type { CallNode, Node } from "../../ruby/node.js";
import type { SourceFile } from "../../ruby/source-file.js";
import { CONSTANT_READS, argumentsOf, blockOf, isCall, lastSegment, messageOfCall } from "../../ruby/syntax.js";
import { contains, is } from "../../ruby/traversal.js";
import { isDefined, memoize, memoizeWeakly } from "../../support/collections.js";
import { Wording } from "../search/corpus.js";
import { type Contexts, isInclusionHook } from "./contexts.js";
import { type Definition, buildsClass } from "./definitions.js";
import { Owner } from "./owners.js";

/** A `def`, an `alias` or a macro call in a class's body. */
export interface Declaration {
  readonly node: Node;
  /** For a call, what it is called on; otherwise, who gets the method. */
  readonly on: Owner;
}

const PATCHES = [
  "include",
  "prepend",
  "extend",
  "class_eval",
  "module_eval",
  "class_exec",
  "singleton_class",
  "attr_accessor",
  "attr_writer",
  "define_method",
  "alias_method",
];
const BEING_PATCHED = new Wording({
  before: /(?:def\s+|class\s*<<\s*)[\w:]*/,
  after: new RegExp(`\\s*&?\\.\\s*(?:(?:__)?send(?:__)?[\\s(]+[:"'])?(?:${PATCHES.join("|")})\\b(?!\\?)`),
});
const TRANSPARENT = [
  "StatementsNode",
  "IfNode",
  "UnlessNode",
  "ElseNode",
  "BeginNode",
  "ParenthesesNode",
  "CaseNode",
  "WhenNode",
] as const;

const MIXES_IN = ["include", "prepend", "extend", "module_function"];
const MIXING_WORD = new RegExp(`\\b(?:${MIXES_IN.join("|")})\\b(?!\\?)`);

/** Also the symbols that `send` may be given. */
const mixingNodesIn = memoizeWeakly(({ tree }: SourceFile): Node[] =>
  MIXES_IN.flatMap((name) => tree?.named(name) ?? []).sort((left, right) => left.order - right.order),
);

const mayMixIn = memoizeWeakly((file: SourceFile): boolean =>
  file.isParsed ? mixingNodesIn(file).length > 0 : MIXING_WORD.test(file.raw),
);

/** For a root and each node below it that holds one of the goals, its children that do. */
function waysDown(root: Node, goals: readonly Node[]): Map<Node, Node[]> {
  const ways = new Map<Node, Node[]>();
  for (const goal of goals.filter((each) => contains(root, each))) {
    let below: Node | undefined;
    for (let node = goal; below !== root; [below, node] = [node, node.parent!]) {
      const known = ways.get(node);
      if (below) known?.push(below);
      if (known) break;
      ways.set(node, below ? [below] : []);
    }
  }
  return ways;
}

function bodyOf(definition: Definition): Node | null | undefined {
  if (is(definition, ["ClassNode", "ModuleNode"])) return definition.body;
  return buildsClass(definition.value) ? blockOf(definition.value)?.body : undefined;
}

/** Collects what a class declares, wherever it is reopened or patched. */
export class Declarations {
  constructor(readonly contexts: Contexts) {}

  readonly of = memoize((name: string): readonly Declaration[] =>
    this.rootsOf(name)
      .flatMap((root) => this.#collect(root, ({ children }) => children))
      .filter(({ on }) => on.constant === name),
  );

  /** The declarations that may mix a module in. The files that merely reopen a namespace are not parsed for it. */
  aboutMixins(name: string): readonly Declaration[] {
    const { definitions } = this.contexts;
    if (!definitions.corpus.shortcuts) return this.of(name);
    return this.#roots(definitions.exists(name) ? [...definitions.each(name, mayMixIn)] : [], name)
      .flatMap((root) => {
        const ways = waysDown(root, mixingNodesIn(root.file));
        return ways.size > 0 ? this.#collect(root, (node) => ways.get(node) ?? []) : [];
      })
      .filter(({ on }) => on.constant === name);
  }

  /** The code in which all of a class's declarations lie. */
  rootsOf(name: string): Node[] {
    return this.#roots(this.contexts.definitions.of(name), name);
  }

  #roots(definitions: readonly Definition[], name: string): Node[] {
    return [...definitions.map(bodyOf), ...this.#patchesOf(name)].filter(isDefined);
  }

  /** The calls of these macros in a class's own bodies. */
  macros(name: string, ...macros: string[]): CallNode[] {
    return this.of(name).flatMap(({ node }) => (isCall(node, ...macros) ? [node] : []));
  }

  /** `Foo.include(Bar)`, `Foo.class_eval do`, `def Foo.x`, `class << Foo` and load hooks. */
  readonly #patchesOf = memoize((name: string): Node[] => {
    const { corpus } = this.contexts.definitions;
    const segment = lastSegment(name);
    const patches = corpus.named(segment, BEING_PATCHED).flatMap((node): Node[] => {
      const { parent } = node;
      if (!is(node, CONSTANT_READS) || !parent) return [];
      const isPatch =
        is(parent, ["DefNode", "SingletonClassNode"]) ||
        (isCall(parent) && PATCHES.includes(messageOfCall(parent).name) && parent.receiver === node);
      if (!isPatch || this.contexts.ownerOf(node) !== Owner.of(name).singleton) return [];
      return [isCall(parent, "singleton_class") ? parent.parent! : parent];
    });
    return /^Act\w+::Base$/.test(name) ? [...patches, ...corpus.named("on_load")] : patches;
  });

  #collect(root: Node, childrenOf: (node: Node) => readonly Node[]): Declaration[] {
    const found: Declaration[] = [];
    const declare = (node: Node, on: Owner | undefined): unknown => on && found.push({ node, on });
    const visit = (node: Node | null | undefined): void => {
      if (!node) return;
      if (is(node, TRANSPARENT)) childrenOf(node).forEach(visit);
      else if (node.type === "SingletonClassNode") visit(node.body);
      else if (node.type === "AliasMethodNode") declare(node, this.contexts.at(node).definee);
      else if (is(node, ["CallOperatorWriteNode", "CallOrWriteNode"]))
        declare(node, this.contexts.ownerOf(node.receiver!));
      else if (node.type === "DefNode") {
        declare(node, this.contexts.ownerOfMethod(node));
        if (isInclusionHook(node)) visit(node.body);
      } else if (node.type === "CallNode") {
        declare(node, this.contexts.receiverOf(node));
        if (
          isCall(
            node,
            "private",
            "protected",
            "public",
            "private_class_method",
            "module_function",
            "helper_method",
            "memoize",
          )
        )
          argumentsOf(node).forEach(visit);
        const block = blockOf(node);
        const inside = block && this.contexts.inside(block);
        if (inside?.isClassBody && inside.doubts.length === 0) visit(block!.body);
      }
    };
    visit(root);
    return found;
  }
}
