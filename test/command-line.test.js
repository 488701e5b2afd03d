import path from "node:path";
import { describe, expect, test } from "vitest";
import { progressBar } from "../src/cli/terminal.ts";
import { run } from "../src/index.ts";
import { REPOSITORY, cli, lockFile, makeProject, read, snapshot } from "./support/project.js";
import { sarifErrors } from "./support/sarif.js";

const APP = { Gemfile: "", "lib/a.rb": 'KEPT = [1]\nGROWS = [1]\nputs "é", ENV["A"]\n', "lib/b.rb": "GROWS << 2\n" };
const ESCAPE = "\x1b";

test("a dry run prints diffs, reviews with their evidence, and what to do next", () => {
  const root = makeProject(APP);
  expect(cli(root, ["lib"])).toMatchObject({
    status: 0,
    stdout:
      '--- a/lib/a.rb\n+++ b/lib/a.rb\n@@ -1,3 +1,3 @@\n-KEPT = [1]\n+KEPT = [1].freeze\n GROWS = [1]\n-puts "é", ENV["A"]\n+puts "é", ENV.fetch("A", nil)\n',
    stderr: `
lib/a.rb:2:1 review freeze-constants GROWS is mutable
     2 | GROWS = [1]
  changed by \`<<\` at lib/b.rb:1
     1 | GROWS << 2

  freeze-constants  1 fix, 1 to review
  env-fetch         1 fix

1 file would change (2 files scanned).
To apply the edits: rails-codemod lib --write
To decide on the held ones: rails-codemod lib --interactive
`,
  });
  expect(snapshot(root)).toEqual(snapshot(makeProject(APP)));
});

test("--check fails only while a fix is pending, and --unsafe applies reviews", () => {
  const root = makeProject(APP);
  expect([["--check"], ["-w"], ["--check"], ["--check", "--unsafe"]].map((args) => cli(root, args).status)).toEqual([
    1, 0, 0, 1,
  ]);
  cli(root, ["--write", "--unsafe"]);
  expect(read(root, "lib/a.rb")).toContain("GROWS = [1].freeze");
});

test("paths are relative to the working directory, and the project around them is evidence", () => {
  const { findings } = JSON.parse(
    cli(path.join(makeProject(APP), "lib"), ["a.rb", "--except", "env-fetch", "--format", "json"]).stdout,
  );
  expect(findings).toMatchObject([
    { path: "a.rb", status: "fix" },
    { path: "a.rb", reason: "changed by `<<` at b.rb:1" },
  ]);
});

test.each([
  [["--only", "env-fech"], 'did you mean "env-fetch"'],
  [["--wirte"], 'did you mean "--write"'],
  [["--option", "env-fetch.mod=all"], 'did you mean "mode"'],
  [["--option", "env-fetch.mode=strct"], 'did you mean "strict"'],
  [["--option", "freeze-constants.deep=yes"], "true or false"],
  [["--option", "mode"], "CODEMOD.KEY=VALUE"],
  [["--format", "jsno"], 'did you mean "json"'],
  [["--only"], "--only needs a value"],
  [["--jobs", "0"], "whole number"],
  [["--rails-version", "seven"], "not a Rails version"],
  [["--check", "--write"], "cannot be used together"],
  [["--root", "nowhere"], "not a folder"],
  [["--config", "nowhere.yml"], "nowhere.yml: cannot be read"],
  [["lib/*.erb"], "lib/*.erb"],
  [["explain"], "explain NAME"],
  [["explain", "to_fs"], 'did you mean "to-fs"'],
])("%j is bad usage", (args, message) => {
  expect(cli(makeProject(APP), args)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});

test("list, explain, --help and --version", () => {
  const root = makeProject(APP);
  expect(cli(root, ["list"]).stdout).toMatch(/^env-fetch +- +on +Read[^]*^to-fs +rails-upgrade +off +Format/m);
  expect(cli(root, ["explain", "env-fetch"]).stdout).toMatch(/\+port = ENV\.fetch[^]*When it holds back[^]*`mode`/);
  expect(cli(root, ["--help"]).stdout).toContain("--rails-version X.Y");
  expect(cli(root, ["--version"]).stdout).toBe(`${JSON.parse(read(REPOSITORY, "package.json")).version}\n`);
});

test("--stdin prints the rewritten source, or the source as it came", () => {
  const root = makeProject(APP);
  const pipe = (input, name = "lib/new.rb") => cli(root, ["--stdin", name], { input });
  expect(pipe("GROWS = [1]\r\nB = [1]")).toMatchObject({ status: 0, stdout: "GROWS = [1]\r\nB = [1].freeze" });
  expect(pipe("B = [1]\n", "lib/b.rb").stdout).toBe("B = [1].freeze\n");
  expect(pipe("def (\n")).toMatchObject({ status: 2, stdout: "def (\n" });
  const model = "class A < ActiveRecord::Base\n  serialize :a, Array\nend\n";
  expect(
    cli(makeProject({ Gemfile: "gem 'rails', '6.1.7'", "app/a.rb": "" }), ["--stdin", "app/a.rb"], { input: model }),
  ).toMatchObject({ stdout: model, stderr: expect.stringContaining("--stdin cannot create") });
});

test.each([
  ["y\nn\ny\nn\n", "A = [1].freeze\nB = [1]\nC = [1].freeze\nD = [1]\n"],
  ["what\na\nn\n", "A = [1].freeze\nB = [1].freeze\nC = [1]\nD = [1].freeze\n"],
  ["y\nq\n", "A = [1].freeze\nB = [1]\nC = [1]\nD = [1]\n"],
  ["d\n", "A = [1]\nB = [1]\nC = [1]\nD = [1]\n"],
  ["", "A = [1]\nB = [1]\nC = [1]\nD = [1]\n"],
])("--interactive with the answers %j", (input, result) => {
  const root = makeProject({ Gemfile: "", "a.rb": "A = [1]\nB = [1]\nC = [1]\nD = [1]\n", "b.rb": "C << 1\n" });
  expect(cli(root, ["-i"], { input }).status).toBe(0);
  expect(read(root, "a.rb")).toBe(result);
});

describe("formats", () => {
  test("json is what run() returns, with columns in characters", async () => {
    const root = makeProject(APP);
    const report = JSON.parse(cli(root, ["--format", "json"]).stdout);
    expect(report).toEqual(await run({ cwd: root }));
    expect(report).toMatchObject({ version: 1, summary: { filesScanned: 3, filesChanged: 1, fixes: 2, reviews: 1 } });
    expect(report.findings[2]).toMatchObject({
      codemod: "env-fetch",
      path: "lib/a.rb",
      line: 3,
      column: 11,
      status: "fix",
    });
  });

  test("sarif is valid, and has the fixes", () => {
    const model = {
      "app/models/m n.rb": "class M < ActiveRecord::Base\n  serialize :a, Array\nend\n",
      "Gemfile.lock": lockFile("6.1.7"),
      "broken.rb": "def (",
    };
    const log = JSON.parse(cli(makeProject({ ...APP, ...model }), ["--format", "sarif"]).stdout);
    expect(sarifErrors(log)).toBeNull();
    const [serialize, frozen, held] = log.runs[0].results;
    expect(serialize.fixes[0].artifactChanges.map(({ artifactLocation }) => artifactLocation.uri)).toEqual([
      "app/models/m%20n.rb",
      "app/coders/nullable_serializer.rb",
    ]);
    expect(frozen.fixes[0].artifactChanges[0].replacements).toEqual([
      {
        deletedRegion: { startLine: 1, startColumn: 11, endLine: 1, endColumn: 11 },
        insertedContent: { text: ".freeze" },
      },
    ]);
    expect([held.level, held.fixes]).toEqual(["note", undefined]);
  });

  test("names and source cannot inject workflow commands or terminal escapes", () => {
    const root = makeProject({
      Gemfile: "",
      [`a\n::error::x,${ESCAPE}[2J.rb`]: `A = ["${ESCAPE}]0;x\x07"]\nA << ENV["\n::stop-commands::${ESCAPE}[2J\u009b"]\n`,
    });
    const lines = cli(root, ["--format", "github"]).stdout.trimEnd().split("\n");
    expect(lines.map((line) => line.split(",line=")[0])).toEqual(
      ["notice", "warning"].map((level) => `::${level} file=a%0A%3A%3Aerror%3A%3Ax%2C\\x1b[2J.rb`),
    );
    for (const args of [["--color", "--verbose"], ["--format", "github"], ["--format", "json"], ["--write"]]) {
      const { stdout, stderr } = cli(root, args);
      expect((stdout + stderr).replaceAll(new RegExp(`${ESCAPE}\\[\\d+m`, "g"), "")).not.toMatch(/(?![\n\t])\p{Cc}/u);
    }
  });

  test("--color marks the changed words, and a pipe gets none by itself", () => {
    const root = makeProject(APP);
    expect(cli(root, ["--color"]).stdout).toContain(`+KEPT = [1]${ESCAPE}[7m.freeze${ESCAPE}[27m`);
    expect(Object.values(cli(root)).join()).not.toContain(ESCAPE);
  });
});

test("findings are the same for any --jobs", () => {
  const file = (index) => [
    `lib/f${index}.rb`,
    `class C${index}\n  L = [ENV["A"]]\n  def go = C${index + 1}::L.${index % 3 ? "size" : "pop"}\n${"  puts 1\n".repeat(1500)}end\n`,
  ];
  const root = makeProject({
    Gemfile: "",
    "lib/broken.rb": "def (",
    ...Object.fromEntries(Array.from({ length: 150 }, (_, index) => file(index))),
  });
  const [one, ...others] = ["1", "2", "4"].map((jobs) => cli(root, ["--format", "json", "--jobs", jobs]).stdout);
  expect(JSON.parse(one).summary).toMatchObject({ fixes: 250, reviews: 50 });
  expect(others).toEqual([one, one]);
});

test("the progress bar appears after a second, and is cleared", () => {
  const written = [];
  let now = 500;
  const bar = progressBar(
    (text) => written.push(text),
    () => now,
  );
  bar.update(1, 4);
  expect(written).toEqual([]);
  now = 1100;
  bar.update(2, 4);
  bar.clear();
  expect(written).toEqual([expect.stringMatching(/█{12}░{12} 2\/4 files$/), `\r${ESCAPE}[K`]);
});
