// Makes one list of the edits that several parts have for one file.
import type { Part } from "../api/codemod.js";
import type { Edit } from "../ruby/edits.js";
import type { SourceFile } from "../ruby/source-file.js";
import { groupBy } from "../support/collections.js";
import { byPosition } from "./file-edits.js";
import { type Proposal, partsWithEdits } from "./proposals.js";

/** The order of the insertions at one offset: what ends there is closed before anything is opened. */
const SIDES = { closing: 0, inside: 1, line: 2, opening: 3 };

interface Ranked extends Edit {
  readonly side: number;
  /** The width of its part, and the part's turn. Both are negated where the outermost comes first. */
  readonly width: number;
  readonly turn: number;
}

const isLine = ({ text }: Edit): boolean => /\n[ \t]*$/.test(text);
const isInline = (edit: Edit): boolean => edit.start === edit.end && !isLine(edit);
const keyOf = ({ start, end, text }: Edit): string => JSON.stringify([start, end, text]);

function ranked(edit: Edit, { at, edits }: Part, turn: number): Ranked {
  const width = Math.max(at.end, edits.at(-1)!.end) - Math.min(at.start, edits[0]!.start);
  if (edit.start <= at.start) return { ...edit, side: isLine(edit) ? SIDES.line : SIDES.opening, width: -width, turn };
  return { ...edit, side: edit.start >= at.end ? SIDES.closing : SIDES.inside, width, turn: -turn };
}

/**
 * The edits in order, with identical ones made once and the insertions at one offset joined, so that the wider part
 * goes outside. Edits that overlap are all kept, for `firstOverlap` to find.
 */
export function mergeEdits(parts: readonly Part[]): Edit[] {
  const made = new Set<string>();
  const all = parts.flatMap((part, turn) => {
    // Two `(` at one offset are the same only if their `)` are too.
    const brackets = part.edits.filter(isInline).map(keyOf).join();
    const identityOf = (edit: Edit): string => (isInline(edit) ? brackets : keyOf(edit));
    const fresh = part.edits.filter((edit) => !made.has(identityOf(edit)));
    for (const edit of fresh) made.add(identityOf(edit));
    return fresh.map((edit) => ranked(edit, part, turn));
  });
  all.sort(
    (left, right) =>
      byPosition(left, right) || left.side - right.side || left.width - right.width || left.turn - right.turn,
  );
  const merged: Edit[] = [];
  for (const { start, end, text } of all) {
    const before = merged.at(-1)?.start === start && merged.at(-1)!.end === start ? merged.pop()!.text : "";
    merged.push({ start, end, text: before + text });
  }
  return merged;
}

/** All that one finding does, by file. */
export function editsByFile(proposal: Proposal): Map<SourceFile, readonly Edit[]> {
  if (!proposal.parts) return new Map([[proposal.file, proposal.edits]]);
  const parts = groupBy(partsWithEdits(proposal), ({ file }) => file);
  return new Map([...parts].map(([file, own]) => [file, mergeEdits(own)]));
}
