import type { Colors } from "picocolors/types.js";
import { groupBy } from "../support/collections.js";
import { plural } from "../support/text.js";
import type { Outcome, ShownFinding } from "./outcome.js";
import { safe } from "./safe-text.js";

export interface SummaryContext {
  readonly isWritten: boolean;
  /** The run's own command line with another flag in place of its mode. */
  readonly commandWith: (flag: string) => string;
}

function counts(findings: readonly ShownFinding[], colors: Colors): string {
  const fixes = findings.filter(({ status }) => status === "fix").length;
  const reviews = findings.length - fixes;
  return [fixes && colors.green(plural(fixes, "fix", "fixes")), reviews && colors.yellow(`${reviews} to review`)]
    .filter(Boolean)
    .join(", ");
}

export function renderSummary(
  { findings, diffs, filesScanned, codemods }: Outcome,
  { isWritten, commandWith }: SummaryContext,
  colors: Colors,
): string {
  const scanned = `${plural(filesScanned, "file")} scanned`;
  if (findings.length === 0) return `Nothing to change (${scanned}).\n`;
  const byCodemod = groupBy(findings, ({ proposal }) => proposal.codemod);
  const found = codemods.filter((codemod) => byCodemod.has(codemod));
  const width = Math.max(...found.map(({ name }) => name.length));
  const applied = findings.filter(({ isApplied }) => isApplied);
  const warnings = new Set(
    applied.flatMap(({ proposal: { codemod } }) =>
      codemod.notice ? [`${colors.yellow("Note:")} ${safe(codemod.notice)}`] : [],
    ),
  );
  const next: [string, string][] = [];
  if (isWritten && diffs.length > 0) next.push(["Run your tests, then read the changes:", "git diff"]);
  if (!isWritten && diffs.length > 0) next.push(["To apply the edits:", commandWith("--write")]);
  if (
    findings.some(({ status, isApplied, proposal }) => status === "review" && !isApplied && proposal.edits.length > 0)
  ) {
    next.push(["To decide on the held ones:", commandWith("--interactive")]);
  }
  return [
    ...found.map((codemod) => `  ${codemod.name.padEnd(width)}  ${counts(byCodemod.get(codemod)!, colors)}`),
    "",
    `${colors.bold(`${plural(diffs.length, "file")} ${isWritten ? "changed" : "would change"}`)} (${scanned}).`,
    ...warnings,
    ...next.map(([label, command]) => `${label} ${colors.cyan(safe(command))}`),
    "",
  ].join("\n");
}
