// Ruby itself judges the literals that frozen-string-literals leaves frozen.
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { run } from "../../src/index.ts";
import { makeProject, read } from "../support/project.js";
import { bootRuby } from "../support/ruby-wasm.js";
import { STEPS, STRING_KIND, chain, programOf } from "./chains.js";

const SHOW = "$out << Source::VALUE.inspect\n";
const COMMENT = "# frozen_string_literal: true\n";

let ruby;
beforeAll(async () => {
  ruby = await bootRuby(["forwardable", "delegate", "ostruct"]);
});

/** Whether the literal is unfrozen, once Ruby has shown that the program survives the rewrite. */
async function isThawed(choices) {
  const files = programOf({ ...choices, kind: STRING_KIND });
  const root = makeProject({ ...files, ".ruby-version": "3.4.1\n" });
  // The files run as one, so the comment has to come first.
  const execute = (head, textOf) => {
    const [source, ...others] = Object.keys(files).map(textOf);
    const program = [head, source, SHOW, ...others, SHOW].join("");
    return ruby(`eval(<<'PROGRAM', binding)\n${program}PROGRAM\n`);
  };
  const text = Object.values(files).join("");
  const before = execute("", (name) => files[name]);
  expect(before, text).not.toContain("raised");
  if (choices.isChanged)
    expect(
      execute(COMMENT, (name) => files[name]),
      text,
    ).not.toBe(before);

  const { problems } = await run({ cwd: root, root, only: ["frozen-string-literals"], write: true, jobs: 1 });
  expect(problems, text).toEqual([]);
  for (const name of Object.keys(files)) expect(read(root, name), text).toContain(COMMENT);
  expect(
    execute(COMMENT, (name) => read(root, name)),
    text,
  ).toBe(before);
  return read(root, "lib/source.rb").includes('+"text"');
}

test.each(STEPS.map(([code], step) => [code, step]))("a change after %s unfreezes the literal", async (_, step) => {
  expect(await isThawed({ reference: 0, steps: [step], ending: step, isChanged: true })).toBe(true);
});

test("no rewritten program raises, and most literals that are only read stay frozen", async () => {
  const harmless = [];
  await fc.assert(
    fc.asyncProperty(chain, async (choices) => {
      const thawed = await isThawed(choices);
      if (!choices.isChanged) harmless.push(thawed);
    }),
    { seed: 20261224, numRuns: 300 },
  );
  expect(harmless.filter((thawed) => !thawed).length / harmless.length).toBeGreaterThan(0.7);
});
