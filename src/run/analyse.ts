// The driver: from paths and choices to what would change. It writes nothing, apart from mending after a kill.
import { Project } from "../api/project.js";
import { projectFiles } from "../files/project-files.js";
import { App } from "../project/app.js";
import { Corpus } from "../project/search/corpus.js";
import { type SourceFile, sizeOf } from "../ruby/source-file.js";
import { commandLine } from "../support/command-line.js";
import { type Job, checkComments, jobFor, needsParsing } from "./jobs.js";
import type { Omission } from "./omissions.js";
import { type OpenProject, type Scope, type Stdin } from "./open-project.js";
import type { CommandWith } from "./proposals.js";
import { barsOf } from "./reach.js";
import { rewriteAll } from "./rewrite-all.js";
import type { Decide, FileResult } from "./rewrite-file.js";
import { type Purpose, openMended } from "./unfinished.js";
import { type Upgrade, courseOf, refuseDowngrade, scopeOfUpgrade, wholeProject } from "./upgrade.js";

export interface Hooks {
  /** Decides what is done about a change that a killed run left. Default: "check". */
  readonly purpose?: Purpose;
  readonly stdin?: Stdin;
  readonly upgrade?: Upgrade;
  readonly decide?: Decide;
  readonly commandWith?: CommandWith;
  /** Called before anything is parsed, with the size of the files that will be. */
  readonly onStart?: (bytes: number) => void;
  readonly onProgress?: (done: number, total: number) => void;
  /** False parses every file for every question; tests compare that with the normal way. */
  readonly shortcuts?: boolean;
}

export interface Analysis extends Pick<OpenProject, "workspace" | "settings" | "checkouts"> {
  readonly omissions: readonly Omission[];
  readonly filesScanned: number;
  /** The files with findings. */
  readonly results: readonly FileResult[];
  /** Those of them whose text changes, or that need a new file. */
  readonly changes: readonly FileResult[];
  /** Set where all changes are written together, or none. */
  readonly isOneChange?: boolean;
  /** The way of an `upgrade`, with the version of the app's `load_defaults`. */
  readonly upgrade?: { readonly to: string; readonly start?: string; readonly defaults: string };
  /** What is left for a person to do. */
  readonly todo?: readonly string[];
}

/** Enough to start workers by, before any file is read. */
const TYPICAL_FILE_BYTES = 2000;

const filesOf = (jobs: readonly Job[]): SourceFile[] => jobs.map(({ file }) => file);

export async function analyse(
  given: Scope,
  {
    purpose = "check",
    stdin,
    upgrade,
    decide,
    onStart,
    onProgress,
    commandWith = commandLine,
    shortcuts = true,
  }: Hooks = {},
): Promise<Analysis> {
  const scope = upgrade ? scopeOfUpgrade(given, upgrade) : given;
  const opened = await openMended(scope, purpose, { stdin });
  const { workspace, settings, omissions, checkouts } = opened;
  const targets = upgrade && !stdin ? wholeProject(opened) : opened.targets;
  const corpus = new Corpus(projectFiles(workspace, settings.evidence), shortcuts);
  const app = upgrade
    ? new App(corpus, () => upgrade.to, { statedInstalled: settings.railsVersionOf })
    : new App(corpus, settings.railsVersionOf);
  if (upgrade) refuseDowngrade(upgrade, app);
  for (const { codemod, options } of settings.active) codemod.checkOptions?.(options, app);
  const surroundings = {
    workspace,
    app,
    project: new Project(app),
    canCreateFiles: !stdin,
    barTo: barsOf(opened, scope, !!stdin),
    upgrade,
    commandWith,
  };
  const workers = targets.length > 1 ? new (await import("./workers.js")).Workers(scope.jobs) : undefined;
  const scanned: Job[] = [];
  try {
    workers?.prepareFor(targets.length, targets.length * TYPICAL_FILE_BYTES);
    for (const target of targets) {
      const job = jobFor(target, opened, scope, !!upgrade);
      if (!job) continue;
      scanned.push(job);
      const table = corpus.words.add(job.file);
      if (table) workers?.offer(table);
    }
    const jobs = shortcuts ? scanned.filter(needsParsing) : scanned;
    onStart?.(sizeOf(filesOf(jobs)));
    workers?.parse(filesOf(jobs), filesOf(scanned));
    corpus.willParse = workers?.hurry;
    const results = await rewriteAll(jobs, surroundings, {
      decide: decide ?? (({ reason }): boolean => !reason || !!scope.unsafe),
      isFileByFile: !!decide,
      scanned,
      onPutOff: (rewritten) => workers?.parseLater(rewritten),
      onProgress,
    });
    checkComments(filesOf(scanned), opened);
    // A file of the project that the settings leave out may be left out because it does not parse.
    const isLeftOut = ({ path: file }: SourceFile): boolean =>
      !!settings.exclusionOf(file) && workspace.walk(workspace.root).has(file);
    for (const file of workspace.unparsed()) if (!isLeftOut(file)) workspace.reportUnparsed(file);
    const changes = results.filter(({ revision }) => revision.current.raw !== revision.original.raw);
    return {
      workspace,
      settings,
      checkouts,
      omissions: omissions.all,
      filesScanned: scanned.length,
      results,
      changes,
      upgrade: upgrade && courseOf(upgrade, app),
    };
  } finally {
    workers?.stop();
  }
}
