import type { Span } from "../node.js";
import { ByteReader, afterVarints } from "./byte-reader.js";
import { Stored, layoutOf } from "./layouts.js";

const SERIALIZED_VERSION = "PRISM\x02\x01\x00";
const ABSENT_CHILD = 0;
const SKIP_MARKER = 255;

/** The columns of `NodeTable.links`. */
export const enum Link {
  Record,
  Parent,
  FirstDescendant,
  PlaceInParent,
  Columns,
}

/**
 * An index of a serialized tree, a row for each node with children before their parent.
 * It holds no objects, so it is cheap to build and can cross threads.
 */
export interface NodeTable {
  readonly bytes: Uint8Array;
  readonly types: Uint8Array;
  /** A node's name as an id in the name pool, or the complement of its string's length. */
  readonly names: Int32Array;
  readonly links: Int32Array;
  readonly poolOffset: number;
  readonly poolSize: number;
  /** Start and end of each comment, flattened. */
  readonly comments: readonly number[];
}

export interface ParseFailure {
  readonly failure: string;
  readonly offset?: number;
}

export type ParseOutcome = NodeTable | ParseFailure;

// Reused between files, as the number of nodes is only known afterwards.
let types = new Uint8Array(0);
let names = new Int32Array(0);
let links = new Int32Array(0);
let stack = new Int32Array(0);

function reserve(serializedLength: number): void {
  if (stack.length >= serializedLength) return;
  // A record has a type and at least four numbers.
  const rows = Math.ceil(serializedLength / 5);
  types = new Uint8Array(rows);
  names = new Int32Array(rows);
  links = new Int32Array(rows * Link.Columns);
  stack = new Int32Array(serializedLength);
}

/** Moves past a field that is no span. Gives its number, or a string's length. */
function skipField(reader: ByteReader, kind: Stored): number {
  if (kind === Stored.Integer) return reader.integer();
  if (kind === Stored.Byte) return reader.byte();
  const value = kind === Stored.Double ? Float64Array.BYTES_PER_ELEMENT : reader.varint();
  if (kind === Stored.String || kind === Stored.Double) reader.at += value;
  else if (kind === Stored.Names) reader.skipVarints(value);
  return value;
}

/** The hottest loop after Prism's own, so the common fields are skipped on a local offset, without the reader. */
function indexNodes(reader: ByteReader, end: number): number {
  const { bytes } = reader;
  let { at } = reader;
  let row = 0;
  let depth = 0;
  while (at < end) {
    const id = bytes[at++]!;
    if (id === ABSENT_CHILD) {
      stack[depth++] = -1;
      continue;
    }
    if (id === SKIP_MARKER) {
      at += 8;
      continue;
    }
    const { stored, singleChildren } = layoutOf(id);
    let children = singleChildren;
    let name = 0;
    at = afterVarints(bytes, at, 1);
    links[row * Link.Columns + Link.Record] = at;
    at = afterVarints(bytes, at, 3);
    for (let field = 0; field < stored.length; field++) {
      const kind = stored[field]!;
      if (kind === Stored.OptionalSpan) at = bytes[at] ? afterVarints(bytes, at + 1, 2) : at + 1;
      else if (kind === Stored.Span) at = afterVarints(bytes, at, 2);
      else {
        reader.at = at;
        const value = skipField(reader, kind);
        at = reader.at;
        if (kind === Stored.ListSize) children += value;
        else if (kind === Stored.String) name = ~value;
        else if (kind === Stored.Name) name ||= value;
      }
    }
    depth -= children;
    let first = row;
    for (let place = children - 1; place >= 0; place--) {
      const child = stack[depth + place]!;
      if (child < 0) continue;
      links[child * Link.Columns + Link.Parent] = row;
      links[child * Link.Columns + Link.PlaceInParent] = place;
      first = links[child * Link.Columns + Link.FirstDescendant]!;
    }
    links[row * Link.Columns + Link.Parent] = -1;
    links[row * Link.Columns + Link.FirstDescendant] = first;
    types[row] = id;
    names[row] = name;
    stack[depth++] = row++;
  }
  return row;
}

function readComments(reader: ByteReader): number[] {
  const comments: number[] = [];
  for (let left = reader.varint(); left > 0; left--) {
    reader.skipVarints(1);
    const { start, end }: Span = reader.span();
    comments.push(start, end);
  }
  for (let attachments = reader.varint(); attachments > 0; attachments--) {
    reader.skipVarints(1);
    reader.skipVarints(reader.varint());
  }
  return comments;
}

function readDiagnostics(reader: ByteReader): ParseFailure[] {
  return Array.from({ length: reader.varint() }, () => {
    reader.skipVarints(1);
    const message = reader.rawString();
    const offset = reader.span().start;
    reader.byte();
    return { failure: `syntax error: ${Buffer.from(message, "latin1").toString()}`, offset };
  });
}

/** Indexes Prism's output, or gives its first error. */
export function readSerialized(bytes: Uint8Array): ParseOutcome {
  const reader = new ByteReader(
    Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length),
    SERIALIZED_VERSION.length + 1,
  );
  if (reader.bytes.toString("latin1", 0, SERIALIZED_VERSION.length) !== SERIALIZED_VERSION) {
    throw new Error("the installed @ruby/prism is not the version that this build reads");
  }
  reader.rawString(); // encoding
  reader.skipVarints(1); // first line
  reader.at += 8; // source hash
  reader.skipVarints(reader.varint()); // line offsets
  const comments = readComments(reader);
  reader.skipVarints(reader.varint() * 4); // magic comments
  if (reader.byte()) reader.skipVarints(2); // __END__
  const [error] = readDiagnostics(reader);
  if (error) return error;
  readDiagnostics(reader); // warnings
  reader.byte(); // continuable
  const poolOffset = reader.bytes.readUInt32LE(reader.at);
  reader.at += 4;
  const poolSize = reader.varint();

  reserve(bytes.length);
  const rows = indexNodes(reader, poolOffset);
  return {
    bytes,
    types: types.slice(0, rows),
    names: names.slice(0, rows),
    links: links.slice(0, rows * Link.Columns),
    poolOffset,
    poolSize,
    comments,
  };
}
