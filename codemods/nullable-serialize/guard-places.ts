// Where a statement can go so that it runs before a read, and only when the read does.
import { type Edit, type Node, findAll, insertBefore, isCall, replace, textOf } from "../../src/api/index.js";
import {
  LOCAL_WRITES,
  STRINGS,
  alwaysLeaves,
  climb,
  contains,
  guardAfter,
  is,
  isHeredoc,
  isSafeNavigation,
  standsAlone,
  statementsOf,
} from "../../src/toolkit/index.js";
import { isAccess } from "./accesses.js";
import { assuming, spelling } from "./guarded.js";
import { runsInPlace } from "./replacements.js";
import { type Own, evaluate, isTruthy } from "./values.js";

/** These evaluate all their children, unless `&.` stops them. */
const EVALUATES_ALL =
  /^(?:Arguments|Array|Assoc|AssocSplat|Hash|KeywordHash|Splat|Parentheses|Statements|Implicit|Return|Next|Break|Yield|Super|Embedded\w+|Interpolated\w+|\w*(?<!Or|And)Write)Node$/;

const isModifier = (node: Node | undefined): node is Node & { type: "IfNode" | "UnlessNode" } =>
  is(node, ["IfNode", "UnlessNode"]) && !!node.statements && node.statements.start < node.predicate.start;

function alwaysEvaluates(parent: Node, child: Node): boolean {
  if (isAccess(parent))
    return (
      child === parent.receiver ||
      (!isSafeNavigation(parent) && (child.type === "ArgumentsNode" || parent.type.endsWith("OperatorWriteNode")))
    );
  if (is(parent, ["IfNode", "UnlessNode", "CaseNode"])) return child === parent.predicate;
  return is(parent, ["AndNode", "OrNode"]) ? child === parent.left : EVALUATES_ALL.test(parent.type);
}

/** Whether a test comes out a certain way for the empty value. */
function isDecided(test: Node, outcome: boolean, read: Node, empty: Own): boolean {
  const value = evaluate(test, assuming(spelling(read), empty));
  return !!value && isTruthy(value) === outcome;
}

/** Whether running a statement on an empty attribute runs a read in it. */
export function alwaysReaches(statement: Node, read: Node, empty: Own): boolean {
  for (let child = read; child !== statement; child = child.parent!) {
    const parent = child.parent!;
    const isTaken =
      is(parent, ["IfNode", "UnlessNode"]) &&
      child === parent.statements &&
      isDecided(parent.predicate, parent.type === "IfNode", read, empty);
    if (!isTaken && !alwaysEvaluates(parent, child)) return false;
  }
  return true;
}

/** Whether a statement can be put before this one, on a line of its own or with a semicolon. */
export function isStatement(node: Node): boolean {
  const holder = node.parent?.type === "StatementsNode" ? node.parent.parent : undefined;
  if (!holder || node.file.language !== "ruby" || isModifier(holder)) return false;
  if (is(holder, ["ParenthesesNode", "EmbeddedStatementsNode"])) return false;
  if (is(holder, ["WhileNode", "UntilNode"])) return holder.start < node.start;
  const branching = holder.type === "ElseNode" ? holder.parent! : holder;
  if (branching.type === "IfNode") return !!branching.ifKeywordLoc;
  return holder.type !== "DefNode" || !holder.equalLoc;
}

/** The statements that a read lies in, innermost first, as far up as their code runs in place. */
export function statementsAround(read: Node): Node[] {
  const statements: Node[] = [];
  for (const [parent, child] of climb(read)) {
    if (isStatement(child)) statements.push(child);
    if (!runsInPlace(parent)) break;
  }
  return statements;
}

export const isAtOrAfter = (statement: Node, read: Node): boolean =>
  contains(statement.parent, read) &&
  statementsOf(statement.parent).some((each) => each.start >= statement.start && contains(each, read));

/** Whether the code after a statement runs when the attribute is empty. */
export function goesOnAfter(statement: Node, read: Node, empty: Own): boolean {
  const guard = guardAfter(statement);
  if (guard) return isDecided(guard.test, guard.outcome, read, empty);
  const steps = findAll(statement, ["CallNode", "ReturnNode", "NextNode", "BreakNode"]);
  return !steps.some(alwaysLeaves);
}

export function before(statement: Node, code: string): Edit {
  const { file, start } = statement;
  const indentation = file.indentationAt(start);
  const startsLine = file.lineSpanAt(start).start + indentation.length === start;
  return insertBefore(statement, startsLine ? `${code}\n${indentation}` : `${code}; `);
}

/** The `if` of `tags << x if wanted`, where it can be written as a block with a guard inside. */
export function modifierAround(
  read: Node,
  name: string,
  empty: Own,
): (Node & { type: "IfNode" | "UnlessNode" }) | undefined {
  const [statement] = statementsAround(read);
  if (!isModifier(statement) || !standsAlone(statement) || !contains(statement.statements, read)) return undefined;
  const isPlain =
    !textOf(statement).includes("\n") &&
    !textOf(statement.predicate).includes(name) &&
    !findAll(statement, [...STRINGS, ...LOCAL_WRITES]).some((node) => isHeredoc(node) || is(node, LOCAL_WRITES)) &&
    !findAll(statement.predicate, ["CallNode"]).some((call) => isCall(call, "=~"));
  return isPlain && alwaysReaches(statement.statements!, read, empty) ? statement : undefined;
}

export function asBlockWith(modifier: Node & { type: "IfNode" | "UnlessNode" }, code: string): Edit[] {
  const outer = modifier.file.indentationAt(modifier.start);
  const inner = outer + (outer.includes("\t") ? "\t" : "  ");
  const keyword = modifier.type === "IfNode" ? "if" : "unless";
  return [
    insertBefore(modifier, `${keyword} ${textOf(modifier.predicate)}\n${inner}${code}\n${inner}`),
    replace({ start: modifier.statements!.end, end: modifier.end }, `\n${outer}end`),
  ];
}
