// The summary of an `upgrade`: a list of what is done and what is left, by Rails version.
import type { Removal } from "../api/codemod.js";
import type { Analysis } from "../run/analyse.js";
import { isBefore, needsNewRails } from "../run/upgrade.js";
import { groupBy } from "../support/collections.js";
import { compareText, plural } from "../support/text.js";
import type { ShownFinding } from "./outcome.js";

type Course = NonNullable<Analysis["upgrade"]>;

/** The version at which a form has to be dealt with on this way. */
const versionOf = ({ warns, gone }: Removal, { to }: Course): string => (gone && !isBefore(to, gone) ? gone : warns!);

function lineOf(what: string, findings: readonly ShownFinding[], course: Course): string {
  const removal = findings[0]!.proposal.removal!;
  const done = findings.filter(({ isApplied }) => isApplied).length;
  const counts = [done > 0 && `${done} rewritten`, done < findings.length && `${findings.length - done} to decide`];
  const timing = needsNewRails(removal, course.start)
    ? `needs Rails ${removal.since}`
    : course.start && `runs on ${course.start} too`;
  return `${what}: ${counts.filter(Boolean).join(", ")}${done > 0 && timing ? ` (${timing})` : ""}`;
}

export function upgradeList(findings: readonly ShownFinding[], course: Course): [heading: string, lines: string[]][] {
  const dated = findings.filter(({ proposal }) => proposal.removal);
  const byVersion = groupBy(dated, ({ proposal: { removal } }) =>
    removal!.ruby ? `Ruby ${removal!.ruby}` : `Rails ${versionOf(removal!, course)}`,
  );
  return [...byVersion]
    .sort(([left], [right]) => compareText(left, right))
    .map(([heading, own]) => [
      heading,
      [...groupBy(own, ({ proposal }) => proposal.removal!.what)].map(([what, each]) => lineOf(what, each, course)),
    ]);
}

/** The first Ruby that each Rails takes, where that changed. */
const RUBIES: readonly (readonly [rails: string, ruby: string])[] = [
  ["8.0", "3.2"],
  ["7.2", "3.1"],
  ["7.0", "2.7"],
  ["6.0", "2.5"],
  ["5.0", "2.2"],
];

export function upgradeSteps(findings: readonly ShownFinding[], { to, start, defaults }: Course): string[] {
  const held = findings.filter(({ status, isApplied }) => status === "review" && !isApplied).length;
  const early = findings.filter(
    ({ isApplied, proposal: { removal } }) => isApplied && removal && needsNewRails(removal, start),
  ).length;
  const ruby = RUBIES.find(([rails]) => !isBefore(to, rails))?.[1];
  return [
    ...(start
      ? []
      : [
          `The version that the code was written for is not known, so every form that is gone by ${to} was looked for. --from X.Y settles more of them.`,
        ]),
    ...(held > 0 ? [`Decide on ${plural(held, "place")} held for review.`] : []),
    ...(early > 0
      ? [
          `${plural(early, "edit needs", "edits need")} the newer Rails. To ship the others on ${start} first, add --backward-compatible.`,
        ]
      : []),
    `Have Rails ${to} in the Gemfile${ruby ? `, with Ruby ${ruby} or later` : ""}, and update the gems that hold it back.`,
    "Run bin/rails app:update, and keep what you need of its changes.",
    ...(isBefore(defaults, to) && !isBefore(to, "5.1")
      ? [
          `Raise config.load_defaults${defaults === "0.0" ? "" : ` from ${defaults}`} one version at a time, and run this again: some forms only fail under the new defaults.`,
        ]
      : []),
  ];
}
