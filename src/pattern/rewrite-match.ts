// Finds the way of writing one match anew that keeps most of the code and means what the replacement says.
import { type Edit, insertBefore } from "../ruby/edits.js";
import { encode, fitsEncoding } from "../ruby/encoding.js";
import type { Node, Span } from "../ruby/node.js";
import { isPrimary } from "../ruby/precedence.js";
import { fitEdits } from "../ruby/templates/fit-edits.js";
import { type Standing, mustWrap } from "./captured-code.js";
import { Draft, type Inner, isWithin } from "./draft.js";
import { startsLine } from "./gaps.js";
import { disturbsMarkup, looseComments } from "./losses.js";
import { type Match, variableAt } from "./match.js";
import { captureFor, faultOf, meaningOf, repeatedKey } from "./meaning.js";
import { type Style, render } from "./render.js";
import type { Rule } from "./rule.js";
import { type Term, ungrouped } from "./term.js";
import { heredocsIn, isFreeStatement, meansAfter } from "./trial.js";

/** A match with its edits, in which the matches inside it are rewritten too. */
export interface Rewrite extends Inner {
  readonly node: Node;
  readonly meaning: Term;
  /** The expression in its place, unless that has parentheses. */
  readonly expression: Node | undefined;
  readonly inner: readonly Node[];
}

export interface Held {
  readonly holdBack: string;
  readonly edits?: readonly Edit[];
}

const STYLES: readonly Style[] = [false, true].flatMap((wrapsMore) =>
  (["spelling", "layout", "nothing"] as const).map((keeps) => ({ keeps, wrapsMore })),
);

const bodyOf = (tokens: Rule["pattern"]): Term => tokens[0]!.term;

/** The statements that take the place of the match. */
function statementsFor({ replacement }: Rule, { captures }: Match, standing: Standing): (Node | undefined)[] {
  return bodyOf(replacement)
    .parts()
    .flatMap((statement) => {
      if (!variableAt(statement)) return [statement.node];
      const capture = captureFor(statement, captures);
      if (capture.kind === "name") return [undefined];
      return (capture.kind === "list" ? capture.parts() : [capture]).map(({ node }) => standing(node));
    });
}

/** Whether the table of precedence asks for parentheses around the whole. */
function isTooLoose(statements: readonly (Node | undefined)[], node: Node): boolean {
  if (statements.length > 1) return !isFreeStatement(node);
  return !!statements[0] && mustWrap(statements[0], node);
}

/** Whether both templates hold together alike, so that the new code fits wherever the old did. */
function bindsAlike({ pattern, replacement }: Rule): boolean {
  const [before, after] = [pattern, replacement].map((tokens) => {
    const [root, ...others] = bodyOf(tokens).parts();
    if (!root || others.length > 0 || variableAt(root)) return undefined;
    const own = tokens.filter(({ term }) => term.node === ungrouped(root).node);
    const marks = own.filter(({ role, text }) => role !== "name" || !/^\w/.test(text));
    return `${root.kind} ${isPrimary(root.node)} ${marks.map(({ text }) => text).join(" ")}`;
  });
  return before === after;
}

function whyNot(node: Node, isDeleted: boolean): string {
  if (heredocsIn(node).length > 0) return "a heredoc may be parted from its body";
  if (isDeleted) return "the code around it needs a statement or a value here";
  return "the replacement would not parse here, or would be read as other code";
}

/** Haml and Slim have the last word on these, and give their own reason. */
function isRefusedLater(node: Node, edits: readonly Edit[]): boolean {
  if (edits.some(({ text }) => !fitsEncoding(text, node.file.encoding))) return true;
  return !!fitEdits(
    node.file,
    node,
    edits.map((edit) => ({ ...edit, text: encode(edit.text) })),
  ).obstacle;
}

/** The omitted value of `key:` is written after its key. */
const spanOf = (node: Node): Span =>
  node.parent?.type === "ImplicitNode" ? { start: node.parent.parent!.end, end: node.parent.parent!.end } : node;

export function rewriteMatch(
  rule: Rule,
  node: Node,
  match: Match,
  nested: readonly Rewrite[],
): Rewrite | Held | undefined {
  const { file } = node;
  const span = spanOf(node);
  const inner = nested.filter((each) => isWithin(each, span)).sort((left, right) => left.start - right.start);
  const rewritten = new Map(inner.map((each) => [each.node, each]));
  const standing: Standing = (each) => (rewritten.has(each) ? rewritten.get(each)!.expression : each);
  const statements = statementsFor(rule, match, standing);
  const draftIn = (style: Style, isWrapped: boolean): Draft | undefined => {
    const draft = new Draft(file, span, inner);
    draft.write((span === node ? "" : " ") + (isWrapped ? "(" : ""));
    if (!render(rule, match, draft, style, standing)) return undefined;
    draft.write(isWrapped ? ")" : "");
    return draft;
  };
  // The code may be spelled as the replacement asks already.
  const first = draftIn(STYLES[0]!, false);
  if (
    first?.finish() &&
    first.ownEdits.length === Number(span !== node) &&
    first.ownEdits.every(({ text }) => text === " ")
  )
    return undefined;
  const fault = faultOf(rule.replacement, node, match.captures);
  if (fault) return { holdBack: fault };
  const key = repeatedKey(bodyOf(rule.replacement), match.captures);
  if (key !== undefined) return { holdBack: `the key \`${key}\` would be given twice` };
  const meaning = meaningOf(
    bodyOf(rule.replacement),
    match.captures,
    new Map(inner.map((each) => [each.node, each.meaning])),
  );

  const isDeleted = statements.length === 0;
  const isLoose = isTooLoose(statements, node);
  const attempts = [false, true].flatMap((isForced) =>
    STYLES.filter(({ keeps }) => span === node || keeps === "nothing").map((style) => ({
      style,
      isWrapped: !isDeleted && isForced !== (isLoose && !(style.keeps === "spelling" && bindsAlike(rule))),
    })),
  );
  let held: Held | undefined;
  for (const { style, isWrapped } of attempts) {
    const draft = draftIn(style, isWrapped);
    if (!draft) continue;
    const edits = draft.finish();
    if (disturbsMarkup(node, match, draft.ownEdits)) held ??= { holdBack: "the match spans template tags or lines" };
    else if (isRefusedLater(node, edits)) held ??= { holdBack: "", edits };
    else if (meansAfter(node, edits, meaning)) {
      const comments = looseComments(draft);
      const canHoist = startsLine(file, span.start) && comments.every((comment) => comment.startsWith("#"));
      if (comments.length > 0 && !canHoist) return { holdBack: "a comment inside it would be lost", edits };
      const lead = comments.map((comment) => `${comment}\n${file.indentationAt(span.start)}`).join("");
      return {
        start: span.start,
        end: span.end,
        node,
        edits: withLead(lead, span, edits),
        meaning,
        expression: isWrapped ? undefined : statements[0],
        inner: inner.flatMap((each) => [each.node, ...each.inner]),
      };
    }
  }
  return held ?? { holdBack: whyNot(node, isDeleted) };
}

function withLead(lead: string, span: Span, edits: readonly Edit[]): readonly Edit[] {
  const [first, ...others] = edits;
  if (!lead) return edits;
  return first?.start === span.start
    ? [{ ...first, text: lead + first.text }, ...others]
    : [insertBefore(span, lead), ...edits];
}
