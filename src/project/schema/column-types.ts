// The types that the schema gives a column name, in whichever table.
import type { Node } from "../../ruby/node.js";
import { argumentsOf, callTaking, literalName } from "../../ruby/syntax.js";
import { memoizeWeakly, words } from "../../support/collections.js";
import type { Corpus } from "../search/corpus.js";
import { isMigration } from "./schemas.js";
import { statementsOfSql } from "./sql-tokens.js";

/** Calls that give the type after the name; `t.date "day"` gives it as its own name. */
const TYPE_FOLLOWS = words("column add_column change change_column");
const DECLARES_NOTHING = /index|constraint|foreign_key|^remove|^change_|\?$/;

function typeDeclaredAt(name: Node): string[] {
  const call = callTaking(name);
  if (!call || literalName(name) === undefined) return [];
  const given = argumentsOf(call);
  if (TYPE_FOLLOWS.has(call.name)) return [literalName(given[given.indexOf(name) + 1]) ?? "unknown"];
  return call.receiver?.type === "LocalVariableReadNode" && !DECLARES_NOTHING.test(call.name) ? [call.name] : [];
}

const sqlColumns = memoizeWeakly((corpus: Corpus): (readonly [name: string, type: string])[] =>
  [...statementsOfSql(corpus.readText("db/structure.sql") ?? "")]
    .filter((tokens) => tokens.slice(0, 3).some(({ text }) => text === "TABLE") && tokens[0]!.text === "CREATE")
    .flatMap((tokens) =>
      tokens.flatMap(({ kind, text }, index) => {
        const [name, type] = tokens.slice(index + 1, index + 3);
        const startsEntry = kind === "symbol" && (text === "(" || text === ",");
        return startsEntry && name && type?.kind === "word" ? [[name.text, type.text.toLowerCase()] as const] : [];
      }),
    ),
);

export function columnTypesNamed(name: string, corpus: Corpus): string[] {
  const typesIn = (isSource: (path: string) => boolean): string[] =>
    corpus
      .named(name)
      .filter(({ file }) => isSource(file.path))
      .flatMap(typeDeclaredAt);
  const dumped = [
    ...typesIn((path) => /(?:^|\/)db\/\w*schema\.rb$/.test(path)),
    ...sqlColumns(corpus).flatMap(([column, type]) => (column === name ? [type] : [])),
  ];
  return dumped.length > 0 ? dumped : typesIn(isMigration);
}
