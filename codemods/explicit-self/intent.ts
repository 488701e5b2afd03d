// An unread local is as often a leftover as a slip, so a fix needs a sign that the write was meant.
import type { CodemodContext, Project } from "../../src/codemod/index.js";
import { reasonUnlessNo } from "../../src/project/answer.js";
import { effectiveUseOf, useOfResult } from "../../src/project/calls/results.js";
import { LOCAL_WRITES, type Local, type LocalWrite, localOf } from "../../src/ruby/locals.js";
import type { Node } from "../../src/ruby/node.js";
import { CALL_UPDATES, argumentsOf, isOnSelf, literalName, messageOfCall, optionPair } from "../../src/ruby/syntax.js";
import { BLOCKS, contains, findAll, is, scopeOf, statementsOf, unwrap } from "../../src/ruby/traversal.js";
import { firstOf } from "../../src/support/collections.js";
import { SAVES, VALIDATES_OR_COMPARES, actionIn, callsOnSelfFrom } from "./effects.js";
import { branchOf, routineOf, statementsAfter } from "./path.js";
import { rolesOf } from "./roles.js";
import { type Attribute, isKey, isStored } from "./writers.js";

const LEFTOVER = "so the local may be a leftover";
const CHECKS_PERMISSION =
  /\?$|^(?:can|may|is|has|authori[sz]ed?|allow(?:ed|s)?|permit(?:ted)?)(?:_|!?$)|permission|_allowed$/;
const BRANCHING = ["IfNode", "UnlessNode", "ElseNode", "StatementsNode", "ParenthesesNode"] as const;
const COMPUTES =
  /^\W+$|\?$|^(?:to|as|find)_|^(?:new|find|where|order|map|collect|select|reject|sum|count|size|length|first|last|join|merge|pluck|compact|uniq|flatten|sort|sort_by|min|max|round|strip|presence|format|t)$/;

/** Whether the record is saved, validated or asked what changed, by this code or a method that it calls. */
function looksAtChanges(code: readonly Node[], { self }: Attribute, project: Project): boolean {
  const supers = code.flatMap((node) => findAll(node, ["SuperNode", "ForwardingSuperNode"]).map(routineOf));
  const names = [
    ...callsOnSelfFrom(code, self, project).map((call) => messageOfCall(call).name),
    ...supers.flatMap((routine) => (routine.type === "DefNode" ? [routine.name] : [])),
  ];
  return names.some((name) => SAVES.test(name) || VALIDATES_OR_COMPARES.test(name));
}

export const isSavedAfter = (write: Node, attribute: Attribute, project: Project): boolean =>
  looksAtChanges(statementsAfter(write), attribute, project);

/** Whether a statement neither has an effect nor gives an answer: a bare exit, or more locals that go nowhere. */
function isIdle(statement: Node, local: Local, attribute: Attribute, project: Project): boolean {
  const isIdleToo = (node: Node): boolean => isIdle(node, local, attribute, project);
  if (is(statement, ["TrueNode", "NilNode", "SelfNode"])) return true;
  if (is(statement, ["ReturnNode", "NextNode", "BreakNode"]))
    return argumentsOf(statement).every(
      (value) => isIdleToo(value) || (value.type === "FalseNode" && !!branchOf(statement)),
    );
  if (is(statement, BRANCHING))
    return statement.children.every(
      (child) => ("predicate" in statement && child === statement.predicate) || isIdleToo(child),
    );
  if (!is(statement, LOCAL_WRITES) || actionIn(statement, attribute.self, project)) return false;
  const other = localOf(statement);
  return other === local || other.reads.length === 0 || !!project.members.find(attribute.self, `${other.name}=`);
}

/** Whether a method's last statement is plainly there for its value. */
function isAnswer(statement: Node, attribute: Attribute, project: Project): boolean {
  const node = unwrap(statement);
  if (node.type === "ReturnNode") return argumentsOf(node).some((value) => isAnswer(value, attribute, project));
  if (is(node, ["IfNode", "UnlessNode", "ElseNode", "CaseNode", "WhenNode"]))
    return node.children.some(
      (child) => /Statements|Else|When|If/.test(child.type) && isAnswer(child, attribute, project),
    );
  if (node.type === "StatementsNode") return isAnswer(node.body.at(-1)!, attribute, project);
  if (node.type !== "CallNode") return !/(?:Write|Super|Yield|Nil|True|Self|While|Until|Begin)Node$/.test(node.type);
  const kind = isOnSelf(node) ? project.members.find(attribute.self, node.name)?.kind : undefined;
  return (COMPUTES.test(node.name) && node.name !== "<<" && node.name !== "[]=") || (!!kind && kind !== "method");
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
function blockOwning(write: LocalWrite, local: Local, attribute: Attribute, project: Project): Node | undefined {
  const { scope } = local;
  if (!is(scope, BLOCKS) || !scope.parameters || scope === routineOf(write)) return undefined;
  if (write.type !== "LocalVariableWriteNode" || statementsOf(branchOf(write)).length === 1) return undefined;
  return looksAtChanges(statementsAfter(write, scope), attribute, project) ? undefined : scope;
}

/** Whether the code is there to set attributes: a callback, a validation, an initializer or a writer. */
function standsWhereAttributesAreSet(write: LocalWrite, attribute: Attribute, project: Project): boolean {
  const roles = rolesOf(routineOf(write), project);
  if (roles.has("other")) return false;
  // Once the record is written, a change to it is not stored; and a validation has no cause to move it elsewhere.
  return (
    roles.has("prepares") ||
    (roles.has("validates") ? !isKey(attribute) || write.type !== "LocalVariableWriteNode" : !isStored(attribute))
  );
}

/** Why a line cannot be said to be there for nothing but the write. */
function otherPurposeOf(
  write: LocalWrite,
  local: Local,
  attribute: Attribute,
  context: CodemodContext,
): string | undefined {
  const { project, locate } = context;
  const routine = routineOf(write);
  const method = routine.type === "DefNode" ? routine : undefined;
  if (method && CHECKS_PERMISSION.test(method.name))
    return `\`${method.name}\` at ${locate(method)} is named as a check, and saves nothing, ${LEFTOVER}`;
  const action = write.type === "LocalVariableTargetNode" ? undefined : actionIn(write.value, attribute.self, project);
  if (action) return `the line may be there for what the call at ${locate(action)} does, ${LEFTOVER}`;
  if (scopeOf(write) === routine && project.hierarchy.contexts.at(write).isClassBody) return undefined;

  const busy = statementsAfter(write).filter((statement) => !isIdle(statement, local, attribute, project));
  const [next] = busy;
  if (!next) return undefined;
  const branch = branchOf(write);
  const goesOn = `the code goes on at ${locate(next)}, and is not seen to save`;
  if (!branch || contains(branch, next) || isKey(attribute)) return `${goesOn}, ${LEFTOVER}`;
  const answer = busy.find((each) => effectiveUseOf(each).kind === "returned" && isAnswer(each, attribute, project));
  if (answer) return `the method goes on to give an answer at ${locate(answer)}, and is not seen to save, ${LEFTOVER}`;
  const use = method && reasonUnlessNo(useOfResult(method, project.callers), locate);
  return use && `the method goes on to return a value, and ${use}, ${LEFTOVER}`;
}

/** `x ||= a; x ||= b; x` picks the first answer there is. With `self.`, the stored value would win. */
function buildsAnswer({ reads, writes }: Local): Node | undefined {
  if (!writes.some((write) => write.type === "LocalVariableOrWriteNode")) return undefined;
  const laterUpdates = writes
    .slice(1)
    .filter((write) => statementsAfter(writes[0]!).some((each) => contains(each, write)));
  return [...reads, ...laterUpdates].find((mention) => effectiveUseOf(mention).kind === "returned");
}

function doubtAboutWrite(
  write: LocalWrite,
  local: Local,
  attribute: Attribute,
  context: CodemodContext,
): string | undefined {
  const { project, locate } = context;
  const later = laterWrite(write);
  if (later) return `the attribute is set at ${locate(later)}, ${LEFTOVER}`;
  const block = blockOwning(write, local, attribute, project);
  if (block) return `it may be a leftover local of the block at ${locate(block)}`;
  if (isSavedAfter(write, attribute, project) || standsWhereAttributesAreSet(write, attribute, project))
    return undefined;
  const answer = buildsAnswer(local);
  if (answer) return `\`||=\` builds up the answer at ${locate(answer)}, and nothing is seen to save it`;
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
