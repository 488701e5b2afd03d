import type { Node, NodeType, Span } from "../node.js";
import { ByteReader } from "./byte-reader.js";
import { LAYOUTS, type Layout, Stored, layoutOf } from "./layouts.js";
import { Link, type NodeTable } from "./node-table.js";

/** What a node needs of its tree. */
export interface NodeSource {
  readonly file: { decode(raw: string): string };
  readonly bytes: Buffer;
  readonly table: NodeTable;
  /** Set where the table has the offsets of a translation, which `inFile` maps back. */
  readonly template?: object;
  inFile(span: Span): Span;
  link(row: number, column: Link): number;
  node(row: number): Node;
  pooledName(id: number): string | null;
}

/** The one class behind every `Node`. Fields are decoded when they are read, as most nodes are never looked at. */
export class LazyNode {
  readonly type: NodeType;
  readonly start: number;
  readonly end: number;
  readonly flags: number;
  readonly order: number;
  readonly #tree: NodeSource;
  readonly #layout: Layout;
  readonly #fieldsAt: number;
  /** All fields of a node with lists, or the one string of a literal. */
  #kept: unknown[] | string | undefined;

  constructor(tree: NodeSource, order: number) {
    const reader = new ByteReader(tree.bytes, tree.link(order, Link.Record));
    this.#tree = tree;
    this.#layout = layoutOf(tree.table.types[order]!);
    this.type = this.#layout.type;
    this.start = reader.varint();
    this.end = this.start + reader.varint();
    if (tree.template) ({ start: this.start, end: this.end } = tree.inFile(this));
    this.flags = reader.varint();
    this.order = order;
    this.#fieldsAt = reader.at;
  }

  get file(): NodeSource["file"] {
    return this.#tree.file;
  }

  get parent(): Node | undefined {
    const row = this.#tree.link(this.order, Link.Parent);
    return row < 0 ? undefined : this.#tree.node(row);
  }

  get children(): Node[] {
    const tree = this.#tree;
    const first = tree.link(this.order, Link.FirstDescendant);
    const children: Node[] = [];
    for (let row = this.order - 1; row >= first; row = tree.link(row, Link.FirstDescendant) - 1)
      children.push(tree.node(row));
    return children.reverse();
  }

  #readStored(reader: ByteReader, stored: Stored): unknown {
    switch (stored) {
      case Stored.Span:
        return this.#tree.inFile(reader.span());
      case Stored.OptionalSpan:
        return reader.byte() ? this.#tree.inFile(reader.span()) : null;
      case Stored.Name:
        return this.#tree.pooledName(reader.varint());
      case Stored.Names:
        return Array.from({ length: reader.varint() }, () => this.#tree.pooledName(reader.varint()));
      case Stored.String:
        return this.file.decode(reader.rawString());
      case Stored.Integer:
        return reader.integer();
      case Stored.Double:
        return reader.bytes.readDoubleLE((reader.at += 8) - 8);
      case Stored.Byte:
        return reader.byte();
      case Stored.Number:
      case Stored.ListSize:
        return reader.varint();
    }
  }

  /** Only lists and strings are kept. Anything else is cheaper to decode again than to hold. */
  #field(slot: number): unknown {
    const { stored, childFields, hasLists, nameField } = this.#layout;
    if (slot === nameField) return this.#tree.pooledName(this.#tree.table.names[this.order]!);
    if (hasLists) return (this.#kept ??= this.#decode())[slot];
    if (slot >= stored.length) return this.#childAt(childFields.indexOf(slot));
    return stored[slot] === Stored.String ? (this.#kept ??= this.#stored(slot) as string) : this.#stored(slot);
  }

  #stored(slot: number): unknown {
    const { stored } = this.#layout;
    const reader = new ByteReader(this.#tree.bytes, this.#fieldsAt);
    for (let field = 0; field < slot; field++) reader.skip(stored[field]!);
    return this.#readStored(reader, stored[slot]!);
  }

  #childAt(place: number): Node | null {
    const tree = this.#tree;
    const first = tree.link(this.order, Link.FirstDescendant);
    for (let row = this.order - 1; row >= first; row = tree.link(row, Link.FirstDescendant) - 1)
      if (tree.table.places[row] === place) return tree.node(row);
    return null;
  }

  #decode(): unknown[] {
    const { fields, stored, childFields } = this.#layout;
    const reader = new ByteReader(this.#tree.bytes, this.#fieldsAt);
    // At its final size, as an array that grows reserves far more.
    const values = new Array<unknown>(fields.length);
    stored.forEach((kind, field) => (values[field] = this.#readStored(reader, kind)));
    const children = this.children;
    let taken = 0;
    let place = 0;
    for (const field of childFields) {
      if (field < stored.length) {
        const size = values[field] as number;
        values[field] = children.slice(taken, (taken += size));
        place += size;
      } else {
        const next = children[taken];
        values[field] = next && this.#tree.table.places[next.order] === (place & 0xff) ? children[taken++] : null;
        place++;
      }
    }
    return values;
  }

  static {
    const slotsByField = new Map<string, Int8Array>();
    for (const { id, fields } of LAYOUTS) {
      fields.forEach((field, slot) => {
        if (!slotsByField.has(field)) slotsByField.set(field, new Int8Array(LAYOUTS.length + 1).fill(-1));
        slotsByField.get(field)![id] = slot;
      });
    }
    for (const [field, slots] of slotsByField) {
      Object.defineProperty(this.prototype, field, {
        get(this: LazyNode): unknown {
          const slot = slots[this.#layout.id]!;
          return slot < 0 ? undefined : this.#field(slot);
        },
      });
    }
  }
}
