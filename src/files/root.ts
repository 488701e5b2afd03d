// From the paths of a run to the project that they belong to.
import path from "node:path";
import { foldersLoadedBy } from "./loaded-code.js";
import { isInside } from "./paths.js";
import { gemspecIn, has, isApp, isCommonGround, isRealApp } from "./projects.js";
import { isWalked } from "./walk.js";

export const CONFIG_NAME = ".rails-codemod.yml";
const ROOT_MARKERS = [CONFIG_NAME, "config/application.rb", "Gemfile", ".git"];

export interface Site {
  /** What paths are relative to, and where the schema, the versions and new files are looked for. */
  readonly root: string;
  /** The folder whose `.rubocop.yml` holds: the root, or an engine inside it. */
  readonly rubocopFolder: string;
  /** The app or repository around the root, which is evidence. */
  readonly around?: string;
}

const isMarked = (folder: string): boolean => ROOT_MARKERS.some((marker) => has(folder, marker));

/** A folder and those above it, nearest first. */
function upFrom(folder: string): string[] {
  const above = path.dirname(folder);
  return above === folder ? [folder] : [folder, ...upFrom(above)];
}

function isPartOf(inner: string, outer: string): boolean {
  if (!isMarked(outer) && !has(outer, "gems.rb") && !gemspecIn(outer)) return false;
  const isLoaded = (folder: string): boolean => isInside(outer, folder) && isInside(folder, inner);
  if (foldersLoadedBy(outer).some(isLoaded)) return true;
  if (!isWalked(inner, outer)) return false;
  if (isApp(outer)) return true;
  const isOtherRepository = upFrom(inner).some((each) => each !== outer && isInside(outer, each) && has(each, ".git"));
  if (isOtherRepository || isCommonGround(outer)) return false;
  return has(outer, ".git") || has(outer, CONFIG_NAME) || !!gemspecIn(outer);
}

/** Whether a project stays the root though it is part of another. */
const standsAlone = (project: string, outer: string): boolean =>
  has(project, CONFIG_NAME) || has(project, ".git") || isRealApp(project, outer) || !isWalked(project, outer);

/**
 * The root is the nearest project at or above these folders, or the one from which a walk would rewrite that too.
 * It does not move above a project that holds `anchor`.
 */
export function findSite(folders: readonly string[], anchor?: string): Site {
  const common = upFrom(folders[0]!).find((each) => folders.every((folder) => isInside(each, folder))) ?? folders[0]!;
  const nearest = upFrom(common).find(isMarked) ?? common;
  let [root, outermost] = [nearest, nearest];
  for (const outer of upFrom(nearest).slice(1)) {
    if (!isPartOf(outermost, outer)) continue;
    const isAnchored = anchor !== undefined && (isInside(root, anchor) || !isInside(outer, anchor));
    if (root === outermost && !isAnchored && !standsAlone(root, outer)) root = outer;
    outermost = outer;
  }
  return {
    root,
    rubocopFolder: upFrom(nearest).find((each) => each === root || has(each, ".rubocop.yml"))!,
    around: outermost === root ? undefined : outermost,
  };
}
