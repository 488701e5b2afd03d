// Runs one codemod over one version of a file.
import fs from "node:fs";
import type { Codemod, Finding, NewFile, Part, Removal } from "../api/codemod.js";
import type { Project } from "../api/project.js";
import type { ActiveCodemod } from "../config/settings.js";
import { isInside, realPath, relativePath } from "../files/paths.js";
import type { Workspace } from "../files/workspace.js";
import type { App } from "../project/app.js";
import type { Edit } from "../ruby/edits.js";
import { encode } from "../ruby/encoding.js";
import type { Node, NodeType, Span } from "../ruby/node.js";
import type { Place, SourceFile } from "../ruby/source-file.js";
import { memoize } from "../support/collections.js";
import { checkedSpan, editsFor } from "./file-edits.js";
import { type CheckedParts, checkParts } from "./parts.js";
import type { BarTo } from "./reach.js";
import { suppressionsOf } from "./suppressions.js";
import { type Upgrade, isOnTheWay, startOf } from "./upgrade.js";

/** A finding that has been checked, with its edits in the file's own bytes. */
export interface Proposal {
  readonly codemod: Codemod;
  readonly file: SourceFile;
  readonly places: readonly Span[];
  readonly message: string;
  /** For the places after the first, where they have messages of their own. */
  readonly alsoSays?: readonly string[];
  readonly alters?: readonly Span[];
  /** Set for a `review`. */
  readonly reason?: string;
  readonly evidence?: Place;
  readonly edits: readonly Edit[];
  readonly creates?: NewFile;
  /** Set for a change that spans files. Empty if something keeps it from being made. */
  readonly parts?: readonly Part[];
  /** Set in an `upgrade`. */
  readonly removal?: Removal;
}

/** A finding's own place and its parts, as far as they have edits. */
export const partsWithEdits = ({ file, places, message, edits, parts = [] }: Proposal): Part[] => [
  ...(edits.length > 0 ? [{ file, at: places[0]!, message, edits }] : []),
  ...parts,
];

/** The message at one of its places. */
export const messageAt = ({ message, alsoSays }: Proposal, index: number): string => alsoSays?.[index - 1] ?? message;

export const hasEdits = ({ edits, parts }: Proposal): boolean => edits.length > 0 || !!parts?.length;

/** The run's command line with more arguments. Given the root as it is shown, it runs on the whole project. */
export type CommandWith = (more: readonly string[], root?: string) => string;

export interface Surroundings {
  readonly app: App;
  readonly project: Project;
  readonly workspace: Workspace;
  readonly canCreateFiles: boolean;
  readonly barTo: BarTo;
  readonly commandWith: CommandWith;
  readonly upgrade?: Upgrade;
}

const nodeTypesOf = memoize((keys: string): NodeType[] => keys.split(" ").filter(Boolean) as NodeType[]);

export const isMentioned = ({ codemod: { mentions }, options }: ActiveCodemod, file: SourceFile): boolean =>
  !mentions || (typeof mentions === "function" ? mentions(file.raw, options) : file.raw.search(mentions) >= 0);

/** Why a finding's edits cannot be made even with `--unsafe`. */
function obstacleTo(
  { creates }: Finding,
  codemod: Codemod,
  file: SourceFile,
  { project, workspace, canCreateFiles, upgrade, barTo }: Surroundings,
): string | undefined {
  const bar = upgrade && canCreateFiles ? barTo(file, codemod) : undefined;
  if (bar) return `it is in a file which ${bar.why}`;
  if (codemod.railsFrom && !project.railsVersion(file).isAtLeast(codemod.railsFrom)) {
    return `the new form needs Rails ${codemod.railsFrom}, and the app's version is not known; pass --rails-version`;
  }
  if (!creates) return undefined;
  const absolute = workspace.absolute(creates.path);
  if (!isInside(workspace.root, realPath(absolute))) return `${creates.path} would lie outside the project`;
  if (fs.existsSync(absolute)) return `${workspace.shown(creates.path)} exists already, with other content`;
  return canCreateFiles
    ? undefined
    : `it needs the new file ${workspace.shown(creates.path)}, which --stdin cannot create`;
}

/** Parts refer to the project as it was, so they cannot go with edits of a text that has been rewritten since. */
function partsOf(
  { at, message, edits = [], parts }: Finding,
  codemod: Codemod,
  file: SourceFile,
  surroundings: Surroundings,
  locate: (place: Place) => string,
): CheckedParts | undefined {
  if (!parts?.length) return undefined;
  if (surroundings.workspace.source(file.path) !== file)
    return { parts: [], obstacle: "it came up after other edits of this file; run again once those are written" };
  // Its own file is a target, but may lie outside the root, where a change cannot be written as one.
  const bar = edits.length > 0 && surroundings.barTo(file, codemod);
  const checked = checkParts(bar ? [{ file, at, message, edits }] : parts, codemod, surroundings, locate);
  return checked.obstacle || checked.parts.length > 0 ? checked : undefined;
}

/** With `within`, only the nodes in that stretch are visited. */
export function propose(
  { codemod, options }: ActiveCodemod,
  file: SourceFile,
  surroundings: Surroundings,
  within?: Span,
): Proposal[] {
  const { app, project, workspace } = surroundings;
  if (codemod.railsFrom && project.railsVersion(file).isBelow(codemod.railsFrom)) return [];
  const proposals: Proposal[] = [];
  let located: { text: string; place: Place }[] = [];
  const commands: { text: string; more: string[] }[] = [];

  function locate(place: Place): string {
    const text = `${workspace.shown(place.file.path)}:${place.file.lineAt(place.start)}`;
    located.push({ text, place });
    return text;
  }

  function commandWith(...more: string[]): string {
    const text = surroundings.commandWith(more);
    commands.push({ text, more });
    return text;
  }

  /** Only the finding shows whether the run's paths hold its change back, so a command in its reason is mended then. */
  function onWholeProject(reason: string): string {
    const command = commands.findLast(({ text }) => reason.includes(text));
    const root = relativePath(workspace.cwd, workspace.root);
    return command ? reason.replace(command.text, () => surroundings.commandWith(command.more, root)) : reason;
  }

  function report(given: Finding): void {
    const { upgrade } = surroundings;
    const removal = (upgrade && (given.removal ?? codemod.removal)) || undefined;
    if (upgrade && !(removal && isOnTheWay(removal, startOf(file, upgrade, app), upgrade))) return;
    const isCreated = given.creates && app.rawTextAt(given.creates.path) === encode(given.creates.text);
    const finding = isCreated ? { ...given, creates: undefined } : given;
    const barred = obstacleTo(finding, codemod, file, surroundings);
    const own = barred ? { edits: [], obstacle: barred } : editsFor(file, finding.at, finding.edits ?? []);
    const others = partsOf(finding, codemod, file, surroundings, locate);
    const obstacle = own.obstacle ?? others?.obstacle;
    const [edits, parts] = obstacle ? [[], others && []] : [own.edits, others?.parts];
    const holdBack = finding.holdBack && others?.needsOtherPaths ? onWholeProject(finding.holdBack) : finding.holdBack;
    const reason =
      [holdBack, obstacle].filter(Boolean).join("; ") ||
      (finding.edits?.length || finding.parts?.length ? undefined : "there is no automatic edit");
    if (reason || edits.length > 0 || parts) {
      proposals.push({
        codemod,
        file,
        places: [finding.at, ...(finding.alsoAt ?? [])].map((span) => checkedSpan(span, file)),
        message: String(finding.message),
        alsoSays: finding.alsoSays,
        alters: finding.alters,
        reason,
        evidence: located.find(({ text }) => reason?.includes(text))?.place,
        edits,
        parts,
        creates: obstacle ? undefined : finding.creates,
        removal,
      });
    }
    located = [];
  }

  const visitor = codemod.visit({ file, app, project, options, report, locate, commandWith }) as Partial<
    Record<NodeType, (node: Node) => unknown>
  >;
  const types = nodeTypesOf(Object.keys(visitor).join(" "));
  for (const node of file.tree!.find(types, undefined, codemod.callNames))
    if (!within || (node.start >= within.start && node.end <= within.end)) visitor[node.type]!(node);
  if (proposals.length === 0) return proposals;
  const isSuppressed = suppressionsOf(file, codemod);
  return proposals.filter(
    ({ places, edits }) =>
      !places.some(({ start, end }) => isSuppressed(start, end)) && !edits.some(({ start }) => isSuppressed(start)),
  );
}
