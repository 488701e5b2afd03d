// The comment that switches one finding off.
import type { Edit } from "../ruby/edits.js";
import { OUR_TOOL } from "../ruby/directives.js";
import type { Node } from "../ruby/node.js";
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

/** After a tag that prints, a comment adds nothing to the page, not even a line end. */
function afterCode(file: SourceFile, start: number, directive: string): Edit[] {
  const line = file.lineSpanAt(start);
  if (file.language === "ruby")
    return file.tree!.comments.some(({ start: at }) => at >= line.start && at <= line.end)
      ? []
      : [insertion(line.end, ` # ${directive}`)];
  const closing = file.language === "erb" ? file.raw.indexOf("%>", start) : -1;
  const prints = file.raw[file.raw.lastIndexOf("<%", start) + 2] === "=" && file.raw[closing - 1] !== "-";
  return closing >= 0 && closing < line.end && prints ? [insertion(closing + 2, `<%# ${directive} %>`)] : [];
}

/** Above the finding's line, or that of a node around it, nearest first. */
function aboveCode(file: SourceFile, start: number, directive: string): Edit[] {
  const around = reachable<Node>([file.tree!.root], ({ children }) =>
    children.filter((child) => child.start <= start && start < child.end),
  );
  // A heredoc's text lies outside its node, so the lines above are tried too.
  const heredocs = file
    .tree!.find(["InterpolatedStringNode", "InterpolatedXStringNode"])
    .filter(({ parts }) => parts.some((part) => part.start <= start && start < part.end));
  const starts = [start, ...[...around, ...heredocs].map((node) => node.start).sort((left, right) => right - left)];
  return [...new Set(starts.map((at) => file.lineSpanAt(at).start))].flatMap((lineStart) => {
    const text = file.raw.slice(lineStart, file.lineSpanAt(lineStart).end);
    const indentation = /^[ \t]*/.exec(text)![0];
    return (GOES_ON.test(text) ? [] : COMMENTS[file.language]).map(([opening, closing]) =>
      insertion(lineStart, `${indentation}${opening}${directive}${closing}${file.newlineAt(lineStart)}`),
    );
  });
}

/** What the program is, whatever its comments and offsets. */
const shapeOf = ({ tree }: SourceFile): string | undefined =>
  tree &&
  `${tree.table.types.join()} ${JSON.stringify(tree.find(["StringNode", "RegularExpressionNode", "SymbolNode", "XStringNode"]).map(({ unescaped }) => unescaped))}`;

/** Each form is tried out, since a line may end inside a string or go on below. Undefined if none will do. */
export function withSuppression(
  file: SourceFile,
  { proposal: { codemod }, span: { start } }: Mark,
): Revision | undefined {
  const candidates = [
    ...afterCode(file, start, `${OUR_TOOL}:disable ${codemod.name}`),
    ...aboveCode(file, start, `${OUR_TOOL}:disable-next ${codemod.name}`),
  ];
  const shape = shapeOf(file);
  return firstOf(candidates, (edit) => {
    const revision = new Revision(file).with([edit]);
    const { current } = revision;
    // Outside a tag, ERB prints what looks like a comment of Ruby.
    const isPrinted =
      file.language === "erb" &&
      /^\s*#/.test(edit.text) &&
      current.tree?.comments.length === file.tree!.comments.length;
    const moved = edit.start <= start ? start + edit.text.length : start;
    return !isPrinted && shapeOf(current) === shape && suppressionsOf(current, codemod)(moved) ? revision : undefined;
  });
}
