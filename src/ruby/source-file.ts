import { countLeading } from "../support/collections.js";
import { BYTE_ORDER_MARK, declaredEncoding, decode, display, isAscii, utf16Label } from "./encoding.js";
import { rubyOfErb } from "./erb.js";
import type { Span } from "./node.js";
import type { ParseFailure, ParseOutcome } from "./prism/node-table.js";
import { parse } from "./prism/parser.js";
import { Tree } from "./tree.js";

/** `text` is Haml, Slim and the like: searched as evidence, never parsed. */
export type Language = "ruby" | "erb" | "text";

export interface Position {
  readonly line: number;
  readonly column: number;
}

export function parseSource(raw: string, language: Language): ParseOutcome {
  if (utf16Label(raw)) return { failure: "saved as UTF-16, which Ruby does not read; save it as UTF-8", offset: 0 };
  if (language === "text") return { failure: "not Ruby" };
  return parse(language === "erb" ? rubyOfErb(raw) : raw);
}

/** One version of one file. */
export class SourceFile {
  /** Relative to the project's root, with `/`. */
  readonly path: string;
  /** @internal The content, one character a byte. */
  readonly raw: string;
  /** @internal */
  readonly language: Language;
  /** @internal A chance to `adopt` a parse from another thread first. */
  beforeParsing: (() => void) | undefined;
  #parsed: Tree | ParseFailure | undefined;
  #lineStarts: number[] | undefined;
  #encoding: string | undefined;

  /** @internal */
  constructor(path: string, raw: string, language: Language = "ruby") {
    this.path = path;
    this.raw = raw;
    this.language = language;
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
    if (!this.#parsed) this.beforeParsing?.();
    if (!this.#parsed) this.adopt(parseSource(this.raw, this.language));
    return this.#parsed instanceof Tree ? this.#parsed : undefined;
  }

  /** @internal */
  get failure(): ParseFailure | undefined {
    return this.tree ? undefined : (this.#parsed as ParseFailure);
  }

  /** @internal Takes a parse that was made elsewhere, such as on a worker thread. */
  adopt(outcome: ParseOutcome): void {
    this.#parsed ??= "failure" in outcome ? outcome : new Tree(this, outcome);
  }

  #lines(): number[] {
    if (this.#lineStarts) return this.#lineStarts;
    const starts = [0];
    for (let at = this.raw.indexOf("\n"); at >= 0; at = this.raw.indexOf("\n", at + 1)) starts.push(at + 1);
    return (this.#lineStarts = starts);
  }
}

/** A place in a file. Every node is one. */
export interface Place {
  readonly file: SourceFile;
  readonly start: number;
}
