import ignore, { type Ignore } from "ignore";
import { memoize } from "../support/collections.js";
import { escapeRegExp } from "../support/text.js";

interface Line {
  readonly pattern: string;
  /** What every path that the pattern matches contains, once a slash is put before it. */
  readonly clue: string;
}

function clueOf(pattern: string): string {
  if (/[\\[\s]|\/\//.test(pattern)) return "";
  const parts = pattern.replace(/^!/, "").split(/\/?\*\*+\/?|[*?]/);
  return parts.reduce((longest, part) => (part.length > longest.length ? part : longest));
}

/** One `.gitignore`. Compiling a pattern is slow, so a path meets only those whose plain text it has. */
export class IgnoreFile {
  readonly #lines: readonly Line[];
  readonly #anyClue: RegExp;
  readonly #compiled = memoize((patterns: string): Ignore =>
    ignore({ ignorecase: false, allowRelativePaths: true }).add(patterns),
  );

  constructor(text: string) {
    const patterns = text.split("\n").filter((line) => line && !line.startsWith("#"));
    this.#lines = patterns.map((pattern) => ({ pattern, clue: clueOf(pattern) }));
    this.#anyClue = new RegExp(this.#lines.map(({ clue }) => escapeRegExp(clue)).join("|"));
  }

  /** Undefined if no pattern speaks of the path. A folder's ends in a slash. */
  ignores(path: string): boolean | undefined {
    const rooted = `/${path}`;
    if (!this.#anyClue.test(rooted)) return undefined;
    const candidates = this.#lines.filter(({ clue }) => rooted.includes(clue));
    const { ignored, unignored } = this.#compiled(candidates.map(({ pattern }) => pattern).join("\n")).test(path);
    return ignored || unignored ? ignored : undefined;
  }
}
