// Whatever a run leaves out, it says so.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { run } from "../src/index.ts";
import { cli, git, makeProject, read, snapshot, writeFiles } from "./support/project.js";

const LIST = "A = [1]\n";
const lists = (...names) => Object.fromEntries(names.map((name) => [name, LIST]));
const changedPaths = async (cwd, options) => (await run({ cwd, ...options })).files.map((file) => file.path);

describe("globs", () => {
  const files = lists("app/a.rb", "lib/keep.rb", "lib/old/b.rb", "spec/c.rb");

  test.each([
    ['exclude: [lib, "!lib/keep.rb"]', "app/a.rb lib/keep.rb spec/c.rb"],
    ['exclude: ["!lib/keep.rb", lib]', "app/a.rb spec/c.rb"],
    ['exclude: ["!lib"]', "app/a.rb lib/keep.rb lib/old/b.rb spec/c.rb"],
    ['include: ["!spec", "!lib/old"]', "app/a.rb lib/keep.rb"],
    ['include: [lib, "!lib/old"]', "lib/keep.rb"],
    ['include: ["!(app|lib)/*.rb"]', "spec/c.rb"],
    ["include: [.]\nexclude: ['lib\\old\\**', 'spec\\']", "app/a.rb lib/keep.rb"],
    ['codemods: { freeze-constants: { exclude: ["**", "!app"] } }', "app/a.rb"],
  ])("%s", async (config, expected) => {
    expect(await changedPaths(makeProject({ ...files, ".rails-codemod.yml": config }))).toEqual(expected.split(" "));
  });

  test("a backslash is a separator on the command line too, and still escapes a bracket", async () => {
    const root = makeProject({ ...files, "[x].rb": LIST, ".rails-codemod.yml": "exclude: ['\\[x\\].rb']" });
    expect(await changedPaths(root, { paths: ["lib\\**\\*.rb", "app\\a.rb", "[x].rb"] })).toEqual([
      "app/a.rb",
      "lib/keep.rb",
      "lib/old/b.rb",
    ]);
  });

  test("an unquoted ! is refused with its line", () =>
    expect(run({ cwd: makeProject({ ".rails-codemod.yml": "exclude:\n  - !lib/keep.rb\n" }) })).rejects.toThrow(
      ".rails-codemod.yml:2: quote a pattern that starts with !",
    ));

  test("an include that matches nothing is named", () => {
    const root = makeProject({ ...files, ".rails-codemod.yml": "include: [app, libs]" });
    expect(cli(root).stderr).toContain("no Ruby file matches libs.");
  });
});

describe("config files", () => {
  test(".rails-codemod.yaml is read, and marks the root", async () => {
    const root = makeProject({ ...lists("lib/a.rb", "lib/b.rb"), ".rails-codemod.yaml": "exclude: [lib/a.rb]" });
    expect(await changedPaths(root, { paths: ["lib"] })).toEqual(["lib/b.rb"]);
  });

  test.each([".rails-codemod.yaml", "rails-codemod.yml", ".rails_codemod.yml", ".rails-codemod.json"])(
    "%s is named where it is not read",
    async (name) => {
      const root = makeProject({ ".rails-codemod.yml": "", [name]: "exclude: [a.rb]", "a.rb": LIST });
      expect(await run({ cwd: root })).toMatchObject({ problems: [{ path: name }], files: [{ path: "a.rb" }] });
    },
  );

  const shout = `export default { name: "shout", summary: "", visit: ({ report }) => ({
    NilNode: (node) => report({ at: node, message: "m", edits: [{ start: node.start, end: node.end, text: ":hi" }] }) }) };`;
  const code = 'A = [1]\nENV["A"]\nTime.now.to_s(:db)\nx = nil\n';
  const monorepo = {
    ".rails-codemod.yml": "exclude: [shop/old, samples]\ncodemods: { freeze-constants: false, to-fs: true }",
    "samples/.rails-codemod.yml": "not: [valid",
    "shop/.rails-codemod.yml": `
      rails-version: "7.1"
      exclude: [lib/legacy]
      load: [shout.mjs]
      codemods:
        shout: { exclude: [lib/quiet.rb] }
        env-fetch: { mode: strict }`,
    "shop/shout.mjs": shout,
    "blog/.rails-codemod.yml": 'rails-version: "6.1"\ncodemods: { freeze-constants: true, env-fetch: false }',
    ...Object.fromEntries(
      ["shop/a.rb", "shop/old/a.rb", "shop/lib/legacy/a.rb", "blog/a.rb", "samples/a.rb"].map((name) => [name, code]),
    ),
    "shop/lib/quiet.rb": "x = nil\n",
    "deploy.rb": 'ENV["A"] || nil\n',
  };

  test("each app of a monorepo keeps its own, over that of the top", async () => {
    const root = makeProject(monorepo);
    const { files, problems } = await run({ cwd: root, write: true });
    expect([files.map((file) => file.path), problems]).toEqual([["blog/a.rb", "deploy.rb", "shop/a.rb"], []]);
    expect(read(root, "shop/a.rb")).toBe('A = [1]\nENV.fetch("A")\nTime.now.to_fs(:db)\nx = :hi\n');
    expect(read(root, "blog/a.rb")).toBe(code.replace("[1]", "[1].freeze"));
    expect(read(root, "deploy.rb")).not.toContain(":hi");
  });

  test("--only knows an app's own codemod, and --config stands alone", async () => {
    const root = makeProject({ ...monorepo, "other.yml": "include: [shop/lib/legacy]" });
    expect(await changedPaths(root, { only: ["shout"] })).toEqual(["shop/a.rb"]);
    expect(await changedPaths(root, { config: "other.yml" })).toEqual(["shop/lib/legacy/a.rb"]);
  });

  test("--no-load runs no file of the config, and says so", () => {
    const root = makeProject({
      ".rails-codemod.yml": "load: [theirs.cjs]\ncodemods: { theirs: { level: 1 } }",
      "theirs.cjs": 'require("node:fs").writeFileSync(`${__dirname}/ran`, "");',
      "mine.mjs": shout,
      "a.rb": "x = nil # rails-codemod:disable theirs\n",
    });
    const { status, stdout, stderr } = cli(root, ["--no-load", "a.rb", "--load", "mine.mjs"]);
    expect([status, stdout, fs.existsSync(path.join(root, "ran"))]).toEqual([0, expect.stringContaining(":hi"), false]);
    expect(stderr).toContain("theirs.cjs did not run");
    expect(stderr).not.toContain("unknown");
    cli(root);
    expect(fs.existsSync(path.join(root, "ran"))).toBe(true);
  });
});

describe("RuboCop's config", () => {
  test("is named with the number of files that it hid", () => {
    const root = makeProject({
      ...lists("a.rb", "b.rb", "spec/c.rb", "spec/d.rb"),
      Gemfile: "",
      ".rubocop.yml": "AllCops:\n  Exclude: ['spec/**/*']\nStyle/MutableConstant:\n  Exclude: [b.rb]\n",
    });
    expect(cli(root).stderr).toContain("(.rubocop.yml) hid 2 files, 1 file from freeze-constants. --no-rubocop-config");
    const { stdout, stderr } = cli(root, ["--no-rubocop-config", "."]);
    expect([stdout.match(/freeze/g).length, stderr.includes("RuboCop")]).toEqual([4, false]);
  });

  test("that does not parse stops all writing", () => {
    const root = makeProject({ Gemfile: "", "a.rb": LIST, ".rubocop.yml": "AllCops:\n  Exclude: [a.rb\n" });
    const before = snapshot(root);
    expect(cli(root, ["--write"])).toMatchObject({ status: 2, stderr: expect.stringContaining("Nothing is written") });
    expect(cli(root, ["--stdin", "a.rb"], { input: LIST })).toMatchObject({ status: 2, stdout: LIST });
    expect(snapshot(root)).toEqual(before);
  });
});

test.each([
  [{ "notes.txt": "" }, [], "No file was scanned: the paths hold no Ruby"],
  [{ "a.rb": LIST, ".rails-codemod.yml": "exclude: [a.rb]" }, [], "scanned: 1 file left out by .rails-codemod.yml"],
  [{ "a.rb": `# DO NOT EDIT\n${LIST}` }, [], "scanned: 1 file generated"],
  [{ "lib/a.rb": LIST }, ["--evidence", "lib"], "scanned: 1 file only evidence"],
  [{ "vendor/a.rb": LIST }, ["--force-exclude", "vendor/a.rb"], "scanned: 1 file skipped by --force-exclude"],
  [{ "a.rb": LIST }, ["--only", "env-fetch", "--except", "env-fetch"], "No codemod ran"],
  [{ "a.rb": "# Lists\rA = [1]\r" }, [], "a.rb:1: skipped: its lines end in a carriage return alone"],
])("a run on %j with %j says why it did nothing", (files, args, note) => {
  expect(cli(makeProject(files), [...args, "--check", "--root", "."]).stderr).toContain(note);
});

test("--force-exclude takes just the named files that a walk takes", async () => {
  const files = {
    ...lists("app/a.rb", "app/models/vendor/b.rb", "db/schema.rb", "vendor/gems/x/lib/c.rb", "out/d.rb", "e.local.rb"),
    ...lists(".hidden/f.rb", "lib/generators/x/templates/g.rb", "notes.txt", "config/locales/en.yml"),
    "lib/parser.rb": `# DO NOT EDIT\n${LIST}`,
    "vendor/gems/x/Gemfile": "",
    ".gitignore": "/out\n*.local.rb\n",
    Gemfile: "",
  };
  const root = makeProject(files);
  const walked = await changedPaths(root);
  expect(walked).toEqual(["app/a.rb", "app/models/vendor/b.rb"]);
  expect(await changedPaths(root, { paths: [...Object.keys(files), "vendor"], forceExclude: true })).toEqual(walked);
  for (const name of Object.keys(files))
    expect(await changedPaths(root, { paths: [name], forceExclude: true })).toEqual(
      walked.filter((each) => each === name),
    );
});

describe("git", () => {
  function repository(files) {
    const root = makeProject(files);
    git(root, "init", "-q");
    git(root, "add", "--force", ".");
    git(root, "commit", "-qm", "first");
    return root;
  }

  test("says what is ignored: its own settings count, and a tracked file never is", async () => {
    const root = repository({ ".gitignore": "/out\n", ...lists("out/tracked.rb") });
    const global = makeProject({ ignore: "*.mine.rb\n" });
    git(root, "config", "core.excludesFile", path.join(global, "ignore"));
    writeFiles(root, { ...lists("out/new.rb", "a.mine.rb", "b.rb", "c.rb"), ".git/info/exclude": "c.rb\n" });
    expect(await changedPaths(root)).toEqual(["b.rb", "out/tracked.rb"]);
  });

  test("an ignored file is evidence even where its folder holds nothing else", async () => {
    const root = repository({ ".gitignore": "local.rb\n", "a.rb": LIST });
    writeFiles(root, { "config/mine/local.rb": "A << 2\n" });
    expect((await run({ cwd: root })).summary).toMatchObject({ fixes: 0, reviews: 1 });
  });

  test("a submodule is evidence, and is rewritten when it is named", async () => {
    const inner = repository({ "b.rb": "B = [1]\nA << 2\n" });
    const root = repository({ "a.rb": LIST, ".gitignore": "b.rb\n" });
    git(root, "-c", "protocol.file.allow=always", "submodule", "add", "-q", inner, "engines/pay");
    expect((await run({ cwd: root })).summary).toMatchObject({ fixes: 0, reviews: 1 });
    expect(cli(root).stderr).toContain("Left alone: 1 submodule (engines/pay)");
    expect(cli(root, ["a.rb"]).stderr).not.toContain("submodule");
    expect(await changedPaths(root, { paths: ["engines/pay"] })).toEqual(["engines/pay/b.rb"]);
  });

  test("a linked worktree is no part of the tree around it, and has its repository's excludes", async () => {
    const root = repository({ "a.rb": LIST });
    git(root, "worktree", "add", "-q", "trees/next");
    writeFiles(root, {
      ...lists("trees/next/mine.rb"),
      "trees/next/b.rb": "A << 2\n",
      ".git/info/exclude": "mine.rb\n",
    });
    expect(await changedPaths(root)).toEqual(["a.rb"]);
    expect(cli(root).stderr).toContain("Left alone: 1 linked worktree (trees/next)");
    expect((await run({ cwd: path.join(root, "trees/next") })).findings).toMatchObject([
      { path: "a.rb", status: "review" },
    ]);
  });

  test("a hook's environment does not lead it to another repository", () => {
    const [root, other] = [repository({ ".gitignore": "/out\n", ...lists("out/a.rb") }), repository({ x: "" })];
    const env = { ...process.env, GIT_DIR: path.join(other, ".git"), GIT_INDEX_FILE: path.join(other, ".git/index") };
    expect(cli(root, ["--check"], { env }).status).toBe(1);
  });
});
