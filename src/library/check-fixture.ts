import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import type { RunReport } from "../output/json.js";
import { decode } from "../ruby/encoding.js";
import { type RunOptions, run } from "./run.js";

function filesIn(folder: string): Record<string, string> {
  const names = fs.existsSync(folder) ? fs.readdirSync(folder, { recursive: true, encoding: "utf8" }) : [];
  const files = names.filter((name) => fs.statSync(path.join(folder, name)).isFile());
  return Object.fromEntries(
    files.map((name) => [name, decode(fs.readFileSync(path.join(folder, name), "latin1"), "utf-8")]),
  );
}

/**
 * Rewrites a copy of `folder/before`, and throws unless the result is that project with `folder/after` laid over it,
 * byte for byte, and a second run changes nothing. Returns the first run's report.
 */
export async function checkFixture(
  folder: string,
  options: Omit<RunOptions, "cwd" | "root" | "write"> = {},
): Promise<RunReport> {
  const copy = fs.mkdtempSync(path.join(os.tmpdir(), "rails-codemod-fixture-"));
  try {
    fs.cpSync(path.join(folder, "before"), copy, { recursive: true });
    const load = options.load?.map((source) => (typeof source === "string" ? path.resolve(source) : source));
    const inCopy = { ...options, load, cwd: copy, root: copy };
    const report = await run({ ...inCopy, write: true });
    assert.deepEqual(report.problems, []);
    assert.deepEqual(filesIn(copy), {
      ...filesIn(path.join(folder, "before")),
      ...filesIn(path.join(folder, "after")),
    });
    assert.deepEqual((await run(inCopy)).files, [], "a second run still changes files");
    return report;
  } finally {
    fs.rmSync(copy, { recursive: true, force: true });
  }
}
