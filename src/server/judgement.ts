// The findings of one open file, with what they rest on.
import type { NewFile } from "../api/codemod.js";
import { Project } from "../api/project.js";
import type { ActiveCodemod } from "../config/settings.js";
import type { Problem, Workspace } from "../files/workspace.js";
import { App } from "../project/app.js";
import { Corpus, type ProjectFiles } from "../project/search/corpus.js";
import type { WordIndex } from "../project/search/word-index.js";
import type { Span } from "../ruby/node.js";
import type { SourceFile } from "../ruby/source-file.js";
import { type Job, checkComments, jobFor } from "../run/jobs.js";
import { Omissions } from "../run/omissions.js";
import type { OpenProject } from "../run/open-project.js";
import { type Proposal, type Surroundings, messageAt, propose } from "../run/proposals.js";
import type { BarTo } from "../run/reach.js";
import type { Revision } from "../run/revision.js";
import { rewriteAll } from "../run/rewrite-all.js";
import type { FileResult } from "../run/rewrite-file.js";
import { memoize } from "../support/collections.js";
import { commandLine } from "../support/command-line.js";

/** The project at one moment. */
export interface Snapshot {
  readonly opened: OpenProject;
  readonly files: ProjectFiles;
  readonly words: WordIndex;
  readonly barTo: BarTo;
}

export interface Mark {
  readonly proposal: Proposal;
  readonly message: string;
  readonly span: Span;
}

/** What is shown in one version of a file. */
export interface Marks {
  readonly file: SourceFile;
  readonly marks: readonly Mark[];
  readonly problems: readonly Problem[];
  /** What the paths are relative to. */
  readonly workspace: Workspace;
}

export interface Judgement extends Marks {
  /** The file after the fixes that are not held and edit no other file. */
  readonly fixed?: { readonly revision: Revision; readonly creates: readonly NewFile[] };
  readonly mayEdit: boolean;
  /** The files under `load:` that were not run. */
  readonly notLoaded: readonly string[];
  readonly codemods: readonly ActiveCodemod[];
  readonly surroundings: Surroundings;
  /** Whether the findings took so much searching that they cannot be redone at each key. */
  readonly isCostly: boolean;
  /** Whether they could differ if these versions of files came or went. */
  readonly restsOn: (files: readonly SourceFile[]) => boolean;
}

/** About what can be searched, parsed aside, in the time between two keys. */
const COSTLY_HITS = 500;

export const marksOf = (proposal: Proposal): Mark[] =>
  proposal.places.map((span, index) => ({ proposal, span, message: messageAt(proposal, index) }));

/** A finding that overlaps another is judged in a later pass, so its edits for today's text are asked for again. */
function marksIn({ verdicts }: FileResult, { file, codemods }: Job, surroundings: Surroundings): Mark[] {
  const atFirst = memoize((name: string): Proposal[] =>
    propose(
      codemods.find(({ codemod }) => codemod.name === name)!,
      file,
      surroundings,
    ),
  );
  return verdicts.flatMap(({ proposal, offsets }) => {
    if (proposal.file === file) return marksOf(proposal);
    const twin = atFirst(proposal.codemod.name).find(
      ({ places, reason }) => places[0]!.start === offsets[0] && !reason === !proposal.reason,
    );
    const shown = { ...proposal, file, edits: [], parts: undefined, creates: undefined };
    return offsets.map((start, index) => ({
      proposal: twin ? { ...twin, reason: proposal.reason } : shown,
      message: messageAt(proposal, index),
      span: twin?.places[index] ?? { start, end: start },
    }));
  });
}

/** Undefined for a file that a run on the project would not scan. */
export async function judge(path: string, snapshot: Snapshot, canCreateFiles: boolean): Promise<Judgement | undefined> {
  const { opened, files, words, barTo } = snapshot;
  const { workspace, settings, targets } = opened;
  const target = targets.find((each) => each.path === path);
  const job = target && jobFor(target, { ...opened, omissions: new Omissions() }, {}, false);
  if (!job) return undefined;

  // Each file has its own memory of questions, which thereby records what its findings rest on.
  const asked = new Set([path]);
  const noting =
    <Result>(get: (file: string) => Result) =>
    (file: string): Result => (asked.add(file), get(file));
  const corpus = new Corpus({ ...files, source: noting(files.source), read: noting(files.read) }, true, words);
  const app = new App(corpus, settings.railsVersionOf);
  for (const { codemod, options } of job.codemods) codemod.checkOptions?.(options, app);
  const project = new Project(app);
  const surroundings = { workspace, app, project, canCreateFiles: true, barTo, commandWith: commandLine };
  const rewrite = async (decide: (proposal: Proposal) => boolean): Promise<FileResult | undefined> =>
    (await rewriteAll([job], surroundings, { decide, isFileByFile: false, scanned: [job], onPutOff: () => {} }))[0];

  const result = await rewrite(({ reason }) => !reason);
  const isLocal = ({ parts, creates }: Proposal): boolean =>
    !parts?.some(({ file }) => file !== job.file) && (canCreateFiles || !creates);
  const fixed = result?.verdicts.some(({ proposal, isApplied }) => isApplied && !isLocal(proposal))
    ? await rewrite((proposal) => !proposal.reason && isLocal(proposal))
    : result;
  checkComments([job.file], opened);
  return {
    file: job.file,
    marks: result ? marksIn(result, job, surroundings) : [],
    workspace,
    problems: workspace.takeProblems(),
    fixed: fixed?.revision.changes.length ? fixed : undefined,
    mayEdit: !settings.forbidsWriting(),
    notLoaded: settings.notLoaded,
    codemods: job.codemods,
    surroundings,
    isCostly: corpus.hits > COSTLY_HITS,
    restsOn: (changed) => changed.some((file) => asked.has(file.path)) || corpus.wouldHaveFound(changed),
  };
}
