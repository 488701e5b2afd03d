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
