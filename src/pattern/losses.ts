// What a rewrite would drop or tear apart.
import type { Edit } from "../ruby/edits.js";
import type { Node, Span } from "../ruby/node.js";
import type { SourceFile } from "../ruby/source-file.js";
import { countLeading, memoizeWeakly } from "../support/collections.js";
import { type Draft, isWithin } from "./draft.js";
import type { Match } from "./match.js";

const commentsOf = memoizeWeakly(({ tree }: SourceFile): Span[] =>
  tree!.comments.toSorted((left, right) => left.start - right.start),
);

/** Comments inside a match that the new text does not carry along. */
export function looseComments({ file, span, carried }: Draft): string[] {
  if (!file.text(span).includes("#") && !file.text(span).includes("=begin")) return [];
  const comments = commentsOf(file);
  const [from, to] = [span.start, span.end].map((at) => countLeading(comments, ({ start }) => start < at));
  return comments
    .slice(from, to)
    .filter(({ start }) => !carried.some((kept) => isWithin({ start, end: start + 1 }, kept)))
    .map((comment) => file.text(comment).trimEnd());
}

/** Where the markup inside a match may begin. A pattern does not see it, so only the Ruby before it can change. */
function startOfMarkup(node: Node, { counterparts }: Match): number {
  const { file } = node;
  if (file.language === "erb") {
    const at = file.raw.slice(node.start, node.end).indexOf("%>");
    return at < 0 ? Infinity : node.start + at;
  }
  const bodies = [...counterparts.values()].filter(({ kind }) => kind === "statements");
  const starts = bodies.flatMap((body) => body.parts()[0]?.span?.start ?? []);
  return Math.min(...starts.filter((start) => start > file.lineSpanAt(node.start).end));
}

export function disturbsMarkup(node: Node, match: Match, edits: readonly Edit[]): boolean {
  if (node.file.language === "ruby") return false;
  const limit = startOfMarkup(node, match);
  return edits.some(({ end, text }) => end > limit || (node.file.language === "erb" && text.includes("%>")));
}
