import { encode } from "./encoding.js";
import type { Node, NodeOf, NodeType, ProgramNode, Span } from "./node.js";
import { ByteReader } from "./prism/byte-reader.js";
import { commentsIn } from "./prism/indexer.js";
import { LAYOUTS, LAYOUT_BY_TYPE } from "./prism/layouts.js";
import { LazyNode, type NodeSource } from "./prism/lazy-node.js";
import { rowsWithKey } from "./prism/name-index.js";
import { Link, type NodeTable, keyOfRaw } from "./prism/node-table.js";
import { Scopes } from "./prism/scopes.js";
import type { Template } from "./templates/template.js";

const ARRAY = LAYOUT_BY_TYPE.get("ArrayNode")!.id;
const CALL = LAYOUT_BY_TYPE.get("CallNode")!.id;

/** Looking a name up costs about as much as scanning this many rows. */
const ROWS_PER_LOOKUP = 32;

// By the names, since most lists of types are written in place and so are new each time.
const masks = new Map<string, Uint8Array>();

function maskOf(types: readonly NodeType[]): Uint8Array {
  const key = types.length === 1 ? types[0]! : types.join();
  let mask = masks.get(key);
  if (mask) return mask;
  mask = new Uint8Array(LAYOUTS.length + 1);
  for (const type of types) {
    const layout = LAYOUT_BY_TYPE.get(type);
    if (!layout) throw new Error(`Prism has no node type named ${type}`);
    mask[layout.id] = 1;
  }
  masks.set(key, mask);
  return mask;
}

/** One name is mostly looked for in many files in a row. */
let lastName: { readonly name: string; readonly key: number } | undefined;

function keyOfName(name: string): number {
  if (lastName?.name !== name) lastName = { name, key: keyOfRaw(encode(name)) };
  return lastName.key;
}

/** A parsed file. Searches scan the node table, so they never recurse and decode only what they return. */
export class Tree implements NodeSource {
  readonly bytes: Buffer;
  readonly scopes: Scopes;
  readonly #pool: (string | undefined)[];
  #nodes: (Node | undefined)[] | undefined;
  #isSearched = false;

  constructor(
    readonly file: NodeSource["file"],
    readonly table: NodeTable,
    /** Set for Haml and Slim, where the table has the offsets of a translation. Nodes have those of the file. */
    readonly template?: Template,
  ) {
    this.bytes = table.bytes;
    this.scopes = new Scopes(table);
    this.#pool = new Array<string>(table.poolSize + 1);
  }

  get root(): ProgramNode {
    return this.node(this.table.types.length - 1) as ProgramNode;
  }

  get comments(): Span[] {
    const comments = commentsIn(this.table);
    return this.template ? comments.map((span) => this.inFile(span)).filter(({ start, end }) => start < end) : comments;
  }

  /** Where a span of the table lies in the file. */
  inFile(span: Span): Span {
    return this.template ? this.template.translation.spanOf(span) : span;
  }

  /** Whether Haml or Slim put the value of a statement into the page. */
  isPrinted(statement: Node): boolean {
    return !!this.template?.translation.printsAt(this.#startInTable(statement.order));
  }

  /** Whether a node is an array that only holds the values of attributes, and is not in the file. `find` skips those. */
  isAttributeList(node: Node): boolean {
    return this.#isAttributeList(node.order);
  }

  attributeLists(): NodeOf<"ArrayNode">[] {
    const rows = [...this.table.types.keys()].filter((row) => this.#isAttributeList(row));
    return rows.map((row) => this.node(row) as NodeOf<"ArrayNode">);
  }

  #isAttributeList(row: number): boolean {
    return this.table.types[row] === ARRAY && !!this.template?.translation.addsListAt(this.#startInTable(row));
  }

  #startInTable(row: number): number {
    return new ByteReader(this.bytes, this.link(row, Link.Record)).varint();
  }

  link(row: number, column: Link): number {
    return this.table.links[row * Link.Columns + column]!;
  }

  node(row: number): Node {
    const nodes = (this.#nodes ??= new Array<Node>(this.table.types.length));
    return (nodes[row] ??= new LazyNode(this, row) as unknown as Node);
  }

  /**
   * Lets go of the decoded nodes, unless the file has been searched by name: the project keeps the nodes that it
   * found that way, and compares nodes by identity.
   */
  release(): void {
    if (!this.#isSearched) this.#nodes = undefined;
  }

  pooledName(id: number): string | null {
    if (id === 0) return null;
    const name = this.#pool[id];
    if (name !== undefined) return name;
    const entry = this.table.poolOffset + (id - 1) * 8;
    const start = this.bytes.readUInt32LE(entry);
    const end = start + this.bytes.readUInt32LE(entry + 4);
    return (this.#pool[id] = this.file.decode(this.bytes.toString("latin1", start, end)));
  }

  /** The nodes of these types in the file, or at and below one node, children first; of calls, those with these names. */
  find<Type extends NodeType>(types: readonly Type[], within?: Node, calls?: readonly string[]): NodeOf<Type>[] {
    const mask = maskOf(types);
    const last = within ? within.order : this.table.types.length - 1;
    const first = within ? this.link(last, Link.FirstDescendant) : 0;
    if (calls && mask[CALL] && last - first > calls.length * ROWS_PER_LOOKUP) {
      const others = types.filter((type) => type !== "CallNode");
      const found = [
        ...this.#callsBetween(first, last, calls),
        ...(others.length > 0 ? this.find(others, within) : []),
      ];
      return found.sort((left, right) => left.order - right.order) as NodeOf<Type>[];
    }
    const rows = this.table.types;
    const found: Node[] = [];
    for (let row = first; row <= last; row++) {
      const type = rows[row]!;
      if (!mask[type] || this.#isAttributeList(row)) continue;
      if (!calls || type !== CALL || calls.includes(this.#nameAt(row)!)) found.push(this.node(row));
    }
    return found as NodeOf<Type>[];
  }

  #callsBetween(first: number, last: number, names: readonly string[]): Set<Node> {
    const found = new Set<Node>();
    for (const name of names)
      for (const row of this.#rowsNamed(name))
        if (row >= first && row <= last && this.table.types[row] === CALL) found.add(this.node(row));
    return found;
  }

  /** Every call, definition, variable and constant with this name, and every symbol or string that spells it. */
  named(name: string): readonly Node[] {
    this.#isSearched = true;
    return this.#rowsNamed(name).map((row) => this.node(row));
  }

  #rowsNamed(name: string): number[] {
    const rows = rowsWithKey(this.table, keyOfName(name));
    return rows.length > 0 ? rows.filter((row) => this.#nameAt(row) === name) : rows;
  }

  /** The nearest node before or after this one that has its name, within another node. */
  namesake(node: Node, direction: -1 | 1, within: Node): Node | undefined {
    const { names } = this.table;
    const id = names[node.order];
    const first = this.link(within.order, Link.FirstDescendant);
    for (let row = node.order + direction; row >= first && row < within.order; row += direction) {
      if (names[row] === id) return this.node(row);
    }
    return undefined;
  }

  #nameAt(row: number): string | undefined {
    const id = this.table.names[row]!;
    if (id >= 0) return this.pooledName(id) ?? undefined;
    const node = this.node(row);
    return node.type === "SymbolNode" || node.type === "StringNode" ? node.unescaped : undefined;
  }
}
