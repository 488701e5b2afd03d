/** A range of bytes in a file; `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export const covers = ({ start, end }: Span, offset: number): boolean => start <= offset && offset < end;
