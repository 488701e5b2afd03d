// The migration that renames a column.
import path from "node:path/posix";
import type { NewFile } from "../api/codemod.js";
import type { App } from "../project/app.js";
import { foldersAbove } from "../project/layout.js";
import { type ColumnRename, versionOf, versionOfDump } from "../project/schema/column-renames.js";
import { isMigration } from "../project/schema/schemas.js";
import type { CallNode } from "../ruby/node.js";

const OTHER_DUMP = /_(?:schema\.rb|structure\.sql)$/;

/** The migration that makes this rename, unless a later one brings the old name back. */
export function migrationRenaming({ table, from, to }: ColumnRename, app: App): CallNode | undefined {
  const last = app.columnRenames().findLast((each) => each.table === table && each.from === from && each.to === to);
  const isLater = ({ path: file, raw }: { path: string; raw: string }): boolean =>
    isMigration(file) && versionOf(file) > last!.version && raw.includes(table);
  return last && !app.filesMentioning(from).some(isLater) ? last.call : undefined;
}

/** The folder of the nearest app or engine, or of the database that has the table. */
function folderFor(table: string, modelPath: string, app: App): string {
  const base =
    foldersAbove(modelPath).find((folder) => app.pathExists(path.join(folder, "db/migrate"))) ??
    foldersAbove(modelPath).find((folder) => app.pathExists(path.join(folder, "db"))) ??
    ".";
  const db = path.join(base, "db");
  const creates = new RegExp(`create[_ ]table\\W+(?:public\\W+)?${table}\\b`, "i");
  const own = app
    .namesInFolder(db)
    .filter((name) => OTHER_DUMP.test(name) && creates.test(app.textAt(path.join(db, name)) ?? ""))
    .map((name) => path.join(db, name.replace(OTHER_DUMP, "_migrate")));
  return own.find(app.pathExists) ?? path.join(db, "migrate");
}

const TIMESTAMP_DIGITS = 14;
const stampOf = (time: Date): string => time.toISOString().replace(/\D/g, "").slice(0, TIMESTAMP_DIGITS);

/** After every migration so far, whatever the clock says. */
function nextVersion(existing: readonly string[], schema: string, now: Date): string {
  const dumped = versionOfDump(schema);
  const last = existing.map(versionOf).reduce((most, each) => (each > most ? each : most), dumped);
  const stamp = BigInt(stampOf(now));
  if (stamp > last) return String(stamp);
  const [, year, month, day, hour, minute, second] = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)$/.exec(String(last)) ?? [];
  const after = new Date(Date.parse(`${year}-${month}-${day}T${hour}:${minute}:${second}Z`) + 1000);
  return Number.isNaN(after.getTime()) ? String(last + 1n) : stampOf(after);
}

export function migrationFor(
  { table, from, to }: ColumnRename,
  model: { readonly path: string },
  now: Date,
  app: App,
): NewFile {
  const folder = folderFor(table, model.path, app);
  const existing = app.namesInFolder(folder).filter((name) => /^\d+_.*\.rb$/.test(name));
  const taken = existing.map((name) => name.replace(/^\d+_|\..*$/g, ""));
  const plain = `rename_${from}_to_${to}_in_${table}`.replace(/\W/g, "_").toLowerCase();
  let name = plain;
  while (taken.includes(name)) name += "_again";
  const rails = app.installedRails(model);
  const base = rails.isBelow("5.0") ? "" : `[${rails.isAtLeast("5.0") ? rails.oldest : "5.0"}]`;
  const newest = existing.toSorted((left, right) => Number(versionOf(left) - versionOf(right))).at(-1);
  const header =
    newest && app.textAt(path.join(folder, newest))?.startsWith("# frozen_string_literal: true")
      ? "# frozen_string_literal: true\n\n"
      : "";
  const names = [table, from, to].map((each) => (/^[A-Za-z_]\w*$/.test(each) ? `:${each}` : `"${each}"`));
  const version = nextVersion(existing, app.textAt(path.join(folder, "../schema.rb")) ?? "", now);
  return {
    path: path.join(folder, `${version}_${name}.rb`),
    text: `${header}class ${app.camelize(name)} < ActiveRecord::Migration${base}\n  def change\n    rename_column ${names.join(", ")}\n  end\nend\n`,
  };
}
