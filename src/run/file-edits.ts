// From the edits that a codemod gives to edits of a file's own bytes.
import type { Edit } from "../ruby/edits.js";
import { encode, fitsEncoding } from "../ruby/encoding.js";
import type { Span } from "../ruby/node.js";
import type { SourceFile } from "../ruby/source-file.js";
import { type Fitted, fitEdits } from "../ruby/templates/fit-edits.js";

export const byPosition = (left: Span, right: Span): number => left.start - right.start || left.end - right.end;

/** The first of these edits, which are in order, that starts inside the one before it. */
export const firstOverlap = (edits: readonly Edit[]): Edit | undefined =>
  edits.find((edit, index) => index > 0 && edit.start < edits[index - 1]!.end);

export function checkedSpan(span: Span | undefined, file: SourceFile): Span {
  const isValid =
    Number.isInteger(span?.start) &&
    Number.isInteger(span?.end) &&
    span!.start >= 0 &&
    span!.start <= span!.end &&
    span!.end <= file.raw.length;
  if (!isValid) throw new Error("a finding or an edit lies outside the file");
  return { start: span!.start, end: span!.end };
}

function inFileBytes(edits: readonly Edit[], file: SourceFile): Edit[] {
  const encoded = edits.map((edit) => {
    const { start, end } = checkedSpan(edit, file);
    return { start, end, text: encode(edit.text).replace(/(?<!\r)\n/g, () => file.newlineAt(start)) };
  });
  const changes = ({ start, end, text }: Edit): boolean =>
    end - start !== text.length || !file.raw.startsWith(text, start);
  // A filtered list reserves room to grow, which adds up where each finding keeps one.
  const effective = encoded.every(changes) ? encoded : encoded.filter(changes);
  if (firstOverlap(effective.sort(byPosition))) throw new Error("the edits of one finding overlap");
  return effective;
}

/** The edits for one place, in order, as the file's encoding and language can take them. The file parses. */
export function editsFor(file: SourceFile, at: Span, edits: readonly Edit[]): Fitted {
  if (edits.some(({ text }) => !fitsEncoding(text, file.encoding)))
    return { edits: [], obstacle: `the new text is not ASCII, and the file is in ${file.encoding}` };
  return fitEdits(file, at, inFileBytes(edits, file));
}
