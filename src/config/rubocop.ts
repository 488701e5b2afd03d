// The parts of a team's .rubocop.yml that carry over.
import path from "node:path/posix";
import type * as Yaml from "yaml";
import type { Workspace } from "../files/workspace.js";
import { plainText } from "../ruby/encoding.js";
import { once } from "../support/collections.js";
import { pathFilter } from "./path-filter.js";

export type PathPattern = string | RegExp;

interface CopSettings {
  readonly exclude?: readonly PathPattern[];
  readonly allowed?: readonly string[];
}

type Section = Record<string, unknown>;

const REGEXP_TAG = {
  tag: "!ruby/regexp",
  resolve: (text: string): RegExp =>
    new RegExp(
      text
        .replace(/^\/|\/[imx]*$/g, "")
        .replaceAll("\\A", "^")
        .replace(/\\z/gi, "$"),
    ),
};
// It lists offences that are waiting for a fix, which is no wish to keep them.
const TODO_LIST = /(?:^|\/)\.?rubocop[_-]todo\.yml$/;

const asList = (value: unknown): unknown[] | undefined =>
  value === undefined || value === null ? undefined : [value].flat();

/** The top-level blocks with these keys. These files run to thousands of lines, and YAML is slow to parse. */
const blocksOf = (text: string, keys: readonly string[]): string =>
  text
    .split(/^(?=[^\s#-])/m)
    .filter((block) => keys.some((key) => block.replace(/^["']/, "").startsWith(key)))
    .join("");

function parse(file: string, text: string, keys: readonly string[], workspace: Workspace): Record<string, unknown> {
  // RuboCop runs its config through ERB, which is code and so is left out.
  const withoutErb = text.replace(/^.*<%[^]*?%>.*$/gm, (tag) => tag.replace(/.+/g, ""));
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- bundled, yet loaded only when there is a config
  const { parseDocument } = require("yaml") as typeof Yaml;
  let failure: unknown;
  for (const source of [blocksOf(withoutErb, keys), withoutErb]) {
    try {
      const document = parseDocument(source, { customTags: [REGEXP_TAG], merge: true, uniqueKeys: false });
      if (document.errors[0]) throw document.errors[0];
      return (document.toJS() as Record<string, unknown> | null) ?? {};
    } catch (error) {
      failure = error;
    }
  }
  const { message, linePos } = failure as Error & { linePos?: { line: number }[] };
  workspace.addProblem({
    path: file,
    line: linePos?.[0]?.line,
    message: `its excludes are not applied: ${message.split(/ at line|\n/)[0]}`,
    isError: true,
  });
  return {};
}

const folderOfConfig = (workspace: Workspace): string => workspace.relative(workspace.site.rubocopFolder);

function readInto(
  settings: Map<string, CopSettings>,
  file: string,
  cops: readonly string[],
  workspace: Workspace,
  seen: readonly string[],
): void {
  const raw = TODO_LIST.test(file) || seen.includes(file) ? undefined : workspace.read(file);
  if (raw === undefined) return;
  const config = parse(file, plainText(raw), ["inherit_", ...cops], workspace);
  for (const parent of asList(config.inherit_from) ?? [])
    readInto(settings, path.join(path.dirname(file), String(parent)), cops, workspace, [...seen, file]);
  const base = path.basename(file).startsWith(".rubocop") ? path.dirname(file) : folderOfConfig(workspace);
  for (const cop of cops) {
    const section = (config[cop] ?? {}) as Section;
    const inherited = settings.get(cop);
    const merges = [config.inherit_mode, section.inherit_mode].some((mode) =>
      asList((mode as Section | undefined)?.merge)?.includes("Exclude"),
    );
    const own = asList(section.Exclude)
      ?.filter(Boolean)
      .map((pattern) => (pattern instanceof RegExp ? pattern : path.join(base, String(pattern))));
    settings.set(cop, {
      exclude: own ? [...(merges ? (inherited?.exclude ?? []) : []), ...own] : inherited?.exclude,
      allowed: asList(section.AllowedVariables ?? section.AllowedVars)?.map(String) ?? inherited?.allowed,
    });
  }
}

/** What a team's RuboCop configs say of a file. All paths are relative to the root. */
export class RubocopConfig {
  readonly #workspace: Workspace;
  readonly #file: string;
  readonly #read: () => { settings: Map<string, CopSettings>; isBroken: boolean };
  readonly #filters = new Map<string, (file: string) => boolean>();

  constructor(workspace: Workspace, cops: readonly string[]) {
    this.#workspace = workspace;
    this.#file = path.join(folderOfConfig(workspace), ".rubocop.yml");
    this.#read = once(() => {
      const settings = new Map<string, CopSettings>();
      const before = workspace.problems.length;
      readInto(settings, this.#file, ["AllCops", ...cops], workspace, []);
      return { settings, isBroken: workspace.problems.length > before };
    });
  }

  /** The config file that excludes a file for a cop, or for all of them. */
  excluderOf(file: string, cop = "AllCops"): string | undefined {
    if (!this.#filters.has(cop))
      this.#filters.set(cop, pathFilter(this.#workspace.root, [], this.#read().settings.get(cop)?.exclude ?? []));
    return this.#filters.get(cop)!(file) ? undefined : this.#file;
  }

  allowedIn(_file: string, cop: string): readonly string[] {
    return this.#read().settings.get(cop)?.allowed ?? [];
  }

  /** Whether a config that was needed cannot be parsed. */
  get isBroken(): boolean {
    return this.#read().isBroken;
  }
}
