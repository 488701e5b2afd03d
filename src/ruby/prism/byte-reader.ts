import type { Span } from "../node.js";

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
    for (let left = count; left > 0;) if (this.bytes[this.at++]! < 0x80) left--;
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
