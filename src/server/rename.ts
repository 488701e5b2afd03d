// A rename from the cursor. The command's own driver plans it, on the files that are in memory.
import { App } from "../project/app.js";
import { Corpus } from "../project/search/corpus.js";
import type { SourceFile } from "../ruby/source-file.js";
import { covers } from "../ruby/span.js";
import type { Analysis } from "../run/analyse.js";
import { partsWithEdits } from "../run/proposals.js";
import { analyseRename } from "../run/rename.js";
import { UsageError } from "../support/errors.js";
import type { LiveProject } from "./live-project.js";
import { type NameAtCursor, nameAtCursor } from "./rename-target.js";

/** Each takes a search of the whole project. */
const MAX_PLANS = 4;

export async function findName(
  project: LiveProject,
  file: SourceFile,
  offset: number,
): Promise<NameAtCursor | undefined> {
  const { files, words, opened } = await project.snapshot();
  return nameAtCursor(file, offset, new App(new Corpus(files, true, words), opened.settings.railsVersionOf));
}

const changesAt = ({ results }: Analysis, { path }: SourceFile, offset: number): boolean =>
  results
    .flatMap(({ verdicts }) =>
      verdicts.flatMap(({ proposal, isApplied }) => (isApplied ? partsWithEdits(proposal) : [])),
    )
    .some(({ file, at }) => file.path === path && covers(at, offset));

/** Throws where the rename is refused, or where the cursor does not show what is meant. */
export async function planAtCursor(
  project: LiveProject,
  file: SourceFile,
  { span, name, targets, isSure }: NameAtCursor,
  newName: string,
): Promise<Analysis> {
  const scope = { ...project.scope, only: [], except: [], jobs: 1 };
  const plan = (target: string): Promise<Analysis> =>
    analyseRename(target, newName, scope, { kept: project.files.copy() });
  if (isSure) return plan(targets[0]!);
  let refusal: UsageError | undefined;
  for (const target of targets.slice(0, MAX_PLANS)) {
    try {
      const analysis = await plan(target);
      if (changesAt(analysis, file, span.start)) return analysis;
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      refusal ??= error;
    }
  }
  const listed = `${targets.slice(0, MAX_PLANS).join(", ")}${targets.length > MAX_PLANS ? ", ..." : ""}`;
  throw (
    refusal ??
    new UsageError(
      `nothing shows whose \`${name}\` this is (${listed}); rename it where it is defined, or at a call on a known class`,
    )
  );
}
