// Accounts for every mention of the old name in one file.
import { covers } from "../ruby/span.js";
import { isMigration } from "../project/schema/schemas.js";
import type { Node } from "../ruby/node.js";
import type { SourceFile } from "../ruby/source-file.js";
import { is } from "../ruby/traversal.js";
import { countLeading, groupBy } from "../support/collections.js";
import { type OnUnlisted, spotsInNodes } from "./code/nodes.js";
import type { Judge } from "./judge.js";
import type { Spot } from "./meaning.js";
import { type Setting, isEvaluated, spotInText } from "./text/mentions.js";
import { spotsInSql } from "./text/sql-strings.js";
import { type Word, mayMention, wordsIn } from "./text/words.js";
import { spotsInYaml } from "./text/yaml.js";

const DUMP = /(?:^|\/)db\/(?:\w+_)?(?:schema\.rb|structure\.sql)$|(?:^|\/)db\/(?:\w+_)?migrate\//;
const SCRIPT = /\.(?:[cm]?[jt]sx?|coffee|vue|svelte|es6)(?:\.\w+)?$/;
const TEXTS = ["StringNode", "SymbolNode", "XStringNode", "RegularExpressionNode"] as const;
const JOINED = ["InterpolatedStringNode", "InterpolatedSymbolNode", "InterpolatedRegularExpressionNode"] as const;
const SIGILS = [
  ["", ""],
  ["", "?"],
  ["", "!"],
  ["", "="],
  ["@", ""],
  ["@@", ""],
];

function inText(
  file: SourceFile,
  words: readonly Word[],
  settingOf: (word: Word) => Setting,
  judge: Judge,
  onUnlisted: OnUnlisted,
): Spot[] {
  const spots = words.flatMap((word) => {
    const spot = spotInText(file, word, settingOf(word), judge);
    if (spot === "lost") onUnlisted(file, word.start);
    return typeof spot === "object" ? spot : [];
  });
  // A line of a bundle may have hundreds.
  return [
    ...groupBy(spots, (spot) => (spot.reason ? `${file.lineAt(spot.at.start)} ${spot.reason}` : spot)).values(),
  ].map(([first]) => first!);
}

/** The string or symbol that a piece of text is part of. */
function wholeOf(piece: Node): Node {
  let whole = piece;
  while (is(whole.parent, JOINED)) whole = whole.parent;
  return whole;
}

/** Whether the markup at an offset is a script. */
function isInScript({ raw, path }: SourceFile, offset: number): boolean {
  const opened = Math.max(raw.lastIndexOf("<script", offset), raw.lastIndexOf("javascript_tag", offset));
  return (
    SCRIPT.test(path) ||
    opened > raw.lastIndexOf("</script", offset) ||
    /^\s*(?::javascript|javascript:)/m.test(raw.slice(0, offset))
  );
}

function inCode(file: SourceFile, words: readonly Word[], judge: Judge, onUnlisted: OnUnlisted): Spot[] {
  const tree = file.tree!;
  const pieces = tree.find(TEXTS).toSorted((left, right) => left.contentLoc.start - right.contentLoc.start);
  const pieceAt = (offset: number): Node | undefined => {
    const piece = pieces[countLeading(pieces, ({ contentLoc }) => contentLoc.start <= offset) - 1];
    return piece && covers(piece.contentLoc, offset) ? piece : undefined;
  };
  const isWhole = (piece: Node): boolean =>
    is(piece, ["SymbolNode", "StringNode"]) && wholeOf(piece) === piece && !!judge.names.get(piece.unescaped);
  const byString = groupBy(words, ({ start }) => {
    const piece = pieceAt(start);
    return piece && (isWhole(piece) ? "name" : wholeOf(piece));
  });
  const { comments } = tree;
  const isMarkup = ({ text, start }: Word): boolean =>
    !comments.some((comment) => covers(comment, start)) &&
    !SIGILS.some(([before, after]) => tree.named(before + text + after).some((node) => covers(node, start))) &&
    !/(?:\|\||&&|[-+*|])=/.test(file.raw.slice(start + text.length, start + text.length + 4));
  const inStrings = [...byString].flatMap(([string, own]): Spot[] => {
    if (string === "name") return [];
    if (!string) {
      const settingOf = ({ start }: Word): Setting =>
        /\.ya?ml$/.test(file.path) ? "data" : isInScript(file, start) ? "script" : "markup";
      return file.language === "ruby" ? [] : inText(file, own.filter(isMarkup), settingOf, judge, onUnlisted);
    }
    if (isEvaluated(string)) return inText(file, own, () => "unread code", judge, onUnlisted);
    const mayBeSql =
      judge.subject.kind === "column" &&
      /String/.test(string.type) &&
      own.some(({ text }) => text.toLowerCase() === judge.subject.from.toLowerCase());
    return (
      (mayBeSql ? spotsInSql(string, judge) : undefined) ?? inText(file, own, () => ({ string }), judge, onUnlisted)
    );
  });
  return [...spotsInNodes(file, new Set(words.map(({ text }) => text)), judge, onUnlisted), ...inStrings];
}

/** `isCode` is false for a file that holds no Ruby of its own. */
export function spotsIn(file: SourceFile, isCode: boolean, judge: Judge, onUnlisted: OnUnlisted): Spot[] {
  if (isMigration(file.path) || DUMP.test(file.path) || !mayMention(file, judge)) return [];
  const words = wordsIn(file, judge);
  if (isCode)
    return file.tree
      ? inCode(file, words, judge, onUnlisted)
      : inText(file, words, () => "unread code", judge, onUnlisted);
  const keys = /\.ya?ml$/.test(file.path) ? spotsInYaml(file, judge) : undefined;
  if (!keys) return inText(file, words, () => (SCRIPT.test(file.path) ? "script" : "data"), judge, onUnlisted);
  // A fixture's values may be Ruby.
  const isInTag = ({ start }: Word): boolean =>
    file.path.includes("fixtures/") && file.raw.lastIndexOf("<%", start) > file.raw.lastIndexOf("%>", start);
  return [...keys, ...inText(file, words.filter(isInTag), () => "script", judge, onUnlisted)];
}
