import { type RunReport, toReport } from "../output/json.js";
import { toOutcome } from "../output/outcome.js";
import { analyse } from "../run/analyse.js";
import type { Scope } from "../run/open-project.js";
import { writeResults } from "../run/write-results.js";

export interface RunOptions extends Scope {
  /** Applies the edits in place. Without it nothing is written. */
  readonly write?: boolean;
}

/** Runs codemods and returns what `--format json` prints. Rejects on bad options or a bad config file. */
export async function run(options: RunOptions = {}): Promise<RunReport> {
  const analysis = await analyse(options, { purpose: options.write ? "write" : "check" });
  const changes = options.write ? await writeResults(analysis) : analysis.changes;
  return toReport(toOutcome({ ...analysis, changes }));
}
