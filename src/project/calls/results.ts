import type { DefNode, Node } from "../../ruby/node.js";
import { callTaking, isCall, literalName } from "../../ruby/syntax.js";
import { is } from "../../ruby/traversal.js";
import { type Use, finalUseOf } from "../../ruby/uses.js";
import { words } from "../../support/collections.js";
import { type Answer, NO, anyOf, unknown, yes } from "../answer.js";
import { callbackGiven, callbackTaking } from "../classes/block-selves.js";
import { isTestFile } from "../layout.js";
import type { Corpus } from "../search/corpus.js";
import { onlyDefines } from "../search/prose.js";
import type { Callers } from "./callers.js";
import { isOutOfReach } from "./test-cases.js";

const PASSES_BLOCK_RESULT_ON = words(
  "transaction with_lock synchronize silence suppress catch open chdir with_locale use_zone unscoped then",
);
const DROPS_BLOCK_RESULT =
  /^(?:it|specify|scenario|test|should|before|after|around|setup|teardown|task|expect|assert_\w+|respond_to|define_method|included|prepended)$/;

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

/** Methods that Ruby, Rails and common gems call for their value, and names that promise one. */
const NAMED_FOR_ITS_VALUE =
  /^(?:to|as|get|find|fetch|display|formatted|full|pretty|human|current|cached?)_|^(?:inspect|hash|serializable_hash|persisted|method_missing|[^\w]+)$/;
/** `if: :name`, `attributes :name` and their kin read what a method returns. */
const READING_OPTIONS = words("if unless methods guard guards");
const READING_MACROS = words("attribute attributes helper_method validates validates_presence_of");
/** These take a name without calling it, or are calls that `Callers` follows itself. */
const ONLY_NAMES = words(`
  private protected public module_function private_class_method respond_to? method_defined? [] []= fetch dig key?
  alias_method delegate def_delegator def_delegators send __send__ public_send try try! set_callback skip_callback`);
const ONLY_NAMING_OPTIONS = words("only except action on");

/** Whether the code that is given a method's name as a symbol uses what the method returns. */
function useThrough(symbol: Node, name: string): Answer {
  const holder = symbol.parent?.type === "ArrayNode" ? symbol.parent : symbol;
  const pair = holder.parent?.type === "AssocNode" ? holder.parent : undefined;
  if (pair?.key === holder || callbackGiven(symbol)) return NO;
  const option = literalName(pair?.key) ?? "";
  const call = pair ? undefined : callTaking(holder);
  if (READING_OPTIONS.has(option) || READING_MACROS.has(call?.name ?? ""))
    return unknown(`\`${name}\` may be called for its value`, symbol);
  const isOnlyNamed =
    ONLY_NAMING_OPTIONS.has(option) ||
    ONLY_NAMES.has(call?.name ?? "") ||
    is(symbol.parent, ["BlockArgumentNode", "AliasMethodNode", "WhenNode"]) ||
    isTestFile(symbol.file.path) ||
    /(?:^|\/)(?:db\/|config\/routes)/.test(symbol.file.path);
  return isOnlyNamed ? NO : unknown(`\`${name}\` may be called by its name`, symbol);
}

/** The uses of a method's value that are not calls in the project's Ruby. */
function useByName(method: DefNode, corpus: Corpus): Answer {
  const { name } = method;
  const symbols = corpus.named(name).filter((node) => node.type === "SymbolNode");
  const bySymbol = anyOf(symbols, (symbol) => useThrough(symbol, name));
  if (bySymbol.is !== "no") return bySymbol;
  const [mention] = corpus.textMentions(
    name,
    (each) => /[.=({]\s*$|\b(?:if|unless) $/.test(each.before) && !onlyDefines(each),
  );
  if (mention) return unknown(`\`${name}\` may be called for its value`, mention);
  return NAMED_FOR_ITS_VALUE.test(name) ? unknown(`the name \`${name}\` promises a value`, method) : NO;
}

/** Whether anything uses the value that a method returns, also after other methods have returned it in turn. */
export function useOfResult(start: DefNode, callers: Callers): Answer {
  // Each method, and whether every call on the way to it was certain.
  const methods = new Map([[start, true]]);
  let doubt: Answer = NO;
  for (const [method, isReached] of methods) {
    for (const { node, isList, isCertain } of callers.ofMethod(method)) {
      if (!isCertain && isOutOfReach(method, node, callers.hierarchy)) continue;
      // A template prints the value of a statement, so nothing there is known to be thrown away.
      const use: Use = node.file.language === "ruby" ? effectiveUseOf(node) : { kind: "inspected" };
      if (use.kind === "discarded" || (isList && isCall(node) && /each/.test(node.name))) continue;
      if (use.kind === "returned") methods.set(use.method, methods.get(use.method) ?? (isReached && isCertain));
      else if (isReached && isCertain && node.file.language === "ruby") return yes("that value is used", node);
      else if (doubt.is === "no") doubt = unknown("that value may be used", node);
    }
    if (doubt.is === "no") doubt = useByName(method, callers.hierarchy.corpus);
  }
  return doubt;
}
