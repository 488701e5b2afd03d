import { type Edit, type Node, type Span, insertBefore, remove } from "../../src/api/index.js";
import type { DefNode } from "../../src/toolkit/index.js";

/** The start of a node's line, or of the comment lines directly above it. */
function startWithComments({ file, start }: Node): number {
  const commentStarts = new Set(file.tree!.comments.map((comment) => comment.start));
  let top = file.lineSpanAt(start).start;
  while (top > 0 && file.lineAt(top) > 1) {
    const above = file.lineSpanAt(top - 1);
    if (!commentStarts.has(above.start + file.indentationAt(above.end).length) || file.raw[above.start] === "=") break;
    top = above.start;
  }
  return top;
}

/** Makes a method a class method, and moves it with its comments above a statement. */
export function asClassMethodAbove(method: DefNode, statement: Node): Edit[] {
  if (method.start < statement.start) return [insertBefore(method.nameLoc, "self.")];
  const { file } = method;
  const lines: Span = { start: startWithComments(method), end: file.raw.indexOf("\n", method.end) + 1 };
  const text = `${file.text({ start: lines.start, end: method.nameLoc.start })}self.${file.text({ start: method.nameLoc.start, end: lines.end })}`;
  const blankAbove = /\n([ \t]*\r?\n)$/.exec(file.raw.slice(Math.max(0, lines.start - 200), lines.start))?.[1] ?? "";
  const top = startWithComments(statement);
  return [
    insertBefore({ start: top, end: top }, `${text}\n`),
    remove({ start: lines.start - blankAbove.length, end: lines.end }),
  ];
}
