// The comment that switches one finding off.
import type { Edit } from "../ruby/edits.js";
import { OUR_TOOL } from "../ruby/directives.js";
import type { Node } from "../ruby/node.js";
import { covers } from "../ruby/span.js";
import type { Language, SourceFile } from "../ruby/source-file.js";
import { Revision } from "../run/revision.js";
import { suppressionsOf } from "../run/suppressions.js";
import { firstOf, reachable } from "../support/collections.js";
import type { Mark } from "./judgement.js";

/** How each language writes a comment on a line of its own. A template may have lines of plain Ruby too. */
const COMMENTS: Record<Language, readonly (readonly [opening: string, closing: string])[]> = {
  ruby: [["# ", ""]],
  erb: [
    ["<%# ", " %>"],
    ["# ", ""],
  ],
  haml: [
    ["-# ", ""],
    ["# ", ""],
  ],
  slim: [
    ["/ ", ""],
    ["# ", ""],
  ],
};
/** In Haml and Slim, a comment before one of these would end the statement that it goes on with. */
const GOES_ON = /^\s*-\s*(?:else|elsif|when|in|rescue|ensure)\b/;

const insertion = (at: number, text: string): Edit => ({ start: at, end: at, text });

/** Rails drops a line that has only a tag which prints nothing. Plain ERB, as in YAML, leaves it empty. */
const trimsLines = ({ path }: SourceFile): boolean => /(?:^|\/)(?:views|components|cells)\//.test(path);

/** Right after a tag, a comment adds nothing to the output, unless it keeps the line's end from being trimmed. */
function afterCode(file: SourceFile, start: number, directive: string): Edit[] {
  const line = file.lineSpanAt(start);
  const atLineEnd = /^\s*#/.test(file.rawLineAt(start)) ? [] : [insertion(line.end, ` # ${directive}`)];
  if (file.language !== "erb") return file.language === "ruby" ? atLineEnd : [];
  const closing = file.raw.indexOf("%>", start);
  if (closing < 0 || closing >= line.end) return atLineEnd;
  const prints = file.raw[file.raw.lastIndexOf("<%", start) + 2] === "=";
  const isTrimmed = file.raw[closing - 1] === "-" || (!prints && trimsLines(file));
  return isTrimmed ? [] : [insertion(closing + 2, `<%# ${directive} %>`)];
}

/** Above the finding's line, or that of a node around it, nearest first. */
function aboveCode(file: SourceFile, start: number, directive: string): Edit[] {
  const around = reachable<Node>([file.tree!.root], ({ children }) => children.filter((child) => covers(child, start)));
  // A heredoc's text lies outside its node, so the lines above are tried too.
  const heredocs = file
    .tree!.find(["InterpolatedStringNode", "InterpolatedXStringNode"])
    .filter(({ parts }) => parts.some((part) => covers(part, start)));
  const comments = COMMENTS[file.language === "erb" && !trimsLines(file) ? "ruby" : file.language];
  const starts = [start, ...[...around, ...heredocs].map((node) => node.start).sort((left, right) => right - left)];
  return [...new Set(starts.map((at) => file.lineSpanAt(at).start))].flatMap((lineStart) => {
    const text = file.rawLineAt(lineStart);
    const indentation = file.indentationAt(lineStart + text.length);
    return (GOES_ON.test(text) ? [] : comments).map(([opening, closing]) =>
      insertion(lineStart, `${indentation}${opening}${directive}${closing}${file.newlineAt(lineStart)}`),
    );
  });
}

/** What the program is, whatever its comments and offsets. */
const shapeOf = ({ tree }: SourceFile): string | undefined =>
  tree &&
  `${tree.table.types.join()} ${JSON.stringify(tree.find(["StringNode", "RegularExpressionNode", "SymbolNode", "XStringNode"]).map(({ unescaped }) => unescaped))}`;

export interface Suppression {
  readonly revision: Revision;
  readonly reach: "on this line" | "in this statement";
}

/** Each form is tried out, since a line may end inside a string or go on below. Undefined if none will do. */
export function withSuppression(
  file: SourceFile,
  { proposal: { codemod }, span: { start } }: Mark,
): Suppression | undefined {
  const candidates = [
    ...afterCode(file, start, `${OUR_TOOL}:disable ${codemod.name}`),
    ...aboveCode(file, start, `${OUR_TOOL}:disable-next ${codemod.name}`),
  ];
  const shape = shapeOf(file);
  return firstOf(candidates, (edit) => {
    const revision = new Revision(file).with([edit]);
    const { current } = revision;
    // Outside a tag, ERB prints what looks like a comment of Ruby.
    const isComment = file.language === "ruby" || (file.language === "erb" && /^\s*#/.test(edit.text));
    const isPrinted =
      isComment && !current.tree?.comments.some((comment) => covers(comment, edit.start + edit.text.indexOf("#")));
    const moved = edit.start <= start ? start + edit.text.length : start;
    return !isPrinted && shapeOf(current) === shape && suppressionsOf(current, codemod)(moved)
      ? { revision, reach: edit.text.includes("disable-next") ? "in this statement" : "on this line" }
      : undefined;
  });
}
