// What a symbol or string with the attribute's name, or an SQL fragment that has it, may do with the attribute.
import { type Node, argumentsOf, constantName, isCall, literalName, textOf } from "../../src/api/index.js";
import {
  type App,
  type CallNode,
  HASHES,
  type Owner,
  type Unknown,
  callTaking,
  is,
  isMigration,
  isSend,
  pairsOf,
  unknown,
  words,
} from "../../src/toolkit/index.js";
import { CODER } from "./coder-file.js";
import { isCssClass } from "./namesakes.js";

/** Calls that take an attribute's name and never look at its value, or whose callers are followed by other means. */
const ONLY_NAMES = words(`
  serialize permit require expect []= write_attribute update_attribute update_column attr_accessible attr_protected
  attr_readonly attribute? has_attribute? respond_to? add added? of_kind? delete key? has_key? t translate label
  human_attribute_name resources resource namespace describe context it let let! receive stubs expects private public
  alias_attribute alias_method except string text`);
const GIVES_VALUE = words(
  "[] read_attribute _read_attribute attribute_was attribute_in_database attribute_before_last_save",
);
const QUERIES =
  /^(?:where|not|rewhere|having|exists\?|(?:find|destroy|delete)_by!?|find_or_\w+!?|create_or_find_by!?|validates\w*)$/;
const PLAIN_HASHES =
  /(?:^|[._@])(?:params|opts|options|args|hash|session|config|env|json|data|settings|headers|errors)$/;
/** Options under which a validation treats nil and an empty value alike. */
const BLIND_TO_NIL = words("presence absence if unless on message allow_blank");

export const isSchemaFile = (path: string): boolean => isMigration(path) || /(?:^|\/)db\/\w*schema\.rb$/.test(path);

/** The call that a literal is given to, through the lists and hashes around it. */
function takerOf(literal: Node): CallNode | undefined {
  let node = literal;
  while (is(node.parent, ["ArrayNode", "AssocNode", "SplatNode", ...HASHES])) node = node.parent;
  return callTaking(node);
}

/** Whether a call is made on another model, or is a macro in the body of one. */
function isForAnotherModel(call: CallNode, owner: Owner, app: App): boolean {
  let root = call;
  while (isCall(root.receiver)) root = root.receiver;
  const isDirect = root === call || /^(?:where|all|unscoped|order)$/.test(root.name);
  const type = root.receiver ? app.typeOf(root.receiver) : app.selfAt(root);
  const model = type && type.instanceSide;
  return isDirect && !!model && app.isModel(model) && !app.relativesOf(owner).has(model);
}

function isBlindValidation(call: CallNode): boolean {
  if (!/^validates(?:_(?:presence|absence)_of)?$/.test(call.name)) return false;
  const options = pairsOf(argumentsOf(call).at(-1));
  return (
    options.some(({ key, value }) => literalName(key) === "allow_blank" && value.type === "TrueNode") ||
    options.every(({ key, value }) => BLIND_TO_NIL.has(literalName(key) ?? "") && !textOf(value).includes("allow_nil"))
  );
}

/** An expression with the attribute's value, a use that cannot be followed, or nothing. */
export function useOfName(literal: Node, owner: Owner, app: App): Node | Unknown | undefined {
  const { parent, file } = literal;
  if (isSchemaFile(file.path) || is(parent, ["BlockArgumentNode", "AliasMethodNode", "InterpolatedStringNode"]))
    return undefined;
  if (isCssClass(literal)) return undefined;
  const call = takerOf(literal);
  const isOutright = !!call && (parent?.type === "ArgumentsNode" || parent?.parent?.parent?.type === "ArgumentsNode");
  if (call && isOutright && isForAnotherModel(call, owner, app)) return undefined;
  if (parent?.type === "AssocNode" && parent.key === literal)
    return call && QUERIES.test(call.name) ? unknown("a query on the column may match other rows", call) : undefined;
  if (!call) return unknown("it may be read through its name", literal);
  const isFirst = argumentsOf(call)[0] === literal;
  if (isFirst && isSend(call)) return undefined;
  if (isFirst && GIVES_VALUE.has(call.name)) {
    if (isCall(call.receiver, "attributes")) return call;
    const isPlainHash = call.name === "[]" && !!call.receiver && PLAIN_HASHES.test(textOf(call.receiver));
    return isPlainHash || app.mayBeSentTo(call, owner) === "no" ? undefined : call;
  }
  if (isCall(call, "new") && constantName(call.receiver) === CODER) return undefined;
  const isDelegated = call.name === "delegate" && parent?.type === "ArgumentsNode";
  if (ONLY_NAMES.has(call.name) || isDelegated || isBlindValidation(call)) return undefined;
  return unknown(`it may be read through its name by \`${call.name}\``, literal);
}

/** `"tags IS NOT NULL"`: a row that is saved empty will no longer hold NULL. */
export function sqlOn(name: string, app: App): Unknown[] {
  const column = name.replace(/\W/g, "\\$&");
  const condition = new RegExp(
    String.raw`\b${column}["'\x60\\]*\s+(?:IS\s+(?:NOT\s+)?NULL|(?:NOT\s+)?(?:I?LIKE\b|IN\s*\()|(?:=|<>|!=)\s*[?:'])|\b(?:COALESCE|IFNULL|COUNT|LENGTH)\([\w."\x60]*\b${column}\b`,
    "i",
  );
  return app
    .filesMentioning(name)
    .filter(({ path, raw }) => !isSchemaFile(path) && condition.test(raw))
    .flatMap((file) => file.tree?.find(["StringNode"]) ?? [])
    .filter(({ unescaped }) => condition.test(unescaped))
    .map((at) => unknown("SQL on the column may match other rows", at));
}
