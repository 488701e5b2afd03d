import { type RunReport, toReport } from "../output/json.js";
import { toOutcome } from "../output/outcome.js";
import { writeResults } from "../run/write-results.js";
import type { RunOptions } from "./run.js";

export type RenameOptions = Pick<
  RunOptions,
  "cwd" | "root" | "paths" | "config" | "evidence" | "railsVersion" | "loadFromConfig" | "unsafe" | "jobs" | "write"
>;

/**
 * Renames `table.column`, `Class#name` or `Class.name`, and returns what `--format json` prints.
 * Rejects, with nothing written, if the target is not known or the new name is taken or invalid.
 */
export async function rename(target: string, newName: string, options: RenameOptions = {}): Promise<RunReport> {
  const { analyseRename } = await import("../run/rename.js");
  const analysis = await analyseRename(target, newName, options, { purpose: options.write ? "write" : "check" });
  const changes = options.write ? await writeResults(analysis) : analysis.changes;
  return toReport(toOutcome({ ...analysis, changes }));
}
