// A pattern and its replacement, checked and lined up with each other.
import type { Node } from "../ruby/node.js";
import { is } from "../ruby/traversal.js";
import { UsageError } from "../support/errors.js";
import { type Template, parseTemplate, variableOf } from "./template.js";
import { type Term, ungrouped } from "./term.js";
import { type Alignment, type Token, align, tokensOf } from "./tokens.js";

export interface Rule {
  /** What is matched. */
  readonly root: Term;
  readonly pattern: readonly Token[];
  readonly replacement: readonly Token[];
  readonly alignment: Alignment;
}

export interface Rules {
  readonly rule: Rule;
  /** The same with `if a; b; end` spelled `b if a` on both sides, for code that is. */
  readonly forModifiers: Rule | undefined;
}

const CONDITIONALS = ["IfNode", "UnlessNode", "WhileNode", "UntilNode"] as const;

export const isModifier = (node: Node): boolean => is(node, CONDITIONALS) && node.statements?.start === node.start;

function ruleOf(pattern: Template, replacement: Template): Rule {
  const [before, after] = [tokensOf(pattern), tokensOf(replacement)];
  return {
    root: ungrouped(pattern.body.parts()[0]!),
    pattern: before,
    replacement: after,
    alignment: align(before, after),
  };
}

function asModifier({ file, body }: Template): Template | undefined {
  const [node, ...others] = body.parts().map((statement) => statement.node);
  if (others.length > 0 || !is(node, CONDITIONALS) || !node.endKeywordLoc) return undefined;
  if (node.children.length !== 2 || node.statements?.body.length !== 1 || file.tree!.comments.length > 0)
    return undefined;
  const condition = file.text({ start: node.start, end: node.predicate.end });
  return parseTemplate(`${file.text(node.statements)} ${condition}`, file.path, "");
}

export function rulesFor(patternText: string, replacementText: string): Rules {
  const pattern = parseTemplate(patternText, "pattern", replacementText);
  const replacement = parseTemplate(replacementText, "replacement", patternText);
  const [statement, ...others] = pattern.body.parts();
  if (!statement || others.length > 0) throw new UsageError("the pattern must be one expression");
  if (variableOf(ungrouped(statement))) throw new UsageError("the pattern must be more than a metavariable");
  const unknown = replacement.variables.find(
    ({ name }) => !name || !pattern.variables.some((variable) => variable.name === name),
  );
  if (unknown) throw new UsageError(`the replacement uses $${unknown.name ?? "_"}, which the pattern does not capture`);
  const [from, to] = [pattern, replacement].map(asModifier);
  return { rule: ruleOf(pattern, replacement), forModifiers: from && to && ruleOf(from, to) };
}
