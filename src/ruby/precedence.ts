import type { CallNode, Node } from "./node.js";
import { argumentsOf, isAttributeWrite } from "./syntax.js";
import { is } from "./traversal.js";

/** `a + b`, `-a` and `not a`, as opposed to `a.+(b)` and `a[b]`. */
export const isOperatorCall = (call: CallNode): boolean =>
  !!call.receiver && !call.callOperatorLoc && !call.name.startsWith("[]");

/** A call whose arguments stand without parentheses. */
export function isCommandCall(node: Node): boolean {
  if (is(node, ["SuperNode", "YieldNode"])) return !!node.arguments && !node.lparenLoc;
  if (node.type !== "CallNode" || node.openingLoc || isOperatorCall(node)) return false;
  return argumentsOf(node).length > 0 || node.block?.type === "BlockArgumentNode";
}

/** Whether `.method` can follow an expression, and any operator stand beside it, without parentheses. */
export function isPrimary(node: Node): boolean {
  switch (node.type) {
    case "CallNode":
      return !isOperatorCall(node) && !isCommandCall(node) && !isAttributeWrite(node);
    case "SuperNode":
    case "YieldNode":
      return !isCommandCall(node);
    case "ArrayNode":
      return !!node.openingLoc;
    case "IfNode":
    case "UnlessNode":
    case "WhileNode":
    case "UntilNode":
    case "DefNode":
      return !!node.endKeywordLoc;
    case "IntegerNode":
    case "FloatNode":
      return !"+-".includes(node.file.raw[node.start]!);
    default:
      return !/^(?:And|Or|Range|FlipFlop|Defined|RescueModifier|KeywordHash|Splat|Match(?:Predicate|Required)|Return|Next|Break|\w*Write)Node$/.test(
        node.type,
      );
  }
}

/** Ruby's binary operators, loosest first. */
const BINARY_OPERATORS = [
  "<=> == === != =~ !~",
  "< <= > >=",
  "| ^",
  "&",
  "<< >>",
  "+ -",
  "* / %",
  "-@",
  "**",
  "! ~ +@",
].map((row) => row.split(" "));

const Level = {
  Statement: 0,
  Keyword: 1,
  Command: 2,
  Assignment: 3,
  Ternary: 4,
  Range: 5,
  Or: 6,
  And: 7,
  Operator: 8,
  Primary: 100,
};

/** How tightly an expression holds together. */
function levelOf(node: Node): number {
  if (isPrimary(node)) return Level.Primary;
  const operatorIs = (span: { start: number } | null, word: string): boolean =>
    !!span && node.file.raw.startsWith(word, span.start);
  switch (node.type) {
    case "CallNode":
      if (operatorIs(node.messageLoc, "not") && node.name === "!") return Level.Keyword;
      if (isOperatorCall(node)) return Level.Operator + BINARY_OPERATORS.findIndex((row) => row.includes(node.name));
      return isAttributeWrite(node) ? Level.Assignment : Level.Command;
    case "IntegerNode":
    case "FloatNode":
      return Level.Operator + BINARY_OPERATORS.findIndex((row) => row.includes("-@"));
    case "AndNode":
      return operatorIs(node.operatorLoc, "and") ? Level.Keyword : Level.And;
    case "OrNode":
      return operatorIs(node.operatorLoc, "or") ? Level.Keyword : Level.Or;
    case "RangeNode":
      return node.left && node.right ? Level.Range : Level.Command;
    case "IfNode":
      return node.ifKeywordLoc ? Level.Statement : Level.Ternary;
    default:
      if (is(node, ["UnlessNode", "WhileNode", "UntilNode", "RescueModifierNode", "MultiWriteNode"]))
        return Level.Statement;
      return node.type.endsWith("WriteNode") ? Level.Assignment : Level.Command;
  }
}

/** The loosest expression that can stand where a node stands. */
function levelNeededAt(slot: Node): number {
  const { parent } = slot;
  if (!parent) return Level.Statement;
  const call = parent.type === "ArgumentsNode" ? parent.parent : parent;
  if (call?.type === "CallNode" && isOperatorCall(call)) {
    const level = levelOf(call);
    const groupsThisWay = call.name === "**" ? parent !== call : parent === call && level !== Level.Operator;
    return groupsThisWay ? level : level + 1;
  }
  switch (parent.type) {
    case "StatementsNode": {
      const branching = parent.parent?.type === "ElseNode" ? parent.parent.parent : parent.parent;
      return branching?.type === "IfNode" && !branching.ifKeywordLoc ? Level.Ternary : Level.Statement;
    }
    case "AndNode":
    case "OrNode":
    case "RangeNode":
      return levelOf(parent) + Number(parent.right === slot || parent.type === "RangeNode");
    case "IfNode":
    case "UnlessNode":
    case "WhileNode":
    case "UntilNode":
      return levelOf(parent) === Level.Ternary ? Level.Range : Level.Keyword;
    case "ArgumentsNode":
    case "ArrayNode":
    case "AssocNode":
      return Level.Assignment;
    default:
      return parent.type.endsWith("WriteNode") && parent.children.at(-1) === slot ? Level.Command : Level.Primary;
  }
}

/** Whether an expression needs parentheses to take the place of a node and keep its meaning. */
export const needsParentheses = (expression: Node, slot: Node): boolean => levelOf(expression) < levelNeededAt(slot);
