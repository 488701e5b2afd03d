// Calls that take the name of a method to run or to ask about.
import { argumentsOf, isCall, isOnSelf } from "../../ruby/syntax.js";
import { words } from "../../support/collections.js";
import { meaningOfSending } from "../code/receivers.js";
import { OTHER } from "../meaning.js";
import { ownersOf, recordsOf, recordsOfReceiver } from "../owners.js";
import { type Sink, isFirst, isPlain } from "./sink.js";

const ON_RECEIVER = words("send __send__ public_send try try! respond_to? method public_method to_enum enum_for");
const ON_INSTANCES = words(`
  instance_method public_instance_method method_defined? public_method_defined? private_method_defined?
  protected_method_defined? remove_method undef_method`);
/** These take the object, and then the names. */
const ON_FIRST_ARGUMENT = words(`
  assert_respond_to assert_not_respond_to refute_respond_to assert_predicate assert_not_predicate refute_predicate change
  not_change`);
/** These take a collection, and then the methods that give each element's value and text. */
const COLLECTION_HELPERS = /^(?:collection_(?:select|check_?boxes|radio_buttons)|options_from_collection_for_select)$/;

export const reflection: Sink = (site, judge) => {
  const { call, index, word } = site;
  const { app } = judge;
  const name = judge.names.get(word);
  if (!isPlain(site)) return undefined;
  if (ON_RECEIVER.has(call.name) && isFirst(site)) return name ? meaningOfSending(call, name, judge) : OTHER;
  if (ON_INSTANCES.has(call.name)) return judge.sent(recordsOfReceiver(call, app), name);
  const given = argumentsOf(call);
  if (ON_FIRST_ARGUMENT.has(call.name) && index === 1 && isOnSelf(call))
    return judge.sent(ownersOf(given[0]!, app), name);
  if (!COLLECTION_HELPERS.test(call.name)) return undefined;
  const collection = isCall(call, "options_from_collection_for_select") ? 0 : call.receiver ? 1 : 2;
  return index > collection && index <= collection + 2
    ? judge.sent(recordsOf(given[collection]!, app), name, "the collection's elements")
    : undefined;
};
