import fs from "node:fs";
import path from "node:path";
import { plainText } from "../ruby/encoding.js";
import { IgnoreFile } from "./ignore-file.js";
import { toPosix } from "./paths.js";

interface Layer {
  /** The absolute folder that the patterns are relative to. */
  readonly base: string;
  readonly patterns: IgnoreFile;
}

/** The `.gitignore` files that hold in a folder, innermost first. */
export type IgnoreRules = readonly Layer[];

export function withIgnoreFile(rules: IgnoreRules, base: string, name = ".gitignore"): IgnoreRules {
  try {
    const text = plainText(fs.readFileSync(path.join(base, name), "latin1"));
    return [{ base, patterns: new IgnoreFile(text) }, ...rules];
  } catch {
    // Git, too, goes on without an ignore file that it cannot read.
    return rules;
  }
}

export function isIgnored(rules: IgnoreRules, absolute: string, isFolder: boolean): boolean {
  for (const { base, patterns } of rules) {
    const relative = toPosix(absolute.slice(base.length + Number(!base.endsWith(path.sep))));
    const verdict = patterns.ignores(isFolder ? `${relative}/` : relative);
    if (verdict !== undefined) return verdict;
  }
  return false;
}

/** The rules that a folder inherits. One that they ignore was asked for by name, so it inherits none. */
export function rulesAbove(folder: string, root: string): IgnoreRules {
  const chain = [folder];
  while (!fs.existsSync(path.join(chain[0]!, ".git")) && path.dirname(chain[0]!) !== chain[0])
    chain.unshift(path.dirname(chain[0]!));
  const folders = fs.existsSync(path.join(chain[0]!, ".git")) ? chain : chain.slice(Math.max(0, chain.indexOf(root)));
  const rules = folders
    .slice(0, -1)
    .reduce((outer, each) => withIgnoreFile(outer, each), withIgnoreFile([], folders[0]!, ".git/info/exclude"));
  return folders.length > 1 && isIgnored(rules, folder, true) ? [] : rules;
}
