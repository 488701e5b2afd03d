// `rails-codemod lsp`: connects the protocol's messages to the parts that answer them.
import { Console } from "node:console";
import path from "node:path";
import { TextDocument } from "vscode-languageserver-textdocument";
import {
  CodeActionKind,
  type Connection,
  DidChangeConfigurationNotification,
  DidChangeWatchedFilesNotification,
  ErrorCodes,
  type InitializeParams,
  LSPErrorCodes,
  ResponseError,
  type ServerCapabilities,
  TextDocumentSyncKind,
  TextDocuments,
  createConnection,
} from "vscode-languageserver/node";
import { realPath, upFrom } from "../files/paths.js";
import { OUR_TOOL } from "../ruby/directives.js";
import type { Scope } from "../run/open-project.js";
import { isDefined } from "../support/collections.js";
import { UsageError } from "../support/errors.js";
import { packageVersion } from "../support/package-files.js";
import { FIX_ALL } from "./code-actions.js";
import { Editor, pathOfUri } from "./editor.js";
import { HeldPlaces } from "./held-places.js";
import { SETTINGS_SECTION, allowsLoad, scopeOfServer } from "./options.js";
import { Projects } from "./projects.js";
import { Publisher } from "./publisher.js";
import { COMMANDS, Requests } from "./requests.js";
import { Scheduler } from "./scheduler.js";

const CAPABILITIES: ServerCapabilities = {
  positionEncoding: "utf-16",
  // Whole texts, so that the server's copy is right even where an editor counts lines in its own way.
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Full, save: true },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix, CodeActionKind.SourceFixAll, FIX_ALL] },
  renameProvider: { prepareProvider: true },
  executeCommandProvider: { commands: Object.values(COMMANDS) },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

class Server {
  readonly #editor: Editor;
  readonly #projects: Projects;
  readonly #publisher: Publisher;
  readonly #scheduler: Scheduler;
  readonly #held = new HeldPlaces();
  #isShutDown = false;

  constructor(
    private readonly connection: Connection,
    private readonly start: InitializeParams,
    private readonly scope: Scope,
  ) {
    this.#editor = new Editor(start);
    this.#projects = new Projects(this.#editor, scopeOfServer(scope));
    this.#publisher = new Publisher(connection, this.#editor, this.#projects, this.#held);
    this.#scheduler = new Scheduler(this.#editor, this.#projects, this.#publisher, this.#logFault);
    this.#followDocuments();
    this.#followDisk();
    this.#followSettings();
    this.#answerRequests();
    connection.onShutdown(() => void (this.#isShutDown = true));
    connection.onInitialized(() => this.#subscribe());
  }

  readonly #logFault = (error: unknown): void =>
    this.connection.console.error(error instanceof Error ? String(error.stack) : String(error));

  #later(task: () => void): void {
    this.#scheduler.run(task).catch(this.#logFault);
  }

  #followDocuments(): void {
    const [texts, { documents }] = [new TextDocuments(TextDocument), this.#editor];
    const take = (document: TextDocument): void => {
      const { uri, version } = document;
      const spelled = pathOfUri(uri);
      if (spelled === undefined) return;
      const file = this.#editor.documentAt(uri)?.file ?? realPath(spelled);
      documents.delete(file);
      documents.set(file, { uri, file, version, text: document.getText() });
      this.#scheduler.typed();
    };
    texts.onDidChangeContent(({ document }) => take(document));
    texts.onDidOpen(() => this.#later(() => this.#scheduler.checkDisk()));
    texts.onDidSave(() => this.#later(() => this.#lookAgain()));
    texts.onDidClose(({ document: { uri } }) => {
      const file = this.#editor.documentAt(uri)?.file;
      if (file !== undefined) documents.delete(file);
      // The same file may be open through a link too.
      const twin = texts.all().find((other) => realPath(pathOfUri(other.uri) ?? "") === file);
      if (twin) take(twin);
      this.#later(() => this.#scheduler.checkDisk());
    });
    texts.listen(this.connection);
  }

  /** A project that could not be opened may have failed on a file that is not followed. */
  #lookAgain(among?: readonly string[]): void {
    const failed = this.#projects.all.filter(({ isOpen }) => !isOpen);
    for (const project of failed) project.reopen();
    if (!among) this.#publisher.forgetTold();
    if (failed.length > 0) this.#scheduler.unsettle();
    this.#scheduler.checkDisk(among);
  }

  #followDisk(): void {
    this.connection.onDidChangeWatchedFiles(({ changes }) => {
      const files = changes.map(({ uri }) => pathOfUri(uri)).filter(isDefined);
      const withFolders = new Set(files.flatMap((file) => [realPath(file), ...upFrom(realPath(path.dirname(file)))]));
      this.#later(() => this.#lookAgain([...withFolders]));
    });
  }

  #followSettings(): void {
    this.#configure(this.start.initializationOptions);
    this.connection.onDidChangeConfiguration(({ settings }) => {
      if (this.start.capabilities.workspace?.configuration) this.#askForSettings();
      else this.#configure(settings);
    });
  }

  #askForSettings(): void {
    this.connection.workspace
      .getConfiguration(SETTINGS_SECTION)
      .then((settings) => this.#configure(settings), this.#logFault);
  }

  #configure(settings: unknown): void {
    const isAllowed = allowsLoad(settings) ?? allowsLoad(this.start.initializationOptions) ?? false;
    const loadFromConfig = isAllowed && this.scope.loadFromConfig !== false;
    this.#later(() => {
      if (loadFromConfig === this.#projects.scope.loadFromConfig) return;
      this.#projects.reset({ loadFromConfig });
      this.#scheduler.unsettle();
    });
  }

  #subscribe(): void {
    const { client, workspace } = this.connection;
    const { configuration, didChangeConfiguration, didChangeWatchedFiles, workspaceFolders } =
      this.start.capabilities.workspace ?? {};
    if (configuration) this.#askForSettings();
    if (didChangeConfiguration?.dynamicRegistration)
      client.register(DidChangeConfigurationNotification.type, { section: SETTINGS_SECTION }).catch(this.#logFault);
    if (didChangeWatchedFiles?.dynamicRegistration)
      client
        .register(DidChangeWatchedFilesNotification.type, { watchers: [{ globPattern: "**/*" }] })
        .catch(this.#logFault);
    if (!workspaceFolders) return;
    workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      for (const { uri } of removed) this.#editor.removeFolder(uri);
      for (const { uri } of added) this.#editor.addFolder(uri);
      this.#later(() => {
        this.#projects.reset();
        this.#scheduler.unsettle();
      });
    });
  }

  #answer<Result>(task: () => Promise<Result>): Promise<Result> {
    if (this.#isShutDown) throw new ResponseError(ErrorCodes.InvalidRequest, "the server has been shut down");
    return this.#scheduler.run(task).catch((error: unknown) => {
      throw error instanceof UsageError ? new ResponseError(LSPErrorCodes.RequestFailed, error.message) : error;
    });
  }

  async #publishAll(): Promise<void> {
    for (const document of [...this.#editor.documents.values()]) await this.#publisher.settle(document, true);
    this.#publisher.showClosed();
  }

  #answerRequests(): void {
    const { connection } = this;
    const requests = new Requests(this.#editor, this.#projects, this.#publisher, this.#held, () =>
      this.#scheduler.checkDisk(),
    );
    connection.onCodeAction((params) => this.#answer(() => requests.codeActions(params)));
    connection.onPrepareRename((params) => this.#answer(() => requests.prepareRename(params)));
    connection.onRenameRequest((params) =>
      this.#answer(async () => {
        const edit = await requests.rename(params);
        this.#publisher.showHeld();
        return edit;
      }),
    );
    connection.onExecuteCommand(({ command }) =>
      this.#answer(async () => {
        if (command === COMMANDS.dismiss) this.#held.clear();
        else if (command === COMMANDS.refresh) this.#lookAgain();
        else throw new UsageError(`unknown command "${command}"`);
        await this.#publishAll();
        return null;
      }),
    );
  }
}

/** It never returns: the process ends when the editor says so, or goes away. */
export function serve(scope: Scope): Promise<never> {
  // What a custom codemod prints must not get into the protocol.
  globalThis.console = new Console(process.stderr);
  const connection = createConnection(process.stdin, process.stdout);
  connection.onInitialize((params) => {
    new Server(connection, params, scope);
    return { capabilities: CAPABILITIES, serverInfo: { name: OUR_TOOL, version: packageVersion() } };
  });
  connection.listen();
  return new Promise(() => undefined);
}
