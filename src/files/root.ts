// From the paths of a run to the project that they belong to.
import { isSubmodule } from "./git.js";
import type { Ignores } from "./ignore-rules.js";
import { foldersLoadedBy } from "./loaded-code.js";
import { isInside, upFrom } from "./paths.js";
import { gemspecIn, has, isApp, isCommonGround, isRealApp } from "./projects.js";
import { isWalked } from "./walk.js";

export const CONFIG_NAMES = [".rails-codemod.yml", ".rails-codemod.yaml"];
const ROOT_MARKERS = [...CONFIG_NAMES, "config/application.rb", "Gemfile", ".git"];

export interface Site {
  /** What paths are relative to, and where the schema, the versions and new files are looked for. */
  readonly root: string;
  /** The app or repository around the root, which is evidence. */
  readonly around?: string;
  readonly ignores: Ignores;
}

export const isMarked = (folder: string): boolean => ROOT_MARKERS.some((marker) => has(folder, marker));

const hasConfig = (folder: string): boolean => CONFIG_NAMES.some((name) => has(folder, name));

function isPartOf(inner: string, outer: string, ignores: Ignores): boolean {
  if (!isMarked(outer) && !has(outer, "gems.rb") && !gemspecIn(outer)) return false;
  const isLoaded = (folder: string): boolean => isInside(outer, folder) && isInside(folder, inner);
  if (foldersLoadedBy(outer).some(isLoaded)) return true;
  if (isApp(outer) && isWalked(inner, outer) && has(inner, ".git") && isSubmodule(outer, inner)) return true;
  if (!isWalked(inner, outer, ignores)) return false;
  if (isApp(outer)) return true;
  const isOtherRepository = upFrom(inner).some((each) => each !== outer && isInside(outer, each) && has(each, ".git"));
  if (isOtherRepository || isCommonGround(outer)) return false;
  return has(outer, ".git") || hasConfig(outer) || !!gemspecIn(outer);
}

/** Whether a project stays the root though it is part of another. */
const standsAlone = (project: string, outer: string, ignores: Ignores): boolean =>
  hasConfig(project) || has(project, ".git") || isRealApp(project, outer) || !isWalked(project, outer, ignores);

/**
 * The root is the nearest project at or above these folders, or the one from which a walk would rewrite that too.
 * It does not move above a project that holds `anchor`.
 */
export function findSite(folders: readonly string[], ignores: Ignores, anchor?: string): Site {
  const common = upFrom(folders[0]!).find((each) => folders.every((folder) => isInside(each, folder))) ?? folders[0]!;
  const nearest = upFrom(common).find(isMarked) ?? common;
  let [root, outermost] = [nearest, nearest];
  for (const outer of upFrom(nearest).slice(1)) {
    if (!isPartOf(outermost, outer, ignores)) continue;
    const isAnchored = anchor !== undefined && (isInside(root, anchor) || !isInside(outer, anchor));
    if (root === outermost && !isAnchored && !standsAlone(root, outer, ignores)) root = outer;
    outermost = outer;
  }
  return { root, ignores, around: outermost === root ? undefined : outermost };
}
