import { Byte, classOfByte, endOfCommentText, startOfText } from "./words.js";

const BUCKET_BITS = 17;

const enum Entry {
  Offset,
  Previous,
  Size,
}

const extendHash = (hash: number, code: number): number => (Math.imul(hash, 31) + code) | 0;
const bucketOf = (hash: number): number => Math.imul(hash, 0x9e3779b1) >>> (32 - BUCKET_BITS);

export interface Text {
  readonly bytes: Uint8Array;
  readonly hasComments: boolean;
}

/** Chains each word of a text to the last one with its hash, and gives the next free entry. */
function addWords(
  bytes: Uint8Array,
  hasComments: boolean,
  buckets: Int32Array,
  entries: Int32Array,
  from: number,
): number {
  const { length } = bytes;
  let used = from;
  for (let at = startOfText(bytes); at < length;) {
    let code = bytes[at]!;
    const kind = classOfByte[code];
    if (kind !== Byte.Word) {
      at = kind === Byte.Hash && hasComments ? endOfCommentText(bytes, at) : at + 1;
      continue;
    }
    entries[used + Entry.Offset] = at;
    let hash = code;
    while (++at < length && classOfByte[(code = bytes[at]!)] === Byte.Word) hash = extendHash(hash, code);
    const bucket = bucketOf(hash);
    entries[used + Entry.Previous] = buckets[bucket]!;
    buckets[bucket] = used;
    used += Entry.Size;
  }
  return used;
}

/** Where words stand, by their hash: an answer may have places too many, but never one too few. */
export class WordTable {
  /** Each bucket's newest entry. Entry 0 ends a chain. */
  readonly #buckets = new Int32Array(1 << BUCKET_BITS);
  readonly #entries: Int32Array;
  /** Each text's first entry. */
  readonly #firsts: Int32Array;

  constructor(texts: readonly Text[]) {
    // Room for a word in every second byte. Shared memory, because the collector would count the unused rest of any other.
    const words = texts.reduce((sum, { bytes }) => sum + Math.ceil(bytes.length / 2), 1);
    this.#entries = new Int32Array(new SharedArrayBuffer(words * Entry.Size * Int32Array.BYTES_PER_ELEMENT));
    this.#firsts = new Int32Array(texts.length);
    let used: number = Entry.Size;
    texts.forEach(({ bytes, hasComments }, index) => {
      this.#firsts[index] = used;
      used = addWords(bytes, hasComments, this.#buckets, this.#entries, used);
    });
  }

  /** Visits the places that may hold a word, from the last to the first. */
  eachCandidate(word: Uint8Array, visit: (text: number, offset: number) => void): void {
    const [entries, firsts] = [this.#entries, this.#firsts];
    let text = firsts.length - 1;
    for (
      let entry = this.#buckets[bucketOf(word.reduce(extendHash, 0))]!;
      entry;
      entry = entries[entry + Entry.Previous]!
    ) {
      while (firsts[text]! > entry) text--;
      visit(text, entries[entry + Entry.Offset]!);
    }
  }
}
