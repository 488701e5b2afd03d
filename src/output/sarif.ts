import { display } from "../ruby/encoding.js";
import type { Span } from "../ruby/node.js";
import type { SourceFile } from "../ruby/source-file.js";
import { packageVersion } from "../support/package-files.js";
import type { Outcome, ShownFinding } from "./outcome.js";

const artifact = (path: string): object => ({ uri: path.split("/").map(encodeURIComponent).join("/") });

/** In SARIF text, brackets start a link. */
const text = (message: string): object => ({ text: message.replace(/[[\]]/g, "\\$&") });

function region(file: SourceFile, { start, end }: Span): object {
  const [from, to] = [file.positionAt(start), file.positionAt(end)];
  return { startLine: from.line, startColumn: from.column, endLine: to.line, endColumn: to.column };
}

const location = (path: string, startLine?: number, startColumn?: number): object => ({
  physicalLocation: { artifactLocation: artifact(path), region: startLine && { startLine, startColumn } },
});

/** Only for a `fix` whose edits refer to the original text, and once for a finding that is shown at several places. */
function fixesOf({ proposal, file, path, status, start }: ShownFinding, shown: Outcome["shown"]): object[] | undefined {
  const { edits, creates, codemod, places } = proposal;
  if (status !== "fix" || proposal.file !== file || places[0]!.start !== start) return undefined;
  const replacements = edits.map((edit) => ({
    deletedRegion: region(file, edit),
    insertedContent: { text: display(edit.text, file.encoding) },
  }));
  const creation = creates && {
    artifactLocation: artifact(shown(creates.path)),
    replacements: [
      {
        deletedRegion: { startLine: 1, startColumn: 1, endLine: 1, endColumn: 1 },
        insertedContent: { text: creates.text },
      },
    ],
  };
  return [
    {
      description: text(codemod.summary),
      artifactChanges: [{ artifactLocation: artifact(path), replacements }, ...(creation ? [creation] : [])],
    },
  ];
}

export function toSarif({ findings, problems, codemods, shown }: Outcome): object {
  const results = findings.map((finding) => {
    const { codemod, message, reason, evidence } = finding.proposal;
    return {
      ruleId: codemod.name,
      ruleIndex: codemods.indexOf(codemod),
      level: reason ? "note" : "warning",
      message: text(reason ? `${message}; held for review: ${reason}` : message),
      locations: [location(finding.path, finding.line, finding.column)],
      relatedLocations: evidence && [location(shown(evidence.file.path), evidence.file.lineAt(evidence.start))],
      fixes: fixesOf(finding, shown),
      properties: { status: finding.status },
    };
  });
  const notifications = problems.map(({ path, line, message, isError }) => ({
    level: isError ? "error" : "warning",
    message: text(message),
    locations: [location(path, line)],
  }));
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: {
          driver: {
            name: "rails-codemod",
            version: packageVersion(),
            rules: codemods.map(({ name, summary }) => ({ id: name, shortDescription: { text: summary } })),
          },
        },
        columnKind: "unicodeCodePoints",
        invocations: [
          { executionSuccessful: !problems.some(({ isError }) => isError), toolExecutionNotifications: notifications },
        ],
        results,
      },
    ],
  };
}
