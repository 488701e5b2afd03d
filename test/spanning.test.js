// A change that spans files: how it is planned, held and shown.
import path from "node:path";
import { describe, expect, test } from "vitest";
import { run } from "../src/library/run.ts";
import { REPOSITORY, cli, git, exec, makeProject, read, reportWithoutShortcuts, snapshot } from "./support/project.js";
import { sarifErrors } from "./support/sarif.js";
import spread from "./support/spanning-codemod.js";

const CODEMOD = path.join(REPOSITORY, "test/support/spanning-codemod.js");
const LOAD = ["--load", CODEMOD];
const APP = { Gemfile: "", "a.rb": "p tags\n", "m.rb": "wrap :tags\np tags\n", "z.erb": "<%= tags %>\n" };
const CHANGED = {
  Gemfile: "",
  "a.rb": "p Array(tags)\n",
  "m.rb": "wrap_done :tags\np Array(tags)\n",
  "z.erb": "<%= Array(tags) %>\n",
};

const lines = ({ findings }) =>
  findings.map(({ path: file, line, status, change }) => [`${file}:${line}`, status, change ?? []].flat().join(" "));

async function write(files, { load = [], ...options } = {}) {
  const root = makeProject({ Gemfile: "", ...files });
  const scope = { cwd: root, load: [...load, spread], ...options };
  const before = snapshot(root);
  const unhurried = await reportWithoutShortcuts(scope);
  const report = await run({ ...scope, write: true });
  expect(report).toEqual(unhurried);
  return { root, scope, report, before, files: snapshot(root) };
}

const other = (CallNode) => ({
  name: "other",
  summary: "s",
  visit: (context) => ({ CallNode: (call) => CallNode(call, context) }),
});
const swapping = (from, text) =>
  other((at, { report }) => {
    if (at.name === from) report({ at, message: "m", edits: [{ start: at.start, end: at.end, text }] });
  });

describe("planning", () => {
  test("every part is made, also in a template and in the finding's own file", async () => {
    const { files, report, scope } = await write(APP);
    expect(files).toEqual(CHANGED);
    expect(lines(report)).toEqual(["a.rb:1 fix 1", "m.rb:1 fix 1", "m.rb:2 fix 1", "z.erb:1 fix 1"]);
    expect(report.findings.map(({ message }) => message).slice(0, 2)).toEqual(["tags is read", "tags changes"]);
    expect((await run(scope)).findings).toEqual([]);
  });

  test.each([
    ["wrap :a\nwrap :b", "a.b", "Array(Array(a).b)"],
    ["wrap :b\nwrap :a", "a.b", "Array(Array(a).b)"],
    ["wrap :a\nwrap :+", "b + a", "Array(b + Array(a))"],
    ["wrap :a\nwrap :a", "a", "Array(a)"],
    ["wrap :a", "a.a", "Array(Array(a).a)"],
    ["guard :a\nguard :a", "  a << 1", "  self.a ||= []\n  a << 1"],
    ["wrap :b\nguard :a", "a.b", "self.a ||= []\nArray(a.b)"],
    ["guard :a\nwrap :a", "a.b", "self.a ||= []\nArray(a).b"],
    ["swap :a, 'c'\nwrap :b", "a.b", "Array(c.b)"],
    ["swap :a, 'c'\nswap :a, 'c'\nwrap :a", "a", "Array(c)"],
  ])("%j meet at %j", async (changes, before, after) => {
    const { files, report } = await write({ "m.rb": `${changes}\n`, "r.rb": `${before}\n` });
    expect([files["r.rb"], report.summary.reviews, report.problems]).toEqual([`${after}\n`, 0, []]);
  });

  test("of two that overlap the later is held, and a second run makes it", async () => {
    const { files, report, scope, root } = await write({
      "m.rb": "swap :b, 'a.c'\nwrap :a\n",
      "q.rb": "a\n",
      "r.rb": "a.b\n",
    });
    expect(files).toMatchObject({ "m.rb": "swap_done :b, 'a.c'\nwrap :a\n", "q.rb": "a\n", "r.rb": "a.c\n" });
    expect(lines(report)).toEqual(["m.rb:1 fix 1", "m.rb:2 review", "r.rb:1 fix 1"]);
    expect(report.findings[1].reason).toBe("it overlaps another change at r.rb:1; run again once that is written");
    await run({ ...scope, write: true });
    expect([read(root, "q.rb"), read(root, "r.rb")]).toEqual(["Array(a)\n", "Array(a).c\n"]);
  });

  test("other codemods edit beside it at once, and what touches it afterwards", async () => {
    const { files } = await write(
      { "a.rb": 'A = [1]\np ENV["X"].tags, ENV["Y"]\n', "m.rb": "wrap :tags\nB = [2]\n" },
      { options: { "env-fetch": { mode: "all" } }, load: [swapping("tags", "labels")] },
    );
    expect(files["a.rb"]).toBe('A = [1].freeze\np Array(labels), ENV.fetch("Y", nil)\n');
    expect(files["m.rb"]).toBe("wrap_done :tags\nB = [2].freeze\n");
  });

  const throwing = other(() => {
    throw new Error("boom");
  });
  const throwingLater = other(({ name }) => {
    if (name === "Array") throw new Error("boom");
  });
  test.each([
    ["throws", throwing, "other failed, so the file gets only the changes that span files: boom"],
    ["throws on the result", throwingLater, "other failed, so the file gets only the changes that span files: boom"],
    ["breaks the file", swapping("p", "("), "bug in other: its edits are dropped"],
    ["never settles", swapping("p", "(p)"), "so the file gets only the changes that span files"],
  ])("it is whole though another codemod %s", async (_, codemod, message) => {
    const files = { ...APP, "a.rb": "p\ntags\n", "m.rb": "wrap :tags\np\ntags\n" };
    const result = await write(files, { load: [codemod] });
    expect(result.files).toEqual({
      ...CHANGED,
      "a.rb": "p\nArray(tags)\n",
      "m.rb": "wrap_done :tags\np\nArray(tags)\n",
    });
    for (const file of ["a.rb", "m.rb"])
      expect(result.report.problems.filter((each) => each.path === file)).toEqual([
        { path: file, message: expect.stringContaining(message) },
      ]);
  });

  test("none of it goes in if one result does not parse", async () => {
    const { files, before, report } = await write({
      "a.rb": "tags\n",
      "m.rb": "swap :tags, 'p 1'\n",
      "z.rb": "[1, tags]\n",
    });
    expect([files, lines(report)]).toEqual([before, ["m.rb:1 review"]]);
    expect(report.problems[0].message).toMatch(/^bug in spread: .* at z.rb:1 leave a file that does not parse/);
  });

  test("each file keeps its line ends and its encoding", async () => {
    const latin = Buffer.from("# encoding: iso-8859-1\r\n# \xe9\r\n  tags\r\n", "latin1");
    const { files } = await write({ "a.rb": latin, "b.rb": "tags\n", "m.rb": "guard :tags\n" });
    expect(files).toMatchObject({
      "a.rb": "# encoding: iso-8859-1\r\n# \xe9\r\n  self.tags ||= []\r\n  tags\r\n",
      "b.rb": "self.tags ||= []\ntags\n",
    });
  });

  test("Haml and Slim are edited", async () => {
    const { files } = await write({ "a.haml": "%p{a: tags}= tags\n", "b.slim": "p = tags\n", "m.rb": "wrap :tags\n" });
    expect(files).toMatchObject({ "a.haml": "%p{a: Array(tags)}= Array(tags)\n", "b.slim": "p = Array(tags)\n" });
  });

  test("a change needs no edit at its own place, and is not made twice", async () => {
    const model = "wrap :tags, :stays, :creates\n";
    const { files, report } = await write({ "a.rb": "tags\n", "m.rb": model, "n.rb": "wrap :size, :stays\nsize\n" });
    expect(files).toMatchObject({ "a.rb": "Array(tags)\n", "m.rb": model, "lib/new/helper.rb": "# helper\n" });
    expect(lines(report)).toEqual(["a.rb:1 fix 1", "m.rb:1 fix 1", "n.rb:1 fix 2", "n.rb:2 fix 2"]);
  });

  test("one that comes up after another edit waits for the next run", async () => {
    const { files, report } = await write(
      { "a.rb": "tags\n", "m.rb": "old\n" },
      { load: [swapping("old", "wrap :tags")] },
    );
    expect(files).toMatchObject({ "a.rb": "tags\n", "m.rb": "wrap :tags\n" });
    expect(report.findings[1].reason).toContain("run again");
  });
});

describe("holding", () => {
  const config = (text) => ({ ".rails-codemod.yml": text });
  test.each([
    ["r.rb:1, which lies outside the given paths", {}, { paths: ["m.rb", "a.rb"] }],
    ["r.rb:1, which is left out by .rails-codemod.yml", config("exclude: [r.rb]\n")],
    ["r.rb:1, which is left out by .rails-codemod.yml", config("exclude: [r.rb]\n"), { paths: ["m.rb"] }],
    ["r.rb:1, which the config or an option keeps from spread", config("codemods:\n  spread:\n    exclude: [r.rb]\n")],
    ["r.rb:1, which the config or an option keeps from spread", {}, { options: { spread: { include: ["[am].rb"] } } }],
    ["r.rb:1, which is excluded by .rubocop.yml", { ".rubocop.yml": "AllCops:\n  Exclude: [r.rb]\n" }],
    ["more/x.rb:1, which is only evidence", { "more/x.rb": "tags\n" }, { evidence: ["more"] }],
    ["r.rb:1, which is ignored", { ".gitignore": "r.rb\n" }],
    ["vendor/x.rb:1, which is ignored, vendored", { "vendor/x.rb": "tags\n" }],
    ["r.rb:2, which is generated", { "r.rb": "# DO NOT EDIT\ntags\n" }],
    ["r.rb:1, which a comment keeps from spread", { "r.rb": "tags # rails-codemod:disable spread\n" }],
    [
      "r.rb:2, which cannot be edited: the new text is not ASCII",
      { "r.rb": "# encoding: iso-8859-1\ntags\n", "m.rb": "swap :tags, 'é'\n" },
    ],
    [
      "r.haml:1, which cannot be edited: the new text ends in a comment",
      { "r.haml": "%p{a: tags}\n", "m.rb": "swap :tags, 'a # b'\n" },
    ],
  ])("%s (%#)", async (cause, more, options) => {
    const project = { "a.rb": "tags\n", "m.rb": "wrap :tags, :creates\n", "r.rb": "tags\n", ...more };
    const { files, before, report } = await write(project, { ...options, unsafe: true });
    expect([files, lines(report), report.problems]).toEqual([before, ["m.rb:1 review"], []]);
    expect(report.findings[0].reason).toContain(`the change includes ${cause}`);
  });

  test("--changed and --stdin", () => {
    const root = makeProject({ ...APP, "m.rb": "" });
    git(root, "init", "-q");
    git(root, "add", ".");
    git(root, "commit", "-qm", "start");
    const piped = cli(root, [...LOAD, "--stdin", "m.rb", "--unsafe"], { input: APP["m.rb"] });
    expect(piped.stdout).toBe(APP["m.rb"]);
    expect(piped.stderr).toContain("a.rb:1, which --stdin cannot rewrite (1 more place cannot be edited either)");
    const own = cli(root, [...LOAD, "--stdin", "m.rb"], { input: "wrap :size\nsize\n" });
    expect(own.stdout).toBe("wrap_done :size\nArray(size)\n");
    exec("tee", ["m.rb"], root, { input: APP["m.rb"] });
    const changed = cli(root, [...LOAD, "--changed", "--unsafe"]);
    expect([changed.stdout, changed.stderr]).toEqual([
      "",
      expect.stringContaining("a.rb:1, which is left out by --changed"),
    ]);
  });

  test("a comment at its own place suppresses it", async () => {
    const { files, before, report } = await write({ ...APP, "m.rb": "wrap :tags # rails-codemod:disable spread\n" });
    expect([files, report.findings]).toEqual([before, []]);
  });

  test.each([
    [["--check", "--jobs", "1", "--option", "env-fetch.mode=all", "--except", "to-fs"], "", "--except to-fs "],
    [["m.rb", "a b.rb"], "m.rb 'a b.rb' ", ""],
    [["m.rb"], "", ""],
    [["--stdin", "m.rb"], "", ""],
  ])("the command in a reason, after %j", (args, paths, flags) => {
    const model = "wrap :tags, :held\n";
    const root = makeProject({ Gemfile: "", "a b.rb": "tags\n", "m.rb": model });
    const { reason } = JSON.parse(cli(root, [...LOAD, "--format=json", ...args], { input: model }).stdout).findings[0];
    expect(reason.split(";")[0]).toBe(
      `run rails-codemod ${paths}${flags}--load ${CODEMOD} --option env-fetch.mode=strict`,
    );
  });

  test("the command names the root from elsewhere, and has just the arguments from the library", async () => {
    const root = makeProject({ Gemfile: "", "a.rb": "tags\n", "app/m.rb": "wrap :tags, :held\n" });
    expect(cli(path.join(root, "app"), [...LOAD]).stderr).toContain("run rails-codemod .. --load");
    const { findings } = await run({ cwd: root, load: [spread] });
    expect(findings[0].reason).toBe("run rails-codemod --option env-fetch.mode=strict");
  });
});

describe("showing", () => {
  const HELD = { ...APP, "m.rb": "wrap :tags, :held\np tags\n" };

  test("a held change shows its own place, and all of them once it is applied", async () => {
    const held = await write({ ...HELD, "m.rb": `${HELD["m.rb"]}A = [1]\n` });
    expect([lines(held.report), held.files["a.rb"]]).toEqual([["m.rb:1 review", "m.rb:3 fix"], APP["a.rb"]]);
    const { report, files } = await write(HELD, { unsafe: true });
    expect(lines(report)).toEqual(["a.rb:1 review 1", "m.rb:1 review 1", "m.rb:2 review 1", "z.erb:1 review 1"]);
    expect([report.findings[0].reason, files["a.rb"]]).toEqual(["it belongs to the change at m.rb:1", CHANGED["a.rb"]]);
  });

  test.each([
    ["y", CHANGED["a.rb"], "1 edit applied"],
    ["n", APP["a.rb"], "1 edit left"],
  ])("it is one question with all its diffs: %s", (answer, reader, count) => {
    const root = makeProject({ ...HELD, "b.rb": "B = [1]\n" });
    const { stderr } = cli(root, [...LOAD, "-i"], { input: `${answer}\ny\n` });
    expect(stderr.match(/\d of \d/g)).toEqual(["1 of 2", "2 of 2"]);
    expect(
      stderr
        .split("(1 of 2)")[0]
        .match(/(?<=^\+\+\+ b\/).*/gm)
        .sort(),
    ).toEqual(["a.rb", "m.rb", "z.erb"]);
    expect(stderr).toMatch(new RegExp(`spread +${count}\n`));
    expect([read(root, "a.rb"), read(root, "b.rb")]).toEqual([reader, "B = [1].freeze\n"]);
  });

  test("SARIF has one fix with every file, and ties the results together", () => {
    const root = makeProject({ ...APP, "a.rb": "tags.tags\n", "m.rb": "wrap :tags, :creates\n" });
    const log = JSON.parse(cli(root, [...LOAD, "--format", "sarif"]).stdout);
    expect(sarifErrors(log)).toBeNull();
    const { results } = log.runs[0];
    expect(results.map(({ properties }) => properties)).toEqual(Array(4).fill({ status: "fix", change: 1 }));
    expect(results[0].message.text).toBe("tags is read; it belongs to the change at [m.rb:1](1)");
    const [fix, ...others] = results.flatMap(({ fixes = [] }) => fixes);
    const texts = fix.artifactChanges.map(({ artifactLocation, replacements }) => [
      artifactLocation.uri,
      ...replacements.map(({ insertedContent }) => insertedContent.text),
    ]);
    expect([others, texts]).toEqual([
      [],
      [
        ["m.rb", "wrap_done"],
        ["a.rb", "Array(Array(", ")", ")"],
        ["z.erb", "Array(", ")"],
        ["lib/new/helper.rb", "# helper\n"],
      ],
    ]);
  });

  test("its diff does what --write does", () => {
    const files = { ...APP, "a.rb": "A = [1]\r\ntags.size\r\n", "m.rb": "guard :size, :creates\nwrap :tags" };
    const [patched, written] = [makeProject(files), makeProject(files)];
    expect(exec("git", ["apply"], patched, { input: cli(patched, LOAD).bytes }).status).toBe(0);
    cli(written, [...LOAD, "--write"]);
    expect(read(written, "a.rb")).toBe("A = [1].freeze\r\nself.size ||= []\r\nArray(tags).size\r\n");
    expect(snapshot(patched)).toEqual(snapshot(written));
  });
});
