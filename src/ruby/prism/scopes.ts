import { LAYOUTS } from "./layouts.js";
import { Link, type NodeTable } from "./node-table.js";

/** A class's name and superclass, and a method's receiver, come first and are evaluated outside it. */
const FIRST_PLACE_INSIDE: Partial<Record<string, number>> = {
  ProgramNode: 0,
  BlockNode: 0,
  LambdaNode: 0,
  DefNode: 1,
  ModuleNode: 1,
  SingletonClassNode: 1,
  ClassNode: 2,
};
const NO_SCOPE = 256;
const firstPlaceInside = Uint16Array.from([
  NO_SCOPE,
  ...LAYOUTS.map(({ type }) => FIRST_PLACE_INSIDE[type] ?? NO_SCOPE),
]);
const LONG_CLIMB = 64;

/** Finds the scope around a row of a node table, without decoding the nodes on the way. */
export class Scopes {
  readonly #table: NodeTable;
  /** Every row's scope. Only a tree with a long chain needs it. */
  #all: Int32Array | undefined;

  constructor(table: NodeTable) {
    this.#table = table;
  }

  of(row: number): number {
    for (let child = row, steps = 0; steps < LONG_CLIMB; steps++) {
      const parent = this.#parentOf(child);
      if (parent < 0) return child;
      if (this.#encloses(parent, child)) return parent;
      child = parent;
    }
    return (this.#all ??= this.#findAll())[row]!;
  }

  #parentOf(row: number): number {
    return this.#table.links[row * Link.Columns + Link.Parent]!;
  }

  #encloses(parent: number, child: number): boolean {
    return this.#table.places[child]! >= firstPlaceInside[this.#table.types[parent]!]!;
  }

  #findAll(): Int32Array {
    const scopes = new Int32Array(this.#table.types.length);
    for (let row = scopes.length - 1; row >= 0; row--) {
      const parent = this.#parentOf(row);
      scopes[row] = parent < 0 ? row : this.#encloses(parent, row) ? parent : scopes[parent]!;
    }
    return scopes;
  }
}
