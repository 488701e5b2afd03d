import { BYTE_ORDER_MARK, encode, plainText } from "../../ruby/encoding.js";
import type { Node } from "../../ruby/node.js";
import type { Place, SourceFile } from "../../ruby/source-file.js";
import { isCall } from "../../ruby/syntax.js";
import { findAll } from "../../ruby/traversal.js";
import { getOrCreate, isDefined, memoize, memoizeWeakly, once } from "../../support/collections.js";
import { buildWordFilter, hashWord, isWordByte, mayHoldWord } from "./word-filter.js";

/** The project's files. Paths are relative to its root. */
export interface ProjectFiles {
  /** Every file that holds code, sorted. */
  readonly sourcePaths: () => readonly string[];
  readonly source: (path: string) => SourceFile | undefined;
  /** Any file's content, one character a byte. */
  readonly read: (path: string) => string | undefined;
  readonly exists: (path: string) => boolean;
  readonly list: (folder: string) => readonly string[];
  /** Tells the user about evidence that could not be used. */
  readonly reportUnparsed: (file: SourceFile) => void;
}

/** A mention in text that has no syntax tree: Haml, Slim, a broken file, a string given to `eval`. */
export interface TextMention extends Place {
  readonly before: string;
  readonly after: string;
}

/** Cheap tests that a file must pass before it is parsed for a question. They may never reject a file that matters. */
export interface Narrowing {
  readonly pattern?: RegExp;
  readonly alsoMentions?: string;
}

// Building the word filters costs about as much as this many plain scans.
const SCANS_BEFORE_FILTERING = 24;
const CONTEXT_BYTES = 400;
const EVALS = ["eval", "class_eval", "module_eval", "instance_eval"];

/** The searchable part of a name: `@total` and `total=` are both found by `total`. */
const wordOf = (name: string): string => /[\w\x80-\xff]+/.exec(encode(name))?.[0] ?? "";

function* offsetsOf(word: string, raw: string): Generator<number> {
  for (let at = raw.indexOf(word); at >= 0; at = raw.indexOf(word, at + word.length)) {
    const startsWord = !isWordByte(raw.charCodeAt(at - 1)) || (at === BYTE_ORDER_MARK.length && raw.startsWith(BYTE_ORDER_MARK));
    if (startsWord && !isWordByte(raw.charCodeAt(at + word.length))) yield at;
  }
}

function isInCommentLine({ raw, language }: SourceFile, offset: number): boolean {
  if (language !== "ruby") return false;
  const before = raw.slice(Math.max(0, offset - CONTEXT_BYTES), offset);
  const lineStart = before.lastIndexOf("\n") + 1;
  // A quote or an interpolation means that the `#` may stand inside a string.
  return (lineStart > 0 || offset <= CONTEXT_BYTES) && /^[ \t]*#(?![{@$])[^{"'`/)\]}|]*$/.test(before.slice(lineStart));
}

function mentionsInCode(file: SourceFile, word: string): boolean {
  for (const offset of offsetsOf(word, file.raw)) if (!isInCommentLine(file, offset)) return true;
  return false;
}

const evaluatedStrings = memoizeWeakly((file: SourceFile): Node[] =>
  /eval\b/.test(file.raw)
    ? EVALS.flatMap((name) => file.tree!.named(name)).flatMap((call) => (isCall(call) && call.arguments ? findAll(call.arguments, ["StringNode"]) : []))
    : [],
);

/** Finds code by name. A text search picks the files that can matter, and only those are parsed. */
export class Corpus {
  readonly all = once((): SourceFile[] => this.files.sourcePaths().map(this.files.source).filter(isDefined));
  readonly #filters = once((): Uint8Array[] => this.all().map(({ raw }) => buildWordFilter(raw.startsWith(BYTE_ORDER_MARK) ? raw.slice(3) : raw)));
  readonly #named = new Map<string, readonly Node[]>();
  #scans = 0;

  /** Without `shortcuts` every question parses every file, which must give the same answers. */
  constructor(
    readonly files: ProjectFiles,
    readonly shortcuts = true,
  ) {}

  readonly #filesWithWord = memoize((word: string): SourceFile[] => {
    let candidates = this.all();
    if (++this.#scans > SCANS_BEFORE_FILTERING) {
      const filters = this.#filters();
      const hash = hashWord(word);
      candidates = candidates.filter((_, index) => mayHoldWord(filters[index]!, hash));
    }
    return candidates.filter((file) => file.raw.includes(word) && mentionsInCode(file, word));
  });

  /** The files whose text has a name, comment lines aside. */
  filesMentioning(name: string): readonly SourceFile[] {
    const word = wordOf(name);
    return word ? this.#filesWithWord(word) : this.all();
  }

  #candidates(name: string, { pattern, alsoMentions }: Narrowing): readonly SourceFile[] {
    if (!this.shortcuts) return this.all();
    const raw = encode(name);
    const other = alsoMentions && encode(alsoMentions);
    const spelledOut = raw.endsWith("=") ? "" : raw;
    return this.filesMentioning(name).filter(
      (file) => (!other || file.raw.includes(other)) && (!pattern || raw !== name || pattern.test(file.raw)) && file.raw.includes(spelledOut),
    );
  }

  /** Every call, definition, variable, constant, symbol and string with this name. */
  named(name: string, narrowing?: Narrowing): readonly Node[] {
    const search = (): Node[] => this.#candidates(name, narrowing ?? {}).flatMap((file) => file.tree?.named(name) ?? []);
    return narrowing ? search() : getOrCreate(this.#named, name, search);
  }

  textMentions(name: string, narrowing: Narrowing = {}): TextMention[] {
    const word = wordOf(name);
    const raw = encode(name);
    if (!word) return [];
    return this.#candidates(name, narrowing).flatMap((file) => {
      const strings = file.tree && evaluatedStrings(file);
      if (strings?.length === 0) return [];
      return [...offsetsOf(word, file.raw)]
        .map((offset) => offset - raw.indexOf(word))
        .filter((start) => file.raw.startsWith(raw, start) && !isInCommentLine(file, start))
        .filter((start) => !strings || strings.some((string) => within(string, start)))
        .map((start) => ({
          file,
          start,
          before: file.raw.slice(Math.max(0, start - CONTEXT_BYTES), start).split("\n").at(-1)!,
          after: file.raw.slice(start + raw.length, start + CONTEXT_BYTES).split(/\r?\n/)[0]!,
        }));
    });
  }

  /** The text of a file that is not Ruby. */
  readText(path: string): string | undefined {
    const raw = this.files.read(path);
    return raw === undefined ? undefined : plainText(raw);
  }
}

function within(string: Node, offset: number): boolean {
  const { start, end } = string.type === "StringNode" ? string.contentLoc : string;
  return offset >= start && offset < end;
}
