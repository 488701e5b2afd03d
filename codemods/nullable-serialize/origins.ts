// Follows an expression back through the locals and receivers of its own method.
import { type Node, isCall } from "../../src/api/index.js";
import { localOf, onlyValueOf } from "../../src/toolkit/index.js";

/** What a local is assigned or yielded by, or what a call is made on. */
function stepBack(node: Node): Node | null | undefined {
  if (node.type !== "LocalVariableReadNode") return isCall(node) ? node.receiver : undefined;
  const { scope, writes, isParameter } = localOf(node);
  return isParameter && writes.length === 0 && scope.type === "BlockNode" ? scope.parent : onlyValueOf(node);
}

/** An expression, and those that it is made from, nearest first. */
export function originsOf(expression: Node): Node[] {
  const origins = new Set([expression]);
  for (const node of origins) origins.add(stepBack(node) ?? node);
  return [...origins];
}
