import path from "node:path";
import { describe, expect, test } from "vitest";
import { RubocopConfig } from "../src/config/rubocop.ts";
import { regexpOf } from "../src/config/rubocop/regexp.ts";
import { Workspace } from "../src/files/workspace.ts";
import { expectFindings, makeProject, writeFiles } from "./support/project.js";

test("RuboCop's excludes and allowed variables carry over, but not its to-do list", () =>
  expectFindings({
    ".rubocop.yml": `
    inherit_from: [.rubocop_todo.yml, config/style.yml, "https://example.com/rubocop.yml"]
    <% if true %>
    shared: &shared
      Exclude: [lib/open.rb]
    AllCops:
      Exclude:
        - !ruby/regexp /old_.*\\.rb\\z/
    Style/MutableConstant:
      <<: *shared`,
    ".rubocop_todo.yml": "Style/FetchEnvVar:\n  Exclude: [lib/open.rb]\n",
    "config/style.yml": "Style/FetchEnvVar:\n  AllowedVars: [KEPT]\n",
    "lib/old_a.rb": "A = [1]\n",
    "lib/open.rb": 'B = [1]\nb = ENV["B"] # FIX\nc = ENV["KEPT"]\n',
  }));

const COP = "Style/FetchEnvVar";
const excluding = (name, ...patterns) => `${name}:\n  Exclude: ${JSON.stringify(patterns)}\n`;

function open(files, cwd = ".") {
  const root = makeProject(typeof files === "string" ? { ".rubocop.yml": files } : files);
  const workspace = new Workspace({ root }, path.join(root, cwd));
  const config = new RubocopConfig(workspace, [COP]);
  return {
    root,
    config,
    hidden: (...names) => names.filter((name) => config.excluderOf(name) ?? config.excluderOf(name, COP)),
    problems: () => workspace.problems.map(({ path: file, line, message }) => `${file}:${line ?? ""} ${message}`),
  };
}

test.each([
  ["lib/*.rb", "lib/a.rb", "lib/x/a.rb"],
  ["./lib/", "lib/x/a.rb", "library/a.rb"],
  ["{app,lib/x}/**/*", "lib/x/y/a.rb", "lib/a.rb"],
  ["lib/{a}.rb", "lib/a.rb", "lib/b.rb"],
  ["lib/[!a].rb", "lib/b.rb", "lib/a.rb"],
  ["c++/(old)*", "c++/(old).rb", "c++/new.rb"],
  ["!a.rb", "!a.rb", "b.rb"],
  ["/**/a.rb", "lib/a.rb", "lib/b.rb"],
  ["../*/a.rb", "a.rb", "lib/a.rb"],
])("%s excludes %s and not %s", (glob, matching, other) => {
  expect(open(excluding("AllCops", glob)).hidden(matching, other)).toEqual([matching]);
});

test("a glob may be absolute, and a folder's name is no glob", () => {
  const { root, hidden } = open({ "[id]/.rubocop.yml": excluding(COP, "*.rb") });
  writeFiles(root, { ".rubocop.yml": excluding("AllCops", `${root}/lib/*`) });
  expect(hidden("lib/a.rb", "[id]/a.rb", "i/a.rb")).toEqual(["lib/a.rb", "[id]/a.rb"]);
});

test.each([
  ["/OLD/i", "old", "new"],
  ["/(?i)OLD/", "old", "new"],
  ["/ a \\  b [ ] # no c/x", "a b ", "ab"],
  [String.raw`/\A\h+\.rb\z/m`, "0f.rb", "h.rb"],
  [String.raw`/^[[:upper:]_\h]\p{Digit}$/`, "Z1", "z1"],
  [String.raw`/\\Ab/`, String.raw`\Ab`, "b"],
  [String.raw`/^a{,2}\-\_{}$/`, "aa-_{}", "aaa-_{}"],
  [String.raw`/^[\w-.]+$/`, "a-.", "a,"],
  [String.raw`/(?-mix:a\/b)(?#note)c/`, "a/bc", "a/b"],
])("the regexp %s matches %j and not %j", (text, matching, other) => {
  expect([matching, other].map((each) => regexpOf(text).test(each))).toEqual([true, false]);
});

test("a cop's regexp is tried on the relative path too, and that of AllCops is not", () => {
  const anchored = (name) => open(`${name}:\n  Exclude:\n    - !ruby/regexp /\\Alib/\n`).hidden("lib/a.rb");
  expect([anchored(COP), anchored("AllCops")]).toEqual([["lib/a.rb"], []]);
});

test("an inherited regexp is tried on the path from the config that inherits it", () => {
  const { hidden } = open({
    ".rubocop.yml": `${COP}:\n  Exclude:\n    - !ruby/regexp /\\Alib/\n`,
    "pack/.rubocop.yml": "inherit_from: ../.rubocop.yml\n",
  });
  expect(hidden("pack/lib/a.rb", "other/lib/a.rb")).toEqual(["pack/lib/a.rb"]);
});

test("a department's list adds to the cop's, which may go by its last name", () => {
  const { hidden } = open(excluding("Style", "a.rb") + excluding("FetchEnvVar", "b.rb") + excluding("Lint", "c.rb"));
  expect(hidden("a.rb", "b.rb", "c.rb")).toEqual(["a.rb", "b.rb"]);
});

describe("inheritance", () => {
  const MERGE = "inherit_mode: { merge: [Exclude] }\n";
  const OVERRIDE = "inherit_mode: { override: [Exclude] }\n";

  test.each([
    ["", "", false],
    [MERGE, "", true],
    [`  ${MERGE}`, "", true],
    ["", `  ${MERGE}`, true],
    ["", MERGE, true],
    [MERGE, OVERRIDE, true],
    [`  ${OVERRIDE}${MERGE}`, "", false],
    ["AllCops: { Preview: true }\n", "", true],
  ])("with %j in the child and %j in the parent, lists are merged: %s", (child, parent, isMerged) => {
    const { hidden } = open({
      ".rubocop.yml": `inherit_from: base.yml\n${excluding(COP, "own.rb")}${child}`,
      "base.yml": excluding(COP, "base.rb") + parent,
    });
    expect(hidden("own.rb", "base.rb")).toEqual(isMerged ? ["own.rb", "base.rb"] : ["own.rb"]);
  });

  test("follows globs in order, names the file that excludes, and survives a circle", () => {
    const { config } = open({
      ".rubocop.yml": "inherit_from: ['config/*.yml', '.rubocop_todo/**/*.yml']\n",
      "config/a.yml": excluding(COP, "a.rb"),
      "config/b.yml": `inherit_from: ../.rubocop.yml\n${excluding(COP, "b.rb")}`,
      ".rubocop_todo/style/env.yml": excluding(COP, "c.rb"),
    });
    const excluders = ["a.rb", "b.rb", "c.rb"].map((file) => config.excluderOf(file, COP));
    expect(excluders).toEqual([undefined, "config/b.yml", undefined]);
  });

  test("merges allowed variables on request", () => {
    const { config } = open({
      ".rubocop.yml": `inherit_from: base.yml\ninherit_mode: { merge: [AllowedVariables] }\n${COP}:\n  AllowedVariables: [B]\n`,
      "base.yml": `${COP}:\n  AllowedVars: [A]\n`,
      "lib/.rubocop.yml": `${COP}:\n  AllowedVariables: [C]\n`,
    });
    expect(["a.rb", "lib/a.rb"].map((file) => config.allowedIn(file, COP).join(""))).toEqual(["AB", "ABC"]);
  });
});

describe("a config below the root", () => {
  const FILES = {
    ".rubocop.yml": excluding("AllCops", "part/top.rb"),
    "part/.rubocop.yml": excluding("AllCops", "all.rb") + excluding(COP, "cop.rb"),
  };

  test.each([
    ["a folder", {}, ".", "top cop"],
    ["a folder", {}, "part", "top all cop"],
    ["a project", { "part/Gemfile": "" }, ".", "top all cop"],
    ["a project", { "part/Gemfile": "" }, "part", "all cop"],
  ])("in %s %j, for a run in %s, hides: %s", (_, more, cwd, expected) => {
    const hidden = open({ ...FILES, ...more }, cwd).hidden("part/top.rb", "part/all.rb", "part/cop.rb", "cop.rb");
    expect(hidden.map((file) => path.basename(file, ".rb")).join(" ")).toBe(expected);
  });

  test("is not read in an excluded folder", () => {
    const { hidden, config } = open({ ".rubocop.yml": excluding("AllCops", "old/**/*"), "old/.rubocop.yml": "[" });
    expect([hidden("old/a.rb", "a.rb"), config.isBroken]).toEqual([["old/a.rb"], false]);
  });

  test("may be the project's, in .config", () => {
    expect(open({ ".config/rubocop/config.yml": excluding("AllCops", "a.rb") }).hidden("a.rb")).toEqual(["a.rb"]);
  });
});

test.each([
  "AllCops:\n  Exclude: [\n  'a.rb',\n]\n",
  "AllCops:\r\n  Exclude:\r\n  - a.rb\r\n",
  '{ "AllCops": { "Exclude": ["a.rb"] } }\n',
  "  AllCops:\n    Exclude: [a.rb]\n",
  "---\nAllCops:\n  Excludes: [a.rb]\n---\nAllCops: 1\n",
  "AllCops:\n  TargetRubyVersion: <%= RUBY_VERSION %>\n  Exclude:\n<% if true %>\n    - a.rb\n<% end %>\n",
  "AllCops:\n  Exclude:\n    - a.rb\n  <% `git status --ignored -s`.each_line do |it| %>\n    - <%= it %>\n  <% end %>\n",
  "AllCops:\n  Exclude: [a.rb]\nLint/Void:\n  Exclude:\n    - <%= 1 %>\n",
  "inherit_gem: { house-style: a.yml }\ninherit_from: https://example.com/a.yml\nAllCops:\n  Exclude: [a.rb]\n",
  "inherit_gem: { rubocop-rails-omakase: rubocop.yml }\nStyle:\n  Exclude: [a.rb]\n",
])("%j is read without a word", (text) => {
  const { hidden, problems } = open(text);
  expect([hidden("a.rb", "b.rb"), problems()]).toEqual([["a.rb"], []]);
});

test.each([
  ["inherit_gem: { house-style: a.yml }\n", ": the config of house-style is not read"],
  ["inherit_gem: { rubocop-rails-omakase: rubocop.yml }\n", ": the config of rubocop-rails-omakase is not read"],
  ["inherit_from: https://me:secret@example.com/a.yml?token=1\n", ": the config from example.com is not read"],
  ["# Ours\ninherit_from: gone.yml\n", ":2 it inherits from gone.yml, which does not exist"],
  ["AllCops:\n  Exclude:\n    - <%= ENV['SKIP'] %>\n", ":3 ERB is not run"],
  ["<%= File.read('more.yml') %>\n", ":1 ERB is not run"],
  ["AllCops:\n  - Exclude\n", ":1 AllCops is not a map"],
])("what is missed of %j is named, and is no error", (text, message) => {
  const { hidden, problems, config } = open({ ".rubocop.yml": text, "data/a.rb": "" });
  expect([hidden("a.rb"), problems(), config.isBroken]).toEqual([[], [expect.stringContaining(message)], false]);
});

test("a parent that is not read replaces no list", () => {
  const { hidden } = open({
    ".rubocop.yml": "inherit_from: [base.yml, 'https://example.com/a.yml']\n",
    "base.yml": excluding("AllCops", "a.rb"),
  });
  expect(hidden("a.rb")).toEqual(["a.rb"]);
});

test.each([
  ["# Ours\nAllCops:\n  Exclude: [a.rb\n", /:4 /],
  ["AllCops:\n  Exclude:\n<<<<<<< HEAD\n    - a.rb\n=======\n    - b.rb\n>>>>>>> main\n", /:\d /],
  ["- a.rb\n", /not a map/],
  ["AllCops:\n  Exclude:\n    - !ruby/regexp /[a-z&&[^b]]/\n", /:3 .*"&&" is not supported/],
  ["AllCops:\n  Exclude:\n    - !ruby/regexp /a\\Kb/\n", /:3 .*the regexp .* cannot be read/],
])("%j is broken", (text, message) => {
  const { hidden, problems, config } = open(text);
  expect([hidden("a.rb"), problems(), config.isBroken]).toEqual([[], [expect.stringMatching(message)], true]);
});

test("a config that cannot be opened is broken", () => {
  const { hidden, problems, config } = open({ ".rubocop.yml/a": "" });
  expect([hidden("a.rb"), problems(), config.isBroken]).toEqual([
    [],
    [expect.stringContaining("cannot be read")],
    true,
  ]);
});
