// The edits that turn `ENV[key]` into each form of `ENV.fetch`.
import { type Edit, type Node, between, findAll, insertAfter, isCall, replace } from "../../src/api/index.js";
import { type CallNode, type OrNode, STRINGS, is, isHeredoc } from "../../src/toolkit/index.js";

/** What follows a read in a chain of `||`: from `first` to the end of `chain`. */
export interface Fallback {
  readonly first: Node;
  readonly chain: OrNode;
  readonly length: number;
}

/** Each link of a chain nests a block, and takes a pass. */
const MAX_CHAIN = 6;
const SIMPLE_LITERALS = [
  "StringNode",
  "SymbolNode",
  "IntegerNode",
  "FloatNode",
  "TrueNode",
  "FalseNode",
  "NilNode",
] as const;
/** These mean something else, or nothing, inside a new block. */
const BOUND_TO_THEIR_SCOPE = [
  "ReturnNode",
  "NextNode",
  "BreakNode",
  "RedoNode",
  "RetryNode",
  "ItLocalVariableReadNode",
  "ForwardingArgumentsNode",
  "FlipFlopNode",
  "LocalVariableWriteNode",
  "LocalVariableOrWriteNode",
  "LocalVariableAndWriteNode",
  "LocalVariableOperatorWriteNode",
  "LocalVariableTargetNode",
] as const;
const MAYBE_BOUND = [
  ...STRINGS,
  "LocalVariableReadNode",
  "CallNode",
  "SplatNode",
  "AssocSplatNode",
  "BlockArgumentNode",
] as const;

/** `a || ENV["X"] || b` groups to the left, and means the same as `a || (ENV["X"] || b)`. */
export function fallbackOf(read: CallNode): Fallback | undefined {
  const { parent } = read;
  const link = parent?.type === "OrNode" && parent.right === read ? parent.parent : parent;
  if (link?.type !== "OrNode" || (link.left !== read && link.left !== parent)) return undefined;
  const operator = (node: OrNode): string => node.file.text(node.operatorLoc);
  if (link !== parent && operator(link) !== operator(parent as OrNode)) return undefined;
  let chain = link;
  let length = 1;
  for (
    ;
    length <= MAX_CHAIN &&
    chain.parent?.type === "OrNode" &&
    chain.parent.left === chain &&
    operator(chain.parent) === operator(link);
    length++
  )
    chain = chain.parent;
  return { first: link.right, chain, length };
}

function isBoundToScope(node: Node): boolean {
  if (node.type === "LocalVariableReadNode") return /^_\d$/.test(node.name);
  if (node.type === "CallNode")
    return isCall(node, "binding", "eval", "local_variables", "caller", "caller_locations", "it") && !node.receiver;
  return is(node, STRINGS) ? isHeredoc(node) : node.children.length === 0;
}

function canMove({ first, chain }: Fallback, read: CallNode): boolean {
  const isInFallback = (node: Node): boolean => node.start >= first.start;
  const text = read.file.raw.slice(read.start, chain.end);
  return (
    !/\n|%>/.test(text) &&
    !findAll(chain, BOUND_TO_THEIR_SCOPE).some(isInFallback) &&
    !findAll(chain, MAYBE_BOUND).some((node) => isInFallback(node) && isBoundToScope(node))
  );
}

const isLiteral = (node: Node): boolean =>
  is(node, SIMPLE_LITERALS) || (is(node, ["ArrayNode", "HashNode"]) && node.elements.length === 0);

const opening = (read: CallNode): Edit => replace({ start: read.receiver!.end, end: read.openingLoc!.end }, ".fetch(");

export const bareFetch = (read: CallNode): Edit[] => [opening(read), replace(read.closingLoc!, ")")];

export const fetchOrNil = (read: CallNode, key: Node): Edit[] => [...bareFetch(read), insertAfter(key, ", nil")];

/** Undefined where the fallback has to stay outside the call. */
export function fetchWithDefault(read: CallNode, key: Node, fallback: Fallback): Edit[] | undefined {
  const { first, chain } = fallback;
  if (fallback.length > MAX_CHAIN || !canMove(fallback, read)) return undefined;
  const [separator, closing] = chain.right === first && isLiteral(first) ? [", ", ")"] : [") { ", " }"];
  const edits = [opening(read), replace(between(key, first), separator)];
  // `(ENV["X"] || 5).to_i` no longer needs its parentheses.
  const group = chain.parent?.parent;
  const isBareGroup =
    group?.type === "ParenthesesNode" &&
    chain.start === read.start &&
    group.start === read.start - 1 &&
    group.end === chain.end + 1;
  if (
    isBareGroup &&
    isCall(group.parent) &&
    group.parent.receiver === group &&
    !/[\w?!]/.test(read.file.raw[group.start - 1] ?? "")
  ) {
    return [replace(group.openingLoc, ""), ...edits, replace(group.closingLoc, closing)];
  }
  return [...edits, insertAfter(chain, closing)];
}
