// What runs before and after a statement, within its method or callback.
import { type Node, isCall } from "../../src/api/index.js";
import {
  BLOCKS,
  type Block,
  type Scope,
  alwaysLeaves,
  callbackTaking,
  climb,
  closureOf,
  is,
  scopeOf,
  statementsOf,
} from "../../src/toolkit/index.js";

const BRANCHES = ["IfNode", "UnlessNode", "ElseNode", "WhenNode", "InNode", "RescueNode"] as const;

const runsByItself = (block: Block): boolean =>
  !!closureOf(block) || !!callbackTaking(block) || isCall(block.parent, "define_method", "define_singleton_method");

/** The method, callback block, closure or class body that a node runs as part of. */
export function runningScopeOf(node: Node): Scope {
  let scope = scopeOf(node);
  while (is(scope, BLOCKS) && !runsByItself(scope)) scope = scopeOf(scope);
  return scope;
}

/** The statements that can follow a node, in order, until `within` ends. Other branches do not follow it. */
export function statementsAfter(node: Node, within: Node = runningScopeOf(node)): Node[] {
  const after: Node[] = [];
  let isSkipping = false;
  for (const [parent, child] of climb(node)) {
    if (parent.type === "StatementsNode" && !isSkipping) {
      const rest = parent.body.slice(parent.body.indexOf(child) + 1);
      const exit = rest.find(alwaysLeaves);
      after.push(...(exit ? rest.slice(0, rest.indexOf(exit) + 1) : rest));
      if (exit && !is(exit, ["NextNode", "BreakNode"])) break;
      isSkipping = !!exit;
    } else if (parent.type === "BeginNode" && parent.ensureClause !== child) {
      if (parent.statements === child) after.push(...statementsOf(parent.elseClause?.statements));
      after.push(...statementsOf(parent.ensureClause?.statements));
    } else if (is(parent, [...BLOCKS, "WhileNode", "UntilNode", "ForNode"])) isSkipping = false;
    if (parent === within) break;
  }
  return after;
}

/** The statements that have run whenever a node does, or that it stands beside in a branch. */
export function statementsBefore(node: Node): Node[] {
  const routine = runningScopeOf(node);
  const before: Node[] = [];
  for (const [parent, child] of climb(node)) {
    if (parent.type === "StatementsNode") before.push(...parent.body.slice(0, parent.body.indexOf(child)));
    if (parent === routine) break;
  }
  return before;
}

/** The statements of the nearest branch that holds a node, if there is one in the node's own block or method. */
export function branchOf(node: Node): Node | undefined {
  const scope = scopeOf(node);
  for (const [parent, child] of climb(node)) {
    if (parent === scope) break;
    if (is(parent, BRANCHES) && child.type === "StatementsNode") return child;
    if (is(parent, ["AndNode", "OrNode"]) && parent.right === child) return child;
  }
  return undefined;
}
