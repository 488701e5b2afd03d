// From a file's bytes to an editor's text and its positions, which count UTF-16 units, and back.
import type { Position, Range } from "vscode-languageserver";
import { BYTE_ORDER_MARK, declaredEncoding, display, isAscii } from "../ruby/encoding.js";
import type { Span } from "../ruby/node.js";
import { type Content, type SourceFile, contentOf } from "../ruby/source-file.js";
import { countLeading, memoizeWeakly } from "../support/collections.js";

/** An editor hides the byte-order mark of a file that it reads, but counts one that it has sent. */
const sentByEditor = new WeakSet<Buffer>();

/** A buffer's text as a file's content. While it is unchanged, that is what was saved. */
export function contentOfBuffer(text: string, saved: Content | undefined): Content {
  if (saved && !text.startsWith("\uFEFF") && display(saved.raw(), declaredEncoding(saved.raw())) === text) return saved;
  // Editors send Unicode, whatever the magic comment says.
  const declared = declaredEncoding(text);
  const spelled = new RegExp(String.raw`(?<=coding\s*[:=]\s*)${declared}`, "i");
  const inUtf8 = declared === "utf-8" || isAscii(text) ? text : text.replace(spelled, "utf-8".padEnd(declared.length));
  const content = contentOf(Buffer.from(inUtf8));
  sentByEditor.add(content.bytes);
  return content;
}

const lineStartsOf = memoizeWeakly(({ raw, bytes }: SourceFile): number[] => [
  raw.startsWith(BYTE_ORDER_MARK) && !sentByEditor.has(bytes) ? BYTE_ORDER_MARK.length : 0,
  ...Array.from(raw.matchAll(/\r\n?|\n/g), (lineEnd) => lineEnd.index + lineEnd[0].length),
]);

export const textIn = (file: SourceFile, { start, end }: Span): string =>
  display(file.raw.slice(start, end), file.encoding);

function positionIn(file: SourceFile, offset: number): Position {
  const starts = lineStartsOf(file);
  const line = Math.max(0, countLeading(starts, (start) => start <= offset) - 1);
  return { line, character: textIn(file, { start: starts[line]!, end: offset }).length };
}

export const rangeIn = (file: SourceFile, { start, end }: Span): Range => ({
  start: positionIn(file, start),
  end: positionIn(file, end),
});

/** A position beyond its line is that line's end. */
export function offsetIn(file: SourceFile, { line, character }: Position): number {
  const starts = lineStartsOf(file);
  const start = starts[line] ?? file.raw.length;
  const { length } = file.raw.slice(start, starts[line + 1]).replace(/\r?\n?$/, "");
  const lengths = Uint32Array.from({ length: length + 1 }, (_, index) => index);
  return start + countLeading(lengths, (each) => textIn(file, { start, end: start + each }).length <= character) - 1;
}

/** Editors disagree on whether a carriage return alone ends a line, so an edit after one could land anywhere. */
export const hasStrayReturn = ({ raw }: SourceFile): boolean => /\r(?!\n)/.test(raw);
