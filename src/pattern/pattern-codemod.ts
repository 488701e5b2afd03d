// The `rewrite` command, as a codemod.
import { type Codemod, type Node, type Span, defineCodemod, replace } from "../codemod/index.js";
import { STRINGS, isHeredoc } from "../ruby/syntax.js";
import { contains, findAll, is, unwrap } from "../ruby/traversal.js";
import { UsageError } from "../support/errors.js";
import { escapeRegExp } from "../support/text.js";
import { type Captures, match } from "./match.js";
import { mustWrap, render } from "./render.js";
import { type Template, parseTemplate, variableNamed, variableOf } from "./template.js";

interface Match {
  readonly node: Node;
  readonly captures: Captures;
}

const isWithin = (inner: Span, outer: Span): boolean => inner.start >= outer.start && inner.end <= outer.end;

/** The nodes that a replacement keeps, in its order and as often as it names them. */
const keptNodes = ({ captures }: Match, replacement: Template): Node[][] =>
  replacement.variables
    .map(({ name }) => captures.get(name!)!)
    .flatMap((capture) => (typeof capture === "string" ? [] : [[capture].flat()]));

/** A heredoc's body follows its line, so it only survives if its opener stays on that line, once and in order. */
function damageTo(found: Match, replacement: Template, text: string): string | undefined {
  const { node } = found;
  const { file } = node;
  const kept = keptNodes(found, replacement);
  const spans = kept
    .filter((nodes) => nodes.length > 0)
    .map((nodes) => ({ start: nodes[0]!.start, end: nodes.at(-1)!.end }));
  const isKeptWithBody = (heredoc: Node): boolean =>
    spans.some((span) => isWithin(heredoc, span) && span.end > file.lineSpanAt(heredoc.start).end);
  const heredocs = findAll(node, STRINGS).filter((string) => isHeredoc(string) && !isKeptWithBody(string));
  const after = kept.flat().flatMap((each) => heredocs.filter((heredoc) => contains(each, heredoc)));
  const spansLines = file.lineAt(node.start) !== file.lineAt(node.end) || text.includes("\n");
  if (
    heredocs.length > 0 &&
    (spansLines || after.length !== heredocs.length || after.some((heredoc, index) => heredoc !== heredocs[index]))
  ) {
    return "a heredoc would be parted from its body";
  }
  const lineStart = file.lineSpanAt(node.start).start;
  const isAfterOpener =
    spansLines &&
    file.raw.slice(lineStart, node.start).includes("<<") &&
    file
      .tree!.find(STRINGS)
      .some((string) => isHeredoc(string) && string.start >= lineStart && string.start < node.start);
  if (isAfterOpener) return "a heredoc would be parted from its body";
  return file.language === "erb" && file.raw.slice(node.start, node.end).split("%>").length !== text.split("%>").length
    ? "the match spans template tags"
    : undefined;
}

/** Comments inside a match that no captured code carries along. */
function looseComments(found: Match, replacement: Template): string[] {
  const { node } = found;
  if (!node.file.raw.slice(node.start, node.end).includes("#")) return [];
  const spans = keptNodes(found, replacement)
    .filter((nodes) => nodes.length > 0)
    .map((nodes) => ({ start: nodes[0]!.start, end: nodes.at(-1)!.end }));
  return node.file
    .tree!.comments.filter((comment) => isWithin(comment, node) && !spans.some((span) => isWithin(comment, span)))
    .map((comment) => node.file.text(comment).trimEnd());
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

export function patternCodemod(patternText: string, replacementText: string): Codemod {
  const { root, replacement } = checked(patternText, replacementText);
  const word =
    root.type === "CallNode" && !variableNamed(root.name.replace(/=$/, "")) && root.name !== "call"
      ? /^\w+/.exec(root.name)?.[0]
      : undefined;

  return defineCodemod({
    name: "rewrite",
    summary: "A one-off structural rewrite",
    once: true,
    mentions: word ? new RegExp(escapeRegExp(word)) : undefined,
    visit: ({ file, report }) => ({
      ProgramNode(program) {
        const candidates = findAll(
          program,
          root.type === "CallNode" ? ["CallNode", "LocalVariableReadNode"] : [root.type],
        );
        const matches = candidates.flatMap((node): Match[] => {
          const captures = node.parent?.type === "ImplicitNode" ? undefined : match(root, node);
          return captures ? [{ node, captures }] : [];
        });
        // Children come first, so an outer match finds the inner ones rewritten, and takes them over.
        const outermost: (Match & { text: string; inner: Node[] })[] = [];
        for (const found of matches) {
          const { node, captures } = found;
          const nested: typeof outermost = [];
          while (outermost.length > 0 && contains(node, outermost.at(-1)!.node)) nested.unshift(outermost.pop()!);
          const used = new Set<(typeof outermost)[number]>();
          const textOf = (span: Span): string => {
            const inside = nested
              .filter((each) => isWithin(each.node, span))
              .sort((left, right) => left.node.start - right.node.start);
            let at = span.start;
            const parts = inside.map(
              (each) =>
                used.add(each) && file.text({ start: at, end: each.node.start }) + ((at = each.node.end), each.text),
            );
            return parts.join("") + file.text({ start: at, end: span.end });
          };
          const indentation = file.indentationAt(node.start);
          const rendered = render(replacement, captures, textOf, indentation);
          const [expression, ...others] = replacement.statements;
          const captured = expression && variableOf(expression)?.name;
          const whole = captured ? [captures.get(captured)!].flat()[0] : expression;
          const isLoose =
            others.length > 0
              ? node.parent?.type !== "StatementsNode" || is(node.parent.parent, ["IfNode", "UnlessNode"])
              : typeof whole === "object" && mustWrap(whole, node);
          const text = isLoose ? `(${rendered})` : rendered;
          const comments = looseComments(found, replacement);
          const damage = damageTo(found, replacement, text);
          const startsLine = file.lineSpanAt(node.start).start + indentation.length === node.start;
          if (damage || (comments.length > 0 && !startsLine)) {
            report({
              at: node,
              message: `matches ${patternText}`,
              holdBack: damage ?? "a comment inside it would be lost",
              edits: damage ? [] : [replace(node, text)],
            });
            outermost.push(...nested);
            continue;
          }
          const dropped = nested.filter((each) => !used.has(each) && !isWithin(each.node, node));
          const inner = [...used].flatMap((each) => [each.node, ...each.inner]);
          outermost.push(...dropped, {
            ...found,
            text: comments.map((comment) => `${comment}\n${indentation}`).join("") + text,
            inner,
          });
        }
        for (const { node, text, inner } of outermost)
          report({ at: node, alsoAt: inner, message: `matches ${patternText}`, edits: [replace(node, text)] });
      },
    }),
  });
}
