import fc from "fast-check";
import { expect, test } from "vitest";
import { run } from "../src/index.ts";
import { readSqlSchema } from "../src/project/schema/sql-schema.ts";
import { toRawUtf8 } from "../src/ruby/encoding.ts";
import { rubyOfErb } from "../src/ruby/erb.ts";
import { SourceFile } from "../src/ruby/source-file.ts";
import { Revision } from "../src/run/revision.ts";
import { hunksOf, linesOf } from "../src/output/hunks.ts";
import { WAYS_TO_SAVE, program } from "./support/programs.js";
import { exec, makeProject, read, reportWithoutShortcuts, snapshot } from "./support/project.js";

const SEED = 20261221;
const soup = (...pieces) =>
  fc
    .array(fc.oneof(fc.constantFrom(...pieces), fc.string({ maxLength: 3 })), { maxLength: 60, size: "max" })
    .map((parts) => parts.join(""));

test("a rewrite parses, settles, needs no shortcut, and equals its diff", async () => {
  await fc.assert(
    fc.asyncProperty(
      program,
      fc.constantFrom(...Object.values(WAYS_TO_SAVE)),
      fc.boolean(),
      async (source, save, unsafe) => {
        const [root, patched] = [makeProject({ "a.rb": save(source) }), makeProject({ "a.rb": save(source) })];
        const scope = { cwd: root, root, unsafe };
        const unhurried = await reportWithoutShortcuts(scope);
        const report = await run({ ...scope, write: true });
        expect(report).toEqual({ ...unhurried, problems: [] });
        expect(new SourceFile("a.rb", toRawUtf8(read(root, "a.rb"))).failure).toBeUndefined();
        expect((await run(scope)).files).toEqual([]);
        for (const { diff } of report.files)
          expect(exec("git", ["apply", "--whitespace=nowarn"], patched, { input: diff }).status).toBe(0);
        expect(snapshot(patched)).toEqual(snapshot(root));
      },
    ),
    { seed: SEED, numRuns: 120 },
  );
});

test("hunks lead from the original to the final text, after any passes of edits", () => {
  const text = soup("\n", "\n\n", "a\n", "b");
  const pass = fc.array(fc.tuple(fc.nat(20), fc.nat(6), fc.constantFrom("", "x", "\n", "y\nz")), { maxLength: 5 });
  fc.assert(
    fc.property(text, fc.array(pass, { maxLength: 3 }), (original, passes) => {
      const revision = passes.reduce(
        (current, steps) => {
          let at = 0;
          const edits = steps.map(([gap, length, replacement]) => ({
            start: (at += gap + 1) - 1,
            end: (at += length) - 1,
            text: replacement,
          }));
          return current.with(edits.filter(({ end }) => end <= current.current.raw.length));
        },
        new Revision(new SourceFile("a.rb", original)),
      );
      const lines = linesOf(original);
      for (const { oldStart, lines: hunk } of hunksOf(revision).reverse()) {
        const side = (other) => hunk.filter(({ sign }) => sign !== other).map((line) => line.text);
        expect(lines.splice(oldStart, side("+").length, ...side("-"))).toEqual(side("+"));
      }
      expect(lines.join("")).toBe(revision.current.raw);
    }),
    { seed: SEED, numRuns: 2000 },
  );
});

test("the SQL reader takes any text, and still reads the table before it", () => {
  const junk = soup(
    "CREATE TABLE ",
    "IF NOT EXISTS ",
    "(",
    ")",
    ",",
    ";",
    "'",
    '"',
    "`",
    "$$",
    "$a$",
    "--",
    "/*",
    "*/",
    "\n",
    "\\",
    "E'",
    "INHERITS",
    "[",
  );
  fc.assert(
    fc.property(junk, (text) => {
      expect([...readSqlSchema(`CREATE TABLE first_table (a int);${text}`).get("first_table").keys()]).toEqual(["a"]);
    }),
    { seed: SEED, numRuns: 3000 },
  );
});

test("the ERB reader takes any text, and keeps every offset", () => {
  fc.assert(
    fc.property(soup("<%", "<%=", "<%%", "<%#", "<%-", "%>", "-%>", "\n", "%"), (template) => {
      const ruby = rubyOfErb(template);
      expect(ruby.length).toBeLessThanOrEqual(template.length);
      expect([...ruby].every((char, index) => char === template[index] || " \n;".includes(char))).toBe(true);
    }),
    { seed: SEED, numRuns: 3000 },
  );
});

test("any config file and any Gemfile give a result or a usage error", async () => {
  const config = soup(
    "codemods:",
    "\n  env-fetch:",
    " false",
    " { mode: ",
    "}",
    "exclude: ",
    "[",
    "]",
    "*a",
    "&a ",
    "\n",
    "rails-version: ",
    "7.1",
    "? ",
    "- ",
  );
  const gemfile = soup("gem 'rails'", ", '", "~> ", ">= ", "7.1", "'", "\n", "#");
  await fc.assert(
    fc.asyncProperty(config, gemfile, async (yaml, gems) => {
      const root = makeProject({
        Gemfile: gems,
        "app/a.rb": "class A < ActiveRecord::Base\n  serialize :a, Array\nend\n",
      });
      expect((await run({ cwd: root, paths: ["app"] })).findings).toHaveLength(1);
      const configured = makeProject({ ".rails-codemod.yml": yaml, ".rubocop.yml": yaml });
      const outcome = await run({ cwd: configured }).catch((error) => error);
      expect(outcome.version ? "ran" : outcome.message).toMatch(/^ran$|^\.rails-codemod\.yml:\d+: /);
    }),
    { seed: SEED, numRuns: 200 },
  );
});
