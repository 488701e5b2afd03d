// Rewritten models on real ActiveRecord.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { run } from "../../src/index.ts";
import { REPOSITORY, lockFile, makeProject, read, writeFiles } from "../support/project.js";
import { VERSIONS, gemHome, runWithActiveRecord } from "./gems.js";

const SCHEMA = `
  ActiveRecord::Schema.define(version: 1) do
    create_table("orders") { |t| t.string "state", "city"; t.integer "kind"; t.text "tags", "prefs", "links", "days", "rows"; t.date "due_on" }
  end`;

async function rewrite(root, options) {
  const { summary, problems } = await run({ cwd: root, root, write: true, ...options });
  expect([summary.reviews, problems]).toEqual([0, []]);
  return summary.fixes;
}

describe.each(VERSIONS)("ActiveRecord %s", (version) => {
  const hasKeywords = version >= "7.1";
  const app = (body) =>
    makeProject({
      "Gemfile.lock": lockFile(`${version}.0`),
      "db/schema.rb": SCHEMA,
      "app/models/order.rb": `class Order < ActiveRecord::Base\n${body}\nend\n`,
    });
  const ruby = (root, script) => runWithActiveRecord(version, root, script);

  test("a forgotten assignment reaches the database", async () => {
    const root = app('def ship\n  state = "shipped"\n  save!\nend');
    const script = "order = Order.new; order.ship; order.reload.state";
    expect(ruby(root, script)).toBe(null);
    expect(await rewrite(root)).toBe(1);
    expect(ruby(root, script)).toBe("shipped");
  });

  test("nil and [] stay apart, and all else about the column stays", async () => {
    const root = app(
      hasKeywords
        ? "serialize :tags, type: Array, coder: YAML\nserialize :prefs, type: Hash, default: { 'a' => 1 }"
        : "serialize :tags, Array\nserialize :prefs, Hash, default: { 'a' => 1 }",
    );
    const script = `{
      trip: [nil, [], ["a"]].map { |tags| Order.create!(tags: tags).reload.tags },
      old: [Order.find(2).tags, Order.find(3).tags],
      stored: Order.last.tags_before_type_cast,
      appended: Order.last.then { |order| order.tags << "b"; order.save!; order.reload.tags },
      found: Order.where(tags: ["a", "b"]).exists?,
      wrong: outcome { Order.create!(tags: { a: 1 }) },
      unsafe: outcome { Order.connection.execute("INSERT INTO orders (tags) VALUES ('--- [!ruby/object:Object {}]')"); Order.last.tags },
      default: Order.new.prefs,
    }.tap { Order.where(id: 3).update_all(tags: ["a"]) }`;
    const kept = {
      stored: "---\n- a\n",
      appended: ["a", "b"],
      found: true,
      wrong: "ActiveRecord::SerializationTypeMismatch",
      unsafe: "Psych::DisallowedClass",
      default: { a: 1 },
    };
    expect(ruby(root, script)).toEqual({ ...kept, trip: [[], [], ["a"]], old: [[], ["a"]] });
    expect(await rewrite(root)).toBe(2);
    expect(ruby(root, script)).toEqual({ ...kept, trip: [null, [], ["a"]], old: [null, ["a"]] });
  });

  test.runIf(hasKeywords)("JSON, a custom coder and yaml options carry over", async () => {
    const root = app(`
      module Csv
        def self.load(text) = text.split(",")
        def self.dump(list) = list.join(",")
      end
      serialize :links, coder: JSON, type: Hash
      serialize :rows, coder: Csv, type: Array
      serialize :days, type: Array, yaml: { permitted_classes: [Date] }`);
    const script = `
      full = Order.create!(links: { "a" => 1 }, rows: %w[a b], days: [Date.new(2020, 1, 2)]).reload
      empty = Order.create!(links: {}, rows: [], days: []).reload
      [full.links_before_type_cast, full.rows_before_type_cast, Order.first.days.first.year, empty.links, empty.rows, outcome { Order.create!(links: []) }, Order.new.links]`;
    const kept = ['{"a":1}', "a,b", 2020, {}, [], "ActiveRecord::SerializationTypeMismatch"];
    expect(ruby(root, script)).toEqual([...kept, {}]);
    expect(await rewrite(root)).toBe(3);
    expect(ruby(root, script)).toEqual([...kept, null]);
  });

  test("rows written through the released coder load through today's", async () => {
    const call = `serialize :tags, ${hasKeywords ? "type: Array, coder: YAML" : "Array"}`;
    const root = app(call);
    await rewrite(root);
    const coder = "app/coders/nullable_serializer.rb";
    const current = read(root, coder);
    writeFiles(root, { [coder]: read(REPOSITORY, "fixtures/released/0.1/nullable_serializer.rb") });
    ruby(root, '[nil, [], ["a"]].map { |tags| Order.create!(tags: tags).id }');
    writeFiles(root, { [coder]: current });
    expect(ruby(root, "Order.order(:id).map(&:tags)")).toEqual([null, [], ["a"]]);
  });

  test("rails-upgrade's forms run without a deprecation", async () => {
    const root = app(`
      enum kind: { retail: 0, trade: 1 }, _prefix: true
      serialize :tags, Array
      serialize :links, JSON
      validate { errors[:base] << "is closed" if state == "closed" }
      def move(city) = update_attributes!(city: city)
      def due = due_on.to_s(:db)
      def self.local(city) = find_all_by_city_and_state(city, "open")
      def self.seed = find_or_create_by_state("open")`);
    writeFiles(root, {
      "db/migrate/1_add_note.rb":
        "class AddNote < ActiveRecord::Migration\n  def change = add_column(:orders, :note, :string)\nend\n",
    });
    const script = `
      load "db/migrate/1_add_note.rb"
      AddNote.migrate(:up)
      order = Order.seed
      order.update!(kind: :trade, tags: ["a"], links: { "b" => 1 }, due_on: Date.new(2020, 1, 2))
      order.move("Oslo")
      [Order.local("Oslo").map(&:kind_trade?), order.reload.tags_before_type_cast, order.links, order.due, Order.new(state: "closed").tap(&:valid?).errors.to_a]`;
    expect(await rewrite(root, { only: ["rails-upgrade"] })).toBe({ 6.1: 5, "7.0": 7 }[version] ?? 9);
    expect(ruby(root, script)).toEqual([[true], "---\n- a\n", { b: 1 }, "2020-01-02", ["is closed"]]);
  });
});

test.runIf(VERSIONS.includes("6.1"))(
  "ActiveRecord 6.1's own source still loads and saves a record after a rewrite",
  async () => {
    const gems = path.join(gemHome("6.1"), "gems");
    const root = makeProject({
      "db/schema.rb": SCHEMA,
      "app/models/order.rb": "class Order < ActiveRecord::Base\nend\n",
    });
    const names = fs.readdirSync(gems).filter((name) => /^active(record|model|support)-/.test(name));
    for (const name of names)
      fs.cpSync(path.join(gems, name, "lib"), path.join(root, name, "lib"), { recursive: true });
    const { summary } = await run({ cwd: root, root, write: true });
    expect(summary.fixes).toBeGreaterThan(50);
    const script = `
    ActiveRecord.eager_load!
    [Order.create!(state: "new").reload.state, Order.method(:create!).source_location.first.start_with?(Dir.pwd)]`;
    expect(
      runWithActiveRecord("6.1", root, script, { loadPath: names.map((name) => path.join(root, name, "lib")) }),
    ).toEqual(["new", true]);
  },
);
