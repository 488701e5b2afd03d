// Reads Prism's serialized output once, to index it.
import type { Span } from "../node.js";
import { ByteReader, afterVarints } from "./byte-reader.js";
import { Stored, layoutOf } from "./layouts.js";
import { indexNames } from "./name-index.js";
import { type Allocate, Link, type NodeTable, type PackedTable, keyOfString, pack } from "./node-table.js";

const SERIALIZED_VERSION = "PRISM\x02\x01\x00";
const ABSENT_CHILD = 0;
const SKIP_MARKER = 255;

export interface ParseFailure {
  readonly failure: string;
  readonly offset?: number;
}

export type ParseOutcome = PackedTable | ParseFailure;

// Reused between files, as the number of nodes is only known afterwards.
let types = new Uint8Array(0);
let places = new Uint8Array(0);
let names = new Int32Array(0);
let links = new Int32Array(0);
let stack = new Int32Array(0);

/** Beyond this, the room for one file is not kept for the next. */
const MAX_KEPT_LENGTH = 4_000_000;

function makeRoom(serializedLength: number): void {
  // A record has a type and at least four numbers.
  const rows = Math.ceil(serializedLength / 5);
  types = new Uint8Array(rows);
  places = new Uint8Array(rows);
  names = new Int32Array(rows);
  links = new Int32Array(rows * Link.Columns);
  stack = new Int32Array(serializedLength);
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
        const value = reader.skip(kind);
        at = reader.at;
        if (kind === Stored.ListSize) children += value;
        else if (kind === Stored.String) name = keyOfString(bytes, at - value, value);
        else if (kind === Stored.Name) name ||= value;
      }
    }
    depth -= children;
    let first = row;
    for (let place = children - 1; place >= 0; place--) {
      const child = stack[depth + place]!;
      if (child < 0) continue;
      links[child * Link.Columns + Link.Parent] = row;
      places[child] = place;
      first = links[child * Link.Columns + Link.FirstDescendant]!;
    }
    links[row * Link.Columns + Link.Parent] = -1;
    links[row * Link.Columns + Link.FirstDescendant] = first;
    places[row] = 0;
    types[row] = id;
    names[row] = name;
    stack[depth++] = row++;
  }
  return row;
}

export function commentsIn({ bytes, commentsOffset }: NodeTable): Span[] {
  const reader = new ByteReader(bytes, commentsOffset);
  return Array.from({ length: reader.varint() }, () => {
    reader.skipVarints(1);
    return reader.span();
  });
}

function skipComments(reader: ByteReader): void {
  reader.skipVarints(reader.varint() * 3);
  for (let attachments = reader.varint(); attachments > 0; attachments--) {
    reader.skipVarints(1);
    reader.skipVarints(reader.varint());
  }
}

const MESSAGE_START = /^[^\r\n]{0,160}/u;

/** Prism quotes the literal at fault, however long it is. */
function shortened(message: string): string {
  const start = MESSAGE_START.exec(message)![0];
  return start === message ? message : `${start}...`;
}

function readDiagnostic(reader: ByteReader): ParseFailure {
  reader.skipVarints(1);
  const message = reader.rawString();
  const offset = reader.span().start;
  reader.byte();
  return { failure: `syntax error: ${shortened(Buffer.from(message, "latin1").toString())}`, offset };
}

/** Indexes Prism's output, or gives its first error. */
export function readSerialized(bytes: Buffer, allocate: Allocate): ParseOutcome {
  if (bytes.toString("latin1", 0, SERIALIZED_VERSION.length) !== SERIALIZED_VERSION) {
    throw new Error("the installed @ruby/prism is not the version that this build reads");
  }
  const reader = new ByteReader(bytes, SERIALIZED_VERSION.length + 1);
  reader.rawString(); // encoding
  reader.skipVarints(1); // first line
  reader.at += 8; // source hash
  reader.skipVarints(reader.varint()); // line offsets
  const commentsOffset = reader.at;
  skipComments(reader);
  reader.skipVarints(reader.varint() * 4); // magic comments
  if (reader.byte()) reader.skipVarints(2); // __END__
  if (reader.varint() > 0) return readDiagnostic(reader);
  for (let warnings = reader.varint(); warnings > 0; warnings--) readDiagnostic(reader);
  reader.byte(); // continuable
  const poolOffset = bytes.readUInt32LE(reader.at);
  reader.at += 4;
  const poolSize = reader.varint();

  if (stack.length < bytes.length) makeRoom(bytes.length);
  const rows = indexNodes(reader, poolOffset);
  const table = { bytes, types, places, names, links, commentsOffset, poolOffset, poolSize };
  const packed = pack({ ...table, byName: indexNames(table, rows) }, rows, allocate);
  if (bytes.length > MAX_KEPT_LENGTH) makeRoom(0);
  return packed;
}
