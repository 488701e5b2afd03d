import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { Client } from "../support/lsp-client.js";
import { cli, exec, git, makeProject, read, schema, writeFiles } from "../support/project.js";
import { brief, serverOn, until } from "../support/server.js";

const ORDER = "app/models/order.rb";
const STATES = 'class Order < ApplicationRecord\n  STATES = ["new"]\nend\n';
const SLIP = 'class Order < ApplicationRecord\n  def ship\n    carrier = "x"\n    save\n  end\nend\n';
const [FIX, HELD] = [["2 freeze-constants fix"], ["2 freeze-constants review"]];

describe("buffers", () => {
  test("unsaved text is judged, and the disk is left alone", async () => {
    const client = await serverOn();
    expect(await client.type(ORDER)).toEqual([]);
    expect(await client.type(ORDER, STATES)).toEqual([
      {
        range: { start: { line: 1, character: 2 }, end: { line: 1, character: 18 } },
        severity: 2,
        source: "rails-codemod",
        code: "freeze-constants",
        message: "STATES is mutable",
        data: { status: "fix" },
      },
    ]);
    expect(read(client.root, ORDER)).not.toContain("STATES");
    expect(await client.stop()).toBe(0);
  });

  test("an edit in one file holds a finding in another, with the evidence, until it is closed unsaved", async () => {
    const client = await serverOn({ [ORDER]: STATES });
    await client.type(ORDER);
    await client.type("lib/never/saved.rb", '\nputs "😀"; Order::STATES << "x"\n');
    expect(await until(client, ORDER, HELD)).toEqual(HELD);
    const [{ message, relatedInformation }] = client.diagnosticsOf(ORDER);
    expect(message).toBe("STATES is mutable; held: changed by `<<` at lib/never/saved.rb:2");
    expect(relatedInformation).toMatchObject([
      { location: { uri: client.uriOf("lib/never/saved.rb"), range: { start: { line: 1, character: 11 } } } },
    ]);
    client.close("lib/never/saved.rb");
    expect(await until(client, ORDER, FIX)).toEqual(FIX);
  });

  test("an edit that a file's findings do not rest on leaves them as they were sent", async () => {
    const client = await serverOn({ [ORDER]: STATES, "lib/other.rb": "" });
    await client.type(ORDER);
    await client.type("lib/other.rb");
    await client.type("lib/other.rb", "puts 1\n");
    await client.actionsAt(ORDER, "STATES");
    await client.type("lib/other.rb", "Order::STATES.clear\n");
    await until(client, ORDER, HELD);
    expect(client.published.filter(({ name }) => name === ORDER).map(({ diagnostics }) => brief(diagnostics))).toEqual([
      FIX,
      HELD,
    ]);
  });

  test("a closed file shows nothing", async () => {
    const client = await serverOn({ [ORDER]: STATES });
    await client.type(ORDER);
    client.close(ORDER);
    expect(await client.next(ORDER)).toEqual([]);
  });

  test("a buffer that does not parse says so, and its findings come back", async () => {
    const client = await serverOn({ [ORDER]: STATES });
    await client.type(ORDER);
    expect(brief(await client.type(ORDER, `${STATES}def (`))).toEqual([
      expect.stringMatching(/^4 not checked: syntax error/),
    ]);
    expect(await client.actionsAt(ORDER, "STATES")).toEqual([]);
    await expect(client.rename(ORDER, "def", "x")).rejects.toThrow("does not parse");
    expect(brief(await client.type(ORDER, STATES))).toEqual(FIX);
  });

  test("a costly file is answered from what was known, and then in full", async () => {
    const readers = Array.from({ length: 600 }, (_, index) => [`lib/r${index}.rb`, "puts Order::STATES.size\n"]);
    const client = await serverOn({ [ORDER]: STATES, ...Object.fromEntries(readers) });
    await client.type(ORDER);
    const edited = STATES.replace("  STATES", '  def grow = STATES << ENV["A"]\n  STATES');
    expect(brief(await client.type(ORDER, edited))).toEqual(["2 env-fetch fix", "3 freeze-constants fix"]);
    const titles = (await client.actionsAt(ORDER, "STATES =")).map(({ title }) => title);
    expect(titles[0]).toMatch(/^Apply held edit/);
    const full = ["2 env-fetch fix", "3 freeze-constants review"];
    expect(await until(client, ORDER, full)).toEqual(full);
  });

  test("a mistake in a suppression comment is shown", async () => {
    const client = await serverOn();
    expect(brief(await client.type("lib/a.rb", "puts 1 # rails-codemod:disable env-fech\n"))).toEqual([
      '1 in a comment: unknown codemod "env-fech"; did you mean "env-fetch"?',
    ]);
  });

  test.each(["vendor/gem/a.rb", "lib/ignored.rb", "lib/legacy/a.rb", "lib/generated.rb", "notes.md", "../outside.rb"])(
    "%s, which a run would not rewrite, gets no findings",
    async (name) => {
      const client = await serverOn({
        ".gitignore": "ignored.rb\n",
        ".rails-codemod.yml": "exclude: [lib/legacy/**]\n",
      });
      const header = name.includes("generated") ? "# DO NOT EDIT\n" : "";
      expect(await client.type(name, `${header}puts ENV["A"]\n`)).toEqual([]);
      expect(await client.type("lib/plain.rb", 'puts ENV["A"]\n')).toHaveLength(1);
    },
  );

  test("each app below the editor's folder is a project of its own", async () => {
    const root = makeProject({
      "a/Gemfile": "",
      "a/lib/x.rb": "LIST = [1]\n",
      "b/Gemfile": "",
      "b/lib/x.rb": "LIST = [1]\nLIST << 2\n",
    });
    const client = await new Client(root).start();
    expect(brief(await client.type("a/lib/x.rb"))).toEqual(["1 freeze-constants fix"]);
    expect(brief(await client.type("b/lib/x.rb"))).toEqual(["1 freeze-constants review"]);
    await client.stop();
  });
});

describe("the disk", () => {
  test("a change of the schema is followed, though the editor says nothing of it", async () => {
    const client = await serverOn({ [ORDER]: SLIP });
    expect(await client.type(ORDER)).toEqual([]);
    writeFiles(client.root, { "db/schema.rb": schema({ orders: "carrier" }) });
    expect(await until(client, ORDER, ["3 explicit-self fix"])).toHaveLength(1);
  });

  test("files that come and go are followed", async () => {
    const client = await serverOn({ [ORDER]: STATES });
    await client.type(ORDER);
    writeFiles(client.root, { "lib/deep/er/a.rb": "Order::STATES.pop\n" });
    client.notify("workspace/didChangeWatchedFiles", { changes: [{ uri: client.uriOf("lib/deep/er/a.rb"), type: 1 }] });
    expect(await until(client, ORDER, HELD)).toEqual(HELD);
    fs.rmSync(path.join(client.root, "lib"), { recursive: true });
    expect(await until(client, ORDER, FIX)).toEqual(FIX);
  });

  test("so is a file that comes into the evidence", async () => {
    const plugins = makeProject({ "a/init.rb": "" });
    const client = await serverOn({ [ORDER]: STATES }, { args: ["--evidence", plugins] });
    expect(brief(await client.type(ORDER))).toEqual(FIX);
    writeFiles(plugins, { "b/init.rb": "Order::STATES.pop\n" });
    expect(await until(client, ORDER, HELD)).toEqual(HELD);
  });

  const CHANGER = "Order::STATES.pop\n";

  test.each([
    [
      "a script that becomes Ruby",
      { "script/x": "#!/bin/sh\n" },
      (root) => writeFiles(root, { "script/x": `#!/usr/bin/env ruby\n${CHANGER}` }),
    ],
    [
      "a file that git no longer ignores",
      { ".gitignore": "/own\n", "own/a.rb": CHANGER },
      (root) => git(root, "add", "-f", "own/a.rb"),
    ],
    [
      "a link that leads elsewhere",
      { "a.txt": "", "b.txt": CHANGER },
      (root) => exec("ln", ["-sfn", "b.txt", "link.rb"], root),
    ],
  ])("%s is followed", async (_, files, change) => {
    const client = await serverOn({ [ORDER]: STATES, ...files });
    git(client.root, "init", "-q");
    fs.symlinkSync("a.txt", path.join(client.root, "link.rb"));
    expect(brief(await client.type(ORDER))).toEqual(FIX);
    change(client.root);
    expect(await until(client, ORDER, HELD)).toEqual(HELD);
  });

  test("a file that was also open through a link has its findings back when that is closed", async () => {
    const client = await serverOn({ [ORDER]: STATES });
    fs.symlinkSync(ORDER, path.join(client.root, "link.rb"));
    await client.type(ORDER);
    expect(brief(await client.type("link.rb"))).toEqual(FIX);
    client.close("link.rb");
    await until(client, "link.rb", []);
    expect(await until(client, ORDER, FIX)).toEqual(FIX);
    expect(await client.actionsAt(ORDER, "STATES")).not.toEqual([]);
  });

  test("a broken config is named, and followed once it is mended", async () => {
    const client = await serverOn({ [ORDER]: STATES, ".rails-codemod.yml": "codemod: {}\n" });
    expect(await client.type(ORDER)).toEqual([]);
    expect(client.messages).toEqual([
      'rails-codemod: .rails-codemod.yml:1: unknown key "codemod"; did you mean "codemods"?',
    ]);
    writeFiles(client.root, { ".rails-codemod.yml": "codemods: {}\n" });
    expect(await until(client, ORDER, FIX)).toEqual(FIX);
    writeFiles(client.root, { ".rails-codemod.yml": "codemods: { freeze-constants: false }\n" });
    expect(await until(client, ORDER, [])).toEqual([]);
  });
});

describe("load:", () => {
  const codemod = (message) => `
    import fs from "node:fs";
    fs.writeFileSync("ran", "");
    console.log("loading");
    export default { name: "no-puts", summary: "", callNames: ["puts"],
      visit: ({ report }) => ({ CallNode: (at) => report({ at, message: "${message}" }) }) };`;
  const FILES = { ".rails-codemod.yml": "load: [own.ts]\n", "own.ts": codemod("first"), "lib/a.rb": "puts 1\n" };
  const hasRun = ({ root }) => fs.existsSync(path.join(root, "ran"));

  test("is not run until the editor's settings allow it", async () => {
    const client = await serverOn(FILES);
    expect(await client.type("lib/a.rb")).toEqual([]);
    await expect(client.rename("lib/a.rb", "puts", "x")).rejects.toThrow();
    await client.type("db/schema.rb");
    await client.rename("db/schema.rb", "total", "sum");
    expect(hasRun(client)).toBe(false);
    expect(client.messages[0]).toBe(
      "rails-codemod: not run: own.ts; the editor's setting rails-codemod.load allows that",
    );
    client.notify("workspace/didChangeConfiguration", { settings: { "rails-codemod": { load: true } } });
    expect(await until(client, "lib/a.rb", ["1 no-puts review"])).toHaveLength(1);
    expect(hasRun(client)).toBe(true);
  });

  test("is followed when it changes, and what it prints stays out of the protocol", async () => {
    const client = await serverOn(FILES, { initializationOptions: { load: true } });
    expect((await client.type("lib/a.rb"))[0].message).toMatch(/^first/);
    writeFiles(client.root, { "own.ts": codemod("second") });
    expect((await client.next("lib/a.rb"))[0].message).toMatch(/^second/);
    expect(client.stderr).toContain("loading");
  });

  test("is not run under --no-load, whatever the settings say", async () => {
    const client = await serverOn(FILES, { args: ["--no-load"], initializationOptions: { load: true } });
    expect(await client.type("lib/a.rb")).toEqual([]);
    expect(hasRun(client)).toBe(false);
  });
});

describe("the command", () => {
  test("takes the flags that choose codemods", async () => {
    const client = await serverOn({}, { args: ["--only", "env-fetch"] });
    expect(brief(await client.type("lib/a.rb", 'A = [ENV["A"]]\n'))).toEqual(["1 env-fetch fix"]);
  });

  test.each([
    [["lsp", "--write"], "--write cannot be used with lsp"],
    [["lsp", "--unsafe"], "--unsafe cannot be used with lsp"],
    [["lsp", "app"], "usage: rails-codemod lsp"],
    [["--stdio"], "--stdio belongs to the lsp command"],
  ])("refuses %j", (args, message) => {
    expect(cli(makeProject(), args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });

  test("is still a path where there is a folder of that name, unless --stdio follows", async () => {
    const files = { "lsp/a.rb": 'puts ENV["A"]\n' };
    expect(cli(makeProject(files), ["lsp", "--check"]).status).toBe(1);
    expect((await serverOn(files)).server.serverInfo.name).toBe("rails-codemod");
  });
});
