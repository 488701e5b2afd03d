import fs from "node:fs";
import path from "node:path";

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

/** A folder and those above it, nearest first. */
export function upFrom(folder: string): string[] {
  const above = path.dirname(folder);
  return above === folder ? [folder] : [folder, ...upFrom(above)];
}

/** A glob that was typed with Windows' separators. Before a bracket or the like, a backslash is still an escape. */
export const withSlashes = (glob: string): string => glob.replace(/\\(?=[\p{L}\p{N}_*.-]|$)/gu, "/");
