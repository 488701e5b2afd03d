// What a run does about the journals that it finds in the root, before it reads the project.
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Journal, newJournalIn, readJournal, writerOf } from "../files/journal.js";
import { isAnotherRunning } from "../files/processes.js";
import { namesIn } from "../files/projects.js";
import { recover } from "../files/recovery.js";
import type { Problem, Workspace } from "../files/workspace.js";
import { UsageError, causeOf, codeOf } from "../support/errors.js";
import { plural } from "../support/text.js";
import { type Inputs, type OpenProject, type Scope, openProject } from "./open-project.js";

/**
 * A run that writes mends whatever it finds. A preview mends only what a run in this very folder began, since that
 * write was asked for. A check and a filter never write, and for a filter a journal is no failure.
 */
export type Purpose = "write" | "preview" | "check" | "filter";

const WAIT_MS = 3000;
const POLL_MS = 20;
/** A writer touches its journal after each file. Past this silence, its id is taken to be another process's by now. */
const SILENCE_MS = 60_000;

function journalsIn(root: string): { name: string; isInUse: boolean }[] {
  return namesIn(root).flatMap((name) => {
    const pid = writerOf(name);
    const stats = pid && fs.lstatSync(path.join(root, name), { throwIfNoEntry: false });
    if (!stats || !stats.isFile()) return [];
    return { name, isInUse: Math.abs(Date.now() - stats.mtimeMs) < SILENCE_MS && isAnotherRunning(pid) };
  });
}

function mend({ entries }: Journal, workspace: Workspace): void {
  const { isFinished, edited } = recover(entries, workspace.root);
  const fate = isFinished ? "finished" : "undone";
  workspace.addProblem({
    path: entries.at(-1)!.path,
    message: `an earlier run stopped while it wrote a change to ${plural(entries.length, "file")}; that change is now ${fate}`,
    isError: false,
    isWarning: true,
  });
  for (const { path: file, fitsTheRest } of edited) {
    const advice = fitsTheRest ? "" : "; it seems to have its part of the change, so take that out by hand";
    workspace.addProblem({
      path: file,
      message: `changed since that run stopped, and left as it is${advice}`,
      isError: !fitsTheRest,
      isWarning: true,
    });
  }
}

/** Returns what is still wrong. */
function settle(name: string, purpose: Purpose, workspace: Workspace): string | undefined {
  const [found, claimed] = [workspace.absolute(name), newJournalIn(workspace.root)];
  let journal: Journal | undefined;
  try {
    journal = readJournal(found);
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    return `this record of an unfinished change cannot be followed: ${causeOf(error)}; check the app, and delete it`;
  }
  if (purpose === "check" || purpose === "filter")
    return journal && "an earlier run stopped half way through a change; a run with --write mends that first";
  if (purpose === "preview" && journal && !journal.wasWrittenHere)
    return "this record of an unfinished change was not written in this folder; --write follows it, or else delete it";
  try {
    // Under this run's id, so that no other run mends it at the same time.
    fs.renameSync(found, claimed);
    fs.utimesSync(claimed, new Date(), new Date());
    if (journal) mend(journal, workspace);
    fs.rmSync(claimed);
  } catch (error) {
    if (codeOf(error) === "ENOENT" && !fs.existsSync(claimed)) return undefined;
    if (fs.existsSync(claimed)) fs.renameSync(claimed, found);
    return `an earlier run stopped half way through a change, which cannot be mended: ${causeOf(error)}`;
  }
  const message = "removed: an earlier run stopped while it wrote this record, before it changed any file";
  if (!journal) workspace.addProblem({ path: name, message, isError: false, isWarning: true });
  return undefined;
}

/** Nothing is written on top of a change that may be half made. */
async function settleAll(workspace: Workspace, purpose: Purpose): Promise<void> {
  let journals = journalsIn(workspace.root);
  for (let waited = 0; waited < WAIT_MS && journals.some(({ isInUse }) => isInUse); waited += POLL_MS) {
    await sleep(POLL_MS);
    journals = journalsIn(workspace.root);
  }
  for (const { name, isInUse } of journals) {
    const message = isInUse
      ? `another run (process ${writerOf(name)}) is writing a change; run again when it has ended`
      : settle(name, purpose, workspace);
    if (message && purpose === "write") throw new UsageError(`${workspace.shown(name)}: ${message}`);
    if (message) workspace.addProblem({ path: name, message, isError: purpose !== "filter", isWarning: true });
  }
}

/** Opens a project after dealing with its journals. What was done is told even if the project cannot be opened. */
export async function openMended(scope: Scope, purpose: Purpose, inputs?: Inputs): Promise<OpenProject> {
  let notes: readonly Problem[] = [];
  try {
    return await openProject(scope, inputs, async (workspace) => {
      await settleAll(workspace, purpose);
      notes = workspace.problems;
    });
  } catch (error) {
    if (error instanceof UsageError) error.message += notes.map((note) => ` (${note.path}: ${note.message})`).join("");
    throw error;
  }
}
