// Where the magic comment goes.
import { type Edit, replace } from "../../src/api/index.js";
import type { SourceFile } from "../../src/toolkit/index.js";

const MAGIC = /^#.*\bfrozen[_-]string[_-]literal\s*:\s*(?:true|false)\b/i;
/** The shell, Ruby, rackup and editors read these on the first lines only. */
const STAYS_ABOVE = /^(?:#!|#\\ |[ \t]*#.*(?:coding\s*[:=]|-\*-.*-\*-))/i;

/** A comment that stands too low for Ruby to heed it still says what its author wants. */
export const hasMagicComment = (file: SourceFile): boolean =>
  file.tree!.comments.some((comment) => MAGIC.test(file.text(comment)) && comment.start < file.tree!.root.start) ||
  /^# frozen_string_literal: false\b/m.test(file.raw);

export function addingComment(file: SourceFile): Edit {
  let line = file.lineSpanAt(0);
  for (let count = 0; count < 2 && STAYS_ABOVE.test(file.text(line)); count++)
    line = file.lineSpanAt(file.raw.indexOf("\n", line.end) + 1);
  const gap = file.text(line).trim() === "" ? "" : "\n";
  return replace({ start: line.start, end: line.start }, `# frozen_string_literal: true\n${gap}`);
}
