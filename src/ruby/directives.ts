// Comments such as `# rubocop:disable NAME`, as they are written.
import { memoizeWeakly } from "../support/collections.js";
import type { Span } from "./node.js";
import type { Place, SourceFile } from "./source-file.js";

export const OUR_TOOL = "rails-codemod";

export interface Directive extends Place {
  readonly line: number;
  readonly tool: string;
  /** The word after the colon, which need not be one that the tool knows. */
  readonly action: string;
  /** What follows the action, up to a `--` that starts the reason. */
  readonly list: string;
  readonly names: readonly string[];
  readonly hasSpaceAfterColon: boolean;
  readonly isOnOwnLine: boolean;
}

// Near misses of our own name are found too, so that they can be reported.
const MARKER = /(rails[-_]?codemods?|rubocop|standard)\s*:/;
/** As it stands in a comment of Haml or Slim, which needs no `#`. */
const BARE_DIRECTIVE = new RegExp(
  String.raw`\b${MARKER.source}(\s*)([A-Za-z]\w*(?:-\w+)*)((?:(?!\s--\s)[\w \t,/-]|(?<=\s)\+(?=[A-Z]))*)`,
  "g",
);
const DIRECTIVE = new RegExp(String.raw`#\s*${BARE_DIRECTIVE.source}`, "g");
const STARTS_WITH_DIRECTIVE = new RegExp(String.raw`^#\s*${MARKER.source}`);

/** RuboCop passes over a directive behind a second `#`, and starts or ends no range at one behind other text. */
const isCommentedOut = (comment: string, action: string): boolean =>
  !STARTS_WITH_DIRECTIVE.test(comment) && (/^#\s*#/.test(comment) || ["disable", "todo", "enable"].includes(action));

function* directivesOfComment(file: SourceFile, comment: Span, isBare: boolean): Generator<Directive> {
  const text = file.raw.slice(comment.start, comment.end);
  const ownLine = file.tree!.template ? /^\s*(?:-\s*)?$/ : /^\s*(?:<%-?\s*)?$/;
  for (const match of text.matchAll(isBare ? BARE_DIRECTIVE : DIRECTIVE)) {
    const [, tool = "", space, action = "", list = ""] = match;
    const start = comment.start + match.index;
    const lineStart = file.lineSpanAt(start).start;
    const isOnOwnLine = ownLine.test(file.raw.slice(lineStart, file.language === "erb" ? start : comment.start));
    if (tool !== OUR_TOOL && isOnOwnLine && file.language === "ruby" && isCommentedOut(text, action)) continue;
    const names = list.split(/[\s,]+/).filter((name) => /\w/.test(name));
    yield {
      file,
      start,
      line: file.lineAt(start),
      tool,
      action,
      list,
      names,
      hasSpaceAfterColon: !!space,
      isOnOwnLine,
    };
  }
}

/** The directives of a file, in order. One that does not parse has none. */
export const directivesIn = memoizeWeakly((file: SourceFile): readonly Directive[] => {
  if (!MARKER.test(file.raw) || !file.tree) return [];
  // A template's comments are `<%# ... %>` tags, and YAML's own, which Prism never sees.
  const comments = file.language === "erb" ? [{ start: 0, end: file.raw.length }] : file.tree.comments;
  const ofTemplate = new Set(file.tree.template?.outline.comments);
  return [...comments, ...ofTemplate]
    .sort((left, right) => left.start - right.start)
    .flatMap((comment) => [...directivesOfComment(file, comment, ofTemplate.has(comment))]);
});
