import { spawnSync } from "node:child_process";
import { UsageError } from "../support/errors.js";

function git(root: string, ...args: string[]): string[] {
  const { status, stdout, stderr, error } = spawnSync("git", args, {
    cwd: root,
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  if (status !== 0) throw new UsageError(`--changed: ${error ? "git is not installed" : stderr.trim().split("\n")[0]}`);
  return stdout.split("\0").filter(Boolean);
}

/** The files below the root that differ from a git revision, untracked ones included. */
export function changedFiles(root: string, revision: string): Set<string> {
  if (revision.startsWith("-")) throw new UsageError(`--changed: "${revision}" is not a git revision`);
  const untracked = git(root, "ls-files", "-z", "--others", "--exclude-standard");
  const hasNoCommit =
    revision === "HEAD" && spawnSync("git", ["rev-parse", "--verify", "--quiet", "HEAD"], { cwd: root }).status !== 0;
  const tracked = hasNoCommit
    ? git(root, "ls-files", "-z")
    : git(root, "diff", "-z", "--name-only", "--relative", "--no-ext-diff", revision, "--");
  return new Set([...tracked, ...untracked]);
}
