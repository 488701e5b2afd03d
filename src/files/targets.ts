// From the paths on the command line to the files that may be rewritten.
import path from "node:path";
import type { Language } from "../ruby/source-file.js";
import { UsageError } from "../support/errors.js";
import { languageOf } from "./kinds.js";
import { realPath, relativePath, statOf, withSlashes } from "./paths.js";
import type { Workspace } from "./workspace.js";

export type Operand =
  | { readonly kind: "file" | "folder"; readonly folder: string; readonly absolute: string }
  | { readonly kind: "glob"; readonly folder: string; readonly pattern: string; readonly matches: readonly string[] };

export interface Target {
  readonly path: string;
  /** A file that is named outright is taken even if it is ignored or generated, and must parse. */
  readonly isNamed: boolean;
  /** Set for YAML outside `config/`, which only some codemods rewrite. */
  readonly isData?: boolean;
}

export const fileOperand = (absolute: string): Operand => ({ kind: "file", folder: path.dirname(absolute), absolute });

const matchesNothing = (given: string): UsageError =>
  new UsageError(`${given}: no such file or folder, and no Ruby file matches it as a glob`);

export async function resolveOperand(given: string, cwd: string): Promise<Operand> {
  const absolute = realPath(path.resolve(cwd, given));
  const stats = given ? statOf(absolute) : undefined;
  if (stats?.isDirectory()) return { kind: "folder", folder: absolute, absolute };
  if (stats?.isFile()) return fileOperand(absolute);
  if (stats) throw new UsageError(`${given}: not a regular file`);
  if (withSlashes(given) !== given) return resolveOperand(withSlashes(given), cwd);
  const { default: glob } = await import("fast-glob");
  if (!given || !glob.isDynamicPattern(given)) throw matchesNothing(given);
  const options = {
    cwd,
    absolute: true,
    onlyFiles: false,
    followSymbolicLinks: false,
    suppressErrors: true,
    ignore: given.includes("node_modules") ? [] : ["**/node_modules/**"],
  };
  const matches = glob.sync(given, options).map(realPath);
  const bases = glob.generateTasks(given).map(({ base }) => base);
  if (matches.length === 0) throw matchesNothing(given);
  return {
    kind: "glob",
    folder: realPath(
      path.resolve(cwd, bases.length === 1 ? bases[0]! : path.dirname(given.replace(/[*?[{(].*/s, "_"))),
    ),
    pattern: given,
    matches,
  };
}

/** A file that is named outright is Ruby unless its name says otherwise. */
export const languageOfNamed = (file: string, root: string): Language =>
  languageOf(file, root) ?? (/\.ya?ml$/.test(file) ? "erb" : "ruby");

function walkedTargets(operand: Operand, workspace: Workspace): string[] {
  const files = [...workspace.walk(operand.folder)].filter(([, { mayRewrite }]) => mayRewrite()).map(([file]) => file);
  if (operand.kind !== "glob") return files;
  const matches = new Set(operand.matches.map((match) => relativePath(workspace.root, match)));
  const matching = files.filter((file) =>
    file.split("/").some((_, index, names) => matches.has(names.slice(0, index + 1).join("/"))),
  );
  if (matching.length === 0) throw matchesNothing(operand.pattern);
  return matching;
}

export function findTargets(operands: readonly Operand[], workspace: Workspace): Target[] {
  const isNamed = new Map<string, boolean>();
  for (const operand of operands) {
    if (operand.kind === "file") {
      const file = relativePath(workspace.root, operand.absolute);
      workspace.include(file, languageOfNamed(file, workspace.root));
      isNamed.set(file, true);
    } else for (const file of walkedTargets(operand, workspace)) isNamed.set(file, isNamed.get(file) ?? false);
  }
  return [...isNamed.keys()].sort().map((file) => ({ path: file, isNamed: isNamed.get(file)! }));
}
