// What the built-in codemods may use beyond the released API. None of it is exported, so all of it can change.
export type { NewFile, Part, Removal } from "../api/codemod.js";
export {
  type Answer,
  type Clue,
  NO,
  type Unknown,
  type Yes,
  anyOf,
  reasonUnlessNo,
  unknown,
  yes,
} from "../project/answer.js";
export type { App } from "../project/app.js";
export { compatibilityCheckOf, gemAmong, testsBefore } from "../project/calls/compatibility.js";
export { isSentToController } from "../project/calls/controllers.js";
export { nameSpanOf, ownMethodFor, receiverTypesOf, stubOf, stubsNamed } from "../project/calls/framework-calls.js";
export type { Match } from "../project/calls/callers.js";
export { validationErrorsIn } from "../project/calls/validation-errors.js";
export { isCalledImplicitly, isImplicitName } from "../project/calls/implicit-calls.js";
export { isRuledOutByUse, isSingledOutByUse } from "../project/calls/other-messages.js";
export { effectiveUseOf } from "../project/calls/results.js";
export type { Callable } from "../project/calls/targets.js";
export {
  FORMATTED_CLASSES,
  everyValueOf,
  hasPlainToS,
  isFormattable,
  isRecord,
  isRecordType,
  isScalar,
  isText,
} from "../project/calls/value-kinds.js";
export {
  type Callback,
  callbackGiven,
  callbackTaking,
  closureOf,
  isCallbackMacro,
  keepsSelf,
} from "../project/classes/block-selves.js";
export { WRITES_AT_ONCE } from "../project/classes/macros.js";
export type { Member } from "../project/classes/members.js";
export { definersOf, isEverydayName } from "../project/classes/namesakes.js";
export { Owner } from "../project/classes/owners.js";
export { KERNEL_METHODS, reasonToExpect } from "../project/classes/unseen-methods.js";
export { BANG_METHODS, MUTATORS, type ValueKind } from "../project/flow/core-methods.js";
export type { Route } from "../project/flow/routes.js";
export { foldersAbove, isTestFile, isView } from "../project/layout.js";
export { isMigration } from "../project/schema/schemas.js";
export { type TextMention, Wording, describeText } from "../project/search/corpus.js";
export { onlyDefines } from "../project/search/prose.js";
export {
  type ModelCalling,
  type SerializeCall,
  modelCalling,
  readSerializeCall,
  roleOf,
} from "../project/serialize-calls.js";
export { disablersOf } from "../ruby/disabled-lines.js";
export { type Guard, NIL_METHODS, enclosingGuards, guardAfter, statementsBefore } from "../ruby/guards.js";
export {
  LOCAL_UPDATES,
  LOCAL_WRITES,
  type Local,
  type LocalWrite,
  PARAMETERS,
  alwaysLeaves,
  declaringScope,
  exposesLocals,
  hasRetry,
  isAssignedBefore,
  isLocalMention,
  localOf,
  onlyValueOf,
  valueBehind,
} from "../ruby/locals.js";
export type { AssocNode, CallNode, ClassNode, DefNode, ModuleNode, OrNode, SymbolNode } from "../ruby/node.js";
export { accepts, bindingsOf, parametersOf } from "../ruby/parameters.js";
export { isCommandCall, isPrimary } from "../ruby/precedence.js";
export { returnedBy } from "../ruby/results.js";
export type { Place, SourceFile } from "../ruby/source-file.js";
export {
  CALL_UPDATES,
  CONSTANT_READS,
  CONSTANT_WRITES,
  type ConstantRead,
  type ConstantWrite,
  HASHES,
  INDEX_UPDATES,
  SPLATS,
  STRINGS,
  SUPERS,
  blockOf,
  callTaking,
  hidesText,
  isAttributeWrite,
  isHeredoc,
  isOnSelf,
  isSafeNavigation,
  isSend,
  isVariableCall,
  lastSegment,
  literalNames,
  messageOfCall,
  optionPair,
  pairsOf,
  standsAlone,
  withoutFreeze,
} from "../ruby/syntax.js";
export {
  BLOCKS,
  LOOPS,
  type Scope,
  callsNamed,
  climb,
  contains,
  enclosingMethod,
  firstOrder,
  gateOf,
  is,
  namedWithin,
  scopeOf,
  statementsOf,
  unwrap,
} from "../ruby/traversal.js";
export {
  type Block,
  type Invocation,
  type Update,
  type Use,
  finalUseOf,
  isCondition,
  isWriterName,
  useOf,
} from "../ruby/uses.js";
export { camelize } from "../support/camelize.js";
export {
  firstOf,
  getOrCreate,
  groupBy,
  isDefined,
  memoize,
  memoizeWeakly,
  once,
  reachable,
  words,
} from "../support/collections.js";
export { unknownName } from "../support/errors.js";
export { plural } from "../support/text.js";
