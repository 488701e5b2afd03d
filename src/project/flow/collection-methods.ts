// Where the methods of Ruby's and ActiveSupport's collections put the elements of their receiver.
import { tableOf, words } from "../../support/collections.js";
import { AS_KEY, IN_LIST, type Path, atPosition, isListStep, withoutPosition } from "./paths.js";

/**
 * A shape is wrappers, outermost first, and then what they wrap. The wrappers are `*` (a list of), `?` (a hash whose
 * values are), `!` (a hash whose keys are) and a digit (a tuple that has it there). They wrap `e` (an element, which
 * for a hash is a pair), `v` (a value), `k` (a key), `s` (the same sort of collection) or `f` (its flattened elements).
 */
type Shape = string;

export interface CollectionMethod {
  readonly gives: readonly Shape[];
  /** A shape for each value that the block gets; `_` holds nothing of the receiver. */
  readonly yields: readonly Shape[];
}

type Row = readonly [names: string, gives: string, yields?: string];

const ON_ANY: readonly Row[] = [
  ["each reverse_each each_entry cycle", "s", "e"],
  ["each_with_index", "s", "e _"],
  ["with_index", "*e", "e _"],
  ["each_with_object with_object", "", "e _"],
  ["each_slice each_cons", "s", "*e"],
  ["map collect flat_map collect_concat filter_map count find_index any? all? none? one? many?", "", "e"],
  ["inject reduce", "e", "e e"],
  ["sum", "e", "e"],
  ["select filter reject find_all sort_by uniq take_while drop_while grep grep_v", "*e", "e"],
  ["sort minmax", "*e", "e e"],
  ["minmax_by", "*e", "e"],
  ["to_set", "*e", "e"],
  ["to_a entries take drop compact lazy chain to_enum enum_for in_order_of force eager", "*e"],
  ["find detect min_by max_by", "e", "e"],
  ["min max", "e", "e e"],
  ["first sole next peek", "e"],
  ["partition slice_after slice_before", "**e", "e"],
  ["chunk_while slice_when", "**e", "e e"],
  ["chunk", "*1*e", "e"],
  ["group_by classify", "?*e", "e"],
  ["index_by", "?e", "e"],
  ["index_with tally", "!e", "e"],
  ["zip", "*0e", "0e"],
  ["itself dup clone freeze presence presence_in deconstruct deconstruct_keys compact_blank compact_blank! +@", "s"],
  ["as_json excluding without clear replace compare_by_identity rehash reset", "s"],
  ["tap", "s", "s"],
  ["then yield_self try try! with_options", "", "s"],
  [
    `size length join to_s to_str inspect pretty_inspect to_json to_yaml to_xml to_query to_param to_sentence to_fs to_csv
     to_formatted_s deep_dup hash class object_id == != === =~ !~ <=> <= >= < > ! pack display []=`,
    "",
  ],
];

const ON_LISTS: readonly Row[] = [
  ["[] at fetch last second third fourth fifth second_to_last third_to_last sample shift pop slice slice!", "e"],
  ["delete delete_at assoc rassoc bsearch", "e", "e"],
  ["+ - & | * ^ union difference intersection including values_at fetch_values from to to_ary inquiry", "*e"],
  ["<< push append unshift prepend insert concat add add? merge subtract fill compact! each_index", "*e"],
  ["reverse reverse! rotate rotate! shuffle shuffle!", "*e"],
  ["select! filter! reject! keep_if delete_if sort_by! uniq! extract! map! collect!", "*e", "e"],
  ["sort!", "*e", "e e"],
  ["index rindex bsearch_index", "", "e"],
  ["in_groups in_groups_of combination permutation repeated_combination repeated_permutation product", "**e", "*e"],
  ["split divide", "**e", "e"],
  ["transpose", "**e *e"],
  ["flatten flatten!", "*f"],
  ["extract_options!", "e"],
];

const ON_HASHES: readonly Row[] = [
  ["each_pair", "s", "e"],
  ["each_value", "s", "v"],
  ["each_key", "s", "k"],
  ["values values_at fetch_values", "*v"],
  ["keys", "*k"],
  ["key", "k"],
  ["default", "v"],
  ["shift assoc rassoc", "e"],
  ["flatten", "*v *k"],
  ["invert", "!v ?k"],
  ["select filter reject select! filter! reject! keep_if delete_if", "s", "k v"],
  ["merge merge! update deep_merge deep_merge!", "s", "k v v"],
  ["transform_values", "!k", "v"],
  ["transform_values! deep_transform_values deep_transform_values!", "s", "v"],
  ["transform_keys transform_keys! deep_transform_keys deep_transform_keys!", "?v", "k"],
  [
    `to_hash slice slice! except except! extract! compact compact! reverse_merge reverse_merge! reverse_update with_defaults
     with_defaults! stringify_keys stringify_keys! symbolize_keys symbolize_keys! deep_stringify_keys deep_stringify_keys!
     deep_symbolize_keys deep_symbolize_keys! to_options to_options! with_indifferent_access assert_valid_keys
     permit permit! to_unsafe_h to_unsafe_hash`,
    "s",
  ],
  ["store", ""],
];

const shapesIn = (text = ""): Shape[] => text.split(" ").filter(Boolean);
const withShapes = ([names, gives, yields]: Row): [string, CollectionMethod] => [
  names,
  { gives: shapesIn(gives), yields: shapesIn(yields) },
];
const LIST_METHODS = tableOf([...ON_ANY, ...ON_LISTS].map(withShapes));
const HASH_METHODS = tableOf([...ON_ANY, ...ON_HASHES].map(withShapes));

/** Leave their receiver in the form in which they give it. */
export const REARRANGES = words("flatten! transform_keys! deep_transform_keys!");

export const collectionMethod = (name: string, container: Path): CollectionMethod | undefined =>
  (isListStep(container[0]) ? LIST_METHODS : HASH_METHODS).get(name);

export const isCollectionMethod = (name: string): boolean => LIST_METHODS.has(name) || HASH_METHODS.has(name);

function wrappedBy(letter: string, container: Path): Path | undefined {
  const [step, ...inner] = container;
  switch (letter) {
    case "s":
      return withoutPosition(container);
    case "e":
      return isListStep(step) ? inner : [atPosition(step === AS_KEY ? 0 : 1), ...inner];
    case "k":
      return step === AS_KEY ? inner : undefined;
    case "v":
      return step === AS_KEY ? undefined : inner;
    case "f": {
      const depth = inner.findIndex((each) => !isListStep(each));
      return depth < 0 ? [] : inner.slice(depth);
    }
    default:
      return undefined;
  }
}

/** The path to the object in a value of this shape; undefined if such a value does not hold it. */
export function pathIn(shape: Shape, container: Path): Path | undefined {
  const inner = wrappedBy(shape.at(-1)!, container);
  const wrappers = [...shape.slice(0, -1)].map((wrapper) =>
    /\d/.test(wrapper) ? atPosition(Number(wrapper)) : wrapper,
  );
  return inner && [...wrappers, ...inner];
}

/** Without a block, an iterator is taken for the list of what it would yield. */
export function pathsInEnumerator({ yields }: CollectionMethod, container: Path): Path[] {
  return yields.flatMap((shape, index) => {
    const path = pathIn(shape, container);
    return path ? [[IN_LIST, ...(yields.length > 1 ? [atPosition(index)] : []), ...path]] : [];
  });
}
