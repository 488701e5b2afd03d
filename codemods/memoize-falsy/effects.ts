// Whether the way in which a value is used may change it.
import { type Node, isCall } from "../../src/api/index.js";
import {
  type App,
  type CallNode,
  callTaking,
  effectiveUseOf,
  finalUseOf,
  isWriterName,
  localOf,
  words,
} from "../../src/toolkit/index.js";

const CHANGING = words(`
  << []= push append unshift prepend insert concat pop shift add store clear replace reload reset new build
  create save update delete destroy touch increment decrement toggle upsert`);
const CHANGING_PREFIX =
  /^(?:create|build|update|delete|destroy|insert|upsert|add|remove|assign|set|(?:find|first)_or)_/;

const isChanging = ({ name }: CallNode): boolean =>
  CHANGING.has(name) || CHANGING_PREFIX.test(name) || isWriterName(name) || /^(?!find_by)\w+!$/.test(name);

const YIELDS_ITSELF = words("tap then yield_self instance_eval send public_send");

export const changesDirectly = (value: Node): boolean =>
  isCall(value.parent) && value.parent.receiver === value && isChanging(value.parent);

const READING = words(`
  [] fetch dig size length count first last keys values id name class to_s to_i to_a to_h to_sym inspect dup hash
  find find_by where map select + - * / == != < > <= >= ! =~`);
const ONLY_LOOKS = /^(?:new|where|find_by\w*|puts|p|raise|debug|info|warn|error|render|redirect_to|head|\w+\?|\W+)$/;

/** A call whose result nobody reads is made for its effect. */
export const isForEffect = (call: Node): boolean => effectiveUseOf(call).kind === "discarded";

/** A method's last call may be a command as well as a question. */
const mayBeForEffect = (call: Node): boolean => /^(?:discarded|returned)$/.test(effectiveUseOf(call).kind);

/** Whether a call may be there to do something, other than to answer, log or give up. */
export const mayAct = (call: CallNode): boolean =>
  mayBeForEffect(call) && (isChanging(call) ? call.name !== "new" : !ONLY_LOOKS.test(call.name));

function isReader(name: string, app: App): boolean {
  if (READING.has(name) || /\?$|^find_by/.test(name)) return true;
  if (app.methodsNamed(name).length > 0) return false;
  const declares = (node: Node): boolean =>
    isCall(callTaking(node), "attr_reader", "attr_accessor", "belongs_to", "has_one", "has_many", "scope");
  return app.columnsNamed(name).length > 0 || app.nodesNamed(name).some(declares);
}

/** Whether the chain of calls on a value, or what it is handed to, may change it or a part of it. */
export function mayChange(value: Node, app: App): boolean {
  let link = value;
  let { use } = finalUseOf(link);
  for (; use.kind === "receiver"; { use } = finalUseOf(link)) {
    if (!isCall(use.call) || isChanging(use.call) || YIELDS_ITSELF.has(use.call.name)) return true;
    link = use.call;
  }
  if (use.kind === "assigned" && use.write.type === "LocalVariableWriteNode")
    return localOf(use.write).reads.some(changesDirectly);
  if (link !== value) return isForEffect(link) || (isCall(link) && mayBeForEffect(link) && !isReader(link.name, app));
  const taker = use.kind === "argument" ? use.call : use.kind === "element" ? callTaking(use.container) : undefined;
  return isCall(taker) && mayAct(taker);
}
