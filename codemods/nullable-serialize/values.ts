// Works out what an expression gives for an empty attribute, and what it gives for nil.
import { type Node, argumentsOf, constantName, findAll, isCall, literalName } from "../../src/api/index.js";
import { type CallNode, HASHES, is, isSafeNavigation, statementsOf, unwrap, words } from "../../src/toolkit/index.js";

/** The attribute's own object while it is empty. Of a class that is not in `EMPTY_VALUES` only that it is truthy is known. */
export type Own = "own array" | "own hash" | "own collection" | "own object";
export type Value = Own | "[]" | "{}" | '""' | "0" | "true" | "false" | "nil";

const EMPTY_VALUES = new Map<string, Own>([
  ["Array", "own array"],
  ["Hash", "own hash"],
  ["Set", "own collection"],
  ["HashWithIndifferentAccess", "own collection"],
  ["ActiveSupport::HashWithIndifferentAccess", "own collection"],
]);

export const emptyValueOf = (type: Node): Own => EMPTY_VALUES.get(constantName(type) ?? "") ?? "own object";

/** The literal that is equal to a value. */
export const literalFor = (value: Value): Value => (value === "own array" ? "[]" : value === "own hash" ? "{}" : value);
export const isTruthy = (value: Value): boolean => value !== "nil" && value !== "false";
export const isBlank = (value: Value): boolean => !["true", "0", "own object"].includes(value);

/** What methods give, as `[result, names]`; "self" is the receiver itself. */
type Results = readonly (readonly [Value | "self", ReadonlySet<string>])[];
const results = (table: Partial<Record<Value | "self", string>>): Results =>
  Object.entries(table).map(([result, names]) => [result as Value, words(names)]);

const OF_COLLECTIONS = results({
  true: "blank? empty? none? all?",
  false: "present? any? one? many? include? member?",
  nil: "presence find detect min max",
  0: "size length count",
  "[]": "map collect flat_map filter_map sort sort_by",
  self: "each each_with_index itself",
});
const OF_ARRAYS = results({
  self: "to_a reverse_each",
  "[]": "dup clone deep_dup as_json select filter reject compact compact_blank uniq flatten reverse",
  "{}": "to_h",
  '""': "join to_sentence",
});
const OF_HASHES = results({
  self: "to_h each_pair each_key each_value",
  "{}": "dup clone deep_dup as_json select filter reject compact slice except symbolize_keys stringify_keys",
  "[]": "to_a keys values",
  false: "key? has_key? value?",
  nil: "[] dig",
});
const RESULTS: Record<Value, Results> = {
  "own array": [...OF_COLLECTIONS, ...OF_ARRAYS],
  "[]": [...OF_COLLECTIONS, ...OF_ARRAYS],
  "own hash": [...OF_COLLECTIONS, ...OF_HASHES],
  "{}": [...OF_COLLECTIONS, ...OF_HASHES],
  "own collection": [...OF_COLLECTIONS, ...results({ "[]": "to_a", "{}": "to_h" })],
  "own object": [],
  '""': results({
    true: "blank? empty?",
    false: "present?",
    nil: "presence",
    0: "to_i size length",
    '""': "to_s strip",
  }),
  0: results({ 0: "to_i", true: "zero?", false: "positive?" }),
  true: [],
  false: results({ true: "blank?", false: "present?", nil: "presence" }),
  nil: results({
    true: "blank?",
    false: "present?",
    self: "presence dup clone deep_dup itself as_json",
    0: "to_i",
    '""': "to_s",
    "[]": "to_a",
    "{}": "to_h",
  }),
};
/** These give one element or nil without an argument, and a list with one. */
const PICKS = words("first last sample");

const truth = (holds: boolean): Value => (holds ? "true" : "false");

export function literalValueOf(expression: Node): Value | undefined {
  const node = unwrap(expression);
  if (is(node, ["ArrayNode", "HashNode"]) && node.elements.length === 0) return node.type === "ArrayNode" ? "[]" : "{}";
  if (node.type === "StringNode" && node.unescaped === "") return '""';
  if (node.type === "IntegerNode" && node.file.text(node) === "0") return "0";
  return node.type === "NilNode"
    ? "nil"
    : is(node, ["TrueNode", "FalseNode"])
      ? truth(node.type === "TrueNode")
      : undefined;
}

/** A list or hash with something in it, which is equal neither to an empty one nor to nil. */
export const isFilledLiteral = (node: Node | undefined): boolean =>
  is(node, ["ArrayNode", ...HASHES]) && node.elements.some(({ type }) => !type.endsWith("SplatNode"));

export function compared(value: Value, other: Node | undefined, operator: string): Value | undefined {
  const literal = other && literalValueOf(other);
  if (value === "own object" || (value === "own collection" && literal !== "nil")) return undefined;
  if (!literal && !isFilledLiteral(other)) return undefined;
  return truth((literalFor(value) === literal) === (operator === "=="));
}

/** `&.` skips the arguments, so they must do nothing. */
export const hasPlainArguments = (call: CallNode): boolean =>
  !call.arguments || findAll(call.arguments, ["CallNode"]).every(({ name }) => /[\w?\]]$/.test(name));

/** What a call gives on this receiver; undefined if it raises, has an effect or is not known. */
export function resultOf(call: CallNode, receiver: Value): Value | undefined {
  const isTry = isCall(call, "try", "try!");
  if (!hasPlainArguments(call)) return undefined;
  if (receiver === "nil" && (isTry || isSafeNavigation(call))) return "nil";
  const name = isTry ? (literalName(argumentsOf(call)[0]) ?? "") : call.name;
  const given = argumentsOf(call).slice(isTry ? 1 : 0);
  if (name === "!") return truth(!isTruthy(receiver));
  if (name === "nil?") return truth(receiver === "nil");
  if (name === "==" || name === "!=") return compared(receiver, given[0], name);
  if (name === ">" && receiver === "0" && given[0]?.type === "IntegerNode" && literalValueOf(given[0])) return "false";
  if (PICKS.has(name) && literalFor(receiver) === "[]") return given.length === 0 ? "nil" : "[]";
  if (name === "[]" && literalFor(receiver) === "[]" && given.length === 1 && given[0]!.type === "IntegerNode")
    return "nil";
  if (/^(?:min|max|find|detect)$/.test(name) && given.length > 0) return undefined;
  // Without a block these give an enumerator, and `to_h` with one gives a new hash.
  if (/^(?:each|map|collect|flat_map|filter|select|reject|sort_by|reverse_each|find|detect)/.test(name) && !call.block)
    return undefined;
  const result = RESULTS[receiver].find(([, names]) => names.has(name))?.[0];
  return result === "self" ? receiver : result;
}

/** Methods of relations, records and mails, which no list or hash has. */
const OF_OTHER_OBJECTS = words(`
  where where! not order reorder includes joins preload eager_load references limit offset group having distinct unscope
  find_by find_by! find_each find_in_batches find_or_create_by find_or_initialize_by exists? ids build create create!
  new destroy destroy_all delete_all update_all update! save save! reload loaded? klass deliver deliver_now deliver_later`);

/** Whether a call shows its receiver to be something else than the attribute. */
export const raisesOnBoth = (call: CallNode, before: Value, after: Value): boolean =>
  OF_OTHER_OBJECTS.has(call.name) && before !== "own object" && after === "nil" && !isSafeNavigation(call);

/** `Array(value)`, `Array.wrap(value)` and `Hash(value)`. */
export function converted(call: CallNode, value: Value): Value | undefined {
  const literal = literalFor(value);
  if (isCall(call, "wrap") && constantName(call.receiver) === "Array")
    return literal === "[]" ? value : value === "nil" ? "[]" : undefined;
  if (call.receiver || !["[]", "{}", "nil", "own collection"].includes(literal)) return undefined;
  if (call.name === "Array") return literal === "[]" ? value : "[]";
  if (call.name !== "Hash" || value === "own collection") return undefined;
  return literal === "{}" ? value : "{}";
}

/** The expressions whose value is known, for one state of the attribute. */
export type Known = (node: Node) => Value | undefined;

/** The value of code that does nothing else; undefined for any other code. */
export function evaluate(expression: Node | null | undefined, known: Known): Value | undefined {
  if (!expression) return "nil";
  const node = unwrap(expression);
  const value = known(expression) ?? known(node) ?? literalValueOf(node);
  if (value) return value;
  if (node.type === "StatementsNode") return evaluateAll(node.body, known);
  if (node.type === "ElseNode") return evaluate(node.statements, known);
  if (is(node, ["AndNode", "OrNode"])) {
    const left = evaluate(node.left, known);
    return left && isTruthy(left) === (node.type === "AndNode") ? evaluate(node.right, known) : left;
  }
  if (is(node, ["IfNode", "UnlessNode"])) {
    const test = evaluate(node.predicate, known);
    // The text between a template's tags is printed, though the tree does not show it.
    if (!test || (node.file.language === "erb" && node.file.raw.slice(node.start, node.end).includes("%>")))
      return undefined;
    const otherwise = node.type === "IfNode" ? node.subsequent : node.elseClause;
    return evaluate(isTruthy(test) === (node.type === "IfNode") ? node.statements : otherwise, known);
  }
  const receiver = isCall(node) && node.receiver ? evaluate(node.receiver, known) : undefined;
  return receiver && isCall(node) ? resultOf(node, receiver) : undefined;
}

export function evaluateAll(statements: readonly Node[], known: Known): Value | undefined {
  const values = statements.flatMap(statementsOf).map((statement) => evaluate(statement, known));
  return values.includes(undefined) ? undefined : (values.at(-1) ?? "nil");
}
