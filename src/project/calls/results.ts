import type { DefNode, Node } from "../../ruby/node.js";
import type { Place } from "../../ruby/source-file.js";
import { callTaking, isCall, literalName } from "../../ruby/syntax.js";
import { type Use, finalUseOf } from "../../ruby/uses.js";
import { words } from "../../support/collections.js";
import { callbackTaking } from "../classes/block-selves.js";
import type { Callers } from "./callers.js";

const PASSES_BLOCK_RESULT_ON = words(
  "transaction with_lock synchronize silence suppress catch open chdir with_locale use_zone unscoped then",
);
const DROPS_BLOCK_RESULT =
  /^(?:it|specify|scenario|test|should|before|after|around|setup|teardown|task|expect|assert_\w+|respond_to|define_method)$/;

/** Like `finalUseOf`, and on through `a && value`, `transaction { value }` and the blocks whose result nobody wants. */
export function effectiveUseOf(node: Node): Use {
  for (let { use } = finalUseOf(node); ;) {
    if (use.kind !== "blockResult") return use;
    const call = use.block.parent;
    const callback = callbackTaking(use.block);
    const isCondition = call?.type === "AssocNode" && /^(?:if|unless)$/.test(literalName(call.key) ?? "");
    if (callback) return { kind: isCondition ? "tested" : "discarded" };
    if (!isCall(call) || use.block.type === "LambdaNode") return use;
    if (DROPS_BLOCK_RESULT.test(call.name)) return { kind: "discarded" };
    if (!PASSES_BLOCK_RESULT_ON.has(call.name)) return use;
    use = finalUseOf(call).use;
  }
}

/** `if: :name`, `attributes :name` and their kin read what a method returns. */
function readsResult(symbol: Node): boolean {
  const holder = symbol.parent?.type === "ArrayNode" ? symbol.parent : symbol;
  if (holder.parent?.type === "AssocNode")
    return holder.parent.value === holder && /^(?:if|unless|methods|guard)$/.test(literalName(holder.parent.key) ?? "");
  return isCall(callTaking(holder), "attribute", "attributes", "helper_method", "validates", "validates_presence_of");
}

/** A place where the value that a method returns is used. */
export function useOfResult(start: DefNode, callers: Callers): Place | undefined {
  const { corpus } = callers.hierarchy;
  const methods = new Set([start]);
  for (const method of methods) {
    for (const { node, isList } of callers.ofMethod(method)) {
      const use = effectiveUseOf(node);
      if (isList && isCall(node) && /each/.test(node.name)) continue;
      if (use.kind === "returned") methods.add(use.method);
      else if (use.kind !== "discarded") return node;
    }
    const named = corpus.named(method.name).find((node) => node.type === "SymbolNode" && readsResult(node));
    const mention =
      named ?? corpus.textMentions(method.name, ({ before }) => /[.=({]\s*$|\b(?:if|unless) $/.test(before))[0];
    if (mention) return mention;
  }
  return undefined;
}
