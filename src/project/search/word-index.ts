import { toBytes } from "../../ruby/encoding.js";
import type { SourceFile } from "../../ruby/source-file.js";
import { memoize, once } from "../../support/collections.js";
import { compareText } from "../../support/text.js";
import { scan } from "./word-scan.js";
import { type WordTable, bucketOf, eachPlace, emptyTable, fill, whenFull } from "./word-table.js";
import { isWholeWordAt } from "./words.js";

/** The offsets of a name in each file that has it, in the order of their paths. */
export type Occurrences = ReadonlyMap<SourceFile, readonly number[]>;

interface Part {
  readonly files: readonly SourceFile[];
  readonly table: WordTable;
}

// Filling the tables costs about as much as this many plain scans.
const SCANS_BEFORE_INDEXING = 10;
const PART_BYTES = 1_000_000;

/** Looks up whole words in the files' text, comment lines aside. */
export class WordIndex {
  readonly #all: () => readonly SourceFile[];
  readonly #parts: Part[] = [];
  #pending: SourceFile[] = [];
  #pendingBytes = 0;
  #scans = 0;

  constructor(all: () => readonly SourceFile[]) {
    this.#all = all;
  }

  /** Takes a file before any lookup. Now and then that completes a table, which another thread may `fill`. */
  add(file: SourceFile): WordTable | undefined {
    this.#pending.push(file);
    return (this.#pendingBytes += file.bytes.length) >= PART_BYTES ? this.#closePart() : undefined;
  }

  readonly occurrencesOf = memoize((raw: string): Occurrences => {
    const word = toBytes(raw);
    const isShortRun = this.#parts.length === 0 && this.#scans++ < SCANS_BEFORE_INDEXING;
    return new Map(isShortRun ? scan(this.#all(), word) : this.#lookUp(word));
  });

  #closePart(): WordTable {
    const files = this.#pending;
    const table = emptyTable(files.map(({ bytes, language }) => ({ bytes, hasComments: language === "ruby" })));
    this.#parts.push({ files, table });
    [this.#pending, this.#pendingBytes] = [[], 0];
    return table;
  }

  readonly #partsLastFirst = once((): Part[] => {
    const added = new Set([...this.#parts.flatMap(({ files }) => files), ...this.#pending]);
    for (const file of this.#all()) if (!added.has(file)) this.add(file);
    this.#closePart();
    // Other threads work from the front.
    const parts = this.#parts.toReversed();
    for (const { table } of parts) fill(table);
    return parts.map(({ files, table }) => ({ files, table: whenFull(table) }));
  });

  #lookUp(word: Buffer): [SourceFile, number[]][] {
    const bucket = bucketOf(word);
    const found: [SourceFile, number[]][] = [];
    let last: [SourceFile, number[]] | undefined;
    for (const { files, table } of this.#partsLastFirst()) {
      eachPlace(table, bucket, (text, offset) => {
        const file = files[text]!;
        if (!isWholeWordAt(file.bytes, offset, word)) return;
        if (last?.[0] === file) last[1].push(offset);
        else found.push((last = [file, [offset]]));
      });
    }
    found.forEach((entry) => entry[1].reverse());
    return found.sort((left, right) => compareText(left[0].path, right[0].path));
  }
}
