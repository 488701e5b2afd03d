// Installs the package as a user would, outside the checkout, and runs its main job.
import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { StreamMessageReader } from "vscode-languageserver/node";
import { commitWorkingTree, usersEnv } from "../support/package.js";
import { REPOSITORY, exec, makeProject, read, writeFiles } from "../support/project.js";

function npm(cwd, ...args) {
  const { status, stdout, stderr } = exec("npm", [...args, "--no-audit", "--no-fund"], cwd, { env: usersEnv });
  expect(status, stderr).toBe(0);
  return stdout;
}

function fromTarball() {
  const folder = makeProject();
  npm(REPOSITORY, "pack", "--pack-destination", folder);
  return path.join(folder, fs.readdirSync(folder)[0]);
}

const fromGit = () => `git+file://${commitWorkingTree()}`;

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
  test.each(["global", "local"])("%s", async (how) => {
    const home = makeProject({ "package.json": "{}" });
    npm(home, "install", "--allow-git=root", ...(how === "global" ? ["--global", "--prefix", home] : []), source());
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
    const start = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "initialize", params: { capabilities: {} } });
    const server = spawn(command, ["lsp"], { cwd: app });
    server.stdin.write(`Content-Length: ${start.length}\r\n\r\n${start}`);
    const answer = await new Promise((resolve) => new StreamMessageReader(server.stdout).listen(resolve));
    server.stdin.end();
    expect(answer.result.serverInfo.name).toBe("rails-codemod");
    if (how === "global") return;

    writeFiles(home, { "custom.mts": CUSTOM });
    const tsc = path.join(REPOSITORY, "node_modules/.bin/tsc");
    expect(exec(tsc, ["--noEmit", "--strict", "--module", "nodenext", "custom.mts"], home)).toMatchObject({
      stdout: "",
      status: 0,
    });
  });
});
