import { BYTE_ORDER_MARK } from "../../ruby/encoding.js";
import type { SourceFile } from "../../ruby/source-file.js";
import { memoize, once } from "../../support/collections.js";
import { WordTable, isWordByte } from "./word-table.js";

/** The offsets of a word in each file that has it. */
export type Occurrences = ReadonlyMap<SourceFile, readonly number[]>;

// Building the word table costs about as much as this many plain scans.
const SCANS_BEFORE_INDEXING = 16;
// A quote, a bracket or an interpolation means that the `#` may stand inside a literal that ends on this line.
const IN_COMMENT_LINE = /(?<=(?:^|\n)[ \t]*#(?![@$])[^\n{"'`/)\]}|]{0,200})/y;

function offsetsOf(word: string, { raw, language }: SourceFile, from: number): number[] | undefined {
  let offsets: number[] | undefined;
  for (let at = raw.indexOf(word, from); at >= 0; at = raw.indexOf(word, at + word.length)) {
    const end = at + word.length;
    if (end < raw.length && isWordByte(raw.charCodeAt(end))) continue;
    if (
      at > 0 &&
      isWordByte(raw.charCodeAt(at - 1)) &&
      !(at === BYTE_ORDER_MARK.length && raw.startsWith(BYTE_ORDER_MARK))
    )
      continue;
    IN_COMMENT_LINE.lastIndex = at;
    if (language !== "ruby" || !IN_COMMENT_LINE.test(raw)) (offsets ??= []).push(at);
  }
  return offsets;
}

/** Looks up whole words in the files' text, comment lines aside. */
export function wordIndex(all: () => readonly SourceFile[]): (word: string) => Occurrences {
  const table = once(() => new WordTable(all().map(({ raw }) => raw)));
  const everyFile = once(() => all().map((_, index) => [index, 0] as const));
  let scans = 0;
  return memoize((word: string): Occurrences => {
    const files = all();
    const found = new Map<SourceFile, number[]>();
    for (const [index, from] of ++scans > SCANS_BEFORE_INDEXING ? table().candidates(word) : everyFile()) {
      const offsets = offsetsOf(word, files[index]!, from);
      if (offsets) found.set(files[index]!, offsets);
    }
    return found;
  });
}
