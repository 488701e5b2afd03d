// Checks the other places of a change that spans files.
import type { Codemod, Part } from "../api/codemod.js";
import type { Workspace } from "../files/workspace.js";
import type { Place } from "../ruby/source-file.js";
import { memoize } from "../support/collections.js";
import { plural } from "../support/text.js";
import { checkedSpan, editsFor } from "./file-edits.js";
import type { Bar, BarTo } from "./reach.js";
import { suppressionsOf } from "./suppressions.js";

export interface CheckedParts {
  /** Those that change something, with their edits in their files' own bytes. None if there is an obstacle. */
  readonly parts: readonly Part[];
  readonly obstacle?: string;
  /** Whether the run's paths are among the obstacles. */
  readonly needsOtherPaths?: boolean;
}

export function checkParts(
  given: readonly Part[],
  codemod: Codemod,
  { workspace, barTo }: { readonly workspace: Workspace; readonly barTo: BarTo },
  locate: (place: Place) => string,
): CheckedParts {
  const barOf = memoize((file: Part["file"]): Bar | undefined => {
    if (workspace.source(file.path) !== file) throw new Error(`a part lies in ${file.path}, but not as it was read`);
    return barTo(file, codemod) ?? (file.tree ? undefined : { why: "is in a file that does not parse" });
  });
  const suppressionsIn = memoize((file: Part["file"]) => suppressionsOf(file, codemod));

  function check({ file, at, message, edits: wanted }: Part): Part | (Bar & Place) {
    const { start, end } = checkedSpan(at, file);
    const bar = barOf(file);
    if (bar) return { ...bar, file, start };
    const { edits, obstacle } = editsFor(file, at, wanted);
    if (obstacle) return { why: `cannot be edited: ${obstacle}`, file, start };
    const isSuppressed = suppressionsIn(file);
    if (edits.length > 0 && (isSuppressed(start, end) || edits.some((edit) => isSuppressed(edit.start))))
      return { why: `a comment keeps from ${codemod.name}`, file, start };
    return { file, at: { start, end }, message: String(message), edits };
  }

  const checked = given.filter(({ edits }) => edits.length > 0).map(check);
  const barred = checked.filter((each) => "why" in each);
  const first = barred.find(({ isOfPaths }) => !isOfPaths) ?? barred[0];
  if (!first) return { parts: checked.filter((each) => "edits" in each).filter(({ edits }) => edits.length > 0) };
  const more = barred.length > 1 ? ` (${plural(barred.length - 1, "more place")} cannot be edited either)` : "";
  return {
    parts: [],
    obstacle: `the change includes ${locate(first)}, which ${first.why}${more}`,
    needsOtherPaths: barred.some(({ isOfPaths }) => isOfPaths),
  };
}
