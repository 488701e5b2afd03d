import type { Colors } from "picocolors/types.js";
import { groupBy, isDefined } from "../support/collections.js";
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

function notesOn(applied: readonly ShownFinding[], signOfUnreadCode: Outcome["signOfUnreadCode"]): string[] {
  const codemods = [...new Set(applied.map(({ proposal }) => proposal.codemod))];
  const notices = new Set(codemods.flatMap(({ notice }) => notice || []));
  const risks = codemods.map(({ riskFromOutside }) => riskFromOutside).filter(isDefined);
  const sign = risks.length > 0 ? signOfUnreadCode() : undefined;
  if (sign) notices.add(`${sign}, so code elsewhere may ${risks.join(" or ")}. Add that code with --evidence DIR.`);
  return [...notices];
}

export function renderSummary(
  { findings, diffs, filesScanned, codemods, signOfUnreadCode }: Outcome,
  { isWritten, commandWith }: SummaryContext,
  colors: Colors,
): string {
  const scanned = `${plural(filesScanned, "file")} scanned`;
  if (findings.length === 0) return `Nothing to change (${scanned}).\n`;
  const byCodemod = groupBy(findings, ({ proposal }) => proposal.codemod);
  const found = codemods.filter((codemod) => byCodemod.has(codemod));
  const width = Math.max(...found.map(({ name }) => name.length));
  const applied = findings.filter(({ isApplied }) => isApplied);
  const warnings = notesOn(applied, signOfUnreadCode).map((note) => `${colors.yellow("Note:")} ${safe(note)}`);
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
