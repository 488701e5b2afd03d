// Repaired readers on real ActiveRecord, beside the same code before the repair.
import { expect, test } from "vitest";
import { run } from "../../src/index.ts";
import { REPOSITORY, lockFile, makeProject, read } from "../support/project.js";
import { CHANGES, LOOKS, attributeOf } from "../support/readers.js";
import { VERSIONS, runWithActiveRecord } from "./gems.js";

const STORED = { Array: '["a"]', Hash: '{ "a" => 1 }', Set: 'Set["a"]' };

/** Each reader has a model, a table and an attribute of its own. */
const READERS = [...LOOKS, ...CHANGES].map((row, index) => {
  const { name, type } = attributeOf(row);
  const column = `${name}${index}`;
  return {
    source: row[0],
    body: row[0].replaceAll(name, column),
    column,
    type,
    model: `Poll${index}`,
    table: `poll${index}s`,
    isLook: index < LOOKS.length,
  };
});

function appOn(version) {
  const call = ({ column, type }) => `serialize :${column}, ${version >= "7.1" ? `coder: YAML, type: ${type}` : type}`;
  const tables = READERS.map(({ table, column }) => `create_table("${table}") { |t| t.text "${column}" }`);
  const models = READERS.map((reader) => [
    `app/models/${reader.model.toLowerCase()}.rb`,
    `class ${reader.model} < ActiveRecord::Base\n${call(reader)}\n${reader.body}\nend\n`,
  ]);
  return makeProject({
    "config/application.rb": "",
    "Gemfile.lock": lockFile(`${version}.0`),
    "db/schema.rb": `ActiveRecord::Schema.define(version: 1) do\n${tables.join("\n")}\nend\n`,
    ...Object.fromEntries(models),
  });
}

/** For a new, an unset, an emptied and a filled record: the answer, whether a look dirtied it, and what is saved. */
const SCRIPT = `
  holder = ActiveRecord.respond_to?(:yaml_column_permitted_classes=) ? ActiveRecord : ActiveRecord::Base
  holder.yaml_column_permitted_classes = [Symbol, Set]
  def observe(model, column, stored, is_look)
    model.delete_all
    ids = [nil, stored.class.new, stored].map do |value|
      model.new.tap { |record| record[column] = value if value; record.save!(validate: false) }.id
    end
    [model.new, *ids.map { |id| model.find(id) }].map do |record|
      answer = record.go.inspect
      is_dirtied = is_look && record.changed?
      record.save!(validate: false)
      [answer, is_dirtied, record.reload[column].presence.inspect]
    end
  end
  [${READERS.map(({ model, column, type, isLook }) => `observe(${model}, :${column}, ${STORED[type]}, ${isLook})`).join(",\n")}]`;

test.each(VERSIONS)("on ActiveRecord %s the page's recipes keep NULL meaning empty", async (version) => {
  const root = makeProject({
    "config/application.rb": "",
    "Gemfile.lock": lockFile(`${version}.0`),
    "db/schema.rb": 'ActiveRecord::Schema.define(version: 1) { create_table("orders") { |t| t.text "coupons" } }',
    "app/models/order.rb": `class Order < ActiveRecord::Base\n  serialize :coupons, ${version >= "7.1" ? "coder: YAML, type: " : ""}Array, default: []\nend\n`,
  });
  runWithActiveRecord(version, root, "Order.create!(coupons: []).id");
  await run({ cwd: root, root, write: true });
  const [, recipe] = /```ruby\n(.*)\n```/.exec(read(REPOSITORY, "codemods/nullable-serialize/README.md"));
  const script = `before = Order.first.coupons; ${recipe}; [before, Order.first.coupons, Order.create!.reload.coupons]`;
  expect(runWithActiveRecord(version, root, script)).toEqual([null, [], []]);
});

test.each(VERSIONS)("on ActiveRecord %s each reader answers and saves as before", async (version) => {
  const root = appOn(version);
  const observe = () =>
    Object.fromEntries(runWithActiveRecord(version, root, SCRIPT).map((seen, index) => [READERS[index].source, seen]));
  const before = observe();
  const { findings } = await run({
    cwd: root,
    root,
    write: true,
    options: { "nullable-serialize": { readers: "repair" } },
  });
  expect(findings.filter(({ reason }) => reason)).toEqual([]);
  expect(findings.filter(({ message }) => message.includes("cannot tell nil"))).toHaveLength(READERS.length);
  expect(observe()).toEqual(before);
  expect(runWithActiveRecord(version, root, "[Poll0.new.tags0, Poll0.create!(tags0: []).reload.tags0]")).toEqual([
    null,
    [],
  ]);
});
