// Writes captured code in a new place.
import type { Node } from "../ruby/node.js";
import { isCommandCall, isPrimary, needsParentheses } from "../ruby/precedence.js";
import { STRINGS, isCall, isHeredoc } from "../ruby/syntax.js";
import { closest, findAll, is } from "../ruby/traversal.js";
import type { Draft } from "./draft.js";
import { needsBraces } from "./meaning.js";
import { stringLiteral, symbolLiteral, textIn } from "./names.js";
import type { Term } from "./term.js";
import { isFreeStatement } from "./trial.js";

/** The expression that stands in a node's place once it is rewritten. Undefined if that has parentheses. */
export type Standing = (node: Node) => Node | undefined;

const NOT_EXPRESSIONS =
  /^(?:Splat|BlockArgument|ForwardingArguments|Assoc|AssocSplat|KeywordHash|\w+Parameter|\w+Target)Node$/;

const CLOSING_LINE = /\n\s*(?:[)\]}]|end\b).*$/;

function isInCommand(node: Node): boolean {
  const list = closest(node, ["ArgumentsNode"]);
  return !!list && (isCommandCall(list.parent!) || isInCommand(list));
}

const startsCommand = ({ parent, start }: Node): boolean =>
  parent?.type === "ArgumentsNode" && start === parent.start && isCommandCall(parent.parent!);

/** A `do` block binds to the outermost command call, and a hash that starts its arguments would be read as a block. */
export function mustWrap(expression: Node, slot: Node): boolean {
  const hasDoBlock =
    isCall(expression) && expression.block?.type === "BlockNode" && expression.file.raw[expression.block.start] === "d";
  return (
    needsParentheses(expression, slot) ||
    (hasDoBlock && isInCommand(slot) && closest(slot, ["ArgumentsNode", "StatementsNode"])?.type === "ArgumentsNode") ||
    (startsCommand(slot) && expression.type === "HashNode")
  );
}

/** The code for what is spelled in a way that only its old place allows: `key:`, its omitted value, a word of `%w[]`. */
function respelled(term: Term): string | undefined {
  const { node, span, kind } = term;
  if (kind === "list") {
    const words = term.parts().map(respelled);
    return words.some((word) => word === undefined) ? undefined : words.join(", ");
  }
  if (kind === "name" || !span) return textIn(term);
  if (node.type === "StringNode" && !node.openingLoc) return stringLiteral(node.unescaped);
  if (node.type !== "SymbolNode") return undefined;
  return node.openingLoc && node.file.raw[node.start] === ":" ? undefined : symbolLiteral(node.unescaped);
}

const hasLinesOfText = (node: Node): boolean =>
  findAll(node, [...STRINGS, "RegularExpressionNode", "InterpolatedRegularExpressionNode"]).some((literal) =>
    !isHeredoc(literal) ? literal.file.text(literal).includes("\n") : literal.file.raw[literal.start + 2] !== "~",
  );

/** Code of several lines moves sideways with its line, unless it hangs from its first or that would change a string. */
export function placeCapture(capture: Term, draft: Draft, staysPut: boolean): void {
  const { file } = draft;
  const span = capture.span!;
  const [from, to] = [file.indentationAt(span.start), draft.indentation];
  const codes = capture.kind === "list" ? capture.parts() : [capture];
  const movesWithLine =
    to.length > from.length || isFreeStatement(codes[0]!.node) || CLOSING_LINE.test(file.text(span));
  if (from !== to && movesWithLine && !codes.some(({ node }) => hasLinesOfText(node))) draft.shift(span, staysPut);
  else if (staysPut) draft.keep(span);
  else draft.write(draft.take(span));
}

function bracketsFor(capture: Term, slot: Term, standing: Standing, wrapsMore: boolean): readonly [string, string] {
  if (needsBraces(capture, slot)) return startsCommand(slot.node) ? ["({ ", " })"] : ["{ ", " }"];
  const [only, ...others] = capture.kind === "list" ? capture.parts() : [capture];
  if (others.length > 0) return wrapsMore && only!.node.parent?.type === "StatementsNode" ? ["(", ")"] : ["", ""];
  const isTarget = only!.span!.end !== only!.node.end;
  const expression = isTarget || NOT_EXPRESSIONS.test(only!.kind) ? undefined : standing(only!.node);
  if (!expression || NOT_EXPRESSIONS.test(slot.node.type) || slot.span!.end !== slot.node.end) return ["", ""];
  if (expression.type === "ArrayNode" && !expression.openingLoc) return ["[", "]"];
  const isLoose =
    !isPrimary(expression) ||
    is(expression, ["IntegerNode", "FloatNode", "HashNode"]) ||
    (isCall(expression) && !!expression.block);
  return mustWrap(expression, slot.node) || (wrapsMore && isLoose) ? ["(", ")"] : ["", ""];
}

export function writeCapture(
  capture: Term,
  slot: Term,
  draft: Draft,
  how: { readonly standing: Standing; readonly wrapsMore: boolean; readonly staysPut: boolean },
): void {
  const text = respelled(capture);
  if (text !== undefined) return draft.write(text);
  const [opening, closing] = bracketsFor(capture, slot, how.standing, how.wrapsMore);
  draft.write(opening);
  placeCapture(capture, draft, how.staysPut);
  draft.write(closing);
}
