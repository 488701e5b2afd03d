// Finds a word without a table, for a run that asks for only a few.
import type { SourceFile } from "../../ruby/source-file.js";
import { isInCommentText, isWholeWordAt } from "./words.js";

const COMMONEST_FIRST = "etsranio_dlcupmfhgbvywkxqjz";
const MIN_NEEDLE = 3;

const rarityOf = (code: number): number => COMMONEST_FIRST.indexOf(String.fromCharCode(code)) >>> 0;

/** A search stops wherever its first byte stands, so it starts at the word's rarest. */
function startOfNeedle(word: Uint8Array): number {
  let best = 0;
  for (let at = 1; at <= word.length - MIN_NEEDLE; at++) if (rarityOf(word[at]!) > rarityOf(word[best]!)) best = at;
  return best;
}

export function scan(files: readonly SourceFile[], word: Buffer): [SourceFile, number[]][] {
  const lead = startOfNeedle(word);
  const needle = word.subarray(lead);
  const found: [SourceFile, number[]][] = [];
  files.forEach((file) => {
    const { bytes, language } = file;
    let offsets: number[] | undefined;
    for (let at = bytes.indexOf(needle); at >= 0; at = bytes.indexOf(needle, at + 1)) {
      const start = at - lead;
      if (isWholeWordAt(bytes, start, word) && !(language === "ruby" && isInCommentText(bytes, start)))
        (offsets ??= []).push(start);
    }
    if (offsets) found.push([file, offsets]);
  });
  return found;
}
