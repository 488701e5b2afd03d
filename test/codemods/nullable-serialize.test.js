import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { run } from "../../src/index.ts";
import { REPOSITORY, expectFindings, lockFile, makeProject, read } from "../support/project.js";

const check = (rails, files, options) =>
  expectFindings(
    { "config/application.rb": "", "Gemfile.lock": lockFile(rails), ...files },
    { only: ["nullable-serialize"], ...options },
  );
const poll = (body) => ({ "app/models/poll.rb": `\n    class Poll < ActiveRecord::Base${body}\n    end` });
const CODER_PATH = "app/coders/nullable_serializer.rb";
const created = ({ files }) => files.filter((file) => file.created).map((file) => file.path);

describe("call forms", () => {
  test("up to 7.0 the coder is positional, and keywords are not read", () =>
    check("6.1.7", {
      ...poll(`
    serialize :a, Array # FIX: serialize :a, NullableSerializer.new(:a, Array)
    serialize("b", Hash, default: {}) # FIX: serialize("b", NullableSerializer.new("b", Hash), default: {})
    serialize :c, Prefs # FIX
    serialize :d, Csv
    serialize :e, JSON
    serialize :f, Object
    serialize :g, type: Array
    serialize :h, SomeGem::Thing # HOLD: may be a coder
    store :i, coder: Hash
    %i[j k].each { |name| serialize name, Array } # HOLD: computed`),
      "app/models/kinds.rb": "class Prefs; end\nclass Csv\n  def self.load(x) = x\n  def self.dump(x) = x\nend\n",
    }));

  test("from 7.1 it is a keyword, and carries the format", () =>
    check(
      "7.1.3",
      poll(`
    serialize :a, Array # FIX: serialize :a, coder: NullableSerializer.new(:a, Array)
    serialize :b, type: Hash, default: {}, coder: JSON # FIX: serialize :b, default: {}, coder: NullableSerializer.new(:b, Hash, coder: JSON)
    serialize :c, type: Hash, yaml: { unsafe_load: true } # FIX: serialize :c, coder: NullableSerializer.new(:c, Hash, yaml: { unsafe_load: true })
    serialize :d, :type => Array, :coder => YAML # FIX: serialize :d, :coder => NullableSerializer.new(:d, Array)
    serialize :e, coder: JSON
    serialize :f, type: Array, **more # HOLD: computed`),
    ));

  test("the app's default format is passed on", () =>
    check("7.2.1", {
      ...poll(
        "\n    serialize :a, type: Array # FIX: serialize :a, coder: NullableSerializer.new(:a, Array, coder: default_column_serializer)",
      ),
      "config/initializers/json.rb": "Rails.application.config.active_record.default_column_serializer = JSON\n",
    }));

  test("with serialize-keywords, the call is rewritten once", async () => {
    const { report } = await check(
      "7.1.3",
      poll(`
    serialize :a, Array # FIX: serialize :a, coder: NullableSerializer.new(:a, Array)`),
      { only: ["nullable-serialize", "rails-upgrade"] },
    );
    expect(report.findings.map(({ codemod }) => codemod)).toEqual(["nullable-serialize"]);
  });
});

describe("the Rails version", () => {
  const KEYWORD = "FIX: serialize :a, coder: NullableSerializer.new(:a, Array)";
  const POSITIONAL = "FIX: serialize :a, NullableSerializer.new(:a, Array)";
  test.each([
    [{ "gems.locked": lockFile("7.1.0") }, KEYWORD],
    [{ Gemfile: "gem 'rails', '6.1.7'\n# gem 'rails', '7.1.0'" }, POSITIONAL],
    [{ Gemfile: "gem 'rails', '~> 6.0'" }, POSITIONAL],
    [{ Gemfile: "gem 'rails', '~> 7.0'" }, "HOLD: --rails-version"],
    [{ Gemfile: "gem 'rails', '~> 7.0'", "db/schema.rb": "ActiveRecord::Schema[7.1].define {}" }, KEYWORD],
    [{ Gemfile: "gem 'rails', github: 'rails/rails', branch: '7-1-stable'" }, KEYWORD],
    [{ "a.gemspec": "s.add_dependency 'activerecord', '>= 5.2', '< 7.1'" }, POSITIONAL],
    [{ "db/migrate/1_a.rb": "class A < ActiveRecord::Migration[6.1]; end" }, POSITIONAL],
    [{ "config/application.rb": "config.load_defaults 6.1" }, "HOLD: --rails-version"],
  ])("%j", (files, mark) => expectFindings({ ...files, ...poll(`\n    serialize :a, Array # ${mark}`) }));
});

describe("readers", () => {
  const reading = (code, mark) => check("6.1.7", poll(`\n    serialize :tags, Array # ${mark}\n    ${code}`));

  test.each([
    "def go = self.tags += [1]",
    "def go = tags.dup.push(1)",
    "def go; list = tags; list.first; end",
    "def list = tags\ndef go = list.size",
    "def go = count(tags)\ndef count(list) = list.size",
    "def go = Gem.call(tags)",
    "def go = self[:tags].size",
    "def go = read_attribute(:tags).size",
    "def go = tags_was.size",
    "def go = send(:tags).size",
    "def go = Poll.pluck(:tags)",
    "def go = { tags: tags }",
    "def go = (tags.size if tags.nil?)",
    "def go = (tags.size if other.tags)",
    "def tags = super.uniq",
    "delegate :size, to: :tags",
    "validates :tags, length: { in: 0..3 }",
    "alias_attribute :labels, :tags\ndef go = labels.size",
    "def go = tags&.push(1)",
    "def go = Array(tags) << 1",
    "def go; list = tags || []; list << 1; end",
    "def go = tags.to_a.concat([1])",
    "def go = (self.tags ||= []) << 1",
    "def tags = super || []\ndef go = tags << 1",
    "def go = (tags << 1 if tags)",
    "def go = tags.is_a?(Array)",
    "def go = tags == []",
    "def go = case tags when Array then 1 end",
    'def go = "#{tags}"',
    "def go = tags.to_json",
    "def go = tags.inspect",
    "def go = tags.try(:size)",
    "def go = tags && tags.size",
    "def go = (tags || [1]).size",
    "def go; self.tags ||= [1]; end",
    "def go = (warn 1 if tags.nil?)",
    "def none? = tags.nil?\ndef go = (warn 1 if none?)",
    "def none? = tags.nil?\nvalidate :go, if: :none?",
    "def list = tags",
    "def go; return if tags.nil?; warn 1; end",
    "def go; return if tags.blank?; reload; tags.size; end",
    "validates :tags, presence: true, allow_nil: true",
    "delegate :size, to: :tags, allow_nil: true",
    "scope :tagged, -> { where.not(tags: nil) }",
    'scope :tagged, -> { where("polls.tags IS NOT NULL") }',
    "FIELDS = %i[tags]",
    "counted :tags",
    "def go(name) = self[name].size",
    "def go(name) = public_send(name).size",
    "def go = saved_changes.values",
    "def go = attributes",
    "def go(poll) = poll.as_json",
    "def go = tags_changed?",
    "def go(json) = json.extract!(self, :tags)",
  ])("held: %s", (code) => reading(code, "HOLD: app/models/poll.rb"));

  test.each([
    "def go = (tags || []).size",
    "def go = tags.to_a.size",
    "def go = [*tags].size",
    "def go = tags.nil? || tags.empty?",
    "def go = (tags.size unless tags.blank?)",
    "def go; self.tags ||= []; tags << 1; end",
    "def go; self.tags = [] if tags.nil?; self.tags += [1]; end",
    "def tags = super || []\ndef go = tags.size",
    "def go = self.tags = [1]",
    "def go(pair); first, _ = pair; first.attributes; end",
    "def go = Other.new.tags.size",
    "def go(params) = params[:tags].size",
    "validates :tags, presence: true",
    "def go = tags.presence || [1]",
    "def go = tags&.each { |tag| warn tag }",
    "def go = (warn 1 if tags&.any?)",
    "def go = (warn 1 if tags && tags.include?(1))",
    'def go = "#{tags&.join(",")}"',
    "def go = tags&.size.to_i",
    "def go; tags.each { |tag| warn tag } if tags; 1; end",
    "def go; return if tags.nil?; tags.each { |tag| warn tag }; end",
    "def go = tags == [1]",
    "def unanswered?; tags.nil?; end",
    "def go = count(tags)\ndef count(list) = list.to_a.size",
    "def go = as_json(only: :id)",
    'def go = attributes.slice("id")',
    "def go = %i[id name].map { |name| self[name] }",
    'def go(name) = send("#{name}_url")',
    "def go = Poll.create!(tags: [1])",
    "def self.coder = NullableSerializer.new(:tags, Array)",
    "validates :tags, length: { maximum: 3 }, allow_blank: true",
  ])("fine: %s", (code) => reading(code, "FIX"));

  test.each([
    ["<%= @poll.tags %>", "HOLD: printed"],
    ["<% if @poll.tags %><h1>Tags</h1><% @poll.tags.each { } %><% end %>", "HOLD: a.html.erb:1"],
    ["<%= @poll.tags&.join %><% @poll.tags&.each do |tag| %><%= tag %><% end %>", "FIX"],
  ])("in ERB: %s", (view, mark) =>
    check("6.1.7", { ...poll(`\n    serialize :tags, Array # ${mark}`), "app/views/a.html.erb": view }),
  );

  test("a stand-in has to be of the attribute's type", () =>
    check(
      "6.1.7",
      poll(`
    serialize :a, Hash # FIX
    serialize :b, Hash # HOLD
    serialize :c, Hash # HOLD: may be lost
    serialize :d, OpenStruct # HOLD
    def go = [(a || {})[:x], a&.dig(:x), Array.wrap(b).size, d.blank?]
    def set = (c || {})[:x] = 1`),
    ));

  test.each([
    "def switch(name) = define_method(name) { tags[0] }",
    "def switch(name) = send(:define_method, name) { self.tags[0] }",
    "def switch(name) = before_save { tags.uniq! }",
    "def switch(name) = validate(-> { tags.uniq! })",
    "def switch(name) = include(Module.new { def first_tag = tags.first })",
  ])("in a macro of another file: %s", (macro) =>
    check("6.1.7", {
      ...poll("\n    extend Switches\n    serialize :tags, Array # HOLD: switches.rb:2\n    switch :urgent"),
      "lib/switches.rb": `module Switches\n  ${macro}\nend\n`,
    }),
  );

  test("in Haml", () =>
    check("6.1.7", {
      ...poll("\n    serialize :tags, Array # HOLD: a.html.haml:1\n    serialize :votes, Array # FIX"),
      "app/views/a.html.haml":
        "- @poll.tags.each do |tag|\n  = tag\n= Array(@poll.votes).size\n= t('poll.votes.title')\n",
    }));

  test("in a concern's hosts", () =>
    check("6.1.7", {
      ...poll("\n    include Tagged\n    def go = tags.size"),
      "app/models/concerns/tagged.rb": `
      module Tagged
        extend ActiveSupport::Concern
        included do
          serialize :tags, Array # HOLD: poll.rb:3
          serialize :notes, Hash # FIX
        end
      end`,
    }));
});

describe("the coder's file", () => {
  const model = poll("\n    serialize :a, Array # FIX");

  test("is created once, and only for a call that is rewritten", async () => {
    const other = { "packs/x/app/models/b.rb": "class B < ActiveRecord::Base\n  serialize :b, Hash # FIX\nend\n" };
    expect(created((await check("6.1.7", { ...model, ...other })).report)).toEqual([CODER_PATH]);
    expect(
      created((await check("6.1.7", poll("\n    serialize :a, Array # HOLD\n    def go = a.size"))).report),
    ).toEqual([]);
  });

  test("goes into an engine that stands alone", async () => {
    const { report } = await expectFindings({
      "Gemfile.lock": lockFile("6.1.7"),
      "core/app/models/poll.rb": model["app/models/poll.rb"],
    });
    expect(created(report)).toEqual([`core/${CODER_PATH}`]);
  });

  test("is reused wherever it was moved, also in its released text", async () => {
    const coder = fs.readFileSync(path.join(REPOSITORY, "fixtures/released/0.1/nullable_serializer.rb"), "utf8");
    expect(created((await check("6.1.7", { ...model, "app/lib/nullable_serializer.rb": coder })).report)).toEqual([]);
  });

  test("never takes the place of the app's own constant or file", async () => {
    await check("6.1.7", {
      ...poll("\n    serialize :a, Array # HOLD: of its own"),
      "lib/own.rb": "class NullableSerializer; end\n",
    });
    const root = makeProject({ ...model, [CODER_PATH]: "# notes\n" });
    await run({ cwd: root, root, railsVersion: "6.1", unsafe: true, write: true });
    expect(read(root, CODER_PATH)).toBe("# notes\n");
    expect(read(root, "app/models/poll.rb")).toContain("serialize :a, Array");
  });

  test("is not relied on by migrations, or by a model that is required at boot", () =>
    check("6.1.7", {
      "db/migrate/1_a.rb": "class Old < ActiveRecord::Base\n  serialize :a, Array\nend\n",
      "lib/setting.rb":
        "class Setting < ActiveRecord::Base\n  serialize :a, Array # HOLD: config/initializers/a.rb:1\nend\n",
      "config/initializers/a.rb": 'require "setting"\n',
    }));
});
