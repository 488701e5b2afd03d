// `expect` answers 400 where none of its keys is sent, so a request that only has other keys must be of no use today.
import { type Node, type Project, argumentsOf, findAll, isCall, literalName } from "../../src/codemod/index.js";
import { type Answer, NO, anyOf, unknown } from "../../src/project/answer.js";
import { isSentToController } from "../../src/project/calls/controllers.js";
import { isTestFile, isView } from "../../src/project/layout.js";
import type { CallNode } from "../../src/ruby/node.js";
import { callTaking } from "../../src/ruby/syntax.js";
import { finalUseOf, isCondition } from "../../src/ruby/uses.js";
import { words } from "../../src/support/collections.js";

const TAKES_PARAMETER = words("[] fetch dig require required expect expect! permit delete slice extract!");
const LOOKS_UP = words("[] []= fetch dig key? has_key? include?");
const ASKS_FOR_PRESENCE = words("present? blank? nil? ! is_a? kind_of? respond_to?");

const isParams = (node: Node | null): node is CallNode & { readonly checked?: never } =>
  isCall(node, "params", "parameters") ||
  ((node?.type === "LocalVariableReadNode" || node?.type === "InstanceVariableReadNode") && /params$/.test(node.name));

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

/** Whether a lookup can run in the same request: in the controller's family, its views, or what it hands `params` to. */
function sharesRequest(lookup: CallNode, required: CallNode, project: Project): boolean {
  const { file } = required;
  if (lookup.file.path === file.path) return true;
  if (isTestFile(lookup.file.path)) return false;
  if (isView(lookup.file.path))
    return lookup.file.path.includes(`/${file.path.replace(/^.*\/|_controller\.rb$/g, "")}/`);
  const [self] = project.types.likelySelvesAt(required);
  const [other] = project.types.likelySelvesAt(lookup);
  if (self && other && project.hierarchy.relativesOf(self).has(other)) return true;
  const handsOn = file
    .tree!.named("params")
    .some((params) => /^(?:argument|element)$/.test(finalUseOf(params).use.kind));
  const params = lookup.receiver;
  return handsOn && (!isCall(params) || isSentToController(params, project).is !== "yes");
}

/** Whether the app makes use of keys of a required parameter that this filter leaves out. */
export function usesOtherKeys(required: CallNode, permitted: readonly string[], project: Project): Answer {
  const name = literalName(argumentsOf(required)[0])!;
  const isLookup = (call: CallNode | undefined): call is CallNode =>
    !!call && TAKES_PARAMETER.has(call.name) && isParams(call.receiver);
  const { file } = required;
  // The project's view of this file is of the text before this run.
  const keys = [...file.tree!.named(name), ...project.nodesNamed(name).filter((key) => key.file.path !== file.path)];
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
    lookup !== required && sharesRequest(lookup, required, project) ? readsOtherKey(lookup, permitted) : NO,
  );
}
