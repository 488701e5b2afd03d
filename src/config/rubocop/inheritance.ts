// How a config's settings combine with those that it inherits.
import type { Matcher } from "./patterns.js";

export const ALL_COPS = "AllCops";

export interface Exclusion {
  /** The config file that has it. */
  readonly source: string;
  readonly matches: Matcher;
}

/** Stands in `AllCops/Exclude` for a parent that is not read, for as long as no other list replaces it. */
export interface Gap {
  readonly source: string;
  readonly parent: string;
}

/** `inherit_mode`: the names of the lists that are merged, and of those that are replaced. */
export interface Mode {
  readonly merge?: readonly string[];
  readonly override?: readonly string[];
}

export interface CopSettings {
  readonly exclude?: readonly (Exclusion | Gap)[];
  readonly allowed?: readonly string[];
  readonly mode?: Mode;
}

export interface Config {
  /** By cop, department or `AllCops`. */
  readonly sections: ReadonlyMap<string, CopSettings>;
  readonly mode?: Mode;
  /** `AllCops/Preview`, under which `Exclude` is merged by default. */
  readonly isPreview?: boolean;
}

export const ALLOWED_KEYS = ["AllowedVariables", "AllowedVars"];

/** The first of the modes that speaks of a list decides. */
function isMerged(keys: readonly string[], modes: readonly (Mode | undefined)[]): boolean {
  const has = (list: readonly string[] | undefined): boolean => keys.some((key) => list?.includes(key));
  const decisive = modes.find((mode) => has(mode?.override) || has(mode?.merge));
  return !!decisive && !has(decisive.override);
}

const combined = <Item>(
  inherited: readonly Item[] | undefined,
  own: readonly Item[] | undefined,
  merges: boolean,
): readonly Item[] | undefined =>
  inherited && own && merges ? [...new Set([...inherited, ...own])] : (own ?? inherited);

const modeOver = (inherited: Mode | undefined, own: Mode | undefined): Mode | undefined =>
  (inherited ?? own) && { merge: own?.merge ?? inherited?.merge, override: own?.override ?? inherited?.override };

function over(parent: Config, child: Config): Config {
  const mode = modeOver(parent.mode, child.mode);
  const sections = new Map(child.sections);
  for (const [name, inherited] of parent.sections) {
    const own = child.sections.get(name) ?? {};
    // Unlike in a section, `merge` wins over `override` at the top level.
    const { merge, override } = own.mode ?? mode ?? {};
    const modes = [own.mode, inherited.mode, { merge }, { override }, { merge: child.isPreview ? ["Exclude"] : [] }];
    // What is not read may have no list at all, and so replaces none.
    const isUnread = !!own.exclude?.length && own.exclude.every((entry) => "parent" in entry);
    sections.set(name, {
      exclude: combined(inherited.exclude, own.exclude, isUnread || isMerged(["Exclude"], modes)),
      allowed: combined(inherited.allowed, own.allowed, isMerged(ALLOWED_KEYS, modes)),
      mode: modeOver(inherited.mode, own.mode),
    });
  }
  return { ...child, sections, mode };
}

/** A config's own settings win, and then those of its last parent. */
export function inherit(own: Config, parents: readonly Config[]): Config {
  const isPreview = [...parents, own].findLast((config) => config.isPreview !== undefined)?.isPreview;
  return parents.reduceRight((child, parent) => over(parent, child), { ...own, isPreview });
}
