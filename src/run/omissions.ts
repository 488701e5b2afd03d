import { getOrCreate } from "../support/collections.js";

/** Why a file is not scanned, or not by every codemod. */
export interface Cause {
  readonly kind: "config" | "rubocop" | "unchanged" | "evidence" | "generated" | "not walked";
  /** The config file that says so, relative to the root. */
  readonly config?: string;
  /** Set where just one codemod is kept from the file. */
  readonly codemod?: string;
}

export interface Omission extends Cause {
  readonly files: string[];
}

/** What a run was asked for and left out, so that it can say so. */
export class Omissions {
  readonly #byCause = new Map<string, Omission>();

  add(file: string, cause: Cause): void {
    const key = [cause.kind, cause.config, cause.codemod].join("\0");
    getOrCreate(this.#byCause, key, () => ({ ...cause, files: [] })).files.push(file);
  }

  get all(): Omission[] {
    return [...this.#byCause.values()];
  }
}
