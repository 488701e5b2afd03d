// Worker threads parse files before the main thread needs them. All judging stays on the main thread,
// so findings cannot depend on the number of workers or on their timing.
import os from "node:os";
import { MessageChannel, type MessagePort, Worker, receiveMessageOnPort } from "node:worker_threads";
import type { ParseOutcome } from "../ruby/prism/node-table.js";
import { MAX_SOURCE_BYTES, prismModule } from "../ruby/prism/parser.js";
import type { Language, SourceFile } from "../ruby/source-file.js";
import { packageFile } from "../support/package-files.js";

export interface WorkerInput {
  readonly prism: WebAssembly.Module;
  readonly port: MessagePort;
  readonly languages: readonly Language[];
  /** All the files' bytes, and the offset at which each starts and the last one ends. */
  readonly bytes: Uint8Array;
  readonly offsets: readonly number[];
  /** 1 for each file that some thread has taken. */
  readonly taken: Uint8Array;
}

export type WorkerBatch = [index: number, outcome: ParseOutcome][];

/** Below this much source for each thread, starting it costs more than it saves. */
const BYTES_PER_THREAD = 1_500_000;
const MAX_DEFAULT_THREADS = 4;

const ignore = (): void => undefined;

/** Nothing that outlives this holds the copy of the sources, so it is freed when the workers end. */
function startWorkers(
  count: number,
  files: readonly SourceFile[],
  taken: Uint8Array,
): { worker: Worker; port: MessagePort }[] {
  const offsets = [0];
  for (const { raw } of files) offsets.push(offsets.at(-1)! + raw.length);
  const bytes = Buffer.from(new SharedArrayBuffer(offsets.at(-1)));
  files.forEach(({ raw }, index) => bytes.write(raw, offsets[index]!, "latin1"));
  const languages = files.map(({ language }) => language);
  return Array.from({ length: count }, () => {
    const { port1, port2 } = new MessageChannel();
    const workerData: WorkerInput = { prism: prismModule(), port: port2, languages, bytes, offsets, taken };
    // A worker that fails costs only time: whatever it has not delivered is parsed here.
    const worker = new Worker(packageFile("dist/parse-worker.cjs"), {
      workerData,
      transferList: [port2],
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: 4 },
    }).on("error", ignore);
    worker.unref();
    return { worker, port: port1 };
  });
}

/**
 * Starts the workers, if the work pays for them, and returns a function that stops them.
 * When they are through with the needed files they go on to the others, which may yet be asked for as evidence.
 */
export function parseAhead(
  needed: readonly SourceFile[],
  all: readonly SourceFile[],
  jobs: number | undefined,
): () => void {
  const work = needed.reduce((sum, { raw }) => sum + raw.length, 0);
  const threads = Math.min(
    needed.length,
    jobs ?? Math.min(os.availableParallelism(), MAX_DEFAULT_THREADS, Math.floor(work / BYTES_PER_THREAD)),
  );
  if (threads < 2) return () => undefined;

  const isNeeded = new Set(needed);
  const files = [...all.filter((file) => !isNeeded.has(file) && file.language === "ruby"), ...needed].filter(
    ({ raw }) => raw.length <= MAX_SOURCE_BYTES,
  );
  const taken = new Uint8Array(new SharedArrayBuffer(files.length));
  const pool = startWorkers(threads - 1, files, taken);

  function collect(): void {
    for (const { port } of pool) {
      for (let batch = receiveMessageOnPort(port); batch; batch = receiveMessageOnPort(port)) {
        for (const [index, outcome] of batch.message as WorkerBatch) files[index]!.adopt(outcome);
      }
    }
  }

  files.forEach((file, index) => {
    file.beforeParsing = (): void => {
      if (Atomics.exchange(taken, index, 1)) collect();
    };
  });
  return () => {
    for (const file of files) file.beforeParsing = undefined;
    for (const { worker, port } of pool) {
      port.close();
      void worker.terminate();
    }
  };
}
