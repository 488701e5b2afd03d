// From paths and choices to a workspace, its settings, and the files that may be rewritten.
import path from "node:path";
import { SCOPE_OPTIONS } from "../config/options.js";
import { type Choices, type Settings, resolveSettings } from "../config/settings.js";
import { type Checkout, Ignores } from "../files/ignore-rules.js";
import type { KeptFiles } from "../files/kept-files.js";
import { isInside, realPath, relativePath, statOf } from "../files/paths.js";
import { type Site, findSite } from "../files/root.js";
import {
  type Operand,
  type Target,
  fileOperand,
  findTargets,
  languageOfNamed,
  resolveOperand,
} from "../files/targets.js";
import { isWalked, isWalkedFile } from "../files/walk.js";
import { Workspace } from "../files/workspace.js";
import { UsageError } from "../support/errors.js";
import { type Cause, Omissions } from "./omissions.js";
import { dataTemplatesIn } from "../files/data-templates.js";

export interface Scope extends Choices {
  /** Files, folders and globs that may be rewritten. Default: the working directory. */
  readonly paths?: readonly string[];
  readonly cwd?: string;
  /** The project's root, if it should not be detected. */
  readonly root?: string;
  /** Rewrites only files that differ from this git revision. */
  readonly changed?: string;
  /** Skips the named files and folders that a walk would skip. */
  readonly forceExclude?: boolean;
  /** Also applies the edits of findings held for review. */
  readonly unsafe?: boolean;
  /** The number of threads that parse. */
  readonly jobs?: number;
}

/** @internal */
export interface Stdin {
  readonly path: string;
  readonly raw: string;
}

/** What stands in for the disk. @internal */
export interface Inputs {
  readonly stdin?: Stdin;
  readonly kept?: KeptFiles;
}

/** @internal */
export interface OpenProject {
  readonly workspace: Workspace;
  readonly settings: Settings;
  readonly targets: readonly Target[];
  readonly omissions: Omissions;
  /** Why a file would not be a target even if the paths held it. */
  readonly causeToOmit: (file: string) => Cause | undefined;
  /** The submodules and linked worktrees below the paths. */
  readonly checkouts: ReadonlyMap<string, Checkout>;
}

/** Globs and custom codemods are written against the root of the project that the user stands in. */
const speaksOfPaths = ({ config, load = [], options = {} }: Scope): boolean =>
  config !== undefined ||
  load.length > 0 ||
  Object.values(options).some((values) => Object.keys(SCOPE_OPTIONS).some((key) => key in values));

function siteOf(scope: Scope, folders: readonly string[], cwd: string, ignores: Ignores): Site {
  if (scope.root === undefined) return findSite(folders, ignores, speaksOfPaths(scope) ? cwd : undefined);
  const root = realPath(path.resolve(cwd, scope.root));
  if (!statOf(root)?.isDirectory()) throw new UsageError(`--root: ${scope.root} is not a folder`);
  return { root, ignores };
}

/** The walk that counts is that of the project that the user stands in, since a vendored gem is a root of its own. */
function wouldBeWalked(operand: Operand, scope: Scope, cwd: string, ignores: Ignores): boolean {
  const { root } = siteOf(scope, [isInside(cwd, operand.folder) ? cwd : operand.folder], cwd, ignores);
  return operand.kind === "file"
    ? isWalkedFile(operand.absolute, root, ignores)
    : isWalked(operand.folder, root, ignores);
}

/** A folder of evidence that has the project in it, such as `..`, stands for the rest of what it holds. */
function isEvidence(file: string, workspace: Workspace, { evidence }: Settings): boolean {
  const holds = (folder: string): boolean => isInside(folder, workspace.absolute(file));
  const isAbove = (folder: string): boolean => folder !== workspace.root && isInside(folder, workspace.root);
  return evidence.some((folder) => holds(folder) && !(isAbove(folder) && holds(workspace.root)));
}

/** `prepare` is called once the root is known, before any file is read. @internal */
export async function openProject(
  scope: Scope,
  { stdin, kept }: Inputs = {},
  prepare?: (workspace: Workspace) => Promise<void>,
): Promise<OpenProject> {
  const cwd = realPath(path.resolve(scope.cwd ?? "."));
  const [ignores, omissions] = [new Ignores(), new Omissions()];
  const given = stdin
    ? [fileOperand(realPath(path.resolve(cwd, stdin.path)))]
    : await Promise.all((scope.paths?.length ? scope.paths : ["."]).map((each) => resolveOperand(each, cwd)));
  const operands = given.filter((operand) => {
    if (!scope.forceExclude || wouldBeWalked(operand, scope, cwd, ignores)) return true;
    omissions.add(operand.kind === "glob" ? operand.pattern : operand.absolute, { kind: "not walked" });
    return false;
  });
  const folders = operands.length > 0 ? operands.map(({ folder }) => folder) : [cwd];
  const workspace = new Workspace(siteOf(scope, folders, cwd, ignores), cwd, kept);
  await prepare?.(workspace);
  if (stdin && operands[0]?.kind === "file") {
    const file = relativePath(workspace.root, operands[0].absolute);
    workspace.include(file, languageOfNamed(file, workspace.root), stdin.raw);
  }
  const found = findTargets(operands, workspace);
  const checkouts = new Map(workspace.checkouts);
  const settings = await resolveSettings(
    scope,
    workspace,
    found.map((target) => target.path),
  );
  const changed =
    scope.changed === undefined
      ? undefined
      : (await import("../files/changed.js")).changedFiles(workspace.root, scope.changed);

  function causeToOmit(file: string): Cause | undefined {
    if (changed && !changed.has(file)) return { kind: "unchanged" };
    return isEvidence(file, workspace, settings) ? { kind: "evidence" } : settings.exclusionOf(file);
  }
  const data =
    settings.active.some(({ codemod }) => codemod.inData) && !stdin ? dataTemplatesIn(operands, workspace) : [];
  const targets = [...found, ...data].filter(({ path: file }) => {
    const cause = causeToOmit(file);
    if (cause) omissions.add(file, cause);
    return !cause;
  });
  return { workspace, settings, targets, omissions, causeToOmit, checkouts };
}
