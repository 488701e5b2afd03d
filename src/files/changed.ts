// Which files `--changed` takes.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { UsageError } from "../support/errors.js";
import { has } from "./projects.js";
import { repositoryOf } from "./repository.js";

/** With these, which a hook inherits, git would take any folder for the top of the hook's repository. */
const OF_A_HOOK = /^GIT_(?:DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|PREFIX)$/;
const RANGE = /^(.*?)(\.{2,3})(?!\/)(.*)$/s;
const FETCH_ALL = "run `git fetch --unshallow`, or check out with `fetch-depth: 0`";

const fault = (cause: string): UsageError => new UsageError(`--changed: ${cause}`);

function git(folder: string, args: readonly string[]): { output?: string; complaint: string } {
  const isFoundAnyway = repositoryOf(folder) !== undefined;
  const { status, stdout, stderr, error } = spawnSync("git", ["-c", "core.fsmonitor=", ...args], {
    cwd: folder,
    env: Object.fromEntries(Object.entries(process.env).filter(([name]) => !(isFoundAnyway && OF_A_HOOK.test(name)))),
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  if (error) throw fault("git is not installed");
  return { output: status === 0 ? stdout : undefined, complaint: stderr.trim().split("\n")[0]! };
}

function namesFrom(folder: string, command: string, ...args: string[]): string[] {
  const { output, complaint } = git(folder, [command, "-z", ...args]);
  if (output === undefined) throw fault(complaint);
  return output.split("\0").filter(Boolean);
}

const answerTo = (folder: string, ...args: string[]): string | undefined => git(folder, args).output?.trim();
const objectNamed = (folder: string, name: string): string | undefined =>
  answerTo(folder, "rev-parse", "--verify", "--quiet", name);
const isShallow = (folder: string): boolean => answerTo(folder, "rev-parse", "--is-shallow-repository") === "true";

function checkKnown(root: string, revision: string): void {
  if (revision.startsWith("-")) throw fault(`"${revision}" is not a git revision`);
  if (git(root, ["rev-list", "--max-count=0", revision, "--"]).output !== undefined) return;
  const advice = isShallow(root)
    ? "this clone is shallow, so fetch that branch with its history, or check out with `fetch-depth: 0`"
    : "check the name, or fetch it";
  throw fault(`git knows no revision "${revision}"; ${advice}`);
}

function mergeBase(root: string, one: string, other: string): string {
  const base = answerTo(root, "merge-base", one, other);
  if (base) return base;
  const advice = isShallow(root) ? ` in this shallow clone; ${FETCH_ALL}` : "";
  throw fault(`${one} and ${other} have no commit in common${advice}`);
}

/** What to give to `git diff`. A range that ends at HEAD goes on to the files on disk, which are what a run reads. */
function sidesOf(root: string, revision: string): string[] {
  if (revision === "HEAD" && !objectNamed(root, "HEAD")) return [];
  const [, left = revision, dots, right] = RANGE.exec(revision) ?? [];
  const [from, to] = [left || "HEAD", right || "HEAD"];
  for (const side of dots ? [from, to] : [from]) checkKnown(root, side);
  const base = dots === "..." ? mergeBase(root, from, to) : from;
  return to === "HEAD" ? [base] : [base, to];
}

const untrackedIn = (folder: string): string[] => namesFrom(folder, "ls-files", "--others", "--exclude-standard");

const isRepository = (entry: string): boolean => has(entry, ".git") && !fs.lstatSync(entry).isSymbolicLink();

/** Git names a submodule as one change. Where its earlier commit is not at hand, all its files count. */
function changesInside(folder: string, name: string, sides: readonly string[]): string[] {
  const inner = path.join(folder, name);
  const commits = sides.map((side) => objectNamed(folder, `${side}:./${name}`) ?? "");
  const areAtHand = commits.every((commit) => commit && objectNamed(inner, `${commit}^{commit}`));
  return changesIn(inner, areAtHand ? commits : [], untrackedIn(inner)).map((file) => path.posix.join(name, file));
}

/** Without a side to compare with, every file is new. */
function changesIn(folder: string, sides: readonly string[], untracked: readonly string[]): string[] {
  const tracked =
    sides.length === 0
      ? namesFrom(folder, "ls-files")
      : namesFrom(folder, "diff", "--name-only", "--relative", "--ignore-submodules=none", ...sides, "--");
  return [...tracked, ...untracked].flatMap((name) =>
    isRepository(path.join(folder, name)) ? changesInside(folder, name, sides) : name,
  );
}

/** The files below the root that differ from a git revision, or since a merge base, untracked ones included. */
export function changedFiles(root: string, revision: string): Set<string> {
  // First, so that a folder outside any repository is reported as that.
  const untracked = untrackedIn(root);
  return new Set(changesIn(root, sidesOf(root, revision), untracked));
}
