import { toBytes } from "../../ruby/encoding.js";
import type { SourceFile } from "../../ruby/source-file.js";
import { once } from "../../support/collections.js";
import { WordTable } from "./word-table.js";
import { isInCommentText, isWholeWordAt } from "./words.js";

/** The offsets of a name in each file that has it. */
export type Occurrences = ReadonlyMap<SourceFile, readonly number[]>;

type Visit = (file: SourceFile, offset: number) => void;

// Building the word table costs about as much as this many plain scans.
const SCANS_BEFORE_INDEXING = 8;
const COMMONEST_FIRST = "etsranio_dlcupmfhgbvywkxqjz";
const MIN_NEEDLE = 3;

const rarityOf = (code: number): number => COMMONEST_FIRST.indexOf(String.fromCharCode(code)) >>> 0;

/** A search stops wherever its first byte stands, so it starts at the word's rarest. */
function startOfNeedle(word: Uint8Array): number {
  let best = 0;
  for (let at = 1; at <= word.length - MIN_NEEDLE; at++) if (rarityOf(word[at]!) > rarityOf(word[best]!)) best = at;
  return best;
}

function scan(files: readonly SourceFile[], word: Buffer, visit: Visit): void {
  const lead = startOfNeedle(word);
  const needle = word.subarray(lead);
  for (const file of files) {
    const { bytes, language } = file;
    for (let at = bytes.indexOf(needle); at >= 0; at = bytes.indexOf(needle, at + 1)) {
      const start = at - lead;
      if (isWholeWordAt(bytes, start, word) && !(language === "ruby" && isInCommentText(bytes, start)))
        visit(file, start);
    }
  }
}

/** Looks up whole words in the files' text, comment lines aside. */
export class WordIndex {
  readonly #all: () => readonly SourceFile[];
  readonly #table = once(
    () => new WordTable(this.#all().map(({ bytes, language }) => ({ bytes, hasComments: language === "ruby" }))),
  );
  #scansLeft = SCANS_BEFORE_INDEXING;

  constructor(all: () => readonly SourceFile[]) {
    this.#all = all;
  }

  /** Saves the scans that a long run would make before it builds the table anyway. */
  expectManyLookups(): void {
    this.#scansLeft = 0;
  }

  /** The places, `lead` bytes before the word, that pass a test. */
  find(raw: string, lead: number, accepts: (file: SourceFile, offset: number) => boolean): Occurrences {
    const [files, word] = [this.#all(), toBytes(raw)];
    const hits: [SourceFile, number[]][] = [];
    let last: [SourceFile, number[]] | undefined;
    const visit: Visit = (file, at) => {
      if (!accepts(file, at - lead)) return;
      if (last?.[0] === file) last[1].push(at - lead);
      else hits.push((last = [file, [at - lead]]));
    };
    if (this.#scansLeft-- > 0) {
      scan(files, word, visit);
      return new Map(hits);
    }
    this.#table().eachCandidate(word, (index, at) => {
      if (isWholeWordAt(files[index]!.bytes, at, word)) visit(files[index]!, at);
    });
    for (const hit of hits) hit[1].reverse();
    return new Map(hits.reverse());
  }
}
