// Writes several files as one: all of them, or none.
import fs from "node:fs";
import path from "node:path";
import { causeOf } from "../support/errors.js";
import { createFile, removeEmptyFolders, removeFile, removeQuietly, replaceFile } from "./atomic-write.js";
import { type Entry, mayBeJournaled, newJournalIn, writeJournal } from "./journal.js";
import { upFrom } from "./paths.js";

export interface WriteFailure {
  /** The file that could not be written, or undefined if that is the journal. */
  readonly entry?: Entry;
  readonly cause: string;
  /** A file that was written and could not be put back. The journal then stays for the next run. */
  readonly stuck?: { readonly entry: Entry; readonly cause: string };
}

export function makeEntry({ path: file, before, after }: Entry, root: string): void {
  if (before) replaceFile(path.join(root, file), before, after);
  else createFile(path.join(root, file), after);
}

export function takeBackEntry({ path: file, before, after }: Entry, root: string): void {
  if (before) replaceFile(path.join(root, file), after, before);
  else removeFile(path.join(root, file), after);
}

export function removeNewFolders(entries: readonly Entry[], root: string): void {
  for (const { path: file, newFolders = 0 } of entries.toReversed()) {
    const folders = upFrom(path.dirname(path.join(root, file)));
    removeEmptyFolders(folders.slice(0, Math.max(0, Math.min(newFolders, folders.indexOf(root)))));
  }
}

function withNewFolders(entry: Entry, root: string): Entry {
  if (entry.before) return entry;
  const folders = upFrom(path.dirname(path.join(root, entry.path)));
  return { ...entry, newFolders: folders.findIndex((folder) => fs.existsSync(folder)) };
}

/** Stops at the first file that cannot be put back, as that may need those that were written before it. */
function takeBack(written: readonly Entry[], root: string): WriteFailure["stuck"] {
  for (const entry of written.toReversed()) {
    try {
      takeBackEntry(entry, root);
    } catch (error) {
      return { entry, cause: causeOf(error) };
    }
  }
  return undefined;
}

/** It is synchronous, so a signal handler runs before it or after it. For a kill there is the journal. */
export function writeTogether(given: readonly Entry[], root: string): WriteFailure | undefined {
  const entries = given.map((entry) => withNewFolders(entry, root));
  const needsJournal = entries.length > 1 && entries.every((entry) => mayBeJournaled(entry.path, root));
  const journal = needsJournal ? newJournalIn(root) : undefined;
  const written: Entry[] = [];
  let current: Entry | undefined;
  let failure: WriteFailure | undefined;
  try {
    if (journal) writeJournal(journal, entries);
    for (const entry of entries) {
      current = entry;
      makeEntry(entry, root);
      written.push(entry);
      current = undefined;
      // A sign of life for other runs. It fails if one of them has taken this run for dead.
      if (journal) fs.utimesSync(journal, new Date(), new Date());
    }
  } catch (error) {
    failure = { entry: current, cause: causeOf(error), stuck: takeBack(written, root) };
    removeNewFolders(entries, root);
  }
  if (journal && !failure?.stuck) removeQuietly(journal);
  return failure;
}
