import type { Span } from "../ruby/node.js";

const enum Claim {
  Byte = 1,
  /** Something is inserted before this byte. */
  Insertion = 2,
  /** The gap before this byte lies inside a replacement. */
  Interior = 4,
}

/** The parts of a text that the edits of one pass have taken. */
export class Claims {
  readonly #taken: Uint8Array;

  constructor(length: number) {
    this.#taken = new Uint8Array(length + 1);
  }

  /** Two insertions at one offset clash too, since nothing says which comes first. */
  areFree(edits: readonly Span[]): boolean {
    return edits.every(({ start, end }) => {
      if (start === end) return !(this.#taken[start]! & (Claim.Insertion | Claim.Interior));
      return !(this.#taken[start]! & Claim.Byte) && this.#taken.subarray(start + 1, end).every((claim) => claim === 0);
    });
  }

  take(edits: readonly Span[]): void {
    for (const { start, end } of edits) {
      this.#taken[start]! |= start === end ? Claim.Insertion : Claim.Byte;
      this.#taken.fill(Claim.Byte | Claim.Interior, start + 1, end);
    }
  }
}
