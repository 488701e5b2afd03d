import type { Node, NodeOf, NodeType } from "./node.js";
import { Link } from "./prism/node-table.js";

export const BLOCKS = ["BlockNode", "LambdaNode"] as const;
export const LOOPS = ["WhileNode", "UntilNode", "ForNode"] as const;
/** The nodes that start with no local variables in sight. */
export const GATES = ["DefNode", "ClassNode", "ModuleNode", "SingletonClassNode", "ProgramNode"] as const;

export type Scope = Gate | NodeOf<(typeof BLOCKS)[number]>;
export type Gate = NodeOf<(typeof GATES)[number]>;

export function is<Type extends NodeType>(node: Node | null | undefined, types: readonly Type[]): node is NodeOf<Type> {
  return !!node && (types as readonly NodeType[]).includes(node.type);
}

/** The nodes of these types at or below a node, in the order in which Ruby evaluates them. */
export const findAll = <Type extends NodeType>(within: Node, types: readonly Type[]): NodeOf<Type>[] =>
  within.file.tree!.find(types, within);

const CALLS = ["CallNode"] as const;

export const callsNamed = (within: Node, names: readonly string[]): NodeOf<"CallNode">[] =>
  within.file.tree!.find(CALLS, within, names);

const LONG_CHAIN = 32;
const chainEnds = new WeakMap<Node, Node>();

const isInCall = ({ parent }: Node): boolean => parent?.type === "CallNode" || parent?.type === "ArgumentsNode";

/** The outermost call that a node is a receiver or an argument of. Long chains are remembered, to be climbed once. */
function endOfChain(node: Node): Node {
  let end = node;
  for (let steps = 0; steps < LONG_CHAIN; steps++, end = end.parent!) if (!isInCall(end)) return end;
  const passed: Node[] = [];
  for (; isInCall(end) && !chainEnds.has(end); end = end.parent!) passed.push(end);
  end = chainEnds.get(end) ?? end;
  for (const link of passed) chainEnds.set(link, end);
  return end;
}

/** The nearest node of these types above a node. */
export function closest<Type extends NodeType>(node: Node, types: readonly Type[]): NodeOf<Type> | undefined {
  const skipsCalls = !(types as readonly NodeType[]).some((type) => type === "CallNode" || type === "ArgumentsNode");
  for (let above: Node | undefined = node; (above = (skipsCalls ? endOfChain(above) : above).parent);)
    if (is(above, types)) return above;
  return undefined;
}

/** The order of the first thing that is evaluated in a node. */
export const firstOrder = (node: Node): number => node.file.tree!.link(node.order, Link.FirstDescendant);

/** By the tree and not by offsets, because a heredoc's body lies outside its parent's span. */
export const contains = (outer: Node | null | undefined, inner: Node): boolean =>
  !!outer && outer.file === inner.file && inner.order <= outer.order && inner.order >= firstOrder(outer);

export const namedWithin = (within: Node, name: string): Node[] =>
  within.file.tree!.named(name).filter((node) => contains(within, node));

/**
 * Each node above this one, calls aside, paired with the child through which it was reached,
 * up to the enclosing method or class.
 */
export function* climb(node: Node): Generator<readonly [parent: Node, child: Node]> {
  for (let child = endOfChain(node); child.parent; child = endOfChain(child.parent)) {
    yield [child.parent, child];
    if (is(child.parent, GATES)) return;
  }
}

/** The method, block, class body or file in which a node is evaluated. */
export function scopeOf(node: Node): Scope {
  const tree = node.file.tree!;
  return tree.node(tree.scopes.of(node.order)) as Scope;
}

/** Like `scopeOf`, looking through blocks. */
export function gateOf(node: Node): Gate {
  let scope = scopeOf(node);
  while (is(scope, BLOCKS)) scope = scopeOf(scope);
  return scope;
}

export function enclosingMethod(node: Node): NodeOf<"DefNode"> | undefined {
  const gate = gateOf(node);
  return gate.type === "DefNode" ? gate : undefined;
}

export function statementsOf(body: Node | null | undefined): readonly Node[] {
  if (!body) return [];
  return body.type === "StatementsNode" ? body.body : [body];
}

/** The expression inside any number of parentheses. */
export function unwrap(node: Node): Node {
  let inner = node;
  while (inner.type === "ParenthesesNode" && statementsOf(inner.body).length === 1)
    inner = statementsOf(inner.body)[0]!;
  return inner;
}

export const textOf = (node: Node): string => node.file.text(node);
