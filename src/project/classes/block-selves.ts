// What `self` is in the blocks that Ruby, Rails and common gems take.
import { localOf } from "../../ruby/locals.js";
import type { CallNode, Node } from "../../ruby/node.js";
import type { SourceFile } from "../../ruby/source-file.js";
import { callTaking, constantName, isCall, literalName, messageOfCall } from "../../ruby/syntax.js";
import { BLOCKS, climb, enclosingMethod, is, scopeOf } from "../../ruby/traversal.js";
import { type Block, IGNORES_BLOCK_RESULT } from "../../ruby/uses.js";
import { memoizeWeakly, words } from "../../support/collections.js";
import { isTestFile } from "../layout.js";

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

/** `format.html { ... }` in a `respond_to`. */
const isResponse = ({ receiver }: CallNode): boolean =>
  receiver?.type === "LocalVariableReadNode" && isCall(localOf(receiver).scope.parent, "respond_to");

export const keepsSelf = (call: CallNode): boolean =>
  KEEPS_SELF.has(call.name) ||
  IGNORES_BLOCK_RESULT.has(call.name) ||
  isResponse(call) ||
  constantName(call.receiver) === "CSV";

const SETS_SELF = /define_(?:singleton_)?method|(?:instance|class|module)_(?:eval|exec)|Module\.new|Class\.new/;

export const maySetSelf = memoizeWeakly(({ raw }: SourceFile): boolean => SETS_SELF.test(raw));

/**
 * For code whose `self` is not known: whether it may be any object at all. A macro's `define_method`, a block that a
 * method hands to a callback, and a method of an anonymous module run on whichever class uses them.
 */
export function runsOnAnotherObject(node: Node): boolean {
  for (let scope = scopeOf(node); scope.type !== "ProgramNode"; scope = scopeOf(scope)) {
    const taker = is(scope, BLOCKS) ? (callTaking(closureOf(scope) ?? scope) ?? scope.parent) : undefined;
    if (!isCall(taker)) continue;
    const { name } = messageOfCall(taker);
    if (SETS_SELF.test(`${constantName(taker.receiver) ?? ""}.${name}`)) return !isTestFile(node.file.path);
    if (RUNS_ON_INSTANCE.test(name) && enclosingMethod(taker)) return !isTestFile(node.file.path);
  }
  return false;
}

export const isCallbackMacro = (call: CallNode): boolean => !call.receiver && RUNS_ON_INSTANCE.test(call.name);

/** A macro that runs the methods or the block that it is given, and the moment at which it does: `before_save`. */
export interface Callback {
  readonly macro: CallNode;
  readonly moment: string;
}

/** The callback that a symbol or closure is given to. A callback's `if:` is a question, and is not one. */
export function callbackGiven(code: Node): Callback | undefined {
  const holder = code.parent?.type === "ArrayNode" ? code.parent : code;
  const pair = holder.parent?.type === "AssocNode" && holder.parent.value === holder ? holder.parent : undefined;
  const macro = callTaking(pair?.parent ?? holder);
  if (!macro) return undefined;
  const moment = macro.name;
  if (!pair) return RUNS_ON_INSTANCE.test(moment) ? { macro, moment } : undefined;
  const key = literalName(pair.key) ?? "";
  if (key === "do" && moment.endsWith("_transition")) return { macro, moment };
  const dsl = AASM_CALLBACKS.has(key) && findStateMachine(macro);
  return dsl ? { macro: dsl, moment: key } : undefined;
}

function findStateMachine(call: CallNode): CallNode | undefined {
  for (const [parent] of climb(call))
    if (parent.type === "BlockNode" && isCall(parent.parent, "aasm")) return parent.parent;
  return undefined;
}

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
  if (!closure) {
    const macro = block.parent;
    if (!isCall(macro) || macro.receiver) return undefined;
    return isCallbackMacro(macro) ? macro : AASM_CALLBACKS.has(macro.name) ? findStateMachine(macro) : undefined;
  }
  if (block.parameters) return undefined;
  const pair = closure.parent?.type === "AssocNode" ? closure.parent : undefined;
  const call = callTaking(pair?.parent ?? closure);
  if (!call || !pair) return call && isCallbackMacro(call) ? call : undefined;
  const key = literalName(pair.key) ?? "";
  if (CALLBACK_CONDITIONS.has(key) && (isCallbackMacro(call) || call.name.startsWith("validates"))) return call;
  return AASM_CALLBACKS.has(key) ? findStateMachine(call) : undefined;
}
