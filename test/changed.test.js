import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { changedFiles } from "../src/files/changed.ts";
import { BIN, cli, exec, git, makeProject, writeFiles } from "./support/project.js";
import { commandOfWorkflow } from "./support/recipes.js";

const pending = (name) => `puts ENV["${name}"]\n`;

function commit(root, files) {
  writeFiles(root, files);
  git(root, "add", ".");
  git(root, "commit", "-qm", "next");
}

function repositoryWith(files) {
  const root = makeProject();
  git(root, "init", "-q", "--initial-branch=main");
  commit(root, files);
  return root;
}

/** On the branch `topic`, after `main` has moved on. */
function diverged(folder = "") {
  const names = ["mine", "theirs", "staged", "unstaged", "untouched"];
  const root = repositoryWith({
    [`${folder}Gemfile`]: "",
    ...Object.fromEntries(names.map((name) => [`${folder}${name}.rb`, pending("A")])),
  });
  git(root, "branch", "topic");
  commit(root, { [`${folder}theirs.rb`]: pending("B") });
  git(root, "checkout", "-q", "topic");
  commit(root, { [`${folder}mine.rb`]: pending("B") });
  return root;
}

function cloneOf(origin, ...flags) {
  const root = makeProject();
  git(root, "clone", "-q", ...flags, `file://${origin}`, ".");
  return root;
}

function taken(cwd, revision, options) {
  const { stdout, stderr, status } = cli(cwd, [`--changed=${revision}`, "--format", "json"], options);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout).files.map((file) => file.path);
}

test.each([
  ["main...", ["mine", "new", "staged", "unstaged"]],
  ["main...HEAD", ["mine", "new", "staged", "unstaged"]],
  ["main", ["mine", "new", "staged", "theirs", "unstaged"]],
  ["main..", ["mine", "new", "staged", "theirs", "unstaged"]],
  ["topic...main", ["new", "theirs"]],
  ["HEAD^{tree}", ["new", "staged", "unstaged"]],
  ["HEAD^!", ["mine", "new"]],
])("--changed=%s", (revision, names) => {
  const root = diverged();
  writeFiles(root, { "staged.rb": pending("C"), "unstaged.rb": pending("C"), "new.rb": pending("C") });
  git(root, "add", "staged.rb");
  expect(taken(root, revision)).toEqual(names.map((name) => `${name}.rb`));
});

test("the pull request recipe reports the branch's own files, from the top of the repository", () => {
  const root = cloneOf(diverged("shop/"));
  const bin = makeProject();
  fs.symlinkSync(BIN, path.join(bin, "rails-codemod"));
  const env = { ...process.env, PATH: `${bin}:${process.env.PATH}`, GITHUB_BASE_REF: "main" };
  const job = () => exec("sh", ["-c", commandOfWorkflow("Pull requests")], path.join(root, "shop"), { env });
  expect(job()).toMatchObject({ status: 1, stdout: expect.stringMatching(/^::warning file=shop\/mine\.rb,.*\n$/) });
  commit(root, { "shop/mine.rb": "puts 1\n" });
  expect(job()).toMatchObject({ status: 0, stdout: "" });
});

test("what git cannot compare is an error with its cause", () => {
  const origin = diverged();
  const unrelated = diverged();
  git(unrelated, "checkout", "-q", "--orphan", "other");
  commit(unrelated, {});
  const tipOfMain = exec("git", ["rev-parse", "main"], origin).stdout.trim();
  const shallow = cloneOf(origin, "--depth=1");
  const cases = [
    [origin, "mian...", 'git knows no revision "mian"; check the name'],
    [origin, "main...--output=x", '"--output=x" is not a git revision'],
    [shallow, "origin/main...", 'no revision "origin/main"; this clone is shallow'],
    [shallow, `${tipOfMain}...`, `no revision "${tipOfMain}"; this clone is shallow`],
    [cloneOf(origin, "--depth=1", "--no-single-branch"), "origin/main...", "run `git fetch --unshallow`"],
    [unrelated, "main...", "main and HEAD have no commit in common\n"],
    [makeProject({ Gemfile: "" }), "main...", "not a git repository"],
  ];
  for (const [root, revision, cause] of cases) {
    const result = cli(root, ["--check", `--changed=${revision}`], { env: { ...process.env, LC_ALL: "C" } });
    expect(result).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(cause) });
  }
});

test("a shallow clone that reaches the merge base is enough", () => {
  expect(taken(cloneOf(diverged(), "--depth=2", "--no-single-branch"), "origin/main...")).toEqual(["mine.rb"]);
});

test("the environment of a hook in a linked worktree does not move the top of the repository", () => {
  const [root, linked] = [diverged("shop/"), path.join(makeProject(), "linked")];
  git(root, "worktree", "add", "-q", "--detach", linked);
  const env = { ...process.env, GIT_DIR: path.join(root, ".git/worktrees/linked") };
  expect(taken(path.join(linked, "shop"), "main...", { env })).toEqual(["mine.rb"]);
});

test("a submodule counts by its files, and a link to a repository is none", () => {
  const engine = repositoryWith({ "a.rb": "", "b.rb": "", "c.rb": "" });
  const root = repositoryWith({ Gemfile: "" });
  git(root, "-c", "protocol.file.allow=always", "submodule", "add", "-q", engine, "engine");
  commit(root, {});
  commit(path.join(root, "engine"), { "a.rb": "1\n" });
  writeFiles(root, { "engine/b.rb": "1\n", "engine/d.rb": "" });
  fs.symlinkSync(".", path.join(root, "self"));
  const since = (revision) => [...changedFiles(root, revision)].sort().join(" ");
  expect(since("HEAD")).toBe("engine/a.rb engine/b.rb engine/d.rb self");
  expect(since("HEAD~1")).toBe(".gitmodules engine/a.rb engine/b.rb engine/c.rb engine/d.rb self");
});
