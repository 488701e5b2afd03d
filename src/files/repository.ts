import path from "node:path";
import { isInside } from "./paths.js";
import { has, isCommonGround } from "./projects.js";

/** The top of the nearest git work tree at or above a folder. */
export function repositoryOf(folder: string): string | undefined {
  if (has(folder, ".git")) return folder;
  const above = path.dirname(folder);
  return above === folder ? undefined : repositoryOf(above);
}

/**
 * The folder that a code host counts paths from: the repository that the user stands in, since the project may be
 * its submodule, or else the project's own. Without a repository it is the working directory.
 */
export function checkoutOf(root: string, cwd: string): string {
  const holdsProject = (top: string | undefined): boolean => !!top && !isCommonGround(top) && isInside(top, root);
  return [repositoryOf(cwd), repositoryOf(root)].find(holdsProject) ?? cwd;
}
