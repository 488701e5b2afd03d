// What the methods of Ruby's and ActiveSupport's collections and strings do to their receiver and their arguments.
import { words } from "../../support/collections.js";

export type ValueKind = "array" | "hash" | "string" | "set";

export const CLASS_OF_KIND: Record<ValueKind, string> = { array: "Array", hash: "Hash", string: "String", set: "Set" };

const CHANGES_ANY_OBJECT = `
  extend define_singleton_method singleton_class instance_variable_set remove_instance_variable instance_eval instance_exec
  clear replace`;

/** Besides these, any method that ends in `!` or `=` is taken to change its receiver. */
export const MUTATORS: Record<ValueKind, ReadonlySet<string>> = {
  array: words(
    `${CHANGES_ANY_OBJECT} << []= push append unshift prepend insert concat pop shift delete delete_at delete_if keep_if fill`,
  ),
  hash: words(
    `${CHANGES_ANY_OBJECT} []= store update reverse_update delete delete_if keep_if shift rehash compare_by_identity default= default_proc=`,
  ),
  string: words(`${CHANGES_ANY_OBJECT} << []= concat prepend insert force_encoding setbyte bytesplice append_as_bytes`),
  set: words(
    `${CHANGES_ANY_OBJECT} << add add? delete delete? delete_if keep_if merge subtract reset compare_by_identity`,
  ),
};

const withBang = (names: string): ReadonlySet<string> => words(names.replace(/\w+/g, "$&!"));

export const BANG_METHODS: Record<ValueKind, ReadonlySet<string>> = {
  array: withBang(
    "map collect select filter reject compact compact_blank flatten uniq sort sort_by shuffle reverse rotate slice extract extract_options",
  ),
  hash: withBang(`merge deep_merge reverse_merge with_defaults select filter reject compact compact_blank slice except extract transform_keys
    transform_values deep_transform_keys deep_transform_values symbolize_keys stringify_keys deep_symbolize_keys deep_stringify_keys to_options`),
  string:
    withBang(`gsub sub tr tr_s strip lstrip rstrip chomp chop squeeze squish delete delete_prefix delete_suffix remove downcase upcase
    capitalize swapcase reverse slice succ next encode scrub unicode_normalize indent`),
  set: withBang("map collect select filter reject flatten"),
};

const SELF_OF_ANY_OBJECT = "itself presence presence_in freeze tap clone";
const SELF_OF_COLLECTIONS = `${SELF_OF_ANY_OBJECT} each each_with_index each_entry reverse_each each_slice each_cons`;

/** Methods that give the same object back. `clone` and `strip_heredoc` copy, but their copy of a frozen object is frozen. */
export const RETURNS_SELF: Record<ValueKind, ReadonlySet<string>> = {
  array: words(`${SELF_OF_COLLECTIONS} to_a to_ary deconstruct each_index`),
  hash: words(`${SELF_OF_COLLECTIONS} to_h to_hash deconstruct_keys each_pair each_key each_value assert_valid_keys`),
  string: words(`${SELF_OF_ANY_OBJECT} to_s to_str to_param as_json +@ each_line each_char each_byte scan
    demodulize underscore strip_heredoc mb_chars`),
  set: words(`${SELF_OF_COLLECTIONS} to_set`),
};

export const YIELDS_SELF = words("tap then yield_self try try! with_options");
/** Take the name of a method that is called later. */
export const NAMES_A_METHOD = words("method public_method to_enum enum_for");
/** Put a stub on their receiver. */
export const STUBS_RECEIVER = words("stub stubs expects should_receive should_not_receive");
export const CALLS_CLOSURE = words("call yield [] ===");

/** Put their arguments into the receiver. */
export const STORES_ARGUMENT = words("<< push append unshift prepend insert []= store add add? fill enq");
/** Put their arguments' elements into the receiver. */
export const STORES_ELEMENTS = words(
  "concat merge! update replace reverse_merge! reverse_update deep_merge! with_defaults!",
);
/** Give a new collection with the elements of the receiver and the arguments. */
export const COMBINES = words("+ | & ^ merge deep_merge reverse_merge with_defaults union intersection chain");
/** Give a list of tuples with the elements of the receiver and the arguments. */
export const PAIRS_UP = words("zip product");
/** Hand what their block returns to its next turn. */
export const FOLDS = words("inject reduce");
/** Hand an argument to their block, and give it back. */
export const ACCUMULATES = words("each_with_object with_object inject reduce");

/** What becomes of a block's result: it is wrapped in these steps of a path, and given back. */
export const BLOCK_RESULT_WRAPPERS: ReadonlyMap<string, readonly string[]> = new Map(
  (
    [
      ["map collect filter_map map! collect! with_index fill grep grep_v", ["*"]],
      ["transform_values transform_values! index_with merge merge! update", ["?"]],
      ["transform_keys transform_keys! index_by group_by", ["!"]],
      ["chunk", ["*", "#0"]],
      ["deep_transform_values deep_transform_values! deep_merge deep_merge!", ["?", "~"]],
    ] as const
  ).flatMap(([names, wrappers]) => [...words(names)].map((name) => [name, wrappers] as const)),
);
/** Give back what their block returns, and do nothing else with it. */
export const PASSES_BLOCK_RESULT_ON = words(`
  then yield_self try try! fetch delete sum catch open chdir timeout synchronize transaction with_lock silence silence_warnings
  suppress with_locale use_zone unscoped scoping no_touching uncached connected_to with_connection travel_to freeze_time
  instance_eval instance_exec class_eval class_exec module_eval instrument benchmark`);
/** Only look at what their block returns, or drop it. */
export const INSPECTS_BLOCK_RESULT = words(`
  select select! filter filter! reject reject! find detect find_all find_index index any? all? none? one? count sort sort! sort_by
  sort_by! min max min_by max_by partition uniq uniq! delete_if keep_if take_while drop_while chunk_while slice_when gsub gsub! sub
  sub! scan cycle in_groups_of expect change assert_nothing_raised assert_raises assert_raise assert_difference assert_no_difference
  it specify scenario example describe context test should before after around setup teardown task namespace configure
  included prepended class_methods respond_to html js json xml csv capture content_tag content_for`);
