// Reads a RuboCop config with those that it inherits from, and says what it could not read.
import path from "node:path/posix";
import type FastGlob from "fast-glob";
import { toPosix } from "../../files/paths.js";
import type { Workspace } from "../../files/workspace.js";
import { plainText } from "../../ruby/encoding.js";
import { getOrCreate, isDefined, memoize } from "../../support/collections.js";
import { messageOf } from "../../support/text.js";
import { withoutErb } from "./erb.js";
import { ALLOWED_KEYS, ALL_COPS, type Config, type CopSettings, type Mode, inherit } from "./inheritance.js";
import { type Matcher, globMatcher } from "./patterns.js";
import { regexpOf } from "./regexp.js";
import { RubyRegexp, type Section, Unparsable, isSection, parseSections } from "./sections.js";

// These list offences that are waiting for a fix, which is no wish to keep them.
const TODO_LIST = /(?:^|\/)\.?rubocop[_-]todo\.yml$/;
const IN_TODO_FOLDER = /(?:^|\/)\.?rubocop[_-]todo\//;

/** The folders that common gems exclude. Where the project has none of them, nothing is missed. */
const EXCLUDED_BY_GEM = new Map([
  ["pundit", []],
  ["rubocop-rails-omakase", ["data"]],
  ["rubocop-shopify", []],
  ["standard", []],
]);
const INHERITANCE_KEYS = ["inherit_from", "inherit_gem", "inherit_mode"];
const LIST_KEYS = ["Exclude", ...ALLOWED_KEYS];
const EMPTY: Config = { sections: new Map() };

const asList = (value: unknown): unknown[] | undefined =>
  isDefined(value) ? [value].flat(2).filter((item) => isDefined(item) && item !== "") : undefined;

const asSection = (value: unknown): Section => (isSection(value) ? value : {});

const modeOf = (value: unknown): Mode | undefined =>
  isSection(value)
    ? { merge: asList(value.merge)?.map(String), override: asList(value.override)?.map(String) }
    : undefined;

const gap = (source: string, parent: string): Config => ({
  sections: new Map([[ALL_COPS, { exclude: [{ source, parent }] }]]),
});

export const departmentOf = (cop: string): string => path.dirname(cop);

/** The folder that a config's paths are relative to. */
export const baseOf = (file: string, home: string): string =>
  path.basename(file).startsWith(".rubocop") ? path.dirname(file) : home;

export class ConfigReader {
  isBroken = false;
  readonly #workspace: Workspace;
  /** The name of a section, by each key that it may have in a file. */
  readonly #names: ReadonlyMap<string, string>;
  readonly #configs = new Map<string, Config>();

  constructor(workspace: Workspace, cops: readonly string[]) {
    this.#workspace = workspace;
    this.#names = new Map([
      ...[ALL_COPS, ...cops, ...cops.map(departmentOf)].map((name) => [name, name] as const),
      ...cops.map((cop) => [path.basename(cop), cop] as const),
    ]);
  }

  /** `home` is the folder in which RuboCop is run. */
  read(file: string, home: string): Config {
    const key = `${file}\0${home}`;
    return getOrCreate(this.#configs, key, () => {
      // Configs that inherit from each other end here.
      this.#configs.set(key, EMPTY);
      const entries = this.#entriesOf(file);
      const base = baseOf(file, home);
      const sections = [...this.#names]
        .filter(([written]) => isDefined(entries[written]))
        .map(([written, name]) => [name, this.#settingsOf(entries[written], name, file, base)] as const);
      const { Preview: preview } = asSection(entries[ALL_COPS]);
      const own = {
        sections: new Map(sections),
        mode: modeOf(entries.inherit_mode),
        isPreview: preview === undefined ? undefined : preview === true,
      };
      return inherit(own, [...this.#gemsOf(entries, file, home), ...this.#parentsOf(entries, file, home)]);
    });
  }

  notice(file: string, message: string, line?: number): void {
    this.#workspace.addProblem({ path: file, line, message, isError: false, isWarning: true });
  }

  #fail(file: string, cause: string, line?: number): void {
    this.isBroken = true;
    this.#workspace.addProblem({ path: file, line, message: `its excludes are not applied: ${cause}`, isError: true });
  }

  #textOf(file: string): string {
    const raw = this.#workspace.read(file);
    // The workspace has reported why.
    if (raw === undefined) this.isBroken = true;
    return plainText(raw ?? "").replace(/\r\n?/g, "\n");
  }

  #lineOf(file: string, part: string): number | undefined {
    const lines = this.#textOf(file).split("\n");
    return lines.findIndex((line) => line.includes(part)) + 1 || undefined;
  }

  readonly #entriesOf = memoize((file: string): Section => {
    const { text, lost } = withoutErb(this.#textOf(file));
    const missed = lost.find(
      ({ section, key = "" }) =>
        !section || section === "inherit_from" || (this.#names.has(section) && [section, ...LIST_KEYS].includes(key)),
    );
    if (missed) this.notice(file, "ERB is not run, so what this line excludes or allows is not applied", missed.line);
    const entries = parseSections(text, [...INHERITANCE_KEYS, ...this.#names.keys()]);
    if (!(entries instanceof Unparsable)) return entries;
    this.#fail(file, entries.message, entries.line);
    return {};
  });

  #settingsOf(value: unknown, name: string, file: string, base: string): CopSettings {
    if (!isSection(value)) this.notice(file, `${name} is not a map of settings`, this.#lineOf(file, `${name}:`));
    const section = asSection(value);
    return {
      exclude: asList(section.Exclude ?? (name === ALL_COPS ? section.Excludes : undefined))?.map((pattern) => ({
        source: file,
        matches: this.#matcherOf(pattern, name, file, toPosix(this.#workspace.absolute(base))),
      })),
      allowed: asList(section.AllowedVariables ?? section.AllowedVars)?.map(String),
      mode: modeOf(section.inherit_mode),
    };
  }

  #matcherOf(pattern: unknown, name: string, file: string, base: string): Matcher {
    if (isSection(pattern)) this.notice(file, `${name}/Exclude has a map where a path belongs`);
    if (!(pattern instanceof RubyRegexp)) return globMatcher(String(pattern), base);
    try {
      const regexp = regexpOf(pattern.text);
      // RuboCop tries the absolute path, and for a cop the relative one too.
      return (target, from) => regexp.test(target) || (name !== ALL_COPS && regexp.test(path.relative(from, target)));
    } catch (error) {
      const cause = messageOf(error).replace(/^Invalid regular expression: .*: /s, "");
      this.#fail(file, `the regexp ${pattern.text} cannot be read: ${cause}`, this.#lineOf(file, pattern.text));
      return () => false;
    }
  }

  #gemsOf({ inherit_gem: gems }: Section, file: string, home: string): Config[] {
    const mayExclude = (gem: string): boolean =>
      EXCLUDED_BY_GEM.get(gem)?.some((folder) => this.#workspace.exists(path.join(home, folder))) ?? true;
    const names = Object.keys(asSection(gems)).filter(mayExclude);
    return names.length > 0 ? [gap(file, `the config of ${names.join(", ")}`)] : [];
  }

  #parentsOf({ inherit_from: given }: Section, file: string, home: string): Config[] {
    return (asList(given) ?? []).map(String).flatMap((name) => {
      // The rest of a URL may hold a token.
      const host = /^https?:\/\/(?:[^/]*@)?([^/?#]*)/.exec(name)?.[1];
      if (host !== undefined) return [gap(file, `the config from ${host}`)];
      return this.#filesNamed(name, path.dirname(file))
        .filter((parent) => !TODO_LIST.test(parent))
        .flatMap((parent) => {
          if (this.#workspace.exists(parent)) return [this.read(parent, home)];
          this.notice(file, `it inherits from ${name}, which does not exist`, this.#lineOf(file, name));
          return [];
        });
    });
  }

  #filesNamed(name: string, folder: string): string[] {
    const inRoot = (each: string): string =>
      path.isAbsolute(each) ? this.#workspace.relative(each) : path.join(folder, each);
    if (!/[*{[?]/.test(name) || this.#workspace.exists(inRoot(name))) return [inRoot(name)];
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- few configs need it
    const glob = require("fast-glob") as typeof FastGlob;
    const found = glob.sync(name, { cwd: this.#workspace.absolute(folder), suppressErrors: true });
    return found
      .sort()
      .map(inRoot)
      .filter((each) => !IN_TODO_FOLDER.test(each));
  }
}
