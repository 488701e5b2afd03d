import fs from "node:fs";
import path from "node:path";
import Ajv from "ajv";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { BUILT_IN_CODEMODS } from "../codemods/index.ts";
import { FLAGS } from "../src/cli/flags.ts";
import { run } from "../src/index.ts";
import { REPOSITORY, cli, exec, lockFile, makeProject, read, schema } from "./support/project.js";

const page = (name) => read(REPOSITORY, name);
const blocksOf = (text, language) =>
  [...text.matchAll(new RegExp(`^\`\`\`${language}(.*)\\n([^]*?)^\`\`\`$`, "gm"))].map(([, info, code]) => ({
    words: info.trim().split(" "),
    code,
  }));
const sideOf = (diff, other) => diff.replace(new RegExp(`^\\${other}.*\\n`, "gm"), "").replace(/^./gm, "");

describe.each(BUILT_IN_CODEMODS)("the page of $name", ({ name, options = {} }) => {
  const text = page(`codemods/${name}/README.md`);

  test("has examples that are true", async () => {
    const examples = blocksOf(text, "diff");
    expect(examples).not.toEqual([]);
    for (const {
      words: [file, ...settings],
      code,
    } of examples) {
      const { rails = "8.0", ...values } = Object.fromEntries(settings.map((setting) => setting.split("=")));
      const root = makeProject({
        "Gemfile.lock": lockFile(rails, "3.1.8"),
        "db/schema.rb": schema({ orders: "state coupons terms_and_conditions" }),
        "app/models/order.rb": "class Order < ApplicationRecord\nend\n",
        [file]: sideOf(code, "+"),
      });
      await run({ cwd: root, root, only: [name], options: { [name]: values }, write: true });
      expect(read(root, file)).toBe(sideOf(code, "-"));
    }
  });

  test("names its options", () => {
    for (const option of Object.keys(options)) expect(text).toContain(`- \`${option}\``);
  });
});

test.each([
  ["docs/rename.md", "8.0"],
  ["docs/upgrade.md", "6.1.7"],
])("the worked example of %s is true", (name, rails) => {
  const text = page(name);
  const examples = blocksOf(text, "diff").map(({ words: [file], code }) => ({ file, code }));
  const root = makeProject({
    "Gemfile.lock": lockFile(rails),
    "db/schema.rb": schema({ authors: "title name", books: "title author_id" }),
    "app/models/author.rb": "class Author < ApplicationRecord\nend\n",
    ...Object.fromEntries(examples.map(({ file, code }) => [file, sideOf(code, "+")])),
  });
  const { stderr } = cli(root, blocksOf(text, "console")[0].code.trim().split(" ").slice(2));
  for (const { file, code } of examples) expect(read(root, file)).toBe(sideOf(code, "-"));
  for (const line of blocksOf(text, "text")[0].code.trim().split("\n")) expect(stderr).toContain(line);
});

test("the command-line page has every flag", () => {
  for (const flag of Object.keys(FLAGS)) expect(page("docs/command-line.md")).toContain(`--${flag}`);
});

test("links between pages lead somewhere", () => {
  for (const name of [
    "README.md",
    ...fs
      .readdirSync(path.join(REPOSITORY, "docs"))
      .filter((file) => file.endsWith(".md"))
      .map((file) => `docs/${file}`),
  ]) {
    for (const [, target] of page(name).matchAll(/\]\((?!https?:|#)([^)#]+)/g)) {
      expect(fs.existsSync(path.join(REPOSITORY, path.dirname(name), target)), `${name} links to ${target}`).toBe(true);
    }
  }
});

describe("schema.json", () => {
  const definition = JSON.parse(page("schema.json"));
  const isValid = new Ajv({ allowUnionTypes: true }).compile(definition);

  test("knows every built-in codemod, group and option", () => {
    const { properties } = definition.properties.codemods;
    expect(Object.keys(properties).sort()).toEqual(
      [...new Set(BUILT_IN_CODEMODS.flatMap(({ name, group }) => (group ? [name, group] : [name])))].sort(),
    );
    for (const { name, options = {} } of BUILT_IN_CODEMODS) {
      for (const [key, { choices }] of Object.entries(options))
        expect(properties[name].properties[key].enum).toEqual(choices);
    }
  });

  test("takes the documented config and refuses mistakes", () => {
    expect(isValid(parse(blocksOf(page("docs/configuration.md"), "yaml")[0].code))).toBe(true);
    for (const wrong of [
      { exclud: [] },
      { codemods: { "env-fetch": { mode: "loud" } } },
      { codemods: { "to-fs": { deep: true } } },
    ])
      expect(isValid(wrong)).toBe(false);
  });
});

test("the custom-codemod page works as written", () => {
  const text = page("docs/writing-a-codemod.md");
  const files = ["ts", "js", "ruby"].flatMap((language) => blocksOf(text, language)).filter(({ words }) => words[0]);
  const root = makeProject(Object.fromEntries(files.map(({ words, code }) => [words[0], code])));
  const { stdout } = cli(root, ["--load", "tools/find-first.ts", "--only", "find-first", "app"]);
  expect(stdout).toContain(blocksOf(text, "diff")[0].code);

  fs.mkdirSync(path.join(root, "node_modules"));
  fs.symlinkSync(REPOSITORY, path.join(root, "node_modules/rails-codemod"));
  expect(exec(process.execPath, ["--test", "tools/find-first.test.mjs"], root)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/pass 1/),
  });
});
