// Code that has the attribute's name, and that Rails' conventions show to mean something else.
import { type Node, constantName, isCall, literalName } from "../../src/api/index.js";
import { type App, Owner, finalUseOf, localOf, onlyValueOf } from "../../src/toolkit/index.js";

const RAILTIES = /^Rails::(?:Engine|Railtie|Application)$/;

const valueOf = (node: Node): Node => (node.type === "LocalVariableReadNode" && onlyValueOf(node)) || node;

function isPermittedParams(node: Node): boolean {
  if (!isCall(node, "permit", "permit!")) return false;
  let root: Node = node;
  while (isCall(root) && root.receiver) root = root.receiver;
  return isCall(root, "params");
}

/** `Rails.application`, or what a railtie's `initializer` yields. */
function isApplication(node: Node, app: App): boolean {
  if (isCall(node, "application")) return constantName(node.receiver) === "Rails";
  if (node.type !== "LocalVariableReadNode") return false;
  const { scope, writes } = localOf(node);
  const call = scope.parent;
  if (scope.type !== "BlockNode" || writes.length > 0 || !isCall(call, "initializer") || call.receiver) return false;
  const [railtie] = app.nestingOf(call);
  return !!railtie && app.inherits(Owner.of(railtie), RAILTIES);
}

/** Whether a call is made on one of Rails' own objects, which is no record. */
export function isOnFrameworkObject(call: Node, app: App): boolean {
  const receiver = "receiver" in call && call.receiver ? valueOf(call.receiver) : undefined;
  return !!receiver && (isPermittedParams(receiver) || isApplication(receiver, app));
}

const isClassOption = (node: Node): boolean =>
  node.parent?.type === "AssocNode" && node.parent.value === node && literalName(node.parent.key) === "class";

/** `class: "list"`, also by way of a local that is used for nothing else. */
export function isCssClass(literal: Node): boolean {
  const write = literal.parent;
  if (write?.type !== "LocalVariableWriteNode") return isClassOption(literal);
  const { reads, writes } = localOf(write);
  return (
    reads.length > 0 && reads.every(isClassOption) && writes.every((each) => finalUseOf(each).use.kind === "discarded")
  );
}
