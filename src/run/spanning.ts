// Settles the changes that span files, on the project as it was, before any other edit is decided.
import type { NewFile, Part } from "../api/codemod.js";
import type { Workspace } from "../files/workspace.js";
import type { Place, SourceFile } from "../ruby/source-file.js";
import { groupBy } from "../support/collections.js";
import { firstOverlap } from "./file-edits.js";
import { mergeEdits } from "./merge-edits.js";
import { type Proposal, hasEdits, partsWithEdits } from "./proposals.js";
import { Revision, faultAfter } from "./revision.js";
import type { Basis, Verdict } from "./rewrite-file.js";

interface Failure {
  readonly at: Place;
  /** Completes "its edits at PLACE". */
  readonly what: string;
}

function basisOf(file: SourceFile, parts: readonly Part[], creates: readonly NewFile[]): Basis | Failure {
  const edits = mergeEdits(parts);
  const overlap = firstOverlap(edits);
  if (overlap) return { at: { file, start: overlap.start }, what: "overlap" };
  const revision = new Revision(file).with(edits);
  const fault = faultAfter(file, revision.current, edits);
  return fault
    ? { at: { file, start: parts.at(-1)!.at.start }, what: `leave a file that ${fault}` }
    : { parts, edits, revision, creates };
}

export const verdictOn = (proposal: Proposal, isApplied: boolean): Verdict => ({
  proposal,
  offsets: proposal.places.map(({ start }) => start),
  isApplied,
});

export class SpanningChanges {
  readonly bases = new Map<SourceFile, Basis>();

  constructor(private readonly workspace: Workspace) {}

  /** Tries a change on top of those accepted so far. One that fits is put to `accepts`; any other is held. */
  async settle(change: Proposal, accepts: () => boolean | Promise<boolean>): Promise<Verdict> {
    if (!hasEdits(change)) return verdictOn(change, false);
    const bases = new Map<SourceFile, Basis>();
    for (const [file, own] of groupBy(partsWithEdits(change), (part) => part.file)) {
      const { parts = [], creates = [] } = this.bases.get(file) ?? {};
      const needed = bases.size === 0 && change.creates ? [change.creates] : [];
      const basis = basisOf(file, [...parts, ...own], [...creates, ...needed]);
      if ("what" in basis)
        return verdictOn(this.#held(change, basis, parts.length > 0 ? basisOf(file, own, []) : basis), false);
      bases.set(file, basis);
    }
    const isApplied = await accepts();
    if (isApplied) for (const [file, basis] of bases) this.bases.set(file, basis);
    return verdictOn(change, isApplied);
  }

  #held(change: Proposal, together: Failure, alone: Basis | Failure): Proposal {
    const { at } = "what" in alone ? alone : together;
    const place = `${this.workspace.shown(at.file.path)}:${at.file.lineAt(at.start)}`;
    const obstacle =
      "what" in alone
        ? `its edits at ${place} ${alone.what}`
        : `it overlaps another change at ${place}; run again once that is written`;
    if ("what" in alone) {
      const message = `bug in ${change.codemod.name}: its change is dropped, since ${obstacle}`;
      const line = change.file.lineAt(change.places[0]!.start);
      this.workspace.addProblem({ path: change.file.path, line, message, isError: true });
    }
    return {
      ...change,
      reason: change.reason ? `${change.reason}; ${obstacle}` : obstacle,
      evidence: change.evidence ?? at,
      edits: [],
      parts: [],
      creates: undefined,
    };
  }
}
