import { words } from "../support/collections.js";
import { alwaysLeaves } from "./locals.js";
import type { Node } from "./node.js";
import { climb, firstOrder, is, statementsOf, unwrap } from "./traversal.js";

/** What `nil` answers to in a Rails app. */
export const NIL_METHODS = words(`
  nil? blank? present? presence presence_in try try! to_s to_i to_f to_a to_h to_r to_c to_d to_param to_query to_json as_json to_yaml
  inspect class hash object_id frozen? is_a? kind_of? instance_of? respond_to? acts_like? in? eql? equal? html_safe?
  == != === =~ !~ ! <=> dup clone deep_dup itself freeze tap then yield_self`);

/** A test that has been made by the time a node runs, and how it came out. */
export interface Guard {
  readonly test: Node;
  readonly outcome: boolean;
}

/** The statements that have run before a node, nearest first, within its method. */
export function* statementsBefore(node: Node): Generator<Node> {
  for (const [parent, child] of climb(node)) {
    if (parent.type !== "StatementsNode") continue;
    const { body } = parent;
    for (let index = body.indexOf(child) - 1; index >= 0; index--) yield body[index]!;
  }
}

/** What is known after `return if x`, `raise unless x` or `x or abort`. */
export function guardAfter(statement: Node): Guard | undefined {
  if (is(statement, ["OrNode", "AndNode"]))
    return alwaysLeaves(unwrap(statement.right))
      ? { test: statement.left, outcome: statement.type === "OrNode" }
      : undefined;
  const leaves = is(statement, ["IfNode", "UnlessNode"]) && alwaysLeaves(statementsOf(statement.statements).at(-1));
  return leaves ? { test: statement.predicate, outcome: statement.type === "UnlessNode" } : undefined;
}

/** The tests of the branches that a node stands in. */
export function* enclosingGuards(node: Node): Generator<Guard> {
  for (const [parent, child] of climb(node)) {
    if (is(parent, ["IfNode", "UnlessNode", "WhileNode", "UntilNode"]) && child !== parent.predicate) {
      yield { test: parent.predicate, outcome: (child === parent.statements) === is(parent, ["IfNode", "WhileNode"]) };
    } else if (is(parent, ["AndNode", "OrNode"]) && firstOrder(child) > parent.left.order)
      yield { test: parent.left, outcome: parent.type === "AndNode" };
  }
}
