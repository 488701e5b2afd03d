// Each write is synchronous from its temporary file to its rename, so a signal handler can never run in between.
import fs from "node:fs";
import path from "node:path";
import { codeOf } from "../support/errors.js";
import { isAnotherRunning } from "./processes.js";
import { namesIn } from "./projects.js";

const TEMPORARY = /^\.rails-codemod-([1-9]\d{0,8})-\w+\.tmp$/;
const ANY_WRITE_PERMISSION = 0o222;
const PERMISSION_BITS = 0o7777;

function withTemporaryFile(
  beside: string,
  bytes: Buffer,
  like: fs.Stats | undefined,
  publish: (temporary: string) => void,
): void {
  const temporary = path.join(
    path.dirname(beside),
    `.rails-codemod-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`,
  );
  const descriptor = fs.openSync(temporary, "wx", like ? 0o600 : 0o666);
  try {
    try {
      fs.writeFileSync(descriptor, bytes);
      if (like) keepOwnerAndMode(descriptor, like);
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
    publish(temporary);
  } finally {
    removeQuietly(temporary);
  }
}

/** For a file of our own: failing to tidy up must not pass for a write that failed. */
export function removeQuietly(file: string): void {
  try {
    fs.rmSync(file, { force: true });
  } catch {
    // It stays, as after a kill.
  }
}

/** Removes the temporary files that killed runs left in a folder. */
export function removeStaleTemporaries(folder: string): void {
  for (const name of namesIn(folder)) {
    const pid = TEMPORARY.exec(name)?.[1];
    if (pid && !isAnotherRunning(Number(pid))) removeQuietly(path.join(folder, name));
  }
}

function keepOwnerAndMode(descriptor: number, { uid, gid, mode }: fs.Stats): void {
  const created = fs.fstatSync(descriptor);
  try {
    if (created.uid !== uid || created.gid !== gid) fs.fchownSync(descriptor, uid, gid);
  } catch (cause) {
    throw new Error("its owner could not be kept", { cause });
  }
  // After the owner, since changing that clears the set-user-id bit.
  fs.fchmodSync(descriptor, mode & PERMISSION_BITS);
}

/** Replaces a file's content in one step, provided that it still holds what was read. */
export function replaceFile(file: string, expected: Buffer, bytes: Buffer): void {
  const stats = fs.lstatSync(file);
  // The superuser could write it all the same, but was hardly meant to.
  if (stats.isFile() && !(stats.mode & ANY_WRITE_PERMISSION)) throw new Error("it is read-only");
  fs.accessSync(file, fs.constants.W_OK);
  withTemporaryFile(file, bytes, stats, (temporary) => {
    if (!stats.isFile() || !fs.readFileSync(file).equals(expected))
      throw new Error("it changed since it was read; run again");
    fs.renameSync(temporary, file);
  });
}

/** Creates a file whole, with the folders above it, and never over an existing one. */
export function createFile(file: string, bytes: Buffer): void {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  withTemporaryFile(file, bytes, undefined, (temporary) => {
    try {
      fs.linkSync(temporary, file);
    } catch (error) {
      // Some file systems have no hard links.
      if (codeOf(error) === "EEXIST" || fs.lstatSync(file, { throwIfNoEntry: false })) throw error;
      fs.renameSync(temporary, file);
    }
  });
}

/** Removes a file, provided that it still holds what was written. */
export function removeFile(file: string, expected: Buffer): void {
  if (!fs.readFileSync(file).equals(expected)) throw new Error("it changed since it was written");
  fs.rmSync(file);
}

export function removeEmptyFolders(folders: readonly string[]): void {
  for (const folder of folders) {
    try {
      fs.rmdirSync(folder);
    } catch {
      // It has something in it, or was never made.
    }
  }
}
