// Follows a read that gave an empty value and will give nil, until the two give the same result or the trail ends.
import { type Node, type NodeOf, argumentsOf, findAll, isCall } from "../../src/api/index.js";
import {
  type Answer,
  type App,
  type CallNode,
  type Clue,
  type DefNode,
  type Invocation,
  NO,
  type Route,
  type Unknown,
  type Update,
  type Yes,
  bindingsOf,
  getOrCreate,
  guardAfter,
  is,
  isCalledImplicitly,
  isSafeNavigation,
  statementsOf,
  unknown,
  useOf,
  yes,
} from "../../src/toolkit/index.js";
import { isBlindAssertion } from "./assertions.js";
import { assuming, isFilledBefore, isReplacedBetween, restores, spelling, testsThatSkip } from "./guarded.js";
import { textReadersOf } from "./text-readers.js";
import {
  type Known,
  type Own,
  type Value,
  compared,
  converted,
  evaluate,
  evaluateAll,
  isBlank,
  isTruthy,
  literalFor,
  raisesOnBoth,
  resultOf,
} from "./values.js";

/** What something gave with the empty value, and what it will give with nil. */
interface Change {
  readonly before: Value;
  readonly after: Value;
}

interface Difference extends Change {
  readonly node: Node;
  /** The read, or the variable, from which the expression got its value. */
  readonly source: Change & { readonly subject: string };
  /** The reader has dealt with nil itself, by `&.`, `try`, `nil?` or a guard, and chose this result for it. */
  readonly isChosen: boolean;
  readonly ignoresTests?: boolean;
  /** The first step on the way that may have led to another value. */
  readonly guess?: Clue;
}

type Found = readonly (Difference | Yes | Unknown)[];

const startingAt = (node: Node, { before, after }: Change, isChosen: boolean): Difference => ({
  node,
  before,
  after,
  isChosen,
  source: { subject: spelling(node), before, after },
});

/** A stand-in for the attribute's own object is as good as that, unless something changes it. */
function standsIn(node: Node, own: Value, app: App): Found {
  const change = app.isChanged(node, own === "own array" ? "array" : "hash");
  return change.is !== "no"
    ? [unknown("a change in place may be lost, since a new object stands in for nil", node)]
    : [];
}

function goesOn(from: Difference, node: Node, results: Partial<Change>, what: string, app: App): Found {
  const { before, after } = results;
  if (!before || !after) return [unknown(what, node)];
  if (before === after) return [];
  if (literalFor(before) === after) return standsIn(node, before, app);
  const choosesForNil = isSafeNavigation(node) || isCall(node, "try", "try!", "nil?") || node.type !== "CallNode";
  return [{ ...from, node, before, after, isChosen: from.isChosen || choosesForNil }];
}

const inBoth = (compute: (state: keyof Change) => Value | undefined): Partial<Change> => ({
  before: compute("before"),
  after: compute("after"),
});

const knownIn =
  (from: Difference, state: keyof Change): Known =>
  (node) =>
    node === from.node ? from[state] : assuming(from.source.subject, from.source[state])(node);

const isOfCoreClass = (method: DefNode, app: App): boolean =>
  /^(?:Array|Hash|Set|Enumerable|Object|Kernel|NilClass)$/.test(app.ownerOfMethod(method)?.type ?? "");

function asReceiver(from: Difference, call: CallNode | Update, app: App): Found {
  if (call.type !== "CallNode") return [yes("it is assigned into", call)];
  if (
    raisesOnBoth(call, from.before, from.after) &&
    !app.methodsNamed(call.name).some((method) => isOfCoreClass(method, app))
  )
    return [];
  const results = inBoth((state) => resultOf(call, from[state]));
  return goesOn(from, call, results, `\`${call.name}\` is called on it`, app);
}

/** `return unless tags`, where the rest of the method does nothing with an empty value. */
function asEarlyReturn(from: Difference, branch: NodeOf<"IfNode" | "UnlessNode">, app: App): Found | undefined {
  const [exit, ...others] = statementsOf(branch.statements);
  const body = branch.parent;
  const guard = guardAfter(branch);
  if (!guard || exit?.type !== "ReturnNode" || others.length > 0 || branch.children.length > 2) return undefined;
  if (body?.type !== "StatementsNode" || body.parent?.type !== "DefNode" || argumentsOf(exit).length > 1)
    return undefined;
  const rest = body.body.slice(body.body.indexOf(branch) + 1);
  const results = inBoth((state) =>
    isTruthy(from[state]) === guard.outcome
      ? evaluateAll(rest, knownIn(from, state))
      : evaluate(argumentsOf(exit)[0], knownIn(from, state)),
  );
  return results.before && results.after ? goesOn(from, body, results, "", app) : undefined;
}

function asTest(from: Difference, to: Node | undefined, app: App): Found {
  const { node, before, after, source } = from;
  if (isTruthy(before) === isTruthy(after))
    return to && isTruthy(before) === (to.type === "OrNode") ? [{ ...from, node: to }] : [];
  const branch = node.parent!;
  if (is(branch, ["IfNode", "UnlessNode"])) {
    if (restores(branch, source.subject, source.before) && useOf(branch).kind === "discarded") return [];
    const returned = asEarlyReturn(from, branch, app);
    if (returned) return returned;
  }
  const results = inBoth((state) => evaluate(branch, knownIn(from, state)));
  return goesOn(from, branch, results, "it decides a test that nil answers the other way", app);
}

const along = (from: Difference, { hops, names, gap }: Route, app: App): Found => [
  ...(gap ? [unknown(`it is ${gap.what}`, gap.at)] : []),
  ...hops.map(({ node, isList, isCertain }) => {
    const guess = from.guess ?? (isCertain ? undefined : { what: "that is the same value", at: node });
    return isList ? unknown("it is put in a list", node, guess) : { ...startingAt(node, from, from.isChosen), guess };
  }),
  ...names.flatMap((name) => textReadersOf(name, app)),
];

function asArgument(from: Difference, call: Invocation, app: App): Found {
  if (call.type !== "CallNode") return [unknown("it is handed on", call)];
  const handedOn = `it is handed to \`${call.name}\``;
  if (isCall(call, "Array", "Hash", "wrap"))
    return goesOn(
      from,
      call,
      inBoth((state) => converted(call, from[state])),
      handedOn,
      app,
    );
  if (isCall(call, "==", "!="))
    return goesOn(
      from,
      call,
      inBoth((state) => compared(from[state], call.receiver!, call.name)),
      "it is compared",
      app,
    );
  if (isBlindAssertion(call, from.before, from.after)) return [];
  const { callables, isCertain } = app.targetsOf(call);
  const bindings = callables.map((callable) => bindingsOf(callable, argumentsOf(call), from.node));
  const isFollowed =
    isCertain &&
    bindings.every((each) => each.length > 0 && each.every(({ as }) => as === "whole")) &&
    callables.every((callable) => findAll(callable, ["ForwardingSuperNode"]).length === 0);
  if (!isFollowed) return [unknown(handedOn, call)];
  return bindings.flat().flatMap(({ parameter }) => along(from, app.routeFromWrite(parameter), app));
}

/** Whether Rails or a gem may call a method: the methods of serializers, decorators and the like are their fields. */
function mayBeCalledUnseen(method: DefNode, app: App): boolean {
  const owner = app.ownerOfMethod(method);
  const base = owner && app.superclassesOf(owner.constant).at(-1)!;
  return (
    isCalledImplicitly(method, app) ||
    (!!base && base !== "ActiveRecord::Base" && !app.defines(base) && !app.isModel(owner))
  );
}

function asResult(from: Difference, method: DefNode, app: App): Found {
  const route = app.routeFromReturn(method);
  // With no caller in sight, only a result that the author chose for nil and that says "nothing" as before is left alone.
  const isHarmless =
    from.isChosen && (isCall(statementsOf(from.node).at(-1), "nil?") || (isBlank(from.before) && isBlank(from.after)));
  const isOutOfSight = mayBeCalledUnseen(method, app) || (route.hops.length === 0 && !isHarmless);
  return isOutOfSight
    ? [unknown(`\`${method.name}\` would give its callers another result`, from.node)]
    : along(from, route, app);
}

function asAssigned(from: Difference, write: Node, app: App): Found {
  if (!/^(?:Local|Instance)Variable(?:Write|OrWrite|Target)Node$|ParameterNode$/.test(write.type))
    return [unknown("it is stored", from.node)];
  const passedOn = /(?:Parameter|Target)Node$/.test(write.type) ? [] : [{ ...from, node: write }];
  const route = app.routeFromWrite(write);
  const hops = route.hops.filter(({ node }) => !isReplacedBetween(write, node, from.before, from.after));
  return [...along(from, { ...route, hops }, app), ...passedOn];
}

/** `[]` prints as "[]", and nil as nothing. */
const asText = ({ node, before, after }: Difference): Found =>
  [before, after].every((value) => value === "nil" || value === '""') ? [] : [unknown("it is printed", node)];

const isPrinted = ({ file, start }: Node): boolean =>
  file.language === "erb" && /<%=+\s*$/.test(file.raw.slice(Math.max(0, start - 200), start));

function asUpdated({ node, before }: Difference, app: App): Found {
  if (!node.type.endsWith("OrWriteNode")) return [yes("it is added to", node)];
  if (!restores(node, spelling(node), before)) return [unknown("`||=` would now assign", node)];
  // The value of `self.tags ||= []` is not the attribute's object.
  return useOf(node).kind === "discarded" ? [] : standsIn(node, before, app);
}

function step(from: Difference, app: App): Found {
  const { node, source } = from;
  const isRead = spelling(node) === source.subject && !is(node, ["StatementsNode", "EmbeddedStatementsNode"]);
  if (isRead && from.after === "nil" && isFilledBefore(node)) return [];
  if (isRead && !from.ignoresTests && testsThatSkip(node, from.after).length > 0) return [];
  if (isRead && /(?:Or|And|Operator)WriteNode$/.test(node.type)) return asUpdated(from, app);
  if (node.parent?.type === "StatementsNode" && isPrinted(node)) return asText(from);
  const use = useOf(node);
  switch (use.kind) {
    case "discarded":
      return [];
    case "inspected":
      return node.parent?.type === "EmbeddedStatementsNode"
        ? asText(from)
        : [unknown("it is compared or used as a key", node)];
    case "tested":
      return asTest(from, use.to, app);
    case "passes":
      return [{ ...from, node: use.to }];
    case "receiver":
      return asReceiver(from, use.call, app);
    case "argument":
      return asArgument(from, use.call, app);
    case "spread": {
      const spreadsToNothing = (value: Value): boolean =>
        ["[]", "{}", "nil", "own collection"].includes(literalFor(value));
      return use.splat.type === "SplatNode" && [from.before, from.after].every(spreadsToNothing)
        ? []
        : [unknown("it is spread", node)];
    }
    case "destructured":
      return [unknown("it is taken apart", node)];
    case "returned":
      return asResult(from, use.method, app);
    case "assigned":
      return asAssigned(from, use.write, app);
    default:
      return [unknown("it is handed on", node)];
  }
}

/** Whether a read may behave differently once it gives nil in place of the empty value. */
export function behavesDifferently(read: Node, empty: Own, app: App, trustsTests: boolean): Answer {
  const pending: Difference[] = [
    { ...startingAt(read, { before: empty, after: "nil" }, false), ignoresTests: !trustsTests },
  ];
  const seen = new Map<Node, Set<string>>();
  for (const difference of pending) {
    const states = getOrCreate(seen, difference.node, () => new Set<string>());
    const state = `${difference.before} ${difference.after} ${difference.isChosen}`;
    if (states.has(state)) continue;
    states.add(state);
    for (const found of step(difference, app)) {
      if ("is" in found) return difference.guess ? unknown(found.what, found.at, difference.guess) : found;
      pending.push(found);
    }
  }
  return NO;
}
