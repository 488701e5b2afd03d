import type { Codemod } from "../src/api/index.js";
import actionCallbacks from "./action-callbacks/index.js";
import classBodyLocal from "./class-body-local/index.js";
import colonMethodCall from "./colon-method-call/index.js";
import constantFromInstanceMethod from "./constant-from-instance-method/index.js";
import definedCheck from "./defined-check/index.js";
import dynamicFinders from "./dynamic-finders/index.js";
import enumPositional from "./enum-positional/index.js";
import envFetch from "./env-fetch/index.js";
import errorsAdd from "./errors-add/index.js";
import explicitSelf from "./explicit-self/index.js";
import freezeConstants from "./freeze-constants/index.js";
import memoizeFalsy from "./memoize-falsy/index.js";
import migrationVersion from "./migration-version/index.js";
import nullableSerialize from "./nullable-serialize/index.js";
import paramsExpect from "./params-expect/index.js";
import removedRuby from "./removed-ruby/index.js";
import renderOptions from "./render-options/index.js";
import serializeKeywords from "./serialize-keywords/index.js";
import testRequestKeywords from "./test-request-keywords/index.js";
import toFs from "./to-fs/index.js";
import unprocessableContent from "./unprocessable-content/index.js";
import updateAttributes from "./update-attributes/index.js";

/** Where two findings overlap, the earlier codemod goes first. */
export const BUILT_IN_CODEMODS: readonly Codemod[] = [
  explicitSelf,
  freezeConstants,
  envFetch,
  nullableSerialize,
  classBodyLocal,
  constantFromInstanceMethod,
  memoizeFalsy,
  definedCheck,
  colonMethodCall,
  actionCallbacks,
  updateAttributes,
  dynamicFinders,
  renderOptions,
  migrationVersion,
  testRequestKeywords,
  errorsAdd,
  toFs,
  enumPositional,
  serializeKeywords,
  paramsExpect,
  unprocessableContent,
  removedRuby,
];
