// The macros that define attribute methods. Supporting another one takes a row in MACROS.
import type { CallNode, Node } from "../../ruby/node.js";
import { argumentsOf, literalName, literalNames, messageOfCall, optionOf, pairsOf } from "../../ruby/syntax.js";

export type MacroKind = "accessor" | "attribute" | "association" | "delegation" | "alias" | "method";

interface MacroCall {
  readonly call: CallNode;
  /** The symbols and strings among the arguments. */
  readonly names: readonly string[];
  readonly singularize: (word: string) => string;
}

interface Macro {
  readonly kind: MacroKind;
  /** The methods it gives instances. */
  readonly instance?: (macro: MacroCall) => readonly string[];
  /** The methods it gives the class. */
  readonly class?: (macro: MacroCall) => readonly string[];
  /** The methods that only later versions of Rails give instances. */
  readonly later?: { readonly railsFrom: string; readonly instance: (macro: MacroCall) => readonly string[] };
}

const writers = (names: readonly string[]): string[] => names.map((name) => `${name}=`);
const accessors = (names: readonly string[]): string[] => [...names, ...writers(names)];
const isOff = (node: Node | undefined): boolean => node?.type === "FalseNode";

const allReaders = ({ names }: MacroCall): readonly string[] => names;
const allWriters = ({ names }: MacroCall): string[] => writers(names);
const allAccessors = ({ names }: MacroCall): string[] => accessors(names);
const firstName = ({ names }: MacroCall): string[] => names.slice(0, 1);
const firstAccessor = (macro: MacroCall): string[] => accessors(firstName(macro));

function classAttribute(methods: (macro: MacroCall) => readonly string[]): Macro {
  const instance = (macro: MacroCall): string[] =>
    methods(macro).filter(
      (name) =>
        !isOff(optionOf(macro.call, "instance_accessor")) &&
        !isOff(optionOf(macro.call, name.endsWith("=") ? "instance_writer" : "instance_reader")),
    );
  return { kind: "accessor", class: methods, instance };
}

/** The value of `prefix:` or `suffix:`, where `true` stands for a default. */
function affix(call: CallNode, option: string, whenTrue: string | undefined): string | undefined {
  const value = optionOf(call, option);
  return value?.type === "TrueNode" ? whenTrue : literalName(value);
}

const joined = (...parts: (string | undefined)[]): string => parts.filter(Boolean).join("_");

const storeAccessors = ({ call, names: [store] }: MacroCall, keys: readonly string[]): string[] =>
  accessors(keys.map((key) => joined(affix(call, "prefix", store), key, affix(call, "suffix", store))));

const collection = ({ names: [name], singularize }: MacroCall): string[] =>
  name ? accessors([name, `${singularize(name)}_ids`]) : [];

const confirmations = ({ names }: MacroCall): string[] => accessors(names.map((name) => `${name}_confirmation`));

function validated(macro: MacroCall): string[] {
  const isOn = (option: string): boolean => !!optionOf(macro.call, option) && !isOff(optionOf(macro.call, option));
  return [...(isOn("confirmation") ? confirmations(macro) : []), ...(isOn("acceptance") ? allAccessors(macro) : [])];
}

function enums(macro: MacroCall): string[] {
  if (macro.names.length > 0 && literalName(argumentsOf(macro.call)[0])) return firstAccessor(macro);
  return accessors(
    literalNames(pairsOf(argumentsOf(macro.call)[0]).map(({ key }) => key)).filter((name) => !name.startsWith("_")),
  );
}

function money({ call, names }: MacroCall): string[] {
  return accessors(names.map((name) => literalName(optionOf(call, "as")) ?? name.replace(/_cents$/, "")));
}

const afterFirstArgument = ({ call }: MacroCall): string[] => literalNames(messageOfCall(call).arguments.slice(1));

const ROWS: readonly (readonly [names: string, macro: Macro])[] = [
  ["attr attr_reader attr_internal_reader", { kind: "accessor", instance: allReaders }],
  ["attr_writer attr_internal_writer", { kind: "accessor", instance: allWriters }],
  ["attr_accessor attr_internal attr_internal_accessor", { kind: "accessor", instance: allAccessors }],
  [
    "class_attribute cattr_accessor mattr_accessor thread_cattr_accessor thread_mattr_accessor config_accessor",
    classAttribute(allAccessors),
  ],
  ["cattr_writer mattr_writer thread_cattr_writer thread_mattr_writer", classAttribute(allWriters)],
  ["cattr_reader mattr_reader thread_cattr_reader thread_mattr_reader", classAttribute(allReaders)],
  ["define_method", { kind: "method", instance: firstName }],
  ["define_singleton_method scope", { kind: "method", class: firstName }],
  ["alias_method", { kind: "alias", instance: firstName }],
  [
    "def_delegator def_instance_delegator",
    { kind: "delegation", instance: (macro) => afterFirstArgument(macro).slice(-1) },
  ],
  ["def_delegators def_instance_delegators", { kind: "delegation", instance: afterFirstArgument }],
  [
    "delegate",
    {
      kind: "delegation",
      instance: ({ call, names }) =>
        names.map((name) => joined(affix(call, "prefix", literalName(optionOf(call, "to"))), name)),
    },
  ],
  ["attribute alias_attribute serialize composed_of field", { kind: "attribute", instance: firstAccessor }],
  [
    "has_one_attached has_many_attached has_rich_text mount_uploader mount_uploaders has_attached_file",
    { kind: "attribute", instance: firstAccessor },
  ],
  ["monetize", { kind: "attribute", instance: money }],
  ["enum", { kind: "attribute", instance: enums }],
  [
    "store",
    {
      kind: "attribute",
      instance: (macro) => [
        ...firstAccessor(macro),
        ...storeAccessors(macro, literalNames([optionOf(macro.call, "accessors")])),
      ],
    },
  ],
  ["store_accessor", { kind: "attribute", instance: (macro) => storeAccessors(macro, macro.names.slice(1)) }],
  [
    "has_secure_password",
    {
      kind: "attribute",
      instance: ({ names: [name = "password"] }) => accessors([name, `${name}_confirmation`]),
      later: { railsFrom: "7.1", instance: ({ names: [name = "password"] }) => accessors([`${name}_challenge`]) },
    },
  ],
  ["validates", { kind: "attribute", instance: validated }],
  ["validates_confirmation_of", { kind: "attribute", instance: confirmations }],
  ["validates_acceptance_of", { kind: "attribute", instance: allAccessors }],
  [
    "belongs_to has_one delegated_type embeds_one embeds_many embedded_in",
    { kind: "association", instance: firstAccessor },
  ],
  ["has_many has_and_belongs_to_many", { kind: "association", instance: collection }],
  [
    "accepts_nested_attributes_for",
    { kind: "association", instance: ({ names }) => writers(names.map((name) => `${name}_attributes`)) },
  ],
];

export const MACROS: ReadonlyMap<string, Macro> = new Map(
  ROWS.flatMap(([names, macro]) => names.split(" ").map((name) => [name, macro] as const)),
);

/** In `ActiveSupport::CurrentAttributes`, `attribute` takes many names and serves the class too. */
export const CURRENT_ATTRIBUTE: Macro = { kind: "accessor", instance: allAccessors, class: allAccessors };

/** The associations whose writer, on a saved record, changes other rows without waiting for `save`. */
export const WRITES_AT_ONCE = ["has_many", "has_one", "has_and_belongs_to_many", "embeds_one", "embeds_many"];

export const STRUCT_MEMBERS = accessors;

/** Class-level settings that Rails' base classes bring, by the base class. */
export const CLASS_SETTINGS: readonly (readonly [ancestor: RegExp, names: string])[] = [
  [
    /^(?:ActiveRecord::Base|ApplicationRecord)\b/,
    `table_name table_name_prefix table_name_suffix primary_key abstract_class inheritance_column sequence_name locking_column
     lock_optimistically ignored_columns implicit_order_column record_timestamps store_full_sti_class pluralize_table_names
     strict_loading_by_default filter_attributes include_root_in_json belongs_to_required_by_default partial_updates partial_inserts`,
  ],
  [
    /^(?:ActiveJob::Base|ApplicationJob)\b/,
    "queue_adapter queue_name_prefix log_arguments enqueue_after_transaction_commit",
  ],
  [
    /^(?:ActionMailer::Base|ApplicationMailer)\b/,
    "delivery_job delivery_method perform_deliveries raise_delivery_errors",
  ],
  [/^ActionController::Base\b/, "allow_forgery_protection"],
  [
    /^(?:ActiveSupport::TestCase|ActionDispatch::IntegrationTest)\b/,
    "use_transactional_tests use_instantiated_fixtures",
  ],
];
