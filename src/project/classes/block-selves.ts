// What `self` is in the blocks that Ruby, Rails and common gems take.
import type { CallNode } from "../../ruby/node.js";
import { callTaking, isCall, literalName } from "../../ruby/syntax.js";
import { closest } from "../../ruby/traversal.js";
import { type Block, IGNORES_BLOCK_RESULT } from "../../ruby/uses.js";
import { words } from "../../support/collections.js";

const KEEPS_SELF = words(`
  map map! flat_map collect collect! select select! filter filter_map reject reject! find detect find_all find_index index
  any? all? none? one? count sum min max min_by max_by sort sort! sort_by sort_by! group_by partition chunk_while slice_when
  inject reduce zip cycle uniq take_while drop_while delete_if keep_if to_h grep with_index with_object index_by index_with
  transform_values transform_keys fetch gsub gsub! sub sub! scan then yield_self catch open foreach chdir glob popen
  transaction with_lock synchronize silence silence_warnings suppress timeout with_locale use_zone unscoped scoping
  no_touching benchmark measure realtime instrument respond_to in_groups_of concerning`);

/** Class-level macros whose block or lambda runs on an instance. */
const RUNS_ON_INSTANCE =
  /^(?:(?:prepend_|append_)?(?:before|after|around)_\w+|validate|rescue_from|setup|teardown|test)$/;
const CALLBACK_CONDITIONS = words("if unless");
const AASM_CALLBACKS = words("before_enter after_enter before_exit after_exit enter exit before after success");

export const keepsSelf = (call: CallNode): boolean => KEEPS_SELF.has(call.name) || IGNORES_BLOCK_RESULT.has(call.name);

export const isCallbackMacro = (call: CallNode): boolean => !call.receiver && RUNS_ON_INSTANCE.test(call.name);

/** `-> {}`, `lambda {}`, `proc {}` and `Proc.new {}`, as the expression that holds the closure. */
export function closureOf(block: Block): Block | CallNode | undefined {
  if (block.type === "LambdaNode") return block;
  const call = block.parent;
  const isProcNew = isCall(call, "new") && call.receiver?.type === "ConstantReadNode" && call.receiver.name === "Proc";
  return isCall(call, "lambda", "proc") || isProcNew ? call : undefined;
}

/** The class-level macro that runs this block on an instance, if there is one. */
export function callbackTaking(block: Block): CallNode | undefined {
  const closure = closureOf(block);
  if (!closure) return isCall(block.parent) && isCallbackMacro(block.parent) ? block.parent : undefined;
  if (block.parameters) return undefined;
  const pair = closure.parent?.type === "AssocNode" ? closure.parent : undefined;
  const call = callTaking(pair?.parent ?? closure);
  if (!call || !pair) return call && isCallbackMacro(call) ? call : undefined;
  const key = literalName(pair.key) ?? "";
  if (CALLBACK_CONDITIONS.has(key) && (isCallbackMacro(call) || call.name.startsWith("validates"))) return call;
  const dsl = closest(call, ["BlockNode"])?.parent;
  return AASM_CALLBACKS.has(key) && isCall(dsl, "aasm") ? dsl : undefined;
}
