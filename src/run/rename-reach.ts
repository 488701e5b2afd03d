// Which places of a rename a run may edit.
import path from "node:path";
import { isGenerated } from "../files/kinds.js";
import { isInside, realPath } from "../files/paths.js";
import type { Spot } from "../rename/meaning.js";
import { disablersOf } from "../ruby/disabled-lines.js";
import type { SourceFile } from "../ruby/source-file.js";
import { memoize } from "../support/collections.js";
import { editsFor } from "./file-edits.js";
import type { OpenProject, Scope } from "./open-project.js";
import { barFor } from "./reach.js";

/** Gives a place back with its edits in the file's own bytes, or held with what keeps them out. */
export function checkerOf(
  opened: OpenProject,
  scope: Scope,
  isCode: (file: SourceFile) => boolean,
): (spot: Spot) => Spot | undefined {
  const { workspace, targets, causeToOmit } = opened;
  const named = new Set(targets.map((target) => target.path));
  const folders = (scope.paths ?? []).map((each) => realPath(path.resolve(workspace.cwd, each)));

  const barTo = memoize((file: SourceFile): string | undefined => {
    const absolute = workspace.absolute(file.path);
    if (!isInside(workspace.root, absolute)) return "lies outside the project";
    const isForeign =
      isCode(file) && !named.has(file.path) && !workspace.walk(workspace.root).get(file.path)?.mayRewrite();
    const cause = causeToOmit(file.path) ?? (isForeign ? { kind: "not walked" as const } : undefined);
    if (cause ?? isGenerated(file.path, file.bytes)) return barFor(cause ?? { kind: "generated" }, workspace).why;
    // With no paths, a run in a subfolder still renames in the whole project.
    const isGiven =
      folders.length === 0 || named.has(file.path) || folders.some((folder) => isInside(folder, absolute));
    return isGiven ? undefined : "lies outside the given paths";
  });
  const disablerIn = memoize((file: SourceFile) => disablersOf(file, { names: ["rename"] }));

  return (spot) => {
    const { file, at, reason } = spot;
    const comment = isCode(file) && file.tree ? disablerIn(file)(at.start) : undefined;
    // A comment that names `rename` settles a doubt. One for all codemods was not written with this name in mind.
    if (reason && comment?.names.includes("rename")) return undefined;
    if (spot.edits.length === 0) return spot;
    const fitted = isCode(file) && file.tree ? editsFor(file, at, spot.edits) : { edits: spot.edits };
    const bar = barTo(file);
    const obstacle =
      (bar && `its file ${bar}`) ?? (comment && "a comment keeps this line from being rewritten") ?? fitted.obstacle;
    if (!obstacle) return { ...spot, edits: fitted.edits };
    return { ...spot, edits: [], isBarred: true, reason: reason ? `${reason}; ${obstacle}` : obstacle };
  };
}
