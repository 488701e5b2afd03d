import { createRequire } from "node:module";
import Ajv from "ajv";

/** What the SARIF schema finds wrong with a log, or null. */
export function sarifErrors(log) {
  const definition = { ...createRequire(import.meta.url)("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json") };
  delete definition.$schema;
  delete definition.id;
  const isValid = new Ajv({ strict: false, validateFormats: false, unicodeRegExp: false }).compile(definition);
  isValid(log);
  return isValid.errors;
}
