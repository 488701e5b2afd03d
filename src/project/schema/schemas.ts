import path from "node:path/posix";
import { firstOf, memoize, once } from "../../support/collections.js";
import { compareText } from "../../support/text.js";
import { foldersAbove } from "../layout.js";
import type { Corpus } from "../search/corpus.js";
import { replay } from "./ruby-schema.js";
import { readSqlSchema } from "./sql-schema.js";
import { type Column, type Tables, rename } from "./tables.js";
import { type RenameInMigration, renamesIn, versionOfDump } from "./column-renames.js";

const DUMP = /^(?:\w+_)?(?:schema\.rb|structure\.sql)$/;
const MIGRATION = /(?:^|\/)db\/(?:\w+_)?migrate\/(?:.+\/)?\d+_[^/]*\.rb$/;

export const isMigration = (file: string): boolean => MIGRATION.test(file);

const byVersion = (left: string, right: string): number =>
  parseFloat(path.basename(left)) - parseFloat(path.basename(right)) || compareText(left, right);

/** The database's tables, from the dump nearest to a model or else from the migrations. */
export class Schemas {
  /** With `followsRenames`, a dump's columns have the names that the migrations after it give them. */
  constructor(
    readonly corpus: Corpus,
    readonly followsRenames = false,
  ) {}

  readonly renames = once((): RenameInMigration[] => renamesIn(this.corpus, isMigration));

  #withPendingRenames(tables: Tables, dump: string): Tables {
    if (!this.followsRenames) return tables;
    const dumped = versionOfDump(this.corpus.readText(dump) ?? "");
    for (const { table, from, to, version, call } of this.renames()) {
      const isPending = version > dumped && call.file.path.startsWith(`${path.dirname(dump)}/`);
      if (isPending && !tables.get(table)?.has(to))
        rename(tables.get(table), from, to, (column) => ({ ...column, name: to }));
    }
    return tables;
  }

  #replay(tables: Tables, file: string, foreign?: Tables): void {
    const source = this.corpus.files.source(file);
    if (source?.tree) replay(tables, source.tree.root, foreign);
    else if (source) this.corpus.files.reportUnparsed(source);
  }

  readonly #dumpsIn = memoize((folder: string): Tables[] => {
    const names = this.corpus.files.list(path.join(folder, "db")).filter((name) => DUMP.test(name));
    // An app that moved to SQL dumps may keep a stale schema.rb.
    const current = names.filter(
      (name) =>
        !name.endsWith(".rb") || !names.includes(name.replace("schema.rb", "structure.sql")) || !this.#prefersSql(),
    );
    return current.map((name) => {
      const file = path.join(folder, "db", name);
      if (name.endsWith(".sql")) return this.#withPendingRenames(readSqlSchema(this.corpus.readText(file) ?? ""), file);
      const tables: Tables = new Map();
      this.#replay(tables, file);
      return this.#withPendingRenames(tables, file);
    });
  });

  readonly #prefersSql = once((): boolean =>
    this.corpus.filesMentioning("schema_format").some(({ raw }) => /^[^#\n]*schema_format\s*=\s*:sql/m.test(raw)),
  );

  readonly #migratedBelow = memoize((folder: string): { tables: Tables; foreign: Tables } => {
    const tables: Tables = new Map();
    const foreign: Tables = new Map();
    const migrations = this.corpus.files
      .sourcePaths()
      .filter((file) => isMigration(file) && (folder === "." || file.startsWith(`${folder}/`)));
    // Plugins number their migrations from 1 again, and run after the app's.
    const isOwn = (file: string): boolean =>
      file.startsWith(path.join(folder, "db/")) || /^\d{14}/.test(path.basename(file));
    const ordered = [...migrations.filter(isOwn).sort(byVersion), ...migrations.filter((file) => !isOwn(file))];
    for (const file of ordered) this.#replay(tables, file, foreign);
    return { tables, foreign };
  });

  /** The sets of tables that a model's file may mean, the likeliest first. */
  *#seenFrom(modelPath: string): Generator<Tables> {
    const folders = foldersAbove(modelPath);
    const app = folders.find((folder) => this.corpus.files.exists(path.join(folder, "config/application.rb"))) ?? ".";
    const dumps = folders.slice(0, folders.indexOf(app) + 1).flatMap(this.#dumpsIn);
    if (dumps.length > 0) return yield* dumps;
    yield* folders.flatMap((folder) =>
      ["spec/dummy", "test/dummy", "spec/internal"].flatMap((dummy) => this.#dumpsIn(path.join(folder, dummy))),
    );
    yield this.#migratedBelow(app).tables;
  }

  /** The columns of a table, as seen from a model's file. */
  columnsOf(table: string, modelPath: string): ReadonlyMap<string, Column> | undefined {
    return firstOf(this.#seenFrom(modelPath), (tables) => tables.get(table));
  }

  tablesSeenFrom(modelPath: string): Tables {
    return new Map([...this.#seenFrom(modelPath)].reverse().flatMap((tables) => [...tables]));
  }

  tablesWith(column: string, modelPath: string): string[] {
    const all = [...this.#seenFrom(modelPath)].flatMap((tables) => [...tables]);
    return [...new Set(all.flatMap(([table, columns]) => (columns?.has(column) ? table : [])))];
  }

  readonly #allDumps = once((): Tables[] => {
    const apps = this.corpus.files.sourcePaths().flatMap((file) => /^(.*)\/db\/\w*schema\.rb$/.exec(file)?.[1] ?? []);
    return [...new Set([".", ...apps])].flatMap(this.#dumpsIn);
  });

  /** The columns of this name, in whichever table. */
  columnsNamed(name: string): Column[] {
    const among = (all: readonly Tables[]): Column[] =>
      all.flatMap((tables) => [...tables.values()].flatMap((columns) => columns.get(name) ?? []));
    if (this.#allDumps().length > 0) return among(this.#allDumps());
    if (!this.corpus.filesMentioning(name).some((file) => isMigration(file.path))) return [];
    const { tables, foreign } = this.#migratedBelow(".");
    return among([tables, foreign]);
  }

  /** Whether a table has a column, even one whose other columns are not known. */
  hasColumn(table: string, column: string, modelPath: string): boolean {
    return !!(this.columnsOf(table, modelPath) ?? this.#migratedBelow(".").foreign.get(table))?.has(column);
  }
}
