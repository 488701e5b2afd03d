// The readers in files that do not parse, judged a line at a time.
import {
  type App,
  type TextMention,
  type Unknown,
  describeText,
  onlyDefines,
  unknown,
} from "../../src/toolkit/index.js";
import { isSchemaFile } from "./schema-files.js";

const NAMES_A_LABEL = /\b(?:t|label|human_attribute_name|params)[ ([]+:$/;

function isCode({ before, after }: TextMention, name: string): boolean {
  if (/["'][\w.]*$/.test(before) && /^[\w.]*["']/.test(after)) return false;
  if (name.startsWith("@") || /[\w)\]]&?\.$/.test(before)) return true;
  if (/(?<![:\w]):$/.test(before)) return !/^\s*=>/.test(after) && !NAMES_A_LABEL.test(before);
  const isInRuby = /^\s*(?:[%.#][\w.#-]*)?[-=]|#\{[^}]*$/.test(before) && !after.startsWith(":");
  return !/[:"'\w.#%-]$/.test(before) && (isInRuby || /^(?:&?\.\w|\[|\s*<<)/.test(after));
}

export const textReadersOf = (name: string, app: App): Unknown[] =>
  app
    .textMentionsOf(
      name,
      (mention) => isCode(mention, name) && !onlyDefines(mention) && !isSchemaFile(mention.file.path),
    )
    .map((at) => unknown(`it may be read in ${describeText(at.file)}`, at));
