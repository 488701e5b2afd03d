// The findings and problems that go to stderr.
import type { Colors } from "picocolors/types.js";
import type { Problem } from "../files/workspace.js";
import { display } from "../ruby/encoding.js";
import type { Place } from "../ruby/source-file.js";
import { type Outcome, type ShownFinding, isPart } from "./outcome.js";
import { safe } from "./safe-text.js";

const MAX_QUOTED_CHARACTERS = 160;

export function quoteLine({ file, start }: Place, colors: Colors): string {
  const span = file.lineSpanAt(start);
  const text = display(
    file.raw.slice(span.start, Math.min(span.end, span.start + 4 * MAX_QUOTED_CHARACTERS)),
    file.encoding,
  ).trim();
  const shortened = text.length > MAX_QUOTED_CHARACTERS ? `${text.slice(0, MAX_QUOTED_CHARACTERS)}…` : text;
  return `${colors.dim(`${String(file.lineAt(start)).padStart(6)} |`)} ${safe(shortened)}\n`;
}

export function renderFinding(finding: ShownFinding, colors: Colors): string {
  const { message } = finding;
  const { codemod, reason, evidence } = finding.proposal;
  const status = reason ? colors.yellow(finding.isApplied ? "review, applied" : "review") : colors.green("fix");
  const headline = `${colors.bold(`${safe(finding.path)}:${finding.line}:${finding.column}`)} ${status} ${colors.dim(codemod.name)} ${safe(message)}\n`;
  if (!reason || isPart(finding)) return headline;
  const isElsewhere =
    evidence && (evidence.file.path !== finding.file.path || evidence.file.lineAt(evidence.start) !== finding.line);
  return `${headline}${quoteLine(finding, colors)}  ${safe(reason)}\n${isElsewhere ? quoteLine(evidence, colors) : ""}\n`;
}

export function renderProblem({ path, line, message, isError, isWarning }: Problem, colors: Colors): string {
  const label = isError ? colors.red("error") : colors.yellow(isWarning ? "warning" : "skipped");
  return `${colors.bold(safe(path) + (line ? `:${line}` : ""))}: ${label}: ${safe(message)}\n`;
}

export function renderNotes({ findings }: Outcome, showFixes: boolean, colors: Colors): string {
  return findings
    .filter(({ status }) => showFixes || status === "review")
    .map((finding) => renderFinding(finding, colors))
    .join("");
}
