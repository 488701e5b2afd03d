// Writes out a template's Ruby with the `end`s that its indentation stands for, and maps offsets back.
import { countLeading } from "../../support/collections.js";
import type { Span } from "../node.js";
import type { Entry, Joint, Outline, Site } from "./outline.js";
import { endsInDo } from "./ruby-text.js";

const STARTS_BLOCK = /^(?:if|unless|case|begin)\b/;
const CONTINUES_BLOCK = /^(?:else|elsif|when|in|rescue|ensure)\b/;
const ENDS_BLOCK = /^end\b/;

/** What a line's code does to the blocks around it. An edit has to leave that as it is. */
export function effectOnBlocks(code: string): "starts" | "continues" | "ends" | "none" {
  if (CONTINUES_BLOCK.test(code)) return "continues";
  if (ENDS_BLOCK.test(code)) return "ends";
  return STARTS_BLOCK.test(code) || endsInDo(code) ? "starts" : "none";
}

function scriptOf(entry: Entry | undefined): Site | undefined {
  const site = entry?.sites.at(-1);
  return site?.role === "control" || site?.role === "output" ? site : undefined;
}

/** A stretch of the Ruby: a copy of the template from `source` on, or added text that stands for that one offset. */
interface Piece {
  readonly start: number;
  readonly source: number;
  readonly isCopied: boolean;
}

export class Translation {
  ruby = "";
  /** The scripts that have a block of nested lines. */
  readonly headers = new Set<Site>();
  /** Whether a block ends where the last line does, for want of a line break after it. */
  endsInBlock = false;
  readonly #pieces: Piece[] = [];
  readonly #printed = new Set<number>();
  readonly #text: string;
  readonly #joints: readonly Joint[];
  #nextJoint = 0;

  constructor(text: string, { entries, joints }: Outline, options: { impliesDo: boolean; encoding: string }) {
    this.#text = text;
    this.#joints = joints;
    this.#add(`# coding: ${options.encoding}\n`, 0);
    this.#addEntries(entries, options.impliesDo);
  }

  /** The span of the template that a span of the Ruby came from. */
  spanOf({ start, end }: Span): Span {
    const from = this.offsetOf(start);
    if (end === start) return { start: from, end: from };
    return { start: from, end: Math.max(from, this.offsetOf(end - 1) + Number(this.#pieceAt(end - 1).isCopied)) };
  }

  offsetOf(offset: number): number {
    const { start, source, isCopied } = this.#pieceAt(offset);
    return isCopied ? source + offset - start : source;
  }

  /** Whether the statement that starts at an offset of the Ruby goes into the page. */
  printsAt(offset: number): boolean {
    return this.#printed.has(offset);
  }

  /** Whether the `[` at an offset of the Ruby was added, to hold the values of attributes. */
  addsListAt(offset: number): boolean {
    return this.printsAt(offset) && !this.#pieceAt(offset).isCopied;
  }

  #pieceAt(offset: number): Piece {
    return this.#pieces[countLeading(this.#pieces, ({ start }) => start <= offset) - 1]!;
  }

  #effectOf(entry: Entry | undefined): ReturnType<typeof effectOnBlocks> {
    const script = scriptOf(entry);
    return script ? effectOnBlocks(this.#text.slice(script.start, script.end)) : "none";
  }

  #addEntries(entries: readonly Entry[], impliesDo: boolean): void {
    /** The indentation of each line whose block is open. */
    const open: number[] = [];
    entries.forEach((entry, index) => {
      const [next, script, effect] = [entries[index + 1], scriptOf(entry), this.#effectOf(entry)];
      const following = next?.indentation ?? -1;
      const goesOn = ["continues", "ends"].includes(this.#effectOf(next));
      const hasLines = following > entry.indentation;
      // Without nested lines, Haml takes `if a then b end` as it stands, and Slim always adds an `end`.
      const isEmptyBlock = effect === "starts" && (impliesDo || (goesOn && following === entry.indentation));
      if (effect === "ends" && open.at(-1) === entry.indentation) open.pop();
      for (const site of entry.sites) {
        this.#addSite(site);
        if (site === script && effect !== "continues" && (hasLines || isEmptyBlock)) {
          open.push(entry.indentation);
          this.headers.add(site);
          if (impliesDo && effect === "none") this.#add(" do", site.end);
        }
        this.#add("\n; ", site.end);
      }
      while (open.length > 0 && open.at(-1)! >= following + Number(goesOn)) {
        open.pop();
        this.#addEnd(entry);
      }
    });
  }

  /** A block ends after its last line break, so that its end is not also the end of the last code in it. */
  #addEnd(last: Entry): void {
    const lineBreak = this.#text.indexOf("\n", last.end);
    this.endsInBlock ||= lineBreak < 0;
    this.#add("end\n; ", lineBreak < 0 ? this.#text.length : lineBreak + 1);
  }

  #addSite(site: Site): void {
    const isList = site.role === "values" || site.role === "bare";
    if (site.role !== "control" && site.role !== "statements") this.#printed.add(this.ruby.length);
    if (isList) this.#add("[", site.start);
    let at = site.start;
    for (let joint; (joint = this.#joints[this.#nextJoint]) && joint.start < site.end; this.#nextJoint++) {
      if (joint.end <= at) continue;
      this.#copy(at, joint.start);
      this.#add(joint.text, Math.max(at, joint.start));
      at = joint.end;
    }
    this.#copy(at, site.end);
    if (isList) this.#add("\n]", site.end);
  }

  #copy(start: number, end: number): void {
    this.#append(this.#text.slice(start, end), start, true);
  }

  #add(text: string, source: number): void {
    this.#append(text, source, false);
  }

  #append(text: string, source: number, isCopied: boolean): void {
    if (!text) return;
    this.#pieces.push({ start: this.ruby.length, source, isCopied });
    this.ruby += text;
  }
}
