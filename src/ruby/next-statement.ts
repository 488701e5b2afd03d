// The statement that a comment such as `# rubocop:disable-next` stands above.
import { reachable } from "../support/collections.js";
import type { Node, Span } from "./node.js";
import type { Language, Place, SourceFile } from "./source-file.js";
import { isHeredoc } from "./syntax.js";
import { findAll, is } from "./traversal.js";

export interface Lines {
  readonly first: number;
  readonly last: number;
}

const COMMENT_LINE: Record<Language, RegExp> = {
  ruby: /^\s*#/,
  erb: /^\s*(?:<%-?\s*#(?:(?!%>).)*(?:%>\s*)?$|#)/,
  haml: /^\s*(?:-\s*#|\/)/,
  slim: /^\s*(?:-\s*#|\/)/,
};
/** They group what follows their first line, and are no statements themselves. */
const GROUPS = [
  "ProgramNode",
  "StatementsNode",
  "ArgumentsNode",
  "ParametersNode",
  "BlockNode",
  "ElseNode",
  "EnsureNode",
] as const;
const STRINGS = ["StringNode", "InterpolatedStringNode", "XStringNode", "InterpolatedXStringNode"] as const;

/** Other comments may come between, and a blank line may not. */
function codeLineBelow({ file, start }: Place): Span | undefined {
  for (let at = start; (at = file.raw.indexOf("\n", at) + 1) > 0;) {
    const line = file.lineSpanAt(at);
    const text = file.raw.slice(line.start, line.end);
    if (!COMMENT_LINE[file.language].test(text)) return text.trim() ? line : undefined;
  }
  return undefined;
}

function nodesStartingIn(file: SourceFile, { start, end }: Span): Node[] {
  const touching = reachable<Node>([file.tree!.root], ({ children }) =>
    children.filter((child) => child.start < end && child.end > start),
  );
  return [...touching].filter((node) => node.start >= start && !is(node, GROUPS));
}

const lastOffsetOf = (node: Node): number =>
  findAll(node, STRINGS)
    .filter(isHeredoc)
    .reduce((last, { closingLoc }) => Math.max(last, closingLoc?.start ?? 0), node.end - 1);

/** The lines of the longest node that starts on the next line of code, with its heredocs. */
export function statementBelow(comment: Place): Lines | undefined {
  const { file } = comment;
  const line = codeLineBelow(comment);
  if (!line) return undefined;
  const end = nodesStartingIn(file, line).reduce((last, node) => Math.max(last, lastOffsetOf(node)), line.start);
  return { first: file.lineAt(line.start), last: file.lineAt(end) };
}
