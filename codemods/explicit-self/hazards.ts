// Writers that do more than set a value: they reach the database at once, or raise.
import {
  type CodemodContext,
  type Node,
  argumentsOf,
  findAll,
  isCall,
  literalName,
  optionOf,
  textOf,
} from "../../src/api/index.js";
import {
  type App,
  CONSTANT_READS,
  CONSTANT_WRITES,
  type CallNode,
  HASHES,
  type Local,
  type LocalWrite,
  WRITES_AT_ONCE,
  firstOf,
  is,
  isOnSelf,
  literalNames,
  localOf,
  pairsOf,
  statementsOf,
  withoutFreeze,
} from "../../src/toolkit/index.js";
import { SAVES, callsOnSelfFrom } from "./effects.js";
import { isSavedAfter } from "./intent.js";
import { runningScopeOf, statementsBefore } from "./path.js";
import { rolesOf } from "./roles.js";
import { type Attribute, isStored } from "./writers.js";

const WRITES_ROWS =
  /^(?:update_columns?|update_all|destroy!?|destroy_all|delete_all|create!?|save!?|update!|update_attributes?!?)$/;
const GIVES_NO_RECORD =
  /^(?:id|name|to_s|to_i|to_sym|to_a|map|collect|pluck|where|all|count|size)$|^(?!find_)\w+_ids?$|\?$/;

/** The expressions that a value can come from, through conditions. */
function outcomesOf(value: Node | null | undefined): Node[] {
  if (!value) return [];
  const node = withoutFreeze(value);
  if (is(node, ["StatementsNode"])) return outcomesOf(node.body.at(-1));
  if (is(node, ["ElseNode", "WhenNode"])) return outcomesOf(node.statements);
  if (node.type === "IfNode") return [node.statements, node.subsequent].flatMap(outcomesOf);
  if (node.type === "CaseNode") return [...node.conditions, node.elseClause].flatMap(outcomesOf);
  return node.type === "OrNode" ? [node.left, node.right].flatMap(outcomesOf) : [node];
}

const valuesOf = ({ writes }: Local): Node[] =>
  writes.flatMap((write) => (write.type === "LocalVariableTargetNode" ? [] : outcomesOf(write.value)));

/** A row of forgotten `self.`s that ends in a save shows what its author took a bare assignment to do. */
function isOneOfSeveralSaved(write: LocalWrite, attribute: Attribute, app: App): boolean {
  const siblings = statementsOf(write.parent);
  const isSlipToo = (node: Node | undefined): boolean =>
    node?.type === "LocalVariableWriteNode" &&
    localOf(node).reads.length === 0 &&
    (app.findMethod(attribute.self, `${node.name}=`)?.kind ?? "association") !== "association";
  const index = siblings.indexOf(write);
  return [siblings[index - 1], siblings[index + 1]].some(isSlipToo) && isSavedAfter(write, attribute, app);
}

function reachesDatabase(local: Local, attribute: Attribute, { app, locate }: CodemodContext): string | undefined {
  const { definitions, self } = attribute;
  const macro = definitions.find((node) => isCall(node, ...WRITES_AT_ONCE));
  const isMeant =
    local.name.endsWith("_ids") && local.writes.every((write) => isOneOfSeveralSaved(write, attribute, app));
  if (isCall(macro) && !isMeant)
    return `the writer of the \`${macro.name}\` at ${locate(macro)} replaces a saved record's rows at once`;
  const bodies = definitions.filter((node) => node.type === "DefNode");
  const query =
    bodies.flatMap((body) => findAll(body, ["CallNode"])).find(({ name }) => WRITES_ROWS.test(name)) ??
    callsOnSelfFrom(bodies, self, app).find(({ name }) => SAVES.test(name) || WRITES_ROWS.test(name));
  return query && `the writer may reach the database at once, by \`${query.name}\` at ${locate(query)}`;
}

/** The names and stored values that an enum accepts, as written; empty where they are computed. */
function choicesOf(macro: CallNode, name: string, app: App): string[] {
  const [first, second] = argumentsOf(macro);
  const given = literalName(first) ? second : pairsOf(first).find(({ key }) => literalName(key) === name)?.value;
  const definition = is(given, CONSTANT_READS) ? app.definitionsOf(app.resolveConstant(given) ?? "")[0] : undefined;
  const values = is(definition, CONSTANT_WRITES) ? definition.value : given;
  const list = values && withoutFreeze(values);
  if (is(list, HASHES))
    return pairsOf(list).flatMap(({ key, value }) => [key, value].map((each) => literalName(each) ?? textOf(each)));
  return literalNames([list]).flatMap((choice, index) => [choice, String(index)]);
}

function refusedByEnum(local: Local, { definitions }: Attribute, { app, locate }: CodemodContext): string | undefined {
  const macro = definitions.find((node) => isCall(node, "enum"));
  if (!isCall(macro)) return undefined;
  const choices = choicesOf(macro, local.name, app);
  const isAccepted = (value: Node): boolean =>
    value.type === "NilNode" ||
    choices.includes(literalName(value) ?? (/^(?:Integer|True|False)Node$/.test(value.type) ? textOf(value) : "")) ||
    (value.type === "LocalVariableReadNode" && (localOf(value).isParameter || localOf(value) === local)) ||
    (isCall(value, "[]", "fetch") && isCall(value.receiver, app.pluralize(local.name)));
  const odd =
    local.writes.find((write) => write.type === "LocalVariableOperatorWriteNode") ??
    valuesOf(local).find((value) => !isAccepted(value));
  return (
    odd &&
    `the enum at ${locate(macro)} raises for any but its own values, and the one at ${locate(odd)} is not shown to be one`
  );
}

function refusedByAssociation(
  local: Local,
  { definitions }: Attribute,
  { app, locate }: CodemodContext,
): string | undefined {
  const macro = definitions.find((node) => isCall(node, "belongs_to"));
  if (!isCall(macro)) return undefined;
  const expected = literalName(optionOf(macro, "class_name")) ?? local.name;
  const spelling = (name: string): string => name.replace(/^.*::|_/g, "").toLowerCase();
  const isOtherKind = (value: Node): boolean => {
    if (isCall(value) && GIVES_NO_RECORD.test(value.name)) return true;
    if (is(value, ["TrueNode", "FalseNode"])) return true;
    const type = app.typeOf(value);
    if (!type || app.isMixin(type)) return false;
    if (optionOf(macro, "polymorphic")) return type.isClassLevel || !app.defines(type.constant);
    return !app.ancestorsOf(type).some((ancestor) => spelling(ancestor.type) === spelling(expected));
  };
  const odd = valuesOf(local).find(isOtherKind);
  return odd && `the value at ${locate(odd)} may not be a record that the association at ${locate(macro)} accepts`;
}

function refusedByRecord(
  { name, writes }: Local,
  attribute: Attribute,
  { app, locate }: CodemodContext,
): string | undefined {
  const stored = isStored(attribute);
  const freezes = (call: CallNode): boolean =>
    isOnSelf(call) && !call.arguments && (stored ? /^(?:destroy!?|delete|freeze)$/ : /^freeze$/).test(call.name);
  // A branch that destroys the record and then leaves does not lead here.
  const earlier = writes
    .flatMap(statementsBefore)
    .filter((statement) => findAll(statement, ["ReturnNode"]).length === 0);
  const call = earlier.flatMap((statement) => findAll(statement, ["CallNode"])).find(freezes);
  if (call) return `the writer may raise once \`${call.name}\` at ${locate(call)} has frozen the object`;
  if (!stored) return undefined;
  const readonly = app
    .ancestorsOf(attribute.self)
    .flatMap((ancestor) => app.macrosOf(ancestor.constant, "attr_readonly"))
    .find((macro) => literalNames(argumentsOf(macro)).includes(name));
  const routine = runningScopeOf(writes[0]!);
  const roles = rolesOf(routine, app);
  if (readonly && !roles.has("prepares"))
    return `the writer may raise for a saved record, by \`attr_readonly\` at ${locate(readonly)}`;
  return roles.has("follows a destroy")
    ? `the code at ${locate(routine)} runs after the record is destroyed, when the writer may raise`
    : undefined;
}

/** A model that works with its present table or key would break on one that the schema lacks, or lose its rows. */
function movesModel(local: Local, { self, writer }: Attribute, { app, locate }: CodemodContext): string | undefined {
  const table = writer.kind === "setting" ? app.tableOf(self.instances) : undefined;
  const [value] = valuesOf(local);
  if (!table || !value) return undefined;
  if (local.name === "table_name" && literalName(value) !== table.name)
    return `the schema has the table ${table.name}, which the model uses now, and the name at ${locate(value)} may be another`;
  return local.name === "primary_key" && !table.columns.has(literalName(value) ?? "")
    ? `the key at ${locate(value)} is not shown to be a column of ${table.name}`
    : undefined;
}

export const hazardOf = (local: Local, attribute: Attribute, context: CodemodContext): string | undefined =>
  firstOf([reachesDatabase, refusedByEnum, refusedByAssociation, refusedByRecord, movesModel], (ask) =>
    ask(local, attribute, context),
  );
