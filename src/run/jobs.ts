// What there is to do for one file of a run.
import { namesOf } from "../config/selection.js";
import type { ActiveCodemod } from "../config/settings.js";
import type { Target } from "../files/targets.js";
import { type SourceFile, faultInSaving } from "../ruby/source-file.js";
import type { OpenProject, Scope } from "./open-project.js";
import { isMentioned } from "./proposals.js";
import { isLeftAsGenerated } from "./reach.js";
import { faultsInComments } from "./suppressions.js";

export interface Job {
  readonly file: SourceFile;
  readonly isNamed: boolean;
  readonly codemods: readonly ActiveCodemod[];
}

export function jobFor(
  { path: file, isNamed, isData }: Target,
  opened: OpenProject,
  scope: Scope,
  isUpgrade: boolean,
): Job | undefined {
  const { workspace, settings, omissions } = opened;
  const source = workspace.source(file);
  if (!source) return undefined;
  if (!isUpgrade && isLeftAsGenerated(source, isNamed, scope)) {
    omissions.add(file, { kind: "generated" });
    return undefined;
  }
  // An upgrade also judges what it may not edit, so that it can name those places.
  const chosen: ReturnType<typeof settings.codemodsFor> = isUpgrade
    ? settings.active.filter(({ codemod }) => codemod.removal)
    : settings.codemodsFor(file);
  const codemods = chosen.filter(({ codemod }) =>
    isData ? codemod.inData : source.language === "ruby" || codemod.templates !== false,
  );
  for (const { codemod, hiddenBy } of codemods)
    if (hiddenBy) omissions.add(file, { kind: "rubocop", config: hiddenBy, codemod: codemod.name });
  return { file: source, isNamed, codemods: codemods.filter(({ hiddenBy }) => !hiddenBy) };
}

export function checkComments(files: readonly SourceFile[], { settings, workspace }: OpenProject): void {
  // A comment may name a codemod that was not loaded.
  if (settings.notLoaded.length > 0) return;
  const names = [...namesOf(settings.known), "rewrite"];
  for (const file of files) for (const fault of faultsInComments(file, names)) workspace.addProblem(fault);
}

/** A `mentions` function that throws is left to do so again where faults are reported. */
function mayBeMentioned(active: ActiveCodemod, file: SourceFile): boolean {
  try {
    return isMentioned(active, file);
  } catch {
    return true;
  }
}

/** A file that is saved wrongly may match no text search, and still deserves its message. */
export const needsParsing = ({ file, isNamed, codemods }: Job): boolean =>
  isNamed || codemods.some((active) => mayBeMentioned(active, file)) || !!faultInSaving(file.bytes, file.language);
