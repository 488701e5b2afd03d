// What the methods of lists, relations and hashes give, and what they yield.
import type { Node } from "../../ruby/node.js";
import { tableOf, words } from "../../support/collections.js";
import { withoutContents } from "./contents.js";
import type { Invocation } from "./frames.js";
import { ANY_HASH, ANY_LIST } from "./known-results.js";
import {
  type HashType,
  INTEGER,
  NOTHING,
  STRING,
  type Type,
  UNKNOWN,
  either,
  elementOf,
  hashOf,
  instanceOf,
  isNothing,
  listOf,
  mapOptions,
  orNil,
  truthyPartOf,
  unionOf,
} from "./type.js";

export interface Sending {
  readonly name: string;
  readonly given: readonly Node[];
  readonly hasBlock: boolean;
  /** Undefined for a call that the text does not spell, as that of `&:name`. */
  readonly invocation?: Invocation;
  readonly typeOf: (node: Node) => Type;
  /** What the block gives, when it is yielded this. */
  readonly blockResult: (yielded: Type) => Type;
  /** The elements of `Array(value)`. */
  readonly spread: (value: Type) => Type;
}

type Rule<Subject> = (subject: Subject, sending: Sending) => Type;

/** Without its block, an iterator gives an enumerator. */
const withBlock =
  <Subject>(rule: Rule<Subject>): Rule<Subject> =>
  (subject, sending) =>
    sending.hasBlock ? rule(subject, sending) : UNKNOWN;

const flattened = (type: Type, spread: Sending["spread"]): Type =>
  mapOptions(type, (option) => (option.is === "list" ? flattened(option.element, spread) : spread(option)));

function atIndex(element: Type, { given, typeOf }: Sending): Type {
  if (given.length > 1 || given[0]?.type === "RangeNode") return orNil(listOf(element));
  const index = given[0] && truthyPartOf(typeOf(given[0]));
  if (index && isNothing(index)) return NOTHING;
  return index?.is === "instance" && index.name === INTEGER.name ? orNil(element) : UNKNOWN;
}

export const ON_ELEMENTS = tableOf<Rule<Type>>([
  [
    "to_a to_ary entries sort sort! reverse! uniq reverse shuffle rotate drop take - & difference intersection excluding without",
    listOf,
  ],
  ["compact compact_blank", (element) => listOf(truthyPartOf(element))],
  [
    "each each_with_index reverse_each select filter reject find_all sort_by take_while drop_while delete_if keep_if sort_by!",
    withBlock(listOf),
  ],
  [
    "first last sample shift pop min max min_by max_by",
    (element, { given }) => (given.some(({ type }) => type !== "KeywordHashNode") ? listOf(element) : orNil(element)),
  ],
  ["second third sole at delete delete_at", orNil],
  ["find detect", withBlock(orNil)],
  ["[] slice", atIndex],
  [
    "+ | union concat",
    (element, { given, typeOf }) =>
      listOf(
        either(
          element,
          unionOf(given, (each) => elementOf(typeOf(each))),
        ),
      ),
  ],
  ["<< push append unshift prepend", (element, { given, typeOf }) => listOf(either(element, unionOf(given, typeOf)))],
  ["map collect", withBlock((element, { blockResult }) => listOf(blockResult(element)))],
  ["filter_map", withBlock((element, { blockResult }) => listOf(truthyPartOf(blockResult(element))))],
  ["flat_map", withBlock((element, { blockResult, spread }) => listOf(spread(blockResult(element))))],
  [
    "flatten",
    (element, { given, spread }) => (given.length > 0 ? ANY_LIST : listOf(orNil(flattened(element, spread)))),
  ],
  ["partition", withBlock((element) => listOf(listOf(element)))],
  [
    "inject reduce",
    withBlock((element, { given, typeOf, blockResult, invocation }) =>
      invocation?.block?.type === "BlockNode"
        ? either(given[0] ? mapOptions(typeOf(given[0]), withoutContents) : orNil(element), blockResult(UNKNOWN))
        : UNKNOWN,
    ),
  ],
  ["in_order_of", listOf],
  ["index_by", withBlock((element, { blockResult }) => hashOf(blockResult(element), element))],
  ["group_by", withBlock((element, { blockResult }) => hashOf(blockResult(element), listOf(element)))],
  ["to_h", () => ANY_HASH],
  [
    "grep",
    (element, { given, typeOf, hasBlock }) =>
      hasBlock || !given[0]
        ? ANY_LIST
        : listOf(
            mapOptions(typeOf(given[0]), (pattern) => (pattern.is === "class" ? instanceOf(pattern.name) : element)),
          ),
  ],
  ["join to_sentence", () => STRING],
  ["length", () => INTEGER],
]);

export const ON_HASH = tableOf<Rule<HashType>>([
  ["[] delete", ({ value }, { hasBlock }) => (hasBlock ? UNKNOWN : orNil(value))],
  [
    "fetch",
    ({ value }, { given, typeOf, hasBlock, blockResult }) =>
      either(value, unionOf(given.slice(1), typeOf), hasBlock ? blockResult(UNKNOWN) : NOTHING),
  ],
  ["values", ({ value }) => listOf(value)],
  ["keys", ({ key }) => listOf(key)],
  ["slice except compact", (hash) => hash],
  ["select filter reject", withBlock((hash) => hash)],
  ["merge deep_merge reverse_merge symbolize_keys stringify_keys with_indifferent_access invert", () => ANY_HASH],
  ["transform_values", withBlock(({ key, value }, { blockResult }) => hashOf(key, blockResult(value)))],
  ["map collect", withBlock((_, { blockResult }) => listOf(blockResult(UNKNOWN)))],
  ["size length", () => INTEGER],
]);

/** The values that a block gets. */
type Yields<Subject> = (subject: Subject) => readonly Type[];

export const YIELDED_ELEMENTS = tableOf<Yields<Type>>([
  [
    `each reverse_each find_each map map! collect collect! flat_map filter_map select select! filter reject reject! find detect find_all
     find_index index delete_if keep_if take_while drop_while sort_by sort_by! min_by max_by group_by index_by index_with partition
     uniq uniq! count sum any? all? none? one? many? to_h chunk`,
    (element) => [element],
  ],
  ["each_with_index with_index", (element) => [element, INTEGER]],
  ["each_with_object", (element) => [element, UNKNOWN]],
  ["inject reduce", (element) => [UNKNOWN, element]],
  ["sort sort! min max chunk_while slice_when", (element) => [element, element]],
  ["each_slice each_cons find_in_batches", (element) => [listOf(element)]],
  ["in_groups_of in_groups", (element) => [listOf(orNil(element))]],
]);

/** A block with two parameters takes a pair apart. */
export const YIELDS_PAIRS = words(
  "each each_pair map collect flat_map filter_map select filter reject sort_by min_by max_by sum count any? all? none? find detect to_h",
);
export const YIELDED_FROM_HASH = tableOf<Yields<HashType>>([
  ["each_value transform_values", ({ value }) => [value]],
  ["each_key transform_keys", ({ key }) => [key]],
]);
