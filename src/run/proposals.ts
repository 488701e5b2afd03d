// Runs one codemod over one version of a file.
import fs from "node:fs";
import type { Codemod, Finding, NewFile } from "../api/codemod.js";
import type { Project } from "../api/project.js";
import type { ActiveCodemod } from "../config/settings.js";
import { isInside, realPath } from "../files/paths.js";
import type { Workspace } from "../files/workspace.js";
import type { App } from "../project/app.js";
import type { Edit } from "../ruby/edits.js";
import { encode, fitsEncoding } from "../ruby/encoding.js";
import type { Node, NodeType, Span } from "../ruby/node.js";
import type { Place, SourceFile } from "../ruby/source-file.js";
import { fitEdits } from "../ruby/templates/fit-edits.js";
import { memoize } from "../support/collections.js";
import { commandLine } from "../support/command-line.js";
import { suppressionsOf } from "./suppressions.js";

/** A finding that has been checked, with its edits in the file's own bytes. */
export interface Proposal {
  readonly codemod: Codemod;
  readonly file: SourceFile;
  readonly places: readonly Span[];
  readonly message: string;
  /** Set for a `review`. */
  readonly reason?: string;
  readonly evidence?: Place;
  readonly edits: readonly Edit[];
  readonly creates?: NewFile;
}

export interface Surroundings {
  readonly app: App;
  readonly project: Project;
  readonly workspace: Workspace;
  readonly canCreateFiles: boolean;
}

const nodeTypesOf = memoize((keys: string): NodeType[] => keys.split(" ").filter(Boolean) as NodeType[]);

export const isMentioned = ({ codemod: { mentions }, options }: ActiveCodemod, file: SourceFile): boolean =>
  !mentions || (typeof mentions === "function" ? mentions(file.raw, options) : file.raw.search(mentions) >= 0);

function checkedSpan(span: Span | undefined, file: SourceFile): Span {
  const isValid =
    Number.isInteger(span?.start) &&
    Number.isInteger(span?.end) &&
    span!.start >= 0 &&
    span!.start <= span!.end &&
    span!.end <= file.raw.length;
  if (!isValid) throw new Error("a finding or an edit lies outside the file");
  return { start: span!.start, end: span!.end };
}

function inFileBytes(edits: readonly Edit[], file: SourceFile): Edit[] {
  const encoded = edits.map((edit) => ({
    ...checkedSpan(edit, file),
    text: encode(edit.text).replace(/(?<!\r)\n/g, () => file.newlineAt(edit.start)),
  }));
  const effective = encoded.filter(
    ({ start, end, text }) => end - start !== text.length || !file.raw.startsWith(text, start),
  );
  effective.sort((left, right) => left.start - right.start || left.end - right.end);
  if (effective.some((edit, index) => index > 0 && edit.start < effective[index - 1]!.end))
    throw new Error("the edits of one finding overlap");
  return effective;
}

/** Why a finding's edits cannot be made even with `--unsafe`. */
function obstacleTo(
  { edits = [], creates }: Finding,
  codemod: Codemod,
  file: SourceFile,
  { project, workspace, canCreateFiles }: Surroundings,
): string | undefined {
  if (codemod.railsFrom && !project.railsVersion(file).isAtLeast(codemod.railsFrom)) {
    return `the new form needs Rails ${codemod.railsFrom}, and the app's version is not known; pass --rails-version`;
  }
  if (edits.some(({ text }) => !fitsEncoding(text, file.encoding)))
    return `the new text is not ASCII, and the file is in ${file.encoding}`;
  if (!creates) return undefined;
  const absolute = workspace.absolute(creates.path);
  if (!isInside(workspace.root, realPath(absolute))) return `${creates.path} would lie outside the project`;
  if (fs.existsSync(absolute)) return `${workspace.shown(creates.path)} exists already, with other content`;
  return canCreateFiles
    ? undefined
    : `it needs the new file ${workspace.shown(creates.path)}, which --stdin cannot create`;
}

export function propose({ codemod, options }: ActiveCodemod, file: SourceFile, surroundings: Surroundings): Proposal[] {
  const { app, project, workspace } = surroundings;
  if (codemod.railsFrom && project.railsVersion(file).isBelow(codemod.railsFrom)) return [];
  const proposals: Proposal[] = [];
  let located: { text: string; place: Place }[] = [];

  function locate(place: Place): string {
    const text = `${workspace.shown(place.file.path)}:${place.file.lineAt(place.start)}`;
    located.push({ text, place });
    return text;
  }

  function report(given: Finding): void {
    const isCreated = given.creates && workspace.read(given.creates.path) === encode(given.creates.text);
    const finding = isCreated ? { ...given, creates: undefined } : given;
    const barred = obstacleTo(finding, codemod, file, surroundings);
    const { edits, obstacle = barred } = fitEdits(
      file,
      finding.at,
      barred ? [] : inFileBytes(finding.edits ?? [], file),
    );
    const reason =
      [finding.holdBack, obstacle].filter(Boolean).join("; ") ||
      (finding.edits?.length ? undefined : "there is no automatic edit");
    if (reason || edits.length > 0) {
      proposals.push({
        codemod,
        file,
        places: [finding.at, ...(finding.alsoAt ?? [])].map((span) => checkedSpan(span, file)),
        message: String(finding.message),
        reason,
        evidence: located.find(({ text }) => reason?.includes(text))?.place,
        edits,
        creates: obstacle ? undefined : finding.creates,
      });
    }
    located = [];
  }

  const commandWith = (...more: string[]): string => commandLine(more);
  const visitor = codemod.visit({ file, app, project, options, report, locate, commandWith }) as Partial<
    Record<NodeType, (node: Node) => unknown>
  >;
  const types = nodeTypesOf(Object.keys(visitor).join(" "));
  for (const node of file.tree!.find(types, undefined, codemod.callNames)) visitor[node.type]!(node);
  if (proposals.length === 0) return proposals;
  const isSuppressed = suppressionsOf(file, codemod);
  return proposals.filter(
    ({ places, edits }) =>
      !places.some(({ start, end }) => isSuppressed(start, end)) && !edits.some(({ start }) => isSuppressed(start)),
  );
}
