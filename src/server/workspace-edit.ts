// Rewritten files as one edit that an editor makes.
import type { TextDocumentEdit, TextEdit, WorkspaceEdit } from "vscode-languageserver";
import type { NewFile } from "../api/codemod.js";
import type { Workspace } from "../files/workspace.js";
import type { Revision } from "../run/revision.js";
import { UsageError } from "../support/errors.js";
import type { Editor } from "./editor.js";
import { hasStrayReturn, rangeIn, textIn } from "./positions.js";

/** Neovim gives a new buffer one empty line, which would be left over below the text. */
const ALL_OF_NEW_FILE = { start: { line: 0, character: 0 }, end: { line: 1, character: 0 } };

const textEditsOf = ({ original, current, changes }: Revision): TextEdit[] =>
  changes.map(({ before, after }) => ({ range: rangeIn(original, before), newText: textIn(current, after) }));

/** Throws where the editor could not make all of it. */
export function workspaceEditOf(
  revisions: readonly Revision[],
  creates: readonly NewFile[],
  workspace: Workspace,
  editor: Editor,
): WorkspaceEdit {
  const stray = revisions.find(({ original }) => hasStrayReturn(original));
  if (stray)
    throw new UsageError(`${stray.original.path} has a carriage return that ends no line; use the command line`);
  if (creates.length > 0 && !editor.canCreateFiles)
    throw new UsageError(`this editor cannot create ${creates[0]!.path}; use the command line`);

  function editOf(path: string, edits: TextEdit[]): TextDocumentEdit {
    const file = workspace.absolute(path);
    return { textDocument: { uri: editor.uriOf(file), version: editor.documents.get(file)?.version ?? null }, edits };
  }
  const edited = revisions.map((revision) => editOf(revision.original.path, textEditsOf(revision)));
  if (creates.length === 0 && !editor.checksVersions)
    return {
      changes: Object.fromEntries(edited.map(({ textDocument, edits }) => [textDocument.uri, edits as TextEdit[]])),
    };
  const created = [...new Map(creates.map(({ path, text }) => [path, text]))].flatMap(([path, newText]) => {
    const filling = editOf(path, [{ range: ALL_OF_NEW_FILE, newText }]);
    return [{ kind: "create" as const, uri: filling.textDocument.uri }, filling];
  });
  return { documentChanges: [...created, ...edited] };
}
