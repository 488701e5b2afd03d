import type { Codemod } from "../api/codemod.js";
import { signOfPlugins } from "../files/plugin-signs.js";
import type { Problem } from "../files/workspace.js";
import { toRawUtf8 } from "../ruby/encoding.js";
import type { SourceFile } from "../ruby/source-file.js";
import type { Analysis } from "../run/analyse.js";
import { type Proposal, messageAt } from "../run/proposals.js";
import type { Revision } from "../run/revision.js";
import type { Verdict } from "../run/rewrite-file.js";
import { compareText } from "../support/text.js";
import { hunksOf, linesOf } from "./hunks.js";
import type { FileDiff } from "./unified-diff.js";
import { upgradeList, upgradeSteps } from "./upgrade-list.js";

export interface ShownFinding {
  readonly proposal: Proposal;
  readonly message: string;
  readonly status: "fix" | "review";
  readonly isApplied: boolean;
  /** The file before the run, and the finding's offset in it. */
  readonly file: SourceFile;
  readonly start: number;
  readonly path: string;
  readonly line: number;
  readonly column: number;
  /** Set on each place of a change that spans files, where that is shown place by place. */
  readonly change?: ShownChange;
}

export interface ShownChange {
  /** From 1. */
  readonly number: number;
  readonly proposal: Proposal;
}

/** A run's result with paths as they are printed, which every format is made from. */
export interface Outcome {
  readonly findings: readonly ShownFinding[];
  readonly diffs: readonly FileDiff[];
  readonly problems: readonly Problem[];
  readonly codemods: readonly Codemod[];
  readonly filesScanned: number;
  readonly todo?: readonly string[];
  /** What an `upgrade` found, under a heading for each version. */
  readonly byVersion?: readonly (readonly [heading: string, lines: readonly string[]])[];
  readonly shown: (path: string) => string;
  /** A sign that the project runs with code that was not read. There is none once evidence is given. */
  readonly signOfUnreadCode: () => string | undefined;
}

export const diffOfRevision = (revision: Revision, path: string): FileDiff => ({
  path,
  created: false,
  encoding: revision.original.encoding,
  hunks: hunksOf(revision),
});

const diffOfNewFile = (path: string, text: string): FileDiff => ({
  path,
  created: true,
  encoding: "utf-8",
  hunks: [{ oldStart: 0, newStart: 0, lines: linesOf(toRawUtf8(text)).map((line) => ({ sign: "+", text: line })) }],
});

/** The parts of a change, each as a finding of its own that points to the change's place. */
function verdictsOnParts({ proposal, isApplied }: Verdict, shown: Outcome["shown"]): Verdict[] {
  const { codemod, reason, parts = [] } = proposal;
  const home = { file: proposal.file, start: proposal.places[0]!.start };
  const place = `${shown(home.file.path)}:${home.file.lineAt(home.start)}`;
  return parts.map(({ file, at, message, edits }) => ({
    proposal: {
      codemod,
      file,
      places: [at],
      message,
      edits,
      reason: reason && `it belongs to the change at ${place}`,
      evidence: home,
    },
    offsets: [at.start],
    isApplied,
  }));
}

function findingsOf(results: Analysis["results"], shown: Outcome["shown"]): ShownFinding[] {
  const findingsIn = (
    file: SourceFile,
    { proposal, offsets, isApplied }: Verdict,
    change?: ShownChange,
  ): ShownFinding[] =>
    offsets.map((start, index) => {
      const { line, column } = file.positionAt(start);
      const message = messageAt(proposal, index);
      const status = proposal.reason ? "review" : "fix";
      return { proposal, message, status, isApplied, file, start, path: shown(file.path), line, column, change };
    });
  let changes = 0;
  const findings = results.flatMap(({ revision: { original }, verdicts }) =>
    verdicts.flatMap((verdict) => {
      const { proposal, isApplied } = verdict;
      if (!proposal.parts?.length || (proposal.reason && !isApplied)) return findingsIn(original, verdict);
      const change = { number: ++changes, proposal };
      return [verdict, ...verdictsOnParts(verdict, shown)].flatMap((each) =>
        findingsIn(each.proposal.file, each, change),
      );
    }),
  );
  return findings.sort((left, right) => compareText(left.file.path, right.file.path) || left.start - right.start);
}

/** Whether a finding is one of the other places of a change. */
export const isPart = ({ change, proposal }: ShownFinding): boolean => !!change && change.proposal !== proposal;

export function toOutcome({ workspace, settings, results, changes, filesScanned, todo, upgrade }: Analysis): Outcome {
  const shown = (path: string): string => workspace.shown(path);
  const findings = findingsOf(results, shown);
  const created = new Map(changes.flatMap(({ creates }) => creates.map(({ path, text }) => [path, text] as const)));
  const diffs = [
    ...changes
      .filter(({ revision }) => revision.changes.length > 0)
      .map(({ revision }) => diffOfRevision(revision, shown(revision.original.path))),
    ...[...created].map(([path, text]) => diffOfNewFile(shown(path), text)),
  ];
  return {
    findings,
    diffs: diffs.sort((left, right) => compareText(left.path, right.path)),
    problems: workspace.problems.map((problem) => ({ ...problem, path: shown(problem.path) })),
    codemods: settings.active.map(({ codemod }) => codemod),
    filesScanned,
    todo: upgrade ? upgradeSteps(findings, upgrade) : todo,
    byVersion: upgrade && upgradeList(findings, upgrade),
    shown,
    signOfUnreadCode: () => (settings.evidence.length > 0 ? undefined : signOfPlugins(workspace)),
  };
}
