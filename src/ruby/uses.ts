import { words } from "../support/collections.js";
import type { CallNode, DefNode, Node, NodeOf } from "./node.js";
import { type CALL_UPDATES, type INDEX_UPDATES, argumentsOf, isCall, literalName } from "./syntax.js";
import { BLOCKS, LOOPS, climb, is, scopeOf } from "./traversal.js";

export type Block = NodeOf<(typeof BLOCKS)[number]>;
export type Invocation = NodeOf<"CallNode" | "SuperNode" | "YieldNode">;
/** A call that assigns through its receiver: `a.b ||= c`, `a[b] += c`, `a.b, a[c] = d`. */
export type Update = NodeOf<
  (typeof CALL_UPDATES)[number] | (typeof INDEX_UPDATES)[number] | "CallTargetNode" | "IndexTargetNode"
>;

/** What the surrounding code does next with an expression's value. */
export type Use =
  /** `from` is the block whose result it is, where Ruby's method of that name drops it. */
  | { readonly kind: "discarded"; readonly from?: Block }
  /** Decides a branch. On the left of `||` or `&&` it is also the value of `to`, when truthy or when falsy. */
  | { readonly kind: "tested"; readonly to?: NodeOf<"OrNode" | "AndNode"> }
  /** Looked at and not kept: interpolated, compared by `case`, a hash key, the end of a range. */
  | { readonly kind: "inspected" }
  | { readonly kind: "passes"; readonly to: Node }
  | { readonly kind: "receiver"; readonly call: CallNode | Update }
  | { readonly kind: "argument"; readonly call: Invocation }
  | { readonly kind: "element"; readonly container: Node; readonly key?: string }
  /** After `*` or `**`: its elements become those of `into`, a literal or an argument list. */
  | { readonly kind: "spread"; readonly splat: Node; readonly into: Node }
  /** Stored by an assignment, or the default of a parameter. */
  | { readonly kind: "assigned"; readonly write: Node }
  /** Taken apart into the variables in `targets`. */
  | { readonly kind: "destructured"; readonly targets: readonly Node[] }
  | { readonly kind: "returned"; readonly method: DefNode }
  | { readonly kind: "blockResult"; readonly block: Block };

const DISCARDED: Use = { kind: "discarded" };
const TESTED: Use = { kind: "tested" };
const INSPECTED: Use = { kind: "inspected" };

/** Methods that make nothing of what their block returns. */
export const IGNORES_BLOCK_RESULT = words(`
  each each_with_index each_with_object each_pair each_key each_value each_line each_char each_slice each_cons each_index
  reverse_each find_each find_in_batches in_batches times upto downto step tap loop`);

function useOfJump(jump: NodeOf<"ReturnNode" | "NextNode" | "BreakNode">): Use {
  for (const [parent] of climb(jump)) {
    if (parent.type === "DefNode") return { kind: "returned", method: parent };
    const isLambda =
      parent.type === "LambdaNode" || (parent.type === "BlockNode" && isCall(parent.parent, "lambda", "define_method"));
    if (is(parent, BLOCKS) && (isLambda || jump.type === "NextNode")) return useOfBlockResult(parent);
    if (jump.type === "BreakNode" && parent.type === "BlockNode") return { kind: "passes", to: parent.parent! };
    if (jump.type !== "ReturnNode" && is(parent, LOOPS))
      return jump.type === "BreakNode" ? { kind: "passes", to: parent } : DISCARDED;
  }
  return DISCARDED;
}

function useOfBlockResult(block: Block): Use {
  const isIgnored = block.type === "BlockNode" && isCall(block.parent) && IGNORES_BLOCK_RESULT.has(block.parent.name);
  return isIgnored ? { kind: "discarded", from: block } : { kind: "blockResult", block };
}

/** The use of an argument list's entry. */
function useInArguments(list: NodeOf<"ArgumentsNode">): Use {
  const owner = list.parent!;
  if (is(owner, ["CallNode", "SuperNode", "YieldNode"])) return { kind: "argument", call: owner };
  if (!is(owner, ["ReturnNode", "NextNode", "BreakNode"])) return INSPECTED;
  const values = argumentsOf(owner);
  return values.length > 1 || values[0]?.type === "SplatNode" ? { kind: "element", container: list } : useOfJump(owner);
}

/** In `a, b = x, y` each value goes straight to its target. */
function useInList(node: Node, list: NodeOf<"ArrayNode">): Use {
  const write = list.parent?.type === "MultiWriteNode" && !list.parent.rest ? list.parent : undefined;
  const target =
    write && !list.elements.some(({ type }) => type === "SplatNode")
      ? write.lefts[list.elements.indexOf(node)]
      : undefined;
  return target?.type.endsWith("VariableTargetNode")
    ? { kind: "assigned", write: target }
    : { kind: "element", container: list };
}

export function useOf(node: Node): Use {
  const parent = node.parent;
  if (!parent) return DISCARDED;
  if (isPrinted(node, parent)) return INSPECTED;
  const passes: Use = { kind: "passes", to: parent };
  switch (parent.type) {
    case "StatementsNode":
      // A template prints each tag, so none of them is its block's result.
      return node.order === parent.order - 1 && !endsTemplateTag(node) ? passes : DISCARDED;
    case "ParenthesesNode":
    case "ElseNode":
    case "ImplicitNode":
    case "RescueModifierNode":
    case "ShareableConstantNode":
      return passes;
    case "IfNode":
    case "UnlessNode":
      return parent.predicate === node ? TESTED : passes;
    case "WhileNode":
    case "UntilNode":
      return parent.predicate === node ? TESTED : DISCARDED;
    case "FlipFlopNode":
      return TESTED;
    case "OrNode":
    case "AndNode":
      return parent.left === node ? { kind: "tested", to: parent } : passes;
    case "CaseNode":
      return parent.predicate === node ? INSPECTED : passes;
    case "CaseMatchNode":
      if (parent.predicate !== node) return passes;
      return { kind: "destructured", targets: parent.conditions.map((branch) => branch.children[0]!) };
    case "MatchRequiredNode":
    case "MatchPredicateNode":
      return parent.value === node ? { kind: "destructured", targets: [parent.pattern] } : INSPECTED;
    case "WhenNode":
      if (parent.statements === node) return passes;
      return (parent.parent as NodeOf<"CaseNode">).predicate ? INSPECTED : TESTED;
    case "InNode":
      return parent.statements === node ? passes : INSPECTED;
    case "RescueNode":
      return parent.statements === node || parent.subsequent === node ? passes : INSPECTED;
    case "BeginNode":
      return parent.ensureClause === node || (parent.statements === node && parent.elseClause) ? DISCARDED : passes;
    case "ForNode":
      return parent.collection === node ? { kind: "destructured", targets: [parent.index] } : DISCARDED;
    case "MultiWriteNode":
      return { kind: "destructured", targets: parent.children.slice(0, -1) };
    case "DefNode":
      if (parent.receiver === node) return INSPECTED;
      return parent.name === "initialize" || isWriterName(parent.name)
        ? DISCARDED
        : { kind: "returned", method: parent };
    case "BlockNode":
    case "LambdaNode":
      return useOfBlockResult(parent);
    case "ProgramNode":
    case "ClassNode":
    case "ModuleNode":
    case "SingletonClassNode":
    case "EnsureNode":
      return DISCARDED;
    case "ArgumentsNode":
      return useInArguments(parent);
    case "ReturnNode":
    case "NextNode":
    case "BreakNode":
      return useOfJump(parent);
    case "ArrayNode":
      return useInList(node, parent);
    case "AssocNode":
      return parent.key === node
        ? INSPECTED
        : { kind: "element", container: parent.parent!, key: literalName(parent.key) };
    case "SplatNode":
    case "AssocSplatNode":
      return { kind: "spread", splat: parent, into: parent.parent! };
    case "CallNode":
    case "CallTargetNode":
    case "IndexTargetNode":
      return parent.receiver === node ? { kind: "receiver", call: parent } : INSPECTED;
    case "CallOrWriteNode":
    case "CallAndWriteNode":
    case "CallOperatorWriteNode":
    case "IndexOrWriteNode":
    case "IndexAndWriteNode":
    case "IndexOperatorWriteNode":
      return parent.receiver === node ? { kind: "receiver", call: parent } : { kind: "assigned", write: parent };
    default:
      return /(?:Write|Optional\w*Parameter)Node$/.test(parent.type) &&
        parent.type !== "MatchWriteNode" &&
        node.order === parent.order - 1
        ? { kind: "assigned", write: parent }
        : INSPECTED;
  }
}

/** Whether a value is an output line or an attribute of Haml or Slim. */
function isPrinted(node: Node, parent: Node): boolean {
  const tree = node.file.tree!;
  if (!tree.template) return false;
  if (parent.type === "StatementsNode") return tree.isPrinted(node);
  const holder = parent.type === "AssocNode" ? parent.parent! : undefined;
  return tree.isAttributeList(holder?.type === "KeywordHashNode" ? holder.parent! : parent);
}

function endsTemplateTag(node: Node): boolean {
  const { language, raw } = node.file;
  return (
    language === "erb" &&
    /<%={1,2}\s*$/.test(raw.slice(Math.max(0, node.start - 40), node.start)) &&
    is(scopeOf(node), BLOCKS)
  );
}

export const isWriterName = (name: string): boolean => /^[\w\u0080-\uffff]+=$/.test(name);

/** The first use that is more than being handed on by parentheses or a branch, and the expression that has it. */
export function finalUseOf(node: Node): { readonly use: Use; readonly node: Node } {
  let outermost = node;
  let use = useOf(node);
  while (use.kind === "passes") use = useOf((outermost = use.to));
  return { use, node: outermost };
}

/** Whether only the truth of a value matters, as in `if a || b` and `!a`. */
export function isCondition(node: Node): boolean {
  for (let { use } = finalUseOf(node); ; use = finalUseOf(use.to).use) {
    if (use.kind === "receiver") return isCall(use.call, "!");
    if (use.kind !== "tested") return false;
    if (use.to?.type !== "OrNode") return true;
  }
}
