import path from "node:path";
import { relativePath, statOf } from "../files/paths.js";
import { checkoutOf } from "../files/repository.js";
import type { Workspace } from "../files/workspace.js";
import type { Proposal } from "../run/proposals.js";
import { escapeRegExp } from "../support/text.js";
import type { Outcome } from "./outcome.js";

/** The outcome with paths as a code host reads them: from the top of the repository. */
export function fromCheckout(outcome: Outcome, { root, cwd }: Workspace): Outcome {
  const top = checkoutOf(root, cwd);
  if (top === cwd) return outcome;
  const moved = (shown: string): string => relativePath(top, path.resolve(cwd, shown));

  /** A reason names files as `path:line`. Only its evidence is known to be one, and may have spaces in its name. */
  function movedReason({ reason, evidence }: Proposal): string | undefined {
    const known = evidence ? `${escapeRegExp(outcome.shown(evidence.file.path))}|` : "";
    return reason?.replace(new RegExp(`(?<![^\\s(])(?:${known}[^\\s(]+)(?=:\\d)`, "g"), (name) =>
      statOf(path.resolve(cwd, name))?.isFile() ? moved(name) : name,
    );
  }

  return {
    ...outcome,
    findings: outcome.findings.map((finding) => ({
      ...finding,
      path: moved(finding.path),
      proposal: { ...finding.proposal, reason: movedReason(finding.proposal) },
    })),
    diffs: outcome.diffs.map((diff) => ({ ...diff, path: moved(diff.path) })),
    problems: outcome.problems.map((problem) => ({ ...problem, path: moved(problem.path) })),
    shown: (file) => moved(outcome.shown(file)),
  };
}
