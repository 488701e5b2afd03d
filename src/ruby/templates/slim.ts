// Finds the Ruby in Slim, by the rules of the slim gem from version 3 on, with its default options.
import type { Role } from "./outline.js";
import { Reader, isSpace } from "./reader.js";

/** What the lines below `name:` are. In "foreign" text, `#{}` belongs to the other language. */
type Body = "ruby" | "erb" | "text" | "foreign";

const ENGINES: Record<Body, string> = {
  ruby: "ruby builder nokogiri",
  erb: "erb",
  text: "javascript css markdown textile rdoc asciidoc creole wiki mediawiki",
  foreign: "coffee sass scss less styl opal",
};
const BODY_OF_ENGINE = new Map(
  Object.entries(ENGINES).flatMap(([body, names]) => names.split(" ").map((name) => [name, body as Body])),
);
const CLOSING: Record<string, string | undefined> = { "(": ")", "[": "]", "{": "}" };

const ENGINE = new RegExp(String.raw`(?:${[...BODY_OF_ENGINE.keys()].join("|")})(?![\w-])`, "y");
const TEXT = /\/!|[|']/y;
const CONDITIONAL_COMMENT = /\/\[/y;
const CONTROL = /-/y;
const OUTPUT = /[ \t]*==?['<>]*/y;
const DOCTYPE = /doctype\b/y;
const TAG = /[\w\x80-\xff](?:[\w\x80-\xff:-]*[\w\x80-\xff])?|(?=[.#]|\*[^ \t\r\n])/y;
const SHORTCUT = /[.#][\w\x80-\xff-]*/y;
const SHORTCUT_TAIL = /(?:\/\d|:[\w-])[\w\x80-\xff-]*/y;
const WHITESPACE_MARKS = /['<>]+/y;
const INLINE_TAG = /[ \t]*:[ \t]*/y;
const CLOSED_TAG = /[ \t]*\//y;
const SPACE = /[ \t]+/y;
const LIST_OPENING = /[ \t]*[([{]/y;
const SPLAT = /[ \t]*\*(?=[^ \t\r\n])/y;
const NAME = /[ \t]*[^\0 \t\r\n"'<>/=()[\]{}]+/y;
const NAME_WITH_VALUE = new RegExp(String.raw`${NAME.source}[ \t]*==?[ \t]*`, "y");

export class SlimReader extends Reader {
  protected readEntry(): void {
    if (this.take(TEXT)) return this.#readTextBlock();
    if (this.text[this.end - 1] === "]" && this.take(CONDITIONAL_COMMENT)) return;
    if (this.next === "/") {
      this.isInvisible = true;
      return this.readComment(this.at);
    }
    if (this.next === "<") return this.#findInterpolations(this.at, this.end);
    if (this.take(CONTROL)) return this.#readScript("control");
    if (this.take(OUTPUT)) return this.#readScript("output");
    if (this.take(DOCTYPE)) return;
    do if (this.#readEngine()) return;
    while (this.#readTag());
  }

  #isContinued(): boolean {
    return ",\\".includes(this.text[this.end - 1]!);
  }

  #readScript(role: Role): void {
    const start = this.at;
    while (this.#isContinued()) this.continueLine("\n", "Ruby");
    this.addSite(role, start, this.end);
  }

  #readTextBlock(): void {
    this.#findInterpolations(this.at, this.end);
    for (const { start, end } of this.takeBody()) this.#findInterpolations(start, end);
  }

  /** Slim only counts the braces, and a `#{` that is never closed is text. */
  #findInterpolations(from: number, to: number): void {
    const text = this.text.slice(from, to);
    if (!text.includes("#{")) return;
    const closings = new Map<number, number>();
    const open: number[] = [];
    for (const { 0: brace, index } of text.matchAll(/[{}]/g)) {
      if (brace === "{") open.push(index);
      else if (open.length > 0) closings.set(open.pop()!, index);
    }
    for (let at = text.indexOf("#{"); at >= 0; at = text.indexOf("#{", at + 1)) {
      const closing = closings.get(at + 1);
      if (closing === undefined || text[at - 1] === "\\") continue;
      const unescaped = Number(text[at + 2] === "{" && text[closing - 1] === "}");
      this.addSite("printed", from + at + 2 + unescaped, from + closing - unescaped);
      at = closing;
    }
  }

  /** Reads `name:` and its body, if they stand here. Attributes may come before the line's last colon. */
  #readEngine(): boolean {
    const [start, end] = [this.at, this.end];
    const body = BODY_OF_ENGINE.get(this.take(ENGINE) ?? "");
    const colon = body ? this.text.slice(start, end).lastIndexOf(":") : -1;
    if (colon < 0) {
      this.at = start;
      return false;
    }
    this.end = start + colon;
    this.#readAttributes();
    if (this.end > end) this.fail("the attributes of an embedded engine must be on one line", start);
    [this.at, this.end] = [start + colon + 1, end];
    if (body === "ruby") this.readRubyBody();
    else if (body === "erb") this.readErbBody();
    else if (body === "text") this.#readTextBlock();
    else this.takeBody();
    return true;
  }

  /** Says whether another tag follows on the line. */
  #readTag(): boolean {
    if (this.take(TAG) === undefined) this.fail("a tag, text or Ruby was expected");
    while (this.take(SHORTCUT)) while (this.take(SHORTCUT_TAIL));
    this.take(WHITESPACE_MARKS);
    this.#readAttributes();
    if (this.take(INLINE_TAG)) return true;
    if (this.take(OUTPUT)) this.#readScript("output");
    else if (this.take(CLOSED_TAG)) {
      if (this.next) this.fail("a closed tag cannot have content");
      this.mayNest = false;
    } else if (this.next) this.#readTextBlock();
    return false;
  }

  #readAttributes(): void {
    const closing = CLOSING[this.take(LIST_OPENING)?.at(-1) ?? ""];
    for (;;) {
      if (this.take(SPLAT)) this.#readBareValue(closing);
      else if (this.take(NAME_WITH_VALUE)) {
        if (this.next === '"' || this.next === "'") this.#readQuotedValue();
        else this.#readBareValue(closing);
      } else if (!closing) return;
      else if (this.next === closing) break;
      else if (!this.next) this.continueLine(" ", "attributes");
      else if (!this.take(NAME) && !this.take(SPACE)) this.fail("an attribute was expected");
    }
    this.at++;
  }

  /** Of the brackets in a value, Slim only counts those of the kind that opened first. */
  #readBareValue(endOfList: string | undefined): void {
    const start = this.at;
    let [opening, depth] = ["", 0];
    for (let next = this.next; next && (depth > 0 || !(isSpace(next) || next === endOfList)); next = this.next) {
      if (depth === 0 && CLOSING[next]) opening = next;
      if (next === opening) depth++;
      else if (depth > 0 && next === CLOSING[opening]) depth--;
      if (++this.at === this.end && this.#isContinued()) this.continueLine("\n", "an attribute");
    }
    if (depth > 0) this.fail(`a \`${opening}\` in this value is never closed`, start);
    if (this.at === start) this.fail("the attribute has no value");
    this.addSite("bare", start, this.at);
  }

  #readQuotedValue(): void {
    const quote = this.text[this.at++];
    const start = this.at;
    for (let depth = 0; depth !== 0 || this.next !== quote;) {
      if (!this.next) this.continueLine("\n", "an attribute");
      else if (this.next === "\\" && this.at === this.end - 1) this.continueLine(" ", "an attribute", this.at);
      else {
        depth += Number(this.next === "{") - Number(this.next === "}");
        this.at++;
      }
    }
    this.#findInterpolations(start, this.at++);
  }
}
