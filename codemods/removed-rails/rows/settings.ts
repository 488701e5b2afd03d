import {
  type CodemodContext,
  type Node,
  argumentsOf,
  insertAfter,
  insertBefore,
  isCall,
  literalName,
  replace,
  textOf,
} from "../../../src/api/index.js";
import { type CallNode, callTaking, hidesText, isPrimary, pairsOf, words } from "../../../src/toolkit/index.js";
import { method } from "../forms.js";
import { anything } from "../receivers.js";
import type { Row, Verdict } from "../row.js";
import { asList, pathOf, setting, splitInto } from "../setting.js";

function showing(value: Node): Verdict | undefined {
  if (value.type === "TrueNode" || value.type === "FalseNode")
    return { edits: [replace(value, value.type === "TrueNode" ? ":all" : ":none")] };
  const isBoolean = isCall(value) && /[?!]$|^[=!<>]=?$/.test(value.name);
  return isBoolean ? { edits: [insertBefore(value, "("), insertAfter(value, ") ? :all : :none")] } : undefined;
}

function reloading(call: CallNode, value: Node): Verdict {
  const opposite =
    { TrueNode: "false", FalseNode: "true" }[value.type as string] ??
    (isPrimary(value) ? `!${textOf(value)}` : `!(${textOf(value)})`);
  return { edits: [replace(call.messageLoc!, "enable_reloading"), replace(value, opposite)] };
}

/** `pool_size: 5, pool_timeout: 1` among a cache store's options. */
const pooling: Row["judge"] = (key, { app }) => {
  const pairs = pairsOf(key.parent?.parent ?? undefined).filter((pair) =>
    /^pool_(?:size|timeout)$/.test(literalName(pair.key) ?? ""),
  );
  const hash = key.parent?.parent;
  const call = hash && callTaking(hash.parent?.type === "ArrayNode" ? hash.parent : hash);
  if (pairs[0]?.key !== key || !call) return undefined;
  const isStore =
    pathOf(call, app) === "cache_store" ||
    call.name === "lookup_store" ||
    /Cache::\w+Store$/.test(call.receiver ? textOf(call.receiver) : "");
  if (!isStore) return undefined;
  const [store] = argumentsOf(call).flatMap((each) => (each.type === "ArrayNode" ? each.elements : [each]));
  const name = call.name === "new" ? textOf(call.receiver!) : literalName(store);
  // A gem's store, such as Dalli's, still reads the old options.
  if (name && !/(?:^|::)(?:mem_?cache|redis_?cache)_?store$/i.test(name)) return undefined;
  if (!name) return { doubt: "only Rails' own stores take `pool:`, and which store this is cannot be seen" };
  const [first, last] = [pairs[0], pairs.at(-1)!];
  const areTogether =
    pairs.length === 1 ||
    (pairsOf(hash).indexOf(last) === pairsOf(hash).indexOf(first) + 1 &&
      !/#/.test(key.file.text({ start: first.end, end: last.start })));
  const options = pairs.map(
    (pair) =>
      `${literalName(pair.key)!.slice("pool_".length)}: ${pair.value.type === "ImplicitNode" ? literalName(pair.key) : textOf(pair.value)}`,
  );
  const edits = [replace({ start: first.start, end: last.end }, `pool: { ${options.join(", ")} }`)];
  return areTogether && !pairs.some((pair) => hidesText(pair, pair))
    ? { edits }
    : { doubt: "the two options have to be joined by hand" };
};

const JOB_ASSERTIONS = words(`assert_enqueued_with assert_enqueued_jobs assert_no_enqueued_jobs assert_performed_with
  assert_performed_jobs perform_enqueued_jobs enqueued_jobs assert_enqueued_emails assert_enqueued_email_with`);

/** Rails' test helpers used to put their own adapter in the place of the configured one. */
function adapterInTests(call: CallNode, value: Node, { app, locate }: CodemodContext): Verdict | undefined {
  const isForTests = ({ file }: Node): boolean => /config\/environments\/test\.rb$/.test(file.path);
  const isOverruled = app.nodesNamed("queue_adapter=").some((other) => other !== call && isForTests(other));
  const reachesTests = isForTests(call) || (/config\/application\.rb$/.test(call.file.path) && !isOverruled);
  if (!reachesTests || /\btest\b/.test(textOf(value))) return undefined;
  const assertion = [...JOB_ASSERTIONS].flatMap((name) => app.nodesNamed(name)).find((node) => isCall(node));
  return assertion && { doubt: `the test at ${locate(assertion)} needs the test adapter` };
}

const valueIs =
  (pattern: RegExp) =>
  (_: CallNode, value: Node): Verdict | undefined =>
    pattern.test(textOf(value)) ? {} : undefined;

export const SETTINGS: readonly Row[] = [
  setting({
    warns: "5.2",
    gone: "6.0",
    paths: "secret_token",
    old: 'config.secret_token = "abc"',
    decide: "set `secret_key_base`; cookies that the token signed can no longer be read",
  }),
  setting({
    since: "6.0",
    warns: "6.0",
    gone: "6.1",
    paths: "active_record.sqlite3.represent_boolean_as_integer",
    idle: "true",
    old: "config.active_record.sqlite3.represent_boolean_as_integer = true",
    becomes: "",
  }),
  setting({
    since: "6.0",
    warns: "6.0",
    gone: "6.1",
    paths: "action_view.finalize_compiled_template_methods",
    idle: "any",
    old: "config.action_view.finalize_compiled_template_methods = false",
    becomes: "",
  }),
  setting({
    since: "6.0",
    warns: "6.0",
    gone: "6.1",
    paths: "active_storage.queue",
    rewrite: splitInto("queues.analysis", "queues.purge"),
    old: "config.active_storage.queue = :low",
    becomes: "config.active_storage.queues.analysis = :low\nconfig.active_storage.queues.purge = :low",
    holds: "ActiveStorage.queues[:purge] == :low",
  }),
  setting({
    since: "6.1",
    warns: "6.1",
    gone: "7.0",
    paths: "action_view.raise_on_missing_translations",
    rewrite: ({ receiver }) =>
      isCall(receiver) ? { edits: [replace(receiver.messageLoc!, "i18n")] } : { doubt: "set it on `config.i18n`" },
    old: "config.action_view.raise_on_missing_translations = true",
    becomes: "config.i18n.raise_on_missing_translations = true",
    holds: '(ActionController::Base.helpers.t("no.such") rescue :raised) == :raised',
  }),
  setting({
    since: "7.0",
    warns: "7.0",
    gone: "7.0",
    paths: "autoloader",
    idle: ":zeitwerk",
    isSilent: true,
    old: "config.autoloader = :zeitwerk",
    becomes: "",
  }),
  setting({
    since: "6.1",
    warns: "6.1",
    gone: "7.0",
    paths: "action_dispatch.return_only_media_type_on_content_type",
    idle: "false",
    isSilent: true,
    old: "config.action_dispatch.return_only_media_type_on_content_type = false",
    becomes: "",
  }),
  setting({
    warns: "6.1",
    gone: "7.0",
    paths: "action_dispatch.hosts_response_app",
    old: "config.action_dispatch.hosts_response_app = Refusal",
    decide: "give it as `config.host_authorization = { response_app: ... }`",
  }),
  setting({
    since: "6.1",
    warns: "6.1",
    gone: "7.0",
    paths: "active_support.use_sha1_digests",
    rewrite: (call, value) => ({
      edits: [
        replace(call.messageLoc!, "hash_digest_class"),
        replace(value, `OpenSSL::Digest::${value.type === "TrueNode" ? "SHA1" : "MD5"}`),
      ],
      doubt: /True|False/.test(value.type) ? undefined : "its value is computed",
    }),
    old: "config.active_support.use_sha1_digests = true",
    becomes: "config.active_support.hash_digest_class = OpenSSL::Digest::SHA1",
    holds: 'ActiveSupport::Digest.hexdigest("a") == "86f7e437faa5a7fce15d1ddcb9eaeaea"',
  }),
  setting({
    since: "6.1",
    warns: "6.1",
    gone: "7.0",
    paths: "active_job.return_false_on_aborted_enqueue",
    idle: "true",
    old: "config.active_job.return_false_on_aborted_enqueue = true",
    becomes: "",
  }),
  setting({
    since: "6.1",
    warns: "6.1",
    gone: "7.0",
    paths: "active_record.allow_unsafe_raw_sql",
    idle: ":disabled",
    old: "config.active_record.allow_unsafe_raw_sql = :disabled",
    becomes: "",
  }),
  setting({
    since: "7.1",
    warns: "7.1",
    gone: "7.1",
    paths: "active_record.legacy_connection_handling",
    idle: "false",
    old: "config.active_record.legacy_connection_handling = false",
    becomes: "",
  }),
  setting({
    since: "7.0",
    warns: "7.0",
    gone: "7.1",
    paths: "active_record.partial_writes",
    rewrite: splitInto("partial_updates", "partial_inserts"),
    old: "config.active_record.partial_writes = false",
    becomes: "config.active_record.partial_updates = false\nconfig.active_record.partial_inserts = false",
    holds: "Post.first.then { |post| post.title = 'b'; sql_of { post.save! }.include?('pages') }",
  }),
  setting({
    since: "7.0",
    warns: "7.0",
    gone: "7.1",
    paths: "active_job.skip_after_callbacks_if_terminated",
    idle: "true",
    old: "config.active_job.skip_after_callbacks_if_terminated = true",
    becomes: "",
  }),
  setting({
    since: "7.0",
    warns: "7.0",
    gone: "7.1",
    paths: "action_controller.urlsafe_csrf_tokens",
    idle: "true",
    old: "config.action_controller.urlsafe_csrf_tokens = true",
    becomes: "",
  }),
  setting({
    warns: "7.0",
    gone: "7.1",
    paths: "action_dispatch.trusted_proxies",
    rewrite: valueIs(/^(?:["'/]|%r|IPAddr\.new)/),
    old: 'config.action_dispatch.trusted_proxies = IPAddr.new("10.1.1.1")',
    decide: "give a list; one value was added to `ActionDispatch::RemoteIp::TRUSTED_PROXIES`, and a list replaces them",
  }),
  setting({
    warns: "7.1",
    gone: "7.1",
    paths: "active_job.queue_adapter",
    rewrite: valueIs(/^:que$/),
    old: "config.active_job.queue_adapter = :que",
    decide: "use a version of the que gem that brings its own adapter",
  }),
  setting({
    since: "7.1",
    paths: "cache_classes",
    rewrite: reloading,
    old: "config.cache_classes = false",
    becomes: "config.enable_reloading = true",
    holds: "Rails.configuration.cache_classes == false",
  }),
  setting({
    since: "7.1",
    warns: "7.1",
    gone: "7.2",
    paths: "action_dispatch.show_exceptions",
    rewrite: (_, value) => showing(value),
    old: "config.action_dispatch.show_exceptions = false",
    becomes: "config.action_dispatch.show_exceptions = :none",
    holds: '(get("/nowhere") rescue :raised) == :raised',
  }),
  method({
    word: "show_exceptions",
    since: "7.1",
    warns: "7.1",
    gone: "7.2",
    on: anything,
    names: "[]=",
    rewrite: (call) =>
      literalName(argumentsOf(call)[0]) === "action_dispatch.show_exceptions"
        ? showing(argumentsOf(call)[1]!)
        : undefined,
    old: 'Rails.application.env_config["action_dispatch.show_exceptions"] = false',
    becomes: 'Rails.application.env_config["action_dispatch.show_exceptions"] = :none',
    holds: '(get("/nowhere") rescue :raised) == :raised',
  }),
  setting({
    since: "7.1",
    warns: "7.1",
    gone: "7.2",
    paths: "action_mailer.preview_path",
    rewrite: asList,
    old: 'config.action_mailer.preview_path = "spec/previews"',
    becomes: 'config.action_mailer.preview_paths = ["spec/previews"]',
    holds: 'Array(ActionMailer::Base.try(:preview_paths) || ActionMailer::Base.preview_path).include?("spec/previews")',
  }),
  setting({
    since: "7.0",
    warns: "7.1",
    gone: "7.2",
    paths: "enable_dependency_loading",
    idle: "any",
    old: "config.enable_dependency_loading = true",
    becomes: "",
  }),
  setting({
    since: "7.1",
    warns: "7.1",
    gone: "7.2",
    paths: "active_support.disable_to_s_conversion",
    idle: "any",
    old: "config.active_support.disable_to_s_conversion = true",
    becomes: "",
  }),
  setting({
    since: "7.1",
    warns: "7.1",
    gone: "7.2",
    paths: "active_support.use_rfc4122_namespaced_uuids active_support.remove_deprecated_time_with_zone_name",
    idle: "true",
    old: "config.active_support.use_rfc4122_namespaced_uuids = true",
    becomes: "",
  }),
  setting({
    since: "7.1",
    warns: "7.1",
    gone: "7.2",
    paths: "action_dispatch.return_only_request_media_type_on_content_type",
    isSilent: true,
    idle: "false",
    old: "config.action_dispatch.return_only_request_media_type_on_content_type = false",
    becomes: "",
  }),
  setting({
    since: "7.1",
    warns: "7.1",
    gone: "7.2",
    paths: "active_record.suppress_multiple_database_warning",
    idle: "any",
    old: "config.active_record.suppress_multiple_database_warning = true",
    becomes: "",
  }),
  setting({
    since: "7.1",
    warns: "7.1",
    gone: "7.2",
    paths: "active_storage.replace_on_assign_to_many active_storage.silence_invalid_content_types_warning",
    idle: "true",
    old: "config.active_storage.replace_on_assign_to_many = true",
    becomes: "",
  }),
  setting({
    warns: "7.1",
    gone: "7.2",
    paths: "active_support.cache_format_version",
    rewrite: valueIs(/^6\.1$/),
    old: "config.active_support.cache_format_version = 6.1",
    decide: "use 7.0 or later, once no server on Rails 6.1 reads the cache",
  }),
  {
    since: "7.1",
    warns: "7.1",
    gone: "7.2",
    place: "config",
    names: ["pool_size", "pool_timeout"],
    words: ["pool_size", "pool_timeout"],
    judge: pooling,
    old: "config.cache_store = :redis_cache_store, { pool_size: 3, pool_timeout: 1 }",
    becomes: "config.cache_store = :redis_cache_store, { pool: { size: 3, timeout: 1 } }",
    holds: "Rails.cache.redis.size == 3",
  },
  setting({
    warns: "7.2",
    gone: "7.2",
    changesMeaning: true,
    paths: "active_job.queue_adapter",
    rewrite: adapterInTests,
    old: "config.active_job.queue_adapter = :inline",
    decide: "tests now run with this adapter too; set `:test` for them, or define `queue_adapter_for_test`",
  }),
  setting({
    since: "7.2",
    warns: "7.2",
    gone: "8.0",
    paths: "read_encrypted_secrets",
    idle: "any",
    old: "config.read_encrypted_secrets = true",
    becomes: "",
  }),
  setting({
    since: "7.2",
    warns: "7.2",
    gone: "8.0",
    paths:
      "action_controller.allow_deprecated_parameters_hash_equality active_record.allow_deprecated_singular_associations_name",
    idle: "false",
    old: "config.action_controller.allow_deprecated_parameters_hash_equality = false",
    becomes: "",
  }),
  setting({
    since: "7.2",
    warns: "7.2",
    gone: "8.0",
    paths: "active_record.commit_transaction_on_non_local_return active_job.use_big_decimal_serializer",
    idle: "true",
    old: "config.active_record.commit_transaction_on_non_local_return = true",
    becomes: "",
  }),
  setting({
    since: "7.2",
    warns: "7.2",
    gone: "8.0",
    paths: "active_record.sqlite3_production_warning",
    idle: "any",
    old: "config.active_record.sqlite3_production_warning = false",
    becomes: "",
  }),
  setting({
    warns: "7.2",
    gone: "8.0",
    paths: "active_record.warn_on_records_fetched_greater_than",
    old: "config.active_record.warn_on_records_fetched_greater_than = 1000",
    decide: "subscribe to `sql.active_record` and read `row_count`, or do without",
  }),
  setting({
    warns: "8.0",
    gone: "8.1",
    paths: "active_job.enqueue_after_transaction_commit",
    old: "config.active_job.enqueue_after_transaction_commit = :always",
    decide: "set `self.enqueue_after_transaction_commit` to `true` or `false` in `ApplicationJob`",
  }),
  setting({
    warns: "8.0",
    gone: "8.1",
    paths: "active_job.queue_adapter",
    rewrite: valueIs(/^:sucker_punch$/),
    old: "config.active_job.queue_adapter = :sucker_punch",
    decide: "use sucker_punch 3.2 or later, which brings its own adapter",
  }),
  setting({
    since: "8.1",
    warns: "8.1",
    paths: "active_support.to_time_preserves_timezone",
    idle: ":zone",
    old: "config.active_support.to_time_preserves_timezone = :zone",
    becomes: "",
  }),
  setting({
    since: "8.1",
    warns: "8.1",
    paths: "action_dispatch.ignore_leading_brackets",
    idle: "false",
    old: "config.action_dispatch.ignore_leading_brackets = false",
    becomes: "",
  }),
];
