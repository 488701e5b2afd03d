import type { Site } from "../code/sites.js";
import type { Judge } from "../judge.js";
import type { Meaning } from "../meaning.js";

/** Knows what some calls do with the names that they are given. Undefined for any other call. */
export type Sink = (site: Site, judge: Judge) => Meaning | undefined;

/** Whether the name is an argument itself, or an element of one. */
export const isPlain = ({ path, isKey }: Site): boolean => path.length === 0 && !isKey;
export const isFirst = (site: Site): boolean => site.index === 0 && isPlain(site);
