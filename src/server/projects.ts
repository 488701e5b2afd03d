// Which project an open file belongs to, and the buffers that all projects share.
import path from "node:path";
import { Ignores } from "../files/ignore-rules.js";
import { isInside } from "../files/paths.js";
import { findSite, isMarked } from "../files/root.js";
import { isWalked } from "../files/walk.js";
import type { Content } from "../ruby/source-file.js";
import type { Scope } from "../run/open-project.js";
import { getOrCreate } from "../support/collections.js";
import type { Document, Editor } from "./editor.js";
import { LiveProject } from "./live-project.js";
import { contentOfBuffer } from "./positions.js";

export class Projects {
  readonly #buffers = new Map<string, Content>();
  /** The documents that the buffers were made of. */
  readonly #taken = new Map<string, Document>();
  readonly #byRoot = new Map<string, LiveProject>();
  readonly #byFile = new Map<string, LiveProject | undefined>();

  constructor(
    private readonly editor: Editor,
    public scope: Scope,
  ) {}

  get all(): LiveProject[] {
    return [...this.#byRoot.values()];
  }

  /** Forgets everything, for other settings or folders. */
  reset(change: Scope = {}): void {
    this.scope = { ...this.scope, ...change };
    this.#byRoot.clear();
    this.#byFile.clear();
  }

  /** A file that was reached by a jump into a gem, or lies loose in the home folder, starts no walk. */
  #rootOf(file: string): string | undefined {
    if (this.scope.root !== undefined) return isInside(this.scope.root, file) ? this.scope.root : undefined;
    const [folder, ignores] = [this.editor.folderOf(file), new Ignores()];
    if (folder ? !isWalked(path.dirname(file), folder) : this.editor.folders.size > 0) return undefined;
    const { root } = findSite([path.dirname(file)], ignores);
    return isMarked(root) ? root : folder;
  }

  of(file: string): LiveProject | undefined {
    return getOrCreate(this.#byFile, file, () => {
      const cwd = this.#rootOf(file);
      if (cwd === undefined) return undefined;
      const open = (): LiveProject =>
        new LiveProject({ ...this.scope, cwd }, this.#buffers, this.editor.canCreateFiles);
      return getOrCreate(this.#byRoot, cwd, open);
    });
  }

  /** Takes what has been typed, opened and closed since the last call, and tells whether there was any. */
  takeBuffers(): boolean {
    const { documents } = this.editor;
    const closed = [...this.#taken.keys()].filter((file) => !documents.has(file));
    for (const file of closed) {
      for (const each of [this.#taken, this.#buffers, this.#byFile]) each.delete(file);
      for (const project of this.all) project.bufferClosed(file);
    }
    const edited = [...documents.values()].filter((document) => this.#taken.get(document.file) !== document);
    for (const document of edited) {
      const { file, text } = document;
      const before = this.#taken.get(file);
      this.#taken.set(file, document);
      if (before?.text === text) continue;
      this.#buffers.set(file, contentOfBuffer(text, this.of(file)?.savedContent(file)));
      for (const project of this.all) project.bufferChanged(file, !before);
    }
    return closed.length + edited.length > 0;
  }

  contentOf(file: string): Content | undefined {
    return this.#buffers.get(file) ?? this.of(file)?.savedContent(file);
  }

  /** Looks at these paths, or at all that matter, and tells whether anything changed. */
  checkDisk(among?: readonly string[]): boolean {
    const hasChanged = this.all.filter((project) => project.checkDisk(among)).length > 0;
    // A new config file or Gemfile can be a new root.
    if (hasChanged && this.all.some(({ isOpen }) => !isOpen)) this.#byFile.clear();
    return hasChanged;
  }
}
