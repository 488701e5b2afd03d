// Whether the receiver of a call is the object of Rails' that a row means. A variable's name shows nothing.
import { type Node, constantName, isCall, textOf } from "../../src/api/index.js";
import {
  type App,
  type CallNode,
  type Match,
  callTaking,
  definersOf,
  isOnSelf,
  isSentToController,
  isTestFile,
  unwrap,
  validationErrorsIn,
  words,
  valueBehind,
} from "../../src/toolkit/index.js";

export type Sending = Node & Pick<CallNode, "receiver">;
export type Receiver = (call: Sending, app: App) => Match;

const matchIf = (isSo: boolean | undefined | null): Match => (isSo ? "yes" : "no");

export const valueOf = (receiver: Node | null): Node | undefined => (receiver ? valueBehind(receiver) : undefined);

export const constant =
  (...names: string[]): Receiver =>
  ({ receiver }, app) => {
    const value = valueOf(receiver);
    return matchIf(value && !!constantName(value) && names.includes(app.resolveConstant(value) ?? ""));
  };

/** A class that descends from one of Rails', as the receiver or as `self`. */
export const classBelow =
  (ancestor: RegExp): Receiver =>
  (call, app) => {
    const owner = isOnSelf(call) ? app.likelySelvesAt(call).at(-1) : app.typeOf(call.receiver!);
    if (!owner)
      return isOnSelf(call) || (call.receiver && app.inferType(call.receiver).is !== "unknown") ? "no" : "maybe";
    const hosts = app.hostsOf(owner);
    if (hosts.length === 0) return "maybe";
    return matchIf(hosts.every((host) => host.isClassLevel && app.inherits(host.instances, ancestor)));
  };

const RECORD_BASE = /^(?:ActiveRecord::Base|ApplicationRecord)$/;
export const modelClass = classBelow(RECORD_BASE);

/** A model or one of its relations. */
export const query: Receiver = (call, app) => {
  const start = isCall(call.receiver, "where") && !call.receiver.arguments ? call.receiver : call;
  if (isOnSelf(start)) return modelClass(start, app);
  const type = app.inferType(start.receiver!);
  if (type.is === "unknown") return "maybe";
  return type.is === "relation" ? "yes" : modelClass(start, app);
};

/** What one of these calls gives, on such a receiver. */
export function resultOf(names: string, receiver: Receiver): Receiver {
  const givers = words(names);
  return (call, app) => {
    const value = valueOf(call.receiver);
    if (isCall(value) && givers.has(value.name)) return receiver(value, app);
    return value && app.inferType(value).is === "unknown" ? "maybe" : "no";
  };
}

export const anything: Receiver = () => "yes";
export const bare: Receiver = (call) => matchIf(isOnSelf(call));
export const inTest: Receiver = (call) => matchIf(isOnSelf(call) && isTestFile(call.file.path));

/** Leaves out the receivers that are not known, for a name that other objects have too. */
export const surely =
  (receiver: Receiver): Receiver =>
  (call, app) =>
    matchIf(receiver(call, app) === "yes");

export const connection: Receiver = (call, app) =>
  isCall(valueOf(call.receiver), "connection_pool", "pool")
    ? "no"
    : resultOf("connection lease_connection", modelClass)(call, app);

export const application: Receiver = ({ receiver }, app) => {
  const value = valueOf(receiver);
  if (isCall(value, "application")) return matchIf(constantName(value.receiver) === "Rails");
  const owner = value && app.typeOf(value);
  return matchIf(owner && app.inherits(owner.instances, /^Rails::Application$/));
};

export const errors: Receiver = ({ receiver }, app) => validationErrorsIn(valueOf(receiver), app);

export const controller: Receiver = (call, app) => {
  const answer = isCall(call) ? isSentToController(call, app) : undefined;
  return answer?.is === "unknown" ? "maybe" : matchIf(answer?.is === "yes");
};

/** `response` or `@response`, as Rails gives it to a test or a controller. */
export function isGivenByRails(expression: Node | null, name: "request" | "response", app: App): boolean {
  const node = expression && unwrap(expression);
  const isNamed = isCall(node, name)
    ? !node.receiver
    : node?.type === "InstanceVariableReadNode" && node.name === `@${name}`;
  if (!node || !isNamed) return false;
  if (!isTestFile(node.file.path)) return isCall(node) && isSentToController(node, app).is === "yes";
  const isOwn = [name, `@${name}`].some((each) =>
    node.file
      .tree!.named(each)
      .some((other) => /Write|Def/.test(other.type) || isCall(callTaking(other), "let", "let!", "subject")),
  );
  return !isOwn && /\b(?:get|post|put|patch|delete|head)\b/.test(node.file.raw);
}

export const response: Receiver = ({ receiver }, app) => matchIf(isGivenByRails(receiver, "response", app));
export const request: Receiver = ({ receiver }, app) => matchIf(isGivenByRails(receiver, "request", app));

/** A class or module, by its name or by `class`. */
export const anyModule: Receiver = (call, app) => {
  const value = valueOf(call.receiver);
  if (isCall(value, "class", "singleton_class")) return "yes";
  const owner = isOnSelf(call) ? app.selfAt(call) : value && app.typeOf(value);
  return matchIf(owner?.isClassLevel && app.defines(owner.constant) && !app.isModel(owner.instances));
};

const GIVES_BLOB = words("variant preview representation processed blob");
const PICKS = words("first last find find_by attachment attachments blobs");
const STORED = /^ActiveStorage::(?:Blob|Attachment|Variant\w*|Preview)$/;

/** A blob, or an attachment or variant, which hands its calls on to one. */
export const blob: Receiver = (call, app) => {
  const value = valueOf(call.receiver);
  if (!value) return "no";
  const owner = app.typeOf(value);
  if (owner) return matchIf(STORED.test(owner.constant));
  if (isCall(value) && (GIVES_BLOB.has(value.name) || PICKS.has(value.name)) && blob(value, app) === "yes")
    return "yes";
  const holder = isCall(value) ? app.receiverTypeOf(value) : undefined;
  const isAttached = (node: Node | undefined): boolean => isCall(node, "has_one_attached", "has_many_attached");
  if (isCall(value) && holder) return isAttached(app.findMethod(holder, value.name)?.node) ? "yes" : "maybe";
  const definers = isCall(value) && app.columnsNamed(value.name).length === 0 ? definersOf(value.name, app) : [];
  if (definers.length > 0 && definers.every(({ node }) => isAttached(callTaking(node)))) return "yes";
  return app.nodesNamed("has_one_attached").length + app.nodesNamed("has_many_attached").length > 0 ? "maybe" : "no";
};

/** An element of a chain of callbacks: `_save_callbacks.map { |each| ... }`. */
export const callback: Receiver = ({ receiver }) => {
  let around: Node | undefined = valueOf(receiver);
  for (let steps = 0; around && steps < 6; steps++, around = around.parent ?? undefined)
    if (/\b_\w+_callbacks\b/.test(textOf(around)) && around.type !== "ProgramNode") return "yes";
  return "maybe";
};
