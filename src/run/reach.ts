// Which files a run may edit, for a change that reaches beyond the file of its finding.
import type { Codemod } from "../api/codemod.js";
import { isGenerated } from "../files/kinds.js";
import { isInside } from "../files/paths.js";
import type { Workspace } from "../files/workspace.js";
import type { SourceFile } from "../ruby/source-file.js";
import { once } from "../support/collections.js";
import type { Cause } from "./omissions.js";
import type { OpenProject, Scope } from "./open-project.js";

export interface Bar {
  /** Completes "which". */
  readonly why: string;
  /** Whether a run on the whole project would be free of it. */
  readonly isOfPaths?: boolean;
}

/** What keeps a codemod from editing a file. */
export type BarTo = (file: SourceFile, codemod: Codemod) => Bar | undefined;

const BARS: Record<Cause["kind"], (config: string) => Bar> = {
  config: (config) => ({ why: `is left out by ${config}` }),
  rubocop: (config) => ({ why: `is excluded by ${config}` }),
  unchanged: () => ({ why: "is left out by --changed", isOfPaths: true }),
  evidence: () => ({ why: "is only evidence" }),
  generated: () => ({ why: "is generated" }),
  "not walked": () => ({ why: "is ignored, vendored or in another checkout, and so only evidence" }),
};

export const barFor = ({ kind, config = "" }: Cause, workspace: Workspace): Bar => BARS[kind](workspace.shown(config));

/** A generated file is rewritten only where the user names it. */
export const isLeftAsGenerated = (file: SourceFile, isNamed: boolean, { forceExclude }: Scope): boolean =>
  (!isNamed || !!forceExclude) && isGenerated(file.path, file.bytes);

export function barsOf(
  { workspace, settings, targets, causeToOmit }: OpenProject,
  scope: Scope,
  isStdin: boolean,
): BarTo {
  const targetsByPath = once(() => new Map(targets.map((target) => [target.path, target])));

  function causeToSkip(file: SourceFile): Cause | undefined {
    const target = targetsByPath().get(file.path);
    if (!target && !workspace.walk(workspace.root).get(file.path)?.mayRewrite()) return { kind: "not walked" };
    return isLeftAsGenerated(file, !!target?.isNamed, scope) ? { kind: "generated" } : undefined;
  }

  return (file, codemod) => {
    if (!isInside(workspace.root, workspace.absolute(file.path))) return { why: "lies outside the project" };
    const omitted = causeToOmit(file.path);
    const lasting = (omitted?.kind !== "unchanged" && omitted) || causeToSkip(file);
    if (lasting) return barFor(lasting, workspace);
    const active = settings.codemodsFor(file.path).find((each) => each.codemod === codemod);
    if (!active) return { why: `the config or an option keeps from ${codemod.name}` };
    if (active.hiddenBy) return barFor({ kind: "rubocop", config: active.hiddenBy }, workspace);
    if (omitted) return barFor(omitted, workspace);
    if (targetsByPath().has(file.path)) return undefined;
    return { why: isStdin ? "--stdin cannot rewrite" : "lies outside the given paths", isOfPaths: true };
  };
}
