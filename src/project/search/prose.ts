// Tells the words of comments and messages from code, in text that is searched without a syntax tree.
import type { Span } from "../../ruby/node.js";
import type { Place, SourceFile } from "../../ruby/source-file.js";

export interface InLine extends Place {
  readonly before: string;
  readonly after: string;
}

/** A string that is all one name may be given to `const_get` or `send`. */
export const isOneName = (text: string): boolean => /^[\w:.@$?!=\x80-\xff]*$/.test(text);

const LITERAL_OR_COMMENT = new RegExp(
  [
    /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'/,
    /(?<=[(,~]\s*|^\s*(?:Given|When|Then|And|But|when)\s+)\/(?:\\.|[^/\\])+\//,
    /(?<=^|\s)#(?![{@$]).*/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "g",
);
/** What is left of a literal that spans lines or has other delimiters, after which quotes may be paired wrongly. */
const UNPAIRED = /["'`/]|%[a-zA-Z]?[^\w\s=]/;
const GOES_ON_AS_CODE = /^(?:&?\.\w|\[|\(|\s*<<)/;

/** Judges by one line, and so takes for code whatever that leaves in doubt. */
export function looksLikeProse({ file, before, after }: InLine, name: string): boolean {
  if (file.language !== "ruby" || before.includes("#{")) return false;
  const line = before + name + after;
  const token = [...line.matchAll(LITERAL_OR_COMMENT)].find(
    ({ index, 0: text }) => index < before.length && before.length < index + text.length,
  );
  if (!token || UNPAIRED.test(line.slice(0, token.index).replace(LITERAL_OR_COMMENT, ""))) return false;
  if (token[0].startsWith("#")) return true;
  if (/["']/.test(line.replace(LITERAL_OR_COMMENT, "")) || /eval\b/.test(line)) return false;
  return !isOneName(token[0].slice(1, -1)) && !GOES_ON_AS_CODE.test(after);
}

/** The comments, regexps and worded strings of a file that parses. */
export const proseIn = (file: SourceFile): Span[] => [
  ...file.tree!.comments,
  ...file.tree!.find(["RegularExpressionNode"]),
  ...file
    .tree!.find(["StringNode"])
    .filter(({ unescaped }) => !isOneName(unescaped))
    .map(({ contentLoc }) => contentLoc),
];

/** `def self.up` gets nothing from another method of that name, except through `super`. */
export const onlyDefines = ({ file, before, after }: InLine): boolean =>
  /\bdef\s+(?:[\w:]+\.)?$/.test(before) && !/^(?:\.|::)/.test(after) && !/\bsuper\b/.test(file.raw);
