// The `rewrite` command, as a codemod.
import { type Codemod, type CodemodContext, type Edit, type Node, defineCodemod, remove } from "../api/index.js";
import type { NodeType } from "../ruby/node.js";
import { LAYOUTS } from "../ruby/prism/layouts.js";
import type { SourceFile } from "../ruby/source-file.js";
import { contains, findAll } from "../ruby/traversal.js";
import { isWithin } from "./draft.js";
import { startsLine } from "./gaps.js";
import { match } from "./match.js";
import { type Rewrite, rewriteMatch } from "./rewrite-match.js";
import { type Rules, isModifier, rulesFor } from "./rule.js";
import { piecesOf } from "./template.js";
import { type Term, termOf } from "./term.js";
import { fileAfter } from "./trial.js";

function typesMatching({ kind, node }: Term): NodeType[] {
  if (kind === "assignment")
    return ["CallNode", ...LAYOUTS.map(({ type }) => type).filter((type) => type.endsWith("WriteNode"))];
  return kind === "CallNode" ? ["CallNode", "LocalVariableReadNode"] : [node.type];
}

/** A deleted statement takes its line along, or the semicolon after it. */
function tidied({ node, edits }: Rewrite): readonly Edit[] {
  const { file } = node;
  const [edit] = edits;
  if (edits.length !== 1 || edit!.text !== "" || !isWithin(node, edit!) || file.tree!.template) return edits;
  const rest = /^[ \t]*;?[ \t]*(\r?\n)?/.exec(file.raw.slice(node.end, node.end + 200))!;
  const end = node.end + rest[0].length;
  if (rest[1] && startsLine(file, node.start)) return [remove({ start: file.lineSpanAt(node.start).start, end })];
  return [remove({ start: node.start, end: end - (rest[1]?.length ?? 0) })];
}

/** Edits that touch cannot be made one by one, so their matches are one finding. */
function joinTouching(rewrites: readonly Rewrite[]): Rewrite[] {
  const groups: Rewrite[][] = [];
  for (const rewrite of rewrites) {
    const group = groups.at(-1);
    if (group?.at(-1)!.edits.at(-1)!.end === rewrite.edits[0]!.start) group.push(rewrite);
    else groups.push([rewrite]);
  }
  return groups.map((group) => ({
    ...group[0]!,
    edits: group.flatMap(({ edits }) => edits),
    inner: group.flatMap(({ node, inner }) => [node, ...inner]).slice(1),
  }));
}

/** Those that break the file for a reason that lies beyond their statement, found by halving. */
function breaking(file: SourceFile, rewrites: readonly Rewrite[]): Rewrite[] {
  const edits = rewrites.flatMap((each) => each.edits).sort((left, right) => left.start - right.start);
  if (edits.length === 0 || fileAfter(file, edits).tree) return [];
  if (rewrites.length === 1) return [...rewrites];
  const half = rewrites.length >> 1;
  const found = [...breaking(file, rewrites.slice(0, half)), ...breaking(file, rewrites.slice(half))];
  return found.length > 0 ? found : [...rewrites];
}

function rewriteAll(
  program: Node,
  { rule, forModifiers }: Rules,
  message: string,
  { file, report }: CodemodContext,
): void {
  // Children come first, so an outer match finds the inner ones rewritten, and takes them over.
  const outermost: Rewrite[] = [];
  for (const node of findAll(program, typesMatching(rule.root))) {
    const fitting = (isModifier(node) && forModifiers) || rule;
    const found = match(fitting.root, termOf(node.parent?.type === "ImplicitNode" ? node.parent : node));
    if (!found) continue;
    const nested = outermost.slice(outermost.findLastIndex((each) => !contains(node, each.node)) + 1);
    const result = rewriteMatch(fitting, node, found, nested);
    if (!result) continue;
    if ("holdBack" in result) {
      report({ at: node, message, ...result });
      continue;
    }
    // A match in the body of a heredoc lies outside this one's text, and stays an edit of its own.
    outermost.length -= nested.length;
    outermost.push(...nested.filter((each) => !isWithin(each, result)), result);
  }
  const rewrites = joinTouching(
    outermost
      .filter(({ edits }) => edits.length > 0)
      .map((each) => ({ ...each, edits: tidied(each) }))
      .sort((left, right) => left.start - right.start),
  );
  // Haml and Slim may yet get parentheses, without which they need not parse.
  const broken = new Set(file.tree!.template ? [] : breaking(file, rewrites));
  for (const rewrite of rewrites) {
    const outcome = broken.has(rewrite)
      ? { holdBack: "the file would not parse with this edit" }
      : { edits: rewrite.edits };
    report({ at: rewrite.node, alsoAt: rewrite.inner, message, ...outcome });
  }
}

/** A word without which no file can match. `a.()` calls `call` without the word. */
function wordOf({ kind, parts }: Term): RegExp | undefined {
  const name = /^(?:Call|Constant(?:Read|Path))Node/.test(kind) ? parts()[0]!.value! : "";
  const [start] = piecesOf(name);
  const word = typeof start === "string" && name !== "call" ? /^\w+/.exec(start)?.[0] : undefined;
  return word ? new RegExp(word) : undefined;
}

export function patternCodemod(patternText: string, replacementText: string): Codemod {
  const rules = rulesFor(patternText, replacementText);
  return defineCodemod({
    name: "rewrite",
    summary: "A one-off structural rewrite",
    once: true,
    mentions: wordOf(rules.rule.root),
    visit: (context) => ({
      ProgramNode: (program) => rewriteAll(program, rules, `matches ${patternText}`, context),
    }),
  });
}
