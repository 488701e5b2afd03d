// An unread local is as often a leftover as a slip, so a fix needs a sign that the write was meant.
import { type CodemodContext, type Node, argumentsOf, findAll, literalName } from "../../src/api/index.js";
import {
  type App,
  BLOCKS,
  CALL_UPDATES,
  type DefNode,
  LOCAL_WRITES,
  type Local,
  type LocalWrite,
  SUPERS,
  callsNamed,
  contains,
  effectiveUseOf,
  firstOf,
  is,
  isOnSelf,
  localOf,
  messageOfCall,
  optionPair,
  reasonUnlessNo,
  scopeOf,
  statementsOf,
  unwrap,
} from "../../src/toolkit/index.js";
import { SAVES, VALIDATES_OR_COMPARES, actionIn, callsOnSelfFrom } from "./effects.js";
import { branchOf, runningScopeOf, statementsAfter } from "./path.js";
import { rolesOf } from "./roles.js";
import { type Attribute, isKey, isStored } from "./writers.js";

const LEFTOVER = "so the local may be a leftover";
const CHECKS_PERMISSION =
  /\?$|^(?:can|may|is|has|authori[sz]ed?|allow(?:ed|s)?|permit(?:ted)?)(?:_|!?$)|^(?:check|verify|ensure)_\w*(?:permissions?|access|allowed)!?$|_allowed$/;
const NAMED_FOR_CHANGE = /^(?:set|reset|rename|assign|change|clear|mark)(?:_|!?$)/;
const CHANGES_NOTHING = /^(?:puts|warn|logger|debug|info|\[\]|fetch|to_s|inspect)$/;
const BRANCHING = ["IfNode", "UnlessNode", "ElseNode", "StatementsNode", "ParenthesesNode"] as const;
const COMPUTES = /\?$|^(?:to|as|find|get|calculate|compute|build|format)(?:_|$)|^(?:t|\[\]|read_attribute|attributes)$/;

const isNamedAsCheck = (routine: Node): boolean => routine.type === "DefNode" && CHECKS_PERMISSION.test(routine.name);

/** Whether the record is saved, validated or asked what changed, by this code or a method that it calls. */
function looksAtChanges(code: readonly Node[], { self }: Attribute, app: App): boolean {
  const supers = code.flatMap((node) => findAll(node, SUPERS).map(runningScopeOf));
  const names = [
    ...callsOnSelfFrom(code, self, app).map((call) => messageOfCall(call).name),
    ...supers.flatMap((routine) => (routine.type === "DefNode" ? [routine.name] : [])),
  ];
  return names.some((name) => SAVES.test(name) || VALIDATES_OR_COMPARES.test(name));
}

export const isSavedAfter = (write: Node, attribute: Attribute, app: App): boolean =>
  looksAtChanges(statementsAfter(write), attribute, app);

/** Whether code does nothing but make more assignments that go nowhere. */
function isIdle(node: Node, local: Local, attribute: Attribute, app: App): boolean {
  if (is(node, BRANCHING))
    return node.children.every((child) =>
      "predicate" in node && child === node.predicate
        ? !actionIn(child, attribute.self, app)
        : isIdle(child, local, attribute, app),
    );
  if (!is(node, LOCAL_WRITES) || actionIn(node, attribute.self, app)) return false;
  // `result = a + b` as a method's last line is its answer.
  const use = effectiveUseOf(node);
  if (use.kind === "returned" && app.useOfResult(use.method).is !== "no") return false;
  if (localOf(node) === local || app.findMethod(attribute.self, `${node.name}=`)) return true;
  return localOf(node).reads.length === 0 && findAll(node, ["CallNode", "LocalVariableReadNode"]).length === 0;
}

/** `return`, `true` and their kin, which end the code whatever came before. `false` may end the write's own branch. */
function isBareExit(statement: Node, write: LocalWrite): boolean {
  const values = is(statement, ["ReturnNode", "NextNode", "BreakNode"]) ? argumentsOf(statement) : [statement];
  return values.every(
    (value) =>
      is(value, ["TrueNode", "NilNode", "SelfNode"]) ||
      (value.type === "FalseNode" && contains(branchOf(write), value)),
  );
}

/** Whether a method's last statement may be there for its value alone. */
function isAnswer(statement: Node, attribute: Attribute, app: App): boolean {
  const node = unwrap(statement);
  if (node.type === "ReturnNode") return argumentsOf(node).some((value) => isAnswer(value, attribute, app));
  if (is(node, ["IfNode", "UnlessNode", "ElseNode", "CaseNode", "WhenNode"]))
    return node.children.some((child) => /Statements|Else|When|If/.test(child.type) && isAnswer(child, attribute, app));
  if (node.type === "StatementsNode") return isAnswer(node.body.at(-1)!, attribute, app);
  if (node.type === "InstanceVariableOrWriteNode") return true;
  if (node.type !== "CallNode") return !/(?:Write|Super|Yield|Nil|True|Self|While|Until)Node$/.test(node.type);
  if (!isOnSelf(node)) return node.name !== "<<" && !actionIn(node, attribute.self, app);
  const kind = app.findMethod(attribute.self, node.name)?.kind;
  return COMPUTES.test(node.name) || (!!kind && kind !== "method");
}

/** The place where the code goes on to set the attribute in earnest, which leaves nothing for this line to mean. */
function laterWrite(write: LocalWrite): Node | undefined {
  const { name } = write;
  const setsIt = (node: Node): boolean => {
    if (is(node, CALL_UPDATES)) return isOnSelf(node) && node.readName === name;
    if (node.type !== "CallNode") return node.type === "InstanceVariableWriteNode" && node.name === `@${name}`;
    if (!isOnSelf(node)) return false;
    const isByKey = /^(?:update|assign_attributes|write_attribute|\[\]=)/.test(node.name);
    return (
      node.name === `${name}=` || (isByKey && (!!optionPair(node, name) || literalName(argumentsOf(node)[0]) === name))
    );
  };
  return firstOf(statementsAfter(write), (statement) =>
    findAll(statement, ["CallNode", "InstanceVariableWriteNode", ...CALL_UPDATES]).find(setsIt),
  );
}

/** In `rows.each { |row| name = row.name; ... }` the name is likelier the row's than the object's. */
function blockOwning(write: LocalWrite, local: Local, attribute: Attribute, app: App): Node | undefined {
  const { scope } = local;
  if (!is(scope, BLOCKS) || !scope.parameters || scope === runningScopeOf(write)) return undefined;
  if (write.type !== "LocalVariableWriteNode" || statementsOf(branchOf(write)).length === 1) return undefined;
  return looksAtChanges(statementsAfter(write, scope), attribute, app) ? undefined : scope;
}

/** Whether the code goes on to refuse something, as a check does whichever callback runs it. */
const goesOnToRefuse = (write: LocalWrite): boolean =>
  statementsAfter(write).some((statement) => callsNamed(statement, ["raise", "fail", "throw", "errors"]).length > 0);

/** Whether the code is there to set attributes: a callback, a validation, an initializer or a writer. */
function standsWhereAttributesAreSet(write: LocalWrite, attribute: Attribute, app: App): boolean {
  const routine = runningScopeOf(write);
  const roles = rolesOf(routine, app);
  if (roles.has("other")) return false;
  // Once the record is written, a change to it is not stored.
  if (!roles.has("prepares") && !roles.has("validates")) return !isStored(attribute);
  // A check has no cause to hand the record to another owner.
  const isCheck = !roles.has("prepares") || isNamedAsCheck(routine) || goesOnToRefuse(write);
  return !(isCheck && isKey(attribute) && write.type === "LocalVariableWriteNode");
}

/** A method that is named for a change, whose value nobody wants, and that would otherwise change nothing. */
function isOnlyChangeOf(method: DefNode, attribute: Attribute, app: App): boolean {
  if (!NAMED_FOR_CHANGE.test(method.name) || attribute.writer.kind !== "accessor") return false;
  const changes = findAll(method, [
    "CallNode",
    "InstanceVariableWriteNode",
    "InstanceVariableOrWriteNode",
    ...CALL_UPDATES,
  ]);
  return (
    changes.every((node) => node.type === "CallNode" && CHANGES_NOTHING.test(node.name)) &&
    app.useOfResult(method).is === "no"
  );
}

/** Why a line cannot be said to be there for nothing but the write. */
function otherPurposeOf(
  write: LocalWrite,
  local: Local,
  attribute: Attribute,
  context: CodemodContext,
): string | undefined {
  const { app, locate } = context;
  const routine = runningScopeOf(write);
  const method = routine.type === "DefNode" ? routine : undefined;
  if (method && isNamedAsCheck(method))
    return `\`${method.name}\` at ${locate(method)} is named as a check, and is not seen to save, ${LEFTOVER}`;
  const action = write.type === "LocalVariableTargetNode" ? undefined : actionIn(write.value, attribute.self, app);
  if (action) return `the line may be there for what the call at ${locate(action)} does, ${LEFTOVER}`;
  if (scopeOf(write) === routine && app.contextAt(write).isClassBody) return undefined;

  const busy = statementsAfter(write).filter(
    (statement) => !isBareExit(statement, write) && !isIdle(statement, local, attribute, app),
  );
  const [next] = busy;
  if (!next || (method && isOnlyChangeOf(method, attribute, app))) return undefined;
  const branch = branchOf(write);
  const goesOn = `the code goes on at ${locate(next)}, and is not seen to save`;
  if (!branch || contains(branch, next) || isKey(attribute)) return `${goesOn}, ${LEFTOVER}`;
  const answer = busy.find((each) => effectiveUseOf(each).kind === "returned" && isAnswer(each, attribute, app));
  if (answer)
    return `the method goes on to what may be its answer at ${locate(answer)}, and is not seen to save, ${LEFTOVER}`;
  const use = method && reasonUnlessNo(app.useOfResult(method), locate);
  return use && `the method goes on to return a value, and ${use}, ${LEFTOVER}`;
}

/** `x ||= a; x ||= b; x` picks the first answer there is. With `self.`, the stored value would win. */
function buildsAnswer({ reads, writes }: Local): Node | undefined {
  if (!writes.some((write) => write.type === "LocalVariableOrWriteNode")) return undefined;
  const laterUpdates = writes
    .slice(1)
    .filter((write) => statementsAfter(writes[0]!).some((each) => contains(each, write)));
  const results = statementsAfter(writes[0]!).filter((statement) => effectiveUseOf(statement).kind === "returned");
  return [...reads, ...laterUpdates].find(
    (mention) => effectiveUseOf(mention).kind === "returned" || results.some((result) => contains(result, mention)),
  );
}

function doubtAboutWrite(
  write: LocalWrite,
  local: Local,
  attribute: Attribute,
  context: CodemodContext,
): string | undefined {
  const { app, locate } = context;
  const later = laterWrite(write);
  if (later) return `the attribute is set at ${locate(later)}, ${LEFTOVER}`;
  const block = blockOwning(write, local, attribute, app);
  if (block) return `it may be a leftover local of the block at ${locate(block)}`;
  if (isSavedAfter(write, attribute, app) || standsWhereAttributesAreSet(write, attribute, app)) return undefined;
  const answer = buildsAnswer(local);
  if (answer) return `\`||=\` may build up the answer at ${locate(answer)}, and nothing is seen to save it`;
  return otherPurposeOf(write, local, attribute, context);
}

/** Why the local may be a leftover. Of assignments that follow each other, the last one speaks for all. */
export function doubtAboutIntent(local: Local, attribute: Attribute, context: CodemodContext): string | undefined {
  const isLast = (write: LocalWrite, index: number): boolean => {
    const next = local.writes[index + 1];
    return !next || !statementsAfter(write).some((statement) => contains(statement, next));
  };
  return firstOf(local.writes.filter(isLast), (write) => doubtAboutWrite(write, local, attribute, context));
}
