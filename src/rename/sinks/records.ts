// Active Record's calls that take the names of a record's attributes.
import { valueBehind } from "../../ruby/locals.js";
import type { CallNode, Node } from "../../ruby/node.js";
import { argumentsOf, isCall, isOnSelf, literalName } from "../../ruby/syntax.js";
import { words } from "../../support/collections.js";
import type { Site } from "../code/sites.js";
import type { Judge } from "../judge.js";
import { LOST, type Meaning, OTHER, held } from "../meaning.js";
import { type Owners, recordsOfReceiver } from "../owners.js";
import { type Sink, isFirst, isPlain } from "./sink.js";

/** Each key is a writer's name. */
const ASSIGNS = new RegExp(
  `^(?:${[
    /new|build|create!?|update!?|update_attributes!?|assign_attributes|\w*attributes=|create_with/,
    /first_or_(?:create!?|initialize)/,
  ]
    .map(({ source }) => source)
    .join("|")})$`,
);
const BUILDS_ASSOCIATED = /^(?:build|create)_(?!with$)(\w+)!?$/;
/** The first argument is a column's name. */
const ON_COLUMN = words(`
  [] []= read_attribute write_attribute _read_attribute read_attribute_before_type_cast has_attribute? attribute_present?
  update_column increment increment! decrement decrement! toggle toggle! attribute_changed? attribute_was attribute_change
  attribute_will_change! attribute_previously_changed? attribute_previously_was attribute_before_last_save attribute_in_database
  saved_change_to_attribute saved_change_to_attribute? will_save_change_to_attribute? restore_attributes
  clear_attribute_changes column_for_attribute type_for_attribute attribute_for_inspect association reflect_on_association`);
/** The first argument is the name of any method. */
const ON_METHOD = words(
  "update_attribute update_attribute! human_attribute_name validators_on read_attribute_for_validation errors_on error_on",
);
/** These give a hash or list whose keys or elements are the names. */
const GIVES_NAMES = words(`
  attributes attributes_before_type_cast attribute_names changes changed changed_attributes previous_changes saved_changes
  changes_to_save changed_attribute_names_to_save column_names columns_hash column_defaults defined_enums reflections
  arel_table errors validation_errors serializable_hash as_json`);
const KEEPS_THEM = words(
  "keys messages details to_h to_hash symbolize_keys with_indifferent_access attribute_names alias dup",
);
const ASKS_FOR_ALL = words("except without except! - &");
/** These give a hash with the names as its keys. */
const PICKS = words("slice slice! values_at");

export const mayBeRecord = (owners: Owners, { app }: Judge): boolean =>
  !owners || owners.some((owner) => app.isModel(owner) || app.isMixin(owner));

/** The call that gives a record's names, behind a receiver such as `order.errors.messages`. */
function sourceOfNames(receiver: Node | null): CallNode | undefined {
  let node = receiver && valueBehind(receiver);
  while (
    isCall(node) &&
    KEEPS_THEM.has(node.name) &&
    node.receiver &&
    !(node.name === "attribute_names" && !isCall(node.receiver, "errors"))
  )
    node = valueBehind(node.receiver);
  return isCall(node) && GIVES_NAMES.has(node.name) && !node.arguments ? node : undefined;
}

function arelTableBehind(receiver: Node | null): string | undefined {
  const value = receiver && valueBehind(receiver);
  const isTable = isCall(value, "new") && value.receiver && /Arel::Table$/.test(value.file.text(value.receiver));
  return isTable ? literalName(argumentsOf(value)[0]) : undefined;
}

function amongNames(site: Site, source: CallNode, judge: Judge): Meaning | undefined {
  const { call, word, index, path, isKey } = site;
  const owners = recordsOfReceiver(source, judge.app);
  const isOfErrors = /errors$/.test(source.name);
  if (!isOfErrors && !mayBeRecord(owners, judge) && !owners?.some((each) => judge.names.main.holders.has(each)))
    return undefined;
  if (path.length > 0 || (isKey && !/^(?:merge!?|==)$/.test(call.name))) return isOfErrors ? OTHER : undefined;
  if (index > 0 && !ASKS_FOR_ALL.has(call.name) && !PICKS.has(call.name)) return OTHER;
  const name = judge.names.get(word);
  if (isOfErrors) return judge.sent(owners, name, "the record");
  const meaning = judge.subject.kind === "attribute" ? judge.sent(owners, name) : judge.stored(owners, word);
  return call.name === "slice" || isKey
    ? held(meaning, "the key changes too, and what gets this hash may rely on it")
    : meaning;
}

/** The meaning of a key in attributes for these records, which may be nested under their associations. */
export function assigned(
  records: Owners,
  { path, word, isKey }: Pick<Site, "path" | "word" | "isKey">,
  judge: Judge,
): Meaning {
  const isNested = (key: string): boolean => key.endsWith("_attributes");
  if (!isKey || (path.length > 0 && !isNested(path[0]!))) return OTHER;
  // Under `items_attributes`, each record may have a number or id as its key.
  const keys = path.filter((key) => !/^\d*$/.test(key));
  if (!keys.every(isNested)) return OTHER;
  const owners = keys.reduce((under: Owners, key) => judge.recordsOfKey(key, under), records);
  return judge.sent(owners, judge.names.writerOf(word), "the record");
}

function ofAssignment(site: Site, judge: Judge): Meaning | undefined {
  const { call, word } = site;
  const { app } = judge;
  const receivers = recordsOfReceiver(call, app);
  const association = BUILDS_ASSOCIATED.exec(call.name)?.[1];
  if (association) {
    const isBuilder = receivers?.every((owner) => app.findMethod(owner, association)?.kind === "association");
    return isBuilder ? assigned(judge.recordsOfKey(association, receivers), site, judge) : undefined;
  }
  if (!ASSIGNS.test(call.name) || (isOnSelf(call) && !receivers)) return undefined;
  if (
    call.name.endsWith("_attributes=") &&
    receivers?.every((owner) => app.findMethod(owner, call.name)?.kind === "association")
  )
    return assigned(receivers, { ...site, path: [call.name.slice(0, -1), ...site.path] }, judge);
  const isActiveModel = receivers?.some((owner) => app.inherits(owner, /^(?:ActiveModel::|Virtus|Mongoid::)/));
  const hasOwnConstructor =
    call.name === "new" && receivers?.some((owner) => !app.isModel(owner) && app.findMethod(owner, "initialize"));
  if (hasOwnConstructor || (!mayBeRecord(receivers, judge) && !isActiveModel)) return undefined;
  const meaning = assigned(receivers, site, judge);
  // Any class has a `new`, and its keywords need not be writers.
  const isBlind = !receivers && call.name === "new" && judge.names.writerOf(word);
  return isBlind && meaning.is !== "other" ? { is: "lost", isKey: true } : meaning;
}

export const records: Sink = (site, judge) => {
  const { call, word } = site;
  const table = arelTableBehind(call.receiver);
  if (table && isFirst(site)) return judge.stored(judge.modelsOfTable(table) ?? [], word);
  const source = sourceOfNames(call.receiver);
  if (source) return amongNames(site, source, judge);
  const isByName =
    ON_COLUMN.has(call.name) || ON_METHOD.has(call.name) || PICKS.has(call.name) || call.name === "touch";
  if (!isByName) return ofAssignment(site, judge);
  const owners = recordsOfReceiver(call, judge.app);
  if (ON_METHOD.has(call.name)) return isFirst(site) ? judge.sent(owners, judge.names.get(word), "the record") : OTHER;
  const isOnRecord = !call.receiver || !!judge.app.typeOf(call.receiver) || call.receiver.type === "SelfNode";
  const isAlsoOfHashes = call.name.startsWith("[]") || PICKS.has(call.name);
  if (!mayBeRecord(owners, judge) || (isAlsoOfHashes && owners && !isOnRecord)) return undefined;
  if (!isPlain(site)) return undefined;
  if (isAlsoOfHashes && !owners) return site.index === 0 || PICKS.has(call.name) ? { is: "lost", isKey: true } : LOST;
  if (PICKS.has(call.name)) {
    const meaning = judge.sent(owners, judge.names.get(word));
    return call.name === "values_at"
      ? meaning
      : held(meaning, "the key changes too, and what gets this hash may rely on it");
  }
  return site.index === 0 || call.name === "touch" ? judge.stored(owners, word) : OTHER;
};
