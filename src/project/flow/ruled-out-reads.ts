// Reads that cannot give what was stored elsewhere, since their own code has just assigned or tested the name.
import type { Node } from "../../ruby/node.js";
import { argumentsOf, constantName, isCall, isOnSelf } from "../../ruby/syntax.js";
import { BLOCKS, LOOPS, climb, contains, findAll, firstOrder, gateOf, is } from "../../ruby/traversal.js";

const HOLDS_NOTHING = /^(?:Symbol|Integer|Numeric|Regexp)$/;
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

/** Whether a read stands under `if name.is_a?(Symbol)` or its like, which the value from `write` has had to pass. */
export function isOfOtherClass(read: Node, write: Node): boolean {
  if (read.type !== "LocalVariableReadNode") return false;
  for (const [parent, child] of climb(read)) {
    if (is(parent, BLOCKS) || contains(parent, write)) return false;
    if (parent.type !== "IfNode" || parent.statements !== child || !isCall(parent.predicate, "is_a?", "kind_of?"))
      continue;
    const { receiver } = parent.predicate;
    const isTested = receiver?.type === "LocalVariableReadNode" && receiver.name === read.name;
    if (isTested && HOLDS_NOTHING.test(constantName(argumentsOf(parent.predicate)[0]) ?? "")) return true;
  }
  return false;
}
