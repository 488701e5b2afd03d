// The driver: from paths and choices to what would change. It writes nothing.
import path from "node:path";
import { SCOPE_OPTIONS } from "../config/options.js";
import { type ActiveCodemod, type Choices, type Settings, resolveSettings } from "../config/settings.js";
import { isGenerated } from "../files/kinds.js";
import { isInside, realPath, relativePath, statOf } from "../files/paths.js";
import { projectFiles } from "../files/project-files.js";
import { type Site, findSite } from "../files/root.js";
import {
  type Operand,
  type Target,
  fileOperand,
  findTargets,
  languageOfNamed,
  resolveOperand,
} from "../files/targets.js";
import { Workspace } from "../files/workspace.js";
import { Project } from "../project/project.js";
import { Corpus } from "../project/search/corpus.js";
import { type SourceFile, isUtf16, sizeOf } from "../ruby/source-file.js";
import { UsageError } from "../support/errors.js";
import { isMentioned } from "./proposals.js";
import { type Job, rewriteAll } from "./rewrite-all.js";
import type { Decide, FileResult } from "./rewrite-file.js";

export interface Scope extends Choices {
  /** Files, folders and globs that may be rewritten. Default: the working directory. */
  readonly paths?: readonly string[];
  readonly cwd?: string;
  /** The project's root, if it should not be detected. */
  readonly root?: string;
  /** Rewrites only files that differ from this git revision. */
  readonly changed?: string;
  /** Also applies the edits of findings held for review. */
  readonly unsafe?: boolean;
  /** The number of threads that parse. */
  readonly jobs?: number;
}

export interface Hooks {
  readonly stdin?: { readonly path: string; readonly raw: string };
  readonly decide?: Decide;
  /** Called before anything is parsed, with the size of the files that will be. */
  readonly onStart?: (bytes: number) => void;
  readonly onProgress?: (done: number, total: number) => void;
  /** False parses every file for every question; tests compare that with the normal way. */
  readonly shortcuts?: boolean;
}

export interface Analysis {
  readonly workspace: Workspace;
  readonly settings: Settings;
  readonly filesScanned: number;
  /** The files with findings. */
  readonly results: readonly FileResult[];
  /** Those of them whose text changes. */
  readonly changes: readonly FileResult[];
}

/** Enough to start workers by, before any file is read. */
const TYPICAL_FILE_BYTES = 2000;

/** Globs and custom codemods are written against the root of the project that the user stands in. */
const speaksOfPaths = ({ config, load = [], options = {} }: Scope): boolean =>
  config !== undefined ||
  load.length > 0 ||
  Object.values(options).some((values) => Object.keys(SCOPE_OPTIONS).some((key) => key in values));

function siteOf(scope: Scope, operands: readonly Operand[], cwd: string): Site {
  const folders = operands.map(({ folder }) => folder);
  if (scope.root === undefined) return findSite(folders, speaksOfPaths(scope) ? cwd : undefined);
  const root = realPath(path.resolve(cwd, scope.root));
  if (!statOf(root)?.isDirectory()) throw new UsageError(`--root: ${scope.root} is not a folder`);
  return { root, rubocopFolder: root };
}

/** A folder of evidence that has the project in it, such as `..`, stands for the rest of what it holds. */
function isEvidence(file: string, workspace: Workspace, { evidence }: Settings): boolean {
  const holds = (folder: string): boolean => isInside(folder, workspace.absolute(file));
  const isAbove = (folder: string): boolean => folder !== workspace.root && isInside(folder, workspace.root);
  return evidence.some((folder) => holds(folder) && !(isAbove(folder) && holds(workspace.root)));
}

export async function openProject(
  scope: Scope,
  stdinPath?: string,
): Promise<{ workspace: Workspace; settings: Settings; operands: Operand[] }> {
  const cwd = realPath(path.resolve(scope.cwd ?? "."));
  const operands =
    stdinPath === undefined
      ? await Promise.all((scope.paths?.length ? scope.paths : ["."]).map((given) => resolveOperand(given, cwd)))
      : [fileOperand(realPath(path.resolve(cwd, stdinPath)))];
  const workspace = new Workspace(siteOf(scope, operands, cwd), cwd);
  return { workspace, operands, settings: await resolveSettings(scope, workspace) };
}

function jobFor({ path: file, isNamed }: Target, workspace: Workspace, settings: Settings): Job | undefined {
  const source = workspace.source(file);
  if (!source || (!isNamed && isGenerated(file, source.bytes))) return undefined;
  const codemods = settings.active.filter(
    ({ codemod, covers }) => covers(file) && (source.language === "ruby" || codemod.templates !== false),
  );
  return { file: source, isNamed, codemods };
}

const filesOf = (jobs: readonly Job[]): SourceFile[] => jobs.map(({ file }) => file);

/** A `mentions` function that throws is left to do so again where faults are reported. */
function mayBeMentioned(active: ActiveCodemod, file: SourceFile): boolean {
  try {
    return isMentioned(active, file);
  } catch {
    return true;
  }
}

/** A UTF-16 file matches no text search, and still deserves its message. */
const needsParsing = ({ file, isNamed, codemods }: Job): boolean =>
  isNamed || codemods.some((active) => mayBeMentioned(active, file)) || isUtf16(file.bytes);

export async function analyse(
  scope: Scope,
  { stdin, decide, onStart, onProgress, shortcuts = true }: Hooks = {},
): Promise<Analysis> {
  const { workspace, settings, operands } = await openProject(scope, stdin?.path);
  if (stdin && operands[0]?.kind === "file") {
    const file = relativePath(workspace.root, operands[0].absolute);
    workspace.include(file, languageOfNamed(file, workspace.root), stdin.raw);
  }
  const changed =
    scope.changed === undefined
      ? undefined
      : (await import("../files/changed.js")).changedFiles(workspace.root, scope.changed);
  const targets = findTargets(operands, workspace).filter(
    ({ path: file }) =>
      settings.covers(file) && (!changed || changed.has(file)) && !isEvidence(file, workspace, settings),
  );
  const corpus = new Corpus(projectFiles(workspace, settings.evidence), shortcuts);
  const surroundings = { workspace, project: new Project(corpus, settings.railsVersion), canCreateFiles: !stdin };
  const workers = targets.length > 1 ? new (await import("./workers.js")).Workers(scope.jobs) : undefined;
  const scanned: Job[] = [];
  try {
    workers?.prepareFor(targets.length, targets.length * TYPICAL_FILE_BYTES);
    for (const target of targets) {
      const job = jobFor(target, workspace, settings);
      if (!job) continue;
      scanned.push(job);
      const table = corpus.words.add(job.file);
      if (table) workers?.offer(table);
    }
    const jobs = shortcuts ? scanned.filter(needsParsing) : scanned;
    onStart?.(sizeOf(filesOf(jobs)));
    workers?.parse(filesOf(jobs), filesOf(scanned));
    const results = await rewriteAll(jobs, surroundings, {
      decide: decide ?? (({ reason }): boolean => !reason || !!scope.unsafe),
      isFileByFile: !!decide,
      onPutOff: (rewritten) => workers?.parseLater(rewritten),
      onProgress,
    });
    // A file of the project that the settings leave out may be left out because it does not parse.
    const isLeftOut = ({ path: file }: SourceFile): boolean =>
      !settings.covers(file) && workspace.walk(workspace.root).has(file);
    for (const file of workspace.unparsed()) if (!isLeftOut(file)) workspace.reportUnparsed(file);
    const changes = results.filter(({ revision }) => revision.current.raw !== revision.original.raw);
    return { workspace, settings, filesScanned: scanned.length, results, changes };
  } finally {
    workers?.stop();
  }
}
