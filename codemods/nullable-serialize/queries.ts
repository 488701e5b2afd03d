// Queries on the column. An empty value was stored as NULL, and will be stored as itself.
import { argumentsOf, insertAfter, isCall, replace } from "../../src/api/index.js";
import {
  type App,
  type AssocNode,
  type CallNode,
  type Owner,
  isSafeNavigation,
  unknown,
} from "../../src/toolkit/index.js";
import type { Attribute, IndirectUse } from "./attribute.js";
import { isSchemaFile } from "./schema-files.js";
import { isFilledLiteral, literalFor, literalValueOf } from "./values.js";

const ONLY_MATCHES = /^(?:where|not|rewhere|having|exists\?|(?:find|destroy|delete)_by!?)$/;
const ALSO_ASSIGNS = /^(?:find_or_\w+!?|create_or_find_by!?)$/;
/** Rails takes an array for one value of an `Array` column, so the two choices go in a set. */
const EITHER = { "[]": "Set[nil, []]", "{}": "[nil, {}]" } as Partial<Record<string, string>>;

export const isQuery = ({ name }: CallNode): boolean => ONLY_MATCHES.test(name) || ALSO_ASSIGNS.test(name);

/** The model whose rows a call asks for, if that is known. */
export function modelQueriedBy(call: CallNode, app: App): Owner | undefined {
  const link = isCall(call, "not") && isCall(call.receiver, "where") ? call.receiver : call;
  const model = link.receiver ? app.modelBehind(link.receiver) : app.contextAt(link).self?.instanceSide;
  return model && (app.isModel(model) || app.isMixin(model)) ? model : undefined;
}

function isOnOwnTable(call: CallNode, { owner }: Attribute, app: App): boolean {
  const model = modelQueriedBy(call, app);
  return !!model && app.ancestorsOf(model).includes(owner);
}

/** `where(tags: nil)` and `where.not(tags: [])`. */
export function useInCondition(
  pair: AssocNode,
  call: CallNode,
  attribute: Attribute,
  app: App,
): IndirectUse | undefined {
  // No empty row was equal to it, and none will be.
  if (isFilledLiteral(pair.value) && call.name !== "not" && attribute.empty === "own array") return undefined;
  const use = unknown("a query on the column may match other rows", call);
  const empty = literalFor(attribute.empty);
  const either = EITHER[empty];
  const isOutright = pair.parent === argumentsOf(call)[0] && ONLY_MATCHES.test(call.name);
  const value = literalValueOf(pair.value);
  if (!either || !isOutright || (value !== "nil" && value !== empty) || !isOnOwnTable(call, attribute, app)) return use;
  // Older versions expand a serialized array instead of comparing it.
  if (!app.railsVersion(call.file).isAtLeast("6.1") || app.resolvePathAt("Set", call) !== "Set") return use;
  const message = `an empty \`${attribute.name}\` is now stored as NULL or as ${empty}, and the query matches both`;
  return { ...use, repair: { file: call.file, at: pair, message, edits: [replace(pair.value, either)] } };
}

/** What `pluck` gives belongs to no record, so any empty value can stand in for nil. */
export function useByPluck(call: CallNode, attribute: Attribute, emptyCode: string, app: App): IndirectUse {
  const use = unknown("`pluck` may give nil", call);
  const isPlain = argumentsOf(call).length === 1 && !!call.closingLoc && !isSafeNavigation(call);
  if (!isPlain || !isOnOwnTable(call, attribute, app)) return use;
  const message = `\`pluck\` gives ${emptyCode} where \`${attribute.name}\` is nil`;
  const edits = [insertAfter(call, `.map { |stored| stored || ${emptyCode} }`)];
  return { ...use, repair: { file: call.file, at: call, message, edits } };
}

/** `"tags IS NOT NULL"`: a row that is saved empty will no longer hold NULL. */
export function sqlOn(name: string, app: App): IndirectUse[] {
  const column = name.replace(/\W/g, "\\$&");
  const condition = new RegExp(
    String.raw`\b${column}["'\x60\\]*\s+(?:IS\s+(?:NOT\s+)?NULL|(?:NOT\s+)?(?:I?LIKE\b|IN\s*\()|(?:=|<>|!=)\s*[?:'])|\b(?:COALESCE|IFNULL|COUNT|LENGTH)\([\w."\x60]*\b${column}\b`,
    "i",
  );
  return app
    .filesMentioning(name)
    .filter(({ path, raw }) => !isSchemaFile(path) && condition.test(raw))
    .flatMap((file) => file.tree?.find(["StringNode"]) ?? [])
    .filter(({ unescaped }) => condition.test(unescaped))
    .map((at) => unknown("SQL on the column may match other rows", at));
}
