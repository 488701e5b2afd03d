// Rules out, by their text, the files whose constants need no freezing. In doubt a file is parsed.
import { once } from "../../src/toolkit/index.js";

const ASSIGNMENT = /=(?<=(?:^|[^\w@$.])[A-Z\x80-\xff][\w\x80-\xff]*[\s\\]*(?:\|\|)?=)(?![=~>])[ \t]*/g;
const IN_COMMENT = /(?<=\n[ \t]*#[^\n{"'`/)\]}|]{0,200})/y;
const FROZEN_STRINGS = /^(?:#![^\n]*\n)?# frozen_string_literal: true\r?\n/;

/** One of these, and nothing after it that could make it part of a larger expression. */
const wholeLine = (...values: RegExp[]): RegExp =>
  new RegExp(
    `(?:${values.map(({ source }) => source).join("|")})[ \\t]*(?:#.*)?\\r?\\n(?!(?:[ \\t\\r]*(?:#[^\\n]*)?\\n)*[ \\t]*&?\\.)`,
    "y",
  );

const PLAIN_STRING = /"[^"\\#\n]*"|'[^'\\\n]*'/;
const NEVER_MUTABLE = wholeLine(
  /[\d_.]+|[\w:]+|\/(?:[^/\\\n]|\\.)*\/\w*/,
  /(?!(?:Array|Hash|Set|String)\b)[A-Z][\w:]*\.(?:new|define)(?:\([^()\n]*\))?(?: do)?/,
);
const STRING_LITERAL = wholeLine(PLAIN_STRING);
const FROZEN_LITERAL = wholeLine(
  new RegExp(`(?:${PLAIN_STRING.source}|(?:%[wiWI])?\\[[^[\\]]*\\]|%[wiWI]\\([^()]*\\)|\\{[^{}]*\\})\\.freeze`),
);

function hasOnlyFrozenStrings(text: string): boolean {
  const header = FROZEN_STRINGS.exec(text);
  return !!header && !/frozen.string.literal/.test(text.slice(header[0].length));
}

export function mayAssignMutable(text: string, isDeep: boolean): boolean {
  const hasFrozenStrings = once(() => hasOnlyFrozenStrings(text));
  for (const { 0: operator, index } of text.matchAll(ASSIGNMENT)) {
    const fits = (pattern: RegExp, at = index + operator.length): boolean => {
      pattern.lastIndex = at;
      return pattern.test(text);
    };
    const isSettled =
      fits(NEVER_MUTABLE) ||
      fits(IN_COMMENT, index) ||
      (!isDeep && fits(FROZEN_LITERAL)) ||
      (fits(STRING_LITERAL) && hasFrozenStrings());
    if (!isSettled) return true;
  }
  return false;
}
