// One project in memory. It follows the buffers and the disk, and keeps whatever their changes do not touch.
import fs from "node:fs";
import path from "node:path";
import { KeptFiles } from "../files/kept-files.js";
import { isInside } from "../files/paths.js";
import { projectFiles } from "../files/project-files.js";
import { foldersAbove } from "../project/layout.js";
import { WordIndex } from "../project/search/word-index.js";
import type { Content, SourceFile } from "../ruby/source-file.js";
import { type Scope, openProject } from "../run/open-project.js";
import { barsOf } from "../run/reach.js";
import { isDefined } from "../support/collections.js";
import { type Judgement, type Snapshot, judge } from "./judgement.js";

/** Ruby that may say which folders the app loads, and so which files the project has. */
const MAY_LIST_GEMS = /\bgem(?:s|spec)?\b|gemfile/i;

interface Kept {
  readonly judgement: Judgement | undefined;
  /** The last moment at which it is known to hold. */
  readonly snapshot: Snapshot;
}

/** The versions that only one of two snapshots has. */
function changedBetween(before: Snapshot, after: Snapshot): SourceFile[] {
  const [old, current] = [new Set(before.words.files()), new Set(after.words.files())];
  return [...[...old].filter((file) => !current.has(file)), ...[...current].filter((file) => !old.has(file))];
}

/** All paths are real and absolute. */
export class LiveProject {
  readonly files: KeptFiles;
  readonly #judgements = new Map<string, Kept>();
  #words = new WordIndex(() => []);
  /** Unset when the project has to be walked again. It fails where the project cannot be opened. */
  #opening: Promise<Omit<Snapshot, "words">> | undefined;
  #snapshot: Snapshot | undefined;
  #hasEdits = false;

  constructor(
    readonly scope: Scope & { readonly cwd: string },
    buffers: ReadonlyMap<string, Content>,
    readonly canCreateFiles: boolean,
  ) {
    this.files = new KeptFiles(buffers);
  }

  /** Walks the project and reads its config again. Texts, trees and word tables stay. */
  reopen(): void {
    this.#opening = this.#snapshot = undefined;
  }

  /** `cameOrWent` is set when the buffer was opened or closed. */
  bufferChanged(file: string, cameOrWent: boolean): void {
    const isNew = cameOrWent && isInside(this.scope.cwd, file) && !fs.existsSync(file);
    if (isNew || (!this.#forget(file) && this.files.wasRead(file))) this.reopen();
  }

  bufferClosed(file: string): void {
    this.#judgements.delete(file);
    this.bufferChanged(file, true);
  }

  /** Looks at these paths, or at all that the project rests on, and tells whether anything changed. */
  checkDisk(among?: readonly string[]): boolean {
    const changed = this.files.forgetChanged(among);
    for (const [file, before] of changed) {
      const after = before && this.savedContent(file);
      const isOnlyText =
        before &&
        after &&
        ![file, before.raw(), after.raw()].some((text) => MAY_LIST_GEMS.test(text)) &&
        !!path.extname(file);
      if (!isOnlyText || !this.#forget(file)) this.reopen();
    }
    return changed.size > 0;
  }

  savedContent(file: string): Content | undefined {
    try {
      return this.files.readSaved(file);
    } catch {
      // A buffer need not be on disk, and the workspace reports what it cannot read.
      return undefined;
    }
  }

  #forget(file: string): boolean {
    const workspace = this.#snapshot?.opened.workspace;
    const isSource = !!workspace?.forget(workspace.relative(file));
    this.#hasEdits ||= isSource;
    return isSource;
  }

  get isOpen(): boolean {
    return !!this.#snapshot;
  }

  async #open(): Promise<Omit<Snapshot, "words">> {
    const { scope, files: kept } = this;
    for (const file of [scope.config, ...(scope.load ?? [])]) if (typeof file === "string") kept.watch(file);
    const opened = await openProject(scope, { kept });
    const { workspace, settings } = opened;
    const files = projectFiles(workspace, settings.evidence);
    // Evidence is walked apart from the workspace, whose listings are what is followed.
    const folders = [
      ...files.sourcePaths().map((file) => path.posix.dirname(file)),
      ...settings.evidence.map((each) => workspace.relative(each)),
    ];
    for (const folder of new Set(folders)) [folder, ...foldersAbove(folder)].forEach(workspace.list);
    for (const { config, folder } of scope.loadFromConfig ? settings.layers : [])
      for (const file of config.load?.value ?? []) kept.watch(path.resolve(folder, file));
    return { opened, files, barTo: barsOf(opened, scope, false) };
  }

  async snapshot(): Promise<Snapshot> {
    if (this.#snapshot && !this.#hasEdits) return this.#snapshot;
    const open = await (this.#opening ??= this.#open());
    this.#hasEdits = false;
    this.#words = this.#words.updatedTo(open.files.sourcePaths().map(open.files.source).filter(isDefined));
    return (this.#snapshot = { ...open, words: this.#words });
  }

  async sourceAt(file: string): Promise<SourceFile | undefined> {
    const { workspace } = (await this.snapshot()).opened;
    return workspace.source(workspace.relative(file));
  }

  /** The same object for as long as no change touches what it rests on. */
  async judgementOf(file: string): Promise<Judgement | undefined> {
    const snapshot = await this.snapshot();
    const kept = this.#judgements.get(file);
    const isCurrent =
      kept?.snapshot === snapshot ||
      (kept?.snapshot.opened === snapshot.opened &&
        kept.judgement?.restsOn(changedBetween(kept.snapshot, snapshot)) === false);
    const judgement = isCurrent
      ? kept.judgement
      : await judge(snapshot.opened.workspace.relative(file), snapshot, this.canCreateFiles);
    this.#judgements.set(file, { judgement, snapshot });
    return judgement;
  }
}
