// Which expressions the comment freezes, and how each is kept from that.
import { type Edit, type Node, closest, insertAfter, insertBefore, isCall } from "../../src/api/index.js";
import { type SourceFile, is, statementsOf, unwrap } from "../../src/toolkit/index.js";

const JUMPS = ["ReturnNode", "NextNode", "BreakNode"] as const;
const TAKES_PARTS = /^Interpolated\w+Node$/;

/** Adjacent literals and the lines of a heredoc are one string, and Ruby folds `"#{"a"}"` into one too. */
function isPlain(node: Node): boolean {
  if (node.type === "EmbeddedStatementsNode") return statementsOf(node.statements).map(unwrap).every(isPlain);
  return node.type === "InterpolatedStringNode" ? node.parts.every(isPlain) : node.type === "StringNode";
}

/** `+"a"` is thawed already, and `"a".freeze` was frozen before. */
function isSettled(literal: Node): boolean {
  let outer = literal;
  while (is(outer.parent, ["StatementsNode", "ParenthesesNode"]) && outer.parent.children.length === 1)
    outer = outer.parent;
  return isCall(outer.parent, "+@", "freeze") && outer.parent.receiver === outer;
}

export const literalsIn = (file: SourceFile, freezesInterpolated: boolean): Node[] =>
  file
    .tree!.find(["StringNode", "InterpolatedStringNode", "SourceFileNode"])
    .filter((node) => !TAKES_PARTS.test(node.parent!.type) && !isSettled(node))
    .filter((node) => freezesInterpolated || node.type !== "InterpolatedStringNode" || isPlain(node));

/** What is edited for a literal. A word of `%w[]` has no place for a call, so its list stands for it. */
export function carrierOf(literal: Node): Node {
  const { parent, file } = literal;
  return parent?.type === "ArrayNode" && parent.openingLoc && file.raw[parent.start] === "%" ? parent : literal;
}

/** Whether a `+` before a literal would take more than the literal, or be read as something else. */
function needsCall(literal: Node): boolean {
  const { file, start } = literal;
  if (file.raw[start] === "?" || (start > 0 && !/[\s([{,=>|;]/.test(file.raw[start - 1]!))) return true;
  const { parent } = literal;
  // Between a block's bars, a default cannot have an operator.
  const parameters = closest(literal, ["BlockParametersNode"]);
  if (parameters?.parent?.type === "BlockNode") return true;
  if (parent && "receiver" in parent && parent.receiver === literal)
    return !isCall(parent) || !!parent.callOperatorLoc || parent.name.startsWith("[]");
  // After a command's name it may be a binary plus.
  let first = literal;
  while (first.parent?.start === start && first.parent.type !== "ProgramNode") {
    first = first.parent;
    if (first.type === "ArgumentsNode")
      return /\w[?!]?[ \t\\\r\n]+$/.test(file.raw.slice(first.parent!.start, start)) && !is(first.parent, JUMPS);
  }
  return false;
}

export function thawing(carrier: Node): Edit {
  if (carrier.type === "ArrayNode") return insertAfter(carrier, ".map(&:dup)");
  return needsCall(carrier) ? insertAfter(carrier, ".dup") : insertBefore(carrier, "+");
}
