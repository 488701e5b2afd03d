// What a rename leaves for a person to do.
import type { App } from "../project/app.js";
import type { Place } from "../ruby/source-file.js";
import { plural } from "../support/text.js";
import type { Spot } from "./meaning.js";
import type { Plan } from "./plan.js";

export interface Leftovers {
  readonly held: readonly Spot[];
  readonly bridges: readonly Spot[];
  readonly shown: (path: string) => string;
  readonly locate: (place: Place) => string;
}

function aboutAliases({ earlierBridges, subject }: Plan, { held, bridges, shown }: Leftovers): string[] {
  const files = [...new Set([...earlierBridges, ...bridges].map(({ file }) => shown(file.path)))];
  if (files.length === 0) return [];
  const isNeeded = held.some(({ name }) => name);
  return [
    `${isNeeded ? "Then remove" : "Remove"} the alias \`${subject.from}\` from ${files.join(", ")}; ${isNeeded ? "until then it serves held calls, though not SQL or names that are used as data" : "no place is seen to need it"}.`,
  ];
}

function aboutMigration({ migration, migrated, subject }: Plan, { shown }: Leftovers, app: App): string[] {
  const path = migration?.path ?? migrated?.file.path;
  if (!path) return [];
  return [
    `Run the migration ${shown(path)}${migration ? "" : ", if you have not"}: bin/rails db:migrate. Running servers see the old name until they restart, so deploy it together with the code.`,
    ...(migration && app.dependsOn("strong_migrations", subject.home.file)
      ? ["strong_migrations refuses a rename until you put it in `safety_assured`."]
      : []),
  ];
}

export function todoOf(plan: Plan, leftovers: Leftovers, app: App): string[] {
  const { subject, unlisted, spots } = plan;
  const { held } = leftovers;
  const word = subject.from.replace(/[?!]$/, "");
  const isLabelled = spots.some(({ file, reason }) => !reason && /locales?\//.test(file.path));
  const isShown = subject.kind !== "method" && !subject.isUnderWay && !isLabelled && spots.length > 0;
  return [
    ...(subject.isUnderWay
      ? [`${subject.label} is \`${subject.to}\` already, so only what is left was looked for.`]
      : []),
    ...(held.length > 0 ? [`Decide on ${plural(held.length, "place")} held for review.`] : []),
    ...aboutAliases(plan, leftovers),
    ...aboutMigration(plan, leftovers, app),
    ...(isShown && subject.kind !== "accessor"
      ? [`Labels, error messages and \`to_json\` take the new name too; check what users and clients see.`]
      : []),
    ...(unlisted > 0
      ? [
          `${plural(unlisted, "more line has", "more lines have")} the word with no sign that it means ${subject.label}: git grep -nw ${word}`,
        ]
      : []),
  ];
}
