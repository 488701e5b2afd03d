// The places that a rename left for a person. They are shown until they are changed or dismissed.
import { linesOf } from "../output/hunks.js";
import type { Span } from "../ruby/node.js";
import { type Content, SourceFile } from "../ruby/source-file.js";
import type { Analysis } from "../run/analyse.js";
import type { Proposal } from "../run/proposals.js";
import type { Revision } from "../run/revision.js";
import { firstOf, isDefined } from "../support/collections.js";
import { type Marks, marksOf } from "./judgement.js";

/** A place is found again by its line's text, which is right before the rename is made, after it, and after an undo. */
interface Anchor {
  readonly line: number;
  readonly text: string;
  readonly column: number;
  /** Which of the lines with that text it is, and how many there are. */
  readonly rank: number;
  readonly alike: number;
}

interface HeldPlace {
  readonly proposal: Proposal;
  readonly workspace: Marks["workspace"];
  readonly anchors: readonly Anchor[];
  /** Where it was found last. */
  last?: Anchor;
}

function linesReading(text: string, file: SourceFile): number[] {
  const starts: number[] = [];
  for (let at = file.raw.indexOf(text); text && at >= 0; at = file.raw.indexOf(text, at + 1))
    if (file.rawLineAt(at) === text) starts.push(at);
  return starts;
}

function anchorAt(file: SourceFile, offset: number): Anchor {
  const [text, { start }] = [file.rawLineAt(offset), file.lineSpanAt(offset)];
  const alike = linesReading(text, file);
  return { text, line: file.lineAt(offset), column: offset - start, rank: alike.indexOf(start), alike: alike.length };
}

function offsetAfter({ changes }: Revision, offset: number): number {
  const last = changes.findLast(({ before }) => before.end <= offset);
  return last ? offset - last.before.end + last.after.end : offset;
}

function offsetOf({ line, text, column, rank, alike }: Anchor, file: SourceFile): number | undefined {
  const starts = linesReading(text, file);
  const start = starts.length === alike ? starts[rank] : starts.find((each) => file.lineAt(each) === line);
  return start === undefined ? undefined : start + column;
}

/** On a line that has been edited before or after the place. */
function offsetInEdited({ line, text, column }: Anchor, length: number, file: SourceFile): number | undefined {
  const lines = linesOf(file.raw);
  const lineStart = lines.slice(0, line - 1).reduce((sum, { length: each }) => sum + each, 0);
  const { start, end } = file.lineSpanAt(lineStart);
  const now = file.raw.slice(start, end);
  // With a character more on each side, since the name may have grown.
  if (`${now}\n`.startsWith(`${text}\n`.slice(0, column + length + 1))) return start + column;
  return `\n${now}`.endsWith(`\n${text}`.slice(column)) ? end - (text.length - column) : undefined;
}

/** Its edits come along only if they lie in the text that was found again. */
function movedTo(place: HeldPlace, file: SourceFile): Proposal | undefined {
  const { proposal, anchors, last } = place;
  const at = proposal.places[0]!;
  const start =
    firstOf(last ? [last, ...anchors] : anchors, (anchor) => offsetOf(anchor, file)) ??
    (last && offsetInEdited(last, at.end - at.start, file));
  place.last = start === undefined ? undefined : anchorAt(file, start);
  if (start === undefined) return undefined;
  const moved = <Moved extends Span>(span: Moved): Moved => ({
    ...span,
    start: span.start + start - at.start,
    end: span.end + start - at.start,
  });
  const isSame = file.raw.startsWith(proposal.file.raw.slice(at.start, at.end), start);
  const hasOwnEdits = isSame && proposal.edits.every((edit) => edit.start >= at.start && edit.end <= at.end);
  return { ...proposal, file, places: [moved(at)], edits: hasOwnEdits ? proposal.edits.map(moved) : [] };
}

export class HeldPlaces {
  /** By real, absolute path. */
  readonly #places = new Map<string, HeldPlace[]>();

  get files(): string[] {
    return [...this.#places.keys()];
  }

  /** Gives the number of the rename's held places. */
  add({ results, workspace }: Analysis): number {
    let count = 0;
    for (const { revision, verdicts } of results) {
      const places = verdicts
        .filter(({ proposal }) => proposal.reason)
        .map(({ proposal, offsets: [start = 0] }) => ({
          proposal,
          workspace,
          anchors: [anchorAt(revision.current, offsetAfter(revision, start)), anchorAt(revision.original, start)],
        }));
      const file = workspace.absolute(revision.original.path);
      if (places.length > 0) this.#places.set(file, [...(this.#places.get(file) ?? []), ...places]);
      count += places.length;
    }
    return count;
  }

  clear(): void {
    this.#places.clear();
  }

  /** Those that are still there in a file's present content. */
  marksIn(file: string, contentOf: () => Content | undefined): Marks | undefined {
    const places = this.#places.get(file);
    const content = places && contentOf();
    if (!content) return undefined;
    const { path, language } = places[0]!.proposal.file;
    const source = new SourceFile(path, content, language);
    const proposals = places.map((place) => movedTo(place, source)).filter(isDefined);
    // Of two renames that hold one place, the later speaks.
    const latest = new Map(proposals.map((proposal) => [proposal.places[0]!.start, proposal]));
    return {
      file: source,
      marks: [...latest.values()].flatMap(marksOf),
      problems: [],
      workspace: places[0]!.workspace,
    };
  }
}
