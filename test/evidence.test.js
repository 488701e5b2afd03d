// Which code counts as evidence, and that a file's verdict does not depend on how the run came to it.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { run } from "../src/index.ts";
import { cli, git, lockFile, makeProject, read, schema, snapshot } from "./support/project.js";

const ROLES = "ROLES = [1]\nSIZES = [2]\n";
const CHANGE = "ROLES << 2\n";
const APP = { Gemfile: "", "config/application.rb": "" };
const MODEL = "class Bill < ActiveRecord::Base\n  serialize :notes, Array\n  def pay\n    total = 1\n  end\nend\n";

const statuses = ({ findings }) => findings.map(({ status }) => status);
const json = (cwd, args, options) => JSON.parse(cli(cwd, [...args, "--format", "json"], options).stdout);

/** A file's findings, with the paths in their reasons made absolute. */
const verdictsOn = (file, { findings }, cwd) =>
  findings
    .filter((finding) => path.resolve(cwd, finding.path) === file)
    .map(({ codemod, line, status, reason }) => ({
      codemod,
      line,
      status,
      reason: reason?.replace(/[\w./-]+(?=:\d)/g, (place) => path.resolve(cwd, place)),
    }));

describe("a file has one verdict", () => {
  test.each([
    ["an engine with a Gemfile", "shop/bills", { ...APP, "shop/bills/Gemfile": "gemspec\n" }],
    ["an engine with a config file", "shop/bills", { ...APP, "shop/bills/.rails-codemod.yml": "" }],
    ["an engine that is a submodule", "shop/bills", { ...APP, "shop/bills/.git": "gitdir: elsewhere\n" }],
    ["a gem's dummy app", "spec/dummy", { "a.gemspec": "", "spec/dummy/config/application.rb": "" }],
    ["an engine beside others", "bills", { "all.gemspec": "", Gemfile: "", "bills/Gemfile": "" }],
    ["an engine in a bare repository", "bills", { ".git/HEAD": "", "bills/Gemfile": "" }],
    ["an app in a repository", "web", { ".git/HEAD": "", "web/config/application.rb": "" }],
    ["a path gem of a plain project", "bills", { Gemfile: 'gem "bills", path: "bills"', "bills/Gemfile": "" }],
  ])("in %s", async (_, inner, files) => {
    const root = makeProject({ ...files, [`${inner}/lib/roles.rb`]: ROLES, "other/change.rb": CHANGE });
    const file = path.join(root, inner, "lib/roles.rb");
    const verdicts = async (cwd, paths) => verdictsOn(file, await run({ cwd, paths }), cwd);
    const walked = await verdicts(root);
    expect(walked).toMatchObject([
      { status: "review", reason: expect.stringContaining(`${root}/other/change.rb:1`) },
      { status: "fix" },
    ]);
    expect(await verdicts(root, [file])).toEqual(walked);
    expect(await verdicts(root, [inner])).toEqual(walked);
    expect(await verdicts(path.join(root, inner))).toEqual(walked);
  });

  test("by the app's schema and version, also with --stdin and --changed", () => {
    const name = "engines/bills/app/models/bill.rb";
    const root = makeProject({
      ...APP,
      "Gemfile.lock": lockFile("7.1.0"),
      "db/schema.rb": schema({ bills: "total notes" }),
      "engines/bills/Gemfile": "",
      [name]: MODEL + ROLES,
      "lib/change.rb": CHANGE,
    });
    git(root, "init", "-q");
    const [file, engine] = [path.join(root, name), path.join(root, "engines/bills")];
    const whole = json(root, []);
    const walked = verdictsOn(file, whole, root);
    expect(walked.map(({ codemod }) => codemod)).toEqual(
      expect.arrayContaining(["explicit-self", "nullable-serialize"]),
    );
    expect(json(root, [name]).files).toEqual(whole.files);
    expect(verdictsOn(file, json(engine, ["--changed"]), engine)).toEqual(walked);
    // Only a new file is beyond --stdin.
    const withoutCoder = (verdicts) => verdicts.filter(({ codemod }) => codemod !== "nullable-serialize");
    const piped = json(root, ["--stdin", name], { input: read(root, name) });
    expect(withoutCoder(verdictsOn(file, piped, root))).toEqual(withoutCoder(walked));
  });

  test.each(["vendor/engines/bills", "plugins/bills"])(
    "in %s, which the app loads and no walk rewrites",
    async (inner) => {
      const root = makeProject({
        ...APP,
        ".gitignore": "/plugins/*\n",
        ".rubocop.yml": "AllCops:\n  Exclude: ['**/*']\n",
        [`${inner}/Gemfile`]: "",
        [`${inner}/roles.rb`]: ROLES,
        "lib/change.rb": CHANGE,
      });
      expect(statuses(await run({ cwd: path.join(root, inner) }))).toEqual(["review", "fix"]);
    },
  );
});

describe("the root", () => {
  const ENGINE = { ...APP, "bills/Gemfile": "", "bills/lib/roles.rb": ROLES, "lib/change.rb": CHANGE };
  const inEngine = (files, options) =>
    run({ cwd: path.join(makeProject({ ...ENGINE, ...files }), "bills"), ...options });

  test.each([
    [{ "bills/.rails-codemod.yml": "exclude: [lib]\n" }, {}],
    [{ "bills/.rubocop.yml": "Style/MutableConstant:\n  Exclude: [lib/*.rb]\n" }, {}],
    [{ "bills/other.yml": "exclude: [lib]\n" }, { config: "other.yml" }],
    [{}, { options: { "freeze-constants": { exclude: ["lib"] } } }],
  ])("leaves an engine's excludes relative to the engine: %j %j", async (files, options) => {
    expect((await inEngine(files, options)).findings).toEqual([]);
  });

  test("shows a custom codemod that is run in an engine the engine's paths", async () => {
    const visit = ({ file, report }) => ({ ProgramNode: (at) => report({ at, message: file.path }) });
    const options = { load: [{ name: "paths", summary: "", visit }], only: ["paths"], paths: ["lib"] };
    expect((await inEngine({}, options)).findings).toMatchObject([{ message: "lib/roles.rb" }]);
  });

  test("is all that --root reads", async () => {
    expect(statuses(await inEngine({}, { root: "." }))).toEqual(["fix", "fix"]);
  });

  test("does not make an engine's bundle the team's own code", async () => {
    const root = makeProject({ ...APP, "app/bills/Gemfile": "", "app/bills/vendor/bundle/roles.rb": ROLES });
    expect((await run({ cwd: path.join(root, "app/bills") })).findings).toEqual([]);
  });

  test.each([
    ["a checkout in tmp", "tmp/copy", { ...APP, "tmp/copy/Gemfile": "" }],
    ["an ignored checkout", "copy", { ...APP, ".gitignore": "copy\n", "copy/Gemfile": "" }],
    ["a repository in another", "copy", { ".git/HEAD": "", "copy/.git/HEAD": "" }],
    ["a project below a stray Gemfile", "copy", { Gemfile: "", "copy/Gemfile": "" }],
    ["one of two apps", "a", { ".git/HEAD": "", "a/config/application.rb": "", "lib/config/application.rb": "" }],
  ])("of %s has nothing around it", async (_, inner, files) => {
    const root = makeProject({ ...files, [`${inner}/roles.rb`]: ROLES, "lib/change.rb": CHANGE });
    expect(statuses(await run({ cwd: path.join(root, inner) }))).toEqual(["fix", "fix"]);
  });

  test("is not a home folder that is a repository", () => {
    const home = makeProject({ ".git/HEAD": "", "change.rb": CHANGE, "shop/Gemfile": "", "shop/roles.rb": ROLES });
    const env = { ...process.env, HOME: home, USERPROFILE: home };
    expect(statuses(json(path.join(home, "shop"), [], { env }))).toEqual(["fix", "fix"]);
  });
});

describe("code that the app loads", () => {
  async function runBeside(folder, files, prepare) {
    const inApp = Object.entries({ ...APP, ...files, "roles.rb": ROLES }).map(([name, text]) => [`shop/${name}`, text]);
    const top = makeProject({ ...Object.fromEntries(inApp), [`shop/${folder}/lib/change.rb`]: `${CHANGE}OWN = [3]\n` });
    const cwd = path.join(top, "shop");
    prepare?.(cwd);
    const report = await run({ cwd, write: true });
    expect(report).toMatchObject({ problems: [], files: [{ path: "roles.rb" }] });
    return report;
  }

  test.each([
    ["vendor/engines/a", {}],
    ["vendor/plugins/a", {}],
    ["vendor/gems/a", {}],
    ["plugins/a", { ".gitignore": "/plugins/*\n" }],
    ["plugins/a", { ".gitignore": "/plugins\n" }],
    ["lib/themes/a", { ".gitignore": "/lib/themes/*\n" }],
    ["wagons/a", { ".gitignore": "wagons/*", Gemfile: 'Dir.glob File.expand_path("../wagons/*/Gemfile", __FILE__)' }],
    ["vendor/cache/a", { Gemfile: 'gem "a", path: "vendor/cache/a"' }],
    ["../a", { Gemfile: 'gem "a", path: "../a", require: "b"' }],
    ["../a", { Gemfile: "gem 'a',\n  :path =>\n    '../a' # local" }],
    ["../a", { Gemfile: 'gem "a", path: File.expand_path("../a", __dir__)' }],
    ["../a", { Gemfile: 'gem "a", path: File.join(__dir__, "..", "a")' }],
    ["../a", { Gemfile: 'gem "a", path: ENV.fetch("A_PATH", "../a")' }],
    ["../a", { Gemfile: 'gem "a", path: "../a" if File.exist?("b")' }],
    ["../a", { Gemfile: 'NAMES.each { |name| gem name, path: "../#{name}" }\ngem "a"', "../a/a.gemspec": "" }],
    ["../a", { Gemfile: 'path ".." do\n  gem "a"\nend', "../a/a.gemspec": "" }],
    ["../parts/a", { Gemfile: 'path "../parts" do\n  gem "a"\nend' }],
    ["../a", { Gemfile: 'eval_gemfile "more/local.rb"', "more/local.rb": 'gem "a", path: "../../a"' }],
    ["../a", { "Gemfile.lock": "PATH\r\n  remote: ../a\r\n  specs:\r\n\r\nGEM\r\n  remote: https://example.org/\r\n" }],
  ])("is read and not rewritten in %s with %j", async (folder, files) => {
    const { findings } = await runBeside(folder, files);
    expect(findings).toMatchObject([
      { reason: expect.stringContaining(`${folder}/lib/change.rb:1`) },
      { status: "fix" },
    ]);
  });

  test("is read through a link in a plugin folder", async () => {
    const link = (cwd) => fs.symlinkSync("../../a", path.join(cwd, "plugins/a"));
    expect(statuses(await runBeside("../a", { "plugins/README": "" }, link))).toEqual(["review", "fix"]);
  });

  test.each([
    ["vendor/bundle/a", {}],
    ["vendor/cache/a", {}],
    ["vendor/ruby/a", {}],
    ["vendor/gems/ruby/3.1.0/gems/a", {}],
    ["plugins/node_modules/a", {}],
    ["../a", { Gemfile: '# gem "a", path: "../a"' }],
    ["../a", { Gemfile: 'path ".." do\n  gem "b"\nend', "../a/a.gemspec": "" }],
  ])("is not in %s with %j", async (folder, files) => {
    expect(statuses(await runBeside(folder, files))).toEqual(["fix", "fix"]);
  });
});

describe("--evidence", () => {
  const withPlugin = (files) =>
    path.join(
      makeProject({ "shop/Gemfile": "", "shop/roles.rb": ROLES, "plugin/change.rb": CHANGE, ...files }),
      "shop",
    );

  test.each([
    [["--evidence", "../plugin"], {}],
    [["--evidence", "../plugin", "--evidence", "../more"], { "more/a.rb": "OWN = [3]\n" }],
    [["--evidence", ".."], {}],
    [["--evidence", "../plugin"], { ".git/HEAD": "", ".gitignore": "*\n" }],
    [[], { "shop/.rails-codemod.yml": "evidence: [../plugin]\n" }],
    [["--config", "../codemod.yml"], { "codemod.yml": "evidence: plugin\n" }],
  ])("%j with %j is read, and neither rewritten nor counted", (args, files) => {
    expect(json(withPlugin(files), args)).toMatchObject({
      findings: [{ reason: expect.stringContaining(" ../plugin/change.rb:1") }, { status: "fix" }],
      files: [{ path: "roles.rb" }],
      summary: { filesScanned: 2 },
    });
  });

  test("keeps a folder of the project from being rewritten", async () => {
    const cwd = makeProject({ Gemfile: "", "theirs/roles.rb": ROLES });
    const before = snapshot(cwd);
    await run({ cwd, paths: [".", "theirs/roles.rb"], evidence: ["theirs"], write: true });
    expect(snapshot(cwd)).toEqual(before);
  });

  test("reads an installed bundle that is asked for", async () => {
    const cwd = makeProject({ Gemfile: "", "roles.rb": ROLES, "vendor/bundle/ruby/3.1.0/gems/a/a.rb": CHANGE });
    expect(statuses(await run({ cwd, evidence: ["vendor/bundle"] }))).toEqual(["review", "fix"]);
  });

  test.each([
    [["--evidence", "../gone"], {}, "--evidence ../gone: no such folder"],
    [["--evidence", "roles.rb"], {}, "--evidence roles.rb: not a folder"],
    [
      [],
      { "shop/.rails-codemod.yml": "# Ours\nevidence: [gone]\n" },
      ".rails-codemod.yml:2: evidence gone: no such folder",
    ],
  ])("%j with %j is an error", (args, files, message) => {
    expect(cli(withPlugin(files), args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });

  test("names what it cannot use", async () => {
    const cwd = withPlugin({
      "plugin/change.rb": `${CHANGE}def (\n`,
      "plugin/wide.rb": Buffer.from("\uFEFFSIZES << 1\n", "utf16le"),
      "bare/README": "",
    });
    const report = await run({ cwd, evidence: ["../plugin", "../bare"] });
    expect(report.findings[0].status).toBe("review");
    expect(report.problems).toMatchObject([
      { path: "../bare", message: expect.stringContaining("no Ruby") },
      { path: "../plugin/change.rb", message: expect.stringContaining("syntax error") },
      { path: "../plugin/wide.rb", message: expect.stringContaining("UTF-16") },
    ]);
  });

  test.each(["../plugin", "vendor/engines/plugin"])(
    "in %s gives the app no version, table or coder",
    async (folder) => {
      const migration = (column) =>
        `class A < ActiveRecord::Migration[6.1]\n  def change\n    create_table(:bills) { |t| t.text :notes, :${column} }\n  end\nend\n`;
      const app = {
        "shop/config/application.rb": "",
        "shop/Gemfile.lock": lockFile("7.1.0"),
        "shop/db/migrate/20200101000000_a.rb": migration("total"),
        "shop/app/models/bill.rb": MODEL,
      };
      const alone = await run({ cwd: path.join(makeProject(app), "shop"), write: true });
      const coder = alone.files.find(({ created }) => created);
      const plugin = {
        "config/application.rb": "",
        "Gemfile.lock": lockFile("6.1.0"),
        "db/schema.rb": schema({ bills: "other" }),
        "db/migrate/20300101000000_a.rb": migration("other"),
        "app/models/bill.rb": "class Bill < ActiveRecord::Base\nend\n",
        [coder.path]: coder.diff.replace(/^[^]*?@@\n/, "").replace(/^\+/gm, ""),
      };
      const placed = Object.entries(plugin).map(([name, text]) => [`shop/${folder}/${name}`, text]);
      const cwd = path.join(makeProject({ ...app, ...Object.fromEntries(placed) }), "shop");
      expect(alone.findings).toHaveLength(2);
      expect(await run({ cwd, evidence: [folder] })).toEqual(alone);
    },
  );
});

describe("the summary points to --evidence", () => {
  const notesOf = (files, ...args) =>
    cli(makeProject({ Gemfile: "", "roles.rb": ROLES, ...files }), args).stderr.match(/^Note: .*--evidence.*/gm) ?? [];

  test.each([
    [{ "shop.gemspec": "" }, "shop.gemspec makes this project a gem"],
    [{ Gemfile: 'gem "a"\nDir["parts/*/Gemfile"].each { eval_gemfile _1 }' }, "Gemfile:2 searches folders"],
    [{ Gemfile: "instance_eval File.read(local)" }, "Gemfile:1 evaluates another Gemfile"],
    [{ Gemfile: 'plugin "bundler-inject"' }, "Gemfile:1 adds a gem that loads plugins"],
    [{ Gemfile: "names.each do |name|\n  gem name\nend" }, "Gemfile:2 adds gems by a computed name"],
    [{ Gemfile: 'gem "a", path: "gone/a"' }, "Gemfile:1 takes a gem from a folder that is not there"],
    [{ "config/initializers/a.rb": "Shop::PluginLoader.load" }, "config/initializers/a.rb:1 loads plugins"],
    [{ "config/initializers/a.rb": "require_theme(name)" }, "config/initializers/a.rb:1 loads themes"],
    [{ "config/boot.rb": 'Dir["#{root}/plugins/*/init.rb"].each { load _1 }' }, "config/boot.rb:1 searches a folder"],
  ])("once, for %j", (files, sign) => expect(notesOf(files)).toEqual([expect.stringContaining(sign)]));

  test("for a gem in a repository that is no project itself", () => {
    const root = makeProject({ ".git/HEAD": "", "bills/bills.gemspec": "", "bills/lib/roles.rb": ROLES });
    expect(cli(root).stderr).toContain("bills/bills.gemspec makes this project a gem");
  });

  test.each([
    ["in a plain app", { Gemfile: 'gem "rails"\n# eval_gemfile "x"\ngem "a", path: "a"', "a/a.gemspec": "" }, []],
    ["when evidence is given", { "shop.gemspec": "", "more/a.rb": "" }, ["--evidence", "more"]],
    ["when nothing is frozen", { "shop.gemspec": "", "roles.rb": `ROLES = [1]\n${CHANGE}ENV["A"]\n` }, []],
  ])("not %s", (_, files, args) => expect(notesOf(files, ...args)).toEqual([]));
});
