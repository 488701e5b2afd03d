// Merges the flags, the config files and RuboCop's into what holds for each file.
import path from "node:path";
import { BUILT_IN_CODEMODS } from "../../codemods/index.js";
import type { Codemod, OptionValues } from "../api/codemod.js";
import { realPath, statOf } from "../files/paths.js";
import type { Workspace } from "../files/workspace.js";
import { getOrCreate, isDefined, memoize } from "../support/collections.js";
import { UsageError } from "../support/errors.js";
import { loadCodemods } from "./custom-codemods.js";
import { type Layer, layersOver, readLayers } from "./layers.js";
import { checkedRailsVersion } from "./options.js";
import { RubocopConfig } from "./rubocop.js";
import { type Source, type Tuning, codemodsNamed, isSwitchedOn, namesOf, tuningOf } from "./selection.js";

export interface Choices {
  /** Runs just these codemods or groups. */
  readonly only?: readonly string[];
  readonly except?: readonly string[];
  /** Options by codemod: `{ "env-fetch": { mode: "strict" } }`. */
  readonly options?: Readonly<Record<string, OptionValues>>;
  /** Custom codemods, as files or as objects. */
  readonly load?: readonly (string | Codemod)[];
  /** False runs none of the files under `load:` in a config file. */
  readonly loadFromConfig?: boolean;
  /** Folders with more code to read and never rewrite, besides those of the config file. */
  readonly evidence?: readonly string[];
  /** The config file, instead of `.rails-codemod.yml` in the root and below it. */
  readonly config?: string;
  /** False sets `.rubocop.yml` aside. */
  readonly rubocopConfig?: boolean;
  readonly railsVersion?: string;
}

/** @internal */
export interface ActiveCodemod {
  readonly codemod: Codemod;
  readonly options: OptionValues;
}

/** @internal The config file that keeps a file from being rewritten, or from one codemod. */
export interface Exclusion {
  readonly kind: "config" | "rubocop";
  readonly config: string;
}

/** @internal */
export interface Settings {
  readonly known: readonly Codemod[];
  /** The codemods that run anywhere. */
  readonly active: readonly ActiveCodemod[];
  readonly layers: readonly Layer[];
  /** The files under `load:` that were not run. */
  readonly notLoaded: readonly string[];
  /** Real, absolute paths. */
  readonly evidence: readonly string[];
  readonly exclusionOf: (file: string) => Exclusion | undefined;
  readonly codemodsFor: (file: string) => (ActiveCodemod & { readonly hiddenBy?: string })[];
  readonly railsVersionOf: (file: string) => string | undefined;
  /** Whether a config could not be read, so that what it protects is not known. */
  readonly forbidsWriting: () => boolean;
}

/** The codemods that each layer loads, and under `undefined` those of the flags. */
type Loaded = Map<Layer | undefined, Codemod[]>;

function knownUnder(layers: readonly Layer[], loaded: Loaded): Codemod[] {
  return [...new Set([...BUILT_IN_CODEMODS, ...[...layers, undefined].flatMap((layer) => loaded.get(layer) ?? [])])];
}

async function loadCustomCodemods(choices: Choices, layers: readonly Layer[], cwd: string): Promise<Loaded> {
  const wanted = [
    ...(choices.loadFromConfig === false ? [] : layers).flatMap((layer) => {
      const { value = [], where } = layer.config.load ?? {};
      return value.map((file) => ({ layer, source: path.resolve(layer.folder, file), label: `${where}${file}` }));
    }),
    ...(choices.load ?? []).map((each) =>
      typeof each === "string"
        ? { layer: undefined, source: path.resolve(cwd, each), label: each }
        : { layer: undefined, source: each, label: each.name },
    ),
  ];
  const inFiles = new Map<string, Promise<Codemod[]>>();
  const loaded: Loaded = new Map();
  for (const { layer, source, label } of wanted) {
    const codemods =
      typeof source === "string" ? await getOrCreate(inFiles, source, () => loadCodemods(source, label)) : [source];
    for (const codemod of codemods) {
      const others = knownUnder(layer ? layersOver(layer.prefix, layers) : layers, loaded);
      if (!others.includes(codemod) && namesOf(others).includes(codemod.name))
        throw new UsageError(`${label}: the name "${codemod.name}" is taken`);
      getOrCreate(loaded, layer, (): Codemod[] => []).push(codemod);
    }
  }
  return loaded;
}

function evidenceFolders(given: readonly string[], base: string, where: string): string[] {
  return given.map((name) => {
    const folder = realPath(path.resolve(base, name));
    const stats = name ? statOf(folder) : undefined;
    if (!stats?.isDirectory()) throw new UsageError(`${where}${name}: ${stats ? "not a folder" : "no such folder"}`);
    return folder;
  });
}

const sourceOf = ({ config, prefix }: Layer): Source => ({ entries: config.codemods ?? [], prefix });

const sourceOfFlags = ({ options = {} }: Choices): Source => ({
  prefix: "",
  entries: Object.entries(options).map(([key, values]) => ({
    key,
    where: "",
    value: Object.entries(values).map(([option, value]) => ({ key: option, value, where: "" })),
  })),
});

/** `files` are those that may be rewritten, relative to the root. @internal */
export async function resolveSettings(
  choices: Choices,
  workspace: Workspace,
  files: readonly string[] = [],
): Promise<Settings> {
  const layers = await readLayers(choices.config, files, workspace);
  const loaded = await loadCustomCodemods(choices, layers, workspace.cwd);
  const notLoaded = choices.loadFromConfig === false ? layers.flatMap(({ config }) => config.load?.value ?? []) : [];
  const known = knownUnder(layers, loaded);
  const flags = sourceOfFlags(choices);

  // A name in the config may be that of a codemod which was not loaded.
  for (const layer of notLoaded.length > 0 ? [] : layers) {
    const visible = knownUnder(layersOver(layer.prefix, layers), loaded);
    for (const { key, where } of sourceOf(layer).entries) codemodsNamed(visible, key, where);
  }
  for (const { key } of flags.entries) codemodsNamed(known, key);
  const only = (choices.only ?? []).flatMap((name) => codemodsNamed(known, name));
  const except = (choices.except ?? []).flatMap((name) => codemodsNamed(known, name));

  const selectedUnder = memoize((innermost: Layer | undefined): (ActiveCodemod & Tuning)[] => {
    const chain = innermost ? layersOver(innermost.prefix, layers) : [];
    const configs = chain.map(sourceOf);
    return knownUnder(chain, loaded)
      .map((codemod) => ({ codemod, ...tuningOf(codemod, [...configs, flags]) }))
      .filter(({ codemod }) => (only.length > 0 ? only.includes(codemod) : isSwitchedOn(codemod, configs)))
      .filter(({ codemod }) => !except.includes(codemod));
  });
  const everywhere = [...(layers[0]?.prefix === "" ? [] : [undefined]), ...layers].flatMap(selectedUnder);
  const active = known.map((codemod) => everywhere.find((each) => each.codemod === codemod)).filter(isDefined);
  const cops = active.map(({ codemod }) => codemod.rubocop).filter(isDefined);
  const rubocop = choices.rubocopConfig === false ? undefined : new RubocopConfig(workspace, cops);
  const stated =
    choices.railsVersion === undefined ? undefined : checkedRailsVersion(choices.railsVersion, "--rails-version: ");

  function exclusionOf(file: string): Exclusion | undefined {
    const own = layersOver(file, layers).find(({ covers }) => !covers(file));
    if (own) return { kind: "config", config: own.path };
    const config = rubocop?.excluderOf(file);
    return config === undefined ? undefined : { kind: "rubocop", config };
  }

  function withRubocop({ codemod, options }: ActiveCodemod, file: string): ReturnType<Settings["codemodsFor"]>[number] {
    if (!rubocop || !codemod.rubocop) return { codemod, options };
    const allowed = Array.isArray(options.allow) ? rubocop.allowedIn(file, codemod.rubocop) : [];
    return {
      codemod,
      options: allowed.length > 0 ? { ...options, allow: [...(options.allow as string[]), ...allowed] } : options,
      hiddenBy: rubocop.excluderOf(file, codemod.rubocop),
    };
  }

  return {
    known,
    active,
    layers,
    notLoaded,
    evidence: [
      ...layers.flatMap(({ config: { evidence }, folder }) =>
        evidence ? evidenceFolders(evidence.value, folder, `${evidence.where}evidence `) : [],
      ),
      ...evidenceFolders(choices.evidence ?? [], workspace.cwd, "--evidence "),
    ],
    exclusionOf,
    codemodsFor: (file) =>
      selectedUnder(layersOver(file, layers).at(-1))
        .filter(({ covers }) => covers(file))
        .map((each) => withRubocop(each, file)),
    railsVersionOf: (file) =>
      stated ?? layersOver(file, layers).findLast(({ config }) => config.railsVersion)?.config.railsVersion,
    forbidsWriting: () => !!rubocop?.isBroken,
  };
}
