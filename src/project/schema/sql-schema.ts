import { words } from "../../support/collections.js";
import { type Token, statementsOfSql } from "./sql-tokens.js";
import { type Column, type Tables, withoutDefaultSchema } from "./tables.js";

const CONSTRAINT_WORDS = words("CONSTRAINT PRIMARY UNIQUE FOREIGN CHECK LIKE FULLTEXT SPATIAL");
// PostgreSQL leaves these unquoted when they name a column.
const INDEX_WORDS = words("KEY INDEX EXCLUDE");

const keyword = (token: Token | undefined): string => (token?.kind === "word" ? token.text.toUpperCase() : "");
const isSymbol = (token: Token | undefined, text: string): boolean => token?.kind === "symbol" && token.text === text;
const isName = (token: Token | undefined): token is Token => token?.kind === "word" || token?.kind === "quoted";

/** The comma-separated entries of the parenthesis at `open`, and the index after it. */
function entriesAt(tokens: readonly Token[], open: number): { entries: Token[][]; end: number } {
  const entries: Token[][] = [[]];
  let depth = 1;
  let at = open + 1;
  for (; at < tokens.length && depth > 0; at++) {
    const token = tokens[at]!;
    if (isSymbol(token, ")")) depth--;
    else if (depth === 1 && isSymbol(token, ",")) entries.push([]);
    else if (depth === 1) entries.at(-1)!.push(token);
    if (isSymbol(token, "(")) depth++;
  }
  return { entries, end: at };
}

function isConstraint([first, second]: readonly Token[]): boolean {
  if (CONSTRAINT_WORDS.has(keyword(first))) return true;
  return (
    INDEX_WORDS.has(keyword(first)) &&
    (second?.kind === "quoted" || isSymbol(second, "(") || keyword(second) === "USING")
  );
}

function columnOf(entry: readonly Token[]): Column | undefined {
  const name = isSymbol(entry[0], "[") ? entry[1] : entry[0];
  if (!isName(name) || isConstraint(entry)) return undefined;
  const keywords = entry.slice(1).map(keyword);
  const [type, ...rest] = entry.slice(isSymbol(entry[0], "[") ? 3 : 1);
  const defaultAt = keywords.indexOf("DEFAULT");
  return {
    name: name.text,
    type: type?.kind === "word" ? type.text.toLowerCase() : undefined,
    isArray: rest.some((token) => isSymbol(token, "[")),
    isNullable: !keywords.some((word, index) => word === "NOT" && keywords[index + 1] === "NULL"),
    hasDefault: defaultAt >= 0 && keywords[defaultAt + 1] !== "NULL",
  };
}

const tableName = (tokens: readonly Token[]): string =>
  withoutDefaultSchema(
    tokens
      .filter(isName)
      .map(({ text }) => text)
      .join("."),
  );

/** The tables that a `structure.sql` creates. */
export function readSqlSchema(sql: string): Tables {
  const tables: Tables = new Map();
  for (const tokens of statementsOfSql(sql)) {
    const tableAt = tokens.slice(0, 4).findIndex((token) => keyword(token) === "TABLE");
    const open = tokens.findIndex((token) => isSymbol(token, "("));
    if (keyword(tokens[0]) !== "CREATE" || tableAt < 0 || open < 0) continue;
    const nameAt = tableAt + (keyword(tokens[tableAt + 1]) === "IF" ? 4 : 1);
    const { entries, end } = entriesAt(tokens, open);
    const parents = keyword(tokens[end]) === "INHERITS" ? entriesAt(tokens, end + 1).entries.map(tableName) : [];
    const inherited = parents.flatMap((parent) => [...(tables.get(parent)?.values() ?? [])]);
    const columns = [...inherited, ...entries.flatMap((entry) => columnOf(entry) ?? [])];
    tables.set(tableName(tokens.slice(nameAt, open)), new Map(columns.map((column) => [column.name, column])));
  }
  return tables;
}
