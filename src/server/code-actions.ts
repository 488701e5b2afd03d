// What can be done about the findings at a place.
import { type CodeAction, CodeActionKind, type Range, type WorkspaceEdit } from "vscode-languageserver";
import type { NewFile } from "../api/codemod.js";
import { safe } from "../output/safe-text.js";
import { OUR_TOOL } from "../ruby/directives.js";
import { editsByFile } from "../run/merge-edits.js";
import { type Proposal, hasEdits } from "../run/proposals.js";
import { Revision, faultAfter } from "../run/revision.js";
import { groupBy, isDefined } from "../support/collections.js";
import { UsageError } from "../support/errors.js";
import { plural } from "../support/text.js";
import { diagnosticOf } from "./diagnostics.js";
import type { Editor } from "./editor.js";
import type { Judgement, Mark, Marks } from "./judgement.js";
import { offsetIn } from "./positions.js";
import { withSuppression } from "./suppress.js";
import { workspaceEditOf } from "./workspace-edit.js";

export const FIX_ALL = `${CodeActionKind.SourceFixAll}.${OUR_TOOL}`;

/** Each is tried out on its file, so a selection of hundreds is left to "fix all". */
const MAX_FINDINGS_OFFERED = 20;

/** By line, since a cursor is seldom on the very word. */
export function marksAt({ file, marks }: Marks, { start, end }: Range): Mark[] {
  const [from, to] = [offsetIn(file, { ...start, character: 0 }), offsetIn(file, { ...end, character: Infinity })];
  return marks.filter(({ span }) => span.start <= to && Math.max(span.end - 1, span.start) >= from);
}

export const isWanted = (kind: string, only: readonly string[] | undefined): boolean =>
  !only || only.some((each) => `${kind}.`.startsWith(`${each}.`));

/** Held edits are not parsed during a judgement. */
function revisionsOf(proposal: Proposal): Revision[] | undefined {
  const revisions = [...editsByFile(proposal)].map(([file, edits]) => {
    const revision = new Revision(file).with(edits);
    return file.tree && faultAfter(file, revision.current, edits) ? undefined : revision;
  });
  return revisions.every(isDefined) ? revisions : undefined;
}

export function codeActionsOf(
  shown: Marks & Pick<Judgement, "fixed">,
  range: Range,
  only: readonly string[] | undefined,
  editor: Editor,
): CodeAction[] {
  const { file, fixed, workspace } = shown;

  function editOf(
    revisions: readonly Revision[] | undefined,
    creates: readonly NewFile[] = [],
  ): WorkspaceEdit | undefined {
    try {
      return revisions && workspaceEditOf(revisions, creates, workspace, editor);
    } catch (error) {
      // What the editor could not make is not offered.
      if (error instanceof UsageError) return undefined;
      throw error;
    }
  }

  function quickFixes([proposal, marks]: [Proposal, Mark[]]): CodeAction[] {
    const { codemod, message, reason, creates } = proposal;
    const diagnostics = marks.map((mark) => diagnosticOf(mark, shown, editor));
    const revisions = hasEdits(proposal) ? revisionsOf(proposal) : undefined;
    const reach = revisions && revisions.length > 1 ? ` (${plural(revisions.length, "file")})` : "";
    const suppressed = file.tree && withSuppression(file, marks[0]!);
    return [
      {
        title: safe(reason ? `Apply held edit${reach}: ${message}; ${reason}` : `Fix${reach}: ${message}`),
        isPreferred: !reason,
        edit: editOf(revisions, creates && [creates]),
      },
      { title: `Suppress ${codemod.name} ${suppressed?.reach}`, edit: editOf(suppressed && [suppressed.revision]) },
    ].map((action) => ({ ...action, kind: CodeActionKind.QuickFix, diagnostics }));
  }

  const marks = isWanted(CodeActionKind.QuickFix, only) ? marksAt(shown, range) : [];
  const actions = [...groupBy(marks, ({ proposal }) => proposal)].slice(0, MAX_FINDINGS_OFFERED).flatMap(quickFixes);
  if (fixed && isWanted(FIX_ALL, only))
    actions.push({
      title: "Fix all in this file, but for what is held",
      kind: FIX_ALL,
      edit: editOf([fixed.revision], fixed.creates),
    });
  // Two findings on a line have one suppression.
  const distinct = new Map(actions.map((action) => [JSON.stringify([action.title, action.edit]), action]));
  return [...distinct.values()].filter(({ edit }) => edit);
}
