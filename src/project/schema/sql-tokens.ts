export interface Token {
  readonly kind: "word" | "quoted" | "string" | "symbol";
  readonly text: string;
}

const WORD = /[\w\u0080-\uffff][\w$\u0080-\uffff]*/y;
const DOLLAR_QUOTE = /\$(?:[A-Za-z_]\w{0,62})?\$/y;

function matchAt(pattern: RegExp, sql: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(sql)?.[0];
}

function endAfter(sql: string, closing: string, from: number): number {
  const at = sql.indexOf(closing, from);
  return at < 0 ? sql.length : at + closing.length;
}

function endOfQuoted(sql: string, start: number, hasEscapes: boolean): number {
  const quote = sql[start];
  for (let at = start + 1; at < sql.length; at++) {
    if (hasEscapes && sql[at] === "\\") at++;
    else if (sql[at] === quote && sql[++at] !== quote) return at;
  }
  return sql.length;
}

/** Splits a PostgreSQL, MySQL or SQLite dump into statements of tokens, in one pass and without comments. */
export function* statementsOfSql(sql: string): Generator<Token[]> {
  const isMysql = /CREATE TABLE (?:IF NOT EXISTS )?`/i.test(sql);
  let tokens: Token[] = [];
  let at = 0;
  while (at < sql.length) {
    const start = at;
    const char = sql[at]!;
    const opening = char === "$" && !isMysql ? matchAt(DOLLAR_QUOTE, sql, at) : undefined;
    const word = matchAt(WORD, sql, at);
    if (word) {
      at += word.length;
      tokens.push({ kind: "word", text: word });
    } else if (sql.startsWith("--", at) || (char === "\\" && tokens.length === 0)) at = endAfter(sql, "\n", at);
    else if (sql.startsWith("/*", at)) at = endAfter(sql, "*/", at + 2);
    else if (opening || char === "'") {
      const isEscapeString = tokens.at(-1)?.text.toUpperCase() === "E" && /e/i.test(sql[at - 1]!);
      at = opening ? endAfter(sql, opening, at + opening.length) : endOfQuoted(sql, at, isMysql || isEscapeString);
      tokens.push({ kind: "string", text: "" });
    } else if (char === '"' || char === "`") {
      at = endOfQuoted(sql, at, false);
      tokens.push({ kind: "quoted", text: sql.slice(start + 1, at - 1).replaceAll(char + char, char) });
    } else {
      at++;
      if (char === ";") {
        yield tokens;
        tokens = [];
      } else if (char.trim()) tokens.push({ kind: "symbol", text: char });
    }
  }
  yield tokens;
}
