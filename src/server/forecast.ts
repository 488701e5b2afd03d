// A first answer to an edit of a costly file: the edited code is judged by what was last known of the project.
import type { Node, Span } from "../ruby/node.js";
import type { SourceFile } from "../ruby/source-file.js";
import { is, statementsOf } from "../ruby/traversal.js";
import { type Proposal, isMentioned, propose } from "../run/proposals.js";
import { type Judgement, type Mark, type Marks, marksOf } from "./judgement.js";

const BODIES = ["ClassNode", "ModuleNode", "SingletonClassNode"] as const;

/** The stretch of the new text that differs from the old. */
function changeBetween(before: Buffer, after: Buffer): Span {
  const shorter = Math.min(before.length, after.length);
  let [start, tail] = [0, 0];
  while (start < shorter && before[start] === after[start]) start++;
  while (start + tail < shorter && before[before.length - 1 - tail] === after[after.length - 1 - tail]) tail++;
  return { start, end: after.length - tail };
}

/** Widens a stretch to the whole methods, or other statements of a class, that it touches. */
function widened(span: Span, body: Node | null): Span {
  return statementsOf(body)
    .filter(({ start, end }) => start <= span.end && end >= span.start)
    .map((statement) => (is(statement, BODIES) ? widened(span, statement.body) : statement))
    .reduce((all, { start, end }) => ({ start: Math.min(all.start, start), end: Math.max(all.end, end) }), span);
}

export function forecast(last: Judgement, file: SourceFile): Marks {
  const region = widened(changeBetween(last.file.bytes, file.bytes), file.tree!.root.statements);
  const growth = file.bytes.length - last.file.bytes.length;
  const kept = last.marks.flatMap((mark): Mark[] => {
    const { start, end } = mark.span;
    if (end <= region.start) return [mark];
    return start + growth >= region.end ? [{ ...mark, span: { start: start + growth, end: end + growth } }] : [];
  });
  const found = last.codemods.flatMap((active): Proposal[] => {
    try {
      return isMentioned(active, file) ? propose(active, file, last.surroundings, region) : [];
    } catch {
      // The full judgement follows, and reports a codemod that fails.
      return [];
    }
  });
  return { file, marks: [...kept, ...found.flatMap(marksOf)], problems: [], workspace: last.workspace };
}
