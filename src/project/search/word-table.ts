import { BYTE_ORDER_MARK } from "../../ruby/encoding.js";

const WORD_BYTES = Uint8Array.from({ length: 256 }, (_, code) =>
  Number(code >= 0x80 || /\w/.test(String.fromCharCode(code))),
);
const BUCKET_BITS = 18;

const enum Entry {
  Text,
  Offset,
  Previous,
  Size,
}

export const isWordByte = (code: number): boolean => WORD_BYTES[code] === 1;

const extendHash = (hash: number, code: number): number => (Math.imul(hash, 31) + code) | 0;
const bucketOf = (hash: number): number => Math.imul(hash, 0x9e3779b1) >>> (32 - BUCKET_BITS);

/** Which texts hold a word, by its hash: the answer may have texts too many, but never one too few. */
export class WordTable {
  /** Each bucket's newest entry, and the text that it is for. Entry 0 ends a chain. */
  readonly #buckets = new Int32Array(2 << BUCKET_BITS);
  #entries: Int32Array;
  #used: number = Entry.Size;

  constructor(texts: readonly string[]) {
    this.#entries = new Int32Array(Entry.Size + (texts.reduce((sum, { length }) => sum + length, 0) >>> 3));
    texts.forEach((raw, index) => this.#add(raw, index + 1));
  }

  #add(raw: string, text: number): void {
    const needed = this.#used + Math.min(raw.length + 1, 1 << BUCKET_BITS) * Entry.Size;
    if (needed > this.#entries.length) {
      const grown = new Int32Array(Math.ceil(needed * 1.5));
      grown.set(this.#entries);
      this.#entries = grown;
    }
    const buckets = this.#buckets;
    const entries = this.#entries;
    const { length } = raw;
    let used = this.#used;
    for (let at = raw.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.length : 0; at < length; at++) {
      let hash = raw.charCodeAt(at);
      if (!WORD_BYTES[hash]) continue;
      const start = at;
      for (let code; ++at < length && WORD_BYTES[(code = raw.charCodeAt(at))];) hash = extendHash(hash, code);
      const bucket = bucketOf(hash) * 2;
      if (buckets[bucket + 1] === text) continue;
      entries[used + Entry.Text] = text;
      entries[used + Entry.Offset] = start;
      entries[used + Entry.Previous] = buckets[bucket]!;
      buckets[bucket] = used;
      buckets[bucket + 1] = text;
      used += Entry.Size;
    }
    this.#used = used;
  }

  /** The texts that may hold a word, in order, each with the offset before which it does not. */
  candidates(word: string): [index: number, from: number][] {
    let hash = 0;
    for (let at = 0; at < word.length; at++) hash = extendHash(hash, word.charCodeAt(at));
    const entries = this.#entries;
    const found: [number, number][] = [];
    for (let entry = this.#buckets[bucketOf(hash) * 2]!; entry; entry = entries[entry + Entry.Previous]!) {
      found.push([entries[entry + Entry.Text]! - 1, entries[entry + Entry.Offset]!]);
    }
    return found.reverse();
  }
}
