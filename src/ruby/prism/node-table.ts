/** The columns of `NodeTable.links`. */
export const enum Link {
  Record,
  Parent,
  FirstDescendant,
  Columns,
}

/** An index of a serialized tree, a row for each node with children before their parent. */
export interface NodeTable {
  readonly bytes: Buffer;
  readonly types: Uint8Array;
  /** A node's place among its parent's children, absent ones counted, modulo 256. */
  readonly places: Uint8Array;
  /** A node's name as an id in the name pool, or the `keyOfString` of its string. */
  readonly names: Int32Array;
  /** See `name-index.ts`. */
  readonly byName: Int32Array;
  readonly links: Int32Array;
  readonly commentsOffset: number;
  readonly poolOffset: number;
  readonly poolSize: number;
}

/** A node table in one block of memory. It holds no objects, so another thread can read it where it lies. */
export type PackedTable = Uint8Array;

/** Gives a block that starts at a multiple of four bytes. */
export type Allocate = (size: number) => Uint8Array;

const enum Header {
  Rows,
  NamedRows,
  ByteLength,
  CommentsOffset,
  PoolOffset,
  PoolSize,
  Size,
}

const WORD = Int32Array.BYTES_PER_ELEMENT;
const ROW_BYTES = (Link.Columns + 1) * WORD + 2;

/** Of a long string only the end is hashed. Generated names differ there, if only by a number. */
const HASHED_BYTES = 24;

const mixed = (hash: number, byte: number): number => Math.imul(hash ^ byte, 0x01000193);

/** Negative, and mostly different for different strings. */
export function keyOfString(bytes: Uint8Array, start: number, length: number): number {
  let hash = mixed(1, length);
  for (let at = Math.max(0, length - HASHED_BYTES); at < length; at++) hash = mixed(hash, bytes[start + at]!);
  return ~(hash >>> 2);
}

export function keyOfRaw(raw: string): number {
  let hash = mixed(1, raw.length);
  for (let at = Math.max(0, raw.length - HASHED_BYTES); at < raw.length; at++) hash = mixed(hash, raw.charCodeAt(at));
  return ~(hash >>> 2);
}

export function unpack({ buffer, byteOffset }: PackedTable): NodeTable {
  const header = new Int32Array(buffer, byteOffset, Header.Size);
  const rows = header[Header.Rows]!;
  const linksAt = byteOffset + Header.Size * WORD;
  const namesAt = linksAt + rows * Link.Columns * WORD;
  const byName = new Int32Array(buffer, namesAt + rows * WORD, header[Header.NamedRows]);
  const typesAt = byName.byteOffset + byName.byteLength;
  return {
    links: new Int32Array(buffer, linksAt, rows * Link.Columns),
    names: new Int32Array(buffer, namesAt, rows),
    byName,
    types: new Uint8Array(buffer, typesAt, rows),
    places: new Uint8Array(buffer, typesAt + rows, rows),
    bytes: Buffer.from(buffer, typesAt + 2 * rows, header[Header.ByteLength]),
    commentsOffset: header[Header.CommentsOffset]!,
    poolOffset: header[Header.PoolOffset]!,
    poolSize: header[Header.PoolSize]!,
  };
}

/** Copies a table's first rows. */
export function pack(table: NodeTable, rows: number, allocate: Allocate): PackedTable {
  const block = allocate(Header.Size * WORD + rows * ROW_BYTES + table.byName.byteLength + table.bytes.length);
  const header = [
    rows,
    table.byName.length,
    table.bytes.length,
    table.commentsOffset,
    table.poolOffset,
    table.poolSize,
  ];
  new Int32Array(block.buffer, block.byteOffset, Header.Size).set(header);
  const copy = unpack(block);
  copy.links.set(table.links.subarray(0, copy.links.length));
  copy.names.set(table.names.subarray(0, rows));
  copy.byName.set(table.byName);
  copy.types.set(table.types.subarray(0, rows));
  copy.places.set(table.places.subarray(0, rows));
  copy.bytes.set(table.bytes);
  return block;
}
