// What GitHub's "SARIF support for code scanning" asks for beyond the schema.
import path from "node:path";
import { describe, expect, test } from "vitest";
import { BUILT_IN_CODEMODS } from "../codemods/index.ts";
import { REPOSITORY, cli, makeProject, read } from "./support/project.js";

const sarif = (cwd, ...args) => JSON.parse(cli(cwd, ["--format", "sarif", ...args]).stdout).runs[0];
const regionOf = ({ physicalLocation: { region } }) =>
  `${region.startLine}:${region.startColumn}-${region.endLine}:${region.endColumn}`;

const custom = (fields, handler = "") =>
  `export default { name: "mine", ...${JSON.stringify(fields)}, visit: ({ report }) => ({ ${handler} }) };`;

test("each rule has both descriptions and its page as help", () => {
  const names = BUILT_IN_CODEMODS.map(({ name }) => name);
  const { rules } = sarif(makeProject({ Gemfile: "" }), "--only", names.join()).tool.driver;
  expect(rules.map(({ id }) => id).sort()).toEqual(names.sort());
  for (const { id, shortDescription, fullDescription, help } of rules) {
    const page = read(REPOSITORY, `codemods/${id}/README.md`);
    expect(help).toEqual({ text: page, markdown: page });
    for (const { text } of [shortDescription, fullDescription]) expect(text).toMatch(/^[^#\n].{9,1023}$/);
  }
});

test.each([
  [{ summary: "" }, "mine"],
  [{ summary: "Short", explanation: "More\nwords. Up to 7.0:\n\n```\ncode\n```" }, "Short More words."],
  [{ summary: "x".repeat(2000) }, `${"x".repeat(1023)}…`],
])("a custom rule's description is neither empty nor too long (%#)", (fields, text) => {
  const root = makeProject({ Gemfile: "", "mine.js": custom(fields) });
  expect(sarif(root, "--load", "mine.js", "--only", "mine").tool.driver.rules[0].fullDescription).toEqual({ text });
});

test("a region has its end, and a held finding links to its evidence", () => {
  const root = makeProject({ Gemfile: "", "a.rb": 'p "é", ENV["é"], 1\nA = [\n  1\n]\n', "b.rb": "p 1\n  A << 2\n" });
  const [fix, held] = sarif(root).results;
  expect([fix, held].map(({ locations }) => regionOf(locations[0]))).toEqual(["1:8-1:16", "2:1-4:2"]);
  expect(held.message.text).toBe("A is mutable; held for review: changed by `<<` at [b.rb:2](1)");
  expect(held.relatedLocations.map((related) => [related.id, regionOf(related)])).toEqual([[1, "2:3-2:9"]]);
});

test("a finding that comes up after another edit ends with its line", () => {
  const handler = `CallNode(at) {
    const text = { one: "second_name", second_name: "three" }[at.name];
    if (text) report({ at, message: "m", edits: [{ start: at.start, end: at.end, text }] });
  }`;
  const root = makeProject({ Gemfile: "", "a.rb": "p one, 1\n", "mine.js": custom({ summary: "s" }, handler) });
  const { results } = sarif(root, "--load", "mine.js");
  expect(results.map(({ locations }) => regionOf(locations[0]))).toEqual(["1:3-1:6", "1:3-1:9"]);
});

test("text in a message makes no link and no placeholder", () => {
  const handler = `CallNode: (at) => report({ at, message: ${JSON.stringify("\\[a](1) {0}\n")} })`;
  const root = makeProject({ Gemfile: "", "a.rb": "go\n", "mine.js": custom({ summary: "s" }, handler) });
  expect(sarif(root, "--load", "mine.js").results[0].message.text.split(";")[0]).toBe(
    String.raw`\\\[a\](1) {{0}}\\x0a`,
  );
});

describe("paths start at the top of the repository", () => {
  const APP = {
    "shop/Gemfile": "",
    "shop/lib/a.rb": "A = [1]\nB = [1]\n",
    "shop/lib/b.rb": "B << 2\n",
    "shop/lib/c.rb": "C = [(\n",
  };
  test.each([
    ["in the app", [".git/HEAD"], "shop", ".", "shop/lib/"],
    ["deep in the app", [".git/HEAD"], "shop/lib", ".", "shop/lib/"],
    ["above a submodule", [".git/HEAD", "shop/.git"], ".", "shop", "shop/lib/"],
    ["above the checkout", ["shop/.git/HEAD"], ".", "shop", "lib/"],
    ["or, without one, where the user stands", [], "shop/lib", ".", ""],
  ])("%s", (_, markers, folder, operand, prefix) => {
    const cwd = path.join(makeProject({ ...APP, ...Object.fromEntries(markers.map((name) => [name, ""])) }), folder);
    const [a, b, c] = ["a.rb", "b.rb", "c.rb"].map((name) => prefix + name);
    const run = sarif(cwd, operand);
    expect(new Set(JSON.stringify(run).match(/(?<="uri":")[^"]+/g))).toEqual(new Set([a, b, c]));
    expect(run.results[1].message.text).toContain(`[${b}:1](1)`);
    const { stdout } = cli(cwd, [operand, "--format", "github"]);
    expect(stdout.match(/(?<=file=)[^,]+/g)).toEqual([a, a, c]);
    expect(stdout).toContain(` at ${b}:1`);
  });
});
