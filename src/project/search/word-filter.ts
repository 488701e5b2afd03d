const WORD_BYTES = Uint8Array.from({ length: 256 }, (_, code) => Number(code >= 0x80 || /\w/.test(String.fromCharCode(code))));
const SMALLEST_FILTER_BITS = 256;

export const isWordByte = (code: number): boolean => WORD_BYTES[code] === 1;

const extendHash = (hash: number, code: number): number => (Math.imul(hash, 31) + code) | 0;
const finishHash = (hash: number): number => Math.imul(hash ^ (hash >>> 15), 0x9e3779b1) >>> 8;

export function hashWord(word: string): number {
  let hash = 0;
  for (let at = 0; at < word.length; at++) hash = extendHash(hash, word.charCodeAt(at));
  return finishHash(hash);
}

/** A Bloom filter of the words in a text: it can say "maybe" wrongly, but never "no". */
export function buildWordFilter(raw: string): Uint8Array {
  const bits = Math.max(SMALLEST_FILTER_BITS, 2 ** Math.ceil(Math.log2(raw.length + 1)));
  const filter = new Uint8Array(bits / 8);
  let hash = 0;
  let inWord = false;
  for (let at = 0; at <= raw.length; at++) {
    const code = at < raw.length ? raw.charCodeAt(at) : 0;
    if (WORD_BYTES[code]) {
      hash = extendHash(hash, code);
      inWord = true;
    } else if (inWord) {
      const bit = finishHash(hash) & (bits - 1);
      filter[bit >>> 3]! |= 1 << (bit & 7);
      hash = 0;
      inWord = false;
    }
  }
  return filter;
}

export function mayHoldWord(filter: Uint8Array, hash: number): boolean {
  const bit = hash & (filter.length * 8 - 1);
  return (filter[bit >>> 3]! & (1 << (bit & 7))) !== 0;
}
