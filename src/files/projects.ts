// What kind of project a folder is. These look at names only.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { isInside, realPath, relativePath } from "./paths.js";

export function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder).sort();
  } catch {
    return [];
  }
}

export const has = (folder: string, name: string): boolean => fs.existsSync(path.join(folder, name));

export const gemspecIn = (folder: string): string | undefined =>
  namesIn(folder).find((name) => /.\.gemspec$/.test(name));

export const isApp = (folder: string): boolean => has(folder, "config/application.rb");

/** An app in its own right, which the one that an engine is tested in is not. */
export const isRealApp = (folder: string, within: string): boolean =>
  isApp(folder) && !/(?:^|\/)(?:(?:test|spec)\/|dummy$)/.test(relativePath(within, folder));

/** The home or the temporary folder, or one above them: what lies there belongs to no one project. */
export const isCommonGround = (folder: string): boolean =>
  [os.homedir(), os.tmpdir(), "/tmp"].some((common) => isInside(folder, realPath(common)));

const PROJECT_FILE = /(?:^|\/)(?:Gemfile|gems\.rb|[^/]+\.gemspec|config\/application\.rb)$/;

/** The absolute folders of the apps and gems that these files, relative to `base`, mark. */
export const projectsAmong = (files: Iterable<string>, base: string): string[] =>
  [...files]
    .filter((file) => PROJECT_FILE.test(file))
    .map((file) => path.resolve(base, file.replace(PROJECT_FILE, "")));
