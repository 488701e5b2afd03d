import { parentPort } from "node:worker_threads";
import { type WordTable, fill } from "../project/search/word-table.js";
import { prismModule } from "../ruby/prism/parser.js";
import { parseSource } from "../ruby/source-file.js";
import { type Assignment, Cell, State, cellOf, claim } from "./parse-board.js";

function parseAll({ prism, sources, languages, board, worker, output }: Assignment): void {
  prismModule(prism);
  let used = 0;
  function allocate(size: number): Uint8Array {
    if (used + size > output.byteLength) throw new Error("no room is left, which ends this worker");
    return new Uint8Array(output, used, size);
  }
  sources.forEach(({ buffer, byteOffset, length }, file) => {
    if (claim(board, file, State.Taken) !== State.Free) return;
    let state = State.LeftToMain;
    try {
      const outcome = parseSource(Buffer.from(buffer, byteOffset, length), languages[file]!, allocate);
      if ("failure" in outcome) return;
      board[cellOf(file, Cell.Worker)] = worker;
      board[cellOf(file, Cell.Offset)] = used;
      used += Math.ceil(outcome.length / 4) * 4;
      state = State.Delivered;
    } finally {
      Atomics.store(board, cellOf(file, Cell.State), state);
      Atomics.notify(board, cellOf(file, Cell.State));
    }
  });
}

parentPort!.on("message", (task: Assignment | WordTable) => ("board" in task ? parseAll(task) : fill(task)));
