// What a symbol or string with the attribute's name may do with the attribute.
import { type Node, argumentsOf, constantName, isCall, literalName, optionOf, textOf } from "../../src/api/index.js";
import {
  type App,
  type CallNode,
  HASHES,
  INDEX_UPDATES,
  bindingsOf,
  callTaking,
  firstOf,
  is,
  isLocalMention,
  isSend,
  isTestFile,
  literalNames,
  localOf,
  unknown,
  words,
} from "../../src/toolkit/index.js";
import { type Access, GIVES_VALUE, callOn } from "./accesses.js";
import { type Attribute, type IndirectUse, emptyCodeAt } from "./attribute.js";
import { CODER } from "./coder-file.js";
import { isPlainData } from "./namesakes.js";
import { isQuery, modelQueriedBy, useByPluck, useInCondition } from "./queries.js";
import { isSchemaFile } from "./schema-files.js";
import { isValidation, useByValidation } from "./validations.js";

/** Calls that take an attribute's name and never look at its value, or whose callers are followed by other means. */
const ONLY_NAMES = words(`
  serialize permit require expect []= write_attribute update_attribute update_column attr_accessible attr_protected
  attr_readonly attribute? has_attribute? respond_to? add added? of_kind? delete key? has_key? t translate label
  human_attribute_name resources resource namespace describe context it let let! receive stubs expects private public
  alias_attribute alias_method except string text attr_reader attr_writer attr_accessor helper_method
  includes joins left_joins left_outer_joins preload eager_load references has_many has_one belongs_to
  has_and_belongs_to_many accepts_nested_attributes_for scope == != - puts content_for content_tag
  default_value_for form_for`);
/** Helpers such as `select_tag` are given no record. */
const FORM_TAG = /^(?:label|select|text_area|textarea|check_box|checkbox|radio_button|\w+_field)_tag$/;
const ONLY_NAMES_IN_TESTS = words(`
  factory trait sequence create build build_stubbed create_list build_list attributes_for fixtures subject
  eq eql include match_array contain_exactly have_key assert_equal assert_includes assert_select`);
/** Options whose value names what is left out, or is no attribute. */
const ONLY_NAMING_OPTIONS = words("except ignore skip class id for action controller partial layout anchor");
/** No record has these, so they matter only on the hash of its attributes. */
const LOOKS_UP_KEY = words("fetch dig fetch_path store_path");
const PLAIN_HASHES =
  /(?:^|[._@])(?:params|opts|options|args|hash|session|config|env|json|data|settings|headers|errors)$/;
const MAX_METHODS_DEEP = 3;

type Use = Node | IndirectUse | undefined;

/** The call that a name is given to, through the lists and hashes around it. */
function takerOf(name: Node): CallNode | undefined {
  let node = name;
  while (is(node.parent, ["ArrayNode", "AssocNode", "SplatNode", ...HASHES])) node = node.parent;
  return callTaking(node);
}

function isUnderNamingOption(name: Node): boolean {
  const value = name.parent?.type === "ArrayNode" ? name.parent : name;
  const pair = value.parent;
  return pair?.type === "AssocNode" && pair.value === value && ONLY_NAMING_OPTIONS.has(literalName(pair.key) ?? "");
}

/** A list of the model's attributes would have more of them than of other words. */
function isAmongOtherWords({ parent }: Node, { name, owner }: Attribute, app: App): boolean {
  const others = parent?.type === "ArrayNode" ? literalNames(parent.elements).filter((each) => each !== name) : [];
  const hosts = app.hostsOf(owner).flatMap((host) => [...app.descendantsOf(host)]);
  if (others.length < 3 || hosts.length === 0 || !hosts.every(app.tableOf)) return false;
  return !others.some((other) => hosts.some((host) => app.findMethod(host, other)));
}

/** `%w[tags title].include?(key)` compares names, as `==` does. */
function isOnlyCompared({ parent: list }: Node): boolean {
  if (list?.type !== "ArrayNode") return false;
  return isCall(callOn(list), "include?", "exclude?") || isCall(callTaking(list), "in?");
}

/** Whether a call is made on another model, or is a macro in the body of one. */
function isForAnotherModel(call: CallNode, { owner }: Attribute, app: App): boolean {
  const model = modelQueriedBy(call, app);
  const isJoined = /\b(?:joins|includes|eager_load|from)\b/.test(textOf(call.receiver ?? call.arguments!));
  return !!model && !isJoined && app.isModel(model) && !app.relativesOf(owner).has(model);
}

/** These fields tick nothing for nil, as for an empty list. Simple Form's `input` with a block builds no field. */
function isFieldBlindToNil(call: CallNode, { empty }: Attribute): boolean {
  if (isCall(call, "input") && call.block) return true;
  if (empty !== "own array") return false;
  if (isCall(call, "input")) return literalName(optionOf(call, "as")) === "check_boxes";
  if (isCall(call, "collection_check_boxes", "collection_checkboxes")) return true;
  return isCall(call, "select", "collection_select") && optionOf(call, "multiple")?.type === "TrueNode";
}

/** `record[:tags]`, `record[:tags] ||= []` and `read_attribute(:tags)`. */
function useAsKey(access: Access, { owner }: Attribute, app: App): Use {
  if (isCall(access.receiver, "attributes")) return access;
  const isIndex = !isCall(access) || access.name === "[]";
  const match = app.mayBeSentTo(access, owner);
  if (
    match === "maybe" &&
    isIndex &&
    access.receiver &&
    (PLAIN_HASHES.test(textOf(access.receiver)) || isPlainData(access.receiver))
  )
    return undefined;
  return match === "no" ? undefined : access;
}

function usesOfVariable(write: Node, attribute: Attribute, app: App, depth: number): Use {
  if (!isLocalMention(write) || depth > MAX_METHODS_DEEP) return unknown("it may be read through its name", write);
  const found = firstOf(localOf(write).reads, (read) => useOfName(read, attribute, app, depth + 1));
  // The same code may be given other names, so it cannot be repaired for this one.
  return found && unknown("it may be read through its name", "is" in found ? found.at : found);
}

/** Follows a name into the project's own method that takes it. */
function useInCallee(name: Node, call: CallNode, attribute: Attribute, app: App, depth: number): Use {
  const { callables, isCertain } = app.targetsOf(call);
  const bindings = callables.map((callable) => bindingsOf(callable, argumentsOf(call), name));
  const isFollowed =
    (isCertain || !call.receiver) &&
    bindings.length > 0 &&
    bindings.every((each) => each.length > 0 && each.every(({ as }) => as === "whole")) &&
    !callables.some((callable) => /\bsuper\b|\bbinding\b|_eval\b/.test(textOf(callable)));
  const isHarmless = (): boolean =>
    !bindings.flat().some(({ parameter }) => usesOfVariable(parameter, attribute, app, depth));
  return isFollowed && isHarmless() ? undefined : unknown(`it may be read through its name by \`${call.name}\``, name);
}

function onlyNames(call: CallNode, name: Node, attribute: Attribute): boolean {
  if (isCall(call, "new") && constantName(call.receiver) === CODER) return true;
  if (isTestFile(call.file.path) && name.parent?.type === "AssocNode" && !isCall(call, "as_json", "to_json"))
    return true;
  if (LOOKS_UP_KEY.has(call.name) && call.receiver)
    return !/attributes|changes|as_json|serializable_hash/.test(textOf(call.receiver));
  if (call.name === "delegate") return name.parent?.type === "ArgumentsNode";
  if (isTestFile(call.file.path) && !call.receiver && ONLY_NAMES_IN_TESTS.has(call.name)) return true;
  return ONLY_NAMES.has(call.name) || FORM_TAG.test(call.name) || isFieldBlindToNil(call, attribute);
}

/** An expression with the attribute's value, a use that cannot be followed, or nothing. */
export function useOfName(name: Node, attribute: Attribute, app: App, depth = 0): Use {
  const { parent, file } = name;
  if (
    isSchemaFile(file.path) ||
    is(parent, ["BlockArgumentNode", "AliasMethodNode", "InterpolatedStringNode", "WhenNode"])
  )
    return undefined;
  // A name that is made longer is found by what it can spell.
  if (parent?.parent?.type === "EmbeddedStatementsNode" && parent.parent.parent!.children.length > 1) return undefined;
  if (isUnderNamingOption(name) || isOnlyCompared(name) || isAmongOtherWords(name, attribute, app)) return undefined;
  if (
    parent?.type === "LocalVariableWriteNode" &&
    parent.parent?.type === "StatementsNode" &&
    parent.parent.body.at(-1) !== parent
  )
    return usesOfVariable(parent, attribute, app, depth);
  const update = parent?.type === "ArgumentsNode" ? parent.parent : undefined;
  if (is(update, INDEX_UPDATES)) return useAsKey(update, attribute, app);
  const call = takerOf(name);
  const isOutright = !!call && (parent?.type === "ArgumentsNode" || parent?.parent?.parent?.type === "ArgumentsNode");
  if (call && isOutright && isForAnotherModel(call, attribute, app)) return undefined;
  if (parent?.type === "AssocNode" && parent.key === name)
    return call && isQuery(call) ? useInCondition(parent, call, attribute, app) : undefined;
  if (!call) return unknown("it may be read through its name", name);
  const isFirst = argumentsOf(call)[0] === name;
  if (isFirst && isSend(call) && depth === 0) return undefined;
  if (isFirst && GIVES_VALUE.has(call.name)) return useAsKey(call, attribute, app);
  if (isFirst && call.name === "pluck") return useByPluck(call, attribute, emptyCodeAt(attribute, call, app), app);
  if (isValidation(call) && parent?.type === "ArgumentsNode") return useByValidation(call, attribute, app);
  return onlyNames(call, name, attribute) ? undefined : useInCallee(name, call, attribute, app, depth);
}
