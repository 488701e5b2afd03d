// Just enough of Ruby's lexer to tell code from literals and comments, before there is a tree.
import { isSpace } from "./reader.js";

/** A literal that is open, or code, which is open until its `}`. */
interface Frame {
  readonly opening?: string;
  readonly closing: string;
  readonly kind: "code" | "plain" | "interpolated";
}

const CODE: Frame = { closing: "}", kind: "code" };
const CLOSING: Record<string, string> = { "(": ")", "[": "]", "{": "}", "<": ">" };
const PERCENT_LITERAL = /%([qQwWiIrsx]?)([^\w\s=\x80-\xff])/y;
const CHARACTER_LITERAL = /\?\\?[^\w\s]/y;
const ENDS_VALUE = /[\w\x80-\xff)\]}"'`]/;

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** Whether `/`, `%` or `?` starts a literal here, and is no operator: `a(/b/)` and `a /b/`, but not `a / b`. */
function startsValue(text: string, at: number): boolean {
  let before = at - 1;
  while (isSpace(text[before])) before--;
  if (!ENDS_VALUE.test(text[before] ?? "")) return true;
  return before < at - 1 && /[a-z_]/.test(text[before]!) && !isSpace(text[at + 1]) && text[at] !== "?";
}

/** The literal that starts here, and the length of its opening. */
function literalAt(text: string, at: number): [Frame, number] | undefined {
  const character = text[at]!;
  if (character === "'") return [{ closing: character, kind: "plain" }, 1];
  if (character === '"' || character === "`" || (character === "/" && startsValue(text, at)))
    return [{ closing: character, kind: "interpolated" }, 1];
  const percent = character === "%" && startsValue(text, at) && matchAt(PERCENT_LITERAL, text, at);
  if (!percent) return undefined;
  const [all, letter = "", opening = ""] = percent;
  const kind = /[qwis]/.test(letter) ? "plain" : "interpolated";
  return [{ opening, closing: CLOSING[opening] ?? opening, kind }, all.length];
}

/** Reads code up to a `}` that it did not open, or to the end of the text. */
function scan(text: string, from: number): { closedAt?: number; endsInComment?: boolean } {
  const frames = [CODE];
  for (let at = from; at < text.length; at++) {
    const [character, frame] = [text[at], frames.at(-1)!];
    if (character === frame.closing) {
      frames.pop();
      if (frames.length === 0) return { closedAt: at };
    } else if (frame.kind !== "code") {
      if (character === "\\") at++;
      else if (character === frame.opening) frames.push(frame);
      else if (frame.kind === "interpolated" && text.startsWith("#{", at)) {
        frames.push(CODE);
        at++;
      }
    } else if (character === "{") frames.push(CODE);
    else if (character === "$") at++;
    else if (character === "?") {
      if (startsValue(text, at)) at += (matchAt(CHARACTER_LITERAL, text, at)?.[0].length ?? 1) - 1;
    } else if (character === "#") {
      at = text.indexOf("\n", at);
      if (at < 0) return { endsInComment: true };
    } else {
      const literal = literalAt(text, at);
      if (!literal) continue;
      frames.push(literal[0]);
      at += literal[1] - 1;
    }
  }
  return {};
}

/** The offset of the `}` that ends the code which starts at an offset. */
export const closingBraceOf = (text: string, from: number): number | undefined => scan(text, from).closedAt;

export const endsInComment = (code: string): boolean => code.includes("#") && !!scan(code, 0).endsInComment;

/** Whether code ends in `do` or `do |a, b|`. */
export function endsInDo(code: string): boolean {
  let end = code.endsWith("|") ? code.lastIndexOf("|", code.length - 2) : code.length;
  while (isSpace(code[end - 1])) end--;
  return /(?:^|\W)do$/.test(code.slice(Math.max(0, end - 3), Math.max(0, end)));
}
