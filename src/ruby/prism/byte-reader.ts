import type { Span } from "../node.js";
import { Stored } from "./layouts.js";

export function afterVarints(bytes: Uint8Array, from: number, count: number): number {
  let at = from;
  for (let left = count; left > 0;) if (bytes[at++]! < 0x80) left--;
  return at;
}

/** A cursor over Prism's serialized output. */
export class ByteReader {
  constructor(
    readonly bytes: Buffer,
    public at = 0,
  ) {}

  byte(): number {
    return this.bytes[this.at++]!;
  }

  varint(): number {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = this.bytes[this.at++]!;
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
  }

  skipVarints(count: number): void {
    this.at = afterVarints(this.bytes, this.at, count);
  }

  /** Moves past a field. Gives its number, or a string's length. */
  skip(kind: Stored): number {
    if (kind === Stored.Integer) return this.integer();
    if (kind === Stored.Byte) return this.byte();
    const value = kind === Stored.Double ? Float64Array.BYTES_PER_ELEMENT : this.varint();
    if (kind === Stored.String || kind === Stored.Double) this.at += value;
    else if (kind === Stored.Names) this.skipVarints(value);
    else if (kind === Stored.Span) this.skipVarints(1);
    else if (kind === Stored.OptionalSpan && value) this.skipVarints(2);
    return value;
  }

  span(): Span {
    const start = this.varint();
    return { start, end: start + this.varint() };
  }

  /** A length and that many bytes, one character a byte. */
  rawString(): string {
    const length = this.varint();
    this.at += length;
    return this.bytes.toString("latin1", this.at - length, this.at);
  }

  integer(): number {
    const sign = this.byte() ? -1 : 1;
    let value = 0;
    for (let word = 0, words = this.varint(); word < words; word++) value += (this.varint() >>> 0) * 2 ** (32 * word);
    return sign * value;
  }
}
