// Signs that a constant is meant to be changed by code in other repositories, such as plugins.
import { type Node, type Span, findAll } from "../../src/api/index.js";
import {
  type Answer,
  type App,
  BANG_METHODS,
  CONSTANT_WRITES,
  type ConstantWrite,
  MUTATORS,
  NO,
  type SourceFile,
  type ValueKind,
  disablersOf,
  gateOf,
  lastSegment,
  memoizeWeakly,
  unknown,
} from "../../src/toolkit/index.js";

const INVITATION = new RegExp(
  [
    String.raw`\b(?:(?:plugins?|engines?|extensions?|add-?ons?|themes?|wagons?|gems?)|(?:you|users|apps|applications) (?:can|may))(?: +\w+){0,4} +(?:add|append|push|extend|modif|chang|mutat|register|customi[sz]e|alter)`,
    String.raw`\b(?:extended|modified|mutated|changed|customi[sz]ed|appended to|added to|filled|populated) (?:by|in|from|at) (?:\w+ ){0,2}(?:plugin|engine|extension|add-?on|theme|wagon|gem|user|initializer|runtime|app)`,
    String.raw`\b(?:can|may) be (?:extended|modified|mutated|customi[sz]ed|appended to|added to)`,
    String.raw`\badd your own\b|\b(?:not?|n't|never) (?:be )?(?:freeze|frozen)\b|\bmutable\b(?!Constant)`,
  ].join("|"),
  "i",
);
const RULE = { names: ["freeze-constants"], cop: "Style/MutableConstant" };
const NAMES_RULE = /\b(?:MutableConstant|freeze-constants)\b/;

const commentsByLine = memoizeWeakly(
  (file: SourceFile): Map<number, Span> =>
    new Map(file.tree!.comments.map((comment) => [file.lineAt(comment.start), comment])),
);

/** The comment lines right above an assignment, and the one on its first line. */
function commentOf({ file, start }: Node): Span[] {
  const comments = commentsByLine(file);
  const standsAlone = (comment: Span | undefined): comment is Span =>
    !!comment && file.indentationAt(comment.start).length === comment.start - file.lineSpanAt(comment.start).start;
  const line = file.lineAt(start);
  const own = comments.has(line) ? [comments.get(line)!] : [];
  for (let above = line - 1; standsAlone(comments.get(above)); above--) own.unshift(comments.get(above)!);
  return own;
}

/** Where a text shows the constant being changed, as an example does. */
function exampleIn(text: string, name: string, kind: ValueKind): number | undefined {
  const uses = text.matchAll(
    new RegExp(String.raw`(?<![\w.])${name}(?:\.(\w+[!=]?)|\s*(<<)|\[[^\]\n]*\]\s*(?:\|\|)?=(?![=~>]))`, "g"),
  );
  return [...uses].find(([, method]) => !method || MUTATORS[kind].has(method) || BANG_METHODS[kind].has(method))?.index;
}

const changesInComments = memoizeWeakly((file: SourceFile): Span[] =>
  file.tree!.comments.filter((comment) => /[A-Z]\w*(?:\.\w|\s*<<|\[)/.test(file.raw.slice(comment.start, comment.end))),
);

const disablersIn = memoizeWeakly((file: SourceFile) => disablersOf(file, RULE));

/** Whether a constant's own comment switches this very rule off, and not just as a to-do. */
function isMarked(write: Node): boolean {
  const directive = disablersIn(write.file)(write.start);
  if (!directive || directive.action.startsWith("todo") || !NAMES_RULE.test(directive.list)) return false;
  return commentOf(write).some(({ start, end }) => start <= directive.start && directive.start < end);
}

/** The first constant of a class or module on which the rule is switched off. */
const firstMarkedIn = memoizeWeakly((body: Node): Node | undefined => {
  if (body.type === "ProgramNode" || !NAMES_RULE.test(body.file.raw)) return undefined;
  return findAll(body, CONSTANT_WRITES).find((write) => gateOf(write) === body && isMarked(write));
});

/** Whether code that the project does not have may be meant to change a constant. */
export function isOpenToOthers(write: ConstantWrite, kind: ValueKind, app: App): Answer {
  const { file } = write;
  const name = lastSegment(app.fullNameOf(write));
  const example = changesInComments(file).find((comment) => exampleIn(file.text(comment), name, kind) !== undefined);
  if (example) return unknown("may be changed by its users, as the comment shows", { file, start: example.start });
  const comment = commentOf(write);
  if (INVITATION.test(comment.map((line) => file.text(line).slice(1)).join("")))
    return unknown("may be changed by its users, going by the comment", { file, start: comment[0]!.start });
  const marked = kind === "string" ? undefined : firstMarkedIn(gateOf(write));
  return marked ? unknown("may be open to plugins, like the constant that its class keeps unfrozen", marked) : NO;
}
