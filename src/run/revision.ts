import MagicString from "magic-string";
import type { Edit } from "../ruby/edits.js";
import type { Span } from "../ruby/node.js";
import { MAX_SOURCE_BYTES, SourceFile, contentOf } from "../ruby/source-file.js";
import { keepsTemplate } from "../ruby/templates/fit-edits.js";
import { countLeading } from "../support/collections.js";
import { byPosition } from "./file-edits.js";

/** A stretch of the original text, and what stands in its place now. */
export interface Change {
  readonly before: Span;
  readonly after: Span;
}

/** magic-string keeps several objects for each edit, so a file with very many is edited a stretch at a time. */
const EDITS_PER_STRETCH = 1000;

/** The edits are in order. */
function applyEdits(raw: string, edits: readonly Edit[]): Buffer {
  const stretches: Buffer[] = [];
  let from = 0;
  for (let first = 0; first < edits.length; first += EDITS_PER_STRETCH) {
    const own = edits.slice(first, first + EDITS_PER_STRETCH);
    const text = new MagicString(raw.slice(from, own.at(-1)!.end));
    for (const edit of own) {
      if (edit.start === edit.end) text.appendLeft(edit.start - from, edit.text);
      else text.update(edit.start - from, edit.end - from, edit.text);
    }
    stretches.push(Buffer.from(text.toString(), "latin1"));
    from = own.at(-1)!.end;
  }
  return Buffer.concat([...stretches, Buffer.from(raw.slice(from), "latin1")]);
}

/** What is wrong with the result of some edits. Completes "the result". */
export function faultAfter(before: SourceFile, after: SourceFile, edits: readonly Edit[]): string | undefined {
  if (after.failure) return `does not parse (${after.failure.failure})`;
  return keepsTemplate(before, after, edits) ? undefined : "changes the template around its Ruby";
}

/** A file after some passes of edits, which still knows where each of its bytes came from. */
export class Revision {
  constructor(
    readonly original: SourceFile,
    readonly current: SourceFile = original,
    readonly changes: readonly Change[] = [],
  ) {}

  /** The edits refer to the current text and do not overlap. */
  with(edits: readonly Edit[]): Revision {
    const sorted = [...edits].sort(byPosition);
    const next = new SourceFile(
      this.original.path,
      contentOf(applyEdits(this.current.raw, sorted)),
      this.original.language,
    );
    // Edits make a file longer, which is no fault of one that was just under the limit.
    next.limit = 2 * MAX_SOURCE_BYTES;
    return new Revision(this.original, next, this.#changesWith(sorted));
  }

  #changesWith(edits: readonly Edit[]): Change[] {
    const size = ({ start, end }: Span): number => end - start;
    const stretches = [
      ...this.changes.map(({ before, after }) => ({
        start: after.start,
        end: after.end,
        backwards: size(before) - size(after),
        forwards: 0,
      })),
      ...edits.map((edit) => ({
        start: edit.start,
        end: edit.end,
        backwards: 0,
        forwards: edit.text.length - size(edit),
      })),
    ].sort(byPosition);
    const changes: Change[] = [];
    let [backwards, forwards, end] = [0, 0, -1];
    for (const stretch of stretches) {
      const open = stretch.start <= end ? changes.pop() : undefined;
      const starts = open
        ? [open.before.start, open.after.start]
        : [stretch.start + backwards, stretch.start + forwards];
      backwards += stretch.backwards;
      forwards += stretch.forwards;
      end = Math.max(end, stretch.end);
      changes.push({
        before: { start: starts[0]!, end: end + backwards },
        after: { start: starts[1]!, end: end + forwards },
      });
    }
    return changes;
  }

  /** Where an offset of the current text stood in the original; inside new text, where that text went in. */
  originalOffset(offset: number): number {
    const change = this.changes[countLeading(this.changes, ({ after }) => after.start <= offset) - 1];
    if (!change) return offset;
    return offset < change.after.end ? change.before.start : change.before.end + offset - change.after.end;
  }
}
