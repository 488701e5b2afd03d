// The shared memory through which threads divide the files among them and hand over what they parsed.
import type { PackedTable } from "../ruby/prism/node-table.js";
import { prismModule } from "../ruby/prism/parser.js";
import { type Language, type SourceFile, parseSource, sizeOf } from "../ruby/source-file.js";
import { once } from "../support/collections.js";
import { sharedCells } from "../support/shared-memory.js";

/** A table takes three to five times its source. The system backs only the pages that are written. */
const ROOM_PER_BYTE = 10;
const [MIN_ROOM, MAX_ROOM] = [2 ** 20, 2 ** 30];
const MAX_WAIT_MS = 1000;

/** A file's row on the board. */
const enum Cell {
  State,
  Worker,
  Offset,
  Columns,
}

const enum State {
  Free,
  Taken,
  Delivered,
  /** The main thread parses it, also when a worker found an error or ran out of room. */
  LeftToMain,
}

export interface Assignment {
  readonly prism: WebAssembly.Module;
  readonly sources: readonly Uint8Array[];
  readonly languages: readonly Language[];
  /** So many of them are parsed in their order, and the rest only when they are urgent. */
  readonly expected: number;
  readonly board: Int32Array;
  /** A count, and then the files that the main thread is about to need. It takes them from the front, and workers from the back. */
  readonly urgent: Int32Array;
  /** This worker's number, and the memory for its tables. */
  readonly worker: number;
  readonly output: SharedArrayBuffer;
}

export interface Board {
  readonly assignments: readonly Assignment[];
  /** Puts some files before all others. False if that leaves nothing for a worker. */
  readonly hurry: (files: readonly SourceFile[]) => boolean;
}

const cellOf = (file: number, cell: Cell): number => file * Cell.Columns + cell;

/** Takes a file if it is free, and gives the state that it had. */
const claim = (board: Int32Array, file: number, state: State): State =>
  Atomics.compareExchange(board, cellOf(file, Cell.State), State.Free, state);

/**
 * Makes an assignment for each worker, and has the files look on the board before they parse themselves.
 * The first `needed` files are sure to be asked for, in their order, and those up to `expected` are likely to be.
 */
export function assign(
  files: readonly SourceFile[],
  { needed, expected = needed }: { needed: number; expected?: number },
  workers: number,
): Board {
  const board = sharedCells(files.length * Cell.Columns);
  const urgent = sharedCells(1 + files.length);
  const largestShare = Math.ceil(sizeOf(files) * Math.min(1, 2 / workers));
  const room = Math.min(MAX_ROOM, MIN_ROOM + largestShare * ROOM_PER_BYTE);
  const outputs = Array.from({ length: workers }, () => new SharedArrayBuffer(room));

  const stateOf = (file: number): State => Atomics.load(board, cellOf(file, Cell.State));
  function tableOf(file: number): PackedTable | undefined {
    if (claim(board, file, State.LeftToMain) === State.Taken) {
      // This thread has caught up, so it parses the next files instead of waiting.
      for (let next = file + 1; next < needed && stateOf(file) === State.Taken; next++)
        if (claim(board, next, State.LeftToMain) === State.Free) void files[next]!.tree;
      Atomics.wait(board, cellOf(file, Cell.State), State.Taken, MAX_WAIT_MS);
    }
    if (stateOf(file) !== State.Delivered) return undefined;
    return new Uint8Array(outputs[board[cellOf(file, Cell.Worker)]!]!, board[cellOf(file, Cell.Offset)]);
  }
  files.forEach((file, index) => (file.parsedElsewhere = (): PackedTable | undefined => tableOf(index)));

  const numbers = once(() => new Map(files.map((file, index) => [file, index])));
  function hurry(wanted: readonly SourceFile[]): boolean {
    const free = wanted
      .flatMap((file) => (file.isParsed ? [] : (numbers().get(file) ?? [])))
      .filter((file) => stateOf(file) === State.Free);
    if (free.length < 2) return false;
    urgent.set(free, 1);
    Atomics.store(urgent, 0, free.length);
    return true;
  }

  const [sources, languages] = [files.map(({ bytes }) => bytes), files.map(({ language }) => language)];
  const shared = { prism: prismModule(), sources, languages, expected, board, urgent };
  return { assignments: outputs.map((output, worker) => ({ ...shared, worker, output })), hurry };
}

/** A worker's side. It gives a function that parses whatever has become urgent since. */
export function parseAll({
  prism,
  sources,
  languages,
  expected,
  board,
  urgent,
  worker,
  output,
}: Assignment): () => void {
  prismModule(prism);
  let used = 0;
  function allocate(size: number): Uint8Array {
    if (used + size > output.byteLength) throw new Error("no room is left, which ends this worker");
    return new Uint8Array(output, used, size);
  }
  function parseIfFree(file: number): void {
    if (claim(board, file, State.Taken) !== State.Free) return;
    const { buffer, byteOffset, length } = sources[file]!;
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
  }
  function parseUrgent(): void {
    for (let left; (left = Atomics.load(urgent, 0)) > 0;)
      if (Atomics.compareExchange(urgent, 0, left, left - 1) === left) parseIfFree(urgent[left]!);
  }
  for (let file = 0; file < expected; file++) {
    parseUrgent();
    parseIfFree(file);
  }
  return parseUrgent;
}
