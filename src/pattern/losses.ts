// What a rewrite would drop or tear apart.
import type { Node, Span } from "../ruby/node.js";
import { STRINGS, isHeredoc } from "../ruby/syntax.js";
import { contains, findAll } from "../ruby/traversal.js";
import type { Captures } from "./match.js";
import type { Template } from "./template.js";

/** The runs of nodes that a replacement keeps, in its order and as often as it names them. */
export type Kept = readonly (readonly Node[])[];

export const isWithin = (inner: Span, outer: Span): boolean => inner.start >= outer.start && inner.end <= outer.end;

export const keptBy = ({ variables }: Template, captures: Captures): Kept =>
  variables
    .map(({ name }) => captures.get(name!)!)
    .flatMap((capture) => (typeof capture === "string" ? [] : [[capture].flat()]))
    .filter((nodes) => nodes.length > 0);

const spansOf = (kept: Kept): Span[] => kept.map((nodes) => ({ start: nodes[0]!.start, end: nodes.at(-1)!.end }));

/** A heredoc's body follows its line, so it only survives if its opener stays on that line, once and in order. */
function partsHeredoc(node: Node, kept: Kept, text: string): boolean {
  const { file } = node;
  const isKeptWithBody = (heredoc: Node): boolean =>
    spansOf(kept).some((span) => isWithin(heredoc, span) && span.end > file.lineSpanAt(heredoc.start).end);
  const before = findAll(node, STRINGS).filter((string) => isHeredoc(string) && !isKeptWithBody(string));
  const after = kept.flat().flatMap((each) => before.filter((heredoc) => contains(each, heredoc)));
  if (after.length !== before.length || after.some((heredoc, index) => heredoc !== before[index])) return true;
  if (file.lineAt(node.start) === file.lineAt(node.end) && !text.includes("\n")) return false;
  const lead = { start: file.lineSpanAt(node.start).start, end: node.start };
  return (
    before.length > 0 ||
    (file.text(lead).includes("<<") &&
      file.tree!.find(STRINGS).some((string) => isHeredoc(string) && isWithin(string, lead)))
  );
}

/** Why a match cannot be replaced by this text at all. */
export function damageTo(node: Node, kept: Kept, text: string): string | undefined {
  if (partsHeredoc(node, kept, text)) return "a heredoc would be parted from its body";
  const changesTags =
    node.file.language === "erb" && node.file.text(node).split("%>").length !== text.split("%>").length;
  return changesTags ? "the match spans template tags" : undefined;
}

/** Comments inside a match that no captured code carries along. */
export function looseComments(node: Node, kept: Kept): string[] {
  const { file } = node;
  const comments = file.text(node).includes("#")
    ? file.tree!.comments.filter((comment) => isWithin(comment, node))
    : [];
  return comments
    .filter((comment) => !spansOf(kept).some((span) => isWithin(comment, span)))
    .map((comment) => file.text(comment).trimEnd());
}
