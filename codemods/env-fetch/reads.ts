// Recognises reads of ENV, and what their surroundings do about nil.
import type { Node, Project } from "../../src/codemod/index.js";
import { NIL_METHODS, enclosingGuards, guardAfter } from "../../src/ruby/guards.js";
import type { CallNode } from "../../src/ruby/node.js";
import { SPLATS, argumentsOf, constantName, isCall, isSafeNavigation, literalName } from "../../src/ruby/syntax.js";
import { climb, enclosingMethod, findAll, is, textOf, unwrap } from "../../src/ruby/traversal.js";
import { finalUseOf, isCondition } from "../../src/ruby/uses.js";
import { groupBy, memoizeWeakly, words } from "../../src/support/collections.js";

const STRING_METHODS = words(`
  + * % [] split strip lstrip rstrip chomp chop downcase upcase capitalize titleize humanize underscore camelize classify constantize
  parameterize squish gsub sub tr delete delete_prefix delete_suffix remove scan match match? include? start_with? end_with? starts_with?
  ends_with? empty? size length bytesize chars bytes lines slice first last to_sym intern to_date to_time to_datetime inquiry casecmp casecmp?
  ljust rjust encode force_encoding unpack unpack1 partition rpartition hex html_safe`);
const NIL_ERRORS = /\b(?:NoMethodError|NameError|TypeError)\b/;

export const isEnv = (node: Node | null | undefined): node is Node & { readonly checked?: never } =>
  constantName(node) === "ENV";

/** The key of `ENV[key]`, unless the ENV in sight is one of the app's own. */
export function keyOfRead(call: CallNode, project: Project): Node | undefined {
  if (call.name !== "[]" || !isEnv(call.receiver) || call.callOperatorLoc || call.block) return undefined;
  const [key, ...others] = argumentsOf(call);
  if (!key || others.length > 0 || is(key, SPLATS)) return undefined;
  return project.resolveConstant(call.receiver) === "ENV" ? key : undefined;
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

function rescuesAround(node: Node): Node[] {
  return [...climb(node)].flatMap(([parent, child]): Node[] => {
    if (parent.type === "RescueModifierNode") return parent.expression === child ? [parent] : [];
    return parent.type === "BeginNode" && parent.statements === child && parent.rescueClause
      ? [parent.rescueClause]
      : [];
  });
}

/** A `KeyError` would slip past a caller that rescues what nil raises. */
function isRescuedByCaller(read: Node, project: Project): boolean {
  const method = enclosingMethod(read);
  if (!method || !project.corpus.filesMentioning(method.name).some(({ raw }) => NIL_ERRORS.test(raw))) return false;
  return project
    .callersOf(method)
    .some((call) =>
      rescuesAround(call).some((rescue) => rescue.type === "RescueNode" && NIL_ERRORS.test(textOf(rescue))),
    );
}

/** Whether an unset variable raises here already, so that the bare `fetch` only gives a better error. */
export function crashesOnNil(read: CallNode, project: Project): boolean {
  const { use, node } = finalUseOf(read);
  if (unwrap(node) !== read) return false;
  const isConverted =
    use.kind === "argument" &&
    isCall(use.call, "Integer", "Float") &&
    !use.call.receiver &&
    !argumentsOf(use.call).some(({ type }) => type === "KeywordHashNode") &&
    argumentsOf(use.call)[0] === node;
  const method = use.kind === "receiver" && isCall(use.call) && !isSafeNavigation(use.call) ? use.call.name : "";
  const nilLacksIt =
    STRING_METHODS.has(method) &&
    !project.findMethod("NilClass", method) &&
    !project.findMethod("NilClass", "method_missing") &&
    !project.findMethod("Object", method);
  return (isConverted || nilLacksIt) && rescuesAround(read).length === 0 && !isRescuedByCaller(read, project);
}
