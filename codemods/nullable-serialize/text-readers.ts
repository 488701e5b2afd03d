// The readers in Haml, Slim and files that do not parse, judged a line at a time.
import type { Project } from "../../src/codemod/index.js";
import { type Unknown, unknown } from "../../src/project/answer.js";
import type { TextMention } from "../../src/project/search/corpus.js";
import { type Value, literalFor } from "./values.js";

const SAME_FOR_NIL = /^(?:\.(?:blank\?|present\?|presence\b))/;
const ONLY_LOOKS = String.raw`(?:each|each_with_index|map|join|size|length|count|any\?|empty\?|include\?|first|last)(?![\w!])`;
const AFTER_CONVERSION = new RegExp(String.raw`^\)\.${ONLY_LOOKS}`);
const AFTER_TO_A = new RegExp(String.raw`^\.to_a\.${ONLY_LOOKS}`);
const NAMES_A_LABEL = /\b(?:t|label|human_attribute_name|params)[ ([]+:$/;

function isCode({ before, after }: TextMention, name: string): boolean {
  if (/["'][\w.]*$/.test(before) && /^[\w.]*["']/.test(after)) return false;
  if (name.startsWith("@") || /[\w)\]]&?\.$/.test(before)) return true;
  if (/(?<![:\w]):$/.test(before)) return !/^\s*=>/.test(after) && !NAMES_A_LABEL.test(before);
  const isInRuby = /^\s*(?:[%.#][\w.#-]*)?[-=]|#\{[^}]*$/.test(before) && !after.startsWith(":");
  return !/[:"'\w.#%-]$/.test(before) && (isInRuby || /^(?:&?\.\w|\[|\s*<<)/.test(after));
}

function copes({ before, after }: TextMention, empty: Value): boolean {
  if (!["[]", "{}", "own collection"].includes(literalFor(empty))) return false;
  const isLoop = /^\s*-\s*[@\w.]*$/.test(before) && /^&\.each\w* do\b/.test(after);
  const isConverted = /\bArray\([@\w.]*$/.test(before) && AFTER_CONVERSION.test(after);
  return SAME_FOR_NIL.test(after) || AFTER_TO_A.test(after) || isLoop || isConverted;
}

export const textReadersOf = (name: string, empty: Value, project: Project): Unknown[] =>
  project.corpus
    .textMentions(name, (mention) => isCode(mention, name) && !copes(mention, empty))
    .map((at) => unknown("it may be read in text that is not parsed", at));
