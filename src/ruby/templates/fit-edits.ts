// Haml and Slim end their Ruby at a line break, a space or a bracket, so an edit is tried out before it is made.
import { countLeading, groupBy, memoizeWeakly } from "../../support/collections.js";
import { type Edit, insertAfter, insertBefore } from "../edits.js";
import type { Node, Span } from "../node.js";
import type { SourceFile } from "../source-file.js";
import type { Entry, Outline, Role, Site } from "./outline.js";
import { endsInComment } from "./ruby-text.js";
import { nameOfDialect, outlineOf } from "./template.js";
import { effectOnBlocks } from "./translation.js";

/** Edits that can be made, or why none can. */
export type Fitted = { readonly edits: readonly Edit[]; readonly obstacle?: string };

/** Each finding has its line read again, so the cost of a line grows with the square of its length. */
const MAX_LINE_BYTES = 10_000;

const PARTS_OF_EXPRESSIONS =
  /Assoc|Splat|Target|Parameter|Argument|Pattern|KeywordHash|Embedded|Block|Symbol|Else|When/;

const sitesOf = memoizeWeakly(({ entries }: Outline): Site[] => entries.flatMap(({ sites }) => sites));
const growthOf = ({ start, end, text }: Edit): number => text.length - (end - start);
const isWithin = (inner: Span, outer: Span): boolean => inner.start >= outer.start && inner.end <= outer.end;

function around<Item extends Span>(items: readonly Item[], span: Span): Item | undefined {
  const item = items[countLeading(items, ({ start }) => start <= span.start) - 1];
  return item && isWithin(span, item) ? item : undefined;
}

/** Ruby that a template can hold and still gives another meaning. An edit may not add any. */
const HAZARDS: readonly (readonly [pattern: RegExp, roles: readonly Role[]])[] = [
  // A heredoc loses its indentation and line breaks, and a blank line can end a continued one.
  [/<<[~-]?["'`A-Z_]/g, ["control", "output", "printed", "values", "bare"]],
  [/\n[ \t\r]*\n/g, ["control", "output", "bare"]],
  // An operator at the end of a line is taken for Haml's pipe.
  [/ \|[ \t\r]*\n/g, ["control", "output", "printed", "values"]],
  // Haml ends an attribute at any comma outside brackets.
  [/\bdo[ \t]*\|[^|,]{0,200},|->[^({,]{0,200},/g, ["values"]],
];

const countOf = (pattern: RegExp, code: string): number => code.match(pattern)?.length ?? 0;

/** Whether the template treats new code at a site as it did the old. */
function isTreatedAlike(role: Role, before: string, after: string): boolean {
  if (role === "statements" || before === after) return true;
  if (endsInComment(before) !== endsInComment(after)) return false;
  // Slim looks for a block's keywords in an interpolation too.
  if (role !== "values" && role !== "bare" && effectOnBlocks(before) !== effectOnBlocks(after)) return false;
  return !HAZARDS.some(
    ([pattern, roles]) => roles.includes(role) && countOf(pattern, after) > countOf(pattern, before),
  );
}

interface Reading {
  readonly text: string;
  readonly outline: Outline;
}

/** Whether the edited text has its Ruby just where the edits, which are in order, should have left it. */
function keepsSites(before: Reading, after: Reading, edits: readonly Edit[]): boolean {
  const [sites, results] = [sitesOf(before.outline), sitesOf(after.outline)];
  let [growth, taken] = [0, 0];
  const isKept = (site: Site, index: number): boolean => {
    const result = results[index]!;
    if (result.start !== site.start + growth) return false;
    for (; taken < edits.length && isWithin(edits[taken]!, site); taken++) growth += growthOf(edits[taken]!);
    if (result.end !== site.end + growth || result.role !== site.role) return false;
    return isTreatedAlike(
      site.role,
      before.text.slice(site.start, site.end),
      after.text.slice(result.start, result.end),
    );
  };
  return sites.length === results.length && sites.every(isKept) && taken === edits.length;
}

/** The parts of a template that decide how a site is read: its entry, less the other lines of a long body. */
function excerptFor(file: SourceFile, entry: Entry, site: Site, edits: readonly Edit[]): [head: Span, rest: Span] {
  const { start, bodyStart } = entry;
  const focus = site.role === "statements" ? { start: edits[0]!.start, end: edits.at(-1)!.end } : site;
  const isCut = bodyStart !== undefined && entry.end - start > MAX_LINE_BYTES;
  const end = file.lineSpanAt(isCut ? Math.max(focus.end, bodyStart - 1) : entry.end).end;
  if (!isCut || focus.start < bodyStart)
    return [
      { start, end: start },
      { start, end },
    ];
  return [
    { start, end: bodyStart },
    { start: file.lineSpanAt(focus.start).start, end },
  ];
}

function readsTheSame(file: SourceFile, [head, rest]: [Span, Span], edits: readonly Edit[]): boolean {
  const { raw } = file;
  // A line to follow, which is missed if the new text runs on into it.
  const follower = `\n${file.indentationAt(file.lineSpanAt(head.start).end)}- next`;
  const [before, after] = [[], edits].map((made): Reading | undefined => {
    let [text, at] = [raw.slice(head.start, head.end), rest.start];
    for (const edit of made) [text, at] = [text + raw.slice(at, edit.start) + edit.text, edit.end];
    text += raw.slice(at, rest.end) + follower;
    const outline = outlineOf(text, file.tree!.template!.dialect);
    return "failure" in outline ? undefined : { text, outline };
  });
  const shift = head.end - head.start - rest.start;
  const shifted = edits.map(({ start, end, text }) => ({ start: start + shift, end: end + shift, text }));
  return !!before && !!after && keepsSites(before, after, shifted);
}

/** Where values such as `class=a,b` start. */
const listsOf = memoizeWeakly(
  ({ tree }: SourceFile): Set<number> =>
    new Set(tree!.attributeLists().flatMap(({ start, elements }) => (elements.length > 1 ? start : []))),
);

/** Whether parentheses around all of a site leave it meaning the same. */
function mayBeWrapped(file: SourceFile, site: Site): boolean {
  if (site.role === "values" || file.tree!.template!.translation.headers.has(site)) return false;
  if (site.role === "bare") return !listsOf(file).has(site.start);
  const code = file.raw.slice(site.start, site.end);
  return effectOnBlocks(code) === "none" && !endsInComment(code);
}

/** The edits with parentheses, which shield most Ruby from the template. The narrowest leave room for other edits. */
function inParentheses(file: SourceFile, site: Site, place: Span | Node, edits: readonly Edit[]): Edit[] | undefined {
  if (site.role === "statements") return undefined;
  const isExpression = "type" in place && !PARTS_OF_EXPRESSIONS.test(place.type);
  const isReplaced = edits.length === 1 && edits[0]!.start === place.start && edits[0]!.end === place.end;
  const span = isExpression && isReplaced ? place : mayBeWrapped(file, site) && site;
  return span ? joined([insertBefore(span, "("), ...edits, insertAfter(span, ")")]) : undefined;
}

const held = (obstacle: string): Fitted => ({ edits: [], obstacle });

function fitInSite(file: SourceFile, site: Site, place: Span, edits: readonly Edit[]): Fitted {
  const { dialect, outline } = file.tree!.template!;
  const excerpt = excerptFor(file, around(outline.entries, site)!, site, edits);
  if (excerpt.reduce((size, { start, end }) => size + end - start, 0) > MAX_LINE_BYTES)
    return held("its line is too long to check the edit: the limit is 10 kB");
  if (site.role !== "statements" && edits.some(({ text }) => endsInComment(text)))
    return held("the new text ends in a comment, which may hide what follows it");
  if (readsTheSame(file, excerpt, edits)) return { edits };
  const wrapped = inParentheses(file, site, place, edits);
  if (wrapped && readsTheSame(file, excerpt, wrapped)) return { edits: wrapped };
  return held(`${nameOfDialect(dialect)} would not read the new text as the same Ruby at this place`);
}

/** Makes one edit of those that touch, so that their order cannot be lost. */
function joined(edits: readonly Edit[]): Edit[] {
  const all: Edit[] = [];
  for (const edit of edits) {
    const last = all.at(-1)?.end === edit.start ? all.pop() : undefined;
    all.push(last ? { start: last.start, end: edit.end, text: last.text + edit.text } : edit);
  }
  return all;
}

/** The edits of the finding at a place, in order and in the file's bytes, as the file's language can take them. */
export function fitEdits(file: SourceFile, place: Span, edits: readonly Edit[]): Fitted {
  const template = file.tree!.template;
  if (!template) return { edits };
  const siteOf = (edit: Edit): Site | undefined => {
    const site = around(sitesOf(template.outline), edit);
    const mayMeanBlock = template.translation.endsInBlock && edit.start === file.raw.length;
    return site && mayMeanBlock && !isWithin(place, site) ? undefined : site;
  };
  const fitted = [...groupBy(edits, siteOf)].map(([site, own]): Fitted => {
    if (site) return fitInSite(file, site, place, own);
    return held(`the edit reaches beyond the Ruby of one ${nameOfDialect(template.dialect)} line`);
  });
  return fitted.find(({ obstacle }) => obstacle) ?? { edits: fitted.flatMap((each) => each.edits) };
}

/** Whether all the edits of a pass together left the text and the nesting of a template alone. Both files parse. */
export function keepsTemplate(before: SourceFile, after: SourceFile, edits: readonly Edit[]): boolean {
  if (!before.tree!.template) return true;
  const readingOf = ({ raw, tree }: SourceFile): Reading => ({ text: raw, outline: tree!.template!.outline });
  const sorted = edits.toSorted((left, right) => left.start - right.start || left.end - right.end);
  return keepsSites(readingOf(before), readingOf(after), sorted);
}
