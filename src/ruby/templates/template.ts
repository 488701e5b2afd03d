import { declaredEncoding, toBytes } from "../encoding.js";
import type { ParseFailure, ParseOutcome } from "../prism/indexer.js";
import type { Allocate } from "../prism/node-table.js";
import { parse } from "../prism/parser.js";
import { HamlReader } from "./haml.js";
import { type Outline, TemplateError } from "./outline.js";
import { SlimReader } from "./slim.js";
import { Translation } from "./translation.js";

const DIALECTS = {
  haml: { name: "Haml", Reader: HamlReader, impliesDo: false },
  slim: { name: "Slim", Reader: SlimReader, impliesDo: true },
};

/** A language whose blocks end by indentation. */
export type Dialect = keyof typeof DIALECTS;

export interface Template {
  readonly dialect: Dialect;
  readonly outline: Outline;
  readonly translation: Translation;
}

export const isDialect = (language: string): language is Dialect => Object.hasOwn(DIALECTS, language);
export const nameOfDialect = (dialect: Dialect): string => DIALECTS[dialect].name;

export function outlineOf(raw: string, dialect: Dialect): Outline | ParseFailure {
  try {
    return new DIALECTS[dialect].Reader(raw).read();
  } catch (error) {
    if (!(error instanceof TemplateError)) throw error;
    return { failure: `syntax error in ${nameOfDialect(dialect)}: ${error.message}`, offset: error.offset };
  }
}

export function readTemplate(raw: string, dialect: Dialect): Template | ParseFailure {
  const outline = outlineOf(raw, dialect);
  if ("failure" in outline) return outline;
  const options = { impliesDo: DIALECTS[dialect].impliesDo, encoding: declaredEncoding(raw) };
  return { dialect, outline, translation: new Translation(raw, outline, options) };
}

/** The table has the offsets of the translation, and a failure has those of the template. */
export function parseTemplate(template: Template | ParseFailure, allocate: Allocate): ParseOutcome {
  if ("failure" in template) return template;
  const outcome = parse(toBytes(template.translation.ruby), allocate);
  if (!("failure" in outcome) || outcome.offset === undefined) return outcome;
  return { ...outcome, offset: template.translation.offsetOf(outcome.offset) };
}
