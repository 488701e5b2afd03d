// Recognises the reads that nil never gets to, and the statements that put the empty value back.
import { type Node, argumentsOf, findAll, isCall, textOf } from "../../src/api/index.js";
import {
  type CallNode,
  type Guard,
  blockOf,
  localOf,
  parametersOf,
  LOCAL_WRITES,
  enclosingGuards,
  gateOf,
  guardAfter,
  is,
  isAttributeWrite,
  statementsBefore,
  statementsOf,
  unwrap,
} from "../../src/toolkit/index.js";
import { type Known, type Value, evaluate, isTruthy, literalFor, literalValueOf } from "./values.js";

/** How an expression, or the target of `+=` and `||=`, is written. */
export function spelling(node: Node): string {
  const text = textOf(node).replace(/^self\./, "");
  return /(?:Or|And|Operator)WriteNode$/.test(node.type) ? text.replace(/\s*[-+|&*<]+=[^]*/, "") : text;
}

/** Takes every expression of one spelling to have a value. */
export const assuming =
  (subject: string, value: Value): Known =>
  (node) =>
    !node.type.endsWith("WriteNode") && spelling(node) === subject ? value : undefined;

/** Whether a test cannot come out this way. */
function isContradicted({ test, outcome }: Guard, known: Known): boolean {
  const node = unwrap(test);
  const value = evaluate(node, known);
  if (value) return isTruthy(value) !== outcome;
  if (isCall(node, "!") && node.receiver) return isContradicted({ test: node.receiver, outcome: !outcome }, known);
  if (!is(node, ["AndNode", "OrNode"])) return false;
  const parts = [node.left, node.right].map((part) => isContradicted({ test: part, outcome }, known));
  return (node.type === "AndNode") === outcome ? parts.includes(true) : !parts.includes(false);
}

/** The literal that a statement assigns to the subject. */
function literalAssignedBy(statement: Node | undefined, subject: string): Node | undefined {
  if (!statement) return undefined;
  const isWrite = isCall(statement) ? isAttributeWrite(statement) : /(?:Or|Variable)WriteNode$/.test(statement.type);
  const value = isWrite ? (isCall(statement) ? argumentsOf(statement) : statement.children).at(-1) : undefined;
  if (!is(value, ["ArrayNode", "HashNode"])) return undefined;
  const target = statement.file.text({ start: statement.start, end: value.start });
  return target.replace(/^self\.|\s*(?:\|\|)?=\s*$/g, "") === subject ? value : undefined;
}

/** `self.tags ||= []`, or `self.tags = [] if tags.nil?`, which leave the subject as it used to be. */
export function restores(statement: Node, subject: string, empty: Value): boolean {
  const isConditional = is(statement, ["IfNode", "UnlessNode"]);
  if (isConditional) {
    const isOnlyBranch = statement.children.length === 2 && statementsOf(statement.statements).length === 1;
    const test = evaluate(statement.predicate, assuming(subject, "nil"));
    if (!isOnlyBranch || !test || isTruthy(test) !== (statement.type === "IfNode")) return false;
  }
  const literal = literalAssignedBy(isConditional ? statementsOf(statement.statements)[0] : statement, subject);
  return !!literal && literalValueOf(literal) === literalFor(empty);
}

/** Whether the subject may have become another object between two places. */
function isResetBetween(earlier: Node, later: Node, subject: string): boolean {
  const parts = subject.split(/\W+/);
  return findAll(gateOf(later), ["CallNode", "InstanceVariableWriteNode", ...LOCAL_WRITES]).some((node) => {
    if (node.order <= earlier.order || node.order >= later.order) return false;
    if (node.type !== "CallNode") return parts.includes(node.name.replace("@", ""));
    return (
      node.name === "reload" ||
      (isAttributeWrite(node) && parts.includes(node.name.slice(0, -1)) && !literalAssignedBy(node, subject))
    );
  });
}

/** The tests that keep a read from running when its subject has this value. Their own reads answer for that. */
export function testsThatSkip(read: Node, value: Value): Node[] {
  const subject = spelling(read);
  const known = assuming(subject, value);
  const guards = [
    ...enclosingGuards(read),
    ...[...statementsBefore(read)].flatMap((statement) => guardAfter(statement) ?? []),
  ];
  return guards
    .filter((guard) => isContradicted(guard, known) && !isResetBetween(guard.test, read, subject))
    .map(({ test }) => test);
}

/** Whether a statement before a read has put a literal in the place of nil. */
export function isFilledBefore(read: Node): boolean {
  const subject = spelling(read);
  const fills = (statement: Node): boolean =>
    !!literalAssignedBy(statement, subject) || restores(statement, subject, "[]") || restores(statement, subject, "{}");
  return [...statementsBefore(read)].some((statement) => fills(statement) && !isResetBetween(statement, read, subject));
}

/** `list = tags`, then `list = other if list.blank?`: none of these values gets from the write to a later read. */
export function isReplacedBetween(write: Node, read: Node, ...values: Value[]): boolean {
  if (write.type !== "LocalVariableWriteNode") return false;
  const replaces = (branch: Node): boolean =>
    is(branch, ["IfNode", "UnlessNode"]) &&
    statementsOf(branch.statements).some((each) => each.type === write.type && each.name === write.name) &&
    values.every((value) =>
      isContradicted({ test: branch.predicate, outcome: branch.type !== "IfNode" }, assuming(write.name, value)),
    );
  return [...statementsBefore(read)].some(
    (statement) => statement.parent === write.parent && statement.order > write.order && replaces(statement),
  );
}

/** `compact_blank`, or `reject { |_, value| value.blank? }`, on a hash. */
export function dropsBlankValues(call: CallNode): boolean {
  if (call.name === "compact_blank") return true;
  const block = isCall(call, "reject", "select", "filter") ? blockOf(call) : undefined;
  const value = block && parametersOf(block)?.requireds[1];
  const [test, ...others] = statementsOf(block?.body);
  if (value?.type !== "RequiredParameterNode" || localOf(value).mentions.length !== 2 || !test || others.length > 0)
    return false;
  return (["nil", "own collection"] as const).every((blank) =>
    isContradicted({ test, outcome: call.name !== "reject" }, assuming(value.name, blank)),
  );
}
