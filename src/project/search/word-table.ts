// Where the words of some texts stand, by their hash. It lies in shared memory, so that any thread can fill it.
import { countLeading } from "../../support/collections.js";
import { sharedCells } from "../../support/shared-memory.js";
import { Byte, classOfByte, endOfCommentText, startOfText } from "./words.js";

export interface Text {
  readonly bytes: Uint8Array;
  readonly hasComments: boolean;
}

export interface WordTable {
  readonly texts: readonly Text[];
  readonly state: Int32Array;
  /** Where each text would start if they were joined, and at last where they would end. */
  readonly starts: Int32Array;
  /** Each bucket's first entry. The next bucket's ends it. */
  readonly buckets: Int32Array;
  /** A word's position in the joined texts, below as many more bits of its hash as there is room for. */
  readonly entries: Int32Array;
  readonly positionMask: number;
}

const enum State {
  Empty,
  Filling,
  Full,
}

const BUCKET_BITS = 14;
const BUCKETS = 1 << BUCKET_BITS;
const MAX_KEPT_CELLS = 4_000_000;
const MAX_WAIT_MS = 1000;

const extendHash = (hash: number, code: number): number => Math.imul(hash ^ code, 0x9e3779b1);
export const hashOf = (word: Uint8Array): number => word.reduce(extendHash, 0);
const bucketOf = (hash: number): number => hash >>> (32 - BUCKET_BITS);
const entryOf = (hash: number, position: number, mask: number): number => ((hash << BUCKET_BITS) & ~mask) | position;

export function emptyTable(texts: readonly Text[]): WordTable {
  const starts = new Int32Array(texts.length + 1);
  texts.forEach(({ bytes }, index) => (starts[index + 1] = starts[index]! + bytes.length));
  const length = starts.at(-1)!;
  // Room for a word in every second byte.
  const entries = sharedCells((length + texts.length) >> 1);
  const positionMask = -1 >>> Math.clz32(length | 1);
  return { texts, starts, entries, positionMask, state: sharedCells(1), buckets: sharedCells(BUCKETS + 1) };
}

/** The hash and the position of each word, in the order of the texts. It is reused between tables. */
let listed = new Int32Array(0);

/** Lists a text's words, and gives the list's new length. */
function listWords({ bytes, hasComments }: Text, start: number, from: number): number {
  const { length } = bytes;
  const [classes, list] = [classOfByte, listed];
  let used = from;
  for (let at = startOfText(bytes); at < length;) {
    let code = bytes[at]!;
    const kind = classes[code];
    if (kind !== Byte.Word) {
      at = kind === Byte.Hash && hasComments ? endOfCommentText(bytes, at) : at + 1;
      continue;
    }
    list[used + 1] = start + at;
    let hash = extendHash(0, code);
    while (++at < length && classes[(code = bytes[at]!)] === Byte.Word) hash = extendHash(hash, code);
    list[used] = hash;
    used += 2;
  }
  return used;
}

/** Puts each bucket's words side by side, since a lookup that jumps about waits for memory at every step. */
function sortIntoBuckets({ buckets, entries, positionMask: mask }: WordTable, used: number): void {
  const list = listed;
  for (let at = 0; at < used; at += 2) buckets[bucketOf(list[at]!)]!++;
  for (let bucket = 1; bucket <= BUCKETS; bucket++) buckets[bucket]! += buckets[bucket - 1]!;
  for (let at = used - 2; at >= 0; at -= 2)
    entries[--buckets[bucketOf(list[at]!)]!] = entryOf(list[at]!, list[at + 1]!, mask);
}

/** Does nothing if another thread has begun. */
export function fill(table: WordTable): void {
  const state: State = Atomics.compareExchange(table.state, 0, State.Empty, State.Filling);
  if (state !== State.Empty) return;
  if (listed.length < table.entries.length * 2) listed = new Int32Array(table.entries.length * 3);
  sortIntoBuckets(
    table,
    table.texts.reduce((used, text, index) => listWords(text, table.starts[index]!, used), 0),
  );
  if (listed.length > MAX_KEPT_CELLS) listed = new Int32Array(0);
  Atomics.store(table.state, 0, State.Full);
  Atomics.notify(table.state, 0);
}

/** The table once it is full, or a new one if the thread that began it does not finish. */
export function whenFull(table: WordTable): WordTable {
  fill(table);
  const isStuck = Atomics.wait(table.state, 0, State.Filling, MAX_WAIT_MS) === "timed-out";
  return isStuck ? whenFull(emptyTable(table.texts)) : table;
}

/** Visits the places of the words with a hash, and of a few others, in their order. */
export function eachPlace(table: WordTable, hash: number, visit: (text: number, offset: number) => void): void {
  const { buckets, entries, starts, positionMask: mask } = table;
  const wanted = entryOf(hash, 0, mask);
  let text = 0;
  for (let at = buckets[bucketOf(hash)]!, end = buckets[bucketOf(hash) + 1]!; at < end; at++) {
    const entry = entries[at]!;
    if ((entry & ~mask) !== wanted) continue;
    const position = entry & mask;
    if (starts[text + 1]! <= position) text = countLeading(starts, (start) => start <= position) - 1;
    visit(text, position - starts[text]!);
  }
}
