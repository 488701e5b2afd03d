// Works out the diagnostics of a file, and sends them.
import { type Connection, MessageType, ShowMessageNotification } from "vscode-languageserver";
import { safe } from "../output/safe-text.js";
import { OUR_TOOL } from "../ruby/directives.js";
import { UsageError, causeOf } from "../support/errors.js";
import { diagnosticsOf } from "./diagnostics.js";
import type { Document, Editor } from "./editor.js";
import { forecast } from "./forecast.js";
import type { HeldPlaces } from "./held-places.js";
import type { Judgement, Marks } from "./judgement.js";
import type { Projects } from "./projects.js";

interface Shown {
  readonly document: Document;
  readonly marks?: Marks;
  /** The last judgement of a text that parsed. */
  readonly basis?: Judgement;
}

export class Publisher {
  readonly #shown = new Map<string, Shown>();
  /** What was last sent for each file with held places that is not open. */
  readonly #sentForClosed = new Map<string, string>();
  readonly #told = new Set<string>();
  readonly #toldForGood = new Set<string>();

  constructor(
    private readonly connection: Connection,
    private readonly editor: Editor,
    private readonly projects: Projects,
    private readonly held: HeldPlaces,
  ) {}

  tell(type: MessageType, message: string): void {
    void this.connection.sendNotification(ShowMessageNotification.type, {
      type,
      message: `${OUR_TOOL}: ${safe(message)}`,
    });
  }

  #tellOnce(type: MessageType, message: string, told = this.#told): void {
    if (!told.has(message)) this.tell(type, message);
    told.add(message);
  }

  /** Has what is still wrong said again, as after a save. */
  forgetTold(): void {
    this.#told.clear();
  }

  /** Undefined also where the project cannot be opened, which the user is told. */
  async judgementOf({ file }: Document): Promise<Judgement | undefined> {
    try {
      return await this.projects.of(file)?.judgementOf(file);
    } catch (error) {
      if (!(error instanceof UsageError)) this.connection.console.error(String((error as Error).stack));
      this.#tellOnce(
        MessageType.Error,
        error instanceof UsageError ? error.message : `internal error: ${causeOf(error)}`,
      );
      return undefined;
    }
  }

  isAnswered(document: Document): boolean {
    return this.#shown.get(document.file)?.document === document;
  }

  /** What the editor was last sent, if that was for this text. */
  marksShownIn(document: Document): Marks | undefined {
    return this.isAnswered(document) ? this.#shown.get(document.file)!.marks : undefined;
  }

  /** The first answer to an edit. False if it is only a forecast. */
  async answer(document: Document): Promise<boolean> {
    const { basis } = this.#shown.get(document.file) ?? {};
    const project = this.projects.of(document.file);
    const source = basis?.isCostly && project?.isOpen ? await project.sourceAt(document.file) : undefined;
    if (!basis || !source?.tree) {
      await this.settle(document);
      return true;
    }
    this.#show({ document, basis, marks: forecast(basis, source) });
    return false;
  }

  /** Sends the findings of a fresh run, unless they were sent already. */
  async settle(document: Document, isForced = false): Promise<void> {
    const judgement = await this.judgementOf(document);
    const before = this.#shown.get(document.file);
    if (before?.document === document && before.marks === judgement && !isForced) return;
    this.#show({ document, marks: judgement, basis: judgement && !judgement.file.tree ? before?.basis : judgement });
    if (judgement?.notLoaded.length)
      this.#tellOnce(
        MessageType.Info,
        `not run: ${judgement.notLoaded.join(", ")}; the editor's setting ${OUR_TOOL}.load allows that`,
        this.#toldForGood,
      );
    for (const { path, line, message, isError } of judgement?.problems ?? []) {
      const text = `${path}${line ? `:${line}` : ""}: ${message}`;
      if (path === judgement!.file.path) continue;
      if (isError) this.#tellOnce(MessageType.Error, text);
      else this.connection.console.warn(safe(text));
    }
  }

  #show(shown: Shown): void {
    const { uri, file, version } = shown.document;
    const earlier = this.#shown.get(file)?.document.uri ?? uri;
    // Of two paths to one file, the one that was last typed in has the findings.
    if (earlier !== uri) void this.connection.sendDiagnostics({ uri: earlier, diagnostics: [] });
    this.#shown.set(file, shown);
    this.#sentForClosed.delete(file);
    const diagnostics = [shown.marks, this.heldIn(file)].flatMap((marks) =>
      marks ? diagnosticsOf(marks, this.editor) : [],
    );
    void this.connection.sendDiagnostics({ uri, version, diagnostics });
  }

  heldIn(file: string): Marks | undefined {
    return this.held.marksIn(file, () => this.projects.contentOf(file));
  }

  /** Sends what has been held since the files were last shown. */
  showHeld(): void {
    for (const file of this.held.files)
      if (this.editor.documents.has(file) && this.#shown.has(file)) this.#show(this.#shown.get(file)!);
    this.showClosed();
  }

  /** A file that is not open shows only the held places of a rename. */
  showClosed(): void {
    for (const file of new Set([...this.#shown.keys(), ...this.#sentForClosed.keys(), ...this.held.files])) {
      if (this.editor.documents.has(file)) continue;
      const marks = this.heldIn(file);
      const uri = this.#shown.get(file)?.document.uri ?? this.editor.uriOf(file);
      const diagnostics = marks ? diagnosticsOf(marks, this.editor) : [];
      const sent = JSON.stringify(diagnostics);
      if (this.#sentForClosed.get(file) !== sent) void this.connection.sendDiagnostics({ uri, diagnostics });
      this.#shown.delete(file);
      if (marks) this.#sentForClosed.set(file, sent);
      else this.#sentForClosed.delete(file);
    }
  }
}
