// Captured text on its way into a name, a string, a symbol or a regexp.
import { encode } from "../ruby/encoding.js";
import type { Node, Span } from "../ruby/node.js";
import { SourceFile } from "../ruby/source-file.js";
import { literalName } from "../ruby/syntax.js";
import type { Captures } from "./match.js";
import { piecesOf } from "./template.js";
import { type Term, fieldOf, isRegexp, termOf } from "./term.js";

const NAME = /^(?:@{0,2}[\p{L}_][\p{L}\d_]*[?!]?|(?:::)?[A-Z]\w*(?:::[A-Z]\w*)*)$/u;
const PLAIN_SYMBOL = /^(?:@{0,2}[\p{L}_][\p{L}\d_]*[?!=]?|\[\]=?|[-+*/%<>!&|^~]|\*\*|<<|>>|[<>=!]=|<=>|===|=~)$/u;
const PLAIN_LABEL = /^[\p{L}_][\p{L}\d_]*[?!]?$/u;
const CLOSERS: Record<string, string> = { "(": ")", "[": "]", "{": "}", "<": ">" };
const ESCAPES: Record<string, string> = { "\n": "\\n", "\t": "\\t", "\r": "\\r", "\x1b": "\\e" };

/** Whether a capture has a name or a text of its own. Any other is code, whose value is not known. */
export const isText = ({ kind, node }: Term): boolean =>
  kind === "name" || /^(?:String|Symbol|Constant\w+|\w+(?:Parameter|Target|Write))Node$/.test(node.type);

export const textIn = ({ value, node, span, kind }: Term): string =>
  value ??
  (kind === "list" ? undefined : literalName(node)) ??
  (span ? node.file.text(span) : kind === "list" ? "" : fieldOf<string>(node, "name")!);

const escapeControls = (text: string): string =>
  text.replace(/\p{Cc}/gu, (character) => ESCAPES[character] ?? `\\u{${character.charCodeAt(0).toString(16)}}`);

/** In a regexp, text matches itself. */
function valueFor(capture: Term, slot: Node): string {
  const text = textIn(capture);
  if (!isInRegexp(slot) || isInRegexp(capture.node)) return text;
  return escapeControls(text.replace(/[$()*+.?[\\\]^{|}#]/g, "\\$&"));
}

const literalAround = (node: Node): Node =>
  node.type === "StringNode" && !node.openingLoc && node.parent?.type.startsWith("Interpolated") ? node.parent : node;

const isInRegexp = (node: Node): boolean => isRegexp(literalAround(node));

function openingOf(node: Node): string {
  const literal = literalAround(node);
  const span = fieldOf<Span>(literal, "openingLoc");
  return span && fieldOf(node, "unescaped") !== undefined ? literal.file.text(span) : "";
}

function escaped(text: string, opening: string): string {
  const last = opening.startsWith("<<") ? "" : opening.slice(-1);
  const delimiters = last + (CLOSERS[last] ?? "");
  const guarded = [...text]
    .map((character) => (`\\${delimiters}`.includes(character) ? `\\${character}` : character))
    .join("");
  return /'$|^%[qs]/.test(opening) ? guarded : escapeControls(guarded.replace(/#(?=[{$@])/g, "\\#"));
}

export const stringLiteral = (value: string): string => `"${escaped(value, '"')}"`;
export const symbolLiteral = (value: string): string => `:${PLAIN_SYMBOL.test(value) ? value : stringLiteral(value)}`;

/** What a name of the replacement comes to. */
export const filledName = ({ value, node }: Term, captures: Captures): string =>
  piecesOf(value!)
    .map((piece) => (typeof piece === "string" ? piece : valueFor(captures.get(piece.name!)!, node)))
    .join("");

/** How a name of the replacement is written between the quotes of a literal, its own or one in the code. */
export function spelledName(name: Term, captures: Captures, literal: Node): string {
  const opening = openingOf(literal);
  const value = filledName(name, captures);
  if (literal.type === "SymbolNode" && /^:?$/.test(opening))
    return (opening ? PLAIN_SYMBOL : PLAIN_LABEL).test(value) ? value : quotedName(name, captures);
  return !opening || opening === openingOf(name.node) || isInRegexp(literal)
    ? fillText(name, captures, opening)
    : escaped(value, opening);
}

/** A symbol that needs quotes keeps the single ones that its text had. */
function quotedName(name: Term, captures: Captures): string {
  const value = filledName(name, captures);
  const source = [...captures.values()].find((capture) => capture.value === value);
  return source && openingOf(source.node).endsWith("'") ? `'${escaped(value, "'")}'` : stringLiteral(value);
}

/** The name as the replacement writes it, with each capture escaped, or as it was if its quotes were the same. */
function fillText({ node, span }: Term, captures: Captures, opening: string): string {
  const spell = (capture: Term): string => {
    const hadSameQuotes = capture.kind === "name" && openingOf(capture.node) === opening;
    if (hadSameQuotes && capture.span) return capture.node.file.text(capture.span);
    const value = valueFor(capture, node);
    if (!opening) return value;
    return isInRegexp(node) ? (opening === "/" ? value.replaceAll("/", "\\/") : value) : escaped(value, opening);
  };
  return piecesOf(node.file.text(span!))
    .map((piece) => (typeof piece === "string" ? piece : spell(captures.get(piece.name!)!)))
    .join("");
}

/** The variable, constant or call that a text names. Other text never becomes code. */
export function codeNamed(text: string): Term | undefined {
  const node = NAME.test(text) ? new SourceFile("name", encode(text)).tree?.root.statements.body[0] : undefined;
  return node && /^(?:Call|ConstantPath|\w+Read)Node$/.test(node.type) ? termOf(node) : undefined;
}
