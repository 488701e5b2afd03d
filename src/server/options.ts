// What the command line and the editor's settings choose for the server.
import path from "node:path";
import { realPath } from "../files/paths.js";
import type { Scope } from "../run/open-project.js";

export const SETTINGS_SECTION = "rails-codemod";

/** Each project is opened from its own root, so the flags' paths are resolved once, here. */
export function scopeOfServer({ root, config, evidence, load, ...rest }: Scope): Scope {
  const absolute = (file: string): string => realPath(path.resolve(file));
  return {
    ...rest,
    root: root && absolute(root),
    config: config && absolute(config),
    evidence: evidence?.map(absolute),
    load: load?.map((each) => (typeof each === "string" ? absolute(each) : each)),
    loadFromConfig: false,
  };
}

/** From the section `rails-codemod`, or from settings that have it. Undefined where they do not say. */
export function allowsLoad(settings: unknown): boolean | undefined {
  const { [SETTINGS_SECTION]: section, load } = (settings ?? {}) as Record<string, unknown>;
  if (section !== undefined) return allowsLoad(section);
  return load === undefined ? undefined : load === true;
}
