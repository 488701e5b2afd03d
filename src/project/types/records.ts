// ActiveRecord's conventions: what columns, associations and queries give.
import type { CallNode, Node } from "../../ruby/node.js";
import {
  argumentsOf,
  constantName,
  isCall,
  literalName,
  literalNames,
  namespaceOf,
  optionOf,
  pairsOf,
} from "../../ruby/syntax.js";
import { is, textOf } from "../../ruby/traversal.js";
import { firstOf, memoize, reachable, words } from "../../support/collections.js";
import type { Member, Members } from "../classes/members.js";
import { MACROS } from "../classes/macros.js";
import { Owner } from "../classes/owners.js";
import type { Sending } from "./collections.js";
import { ANY_LIST, SEARCH, WHERE_CHAIN, typeOfColumn } from "./known-results.js";
import { type Type, UNKNOWN, holding, instanceOf, listOf, optionsOf, orNil, relationOf } from "./type.js";

export const COLLECTIONS = ["has_many", "has_and_belongs_to_many"];
export const SINGULARS = ["belongs_to", "has_one"];
export const ASSOCIATIONS = [...SINGULARS, ...COLLECTIONS];

export const GIVES_RELATION = words(`
  all where not rewhere or and merge order reorder reverse_order in_order_of group having joins left_joins left_outer_joins includes
  preload eager_load references reselect distinct limit offset lock readonly none unscope except only extending from create_with
  strict_loading excluding without missing associated invert_where annotate load reload page per paginate accessible_by friendly kept discarded undiscarded
  with_discarded with_deleted only_deleted without_deleted with_translations regroup optimizer_hints with_recursive`);
/** Active Storage's and Action Text's scopes. */
const PRELOADS = /^with_(?:attached|rich_text|all_rich_text)(?:_|$)/;
/** Query methods that an array does not have. */
export const NOT_ON_LISTS = words(
  "where order reorder group having joins left_joins left_outer_joins includes preload eager_load references distinct limit offset find_by find_by! find_each",
);
const GIVES_RECORD = words(`
  find_by! find_sole_by sole first! last! take! find_or_create_by find_or_create_by! find_or_initialize_by create_or_find_by
  create_or_find_by! first_or_create first_or_create! first_or_initialize find_signed! find_by_token_for! second! third!`);
const MAY_GIVE_RECORD = words("find_signed authenticate_by second third");
const GIVES_RECORDS = words("find_by_sql paginate_by_sql destroy_all destroy_by");
const BUILDS = words("new build create create!");
/** These give a relation, or with a block something else. */
const TAKES_BLOCK_OR_NOT = words("select unscoped");
/** Macros that name a column and leave its values as they are. */
const KEEPS_COLUMN =
  /^(?:validates?\w*|attr_(?:readonly|accessible|protected)|safe_attributes|scope|private|protected|normalizes|encrypts|(?:before|after|around)_\w+|delegate)$/;

const MAX_THROUGH = 6;

/** Whether an argument of `find` or `create` is one id or one hash. A plural name is ground for doubt, never for a type. */
function isSingle(given: readonly Node[], { typeOf }: Sending): boolean {
  const [first, second] = given;
  if (!first) return true;
  if (second || first.type === "SplatNode") return false;
  if (/(?:ids|list|rows|records|items|keys)\W*$/.test(textOf(first))) return false;
  if (is(first, ["KeywordHashNode", "HashNode"]) || /^\w*params\b|\bid\W*$|_id\W*$/.test(textOf(first))) return true;
  return optionsOf(typeOf(first))?.every((option) => option.is !== "list" && option.is !== "relation") ?? true;
}

/** The scopes of `enum :state, %i[draft sent], prefix: true`, or of `enum state: { draft: 0 }, _prefix: :is`. */
function scopesOfEnum(macro: CallNode): string[] {
  const [first, second] = argumentsOf(macro);
  const option = (key: string): Node | undefined => optionOf(macro, key) ?? optionOf(macro, `_${key}`);
  if (option("scopes")) return [];
  const enums = literalName(first) ? [{ key: first, value: second }] : pairsOf(first);
  return enums.flatMap(({ key, value }) => {
    const name = literalName(key);
    if (!name || name.startsWith("_") || !value) return [];
    const affix = (side: string): string | undefined =>
      option(side)?.type === "TrueNode" ? name : literalName(option(side));
    const labels = literalNames(value.type === "ArrayNode" ? value.elements : pairsOf(value).map((pair) => pair.key));
    return labels.map((label) => [affix("prefix"), label, affix("suffix")].filter(Boolean).join("_"));
  });
}

export class Records {
  constructor(readonly members: Members) {}

  /** The model that Rails finds for a name, from inside another. */
  modelNamed(name: string, from: string): string | undefined {
    const { hierarchy, models } = this.members;
    const nesting = [...reachable([from], (each) => [namespaceOf(each)])].filter(Boolean);
    const resolved = hierarchy.constants.resolvePath(name, nesting);
    return hierarchy.definitions.exists(resolved) && models.isModel(Owner.of(resolved)) ? resolved : undefined;
  }

  /** The model that a table, a fixture file or an association is named after. */
  modelOfWord(word: string, from = ""): string | undefined {
    const { inflector } = this.members;
    return this.modelNamed(inflector.camelize(inflector.singularize(word)), from);
  }

  /** Undefined for a polymorphic association, and for one whose class is computed. */
  #targetOf(macro: CallNode, model: string, depth = 0): string | undefined {
    const name = literalName(argumentsOf(macro)[0]);
    const hasHiddenOptions = argumentsOf(macro)
      .slice(1)
      .some((each) =>
        each.type === "KeywordHashNode"
          ? each.elements.some(({ type }) => type !== "AssocNode")
          : !is(each, ["LambdaNode", "CallNode"]),
      );
    const isInWithOptions = isCall(macro.parent?.parent?.parent, "with_options");
    if (!name || hasHiddenOptions || isInWithOptions || optionOf(macro, "polymorphic") || depth > MAX_THROUGH)
      return undefined;
    const named = optionOf(macro, "class_name") ?? optionOf(macro, "source_type");
    if (named) {
      const spelled = literalName(named) ?? (isCall(named, "name", "to_s") ? constantName(named.receiver) : undefined);
      return spelled && this.modelNamed(spelled, model);
    }
    const through = optionOf(macro, "through");
    if (!through)
      return isCall(macro, ...COLLECTIONS)
        ? this.modelOfWord(name, model)
        : this.modelNamed(this.members.inflector.camelize(name), model);
    const follow = (from: string, association: string | undefined): string | undefined => {
      const { kind, node } = (association && this.members.find(Owner.of(from), association)) || {};
      return kind === "association" && isCall(node) ? this.#targetOf(node, from, depth + 1) : undefined;
    };
    const middle = follow(model, literalName(through));
    const source = optionOf(macro, "source");
    const sources = source ? [literalName(source)] : [this.members.inflector.singularize(name), name];
    return middle && firstOf(sources, (each) => follow(middle, each));
  }

  ofAssociation({ name, node, owner }: Member, model: string): Type {
    if (!isCall(node, ...COLLECTIONS, ...SINGULARS)) return UNKNOWN;
    if (name !== literalName(argumentsOf(node)[0])) return name.endsWith("_ids") ? ANY_LIST : UNKNOWN;
    const target = this.#targetOf(node, this.members.hierarchy.isMixin(owner) ? model : owner.constant);
    if (!target) return UNKNOWN;
    return COLLECTIONS.includes(node.name) ? relationOf(target) : orNil(instanceOf(target));
  }

  readonly #enumValuesOf = memoize((model: string): ReadonlySet<string> => {
    const { hierarchy } = this.members;
    const macros = hierarchy
      .ancestorsOf(Owner.of(model))
      .flatMap((ancestor) => hierarchy.declarations.macros(ancestor.constant, "enum"));
    return new Set(macros.flatMap(scopesOfEnum));
  });

  #isEnumScope(model: string, name: string): boolean {
    return this.#enumValuesOf(model).has(name.replace(/^not_/, ""));
  }

  /** `build_author` and `create_author!`. */
  builtBy(name: string, model: string): Type | undefined {
    const association = /^(?:build|create)_(\w+)!?$/.exec(name)?.[1];
    const member = association ? this.members.find(Owner.of(model), association) : undefined;
    return member?.kind === "association" ? this.ofAssociation(member, model) : undefined;
  }

  /** The names that a class gives to macros which are not known, and may wrap a reader: `enumerize :state`. */
  readonly wrappedNames = memoize((model: string): ReadonlySet<string> => {
    const { hierarchy } = this.members;
    const calls = hierarchy
      .ancestorsOf(Owner.of(model))
      .flatMap((ancestor) => hierarchy.declarations.of(ancestor.constant).map(({ node }) => node));
    const unknown = calls.filter(
      (call): call is CallNode => isCall(call) && !KEEPS_COLUMN.test(call.name) && !MACROS.has(call.name),
    );
    return new Set(unknown.flatMap((call) => argumentsOf(call).flatMap((each) => literalName(each) ?? [])));
  });

  ofColumn(name: string, model: string): Type {
    const column = this.members.models.columnOf(Owner.of(model), name);
    return column && !this.wrappedNames(model).has(name) ? typeOfColumn(column) : UNKNOWN;
  }

  /** What a query method gives on a model or its relation; undefined for any other method. */
  ofQuery(model: string, sending: Sending): Type | undefined {
    const { hasBlock, name, given } = sending;
    const record = instanceOf(model);
    if (name === "where" && given.length === 0) return holding(WHERE_CHAIN, relationOf(model));
    if (name === "ransack") return holding(SEARCH, relationOf(model));
    if (GIVES_RELATION.has(name) || PRELOADS.test(name) || (TAKES_BLOCK_OR_NOT.has(name) && !hasBlock))
      return relationOf(model);
    if (GIVES_RECORD.has(name) || /^find_by_(?!sql)\w+!$/.test(name)) return record;
    if (GIVES_RECORDS.has(name)) return listOf(record);
    if (MAY_GIVE_RECORD.has(name) || /^find_by(?:_\w+)?$/.test(name)) return orNil(record);
    if (BUILDS.has(name)) return isSingle(given.slice(0, 1), sending) ? record : UNKNOWN;
    if (name === "find" && !hasBlock) {
      // Before Rails 4, `find(:all)` gave a list.
      return given[0]?.type !== "SymbolNode" && isSingle(given, sending) ? record : UNKNOWN;
    }
    if (/^(?:first|last|take)$/.test(name)) return given.length > 0 ? listOf(record) : orNil(record);
    if (name === "pluck" || name === "ids") return ANY_LIST;
    return this.#isEnumScope(model, name) ? relationOf(model) : undefined;
  }
}
