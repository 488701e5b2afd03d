// Takes one file through passes of all codemods until nothing changes.
import type { NewFile, Part } from "../api/codemod.js";
import type { ActiveCodemod } from "../config/settings.js";
import type { Edit } from "../ruby/edits.js";
import type { SourceFile } from "../ruby/source-file.js";
import { groupBy } from "../support/collections.js";
import { messageOf } from "../support/text.js";
import { Claims } from "./claims.js";
import { type Proposal, type Surroundings, isMentioned, propose } from "./proposals.js";
import { Revision, faultAfter } from "./revision.js";

const MAX_PASSES = 20;

/** Says whether to make a proposal's edits. */
export type Decide = (proposal: Proposal, shown: (path: string) => string) => boolean | Promise<boolean>;

export interface Verdict {
  readonly proposal: Proposal;
  /** The proposal's places, as offsets into the original file. */
  readonly offsets: readonly number[];
  readonly isApplied: boolean;
}

export interface FileResult {
  readonly revision: Revision;
  readonly verdicts: readonly Verdict[];
  readonly creates: readonly NewFile[];
  /** Set if a codemod failed on the file, which then has no edits but those of its basis. */
  readonly fault?: string;
}

/** What the accepted changes that span files do to one file. Its passes start from this, and whatever they come to, it stays. */
export interface Basis {
  readonly parts: readonly Part[];
  readonly edits: readonly Edit[];
  /** The file with those edits. It parses. */
  readonly revision: Revision;
  readonly creates: readonly NewFile[];
}

/** How a file takes part in the changes that span files. */
export interface Spanning {
  readonly basis?: Basis;
  /** Gets those that are found in its original text. They are decided elsewhere, and get no verdict here. */
  readonly onFound?: (changes: readonly Proposal[]) => void;
}

/** Pauses with each rewritten text, before that is parsed. */
export type Passes = AsyncGenerator<SourceFile, FileResult>;

class CodemodFault extends Error {
  constructor(
    readonly what: string,
    readonly detail = "",
  ) {
    super(what);
  }
}

/** All codemods run even if one fails, since a change that spans files does not depend on the others. */
function proposalsFor(
  file: SourceFile,
  codemods: readonly ActiveCodemod[],
  surroundings: Surroundings,
): { proposals: Proposal[]; fault?: CodemodFault } {
  let fault: CodemodFault | undefined;
  const proposals = codemods.flatMap((active) => {
    try {
      if (surroundings.app.takesShortcuts && !isMentioned(active, file)) return [];
      return propose(active, file, surroundings).sort((left, right) => left.places[0]!.start - right.places[0]!.start);
    } catch (error) {
      const cause =
        error instanceof RangeError && /call stack/.test(error.message)
          ? "the code is nested too deeply"
          : messageOf(error);
      fault ??= new CodemodFault(`${active.codemod.name} failed`, `: ${cause}`);
      return [];
    }
  });
  return { proposals, fault };
}

const editsOf = (verdicts: readonly Verdict[]): Proposal["edits"] =>
  verdicts.flatMap(({ proposal, isApplied }) => (isApplied ? proposal.edits : []));

/** The names of the codemods whose edits leave a file that does not parse. */
function culpritsAmong(verdicts: readonly Verdict[], revision: Revision): string[] {
  const applied = groupBy(
    verdicts.filter(({ isApplied }) => isApplied),
    ({ proposal }) => proposal.codemod.name,
  );
  const alone = [...applied].filter(([, own]) => !revision.with(editsOf(own)).current.tree).map(([name]) => name);
  return alone.length > 0 ? alone : [...applied.keys()];
}

const keyOf = ({ codemod }: Proposal, offset: number): string => `${codemod.name} ${offset}`;

/** Decides the proposals of one pass. One that overlaps an accepted one gets no verdict, and comes up again. */
async function judge(
  proposals: readonly Proposal[],
  revision: Revision,
  settled: ReadonlySet<string>,
  given: readonly Edit[],
  decide: (proposal: Proposal) => ReturnType<Decide>,
): Promise<Verdict[]> {
  const claims = new Claims(revision.current.raw.length);
  claims.take(given);
  const verdicts: Verdict[] = [];
  for (const proposal of proposals) {
    const offsets = proposal.places.map(({ start }) => revision.originalOffset(start));
    if (settled.has(keyOf(proposal, offsets[0]!)) || !claims.areFree(proposal.edits)) continue;
    const isApplied = proposal.edits.length > 0 && (await decide(proposal));
    if (isApplied) claims.take([...proposal.edits, ...(proposal.alters ?? [])]);
    verdicts.push({ proposal, offsets, isApplied });
  }
  return verdicts;
}

async function* runPasses(
  original: SourceFile,
  codemods: readonly ActiveCodemod[],
  surroundings: Surroundings,
  decide: Decide,
  { basis, onFound }: Spanning,
): Passes {
  let [revision, active] = [new Revision(original), codemods];
  let verdicts: Verdict[] = [];
  /** The findings that are not judged again: those that were left, and the changes that span files. */
  const settled = new Set<string>();
  for (let pass = 1; ; pass++) {
    const isOriginal = revision.current === original;
    const { proposals, fault } = proposalsFor(revision.current, active, surroundings);
    const spanning = isOriginal ? proposals.filter(({ parts }) => parts) : [];
    if (pass === 1 && spanning.length > 0) onFound?.(spanning);
    if (fault) throw fault;
    const given = (isOriginal && basis?.edits) || [];
    const judged =
      proposals.length > spanning.length
        ? await judge(
            isOriginal ? proposals.filter(({ parts }) => !parts) : proposals,
            revision,
            settled,
            given,
            (proposal) => decide(proposal, (path) => surroundings.workspace.shown(path)),
          )
        : [];
    const edits = given.concat(editsOf(judged));
    if (edits.length === 0) {
      verdicts = verdicts.concat(judged);
      const creates = verdicts.flatMap(({ proposal, isApplied }) => (isApplied && proposal.creates) || []);
      return { revision, verdicts, creates: creates.concat(basis?.creates ?? []) };
    }
    if (pass >= MAX_PASSES && edits.length > given.length) {
      const names = new Set(judged.filter(({ isApplied }) => isApplied).map(({ proposal }) => proposal.codemod.name));
      throw new CodemodFault(`${[...names].join(" and ")} still made edits after ${MAX_PASSES} passes`);
    }
    const next = edits.length > given.length ? revision.with(edits) : basis!.revision;
    yield next.current;
    const flaw = faultAfter(revision.current, next.current, edits);
    if (!flaw) {
      [revision, verdicts] = [next, verdicts.concat(judged)];
      for (const { proposal, offsets, isApplied } of judged) if (!isApplied) settled.add(keyOf(proposal, offsets[0]!));
      for (const change of spanning) settled.add(keyOf(change, change.places[0]!.start));
      active = active.filter(({ codemod }) => !codemod.once);
      continue;
    }
    const culprits = culpritsAmong(judged, revision);
    const message = `bug in ${culprits.join(" and ")}: its edits are dropped, since the result ${flaw}`;
    surroundings.workspace.addProblem({ path: original.path, message, isError: true });
    active = active.filter(({ codemod }) => !culprits.includes(codemod.name));
  }
}

export async function* passesOver(
  original: SourceFile,
  codemods: readonly ActiveCodemod[],
  surroundings: Surroundings,
  decide: Decide,
  spanning: Spanning,
): Passes {
  try {
    return yield* runPasses(original, codemods, surroundings, decide, spanning);
  } catch (error) {
    if (!(error instanceof CodemodFault)) throw error;
    const { basis } = spanning;
    const outcome = basis ? "gets only the changes that span files" : "is left as it is";
    return {
      revision: basis?.revision ?? new Revision(original),
      verdicts: [],
      creates: basis?.creates ?? [],
      fault: `${error.what}, so the file ${outcome}${error.detail}`,
    };
  }
}
