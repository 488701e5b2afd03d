import type { TextMention } from "../search/corpus.js";
import { MUTATORS, RETURNS_SELF, type ValueKind } from "./core-methods.js";

/** What a line of unparsed text appears to do with a value. */
export type TextUse =
  | { readonly kind: "changed"; readonly by: string }
  | { readonly kind: "aliased" }
  | { readonly kind: "argument"; readonly method: string | undefined }
  | { readonly kind: "read" };

export const TEXT_CALL = /^\s*(&?\.)\s*([A-Za-z_]\w*[?!]?)/;
const ASSIGNS = String.raw`\s*(?:\|\||&&|[-+*|&]|<<)?=(?![=~>])`;
const INDEX_ASSIGNMENT = new RegExp(String.raw`^\[(?:[^[\]]|\[[^[\]]*\])*\]${ASSIGNS}`);
const ASSIGNMENT = new RegExp(`^${ASSIGNS}`);

/** Errs towards "changed": text that might be a mutation holds a finding back. */
export function textUseOf({ before, after }: TextMention, kind: ValueKind, isContainer: boolean): TextUse {
  let rest = after.replace(/^\)+/, "");
  if (isContainer) rest = rest.replace(/^(?:\[[^\]]*\](?![\s|&+-]*=)|\.(?:first|last|fetch\([^)]*\)))+/, "");
  for (let call = TEXT_CALL.exec(rest); call; call = TEXT_CALL.exec(rest)) {
    const name = call[2]!;
    rest = rest.slice(call[0].length);
    if (
      MUTATORS[kind].has(name) ||
      name.endsWith("!") ||
      /^(?:public_)?send$|^tap$/.test(name) ||
      ASSIGNMENT.test(rest)
    )
      return { kind: "changed", by: name };
    if (!RETURNS_SELF[kind].has(name) || name.startsWith("each")) return { kind: "read" };
  }
  if (/^\s*<</.test(rest)) return { kind: "changed", by: "<<" };
  if (INDEX_ASSIGNMENT.test(rest)) return { kind: "changed", by: "[]=" };
  if (/^\[|^\s*[-+*&|=!<>%](?![|>])/.test(rest) || /(?:[*+]\s*|#\{[\w:]*|[=!]=\s*)[\w:]*$/.test(before))
    return { kind: "read" };
  const lead = before.replace(/[\w:.]*$/, "");
  if (/(?:^\s*-|<%).*[\w\]]\s*(?:\|\|)?=\s*(?:.*(?:\|\||\?|\s:)\s*)?$/.test(lead)) return { kind: "aliased" };
  return { kind: "argument", method: /([a-z_]\w*[?!]?)(?:\([^()]*|\s[^()=]*)$/.exec(lead)?.[1] };
}
