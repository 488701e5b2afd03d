// Markup turned whatever was added to it into text. From Rails 7.1 it takes text only.
import { type CodemodContext, type Node, argumentsOf, insertAfter, isCall } from "../../src/api/index.js";
import { type App, type CallNode, isRecord, localOf, unwrap, valueBehind } from "../../src/toolkit/index.js";
import type { Receiver } from "./receivers.js";
import type { Verdict } from "./row.js";

const GIVES_MARKUP = /^(?:content_tag|tag|link_to|mail_to|button_to|safe_join|raw|h|\w+_tag)$/;

function isMarkup(expression: Node | null, app: App): boolean {
  const node = expression && unwrap(valueBehind(expression));
  if (!isCall(node)) return false;
  if (node.name === "+" || node.name === "<<") return isMarkup(node.receiver, app);
  if (node.name === "html_safe") return true;
  return !node.receiver && GIVES_MARKUP.test(node.name) && app.methodsNamed(node.name).every(isInRails(app));
}

const isInRails = (app: App) => (node: Node) => app.nestingOf(node).some((name) => name.startsWith("ActionView"));

export const markup: Receiver = ({ receiver }, app) => (isMarkup(receiver, app) ? "yes" : "no");

/** A string has no `id`. */
function isAskedForId(node: Node): boolean {
  if (node.type !== "LocalVariableReadNode") return false;
  const { reads, writes, isParameter } = localOf(node);
  const hasOneValue = writes.length === (isParameter ? 0 : 1);
  return hasOneValue && reads.some((read) => isCall(read.parent, "id") && read.parent.receiver === read);
}

export function addingObject(call: CallNode, { app }: CodemodContext): Verdict | undefined {
  const [added] = argumentsOf(call);
  if (!added || !(isAskedForId(added) || isRecord(added, app))) return undefined;
  const takesCall = added.type !== "CallNode" || !added.arguments || !!added.closingLoc;
  return /Read|Call|Parenth/.test(added.type) && takesCall
    ? { at: added, edits: [insertAfter(added, ".to_s")] }
    : { at: added, doubt: "add its `to_s`" };
}
