import type { Site } from "../code/sites.js";
import type { Judge } from "../judge.js";
import { type Meaning, OTHER } from "../meaning.js";
import { firstOf } from "../../support/collections.js";
import { forms } from "./forms.js";
import { macros } from "./macros.js";
import { outputs } from "./outputs.js";
import { parameters } from "./parameters.js";
import { queries } from "./queries.js";
import { records } from "./records.js";
import { reflection } from "./reflection.js";
import { tests } from "./tests.js";

/** The narrower first: a form's `select` is no query, and a factory's `create` is not a model's. */
const SINKS = [reflection, tests, forms, parameters, macros, queries, records, outputs];

/** These only ever take the names of a record's attributes. */
const OF_RECORDS = [forms, parameters, queries, records];

export function meaningAtSite(site: Site, judge: Judge): Meaning | undefined {
  const isOfClass = [...judge.names.main.holders].every(({ isClassLevel }) => isClassLevel);
  return firstOf(SINKS, (sink) => {
    const meaning = sink(site, judge);
    return meaning && isOfClass && OF_RECORDS.includes(sink) ? OTHER : meaning;
  });
}
