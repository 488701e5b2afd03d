// Takes all files through their passes.
import type { SourceFile } from "../ruby/source-file.js";
import { groupBy } from "../support/collections.js";
import type { Job } from "./jobs.js";
import { type Proposal, type Surroundings, hasEdits } from "./proposals.js";
import { type Decide, type FileResult, type Passes, type Verdict, passesOver } from "./rewrite-file.js";
import { SpanningChanges, verdictOn } from "./spanning.js";

/** Which of a run's edits this is. The total moves when an edit brings up another, or takes the place of one. */
export interface Turn {
  readonly number: number;
  readonly total: number;
}

export type DecideInTurn = (proposal: Proposal, shown: (path: string) => string, turn?: Turn) => ReturnType<Decide>;

export interface Schedule {
  readonly decide: DecideInTurn;
  /** Finishes each file before the next, for a person who decides. Otherwise all first passes come first. */
  readonly isFileByFile: boolean;
  /** In order, the jobs and those that no codemod has a word for. A change that spans files may edit any of them. */
  readonly scanned: readonly Job[];
  /** Gets the rewritten text of a file that is put off, so that it can be parsed meanwhile. */
  readonly onPutOff: (rewritten: SourceFile) => void;
  readonly onProgress?: (done: number, total: number) => void;
}

interface Rewritten {
  readonly results: ReadonlyMap<SourceFile, FileResult>;
  /** On the changes that span files. */
  readonly verdicts: readonly Verdict[];
}

async function finish(passes: Passes): Promise<FileResult> {
  for (;;) {
    const step = await passes.next();
    if (step.done) return step.value;
  }
}

/** All first passes come first. They find the changes that span files, and a file that those edit starts again. */
async function passByPass(
  jobs: readonly Job[],
  surroundings: Surroundings,
  { decide, scanned, onPutOff, onProgress }: Schedule,
): Promise<Rewritten> {
  const { workspace } = surroundings;
  const results = new Map<SourceFile, FileResult>();
  const putOff = new Map<SourceFile, Passes>();
  const found: Proposal[] = [];
  const onFound = (changes: readonly Proposal[]): unknown => found.push(...changes);

  async function start(file: SourceFile, passes: Passes): Promise<void> {
    const first = await passes.next();
    if (first.done) results.set(file, first.value);
    else {
      putOff.set(file, passes);
      if (!first.value.isParsed) onPutOff(first.value);
    }
    file.tree!.release();
  }

  for (const [index, { file, isNamed, codemods }] of jobs.entries()) {
    onProgress?.(index - putOff.size, jobs.length);
    if (file.tree) await start(file, passesOver(file, codemods, surroundings, decide, { onFound }));
    else workspace.reportUnparsed(file, isNamed);
  }
  const spanning = new SpanningChanges(workspace);
  const verdicts: Verdict[] = [];
  for (const change of found) {
    // Trying a change out parses its files, which is spared for one that stays held.
    const isWanted = await decide(change, (path) => workspace.shown(path));
    verdicts.push(isWanted ? await spanning.settle(change, () => true) : verdictOn(change, false));
  }
  for (const { file, codemods } of scanned) {
    const basis = spanning.bases.get(file);
    if (!basis) continue;
    putOff.delete(file);
    await start(file, passesOver(file, codemods, surroundings, decide, { basis }));
  }
  const total = Math.max(jobs.length, putOff.size);
  let done = total - putOff.size;
  for (const [file, passes] of putOff) {
    onProgress?.(done++, total);
    results.set(file, await finish(passes));
  }
  return { results, verdicts };
}

/** A first look at each file: the number of its edits, and the changes that span files. */
async function survey(
  jobs: readonly Job[],
  surroundings: Surroundings,
): Promise<{ counts: Map<SourceFile, number>; found: Proposal[] }> {
  const [counts, found] = [new Map<SourceFile, number>(), [] as Proposal[]];
  const onFound = (changes: readonly Proposal[]): unknown => found.push(...changes);
  for (const { file, isNamed, codemods } of jobs) {
    if (!file.tree) {
      surroundings.workspace.reportUnparsed(file, isNamed);
      continue;
    }
    const { verdicts } = await finish(passesOver(file, codemods, surroundings, () => false, { onFound }));
    counts.set(file, verdicts.filter(({ proposal }) => hasEdits(proposal)).length);
    file.tree.release();
  }
  return { counts, found };
}

/** A person is asked about the changes that span files first, and then about one file after the other. */
async function fileByFile(
  jobs: readonly Job[],
  surroundings: Surroundings,
  { decide, scanned }: Schedule,
): Promise<Rewritten> {
  const { workspace } = surroundings;
  const { counts, found } = await survey(jobs, surroundings);
  let later = [...counts.values()].reduce((sum, count) => sum + count, found.filter(hasEdits).length);
  let number = 0;
  /** How to decide the next edits, of which so many are expected. */
  function next(count: number): Decide {
    later -= count;
    const last = number + count;
    return (proposal, shown) => {
      number++;
      return decide(proposal, shown, { number, total: Math.max(number, last) + later });
    };
  }

  const spanning = new SpanningChanges(workspace);
  const verdicts: Verdict[] = [];
  for (const change of found) {
    const ask = next(Number(hasEdits(change)));
    verdicts.push(await spanning.settle(change, () => ask(change, (path) => workspace.shown(path))));
  }
  const results = new Map<SourceFile, FileResult>();
  for (const { file, codemods } of scanned) {
    const [count, basis] = [counts.get(file), spanning.bases.get(file)];
    if (count === undefined && !basis) continue;
    results.set(file, await finish(passesOver(file, codemods, surroundings, next(count ?? 0), { basis })));
    file.tree!.release();
  }
  return { results, verdicts };
}

/** The results that have findings or edits, in order. */
export async function rewriteAll(
  jobs: readonly Job[],
  surroundings: Surroundings,
  schedule: Schedule,
): Promise<FileResult[]> {
  const { results, verdicts } = await (schedule.isFileByFile ? fileByFile : passByPass)(jobs, surroundings, schedule);
  const spanning = groupBy(verdicts, ({ proposal }) => proposal.file);
  return schedule.scanned.flatMap(({ file }) => {
    const result = results.get(file);
    if (!result) return [];
    if (result.fault) surroundings.workspace.addProblem({ path: file.path, message: result.fault, isError: true });
    const all = spanning.get(file)?.concat(result.verdicts) ?? result.verdicts;
    return all.length > 0 || result.revision.changes.length > 0 ? { ...result, verdicts: all } : [];
  });
}
