// Routes through Rails and other gems, which the generated programs cannot take. Each has a harmless twin.
import { expect, test } from "vitest";
import { run } from "../../src/index.ts";
import { expectFindings, makeProject } from "../support/project.js";

const LIST = "[1]";
const HASH = "{ a: 1 }";
const TEXT = '"a"';
const model = (body) => `class User < ApplicationRecord\n${body}\nend\n`;
const controller = (body) => `class UsersController < ApplicationController\n${body}\nend\n`;

async function statusOf(value, files) {
  const root = makeProject({ "lib/x.rb": `X = ${value}\n`, ...files });
  const { findings, problems } = await run({ cwd: root, root, only: ["freeze-constants"], jobs: 1 });
  expect(problems).toEqual([]);
  return findings.find(({ path }) => path === "lib/x.rb").status;
}

test.each([
  ["an error's message", TEXT, { "a.rb": "begin\n  raise Failed, X\nrescue => e\n  e.message.CALL\nend" }],
  ["a mailer's params", TEXT, { "a.rb": "Notes.with(title: X)", "b.rb": "params[:title].CALL" }],
  ["the flash", TEXT, { "a.rb": controller('def a = redirect_to("/", notice: X)\ndef b = flash[:notice].CALL') }],
  ["Rack's env", TEXT, { "a.rb": 'request.env["tag"] = X', "b.rb": 'def call(env) = env["tag"].CALL' }],
  ["a factory's attribute", TEXT, { "spec/factories/a.rb": "factory(:a) { nick { X } }", "a.rb": "user.nick.CALL" }],
  ["update_columns", LIST, { "a.rb": "user.update_columns(tags: X)\nuser.tags.CALL" }],
  ["strip_heredoc", TEXT, { "a.rb": "X.strip_heredoc.CALL" }],
  ["deep_transform_values", TEXT, { "a.rb": "{ a: [X] }.deep_transform_values { |text| text.CALL }\nnil" }],
  [
    "update_attribute",
    TEXT,
    { "a.rb": `${model("attr_accessor :nick\ndef a = nick.CALL")}User.new.update_attribute(:nick, X)` },
  ],
  ["a store", LIST, { "a.rb": `${model('store_accessor :data, :tags\ndef a = data["tags"].CALL')}User.new(tags: X)` }],
  ["an attribute with no type", LIST, { "a.rb": model("attribute :tags\ndef a\nself[:tags] = X\ntags.CALL\nend") }],
  [
    "an accessor of ids",
    LIST,
    { "a.rb": "class A\nattr_accessor :user_ids\nend\na = A.new\na.user_ids = X\na.user_ids.CALL" },
  ],
  ["the locales", LIST, { "a.rb": "config.i18n.available_locales = X", "b.rb": "config.i18n.available_locales.CALL" }],
  [
    "a subclass that a finder gives",
    LIST,
    {
      "a.rb": `${model("def fill(list) = nil")}class Admin < User\ndef fill(list) = list.CALL\nend\nUser.first.fill(X)`,
    },
  ],
  [
    "a validator's options",
    LIST,
    { "a.rb": model("validates :a, own_kind: X"), "b.rb": "class OwnKindValidator\ndef a = options[:in].CALL\nend" },
  ],
  [
    "the options of as_json",
    LIST,
    { "a.rb": `${model("def as_json(options) = { a: options[:only].CALL }")}users.to_json(only: X)` },
  ],
  ["assigns", LIST, { "a.rb": controller("def a\n@tags = X\nnil\nend"), "test/a_test.rb": "assigns(:tags).CALL" }],
  [
    "a local named like an option",
    LIST,
    {
      "app/views/a/a.html.erb": '<%= render "b", collection: X %>',
      "app/views/a/_b.html.erb": "<% collection.CALL %>",
    },
  ],
  [
    "local_assigns",
    LIST,
    {
      "app/views/a/a.html.erb": '<%= render "b", tags: X %>',
      "app/views/a/_b.html.erb": "<% local_assigns.each_value { |tags| tags.CALL }; nil %>",
    },
  ],
  ["a refinement", LIST, { "a.rb": "module A\nrefine Array do\ndef shove = self.CALL\nend\nend\nusing A\nX.shove" }],
  [
    "a list of delegated names",
    LIST,
    {
      "a.rb":
        "class A\ndef tags = X\nend\nclass B\nNAMES = %i[tags].freeze\ndelegate(*NAMES, to: :a)\nend\nB.new.tags.CALL",
    },
  ],
  ["constantize on a local", LIST, { "a.rb": 'name = "X"\nname.constantize.CALL' }],
  [
    "shared examples",
    TEXT,
    { "spec/a_spec.rb": 'it_behaves_like "b", X\nshared_examples("b") { |text| it { text.CALL } }' },
  ],
  [
    "a configured job",
    TEXT,
    { "a.rb": "class AJob < ApplicationJob\ndef perform(text) = text.CALL\nend\nAJob.set(wait: 1).perform_now(X)" },
  ],
  ["a job's result", LIST, { "a.rb": "class AJob < ApplicationJob\ndef perform = X\nend\nAJob.perform_now.CALL" }],
  ["a scope", TEXT, { "a.rb": `${model("scope :among, ->(text) { where(a: text.CALL) }")}User.all.among(X)` }],
  [
    "a prefixed delegate",
    TEXT,
    {
      "a.rb":
        "class A\ndef fill(text) = text.CALL\nend\nclass B\ndelegate :fill, to: :a, prefix: true\nend\nB.new.a_fill(X)",
    },
  ],
  [
    "a method with a computed name",
    TEXT,
    {
      "a.rb": 'class A\nKINDS.each { |kind| define_method("add_#{kind}") { |text| text.CALL } }\nend\nA.new.add_tag(X)',
    },
  ],
  [
    "a reader from class_eval",
    LIST,
    {
      "a.rb":
        'class A\n%w[tags].each { |name| class_eval "def #{name}; @#{name}; end" }\ndef initialize = @tags = X\nend\nA.new.tags.CALL',
    },
  ],
  [
    "attr_internal",
    LIST,
    { "a.rb": "class A\nattr_internal :tags\ndef initialize = @_tags = X\nend\nA.new.tags.CALL" },
  ],
  [
    "a send whose names are in another file",
    LIST,
    {
      "a.rb": "class A\ndef tags = X\nend",
      "b.rb": "NAMES = %i[tags].freeze",
      "c.rb": "def go(object, name) = object.public_send(name).CALL",
      "d.rb": "NAMES.each { |name| go(A.new, name) }",
    },
  ],
  [
    "super in define_method",
    LIST,
    { "a.rb": "class A\ndef tags = X\nend\nclass B < A\ndefine_method(:tags) { super().CALL }\nend" },
  ],
  ["an operator", LIST, { "a.rb": "class A\ndef +(other) = other.CALL\nend\nthing + X" }],
  ["an operator's assignment", LIST, { "a.rb": "class A\ndef +(other) = other.CALL\nend\nsum = thing\nsum += X" }],
  ["the project's each", LIST, { "a.rb": "class A\ndef self.each = yield.CALL\nend\nA.each { X }" }],
  ["an evaluated file", LIST, { "schemas/a.rb": "{ type: X }", "a.rb": 'eval(File.read("schemas/a.rb"))[:type].CALL' }],
  ["a thread's value", TEXT, { "a.rb": "Thread.new { X }.value.CALL" }],
  ["a splice", LIST, { "a.rb": "all = []\nall[0, 1] = [X]\nall.first.CALL" }],
  ["the inflector", LIST, { "a.rb": 'ActiveSupport::Inflector.constantize("X").CALL' }],
])("a change through %s holds the constant, and a read does not", async (_, value, files) => {
  const ending = (call) =>
    Object.fromEntries(Object.entries(files).map(([path, text]) => [path, text.replace("CALL", call)]));
  expect(await statusOf(value, ending("clear"))).toBe("review");
  expect(await statusOf(value, ending("size"))).toBe("fix");
});

test.each([
  ["a.rb", HASH, model("validates! :a, X"), model("validates :a, X")],
  ["a.rb", HASH, model("enum X"), model("enum status: X")],
  ["a.rb", LIST, model("after_save :a, if: X"), model("after_commit :a, on: X")],
  ["a.rb", HASH, controller('def a = t(".a", X)'), controller('def a = I18n.t("a", X)')],
  ["config/routes.rb", HASH, 'match "/a", X', 'match "/a", **X'],
  ["test/a_test.rb", HASH, 'assert_select "a", X', "assert_equal X, a"],
  ["spec/a_spec.rb", LIST, "matcher(:have_tags) { |tags| tags.pop }\nhave_tags(X)", "have_tags(X)"],
  ["a.rb", LIST, "sanitize(text, tags: X)", "sanitize(text, attributes: X)"],
])("a method that changes its argument holds it: %s, %s, %j", async (path, value, changing, reading) => {
  expect(await statusOf(value, { [path]: changing })).toBe("review");
  expect(await statusOf(value, { [path]: reading })).toBe("fix");
});

test.each([
  ["app/views/a/_b.html.erb", LIST, "<%# locals: (a:,\n  tags: X) %>", "<%# tags: X %>"],
  ["app/views/a/_b.html.haml", LIST, "-# locals: (tags: X)", "-# locals: (tags: :X)"],
  ["a.rb", TEXT, "class A\ndefine_method(:a) { super(X) }\nend", "class A < Gem\ndef a = super(X)\nend"],
  ["a.rb", TEXT, "class A\ndef self.new = super(X)\nend", "class A\ndef self.new = super(X.dup)\nend"],
  ["a.rb", TEXT, "base.class_attribute :a, default: X", "base.class_attribute X"],
  ["a.rb", TEXT, "Struct.new(:a).new(X)", "Struct.new(X)"],
  ["a.rb", TEXT, "class A < Array\nend\nA.new([X])", "Array.new([X])"],
  ["a.rb", TEXT, "template.result_with_hash(a: X)", "template.result_with_hash(a: X.dup)"],
  ["a.rb", TEXT, "class A\ndef deconstruct = [X]\nend", "class A\ndef parts = [X]\nend"],
  ["a.rb", LIST, "class A\ndef a = X\ninstance_method(:a)\nend", "class A\ndef a = X\ninstance_method(:b)\nend"],
  [
    "a.rb",
    LIST,
    "class A\ndef initialize = @a = X\nend\nA.new.instance_values",
    "class A\ndef initialize = @a = X\nend\nB.new.instance_values",
  ],
])("a route that is not followed holds it: %s, %s, %j", async (path, value, unfollowed, harmless) => {
  expect(await statusOf(value, { [path]: unfollowed })).toBe("review");
  expect(await statusOf(value, { [path]: harmless })).toBe("fix");
});

test("a subclass of Hash does not stand in for every hash", () =>
  expectFindings(
    {
      "lib/a.rb": `
      class Headers < Hash
        def []=(key, value)
        end
      end
      LIST = [1] # HOLD: <<
      def fresh = {}
      table = fresh
      table[:a] = LIST
      table[:a] << 2`,
    },
    { only: ["freeze-constants"] },
  ));
