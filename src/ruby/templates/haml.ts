// Finds the Ruby in Haml, by the rules of the haml gem from version 5 on.
import type { Span } from "../node.js";
import type { Role } from "./outline.js";
import { type Line, Reader, isSpace } from "./reader.js";
import { closingBraceOf, endsInDo } from "./ruby-text.js";

const SILENT_COMMENT = /-#/y;
const CONTROL = /-/y;
const DOCTYPE = /!!!/y;
const INTERPOLATED_TEXT = /[&!]?==/y;
const OUTPUT = /[&!]?[=~]/y;
const HTML_COMMENT = /\/[ \t]*(?:!(?=\[))?/y;
const FILTER = /:/y;
const ESCAPE = /\\/y;
const TAG = /(?:%[-:\w]|\.|#(?![{@$]))[-:\w.#@]*/y;
const WHITESPACE_REMOVAL = /<>|><|[<>]/y;
/** After a tag, `= =` is `==`, and `! =` is `!=`. */
const SPACED_TEXT_MARK = /=[ \t]+=/y;
const ESCAPING_MARK = /[&!][ \t]*/y;
const ATTRIBUTE_NAME = /[-:@#\w.]+/y;
const JOINING_PIPE = /(?=\|[ \t\r]*\n)/y;
const EQUALS = /=/y;
const QUOTE = /["']/y;
const VARIABLE = /(?:@@?|\$)?\w+/y;
const SHORT_INTERPOLATION = /[@$]\w+/y;
/** `?,` is a character, and continues nothing. */
const ENDS_IN_COMMA = /(?<!\W\?|\?\\),$/;

export class HamlReader extends Reader {
  /** Of the lines that follow a comma, Haml only looks for a pipe in the first. */
  #joinsPipes = true;

  protected readEntry(): void {
    const start = this.at;
    if (this.take(SILENT_COMMENT)) return this.readComment(start);
    if (this.take(CONTROL)) return this.#readScript("control");
    if (this.take(FILTER)) return this.#readFilter();
    if (this.take(HTML_COMMENT)) return this.#readHtmlComment(start);
    if (this.take(DOCTYPE)) return;
    if (this.take(TAG)) return this.#readTag();
    if (this.take(ESCAPE)) return this.#readText();
    this.#readContent();
  }

  /** Lines that all end in ` |` are one. */
  protected override enter(line: Line): void {
    super.enter(line);
    if (!this.#joinsPipes || !this.#endsInPipe(line)) return;
    for (let next = this.nextLine(); next && this.#endsInPipe(next); next = this.nextLine()) {
      this.joints.push({ start: this.end - 1, end: next.start, text: "" });
      this.end = next.end;
    }
    this.end = this.trimmed(line.start, this.end - 1).end;
  }

  #endsInPipe({ start, end }: Span): boolean {
    return end - start > 1 && this.text.endsWith(" |", end) && !endsInDo(this.text.slice(start, end));
  }

  /** Also moves past the pipes of a continued line. */
  #skipSpace(): void {
    while (isSpace(this.next) || (this.next === "|" && this.take(JOINING_PIPE) !== undefined)) this.at++;
  }

  #readContent(): void {
    if (!this.take(INTERPOLATED_TEXT) && this.take(OUTPUT)) this.#readScript("output");
    else this.#readText();
  }

  #readScript(role: Role): void {
    this.#skipSpace();
    const start = this.at;
    if (role === "output" && !this.next) this.fail("there is no Ruby to print");
    while (ENDS_IN_COMMA.test(this.text.slice(Math.max(this.at, this.end - 3), this.end)) && this.nextLine()) {
      this.continueLine(" ", "Ruby");
      this.#joinsPipes = false;
    }
    this.#joinsPipes = true;
    this.addSite(role, start, this.end);
  }

  #readText(): void {
    this.mayNest = !this.next;
    while (this.next) this.#readCharacter(true);
  }

  /** Moves past a character of text, an escape or an interpolation. */
  #readCharacter(hasShortForm: boolean): void {
    const character = this.text[this.at++];
    if (character === "\\") this.at++;
    if (character !== "#") return;
    const start = this.at;
    if (this.next === "{") this.#readBracketed("printed", "}");
    else if (hasShortForm && this.take(SHORT_INTERPOLATION)) this.addSite("values", start, this.at);
  }

  /** Haml only counts these brackets, also those in a string. */
  #skipBracketed(closing: string): void {
    const [start, opening] = [this.at, this.next];
    let depth = 0;
    do {
      if (!this.next) this.fail(`this \`${opening}\` is never closed`, start);
      depth += Number(this.next === opening) - Number(this.next === closing);
      this.at++;
    } while (depth > 0);
  }

  #readBracketed(role: Role, closing: string): void {
    const start = this.at + 1;
    this.#skipBracketed(closing);
    this.addSite(role, start, this.at - 1);
  }

  /** It goes to the browser, so what it interpolates or has nested in it does run. */
  #readHtmlComment(start: number): void {
    this.comments.push({ start, end: this.end });
    if (this.next === "[") this.#skipBracketed("]");
    this.#readText();
  }

  #readFilter(): void {
    const name = this.text.slice(this.at, this.end).toLowerCase();
    if (!/^\w+$/.test(name)) this.fail("this is not the name of a filter");
    this.at = this.end;
    if (name === "ruby") return this.readRubyBody();
    if (name === "erb") return this.readErbBody();
    this.takeBody();
    this.#readText();
  }

  #readTag(): void {
    for (let unseen = "{(["; this.next && unseen.includes(this.next);) {
      const opening = this.next;
      unseen = unseen.replace(opening, "");
      if (opening === "{") this.#readHash();
      else if (opening === "(") this.#readAttributeList();
      else this.#readBracketed("values", "]");
    }
    this.take(WHITESPACE_REMOVAL);
    if (this.take(SPACED_TEXT_MARK)) return this.#readText();
    this.take(ESCAPING_MARK);
    this.#readContent();
  }

  #readHash(): void {
    const start = this.at + 1;
    const end = closingBraceOf(this.text, start) ?? this.fail("this `{` is never closed");
    while (this.end <= end) this.continueLine("\n", "attributes");
    this.addSite("values", start, end);
    this.at = end + 1;
  }

  #readAttributeList(): void {
    for (this.at++; ;) {
      this.#skipSpace();
      if (this.next === ")") break;
      if (this.next) this.#readAttribute();
      else this.continueLine(" ", "attributes");
    }
    this.at++;
  }

  #readAttribute(): void {
    if (!this.take(ATTRIBUTE_NAME)) this.fail("the name of an attribute was expected");
    this.#skipSpace();
    if (!this.take(EQUALS)) return;
    this.#skipSpace();
    const start = this.at;
    if (this.take(VARIABLE)) return this.addSite("values", start, this.at);
    const quote = this.take(QUOTE) ?? this.fail("a variable or a quoted value was expected");
    while (this.next !== quote) {
      if (!this.next) this.fail("this quote is never closed", start);
      this.#readCharacter(false);
    }
    this.at++;
  }
}
