// Routes through Rails and other gems, which the generated programs cannot take. Each has a harmless twin.
import { expect, test } from "vitest";
import { run } from "../../src/index.ts";
import { makeProject } from "../support/project.js";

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
])("a method that changes its argument holds it: %s, %s, %j", async (path, value, changing, reading) => {
  expect(await statusOf(value, { [path]: changing })).toBe("review");
  expect(await statusOf(value, { [path]: reading })).toBe("fix");
});
