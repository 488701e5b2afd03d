import { dirname } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { removeStaleTemporaries } from "../files/atomic-write.js";
import type { Entry } from "../files/journal.js";
import { realPath } from "../files/paths.js";
import type { Workspace } from "../files/workspace.js";
import { type WriteFailure, writeTogether } from "../files/write-together.js";
import { toBytes } from "../ruby/encoding.js";
import type { SourceFile } from "../ruby/source-file.js";
import { getOrCreate, isDefined, reachable } from "../support/collections.js";
import type { Analysis } from "./analyse.js";
import { partsWithEdits } from "./proposals.js";
import type { FileResult } from "./rewrite-file.js";

const fileOf = ({ revision }: FileResult): SourceFile => revision.original;

/** The results in groups that changes tie together. A change's own file comes after those that only have parts. */
function unitsOf({ results, changes, isOneChange }: Analysis): FileResult[][] {
  if (isOneChange) return changes.length > 0 ? [[...changes]] : [];
  const [ties, homes] = [new Map<SourceFile, SourceFile[]>(), new Set<SourceFile>()];
  for (const { proposal, isApplied } of results.flatMap(({ verdicts }) => verdicts)) {
    if (!isApplied || !proposal.parts) continue;
    const [first, ...others] = new Set(partsWithEdits(proposal).map(({ file }) => file));
    homes.add(proposal.file);
    for (const other of others) {
      getOrCreate(ties, first!, () => []).push(other);
      getOrCreate(ties, other, () => []).push(first!);
    }
  }
  const left = new Map(changes.map((result) => [fileOf(result), result]));
  const units: FileResult[][] = [];
  for (const start of left.keys()) {
    const files = [...reachable([start], (file) => ties.get(file) ?? [])];
    files.sort((one, other) => Number(homes.has(one)) - Number(homes.has(other)));
    units.push(files.map((file) => left.get(file)).filter(isDefined));
    for (const file of files) left.delete(file);
  }
  return units;
}

/** The new files come first, so that no edit is ever without what it needs. */
function entriesOf(unit: readonly FileResult[], created: ReadonlySet<string>, workspace: Workspace): Entry[] {
  const texts = new Map(
    unit
      .flatMap(({ creates }) => creates)
      .map(({ path, text }) => [workspace.relative(realPath(workspace.absolute(path))), text]),
  );
  return [
    ...[...texts].filter(([path]) => !created.has(path)).map(([path, text]) => ({ path, after: Buffer.from(text) })),
    ...unit
      .filter(({ revision }) => revision.changes.length > 0)
      .map(({ revision: { original, current } }) => ({
        path: original.path,
        before: toBytes(original.raw),
        after: toBytes(current.raw),
      })),
  ];
}

function report({ entry, cause, stuck }: WriteFailure, unit: readonly FileResult[], workspace: Workspace): void {
  function stepFor(path: string): string {
    if (!entry) return "the journal cannot be kept in the project's root: ";
    if (!entry.before) return `${workspace.shown(entry.path)} cannot be created: `;
    return entry.path === path ? "" : `it changes together with ${workspace.shown(entry.path)}: `;
  }
  for (const { path } of unit.map(fileOf))
    workspace.addProblem({ path, message: `not written: ${stepFor(path)}${cause}`, isError: true });
  if (!stuck) return;
  const message = `cannot be put back, so the change is half written until the next run: ${stuck.cause}`;
  workspace.addProblem({ path: stuck.entry.path, message, isError: true });
}

/** Returns the results that reached the disk. An abort takes effect between two units. */
export async function writeResults(analysis: Analysis, signal?: AbortSignal): Promise<FileResult[]> {
  const { changes, workspace, settings } = analysis;
  if (settings.forbidsWriting()) return [];
  for (const folder of new Set(changes.map((result) => dirname(workspace.absolute(fileOf(result).path)))))
    removeStaleTemporaries(folder);
  const created = new Set<string>();
  const written = new Set<FileResult>();
  for (const unit of unitsOf(analysis)) {
    await nextTurn();
    if (signal?.aborted) break;
    const entries = entriesOf(unit, created, workspace);
    const failure = writeTogether(entries, workspace.root);
    if (failure) report(failure, unit, workspace);
    else {
      for (const { path, before } of entries) if (!before) created.add(path);
      for (const result of unit) written.add(result);
    }
  }
  return changes.filter((result) => written.has(result));
}
