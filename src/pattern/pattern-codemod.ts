// The `rewrite` command, as a codemod.
import { type Codemod, type CodemodContext, type Node, type Span, defineCodemod, replace } from "../codemod/index.js";
import { contains, findAll, is, unwrap } from "../ruby/traversal.js";
import { UsageError } from "../support/errors.js";
import { damageTo, isWithin, keptBy, looseComments } from "./losses.js";
import { type Captures, match } from "./match.js";
import { mustWrap, render } from "./render.js";
import { type Template, parseTemplate, variableNamed, variableOf } from "./template.js";

/** A match with its new text, in which the matches inside it are rewritten too. */
interface Rewrite {
  readonly node: Node;
  readonly text: string;
  readonly inner: readonly Node[];
}

function checked(patternText: string, replacementText: string): { root: Node; replacement: Template } {
  const pattern = parseTemplate(patternText, "pattern");
  const replacement = parseTemplate(replacementText, "replacement");
  const [statement, ...others] = pattern.statements;
  if (!statement || others.length > 0) throw new UsageError("the pattern must be one expression");
  if (variableOf(unwrap(statement))) throw new UsageError("the pattern must be more than a metavariable");
  const unknown = replacement.variables.find(
    ({ name }) => !name || !pattern.variables.some((variable) => variable.name === name),
  );
  if (unknown) throw new UsageError(`the replacement uses $${unknown.name ?? "_"}, which the pattern does not capture`);
  return { root: unwrap(statement), replacement };
}

function textWith(rewrites: readonly Rewrite[], { file }: Node, span: Span): string {
  let text = "";
  let at = span.start;
  for (const each of rewrites
    .filter(({ node }) => isWithin(node, span))
    .sort((left, right) => left.node.start - right.node.start)) {
    text += file.text({ start: at, end: each.node.start }) + each.text;
    at = each.node.end;
  }
  return text + file.text({ start: at, end: span.end });
}

/** Whether the replacement needs parentheses to stand where the match stood. */
function isTooLoose({ statements }: Template, captures: Captures, node: Node): boolean {
  if (statements.length > 1)
    return node.parent?.type !== "StatementsNode" || is(node.parent.parent, ["IfNode", "UnlessNode"]);
  const captured = statements[0] && variableOf(statements[0])?.name;
  const expression = captured ? [captures.get(captured)!].flat()[0] : statements[0];
  return typeof expression === "object" && mustWrap(expression, node);
}

function rewriteAll(
  program: Node,
  root: Node,
  replacement: Template,
  message: string,
  { file, report }: CodemodContext,
): void {
  // Children come first, so an outer match finds the inner ones rewritten, and takes them over.
  const outermost: Rewrite[] = [];
  for (const node of findAll(program, root.type === "CallNode" ? ["CallNode", "LocalVariableReadNode"] : [root.type])) {
    const captures = node.parent?.type === "ImplicitNode" ? undefined : match(root, node);
    if (!captures) continue;
    const nested = outermost.slice(outermost.findLastIndex((each) => !contains(node, each.node)) + 1);
    const indentation = file.indentationAt(node.start);
    const rendered = render(replacement, captures, (span) => textWith(nested, node, span), indentation);
    const text = isTooLoose(replacement, captures, node) ? `(${rendered})` : rendered;

    const kept = keptBy(replacement, captures);
    const damage = damageTo(node, kept, text);
    const comments = looseComments(node, kept);
    const startsLine = file.lineSpanAt(node.start).start + indentation.length === node.start;
    if (damage || (comments.length > 0 && !startsLine)) {
      report({
        at: node,
        message,
        holdBack: damage ?? "a comment inside it would be lost",
        edits: damage ? [] : [replace(node, text)],
      });
      continue;
    }
    // A match in the body of a heredoc lies outside this one's text, and stays an edit of its own.
    const inner = nested.filter((each) => isWithin(each.node, node)).flatMap((each) => [each.node, ...each.inner]);
    outermost.splice(
      outermost.length - nested.length,
      Infinity,
      ...nested.filter((each) => !isWithin(each.node, node)),
    );
    outermost.push({ node, text: comments.map((comment) => `${comment}\n${indentation}`).join("") + text, inner });
  }
  for (const { node, text, inner } of outermost)
    report({ at: node, alsoAt: inner, message, edits: [replace(node, text)] });
}

export function patternCodemod(patternText: string, replacementText: string): Codemod {
  const { root, replacement } = checked(patternText, replacementText);
  // `a.()` calls `call` without the word.
  const method = root.type === "CallNode" && root.name !== "call" ? /^\w+/.exec(root.name)?.[0] : undefined;
  return defineCodemod({
    name: "rewrite",
    summary: "A one-off structural rewrite",
    once: true,
    mentions: method && !variableNamed(method) ? new RegExp(method) : undefined,
    visit: (context) => ({
      ProgramNode: (program) => rewriteAll(program, root, replacement, `matches ${patternText}`, context),
    }),
  });
}
