// What the methods of Ruby's and ActiveSupport's collections and strings do to their receiver and their arguments.
import { words } from "../../support/collections.js";

export type ValueKind = "array" | "hash" | "string" | "set";

export const CLASS_OF_KIND: Record<ValueKind, string> = { array: "Array", hash: "Hash", string: "String", set: "Set" };

const CHANGES_ANY_OBJECT = `
  extend define_singleton_method singleton_class instance_variable_set remove_instance_variable instance_eval instance_exec
  stub stubs expects should_receive should_not_receive clear replace`;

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

const SELF_OF_ANY_OBJECT = "itself presence freeze tap clone";
const SELF_OF_COLLECTIONS = `${SELF_OF_ANY_OBJECT} each each_with_index each_entry reverse_each each_slice each_cons`;

/** Methods that give the same object back. `clone` copies, but its copy of a frozen object is frozen. */
export const RETURNS_SELF: Record<ValueKind, ReadonlySet<string>> = {
  array: words(`${SELF_OF_COLLECTIONS} to_a to_ary deconstruct each_index`),
  hash: words(`${SELF_OF_COLLECTIONS} to_h to_hash deconstruct_keys each_pair each_key each_value`),
  string: words(`${SELF_OF_ANY_OBJECT} to_s to_str to_param as_json +@ each_line each_char`),
  set: words(`${SELF_OF_COLLECTIONS} to_set`),
};

export const YIELDS_SELF = words("tap then yield_self try");

/** On a container: give one of its elements. */
export const ELEMENT_GETTERS = words(`
  [] at fetch dig first last second third sample min max min_by max_by find detect delete delete_at shift pop slice sole`);
/** On a container: give a list that has its elements. */
export const LISTS_ELEMENTS = words("values values_at fetch_values flatten");
/** On a container: give nothing that holds an element. */
export const SUMMARIZES = words(`
  size length count join keys key index find_index to_s to_str inspect to_json to_yaml to_xml to_query to_param to_sentence
  hash class == != === =~ <=> ! deep_dup as_json to_sym to_i pack sum`);

/** Put their arguments into the receiver. */
export const STORES_ARGUMENT = words("<< push append unshift prepend insert []= store add add?");
/** Put their arguments' elements into the receiver. */
export const STORES_ELEMENTS = words("concat merge! update replace reverse_merge! deep_merge! with_defaults!");
/** Give a new collection with the elements of the receiver and the arguments. */
export const COMBINES = words("+ | & - merge deep_merge reverse_merge with_defaults union zip product including");
/** May give an argument itself back. */
export const RETURNS_ARGUMENT = words("Array Hash String wrap fetch make_shareable try_convert p pp");
/** Hand an argument to their block, and give it back. */
export const ACCUMULATES = words("each_with_object with_object inject reduce");
/** Put a stub or a module on their argument. */
export const CHANGES_ARGUMENT = words("allow stub mock");

/** Give a list of what their block returns. */
export const COLLECTS_BLOCK_RESULTS = words(
  "map collect filter_map map! collect! transform_values index_with with_index",
);
/** Only look at what their block returns. */
export const INSPECTS_BLOCK_RESULT = words(`
  select filter reject find detect find_all any? all? none? one? count sum sort sort_by min_by max_by group_by partition uniq
  index_by gsub gsub! sub sub! expect assert_nothing_raised assert_raises assert_raise it specify test before after setup teardown`);

/** Methods of Ruby, Rails and the test frameworks that only read a hash they are given. */
export const LEAVES_HASH_ALONE = words(`
  == != === eql? equal? <= >= < > + - & | % merge merge! update replace deep_merge deep_merge! reverse_merge reverse_merge!
  with_defaults with_defaults! include? member? key? has_key? value? exclude? in? is_a? [] fetch dig
  gsub gsub! sub sub! format sprintf printf encode encode! transform_keys transform_keys! puts print p pp inspect raise fail
  Array Hash wrap dump generate pretty_generate to_json encode_www_form build_query build_nested_query debug info warn error
  where not rewhere find_by find_by! exists? order reorder joins left_joins includes preload eager_load references select pluck
  update! update_all update_attributes update_attributes! update_columns assign_attributes attributes= create create! build
  find_or_create_by find_or_create_by! find_or_initialize_by insert_all upsert_all permit slice except
  options_for_select grouped_options_for_select enum validates validates_inclusion_of validates_exclusion_of
  t translate l localize
  expect eq eql equal be include match match_array contain_exactly have_attributes with hash_including
  assert assert_equal assert_not_equal refute_equal assert_includes assert_not_includes refute_includes assert_same assert_empty
  assert_kind_of assert_instance_of assert_not_nil assert_nil assert_not assert_predicate`);
/** Classes whose `new` copies the hash it is given. */
export const COPIES_HASH = words(
  "OpenStruct HashWithIndifferentAccess ActiveSupport::HashWithIndifferentAccess ActionController::Parameters Set",
);

/** Methods that Rack, Rails or Ruby call, so that their result leaves the project whoever else calls them. */
export const CALLED_FROM_OUTSIDE = words(`
  call as_json serializable_hash to_h to_hash to_liquid default_url_options url_options headers default_render_options attributes`);
