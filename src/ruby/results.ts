// Which expressions give another one, or a method, its value.
import { isDefined } from "../support/collections.js";
import { alwaysLeaves } from "./locals.js";
import type { DefNode, Node } from "./node.js";
import { findAll, scopeOf, gateOf } from "./traversal.js";
import type { Block } from "./uses.js";

function partsOf(node: Node): readonly (Node | null | undefined)[] | undefined {
  switch (node.type) {
    case "StatementsNode":
      return node.body.slice(-1);
    case "ParenthesesNode":
      return [node.body];
    case "ImplicitNode":
      return [node.value];
    case "ElseNode":
    case "WhenNode":
    case "InNode":
      return [node.statements];
    case "IfNode":
    case "RescueNode":
      return [node.statements, node.subsequent];
    case "UnlessNode":
      return [node.statements, node.elseClause];
    case "CaseNode":
    case "CaseMatchNode":
      return [...node.conditions, node.elseClause];
    case "BeginNode":
      return [node.elseClause ?? node.statements, node.rescueClause];
    case "OrNode":
    case "RescueModifierNode":
      return node.children;
    case "AndNode":
      return [node.right];
    default:
      return alwaysLeaves(node) ? [] : undefined;
  }
}

/** The parts whose value, unless it is falsy, a branching or grouping expression has; undefined for any other. */
export const branchesOf = (node: Node): Node[] | undefined => partsOf(node)?.filter(isDefined);

/** A method's or block's body, and the arguments of the jumps that leave it. */
export function returnedBy(callable: DefNode | Block): Node[] {
  const jumps = findAll(callable, ["ReturnNode", "NextNode"]).filter((jump) =>
    callable.type === "DefNode" ? jump.type === "ReturnNode" && gateOf(jump) === callable : scopeOf(jump) === callable,
  );
  const values = jumps.map(({ arguments: list }) => (list?.arguments.length === 1 ? list.arguments[0] : list));
  return [callable.body, ...values].filter(isDefined);
}
