// Active Record's query methods.
import { valueBehind } from "../../ruby/locals.js";
import type { CallNode } from "../../ruby/node.js";
import { argumentsOf, isCall, isOnSelf, literalName, pairsOf } from "../../ruby/syntax.js";
import { callsNamed, findAll } from "../../ruby/traversal.js";
import { words } from "../../support/collections.js";
import type { Site } from "../code/sites.js";
import type { Judge } from "../judge.js";
import { type Meaning, OTHER, doubt } from "../meaning.js";
import { type Owners, recordsOfReceiver, recordsThrough } from "../owners.js";
import { tableNameOf } from "../subject/subject.js";
import { assigned, mayBeRecord } from "./records.js";
import { type Sink } from "./sink.js";

/** The keys of the first argument are columns or associations; it may also be SQL. */
export const CONDITIONS = words(`
  where not rewhere having find_by find_by! find_sole_by exists? destroy_by delete_by destroy_all delete_all update_all
  update_columns insert insert! upsert insert_all insert_all! upsert_all update_counters`);
/** The same, and then attributes. */
const FINDS_OR_BUILDS = words(
  "find_or_create_by find_or_create_by! find_or_initialize_by create_or_find_by create_or_find_by!",
);
/** Every argument is a column, a hash of them, or SQL. */
export const COLUMNS = words(`
  order reorder group regroup select reselect pluck pick sum average minimum maximum count calculate in_order_of
  increment_counter decrement_counter touch_all unscope`);
const LOADS = words(`
  includes preload eager_load joins left_joins left_outer_joins missing associated reset_counters`);
/** Arrays, hashes or strings have these too. */
const ALSO_OF_RUBY = words(
  "select sum count pluck pick insert not group minimum maximum in_order_of exists? delete_all",
);
const COLUMN_OPTIONS = words("unique_by returning update_only touch where");

/** Whether the calls before this one in its chain join the subject's table. */
function joinsTable(call: CallNode, judge: Judge): boolean {
  const { table, owners } = judge.subject;
  for (
    let link = call.receiver && valueBehind(call.receiver);
    isCall(link);
    link = link.receiver && valueBehind(link.receiver)
  ) {
    if (!LOADS.has(link.name) || !link.arguments) continue;
    const joins = (word: string): boolean =>
      word.split(/\W+/).includes(table!) || !!judge.recordsOfKey(word)?.some((each) => owners.includes(each));
    if (findAll(link.arguments, ["SymbolNode", "StringNode"]).some(({ unescaped }) => joins(unescaped))) return true;
  }
  return false;
}

/** A bare column in a list of them, or in SQL. The database also looks in the joined tables. */
export function meaningOfColumn(call: CallNode, models: Owners, judge: Judge): Meaning {
  const { from, kind } = judge.subject;
  const meaning = judge.stored(models, from);
  if (kind !== "column" || meaning.is !== "other" || !models) return meaning;
  if (models.some((model) => judge.app.columnOf(model, from) ?? !judge.app.tableOf(model))) return OTHER;
  const onlyOne = judge.stored(undefined, from);
  if (onlyOne.is === "it" || joinsTable(call, judge)) return { is: "it" };
  return doubt(`${models[0]!.constant} has no such column, so it is that of a joined table`);
}

/** `where(books: { title: })`: the key before it is an association or a table. */
function underKey(site: Site, models: Owners, judge: Judge): Meaning {
  const { app } = judge;
  const owners = site.path.reduce((under: Owners, key) => {
    const isColumn = under?.some((model) => app.columnOf(model, key));
    return isColumn ? [] : (judge.modelsOfTable(key) ?? judge.recordsOfKey(key, under));
  }, models);
  return judge.stored(owners, site.word);
}

/** In `where(items: { ... })` the key may be the table, which keeps its name. */
function namesTable({ origin, word }: Site, models: Owners, judge: Judge): boolean {
  const isNested = origin.parent?.type === "AssocNode" && pairsOf(origin.parent.value).length > 0;
  const targets = recordsThrough(models ?? judge.subject.owners, word, judge.app);
  return isNested && (!!judge.modelsOfTable(word) || !!targets?.some((each) => tableNameOf(each, judge.app) === word));
}

function ofConditions(site: Site, models: Owners, judge: Judge): Meaning | undefined {
  const { call, index, path, isKey, word } = site;
  const isCounted = call.name === "update_counters" && index === 1;
  if (index > 0 && !isCounted) {
    const isOption = literalName(argumentsOf(call)[0]) === undefined && COLUMN_OPTIONS.has(path[0] ?? "");
    return isOption && !isKey ? judge.stored(models, word) : OTHER;
  }
  // In `where(["title = :title", { title: }])` the keys are placeholders.
  const [first] = argumentsOf(call);
  const hasSql = first?.type === "ArrayNode" && /String/.test(first.elements[0]?.type ?? "");
  const isSql =
    !isKey &&
    path.length === 0 &&
    !site.isListed &&
    site.origin.type === "StringNode" &&
    !/^(?:exists\?|insert|upsert)/.test(call.name);
  if (isSql && judge.subject.kind === "column" && word === judge.subject.from)
    return meaningOfColumn(call, models, judge);
  if (!isKey || hasSql || namesTable(site, models, judge)) return OTHER;
  return underKey(site, models, judge);
}

function ofColumns(site: Site, models: Owners, judge: Judge): Meaning {
  const { call, index, path, isKey, word } = site;
  const isValue = (call.name === "in_order_of" && index > 0) || (call.name === "calculate" && index === 0);
  if (isValue || (call.name === "unscope" && path[0] !== "where")) return OTHER;
  if (call.name === "unscope") return judge.stored(models, word);
  if (judge.subject.kind !== "column" || word !== judge.subject.from) return OTHER;
  if (path.length === 0) return meaningOfColumn(call, models, judge);
  return isKey || !/order$/.test(call.name) ? underKey(site, models, judge) : OTHER;
}

function ofLoads({ path, word }: Site, models: Owners, judge: Judge): Meaning {
  if (judge.subject.kind !== "association") return OTHER;
  return judge.stored(
    path.reduce(
      (under: Owners, key) => recordsThrough(under, key, judge.app) ?? (under ? undefined : judge.recordsOfKey(key)),
      models,
    ),
    word,
  );
}

/** The models of a query's receiver: undefined if they are not known, null if it is no query. */
export function modelsOfQuery(call: CallNode, judge: Judge): Owners | null {
  // `where.not(...)` is on what `where` is on.
  const query = isCall(call.receiver, "where") && !call.receiver.arguments ? call.receiver : call;
  const models = recordsOfReceiver(query, judge.app);
  if (isOnSelf(query) && !models) return null;
  // After `from`, the table's name may stand for any rows.
  const hasOwnSource = !!call.receiver && callsNamed(call.receiver, ["from"]).length > 0;
  return mayBeRecord(models, judge) ? (hasOwnSource ? undefined : models) : null;
}

export const queries: Sink = (site, judge) => {
  const { call } = site;
  const { name } = call;
  if (!CONDITIONS.has(name) && !FINDS_OR_BUILDS.has(name) && !COLUMNS.has(name) && !LOADS.has(name)) return undefined;
  const models = modelsOfQuery(call, judge);
  if (models === null) return undefined;
  // `rows.pluck(:title)` may as well be on hashes.
  const isChained = isCall(call.receiver) && (CONDITIONS.has(call.receiver.name) || LOADS.has(call.receiver.name));
  if (!models && ALSO_OF_RUBY.has(name) && !isChained && site.path.length === 0 && !(site.isKey && name === "exists?"))
    return { is: "lost" };
  if (LOADS.has(name)) return ofLoads(site, models, judge);
  if (COLUMNS.has(name)) return ofColumns(site, models, judge);
  const meaning = ofConditions(site, models, judge);
  return FINDS_OR_BUILDS.has(name) && meaning?.is === "other" ? assigned(models, site, judge) : meaning;
};
