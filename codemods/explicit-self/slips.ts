// Which locals look like a forgotten `self.`, judged by their own method alone.
import { closureOf, keepsSelf } from "../../src/project/classes/block-selves.js";
import { LOCAL_UPDATES, type Local, type LocalWrite, exposesLocals, isAssignedBefore } from "../../src/ruby/locals.js";
import type { Node } from "../../src/ruby/node.js";
import { argumentsOf, isCall, isOnSelf, isVariableCall, literalName } from "../../src/ruby/syntax.js";
import { BLOCKS, LOOPS, SCOPES, climb, findAll, is, scopeOf, unwrap } from "../../src/ruby/traversal.js";
import { finalUseOf } from "../../src/ruby/uses.js";

export type Slip = "never read" | "reads itself first" | "hides the attribute";

const CALLS = ["CallNode"] as const;

/** `rescue => x`, `for x in` and patterns bind a name; only a multiple assignment could take `self.x`. */
function isAssignment(write: LocalWrite): boolean {
  if (write.type !== "LocalVariableTargetNode") return true;
  let owner = write.parent;
  while (is(owner, ["MultiTargetNode", "SplatNode"])) owner = owner.parent;
  return owner?.type === "MultiWriteNode";
}

function readsAttribute(value: Node, name: string): boolean {
  const node = unwrap(value);
  if (node.type === "InstanceVariableReadNode" || node.type === "InstanceVariableWriteNode")
    return node.name === `@${name}`;
  if (node.type === "OrNode") return readsAttribute(node.left, name);
  if (node.type !== "CallNode" || !isOnSelf(node)) return false;
  return (
    node.name === name ||
    node.name === `${name}=` ||
    (isCall(node, "[]", "read_attribute") && literalName(argumentsOf(node)[0]) === name)
  );
}

/** `project = self.project` and `self.project = project = x` keep a copy on purpose. */
function isCopy(write: LocalWrite): boolean {
  if (write.type === "LocalVariableTargetNode") return false;
  const { use } = finalUseOf(write);
  const receiver = use.kind === "argument" ? use.call : use.kind === "assigned" ? use.write : undefined;
  return (
    (write.type !== "LocalVariableOperatorWriteNode" && readsAttribute(write.value, write.name)) ||
    (!!receiver && readsAttribute(receiver, write.name))
  );
}

/** `f = -> { f.call }` and `done = step until done` mention the name early, and read it only after it is set. */
function runsAfterTheWrite(read: Node, { scope }: Local): boolean {
  for (const [parent] of climb(read)) {
    if (parent === scope) break;
    if (
      is(parent, LOOPS) ||
      (is(parent, BLOCKS) && (closureOf(parent) || !isCall(parent.parent) || !keepsSelf(parent.parent)))
    )
      return true;
  }
  return false;
}

function hidesAttribute(local: Local): boolean {
  const { name, scope, reads, writes } = local;
  const first = writes[0]!;
  if (first.parent?.parent === scope) return false;
  const isReadBefore = findAll(scope, CALLS).some(
    (call) => call.order < first.order && isVariableCall(call) && call.name === name,
  );
  return isReadBefore && reads.some((read) => !isAssignedBefore(read, local));
}

function shapeOf(local: Local): Slip | undefined {
  const { mentions, reads, writes } = local;
  const first = mentions[0]!;
  if (is(first, LOCAL_UPDATES)) return "reads itself first";
  if (first.type === "LocalVariableReadNode") return runsAfterTheWrite(first, local) ? undefined : "reads itself first";
  // `sum = 0; sum += x` as a method's value is a plain local that is read.
  const isReadByUpdate = writes.some((write) => is(write, LOCAL_UPDATES) && finalUseOf(write).use.kind !== "discarded");
  if (isReadByUpdate) return undefined;
  if (reads.length === 0) return "never read";
  return hidesAttribute(local) ? "hides the attribute" : undefined;
}

/**
 * Settles most assignments without collecting their local's mentions: one that stands directly in its scope's body,
 * brings the name in, and is next read in that scope, is deliberate.
 */
export function isPlainlyRead(write: LocalWrite): boolean {
  const scope = write.parent?.parent;
  if (write.type !== "LocalVariableWriteNode" || !is(scope, SCOPES)) return false;
  const tree = write.file.tree!;
  const next = tree.namesake(write, 1, scope);
  return (
    next?.type === "LocalVariableReadNode" &&
    scopeOf(next) === scope &&
    !tree.namesake(write, -1, scope) &&
    write.depth === 0
  );
}

export function slipOf(local: Local): Slip | undefined {
  if (local.isParameter || local.name.startsWith("_") || local.scope.type === "ProgramNode") return undefined;
  const shape = shapeOf(local);
  return shape && local.writes.every(isAssignment) && !local.writes.some(isCopy) && !exposesLocals(local.scope)
    ? shape
    : undefined;
}
