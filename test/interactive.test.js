import picocolors from "picocolors";
import { expect, test } from "vitest";
import { toOutcome } from "../src/output/outcome.ts";
import { renderSummary } from "../src/output/summary.ts";
import { analyse } from "../src/run/analyse.ts";
import { cli, makeProject } from "./support/project.js";

const APP = {
  Gemfile: "",
  "a.rb": 'A = [1]\nHELD = [1]\nputs ENV["A"]\n',
  "b.rb": "HELD << 1\n",
  "c.rb": 'C = [1]\nputs ENV["C"]\n',
};

const turnsIn = (stderr) => stderr.match(/(?<=\()\d+ of \d+(?=\) Apply this edit)/g);
const countsIn = (stderr) => stderr.match(/^ {2}[a-z-]+ {2,}\d.*/gm).map((line) => line.trim().replace(/ +/, ": "));

test.each([
  ["yyyyy", [1, 2, 3, 4, 5], "3 edits applied", "2 edits applied"],
  ["nynny", [1, 2, 3, 4, 5], "1 edit applied, 2 edits left", "1 edit applied, 1 edit left"],
  ["?anyn", [1, 1, 2, 3, 5], "2 edits applied, 1 edit left", "1 edit applied, 1 edit left"],
  ["q", [1], "3 edits left", "2 edits left"],
])("the answers %s are numbered, and the summary counts what was applied", (answers, numbers, frozen, fetched) => {
  const { stderr } = cli(makeProject(APP), ["-i"], { input: [...answers, ""].join("\n") });
  expect(turnsIn(stderr)).toEqual(numbers.map((number) => `${number} of 5`));
  expect(countsIn(stderr)).toEqual([`freeze-constants: ${frozen}`, `env-fetch: ${fetched}`]);
});

test("the total grows when an edit brings up another, and leaves out findings without an edit", () => {
  const root = makeProject({
    Gemfile: "",
    "a.rb": "one\nother\n",
    "b.rb": "two\n",
    "mine.js": `export default { name: "mine", summary: "s", visit: ({ report }) => ({ CallNode(at) {
      const text = { one: "two", two: "three" }[at.name];
      if (at.name !== "three") report({ at, message: "m", edits: text && [{ start: at.start, end: at.end, text }] });
    } }) };`,
  });
  const { stderr } = cli(root, ["-i", "--load", "mine.js"], { input: "y\ny\nn\n" });
  expect(turnsIn(stderr)).toEqual(["1 of 2", "2 of 3", "3 of 3"]);
  expect(countsIn(stderr)).toEqual(["mine: 2 edits applied, 1 edit left, 1 to review"]);
});

test("a held edit that --unsafe applies is not left to review", () => {
  const { stderr } = cli(makeProject(APP), ["--write", "--unsafe"]);
  expect(countsIn(stderr)).toEqual(["freeze-constants: 2 fixes, 1 unsafe edit", "env-fetch: 2 fixes"]);
});

test("an edit that did not reach the disk is not counted as made", async () => {
  const analysis = await analyse({ cwd: makeProject(APP), only: ["env-fetch"] });
  const outcome = toOutcome({ ...analysis, changes: analysis.changes.slice(1) });
  const summary = renderSummary(outcome, { isWritten: true, commandWith: String }, picocolors.createColors(false));
  expect(countsIn(summary)).toEqual(["env-fetch: 1 fix, 1 not written"]);
});
