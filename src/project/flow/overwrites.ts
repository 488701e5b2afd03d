// Reads that cannot give what was stored elsewhere, since their own code has just assigned the name.
import type { Node } from "../../ruby/node.js";
import { isOnSelf } from "../../ruby/syntax.js";
import { BLOCKS, LOOPS, climb, findAll, firstOrder, gateOf, is } from "../../ruby/traversal.js";

const MAY_ASSIGN = [
  "CallNode",
  "SelfNode",
  "SuperNode",
  "ForwardingSuperNode",
  "YieldNode",
  "InstanceVariableWriteNode",
  "InstanceVariableOrWriteNode",
  "InstanceVariableAndWriteNode",
  "InstanceVariableTargetNode",
] as const;

/** The plain assignment of a name that has surely run before a read, in code that runs straight from one to the other. */
export function assignmentBefore(read: Node, name: string): Node | undefined {
  for (const [parent, child] of climb(read)) {
    if (parent.type === "DefNode" || is(parent, BLOCKS) || is(parent, LOOPS)) return undefined;
    if (parent.type !== "StatementsNode") continue;
    const write = parent.children.findLast(
      (each) =>
        each.order < child.order && is(each, ["InstanceVariableWriteNode", "ConstantWriteNode"]) && each.name === name,
    );
    if (write) return write;
  }
  return undefined;
}

/** Whether a read of an instance variable gives what another assignment than `write` has just put there. */
export function isOverwritten(read: Node, write: Node): boolean {
  if (read.type !== "InstanceVariableReadNode") return false;
  const last = assignmentBefore(read, read.name);
  if (!last || last === write) return false;
  return !findAll(gateOf(read), MAY_ASSIGN).some((node) => {
    if (node.order <= last.order || node.order >= firstOrder(read)) return false;
    if (node.type === "CallNode") return isOnSelf(node) || node.name === "call";
    return !node.type.startsWith("InstanceVariable") || ("name" in node && node.name === read.name);
  });
}
