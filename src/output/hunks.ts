// Builds hunks from the known edits, so that the time grows with the changes and not with their square.
import { diffArrays } from "diff";
import type { Revision } from "../run/revision.js";

export interface HunkLine {
  readonly sign: " " | "-" | "+";
  /** Raw text, with its line end if it has one. */
  readonly text: string;
}

export interface Hunk {
  /** Line indexes, from 0. */
  readonly oldStart: number;
  readonly newStart: number;
  readonly lines: HunkLine[];
}

/** Old lines and the new lines that replace them; the ends are exclusive. */
interface Block {
  oldStart: number;
  oldEnd: number;
  newStart: number;
  newEnd: number;
}

const CONTEXT_LINES = 3;
const MAX_LINE_EDITS = 500;

export const linesOf = (raw: string): string[] => raw.match(/[^\n]*\n|[^\n]+/g) ?? [];

function touchedBlocks({ original, current, changes }: Revision, oldCount: number, newCount: number): Block[] {
  const blocks: Block[] = [];
  for (const { before, after } of changes) {
    const [oldStart, newStart] = [original.lineAt(before.start) - 1, current.lineAt(after.start) - 1];
    const ends = {
      oldEnd: Math.min(original.lineAt(before.end), oldCount),
      newEnd: Math.min(current.lineAt(after.end), newCount),
    };
    const last = blocks.at(-1);
    if (last && (oldStart < last.oldEnd || newStart < last.newEnd)) Object.assign(last, ends);
    else blocks.push({ oldStart, newStart, oldEnd: ends.oldEnd, newEnd: ends.newEnd });
  }
  return blocks;
}

/** The parts of a block that really differ. */
function narrow(block: Block, oldLines: readonly string[], newLines: readonly string[]): Block[] {
  const isOneLine = block.oldEnd - block.oldStart === 1 && block.newEnd - block.newStart === 1;
  if (isOneLine) return oldLines[block.oldStart] === newLines[block.newStart] ? [] : [block];
  const parts = diffArrays(oldLines.slice(block.oldStart, block.oldEnd), newLines.slice(block.newStart, block.newEnd), {
    maxEditLength: MAX_LINE_EDITS,
  });
  let { oldStart, newStart } = block;
  return (
    parts?.flatMap(({ added, removed, count }) => {
      const part = {
        oldStart,
        newStart,
        oldEnd: (oldStart += added ? 0 : count),
        newEnd: (newStart += removed ? 0 : count),
      };
      return added || removed ? [part] : [];
    }) ?? [block]
  );
}

function joinAdjacent(blocks: readonly Block[]): Block[] {
  const joined: Block[] = [];
  for (const block of blocks) {
    const last = joined.at(-1);
    if (last?.oldEnd === block.oldStart) Object.assign(last, { oldEnd: block.oldEnd, newEnd: block.newEnd });
    else joined.push(block);
  }
  return joined;
}

export function hunksOf(revision: Revision): Hunk[] {
  const [oldLines, newLines] = [linesOf(revision.original.raw), linesOf(revision.current.raw)];
  const blocks = joinAdjacent(
    touchedBlocks(revision, oldLines.length, newLines.length).flatMap((block) => narrow(block, oldLines, newLines)),
  );
  const hunks: Hunk[] = [];
  const add = (sign: HunkLine["sign"], lines: readonly string[]): void =>
    lines.forEach((text) => hunks.at(-1)!.lines.push({ sign, text }));
  let isOpen = false;
  blocks.forEach((block, index) => {
    if (!isOpen) {
      const lead = Math.min(CONTEXT_LINES, block.oldStart);
      hunks.push({ oldStart: block.oldStart - lead, newStart: block.newStart - lead, lines: [] });
      add(" ", oldLines.slice(block.oldStart - lead, block.oldStart));
    }
    add("-", oldLines.slice(block.oldStart, block.oldEnd));
    add("+", newLines.slice(block.newStart, block.newEnd));
    const gap = (blocks[index + 1]?.oldStart ?? Infinity) - block.oldEnd;
    isOpen = gap <= 2 * CONTEXT_LINES;
    add(" ", oldLines.slice(block.oldEnd, block.oldEnd + (isOpen ? gap : CONTEXT_LINES)));
  });
  return hunks;
}
