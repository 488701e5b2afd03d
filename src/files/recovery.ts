// Finishes or undoes the change that a killed run left half written.
import fs from "node:fs";
import path from "node:path";
import { causeOf, codeOf } from "../support/errors.js";
import { removeStaleTemporaries } from "./atomic-write.js";
import type { Entry } from "./journal.js";
import { makeEntry, removeNewFolders, takeBackEntry } from "./write-together.js";

/** A file is as the change found it or left it, or somebody has edited one of those, or has taken it away. */
type State = "before" | "after" | "edited before" | "edited after" | "gone";

export interface Recovered {
  readonly isFinished: boolean;
  /** The files that somebody has changed since. They are left as they are. */
  readonly edited: readonly { readonly path: string; readonly fitsTheRest: boolean }[];
}

function contentOf(file: string): Buffer | undefined {
  try {
    return fs.lstatSync(file).isFile() ? fs.readFileSync(file) : undefined;
  } catch (error) {
    if (codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR") return undefined;
    throw error;
  }
}

function countLines(bytes: Buffer | undefined): Map<string, number> {
  const counts = new Map<string, number>();
  for (const line of bytes?.toString("latin1").split("\n") ?? [])
    counts.set(line.trim(), (counts.get(line.trim()) ?? 0) + 1);
  return counts;
}

/** Judged by the lines in which the two versions differ, since an editor may have saved either one. */
function isCloserToAfter(content: Buffer, { before, after }: Entry): boolean {
  const [now, old, made] = [countLines(content), countLines(before), countLines(after)];
  const distance = (line: string, from: Map<string, number>): number =>
    Math.abs((now.get(line) ?? 0) - (from.get(line) ?? 0));
  const lines = [...new Set([...old.keys(), ...made.keys()])];
  return lines.reduce((lead, line) => lead + distance(line, old) - distance(line, made), 0) > 0;
}

function stateOf(entry: Entry, root: string): State {
  const content = contentOf(path.join(root, entry.path));
  if (!content) return entry.before ? "gone" : "before";
  if (content.equals(entry.after)) return "after";
  if (entry.before?.equals(content)) return "before";
  return isCloserToAfter(content, entry) ? "edited after" : "edited before";
}

/** Names the file in the error of a step. */
function attempt<Result>(step: (entry: Entry, root: string) => Result, entry: Entry, root: string): Result {
  try {
    return step(entry, root);
  } catch (cause) {
    throw new Error(`${entry.path}: ${causeOf(cause)}`, { cause });
  }
}

/** The change is undone, unless it is complete or somebody has built on it. It can be repeated after another kill. */
export function recover(entries: readonly Entry[], root: string): Recovered {
  const files = entries.map((entry) => ({ entry, state: attempt(stateOf, entry, root) }));
  const has = (state: State): boolean => files.some((file) => file.state === state);
  const isFinished = !has("edited before") && (has("edited after") || !has("before"));
  for (const folder of new Set(entries.map((entry) => path.dirname(path.join(root, entry.path)))))
    removeStaleTemporaries(folder);
  if (isFinished) {
    for (const { entry, state } of files) if (state === "before") attempt(makeEntry, entry, root);
  } else {
    // A file that keeps the change may need the new files.
    const isTakenBack = ({ before }: Entry): boolean => !!before || !has("edited after");
    for (const { entry, state } of files.toReversed())
      if (state === "after" && isTakenBack(entry)) attempt(takeBackEntry, entry, root);
    removeNewFolders(entries, root);
  }
  return {
    isFinished,
    edited: files
      .filter(({ state }) => state !== "before" && state !== "after")
      .map(({ entry, state }) => ({ path: entry.path, fitsTheRest: isFinished || state !== "edited after" })),
  };
}
