// The files of a process that outlives their changes: what the disk held, and what an editor has in its place.
import fs from "node:fs";
import path from "node:path";
import { type Content, type SourceFile, contentOf } from "../ruby/source-file.js";
import { compareText } from "../support/text.js";
import { realPath, statOf } from "./paths.js";

/** A file may change again within one tick of its file system's clock, and keep its times. */
const COARSEST_TICK_MS = 2000;
const UNSURE = "";

/** These shape the project, and are read from the disk without a workspace. */
const READ_DIRECTLY = /^\.(?:git(?:ignore|modules)|rails-codemod\.ya?ml)$|Gemfile|^gems\./;
/** They decide what git ignores. */
const OF_GIT = [".git/index", ".git/info/exclude"];

/** What was seen at a path: a file's content, a folder's entries, or only whether it is there. */
interface Sight {
  stamp: string;
  readonly content?: Content;
  readonly entries?: string;
  /** Set for a file that may be large, and of which only the stamp is compared. */
  readonly version?: string;
  readonly exists: boolean;
}

const versionOf = (stats: fs.Stats | undefined): string =>
  stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : "absent";

function stampOf(file: string): string {
  const stats = statOf(file);
  return stats && Math.abs(Date.now() - stats.ctimeMs) < COARSEST_TICK_MS ? UNSURE : versionOf(stats);
}

function entriesIn(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true }).sort((left, right) => compareText(left.name, right.name));
  } catch {
    return [];
  }
}

/** With where each link leads. */
const describe = (folder: string, entries: readonly fs.Dirent[]): string =>
  entries
    .map((entry) => (entry.isSymbolicLink() ? `${entry.name}\0${realPath(path.join(folder, entry.name))}` : entry.name))
    .join("/");

function isStillSo(file: string, { content, entries, version, exists }: Sight): boolean {
  if (version !== undefined) return versionOf(statOf(file)) === version;
  if (entries !== undefined) return describe(file, entriesIn(file)) === entries && fs.existsSync(file) === exists;
  if (!content) return fs.existsSync(file) === exists;
  try {
    return fs.readFileSync(file).equals(content.bytes);
  } catch {
    return false;
  }
}

/** All paths are real and absolute. */
export class KeptFiles {
  #sights = new Map<string, Sight>();
  readonly #read = new Set<string>();
  #sources = new WeakMap<Content, SourceFile>();

  constructor(readonly buffers: ReadonlyMap<string, Content>) {}

  /** For work whose further reading need not be followed. */
  copy(): KeptFiles {
    const copy = new KeptFiles(this.buffers);
    copy.#sights = new Map(this.#sights);
    copy.#sources = this.#sources;
    return copy;
  }

  read(file: string): Content {
    this.#read.add(file);
    return this.buffers.get(file) ?? this.readSaved(file);
  }

  wasRead(file: string): boolean {
    return this.#read.has(file);
  }

  readSaved(file: string): Content {
    const known = this.#sights.get(file)?.content;
    if (known) return known;
    const stamp = stampOf(file);
    this.#sights.set(file, { stamp, exists: stamp !== "absent" });
    const content = contentOf(fs.readFileSync(file));
    this.#sights.set(file, { stamp, content, exists: true });
    return content;
  }

  /** Follows a file that is read by other means. */
  watch(file: string): void {
    try {
      if (statOf(file)?.isFile()) this.readSaved(file);
      else this.exists(file);
    } catch {
      // Whoever reads it reports the cause.
    }
  }

  exists(file: string): boolean {
    if (!this.#sights.has(file)) this.#sights.set(file, { stamp: UNSURE, exists: fs.existsSync(file) });
    return this.#sights.get(file)!.exists || this.#unsavedBelow(file).length > 0 || this.buffers.has(file);
  }

  /** Follows a folder that has these sorted names on disk, and adds those of the files that were never saved. */
  listed(folder: string, names: string[]): string[] {
    const exists = names.length > 0 || fs.existsSync(folder);
    const entries = entriesIn(folder);
    const hasChanged = entries.map(({ name }) => name).join("/") !== names.join("/");
    this.#sights.set(folder, { stamp: UNSURE, entries: hasChanged ? "/" : describe(folder, entries), exists });
    for (const name of names) if (READ_DIRECTLY.test(name)) this.watch(path.join(folder, name));
    // A script is Ruby or not by its first line.
    const scripts = entries.filter((entry) => entry.isFile() && !entry.name.includes(".")).map(({ name }) => name);
    for (const name of [...scripts, ...(names.includes(".git") ? OF_GIT : [])])
      this.#watchStamp(path.join(folder, name));
    const unsaved = this.#unsavedBelow(folder).filter((name) => !names.includes(name));
    return unsaved.length > 0 ? [...new Set([...names, ...unsaved])].sort() : names;
  }

  #watchStamp(file: string): void {
    const stats = statOf(file);
    if (!this.#sights.get(file)?.content)
      this.#sights.set(file, { stamp: UNSURE, version: versionOf(stats), exists: !!stats });
  }

  #unsavedBelow(folder: string): string[] {
    const prefix = folder + path.sep;
    return [...this.buffers.keys()].flatMap((file) =>
      file.startsWith(prefix) ? file.slice(prefix.length).split(path.sep)[0]! : [],
    );
  }

  /** The source that was made of the same content before, with its tree, if it is like this new one. */
  sameAs(source: SourceFile, content: Content): SourceFile {
    const known = this.#sources.get(content);
    if (known?.path === source.path && known.language === source.language && known.constructor === source.constructor)
      return known;
    this.#sources.set(content, source);
    return source;
  }

  /** Forgets the paths that are no longer as they were seen, and gives each with the content that it had. */
  forgetChanged(among: Iterable<string> = this.#sights.keys()): Map<string, Content | undefined> {
    const changed = new Map<string, Content | undefined>();
    for (const file of among) {
      const sight = this.#sights.get(file);
      if (!sight) continue;
      const stamp = stampOf(file);
      if ((stamp !== UNSURE && stamp === sight.stamp) || isStillSo(file, sight)) sight.stamp = stamp;
      else {
        changed.set(file, sight.content);
        this.#sights.delete(file);
      }
    }
    return changed;
  }
}
