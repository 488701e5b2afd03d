import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { checkFixture, run } from "../src/index.ts";
import { REPOSITORY, cli, makeProject, reportWithoutShortcuts } from "./support/project.js";

const FIXTURES = path.join(REPOSITORY, "fixtures");
const cases = fs
  .readdirSync(FIXTURES)
  .flatMap((name) => fs.readdirSync(path.join(FIXTURES, name)).map((each) => [name, each]))
  .filter(([name, each]) => fs.existsSync(path.join(FIXTURES, name, each, "before")));

test.each(cases)("%s: %s", async (name, each) => {
  const folder = path.join(FIXTURES, name, each);
  const options = { only: name === "demo" ? [] : [name] };
  const { findings } = await checkFixture(folder, options);
  expect(findings).not.toEqual([]);
  const before = { ...options, cwd: path.join(folder, "before"), root: "." };
  expect(await reportWithoutShortcuts(before)).toEqual(await run(before));
});

test("checkFixture fails on a wrong result", async () => {
  const folder = makeProject({ "before/a.rb": "A = [1]\n", "after/a.rb": "A = [1].freeze \n" });
  await expect(checkFixture(folder)).rejects.toThrow("A = [1].freeze");
});

test("the demo shows all four default codemods", () => {
  const { status, stderr } = cli(REPOSITORY, ["--root", "fixtures/demo/shop/before", "fixtures/demo/shop/before"]);
  expect(status).toBe(0);
  for (const name of ["explicit-self", "freeze-constants", "env-fetch", "nullable-serialize"])
    expect(stderr).toMatch(new RegExp(`${name} +\\d+ fix`));
});
