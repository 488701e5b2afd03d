import { countLeading, groupBy, memoizeWeakly } from "../support/collections.js";
import type { Node, NodeOf } from "./node.js";
import { isCall } from "./syntax.js";
import {
  LOOPS,
  type Scope,
  callsNamed,
  climb,
  contains,
  findAll,
  firstOrder,
  gateOf,
  is,
  scopeOf,
  statementsOf,
  unwrap,
} from "./traversal.js";

/** `x ||= 1` and its kin, which read the local before they write it. */
export const LOCAL_UPDATES = [
  "LocalVariableOrWriteNode",
  "LocalVariableAndWriteNode",
  "LocalVariableOperatorWriteNode",
] as const;
export const LOCAL_WRITES = ["LocalVariableWriteNode", "LocalVariableTargetNode", ...LOCAL_UPDATES] as const;
export const PARAMETERS = [
  "RequiredParameterNode",
  "OptionalParameterNode",
  "RestParameterNode",
  "RequiredKeywordParameterNode",
  "OptionalKeywordParameterNode",
  "KeywordRestParameterNode",
  "BlockParameterNode",
  "BlockLocalVariableNode",
] as const;
const MENTIONS = ["LocalVariableReadNode", ...LOCAL_WRITES, ...PARAMETERS] as const;
const RETRIES = ["RetryNode", "RedoNode"] as const;
const EXPOSERS = ["binding", "eval", "local_variables"];
const STRING_RUNNERS = ["instance_eval", "class_eval", "module_eval"];

export type LocalWrite = NodeOf<(typeof LOCAL_WRITES)[number]>;
export type LocalMention = NodeOf<(typeof MENTIONS)[number]>;

export interface Local {
  readonly name: string;
  readonly scope: Scope;
  readonly isParameter: boolean;
  /** All in order of evaluation. */
  readonly mentions: readonly LocalMention[];
  readonly writes: readonly LocalWrite[];
  readonly reads: readonly NodeOf<"LocalVariableReadNode">[];
}

export const isLocalMention = (node: Node): node is LocalMention => is(node, MENTIONS);

export function declaringScope(mention: LocalMention): Scope {
  let scope = scopeOf(mention);
  for (let depth = is(mention, PARAMETERS) ? 0 : mention.depth; depth > 0; depth--) scope = scopeOf(scope);
  return scope;
}

const localsOf = memoizeWeakly((scope: Scope): Map<string, Local> => {
  const own = findAll(scope, MENTIONS).filter((mention) => declaringScope(mention) === scope);
  const locals = new Map<string, Local>();
  for (const [name, mentions] of groupBy(own, (mention) => mention.name ?? "")) {
    locals.set(name, {
      name,
      scope,
      mentions,
      isParameter: mentions.some((mention) => is(mention, PARAMETERS)),
      writes: mentions.filter((mention) => is(mention, LOCAL_WRITES)),
      reads: mentions.filter((mention) => mention.type === "LocalVariableReadNode"),
    });
  }
  return locals;
});

export const localOf = (mention: LocalMention): Local => localsOf(declaringScope(mention)).get(mention.name ?? "")!;

/** The expression of the only assignment to a local. */
export function onlyValueOf(read: NodeOf<"LocalVariableReadNode">): Node | undefined {
  const { isParameter, writes } = localOf(read);
  const [write] = writes;
  return !isParameter && writes.length === 1 && write?.type === "LocalVariableWriteNode" ? write.value : undefined;
}

/** An expression, or the only value of the local that it is. */
export function valueBehind(expression: Node): Node {
  const node = unwrap(expression);
  return (node.type === "LocalVariableReadNode" && onlyValueOf(node)) || node;
}

export const hasRetry = memoizeWeakly((scope: Scope): boolean => findAll(scope, RETRIES).length > 0);

/** Whether code can reach the scope's locals by name, through a binding or a string. */
export const exposesLocals = (scope: Scope): boolean => gateExposesLocals(gateOf(scope.children.at(-1) ?? scope));

const gateExposesLocals = memoizeWeakly((gate: Scope): boolean =>
  callsNamed(gate, [...EXPOSERS, ...STRING_RUNNERS]).some(
    (call) => (EXPOSERS.includes(call.name) || !!call.arguments) && gateOf(call) === gate,
  ),
);

/** Whether a mention can run again, or later than it stands: in a loop or in a closure. */
function mayRunOutOfOrder(mention: Node, scope: Scope): boolean {
  if (scopeOf(mention) !== scope || hasRetry(scope)) return true;
  for (const [parent] of climb(mention)) {
    if (parent === scope) break;
    if (is(parent, LOOPS)) return true;
  }
  return false;
}

const unorderedReads = memoizeWeakly((local: Local): LocalMention[] =>
  local.mentions.filter((mention) => readsValue(mention) && mayRunOutOfOrder(mention, local.scope)),
);

const readsValue = (mention: LocalMention): boolean =>
  mention.type === "LocalVariableReadNode" || is(mention, LOCAL_UPDATES);

/** The reads, `||=` included, that may see what this write or parameter stored. */
export function readsReachedBy(definition: LocalMention): LocalMention[] {
  const local = localOf(definition);
  const isClosure = scopeOf(definition) !== local.scope;
  const reached = unorderedReads(local).filter((read) => read.order <= definition.order);
  let overwritten: Node | undefined;
  for (
    let index = countLeading(local.mentions, ({ order }) => order <= definition.order);
    index < local.mentions.length;
    index++
  ) {
    const mention = local.mentions[index]!;
    if (contains(overwritten, mention)) continue;
    if (readsValue(mention)) reached.push(mention);
    if (
      !isClosure &&
      is(mention, ["LocalVariableWriteNode", "LocalVariableOperatorWriteNode"]) &&
      mention.parent?.type === "StatementsNode"
    ) {
      overwritten = mention.parent;
      if (overwritten.parent === local.scope) break;
    }
  }
  return reached;
}

/** Whether control never gets past a statement. */
export const alwaysLeaves = (statement: Node | undefined): boolean =>
  is(statement, ["ReturnNode", "NextNode", "BreakNode", "RetryNode"]) ||
  (isCall(statement, "raise", "fail", "throw", "abort", "exit") && !statement.receiver);

function alwaysAssigns(node: Node | null, local: Local): boolean {
  if (!node) return false;
  if (alwaysLeaves(node) || (is(node, LOCAL_WRITES) && localOf(node) === local)) return true;
  const assigns = (child: Node | null): boolean => alwaysAssigns(child, local);
  switch (node.type) {
    case "IfNode":
      return assigns(node.predicate) || (assigns(node.statements) && assigns(node.subsequent));
    case "UnlessNode":
      return assigns(node.predicate) || (assigns(node.statements) && assigns(node.elseClause));
    case "CaseNode":
    case "CaseMatchNode":
      return assigns(node.predicate) || [...node.conditions, node.elseClause].every(assigns);
    case "RescueNode":
      return assigns(node.statements) && (!node.subsequent || assigns(node.subsequent));
    case "BeginNode":
      return assigns(node.statements) && (!node.rescueClause || assigns(node.rescueClause));
    case "AndNode":
    case "OrNode":
      return assigns(node.left);
    case "WhileNode":
    case "UntilNode":
      return assigns(node.predicate);
    case "BlockNode":
    case "LambdaNode":
    case "ForNode":
      return false;
    default:
      return node.children.some(assigns);
  }
}

/** Whether some assignment has run on every way to a read. */
export function isAssignedBefore(read: Node, local: Local): boolean {
  for (const [parent, child] of climb(read)) {
    const earlier = parent.children.filter((sibling) => sibling.order < firstOrder(child));
    const isBranching = is(parent, ["IfNode", "UnlessNode", "CaseNode", "CaseMatchNode", "BeginNode", "RescueNode"]);
    const certain = isBranching ? earlier.slice(0, 1).filter((first) => first.type !== "StatementsNode") : earlier;
    // In `a && (x = 1) && x` the write has run whenever the read does.
    if (
      parent.type === "AndNode" &&
      child === parent.right &&
      local.writes.some((write) => contains(parent.left, write))
    )
      return true;
    if (certain.flatMap(statementsOf).some((statement) => alwaysAssigns(statement, local))) return true;
    if (parent === local.scope) break;
  }
  return false;
}
