// What a run did not look at, in words.
import { unmatchedAmong } from "../config/globs.js";
import type { Analysis } from "../run/analyse.js";
import type { Omission } from "../run/omissions.js";
import { groupBy } from "../support/collections.js";
import { plural } from "../support/text.js";

const MAX_NAMED = 3;

const WHY: Record<Omission["kind"], (config: string) => string> = {
  config: (config) => `left out by ${config}`,
  rubocop: (config) => `excluded by ${config}`,
  unchanged: () => "not changed",
  evidence: () => "only evidence",
  generated: () => "generated",
  "not walked": () => "skipped by --force-exclude",
};

const listOf = (names: readonly string[]): string =>
  names.slice(0, MAX_NAMED).join(", ") + (names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : "");

function whyNothingWasScanned({ filesScanned, omissions, workspace }: Analysis): string[] {
  if (filesScanned > 0) return [];
  const causes = omissions
    .filter(({ codemod }) => !codemod)
    .map(({ kind, config, files }) => `${plural(files.length, "file")} ${WHY[kind](workspace.shown(config ?? ""))}`);
  const otherwise = "the paths hold no Ruby, apart from what git ignores and what a walk skips, such as vendor";
  return [`No file was scanned: ${causes.join("; ") || otherwise}.`];
}

function hiddenByRubocop({ omissions, workspace }: Analysis): string[] {
  const hidden = omissions.filter(({ kind }) => kind === "rubocop");
  if (hidden.length === 0) return [];
  const configs = [...new Set(hidden.map(({ config }) => workspace.shown(config!)))];
  const counts = [...groupBy(hidden, ({ codemod }) => codemod ?? "")]
    .sort(([left], [right]) => left.length - right.length)
    .map(
      ([codemod, each]) =>
        `${plural(each.flatMap(({ files }) => files).length, "file")}${codemod && ` from ${codemod}`}`,
    );
  return [`RuboCop's excludes (${listOf(configs)}) hid ${counts.join(", ")}. --no-rubocop-config sets them aside.`];
}

function otherCheckouts({ workspace, checkouts }: Analysis): string[] {
  return [...groupBy(checkouts, ([, kind]) => kind)].map(([kind, each]) => {
    const names = listOf(each.map(([folder]) => workspace.shown(folder)));
    return `Left alone: ${plural(each.length, kind)} (${names}). Give one as the path to rewrite it.`;
  });
}

function idleIncludes({ settings, workspace, omissions }: Analysis): string[] {
  return settings.layers
    .filter(({ path, config }) => config.include && omissions.some((each) => each.config === path))
    .flatMap(({ path, config, prefix }) => {
      const files = [...workspace.walk(workspace.root).keys()].filter((file) => file.startsWith(prefix));
      const idle = unmatchedAmong(
        config.include!,
        files.map((file) => file.slice(prefix.length)),
      );
      return idle.length > 0 ? `In the include of ${workspace.shown(path)}, no Ruby file matches ${listOf(idle)}.` : [];
    });
}

const withoutCodemods = ({ settings }: Analysis): string[] =>
  settings.active.length === 0 ? ["No codemod ran: the config and --except turn them all off."] : [];

const unwritten = ({ settings }: Analysis): string[] =>
  settings.forbidsWriting()
    ? ["Nothing is written while RuboCop's config cannot be read. Mend it, or pass --no-rubocop-config."]
    : [];

const notLoaded = ({ settings }: Analysis): string[] =>
  settings.notLoaded.length > 0 ? [`--no-load: the codemods of ${listOf(settings.notLoaded)} did not run.`] : [];

export const notesOnWhatWasLeftOut = (analysis: Analysis): string[] =>
  [whyNothingWasScanned, withoutCodemods, hiddenByRubocop, idleIncludes, otherCheckouts, notLoaded, unwritten].flatMap(
    (notes) => notes(analysis),
  );
