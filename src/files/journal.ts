// The record of a change to several files, which lies in the root while they are written.
import fs from "node:fs";
import path from "node:path";
import { isInside, realPath } from "./paths.js";

/** One file of a change. */
export interface Entry {
  /** Relative to the root. */
  readonly path: string;
  /** Undefined for a new file. */
  readonly before?: Buffer;
  readonly after: Buffer;
  /** How many of the folders above a new file are new too. */
  readonly newFolders?: number;
}

export interface Journal {
  readonly entries: readonly Entry[];
  /** False for one that was copied or checked out, and so need not come from a run of the user's. */
  readonly wasWrittenHere: boolean;
}

interface Stored {
  readonly version: 1;
  readonly inodes: string;
  readonly files: readonly { path: string; before?: string; after: string; newFolders?: number }[];
}

const NAME = /^\.rails-codemod-([1-9]\d{0,8})-\w+\.journal$/;
const VERSION_CONTROL = /(?:^|[\\/])\.(?:git|hg|svn|bzr|jj|sl)(?:[\\/]|$)/i;

export const newJournalIn = (root: string): string =>
  path.join(root, `.rails-codemod-${process.pid}-${Math.random().toString(36).slice(2)}.journal`);

/** The id of the process that a journal belongs to, or undefined if the name is not a journal's. */
export const writerOf = (name: string): number | undefined => Number(NAME.exec(name)?.[1]) || undefined;

/** Whether a journal may name a path: it stays inside the project, and leads through no link. */
export function mayBeJournaled(file: string, root: string): boolean {
  const absolute = path.join(root, file);
  if (path.isAbsolute(file) || file.includes("\0") || VERSION_CONTROL.test(file)) return false;
  if (path.relative(root, absolute) === "" || !isInside(root, absolute) || realPath(absolute) !== absolute)
    return false;
  // A link that leads nowhere has no real path to give it away.
  return !file.split("/").some((_, index, names) => isLink(path.join(root, ...names.slice(0, index + 1))));
}

function isLink(file: string): boolean {
  try {
    return fs.lstatSync(file).isSymbolicLink();
  } catch {
    return false;
  }
}

const inodesOf = (journal: string): string =>
  [path.dirname(journal), journal].map((each) => fs.statSync(each, { bigint: true }).ino).join();

/** Returns once the journal is whole and on the disk. Only its owner can read it, since it holds source. */
export function writeJournal(journal: string, entries: readonly Entry[]): void {
  const descriptor = fs.openSync(journal, "wx", 0o600);
  try {
    const files = entries.map((entry) => ({
      ...entry,
      before: entry.before?.toString("base64"),
      after: entry.after.toString("base64"),
    }));
    fs.writeFileSync(descriptor, JSON.stringify({ version: 1, inodes: inodesOf(journal), files } satisfies Stored));
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

function isStored(value: unknown): value is Stored {
  const { version, files } = (value ?? {}) as Partial<Stored>;
  const isFile = (file: Partial<Stored["files"][number]> | null): boolean =>
    typeof file?.path === "string" &&
    typeof file.after === "string" &&
    typeof (file.before ?? "") === "string" &&
    Number.isInteger(file.newFolders ?? 0);
  return version === 1 && Array.isArray(files) && files.length > 0 && files.every(isFile);
}

/** Undefined for one that was cut short. Throws on one that must not be followed. */
export function readJournal(journal: string): Journal | undefined {
  const text = fs.readFileSync(journal, "utf8");
  let stored: unknown;
  try {
    stored = JSON.parse(text);
  } catch {
    return undefined;
  }
  if (!isStored(stored)) throw new Error("it is not in a form that this version knows");
  const stray = stored.files.find((file) => !mayBeJournaled(file.path, path.dirname(journal)));
  if (stray) throw new Error(`it names ${stray.path}, which is not one of the project's own files`);
  return {
    wasWrittenHere: stored.inodes === inodesOf(journal),
    entries: stored.files.map(({ path: file, before, after, newFolders }) => ({
      path: file,
      before: typeof before === "string" ? Buffer.from(before, "base64") : undefined,
      after: Buffer.from(after, "base64"),
      newFolders,
    })),
  };
}
