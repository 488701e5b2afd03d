// Tries edits out: the code around them is parsed again, and has to mean just what the replacement says.
import type { Edit } from "../ruby/edits.js";
import { encode } from "../ruby/encoding.js";
import type { Node, Span } from "../ruby/node.js";
import { SourceFile } from "../ruby/source-file.js";
import { STRINGS, isHeredoc } from "../ruby/syntax.js";
import { findAll, gateOf, is, statementsOf } from "../ruby/traversal.js";
import { memoizeWeakly } from "../support/collections.js";
import { edited, isWithin } from "./draft.js";
import { type Meanings, withMeanings } from "./meaning.js";
import { type Term, fieldOf, isSame, listTerm, termOf } from "./term.js";

/** Whether the code means this after these edits. */
type Trial = (edits: readonly Edit[], meanings: Meanings) => boolean;

/** From this size on, the entries of a list are tried alone, so that the cost does not grow with their square. */
const LONG_LIST_BYTES = 2000;

const HEADS: Record<string, string> = { DefNode: "def m", ClassNode: "class C", ModuleNode: "module M" };

/** Whether a node is a statement between keywords or brackets, as opposed to one under a modifier or in `a ? b : c`. */
export function isFreeStatement({ parent }: Node): boolean {
  if (parent?.type !== "StatementsNode") return false;
  const owner = parent.parent!;
  return !is(owner, ["IfNode", "UnlessNode", "ElseNode", "WhileNode", "UntilNode", "DefNode"]) || !!owner.endKeywordLoc;
}

/** The brackets in which an entry of a long list reads as it does in its place. */
function bracketsAround({ parent }: Node): readonly [string, string] | undefined {
  if (!parent || parent.end - parent.start < LONG_LIST_BYTES) return undefined;
  if (is(parent, ["HashNode", "KeywordHashNode"])) return ["{", "}"];
  return is(parent, ["ArrayNode", "ArgumentsNode"]) && parent.children.length > 1 ? ["[", "]"] : undefined;
}

const bracketsOfList = memoizeWeakly((list: Node) => bracketsAround(list.children[0]!));

export const rawAfter = (file: SourceFile, span: Span, edits: readonly Edit[]): string =>
  edited(
    ({ start, end }) => file.raw.slice(start, end),
    span,
    edits.map((edit) => ({ ...edit, text: encode(edit.text) })),
  );

export const fileAfter = (file: SourceFile, edits: readonly Edit[]): SourceFile =>
  new SourceFile(file.path, rawAfter(file, { start: 0, end: file.raw.length }, edits), file.language);

export const heredocsIn = (node: Node): Node[] =>
  node.file.raw.slice(node.start, node.end).includes("<<") ? findAll(node, STRINGS).filter(isHeredoc) : [];

/** The lines after a node that hold the bodies of its heredocs. */
function bodiesAfter(node: Node): string {
  const end = Math.max(0, ...heredocsIn(node).map((heredoc) => fieldOf<Span>(heredoc, "closingLoc")!.end));
  return end > node.end ? node.file.raw.slice(node.file.lineSpanAt(node.end).end, end) : "";
}

/** Tries a statement, or an entry of a list, in a small program of its own. */
function trialOf(part: Node, [opening, closing]: readonly [string, string]): Trial {
  const { file } = part;
  const locals = new Set(
    findAll(part, ["LocalVariableReadNode"])
      .map(({ name }) => name)
      .filter((name) => !/^_\d$/.test(name)),
  );
  const head = `${HEADS[gateOf(part).type] ?? "begin"}\n${[...locals].map((name) => `${encode(name)}=`).join("")}0\n${opening}`;
  // What follows is missed if the new text ends in a comment or runs on.
  const endsLine = /^[ \t]*(?:\r?\n|$)/.test(file.raw.slice(part.end, part.end + 200));
  const tail = `${closing}${endsLine ? "" : ";0"}${bodiesAfter(part)}\n0\nend`;
  return (edits, meanings) => {
    const ruby = head + rawAfter(file, part, edits) + tail;
    const trial =
      file.language === "erb" ? new SourceFile(file.path, `<%${ruby}%>`, "erb") : new SourceFile(file.path, ruby);
    const [frame, ...strays] = trial.tree?.root.statements.body ?? [];
    if (!frame || strays.length > 0) return false;
    const all = statementsOf(fieldOf<Node>(frame, "body") ?? fieldOf<Node>(frame, "statements"));
    const followers = endsLine ? 1 : 2;
    if (all.length <= followers || all.slice(-followers).some(({ type }) => type !== "IntegerNode")) return false;
    const found = all.slice(1, -followers).map(termOf);
    const expected = withMeanings(termOf(part), meanings);
    if (!opening) return isSame(expected, listTerm("statements", frame, found));
    return found.length === 1 && isSame(listTerm("list", part, [expected]), found[0]!.parts()[0] ?? found[0]!);
  };
}

function trialOfFile(file: SourceFile): Trial {
  const whole = ({ tree }: SourceFile): Term => termOf(tree!.root);
  return (edits, meanings) => {
    const after = fileAfter(file, edits);
    return !!after.tree && isSame(withMeanings(whole(file), meanings), whole(after));
  };
}

const followsHeredoc = ({ file, start }: Node): boolean =>
  /<<[~-]?["'`A-Za-z_]/.test(file.raw.slice(Math.max(file.lineSpanAt(start).start, start - LONG_LIST_BYTES), start));

/** A part that does not read the same on its own, such as a block in Haml, is tried in its file. */
const trialAt = memoizeWeakly((part: Node): Trial => {
  const trial = trialOf(part, isFreeStatement(part) ? ["", ""] : bracketsOfList(part.parent!)!);
  return !followsHeredoc(part) && trial([], new Map()) ? trial : trialOfFile(part.file);
});

export function meansAfter(node: Node, edits: readonly Edit[], meaning: Term): boolean {
  let part = node;
  const standsAlone = (each: Node): boolean =>
    isFreeStatement(each) || (each.parent!.type !== "StatementsNode" && !!bracketsOfList(each.parent!));
  while (!standsAlone(part) || !edits.every((edit) => isWithin(edit, part))) {
    if (part.parent!.type === "ProgramNode") return trialOfFile(node.file)(edits, new Map([[node, meaning]]));
    part = part.parent!;
  }
  return trialAt(part)(edits, new Map([[node, meaning]]));
}
