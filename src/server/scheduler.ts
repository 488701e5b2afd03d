// Does one piece of work at a time, the most urgent first, and lets new messages in between.
import type { Editor } from "./editor.js";
import type { Projects } from "./projects.js";
import type { Publisher } from "./publisher.js";

/** Work that cannot be interrupted waits until typing has paused this long. */
const PAUSE_MS = 200;
const MIN_POLL_MS = 1000;
/** Looking at the disk may take this share of the time, however large the project is. */
const POLL_SHARE = 0.02;

export class Scheduler {
  #queue: Promise<unknown> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  /** The open files whose findings are known to be up to date. */
  readonly #settled = new Set<string>();
  #hasShownClosed = true;
  #pauseEnds = 0;
  #nextPoll = 0;

  constructor(
    private readonly editor: Editor,
    private readonly projects: Projects,
    private readonly publisher: Publisher,
    private readonly onFault: (error: unknown) => void,
  ) {}

  /** Runs a task on the buffers as they are when its turn comes. */
  run<Result>(task: () => Result | Promise<Result>): Promise<Result> {
    const result = this.#queue.then(() => {
      if (this.projects.takeBuffers()) this.unsettle();
      return task();
    });
    this.#queue = result.catch(() => undefined);
    return result;
  }

  typed(): void {
    this.#pauseEnds = performance.now() + PAUSE_MS;
    this.#wake(0);
  }

  /** Has every file looked at again. */
  unsettle(): void {
    this.#settled.clear();
    this.#hasShownClosed = false;
    this.#wake(0);
  }

  /** Not every editor reports changes to files, so the server also looks for itself. */
  checkDisk(among?: readonly string[]): void {
    const start = performance.now();
    if (this.projects.checkDisk(among)) this.unsettle();
    if (!among) this.#nextPoll = performance.now() + Math.max(MIN_POLL_MS, (performance.now() - start) / POLL_SHARE);
  }

  #wake(delay: number): void {
    clearTimeout(this.#timer);
    const step = async (): Promise<void> => {
      const timer = this.#timer;
      const wait = await this.#step();
      // Something that came in meanwhile has set an earlier time.
      if (timer === this.#timer) this.#wake(wait);
    };
    this.#timer = setTimeout(() => void this.run(step).catch(this.onFault), delay).unref();
  }

  /** Gives the time until the next step. */
  async #step(): Promise<number> {
    const documents = [...this.editor.documents.values()].reverse();
    const edited = documents.find((document) => !this.publisher.isAnswered(document));
    if (edited) {
      if (await this.publisher.answer(edited)) this.#settled.add(edited.file);
      return 0;
    }
    if (!this.#hasShownClosed) this.publisher.showClosed();
    this.#hasShownClosed = true;
    if (performance.now() < this.#pauseEnds) return this.#pauseEnds - performance.now();
    const unsettled = documents.find(({ file }) => !this.#settled.has(file));
    if (unsettled) {
      this.#settled.add(unsettled.file);
      await this.publisher.settle(unsettled);
      return 0;
    }
    if (performance.now() >= this.#nextPoll) this.checkDisk();
    return this.#nextPoll - performance.now();
  }
}
