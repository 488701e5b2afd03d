// Takes one file through passes of all codemods until nothing changes.
import type { NewFile } from "../api/codemod.js";
import type { ActiveCodemod } from "../config/settings.js";
import type { SourceFile } from "../ruby/source-file.js";
import { keepsTemplate } from "../ruby/templates/fit-edits.js";
import { groupBy } from "../support/collections.js";
import { messageOf } from "../support/text.js";
import { Claims } from "./claims.js";
import { type Proposal, type Surroundings, isMentioned, propose } from "./proposals.js";
import { Revision } from "./revision.js";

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
}

/** Pauses with each rewritten text, before that is parsed. */
export type Passes = AsyncGenerator<SourceFile, FileResult | undefined>;

class CodemodFault extends Error {}

function proposalsFor(file: SourceFile, codemods: readonly ActiveCodemod[], surroundings: Surroundings): Proposal[] {
  return codemods.flatMap((active) => {
    try {
      if (surroundings.app.takesShortcuts && !isMentioned(active, file)) return [];
      return propose(active, file, surroundings).sort((left, right) => left.places[0]!.start - right.places[0]!.start);
    } catch (error) {
      const cause =
        error instanceof RangeError && /call stack/.test(error.message)
          ? "the code is nested too deeply"
          : messageOf(error);
      throw new CodemodFault(`${active.codemod.name} failed, so the file is left as it is: ${cause}`);
    }
  });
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

const keyOf = ({ proposal, offsets }: Omit<Verdict, "isApplied">): string => `${proposal.codemod.name} ${offsets[0]}`;

/** Decides the proposals of one pass. One that overlaps an accepted one gets no verdict, and comes up again. */
async function judge(
  proposals: readonly Proposal[],
  revision: Revision,
  earlier: readonly Verdict[],
  decide: (proposal: Proposal) => ReturnType<Decide>,
): Promise<Verdict[]> {
  const settled = new Set(earlier.filter(({ isApplied }) => !isApplied).map(keyOf));
  const claims = new Claims(revision.current.raw.length);
  const verdicts: Verdict[] = [];
  for (const proposal of proposals) {
    const offsets = proposal.places.map(({ start }) => revision.originalOffset(start));
    if (settled.has(keyOf({ proposal, offsets })) || !claims.areFree(proposal.edits)) continue;
    const isApplied = proposal.edits.length > 0 && (await decide(proposal));
    if (isApplied) claims.take(proposal.edits);
    verdicts.push({ proposal, offsets, isApplied });
  }
  return verdicts;
}

async function* runPasses(
  original: SourceFile,
  codemods: readonly ActiveCodemod[],
  surroundings: Surroundings,
  decide: Decide,
): AsyncGenerator<SourceFile, FileResult> {
  let [revision, active] = [new Revision(original), codemods];
  let verdicts: Verdict[] = [];
  for (let pass = 1; ; pass++) {
    const proposals = proposalsFor(revision.current, active, surroundings);
    const judged =
      proposals.length > 0
        ? await judge(proposals, revision, verdicts, (proposal) =>
            decide(proposal, (path) => surroundings.workspace.shown(path)),
          )
        : [];
    const edits = editsOf(judged);
    if (edits.length === 0) {
      verdicts = verdicts.concat(judged);
      return {
        revision,
        verdicts,
        creates: verdicts.flatMap(({ proposal, isApplied }) => (isApplied && proposal.creates) || []),
      };
    }
    if (pass === MAX_PASSES) {
      const names = new Set(judged.filter(({ isApplied }) => isApplied).map(({ proposal }) => proposal.codemod.name));
      throw new CodemodFault(
        `${[...names].join(" and ")} still made edits after ${MAX_PASSES} passes, so the file is left as it is`,
      );
    }
    const next = revision.with(edits);
    yield next.current;
    if (next.current.tree && keepsTemplate(revision.current, next.current, edits)) {
      [revision, verdicts] = [next, verdicts.concat(judged)];
      active = active.filter(({ codemod }) => !codemod.once);
      continue;
    }
    const culprits = culpritsAmong(judged, revision);
    const { failure } = next.current;
    const fault = failure ? `does not parse (${failure.failure})` : "changes the template around its Ruby";
    const message = `bug in ${culprits.join(" and ")}: its edits are dropped, since the result ${fault}`;
    surroundings.workspace.addProblem({ path: original.path, message, isError: true });
    active = active.filter(({ codemod }) => !culprits.includes(codemod.name));
  }
}

/** The result is undefined if a codemod fails on the file, which is then reported and left alone. */
export async function* passesOver(
  original: SourceFile,
  codemods: readonly ActiveCodemod[],
  surroundings: Surroundings,
  decide: Decide,
): Passes {
  try {
    return yield* runPasses(original, codemods, surroundings, decide);
  } catch (error) {
    if (!(error instanceof CodemodFault)) throw error;
    surroundings.workspace.addProblem({ path: original.path, message: error.message, isError: true });
    return undefined;
  }
}
