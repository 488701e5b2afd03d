// Where a file's text has the old name, as a word or in a longer one.
import type { SourceFile } from "../../ruby/source-file.js";
import { camelize } from "../../support/camelize.js";
import { memoizeWeakly } from "../../support/collections.js";
import { escapeRegExp } from "../../support/text.js";
import type { Judge } from "../judge.js";

export interface Word {
  readonly text: string;
  readonly start: number;
}

export const bareName = (name: string): string => name.replace(/[?!=]$/, "");
export const lowerCamel = (name: string): string => camelize(name).replace(/^./, (letter) => letter.toLowerCase());

/** Something of which every spelling has a part. */
const stemsOf = memoizeWeakly(({ subject: { from, kind }, names }: Judge): string[] => {
  const stem = bareName(from);
  const others = names.all.map((name) => bareName(name.from)).filter((each) => !each.includes(stem));
  return [
    ...new Set([
      stem,
      lowerCamel(stem),
      stem.replace(/^has_/, "have_"),
      ...others,
      kind === "column" ? stem.toUpperCase() : stem,
    ]),
  ];
});

export const mayMention = ({ bytes }: SourceFile, judge: Judge): boolean =>
  stemsOf(judge).some((stem) => bytes.includes(stem));

const isInWord = (character: string | undefined): boolean => /[\w\x80-\xff]/.test(character ?? "");

export function wordsIn({ raw }: SourceFile, judge: Judge): Word[] {
  const pattern = new RegExp(`(?:${stemsOf(judge).map(escapeRegExp).join("|")})[\\w\\x80-\\xff]*`, "g");
  return [...raw.matchAll(pattern)].map(({ 0: tail, index }) => {
    let start = index;
    while (isInWord(raw[start - 1])) start--;
    // `\n` ends a word as a line break does.
    if (raw[start - 1] === "\\" && start === index - 1) start = index;
    return { text: raw.slice(start, index) + tail, start };
  });
}
