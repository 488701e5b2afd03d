// A column in the strings that are SQL.
import { ASSOCIATIONS } from "../../project/types/records.js";
import type { CallNode, Node, Span } from "../../ruby/node.js";
import { argumentsOf, callTaking, isCall } from "../../ruby/syntax.js";
import { statementsOf } from "../../ruby/traversal.js";
import { once, words } from "../../support/collections.js";
import { type Site, meaningsFrom } from "../code/sites.js";
import type { Judge } from "../judge.js";
import { IT, LOST, type Meaning, OTHER, type Spot, agreed, doubt, held, spotOf, told } from "../meaning.js";
import { recordsOfReceiver, recordsThrough } from "../owners.js";
import { COLUMNS, CONDITIONS, meaningOfColumn, modelsOfQuery } from "../sinks/queries.js";
import { tableNameOf } from "../subject/subject.js";
import { HOLE, SQL_WORDS, type Sql, type SqlMention, isStatement, looksLikeSql, readSql } from "./sql.js";

const RUNS_SQL = words(
  "joins from find_by_sql count_by_sql execute exec_query exec_update exec_delete select_all select_one select_value select_values select_rows",
);

/** These give rows whose keys are the result's columns. */
const GIVES_ROWS = words("execute exec_query select_all select_one");
const PROSE = /\b(?:the|this|that|you|should)\b|[a-z]\. [A-Z]/;

interface Text {
  readonly text: string;
  /** Where a character of the text stands in the file. */
  readonly offsetOf: (offset: number) => number;
}

/** The table that `#{Order.table_name}` gives. */
function tableIn(part: Node, judge: Judge): string | undefined {
  const [call, more] = part.type === "EmbeddedStatementsNode" ? statementsOf(part.statements) : [];
  if (more || !isCall(call, "table_name", "quoted_table_name")) return undefined;
  const tables = new Set(recordsOfReceiver(call, judge.app)?.map((model) => tableNameOf(model, judge.app)));
  return tables.size === 1 ? [...tables][0] : undefined;
}

const partsOf = (node: Node): Node[] => (node.type === "InterpolatedStringNode" ? node.parts.flatMap(partsOf) : [node]);

function textOfString(string: Node, judge: Judge): Text {
  let text = "";
  const starts: [inText: number, inFile: number][] = [];
  for (const part of partsOf(string)) {
    if (part.type !== "StringNode") {
      text += tableIn(part, judge) ?? HOLE;
      continue;
    }
    starts.push([text.length, part.contentLoc.start]);
    const raw = part.file.raw.slice(part.contentLoc.start, part.contentLoc.end);
    text += raw.replace(/\\[ntr]|\\/g, (escape) => " ".repeat(escape.length)).replace(/(?<= ")(\w+) "/g, '$1" ');
  }
  return {
    text,
    offsetOf: (offset) => {
      const [inText, inFile] = starts.findLast(([start]) => start <= offset)!;
      return inFile + offset - inText;
    },
  };
}

/** Whether a call takes a string at this place as SQL. */
function takesSql({ call, index, path }: Site): boolean {
  if (isCall(call, ...ASSOCIATIONS)) return /^(?:order|conditions|select|group)$/.test(path[0] ?? "");
  if (path.length > 0) return false;
  if (COLUMNS.has(call.name)) return index === 0 || call.name !== "in_order_of";
  return (CONDITIONS.has(call.name) || RUNS_SQL.has(call.name)) && (index === 0 || call.name === "joins");
}

/** The queries that a string goes to, and whether it also goes elsewhere. */
function queriesTaking(string: Node, judge: Judge): { calls: CallNode[]; isAlsoLost: boolean } {
  const calls: CallNode[] = [];
  const meaningAt = (site: Site): Meaning | undefined => {
    const isValue = CONDITIONS.has(site.call.name) && !takesSql(site);
    if (!takesSql(site) || (!RUNS_SQL.has(site.call.name) && modelsOfQuery(site.call, judge) === null))
      return isValue ? OTHER : undefined;
    calls.push(site.call);
    return IT;
  };
  const pair = string.parent?.type === "AssocNode" && string.parent.key === string ? string.parent : undefined;
  const isBound =
    string.parent?.type === "ArrayNode" &&
    string.parent.elements[0] !== string &&
    /[?]/.test(string.file.text(string.parent.elements[0]!));
  const quest = { word: "", origin: string, isKey: !!pair, isText: true, meaningAt };
  const meanings = isBound ? [] : meaningsFrom(pair?.parent ?? string, quest, judge.app);
  return { calls, isAlsoLost: meanings.some(({ is }) => is === "lost") };
}

function inQuery(call: CallNode, judge: Judge): Meaning {
  if (!isCall(call, ...ASSOCIATIONS)) return meaningOfColumn(call, modelsOfQuery(call, judge) ?? undefined, judge);
  const [name] = argumentsOf(call);
  const target = recordsThrough(
    recordsOfReceiver(call, judge.app),
    name?.type === "SymbolNode" ? name.unescaped : "",
    judge.app,
  );
  return meaningOfColumn(call, target, judge);
}

function ofQualified(qualifier: string, judge: Judge): Meaning {
  const { table, home, from } = judge.subject;
  if (qualifier === table) return IT;
  if (judge.app.tablesSeenFrom(home.file).has(qualifier)) return OTHER;
  return judge.rivals.tablesWith(from).length === 0
    ? IT
    : doubt("the table before it is not known, and others have this column too");
}

function ofBare({ tables, hasOwnSource }: Sql, calls: readonly CallNode[], judge: Judge): Meaning {
  const { table, from, home } = judge.subject;
  const rivals = judge.rivals.tablesWith(from);
  const known = judge.app.tablesSeenFrom(home.file);
  const isListed = tables.includes(table!);
  if (hasOwnSource || (isListed && calls.length === 0)) {
    const others = tables.filter((each) => rivals.includes(each) || (!known.has(each) && rivals.length > 0));
    const around = calls.filter((call) => !RUNS_SQL.has(call.name)).map((call) => inQuery(call, judge));
    const mayBeOuter = around.some(({ is }) => is !== "other");
    if (others.length === 0 && isListed && (rivals.length === 0 || around.every(({ is }) => is === "it"))) return IT;
    if (others.length === 0 && !isListed) return agreed(around);
    return isListed || mayBeOuter || others.some((each) => !known.has(each))
      ? doubt("several tables of this SQL may have the column")
      : OTHER;
  }
  const meanings = calls.map((call) => inQuery(call, judge));
  return isListed && meanings.every(({ is }) => is !== "other") ? IT : agreed(meanings);
}

/** Whether a bare new name could be taken for the column of a table that the holders are joined with. */
function wouldBeAmbiguous(judge: Judge): boolean {
  const { app, subject } = judge;
  const tables = judge.rivals
    .tablesWith(subject.to)
    .filter((each) => !judge.rivals.tablesWith(subject.from).includes(each));
  const targets = subject.owners.flatMap((owner) =>
    app.macrosOf(owner.constant, ...ASSOCIATIONS).flatMap((macro) => {
      const [name] = argumentsOf(macro);
      return (tables.length > 0 && name?.type === "SymbolNode" && recordsThrough([owner], name.unescaped, app)) || [];
    }),
  );
  return targets.some((target) => tables.includes(tableNameOf(target, app) ?? ""));
}

/** Undefined if a string is not seen to be SQL. */
export function spotsInSql(string: Node, judge: Judge): Spot[] | undefined {
  const { from, to, table } = judge.subject;
  const { text, offsetOf } = textOfString(string, judge);
  const sql = readSql(text, from);
  const { calls, isAlsoLost } = queriesTaking(string, judge);
  const isBuiltOnTable =
    sql.mentions.some(({ qualifier }) => qualifier === table) && /#\{[^}]*table_name\}/.test(string.file.text(string));
  const isSql = calls.length > 0 || isStatement(text) || isBuiltOnTable;
  const isOfTest = /^(?:assert_select|css_select|have_\w+|describe|context|it|test)$/.test(
    callTaking(string)?.name ?? "",
  );
  if (!isSql && (isOfTest || !looksLikeSql(text) || PROSE.test(text))) return undefined;
  const bare = once(() => ofBare(sql, calls, judge));

  function meaningOf({ qualifier, isAlias, mayBeText, offset }: SqlMention): Meaning {
    if (qualifier) return isSql || qualifier === table ? ofQualified(qualifier, judge) : LOST;
    const meaning = bare();
    if (meaning.is === "lost") {
      const isNear =
        judge.rivals.tablesWith(from).length === 0 || judge.isAbout(string.file) || judge.mentionsHolder(string.file);
      return isNear ? doubt("it looks like SQL, and its table is not known") : meaning;
    }
    if (isAlias && calls.some(({ name }) => GIVES_ROWS.has(name))) return OTHER;
    if (isAlias) return held(meaning, "it names a column of the result");
    if (mayBeText) return held(meaning, "it may be a string of SQL");
    if (isAlsoLost && !sql.hasOwnSource && judge.rivals.tablesWith(from).length > 0)
      return held(meaning, "this SQL is also used where its table is not known");
    const start = offsetOf(offset);
    const isPlain = !/["`]/.test(text[offset - 1] ?? "");
    if (SQL_WORDS.has(to) && isPlain)
      return held(meaning, `\`${to}\` is a word of SQL, and needs your database's quotes`, { edits: [] });
    const canQualify = isPlain && !sql.hasOwnSource && !calls.some(({ name }) => name === "update_all");
    return canQualify && wouldBeAmbiguous(judge)
      ? told(meaning, { edits: [{ start, end: start + from.length, text: `${table}.${to}` }] })
      : meaning;
  }

  /** Code reads a raw row by the old name. */
  function keepingKey({ isResult, offset }: SqlMention, meaning: Meaning, at: Span): Meaning {
    const givesRows = calls.some(({ name }) => GIVES_ROWS.has(name));
    if (!isResult || meaning.is !== "it" || (calls.length > 0 && !givesRows)) return meaning;
    const isPlain = !/["`]/.test(text[offset - 1] ?? "");
    return givesRows && isPlain
      ? told(meaning, { edits: [{ ...at, text: `${to} AS ${from}` }] })
      : held(meaning, "it also names a column of the result, which code may read");
  }

  const spots = sql.mentions.flatMap((mention) => {
    const start = offsetOf(mention.offset);
    const at = { start, end: start + from.length };
    const name = { ...judge.names.main, from: string.file.raw.slice(at.start, at.end) };
    const spot = spotOf(string.file, at, name, keepingKey(mention, meaningOf(mention), at));
    // No alias of Ruby's helps SQL.
    return spot ? { ...spot, name: undefined } : [];
  });
  return isSql || spots.length > 0 ? spots : undefined;
}
