import fs from "node:fs";

// The system backs only the pages that are written.
const CHUNK_BYTES = 16 * 1024 * 1024;

/** Holds files side by side outside the heap, where the collector never moves them and worker threads can read them. */
export class SourceStore {
  #chunk: Buffer = Buffer.alloc(0);
  #used = 0;

  /** Without a `stat`, as a run reads thousands of small files. */
  read(file: string): Buffer {
    const descriptor = fs.openSync(file, "r");
    try {
      for (let end = this.#used; ;) {
        if (end === this.#chunk.length) end = this.#moveToNewChunk();
        const size = fs.readSync(descriptor, this.#chunk, end, this.#chunk.length - end, null);
        if (size === 0) return this.#chunk.subarray(this.#used, (this.#used = end));
        end += size;
      }
    } finally {
      fs.closeSync(descriptor);
    }
  }

  /** Takes along what has been read of the current file, and gives its length. */
  #moveToNewChunk(): number {
    const begun = this.#chunk.subarray(this.#used);
    this.#chunk = Buffer.from(new SharedArrayBuffer(Math.max(CHUNK_BYTES, begun.length * 2)));
    this.#used = 0;
    return begun.copy(this.#chunk);
  }
}
