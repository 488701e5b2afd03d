// The new text of one match, kept as edits so that what stays is not touched.
import { type Edit, replace } from "../ruby/edits.js";
import type { Span } from "../ruby/node.js";
import type { SourceFile } from "../ruby/source-file.js";
import { countLeading } from "../support/collections.js";

export const isWithin = (inner: Span, outer: Span): boolean => inner.start >= outer.start && inner.end <= outer.end;

/** A stretch of text after the edits in it, which are in order. */
export function edited(textOf: (span: Span) => string, { start, end }: Span, edits: readonly Edit[]): string {
  let [text, at] = ["", start];
  for (const edit of edits) [text, at] = [text + textOf({ start: at, end: edit.start }) + edit.text, edit.end];
  return text + textOf({ start: at, end });
}

/** A match inside the one that is drafted, with its edits. */
export interface Inner extends Span {
  readonly edits: readonly Edit[];
}

export class Draft {
  /** The stretches of the old text that are in the new one. */
  readonly carried: Span[] = [];
  /** The edits, less those of the matches inside it. */
  readonly ownEdits: Edit[] = [];
  readonly #edits: Edit[] = [];
  #at: number;
  #pending = "";
  #line: string;

  constructor(
    readonly file: SourceFile,
    readonly span: Span,
    readonly inner: readonly Inner[],
  ) {
    this.#at = span.start;
    this.#line = `${file.indentationAt(span.start)}.`;
  }

  /** The indentation of the line that is being written. */
  get indentation(): string {
    return /^[ \t]*/.exec(this.#line)![0];
  }

  /** Some of the old text, with the matches in it rewritten. */
  take(span: Span): string {
    this.carried.push(span);
    return edited((each) => this.file.text(each), span, this.#innerEditsIn(span));
  }

  write(text: string): void {
    this.#pending += text;
    this.#follow(text);
  }

  /** Leaves some of the old text where it is, or copies it if that place has been passed. */
  keep(span: Span): void {
    if (span.start === span.end) return;
    if (span.start < this.#at) return this.write(this.take(span));
    this.#settle(span.start);
    this.carried.push(span);
    for (const edit of this.#innerEditsIn(span)) this.#add(edit);
    this.#follow(this.file.raw.slice(span.start, span.end));
    this.#at = span.end;
  }

  /** Writes some of the old text with its later lines moved as far as its first one has. */
  shift(span: Span, staysPut: boolean): void {
    const [from, to] = [this.file.indentationAt(span.start), this.indentation];
    if (staysPut && (from === to || !this.file.text(span).includes("\n"))) this.keep(span);
    else this.write(this.take(span).replace(new RegExp(`\\n${from}(?![\\r\\n])`, "g"), `\n${to}`));
  }

  finish(): Edit[] {
    this.#settle(this.span.end);
    return this.#edits;
  }

  #innerEditsIn(span: Span): Edit[] {
    const [from, to] = [span.start, span.end + 1].map((at) => countLeading(this.inner, ({ start }) => start < at));
    return this.inner.slice(from, to).flatMap((each) => (isWithin(each, span) ? each.edits : []));
  }

  #follow(text: string): void {
    const lineStart = text.lastIndexOf("\n") + 1;
    this.#line = (lineStart > 0 ? "" : this.#line) + text.slice(lineStart);
  }

  #settle(end: number): void {
    const edit = replace({ start: this.#at, end }, this.#pending);
    [this.#at, this.#pending] = [end, ""];
    if (edit.text === this.file.text(edit)) return;
    this.ownEdits.push(edit);
    this.#add(edit);
  }

  #add(edit: Edit): void {
    const last = this.#edits.at(-1)?.end === edit.start ? this.#edits.pop() : undefined;
    this.#edits.push(last ? { start: last.start, end: edit.end, text: last.text + edit.text } : edit);
  }
}
