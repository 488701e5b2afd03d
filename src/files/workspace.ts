import fs from "node:fs";
import path from "node:path";
import { type Content, type Language, SourceFile, faultInSaving } from "../ruby/source-file.js";
import { getOrCreate, isDefined, memoize } from "../support/collections.js";
import { causeOf, codeOf } from "../support/errors.js";
import { compareText } from "../support/text.js";
import type { Checkout } from "./ignore-rules.js";
import type { KeptFiles } from "./kept-files.js";
import { languageOf } from "./kinds.js";
import { isInside, relativePath } from "./paths.js";
import { namesIn } from "./projects.js";
import type { Site } from "./root.js";
import { SourceStore } from "./source-store.js";
import { TextFile } from "./text-file.js";
import { type WalkedFile, isWalked, isWalkedFile, walk } from "./walk.js";

export interface Problem {
  /** Relative to the root. */
  readonly path: string;
  readonly line?: number;
  readonly message: string;
  /** Whether it makes the run exit with 2. */
  readonly isError: boolean;
  /** Set where the file was read in spite of it. */
  readonly isWarning?: boolean;
}

/** The project on disk. Each file is read once, so that a whole run sees one version of it. */
export class Workspace {
  readonly root: string;
  /** The submodules and linked worktrees that a walk has met. */
  readonly checkouts = new Map<string, Checkout>();
  readonly #listings = new Map<string, string[]>();
  readonly #store = new SourceStore();
  readonly #problems = new Map<string, Problem>();
  readonly #languages = new Map<string, Language>();
  readonly #texts = new Set<string>();
  readonly #sources = new Map<string, SourceFile | undefined>();

  constructor(
    readonly site: Site,
    readonly cwd: string,
    readonly kept?: KeptFiles,
  ) {
    this.root = site.root;
  }

  get problems(): Problem[] {
    return [...this.#problems.values()].sort((left, right) => compareText(left.path, right.path));
  }

  addProblem(problem: Problem): void {
    const key = `${problem.path}\0${problem.line}\0${problem.message}`;
    if (!this.#problems.get(key)?.isError) this.#problems.set(key, problem);
  }

  /** Gives the problems so far, and forgets them. */
  takeProblems(): Problem[] {
    const { problems } = this;
    this.#problems.clear();
    return problems;
  }

  absolute(file: string): string {
    return path.join(this.root, file);
  }

  relative(absolute: string): string {
    return relativePath(this.root, absolute);
  }

  /** A path as it is printed: relative to the working directory. */
  shown(file: string): string {
    return this.root === this.cwd ? file : relativePath(this.cwd, this.absolute(file));
  }

  readonly walk = memoize((folder: string): Map<string, WalkedFile> => {
    const files = walk(folder, this.root, this.reportUnreadable, {
      ignores: this.site.ignores,
      onFolder: (each, names) => this.#listings.set(each, this.#listed(each, names)),
      onCheckout: (each, kind) => this.checkouts.set(each, kind),
    });
    for (const unsaved of this.kept?.buffers.keys() ?? []) {
      const file = this.relative(unsaved);
      const isMet =
        !files.has(file) && isInside(folder, unsaved) && isWalked(path.dirname(unsaved), this.root, this.site.ignores);
      const language = isMet && languageOf(file, this.root);
      if (language)
        files.set(file, { language, mayRewrite: () => isWalkedFile(unsaved, this.root, this.site.ignores) });
    }
    for (const [file, { language }] of files) this.include(file, language);
    return files;
  });

  /** Makes a file part of the project, with content that is not on disk if `raw` is given. */
  include(file: string, language: Language, raw?: string): void {
    if (!this.#languages.has(file)) this.#languages.set(file, language);
    if (raw !== undefined) this.#sources.set(file, new SourceFile(file, raw, language));
  }

  /** A file that is part of the project already stays as it is. */
  includeAsText(file: string, language: Language): void {
    if (!this.#languages.has(file)) this.#texts.add(file);
    this.include(file, language);
  }

  /** The files that have been included so far. */
  paths(): string[] {
    return [...this.#languages.keys()];
  }

  /** The files that were read, and are saved in a way that Ruby does not read, or failed to parse when a question needed them. */
  unparsed(): SourceFile[] {
    return [...this.#sources.values()]
      .filter(isDefined)
      .filter((file) => faultInSaving(file.bytes, file.language) || (file.isParsed && !file.tree));
  }

  readonly source = (file: string): SourceFile | undefined =>
    getOrCreate(this.#sources, file, () => {
      const content = this.#readFromDisk(file);
      const Kind = this.#texts.has(file) ? TextFile : SourceFile;
      const source = content && new Kind(file, content, this.#languages.get(file));
      return source && (this.kept?.sameAs(source, content) ?? source);
    });

  /** Has a file of the project read again when it is next needed. False if it is not one. */
  forget(file: string): boolean {
    if (!this.#languages.has(file)) return false;
    this.#sources.delete(file);
    return true;
  }

  /** A file that need not hold code, and does not become part of the project. */
  readonly text = memoize((file: string): SourceFile | undefined => {
    if (this.#languages.has(file)) return this.source(file);
    const content = this.#readFromDisk(file);
    return content && new SourceFile(file, content, "erb");
  });

  readonly read = (file: string): string | undefined =>
    this.#languages.has(file) ? this.source(file)?.raw : this.#readOther(file);

  readonly #readOther = memoize((file: string): string | undefined =>
    this.exists(file) ? this.#readFromDisk(file)?.raw() : undefined,
  );

  readonly exists = memoize(
    (file: string): boolean => this.kept?.exists(this.absolute(file)) ?? fs.existsSync(this.absolute(file)),
  );

  readonly list = (folder: string): string[] =>
    getOrCreate(this.#listings, folder, () => this.#listed(folder, namesIn(this.absolute(folder))));

  #listed(folder: string, names: string[]): string[] {
    return this.kept?.listed(this.absolute(folder), names) ?? names;
  }

  readonly reportUnparsed = (file: SourceFile, isError = false): void => {
    const { failure, offset } = file.failure!;
    // An error at the very end belongs to the last line, not to the empty one after it.
    const line = offset === undefined ? undefined : file.lineAt(Math.max(0, Math.min(offset, file.raw.length - 1)));
    this.addProblem({ path: file.path, line, message: failure, isError });
  };

  #readFromDisk(file: string): Content | undefined {
    try {
      return this.kept?.read(this.absolute(file)) ?? this.#store.read(`${this.root}/${file}`);
    } catch (error) {
      // A name that is not valid UTF-8 cannot be opened by the name that Node lists it under.
      if (codeOf(error) !== "ENOENT" || file.includes("\uFFFD")) this.reportUnreadable(file, error);
      return undefined;
    }
  }

  readonly reportUnreadable = (file: string, error: unknown): void => {
    this.addProblem({ path: file, message: `cannot be read: ${causeOf(error)}`, isError: true });
  };
}
