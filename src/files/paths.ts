import fs from "node:fs";
import path from "node:path";

const ROOT_MARKERS = [".rails-codemod.yml", "config/application.rb", "Gemfile", ".git"];

export const toPosix = (file: string): string => (path.sep === "/" ? file : file.replaceAll(path.sep, "/"));

export const relativePath = (from: string, to: string): string => toPosix(path.relative(from, to));

export function isInside(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative !== ".." && !relative.startsWith(`..${path.sep}`) && !path.isAbsolute(relative);
}

/** A path with its links resolved as far as it exists. */
export function realPath(file: string): string {
  try {
    return fs.realpathSync.native(file);
  } catch {
    return path.dirname(file) === file ? file : path.join(realPath(path.dirname(file)), path.basename(file));
  }
}

export function statOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** The nearest project at or above all these folders; without one, the folder they share. */
export function findRoot(folders: readonly string[]): string {
  let common = folders[0]!;
  while (!folders.every((folder) => isInside(common, folder)) && path.dirname(common) !== common)
    common = path.dirname(common);
  for (let folder = common; ; folder = path.dirname(folder)) {
    if (ROOT_MARKERS.some((marker) => fs.existsSync(path.join(folder, marker)))) return folder;
    if (path.dirname(folder) === folder) return common;
  }
}
