// Generated programs run in Ruby before and after env-fetch, with their variable set, empty and unset.
import fc from "fast-check";
import { expect, test } from "vitest";
import { run } from "../../src/index.ts";
import { makeProject, read } from "../support/project.js";
import { bootRuby } from "../support/ruby-wasm.js";
import { envProgram } from "./env-programs.js";

const RUNS = 120;
const SETTINGS = { set: '"12"', empty: '""', unset: "nil" };

/** Only the error that ends the whole program may become a KeyError. */
const withoutLastError = (output) => output.replace(/^raised (?:NoMethodError|TypeError|KeyError)$/m, "raised");

test("no fix changes what a program does, and most reads get one", async () => {
  const ruby = await bootRuby();
  const outputsOf = (sources) =>
    Object.values(SETTINGS).map((value) => ruby(`ENV["SUBJECT"] = ${value}\n${sources.join("")}`));
  const counts = { fixed: 0, bare: 0 };

  await fc.assert(
    fc.asyncProperty(envProgram, async (files) => {
      const root = makeProject(files);
      const { problems } = await run({ cwd: root, root, only: ["env-fetch"], write: true });
      expect(problems).toEqual([]);
      const rewritten = Object.keys(files).map((name) => read(root, name));
      counts.fixed += Number(rewritten.some((text) => text.includes('ENV.fetch("SUBJECT"')));
      counts.bare += Number(rewritten.some((text) => /ENV\.fetch\("SUBJECT"\)(?! \{)/.test(text)));

      const before = outputsOf(Object.values(files));
      expect(before[0]).not.toContain("raised");
      expect(outputsOf(rewritten).map(withoutLastError)).toEqual(before.map(withoutLastError));
    }),
    { seed: 20261223, numRuns: RUNS },
  );
  expect(counts.fixed).toBeGreaterThan(RUNS * 0.9);
  expect(counts.bare).toBeGreaterThan(RUNS * 0.1);
});
