// The shared memory through which threads divide the files among them and hand over what they parsed.
import type { Language } from "../ruby/source-file.js";

/** A file's row on the board. */
export const enum Cell {
  State,
  Worker,
  Offset,
  Columns,
}

export const enum State {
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
  readonly board: Int32Array;
  /** This worker's number, and the memory for its tables. */
  readonly worker: number;
  readonly output: SharedArrayBuffer;
}

export const cellOf = (file: number, cell: Cell): number => file * Cell.Columns + cell;

/** Takes a file if it is free, and gives the state that it had. */
export const claim = (board: Int32Array, file: number, state: State): State =>
  Atomics.compareExchange(board, cellOf(file, Cell.State), State.Free, state);
