// Where the words of some texts stand, by their hash. It lies in shared memory, so that any thread can fill it.
import { sharedCells } from "../../support/shared-memory.js";
import { Byte, classOfByte, endOfCommentText, startOfText } from "./words.js";

export interface Text {
  readonly bytes: Uint8Array;
  readonly hasComments: boolean;
}

export interface WordTable {
  readonly texts: readonly Text[];
  readonly state: Int32Array;
  /** Each bucket's newest entry. Entry 0 ends a chain. */
  readonly buckets: Int32Array;
  /** Each text's first entry. */
  readonly firsts: Int32Array;
  readonly entries: Int32Array;
}

const enum Entry {
  Offset,
  Previous,
  Size,
}

const enum State {
  Empty,
  Filling,
  Full,
}

const BUCKET_BITS = 14;
const MAX_WAIT_MS = 1000;

const extendHash = (hash: number, code: number): number => (Math.imul(hash, 31) + code) | 0;
const bucketOfHash = (hash: number): number => Math.imul(hash, 0x9e3779b1) >>> (32 - BUCKET_BITS);
export const bucketOf = (word: Uint8Array): number => bucketOfHash(word.reduce(extendHash, 0));

export function emptyTable(texts: readonly Text[]): WordTable {
  // Room for a word in every second byte.
  const words = texts.reduce((sum, { bytes }) => sum + Math.ceil(bytes.length / 2), 1);
  return {
    texts,
    state: sharedCells(1),
    buckets: sharedCells(1 << BUCKET_BITS),
    firsts: sharedCells(texts.length),
    entries: sharedCells(words * Entry.Size),
  };
}

/** Chains each word of a text to the last one in its bucket, and gives the next free entry. */
function addWords({ bytes, hasComments }: Text, { buckets, entries }: WordTable, from: number): number {
  const { length } = bytes;
  const classes = classOfByte;
  let used = from;
  for (let at = startOfText(bytes); at < length;) {
    let code = bytes[at]!;
    const kind = classes[code];
    if (kind !== Byte.Word) {
      at = kind === Byte.Hash && hasComments ? endOfCommentText(bytes, at) : at + 1;
      continue;
    }
    entries[used + Entry.Offset] = at;
    let hash = code;
    while (++at < length && classes[(code = bytes[at]!)] === Byte.Word) hash = extendHash(hash, code);
    const bucket = bucketOfHash(hash);
    entries[used + Entry.Previous] = buckets[bucket]!;
    buckets[bucket] = used;
    used += Entry.Size;
  }
  return used;
}

/** Does nothing if another thread has begun. */
export function fill(table: WordTable): void {
  const state: State = Atomics.compareExchange(table.state, 0, State.Empty, State.Filling);
  if (state !== State.Empty) return;
  let used: number = Entry.Size;
  table.texts.forEach((text, index) => {
    table.firsts[index] = used;
    used = addWords(text, table, used);
  });
  Atomics.store(table.state, 0, State.Full);
  Atomics.notify(table.state, 0);
}

/** The table once it is full, or a new one if the thread that began it does not finish. */
export function whenFull(table: WordTable): WordTable {
  fill(table);
  const isStuck = Atomics.wait(table.state, 0, State.Filling, MAX_WAIT_MS) === "timed-out";
  return isStuck ? whenFull(emptyTable(table.texts)) : table;
}

/** Visits the places of a bucket's words, from the last to the first. */
export function eachPlace(table: WordTable, bucket: number, visit: (text: number, offset: number) => void): void {
  const { buckets, entries, firsts } = table;
  let text = firsts.length - 1;
  for (let entry = buckets[bucket]!; entry; entry = entries[entry + Entry.Previous]!) {
    while (firsts[text]! > entry) text--;
    visit(text, entries[entry + Entry.Offset]!);
  }
}
