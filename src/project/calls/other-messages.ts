// What the other calls on a receiver of unknown type show about its class.
import { localOf } from "../../ruby/locals.js";
import type { CallNode, Node } from "../../ruby/node.js";
import { isCall, isOnSelf, isSend } from "../../ruby/syntax.js";
import { findAll, gateOf, is, namedWithin } from "../../ruby/traversal.js";
import { words } from "../../support/collections.js";
import type { App } from "../app.js";
import { isEverydayName } from "../classes/namesakes.js";
import type { Owner } from "../classes/owners.js";
import { reasonToExpect } from "../classes/unseen-methods.js";

/** Code that asks these may treat objects of several classes, each in its own branch. */
const ASKS_FOR_CLASS = words("is_a? kind_of? instance_of? respond_to? class === acts_like?");

/** The other mentions of the same object: a variable or a bare name that is given one value in its method or template. */
function mentionsOf(receiver: Node): readonly Node[] {
  if (receiver.type === "LocalVariableReadNode") {
    const { reads, writes, isParameter } = localOf(receiver);
    return writes.length + Number(isParameter) === 1 ? reads : [];
  }
  const isBareName = isCall(receiver) && !receiver.receiver && !receiver.arguments;
  if (!isBareName && receiver.type !== "InstanceVariableReadNode") return [];
  const gate = gateOf(receiver);
  // The blocks of a class body, or of a test, each run on their own.
  if (gate.type !== "DefNode" && receiver.file.language === "ruby") return [];
  const named = namedWithin(gate, receiver.name);
  if (named.some(({ type }) => /(?:Write|Target)Node$/.test(type))) return [];
  return named.filter((node) => node.type === receiver.type && (!isCall(node) || isOnSelf(node)));
}

function messagesTo(receiver: Node): string[] {
  const mentions = mentionsOf(receiver);
  const calls = mentions.flatMap((node) => (isCall(node.parent) && node.parent.receiver === node ? [node.parent] : []));
  const isTested = ({ parent }: Node): boolean =>
    is(parent, ["CaseNode", "CaseMatchNode"]) || (parent?.type === "ArgumentsNode" && isCall(parent.parent, "==="));
  if (mentions.some(isTested) || calls.some(({ name }) => ASKS_FOR_CLASS.has(name))) return [];
  const rescues = findAll(gateOf(receiver), ["RescueModifierNode"]).length > 0;
  return rescues
    ? []
    : [...new Set(calls.filter((call) => !isSend(call) && /^\w+[?!=]?$/.test(call.name)).map(({ name }) => name))];
}

function lacks(owner: Owner, message: string, app: App): boolean {
  const classes = [...app.descendantsOf(owner)].filter((each) => !app.isMixin(each));
  const base = message.replace(/[?!=]$/, "");
  return (
    classes.length > 0 &&
    classes.every(
      (each) =>
        !app.findMethod(each, message) &&
        !app.findMethod(each, base) &&
        !reasonToExpect(each, base, app) &&
        !(app.isModel(each) && message !== base && !message.endsWith("=")),
    )
  );
}

/** Whether a call's receiver is also sent something that no object of an owner has. */
export const isRuledOutByUse = (call: Pick<CallNode, "receiver">, owner: Owner, app: App): boolean =>
  !!call.receiver && messagesTo(call.receiver).some((message) => lacks(owner, message, app));

/**
 * Whether a call's receiver is also sent something that an owner has, and each of its rivals lacks.
 * An everyday name shows nothing, since a gem's object may have it.
 */
export function isSingledOutByUse(
  call: Pick<CallNode, "receiver">,
  owner: Owner,
  rivals: readonly Owner[],
  app: App,
): boolean {
  const messages = call.receiver ? messagesTo(call.receiver) : [];
  const hosts = app.hostsOf(owner);
  const isOwn = (message: string): boolean =>
    !isEverydayName(message) && hosts.some((host) => app.findMethod(host, message));
  return messages.some(isOwn) && rivals.every((rival) => messages.some((message) => lacks(rival, message, app)));
}
