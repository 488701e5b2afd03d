// Which of a team's RuboCop configs hold for a file, and what they say of it.
import path from "node:path/posix";
import { isInside, toPosix } from "../files/paths.js";
import { gemspecIn } from "../files/projects.js";
import type { Workspace } from "../files/workspace.js";
import { firstOf, memoize } from "../support/collections.js";
import { ALL_COPS, type Config } from "./rubocop/inheritance.js";
import { ConfigReader, baseOf, departmentOf } from "./rubocop/reader.js";

const ROOT = ".";
const DOTFILE = ".rubocop.yml";
/** Where a project's config may lie, in RuboCop's order. */
const PROJECT_CONFIGS = [DOTFILE, `.config/${DOTFILE}`, ".config/rubocop/config.yml"];
const PROJECT_MARKERS = ["Gemfile", "gems.rb", "config/application.rb", ".git"];

interface Found {
  readonly file: string;
  /** The project's folder, in which RuboCop is run. */
  readonly home: string;
  /** Absolute. */
  readonly base: string;
  /** RuboCop takes `AllCops/Exclude` from the config of the folder that it is run in, and not from those below. */
  readonly speaksForAllCops: boolean;
}

/** All paths are relative to the root. A config is read when a file first needs it. */
export class RubocopConfig {
  readonly #workspace: Workspace;
  readonly #reader: ConfigReader;
  readonly #root: string;

  constructor(workspace: Workspace, cops: readonly string[]) {
    this.#workspace = workspace;
    this.#reader = new ConfigReader(workspace, cops);
    this.#root = toPosix(workspace.root).replace(/\/$/, "");
  }

  /** The config file that excludes a file for a cop or its department; without a cop, for all of them. */
  excluderOf(file: string, cop?: string): string | undefined {
    const names = cop ? [cop, departmentOf(cop)] : [ALL_COPS];
    // From the top down, so that a config in an excluded folder is never read.
    return firstOf(this.#configsOf(path.dirname(file)), (found) =>
      cop || found.speaksForAllCops ? firstOf(names, (name) => this.#excluderIn(found, name, file)) : undefined,
    );
  }

  /** A cop's `AllowedVariables`. */
  allowedIn(file: string, cop: string): readonly string[] {
    return this.#configsOf(path.dirname(file)).flatMap((found) => this.#read(found).sections.get(cop)?.allowed ?? []);
  }

  /** Whether a config that was needed cannot be parsed. It has been reported as an error. */
  get isBroken(): boolean {
    return this.#reader.isBroken;
  }

  #read({ file, home }: Found): Config {
    return this.#reader.read(file, home);
  }

  #excluderIn(found: Found, name: string, file: string): string | undefined {
    const absolute = file.startsWith("../") ? path.join(this.#root, file) : `${this.#root}/${file}`;
    return firstOf(this.#read(found).sections.get(name)?.exclude ?? [], (entry) => {
      if ("matches" in entry) return entry.matches(absolute, found.base) ? entry.source : undefined;
      this.#reader.notice(entry.source, `${entry.parent} is not read, so its excludes are not applied`);
      return undefined;
    });
  }

  #isProject(folder: string): boolean {
    const has = (name: string): boolean => this.#workspace.exists(path.join(folder, name));
    return folder === ROOT || PROJECT_MARKERS.some(has) || !!gemspecIn(this.#workspace.absolute(folder));
  }

  /** The configs of the projects around a folder, outermost first, and the nearest one. */
  readonly #configsOf = memoize((folder: string): readonly Found[] => {
    if (folder.startsWith("../") || folder === "..") return this.#configsOf(ROOT);
    const above = folder === ROOT ? [] : this.#configsOf(path.dirname(folder));
    const file = (folder === ROOT ? PROJECT_CONFIGS : [DOTFILE])
      .map((name) => path.join(folder, name))
      .find(this.#workspace.exists);
    if (!file) return above;
    const isProject = this.#isProject(folder);
    const isRunHere = isInside(this.#workspace.absolute(folder), this.#workspace.cwd);
    const home = isProject ? folder : (above.at(-1)?.home ?? ROOT);
    const own = {
      file,
      home,
      base: path.join(this.#root, baseOf(file, home)),
      speaksForAllCops: isProject || isRunHere,
    };
    // An app often excludes an engine because the engine is checked in a run of its own.
    return isProject && isRunHere ? [own] : [...above.filter((each) => each.speaksForAllCops), own];
  });
}
