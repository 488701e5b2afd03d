import type { Span } from "../ruby/node.js";

/** The parts of a text that the edits of one pass have taken. */
export class Claims {
  readonly #taken: Uint8Array;

  constructor(length: number) {
    this.#taken = new Uint8Array(length + 1);
  }

  /** Edits that only touch clash too: one may put a label before the very argument that the other replaces. */
  areFree(edits: readonly Span[]): boolean {
    return edits.every(({ start, end }) => !this.#taken.subarray(start, end + 1).includes(1));
  }

  take(edits: readonly Span[]): void {
    for (const { start, end } of edits) this.#taken.fill(1, start, end + 1);
  }
}
