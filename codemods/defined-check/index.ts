import {
  type CodemodContext,
  type Finding,
  type Node,
  type NodeOf,
  between,
  defineCodemod,
  findAll,
  insertAfter,
  isCall,
  remove,
  replace,
  textOf,
} from "../../src/api/index.js";
import {
  LOCAL_WRITES,
  finalUseOf,
  gateOf,
  is,
  isCommandCall,
  isCondition,
  isPrimary,
  isView,
  localOf,
  unwrap,
} from "../../src/toolkit/index.js";

type Defined = NodeOf<"DefinedNode">;
type Check = Omit<Finding, "at"> | undefined;

const NEVER_NIL = [
  "TrueNode",
  "FalseNode",
  "StringNode",
  "SymbolNode",
  "IntegerNode",
  "ArrayNode",
  "HashNode",
] as const;
const PREDICATES = new Map([
  ["instance_variable_get", "instance_variable_defined?"],
  ["class_variable_get", "class_variable_defined?"],
]);

/** `defined?(instance_variable_get(name))` only asks whether that method exists. */
function checkGetter(defined: Defined, here: string): Check {
  const call = unwrap(defined.value);
  const predicate = isCall(call) ? PREDICATES.get(call.name) : undefined;
  if (!isCall(call) || !predicate || !call.arguments) return undefined;
  const { use } = finalUseOf(defined);
  const isOnlyTested = isCondition(defined) || (use.kind === "returned" && use.method.name.endsWith("?"));
  const parentheses = isCommandCall(call)
    ? [replace(between(call.messageLoc!, call.arguments), "("), insertAfter(call, ")")]
    : [];
  return {
    message: `\`defined?\` asks whether the method \`${call.name}\` exists, which it always does`,
    edits: [
      remove({ start: defined.start, end: call.start }),
      replace(call.messageLoc!, predicate),
      ...parentheses,
      remove({ start: call.end, end: defined.end }),
    ],
    holdBack:
      !isOnlyTested &&
      `the result is used as a value at ${here}, and would be true or false in place of a string or nil`,
  };
}

/** A `nil` that the local was given on purpose would be replaced too. */
function doubtAboutNil(
  local: NodeOf<"LocalVariableReadNode">,
  branch: Node,
  { file, app, locate }: CodemodContext,
): string | undefined {
  const earlier = localOf(local).mentions.find((mention) => mention.start < branch.start);
  if (earlier) return `\`${local.name}\` may be nil on purpose, from ${locate(earlier)}`;
  const isTemplate = isView(file.path) && gateOf(local).type === "ProgramNode";
  const isFalsyDefault = findAll(branch, ["LocalVariableWriteNode"]).every(({ value }) =>
    is(value, ["NilNode", "FalseNode"]),
  );
  if (!isTemplate || isFalsyDefault) return undefined;
  const passed = app
    .nodesNamed(local.name)
    .find(({ parent }) => parent?.type === "AssocNode" && !is(parent.value, NEVER_NIL));
  return passed && `the template may be given a nil \`${local.name}\` on purpose at ${locate(passed)}`;
}

/** In `x = 1 unless defined?(x)` the parser has seen `x =` first, so `x` is always defined. */
function checkLocal(defined: Defined, context: CodemodContext): Check {
  const local = unwrap(defined.value);
  if (local.type !== "LocalVariableReadNode") return undefined;
  const { use, node } = finalUseOf(defined);
  const negation = use.kind === "receiver" && isCall(use.call, "nil?", "!") ? use.call : undefined;
  const test = negation ? finalUseOf(negation).node : node;
  const branch = test.parent;
  if (!is(branch, ["IfNode", "UnlessNode"]) || branch.predicate !== test || (branch.type === "IfNode") !== !!negation)
    return undefined;
  if (!branch.statements || !findAll(branch.statements, LOCAL_WRITES).some(({ name }) => name === local.name))
    return undefined;
  const isModifier = branch.statements.start < test.start;
  if (!isModifier) return undefined;
  return {
    message: `\`${local.name}\` counts as defined even before its own assignment, which therefore never runs`,
    edits: [
      replace(test, `${local.name}.nil?`),
      ...(branch.type === "UnlessNode" ? [replace(branch.unlessKeywordLoc, "if")] : []),
    ],
    holdBack: doubtAboutNil(local, branch, context),
  };
}

/** `defined? a && b` takes all of `a && b`, and an expression is always defined. */
function checkPrecedence(defined: Defined, here: string): Check {
  let first: Node = unwrap(defined.value);
  if (!is(first, ["AndNode", "OrNode"])) return undefined;
  const message = `\`defined?\` takes all of \`${textOf(first).split("\n")[0]}\`, so it is always true`;
  if (defined.lparenLoc || defined.value.type === "ParenthesesNode")
    return { message, holdBack: `the parentheses at ${here} do not say which part was meant` };
  while (is(first, ["AndNode", "OrNode"])) first = first.left;
  if (!isPrimary(first))
    return { message, holdBack: `it is not plain which part of the expression at ${here} was meant` };
  const isParenthesized = first.type === "ParenthesesNode";
  return {
    message,
    edits: [
      replace(between(defined.keywordLoc, first), isParenthesized ? "" : "("),
      ...(isParenthesized ? [] : [insertAfter(first, ")")]),
    ],
    holdBack:
      (isCall(defined.parent) || (defined.parent?.type === "AndNode" && defined.value.type === "OrNode")) &&
      `the operator before it at ${here} would bind to the first part alone`,
  };
}

export default defineCodemod({
  name: "defined-check",
  summary: "Repair defined? checks that can never fail",
  group: "ruby-pitfalls",
  mentions: /\bdefined\?/,
  visit: (context) => ({
    DefinedNode(defined) {
      const here = context.locate(defined);
      const finding = checkGetter(defined, here) ?? checkLocal(defined, context) ?? checkPrecedence(defined, here);
      if (finding) context.report({ at: defined, ...finding });
    },
  }),
});
