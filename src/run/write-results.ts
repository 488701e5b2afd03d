import { setImmediate as nextTurn } from "node:timers/promises";
import { createFile, replaceFile } from "../files/atomic-write.js";
import type { Workspace } from "../files/workspace.js";
import { toBytes } from "../ruby/encoding.js";
import { causeOf } from "../support/errors.js";
import type { Analysis } from "./analyse.js";
import type { FileResult } from "./rewrite-file.js";

/** Writes a file together with the new files that it needs: those first, and taken back if it fails. */
function writeResult(
  { revision: { original, current }, creates }: FileResult,
  created: Set<string>,
  workspace: Workspace,
): boolean {
  const undo = new Map<string, () => void>();
  let step = "";
  try {
    for (const { path, text } of creates) {
      step = `${workspace.shown(path)} cannot be created: `;
      if (!created.has(path) && !undo.has(path))
        undo.set(path, createFile(workspace.absolute(path), Buffer.from(text)));
    }
    step = "";
    replaceFile(workspace.absolute(original.path), toBytes(original.raw), toBytes(current.raw));
  } catch (error) {
    for (const takeBack of undo.values()) takeBack();
    workspace.addProblem({ path: original.path, message: `not written: ${step}${causeOf(error)}`, isError: true });
    return false;
  }
  for (const path of undo.keys()) created.add(path);
  return true;
}

/** Returns the results that reached the disk. An abort takes effect between two files. */
export async function writeResults(
  { changes: results, workspace, settings }: Analysis,
  signal?: AbortSignal,
): Promise<FileResult[]> {
  if (settings.forbidsWriting()) return [];
  const created = new Set<string>();
  const written: FileResult[] = [];
  for (const result of results) {
    await nextTurn();
    if (signal?.aborted) break;
    if (writeResult(result, created, workspace)) written.push(result);
  }
  return written;
}
