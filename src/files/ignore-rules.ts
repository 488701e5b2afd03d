// What git ignores. Git is asked where there is a repository; elsewhere the `.gitignore` files are read.
import fs from "node:fs";
import path from "node:path";
import { plainText } from "../ruby/encoding.js";
import { memoize } from "../support/collections.js";
import { ignoredPaths, isLinkedWorktree, isSubmodule } from "./git.js";
import { IgnoreFile } from "./ignore-file.js";
import { toPosix, upFrom } from "./paths.js";
import { has } from "./projects.js";

export type Checkout = "submodule" | "linked worktree";

interface Layer {
  /** The absolute folder that the paths are relative to. */
  readonly base: string;
  /** Undefined if it does not speak of the path. A folder's ends in a slash. */
  readonly ignores: (relative: string) => boolean | undefined;
}

/** What holds for the entries of one folder. */
export interface IgnoreRules {
  /** Innermost first. */
  readonly layers: readonly Layer[];
  /** The top of the work tree, if git answers for it. */
  readonly top?: string;
}

export const NO_RULES: IgnoreRules = { layers: [] };

function withIgnoreFile(rules: IgnoreRules, base: string, name: string): IgnoreRules {
  try {
    const patterns = new IgnoreFile(plainText(fs.readFileSync(path.join(base, name), "latin1")));
    return { layers: [{ base, ignores: (relative) => patterns.ignores(relative) }, ...rules.layers] };
  } catch {
    // Git, too, goes on without an ignore file that it cannot read.
    return rules;
  }
}

export function isIgnored({ layers }: IgnoreRules, absolute: string, isFolder: boolean): boolean {
  for (const { base, ignores } of layers) {
    const relative = toPosix(absolute.slice(base.length + Number(!base.endsWith(path.sep))));
    const verdict = ignores(isFolder ? `${relative}/` : relative);
    if (verdict !== undefined) return verdict;
  }
  return false;
}

/** Whether a folder with a `.git` of its own is a checkout that the repository around it knows. */
export function checkoutAt(folder: string, { top }: IgnoreRules): Checkout | undefined {
  if (top === undefined || top === folder) return undefined;
  if (isLinkedWorktree(top, folder)) return "linked worktree";
  return isSubmodule(top, folder) ? "submodule" : undefined;
}

/** Lasts for one run, in which each repository is asked once. */
export class Ignores {
  readonly #ofRepository = memoize((top: string): IgnoreRules => {
    const ignored = ignoredPaths(top);
    if (!ignored) return withIgnoreFile(NO_RULES, top, ".git/info/exclude");
    return { top, layers: [{ base: top, ignores: (relative) => ignored.has(relative) }] };
  });

  /** The rules for a folder's entries, from those that hold around it. */
  inside(folder: string, around: IgnoreRules, holds = (name: string): boolean => has(folder, name)): IgnoreRules {
    const rules = holds(".git") ? this.#ofRepository(folder) : around;
    return rules.top === undefined && holds(".gitignore") ? withIgnoreFile(rules, folder, ".gitignore") : rules;
  }

  /** The rules that a folder inherits. One that they ignore was asked for by name, so it inherits none. */
  around(folder: string, root: string): IgnoreRules {
    const chain = upFrom(folder);
    const top = chain.findIndex((each) => has(each, ".git"));
    const downwards = chain.slice(0, 1 + (top < 0 ? Math.max(0, chain.indexOf(root)) : top)).reverse();
    let rules = NO_RULES;
    for (const [index, below] of downwards.slice(1).entries()) {
      rules = this.inside(downwards[index]!, rules);
      if (isIgnored(rules, below, true)) rules = NO_RULES;
    }
    return rules;
  }
}
