/** A range of bytes in a file; `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}
