import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { BIN, cli, makeProject, read } from "./support/project.js";

const APP = { Gemfile: "", "a.rb": "A = [1]\n", "b.rb": "B = [1]\n", "c.rb": "C = [1]\n" };

/** Runs with nobody reading these streams, as after `| head -1`. */
async function withClosed(streams, root, args) {
  const child = spawn(process.execPath, [BIN, ...args], { cwd: root, stdio: ["ignore", "pipe", "pipe"] });
  for (const name of streams) child[name].destroy();
  const rest = (name) => (streams.includes(name) ? "" : text(child[name]));
  const [[status], stdout, stderr] = await Promise.all([once(child, "exit"), rest("stdout"), rest("stderr")]);
  return { status, stdout, stderr };
}

test.each([
  [["stdout"], "1"],
  [["stdout"], "3"],
  [["stderr"], "3"],
  [["stdout", "stderr"], "3"],
])("closing %j with --jobs %s changes nothing else", async (streams, jobs) => {
  const root = makeProject(APP);
  const { stdout, stderr } = cli(root, ["--jobs", jobs]);
  const lost = Object.fromEntries(streams.map((name) => [name, ""]));
  expect(await withClosed(streams, root, ["--jobs", jobs])).toEqual({ status: 0, stdout, stderr, ...lost });
  expect((await withClosed(streams, root, ["--jobs", jobs, "--write"])).status).toBe(0);
  expect(read(root, "c.rb")).toBe("C = [1].freeze\n");
});

test.runIf(fs.existsSync("/dev/full"))("output that cannot be written is an error", () => {
  const [root, full] = [makeProject(APP), fs.openSync("/dev/full", "w")];
  onTestFinished(() => fs.closeSync(full));
  expect(cli(root, ["--jobs", "3"], { stdio: ["ignore", full, "pipe"] })).toMatchObject({
    status: 2,
    stderr: "rails-codemod: no space left on device\n",
  });
  expect(cli(root, ["--jobs", "3"], { stdio: ["ignore", "pipe", full] }).status).toBe(2);
});
