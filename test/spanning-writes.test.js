// A change that spans files is written whole or not at all, whatever fails and whenever the process is killed.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { run } from "../src/library/run.ts";
import { BIN, REPOSITORY, cli, exec, lockFile, makeProject, read, snapshot, writeFiles } from "./support/project.js";
import spread from "./support/spanning-codemod.js";

const CODEMOD = path.join(REPOSITORY, "test/support/spanning-codemod.js");
const HELPER = "lib/new/helper.rb";
const OLD = { Gemfile: "", "a.rb": "p tags\n", "m.rb": "wrap :tags, :creates\n", "views/z.erb": "<%= tags %>\n" };
const NEW = {
  Gemfile: "",
  "a.rb": "p Array(tags)\n",
  "m.rb": "wrap_done :tags, :creates\n",
  "views/z.erb": "<%= Array(tags) %>\n",
  [HELPER]: "# helper\n",
};
const WRITE = [BIN, "--load", CODEMOD, "--write"];
const EDIT = "# by hand\n";

function faulty(fault, root, args = WRITE) {
  const preload = ["--require", path.join(REPOSITORY, "test/support/inject-fault.cjs")];
  return exec(process.execPath, [...preload, ...args], root, { env: { ...process.env, FAULT: fault } });
}

/** The helper and a.rb are written, and the other two are not. */
function killedHalfWay() {
  const root = makeProject(OLD);
  expect(faulty("renameSync:2:SIGKILL", root).signal).toBe("SIGKILL");
  expect(snapshot(root)).toMatchObject({ ...OLD, "a.rb": NEW["a.rb"], [HELPER]: NEW[HELPER] });
  return root;
}

const journalIn = (root) => fs.readdirSync(root).find((name) => name.endsWith(".journal"));
const isOurs = (name) => path.basename(name).startsWith(".rails-codemod-");
const sourcesIn = (root) => Object.fromEntries(Object.entries(snapshot(root)).filter(([name]) => !isOurs(name)));

/** Has the fault happen at each step in turn, until a run gets through without it. */
function atEachStep(faultAt, prepare, args, check) {
  for (let step = 1; ; step++) {
    const root = prepare();
    const result = faulty(faultAt(step), root, args);
    if (!result.stderr.includes("fault at")) return step - 1;
    check(root, result);
  }
}

describe("a write that fails", () => {
  test("at any step leaves the app as it was, unless only tidying up failed", () => {
    const steps = atEachStep(
      (step) => `write:${step}:EIO`,
      () => makeProject(OLD),
      WRITE,
      (root, { status, stdout, stderr }) => {
        if (/fault at (?:rm|link)Sync/.test(stderr)) return expect([status, sourcesIn(root)]).toEqual([0, NEW]);
        expect([status, stdout, snapshot(root), fs.existsSync(path.join(root, "lib"))]).toEqual([2, "", OLD, false]);
        expect(stderr).toMatch(/spread +3 not written/);
      },
    );
    expect(steps).toBeGreaterThan(20);
  });

  test("and cannot be put back is undone by the next run", () => {
    const root = makeProject(OLD);
    const { status, stderr } = faulty("renameSync:2+:ENOSPC", root);
    expect([status, stderr]).toEqual([2, expect.stringContaining("a.rb: error: cannot be put back")]);
    expect(cli(root).stderr).toContain("now undone");
    expect(snapshot(root)).toEqual(OLD);
  });

  test("holds back the changes that share a file with it, and no others", async () => {
    const files = {
      Gemfile: "",
      "a.rb": "one\n",
      "b.rb": "one\ntwo\n",
      "c.rb": "three\n",
      "m.rb": "wrap :one\n",
      "n.rb": "wrap :two\n",
      "o.rb": "wrap :three\n",
    };
    const root = makeProject(files);
    fs.chmodSync(path.join(root, "n.rb"), 0o444);
    const report = await run({ cwd: root, load: [spread], write: true });
    expect(snapshot(root)).toEqual({ ...files, "c.rb": "Array(three)\n", "o.rb": "wrap_done :three\n" });
    expect(report.files.map((file) => file.path)).toEqual(["c.rb", "o.rb"]);
    expect(report.problems.map((problem) => `${problem.path}: ${problem.message}`)).toEqual([
      ...["a", "b", "m"].map((name) => `${name}.rb: not written: it changes together with n.rb: it is read-only`),
      "n.rb: not written: it is read-only",
    ]);
  });

  test("keeps a file that was saved meanwhile", () => {
    const root = makeProject(OLD);
    expect(faulty("renameSync:1:m.rb", root).status).toBe(2);
    expect(snapshot(root)).toEqual({ ...OLD, "m.rb": `${OLD["m.rb"]}# saved meanwhile\n` });
  });
});

test("Ctrl-C waits for the change to be whole", () => {
  const later = { "z.rb": "Z = [1]\n" };
  const root = makeProject({ ...OLD, ...later });
  expect([faulty("renameSync:1:SIGINT", root).status, snapshot(root)]).toEqual([130, { ...NEW, ...later }]);
});

describe("after a kill", () => {
  test("at any step, the plain command leaves the app wholly changed or as it was, and says so", () => {
    const outcomes = new Set();
    atEachStep(
      (step) => `write:${step}:SIGKILL`,
      () => makeProject(OLD),
      WRITE,
      (root, { signal }) => {
        const { status, stderr } = cli(root);
        const [outcome] = /now finished|now undone|before it changed any file/.exec(stderr) ?? [stderr];
        outcomes.add(outcome);
        const isNew = outcome === "now finished";
        expect([signal, status, snapshot(root)]).toEqual(["SIGKILL", 0, isNew ? NEW : OLD]);
        expect(fs.existsSync(path.join(root, "lib"))).toBe(isNew);
      },
    );
    expect([...outcomes]).toEqual(["before it changed any file", "now undone", "now finished"]);
  });

  test("a kill at any step of the mending is mended too", () => {
    const steps = atEachStep(
      (step) => `write:${step}:SIGKILL`,
      killedHalfWay,
      [BIN],
      (root) => expect([cli(root).status, snapshot(root)]).toEqual([0, OLD]),
    );
    expect(steps).toBeGreaterThan(5);
  });

  test("--write makes the change", () => {
    const root = killedHalfWay();
    expect([exec(process.execPath, WRITE, root).status, snapshot(root)]).toEqual([0, NEW]);
  });

  test("a mistake in the next command does not hide the mending", () => {
    const root = killedHalfWay();
    expect(cli(root, ["--only", "nothing"]).stderr).toMatch(/unknown codemod.*now undone/);
  });

  test("--check, --stdin and the library without `write` only say so", async () => {
    const root = killedHalfWay();
    const before = snapshot(root);
    const said = expect.stringContaining("stopped half way through a change");
    expect(cli(root, ["--check"])).toMatchObject({ status: 2, stderr: said });
    expect(cli(root, ["--stdin", "x.rb"], { input: "1\n" })).toMatchObject({ status: 0, stdout: "1\n", stderr: said });
    expect((await run({ cwd: root })).problems).toEqual([{ path: journalIn(root), message: said }]);
    expect(snapshot(root)).toEqual(before);
  });

  test.each([
    [["m.rb"], 0, "undone", { ...OLD, "m.rb": OLD["m.rb"] + EDIT }],
    [["a.rb"], 0, "finished", { ...NEW, "a.rb": NEW["a.rb"] + EDIT }],
    [
      ["a.rb", "m.rb"],
      2,
      "undone",
      { ...OLD, "a.rb": NEW["a.rb"] + EDIT, "m.rb": OLD["m.rb"] + EDIT, [HELPER]: NEW[HELPER] },
    ],
  ])("an edit of %j stays and is named, and the rest follows it", (edited, code, fate, files) => {
    const root = killedHalfWay();
    for (const name of edited) fs.appendFileSync(path.join(root, name), EDIT);
    const { status, stderr } = cli(root);
    expect([status, snapshot(root), stderr]).toEqual([code, files, expect.stringContaining(`now ${fate}`)]);
    expect(stderr.match(/^\S+(?=: \w+: changed since that run stopped)/gm)).toEqual(edited);
  });

  test("a file that cannot be put back is named, and nothing more is written until it can", () => {
    const root = killedHalfWay();
    writeFiles(root, { "b.rb": "B = [1]\n" });
    fs.chmodSync(path.join(root, "a.rb"), 0o444);
    const said = expect.stringContaining("cannot be mended: a.rb: it is read-only");
    expect(cli(root, ["--write"])).toMatchObject({ status: 2, stderr: said });
    fs.chmodSync(path.join(root, "a.rb"), 0o644);
    expect([cli(root).status, snapshot(root)]).toEqual([0, { ...OLD, "b.rb": "B = [1]\n" }]);
  });

  test("a new file goes with the one edit that needs it", () => {
    const model = "class A < ActiveRecord::Base\n  serialize :a, Array\nend\n";
    const files = { Gemfile: "", "Gemfile.lock": lockFile("6.1.7"), "app/models/a.rb": model };
    const root = makeProject(files);
    faulty("renameSync:1:SIGKILL", root, [BIN, "--write"]);
    expect(read(root, "app/coders/nullable_serializer.rb")).toContain("NullableSerializer");
    expect([cli(root).status, snapshot(root)]).toEqual([0, files]);
  });

  test("a lone edit has no journal, and the next write removes its temporary file", () => {
    const root = makeProject({ Gemfile: "", "a.rb": "A = [1]\n" });
    faulty("renameSync:1:SIGKILL", root, [BIN, "--write"]);
    expect(fs.readdirSync(root).filter(isOurs)).toEqual([expect.stringMatching(/\.tmp$/)]);
    cli(root, ["--write"]);
    expect(snapshot(root)).toEqual({ Gemfile: "", "a.rb": "A = [1].freeze\n" });
  });
});

describe("a journal", () => {
  test("that came with the checkout is followed only by --write", () => {
    const files = snapshot(killedHalfWay());
    const root = makeProject(files);
    expect(cli(root)).toMatchObject({ status: 2, stderr: expect.stringContaining("was not written in this folder") });
    expect(snapshot(root)).toEqual(files);
    expect([cli(root, ["--write"]).status, snapshot(root)]).toEqual([0, OLD]);
  });

  test.each(["../x.rb", "link/x.rb", "link.rb", "nowhere/x.rb", ".git/x.rb", "ABSOLUTE"])(
    "that names %s is refused",
    async (name) => {
      const outer = makeProject({ "x.rb": "new\n", "app/Gemfile": "", "app/.git/x.rb": "new\n" });
      const root = path.join(outer, "app");
      for (const [link, target] of Object.entries({ link: "..", "link.rb": "../x.rb", nowhere: "../none" }))
        fs.symlinkSync(target, path.join(root, link));
      const file = name === "ABSOLUTE" ? path.join(outer, "x.rb") : name;
      const files = [{ path: file, before: btoa("old\n"), after: btoa("new\n") }];
      writeFiles(root, { [`.rails-codemod-${process.pid}-x.journal`]: JSON.stringify({ version: 1, files }) });
      await expect(run({ cwd: root, root, write: true })).rejects.toThrow(`it names ${file}, which is not one of`);
      expect([read(outer, "x.rb"), read(root, ".git/x.rb")]).toEqual(["new\n", "new\n"]);
    },
  );

  test("of a run that is still writing is left to it", async () => {
    const root = killedHalfWay();
    const writer = spawn(process.execPath, ["-e", "process.stdin.resume()"]);
    onTestFinished(() => writer.kill());
    fs.renameSync(path.join(root, journalIn(root)), path.join(root, `.rails-codemod-${writer.pid}-x.journal`));
    const before = snapshot(root);
    await expect(run({ cwd: root, write: true })).rejects.toThrow(`another run (process ${writer.pid}) is writing`);
    expect(snapshot(root)).toEqual(before);
    writer.stdin.end();
    await once(writer, "exit");
    expect([cli(root).status, snapshot(root)]).toEqual([0, OLD]);
  });

  test("that has long been silent is mended, though its process id is in use", () => {
    const root = killedHalfWay();
    const journal = path.join(root, `.rails-codemod-${process.pid}-x.journal`);
    fs.renameSync(path.join(root, journalIn(root)), journal);
    fs.utimesSync(journal, 1, 1);
    expect([cli(root).status, snapshot(root)]).toEqual([0, OLD]);
  });
});
