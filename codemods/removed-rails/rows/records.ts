// Active Record and Active Storage.
import {
  type CodemodContext,
  type Node,
  argumentsOf,
  between,
  insertAfter,
  insertBefore,
  isCall,
  literalName,
  replace,
  textOf,
} from "../../../src/api/index.js";
import { type CallNode, SPLATS, is, isOnSelf, pairsOf } from "../../../src/toolkit/index.js";
import { aliasingMethod } from "../aliases.js";
import { constantRow, method, moved, option } from "../forms.js";
import {
  anything,
  bare,
  blob,
  callback,
  classBelow,
  connection,
  constant,
  modelClass,
  query,
  resultOf,
  surely,
  valueOf,
} from "../receivers.js";
import type { Row, Verdict } from "../row.js";
import { splitInto } from "../setting.js";

const BASE = "ActiveRecord::Base";
const PRELOADER = "ActiveRecord::Associations::Preloader";
const result = surely(resultOf("select_all exec_query", anything));

function preloading(call: CallNode, { app }: CodemodContext): Verdict {
  const [records, associations, scope] = argumentsOf(call);
  const creation = call.receiver;
  if (
    !isCall(creation, "new") ||
    creation.arguments ||
    !records ||
    !associations ||
    argumentsOf(call).some((each) => is(each, SPLATS))
  )
    return { doubt: "give the records and associations to `new`, and then send `call`" };
  // The old method took one record too.
  const { is: kind } = app.inferType(records);
  const isList = kind === "list" || kind === "relation" || records.type === "ArrayNode";
  const list = isList
    ? textOf(records)
    : kind === "instance"
      ? `[${textOf(records)}]`
      : `Array.wrap(${textOf(records)})`;
  const wanted = associations.type === "KeywordHashNode" ? `{ ${textOf(associations)} }` : textOf(associations);
  const given = [`records: ${list}`, `associations: ${wanted}`, ...(scope ? [`scope: ${textOf(scope)}`] : [])];
  const span = { start: creation.messageLoc!.end, end: call.end };
  return {
    edits: [replace(span, `(${given.join(", ")}).call`)],
    doubt: /#(?!\{)/.test(call.file.text(span)) ? "a comment inside it would be lost" : undefined,
  };
}

function throughPool(call: CallNode): Verdict {
  const { receiver } = call;
  return isCall(receiver, "connection", "lease_connection")
    ? { edits: [replace(receiver.messageLoc!, "connection_pool")] }
    : { edits: [replace(call.messageLoc!, `pool.${call.name}`)] };
}

function arelColumn(call: CallNode): Verdict {
  const [name, table] = argumentsOf(call);
  if (!name || table) return { doubt: "index the table that it is given" };
  return {
    edits: [
      replace({ start: call.messageLoc!.start, end: name.start }, "arel_table["),
      replace({ start: name.end, end: call.end }, "]"),
    ],
  };
}

/** Before 6.1, `where.not(a: 1, b: 2)` left out the rows with either value. */
function neitherNor(call: CallNode): Verdict | undefined {
  const [hash, more] = argumentsOf(call);
  const pairs = pairsOf(hash);
  if (!isCall(call.receiver, "where") || more || pairs.length < 2) return undefined;
  if (hash!.type !== "KeywordHashNode" || !call.openingLoc)
    return { doubt: "give each condition a `where.not` of its own" };
  const gaps = pairs.slice(1).map((pair, index) => between(pairs[index]!, pair));
  return {
    edits: gaps.map((gap) => replace(gap, ").where.not(")),
    doubt: gaps.some((gap) => call.file.text(gap).includes("#")) ? "a comment inside it would be lost" : undefined,
  };
}

const TERM = /(?:["`]?\w+["`]?\.)?["`]?\w+["`]?(?:::\w+)?/.source;
const PLAIN_COLUMN = `(?:${TERM}|\\w+\\((?:${TERM})?\\))(?:\\s+(?:as\\s+)?\\w+)?(?:\\s+nulls\\s+(?:first|last))?`;
const PLAIN_COLUMNS = new RegExp(`^\\s*${PLAIN_COLUMN}(?:\\s*,\\s*${PLAIN_COLUMN})*\\s*$`, "i");

/** Whatever is put into it, it is more than columns. */
function isComputedSql(node: Node): boolean {
  if (node.type !== "InterpolatedStringNode") return false;
  const text = node.parts.map((part) => literalName(part) ?? "a").join("");
  return /[-+*/=<>']|\([^)]*,|\bCASE\b/i.test(text);
}

/** Anything but columns and one function of one has to be marked as SQL. */
function markingSql(call: CallNode): Verdict | undefined {
  const isRaw = (node: Node): boolean =>
    node.type === "StringNode" && !PLAIN_COLUMNS.test(node.unescaped) && node.unescaped.trim() !== "";
  const raw = argumentsOf(call).filter(isRaw);
  const computed = argumentsOf(call).filter(isComputedSql);
  if (raw.length + computed.length === 0) return undefined;
  return {
    edits: [...raw, ...computed].flatMap((node) => [insertBefore(node, "Arel.sql("), insertAfter(node, ")")]),
    doubt: computed.length > 0 ? "mark it as SQL only if no user's text can get into it" : undefined,
  };
}

export const RECORDS: readonly Row[] = [
  method({
    warns: "6.0",
    gone: "6.1",
    on: result,
    names: "to_hash",
    to: "to_a",
    old: `${BASE}.connection.select_all("SELECT 1 AS a").to_hash`,
    becomes: `${BASE}.connection.select_all("SELECT 1 AS a").to_a`,
    holds: 'it == [{ "a" => 1 }]',
  }),
  method({
    warns: "6.0",
    gone: "6.1",
    changesMeaning: true,
    on: anything,
    names: "not",
    rewrite: neitherNor,
    old: 'Post.where.not(title: "a", pages: 2).count',
    becomes: 'Post.where.not(title: "a").where.not(pages: 2).count',
    holds: "it == 0",
  }),
  method({
    warns: "5.2",
    gone: "6.1",
    changesMeaning: true,
    on: query,
    names: "order reorder pluck",
    rewrite: markingSql,
    old: 'Post.pluck("pages + 1")',
    becomes: 'Post.pluck(Arel.sql("pages + 1"))',
    holds: "it == [2]",
  }),
  option({
    warns: "6.0",
    gone: "6.1",
    on: anything,
    names: "variant representation preview",
    key: "combine_options",
    old: 'Post.first.cover.variant(combine_options: { resize: "9x9" })',
    decide: "give the operations themselves, in the order in which they apply",
  }),
  constantRow({
    warns: "6.0",
    gone: "6.1",
    name: "ActiveStorage::Downloading",
    old: "ActiveStorage::Downloading",
    decide: "use `blob.open`",
  }),
  method({
    since: "6.1",
    warns: "6.1",
    gone: "7.0",
    on: modelClass,
    names: "connection_config",
    to: "connection_db_config.configuration_hash",
    old: `${BASE}.connection_config`,
    becomes: `${BASE}.connection_db_config.configuration_hash`,
    holds: 'it[:adapter] == "sqlite3"',
  }),
  method({
    warns: "6.1",
    gone: "7.0",
    on: query,
    names: "arel_attribute",
    rewrite: arelColumn,
    old: "Post.arel_attribute(:title)",
    becomes: "Post.arel_table[:title]",
    holds: 'it.name == "title"',
  }),
  method({
    since: "7.0",
    warns: "7.0",
    gone: "7.0",
    on: surely(resultOf("new", constant(PRELOADER))),
    names: "preload",
    rewrite: preloading,
    old: `posts = Post.all.to_a\n${PRELOADER}.new.preload(posts, :notes)`,
    becomes: `posts = Post.all.to_a\n${PRELOADER}.new(records: posts, associations: :notes).call`,
    holds: "posts.first.notes.loaded?",
  }),
  method({
    since: "7.0",
    warns: "7.0",
    gone: "7.0",
    on: callback,
    names: "raw_filter",
    to: "filter",
    old: "Post._save_callbacks.map { |each| each.raw_filter }",
    becomes: "Post._save_callbacks.map { |each| each.filter }",
    holds: "it.include?(:stamp)",
  }),
  option({
    since: "6.1",
    warns: "6.1",
    gone: "7.0",
    on: anything,
    names: "configs_for",
    key: "spec_name",
    toKey: "name",
    old: `${BASE}.configurations.configs_for(env_name: "test", spec_name: "primary")`,
    becomes: `${BASE}.configurations.configs_for(env_name: "test", name: "primary")`,
    holds: 'it.adapter == "sqlite3"',
  }),
  method({
    warns: "6.1",
    gone: "7.0",
    word: "configurations",
    on: surely(resultOf("configurations", modelClass)),
    names: "[] fetch to_h default_hash each first values",
    old: `${BASE}.configurations["test"]`,
    decide: "use `configs_for(env_name:, name:).configuration_hash`, whose keys are symbols",
  }),
  option({
    warns: "6.1",
    gone: "7.0",
    on: modelClass,
    names: "connected_to",
    key: "database",
    old: `${BASE}.connected_to(database: :archive) {}`,
    decide: "declare it with `connects_to`, and ask for its `role:` or `shard:`",
  }),
  method({
    warns: "6.1",
    gone: "7.0",
    on: result,
    names: "map! collect!",
    old: `${BASE}.connection.select_all("SELECT 1").map! { 1 }`,
    decide: "keep what `map` gives",
  }),
  method({
    since: "6.1",
    warns: "6.1",
    gone: "7.0",
    on: blob,
    names: "service_url",
    to: "url",
    old: "Post.first.cover.service_url",
    becomes: "Post.first.cover.url",
    holds: 'it.end_with?("/a.txt")',
  }),
  method({
    since: "6.1",
    warns: "6.1",
    gone: "7.0",
    on: constant("ActiveStorage::Blob"),
    names: "create_after_upload!",
    to: "create_and_upload!",
    old: 'ActiveStorage::Blob.create_after_upload!(io: StringIO.new("a"), filename: "a")',
    becomes: 'ActiveStorage::Blob.create_and_upload!(io: StringIO.new("a"), filename: "a")',
    holds: 'it.download == "a"',
  }),
  moved({
    since: "7.0",
    warns: "7.0",
    gone: "7.1",
    on: surely(modelClass),
    to: "ActiveRecord",
    names: `default_timezone schema_format maintain_test_schema timestamped_migrations verbose_query_logs writing_role reading_role
      index_nested_attribute_errors error_on_ignored_order dump_schema_after_migration dump_schemas action_on_strict_loading_violation`,
    old: `${BASE}.default_timezone`,
    becomes: "ActiveRecord.default_timezone",
    holds: "it == :utc",
  }),
  moved({
    since: "7.0",
    warns: "7.0",
    gone: "7.0",
    on: surely(modelClass),
    to: "ActiveRecord",
    names: "use_yaml_unsafe_load yaml_column_permitted_classes",
    old: `${BASE}.use_yaml_unsafe_load`,
    becomes: "ActiveRecord.use_yaml_unsafe_load",
    holds: "it == false",
  }),
  method({
    since: "7.0",
    warns: "7.0",
    gone: "7.1",
    place: "model",
    on: (call, app) => (isOnSelf(call) ? modelClass(call, app) : "no"),
    names: "partial_writes=",
    rewrite: (call) => splitInto("partial_updates", "partial_inserts")(call, argumentsOf(call)[0]!),
    old: "self.partial_writes = false",
    becomes: "self.partial_updates = false\nself.partial_inserts = false",
    holds: "Post.first.then { |post| post.title = 'b'; sql_of { post.save! }.include?('pages') }",
  }),
  option({
    since: "7.0",
    warns: "7.0",
    gone: "7.1",
    on: anything,
    names: "configs_for",
    key: "include_replicas",
    toKey: "include_hidden",
    old: `${BASE}.configurations.configs_for(env_name: "test", include_replicas: true)`,
    becomes: `${BASE}.configurations.configs_for(env_name: "test", include_hidden: true)`,
    holds: "it.size == 1",
  }),
  method({
    since: "7.0",
    warns: "7.0",
    gone: "7.1",
    on: constant("ActiveStorage::Current"),
    names: "host=",
    rewrite: (call) => ({
      edits: [
        replace(call.messageLoc!, "url_options"),
        insertBefore(call.arguments!, "{ host: "),
        insertAfter(call.arguments!, " }"),
      ],
    }),
    old: 'ActiveStorage::Current.host = "http://files.example"',
    becomes: 'ActiveStorage::Current.url_options = { host: "http://files.example" }',
    holds: 'Post.first.cover.url.start_with?("http://files.example/")',
  }),
  method({
    warns: "7.0",
    gone: "7.1",
    on: constant("ActiveStorage::Current"),
    names: "host set",
    rewrite: (call) =>
      call.name === "host" || pairsOf(argumentsOf(call)[0]).some(({ key }) => literalName(key) === "host")
        ? {}
        : undefined,
    old: "ActiveStorage::Current.host",
    decide: "use `url_options`, a hash with `host:`",
  }),
  method({
    since: "7.1",
    warns: "7.1",
    gone: "7.1",
    isInterim: true,
    word: "SchemaMigration",
    on: constant("ActiveRecord::SchemaMigration"),
    names: "table_name all_versions",
    rewrite: (call) => ({
      edits: [
        replace(
          call.receiver!,
          `${textOf(call.receiver!).startsWith("::") ? "::" : ""}${BASE}.connection.schema_migration`,
        ),
        replace(call.messageLoc!, call.name.replace("all_", "")),
      ],
    }),
    old: "ActiveRecord::SchemaMigration.table_name",
    becomes: `${BASE}.connection.schema_migration.table_name`,
    holds: 'it == "schema_migrations"',
  }),
  method({
    warns: "7.1",
    gone: "7.1",
    word: "ActiveRecord",
    on: constant("ActiveRecord::SchemaMigration", "ActiveRecord::InternalMetadata"),
    names:
      "all where pluck first last count create create! delete_all find_by table_name create_table table_exists? [] []=",
    rewrite: (call) => (/SchemaMigration\.table_name$/.test(textOf(call)) ? undefined : {}),
    old: "ActiveRecord::SchemaMigration.pluck(:version)",
    decide: "it is no model now; ask the connection (from 7.2, the pool) for `schema_migration` or `internal_metadata`",
  }),
  method({
    warns: "7.1",
    gone: "7.1",
    word: "Migrator",
    on: surely(classBelow(/^ActiveRecord::Migrator$/)),
    names: "new",
    rewrite: (call) => (call.arguments && !/metadata/.test(textOf(call.arguments)) ? {} : undefined),
    old: "ActiveRecord::Migrator.new(:up, [], schema_migration)",
    decide: "it takes `schema_migration` and `internal_metadata` after the migrations; a `MigrationContext` has both",
  }),
  method({
    warns: "7.1",
    gone: "7.2",
    on: modelClass,
    names: "clear_active_connections! clear_all_connections! clear_reloadable_connections! flush_idle_connections!",
    rewrite: (call) =>
      isCall(valueOf(call.receiver), "connection_handler")
        ? undefined
        : { edits: [insertBefore(call.messageLoc!, "connection_handler.")] },
    old: `${BASE}.clear_active_connections!`,
    becomes: `${BASE}.connection_handler.clear_active_connections!`,
    holds: `!${BASE}.connection_pool.active_connection?`,
  }),
  method({
    since: "7.1",
    warns: "7.1",
    gone: "7.2",
    on: constant("ActiveRecord::Migration"),
    names: "check_pending!",
    rewrite: (call) => ({
      edits: [replace(call.messageLoc!, "check_all_pending!")],
      doubt: call.arguments ? "the new method takes no connection, and checks them all" : undefined,
    }),
    old: "ActiveRecord::Migration.check_pending!",
    becomes: "ActiveRecord::Migration.check_all_pending!",
  }),
  method({
    since: "7.2",
    warns: "7.2",
    gone: "7.2",
    on: connection,
    names: "migration_context schema_migration internal_metadata",
    rewrite: throughPool,
    old: `${BASE}.connection.migration_context`,
    becomes: `${BASE}.connection_pool.migration_context`,
    holds: "it.needs_migration? == false",
  }),
  method({
    since: "7.1",
    warns: "7.1",
    gone: "7.2",
    on: resultOf("connection_handler", anything),
    names: "all_connection_pools",
    to: "connection_pool_list(:all)",
    old: `${BASE}.connection_handler.all_connection_pools`,
    becomes: `${BASE}.connection_handler.connection_pool_list(:all)`,
    holds: "it.size == 1",
  }),
  method({
    warns: "7.1",
    gone: "7.2",
    place: "model",
    on: bare,
    names: "alias_attribute",
    rewrite: aliasingMethod,
    old: "alias_attribute :remarks, :notes",
    becomes: "alias_method :remarks, :notes\nalias_method :remarks=, :notes=",
    holds: "Post.first.remarks == []",
  }),
  method({
    warns: "7.1",
    gone: "7.2",
    on: surely(modelClass),
    names: "remove_connection",
    rewrite: (call) => (call.arguments ? {} : undefined),
    old: `${BASE}.remove_connection("Archive")`,
    decide: "call it without a name, on the class that made the connection",
  }),
  option({
    warns: "7.1",
    gone: "7.2",
    on: query,
    names: "merge",
    key: "rewhere",
    old: "Post.all.merge(Post.all, rewhere: true)",
    decide: "`merge` now always replaces a condition on the same column; drop the option, or use `and`",
  }),
  method({
    warns: "7.1",
    gone: "7.2",
    on: constant("ActiveRecord::LogSubscriber"),
    names: "runtime runtime= reset_runtime",
    old: "ActiveRecord::LogSubscriber.runtime",
    decide: "subscribe to `sql.active_record` and add up the durations",
  }),
  method({
    since: "7.2",
    warns: "7.2",
    gone: "8.0",
    on: surely(resultOf("connection_pool", modelClass)),
    names: "connection",
    to: "lease_connection",
    old: `${BASE}.connection_pool.connection`,
    becomes: `${BASE}.connection_pool.lease_connection`,
    holds: 'it.adapter_name == "SQLite"',
  }),
  method({
    warns: "8.0",
    gone: "8.1",
    on: anything,
    names: "unsigned_float unsigned_decimal",
    old: "table.unsigned_decimal :price",
    decide: "use `float` or `decimal` with a check constraint",
  }),
  method({
    warns: "8.1",
    on: modelClass,
    names: "signed_id_verifier_secret=",
    old: `${BASE}.signed_id_verifier_secret = "abc"`,
    decide: "set `signed_id_verifier` on the model, or use `Rails.application.message_verifiers`",
  }),
];
