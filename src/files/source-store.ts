import { constants } from "node:buffer";
import fs from "node:fs";
import type { Content } from "../ruby/source-file.js";

// The system backs only the pages that are written.
const CHUNK_BYTES = 16 * 1024 * 1024;

/** Files that were read in a row. They become one string, since Node keeps a long string outside the heap too. */
interface Run {
  readonly start: number;
  end: number;
  text?: string;
}

/** Holds files side by side outside the heap, where the collector never moves them and worker threads can read them. */
export class SourceStore {
  #chunk: Buffer = Buffer.alloc(0);
  #used = 0;
  #run: Run | undefined;

  /** Without a `stat`, as a run reads thousands of small files. */
  read(file: string): Content {
    const descriptor = fs.openSync(file, "r");
    try {
      for (let end = this.#used; ;) {
        if (end === this.#chunk.length) end = this.#moveToNewChunk();
        const size = fs.readSync(descriptor, this.#chunk, end, this.#chunk.length - end, null);
        if (size === 0) return this.#keepUpTo(end);
        end += size;
      }
    } finally {
      fs.closeSync(descriptor);
    }
  }

  #keepUpTo(end: number): Content {
    const [chunk, start] = [this.#chunk, this.#used];
    if (!this.#run || this.#run.text !== undefined) this.#run = { start, end };
    const run = this.#run;
    this.#used = run.end = end;
    return {
      bytes: chunk.subarray(start, end),
      raw: () => (run.text ??= chunk.toString("latin1", run.start, run.end)).slice(start - run.start, end - run.start),
    };
  }

  /** Takes along what has been read of the current file, and gives its length. */
  #moveToNewChunk(): number {
    const begun = this.#chunk.subarray(this.#used);
    const size = Math.max(CHUNK_BYTES, begun.length * 2);
    if (size > constants.MAX_STRING_LENGTH) throw new Error("it is too large to be held as text");
    this.#chunk = Buffer.from(new SharedArrayBuffer(size));
    this.#used = 0;
    this.#run = undefined;
    return begun.copy(this.#chunk);
  }
}
