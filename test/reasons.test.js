// A reason cites a line that has to do with the finding, and what only looks like evidence holds nothing back.
import { expect, test } from "vitest";
import { run } from "../src/index.ts";
import { lockFile, makeProject } from "./support/project.js";

const APP = { Gemfile: 'gem "rails"\n', "Gemfile.lock": lockFile("7.1.6") };

/** Why the codemod's first finding is held, or "fix". */
async function verdictOf(codemod, files) {
  const root = makeProject({ ...APP, ...files });
  const { findings } = await run({ cwd: root, root, only: [codemod], jobs: 1 });
  return findings[0].reason ?? findings[0].status;
}

const FIX = /^fix$/;
const BROKEN = /cannot be parsed at lib\/broken.rb:1/;
const THEME = { "app/models/theme.rb": "class Theme\n  CSS = [1]\n  def self.up = CSS\nend\n" };

test.each([
  ["a = 1 # adds CSS", FIX],
  ['raise "Unknown CSS rule #{name}"', FIX],
  ["Given /^the following CSS$/ do", FIX],
  ["def self.up", FIX],
  ["def self.up = super.pop", BROKEN],
  ["def CSS.shuffled", BROKEN],
  ["add Theme.up", BROKEN],
  ['add "a", CSS, "b"', BROKEN],
  ['puts "#{f("a") + add(CSS) + g("b")}"', BROKEN],
  ['Theme.const_get("CSS") << 1', BROKEN],
  ['eval "add CSS"', BROKEN],
  ['code = "Theme::CSS << 1"', BROKEN],
  ['a.tr(/"/, x); add CSS; b.tr(/"/, x)', BROKEN],
  ["a = %w( # ); add CSS", BROKEN],
  ["a / add(CSS) / 2", BROKEN],
])("a broken file has %s", async (line, verdict) => {
  expect(await verdictOf("freeze-constants", { ...THEME, "lib/broken.rb": `${line}\nfoo(\n` })).toMatch(verdict);
});

test.each([
  ["=begin\nadds CSS\n=end", FIX],
  ["puts <<~TEXT\n  all CSS is added\nTEXT", FIX],
  ["Theme::CSS << 2", /named in another app's code/],
  ['puts "a #{Theme::CSS.pop} b"', /another app's code/],
  ['Theme.const_get("CSS").pop', /another app's code/],
  ["Theme.class_eval <<~RUBY\n  CSS << 2\nRUBY", /another app's code/],
])("another app's file has %j", async (code, verdict) => {
  const files = { ...THEME, "vendor/plugins/a/dummy/config/environments/test.rb": `${code}\n` };
  expect(await verdictOf("freeze-constants", files)).toMatch(verdict);
});

const model = (name, body = "") => `class Site < ActiveRecord::Base\n  serialize :${name}, type: Array\n${body}end\n`;

test.each([
  ['require File.expand_path("../site", __FILE__)', FIX],
  ['require_relative "site"', FIX],
  ['require "#{Rails.root}/config/site"', FIX],
  ['require_relative "../app/models/site"', /^the model is loaded before .* config\/boot.rb:1/],
  ['require File.expand_path("../app/models/site.rb", __dir__)', /^the model is loaded/],
  ['require Rails.root.join("app", "models", "site")', /^the model may be loaded/],
  ['require File.dirname(__FILE__) + "/../app/models/site"', /^the model may be loaded/],
])("at boot, %s", async (line, verdict) => {
  const files = { "app/models/site.rb": model("tags"), "config/site.rb": "", "config/boot.rb": `${line}\n` };
  expect(await verdictOf("nullable-serialize", files)).toMatch(verdict);
});

test.each([
  ["def a\n given = params.require(:a).permit!\n given[:config].to_s\nend", FIX],
  ["class Engine < Rails::Engine\n initializer('a') { |app| app.config.assets }\nend", FIX],
  ["Rails.application.config.assets", FIX],
  ["def a\n css = 'config'\n tag(:p, class: css)\nend", FIX],
  ["def a(b)\n css = 'config'\n tag(:p, b.slice(css), class: css)\nend", /may be read through its name/],
  ["Gem.each { |app| app.config.assets }", /`assets` may be called on it/],
  ["Gem.row[:config].assets", /`assets` may be called on it/],
  ["Vendor.row.config.assets\nSite.new.config.pop", /: `pop` is called on it at lib\/a.rb:2, `assets` may be called/],
])("a serialized `config`, and %j", async (code, verdict) => {
  const files = { "app/models/site.rb": model("config"), "lib/a.rb": `${code}\n` };
  expect(await verdictOf("nullable-serialize", files)).toMatch(verdict);
});

test.each(["Naming", "Outer"])("a host without the writer is cited where it includes %s", async (included) => {
  const files = {
    "lib/naming.rb": "module Naming\n  def f(k)\n    name = k.name\n    g(k)\n  end\nend\n",
    "lib/outer.rb": "module Outer\n  include Naming\nend\n",
    "lib/page.rb": `class Page\n  include Comparable\n  include ${included}\nend\n`,
    "lib/post.rb": "class Post\n  attr_accessor :name\n  include Naming\nend\n",
  };
  expect(await verdictOf("explicit-self", files)).toContain("Page also includes this module, at lib/page.rb:3");
});

test.each([
  ["ATest < Minitest::Test", "check", FIX],
  ["ATest < Minitest::Test", "Plugin.on?(:load, self)", /may be used at lib\/plugin.rb:2/],
  ["FakeActor", "check", /may be used at lib\/plugin.rb:2/],
])("the app's computed send, and a method of %s that calls %s", async (heading, call, verdict) => {
  const files = {
    "lib/plugin.rb": 'class Plugin\n  def self.on?(kind, actor) = actor.send("#{kind}_settings").on\nend\n',
    "test/a_test.rb": `class ${heading}\n  attr_accessor :settings\n  def go\n    load_settings\n    ${call}\n    assert settings\n  end\n  def load_settings\n    settings = Object.new\n  end\nend\n`,
  };
  expect(await verdictOf("explicit-self", files)).toMatch(verdict);
});

test.each(["\n  a\n", "a".repeat(500)])("a syntax error that quotes a long regexp is one short line", async (rest) => {
  const root = makeProject({ "a.rb": `A = /[\\xC2-\\xDF]${rest}/x\n` });
  const { problems } = await run({ cwd: root, root, jobs: 1 });
  expect(problems[0].message).toMatch(/^syntax error: .{1,160}\.\.\.$/);
});

test.each([
  ["Site.new", "`pop` is called on it"],
  ["Gem.row", "`pop` may be called on it"],
])("a serialized value that a method hands to %s.labels", async (receiver, reason) => {
  const files = { "app/models/site.rb": model("tags", "def labels = tags\n"), "lib/a.rb": `${receiver}.labels.pop\n` };
  expect(await verdictOf("nullable-serialize", files)).toContain(reason);
});
