import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

/** The path of a file that ships with this package, whether the code runs bundled or from source. */
export function packageFile(relative: string): string {
  let folder = path.dirname(fileURLToPath(import.meta.url));
  while (!fs.existsSync(path.join(folder, "package.json")) && path.dirname(folder) !== folder)
    folder = path.dirname(folder);
  return path.join(folder, relative);
}

export const packageVersion = (): string =>
  (JSON.parse(fs.readFileSync(packageFile("package.json"), "utf8")) as { version: string }).version;
