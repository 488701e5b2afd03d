// What Haml and Slim have in common: lines, indentation, and bodies of text or code.
import { BYTE_ORDER_MARK } from "../encoding.js";
import { tagsOfErb } from "../erb.js";
import type { Span } from "../node.js";
import { type Entry, type Joint, type Outline, type Role, type Site, TemplateError } from "./outline.js";

/** A line that is not blank, from its first to its last visible byte. */
export interface Line extends Span {
  readonly margin: number;
  readonly indentation: number;
}

const TAB_STOP = 4;

/** Not `\s`, which takes the second byte of "à" for a space. */
export const isSpace = (character: string | undefined): boolean => !!character && " \t\r\n\f\v".includes(character);

export abstract class Reader {
  protected at: number;
  /** The end of the line that is being read. */
  protected end: number;
  protected indentation = 0;
  protected readonly joints: Joint[] = [];
  protected readonly comments: Span[] = [];
  /** Whether the current line may have others nested below it. */
  protected mayNest = true;
  /** Set for a line that counts for nothing in the nesting of blocks. */
  protected isInvisible = false;
  #sites: Site[] = [];
  #bodyStart: number | undefined;

  constructor(protected readonly text: string) {
    this.at = this.end = text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.length : 0;
  }

  /** Reads from `at`, and leaves `end` at the end of the last line that belongs to this one. */
  protected abstract readEntry(): void;

  read(): Outline {
    const strayReturn = this.text.search(/\r[^\r\n]/);
    if (strayReturn >= 0) this.fail("a line ends in a carriage return alone", strayReturn);
    const entries: Entry[] = [];
    const levels: number[] = [];
    for (let line = this.#lineFrom(this.at); line; line = this.nextLine()) {
      this.#checkIndentation(line, levels);
      [this.indentation, this.mayNest, this.isInvisible] = [line.indentation, true, false];
      [this.#sites, this.#bodyStart] = [[], undefined];
      this.enter(line);
      this.readEntry();
      const { indentation, margin: start } = line;
      if (!this.isInvisible)
        entries.push({ start, end: this.end, indentation, sites: this.#sites, bodyStart: this.#bodyStart });
    }
    return { entries, joints: this.joints, comments: this.comments };
  }

  #checkIndentation({ indentation, start }: Line, levels: number[]): void {
    if (indentation > (levels.at(-1) ?? -1)) {
      if (!this.mayNest) this.fail("the line above cannot have lines nested in it", start);
      levels.push(indentation);
    }
    while (indentation < (levels.at(-1) ?? -1)) levels.pop();
    if (indentation !== levels.at(-1)) this.fail("the indentation matches none of the lines above", start);
  }

  #lineFrom(from: number): Line | undefined {
    const { text } = this;
    let [start, margin, indentation] = [from, from, 0];
    for (; isSpace(text[start]); start++) {
      if (text[start] === "\n") [margin, indentation] = [start + 1, 0];
      else indentation += text[start] === "\t" ? TAB_STOP - (indentation % TAB_STOP) : 1;
    }
    if (start >= text.length) return undefined;
    const lineBreak = text.indexOf("\n", start);
    return { ...this.trimmed(start, lineBreak < 0 ? text.length : lineBreak), margin, indentation };
  }

  protected nextLine(after = this.end): Line | undefined {
    const lineBreak = this.text.indexOf("\n", after);
    return lineBreak < 0 ? undefined : this.#lineFrom(lineBreak + 1);
  }

  protected enter(line: Line): void {
    [this.at, this.end] = [line.start, line.end];
  }

  /** Goes on to the next line, which Ruby sees joined to this one by `text`. */
  protected continueLine(text: string, unfinished: string, from = this.end): void {
    const line = this.nextLine() ?? this.fail(`the file ends in the middle of ${unfinished}`);
    this.joints.push({ start: from, end: line.start, text });
    this.enter(line);
  }

  protected fail(message: string, offset = this.at): never {
    throw new TemplateError(message, offset);
  }

  protected get next(): string | undefined {
    return this.at < this.end ? this.text[this.at] : undefined;
  }

  /** Moves past a sticky pattern, if it stands here. Only spaces may match beyond the line. */
  protected take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    if (found === undefined) return undefined;
    const end = Math.min(this.end, this.at + found.length);
    const beyond = this.trimmed(end, this.at + found.length);
    if (beyond.start < beyond.end) return undefined;
    return this.text.slice(this.at, (this.at = end));
  }

  protected trimmed(from: number, to: number): Span {
    let [start, end] = [from, to];
    while (start < end && isSpace(this.text[start])) start++;
    while (start < end && isSpace(this.text[end - 1])) end--;
    return { start, end };
  }

  protected addSite(role: Role, from: number, to: number): void {
    const { start, end } = this.trimmed(from, to);
    if (start < end) this.#sites.push({ role, start, end });
  }

  /** Takes the lines that are nested below this one as its own. */
  protected takeBody(): Line[] {
    const lines: Line[] = [];
    for (let line = this.nextLine(); line && line.indentation > this.indentation; line = this.nextLine()) {
      lines.push(line);
      this.end = line.end;
    }
    this.#bodyStart = lines[0]?.margin;
    return lines;
  }

  protected readComment(start: number): void {
    this.takeBody();
    this.comments.push({ start, end: this.end });
  }

  /** Ruby gets the lines without the filter's indentation, which matters to a heredoc. */
  protected readRubyBody(): void {
    const start = this.at;
    const lines = this.takeBody();
    const width = lines[0] ? lines[0].start - lines[0].margin : 0;
    for (const { margin, start } of lines)
      this.joints.push({ start: margin, end: Math.min(start, margin + width), text: "" });
    this.addSite("statements", start, this.end);
  }

  protected readErbBody(): void {
    const offset = this.at;
    this.takeBody();
    for (const { start, end, isPrinted } of tagsOfErb(this.text.slice(offset, this.end)))
      this.addSite(isPrinted ? "printed" : "statements", offset + start, offset + end);
  }
}
