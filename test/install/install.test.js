// Installs the package as a user would, outside the checkout, and runs its main job.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { REPOSITORY, exec, git, makeProject, read, writeFiles } from "../support/project.js";

// What `npm run` puts in the environment would steer the npm that runs here.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(?:registry|cache|userconfig)$)/.test(name)),
);

function npm(cwd, ...args) {
  const { status, stdout, stderr } = exec("npm", [...args, "--no-audit", "--no-fund"], cwd, { env });
  expect(status, stderr).toBe(0);
  return stdout;
}

function fromTarball() {
  const folder = makeProject();
  npm(REPOSITORY, "pack", "--pack-destination", folder);
  return path.join(folder, fs.readdirSync(folder)[0]);
}

/** A repository with the working tree's files, so that uncommitted changes are tested too. */
function fromGit() {
  const folder = makeProject();
  const names = exec("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], REPOSITORY).stdout.split(
    "\0",
  );
  for (const name of names.filter((each) => each && fs.existsSync(path.join(REPOSITORY, each))))
    fs.cpSync(path.join(REPOSITORY, name), path.join(folder, name));
  git(folder, "init", "-q");
  git(folder, "add", ".");
  git(folder, "commit", "-qm", "package");
  return `git+file://${folder}`;
}

const CUSTOM = `
  import { defineCodemod, replace } from "rails-codemod";
  export default defineCodemod({
    name: "no-puts", summary: "Logs",
    visit: ({ report }) => ({ CallNode(call): void { if (call.name === "puts") report({ at: call, message: "m", edits: [replace(call.messageLoc!, "log")] }); } }),
  });`;

describe.each([
  ["a tarball", fromTarball],
  ["git", fromGit],
])("from %s", (_, source) => {
  test.each(["global", "local"])("%s", (how) => {
    const home = makeProject({ "package.json": "{}" });
    npm(home, "install", ...(how === "global" ? ["--global", "--prefix", home] : []), source());
    const command = path.join(home, how === "global" ? "bin" : "node_modules/.bin", "rails-codemod");

    const app = makeProject({
      Gemfile: "",
      "a.rb": 'A = [1]\nputs ENV["A"]\n',
      "b.rb": "B = [1]\n",
      "custom.ts": CUSTOM,
    });
    expect(exec(command, ["*.rb", "--write", "--load", "custom.ts", "--jobs", "2"], app)).toMatchObject({
      status: 0,
      stdout: "changed a.rb\nchanged b.rb\n",
    });
    expect(read(app, "a.rb")).toBe('A = [1].freeze\nlog ENV.fetch("A", nil)\n');
    expect(exec(command, ["explain", "env-fetch"], app).stdout).toContain("When it holds back");
    expect(exec(command, ["--help"], app).stdout).toContain("--write");
    if (how === "global") return;

    writeFiles(home, { "custom.mts": CUSTOM });
    const tsc = path.join(REPOSITORY, "node_modules/.bin/tsc");
    expect(exec(tsc, ["--noEmit", "--strict", "--module", "nodenext", "custom.mts"], home)).toMatchObject({
      stdout: "",
      status: 0,
    });
  });
});
