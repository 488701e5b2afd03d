// Ruby itself judges the constants that freeze-constants fixes.
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { run } from "../../src/index.ts";
import { makeProject, read } from "../support/project.js";
import { bootRuby } from "../support/ruby-wasm.js";
import { KIND_COUNT, STEPS, chain, programOf } from "./chains.js";

const SHOW = "$out << Source::VALUE.inspect\n";

let ruby;
beforeAll(async () => {
  ruby = await bootRuby(["forwardable", "delegate", "ostruct"]);
});

/** Gives the constant's finding, once Ruby has shown that the program is what it claims and survives the rewrite. */
async function judge(choices) {
  const files = programOf(choices);
  const root = makeProject(files);
  const execute = (textOf) => {
    const [source, ...others] = Object.keys(files).map(textOf);
    return ruby([source, SHOW, ...others, SHOW].join(""));
  };
  const before = execute((name) => files[name]);
  const [first, last] = before.split("\n");
  const text = Object.values(files).join("");
  expect([before.includes("raised"), last !== first], text).toEqual([false, choices.isChanged]);

  const { findings, problems } = await run({ cwd: root, root, only: ["freeze-constants"], write: true, jobs: 1 });
  expect(problems, text).toEqual([]);
  expect(
    execute((name) => read(root, name)),
    text,
  ).toBe(before);
  const finding = findings.find(({ path }) => path === "lib/source.rb");
  if (!choices.isChanged) expect(finding.reason ?? "", text).not.toMatch(/^changed by/);
  return finding;
}

test.each(STEPS.map(([code], step) => [code, step]))(
  "a change after %s holds each kind of constant",
  async (_, step) => {
    for (let kind = 0; kind < KIND_COUNT; kind++)
      expect(await judge({ kind, reference: 0, steps: [step], ending: step, isChanged: true })).toMatchObject({
        status: "review",
      });
  },
);

test("no program with a fix raises, and most harmless ones get one", async () => {
  const harmless = [];
  await fc.assert(
    fc.asyncProperty(chain, async (choices) => {
      const { status } = await judge(choices);
      if (!choices.isChanged) harmless.push(status);
    }),
    { seed: 20261223, numRuns: 400 },
  );
  expect(harmless.filter((status) => status === "fix").length / harmless.length).toBeGreaterThan(0.7);
});
