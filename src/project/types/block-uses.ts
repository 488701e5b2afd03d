// What a method does with the block that it is given.
import { localOf } from "../../ruby/locals.js";
import type { CallNode, DefNode, Node } from "../../ruby/node.js";
import { parametersOf } from "../../ruby/parameters.js";
import { SUPERS, argumentsOf, isCall } from "../../ruby/syntax.js";
import { findAll, is } from "../../ruby/traversal.js";
import { isDefined, memoizeWeakly } from "../../support/collections.js";

export type BlockUse = { readonly values: readonly Node[] } | { readonly passedTo: CallNode };

/** Undefined where the block is kept, or goes where it cannot be followed. */
function usesAt(read: Node): BlockUse[] | undefined {
  const { parent } = read;
  if (isCall(parent, "call") && parent.receiver === read) return [{ values: argumentsOf(parent) }];
  if (isCall(parent, "nil?", "present?") || (is(parent, ["IfNode", "UnlessNode"]) && parent.predicate === read))
    return [];
  const taker = parent?.type === "BlockArgumentNode" ? parent.parent : undefined;
  if (!isCall(taker)) return undefined;
  // A template's `capture` yields its arguments.
  return [taker.name === "capture" && !taker.receiver ? { values: argumentsOf(taker) } : { passedTo: taker }];
}

/** Undefined unless all of them are seen. */
export const usesOfBlock = memoizeWeakly((method: DefNode): BlockUse[] | undefined => {
  const { block, keywordRest } = parametersOf(method) ?? {};
  if (findAll(method, SUPERS).length > 0 || keywordRest?.type === "ForwardingParameterNode") return undefined;
  if (block && (block.type !== "BlockParameterNode" || !block.name || localOf(block).writes.length > 0))
    return undefined;
  const named = block ? localOf(block).reads.map(usesAt) : [];
  const yields = findAll(method, ["YieldNode"]).map((node) => ({ values: argumentsOf(node) }));
  return named.every(isDefined) ? [...yields, ...named.flat()] : undefined;
});
