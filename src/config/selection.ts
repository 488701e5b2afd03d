// Which codemods run in one folder, and with which options.
import type { Codemod, OptionValue, OptionValues } from "../api/codemod.js";
import { isDefined } from "../support/collections.js";
import { unknownName } from "../support/errors.js";
import type { ConfigFile } from "./config-file.js";
import { globFilter } from "./globs.js";
import { checkedValue, specOf } from "./options.js";

/** The entries for codemods of one config file, or of the flags. */
export interface Source {
  readonly entries: NonNullable<ConfigFile["codemods"]>;
  /** Where its globs start. */
  readonly prefix: string;
}

export interface Tuning {
  readonly options: OptionValues;
  readonly covers: (file: string) => boolean;
}

export const namesOf = (codemods: readonly Codemod[]): string[] => [
  ...new Set([...codemods.map(({ name }) => name), ...codemods.map(({ group }) => group).filter(isDefined)]),
];

const answersTo = ({ name, group }: Codemod, word: string): boolean => name === word || group === word;

/** The codemod of this name, or those of this group. */
export function codemodsNamed(known: readonly Codemod[], name: string, where = ""): Codemod[] {
  const named = known.filter((codemod) => answersTo(codemod, name));
  if (named.length === 0) throw unknownName("codemod", name, namesOf(known), where);
  return named;
}

/** The innermost config that speaks of a codemod decides, and there its own entry wins over its group's. */
export function isSwitchedOn({ name, group }: Codemod, configs: readonly Source[]): boolean {
  for (const { entries } of configs.toReversed()) {
    const entry = entries.find(({ key }) => key === name) ?? entries.find(({ key }) => key === group);
    if (entry) return entry.value !== false;
  }
  return !group;
}

/** For each option the last source that sets it decides. */
export function tuningOf(codemod: Codemod, sources: readonly Source[]): Tuning {
  const options = new Map(Object.entries(codemod.options ?? {}).map(([key, spec]) => [key, spec.default]));
  const filters = new Map<string, Tuning["covers"]>();
  for (const { entries, prefix } of sources) {
    for (const entry of entries.filter(({ key }) => answersTo(codemod, key))) {
      for (const { key, value: given, where } of typeof entry.value === "boolean" ? [] : entry.value) {
        const value: OptionValue = checkedValue(specOf(codemod, key, where), given, `${entry.key}.${key}`, where);
        if (key !== "include" && key !== "exclude") options.set(key, value);
        else {
          const isChosen = key === "include" ? globFilter(value as string[]) : globFilter([], value as string[]);
          filters.set(`${key} ${prefix}`, (file) => isChosen(file.slice(prefix.length)));
        }
      }
    }
  }
  const all = [...filters.values()];
  return { options: Object.fromEntries(options), covers: (file) => all.every((covers) => covers(file)) };
}
