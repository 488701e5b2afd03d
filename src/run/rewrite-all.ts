// Takes all files through their passes.
import type { ActiveCodemod } from "../config/settings.js";
import type { SourceFile } from "../ruby/source-file.js";
import type { Surroundings } from "./proposals.js";
import { type Decide, type FileResult, type Passes, passesOver } from "./rewrite-file.js";

export interface Job {
  readonly file: SourceFile;
  readonly isNamed: boolean;
  readonly codemods: readonly ActiveCodemod[];
}

export interface Schedule {
  readonly decide: Decide;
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

/** The results that have findings, in the order of the jobs. */
export async function rewriteAll(
  jobs: readonly Job[],
  surroundings: Surroundings,
  { decide, isFileByFile, onPutOff, onProgress }: Schedule,
): Promise<FileResult[]> {
  const results = new Array<FileResult | undefined>(jobs.length);
  const putOff = new Map<number, Passes>();
  for (const [index, { file, isNamed, codemods }] of jobs.entries()) {
    onProgress?.(index - putOff.size, jobs.length);
    if (!file.tree) surroundings.workspace.reportUnparsed(file, isNamed);
    const passes = file.tree && passesOver(file, codemods, surroundings, decide);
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
