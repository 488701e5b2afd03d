// The folders that a project loads code from, besides its own.
import path from "node:path";
import { words } from "../support/collections.js";
import { type TextLine, gemPathIn, gemfileLinesOf, globbedPathIn } from "./gemfiles.js";
import { isInside, realPath, relativePath, statOf } from "./paths.js";
import { gemspecIn, isCommonGround, namesIn } from "./projects.js";

const PLUGIN_FOLDERS = words(`
  vendor vendor/engines vendor/plugins vendor/gems vendor/extensions vendor/themes
  plugins engines extensions addons themes lib/plugins lib/themes
`);

const INSTALLED_GEMS = /\/vendor\/(?:bundler?|cache|j?ruby)\/|\/(?:j|truffle)?ruby\/\d+\.\d+\.\d+[^/]*\//;

/** Whether a folder is where Bundler installs gems, or lies in such a place. */
export const isInstalled = (folder: string, project: string): boolean =>
  INSTALLED_GEMS.test(`/${relativePath(project, folder)}/`);

const isFolder = (file: string): boolean => !!statOf(file)?.isDirectory();

/** The real paths of the folders in a folder, wherever their links lead. */
export const subfoldersOf = (folder: string): string[] =>
  namesIn(folder)
    .filter((name) => !name.startsWith(".") && name !== "node_modules")
    .map((name) => realPath(path.join(folder, name)))
    .filter((real) => isFolder(real) && !isInside(real, folder) && !isCommonGround(real));

/** `path ".."` may hold any number of checkouts, of which Bundler takes only the gems that are asked for. */
function gemsAt(folder: string, project: string, lines: readonly TextLine[]): string[] {
  if (gemspecIn(folder) || !(isInside(folder, project) || isCommonGround(folder))) return [folder];
  const asked = new Set(lines.map(({ text }) => /\bgem[ (]+["']([^"']+)/.exec(text)?.[1]));
  return subfoldersOf(folder).filter((each) => asked.has(gemspecIn(each)?.replace(/\.gemspec$/, "") ?? ""));
}

/** The real paths of a project's `path:` gems, and of its plugin folders with each plugin in them. */
export function foldersLoadedBy(project: string): string[] {
  const lines = gemfileLinesOf(project);
  const existing = (paths: readonly (string | undefined)[]): string[] =>
    [...new Set(paths)].flatMap((each) => (each !== undefined && isFolder(each) ? realPath(each) : []));
  const gems = existing(lines.map(gemPathIn)).flatMap((folder) => gemsAt(folder, project, lines));
  const holders = existing([
    ...[...PLUGIN_FOLDERS].map((name) => path.join(project, name)),
    ...lines.map(globbedPathIn),
  ])
    .filter((folder) => !isInside(folder, project) && !isCommonGround(folder))
    .flatMap((folder) => [folder, ...subfoldersOf(folder)])
    .filter((folder) => !isInstalled(folder, project));
  return [...new Set([...gems, ...holders])].filter((folder) => folder !== project);
}
