// A reason cites code that has to do with the constant, and says no more than is established.
import { expect, test } from "vitest";
import { run } from "../../src/index.ts";
import { makeProject } from "../support/project.js";

/** Why the constant in x.rb is held, or "fix". */
async function verdictOn(files) {
  const root = makeProject(files);
  const { findings } = await run({ cwd: root, root, only: ["freeze-constants"], jobs: 1 });
  const { reason, status } = findings.find(({ path }) => path === "x.rb");
  return reason ?? status;
}

test.each([
  ["@c = {}\n@c[:a] = 1", /^fix$/],
  ["@c = {}\nsetup\n@c[:a] = 1", /^changed by `\[\]=` at x.rb:9/],
  ["@c = {} if a\n@c[:a] = 1", /^changed by/],
  ["@c = {}\nlater { @c[:a] = 1 }", /changed by/],
  ["@c = X\n@c[:a] = 1", /^changed by/],
])("a read after an assignment in its own method: %j", async (body, verdict) => {
  const code = `class A\nX = { a: 1 }\ndef setup\n@c = X\nend\ndef show\n${body}\nnil\nend\nend\n`;
  expect(await verdictOn({ "x.rb": code })).toMatch(verdict);
});

test.each([
  ["Base", /^fix$/],
  ["Agents", /changed by `<<` at other.rb:2/],
])("a mixin's variable in one subclass, and an heir of %s", async (parent, verdict) => {
  const files = {
    "base.rb": "module Setup\ndef setup(list)\n@list = list\nnil\nend\nend\nclass Base\ninclude Setup\nend\n",
    "x.rb": "class Agents < Base\nX = [1]\ndef search = setup(X)\nend\n",
    "other.rb": `class Other < ${parent}\ndef show = @list << 1\nend\n`,
  };
  expect(await verdictOn(files)).toMatch(verdict);
});

test.each([
  ["X << 3", "X << 2", /^changed by `<<` at x.rb:2$/],
  ["", "X << 2", /^fix$/],
  ["", "def add = X << 2", /^may be changed by `<<` at a.rb:2/],
])("two scripts with a constant of one name: %j and %j", async (own, other, verdict) => {
  expect(await verdictOn({ "a.rb": `X = [1]\n${other}\n`, "x.rb": `X = [1]\n${own}\n` })).toMatch(verdict);
});

test.each([
  ["X = [1]\nGem.take([[2], X].flatten)", /^fix$/],
  ["X = [1]\nGem.take([[[2]], [X]].flatten(1))", /passed to `take`/],
  ["X = { a: 1 }\nGem.take([[2], X].flatten)", /passed to `take`/],
])("flatten takes lists apart: %j", async (code, verdict) => {
  expect(await verdictOn({ "x.rb": code })).toMatch(verdict);
});

test.each([
  ["Post::X", /^fix$/],
  ["Page::X", /cannot be parsed/],
  ["Heir::X", /cannot be parsed/],
])("text that does not parse names %s", async (mention, verdict) => {
  const files = {
    "x.rb": "class Page\nX = [1]\nend\nclass Heir < Page\nend\n",
    "post.rb": "class Post\nX = [2].freeze\nend\n",
    "broken.rb": `def (\n${mention} << 1\n`,
  };
  expect(await verdictOn(files)).toMatch(verdict);
});

test.each([
  ["column", /^fix$/],
  ["controller", /changed by `<<`/],
])("an action's value and %s.index", async (receiver, verdict) => {
  const files = {
    "x.rb": "class FilesController < ActionController::Base\nX = [1]\ndef index\n@files = X\nend\nend\n",
    "a.rb": `def go(${receiver}) = ${receiver}.index << 1\n`,
  };
  expect(await verdictOn(files)).toMatch(verdict);
});

test.each([
  ["@sets << [set]", /^fix$/],
  ["@sets << [set]\n@sets", /returned by `add` to code outside/],
])("a gem's public method that ends in %j", async (body, verdict) => {
  const code = `class Rules\nX = [1]\ndef initialize\n@sets = []\nend\ndef add(set = X)\n${body}\nend\nend\n`;
  expect(await verdictOn({ "a.gemspec": "", "x.rb": code })).toMatch(verdict);
});

test.each([
  ["Gem.take(list) if list.is_a?(Symbol)", /^fix$/],
  ["Gem.take(list) if list.is_a?(Array)", /passed to `take`/],
  ["Gem.take(list) if other.is_a?(Symbol)", /passed to `take`/],
  ["list.is_a?(Symbol) ? nil : Gem.take(list)", /passed to `take`/],
  ["if list.is_a?(Symbol)\nlist = X\nGem.take(list)\nend", /passed to `take`/],
])("a test of the class: %j", async (code, verdict) => {
  expect(await verdictOn({ "x.rb": `X = [1]\nlist = X\n${code}\n` })).toMatch(verdict);
});

test("a trail that ends several guesses away says how, and cites where it was last sure", async () => {
  const files = {
    "x.rb": "X = [1]\nthing.first_step(X)\n",
    "a.rb": "class A\ndef first_step(list) = other.second_step(list)\nend\n",
    "b.rb": "class B\ndef second_step(list) = Gem.take(list)\nend\n",
  };
  const reason = await verdictOn(files);
  expect(reason).toMatch(/passed to `take`.* some steps beyond its use at x.rb:2/);
  expect(reason).not.toContain("b.rb");
});
