import { countLeading, once } from "../support/collections.js";
import { BYTE_ORDER_MARK, declaredEncoding, decode, display, isAscii, toBytes, utf16Label } from "./encoding.js";
import { rubyOfErb } from "./erb.js";
import type { Span } from "./node.js";
import type { ParseFailure, ParseOutcome } from "./prism/indexer.js";
import { type Allocate, type PackedTable, unpack } from "./prism/node-table.js";
import { parse } from "./prism/parser.js";
import { type Template, isDialect, parseTemplate, readTemplate } from "./templates/template.js";
import { Tree } from "./tree.js";

// A file has a tree, and each of its nodes has the file. That is said here, so that imports point one way.
declare module "./generated/nodes.js" {
  interface NodeBase {
    readonly file: SourceFile;
  }
}

export type Language = "ruby" | "erb" | "haml" | "slim";

export interface Position {
  readonly line: number;
  readonly column: number;
}

/** @internal A file's bytes, and a way to get them as text with one character a byte. */
export interface Content {
  readonly bytes: Buffer;
  readonly raw: () => string;
}

/** @internal */
export const contentOf = (bytes: Buffer): Content => ({ bytes, raw: once(() => bytes.toString("latin1")) });

const UTF16_CLUE_BYTES = 4;

const [LINE_FEED, CARRIAGE_RETURN] = [10, 13];

/** To Ruby such a file is one line, so its first comment hides all the rest. */
function hasOnlyCarriageReturns(bytes: Buffer): boolean {
  const feed = bytes.indexOf(LINE_FEED);
  if (feed >= 0 && feed < bytes.length - 1) return false;
  const first = bytes.indexOf(CARRIAGE_RETURN);
  return first >= 0 && first < bytes.length - 2;
}

/** @internal Why Ruby would not read a file as it was saved. */
export function faultInSaving(bytes: Buffer, language: Language): string | undefined {
  if (utf16Label(bytes.toString("latin1", 0, UTF16_CLUE_BYTES)))
    return "saved as UTF-16, which Ruby does not read; save it as UTF-8";
  return language !== "erb" && hasOnlyCarriageReturns(bytes)
    ? "its lines end in a carriage return alone, which Ruby does not take for a line end; save it with LF"
    : undefined;
}

/** @internal */
export const MAX_SOURCE_BYTES = 10 * 1024 * 1024;

/** @internal */
export function parseSource(
  bytes: Buffer,
  language: Language,
  allocate: Allocate,
  limit = MAX_SOURCE_BYTES,
): ParseOutcome {
  if (bytes.length > limit) return { failure: `too large: the limit is ${limit / 2 ** 20} MB` };
  const failure = faultInSaving(bytes, language);
  if (failure) return { failure, offset: 0 };
  if (isDialect(language)) return parseTemplate(readTemplate(bytes.toString("latin1"), language), allocate);
  return parse(language === "erb" ? toBytes(rubyOfErb(bytes.toString("latin1"))) : bytes, allocate);
}

const allocateAlone: Allocate = (size) => new Uint8Array(size);

/** One version of one file. */
export class SourceFile {
  /** Relative to the project's root, with `/`. */
  readonly path: string;
  /** @internal */
  readonly bytes: Buffer;
  /** @internal */
  readonly language: Language;
  /** @internal Asks another thread for the parse. */
  parsedElsewhere: (() => PackedTable | undefined) | undefined;
  /** @internal Beyond this many bytes it is not parsed. */
  limit = MAX_SOURCE_BYTES;
  #raw: string | (() => string);
  #parsed: Tree | ParseFailure | undefined;
  #lineStarts: number[] | undefined;
  #encoding: string | undefined;

  /** @internal */
  constructor(path: string, content: string | Content, language: Language = "ruby") {
    this.path = path;
    this.#raw = typeof content === "string" ? content : content.raw;
    this.bytes = typeof content === "string" ? toBytes(content) : content.bytes;
    this.language = language;
  }

  /** @internal The content, one character a byte. */
  get raw(): string {
    return typeof this.#raw === "string" ? this.#raw : (this.#raw = this.#raw());
  }

  /** The source text of a node or span. */
  text({ start, end }: Span): string {
    return this.decode(this.raw.slice(start, end));
  }

  /** The line of an offset, from 1. */
  lineAt(offset: number): number {
    return countLeading(this.#lines(), (start) => start <= offset);
  }

  /** The spaces and tabs that start the line of an offset. */
  indentationAt(offset: number): string {
    return /^[ \t]*/.exec(this.raw.slice(this.lineSpanAt(offset).start, offset))![0];
  }

  /** @internal The line around an offset, without its line end or a byte-order mark. */
  lineSpanAt(offset: number): Span {
    const line = this.lineAt(offset);
    const lines = this.#lines();
    const start = line === 1 && this.raw.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.length : lines[line - 1]!;
    const next = lines[line];
    return { start, end: next === undefined ? this.raw.length : next - (this.raw[next - 2] === "\r" ? 2 : 1) };
  }

  /** @internal That line's text, one character a byte. */
  rawLineAt(offset: number): string {
    const { start, end } = this.lineSpanAt(offset);
    return this.raw.slice(start, end);
  }

  /** @internal The line end in use at an offset. */
  newlineAt(offset: number): string {
    const lines = this.#lines();
    const next = lines[this.lineAt(offset)] ?? lines.at(-1)!;
    return this.raw[next - 2] === "\r" ? "\r\n" : "\n";
  }

  /** @internal Line and column in characters, from 1. */
  positionAt(offset: number): Position {
    const before = this.raw.slice(this.lineSpanAt(offset).start, offset);
    return {
      line: this.lineAt(offset),
      column: 1 + (isAscii(before) ? before.length : [...display(before, this.encoding)].length),
    };
  }

  /** @internal */
  get encoding(): string {
    return (this.#encoding ??= declaredEncoding(this.raw));
  }

  /** @internal */
  decode(raw: string): string {
    return isAscii(raw) ? raw : decode(raw, this.encoding);
  }

  /** @internal */
  get isParsed(): boolean {
    return this.#parsed !== undefined;
  }

  /** @internal The syntax tree, parsed on first use; undefined if the file does not parse. */
  get tree(): Tree | undefined {
    this.#parsed ??= this.#parse();
    return this.#parsed instanceof Tree ? this.#parsed : undefined;
  }

  /** @internal */
  get failure(): ParseFailure | undefined {
    return this.tree ? undefined : (this.#parsed as ParseFailure);
  }

  #parse(): Tree | ParseFailure {
    const outcome = this.parsedElsewhere?.() ?? parseSource(this.bytes, this.language, allocateAlone, this.limit);
    if ("failure" in outcome) return outcome;
    // Only the table comes from the thread that parsed, so a template is read again for its offsets.
    const template = isDialect(this.language) ? (readTemplate(this.raw, this.language) as Template) : undefined;
    return new Tree(this, unpack(outcome), template);
  }

  #lines(): number[] {
    if (this.#lineStarts) return this.#lineStarts;
    const starts = [0];
    for (let at = this.raw.indexOf("\n"); at >= 0; at = this.raw.indexOf("\n", at + 1)) starts.push(at + 1);
    return (this.#lineStarts = starts);
  }
}

/** @internal */
export const sizeOf = (files: readonly SourceFile[]): number => files.reduce((sum, { bytes }) => sum + bytes.length, 0);

/** A place in a file. Every node is one. */
export interface Place {
  readonly file: SourceFile;
  readonly start: number;
}
