// What git says of a work tree. Each answer is undefined where git is missing or refuses the repository.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { realPath } from "./paths.js";

/** A hook's environment names its own repository, which is the wrong one for a submodule. */
const NAMES_A_REPOSITORY = /^GIT_(?:DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|PREFIX)$/;

function ask(folder: string, separator: string, ...args: string[]): string[] | undefined {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !NAMES_A_REPOSITORY.test(name)));
  // `core.fsmonitor` names a program, and a run starts none of the repository's.
  const { status, stdout } = spawnSync("git", ["-c", "core.fsmonitor=", "--literal-pathspecs", ...args], {
    cwd: folder,
    env: { ...env, GIT_CEILING_DIRECTORIES: path.dirname(folder) },
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  return status === 0 ? stdout.split(separator).filter(Boolean) : undefined;
}

/** The untracked paths that git ignores, relative to the top of a work tree. A folder's ends in a slash. */
export function ignoredPaths(top: string): Set<string> | undefined {
  const listed = ask(top, "\0", "ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory");
  // A folder that merely holds nothing but ignored files is listed too, and those files after it.
  return (
    listed && new Set(listed.filter((each, index) => !(each.endsWith("/") && listed[index + 1]?.startsWith(each))))
  );
}

export const isSubmodule = (top: string, folder: string): boolean =>
  !!ask(top, "\0", "ls-files", "-z", "--stage", "--", path.relative(top, folder))?.[0]?.startsWith("160000 ");

export const isLinkedWorktree = (top: string, folder: string): boolean =>
  !!ask(top, "\n", "worktree", "list", "--porcelain")?.some(
    (line) => line.startsWith("worktree ") && realPath(line.slice("worktree ".length)) === folder,
  );
