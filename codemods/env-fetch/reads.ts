// Recognises reads of ENV, and what their surroundings do about nil.
import { type Node, argumentsOf, constantName, findAll, isCall, literalName, textOf } from "../../src/api/index.js";
import {
  type App,
  type CallNode,
  LOCAL_WRITES,
  NIL_METHODS,
  Owner,
  SPLATS,
  climb,
  enclosingGuards,
  finalUseOf,
  groupBy,
  guardAfter,
  is,
  isCondition,
  isSafeNavigation,
  memoizeWeakly,
  unwrap,
  words,
} from "../../src/toolkit/index.js";
import { mayBeRescued } from "./rescues.js";

const STRING_METHODS = words(`
  + * % [] split strip lstrip rstrip chomp chop downcase upcase capitalize titleize humanize underscore camelize classify constantize
  parameterize squish gsub sub tr delete delete_prefix delete_suffix remove scan match match? include? start_with? end_with? starts_with?
  ends_with? empty? size length bytesize chars bytes lines slice first last to_sym intern to_date to_time to_datetime inquiry casecmp casecmp?
  ljust rjust encode force_encoding unpack unpack1 partition rpartition hex html_safe`);
const NIL_CLASSES = ["NilClass", "Object", "Kernel", "BasicObject"];
const EFFECTS = [
  "CallNode",
  "YieldNode",
  "SuperNode",
  "ForwardingSuperNode",
  "XStringNode",
  "InterpolatedXStringNode",
  "ReturnNode",
  "NextNode",
  "BreakNode",
  ...LOCAL_WRITES,
  "InstanceVariableWriteNode",
  "InstanceVariableOrWriteNode",
  "InstanceVariableOperatorWriteNode",
  "GlobalVariableWriteNode",
  "GlobalVariableOperatorWriteNode",
] as const;

export const isEnv = (node: Node | null | undefined): node is Node & { readonly checked?: never } =>
  constantName(node) === "ENV";

/** `name_of :a` would take a default for an argument of its own. */
const isCommand = (key: Node): boolean =>
  is(key, ["CallNode", "YieldNode", "SuperNode"]) &&
  !!key.arguments &&
  key.arguments.end === key.end &&
  (key.type !== "CallNode" || /^\w/.test(key.name));

/** The key of `ENV[key]`, unless the ENV in sight is one of the app's own. */
export function keyOfRead(call: CallNode, app: App): Node | undefined {
  if (call.name !== "[]" || !isEnv(call.receiver) || call.callOperatorLoc || call.block) return undefined;
  const [key, ...others] = argumentsOf(call);
  if (!key || others.length > 0 || is(key, SPLATS) || isCommand(key)) return undefined;
  return app.resolveConstant(call.receiver) === "ENV" ? key : undefined;
}

const nameOfKey = (key: Node): string => literalName(key) ?? `#{${textOf(key)}}`;

/** The variables that an expression asks ENV about. */
const keysIn = memoizeWeakly((test: Node): Set<string> => {
  const keys = findAll(test, ["CallNode"]).flatMap((call) =>
    isEnv(call.receiver) ? argumentsOf(call).slice(0, 1) : [],
  );
  return new Set(keys.map(nameOfKey));
});

/** A body's `return unless ENV["X"]` statements, by variable. */
const earlyExitsIn = memoizeWeakly((body: Node): Map<string, { statement: Node }[]> => {
  const exits = body.children.flatMap((statement) => {
    const guard = guardAfter(statement);
    return guard ? [...keysIn(guard.test)].map((name) => ({ name, statement })) : [];
  });
  return groupBy(exits, ({ name }) => name);
});

function isGuarded(read: CallNode, key: Node): boolean {
  const name = nameOfKey(key);
  if ([...enclosingGuards(read)].some(({ test }) => keysIn(test).has(name))) return true;
  return [...climb(read)].some(
    ([parent, child]) =>
      parent.type === "StatementsNode" &&
      (earlyExitsIn(parent).get(name)?.[0]?.statement.order ?? Infinity) < child.order,
  );
}

/** Whether the code around a read shows that its author has thought of nil. */
export function dealsWithNil(read: CallNode, key: Node): boolean {
  const { use } = finalUseOf(read);
  if (
    use.kind === "receiver" &&
    use.call.type === "CallNode" &&
    (isSafeNavigation(use.call) || NIL_METHODS.has(use.call.name))
  )
    return true;
  if (use.kind === "argument" && isCall(use.call, "==", "!=", "===")) return true;
  return isCondition(read) || (use.kind === "assigned" && isCondition(use.write)) || isGuarded(read, key);
}

/** A call evaluates its arguments before nil fails it, and a KeyError would come before them. */
const hasEffects = (call: CallNode): boolean =>
  [call.arguments, call.block?.type === "BlockArgumentNode" ? call.block : null].some(
    (given) => given && findAll(given, EFFECTS).length > 0,
  );

/** `Integer(value)` or `Float(value)`. */
const converts = (call: Node, app: App): boolean =>
  isCall(call, "Integer", "Float") &&
  !call.receiver &&
  argumentsOf(call)
    .slice(1)
    .every(({ type }) => type === "IntegerNode") &&
  !app.mayDefineMethod(call.name);

function failsOnNil(call: Node, app: App): boolean {
  if (!isCall(call) || isSafeNavigation(call) || !STRING_METHODS.has(call.name) || hasEffects(call)) return false;
  return NIL_CLASSES.map(Owner.of).every(
    (owner) => !app.findMethod(owner, call.name) && !app.findMethod(owner, "method_missing"),
  );
}

/** Whether an unset variable ends the run here already, so that the bare `fetch` only gives a better error. */
export function crashesOnNil(read: CallNode, app: App): boolean {
  const { use, node } = finalUseOf(read);
  if (unwrap(node) !== read) return false;
  const raises =
    use.kind === "argument" ? converts(use.call, app) : use.kind === "receiver" && failsOnNil(use.call, app);
  return raises && mayBeRescued(read, app).is === "no";
}
