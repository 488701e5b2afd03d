// Commits through the hook recipes of docs/ci.md, under the real pre-commit and lefthook from conda-forge.
import fs from "node:fs";
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { expect, test } from "vitest";
import { commitWorkingTree, usersEnv } from "../support/package.js";
import { BIN, exec, git, makeProject, read, writeFiles } from "../support/project.js";
import { recipe } from "../support/recipes.js";

// pre-commit has installed a Node hook in three ways: as a link, through `npm pack` (up to 4.6), and from git.
const RUNNER_SETS = {
  quick: "pre-commit=4.6.0 lefthook=2.1.4",
  all: "pre-commit=1.21.0 pre-commit=4.6.0 pre-commit=4.7.0 lefthook=2.0.16 lefthook=2.1.4",
};
const wanted = process.env.HOOK_RUNNERS || "quick";
const runners = (RUNNER_SETS[wanted] ?? wanted).split(" ");
const unknown = runners.find((runner) => !/^(?:pre-commit|lefthook)(?:=|$)/.test(runner));
if (unknown) throw new Error(`HOOK_RUNNERS: "${unknown}" is not quick, all, pre-commit=VERSION or lefthook=VERSION`);
const versionsOf = (name) => runners.filter((runner) => runner.startsWith(name));

const [PENDING, FIXED] = ['puts ENV["A"]\n', 'puts ENV.fetch("A", nil)\n'];
const NOT_FOR_THE_TOOL = {
  "db/schema.rb": PENDING,
  "vendor/gem/lib/a.rb": PENDING,
  "lib/generated.rb": `# DO NOT EDIT\n${PENDING}`,
  "lib/legacy/old.rb": PENDING,
  "notes.md": PENDING,
  "-notes.txt": "def (\n",
};

function succeed(command, args, cwd, env) {
  const { status, stdout, stderr } = exec(command, args, cwd, { env });
  expect(status, stdout + stderr).toBe(0);
  return stdout.trim();
}

/** An app with the runner's hook installed. `commit` stages all, and tells whether git made the commit. */
function appUnder(runner, config) {
  const tools = makeProject();
  succeed("micromamba", ["create", "--yes", "--prefix", `${tools}/runner`, "--channel", "conda-forge", runner], tools);
  const env = { ...usersEnv, PATH: `${tools}/runner/bin:${usersEnv.PATH}`, PRE_COMMIT_HOME: `${tools}/cache` };
  const root = makeProject({ Gemfile: "", ".rubocop.yml": "AllCops:\n  Exclude: ['lib/legacy/**/*']\n", ...config });
  git(root, "init", "-q");
  git(root, "config", "user.name", "test");
  git(root, "config", "user.email", "test@example.com");
  git(root, "add", ".");
  git(root, "commit", "-qm", "first");
  succeed(`${tools}/runner/bin/${runner.split("=")[0]}`, ["install"], root, env);

  function commit(files) {
    writeFiles(root, files);
    git(root, "add", ".");
    const { status, stdout, stderr } = exec("git", ["commit", "-m", "next"], root, { env });
    // lefthook gives its commands a terminal, so the diff comes in colour.
    return { isMade: status === 0, output: stripVTControlCharacters(stdout + stderr) };
  }
  return { root, commit, bin: `${tools}/runner/bin` };
}

const made = { isMade: true, output: expect.stringContaining("rails-codemod") };
const stopped = (text) => ({ isMade: false, output: expect.stringContaining(text) });

function expectChecks({ root, commit }) {
  for (const name of ["lib/my [1].rb", "app/views/a.json.jbuilder"]) {
    expect(commit({ [name]: PENDING })).toEqual(stopped(`+${FIXED.trim()}`));
    expect(read(root, name)).toBe(PENDING);
    expect(commit({ [name]: FIXED })).toEqual(made);
  }
  expect(commit(NOT_FOR_THE_TOOL)).toEqual(made);
}

test.each(versionsOf("pre-commit"))("%s", (runner) => {
  const repository = commitWorkingTree();
  const filledIn = recipe("pre-commit")
    .replace("REPOSITORY_URL", repository)
    .replace("COMMIT", succeed("git", ["rev-parse", "HEAD"], repository));
  // Otherwise pre-commit may download a Node of its own.
  const config = `${filledIn}default_language_version: { node: system }\n`;
  const app = appUnder(runner, { ".pre-commit-config.yaml": config });

  expect(app.commit({ "lib/a.rb": PENDING, "db/schema.rb": PENDING })).toEqual(stopped("changed lib/a.rb"));
  expect([read(app.root, "lib/a.rb"), read(app.root, "db/schema.rb")]).toEqual([FIXED, PENDING]);
  expect(app.commit({})).toEqual(made);

  writeFiles(app.root, { ".pre-commit-config.yaml": config.replace("id: rails-codemod", "$&-check") });
  expectChecks(app);
});

test.each(versionsOf("lefthook"))("%s", (runner) => {
  const app = appUnder(runner, { "lefthook.yml": recipe("lefthook") });
  fs.symlinkSync(BIN, path.join(app.bin, "rails-codemod"));
  expectChecks(app);

  git(app.root, "mv", "lib/my [1].rb", "lib/moved.rb");
  git(app.root, "rm", "-q", "notes.md");
  fs.symlinkSync("nowhere", path.join(app.root, "link"));
  expect(app.commit({})).toEqual(made);
});
