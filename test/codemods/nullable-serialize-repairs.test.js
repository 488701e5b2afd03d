import { describe, expect, test } from "vitest";
import { run } from "../../src/index.ts";
import { cli, expectFindings, lockFile, makeProject, read, schema, snapshot } from "../support/project.js";
import { CHANGES, LOOKS, attributeOf } from "../support/readers.js";

const REPAIR = { only: ["nullable-serialize"], options: { "nullable-serialize": { readers: "repair" } } };
const APP = {
  "config/application.rb": "",
  "Gemfile.lock": lockFile("7.0.8"),
  "db/schema.rb": schema({ polls: "tags prefs marks title kind", notes: "body poll_id" }),
};
const poll = (body, mark = "") => ({
  "app/models/poll.rb": `class Poll < ActiveRecord::Base\n  serialize :tags, Array${mark && ` # ${mark}`}\n${body}\nend\n`,
});
const check = (files, options) => expectFindings({ ...APP, ...files }, { ...REPAIR, ...options });

describe("a reader in the model", () => {
  test.each([...LOOKS, ...CHANGES].map((row) => [row[0], row]))("%s", async (body, row) => {
    const { name, type } = attributeOf(row);
    const model = (call, code) => `class Poll < ActiveRecord::Base\nserialize :${name}, ${call}\n${code}\nend\n`;
    const root = makeProject({ ...APP, "app/models/poll.rb": model(type, body) });
    const { findings } = await run({ cwd: root, root, write: true, ...REPAIR });
    expect(findings.flatMap(({ reason }) => reason ?? [])).toEqual([]);
    expect(read(root, "app/models/poll.rb")).toBe(model(`NullableSerializer.new(:${name}, ${type})`, row[1] ?? body));
  });

  test.each([
    ["def go = Gem.call(tags)", "not known to leave it alone"],
    ["def go; self.tags ||= [1]; end", "would now be assigned"],
    ["def go = tags_changed?", "its changes"],
    ["def go = saved_changes.values", "whole record"],
    ["def go(name) = public_send(name).size", "computed name"],
    ["def go = self.class.column_names.map { |name| self[name].to_json }", "computed name"],
    ["def go = pick(:tags)\ndef pick(name) = send(name).size", "poll.rb:4"],
    ["def go = try(:tags).size", "missing record"],
    ["def go = tags_was << 1", "earlier value"],
    ["delegate :size, to: :tags", "through its name"],
    ["validates :tags, :title, length: { minimum: 0 }", "`validates`"],
    ["validates :tags, exclusion: [[]]", "`validates`"],
    ["def self.of(list) = where(tags: list)", "a query"],
    ["def self.seed = find_or_create_by(tags: nil)", "a query"],
    ['scope :tagged, -> { where("tags IS NOT NULL") }', "SQL"],
  ])("holds the whole change: %s", async (body, reason) => {
    const { report } = await check(poll(`${body}\ndef size = tags.size`, `HOLD: ${reason}`));
    expect(report.files).toEqual([]);
  });

  test.each([
    "def go = pick(:title)\ndef pick(name) = send(name).size",
    "def go = send(kind).size",
    "def go(note) = send(note.class.name.tableize) << note",
    "def go(name) = send(name).where(id: 1)",
    "def copy = Poll.new(attributes.except('id'))",
  ])("is no reader of the attribute: %s", (body) => check(poll(body, "FIX")));
});

describe("a reader elsewhere", () => {
  const controller = {
    "app/controllers/polls_controller.rb":
      "class PollsController < ActionController::Base\n  def show = @poll = Poll.find(1)\nend\n",
  };

  test("in views, jobs and tests", async () => {
    const { root } = await check({
      ...poll("", "FIX"),
      ...controller,
      "app/views/polls/show.html.erb": "<%= @poll.tags.size %> <%# FIX %>\n<% @poll.tags << 1 %> <%# FIX %>\n",
      "app/jobs/tag_job.rb": `
        class TagJob < ActiveJob::Base
          def perform(id)
            poll = Poll.find(id)
            poll.tags << "new" # FIX: poll.tags ||= []
            poll.tags.size
          end
        end`,
      "test/poll_test.rb": `
        class PollTest < ActiveSupport::TestCase
          test("empty") { assert_equal [], Poll.new.tags } # FIX: test("empty") { assert_equal [], Array(Poll.new.tags) }
          test("full") { assert_equal [1], Poll.last.tags }
          test("set") { assert_not_nil Poll.last.tags }
          test("set too") { expect(Poll.last.tags).not_to be_nil }
        end`,
    });
    expect(read(root, "app/views/polls/show.html.erb")).toBe(
      "<%= Array(@poll.tags).size %>\n<% @poll.tap { |record| record.tags ||= [] }.tags << 1 %>\n",
    );
  });

  test.each([
    ["haml", "- @poll.tags.each do |tag|\n  %p= tag\n", "- Array(@poll.tags).each do |tag|\n  %p= tag\n"],
    [
      "slim",
      "a title=@poll.tags.first = @poll.tags.size\n",
      "a title=Array(@poll.tags).first = Array(@poll.tags).size\n",
    ],
  ])("in %s", async (dialect, before, after) => {
    const view = `app/views/polls/show.html.${dialect}`;
    const root = makeProject({ ...APP, ...poll(""), ...controller, [view]: before });
    await run({ cwd: root, root, write: true, ...REPAIR });
    expect(read(root, view)).toBe(after);
  });

  test("through a delegation it may look, and not change", async () => {
    const note = (code) => ({
      "app/models/note.rb": `class Note < ActiveRecord::Base\n  belongs_to :poll\n  delegate :tags, to: :poll\n  ${code}\nend\n`,
    });
    await check({ ...poll("", "FIX"), ...note("def go = tags.size # FIX: def go = (tags || []).size") });
    await check({ ...poll("", "HOLD: through another object"), ...note("def go = tags << 1") });
  });

  describe("on a receiver that is not known", () => {
    const model = (name, mark) => ({
      "db/schema.rb": schema({ polls: `${name} closes_on` }),
      "app/models/poll.rb": `class Poll < ActiveRecord::Base\n  serialize :${name}, Array # ${mark}\nend\n`,
    });
    const rival = { "lib/deck.rb": "class Deck\n  attr_reader :ballots, :shuffled\nend\n" };

    test("is repaired if nothing else has the name", () =>
      check({
        ...model("ballots", "FIX"),
        "lib/a.rb": "def a(it) = it.ballots.size # FIX: def a(it) = (it.ballots || []).size",
      }));

    test("holds if it may be another class's, a gem's or a hash's", async () => {
      await check({
        ...model("ballots", "HOLD: a method of Deck"),
        ...rival,
        "lib/a.rb": "def a(it) = it.ballots.size",
      });
      await check({ ...model("options", "HOLD: Rails or a gem"), "lib/a.rb": "def a(it) = it.options.size" });
      await check({ ...model("ballots", "HOLD: a key of a hash"), "lib/a.rb": "def a(it) = it[:ballots].size" });
    });

    test("goes by what else the receiver is sent", async () => {
      await check({
        ...model("ballots", "FIX"),
        ...rival,
        "lib/a.rb": "def a(it) = [it.closes_on, it.ballots.size] # FIX",
      });
      await check({ ...model("ballots", "FIX"), ...rival, "lib/a.rb": "def a(it) = [it.shuffled, it.ballots.size]" });
      await check({
        ...model("ballots", "HOLD: a method of Deck"),
        ...rival,
        "lib/a.rb": "def a(it) = [it.is_a?(Deck) && it.shuffled, it.ballots.size]",
      });
    });
  });

  test("code of all models that provides for nil is named, and holds nothing", async () => {
    const root = makeProject({
      ...APP,
      "app/models/poll.rb": "class Poll < ApplicationRecord\n  serialize :tags, Array\nend\n",
      "app/models/application_record.rb": `
        class ApplicationRecord < ActiveRecord::Base
          self.abstract_class = true
          def filled
            self.class.column_names.reject { |name| value = send(name); value.nil? }
          end
        end`,
    });
    const { findings } = await run({ cwd: root, root, ...REPAIR });
    expect(findings.map(({ status }) => status)).toEqual(["fix", "review"]);
    expect(findings[1].reason).toContain("application_record.rb:4");
  });

  test.each([
    ["items.first.class.columns.map(&:name)", "repair", ["fix", "review"]],
    ["items.first.class.columns.map(&:name)", "hold", ["review"]],
    ["model.column_names", "repair", ["fix", "review"]],
    ["Note.column_names", "hold", ["fix"]],
    ["report.columns", "hold", ["fix"]],
  ])("a loop over %s of any record, with readers=%s", async (list, readers, statuses) => {
    const root = makeProject({
      ...APP,
      ...poll(""),
      "app/models/note.rb": "class Note < ActiveRecord::Base\nend\n",
      "lib/export.rb": `def rows(items)\n  names = ${list}\n  items.map { |item| names.map { |name| item.send(name) } }\nend\n`,
    });
    const { findings } = await run({ cwd: root, root, ...REPAIR, options: { "nullable-serialize": { readers } } });
    expect(findings.map(({ status }) => status)).toEqual(statuses);
    for (const { reason } of findings.filter(({ status }) => status === "review"))
      expect(reason).toContain("export.rb:3");
  });
});

describe("the options", () => {
  const two = {
    ...APP,
    "app/models/poll.rb": `
      class Poll < ActiveRecord::Base
        serialize :tags, Array
        serialize :prefs, Hash
        def go = [tags.size, prefs[:a]]
        def last = tags.last
        def show = to_json
      end`,
  };

  test("by default a review counts the readers, and its command repairs them", () => {
    const root = makeProject(two);
    const [{ reason }] = JSON.parse(cli(root, ["--format", "json"]).stdout).findings;
    expect(reason).toContain("3 readers may notice");
    const [, command] = /To repair them: rails-codemod (.*)$/.exec(reason);
    cli(root, [...command.replaceAll("'", "").split(" "), "--write"]);
    expect(read(root, "app/models/poll.rb")).toContain("[Array(tags).size, prefs[:a]]");
    expect(read(root, "app/models/poll.rb")).toContain("serialize :prefs, Hash");
  });

  test("one attribute after the other ends as both at once do, and as --unsafe does", async () => {
    const [stepwise, atOnce, forced] = [makeProject(two), makeProject(two), makeProject(two)];
    const repair = (root, attributes) =>
      run({ cwd: root, root, write: true, options: { "nullable-serialize": { readers: "repair", attributes } } });
    await repair(stepwise, ["Poll#prefs"]);
    await repair(stepwise, ["Poll#tags"]);
    await repair(atOnce, []);
    await run({ cwd: forced, root: forced, write: true, unsafe: true });
    expect(read(atOnce, "app/models/poll.rb")).toContain("[Array(tags).size, (prefs || {})[:a]]");
    expect(snapshot(stepwise)).toEqual(snapshot(atOnce));
    expect(snapshot(forced)).toEqual(snapshot(atOnce));
  });

  test("an attribute that is misspelt is an error", () => {
    const { status, stderr } = cli(makeProject(two), ["--option", "nullable-serialize.attributes=Poll#tagz"]);
    expect([status, stderr]).toEqual([2, expect.stringContaining('did you mean "Poll#tags"')]);
  });
});
