import { display } from "../ruby/encoding.js";
import type { Outcome } from "./outcome.js";
import { diffBody, fileHeader } from "./unified-diff.js";

/** What `--format json` prints. Lines and columns count from 1, in characters, in the file as it was before the run. */
export interface RunReport {
  readonly version: 1;
  readonly findings: readonly {
    readonly codemod: string;
    readonly path: string;
    readonly line: number;
    readonly column: number;
    readonly status: "fix" | "review";
    readonly message: string;
    readonly reason?: string;
    /** The findings that have the same number are one change, which is made whole or not at all. */
    readonly change?: number;
    /** In an `upgrade`, the first Rails that takes the new form, unless all do. */
    readonly railsFrom?: string;
  }[];
  readonly files: readonly { readonly path: string; readonly created: boolean; readonly diff: string }[];
  readonly problems: readonly { readonly path: string; readonly line?: number; readonly message: string }[];
  /** What a `rename` or an `upgrade` leaves for a person to do. */
  readonly todo?: readonly string[];
  readonly summary: {
    readonly filesScanned: number;
    readonly filesChanged: number;
    readonly fixes: number;
    readonly reviews: number;
  };
}

/** @internal */
export function toReport({ findings, diffs, problems, filesScanned, todo }: Outcome): RunReport {
  const fixes = findings.filter(({ status }) => status === "fix").length;
  return {
    version: 1,
    findings: findings.map(
      ({ proposal: { codemod, reason, removal }, message, path, line, column, status, change }) => ({
        codemod: codemod.name,
        path,
        line,
        column,
        status,
        message,
        ...(reason && { reason }),
        ...(change && { change: change.number }),
        ...(removal?.since && { railsFrom: removal.since }),
      }),
    ),
    files: diffs.map((diff) => ({
      path: diff.path,
      created: diff.created,
      diff: fileHeader(diff) + display(diffBody(diff), diff.encoding),
    })),
    problems: problems.map(({ path, line, message }) => ({ path, ...(line && { line }), message })),
    ...(todo && { todo }),
    summary: { filesScanned, filesChanged: diffs.length, fixes, reviews: findings.length - fixes },
  };
}

/** @internal JSON in which no character can drive a terminal. */
export const toJson = (value: unknown): string =>
  `${JSON.stringify(value, undefined, 2).replace(/[\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`)}\n`;
