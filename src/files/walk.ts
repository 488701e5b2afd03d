import fs from "node:fs";
import path from "node:path";
import type { Language } from "../ruby/source-file.js";
import { type Checkout, type IgnoreRules, type Ignores, NO_RULES, checkoutAt, isIgnored } from "./ignore-rules.js";
import { languageOf, roleOfFolder } from "./kinds.js";
import { isInside, realPath, relativePath, statOf } from "./paths.js";
import { has } from "./projects.js";

export interface WalkedFile {
  readonly language: Language;
  /** False for a file that is only evidence: ignored by git, vendored, or in a submodule. Asked late, as most are never targets. */
  readonly mayRewrite: () => boolean;
}

export type OnError = (path: string, error: unknown) => void;

export interface Manner {
  /** Without them it also enters the folders that git ignores. */
  readonly ignores?: Ignores;
  readonly onFolder?: (path: string, names: string[]) => void;
  readonly onCheckout?: (path: string, kind: Checkout) => void;
  /** Which files are taken, if not those with Ruby. */
  readonly languageOf?: typeof languageOf;
  /** More folders to leave out, by their absolute path. */
  readonly skips?: (folder: string) => boolean;
}

const rolesOnTheWayTo = (relative: string, root: string): ReturnType<typeof roleOfFolder>[] =>
  relative.split("/").map((name, index, all) => roleOfFolder(all.slice(0, index + 1).join("/"), name, root));

/** Whether a walk of `start` takes a folder for the team's own code. */
export function isWalked(folder: string, start: string, ignores?: Ignores): boolean {
  if (folder === start) return true;
  if (!isInside(start, folder)) return false;
  const relative = relativePath(start, folder);
  if (rolesOnTheWayTo(relative, start).some((role) => role !== "rewrite")) return false;
  if (!ignores) return true;
  let [above, rules] = [start, ignores.around(start, start)];
  return relative.split("/").every((name) => {
    rules = ignores.inside(above, rules);
    above = path.join(above, name);
    return !isIgnored(rules, above, true) && !(has(above, ".git") && checkoutAt(above, rules));
  });
}

/** Whether a walk of `start` would take a file, by its place and name. */
export function isWalkedFile(file: string, start: string, ignores: Ignores): boolean {
  const folder = path.dirname(file);
  if (!languageOf(relativePath(start, file), start) || !isWalked(folder, start, ignores)) return false;
  return !isIgnored(ignores.inside(folder, ignores.around(folder, start)), file, false);
}

/** The files with Ruby below a folder, by their real path relative to the root. */
export function walk(
  start: string,
  root: string,
  onError: OnError,
  { ignores, skips, onFolder, onCheckout, languageOf: kindOf = languageOf }: Manner,
): Map<string, WalkedFile> {
  const found = new Map<string, WalkedFile>();
  const entered = new Set<string>();
  const links: { absolute: string; rules: IgnoreRules; isOwn: boolean }[] = [];

  function addFile(
    absolute: string,
    relative: string,
    rules: IgnoreRules,
    isOwn: boolean,
    language = kindOf(relative, root),
  ): void {
    if (language && !found.has(relative))
      found.set(relative, {
        language,
        mayRewrite: () => isOwn && !isIgnored(rules, absolute, false),
      });
  }

  function enter(folder: string, prefix: string, inherited: IgnoreRules, isInOwn: boolean): void {
    if (entered.has(folder) || skips?.(folder)) return;
    entered.add(folder);
    let entries: fs.Dirent[];
    try {
      entries = fs.readdirSync(folder, { withFileTypes: true });
    } catch (error) {
      return onError(prefix || ".", error);
    }
    const names = entries.map(({ name }) => name);
    onFolder?.(prefix.slice(0, -1) || ".", names.sort());
    const checkout = names.includes(".git") ? checkoutAt(folder, inherited) : undefined;
    if (checkout) onCheckout?.(prefix.slice(0, -1), checkout);
    // A second copy of the project would be evidence against the first.
    if (checkout === "linked worktree") return;
    const isOwn = isInOwn && !checkout;
    const rules = ignores?.inside(folder, inherited, (name) => names.includes(name)) ?? inherited;
    const base = folder.endsWith(path.sep) ? folder : folder + path.sep;
    for (const entry of entries) {
      const [absolute, relative] = [base + entry.name, prefix + entry.name];
      if (entry.isFile()) addFile(absolute, relative, rules, isOwn);
      else if (entry.isSymbolicLink()) links.push({ absolute, rules, isOwn });
      else if (entry.isDirectory()) {
        const role = roleOfFolder(relative, entry.name, root);
        if (role !== "skip" && !isIgnored(rules, absolute, true))
          enter(absolute, `${relative}/`, rules, isOwn && role === "rewrite");
      }
    }
  }

  const prefixOf = (folder: string): string => (folder === root ? "" : `${relativePath(root, folder)}/`);
  const isSkipped = (relative: string): boolean => rolesOnTheWayTo(relative, root).includes("skip");
  const inheritedBy = (folder: string): IgnoreRules => ignores?.around(folder, root) ?? NO_RULES;

  enter(start, prefixOf(start), inheritedBy(start), true);
  // Links come last, so that a file which is also reached directly is judged by its own place.
  for (const { absolute, rules, isOwn } of links) {
    const real = realPath(absolute);
    const stats = statOf(real);
    const [link, relative] = [relativePath(root, absolute), relativePath(root, real)];
    if (!stats || !isInside(root, real) || isIgnored(rules, absolute, false)) continue;
    if (stats.isFile())
      addFile(
        absolute,
        relative,
        rules,
        isOwn && !isSkipped(`${path.posix.dirname(`./${relative}`)}`.slice(2)),
        kindOf(link, root),
      );
    else if (
      stats.isDirectory() &&
      !isInside(real, absolute) &&
      roleOfFolder(link, path.basename(link), root) !== "skip"
    )
      enter(real, prefixOf(real), inheritedBy(real), isOwn && !isSkipped(relative));
  }
  return found;
}
