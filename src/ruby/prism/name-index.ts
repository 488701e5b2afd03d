// A file's named rows, sorted by a hash of the name. An entry is a row, below as many bits of the hash as there is room for.
import { type NodeTable, keyOfString } from "./node-table.js";

const rowMaskOf = (rows: number): number => -1 >>> Math.clz32(rows);
const hashOf = (key: number, mask: number): number => Math.imul(key, 0x9e3779b1) & ~mask;

// Reused between files.
let poolKeys = new Int32Array(0);
let entries = new Int32Array(0);

export function indexNames(
  { bytes, names, poolOffset, poolSize }: Omit<NodeTable, "byName">,
  rows: number,
): Int32Array {
  if (poolKeys.length <= poolSize) poolKeys = new Int32Array(poolSize * 2 + 1);
  if (entries.length < rows) entries = new Int32Array(rows * 2);
  for (let id = 1, at = poolOffset; id <= poolSize; id++, at += 8)
    poolKeys[id] = keyOfString(bytes, bytes.readUInt32LE(at), bytes.readUInt32LE(at + 4));
  const mask = rowMaskOf(rows);
  let used = 0;
  for (let row = 0; row < rows; row++) {
    const name = names[row]!;
    if (name !== 0) entries[used++] = hashOf(name < 0 ? name : poolKeys[name]!, mask) | row;
  }
  return entries.subarray(0, used).sort();
}

/** The rows whose name has this `keyOfString`, and rarely another, in their order. */
export function rowsWithKey({ byName, types }: NodeTable, key: number): number[] {
  const mask = rowMaskOf(types.length);
  const hash = hashOf(key, mask);
  let at = 0;
  for (let end = byName.length; at < end;) {
    const middle = (at + end) >>> 1;
    if (byName[middle]! < hash) at = middle + 1;
    else end = middle;
  }
  const rows: number[] = [];
  for (; at < byName.length && (byName[at]! & ~mask) === hash; at++) rows.push(byName[at]! & mask);
  return rows;
}
