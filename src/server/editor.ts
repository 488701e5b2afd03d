// What the editor has open, what it can do, and how it spells paths.
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { InitializeParams, WorkspaceEditClientCapabilities } from "vscode-languageserver";
import { isInside, realPath } from "../files/paths.js";

export interface Document {
  readonly uri: string;
  /** Real and absolute. */
  readonly file: string;
  readonly version: number;
  readonly text: string;
}

/** Undefined for a buffer that is no file on this machine. */
export function pathOfUri(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

export class Editor {
  /** By file, the one that was touched last at the end. */
  readonly documents = new Map<string, Document>();
  /** The editor's own spelling of each of its folders, by the real path. */
  readonly folders = new Map<string, string>();
  readonly #edits: WorkspaceEditClientCapabilities | undefined;

  constructor({ capabilities, workspaceFolders, rootUri }: InitializeParams) {
    this.#edits = capabilities.workspace?.workspaceEdit;
    for (const uri of workspaceFolders?.map((folder) => folder.uri) ?? [rootUri ?? ""]) this.addFolder(uri);
  }

  addFolder(uri: string): void {
    const folder = pathOfUri(uri);
    if (folder) this.folders.set(realPath(folder), folder);
  }

  removeFolder(uri: string): void {
    for (const [real, folder] of this.folders) if (folder === pathOfUri(uri)) this.folders.delete(real);
  }

  /** The innermost of its folders around a file. */
  folderOf(file: string): string | undefined {
    return [...this.folders.keys()].sort().findLast((folder) => isInside(folder, file));
  }

  documentAt(uri: string): Document | undefined {
    return [...this.documents.values()].find((document) => document.uri === uri);
  }

  uriOf(file: string): string {
    const folder = this.folderOf(file);
    const spelled = folder ? path.join(this.folders.get(folder)!, path.relative(folder, file)) : file;
    return this.documents.get(file)?.uri ?? pathToFileURL(spelled).href;
  }

  get checksVersions(): boolean {
    return !!this.#edits?.documentChanges;
  }

  /** One that says nothing of edits either makes all of such an edit, or passes over all of it. */
  get canCreateFiles(): boolean {
    return !this.#edits || !!this.#edits.resourceOperations?.includes("create");
  }
}
