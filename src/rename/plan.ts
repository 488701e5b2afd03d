// From a request to every place of a rename. It reads the project, and touches no file.
import type { NewFile } from "../api/codemod.js";
import type { App } from "../project/app.js";
import type { Node } from "../ruby/node.js";
import type { Place, SourceFile } from "../ruby/source-file.js";
import { bridgesFor, bridgesIn } from "./bridges.js";
import { settleChannels } from "./channels.js";
import { computedSpots } from "./computed.js";
import { spotsByConvention } from "./conventions.js";
import { Judge } from "./judge.js";
import type { Spot } from "./meaning.js";
import { migrationFor, migrationRenaming } from "./migration.js";
import { refuseIfDefinitionStays, refuseIfImpossible } from "./refusals.js";
import { spotsIn } from "./scan.js";
import { Names } from "./subject/names.js";
import type { Request } from "./subject/request.js";
import { type Subject, subjectOf } from "./subject/subject.js";

export interface Grounds {
  readonly app: App;
  /** The files without Ruby that may mention a name: YAML, JavaScript, SQL. */
  readonly texts: readonly SourceFile[];
  readonly locate: (place: Place) => string;
  /** The time in a new migration's name. */
  readonly now: Date;
  /** Adds a reason to a place that may not be edited. */
  readonly check: (spot: Spot) => Spot | undefined;
}

export interface Plan {
  readonly subject: Subject;
  readonly spots: readonly Spot[];
  readonly migration?: NewFile;
  /** The migration that was there already. */
  readonly migrated?: Node;
  /** The aliases that some places need if they stay as they are. */
  readonly bridgesFor: (held: readonly Spot[]) => Spot[];
  readonly earlierBridges: readonly Node[];
  /** The lines that have the word, with nothing that ties it to the subject. */
  readonly unlisted: number;
}

export function planRename(request: Request, { app, texts, locate, now, check }: Grounds): Plan {
  const subject = subjectOf(request, app);
  const judge = new Judge(new Names(subject, app), app, locate);
  refuseIfImpossible(judge);
  const unlisted = new Set<string>();
  const onUnlisted = (file: SourceFile, start: number): unknown => unlisted.add(locate({ file, start }));
  const found = [
    ...app.allFiles().flatMap((file) => spotsIn(file, true, judge, onUnlisted)),
    ...texts.flatMap((file) => spotsIn(file, false, judge, onUnlisted)),
    ...computedSpots(judge),
    ...spotsByConvention(judge),
  ];
  const spots = settleChannels(
    found.flatMap((spot) => check(spot) ?? []),
    judge,
  );
  refuseIfDefinitionStays(spots, judge);
  for (const { file, at } of spots) unlisted.delete(locate({ file, start: at.start }));
  const column = subject.table === undefined ? undefined : { ...subject, table: subject.table };
  const migrated = column && migrationRenaming(column, app);
  return {
    subject,
    spots,
    migration: column && !migrated ? migrationFor(column, subject.home.file, now, app) : undefined,
    migrated,
    bridgesFor: (held) => bridgesFor(held, spots, judge).flatMap((spot) => check(spot) ?? []),
    earlierBridges: bridgesIn(judge),
    unlisted: unlisted.size,
  };
}
