// A small editor: it starts the server, keeps buffers, and makes the edits that it is given. Loads without Vitest.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { TextDocument } from "vscode-languageserver-textdocument";
import { StreamMessageReader, StreamMessageWriter, createMessageConnection } from "vscode-languageserver/node";
import { REPOSITORY } from "./process.js";

const CAPABILITIES = { workspace: { workspaceEdit: { documentChanges: true, resourceOperations: ["create"] } } };

/** Files go by their paths from the root. */
export class Client {
  buffers = new Map();
  /** Every `publishDiagnostics` so far, and every message to the user. */
  published = [];
  messages = [];
  #versions = new Map();
  #listeners = new Set();

  constructor(root, { args = [], nodeArgs = [] } = {}) {
    this.root = root;
    const bin = path.join(REPOSITORY, "bin/rails-codemod.cjs");
    this.process = spawn(process.execPath, [...nodeArgs, bin, "lsp", "--stdio", ...args], {
      cwd: root,
      stdio: ["pipe", "pipe", "pipe", "ipc"],
    });
    this.stderr = "";
    this.process.stderr.on("data", (text) => (this.stderr += text));
    this.connection = createMessageConnection(
      new StreamMessageReader(this.process.stdout),
      new StreamMessageWriter(this.process.stdin),
    );
    this.connection.onNotification("textDocument/publishDiagnostics", (params) => {
      const published = { ...params, name: this.nameOf(params.uri) };
      this.published.push(published);
      for (const listener of this.#listeners) listener(published);
    });
    this.connection.onNotification("window/showMessage", ({ message }) => this.messages.push(message));
    this.connection.onNotification(
      "window/logMessage",
      ({ type, message }) => type === 1 && this.messages.push(message),
    );
    this.connection.onClose(() => this.connection.dispose());
    this.connection.listen();
  }

  async start(params = {}) {
    const rootUri = this.uriOf(".");
    this.server = await this.request("initialize", { processId: null, rootUri, capabilities: CAPABILITIES, ...params });
    await this.notify("initialized", {});
    return this;
  }

  /** Gives the exit code. */
  async stop() {
    await this.request("shutdown");
    const exit = once(this.process, "exit");
    await this.notify("exit");
    return (await exit)[0];
  }

  request = (...args) => this.connection.sendRequest(...args);
  notify = (...args) => this.connection.sendNotification(...args);
  uriOf = (name) => pathToFileURL(path.join(this.root, name)).href;
  nameOf = (uri) => path.relative(this.root, fileURLToPath(uri));
  textOf = (name) =>
    this.buffers.get(name) ?? fs.readFileSync(path.join(this.root, name), "utf8").replace(/^\uFEFF/, "");
  diagnosticsOf = (name) => this.published.findLast((each) => each.name === name)?.diagnostics;

  /** The next diagnostics for a file that pass a test. */
  next(name, test = () => true) {
    return new Promise((resolve) => {
      const listener = (published) => {
        if (published.name !== name || !test(published)) return;
        this.#listeners.delete(listener);
        resolve(published.diagnostics);
      };
      this.#listeners.add(listener);
    });
  }

  /** Opens or changes a buffer, and gives the first answer. */
  type(name, text = this.textOf(name)) {
    const version = (this.#versions.get(name) ?? 0) + 1;
    const textDocument = { uri: this.uriOf(name), version };
    const answer = this.next(name, (published) => published.version === version);
    if (this.buffers.has(name)) this.notify("textDocument/didChange", { textDocument, contentChanges: [{ text }] });
    else this.notify("textDocument/didOpen", { textDocument: { ...textDocument, languageId: "ruby", text } });
    this.buffers.set(name, text);
    this.#versions.set(name, version);
    return answer;
  }

  close(name) {
    this.buffers.delete(name);
    return this.notify("textDocument/didClose", { textDocument: { uri: this.uriOf(name) } });
  }

  refresh = () => this.request("workspace/executeCommand", { command: "rails-codemod.refresh" });

  /** The place where a text first stands. */
  at(name, text) {
    const offset = this.textOf(name).indexOf(text);
    if (offset < 0) throw new Error(`${name} has no ${text}`);
    return {
      textDocument: { uri: this.uriOf(name) },
      position: TextDocument.create("", "", 0, this.textOf(name)).positionAt(offset),
    };
  }

  actionsAt(name, text, context = {}) {
    const { textDocument, position } = this.at(name, text);
    const range = { start: position, end: position };
    return this.request("textDocument/codeAction", { textDocument, range, context: { diagnostics: [], ...context } });
  }

  rename = (name, text, newName) => this.request("textDocument/rename", { ...this.at(name, text), newName });

  /** The texts after a workspace edit, by file. */
  textsAfter({ changes = {}, documentChanges = [] }) {
    const texts = {};
    const plain = Object.entries(changes).map(([uri, edits]) => ({ textDocument: { uri, version: null }, edits }));
    for (const { kind, uri, textDocument, edits } of [...plain, ...documentChanges]) {
      const name = this.nameOf(uri ?? textDocument.uri);
      if (kind === "create") texts[name] = "";
      else if (textDocument.version !== null && textDocument.version !== this.#versions.get(name))
        throw new Error(`the edit is for another version of ${name}`);
      else
        texts[name] = TextDocument.applyEdits(TextDocument.create("", "", 0, texts[name] ?? this.textOf(name)), edits);
    }
    return texts;
  }

  async apply(edit) {
    await Promise.all(Object.entries(this.textsAfter(edit)).map(([name, text]) => this.type(name, text)));
    await this.refresh();
  }
}
