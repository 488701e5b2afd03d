// What stands between two tokens that were not neighbours before: the code's line break, where it has one that fits.
import type { Span } from "../ruby/node.js";
import type { SourceFile } from "../ruby/source-file.js";
import type { Draft } from "./draft.js";

/** One side of a gap, if the code has that token too. */
export interface Side {
  readonly role: string;
  /** The code's gap on this side of the token. */
  readonly gap: Span;
  /** Where the token, or the nearest entry of a list, starts. */
  readonly start: number;
}

/** A gap less its spacing and comments: usually nothing, or a comma. */
export const punctuationOf = (gap: string): string => gap.replace(/#.*|[\s;]/g, "");

/** The gap that is left when an empty list goes from between two. It takes one of its separators with it. */
export function joinGaps(before: string, after: string): string {
  if (before.includes(",")) return before.replace(/,\s*$/, "") + after;
  if (after.includes(",")) return before + after.replace(/^\s*,\s*/, "");
  return before === "" || after === "" ? "" : before.replace(/[\s;]+$/, "") + after;
}

const OPENS = /^(?:opening|lparen|callOperator|operator|thenKeyword|elseKeyword)Loc$|^assigns$/;
const CLOSES = /^(?:closing|rparen|endKeyword|elseKeyword)Loc$/;

/** Writes the gap from the code and says so, or leaves it to the replacement's own. */
export function writeGap(draft: Draft, written: string, left: Side | undefined, right: Side | undefined): boolean {
  if (/[#\n]/.test(written)) return false;
  const { file } = draft;
  const wanted = punctuationOf(written);
  const breaksLine = (side: Side | undefined, ...allowed: string[]): side is Side & { checked?: never } =>
    !!side && file.text(side.gap).includes("\n") && allowed.includes(punctuationOf(file.text(side.gap)));
  const use = ({ gap }: Side): true => {
    // Its comments are written once.
    const isUsed = draft.carried.some(({ start, end }) => start < gap.end && end > gap.start);
    if (isUsed) draft.write(punctuationOf(file.text(gap)) + /\r?\n.*$/.exec(file.text(gap))![0]);
    else draft.keep(gap);
    return true;
  };
  const [opens, closes] = [!!left && OPENS.test(left.role), !!right && CLOSES.test(right.role)];
  if (wanted === "" && opens && closes) return false;
  if (wanted === "" && closes && breaksLine(right, "", ",")) return use(right);
  if (right?.role === "callOperatorLoc" && breaksLine(right, wanted)) return use(right);
  const followsParameters = left?.role === "closingLoc" && file.raw[left.start] === "|";
  if ((opens || followsParameters) && breaksLine(left, wanted)) return use(left);
  if (written.includes(";")) {
    const side = [left, right].find((each) => breaksLine(each, wanted));
    return !!side && use(side);
  }
  if (wanted !== ",") return false;
  if (breaksLine(left, "", ",") && startsLine(file, left.start)) {
    const gap = file.raw.slice(left.gap.start, left.gap.end);
    draft.write(punctuationOf(gap) ? "" : ",");
    draft.keep({ start: left.gap.start, end: left.gap.start + gap.lastIndexOf("\n") + 1 });
    draft.write(file.indentationAt(left.start));
    return true;
  }
  if (breaksLine(right, ",")) return use(right);
  if (breaksLine(left, ",")) return use(left);
  if (!breaksLine(right, "")) return false;
  draft.write(`,\n${file.indentationAt(right.start)}`);
  return true;
}

export const startsLine = (file: SourceFile, at: number): boolean =>
  file.lineSpanAt(at).start + file.indentationAt(at).length === at;
