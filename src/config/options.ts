import type { Codemod, OptionSpec, OptionValue } from "../api/codemod.js";
import { UsageError, unknownName } from "../support/errors.js";

/** Every codemod takes these besides its own. */
export const SCOPE_OPTIONS = {
  include: { default: [], description: "Globs of the only files that it may rewrite." },
  exclude: { default: [], description: "Globs of files that it leaves alone." },
} satisfies Record<string, OptionSpec>;

export function specOf(codemod: Codemod, key: string, where: string): OptionSpec {
  const specs = new Map<string, OptionSpec>(Object.entries({ ...codemod.options, ...SCOPE_OPTIONS }));
  const spec = specs.get(key);
  if (!spec) throw unknownName(`option of ${codemod.name}`, key, [...specs.keys()], where);
  return spec;
}

/** The items of a comma-separated list. A comma between braces belongs to a glob. */
export const splitList = (text: string): string[] =>
  (text.match(/(?:\{[^}]*\}|[^,])+/g) ?? []).map((item) => item.trim()).filter(Boolean);

function fromText(spec: OptionSpec, text: string): unknown {
  if (Array.isArray(spec.default)) return splitList(text);
  if (typeof spec.default === "boolean") return text === "true" ? true : text === "false" ? false : text;
  return typeof spec.default === "number" && text.trim() && !Number.isNaN(Number(text)) ? Number(text) : text;
}

/** A value from a flag or the config file, checked against its option. */
export function checkedValue(spec: OptionSpec, given: unknown, label: string, where: string): OptionValue {
  const value = typeof given === "string" ? fromText(spec, given) : given;
  if (Array.isArray(spec.default)) {
    if (Array.isArray(value) && value.every((item) => typeof item === "string" && item)) return value as string[];
    throw new UsageError(`${where}${label} must be a list of strings`);
  }
  if (typeof value !== typeof spec.default)
    throw new UsageError(
      `${where}${label} must be ${typeof spec.default === "boolean" ? "true or false" : `a ${typeof spec.default}`}`,
    );
  if (spec.choices && !spec.choices.includes(value as string))
    throw unknownName(`value of ${label}`, String(value), spec.choices, where);
  return value as OptionValue;
}

export function checkedRailsVersion(version: string, where: string): string {
  if (!/^\d+\.\d+(?:\.\w+)*$/.test(version))
    throw new UsageError(`${where}"${version}" is not a Rails version; write it like 7.1`);
  return version;
}
