// Takes all files through their passes.
import type { ActiveCodemod } from "../config/settings.js";
import type { SourceFile } from "../ruby/source-file.js";
import type { Proposal, Surroundings } from "./proposals.js";
import { type Decide, type FileResult, type Passes, passesOver } from "./rewrite-file.js";

export interface Job {
  readonly file: SourceFile;
  readonly isNamed: boolean;
  readonly codemods: readonly ActiveCodemod[];
}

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
  /** Gets the rewritten text of a file that is put off, so that it can be parsed meanwhile. */
  readonly onPutOff: (rewritten: SourceFile) => void;
  readonly onProgress?: (done: number, total: number) => void;
}

async function finish(passes: Passes): Promise<FileResult | undefined> {
  for (;;) {
    const step = await passes.next();
    if (step.done) return step.value;
  }
}

async function countEdits({ file, codemods }: Job, surroundings: Surroundings): Promise<number> {
  if (!file.tree) return 0;
  const result = await finish(passesOver(file, codemods, surroundings, () => false));
  file.tree.release();
  return result?.verdicts.filter(({ proposal }) => proposal.edits.length > 0).length ?? 0;
}

/** Counts the edits ahead, and returns how to decide those of the job at an index. Jobs are taken in order. */
async function numbered(
  decide: DecideInTurn,
  jobs: readonly Job[],
  surroundings: Surroundings,
): Promise<(index: number) => Decide> {
  const counts: number[] = [];
  for (const job of jobs) counts.push(await countEdits(job, surroundings));
  let inLaterFiles = counts.reduce((sum, count) => sum + count, 0);
  let number = 0;
  return (index) => {
    inLaterFiles -= counts[index]!;
    const lastOfFile = number + counts[index]!;
    return (proposal, shown) => {
      number++;
      return decide(proposal, shown, { number, total: Math.max(number, lastOfFile) + inLaterFiles });
    };
  };
}

/** The results that have findings, in the order of the jobs. */
export async function rewriteAll(
  jobs: readonly Job[],
  surroundings: Surroundings,
  { decide, isFileByFile, onPutOff, onProgress }: Schedule,
): Promise<FileResult[]> {
  const results = new Array<FileResult | undefined>(jobs.length);
  const putOff = new Map<number, Passes>();
  const deciderFor = isFileByFile ? await numbered(decide, jobs, surroundings) : (): Decide => decide;
  for (const [index, { file, isNamed, codemods }] of jobs.entries()) {
    onProgress?.(index - putOff.size, jobs.length);
    if (!file.tree) surroundings.workspace.reportUnparsed(file, isNamed);
    const passes = file.tree && passesOver(file, codemods, surroundings, deciderFor(index));
    const first = await passes?.next();
    if (!first || first.done) results[index] = first?.value;
    else if (isFileByFile) results[index] = await finish(passes!);
    else {
      putOff.set(index, passes!);
      onPutOff(first.value);
    }
    file.tree?.release();
  }
  let done = jobs.length - putOff.size;
  for (const [index, passes] of putOff) {
    onProgress?.(done++, jobs.length);
    results[index] = await finish(passes);
  }
  return results.filter((result): result is FileResult => !!result?.verdicts.length);
}
