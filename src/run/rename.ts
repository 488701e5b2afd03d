// The driver of `rename`: one change, planned on the whole project, with its held places beside it.
import type { Codemod, Part } from "../api/codemod.js";
import { otherTexts } from "../files/other-texts.js";
import { projectFiles } from "../files/project-files.js";
import { App } from "../project/app.js";
import { Corpus } from "../project/search/corpus.js";
import type { Spot } from "../rename/meaning.js";
import { type Plan, planRename } from "../rename/plan.js";
import { readRequest } from "../rename/subject/request.js";
import { todoOf } from "../rename/todo.js";
import { type Place, type SourceFile, sizeOf } from "../ruby/source-file.js";
import { groupBy } from "../support/collections.js";
import { UsageError } from "../support/errors.js";
import type { Analysis, Hooks } from "./analyse.js";
import { firstOverlap } from "./file-edits.js";
import { mergeEdits } from "./merge-edits.js";
import type { Inputs, Scope } from "./open-project.js";
import type { Proposal } from "./proposals.js";
import { checkerOf } from "./rename-reach.js";
import { Revision, faultAfter } from "./revision.js";
import type { FileResult, Verdict } from "./rewrite-file.js";
import { verdictOn } from "./spanning.js";
import { openMended } from "./unfinished.js";
import { Workers } from "./workers.js";

const RENAME: Codemod = {
  name: "rename",
  summary: "Renames a column, method, scope or association.",
  riskFromOutside: "use the old name",
  visit: () => ({}),
};

function timeOfMigration(): Date {
  const epoch = process.env.SOURCE_DATE_EPOCH;
  if (epoch && !/^\d{1,11}$/.test(epoch)) throw new UsageError(`SOURCE_DATE_EPOCH=${epoch}: give a number of seconds`);
  return epoch ? new Date(Number(epoch) * 1000) : new Date();
}

const proposalOf = ({ file, at, message, edits, reason }: Spot): Proposal => ({
  codemod: RENAME,
  file,
  places: [at],
  message,
  edits,
  reason,
});

/** The change stands at the definition. A column has none, and its model stands in. */
function changeOf(
  { subject, migration }: Plan,
  made: readonly Spot[],
  shown: (path: string) => string,
): Proposal | undefined {
  const { home, label, to } = subject;
  const own = migration ? undefined : (made.find(({ defines }) => defines === home) ?? made[0]);
  const parts = made.filter((spot) => spot !== own);
  if (own) return { ...proposalOf(own), parts };
  const message = migration && `${shown(migration.path)} renames ${label} to \`${to}\``;
  return message
    ? {
        ...proposalOf({ file: home.file, at: { start: home.start, end: home.start }, message, edits: [] }),
        parts,
        creates: migration,
      }
    : undefined;
}

function revisionsOf(
  parts: readonly Part[],
  isCode: (file: SourceFile) => boolean,
  locate: (place: Place) => string,
): Map<SourceFile, Revision> {
  const revise = ([file, own]: [SourceFile, Part[]]): [SourceFile, Revision] => {
    const edits = mergeEdits(own);
    const overlap = firstOverlap(edits);
    if (overlap)
      throw new UsageError(`nothing is renamed, since two edits overlap at ${locate({ file, start: overlap.start })}`);
    const revision = new Revision(file).with(edits);
    const fault = isCode(file) ? faultAfter(file, revision.current, edits) : undefined;
    if (fault)
      throw new UsageError(
        `nothing is renamed, since the result of the edits at ${locate({ file, start: own[0]!.at.start })} ${fault}`,
      );
    return [file, revision];
  };
  return new Map([...groupBy(parts, ({ file }) => file)].map(revise));
}

/** What a refusal finds missing may be defined in a file that does not parse. */
function unreadAbout(target: string, code: readonly SourceFile[], shown: (path: string) => string): string[] {
  const stem = (/\w+(?=[.#])/.exec(target)?.[0] ?? "").replace(/(?:ie|e)?s$/, "");
  const mention = new RegExp(stem.replaceAll("_", "_?"), "i");
  return code
    .filter((file) => mention.test(file.raw) && !file.tree)
    .slice(0, 3)
    .map((file) => `${shown(file.path)} was not read: ${file.failure!.failure}`);
}

export async function analyseRename(
  target: string,
  newName: string,
  given: Scope,
  hooks: Hooks & Pick<Inputs, "kept"> = {},
): Promise<Analysis> {
  const request = readRequest(target, newName);
  if (given.only?.length || given.except?.length)
    throw new UsageError("rename runs no codemods, so --only and --except cannot be used with it");
  // RuboCop's excludes are about style, and a place that is left out is a broken app.
  const scope = { ...given, rubocopConfig: false };
  const opened = await openMended(scope, hooks.purpose ?? "check", { kept: hooks.kept });
  const { workspace, settings } = opened;
  const corpus = new Corpus(projectFiles(workspace, settings.evidence), hooks.shortcuts ?? true);
  const app = new App(corpus, settings.railsVersionOf, { followsRenames: true });
  const shown = (path: string): string => workspace.shown(path);
  const locate = ({ file, start }: Place): string => `${shown(file.path)}:${file.lineAt(start)}`;
  const code = new Set(corpus.all());
  const texts = otherTexts(workspace).filter((file) => !code.has(file));
  const isCode = (file: SourceFile): boolean => code.has(file);
  hooks.onStart?.(sizeOf([...code]));
  const workers = new Workers(scope.jobs);
  let plan: Plan;
  try {
    workers.prepareFor(code.size, sizeOf([...code]));
    for (const file of code) {
      const table = corpus.words.add(file);
      if (table) workers.offer(table);
    }
    workers.parse(
      [...code].filter(({ bytes }) => bytes.includes(request.from.replace(/[?!]$/, ""))),
      [...code],
    );
    corpus.willParse = workers.hurry;
    plan = planRename(request, { app, texts, locate, now: timeOfMigration(), check: checkerOf(opened, scope, isCode) });
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    throw new UsageError([error.message, ...unreadAbout(target, [...code], shown)].join("; "));
  } finally {
    workers.stop();
  }

  const decide = async (proposal: Proposal): Promise<boolean> =>
    hooks.decide ? hooks.decide(proposal, shown) : !proposal.reason || !!scope.unsafe;
  const fixes = plan.spots.filter(({ reason }) => !reason);
  const reviews = plan.spots.filter(({ reason }) => reason);
  const barred = [...reviews, ...plan.bridgesFor(reviews)].find(({ defines, isBarred }) => defines && isBarred);
  if (barred)
    throw new UsageError(
      `nothing is renamed, since that needs an edit at ${locate({ file: barred.file, start: barred.at.start })}: ${barred.reason}`,
    );
  const core = changeOf(plan, fixes, shown);
  const isAccepted = !core || (await decide(core));
  const accepted = new Set<Spot>();
  for (const spot of isAccepted ? reviews : [])
    if (spot.edits.length > 0 && (await decide(proposalOf(spot)))) accepted.add(spot);
  const held = reviews.filter((spot) => !accepted.has(spot));
  const bridges = plan.bridgesFor(held);
  const change = changeOf(plan, [...fixes, ...bridges], shown);
  const verdicts: Verdict[] = [
    ...(change ? [verdictOn(change, isAccepted)] : []),
    ...reviews.map((spot) => verdictOn(proposalOf(spot), accepted.has(spot))),
  ];
  // Of two insertions at the end of one statement, the later part's comes first: an option, and then an alias.
  const revisions = revisionsOf(isAccepted ? [...bridges, ...fixes, ...accepted] : [], isCode, locate);
  const byFile = groupBy(verdicts, ({ proposal }) => proposal.file);
  const results = [...new Set([...revisions.keys(), ...byFile.keys()])].map((file): FileResult => ({
    revision: revisions.get(file) ?? new Revision(file),
    verdicts: byFile.get(file) ?? [],
    creates: isAccepted && change?.creates && file === change.file ? [change.creates] : [],
  }));
  for (const file of workspace.unparsed()) if (isCode(file)) workspace.reportUnparsed(file);
  return {
    workspace,
    settings: { ...settings, active: [{ codemod: RENAME, options: {} }] },
    checkouts: opened.checkouts,
    omissions: [],
    filesScanned: code.size + texts.length,
    results,
    changes: results.filter(({ revision, creates }) => revision.changes.length + creates.length > 0),
    isOneChange: true,
    todo: isAccepted ? todoOf(plan, { held, bridges, shown, locate }, app) : [],
  };
}
