// The answers to what an editor asks for. Each rests on a full judgement, never on a forecast.
import {
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  CodeActionTriggerKind,
  MessageType,
  type Range,
  type RenameParams,
  type TextDocumentPositionParams,
  type WorkspaceEdit,
} from "vscode-languageserver";
import type { SourceFile } from "../ruby/source-file.js";
import { UsageError } from "../support/errors.js";
import { plural } from "../support/text.js";
import { codeActionsOf, isWanted, marksAt } from "./code-actions.js";
import type { Editor } from "./editor.js";
import type { HeldPlaces } from "./held-places.js";
import type { LiveProject } from "./live-project.js";
import { offsetIn, rangeIn } from "./positions.js";
import type { Projects } from "./projects.js";
import type { Publisher } from "./publisher.js";
import type { NameAtCursor } from "./rename-target.js";
import { findName, planAtCursor } from "./rename.js";
import { workspaceEditOf } from "./workspace-edit.js";

export const COMMANDS = { refresh: "rails-codemod.refresh", dismiss: "rails-codemod.dismissHeldPlaces" } as const;

const DISMISSAL = "Dismiss the held places of all renames";

export class Requests {
  constructor(
    private readonly editor: Editor,
    private readonly projects: Projects,
    private readonly publisher: Publisher,
    private readonly held: HeldPlaces,
    private readonly checkDisk: () => void,
  ) {}

  async codeActions({ textDocument, range, context: { only, triggerKind } }: CodeActionParams): Promise<CodeAction[]> {
    const document = this.editor.documentAt(textDocument.uri);
    if (!document) return [];
    const held = this.publisher.heldIn(document.file);
    const ofRename =
      held && marksAt(held, range).length > 0 ? codeActionsOf(held, range, only, this.editor) : undefined;
    if (ofRename && isWanted(CodeActionKind.QuickFix, only))
      ofRename.push({
        title: DISMISSAL,
        kind: CodeActionKind.QuickFix,
        command: { title: DISMISSAL, command: COMMANDS.dismiss },
      });
    // Some editors ask at every move of the cursor, just to draw a light bulb.
    const shown =
      triggerKind === CodeActionTriggerKind.Automatic && !only ? this.publisher.marksShownIn(document) : undefined;
    if (shown && marksAt(shown, range).length === 0) return ofRename ?? [];
    // An edit may rest on, or lie in, a file that has changed since the last look.
    this.checkDisk();
    const judgement = await this.publisher.judgementOf(document);
    return [...(judgement?.mayEdit ? codeActionsOf(judgement, range, only, this.editor) : []), ...(ofRename ?? [])];
  }

  async #nameAt({
    textDocument,
    position,
  }: TextDocumentPositionParams): Promise<{ project: LiveProject; file: SourceFile; name: NameAtCursor } | undefined> {
    const document = this.editor.documentAt(textDocument.uri);
    const project = document && this.projects.of(document.file);
    const file = await project?.sourceAt(document!.file);
    if (!project || !file) return undefined;
    if (file.failure) throw new UsageError(`${file.path} does not parse: ${file.failure.failure}`);
    const name = await findName(project, file, offsetIn(file, position));
    return name && { project, file, name };
  }

  async prepareRename(params: TextDocumentPositionParams): Promise<{ range: Range; placeholder: string } | null> {
    const found = await this.#nameAt(params);
    return found ? { range: rangeIn(found.file, found.name.span), placeholder: found.name.name } : null;
  }

  async rename(params: RenameParams): Promise<WorkspaceEdit> {
    this.checkDisk();
    const found = await this.#nameAt(params);
    if (!found) throw new UsageError("there is no column, method, scope or association of the project here");
    const analysis = await planAtCursor(found.project, found.file, found.name, params.newName);
    const { changes, workspace, todo = [] } = analysis;
    const problems = workspace.problems.map((problem) => ({ ...problem, text: `${problem.path}: ${problem.message}` }));
    const error = problems.find(({ isError }) => isError);
    if (error) throw new UsageError(`nothing is renamed: ${error.text}`);
    const revisions = changes.map(({ revision }) => revision).filter((revision) => revision.changes.length > 0);
    const edit = workspaceEditOf(
      revisions,
      changes.flatMap(({ creates }) => creates),
      workspace,
      this.editor,
    );
    const held = this.held.add(analysis);
    const notes = [
      ...(held > 0 ? [`${plural(held, "place is", "places are")} held for review, and shown as diagnostics.`] : []),
      ...todo,
      ...problems.map(({ text }) => `${text}.`),
    ];
    if (notes.length > 0) this.publisher.tell(held > 0 ? MessageType.Warning : MessageType.Info, notes.join(" "));
    return edit;
  }
}
