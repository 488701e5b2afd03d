import path from "node:path";
import { describe, expect, test } from "vitest";
import { defineCodemod, insertAfter, run } from "../src/index.ts";
import { REPOSITORY, cli, expectFindings, makeProject, read } from "./support/project.js";

test("the config picks codemods, options and files, and flags win", async () => {
  const files = {
    ".rails-codemod.yml": `
      rails-version: 7.0
      include: [lib, app]
      exclude: ["**/old/**"]
      codemods:
        rails-upgrade: true
        removed-ruby: false
        freeze-constants: { include: [app/**] }
        env-fetch: { mode: strict, exclude: [lib/boot.rb] }`,
    "lib/a.rb": 'A = [1]\na = ENV["A"] # FIX: a = ENV.fetch("A")\nTime.now.to_s(:db) # FIX\nFile.exists?(a)\n',
    "lib/boot.rb": 'a = ENV["A"]\n',
    "lib/old/a.rb": 'a = ENV["A"]\n',
    "app/a.rb": "B = [1] # FIX\n",
    "script/a.rb": 'a = ENV["A"]\n',
  };
  await expectFindings(files);
  await expectFindings(
    { ...files, "lib/a.rb": 'a = ENV["A"] # FIX: a = ENV.fetch("A", nil)\n', "app/a.rb": "B = [1]\n" },
    { only: ["env-fetch"], options: { "env-fetch": { mode: "safe" } } },
  );
});

test("what was stored with release 0.1 still reads", async () => {
  const { findings } = await run({ cwd: path.join(REPOSITORY, "fixtures/released/0.1") });
  expect(findings.map(({ codemod, line }) => `${line} ${codemod}`)).toEqual([
    "2 freeze-constants",
    "7 env-fetch",
    "9 colon-method-call",
  ]);
});

test.each([
  ["\nexclud: []", ':2: unknown key "exclud"; did you mean "exclude"'],
  ["codemods:\n  env-fetch:\n    mode: loud", ":3: unknown value"],
  ["codemods:\n  env-fetch: no", ":2: env-fetch must be true, false or a map"],
  ["exclude: { a: 1 }", ":1: exclude must be a list"],
  ["exclude: [a\n", ":2: "],
  ["exclude:\n  - *.rb", ":1: exclude has an alias with no anchor"],
  ["load: [gone.ts]", ":1: gone.ts: no such file"],
  ["- a", ":1: the file must be a map"],
])("the mistake in %j is named with its line", (text, message) => {
  const root = makeProject({ ".rails-codemod.yml": Buffer.from(text) });
  return expect(run({ cwd: root })).rejects.toThrow(`.rails-codemod.yml${message}`);
});

describe("a custom codemod", () => {
  const appending = (text, more = {}) =>
    defineCodemod({
      name: "append",
      summary: "Appends",
      visit: ({ file, report }) => ({
        IntegerNode(node) {
          if (file.path === "bad.rb") throw new Error("boom");
          if (node.parent.type === "StatementsNode")
            report({ at: node, message: "m", edits: [insertAfter(node, text)], ...more });
        },
      }),
    });
  const runWith = async (codemod, files) => {
    const root = makeProject(files);
    return { root, ...(await run({ cwd: root, root, load: [codemod], write: true })) };
  };

  test("is loaded from the config, with its options and its page", () => {
    const root = makeProject({
      ".rails-codemod.yml": "load: [tools/shout.js]\ncodemods:\n  shout: { word: hé }\n",
      "tools/shout.js": `
        const { replace } = require("rails-codemod");
        module.exports = {
          name: "shout", summary: "Shouts", options: { word: { default: "hi", description: "What it says." } },
          visit: ({ options, report }) => ({ NilNode: (node) => report({ at: node, message: "m", edits: [replace(node, ":" + options.word)] }) }),
        };`,
      "a.rb": "nil\n",
    });
    expect(cli(root).stdout).toContain("+:hé");
    expect(cli(root, ["explain", "shout"]).stdout).toContain("What it says.");
  });

  test.each([
    ["export default {};", "default export must be a codemod"],
    ['export default { name: "env-fetch", summary: "", visit() {} };', "is taken"],
    ["export default {", "cannot be loaded"],
    ['export default { name: "c", summary: "", callNames: "first", visit() {} };', "callNames must be a list"],
  ])("%s is refused", (source, message) => {
    expect(cli(makeProject({ "c.ts": source }), ["--load", "c.ts"])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(new RegExp(`c\\.ts: .*${message}`)),
    });
  });

  test("with callNames is shown only those calls, and every other node", async () => {
    const seen = [];
    const visit = () => ({ CallNode: ({ name }) => seen.push(name), IntegerNode: ({ value }) => seen.push(value) });
    const codemod = { name: "calls", summary: "", callNames: ["[]", "é", "absent"], visit };
    await run({ cwd: makeProject({ "a.rb": "a[1].b.é(:[])\n" }), load: [codemod], only: ["calls"] });
    expect(seen).toEqual([1, "[]", "é"]);
  });

  test("that throws is named, and its file is left whole", async () => {
    const { root, problems } = await runWith(appending(".succ"), { "bad.rb": "A = [1]\n", "good.rb": "1\n" });
    expect(problems).toEqual([{ path: "bad.rb", message: "append failed, so the file is left as it is: boom" }]);
    expect([read(root, "bad.rb"), read(root, "good.rb")]).toEqual(["A = [1]\n", "1.succ\n"]);
  });

  test("that breaks the syntax is dropped, and the others still apply", async () => {
    const { root, problems } = await runWith(appending(" ("), { "a.rb": "A = [:a]\n1\n" });
    expect([problems[0].message, read(root, "a.rb")]).toEqual([
      expect.stringContaining("bug in append"),
      "A = [:a].freeze\n1\n",
    ]);
  });

  test("that never settles is stopped", async () => {
    const growing = defineCodemod({
      name: "grow",
      summary: "",
      visit: ({ report }) => ({
        ProgramNode: (node) => report({ at: node, message: "m", edits: [insertAfter(node, ".succ")] }),
      }),
    });
    const { root, problems } = await runWith(growing, { "a.rb": "1\n" });
    expect([problems[0].message, read(root, "a.rb")]).toEqual([
      expect.stringContaining("grow still made edits"),
      "1\n",
    ]);
  });

  test("cannot create a file outside the project", async () => {
    const { findings, files } = await runWith(appending(".succ", { creates: { path: "../out.rb", text: "" } }), {
      "a.rb": "1\n",
    });
    expect([findings[0].reason, files]).toEqual([expect.stringContaining("outside the project"), []]);
  });
});
