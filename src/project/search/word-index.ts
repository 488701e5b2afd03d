import { toBytes } from "../../ruby/encoding.js";
import type { SourceFile } from "../../ruby/source-file.js";
import { once } from "../../support/collections.js";
import { compareText } from "../../support/text.js";
import { scan } from "./word-scan.js";
import { type WordTable, eachPlace, emptyTable, fill, hashOf, whenFull } from "./word-table.js";
import { isWholeWordAt } from "./words.js";

/** The offsets of a name in each file that has it, in the order of their paths. */
export type Occurrences = ReadonlyMap<SourceFile, readonly number[]>;

/** Whether the word at an offset is wanted. It is also asked about a few other words. */
export type Filter = (file: SourceFile, offset: number) => boolean;

type Found = [SourceFile, number[]][];

interface Part {
  readonly files: readonly SourceFile[];
  readonly table: WordTable;
}

// Filling the tables costs about as much as this many plain scans.
const SCANS_BEFORE_INDEXING = 10;
const PART_BYTES = 1_000_000;
const NOWHERE: Occurrences = new Map();

/** Looks up whole words in the files' text, comment lines aside. */
export class WordIndex {
  readonly #parts: Part[] = [];
  #pending: SourceFile[] = [];
  #pendingBytes = 0;
  readonly #scanned = new Map<string, Found>();

  constructor(readonly files: () => readonly SourceFile[]) {}

  /** An index of other files, with the tables of this one that still hold. New files get their own, as they are likely to change again. */
  updatedTo(files: readonly SourceFile[]): WordIndex {
    const [next, left] = [new WordIndex(() => files), new Set(files)];
    for (const part of this.#parts) {
      next.#pending = part.files.filter((file) => left.delete(file));
      if (next.#pending.length === part.files.length) next.#parts.push(part);
      else next.#closePart();
    }
    next.#pending = [];
    for (const file of left) next.add(file);
    next.#closePart();
    return next;
  }

  /** Takes a file before any lookup. Now and then that completes a table, which another thread may `fill`. */
  add(file: SourceFile): WordTable | undefined {
    this.#pending.push(file);
    return (this.#pendingBytes += file.bytes.length) >= PART_BYTES ? this.#closePart() : undefined;
  }

  occurrencesOf(raw: string, filter?: Filter): Occurrences {
    const word = toBytes(raw);
    if (this.#parts.length === 0 && this.#scanned.size < SCANS_BEFORE_INDEXING && !this.#scanned.has(raw))
      this.#scanned.set(raw, scan(this.files(), word));
    const scanned = this.#scanned.get(raw);
    const found = scanned ? narrowed(scanned, filter) : this.#lookUp(word, filter);
    return found.length > 0 ? new Map(found) : NOWHERE;
  }

  #closePart(): WordTable | undefined {
    const files = this.#pending;
    if (files.length === 0) return undefined;
    const table = emptyTable(files.map(({ bytes, language }) => ({ bytes, hasComments: language === "ruby" })));
    this.#parts.push({ files, table });
    [this.#pending, this.#pendingBytes] = [[], 0];
    return table;
  }

  readonly #fullParts = once((): Part[] => {
    const added = new Set([...this.#parts.flatMap(({ files }) => files), ...this.#pending]);
    for (const file of this.files()) if (!added.has(file)) this.add(file);
    this.#closePart();
    // Other threads work from the front.
    for (const { table } of this.#parts.toReversed()) fill(table);
    return this.#parts.map(({ files, table }) => ({ files, table: whenFull(table) }));
  });

  #lookUp(word: Buffer, filter?: Filter): Found {
    const hash = hashOf(word);
    const found: Found = [];
    let last: Found[number] | undefined;
    for (const { files, table } of this.#fullParts()) {
      eachPlace(table, hash, (text, offset) => {
        const file = files[text]!;
        if ((filter && !filter(file, offset)) || !isWholeWordAt(file.bytes, offset, word)) return;
        if (last?.[0] === file) last[1].push(offset);
        else found.push((last = [file, [offset]]));
      });
    }
    return found.sort((left, right) => compareText(left[0].path, right[0].path));
  }
}

function narrowed(found: Found, filter?: Filter): Found {
  if (!filter) return found;
  return found
    .map(([file, offsets]): Found[number] => [file, offsets.filter((offset) => filter(file, offset))])
    .filter(([, offsets]) => offsets.length > 0);
}
