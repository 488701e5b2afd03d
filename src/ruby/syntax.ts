// Small questions about the shape of calls, literals and constants.
import { isDefined } from "../support/collections.js";
import type { AssocNode, BlockNode, CallNode, Node, NodeOf, Span } from "./node.js";
import { is, unwrap } from "./traversal.js";

export const HASHES = ["HashNode", "KeywordHashNode"] as const;
export const CONSTANT_READS = ["ConstantReadNode", "ConstantPathNode"] as const;
export const CONSTANT_WRITES = [
  "ConstantWriteNode",
  "ConstantOrWriteNode",
  "ConstantPathWriteNode",
  "ConstantPathOrWriteNode",
] as const;
export const SPLATS = ["SplatNode", "ForwardingArgumentsNode"] as const;
export const SUPERS = ["SuperNode", "ForwardingSuperNode"] as const;
export const STRINGS = ["StringNode", "InterpolatedStringNode", "XStringNode", "InterpolatedXStringNode"] as const;
/** `a.b += 1` and its kin. */
export const CALL_UPDATES = ["CallOrWriteNode", "CallAndWriteNode", "CallOperatorWriteNode"] as const;
export const INDEX_UPDATES = ["IndexOrWriteNode", "IndexAndWriteNode", "IndexOperatorWriteNode"] as const;

export type ConstantWrite = NodeOf<(typeof CONSTANT_WRITES)[number]>;
export type ConstantRead = NodeOf<(typeof CONSTANT_READS)[number]>;
export type HashLiteral = NodeOf<(typeof HASHES)[number]>;

const SAFE_NAVIGATION = 1 << 2;
const VARIABLE_CALL = 1 << 3;
const ATTRIBUTE_WRITE = 1 << 4;
export const SENDS = ["send", "__send__", "public_send", "try", "try!"];

export const isSafeNavigation = (call: Node): boolean => (call.flags & SAFE_NAVIGATION) !== 0;
/** A bare name, which would be a local if one were in sight. */
export const isVariableCall = (node: Node): boolean =>
  node.type === "CallNode" && ((node.flags & VARIABLE_CALL) !== 0 || node.parent?.type === "ImplicitNode");
/** `a.b = c` or `a[b] = c`. */
export const isAttributeWrite = (call: CallNode): boolean => (call.flags & ATTRIBUTE_WRITE) !== 0;
export const isOnSelf = (call: { readonly receiver: Node | null }): boolean =>
  !call.receiver || call.receiver.type === "SelfNode";

/** Whether a node is a call, of one of these methods if any are named. */
export function isCall(
  node: Node | null | undefined,
  ...names: string[]
): node is CallNode & { readonly checked?: never } {
  return node?.type === "CallNode" && (names.length === 0 || names.includes(node.name));
}

/** The arguments of a call, `super`, `yield` or `return`, without the block. */
export const argumentsOf = (call: { readonly arguments: NodeOf<"ArgumentsNode"> | null }): readonly Node[] =>
  call.arguments?.arguments ?? [];

export const blockOf = (call: { readonly block: Node | null }): BlockNode | undefined =>
  call.block?.type === "BlockNode" ? call.block : undefined;

/** The value of a plain symbol or string. */
export const literalName = (node: Node | null | undefined): string | undefined =>
  node?.type === "SymbolNode" || node?.type === "StringNode" ? node.unescaped : undefined;

/** The symbols and strings among these nodes, looking into arrays and splats of them. */
export function literalNames(nodes: readonly (Node | null | undefined)[]): string[] {
  return nodes.filter(isDefined).flatMap((node) => {
    const value = withoutFreeze(node);
    if (value.type === "ArrayNode") return literalNames(value.elements);
    return value.type === "SplatNode" ? literalNames([value.expression]) : (literalName(value) ?? []);
  });
}

export const pairsOf = (hash: Node | undefined): AssocNode[] =>
  is(hash, HASHES) ? hash.elements.filter((pair) => pair.type === "AssocNode") : [];

/** The pair with this key in a call's trailing options. */
export const optionPair = (call: CallNode, key: string): AssocNode | undefined =>
  pairsOf(argumentsOf(call).at(-1)).find((pair) => literalName(pair.key) === key);

export const optionOf = (call: CallNode, key: string): Node | undefined => optionPair(call, key)?.value;

/** The call whose argument a node is. */
export function callTaking(argument: Node): CallNode | undefined {
  const call = argument.parent?.type === "ArgumentsNode" ? argument.parent.parent : undefined;
  return call?.type === "CallNode" ? call : undefined;
}

/** The method that a call reaches and its arguments, seeing through `send(:name, ...)`. */
export function messageOfCall(call: CallNode): { readonly name: string; readonly arguments: readonly Node[] } {
  const given = argumentsOf(call);
  const sent = SENDS.includes(call.name) ? literalName(given[0]) : undefined;
  return sent === undefined ? { name: call.name, arguments: given } : { name: sent, arguments: given.slice(1) };
}

export const isSend = (call: CallNode): boolean => SENDS.includes(call.name);

export function withoutFreeze(node: Node): Node {
  const value = unwrap(node);
  return isCall(value, "freeze") && value.receiver ? unwrap(value.receiver) : value;
}

/** `A::B` or `::A` as written, or undefined for anything but a chain of constants. */
export function constantPath(node: Node | null | undefined): string | undefined {
  if (node?.type === "ConstantReadNode") return node.name;
  if (node?.type !== "ConstantPathNode") return undefined;
  const namespace = node.namespace ? constantPath(node.namespace) : "";
  return namespace === undefined ? undefined : `${namespace}::${node.name}`;
}

/** A constant's path without a leading `::`. */
export const constantName = (node: Node | null | undefined): string | undefined =>
  constantPath(node)?.replace(/^::/, "");

export const lastSegment = (name: string): string => name.slice(name.lastIndexOf(":") + 1);

/** What stands before the last `::`, or "" at the top level. */
export const namespaceOf = (name: string): string => name.slice(0, Math.max(0, name.lastIndexOf("::")));

export const isHeredoc = (node: Node): boolean =>
  is(node, STRINGS) && node.file.raw.startsWith("<<", node.openingLoc?.start ?? node.file.raw.length);

/** Whether a comment, or the body of a heredoc, may lie in a stretch of source between two nodes. */
export const hidesText = (node: Node, { start, end }: Span): boolean =>
  /#|\n[^]*\n/.test(node.file.raw.slice(start, end));

/** Whether a statement has its lines to itself, a trailing comment aside. */
export function standsAlone(node: Node): boolean {
  const { file } = node;
  const before = file.raw.slice(file.lineSpanAt(node.start).start, node.start);
  return (
    node.parent?.type === "StatementsNode" &&
    /^[ \t]*$/.test(before) &&
    /^[ \t]*(?:#.*)?$/.test(file.raw.slice(node.end, file.lineSpanAt(node.end).end))
  );
}
