import type { Colors } from "picocolors/types.js";
import { hasEdits } from "../run/proposals.js";
import { groupBy, isDefined } from "../support/collections.js";
import { plural } from "../support/text.js";
import type { Outcome, ShownFinding } from "./outcome.js";
import { safe } from "./safe-text.js";

export interface SummaryContext {
  readonly isWritten: boolean;
  readonly isInteractive?: boolean;
  /** The run's own command line with another flag in place of its mode. */
  readonly commandWith: (flag: string) => string;
}

/** What can become of a finding, in the order in which a codemod's line tells it. */
const FATES = {
  fix: { color: "green", one: "fix", many: "fixes" },
  applied: { color: "green", one: "edit applied", many: "edits applied" },
  forced: { color: "yellow", one: "unsafe edit", many: "unsafe edits" },
  left: { color: "dim", one: "edit left", many: "edits left" },
  unwritten: { color: "red", one: "not written", many: "not written" },
  review: { color: "yellow", one: "to review", many: "to review" },
} as const;
type Fate = keyof typeof FATES;

/** Tells whether the file of a finding's edit is among the diffs. Of a change that spans files, all are or none. */
function isAmongDiffs({ diffs, shown }: Outcome): (finding: ShownFinding) => boolean {
  const changed = new Set(diffs.map(({ path }) => path));
  return ({ path, change, proposal: { creates } }) =>
    changed.has(change ? shown(change.proposal.parts![0]!.file.path) : path) ||
    (!!creates && changed.has(shown(creates.path)));
}

function fateOf(finding: ShownFinding, isChanged: boolean, { isWritten, isInteractive }: SummaryContext): Fate {
  const { status, isApplied, proposal } = finding;
  if (isApplied && isWritten && !isChanged) return "unwritten";
  if (isInteractive && hasEdits(proposal)) return isApplied ? "applied" : "left";
  return status === "review" && isApplied ? "forced" : status;
}

function counts(
  findings: readonly ShownFinding[],
  isChanged: (finding: ShownFinding) => boolean,
  context: SummaryContext,
  colors: Colors,
): string {
  // A finding that is shown at several places was one question.
  const counted = context.isInteractive
    ? new Map(findings.map((each) => [each.change ?? each.proposal, each])).values()
    : findings;
  const byFate = groupBy([...counted], (finding) => fateOf(finding, isChanged(finding), context));
  return Object.entries(FATES)
    .flatMap(([fate, { color, one, many }]) => {
      const count = byFate.get(fate as Fate)?.length;
      return count ? colors[color](plural(count, one, many)) : [];
    })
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

export function renderSummary(outcome: Outcome, context: SummaryContext, colors: Colors): string {
  const { findings, diffs, filesScanned, codemods, signOfUnreadCode } = outcome;
  const { isWritten, commandWith } = context;
  const scanned = `${plural(filesScanned, "file")} scanned`;
  const todo = (outcome.todo ?? []).map((step) => `  - ${safe(step)}`);
  if (todo.length > 0) todo.unshift(colors.bold("Left to do:"));
  if (findings.length === 0)
    return [`${outcome.byVersion ? "No removed form was found" : "Nothing to change"} (${scanned}).`, ...todo, ""].join(
      "\n",
    );
  const byCodemod = groupBy(findings, ({ proposal }) => proposal.codemod);
  const found = codemods.filter((codemod) => byCodemod.has(codemod));
  const width = Math.max(...found.map(({ name }) => name.length));
  const isChanged = isAmongDiffs(outcome);
  const applied = findings.filter((finding) => finding.isApplied && isChanged(finding));
  const warnings = notesOn(applied, signOfUnreadCode).map((note) => `${colors.yellow("Note:")} ${safe(note)}`);
  const next: [string, string][] = [];
  if (isWritten && diffs.length > 0) next.push(["Run your tests, then read the changes:", "git diff"]);
  if (!isWritten && diffs.length > 0) next.push(["To apply the edits:", commandWith("--write")]);
  if (findings.some(({ status, isApplied, proposal }) => status === "review" && !isApplied && hasEdits(proposal))) {
    next.push(["To decide on the held ones:", commandWith("--interactive")]);
  }
  return [
    ...(outcome.byVersion?.flatMap(([heading, lines]) => [
      colors.bold(heading),
      ...lines.map((line) => `  ${safe(line)}`),
    ]) ??
      found.map(
        (codemod) => `  ${codemod.name.padEnd(width)}  ${counts(byCodemod.get(codemod)!, isChanged, context, colors)}`,
      )),
    "",
    `${colors.bold(`${plural(diffs.length, "file")} ${isWritten ? "changed" : "would change"}`)} (${scanned}).`,
    ...warnings,
    ...todo,
    ...next.map(([label, command]) => `${label} ${colors.cyan(safe(command))}`),
    "",
  ].join("\n");
}
