import { type Node, argumentsOf, findAll, isCall, literalName } from "../../src/api/index.js";
import {
  type Answer,
  type App,
  BLOCKS,
  CALL_UPDATES,
  type Callable,
  NO,
  type Owner,
  SUPERS,
  anyOf,
  contains,
  enclosingMethod,
  firstOf,
  isCallbackMacro,
  isOnSelf,
  isSend,
  literalNames,
  messageOfCall,
  pairsOf,
  reachable,
  unknown,
} from "../../src/toolkit/index.js";

const RUNS_CALLBACKS =
  /^(?:save|update|update_attributes?|validate|touch|destroy|toggle|increment)!?$|^(?:in)?valid\?$/;
const ASSIGNS_BY_KEY = /^(?:update|update_attributes|assign_attributes)!?$|^attributes=$/;

function callbacksOf(host: Owner, app: App): Callable[] {
  const macros = [...app.relativesOf(host)].flatMap((ancestor) =>
    app.declarationsOf(ancestor.constant).flatMap(({ node }) => (isCall(node) && isCallbackMacro(node) ? [node] : [])),
  );
  return macros.flatMap((macro) => [
    ...findAll(macro, BLOCKS),
    ...literalNames(argumentsOf(macro)).flatMap((name) => app.targetsOn(host, name, true).callables),
  ]);
}

function namesSentToSelf(callable: Callable): string[] {
  return findAll(callable, ["CallNode", ...CALL_UPDATES])
    .filter(isOnSelf)
    .flatMap((call) => {
      if (call.type !== "CallNode") return [call.readName, call.writeName];
      const keys = ASSIGNS_BY_KEY.test(call.name)
        ? literalNames(pairsOf(argumentsOf(call)[0]).map(({ key }) => key))
        : [];
      return [messageOfCall(call).name, ...keys.map((key) => `${key}=`)];
    });
}

const computedCallIn = (callable: Callable): Node | undefined =>
  findAll(callable, ["CallNode"]).find(
    (call) => isOnSelf(call) && isSend(call) && literalName(argumentsOf(call)[0]) === undefined,
  );

/** Whether `place` can be reached, on the same object, from a method of one of these names. */
export function leadsBack(place: Node, names: readonly string[], host: Owner, app: App): Answer {
  const next = (callable: Callable): Callable[] => [
    ...namesSentToSelf(callable).flatMap((name) => [
      ...app.targetsOn(host, name, true).callables,
      ...(RUNS_CALLBACKS.test(name) ? callbacksOf(host, app) : []),
    ]),
    ...findAll(callable, SUPERS).flatMap((call) => app.targetsOfSuper(call).callables),
  ];
  // After an earlier pass, `place` is in a newer version of the file than the project's methods are.
  const holdsPlace = (callable: Callable): boolean =>
    contains(callable, place) || (callable.file !== place.file && isSameMethod(callable, place));
  const starts = names.flatMap((name) => app.targetsOn(host, name, true).callables);
  return anyOf(starts, (start) => {
    const reached = [...reachable([start], next)];
    // Conditions on the way are not weighed, so even a path that is found only may be taken.
    if (reached.some(holdsPlace)) return unknown("it may call itself, through the method", start);
    const computed = firstOf(reached, computedCallIn);
    return computed ? unknown("it may call itself, through the computed name", computed) : NO;
  });
}

function isSameMethod(callable: Callable, place: Node): boolean {
  if (callable.file.path !== place.file.path) return false;
  const outer = enclosingMethod(place);
  return callable.type === "DefNode" ? callable.name === outer?.name : !outer;
}
