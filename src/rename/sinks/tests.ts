// Stubs, matchers and factories.
import { isTestFile } from "../../project/layout.js";
import type { App } from "../../project/app.js";
import { replace } from "../../ruby/edits.js";
import type { CallNode, Node } from "../../ruby/node.js";
import {
  CONSTANT_READS,
  argumentsOf,
  blockOf,
  callTaking,
  constantName,
  isCall,
  literalName,
} from "../../ruby/syntax.js";
import { closest, is, statementsOf } from "../../ruby/traversal.js";
import { words } from "../../support/collections.js";
import { factoryAround, madeBy } from "../code/factories.js";
import type { Site } from "../code/sites.js";
import type { Judge } from "../judge.js";
import { type Meaning, OTHER, doubt, told } from "../meaning.js";
import { type Owners, classNamed, ownersOf, recordsOf } from "../owners.js";
import { assigned } from "./records.js";
import { type Sink, isFirst, isPlain } from "./sink.js";

/** The first argument, or each key, is a method of what is expected. */
const MATCHERS =
  /^(?:receive|have_received|receive_messages|receive_message_chain|respond_to|have_attributes|an_object_having_attributes|its|(?:validate|allow)_\w+_of|belong_to|have_(?:one|many|db_column|db_index|readonly_attribute|secure_token|and_belong_to_many)|define_enum_for|serialize|accept_nested_attributes_for|delegate_method|encrypt|normalize|errors?_on|have_errors?_on)$/;
/** These go on from a matcher, and name a method of the same object. */
const REFINES = words("for scoped_to through");
const STUBS = words("stubs expects stub stub! unstub should_receive should_not_receive stub_chain");
const DOUBLES = words("instance_double instance_spy mock_model stub_model class_double class_spy object_double");
const LOOSE_DOUBLES = words("double spy mock stub");
const USES_FACTORY = /^(?:(?:create|build|build_stubbed|attributes_for)(?:_list|_pair)?|Fabricate|Factory)$/;

export function describedAt(node: Node, app: App): Owners {
  for (let block = closest(node, ["BlockNode"]); block; block = closest(block, ["BlockNode"])) {
    const subject = statementsOf(block.body).findLast((each) => isCall(each, "subject", "subject!") && each.block);
    const value = isCall(subject) ? statementsOf(blockOf(subject)?.body).at(-1) : undefined;
    if (value) return ownersOf(value, app);
    const [described] = isCall(block.parent, "describe", "context") ? argumentsOf(block.parent) : [];
    if (is(described, CONSTANT_READS)) return recordsOf(described, app);
  }
  return classNamed(app.nestingOf(node)[0]?.replace(/Test$/, ""), app);
}

/** The object that a matcher is applied to. */
export function subjectOfMatcher(matcher: CallNode, app: App): Owners {
  let chain: Node = matcher;
  while (isCall(chain.parent) && chain.parent.receiver === chain) chain = chain.parent;
  const verb = callTaking(chain);
  if (matcher.name === "its" || (isCall(verb, "should", "should_not") && !verb.receiver))
    return describedAt(matcher, app);
  if (isCall(verb, "should", "should_not")) return ownersOf(verb.receiver!, app);
  const target = isCall(verb, "to", "not_to", "to_not") ? verb.receiver : undefined;
  if (isCall(target, "is_expected")) return describedAt(matcher, app);
  const [object] = isCall(target) ? argumentsOf(target) : [];
  if (!object || !isCall(target)) return undefined;
  return target.name.endsWith("any_instance_of") ? recordsOf(object, app) : objectOf(object, app);
}

/** A verifying double stands for its class. */
function objectOf(expression: Node, app: App): Owners {
  if (isCall(expression, "any_instance") && expression.receiver) return recordsOf(expression.receiver, app);
  return ownersOf(expression, app);
}

function doubledBy(call: CallNode, app: App): Owners {
  const [first] = argumentsOf(call);
  const owners = first && (classNamed(literalName(first), app) ?? recordsOf(first, app));
  return call.name.startsWith("class_") ? owners?.map(({ singleton }) => singleton) : owners;
}

function ofFactoryUse(site: Site, judge: Judge): Meaning | undefined {
  const { call, index } = site;
  const isOnFactory = call.receiver
    ? /^(?:Factory(?:Bot|Girl)?|Fabricate)$/.test(constantName(call.receiver) ?? "")
    : isTestFile(call.file.path) || !!factoryAround(call);
  const factory = literalName(argumentsOf(call)[0]);
  if (!USES_FACTORY.test(call.name) || !isOnFactory || !call.arguments) return undefined;
  // The other names are those of the factory and its traits.
  if (index === 0 || !site.isKey) return OTHER;
  return assigned(factory ? madeBy(factory, judge) : undefined, site, judge);
}

function inFactory(site: Site, judge: Judge): Meaning | undefined {
  const { call, word, origin } = site;
  const around = factoryAround(call);
  if (!around || call.receiver || !isCall(call, "sequence", "add_attribute", "association", "trait", "factory"))
    return undefined;
  const options = argumentsOf(call).find(({ type }) => type === "KeywordHashNode");
  const factory = literalName(
    options?.children.find((pair) => literalName(pair.children[0]) === "factory")?.children[1],
  );
  if (call.name === "association" && site.isKey)
    return assigned(madeBy(factory ?? literalName(argumentsOf(call)[0]) ?? "", judge), site, judge);
  if (/^(?:trait|factory)$/.test(call.name) || !isFirst(site) || around.isInValue || around.isTransient) return OTHER;
  const meaning = judge.sent(madeBy(around.name, judge), judge.names.writerOf(word), "the factory's records");
  // Without `factory:`, the association's name is the factory's too.
  const needsFactory = call.name === "association" && !factory && origin.type === "SymbolNode";
  return needsFactory
    ? told(meaning, { edits: [replace(origin, `:${judge.subject.to}, factory: :${word}`)] })
    : meaning;
}

export const tests: Sink = (site, judge) => {
  const { call, word, path, isKey } = site;
  const { app } = judge;
  const ofFactory = inFactory(site, judge) ?? ofFactoryUse(site, judge);
  if (ofFactory || !isTestFile(call.file.path)) return ofFactory;
  const name = judge.names.get(word);
  const isNamed = path.length === 0 && (isKey || site.index === 0 || call.name === "respond_to");
  if (MATCHERS.test(call.name) && !call.receiver)
    return isNamed ? judge.sent(subjectOfMatcher(call, app), name, "what is tested") : undefined;
  if (REFINES.has(call.name) && isPlain(site) && isCall(call.receiver)) {
    let matcher: CallNode = call;
    while (matcher.receiver?.type === "CallNode") matcher = matcher.receiver;
    const isMatcher = MATCHERS.test(matcher.name) || /^allow_values?$/.test(matcher.name);
    return isMatcher ? judge.sent(subjectOfMatcher(matcher, app), name, "what is tested") : undefined;
  }
  if (STUBS.has(call.name) && call.receiver)
    return isNamed ? judge.sent(objectOf(call.receiver, app), name) : undefined;
  if (call.receiver || !isKey || path.length > 0) return undefined;
  if (DOUBLES.has(call.name)) return judge.sent(doubledBy(call, app), name, "the double");
  if (!LOOSE_DOUBLES.has(call.name) || !name) return undefined;
  if (judge.isSole(name)) return judge.sent(undefined, name);
  return judge.mentionsHolder(call.file)
    ? doubt("the class that this double stands for is not known")
    : { is: "lost", isKey: true };
};
