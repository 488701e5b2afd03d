// Each row's example, through the command's own driver.
import { describe, expect, test } from "vitest";
import { ROWS } from "../../codemods/removed-rails/rows/index.ts";
import { run } from "../../src/index.ts";
import { toReport } from "../../src/output/json.ts";
import { toOutcome } from "../../src/output/outcome.ts";
import { analyse } from "../../src/run/analyse.ts";
import { RAILS_VERSIONS } from "../../src/run/upgrade.ts";
import { writeResults } from "../../src/run/write-results.ts";
import { makeProject, read } from "../support/project.js";
import { FORMS, PLACES, filesWith } from "../support/removals.js";

const before = (version) => RAILS_VERSIONS[RAILS_VERSIONS.indexOf(version) - 1];

async function upgrade(root, to, { codemod = "removed-rails" }) {
  const analysis = await analyse({ cwd: root, root, only: [codemod] }, { upgrade: { to } });
  await writeResults(analysis);
  return toReport(toOutcome(analysis)).findings;
}

describe.each([...ROWS, ...FORMS].map((row) => [row.old, row]))("%s", (_, row) => {
  const [file, around] = PLACES[row.place ?? "script"];
  const { old, becomes, decide, since, warns } = row;
  const appOn = (rails) => makeProject(filesWith(row, old, rails, "7.0"));

  test(decide ? "asks for a decision" : "is rewritten", async () => {
    const root = appOn(before(warns ?? since));
    const options = { cwd: root, root, only: ["removed-rails"], railsVersion: since, write: true };
    const findings = warns ? await upgrade(root, warns, row) : (await run(options)).findings;
    expect(new Set(findings.map(({ status }) => status))).toEqual(new Set([decide ? "review" : "fix"]));
    if (decide) expect(findings[0].reason).toContain(decide);
    const withoutBlankLines = (text) => text.replace(/^\s*\n/gm, "");
    expect(withoutBlankLines(read(root, file))).toBe(withoutBlankLines(around(becomes ?? old)));
    if (!decide) expect(await upgrade(root, row.isInterim ? warns : "8.1", row)).toEqual([]);
  });

  test("is left alone before Rails warns of it", async () => {
    const to = warns ? before(warns) : "8.1";
    expect(await upgrade(appOn(before(to)), to, row)).toEqual([]);
  });
});
