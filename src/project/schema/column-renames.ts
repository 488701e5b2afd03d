// The columns that migrations rename.
import path from "node:path/posix";
import type { CallNode } from "../../ruby/node.js";
import { argumentsOf, isCall, literalName, literalNames } from "../../ruby/syntax.js";
import { closest, enclosingMethod } from "../../ruby/traversal.js";
import type { Corpus } from "../search/corpus.js";

export interface ColumnRename {
  readonly table: string;
  readonly from: string;
  readonly to: string;
}

export interface RenameInMigration extends ColumnRename {
  readonly call: CallNode;
  readonly version: bigint;
}

export const versionOf = (migration: string): bigint => BigInt(/^\d+/.exec(path.basename(migration))?.[0] ?? 0);

/** The newest migration that a dump has seen. */
export function versionOfDump(text: string): bigint {
  const versions = [...text.matchAll(/\bversion(?::| =>) *([\d_]+)\)|\('(\d+)'\)/g)];
  return versions
    .map(([, ruby, sql]) => BigInt((ruby ?? sql!).replaceAll("_", "")))
    .reduce((most, each) => (each > most ? each : most), 0n);
}

/** Each `rename_column` and `t.rename`, in order, apart from those that only undo one. */
export function renamesIn(corpus: Corpus, isMigration: (file: string) => boolean): RenameInMigration[] {
  const renames = ["rename_column", "rename"]
    .flatMap((name) => corpus.named(name))
    .flatMap((call) => {
      if (!isCall(call) || !isMigration(call.file.path)) return [];
      const around = closest(call, ["BlockNode"])?.parent;
      const outer =
        call.name === "rename" && isCall(around, "change_table") ? [literalName(argumentsOf(around)[0])] : [];
      const [table, from, to] = [...outer, ...literalNames(argumentsOf(call))];
      const isUndoing = enclosingMethod(call)?.name === "down" || isCall(around, "down");
      return table && from && to && !isUndoing ? { table, from, to, call, version: versionOf(call.file.path) } : [];
    });
  return renames.sort((left, right) => Number(left.version - right.version) || left.call.start - right.call.start);
}
