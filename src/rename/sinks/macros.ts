// The calls in a class body that define a name or refer to one.
import { ASSOCIATIONS } from "../../project/types/records.js";
import type { Owner } from "../../project/classes/owners.js";
import { insertAfter, replace } from "../../ruby/edits.js";
import { localOf } from "../../ruby/locals.js";
import type { CallNode } from "../../ruby/node.js";
import { argumentsOf, isCall, isOnSelf, literalName, optionOf } from "../../ruby/syntax.js";
import { scopeOf } from "../../ruby/traversal.js";
import { words } from "../../support/collections.js";
import type { Site } from "../code/sites.js";
import type { Judge } from "../judge.js";
import { IT, type Meaning, OTHER, doubt, held, told } from "../meaning.js";
import { type Owners, instancesOf, recordsThrough } from "../owners.js";
import { targetOfDelegation, DELEGATES } from "../subject/names.js";
import { type Sink, isFirst, isPlain } from "./sink.js";

/** The first argument is a method of the instances; the others are not. */
const NAMES_FIRST = words(`
  ${ASSOCIATIONS.join(" ")} attribute serialize store store_accessor enum enumerize has_secure_token define_method friendly_id
  composed_of aasm state_machine`);
/** Every argument is one. */
const NAMES_ALL = new RegExp(
  `^(?:${[
    /[cm]?attr(?:_\w+)?|thread_[cm]attr_\w+|class_attribute|alias_method|alias_attribute|private|protected|public/,
    /module_function|helper_method|memoize|ruby2_keywords|encrypts|normalizes|accepts_nested_attributes_for/,
    /validates?!?|validates_\w+|(?:prepend_|append_|skip_)?(?:before|after|around)_\w+|layout/,
    /\w+_(?:attributes?|columns?|fields?)|strip_attributes|nilify_blanks/,
  ]
    .map(({ source }) => source)
    .join("|")})$`,
);
/** These list what may be mass-assigned. */
const PERMITS = /^(?:attr_accessible|(?:safe|permitted|allowed|whitelisted)_attributes)$/;
const NAMES_CLASS_METHOD = words("scope define_singleton_method private_class_method public_class_method");
/** The options whose value is a method of the instances. */
const OPTIONS = words(`
  if unless with greater_than greater_than_or_equal_to less_than less_than_or_equal_to equal_to other_than minimum maximum
  column methods`);
const LISTING_OPTIONS = words("scope");
const OPTIONS_OF_GEMS =
  /^(?:acts_as_(?:list|tree)|has_paper_trail|audited|strip_attributes|nilify_blanks|pg_search_scope|multisearchable|friendly_id|ranks)$/;
/** What is stored outside the table goes by the name. */
const KEEPS_DATA_BY_NAME = words(
  "has_one_attached has_many_attached has_rich_text has_attached_file mount_uploader mount_uploaders translates",
);
/** More methods are made of the name, which the rename does not know. */
const DERIVES_MORE = words("monetize has_secure_password attr_encrypted delegated_type");
const COLUMN_SETTINGS = words("primary_key= inheritance_column= locking_column= implicit_order_column=");
const SERIALIZERS = /Serializer\b|Blueprint|Entity$|Resource$|Representer|Types?::|GraphQL/;

/** The class in whose body a call stands, on `self` or on what `with_options` yields. */
export function bodyOf(call: CallNode, { app }: Judge): Owner | undefined {
  const { receiver } = call;
  const isOptions =
    receiver?.type === "LocalVariableReadNode" && isCall(localOf(receiver).scope.parent, "with_options");
  if (receiver && !isOnSelf(call) && !isOptions) {
    const named = app.ownerNamedBy(receiver);
    return isCall(receiver, "singleton_class") && call.name === "alias_method" ? named?.instanceSide : undefined;
  }
  const { self, isClassBody, doubts } = app.contextAt(call);
  const isInLoop = doubts.length === 0;
  const isHook = scopeOf(call).type === "DefNode" && self?.isHost;
  return (isClassBody && isInLoop) || isHook ? self?.instanceSide : undefined;
}

function ofAssociationOption({ call, path, word }: Site, owner: Owner, judge: Judge): Meaning {
  const { app } = judge;
  const own = instancesOf([owner], app);
  const target = (): Owners => recordsThrough([owner], literalName(argumentsOf(call)[0]) ?? "", app);
  const isBelonging = call.name === "belongs_to";
  const through = literalName(optionOf(call, "through"));
  const holders: Record<string, () => Owners> = {
    foreign_key: () => (isBelonging ? own : target()),
    foreign_type: () => (isBelonging ? own : target()),
    query_constraints: () => (isBelonging ? own : target()),
    primary_key: () => (isBelonging ? target() : own),
    counter_cache: () => (isBelonging ? target() : own),
    touch: target,
    inverse_of: target,
    order: target,
    through: () => own,
    source: () => (through ? recordsThrough(own, through, app) : undefined),
  };
  const [option = ""] = path;
  if (/^(?:before|after)_(?:add|remove)$/.test(option)) return judge.sent(own, judge.names.get(word));
  const isOfAssociation = ["inverse_of", "through", "source"].includes(option);
  const fits = isOfAssociation === (judge.subject.kind === "association");
  return fits && Object.hasOwn(holders, option) ? judge.stored(holders[option]!(), word) : OTHER;
}

function ofDelegation(site: Site, owner: Owner, judge: Judge): Meaning {
  const { call, word, path, index, origin } = site;
  const name = judge.names.get(word);
  if (call.name === "delegate" ? path[0] === "to" : index === 0) {
    const meaning = judge.sent([owner], name);
    const prefix = optionOf(call, "prefix");
    // The delegated methods keep their names.
    return name && prefix?.type === "TrueNode" && origin.type === "SymbolNode"
      ? told(meaning, { edits: [replace(origin.contentLoc, name.to), replace(prefix, `:${name.from}`)] })
      : meaning;
  }
  if (!isPlain(site) || !name) return OTHER;
  if (/delegator$/.test(call.name) && index > 1) return judge.sent([owner], name);
  if (judge.names.delegated.get(call)?.has(word)) return IT;
  const target = targetOfDelegation(call);
  const meaning = judge.sent(
    target ? recordsThrough([owner], target, judge.app) : undefined,
    name,
    `\`${target ?? "to:"}\``,
  );
  if (meaning.is === "it" && judge.isSole(name)) return IT;
  return meaning.is === "it"
    ? doubt(`${owner.constant} cannot take the new name along with it`, { edits: [] })
    : meaning;
}

/** `prefix: true` makes methods of the name, and those stay. */
function keepingAffixes({ call, origin, word }: Site, meaning: Meaning, judge: Judge): Meaning {
  const affixes = ["prefix", "suffix", "_prefix", "_suffix"].flatMap((key) => optionOf(call, key) ?? []);
  const automatic = affixes.filter(({ type }) => type === "TrueNode");
  if (automatic.length === 0 || origin.type !== "SymbolNode") return meaning;
  const edits = [replace(origin.contentLoc, judge.subject.to), ...automatic.map((each) => replace(each, `:${word}`))];
  return told(meaning, { edits });
}

function ofOption(site: Site, owner: Owner, judge: Judge): Meaning | undefined {
  const { call, path, word, isKey, isListed } = site;
  const name = judge.names.get(word);
  const option = path.at(-1) ?? "";
  if (OPTIONS_OF_GEMS.test(call.name))
    return path[0] === "use" || (isKey && path.length === 0) ? OTHER : judge.sent([owner], name);
  if (call.name === "enum" && isKey && path.length === 0 && site.index === 0)
    return keepingAffixes(site, judge.sent([owner], name), judge);
  const isKnown =
    NAMES_ALL.test(call.name) || NAMES_FIRST.has(call.name) || isCall(call, "with_options", "rescue_from");
  if (isKey) return isKnown ? OTHER : undefined;
  const isMethod =
    site.origin.type === "SymbolNode" && (option === "if" || option === "unless" || (isKnown && OPTIONS.has(option)));
  const isSource = isKnown && /^(?:in|within)$/.test(option) && !isListed;
  if (isMethod || isSource || (isKnown && LISTING_OPTIONS.has(option))) return judge.sent([owner], name);
  if (option === "accessors" && call.name === "store") return keptInStore(judge.sent([owner], name));
  return isKnown && !/^(?:only|except)$/.test(option) ? OTHER : undefined;
}

const keptInStore = (meaning: Meaning): Meaning => held(meaning, "stored rows have their value under this key");

export const macros: Sink = (site, judge) => {
  const { call, word } = site;
  const owner = bodyOf(call, judge);
  if (!owner) return undefined;
  const { app } = judge;
  const name = judge.names.get(word);
  if (COLUMN_SETTINGS.has(call.name)) return judge.stored(instancesOf([owner], app), word);
  if (DELEGATES.test(call.name)) return ofDelegation(site, owner, judge);
  const isSerializer =
    !app.isModel(owner) &&
    app.inherits(owner, SERIALIZERS) &&
    !app.declaredMethods(owner, word).some(({ node }) => node?.type === "DefNode");
  if (isSerializer && isPlain(site) && name) return ofSerializer(site, owner, judge);
  if (isCall(call, ...ASSOCIATIONS) && site.path.length > 0 && !site.isKey)
    return ofAssociationOption(site, owner, judge);
  if (!isPlain(site)) return ofOption(site, owner, judge);
  if (NAMES_CLASS_METHOD.has(call.name)) return judge.sent([app.contextAt(call).self!], name);
  const meaning = judge.sent([owner], name);
  if (KEEPS_DATA_BY_NAME.has(call.name)) return held(meaning, `what \`${call.name}\` has stored goes by this name`);
  if (DERIVES_MORE.has(call.name)) return held(meaning, `\`${call.name}\` makes more methods of this name`);
  if (call.name === "store_accessor" && site.index > 0) return keptInStore(meaning);
  if (NAMES_FIRST.has(call.name)) return isFirst(site) ? keepingAffixes(site, meaning, judge) : OTHER;
  if (PERMITS.test(call.name)) return told(meaning, { channel: "general permit" });
  if (NAMES_ALL.test(call.name)) return meaning;
  return undefined;
};

/** `attribute :title` is a key of the output and a method of the record at once. */
function ofSerializer({ call, word, origin }: Site, owner: Owner, judge: Judge): Meaning {
  const name = judge.names.get(word)!;
  const isFor = judge.namesHolder(owner.constant) || judge.isSole(name);
  if (!isFor || call.block) return OTHER;
  const isSingle = argumentsOf(call).length === 1 && isCall(call, "attribute", "has_one", "has_many", "belongs_to");
  const keepsKey = isSingle && origin.type === "SymbolNode" && judge.app.inherits(owner, /^ActiveModel::Serializer$/);
  if (keepsKey)
    return told(IT, { edits: [replace(origin.contentLoc, name.to), insertAfter(origin, `, key: :${word}`)] });
  return doubt("it is also a key of the output, which clients may rely on");
}
