import type { Span } from "./node.js";

/** Replaces the bytes from `start` to `end` with `text`. A `\n` in it becomes the file's own line end. */
export interface Edit extends Span {
  readonly text: string;
}

export const replace = ({ start, end }: Span, text: string): Edit => ({ start, end, text });
export const insertBefore = ({ start }: Span, text: string): Edit => ({ start, end: start, text });
export const insertAfter = ({ end }: Span, text: string): Edit => ({ start: end, end, text });
export const remove = (span: Span): Edit => replace(span, "");

/** The bytes after one span and before another. */
export const between = (left: Span, right: Span): Span => ({ start: left.end, end: right.start });
