import picocolors from "picocolors";
import type { Colors } from "picocolors/types.js";
import { codeOf } from "../support/errors.js";

const PROGRESS_AFTER_MS = 1000;
const PROGRESS_EVERY_MS = 80;
const BAR_WIDTH = 24;
const CLEAR_LINE = "\r\x1b[K";

export function colorsFor(stream: NodeJS.WriteStream, forced: boolean | undefined): Colors {
  return picocolors.createColors(forced ?? (!!stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb"));
}

const leaveToCallback = (): void => undefined;

/** Resolves once the text is out. A reader that has gone away, as `head` does, is no error. */
export function print(stream: NodeJS.WriteStream, text: string | Buffer): Promise<void> {
  if (text.length === 0 || stream.destroyed) return Promise.resolve();
  // The listener that Node adds for a worker's output throws the error again if it is the only one.
  if (!stream.listeners("error").includes(leaveToCallback)) stream.on("error", leaveToCallback);
  return new Promise((resolve, reject) => {
    stream.write(text, (error) =>
      error && !["EPIPE", "ECONNRESET", "ERR_STREAM_DESTROYED"].includes(codeOf(error)!) ? reject(error) : resolve(),
    );
  });
}

export interface Progress {
  readonly update: (done: number, total: number) => void;
  readonly clear: () => void;
}

/** A bar that appears once a run has lasted a second. */
export function progressBar(write: (text: string) => void, elapsedMs = (): number => performance.now()): Progress {
  let drawnAt: number | undefined;
  return {
    update(done, total) {
      const now = elapsedMs();
      if (now < (drawnAt === undefined ? PROGRESS_AFTER_MS : drawnAt + PROGRESS_EVERY_MS)) return;
      drawnAt = now;
      write(
        `${CLEAR_LINE}${"█".repeat(Math.floor((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, "░")} ${done}/${total} files`,
      );
    },
    clear() {
      if (drawnAt !== undefined) write(CLEAR_LINE);
    },
  };
}

export async function readStdin(): Promise<string> {
  const chunks: Buffer[] = [];
  for await (const chunk of process.stdin) chunks.push(chunk as Buffer);
  return Buffer.concat(chunks).toString("latin1");
}
