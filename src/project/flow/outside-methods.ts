// What methods from outside the project are known to do with their arguments. One that is not here may change them.
import { words } from "../../support/collections.js";
import { escapeRegExp } from "../../support/text.js";

export interface Readers {
  readonly names: RegExp;
  /**
   * Whose method it has to be: any receiver's, where the name is distinctive; `self`'s; that of anything but a gem's
   * class, where gems have the name too; or that of one of these constants.
   */
  readonly on: "any" | "self" | "no gem" | ReadonlySet<string>;
  /** Many helpers take options out of a hash, and only read a list. */
  readonly changesHashes?: boolean;
  /** Routes have a `match` too, and apps their own `have_*` and `be_*`. */
  readonly isForTests?: boolean;
}

/** `*` stands for any part of a name. */
function named(names: string): RegExp {
  const sourceOf = (name: string): string => (name === "*" ? "\\*" : name.split("*").map(escapeRegExp).join("\\w*"));
  return new RegExp(`^(?:${[...words(names)].map(sourceOf).join("|")})$`);
}

const readers = (on: Readers["on"], names: string): Readers => ({ on, names: named(names) });
const listReaders = (on: Readers["on"], names: string): Readers => ({ ...readers(on, names), changesHashes: true });

export const READERS: readonly Readers[] = [
  // Ruby and ActiveSupport
  readers(
    "any",
    `== != === =~ !~ <=> <= >= < > + - * & | ^ % eql? equal? include? member? key? has_key? value? has_value? exclude? in? is_a? kind_of? instance_of?
     respond_to? *_defined? cover? intersect? disjoint? subset? superset? proper_subset? proper_superset? any? all? none? presence_in difference subtract
     excluding without in_order_of dig values_at fetch_values slice slice! except except! extract! assert_valid_keys find_index
     gsub gsub! sub sub! transform_keys transform_keys! puts print printf to_sentence`,
  ),
  listReaders("any", "index"),
  // They take a pattern.
  readers("no gem", "match? skip skip_until scan_until check_until"),
  readers("no gem", "encode encode!"),
  readers("self", "format sprintf warn abort system spawn exec rand sleep"),
  readers(words("Regexp"), "union"),
  readers(words("File Pathname"), "join"),
  readers(words("Dir"), "glob []"),
  readers(words("FileUtils"), "mkdir mkdir_p rm rm_f rm_r rm_rf cp cp_r mv touch chmod"),
  readers(words("JSON Oj MultiJson ActiveSupport::JSON"), "dump generate pretty_generate encode"),
  readers(words("YAML Psych"), "dump safe_dump load safe_load load_file safe_load_file"),
  readers(words("Marshal"), "dump"),
  readers(words("URI Rack::Utils"), "encode_www_form build_query build_nested_query"),
  readers(words("Shellwords"), "join shelljoin"),
  readers(words("Open3"), "capture2 capture2e capture3 popen2 popen2e popen3"),
  listReaders(words("CSV"), "generate generate_line open parse foreach read new"),
  listReaders(words("CSV::Row"), "new"),
  readers("no gem", "debug info warn error fatal l localize"),
  // Before Rails 6, a controller's `t` writes `:default` into its options.
  listReaders("no gem", "t translate"),
  readers(words("I18n"), "t t! translate translate! l localize"),

  // ActiveRecord and ActiveModel
  readers(
    "any",
    `where not rewhere having find_by find_by! find_by_* exists? order reorder joins left_joins left_outer_joins includes preload
     eager_load references pluck pick update_all update_columns update_column insert_all insert_all! upsert_all delete_by destroy_by
     find_by_sql sanitize_sql sanitize_sql_* not_in in_any in_all eq_any matches_any`,
  ),
  listReaders("no gem", "select group find in"),
  readers("self", "enum validates validates_inclusion_of validates_exclusion_of"),
  listReaders(
    "self",
    `validate validates! validates_*_of store store_accessor serialize delegated_type has_many has_one belongs_to
     has_and_belongs_to_many accepts_nested_attributes_for attr_readonly attr_accessible attr_protected`,
  ),
  listReaders("any", "as_json to_json to_xml serializable_hash"),

  // ActionPack and ActionView
  readers("any", "permit options_for_select grouped_options_for_select options_from_collection_for_select safe_join"),
  listReaders(
    "any",
    `collection_select collection_check_boxes collection_checkboxes collection_radio_buttons grouped_collection_select
     *_field *_field_tag select_tag check_box_tag text_area content_tag link_to button_to image_tag sanitize class_names token_list`,
  ),
  listReaders(
    "self",
    `*_path *_url url_for redirect_to before_* after_* around_* skip_*_action prepend_*_action layout wrap_parameters resources
     resource mail cache fresh_when stale? expect`,
  ),
  // SimpleForm and Formtastic
  listReaders("no gem", "input association"),
  // They serialize their arguments.
  readers("any", "perform_later perform_async perform_in perform_at"),

  // RSpec, Minitest, Mocha and shoulda
  {
    ...readers(
      "self",
      `expect eq eql equal be be_* include match match_array contain_exactly have_* hash_including array_including a_hash_including
     start_with end_with assert assert_* refute refute_* allow_value allow_values`,
    ),
    isForTests: true,
  },
  readers("any", "must_* wont_* in_array with_values"),
];

/** Assertions that write into a hash that they are given, or into its `clone`. */
export const CHANGING_ASSERTIONS = named(
  "assert_select* assert_dom* assert_generates assert_recognizes assert_routing",
);
/** Before Rails 6.1, callbacks and `validate` add their own conditions to the list under these options. */
export const CONDITION_OPTIONS = words("if unless");
/** They hand their options on to the project's `as_json` and `serializable_hash`. */
export const SERIALIZES = words("as_json to_json to_xml serializable_hash render");
export const SERIALIZER_OPTIONS = words("only except methods include");

/** They take attributes, which they hand to the writers, and leave the hash alone. */
export const ASSIGNS_ATTRIBUTES = words(`
  new create create! build update update! update_attributes update_attributes! assign_attributes attributes= create_with
  find_or_create_by find_or_create_by! find_or_initialize_by create_or_find_by create_or_find_by! first_or_create first_or_create!
  first_or_initialize build_stubbed create_list build_list attributes_for`);
export const FACTORIES = words("FactoryBot FactoryGirl");

/** Writers of Rails' and Ruby's that do not change their value. */
export const READING_WRITERS = named(
  "ignored_columns= primary_key= implicit_order_column= query= available_locales= *_ids=",
);

/** Classes whose `new` or `[]` copies the collection that it is given. */
export const COPIES_COLLECTION = words(`
  Array Hash Set SortedSet Queue OpenStruct HashWithIndifferentAccess ActiveSupport::HashWithIndifferentAccess
  ActionController::Parameters`);
/** Classes whose instances make text of what they get by `<<`. */
export const WRITES_TEXT = words(
  "CSV File IO StringIO Tempfile String Logger Zlib::GzipWriter ActiveSupport::SafeBuffer",
);

/** Methods that write into a string: on these constants or on anything, and the argument's first position. */
export const STRING_WRITERS: readonly (readonly [
  on: ReadonlySet<string> | "any",
  names: ReadonlySet<string>,
  from: number,
])[] = [
  [words("StringIO"), words("new open"), 0],
  [words("CSV"), words("generate new instance"), 0],
  [words("PP PrettyPrint"), words("new"), 0],
  [words("JSON YAML Psych Marshal PP"), words("dump pp singleline_pp"), 1],
  ["any", words("reopen read_body primitive_convert"), 0],
  ["any", words("read sysread readpartial read_nonblock pread recv recv_nonblock recvfrom_nonblock"), 1],
];
/** The options under which Ruby and Builder take a string to write into, and the methods that have them. */
export const BUFFER_OPTIONS: ReadonlyMap<string, RegExp> = new Map([
  ["buffer", /./],
  ["outbuf", /./],
  ["target", /^new$/],
]);

/** Methods that Rack, Rails or Ruby call, so that their result leaves the project whoever else calls them. */
export const CALLED_FROM_OUTSIDE = words(`
  call as_json serializable_hash to_h to_hash to_a to_ary to_liquid default_url_options url_options headers default_render_options
  attributes`);
/** Methods whose result the framework that calls them only reads, or drops. */
export const READ_HOOKS = named(`
  ransackable_* ransortable_* extension_allowlist extension_whitelist extension_white_list content_type_allowlist
  content_type_whitelist slug_candidates perform change up down setup teardown test_*`);

/** Base classes and mixins that are known to keep to their own instance variables. */
export const TIDY_ANCESTORS =
  /^(?:Active(?:Record|Model|Job|Support)::|Action(?:Controller|Mailer|View|Dispatch)::|Application\w+$|Minitest::|Sidekiq::|(?:Object|Struct|Data|Comparable|Enumerable|Forwardable|Singleton|StandardError)$)/;
/** Instance variables that a gem's base class is likely to have too. */
export const EVERYDAY_VARIABLES = words(
  "@options @opts @config @settings @params @headers @attributes @args @data @env @body",
);
