// Fills a replacement with what its pattern captured.
import type { Node, Span } from "../ruby/node.js";
import { isCommandCall, needsParentheses } from "../ruby/precedence.js";
import { isCall } from "../ruby/syntax.js";
import { closest, is } from "../ruby/traversal.js";
import type { Capture, Captures } from "./match.js";
import { type Template, variableOf } from "./template.js";

/** The text of some of the code, with any matches inside it rewritten. */
export type TextOf = (span: Span) => string;

function isInCommand(node: Node): boolean {
  const list = closest(node, ["ArgumentsNode"]);
  return !!list && (isCommandCall(list.parent!) || isInCommand(list));
}

/** A `do` block binds to the outermost command call, so inside one's arguments it needs parentheses. */
export function mustWrap(expression: Node, slot: Node): boolean {
  const hasDoBlock =
    isCall(expression) && expression.block?.type === "BlockNode" && expression.file.raw[expression.block.start] === "d";
  return needsParentheses(expression, slot) || (hasDoBlock && isInCommand(slot));
}

function textOfCapture(capture: Capture, slot: Node | undefined, textOf: TextOf): string {
  if (typeof capture === "string") return capture;
  const nodes = [capture].flat();
  const [first] = nodes;
  if (!first) return "";
  const text = textOf({ start: first.start, end: nodes.at(-1)!.end });
  if (!slot) return text;
  const isLastArgument =
    slot.parent?.type === "ArgumentsNode" &&
    slot.parent.arguments.at(-1) === slot &&
    isCall(slot.parent.parent) &&
    !/^\W+$/.test(slot.parent.parent.name);
  if (nodes.length === 1 && first.type === "KeywordHashNode")
    return isLastArgument || Array.isArray(capture) ? text : `{ ${text} }`;
  if (
    Array.isArray(capture) &&
    (nodes.length > 1 || is(first, ["SplatNode", "BlockArgumentNode", "AssocNode", "AssocSplatNode"]))
  )
    return text;
  if (first.type === "ArrayNode" && !first.openingLoc) return `[${text}]`;
  const startsCommand =
    slot.parent?.type === "ArgumentsNode" && slot.start === slot.parent.start && isCommandCall(slot.parent.parent!);
  return mustWrap(first, slot) || (startsCommand && first.type === "HashNode") ? `(${text})` : text;
}

export function render({ file, variables }: Template, captures: Captures, textOf: TextOf, indentation: string): string {
  const slots = file.tree!.find(["CallNode", "LocalVariableReadNode"]).filter((node) => variableOf(node));
  const literal = (start: number, end: number): string =>
    file.text({ start, end }).replace(/\n(?=.|$)/g, `\n${indentation}`);
  let text = "";
  let at = 0;
  for (const variable of variables) {
    const filled = textOfCapture(
      captures.get(variable.name!)!,
      slots.find(({ end }) => end === variable.end),
      textOf,
    );
    let before = literal(at, variable.start);
    at = variable.end;
    // An empty list takes one of its commas with it.
    if (!filled && variable.isList) {
      if (/,\s*$/.test(before)) before = before.replace(/,\s*$/, "");
      else at += /^\s*,\s*/.exec(file.raw.slice(at))?.[0].length ?? 0;
    }
    text += before + filled;
  }
  return text + literal(at, file.raw.length);
}
