// Finds a column in SQL, and says which table it may be of. Interpolations and fragments rule out a real parser.
import { words } from "../../support/collections.js";

/** Stands in SQL for an interpolation whose value is not known. */
export const HOLE = "\uffff";

export interface SqlMention {
  /** Of the name, in the text. */
  readonly offset: number;
  /** The table or alias before the dot, with an alias resolved. */
  readonly qualifier?: string;
  /** Set after `AS`. */
  readonly isAlias: boolean;
  /** Set where it stands alone in the outermost `SELECT`, and so names a column of the result. */
  readonly isResult: boolean;
  /** MySQL takes `"x"` for a string, and the others for a name. */
  readonly mayBeText: boolean;
}

export interface Sql {
  readonly mentions: readonly SqlMention[];
  /** The tables after `FROM`, `JOIN`, `UPDATE` and `INTO`. */
  readonly tables: readonly string[];
  /** Whether it has a `FROM` or the like of its own, so that the relation which it is given to does not say it all. */
  readonly hasOwnSource: boolean;
}

interface Token {
  readonly text: string;
  readonly offset: number;
  readonly isName: boolean;
  readonly quote?: string;
}

const TOKEN =
  /'[^']*(?:'|$)|--[^\n]*|\/\*[^]*?\*\/|(["`])([^"`]*)\1|::\w+|[:@$]\w+|%[<{]\w+[>}]|[\w\u0080-\uffff]+|\S/g;
const BEFORE_TABLE = words("from join update into");
export const SQL_WORDS = words(`
  all and as asc between by case check column constraint create cross default delete desc distinct else end except exists
  foreign from full group having in index inner insert intersect into is join key left like limit natural not null offset on or
  order outer primary range rank references returning right rows select set table then to union unique update user using values
  when where window with`);

const STATEMENT =
  /\bSELECT\b[^]*\bFROM\b|\bUPDATE\s+\S+\s+SET\b|\bINSERT\s+INTO\b|\bDELETE\s+FROM\b|\bJOIN\s+\S+[^]*\bON\b/;
/** In small letters these words may be prose, so they have to come first. */
const SMALL_STATEMENT = new RegExp(`^[\\s(]*(?:(?:inner|left|right|outer)\\s+)*(?:${STATEMENT.source})`, "i");
const CLAUSE =
  /[=<>]|\|\||\b(?:asc|desc|like|ilike|between|distinct|is\s+(?:not\s+)?null)\b|\b(?:in\s*|count|sum|lower|max|min)\(/i;

export const isStatement = (text: string): boolean =>
  STATEMENT.test(text) || (SMALL_STATEMENT.test(text) && /[=*,(]|\w\.\w|^\s*select \w+ from \w+\s*$/.test(text));
export const looksLikeSql = (text: string): boolean =>
  (isStatement(text) || CLAUSE.test(text)) && !/<\/?\w+>/.test(text);

function tokensOf(text: string): Token[] {
  return [...text.matchAll(TOKEN)].map(({ 0: whole, 1: quote, 2: quoted, index }) =>
    quote
      ? { text: quoted!, offset: index + 1, isName: true, quote }
      : { text: whole, offset: index, isName: /^[^\s'"`:@$%!-/;-?[-^{-~]/.test(whole) },
  );
}

/** Each table with its alias, which is its own name if it has none. */
function sourcesIn(tokens: readonly Token[]): [alias: string, table: string][] {
  const wordAt = (index: number): string => (tokens[index]?.quote ? "" : (tokens[index]?.text.toLowerCase() ?? ""));
  const sources: [string, string][] = [];
  for (let index = 0; index < tokens.length; index++) {
    // `EXTRACT(year FROM x)` and `IS DISTINCT FROM x` name no table.
    if (!BEFORE_TABLE.has(wordAt(index)) || wordAt(index - 1) === "distinct" || wordAt(index - 3) === "extract")
      continue;
    do {
      index += tokens[index + 2]?.text === "." ? 3 : 1;
      const table = tokens[index];
      if (!table?.isName) break;
      if (wordAt(index + 1) === "as") index++;
      const isAliased = tokens[index + 1]?.isName && !SQL_WORDS.has(wordAt(index + 1));
      sources.push([isAliased ? tokens[++index]!.text : table.text, table.text]);
    } while (tokens[index + 1]?.text === "," && ++index);
  }
  return sources;
}

function isResult(tokens: readonly Token[], index: number, isQualified: boolean): boolean {
  const words = tokens.slice(0, index - (isQualified ? 2 : 0)).map(({ text }) => text.toLowerCase());
  const depth = words.filter((word) => word === "(").length - words.filter((word) => word === ")").length;
  const isInList = words[0] === "select" && !words.includes("from") && /^(?:select|distinct|,)$/.test(words.at(-1)!);
  return isInList && depth === 0 && /^(?:,|from)$/i.test(tokens[index + 1]?.text ?? "");
}

export function readSql(text: string, column: string): Sql {
  const tokens = tokensOf(text);
  const sources = sourcesIn(tokens);
  const mentions = tokens.flatMap((token, index): SqlMention[] => {
    const [before, after] = [tokens[index - 1]?.text.toLowerCase() ?? "", tokens[index + 1]?.text];
    const isTable = BEFORE_TABLE.has(before) && sources.some(([, table]) => table === column);
    if (
      !token.isName ||
      (token.quote ? token.text !== column : token.text.toLowerCase() !== column.toLowerCase()) ||
      after === "." ||
      after === "(" ||
      isTable
    )
      return [];
    const written = before === "." ? (tokens[index - 2]?.text ?? HOLE) : undefined;
    const tables = new Set(sources.filter(([alias]) => alias === written).map(([, table]) => table));
    const qualifier = tables.size > 1 ? HOLE : ([...tables][0] ?? written);
    const mayBeText = token.quote === '"' && !written && /^(?:[=>]|like)$/.test(before);
    return [
      {
        offset: token.offset,
        qualifier,
        isAlias: before === "as",
        mayBeText,
        isResult: isResult(tokens, index, !!written),
      },
    ];
  });
  const hasOwnSource =
    sources.length > 0 && tokens.some(({ text: word }) => /^(?:select|update|insert|delete)$/i.test(word));
  return { mentions, tables: [...new Set(sources.map(([, table]) => table))], hasOwnSource };
}
