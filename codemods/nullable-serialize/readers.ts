// Finds the readers of a serialized attribute that would not behave as they did with an empty value.
import { type Node, argumentsOf, findAll, isCall, literalName } from "../../src/api/index.js";
import {
  type App,
  MUTATORS,
  type Owner,
  type Place,
  SUPERS,
  type Unknown,
  type Yes,
  callTaking,
  finalUseOf,
  isDefined,
  unknown,
} from "../../src/toolkit/index.js";
import { sqlOn, useOfName } from "./named-readers.js";
import { isOnFrameworkObject } from "./namesakes.js";
import { behavesDifferently } from "./nil-safety.js";
import { recordReadersOf } from "./record-readers.js";
import { textReadersOf } from "./text-readers.js";
import type { Own } from "./values.js";

/** A reader that is not shown to cope with nil. */
export interface Reader {
  readonly at: Place;
  /**
   * "changes" changes the value in place on the spot, and "updates" is `+=` and its kin. "reads" is any other
   * expression with the value, which code further on may still change. An "indirect" reader has no such expression.
   */
  readonly use: "reads" | "changes" | "updates" | "indirect";
  /** False where it is only guessed to be the attribute whose value shows the difference, and for an "indirect" reader. */
  readonly isCertain: boolean;
  /** Where the difference shows, or the trail ends. */
  readonly difference: Yes | Unknown;
}

const EARLIER_VALUES = ["_was", "_in_database", "_before_last_save", "_previously_was"];
/** Assigning `[]` to an empty attribute becomes a change, and is stored as more than NULL. */
const trackersOf = (name: string): string[] => [
  ...[
    "_change",
    "_changed?",
    "_change_to_be_saved",
    "_previous_change",
    "_previously_changed?",
    "_before_type_cast",
  ].map((suffix) => name + suffix),
  `saved_change_to_${name}`,
  `saved_change_to_${name}?`,
  `will_save_change_to_${name}?`,
  `find_by_${name}`,
];

function useOfRead(read: Node): Reader["use"] {
  if (read.type.endsWith("WriteNode")) return "updates";
  const { use } = finalUseOf(read);
  if (use.kind !== "receiver") return "reads";
  if (use.call.type !== "CallNode") return "changes";
  const { name } = use.call;
  return MUTATORS.array.has(name) || MUTATORS.hash.has(name) || /\w!$/.test(name) ? "changes" : "reads";
}

function aliasesOf(name: string, app: App): string[] {
  return app.nodesNamed(name).flatMap((node) => {
    const call = callTaking(node);
    return (
      (isCall(call, "alias_attribute") && argumentsOf(call)[1] === node && literalName(argumentsOf(call)[0])) || []
    );
  });
}

/** The expressions that have the attribute's value, and the uses of it that have no expression. */
function usesOf(name: string, owner: Owner, empty: Own, app: App): (Node | Unknown)[] {
  const callsOf = (method: string): (Node | Unknown)[] =>
    app.callsOf(owner, method).map(({ node, isList }) => (isList ? unknown("it is put in a list", node) : node));
  // Callers of a reader that the model overrides see what it returns, which is followed from inside it.
  const override = app.ownMethods(owner, name).find(({ node }) => node?.type === "DefNode")?.node;
  const spellings = [name, ...aliasesOf(name, app)];
  const literals = spellings.flatMap((each) => app.nodesNamed(each)).filter((node) => literalName(node) !== undefined);
  const trackers = spellings.flatMap(trackersOf).flatMap((method) => app.nodesNamed(method));
  return [
    ...(override ? findAll(override, SUPERS) : callsOf(name)),
    ...spellings.flatMap((each) => EARLIER_VALUES.flatMap((suffix) => callsOf(each + suffix))),
    ...trackers.map((node) => unknown("its changes or its stored form may be read", node)),
    ...literals.map((literal) => useOfName(literal, owner, app)).filter(isDefined),
    ...spellings.flatMap((each) => textReadersOf(each, app)),
    ...sqlOn(name, app),
    ...recordReadersOf(name, owner, app),
  ];
}

/** A read by a computed name may be of any attribute, whatever its receiver. */
function isSurelyRead(read: Node, name: string, owner: Owner, app: App): boolean {
  const site = app.callsOf(owner, name).find(({ node }) => node === read);
  if (site || !isCall(read)) return site?.isCertain ?? true;
  const [key] = argumentsOf(read);
  const onRecord = isCall(read.receiver, "attributes") ? read.receiver : read;
  return (!key || literalName(key) !== undefined) && app.mayBeSentTo(onRecord, owner) === "yes";
}

export function readersAtRisk(name: string, owner: Owner, empty: Own, app: App): Reader[] {
  return [...new Set(usesOf(name, owner, empty, app))].flatMap((use): Reader[] => {
    if ("is" in use) return [{ at: use.at, use: "indirect", isCertain: false, difference: use }];
    if (isOnFrameworkObject(use, app)) return [];
    const difference = behavesDifferently(use, empty, app);
    if (difference.is === "no") return [];
    const isCertain = !(difference.is === "unknown" && difference.guess) && isSurelyRead(use, name, owner, app);
    return [{ at: use, use: useOfRead(use), isCertain, difference }];
  });
}

/** A `NOT NULL` column with a default loads nil only where the code assigns that. */
export function isNeverNil(name: string, owner: Owner, app: App): boolean {
  const columns = app.hostsOf(owner).map((model) => app.columnOf(model, name));
  if (columns.length === 0 || !columns.every((column) => column && !column.isNullable && column.hasDefault))
    return false;
  const assignsNil = (node: Node): boolean =>
    (node.parent?.type === "AssocNode" ? node.parent.value : isCall(node) ? argumentsOf(node)[0] : undefined)?.type ===
    "NilNode";
  return ![...app.nodesNamed(name), ...app.nodesNamed(`${name}=`)].some(assignsNil);
}
