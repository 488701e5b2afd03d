// Each rewrite of the table of removals, in an app that boots on the real gems.
import path from "node:path";
import { expect, test } from "vitest";
import { ROWS } from "../../codemods/removed-rails/rows/index.ts";
import { RAILS_VERSIONS } from "../../src/run/upgrade.ts";
import { exec, makeProject } from "../support/project.js";
import { FORMS, PLACES, filesWith } from "../support/removals.js";
import { VERSIONS, gemHome, onlyGemsIn } from "./gems.js";

const OLDEST = "6.1";
const before = (version) => RAILS_VERSIONS[RAILS_VERSIONS.indexOf(version) - 1];
const notBelow = (version) => (version < OLDEST ? OLDEST : version);

/** What a version of Rails has to show about a row. RSpec's forms need its gems, and are left out. */
function claimsOf({ becomes, place, since, warns, gone, ruby, isSilent, isInterim }, version) {
  if (becomes === undefined || place === "spec") return [];
  return [
    warns && !ruby && version === before(warns) && "the old form works",
    warns && !isSilent && version === notBelow(warns) && "the old form warns, fails or misbehaves",
    [notBelow(since ?? OLDEST), gone, !isInterim && "8.1"].includes(version) && "the new form works",
  ].filter(Boolean);
}

test.each(VERSIONS)("Rails %s", (version) => {
  const claims = [...ROWS, ...FORMS].flatMap((row) => claimsOf(row, version).map((claim) => ({ row, claim })));
  const examples = claims.map(({ row, claim }) => {
    const place = row.place ?? "script";
    const files = filesWith(row, claim.startsWith("the new") ? row.becomes : row.old, version, version);
    const root = makeProject({
      ...files,
      "config/database.yml": "test:\n  adapter: sqlite3\n  database: test.sqlite3\n",
    });
    return { root, defaults: version, place, file: PLACES[place][0], holds: row.holds ?? null };
  });
  const { status, stdout, stderr } = exec("ruby", [path.join(import.meta.dirname, "removals.rb")], ".", {
    input: JSON.stringify(examples),
    env: onlyGemsIn(gemHome(version, { withApp: true })),
  });
  expect(status, stderr).toBe(0);
  const untrue = JSON.parse(stdout).flatMap((outcome, index) => {
    const { row, claim } = claims[index];
    const works = outcome.held && outcome.warnings.length === 0;
    return works === claim.endsWith("works") ? [] : `${row.old}: not "${claim}": ${JSON.stringify(outcome)}`;
  });
  expect(claims.length).toBeGreaterThan(0);
  expect(untrue).toEqual([]);
});
