// Which expressions plainly build a new array, hash, string or set.
import { type Node, argumentsOf, constantName, findAll, isCall, literalName } from "../../src/api/index.js";
import {
  type App,
  CONSTANT_READS,
  CONSTANT_WRITES,
  type CallNode,
  type ValueKind,
  blockOf,
  firstOf,
  is,
  isSafeNavigation,
  lastSegment,
  unwrap,
  withoutFreeze,
  words,
} from "../../src/toolkit/index.js";

type Source = ValueKind | "range";
type Builders = Partial<Record<ValueKind, ReadonlySet<string>>>;

const LIST_BUILDERS = "map collect flat_map filter_map sort sort_by take drop zip";
const HASH_BUILDERS = "index_by index_with group_by tally";

/** By the receiver's kind, the methods that give a new value of each kind. */
const BUILDERS: Record<Source, Builders> = {
  array: {
    array: words(
      `${LIST_BUILDERS} + - | & dup select filter reject grep grep_v uniq compact flatten reverse rotate product union difference excluding without values_at pluck`,
    ),
    hash: words(`${HASH_BUILDERS} to_h`),
    string: words("join pack"),
    set: words("to_set"),
  },
  hash: {
    array: words(`${LIST_BUILDERS} keys values to_a values_at`),
    hash: words(`${HASH_BUILDERS} dup merge deep_merge reverse_merge invert select filter reject slice except compact transform_keys transform_values
      stringify_keys symbolize_keys deep_stringify_keys deep_symbolize_keys with_indifferent_access`),
  },
  string: {
    array: words("split chars lines"),
    string: words("+ * % strip chomp squish strip_heredoc gsub sub tr delete downcase upcase"),
  },
  set: { array: words(`${LIST_BUILDERS} to_a`), set: words("+ - | & dup") },
  range: {
    array: words(`${LIST_BUILDERS} to_a select reject`),
    hash: words(`${HASH_BUILDERS} to_h`),
    set: words("to_set"),
  },
};
const ANY_BUILDER = new Set(
  Object.values(BUILDERS).flatMap((builders) => Object.values(builders).flatMap((names) => [...names])),
);
/** Without a block these give an enumerator. */
const NEEDS_BLOCK = words(
  "map collect flat_map filter_map sort_by select filter reject index_by group_by transform_keys transform_values",
);
const CONSTRUCTORS = new Map<string, ValueKind>([
  ["Array", "array"],
  ["Hash", "hash"],
  ["Set", "set"],
  ["String", "string"],
]);
const LITERALS: Partial<Record<Node["type"], Source>> = {
  ArrayNode: "array",
  HashNode: "hash",
  StringNode: "string",
  InterpolatedStringNode: "string",
  XStringNode: "string",
  InterpolatedXStringNode: "string",
  RangeNode: "range",
};
const MAX_STEPS = 40;

/** The expression that a constant stands for, if the project sets it exactly once. */
function valueBehind(constant: Node, app: App): Node | undefined {
  const name = app.resolveConstant(constant) ?? "";
  const [definition, ...others] = app.mayAssignConstant(lastSegment(name)) ? app.definitionsOf(name) : [];
  return is(definition, CONSTANT_WRITES) && others.length === 0 ? definition.value : undefined;
}

function builtBy(call: CallNode, app: App, steps: number): ValueKind | undefined {
  if (!call.receiver || isSafeNavigation(call)) return undefined;
  const constructed = CONSTRUCTORS.get(constantName(call.receiver) ?? "");
  if (constructed)
    return /^(?:new|\[\])$/.test(call.name) && app.resolveConstant(call.receiver) === constantName(call.receiver)
      ? constructed
      : undefined;
  const needsMore =
    (NEEDS_BLOCK.has(call.name) && !call.block) ||
    (/^(?:index_with|gsub)$/.test(call.name) &&
      !call.block &&
      argumentsOf(call).length < (call.name === "gsub" ? 2 : 1));
  const source =
    needsMore || !ANY_BUILDER.has(call.name) || (call.name === "zip" && call.block)
      ? undefined
      : sourceOf(call.receiver, app, steps + 1);
  return (
    source &&
    (Object.entries(BUILDERS[source]) as [ValueKind, ReadonlySet<string>][]).find(([, names]) =>
      names.has(call.name),
    )?.[0]
  );
}

function sourceOf(expression: Node, app: App, steps: number): Source | undefined {
  const node = withoutFreeze(expression);
  if (steps > MAX_STEPS) return undefined;
  if (node.type === "CallNode") return builtBy(node, app, steps);
  const value = is(node, CONSTANT_READS) ? valueBehind(node, app) : undefined;
  return value ? sourceOf(value, app, steps + 1) : LITERALS[node.type];
}

const FROZEN_STRING = 1 << 4;
const hasFrozenLiterals = ({ file }: Node): boolean =>
  file.tree!.comments.some(
    (comment) =>
      comment.start < file.tree!.root.start && /frozen[_-]string[_-]literal:\s*true\b/i.test(file.text(comment)),
  );

/** Adjacent literals, and a heredoc of several lines, are one string with no interpolation. */
const isPlainString = (node: Node): boolean =>
  node.type === "StringNode" || (node.type === "InterpolatedStringNode" && node.parts.every(isPlainString));

/** The kind of the new, unfrozen value that an expression gives, if it plainly gives one. */
export function mutableKindOf(expression: Node, app: App): ValueKind | undefined {
  const node = unwrap(expression);
  if (node.type === "CallNode") return builtBy(node, app, 0);
  if (node.type === "StringNode" ? node.flags & FROZEN_STRING : isPlainString(node) && hasFrozenLiterals(node))
    return undefined;
  const kind = LITERALS[node.type];
  return kind === "range" ? undefined : kind;
}

export function isEmpty(expression: Node): boolean {
  const node = unwrap(expression);
  if (is(node, ["ArrayNode", "HashNode"])) return node.elements.length === 0;
  if (node.type !== "CallNode") return literalName(node) === "";
  const constructed = constantName(node.receiver);
  if (constructed && CONSTRUCTORS.has(constructed))
    return (
      (constructed === "Hash" && node.name === "new") ||
      argumentsOf(node).every((argument) => argument.type === "KeywordHashNode" && constructed === "String") ||
      isEmpty(argumentsOf(node)[0]!)
    );
  return !node.arguments && !node.block && !!node.receiver && isEmpty(node.receiver);
}

/** A `Hash.new { |hash, key| ... }` that an expression is, or is copied from, whose block uses the hash. */
export function defaultBlockOf(expression: Node, app: App, steps = 0): Node | undefined {
  const node = withoutFreeze(expression);
  if (steps > MAX_STEPS) return undefined;
  if (isCall(node, "new") && constantName(node.receiver) === "Hash") {
    const block = blockOf(node);
    const usesHash = block && findAll(block, ["LocalVariableReadNode"]).some(({ name }) => name === block.locals[0]);
    return usesHash || (node.block && !block) ? node : undefined;
  }
  const sources = is(node, CONSTANT_READS) ? [valueBehind(node, app)] : isCall(node) ? [node.receiver] : [];
  return firstOf(sources, (source) => (source ? defaultBlockOf(source, app, steps + 1) : undefined));
}
