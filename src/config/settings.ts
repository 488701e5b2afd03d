// Merges flags, .rails-codemod.yml and .rubocop.yml into the codemods to run.
import fs from "node:fs";
import path from "node:path";
import { BUILT_IN_CODEMODS } from "../../codemods/index.js";
import type { Codemod, OptionValue, OptionValues } from "../codemod/codemod.js";
import { realPath, relativePath, statOf } from "../files/paths.js";
import { CONFIG_NAME } from "../files/root.js";
import type { Workspace } from "../files/workspace.js";
import { plainText } from "../ruby/encoding.js";
import { isDefined } from "../support/collections.js";
import { UsageError, causeOf, unknownName } from "../support/errors.js";
import type { ConfigFile } from "./config-file.js";
import { loadCodemods } from "./custom-codemods.js";
import { checkedRailsVersion, checkedValue, specOf } from "./options.js";
import { pathFilter } from "./path-filter.js";
import { RubocopConfig } from "./rubocop.js";

export interface Choices {
  /** Runs just these codemods or groups. */
  readonly only?: readonly string[];
  readonly except?: readonly string[];
  /** Options by codemod: `{ "env-fetch": { mode: "strict" } }`. */
  readonly options?: Readonly<Record<string, OptionValues>>;
  /** Custom codemods, as files or as objects. */
  readonly load?: readonly (string | Codemod)[];
  /** Folders with more code to read and never rewrite, besides those of the config file. */
  readonly evidence?: readonly string[];
  /** The config file, instead of `.rails-codemod.yml` in the root. */
  readonly config?: string;
  readonly railsVersion?: string;
}

export interface ActiveCodemod {
  readonly codemod: Codemod;
  readonly options: OptionValues;
  readonly covers: (file: string) => boolean;
}

export interface Settings {
  readonly known: readonly Codemod[];
  readonly active: readonly ActiveCodemod[];
  readonly covers: (file: string) => boolean;
  /** Real, absolute paths. */
  readonly evidence: readonly string[];
  readonly railsVersion?: string;
}

async function readConfig(file: string, cwd: string): Promise<ConfigFile> {
  const shown = relativePath(cwd, file);
  let raw: string;
  try {
    raw = fs.readFileSync(file, "latin1");
  } catch (error) {
    throw new UsageError(`${shown}: cannot be read: ${causeOf(error)}`);
  }
  return (await import("./config-file.js")).parseConfigFile(plainText(raw), shown);
}

async function knownCodemods(
  choices: Choices,
  config: ConfigFile,
  configFolder: string,
  cwd: string,
): Promise<Codemod[]> {
  const sources = new Map<string | Codemod, string>([
    ...(config.load?.value ?? []).map(
      (file) => [path.resolve(configFolder, file), `${config.load!.where}${file}`] as const,
    ),
    ...(choices.load ?? []).map((source) =>
      typeof source === "string" ? ([path.resolve(cwd, source), source] as const) : ([source, source.name] as const),
    ),
  ]);
  const known = [...BUILT_IN_CODEMODS];
  for (const [source, label] of sources) {
    for (const codemod of typeof source === "string" ? await loadCodemods(source, label) : [source]) {
      if (namesOf(known).includes(codemod.name)) throw new UsageError(`${label}: the name "${codemod.name}" is taken`);
      known.push(codemod);
    }
  }
  return known;
}

function evidenceFolders(given: readonly string[], base: string, where: string): string[] {
  return given.map((name) => {
    const folder = realPath(path.resolve(base, name));
    const stats = name ? statOf(folder) : undefined;
    if (!stats?.isDirectory()) throw new UsageError(`${where}${name}: ${stats ? "not a folder" : "no such folder"}`);
    return folder;
  });
}

const namesOf = (codemods: readonly Codemod[]): string[] => [
  ...new Set([...codemods.map(({ name }) => name), ...codemods.map(({ group }) => group).filter(isDefined)]),
];

/** The codemod of this name, or those of this group. */
export function codemodsNamed(known: readonly Codemod[], name: string, where = ""): Codemod[] {
  const named = known.filter((codemod) => codemod.name === name || codemod.group === name);
  if (named.length === 0) throw unknownName("codemod", name, namesOf(known), where);
  return named;
}

function select(known: readonly Codemod[], choices: Choices, config: ConfigFile): Codemod[] {
  const switches = new Map((config.codemods ?? []).map(({ key, value }) => [key, value !== false]));
  const isOn = ({ name, group }: Codemod): boolean =>
    switches.get(name) ?? (group ? (switches.get(group) ?? false) : true);
  const only = choices.only?.length ? choices.only.flatMap((name) => codemodsNamed(known, name)) : known.filter(isOn);
  const except = (choices.except ?? []).flatMap((name) => codemodsNamed(known, name));
  return known.filter((codemod) => only.includes(codemod) && !except.includes(codemod));
}

function chosenOptions(
  known: readonly Codemod[],
  choices: Choices,
  config: ConfigFile,
): Map<Codemod, Record<string, OptionValue>> {
  const fromFlags = Object.entries(choices.options ?? {}).map(([key, values]) => ({
    key,
    where: "",
    value: Object.entries(values).map(([option, value]) => ({ key: option, value, where: "" })),
  }));
  const chosen = new Map(known.map((codemod): [Codemod, Record<string, OptionValue>] => [codemod, {}]));
  for (const setting of [...(config.codemods ?? []), ...fromFlags]) {
    for (const codemod of codemodsNamed(known, setting.key, setting.where)) {
      for (const { key, value, where } of typeof setting.value === "boolean" ? [] : setting.value) {
        chosen.get(codemod)![key] = checkedValue(specOf(codemod, key, where), value, `${setting.key}.${key}`, where);
      }
    }
  }
  return chosen;
}

function activate(
  codemod: Codemod,
  chosen: Record<string, OptionValue>,
  rubocop: RubocopConfig,
  root: string,
): ActiveCodemod {
  const { include = [], exclude = [], ...own } = chosen;
  const options = {
    ...Object.fromEntries(Object.entries(codemod.options ?? {}).map(([key, spec]) => [key, spec.default])),
    ...own,
  };
  const cop = codemod.rubocop;
  if (cop && Array.isArray(options.allow))
    options.allow = [...(options.allow as string[]), ...rubocop.allowedIn(CONFIG_NAME, cop)];
  const isChosen = pathFilter(root, include as string[], exclude as string[]);
  return {
    codemod,
    options,
    covers: (file) => isChosen(file) && !(cop && rubocop.excluderOf(file, cop)),
  };
}

export async function resolveSettings(choices: Choices, workspace: Workspace): Promise<Settings> {
  const { root, cwd } = workspace;
  const configPath = choices.config === undefined ? path.join(root, CONFIG_NAME) : path.resolve(cwd, choices.config);
  const config = choices.config !== undefined || workspace.exists(CONFIG_NAME) ? await readConfig(configPath, cwd) : {};
  const known = await knownCodemods(choices, config, path.dirname(configPath), cwd);
  const chosen = chosenOptions(known, choices, config);
  const selected = select(known, choices, config);
  const cops = selected.map(({ rubocop }) => rubocop).filter(isDefined);
  const rubocop = new RubocopConfig(workspace, cops);
  const isChosen = pathFilter(root, config.include ?? [], config.exclude ?? []);
  return {
    known,
    active: selected.map((codemod) => activate(codemod, chosen.get(codemod)!, rubocop, root)),
    covers: (file) => isChosen(file) && !rubocop.excluderOf(file),
    evidence: [
      ...evidenceFolders(config.evidence?.value ?? [], path.dirname(configPath), `${config.evidence?.where}evidence `),
      ...evidenceFolders(choices.evidence ?? [], cwd, "--evidence "),
    ],
    railsVersion:
      choices.railsVersion === undefined
        ? config.railsVersion
        : checkedRailsVersion(choices.railsVersion, "--rails-version: "),
  };
}
