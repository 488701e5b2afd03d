// Replays `schema.rb` or a migration onto a set of tables, by reading its calls in order.
import type { CallNode, Node, ProgramNode } from "../../ruby/node.js";
import { argumentsOf, blockOf, isCall, literalName, literalNames, optionOf } from "../../ruby/syntax.js";
import { climb, findAll } from "../../ruby/traversal.js";
import { getOrCreate, words } from "../../support/collections.js";
import { type Column, type Tables, plainColumn, rename, withoutDefaultSchema } from "./tables.js";

type Columns = Map<string, Column>;
type Operation = (columns: Columns, names: readonly string[], call: CallNode) => void;

const TIMESTAMPS = ["created_at", "updated_at"];
const NOT_COLUMNS = words(`
  index foreign_key check_constraint exclusion_constraint unique_constraint remove_index remove_foreign_key remove_check_constraint
  remove_exclusion_constraint remove_unique_constraint rename_index column_exists? index_exists? foreign_key_exists?`);

const isSet = (node: Node | undefined): boolean => !!node && node.type !== "NilNode" && node.type !== "FalseNode";

/** `t.date "day"` has the type as its own name, and `add_column` takes it after the column's. */
function typeDeclaredBy(call: CallNode): string | undefined {
  if (call.name.endsWith("timestamps")) return "datetime";
  if (call.name === "column" || call.name === "add_column")
    return literalName(argumentsOf(call)[call.name === "column" ? 1 : 2]);
  return ON_TABLE.has(call.name) || IN_MIGRATION.has(call.name) ? undefined : call.name;
}

function add(columns: Columns, names: readonly string[], call: CallNode): void {
  const isNullable = optionOf(call, "null")?.type !== "FalseNode";
  const hasDefault = (optionOf(call, "default")?.type ?? "NilNode") !== "NilNode";
  const isArray = isSet(optionOf(call, "array"));
  for (const name of names) columns.set(name, { name, type: typeDeclaredBy(call), isArray, isNullable, hasDefault });
}

function drop(columns: Columns, names: readonly string[]): void {
  for (const name of names) columns.delete(name);
}

const referenceColumns = (names: readonly string[], call: CallNode): string[] =>
  names.flatMap((name) => (isSet(optionOf(call, "polymorphic")) ? [`${name}_id`, `${name}_type`] : [`${name}_id`]));

const addFirst: Operation = (columns, names, call) => add(columns, names.slice(0, 1), call);
const addReferences: Operation = (columns, names, call) => add(columns, referenceColumns(names, call), call);
const dropReferences: Operation = (columns, names, call) => drop(columns, referenceColumns(names, call));
const renameColumn: Operation = (columns, [from = "", to = ""]) =>
  rename(columns, from, to, (column) => ({ ...column, name: to }));
/** After any change to a column, only its name is still relied on. */
const loosen: Operation = (columns, [name = ""]) => void (columns.has(name) && columns.set(name, plainColumn(name)));

/** Each operation by its name on `t`, and by its name in a migration, where the table comes first. */
const OPERATIONS: readonly (readonly [onTable: string, inMigration: string, Operation])[] = [
  ["column primary_key", "add_column", addFirst],
  ["references belongs_to", "add_reference add_belongs_to", addReferences],
  ["timestamps", "add_timestamps", (columns, _, call) => add(columns, TIMESTAMPS, call)],
  ["remove", "remove_columns", drop],
  // Before Rails 4 it took several names; since then the second is a type, and columns are seldom named like one.
  [
    "",
    "remove_column",
    (columns, names) =>
      drop(
        columns,
        names.filter((name, index) => index === 0 || !/^(?:text|date|time|string|json|uuid|binary)$/.test(name)),
      ),
  ],
  ["remove_references remove_belongs_to", "remove_reference remove_belongs_to", dropReferences],
  ["remove_timestamps", "remove_timestamps", (columns) => drop(columns, TIMESTAMPS)],
  ["rename", "rename_column", renameColumn],
  ["change change_default change_null", "change_column change_column_default change_column_null", loosen],
];
const byName = (side: 0 | 1): Map<string, Operation> =>
  new Map(OPERATIONS.flatMap((row) => row[side].split(" ").map((name) => [name, row[2]] as const)));
const ON_TABLE = byName(0);
const IN_MIGRATION = byName(1);

function replayBlock(columns: Columns, call: CallNode): void {
  const block = blockOf(call);
  for (const inner of block ? findAll(block, ["CallNode"]) : []) {
    if (
      inner.receiver?.type !== "LocalVariableReadNode" ||
      inner.receiver.name !== block!.locals[0] ||
      NOT_COLUMNS.has(inner.name)
    )
      continue;
    (ON_TABLE.get(inner.name) ?? add)(columns, literalNames(argumentsOf(inner)), inner);
  }
}

function createTable(call: CallNode): Columns {
  const keys = optionOf(call, "id")?.type === "FalseNode" ? [] : literalNames([optionOf(call, "primary_key")]);
  if (keys.length === 0 && optionOf(call, "id")?.type !== "FalseNode") keys.push("id");
  const columns = new Map(keys.map((name) => [name, plainColumn(name)]));
  replayBlock(columns, call);
  return columns;
}

const isRollback = (call: CallNode): boolean =>
  [...climb(call)].some(
    ([parent]) =>
      (parent.type === "DefNode" && parent.name === "down") ||
      (parent.type === "BlockNode" && isCall(parent.parent, "down", "revert")),
  );

/** Columns that hand-written SQL drops or renames are gone too. */
function replaySql(tables: Tables, call: CallNode): void {
  const sql = findAll(call, ["StringNode"])
    .map(({ unescaped }) => unescaped.replace(/["`]/g, ""))
    .join(" ");
  for (const statement of sql.split(";")) {
    const columns = tables.get(/ALTER\s+TABLE\s+(\w+)/i.exec(statement)?.[1] ?? "");
    for (const [, name] of statement.matchAll(/\b(?:DROP|RENAME|CHANGE)\s+(?:COLUMN\s+)?(?:IF\s+EXISTS\s+)?(\w+)/gi))
      columns?.delete(name!);
  }
}

/** `foreign` gets the columns added to tables that no migration here creates, as a plugin's do to its host's. */
export function replay(tables: Tables, program: ProgramNode, foreign: Tables = new Map()): void {
  for (const call of findAll(program, ["CallNode"])) {
    const operation = IN_MIGRATION.get(call.name);
    if ((!operation && !/^(?:\w+_table|execute)$/.test(call.name)) || isRollback(call)) continue;
    const [first, ...rest] = argumentsOf(call);
    const table = withoutDefaultSchema(literalName(first) ?? "");
    const columns = tables.get(table) ?? getOrCreate(foreign, table, (): Columns => new Map());
    if (call.name === "execute") replaySql(tables, call);
    else if (call.name === "create_table") tables.set(table, createTable(call));
    else if (call.name === "drop_table") tables.delete(table);
    else if (call.name === "rename_table") rename(tables, table, literalName(rest[0]) ?? "");
    else if (call.name === "change_table") replayBlock(columns, call);
    else if (operation && (rest.length === 0 || literalName(rest[0]) || call.name.endsWith("timestamps")))
      operation(columns, literalNames(rest), call);
  }
}
