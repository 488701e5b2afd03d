import type { Codemod } from "../api/codemod.js";
import { display } from "../ruby/encoding.js";
import type { Span } from "../ruby/node.js";
import type { SourceFile } from "../ruby/source-file.js";
import { editsByFile } from "../run/merge-edits.js";
import { packageVersion } from "../support/package-files.js";
import { escapeRegExp } from "../support/text.js";
import { pageOf } from "./codemod-page.js";
import { type Outcome, type ShownFinding, isPart } from "./outcome.js";
import { safe } from "./safe-text.js";

/** GitHub's limit. */
const MAX_DESCRIPTION_LENGTH = 1024;
/** The id by which a message links to its evidence. */
const EVIDENCE_ID = 1;

const artifact = (path: string): object => ({ uri: path.split("/").map(encodeURIComponent).join("/") });

/** In a SARIF message, brackets start a link and braces a placeholder. */
const escaped = (message: string): string =>
  safe(message)
    .replace(/[[\]\\]/g, "\\$&")
    .replace(/[{}]/g, "$&$&");

const text = (message: string): object => ({ text: escaped(message) });

function description(prose: string): object {
  const line = prose.replace(/\s+/g, " ").trim();
  if (line.length <= MAX_DESCRIPTION_LENGTH) return { text: line };
  return { text: `${line.slice(0, MAX_DESCRIPTION_LENGTH - 1).replace(/[\ud800-\udbff]$/, "")}…` };
}

/** GitHub takes no empty text for any of these. */
function ruleOf(codemod: Codemod): object {
  const page = pageOf(codemod);
  const summary = codemod.summary.trim() || codemod.name;
  // The prose before the first example, without the lead-in to that.
  const introduction = page
    .slice(page.indexOf("\n"))
    .split(/^(?:```|#)/m)[0]!
    .replace(/(?<=\.)\s+(?:(?!\.\s).)*:\s*$/, "");
  return {
    id: codemod.name,
    name: codemod.name,
    shortDescription: description(summary),
    fullDescription: description(introduction.trim() || summary),
    help: { text: page, markdown: page },
  };
}

function region(file: SourceFile, { start, end }: Span): object {
  const [from, to] = [file.positionAt(start), file.positionAt(end)];
  return { startLine: from.line, startColumn: from.column, endLine: to.line, endColumn: to.column };
}

const location = (path: string, region: object | undefined): object => ({
  physicalLocation: { artifactLocation: artifact(path), region },
});

const restOfLine = (file: SourceFile, start: number): Span => ({
  start,
  end: Math.max(start, file.lineSpanAt(start).end),
});

/** A finding that came up after other edits has no end of its own in the original text. */
const spanOf = ({ proposal, file, start }: ShownFinding): Span =>
  (proposal.file === file && proposal.places.find((place) => place.start === start)) || restOfLine(file, start);

/** GitHub shows a related location only where the message links to it. */
function explanationOf(finding: ShownFinding, shown: Outcome["shown"]): object {
  const { message } = finding;
  const { reason, evidence } = finding.proposal;
  const explained = reason ? `${message}; held for review: ${reason}` : message;
  if (!evidence) return { message: text(explained) };
  const { file, start } = evidence;
  const place = `${shown(file.path)}:${file.lineAt(start)}`;
  const said = isPart(finding) && !reason ? `${message}; it belongs to the change at ${place}` : explained;
  const mention = new RegExp(`(?<![\\w/.-])${escapeRegExp(escaped(place))}(?!\\d)`);
  return {
    message: { text: escaped(said).replace(mention, `[$&](${EVIDENCE_ID})`) },
    relatedLocations: [{ id: EVIDENCE_ID, ...location(shown(file.path), region(file, restOfLine(file, start))) }],
  };
}

/** Only for a `fix` whose edits refer to the original text, and once for a finding that is shown at several places. */
function fixesOf(finding: ShownFinding, shown: Outcome["shown"]): object[] | undefined {
  const { proposal, file, status, start } = finding;
  const { creates, codemod, places } = proposal;
  if (status !== "fix" || proposal.file !== file || places[0]!.start !== start || isPart(finding)) return undefined;
  const changes = [...editsByFile(proposal)].map(([edited, edits]) => ({
    artifactLocation: artifact(shown(edited.path)),
    replacements: edits.map((edit) => ({
      deletedRegion: region(edited, edit),
      insertedContent: { text: display(edit.text, edited.encoding) },
    })),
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
      artifactChanges: [...changes, ...(creation ? [creation] : [])],
    },
  ];
}

export function toSarif({ findings, problems, codemods, shown }: Outcome): object {
  const results = findings.map((finding) => {
    const { codemod, reason } = finding.proposal;
    return {
      ruleId: codemod.name,
      ruleIndex: codemods.indexOf(codemod),
      level: reason ? "note" : "warning",
      ...explanationOf(finding, shown),
      locations: [location(finding.path, region(finding.file, spanOf(finding)))],
      fixes: fixesOf(finding, shown),
      properties: { status: finding.status, change: finding.change?.number },
    };
  });
  const notifications = problems.map(({ path, line, message, isError }) => ({
    level: isError ? "error" : "warning",
    message: text(message),
    locations: [location(path, line ? { startLine: line } : undefined)],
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
            rules: codemods.map(ruleOf),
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
