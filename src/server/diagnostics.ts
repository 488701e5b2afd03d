// Findings and problems as an editor shows them.
import { type Diagnostic, type DiagnosticRelatedInformation, DiagnosticSeverity } from "vscode-languageserver";
import type { Problem } from "../files/workspace.js";
import { safe } from "../output/safe-text.js";
import { OUR_TOOL } from "../ruby/directives.js";
import type { Span } from "../ruby/node.js";
import type { SourceFile } from "../ruby/source-file.js";
import type { Editor } from "./editor.js";
import type { Mark, Marks } from "./judgement.js";
import { rangeIn } from "./positions.js";

/** A mark under all of a long literal would hide those inside it. */
function firstLineOf(file: SourceFile, { start, end }: Span): Span {
  const lineEnd = Math.max(start, file.lineSpanAt(start).end);
  return { start, end: end > start ? Math.min(end, lineEnd) : lineEnd };
}

export function diagnosticOf(
  { proposal, message, span }: Mark,
  { file, workspace }: Marks,
  editor: Editor,
): Diagnostic {
  const { codemod, reason, evidence, parts = [] } = proposal;
  const related = (other: SourceFile, at: Span, text: string): DiagnosticRelatedInformation => ({
    location: { uri: editor.uriOf(workspace.absolute(other.path)), range: rangeIn(other, firstLineOf(other, at)) },
    message: safe(text),
  });
  const relatedInformation = [
    ...(evidence && reason ? [related(evidence.file, { start: evidence.start, end: evidence.start }, reason)] : []),
    ...parts.map((part) => related(part.file, part.at, part.message)),
  ];
  return {
    range: rangeIn(file, firstLineOf(file, span)),
    severity: reason ? DiagnosticSeverity.Information : DiagnosticSeverity.Warning,
    source: OUR_TOOL,
    code: codemod.name,
    message: safe(reason ? `${message}; held: ${reason}` : message),
    ...(relatedInformation.length > 0 && { relatedInformation }),
    data: { status: reason ? "review" : "fix" },
  };
}

function diagnosticOfProblem({ line = 1, message, isError, isWarning }: Problem): Diagnostic {
  return {
    range: { start: { line: line - 1, character: 0 }, end: { line, character: 0 } },
    severity: isError
      ? DiagnosticSeverity.Error
      : isWarning
        ? DiagnosticSeverity.Warning
        : DiagnosticSeverity.Information,
    source: OUR_TOOL,
    message: safe(isError || isWarning ? message : `not checked: ${message}`),
  };
}

export const diagnosticsOf = (shown: Marks, editor: Editor): Diagnostic[] => [
  ...shown.marks
    .toSorted((left, right) => left.span.start - right.span.start)
    .map((mark) => diagnosticOf(mark, shown, editor)),
  ...shown.problems.filter(({ path }) => path === shown.file.path).map(diagnosticOfProblem),
];
