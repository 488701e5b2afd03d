// Files as people save them, and how a walk finds them.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { run } from "../src/index.ts";
import { WAYS_TO_SAVE } from "./support/programs.js";
import { cli, exec, git, lockFile, makeProject, read, schema, snapshot } from "./support/project.js";

const LIST = "A = [1]\n";
const changedPaths = async (root, options) => (await run({ cwd: root, ...options })).files.map((file) => file.path);

function expectDiffToApply(files, expected) {
  const [written, byGit, byPatch] = [makeProject(files), makeProject(files), makeProject(files)];
  const { bytes } = cli(written, ["--root", "."]);
  expect(exec("git", ["apply", "--whitespace=nowarn"], byGit, { input: bytes })).toMatchObject({ status: 0 });
  expect(exec("patch", ["-p1", "--batch"], byPatch, { input: bytes })).toMatchObject({ status: 0 });
  cli(written, ["--root", ".", "--write"]);
  for (const root of [written, byGit, byPatch]) expect(snapshot(root)).toEqual(snapshot(makeProject(expected)));
}

describe("only the edited bytes change", () => {
  const source = (freeze) =>
    `FIRST = ["🍰"]${freeze}\nclass A\n  puts "メ"; B = [1]${freeze}\nend\n=begin\nC = [1]\n=end\nD = [2]${freeze}\n`;
  test.each(Object.entries(WAYS_TO_SAVE))("%s", (_, save) =>
    expectDiffToApply({ "a.rb": save(source("")) }, { "a.rb": save(source(".freeze")) }),
  );

  test.each([
    ["iso-8859-1", "\xE9", 12],
    ["shift_jis", "\x95\x5C", 12],
    ["euc-jp", "\xC9\xBD", 12],
  ])("%s", async (encoding, letter, column) => {
    const file = (read) => ({
      "a.rb": Buffer.from(
        `# encoding: ${encoding}\nputs("${letter}" , ${read.replace("?", letter)})\n__END__\n\xFF ENV["A"]`,
        "latin1",
      ),
    });
    expectDiffToApply(file('ENV["?"]'), file('ENV.fetch("?", nil)'));
    const root = makeProject(file('ENV["?"]'));
    expect((await run({ cwd: root, root })).findings).toMatchObject([{ line: 2, column }]);
  });

  test.each([
    "my file.rb",
    'it\'s "q".rb',
    "[old] (copy).rb",
    "größe/メニュー.rb",
    "back\\slash.rb",
    "tab\tand\nline.rb",
    "-dash.rb",
  ])("a file named %j", (name) => expectDiffToApply({ [name]: LIST }, { [name]: "A = [1].freeze\n" }));
});

describe("evidence is read however it is saved", () => {
  const ways = { ...WAYS_TO_SAVE, "utf-16": (text) => Buffer.from(`\uFEFF${text}`, "utf16le") };
  const model = "class Order < ActiveRecord::Base\n  serialize :a, Array\n  def go\n    total = 1\n  end\nend\n";

  test.each(Object.entries(ways))("%s", async (way, save) => {
    const dumps = {
      "db/structure.sql": "CREATE TABLE orders (\n  total int\n);\n",
      ...(way !== "utf-16" && { "db/schema.rb": schema({ orders: "total" }) }),
    };
    for (const [name, text] of Object.entries(dumps)) {
      const root = makeProject({
        [name]: save(text),
        "Gemfile.lock": save(lockFile("7.1.0")),
        "app/models/order.rb": model,
      });
      expect((await run({ cwd: root, root })).summary).toMatchObject({ fixes: 2, reviews: 0 });
    }
  });

  test("a schema that does not parse is named", async () => {
    const root = makeProject({ "db/schema.rb": "<<<<<<< HEAD\n", "app/models/order.rb": model });
    expect((await run({ cwd: root, root })).problems).toMatchObject([{ path: "db/schema.rb", line: 1 }]);
  });
});

test("a file that Ruby cannot read is skipped with its line and the cause", () => {
  const root = makeProject({
    Gemfile: "",
    "wide.rb": Buffer.from(`\uFEFF${LIST}`, "utf16le"),
    "old.rb": "a = 1\ncase a when 1: 2 end\n",
    "empty.rb": "",
    "fine.rb": LIST,
  });
  const { status, stdout, stderr } = cli(root);
  expect([status, stdout]).toEqual([0, expect.stringContaining("+A = [1].freeze")]);
  expect(stderr).toMatch(/wide\.rb:1: skipped: saved as UTF-16/);
  expect(stderr).toMatch(/old\.rb:2: skipped: syntax error/);
  expect(cli(root, ["old.rb"]).status).toBe(2);
});

describe("a walk", () => {
  test("takes the team's own Ruby, under any name", async () => {
    const own = [
      "Gemfile",
      "Rakefile",
      "a.gemspec",
      "app/models/log/entry.rb",
      "app/models/vendor/bill.rb",
      "config.ru",
      "lib/kept.gen.rb",
    ];
    const foreign = [
      "vendor/a.rb",
      "lib/vendor/a.rb",
      "tmp/a.rb",
      "log/a.rb",
      "x/node_modules/a.rb",
      ".hidden/a.rb",
      "db/schema.rb",
      "out/a.rb",
      "lib/a.gen.rb",
      "notes.txt",
    ];
    const root = makeProject({
      ...Object.fromEntries([...own, ...foreign].map((name) => [name, LIST])),
      ".gitignore": "/out\r\n*.gen.rb\r\n",
      "lib/.gitignore": "!kept.gen.rb\n",
      "script/run": `#!/usr/bin/env ruby\n${LIST}`,
      "bin/rails": `#!/usr/bin/env ruby\n${LIST}`,
      "lib/parser.rb": `# DO NOT MODIFY!!!!\n${LIST}`,
    });
    expect(await changedPaths(root)).toEqual([...own, "script/run"]);
    expect(await changedPaths(root, { paths: ["vendor", "out", "db/schema.rb"] })).toEqual([
      "db/schema.rb",
      "out/a.rb",
      "vendor/a.rb",
    ]);
    expect(await changedPaths(root, { paths: ["**/*.rb"] })).toEqual(own.filter((name) => name.endsWith(".rb")));
  });

  test("reads ignored, excluded and vendored files as evidence", async () => {
    const root = makeProject({
      ".gitignore": "local.rb\n",
      ".rails-codemod.yml": "exclude: [legacy]\n",
      "a.rb": "A = [1]\nB = [1]\nC = [1]\n",
      "local.rb": "A << 1\n",
      "legacy/b.rb": "B << 1\n",
      "lib/vendor/c.rb": "C << 1\n",
    });
    expect((await run({ cwd: root })).summary).toMatchObject({ fixes: 0, reviews: 3 });
  });

  test("stays inside the project, ends on loops, and edits a file once", async () => {
    const outside = makeProject({ "far.rb": LIST });
    const root = makeProject({ Gemfile: "", "lib/a.rb": LIST });
    const links = {
      "lib/loop": "..",
      "lib/self": "self",
      out: outside,
      "far.rb": path.join(outside, "far.rb"),
      "gone.rb": "nowhere.rb",
      "same.rb": "lib/a.rb",
      again: "lib",
    };
    for (const [link, target] of Object.entries(links)) fs.symlinkSync(target, path.join(root, link));
    expect(await run({ cwd: root, paths: [".", "same.rb", "again"], write: true })).toMatchObject({
      problems: [],
      files: [{ path: "lib/a.rb" }],
    });
    expect([read(root, "same.rb"), read(outside, "far.rb")]).toEqual(["A = [1].freeze\n", LIST]);
    expect(fs.lstatSync(path.join(root, "same.rb")).isSymbolicLink()).toBe(true);
  });
});

test("--changed takes what differs from a revision, untracked files included", () => {
  const root = makeProject({ "old.rb": LIST, "edited.rb": "" });
  git(root, "init", "-q");
  git(root, "add", ".");
  git(root, "commit", "-qm", "first");
  fs.writeFileSync(path.join(root, "edited.rb"), "B = [1]\n");
  fs.writeFileSync(path.join(root, "new é.rb"), "C = [1]\n");
  const changed = (...args) =>
    JSON.parse(cli(root, [...args, "--format", "json"]).stdout).files.map((file) => file.path);
  expect(changed("--changed", ".")).toEqual(["edited.rb", "new é.rb"]);
  git(root, "commit", "-qam", "second");
  expect(changed("--changed")).toEqual(["new é.rb"]);
  expect(changed("--changed=HEAD~1")).toEqual(["edited.rb", "new é.rb"]);
  expect(cli(root, ["--changed=nope"])).toMatchObject({ status: 2, stderr: expect.stringContaining("nope") });
  expect(cli(root, ["--changed=--output=x"]).status).toBe(2);
});
