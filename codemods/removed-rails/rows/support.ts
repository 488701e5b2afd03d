// Active Support, the application, and what the Rubies that Rails needs have dropped.
import { between, insertAfter, isCall, replace } from "../../../src/api/index.js";
import { type CallNode, words } from "../../../src/toolkit/index.js";
import { constantRow, method, required } from "../forms.js";
import { anyModule, anything, application, constant } from "../receivers.js";
import type { Row, Verdict } from "../row.js";

const deprecation = constant("ActiveSupport::Deprecation");
/** String has these itself, for all of Unicode. */
const OF_STRING = words(
  "downcase upcase capitalize swapcase length size strip lstrip rstrip slice [] split index rindex ljust rjust center to_s gsub sub tr squish truncate",
);
const OF_CHARS = words(
  "limit normalize compose decompose grapheme_length tidy_bytes titleize titlecase reverse wrapped_string",
);

function withoutChars(call: CallNode): Verdict {
  const chain: CallNode[] = [];
  for (let link = call; isCall(link.parent) && link.parent.receiver === link; link = link.parent)
    chain.push(link.parent);
  const end = chain.findIndex(({ name }) => name === "to_s");
  const special = chain.slice(0, end < 0 ? undefined : end).find(({ name }) => OF_CHARS.has(name));
  if (special)
    return {
      doubt: `String has no \`${special.name}\` that does the same; \`truncate_bytes\`, \`unicode_normalize\` and \`grapheme_clusters\` come close`,
    };
  if (!call.receiver || !OF_STRING.has(chain[0]?.name ?? ""))
    return { doubt: "use the string itself, unless what gets it needs a method of `Chars`" };
  const isSafe = call.callOperatorLoc!.end - call.callOperatorLoc!.start === 2;
  const next = chain[0]!.callOperatorLoc;
  // The operator that stays is the first, so that `&.` still guards.
  return {
    edits: [
      next && (isSafe || call.file.text(between(call.receiver, call.messageLoc!)).includes("\n"))
        ? replace({ start: call.messageLoc!.start, end: next.end }, "")
        : replace({ start: call.receiver.end, end: call.end }, ""),
    ],
  };
}

function secretKeyBase(call: CallNode): Verdict | undefined {
  const { parent } = call;
  const isKey =
    isCall(parent) &&
    parent.receiver === call &&
    /^(?:&?\.secret_key_base|\[:secret_key_base\])$/.test(call.file.text({ start: call.end, end: parent.end }));
  return isKey
    ? { edits: [replace({ start: call.messageLoc!.start, end: parent.end }, "secret_key_base")] }
    : undefined;
}

const onDeprecators = ({ receiver }: CallNode): Verdict => ({
  edits: [replace(receiver!, "Rails.application.deprecators")],
});

export const SUPPORT: readonly Row[] = [
  method({
    warns: "5.0",
    gone: "7.2",
    ruby: "3.0",
    on: constant("URI"),
    names: "escape encode unescape decode",
    rewrite: (call) => ({
      edits: [
        insertAfter(call.receiver!, "::DEFAULT_PARSER"),
        replace(call.messageLoc!, /^(?:escape|encode)$/.test(call.name) ? "escape" : "unescape"),
      ],
    }),
    old: 'URI.encode("a b")',
    becomes: 'URI::DEFAULT_PARSER.escape("a b")',
    holds: 'it == "a%20b"',
  }),
  method({
    since: "6.0",
    warns: "6.0",
    gone: "6.1",
    on: anyModule,
    names: "parent parents parent_name",
    rewrite: (call) => (call.arguments ? undefined : { edits: [replace(call.messageLoc!, `module_${call.name}`)] }),
    old: "Post.new.errors.class.parent",
    becomes: "Post.new.errors.class.module_parent",
    holds: "it == ActiveModel",
  }),
  constantRow({
    since: "6.0",
    warns: "6.0",
    gone: "6.1",
    name: "LoggerSilence",
    to: "ActiveSupport::LoggerSilence",
    old: "LoggerSilence",
    becomes: "ActiveSupport::LoggerSilence",
    holds: "it.method_defined?(:silence)",
  }),
  required({
    since: "6.0",
    warns: "6.0",
    gone: "6.1",
    files: [
      "module/reachable",
      "numeric/inquiry",
      "array/prepend_and_append",
      "hash/compact",
      "hash/transform_values",
      "range/include_range",
    ]
      .map((file) => `active_support/core_ext/${file}`)
      .join(" "),
    old: 'require "active_support/core_ext/hash/compact"',
    becomes: "",
  }),
  method({
    warns: "6.0",
    gone: "6.1",
    on: constant("ActiveSupport::Multibyte::Unicode", "ActiveSupport::Multibyte::Chars"),
    names: "normalize downcase upcase swapcase pack_graphemes unpack_graphemes consumes?",
    old: 'ActiveSupport::Multibyte::Unicode.normalize("a", :kc)',
    decide: "use String's `unicode_normalize`, `downcase`, `grapheme_clusters` or `is_utf8?`",
  }),
  method({
    warns: "6.1",
    gone: "7.0",
    on: constant("URI"),
    names: "parser",
    rewrite: (call) => ({ edits: [replace({ start: call.receiver!.end, end: call.end }, "::DEFAULT_PARSER")] }),
    old: 'URI.parser.escape("a b")',
    becomes: 'URI::DEFAULT_PARSER.escape("a b")',
    holds: 'it == "a%20b"',
  }),
  required({
    warns: "7.0",
    gone: "7.1",
    files: "active_support/core_ext/uri active_support/core_ext/range/include_time_with_zone",
    since: "7.0",
    old: 'require "active_support/core_ext/uri"',
    becomes: "",
  }),
  constantRow({
    warns: "7.0",
    gone: "7.1",
    name: "ActiveSupport::PerThreadRegistry",
    old: "ActiveSupport::PerThreadRegistry",
    decide: "use `thread_mattr_accessor` or `ActiveSupport::CurrentAttributes`",
  }),
  method({
    warns: "7.1",
    gone: "7.2",
    on: application,
    names: "secrets",
    rewrite: secretKeyBase,
    old: "Rails.application.secrets.secret_key_base",
    becomes: "Rails.application.secret_key_base",
    holds: "it.is_a?(String)",
  }),
  method({
    warns: "7.1",
    gone: "7.2",
    on: application,
    names: "secrets",
    rewrite: (call) => (secretKeyBase(call) ? undefined : {}),
    old: "Rails.application.secrets.api_key",
    decide: "move the value to the credentials, or read the file with `config_for(:secrets)`",
  }),
  method({
    since: "7.1",
    warns: "7.1",
    gone: "7.2",
    on: deprecation,
    names: "silence silenced= behavior= disallowed_behavior= disallowed_warnings= debug=",
    rewrite: onDeprecators,
    old: "ActiveSupport::Deprecation.silence { 1 }",
    becomes: "Rails.application.deprecators.silence { 1 }",
    holds: "it == 1",
  }),
  method({
    warns: "7.1",
    gone: "7.2",
    on: deprecation,
    names: "warn instance allow deprecate_methods deprecation_warning behavior silenced",
    old: 'ActiveSupport::Deprecation.warn("old")',
    decide: "make a deprecator with `ActiveSupport::Deprecation.new`, and add it to `Rails.application.deprecators`",
  }),
  method({
    warns: "7.1",
    gone: "7.2",
    place: "test",
    on: anything,
    names: "assert_deprecated assert_not_deprecated collect_deprecations",
    rewrite: (call) =>
      /eprecat/.test(call.arguments ? call.file.text(call.arguments).replace(/\/.*\/|".*"/, "") : "") ? undefined : {},
    old: "assert_deprecated { 1 }",
    decide: "give it the deprecator",
  }),
  method({
    since: "7.1",
    warns: "7.1",
    gone: "7.2",
    on: anything,
    names: "to_default_s",
    to: "to_s",
    old: "Date.new(2020, 1, 2).to_default_s",
    becomes: "Date.new(2020, 1, 2).to_s",
    holds: 'it == "2020-01-02"',
  }),
  method({
    warns: "7.1",
    gone: "7.2",
    on: anything,
    names: "clone_empty",
    old: '"a".html_safe.clone_empty',
    decide: "use `ActiveSupport::SafeBuffer.new`",
  }),
  constantRow({
    warns: "7.1",
    gone: "7.2",
    name: "ActiveSupport::LogSubscriber::BOLD ActiveSupport::LogSubscriber::CLEAR",
    old: "ActiveSupport::LogSubscriber::BOLD",
    decide: "use `color(text, color, bold: true)`",
  }),
  constantRow({
    warns: "7.2",
    gone: "8.0",
    name: "ActiveSupport::ProxyObject",
    to: "BasicObject",
    old: "Class.new(ActiveSupport::ProxyObject)",
    becomes: "Class.new(BasicObject)",
    holds: "!it.method_defined?(:inspect)",
  }),
  required({
    warns: "7.2",
    gone: "8.0",
    files: "active_support/proxy_object",
    since: "7.2",
    old: 'require "active_support/proxy_object"\nClass.new(ActiveSupport::ProxyObject)',
    becomes: "Class.new(BasicObject)",
  }),
  required({
    warns: "7.2",
    gone: "8.0",
    files: "rails/console/app rails/console/helpers rails/console/methods",
    old: 'require "rails/console/app"',
    decide: "extend the console through IRB's own API",
  }),
  constantRow({
    warns: "7.2",
    gone: "8.0",
    name: "Rails::ConsoleMethods",
    old: "Rails::ConsoleMethods",
    decide: "extend the console through IRB's own API",
  }),
  constantRow({
    warns: "8.0",
    gone: "8.1",
    name: "STATS_DIRECTORIES",
    old: "STATS_DIRECTORIES",
    decide: "use `Rails::CodeStatistics.register_directory`",
  }),
  method({
    warns: "8.0",
    gone: "8.1",
    on: constant("Benchmark"),
    names: "ms",
    rewrite: (_, { app, file }) => (app.gemVersion("benchmark", file).isAtLeast("0.5") ? undefined : {}),
    old: "Benchmark.ms { 1 }",
    decide: "add benchmark 0.5 or later to the Gemfile, or multiply `Benchmark.realtime` by 1000",
  }),
  method({
    warns: "8.1",
    on: anything,
    names: "mb_chars",
    rewrite: withoutChars,
    old: '"É".mb_chars.downcase.to_s',
    becomes: '"É".downcase.to_s',
    holds: 'it == "é"',
  }),
  constantRow({
    warns: "8.1",
    name: "ActiveSupport::Configurable",
    old: "ActiveSupport::Configurable",
    decide: "use `class_attribute` or `mattr_accessor`",
  }),
];
