// Which locals look like a forgotten `self.`, judged by their own method alone.
import { type Node, argumentsOf, isCall, literalName } from "../../src/api/index.js";
import {
  BLOCKS,
  LOCAL_UPDATES,
  LOCAL_WRITES,
  LOOPS,
  type Local,
  type LocalWrite,
  PARAMETERS,
  callsNamed,
  climb,
  closureOf,
  declaringScope,
  exposesLocals,
  finalUseOf,
  is,
  isAssignedBefore,
  isOnSelf,
  isVariableCall,
  keepsSelf,
  scopeOf,
  unwrap,
} from "../../src/toolkit/index.js";

export type Slip = "never read" | "reads itself first" | "hides the attribute";

const SETTERS = [...LOCAL_WRITES, ...PARAMETERS];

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
  const isReadBefore = callsNamed(scope, [name]).some((call) => call.order < first.order && isVariableCall(call));
  return isReadBefore && reads.some((read) => !isAssignedBefore(read, local));
}

export function slipOf(local: Local): Slip | undefined {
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
 * Settles most assignments without collecting their local's mentions. One is deliberate if its scope has set the
 * name before, or if it brings a new name in that is read later.
 */
export function isPlainlyDeliberate(write: LocalWrite): boolean {
  const tree = write.file.tree!;
  const scope = scopeOf(write);
  const previous = tree.namesake(write, -1, scope);
  for (let earlier = previous; earlier; earlier = tree.namesake(earlier, -1, scope))
    if (is(earlier, SETTERS)) return scopeOf(earlier) === scope;
  if (previous || is(write, LOCAL_UPDATES) || write.depth > 0) return false;
  for (let later = tree.namesake(write, 1, scope); later; later = tree.namesake(later, 1, scope))
    if (later.type === "LocalVariableReadNode") return declaringScope(later) === scope;
  return false;
}

/** Whether `self.` could stand before each of a local's assignments, and nothing shows that it is left out on purpose. */
export const couldTakeSelf = (local: Local): boolean =>
  !local.isParameter &&
  !local.name.startsWith("_") &&
  local.scope.type !== "ProgramNode" &&
  local.writes.every(isAssignment) &&
  !local.writes.some(isCopy) &&
  !exposesLocals(local.scope);
