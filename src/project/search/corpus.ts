import { covers } from "../../ruby/span.js";
import { encode, plainText } from "../../ruby/encoding.js";
import type { Node, Span } from "../../ruby/node.js";
import type { SourceFile } from "../../ruby/source-file.js";
import { isCall } from "../../ruby/syntax.js";
import { findAll } from "../../ruby/traversal.js";
import { getOrCreate, isDefined, memoizeWeakly, once } from "../../support/collections.js";
import { type InLine, looksLikeProse, proseIn } from "./prose.js";
import { type Occurrences, WordIndex } from "./word-index.js";
import { startsWord } from "./words.js";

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

/** A mention in text that has no syntax tree: a broken file, another app's file, or a string given to `eval`. */
export type TextMention = InLine;

/** A file of another app. It has no tree, so that it defines nothing here, though it may well parse. */
export interface KeptAsText {
  readonly asCode: () => SourceFile;
}

const isKeptAsText = (file: SourceFile): file is SourceFile & KeptAsText => "asCode" in file;

/** What a reason calls the text around a mention in this file. */
export function describeText(file: SourceFile): string {
  if (isKeptAsText(file)) return "another app's code";
  return file.tree ? "a string that is evaluated" : "text that cannot be parsed";
}

/** What has to stand before or after a name, for it to matter to a question. It may never reject one that does. */
export class Wording {
  readonly #before: RegExp | undefined;
  readonly #after: RegExp | undefined;

  constructor({ before, after }: { before?: RegExp; after?: RegExp }) {
    this.#before = before && new RegExp(`(?<=${before.source})`, "y");
    this.#after = after && new RegExp(after.source, "y");
  }

  fits(raw: string, start: number, end: number): boolean {
    if (this.#before) this.#before.lastIndex = start;
    if (this.#after) this.#after.lastIndex = end;
    return !!this.#after?.test(raw) || !!this.#before?.test(raw);
  }
}

const ANY_WORDING = new Wording({ after: /(?:)/ });
const CONTEXT_BYTES = 400;
const EVALS = ["eval", "class_eval", "module_eval", "instance_eval"];

/** The searchable part of a name: `@total` and `total=` are both found by `total`. A path's last segment is its rarest. */
function wordIn(raw: string): { word: string; lead: number } | undefined {
  const from = /^(?:[A-Z]\w*::)+(?=[A-Z])/.exec(raw)?.[0].length ?? 0;
  const found = /[\w\x80-\xff]+/.exec(raw.slice(from));
  return found ? { word: found[0], lead: from + found.index } : undefined;
}

const evaluatedStrings = memoizeWeakly((file: SourceFile): Node[] =>
  /eval\b/.test(file.raw)
    ? EVALS.flatMap((name) => file.tree!.named(name)).flatMap((call) =>
        isCall(call) && call.arguments ? findAll(call.arguments, ["StringNode"]) : [],
      )
    : [],
);

const proseOf = memoizeWeakly(proseIn);

function isInCode(mention: TextMention, name: string): boolean {
  const { file, start } = mention;
  const code = isKeptAsText(file) ? file.asCode() : file;
  if (!code.tree || evaluatedStrings(code).some((string) => covers(contentOf(string), start)))
    return !looksLikeProse(mention, name);
  return code !== file && !proseOf(code).some((span) => covers(span, start));
}

/** Undefined for a name without a word in it, such as an operator. */
function findIn(words: WordIndex, name: string, wording: Wording): Occurrences | undefined {
  // A writer is called as `a.total = 1`, with no `total=` in the text.
  const raw = encode(name).replace(/\b=$/, "");
  const { word, lead = 0 } = wordIn(raw) ?? {};
  if (!word) return undefined;
  if (raw === word && wording === ANY_WORDING) return words.occurrencesOf(word);
  const isPath = lead > 0 && /^\w/.test(raw);
  const found = words.occurrencesOf(word, ({ raw: text, bytes }, offset) => {
    const at = offset - lead;
    return (
      (raw === word || (text.startsWith(raw, at) && (!isPath || startsWord(bytes, at)))) &&
      wording.fits(text, at, at + raw.length)
    );
  });
  return lead === 0 ? found : new Map([...found].map(([file, offsets]) => [file, offsets.map((at) => at - lead)]));
}

type FileTest = (file: SourceFile) => boolean;

const ANY_FILE: FileTest = () => true;

/** Finds code by name. A text search picks the files that can matter, and only those are parsed. */
export class Corpus {
  /** Hears of files that are about to be parsed one after the other, so that other threads can take some. */
  willParse: ((files: readonly SourceFile[]) => void) | undefined;
  readonly #named = new Map<string, readonly Node[]>();
  readonly #occurrences = new Map<Wording, Map<string, Occurrences>>();
  readonly #passing = new Map<FileTest, readonly SourceFile[]>();

  /** Without `shortcuts` every question parses every file, which must give the same answers. */
  constructor(
    readonly files: ProjectFiles,
    readonly shortcuts = true,
    readonly words = new WordIndex(once(() => files.sourcePaths().map(files.source).filter(isDefined))),
  ) {}

  all(): readonly SourceFile[] {
    return this.filesWhere(ANY_FILE);
  }

  /** Remembered for each function, so that should be a constant. */
  filesWhere(test: FileTest): readonly SourceFile[] {
    return getOrCreate(this.#passing, test, () => this.words.files().filter(test));
  }

  /** Where the text has a name in this wording, comment lines aside. */
  occurrences(name: string, wording = ANY_WORDING): Occurrences {
    const known = getOrCreate(this.#occurrences, wording, () => new Map<string, Occurrences>());
    return getOrCreate(
      known,
      name,
      () => findIn(this.words, name, wording) ?? new Map(this.all().map((file) => [file, []])),
    );
  }

  /** Whether any search so far would have found one of these files, which need not be the project's. */
  wouldHaveFound(files: readonly SourceFile[]): boolean {
    if ([...this.#passing.keys()].some((test) => files.some(test))) return true;
    const words = new WordIndex(() => files);
    return [...this.#occurrences].some(([wording, known]) =>
      [...known.keys()].some((name) => findIn(words, name, wording)?.size),
    );
  }

  /** How many files the searches so far have found, each as often as it was. It measures work without a clock. */
  get hits(): number {
    return [...this.#occurrences.values()]
      .flatMap((known) => [...known.values()])
      .reduce((sum, { size }) => sum + size, 0);
  }

  filesMentioning(name: string, wording?: Wording): SourceFile[] {
    return [...this.occurrences(name, wording).keys()];
  }

  /**
   * Every call, definition, variable, constant, symbol and string with this name.
   * A wording only saves work: the caller still has to check each node.
   */
  named(name: string, wording?: Wording): readonly Node[] {
    const search = (): Node[] => {
      const files = this.shortcuts ? this.filesMentioning(name, wording) : this.all();
      if (files.length > 1) this.willParse?.(files);
      return files.flatMap((file) => file.tree?.named(name) ?? []);
    };
    return wording ? search() : getOrCreate(this.#named, name, search);
  }

  /** The mentions that pass a test and stand in code without a syntax tree. The test comes first, to save parsing. */
  textMentions(name: string, matters: (mention: TextMention) => boolean): TextMention[] {
    const raw = encode(name);
    return [...this.occurrences(name)].flatMap(([file, starts]) => {
      if (file.isParsed && file.tree && evaluatedStrings(file).length === 0) return [];
      const mentions = starts.map((start) => mentionAt(file, start, start + raw.length)).filter(matters);
      return mentions.filter((mention) => isInCode(mention, raw));
    });
  }

  /** The text of a file that is not Ruby. */
  readText(path: string): string | undefined {
    const raw = this.files.read(path);
    return raw === undefined ? undefined : plainText(raw);
  }
}

function mentionAt(file: SourceFile, start: number, end: number): TextMention {
  const [before, after] = [
    file.raw.slice(Math.max(0, start - CONTEXT_BYTES), start),
    file.raw.slice(end, end + CONTEXT_BYTES),
  ];
  return { file, start, before: before.slice(before.lastIndexOf("\n") + 1), after: /^[^\r\n]*/.exec(after)![0] };
}

const contentOf = (string: Node): Span => (string.type === "StringNode" ? string.contentLoc : string);
