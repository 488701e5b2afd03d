// Finds the config files of a run: the root's, and those of the apps and folders below it.
import fs from "node:fs";
import path from "node:path";
import { relativePath } from "../files/paths.js";
import { CONFIG_NAMES } from "../files/root.js";
import type { Workspace } from "../files/workspace.js";
import { plainText } from "../ruby/encoding.js";
import { reachable } from "../support/collections.js";
import { UsageError, causeOf } from "../support/errors.js";
import type { ConfigFile } from "./config-file.js";
import { globFilter } from "./globs.js";

export interface Layer {
  readonly config: ConfigFile;
  /** The config file, relative to the root. */
  readonly path: string;
  /** The absolute folder that its `load` and `evidence` start in. */
  readonly folder: string;
  /** What the paths that it speaks of start with: nothing, or a folder and a slash. */
  readonly prefix: string;
  /** Whether its `include` and `exclude` let a file below it be rewritten. */
  readonly covers: (file: string) => boolean;
}

const LOOKS_LIKE_A_CONFIG = /^(?:\.rails[-_]?codemods?(?:rc)?(?:\.(?:ya?ml|json|toml))?|rails[-_]codemod\.ya?ml)$/i;

async function readLayer(file: string, prefix: string, workspace: Workspace): Promise<Layer> {
  const shown = relativePath(workspace.cwd, file);
  let raw: string;
  try {
    raw = fs.readFileSync(file, "latin1");
  } catch (error) {
    throw new UsageError(`${shown}: cannot be read: ${causeOf(error)}`);
  }
  const config = (await import("./config-file.js")).parseConfigFile(plainText(raw), shown);
  const isChosen = globFilter(config.include, config.exclude);
  return {
    config,
    path: workspace.relative(file),
    folder: path.dirname(file),
    prefix,
    covers: (each) => isChosen(each.slice(prefix.length)),
  };
}

/** The config file in a folder. Any other that was meant to be one is named. */
function configIn(folder: string, workspace: Workspace): string | undefined {
  const candidates = workspace.list(folder).filter((name) => LOOKS_LIKE_A_CONFIG.test(name));
  const name = CONFIG_NAMES.find((each) => candidates.includes(each));
  const cause = name ? `${name} is beside it` : `the config file is named ${CONFIG_NAMES[0]}`;
  for (const other of candidates.filter((each) => each !== name && (folder === "." || each.startsWith("."))))
    workspace.addProblem({ path: path.posix.join(folder, other), message: `not read: ${cause}`, isError: false });
  return name && path.posix.join(folder, name);
}

export const layersOver = (file: string, layers: readonly Layer[]): Layer[] =>
  layers.filter(({ prefix }) => file.startsWith(prefix));

/** The layers that hold for any of these files, outermost first. A config that is given stands alone. */
export async function readLayers(
  given: string | undefined,
  files: readonly string[],
  workspace: Workspace,
): Promise<Layer[]> {
  if (given !== undefined) return [await readLayer(path.resolve(workspace.cwd, given), "", workspace)];
  const inside = files.filter((file) => !file.startsWith("../")).map((file) => path.posix.dirname(file));
  const below = [...reachable(inside, (folder) => [path.posix.dirname(folder)])].filter((folder) => folder !== ".");
  const layers: Layer[] = [];
  for (const folder of [".", ...below.sort()]) {
    const prefix = folder === "." ? "" : `${folder}/`;
    const isCovered = (file: string): boolean =>
      file.startsWith(prefix) && layersOver(file, layers).every(({ covers }) => covers(file));
    const file = configIn(folder, workspace);
    if (file && (!prefix || files.some(isCovered)))
      layers.push(await readLayer(workspace.absolute(file), prefix, workspace));
  }
  return layers;
}
