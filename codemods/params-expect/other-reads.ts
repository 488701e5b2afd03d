// `expect` answers 400 where none of its keys is sent, so a request that only has other keys must be of no use today.
import { type Node, argumentsOf, findAll, isCall, literalName } from "../../src/api/index.js";
import {
  type Answer,
  type App,
  type CallNode,
  NO,
  anyOf,
  callTaking,
  finalUseOf,
  isCondition,
  isTestFile,
  isView,
  lastSegment,
  onlyValueOf,
  unknown,
  words,
} from "../../src/toolkit/index.js";

const TAKES_PARAMETER = words("[] fetch dig require required expect expect! permit delete slice extract!");
const LOOKS_UP = words("[] []= fetch dig key? has_key? include?");
const ASKS_FOR_PRESENCE = words("present? blank? nil? ! is_a? kind_of? respond_to?");

const CONVERSIONS = ["to_unsafe_h", "to_unsafe_hash", "to_h", "permit!", "dup", "deep_dup", "with_indifferent_access"];

/** The call of `params` that an expression is, or is a copy of. */
function paramsBehind(expression: Node | null): CallNode | undefined {
  let node = expression?.type === "LocalVariableReadNode" ? onlyValueOf(expression) : expression;
  while (isCall(node, ...CONVERSIONS)) node = node.receiver;
  return isCall(node, "params", "parameters", "request_parameters") ? node : undefined;
}

/** What one lookup of the parameter goes on to read. */
function readsOtherKey(lookup: CallNode, permitted: readonly string[]): Answer {
  const isPermitted = (key: Node | undefined): boolean => permitted.includes(literalName(key) ?? "");
  const [, inner] = argumentsOf(lookup);
  const { use } = finalUseOf(lookup);
  const next = use.kind === "receiver" ? use.call : undefined;
  if (/^(?:expect|permit)/.test(lookup.name) || isCall(next, "permit", "permit!", "expect"))
    return unknown("a request may have only the keys of another filter of this parameter", lookup);
  if (lookup.name === "dig" && inner && isPermitted(inner)) return NO;
  const isWhole = lookup.name !== "dig" || !inner;
  if (isWhole && (isCondition(lookup) || (isCall(next) && ASKS_FOR_PRESENCE.has(next.name)))) return NO;
  const isKeyed = next?.type === "IndexOrWriteNode" || (isCall(next) && LOOKS_UP.has(next.name));
  if (isWhole && isKeyed && isPermitted(argumentsOf(next)[0])) return NO;
  return unknown("a request may have only other keys of this parameter, which is also read", lookup);
}

/** Whether a lookup is made by a class that the controller names, and may hand `params` to under any name. */
function mayBeHandedParams(lookup: CallNode, { file }: CallNode, app: App): boolean {
  const tree = file.tree!;
  const handsOn = tree.named("params").some((params) => /^(?:argument|element)$/.test(finalUseOf(params).use.kind));
  const [holder] = handsOn ? app.likelySelvesAt(lookup) : [];
  if (!holder || (!paramsBehind(lookup.receiver) && !isCall(lookup.parent, "[]", "dig", "fetch", "permit")))
    return false;
  return [...app.descendantsOf(holder)].some((each) =>
    tree.named(lastSegment(each.constant)).some(({ parent }) => parent?.type !== "ClassNode"),
  );
}

/** Whether a lookup can read the same request: in the controller's family, its views, or what it hands `params` to. */
function sharesRequest(lookup: CallNode, required: CallNode, app: App): boolean {
  const [{ path }, own] = [lookup.file, required.file.path];
  const isOnParams = !!paramsBehind(lookup.receiver);
  if (path === own) return isOnParams;
  if (isTestFile(path)) return false;
  if (isView(path)) return isOnParams && path.includes(`/${own.replace(/^.*\/|_controller\.rb$/g, "")}/`);
  const [self] = app.likelySelvesAt(required);
  const [other] = app.likelySelvesAt(lookup);
  if (self && other && app.relativesOf(self).has(other)) return isOnParams;
  return mayBeHandedParams(lookup, required, app);
}

/** Whether the app makes use of keys of a required parameter that this filter leaves out. */
export function usesOtherKeys(required: CallNode, permitted: readonly string[], app: App): Answer {
  const name = literalName(argumentsOf(required)[0])!;
  const isLookup = (call: CallNode | undefined): call is CallNode =>
    !!call && TAKES_PARAMETER.has(call.name) && !!call.receiver;
  const { file } = required;
  // The project's view of this file is of the text before this run.
  const keys = [...file.tree!.named(name), ...app.nodesNamed(name).filter((key) => key.file.path !== file.path)];
  const named = keys.flatMap((key) => {
    const argument = key.parent?.type === "AssocNode" && key.parent.key === key ? key.parent.parent! : key;
    const call = literalName(key) === undefined ? undefined : callTaking(argument);
    return isLookup(call) && (call.name !== "dig" || argumentsOf(call)[0] === key) ? [call] : [];
  });
  const computed = findAll(file.tree!.root, ["CallNode"]).filter(
    (call) =>
      isLookup(call) &&
      /^(?:\[\]|fetch|require)$/.test(call.name) &&
      literalName(argumentsOf(call)[0]) === undefined &&
      isCall(call.parent, "[]", "dig", "permit") &&
      call.parent.receiver === call,
  );
  return anyOf([...named, ...computed], (lookup) =>
    lookup !== required && sharesRequest(lookup, required, app) ? readsOtherKey(lookup, permitted) : NO,
  );
}
