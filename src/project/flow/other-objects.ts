// What shows that a string's trail has led to some other object.
import { enclosingGuards, guardAfter, statementsBefore } from "../../ruby/guards.js";
import { localOf } from "../../ruby/locals.js";
import type { Node } from "../../ruby/node.js";
import { INDEX_UPDATES, STRINGS, argumentsOf, callTaking, constantName, isCall } from "../../ruby/syntax.js";
import { climb, contains, findAll, gateOf, is, namedWithin, textOf, unwrap } from "../../ruby/traversal.js";
import { memoizeWeakly, words } from "../../support/collections.js";
import { optionsOf } from "../types/type.js";
import { SOMEWHERE, isListStep, isValueStep } from "./paths.js";
import type { StorageSteps } from "./storage-steps.js";
import type { Trace } from "./trace.js";

const COLLECTIONS = ["ArrayNode", "HashNode", "KeywordHashNode"] as const;

const NOT_FOR_STRINGS =
  words(`each each_with_index each_pair each_key each_value map flat_map select reject push pop shift
  unshift join keys values key? merge merge! compact flatten uniq any? all? sort sort_by find fetch`);

/** The other mentions of a variable or a reader: in its method for a local, and otherwise in its file. */
function mentionsOf(node: Node): readonly Node[] {
  if (node.type === "LocalVariableReadNode") return localOf(node).mentions;
  if (node.type === "InstanceVariableReadNode") return node.file.tree!.named(node.name);
  if (!isCall(node)) return [];
  const text = textOf(node);
  const scope = node.receiver ? gateOf(node) : node.file.tree!.root;
  const defaults = findAll(scope, ["IndexOrWriteNode", "CallOrWriteNode"]).filter((each) =>
    textOf(each).startsWith(`${text} `),
  );
  return [...namedWithin(scope, node.name).filter((each) => textOf(each) === text), ...defaults];
}

const isAskedForClass = (mention: Node): boolean =>
  is(mention.parent, ["CaseNode", "CaseMatchNode"]) ||
  isCall(mention.parent, "is_a?", "kind_of?", "instance_of?", "respond_to?", "class") ||
  isCall(callTaking(mention), "===");

/** Whether code treats a name as a list or a hash throughout: it never sets it to a string, nor asks for its class. */
const isUsedAsCollection = memoizeWeakly((node: Node): boolean => {
  const mentions = mentionsOf(node);
  const sent = mentions.flatMap((each) =>
    isCall(each.parent) && each.parent.receiver === each ? each.parent.name : [],
  );
  const assigned = mentions.flatMap((each) => (each.type.endsWith("WriteNode") ? unwrap(each.children.at(-1)!) : []));
  if (assigned.some((value) => is(value, STRINGS)) || mentions.some(isAskedForClass)) return false;
  return assigned.some((value) => is(value, COLLECTIONS)) || sent.some((name) => NOT_FOR_STRINGS.has(name));
});

const NO_TEXT = [...COLLECTIONS, "SymbolNode", "NilNode", "TrueNode", "FalseNode"] as const;
const PLACES_IN_TEXT = [
  "IntegerNode",
  "RangeNode",
  "RegularExpressionNode",
  "InterpolatedRegularExpressionNode",
] as const;

/** A string takes text only. A store by a key is a hash's, unless the key or the value shows that it is for text. */
function isMeantForCollection(call: Node): boolean {
  if (is(call, INDEX_UPDATES)) return call.type === "IndexOrWriteNode" || is(unwrap(call.value), NO_TEXT);
  if (!isCall(call, "<<", "concat", "prepend", "replace", "[]=")) return false;
  const [first, value] = [argumentsOf(call)[0], argumentsOf(call).at(-1)];
  if (!value || is(unwrap(value), NO_TEXT)) return true;
  return call.name === "[]=" && !is(first, PLACES_IN_TEXT) && !is(value, STRINGS);
}

/** Strings have these too, but code seldom sends them to one. */
export const isMostlyForLists = (call: Node | undefined): boolean =>
  isCall(call, "clear", "reverse!") ||
  (isCall(call, "concat", "replace", "insert", "prepend") && !is(argumentsOf(call).at(-1), STRINGS));

const OTHER_CLASSES = /^(?:Array|Hash|Symbol|Integer|Numeric|Regexp|Proc|Range|Set)$/;

/** The class that `x.is_a?(Array)` or `Array === x` asks a local for. */
function classAskedOf(name: string, test: Node): string | undefined {
  if (!isCall(test, "is_a?", "kind_of?", "instance_of?", "===")) return undefined;
  const [subject, asked] =
    test.name === "===" ? [argumentsOf(test)[0], test.receiver] : [test.receiver, argumentsOf(test)[0]];
  return subject?.type === "LocalVariableReadNode" && subject.name === name ? constantName(asked) : undefined;
}

/** The tests of a local's class that hold where it is read. */
function* classTestsAround(
  read: Node,
  name: string,
): Generator<readonly [classes: string[], outcome: boolean, test: Node]> {
  const earlier = [...statementsBefore(read)].flatMap((statement) => guardAfter(statement) ?? []);
  for (const { test, outcome } of [...enclosingGuards(read), ...earlier]) {
    const asked = classAskedOf(name, unwrap(test));
    if (asked) yield [[asked], outcome, test];
  }
  for (const [parent, child] of climb(read)) {
    const { predicate } = parent.parent?.type === "CaseNode" ? parent.parent : {};
    if (parent.type === "WhenNode" && parent.statements === child && predicate && textOf(predicate) === name)
      yield [parent.conditions.map((each) => constantName(each) ?? ""), true, predicate];
  }
}

const ASKS_FOR_CLASS = /\b(?:is_a|kind_of|instance_of)\?|===|\bwhen\b/;
const asksForClass = memoizeWeakly((gate: Node): boolean =>
  ASKS_FOR_CLASS.test(gate.file.raw.slice(gate.start, gate.end)),
);

/** Whether a read of a local stands in a branch that the string, or its container, does not take. */
function failsClassTest({ node, path }: Trace): boolean {
  if (node.type !== "LocalVariableReadNode" || path[0] === SOMEWHERE || !asksForClass(gateOf(node))) return false;
  const { writes } = localOf(node);
  return [...classTestsAround(node, node.name)].some(([classes, outcome, test]) => {
    // The local may have been given the string since.
    if (writes.some((write) => write.order > test.order && (write.order < node.order || contains(test.parent, write))))
      return false;
    if (path.length > 0) return outcome && classes.every((name) => name === "String");
    return outcome ? classes.every((name) => OTHER_CLASSES.test(name)) : classes[0] === "String";
  });
}

export class OtherObjects {
  constructor(readonly storage: StorageSteps) {}

  /** Whether a trace's place is shown to hold no literal. */
  standAt(trace: Trace): boolean {
    const { node, guess, path, role } = trace;
    if (role !== "value") return false;
    // A store by a computed key is followed as a list's and as a hash's.
    if (node.type === "HashNode" ? isListStep(path[0]) : node.type === "ArrayNode" && isValueStep(path[0])) return true;
    if (failsClassTest(trace)) return true;
    if (!guess || path.length > 0) return false;
    const { parent } = node;
    const isReceiver = !!parent && "receiver" in parent && parent.receiver === node;
    return isReceiver && (this.#isOtherObject(node) || isMeantForCollection(parent));
  }

  #isOtherObject(node: Node): boolean {
    const { members, callers } = this.storage.routes;
    const model = isCall(node) ? callers.types.ofReceiver(node) : undefined;
    // A column is cast into a string of its own.
    if (isCall(node) && model && members.find(model, node.name)?.kind === "column") return true;
    const inner = unwrap(node);
    if (inner.type.endsWith("OrWriteNode") && is(inner.children.at(-1), COLLECTIONS)) return true;
    if (this.#isKnownNotToBeText(node)) return true;
    return isUsedAsCollection(node);
  }

  #isKnownNotToBeText(node: Node): boolean {
    const options = optionsOf(this.storage.routes.callers.types.infer(node));
    const kinds = options?.map((option) => (option.is === "instance" ? option.name : option.is));
    return (
      !!kinds?.some((kind) => kind !== "NilClass") && !kinds.some((kind) => /String|SafeBuffer|^Object$/.test(kind))
    );
  }
}
