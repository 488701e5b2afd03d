import path from "node:path/posix";
import { firstOf, memoize } from "../support/collections.js";
import { escapeRegExp } from "../support/text.js";
import { foldersAbove } from "./layout.js";
import type { Corpus } from "./search/corpus.js";
import { isMigration } from "./schema/schemas.js";

const MINORS_IN_A_MAJOR = 100;

/** "7.1.3" as a number that orders by major and minor version. */
function ordinal(version: string): number {
  const [major = 0, minor = 0] = version.split(".").map((part) => parseInt(part, 10) || 0);
  return major * MINORS_IN_A_MAJOR + minor;
}

/** The versions of a gem that the app may be running. Both questions are false where the answer is not known. */
export class VersionRange {
  readonly #lowest: number;
  readonly #highest: number;

  /** @internal */
  constructor(lowest = 0, highest = Infinity) {
    this.#lowest = lowest;
    this.#highest = highest;
  }

  isAtLeast(version: string): boolean {
    return this.#lowest >= ordinal(version);
  }

  isBelow(version: string): boolean {
    return this.#highest < ordinal(version);
  }

  /** @internal The oldest version that it may be, as "7.1"; "0.0" if nothing is known. */
  get oldest(): string {
    return `${Math.floor(this.#lowest / MINORS_IN_A_MAJOR)}.${this.#lowest % MINORS_IN_A_MAJOR}`;
  }

  /** @internal The part of this range that agrees with weaker evidence, if any does. */
  narrowedBy(other: VersionRange): VersionRange {
    const [lowest, highest] = [Math.max(this.#lowest, other.#lowest), Math.min(this.#highest, other.#highest)];
    return lowest <= highest ? new VersionRange(lowest, highest) : this;
  }
}

const exactly = (version: string): VersionRange => new VersionRange(ordinal(version), ordinal(version));

function requirement(operator: string, version: string): VersionRange {
  const at = ordinal(version);
  const [major = "", , patch = "0"] = version.split(".");
  if (operator === "~>")
    return new VersionRange(at, version.split(".").length > 2 ? at : (Number(major) + 1) * MINORS_IN_A_MAJOR - 1);
  if (operator.startsWith(">")) return new VersionRange(at);
  if (operator.startsWith("<"))
    return new VersionRange(0, operator === "<" && !(parseInt(patch, 10) > 0) ? at - 1 : at);
  return operator === "!=" ? new VersionRange() : exactly(version);
}

/** What a Gemfile or gemspec allows. It is read as text: it may use syntax that only its own Ruby takes. */
function requiredIn(text: string, gems: string): VersionRange | undefined {
  const lines = [
    ...text.matchAll(
      new RegExp(`^[^#\\n]*\\b(?:gem|add_(?:runtime_)?dependency)[ (]+(?:["']|%q<)(?:${gems})["'>](.*)`, "gm"),
    ),
  ];
  // Several lines are alternatives of a dual boot, unless they agree.
  const [line, ...others] = new Set(lines.map((match) => match[1]!.split("#")[0]!.trim()));
  if (line === undefined || others.length > 0) return undefined;
  const branch = /["'](\d+)-(\d+)-stable["']/.exec(line);
  if (branch) return exactly(`${branch[1]}.${branch[2]}`);
  const ranges = [...line.matchAll(/["']\s*(~>|[<>!]?=?)\s*(\d+(?:\.\w+)*)["']/g)].map(([, operator, version]) =>
    requirement(operator!, version!),
  );
  return ranges.length > 0 ? ranges.reduce((range, next) => range.narrowedBy(next)) : undefined;
}

const RUBY_OF_GEM = /^[^#\n]*required_ruby_version\s*=[^\n#<]*?(\d+(?:\.\d+)?)/m;
/** The files that name an app's Ruby. A Gemfile that allows several comes first. */
const RUBY_OF_APP = [
  ["Gemfile", /^ruby[ (]+["'][>~= ]*(\d+\.\d+)/m],
  [".ruby-version", /^\s*(?:ruby-)?(\d+\.\d+)/],
  [".tool-versions", /^ruby[ \t]+(\d+\.\d+)/m],
  ["Gemfile.lock", /^RUBY VERSION\s+ruby (\d+\.\d+)/m],
] as const;

/** Finds the version of Rails, or of another gem, that holds for a file. */
export class Versions {
  constructor(
    readonly corpus: Corpus,
    readonly statedFor?: (file: string) => string | undefined,
  ) {}

  #locked(folder: string, gems: string): VersionRange | undefined {
    const lock = firstOf(["Gemfile.lock", "gems.locked"], (name) => this.corpus.readText(path.join(folder, name)));
    const version = lock && new RegExp(`^[ \\t]+(?:${gems}) \\((\\d[^)]*)\\)`, "m").exec(lock)?.[1];
    return version ? exactly(version) : undefined;
  }

  #required(folder: string, gems: string): VersionRange | undefined {
    const names = ["Gemfile", "gems.rb", ...this.corpus.files.list(folder).filter((name) => name.endsWith(".gemspec"))];
    return firstOf(names, (name) => requiredIn(this.corpus.readText(path.join(folder, name)) ?? "", gems));
  }

  #stamped(folder: string): VersionRange | undefined {
    const stamp = (file: string): string[] =>
      /ActiveRecord::(?:Schema|Migration)\[(\d+\.\d+)\]/.exec(this.corpus.readText(file) ?? "")?.slice(1) ?? [];
    const migrations = this.corpus.files
      .list(path.join(folder, "db/migrate"))
      .map((name) => path.join(folder, "db/migrate", name));
    const [schema] = stamp(path.join(folder, "db/schema.rb"));
    const newest =
      schema ??
      migrations
        .filter(isMigration)
        .flatMap(stamp)
        .sort((left, right) => ordinal(right) - ordinal(left))[0];
    // `Migration[4.2]` is written by Rails 5 and later, so it names no version.
    return newest === undefined ? undefined : newest === "4.2" ? new VersionRange(ordinal("5.0")) : exactly(newest);
  }

  #defaultsLoaded(folder: string): VersionRange | undefined {
    const version = /^[^#\n]*load_defaults[ ("']+(\d+\.\d+)/m.exec(
      this.corpus.readText(path.join(folder, "config/application.rb")) ?? "",
    )?.[1];
    return version ? new VersionRange(ordinal(version)) : undefined;
  }

  readonly #railsIn = memoize((start: string): VersionRange => {
    const folders = foldersAbove(path.join(start, "file"));
    const locked = firstOf(
      folders,
      (folder) => this.#locked(folder, "activerecord") ?? this.#locked(folder, "rails|railties"),
    );
    if (locked) return locked;
    const evidence = [
      ...folders.map((folder) => this.#required(folder, "rails") ?? this.#required(folder, "activerecord|railties")),
      firstOf(folders, (folder) => this.#defaultsLoaded(folder)),
      firstOf(folders, (folder) => this.#stamped(folder)),
    ];
    return evidence.reduce<VersionRange>((range, next) => (next ? range.narrowedBy(next) : range), new VersionRange());
  });

  rails(file: string): VersionRange {
    const stated = this.statedFor?.(file);
    return stated ? exactly(stated) : this.#railsIn(path.dirname(file));
  }

  readonly #rubyIn = memoize((start: string): VersionRange => {
    const stated = firstOf(foldersAbove(path.join(start, "file")), (folder) => {
      const gemspecs = this.corpus.files.list(folder).filter((name) => name.endsWith(".gemspec"));
      // A gem runs on its users' Ruby, whichever its developers have.
      const sources = gemspecs.length > 0 ? gemspecs.map((name) => [name, RUBY_OF_GEM] as const) : RUBY_OF_APP;
      const version = firstOf(
        sources,
        ([name, pattern]) => pattern.exec(this.corpus.readText(path.join(folder, name)) ?? "")?.[1],
      );
      return version ?? (gemspecs.length > 0 ? "0" : undefined);
    });
    const needed = this.#railsIn(start).isAtLeast("7.2") ? "3.1" : "0";
    return new VersionRange(Math.max(ordinal(stated ?? "0"), ordinal(needed)));
  });

  /** A lower bound. */
  ruby(file: string): VersionRange {
    return this.#rubyIn(path.dirname(file));
  }

  defaults(file: string): VersionRange {
    return firstOf(foldersAbove(file), (folder) => this.#defaultsLoaded(folder)) ?? new VersionRange();
  }

  /** Whether a lock file or Gemfile above a file names a gem, in whichever version. */
  dependsOn(name: string, file: string): boolean {
    const line = new RegExp(`^[ \\t]*(?:${escapeRegExp(name)} \\(|gem[ (]+["']${escapeRegExp(name)}["'])`, "m");
    return foldersAbove(file).some((folder) => line.test(this.#dependenciesIn(folder)));
  }

  readonly #dependenciesIn = memoize((folder: string): string =>
    ["Gemfile.lock", "gems.locked", "Gemfile", "gems.rb"]
      .map((name) => this.corpus.readText(path.join(folder, name)) ?? "")
      .join("\n"),
  );

  gem(name: string, file: string): VersionRange {
    const folders = foldersAbove(file);
    const gems = name.replace(/[^\w-]/g, "");
    return (
      firstOf(folders, (folder) => this.#locked(folder, gems)) ??
      firstOf(folders, (folder) => this.#required(folder, gems)) ??
      new VersionRange()
    );
  }
}
