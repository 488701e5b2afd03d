// Finds the readers of a serialized attribute that would not behave as they did with an empty value.
import { type Node, argumentsOf, findAll, insertAfter, isCall, literalName } from "../../src/api/index.js";
import {
  type App,
  type CallNode,
  type Part,
  type Unknown,
  type Yes,
  callTaking,
  contains,
  isDefined,
  isSafeNavigation,
  unknown,
} from "../../src/toolkit/index.js";
import { type Attribute, type IndirectUse, emptyCodeAt } from "./attribute.js";
import { buildsDocument, isKeptEmptyInDocuments } from "./documents.js";
import { testsThatSkip } from "./guarded.js";
import { useOfName } from "./named-readers.js";
import { isOtherMethod } from "./namesakes.js";
import { behavesDifferently } from "./nil-safety.js";
import { sqlOn } from "./queries.js";
import { recordReadersOf } from "./record-readers.js";
import { textReadersOf } from "./text-readers.js";

/** A reader that is not shown to cope with nil. */
export interface Reader {
  /** The expression with the value. A validation, a query and the like have none, and may have a repair instead. */
  readonly read?: Node;
  readonly repair?: Part;
  readonly wholeRecord?: CallNode;
  /** False where it is only guessed to be the attribute whose value shows the difference. */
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

function aliasesOf(name: string, app: App): string[] {
  return app.nodesNamed(name).flatMap((node) => {
    const call = callTaking(node);
    return (
      (isCall(call, "alias_attribute") && argumentsOf(call)[1] === node && literalName(argumentsOf(call)[0])) || []
    );
  });
}

/** `flat_map(&:tags)` copies the elements, so it needs no more than a stand-in. */
function useInList(list: Node, method: string, attribute: Attribute, app: App): IndirectUse {
  const use = unknown("it is put in a list", list);
  const isFlattened = isCall(list, "flat_map") || (isCall(list, "map", "collect") && isCall(list.parent, "flatten"));
  if (!isFlattened || !isCall(list) || !list.receiver || !list.openingLoc || attribute.empty !== "own array")
    return use;
  const element = app.modelBehind(list.receiver);
  if (!element || !app.ancestorsOf(element).includes(attribute.owner)) return use;
  const text = ` { |record| record.${method} || ${emptyCodeAt(attribute, list, app)} }`;
  const edits = [{ start: list.openingLoc.start, end: list.end, text }];
  const message = `\`${attribute.name}\` can now be nil, which counts as [] here`;
  return { ...use, repair: { file: list.file, at: list, message, edits } };
}

function useOfWholeRecord(use: IndirectUse, attribute: Attribute, app: App): IndirectUse[] {
  const { name, owner } = attribute;
  const call = use.wholeRecord!;
  if (buildsDocument(call) && isKeptEmptyInDocuments(attribute, app)) return [];
  const holder = call.name === "attributes" && !isSafeNavigation(call) ? app.receiverTypeOf(call) : undefined;
  if (!holder || !app.ancestorsOf(holder).includes(owner) || call.parent?.type === "ImplicitNode") return [use];
  // The hash is a new one each time, so the record stays as it is.
  const edits = [
    insertAfter(call, `.tap { |all| all[${JSON.stringify(name)}] ||= ${emptyCodeAt(attribute, call, app)} }`),
  ];
  const message = `the hash of all attributes goes on having an empty value where \`${name}\` is nil`;
  return [{ ...use, repair: { file: call.file, at: call, message, edits } }];
}

function mayTrack(node: Node, attribute: Attribute, app: App): boolean {
  if (!isCall(node)) return literalName(node) !== undefined && !isCall(callTaking(node), "create", "build", "factory");
  return (
    node.name.startsWith("find_by_") ||
    (app.mayBeSentTo(node, attribute.owner) !== "no" && !isOtherMethod(node, attribute, app, false))
  );
}

/** The expressions that have the attribute's value, and the uses of it that have no expression. */
function usesOf(attribute: Attribute, app: App): (Node | IndirectUse)[] {
  const { name, owner } = attribute;
  const callsOf = (method: string): (Node | IndirectUse)[] =>
    app
      .callsOf(owner, method)
      .filter(({ node, isList }) => isList || !isOtherMethod(node, attribute, app))
      .map(({ node, isList }) => (isList ? useInList(node, method, attribute, app) : node));
  // Callers of a reader that the model overrides see what it returns, which is followed from inside it.
  const override = app.ownMethods(owner, name).find(({ node }) => node?.type === "DefNode")?.node;
  const spellings = [name, ...aliasesOf(name, app)];
  const literals = spellings.flatMap((each) => app.nodesNamed(each)).filter((node) => literalName(node) !== undefined);
  const trackers = spellings.flatMap(trackersOf).flatMap((method) => app.nodesNamed(method));
  return [
    ...(override ? findAll(override, ["SuperNode", "ForwardingSuperNode"]) : callsOf(name)),
    ...spellings.flatMap((each) => EARLIER_VALUES.flatMap((suffix) => callsOf(each + suffix))),
    ...trackers
      .filter((node) => mayTrack(node, attribute, app))
      .map((node) => unknown("its changes or its stored form may be read", node)),
    ...literals.map((literal) => useOfName(literal, attribute, app)).filter(isDefined),
    ...spellings.flatMap((each) => textReadersOf(each, app)),
    ...sqlOn(name, app),
    ...recordReadersOf(name, owner, app).flatMap((use): (Node | IndirectUse)[] =>
      "is" in use ? useOfWholeRecord(use, attribute, app) : [use],
    ),
  ];
}

/** A read by a computed name may be of any attribute, whatever its receiver. */
function isSurelyRead(read: Node, { name, owner }: Attribute, app: App): boolean {
  const site = app.callsOf(owner, name).find(({ node }) => node === read);
  if (site || !isCall(read)) return site?.isCertain ?? true;
  const [key] = argumentsOf(read);
  const onRecord = isCall(read.receiver, "attributes") ? read.receiver : read;
  return (!key || literalName(key) !== undefined) && app.mayBeSentTo(onRecord, owner) === "yes";
}

export function readersAtRisk(attribute: Attribute, app: App): Reader[] {
  const { empty } = attribute;
  function readerAt(read: Node, trustsTests: boolean): Reader[] {
    const difference = behavesDifferently(read, empty, app, trustsTests);
    if (difference.is === "no") return [];
    const isCertain = !(difference.is === "unknown" && difference.guess) && isSurelyRead(read, attribute, app);
    return [{ read, isCertain, difference }];
  }

  const uses = [...new Set(usesOf(attribute, app))];
  const indirect = uses.flatMap((use): Reader[] =>
    "is" in use ? [{ repair: use.repair, wholeRecord: use.wholeRecord, isCertain: !!use.repair, difference: use }] : [],
  );
  // A read that an empty value never got to is answered for by the test before it.
  const reads = uses.filter((use): use is Node => !("is" in use) && testsThatSkip(use, empty).length === 0);
  const direct = reads.flatMap((read) => readerAt(read, true));
  // Once such a test sees an empty value again, it no longer keeps nil from what follows.
  const isRepaired = (test: Node): boolean => direct.some(({ read }) => contains(test, read!));
  const exposed = reads.filter((read) => {
    const tests = testsThatSkip(read, "nil");
    return tests.length > 0 && tests.every(isRepaired);
  });
  return [...direct, ...exposed.flatMap((read) => readerAt(read, false)), ...indirect];
}

/** A `NOT NULL` column with a default loads nil only where the code assigns that. */
export function isNeverNil({ name, owner }: Attribute, app: App): boolean {
  const columns = app.hostsOf(owner).map((model) => app.columnOf(model, name));
  if (columns.length === 0 || !columns.every((column) => column && !column.isNullable && column.hasDefault))
    return false;
  const assignsNil = (node: Node): boolean =>
    (node.parent?.type === "AssocNode" ? node.parent.value : isCall(node) ? argumentsOf(node)[0] : undefined)?.type ===
    "NilNode";
  return ![...app.nodesNamed(name), ...app.nodesNamed(`${name}=`)].some(assignsNil);
}
