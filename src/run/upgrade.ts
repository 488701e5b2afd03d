// What `upgrade` adds to a run: the two versions, and which findings lie between them.
import type { Removal } from "../api/codemod.js";
import type { App } from "../project/app.js";
import type { SourceFile } from "../ruby/source-file.js";
import { UsageError, unknownName } from "../support/errors.js";
import type { OpenProject, Scope } from "./open-project.js";
import type { Target } from "../files/targets.js";

export const RAILS_VERSIONS = "4.0 4.1 4.2 5.0 5.1 5.2 6.0 6.1 7.0 7.1 7.2 8.0 8.1".split(" ");
const GROUP = "rails-upgrade";

export interface Upgrade {
  readonly to: string;
  /** The version that the code was written for, where the Gemfile no longer says it. */
  readonly from?: string;
  /** Leaves out the edits that the old version cannot run. */
  readonly isBackwardCompatible?: boolean;
}

const minorOf = (version: string): string => version.replace(/^(\d+\.\d+)\.[\w.]+$/, "$1");
/** Minor versions have one digit. */
export const isBefore = (left: string, right: string): boolean => Number(left) < Number(right);

export function readUpgrade(to: string, from: string | undefined, isBackwardCompatible: boolean): Upgrade {
  if (!RAILS_VERSIONS.includes(minorOf(to)))
    throw new UsageError(`unknown Rails version "${to}"; this release knows ${RAILS_VERSIONS.join(", ")}`);
  if (from !== undefined && !/^\d\.\d$/.test(minorOf(from)))
    throw unknownName("Rails version", from, RAILS_VERSIONS, "--from: ");
  return { to: minorOf(to), from: from && minorOf(from), isBackwardCompatible };
}

export function scopeOfUpgrade(scope: Scope, { from }: Upgrade): Scope {
  // RuboCop's excludes are about style, and a place that is left out is a broken app.
  return {
    ...scope,
    rubocopConfig: false,
    only: scope.only?.length ? scope.only : [GROUP],
    railsVersion: from ?? scope.railsVersion,
  };
}

/** The version that a file was written for; undefined if that is not known, or the Gemfile has the target already. */
export function startOf(file: Pick<SourceFile, "path">, { to }: Upgrade, app: App): string | undefined {
  const { oldest } = app.installedRails(file);
  return oldest !== "0.0" && isBefore(oldest, to) ? oldest : undefined;
}

export function refuseDowngrade({ to }: Upgrade, app: App): void {
  const { oldest } = app.installedRails({ path: "Gemfile" });
  if (isBefore(to, oldest)) throw new UsageError(`the app is on Rails ${oldest}, which is newer than ${to}`);
}

export const needsNewRails = ({ since }: Removal, start: string | undefined): boolean =>
  !!since && !!start && isBefore(start, since);

/** Whether Rails dropped or deprecated a form on the way. Without a known start, the way is all that lies before the target. */
export function isOnTheWay(
  removal: Removal,
  start: string | undefined,
  { to, isBackwardCompatible }: Upgrade,
): boolean {
  const { warns, gone } = removal;
  if (!warns || isBefore(to, warns) || (isBackwardCompatible && needsNewRails(removal, start))) return false;
  return !start || !gone || isBefore(start, gone) || !!removal.ruby;
}

export function courseOf(upgrade: Upgrade, app: App): { to: string; start?: string; defaults: string } {
  const root = { path: "Gemfile" };
  return { to: upgrade.to, start: startOf(root, upgrade, app), defaults: app.loadedDefaults(root).oldest };
}

/** The targets, and the project's own files that the paths or the config leave out. */
export function wholeProject({ workspace, targets, causeToOmit }: OpenProject): Target[] {
  const given = new Set(targets.map(({ path }) => path));
  const others = [...workspace.walk(workspace.root)]
    .filter(([path, { mayRewrite }]) => !given.has(path) && mayRewrite() && causeToOmit(path)?.kind !== "evidence")
    .map(([path]) => ({ path, isNamed: false }));
  return [...targets, ...others];
}
