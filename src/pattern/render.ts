// Writes a replacement over a match. Tokens that it shares with the pattern stay where the code has them.
import { between } from "../ruby/edits.js";
import type { Span } from "../ruby/node.js";
import { type Standing, placeCapture, writeCapture } from "./captured-code.js";
import { type Draft, isWithin } from "./draft.js";
import { type Side, joinGaps, punctuationOf, writeGap } from "./gaps.js";
import { type Match, variableAt } from "./match.js";
import { captureFor, needsBraces } from "./meaning.js";
import { spelledName } from "./names.js";
import type { Rule } from "./rule.js";
import { type Term, hasOptionalParentheses, withPairsSpread } from "./term.js";
import { type Token, placeOf } from "./tokens.js";

export interface Style {
  /** What is taken from the code: its brackets, quotes and layout, only its layout, or nothing. */
  readonly keeps: "spelling" | "layout" | "nothing";
  /** Whether captured code gets parentheses that the table of precedence does not ask for. */
  readonly wrapsMore: boolean;
}

/** A token of the replacement, for one match. */
interface Step {
  readonly token: Token;
  /** The replacement's text before it. */
  readonly gap: string;
  /** Set if the pattern and the code have it too. */
  readonly origin?: Token;
  /** Whether it follows the step before it as it does in the pattern. */
  readonly follows: boolean;
}

const gapBefore = (tokens: readonly Token[], index: number): string =>
  index === 0 ? "" : tokens[index]!.term.node.file.text(between(tokens[index - 1]!, tokens[index]!));

const isSameGap = (pattern: string, replacement: string): boolean =>
  pattern.replace(/[ \t;]/g, "").replace(/\n+/g, replacement.includes("\n") ? "\n" : "") ===
  replacement.replace(/[ \t;]/g, "").replace(/\n+/g, "\n");

const isRenamed = (token: Token, origin: Token): boolean =>
  token.role !== "variable" && token.text.trim() !== origin.text.trim();

/** Empty parentheses go with the method that they followed. */
function isAfterNewBareName({ term, text }: Token, origin: Token): boolean {
  if (text !== "" || !hasOptionalParentheses(term)) return false;
  const [name, , given] = term.parts() as [Term, Term, Term];
  return given.parts().length === 0 && name.value !== origin.term.parts()[0]!.value;
}

class Renderer {
  readonly #places = new Map<Token, Span>();

  constructor(
    readonly rule: Rule,
    readonly match: Match,
    readonly draft: Draft,
    readonly style: Style,
    readonly standing: Standing,
  ) {
    const { start, end } = draft.span;
    for (const token of rule.pattern) {
      const code = match.counterparts.get(token.term);
      const edge = token === rule.pattern[0] ? { start, end: start } : { start: end, end };
      const place = token.role === "edge" ? edge : code && placeOf(code, token.role);
      if (place && isWithin(place, draft.span)) this.#places.set(token, place);
    }
  }

  /** False if the code is not laid out in a way that this style can keep. */
  render(): boolean {
    if (this.style.keeps === "spelling" && this.#onlyRenames()) return this.#rename();
    const steps = this.#steps();
    for (const [index, step] of steps.entries()) {
      if (index > 0 && !this.#writeGap(steps[index - 1]!, step)) return false;
      this.#writeToken(step, steps[index + 1]);
    }
    return true;
  }

  #onlyRenames(): boolean {
    const { pattern, replacement, alignment } = this.rule;
    return (
      pattern.length === replacement.length &&
      replacement.every(
        (token, index) => alignment.has(token) && isSameGap(gapBefore(pattern, index), gapBefore(replacement, index)),
      )
    );
  }

  /** Needs no order among the tokens, so `a if b` can stay as it is for a pattern that starts with `if`. */
  #rename(): boolean {
    const renamed = [...this.rule.alignment].filter(([token, origin]) => isRenamed(token, origin));
    if (renamed.some(([, origin]) => !this.#places.has(origin))) return false;
    let at = this.draft.span.start;
    for (const [token, origin] of renamed.sort(
      ([, left], [, right]) => this.#places.get(left)!.start - this.#places.get(right)!.start,
    )) {
      const place = this.#places.get(origin)!;
      this.draft.keep({ start: at, end: place.start });
      this.draft.write(this.#textOf(token, origin));
      at = place.end;
    }
    this.draft.keep({ start: at, end: this.draft.span.end });
    return true;
  }

  #isEmptyList({ role, term }: Token): boolean {
    const capture = role === "variable" && variableAt(term)!.name ? captureFor(term, this.match.captures) : undefined;
    return capture?.kind === "list" && capture.parts().length === 0;
  }

  #steps(): Step[] {
    const { pattern, replacement, alignment } = this.rule;
    const steps: Step[] = [];
    let [gap, follows] = [undefined as string | undefined, true];
    for (const [index, token] of replacement.entries()) {
      const shared = this.style.keeps === "nothing" ? undefined : alignment.get(token);
      const at = shared ? pattern.indexOf(shared) : -1;
      const own = gapBefore(replacement, index);
      follows &&=
        at > 0 && alignment.get(replacement[index - 1]!) === pattern[at - 1] && isSameGap(gapBefore(pattern, at), own);
      gap = gap === undefined ? own : joinGaps(gap, own);
      if (this.#isEmptyList(token)) continue;
      const origin = shared && this.#places.has(shared) ? shared : undefined;
      // The code does without this one, as with `then`, or with `=>` for a label.
      if (shared && !origin && follows && this.style.keeps === "spelling" && token.role.endsWith("Loc")) continue;
      const isOmittedValue = !!shared && !origin && token.role === "variable" && follows && !this.#isKeyRenamed(steps);
      if (isOmittedValue && this.style.keeps === "spelling" && !this.match.counterparts.get(shared.term)!.span)
        continue;
      steps.push({ token, gap, origin, follows: follows && !!origin && !!steps.at(-1)?.origin });
      [gap, follows] = [undefined, true];
    }
    return steps;
  }

  #isKeyRenamed(steps: readonly Step[]): boolean {
    return steps.slice(-2).some(({ token, origin }) => !origin || isRenamed(token, origin));
  }

  #sideOf({ token, origin }: Step, direction: 1 | -1): Side | undefined {
    if (!origin || token.role === "edge") return undefined;
    const placed = this.rule.pattern.filter((each) => this.#places.has(each));
    const [own, other] = [origin, placed[placed.indexOf(origin) + direction]!].map((each) =>
      this.#places.get(each)!,
    ) as [Span, Span];
    const gap = direction === 1 ? between(own, other) : between(other, own);
    const code = this.match.counterparts.get(origin.term)!;
    const entries = withPairsSpread(code.kind === "list" ? code.parts() : [code]);
    const { node } = entries.at(direction === 1 ? -1 : 0)!;
    const entry = node.parent?.type === "AssocNode" && direction === 1 ? node.parent : node;
    return gap.start <= gap.end
      ? { role: token.role, gap, start: token.role.endsWith("Loc") ? own.start : entry.start }
      : undefined;
  }

  #writeGap(previous: Step, step: Step): boolean {
    const { draft } = this;
    if (step.follows) {
      const gap = between(this.#places.get(previous.origin!)!, this.#places.get(step.origin!)!);
      const isRespelled =
        this.style.keeps === "layout" && punctuationOf(draft.file.text(gap)) !== punctuationOf(step.gap);
      if (gap.start > gap.end) return false;
      if (!isRespelled || /\n/.test(draft.file.text(gap))) {
        if (draft.indentation.length > draft.file.indentationAt(gap.start).length) draft.shift(gap, true);
        else draft.keep(gap);
        return true;
      }
    }
    if (!writeGap(draft, step.gap, this.#sideOf(previous, 1), this.#sideOf(step, -1)))
      draft.write(this.#indented(step.gap));
    return true;
  }

  #indented(text: string): string {
    return text.replace(/\n(?!\n)/g, `\n${this.draft.file.indentationAt(this.draft.span.start)}`);
  }

  #textOf(token: Token, origin: Token | undefined): string {
    if (token.role !== "name") return token.text;
    const keepsQuotes = origin && this.style.keeps === "spelling";
    const literal = keepsQuotes ? this.match.counterparts.get(origin.term)!.node : token.term.node;
    const text = spelledName(token.term, this.match.captures, literal);
    return token.term.node.file.raw.includes("<<~") ? this.#indented(text) : text;
  }

  /** A call keeps going without parentheses only while it is not put into, or before, another. */
  #keepsSpelling(token: Token, origin: Token): boolean {
    if (isRenamed(token, origin) || isAfterNewBareName(token, origin)) return false;
    if (this.style.keeps !== "spelling") return this.draft.file.text(this.#places.get(origin)!) === token.text;
    return (
      !hasOptionalParentheses(token.term) ||
      token.depth <= origin.depth ||
      token.role === "callOperatorLoc" ||
      this.#hasParentheses(origin.term)
    );
  }

  #hasParentheses(call: Term): boolean {
    const place = placeOf(this.match.counterparts.get(call)!, "closingLoc");
    return !!place && place.start < place.end;
  }

  #writeToken({ token, origin, follows }: Step, next: Step | undefined): void {
    const { draft, style, standing } = this;
    const place = origin && this.#places.get(origin)!;
    if (token.role === "variable") {
      const capture = captureFor(token.term, this.match.captures);
      const isUndisturbed = follows && next?.follows && style.keeps === "spelling" && !style.wrapsMore;
      if (isUndisturbed && !needsBraces(capture, token.term) && standing(capture.node) === capture.node)
        return capture.kind === "name" ? draft.keep(place!) : placeCapture({ ...capture, span: place }, draft, true);
      return writeCapture(capture, token.term, draft, { standing, wrapsMore: style.wrapsMore, staysPut: !!origin });
    }
    if (place && this.#keepsSpelling(token, origin)) return draft.keep(place);
    const opensNothing = token.role === "openingLoc" && !token.text.trim() && next?.token.role === "closingLoc";
    if (!opensNothing) draft.write(this.#textOf(token, origin));
  }
}

export const render = (rule: Rule, match: Match, draft: Draft, style: Style, standing: Standing): boolean =>
  new Renderer(rule, match, draft, style, standing).render();
