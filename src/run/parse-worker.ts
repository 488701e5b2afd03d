import { workerData } from "node:worker_threads";
import { prismModule } from "../ruby/prism/parser.js";
import { parseSource } from "../ruby/source-file.js";
import type { WorkerBatch, WorkerInput } from "./parse-ahead.js";

const BATCH_BYTES = 50_000;

const { prism, port, languages, bytes, offsets, taken } = workerData as WorkerInput;
const source = Buffer.from(bytes.buffer);
let batch: WorkerBatch = [];
let batchedBytes = 0;

function send(): void {
  const arrays = batch.flatMap(([, table]) =>
    "failure" in table ? [] : [table.bytes, table.types, table.names, table.links],
  );
  port.postMessage(
    batch,
    arrays.map(({ buffer }) => buffer as ArrayBuffer),
  );
  [batch, batchedBytes] = [[], 0];
}

prismModule(prism);
// From the back, since the main thread starts at the front.
for (let index = languages.length - 1; index >= 0; index--) {
  if (Atomics.exchange(taken, index, 1)) continue;
  const raw = source.toString("latin1", offsets[index], offsets[index + 1]);
  batch.push([index, parseSource(raw, languages[index]!)]);
  if ((batchedBytes += raw.length) >= BATCH_BYTES) send();
}
send();
