// Worker threads index and parse files before the main thread needs them. All judging stays on the main thread,
// so findings cannot depend on the number of workers or on their timing.
import os from "node:os";
import { Worker } from "node:worker_threads";
import { isTestFile } from "../project/layout.js";
import type { WordTable } from "../project/search/word-table.js";
import { type SourceFile, sizeOf } from "../ruby/source-file.js";
import { packageFile } from "../support/package-files.js";
import { type Board, assign } from "./parse-board.js";

/** Below this much source for each thread, starting it costs more than it saves. */
const BYTES_PER_THREAD = 500_000;
const MAX_DEFAULT_THREADS = 4;
const BATCH_BYTES = 100_000;

const ignore = (): void => undefined;

export class Workers {
  readonly #jobs: number | undefined;
  readonly #workers: Worker[] = [];
  readonly #assigned: SourceFile[][] = [];
  #board: Board | undefined;
  #offers = 0;
  #later: SourceFile[] = [];

  constructor(jobs: number | undefined) {
    this.#jobs = jobs;
  }

  /** Starts the workers that this much work pays for. They take a while to come up, so an early guess helps. */
  prepareFor(files: number, bytes: number): void {
    const worthwhile = Math.min(os.availableParallelism(), MAX_DEFAULT_THREADS, Math.floor(bytes / BYTES_PER_THREAD));
    while (this.#workers.length < Math.min(files, this.#jobs ?? worthwhile) - 1) {
      // A worker that fails costs only time: whatever it has not delivered is parsed here.
      const worker = new Worker(packageFile("dist/worker.cjs"), {
        execArgv: [],
        resourceLimits: { maxYoungGenerationSizeMb: 2 },
      }).on("error", ignore);
      worker.unref();
      this.#workers.push(worker);
    }
  }

  /** The table is filled by the thread that gets to it first. */
  offer(table: WordTable): void {
    this.#workers[this.#offers++ % this.#workers.length]?.postMessage(table);
  }

  /** After the needed files the workers go on to the rest of the app, which is the likeliest evidence. */
  parse(needed: readonly SourceFile[], all: readonly SourceFile[]): void {
    this.prepareFor(needed.length, sizeOf(needed));
    const isAppCode = ({ language, path }: SourceFile): boolean => language === "ruby" && !isTestFile(path);
    const likely = new Set([...needed, ...all.filter(isAppCode)]);
    this.#board = this.#assign([...new Set([...likely, ...all])], needed.length, likely.size);
  }

  /** For files that the main thread is about to parse. */
  readonly hurry = (files: readonly SourceFile[]): void => {
    if (this.#board?.hurry(files)) for (const worker of this.#workers) worker.postMessage("hurry");
  };

  /** For a file that is needed after all those given to `parse`. */
  parseLater(file: SourceFile): void {
    this.#later.push(file);
    if (sizeOf(this.#later) < BATCH_BYTES) return;
    this.#assign(this.#later, this.#later.length);
    this.#later = [];
  }

  #assign(files: SourceFile[], needed: number, expected?: number): Board | undefined {
    if (this.#workers.length === 0) return undefined;
    this.#assigned.push(files);
    const board = assign(files, { needed, expected }, this.#workers.length);
    this.#workers.forEach((worker, index) => worker.postMessage(board.assignments[index]));
    return board;
  }

  stop(): void {
    this.#board = undefined;
    for (const file of this.#assigned.flat()) file.parsedElsewhere = undefined;
    for (const worker of this.#workers) void worker.terminate();
  }
}
