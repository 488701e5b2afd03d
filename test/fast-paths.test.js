// Each fast path against the plain way of getting the same answer.
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { Worker } from "node:worker_threads";
import fc from "fast-check";
import ignore from "ignore";
import { describe, expect, onTestFinished, test } from "vitest";
import { IgnoreFile } from "../src/files/ignore-file.ts";
import { SourceStore } from "../src/files/source-store.ts";
import { run } from "../src/index.ts";
import { WordIndex } from "../src/project/search/word-index.ts";
import { scan } from "../src/project/search/word-scan.ts";
import { emptyTable, fill } from "../src/project/search/word-table.ts";
import { unpack } from "../src/ruby/prism/node-table.ts";
import { SourceFile } from "../src/ruby/source-file.ts";
import { scopeOf } from "../src/ruby/traversal.ts";
import { assign } from "../src/run/parse-board.ts";
import { REPOSITORY, exec, expectFindings, makeProject, reportWithoutShortcuts } from "./support/project.js";

const SEED = 20261222;
const joined = (pieces, maxLength, separator = "") =>
  fc.array(fc.constantFrom(...pieces), { maxLength, size: "max" }).map((parts) => parts.join(separator));

describe("word search", () => {
  const WORDS = ["a", "index", "the_key", "caf\xC3\xA9"];
  const text = fc
    .tuple(
      fc.constantFrom("", "\xEF\xBB\xBF"),
      joined([...WORDS, ...WORDS, " ", " ", "\n", "\n  #", "#", "@", "{", '"', ".", " ".repeat(97)], 40),
    )
    .map((parts) => parts.join(""));

  function plainly(word, { raw, language }) {
    const whole = new RegExp(`(?<=^|^\xEF\xBB\xBF|[^\\w\x80-\xff])${word}(?![\\w\x80-\xff])`, "g");
    const isComment = (at) => /(?:^|\n)[ \t]*#(?![@$])[^\n{"'`/)\]}|]{0,200}$/.test(raw.slice(0, at));
    return [...raw.matchAll(whole)].map(({ index }) => index).filter((at) => language !== "ruby" || !isComment(at));
  }

  test("a scan and the tables both find the whole words outside comment lines", () => {
    const sources = fc.array(fc.tuple(text, fc.constantFrom("ruby", "erb")), { maxLength: 4 });
    fc.assert(
      fc.property(sources, (given) => {
        const files = given.map(([raw, language], index) => new SourceFile(`${index}.rb`, raw, language));
        const index = new WordIndex(() => files);
        for (let count = 0; count < 20; count++) index.occurrencesOf(`absent${count}`);
        for (const word of WORDS) {
          const expected = files.map((file) => [file, plainly(word, file)]).filter(([, offsets]) => offsets.length > 0);
          expect(scan(files, Buffer.from(word, "latin1"))).toEqual(expected);
          expect([...index.occurrencesOf(word)]).toEqual(expected);
        }
      }),
      { seed: SEED, numRuns: 400 },
    );
  });

  test("files come in the order of their paths, whichever were indexed first", () => {
    const files = [..."abcd"].map((name) => new SourceFile(`${name}.rb`, `${" ".repeat(600_000)}key key`));
    const index = new WordIndex(() => files);
    expect([files[3], files[1]].map((file) => !!index.add(file))).toEqual([false, true]);
    expect([...index.occurrencesOf("key")].map(([{ path: name }, offsets]) => `${name} ${offsets}`)).toEqual(
      files.map(({ path: name }) => `${name} 600000,600004`),
    );
  });
});

test("a file's index of names finds what a walk of its tree does", () => {
  // The first two differ only where a name's key does not look.
  const NAMES = ["abcde", "axcye", "a", "café"];
  const shapes = ["@", "x.@(1)", ":@", '"@"', "def @; end", "y { |@| @ }", "[1, 2, 3, 4, 5, 6, 7, 8, 9]", '""'];
  const lines = shapes.flatMap((shape) => NAMES.map((name) => shape.replaceAll("@", name)));
  const walk = (node) => [...node.children.flatMap(walk), node];
  const orders = (nodes) => nodes.map(({ order }) => order);
  fc.assert(
    fc.property(joined(lines, 60, "\n"), (source) => {
      const { tree } = new SourceFile("a.rb", Buffer.from(source).toString("latin1"));
      const all = walk(tree.root).sort((left, right) => left.order - right.order);
      for (const name of [...NAMES, ""])
        expect(orders(tree.named(name))).toEqual(orders(all.filter((node) => (node.name ?? node.unescaped) === name)));
      const wanted = all.filter(({ type, name }) => type === "DefNode" || (type === "CallNode" && name === "abcde"));
      expect(orders(tree.find(["CallNode", "DefNode"], undefined, ["abcde", "abcde"]))).toEqual(orders(wanted));
    }),
    { seed: SEED, numRuns: 200 },
  );
});

test("an ignore file answers as if all its patterns were compiled", () => {
  const pattern = joined(["a", "b", ".rb", "/", "/", "*", "**", "?", "!", "[ab]", "\\", " ", "#"], 5);
  const name = joined(["a", "b", "ab", "a.rb", "#", "!", " "], 4, "/").filter(Boolean);
  fc.assert(
    fc.property(fc.array(pattern, { maxLength: 4 }), name, fc.constantFrom("", "/"), (lines, file, slash) => {
      const all = ignore({ ignorecase: false, allowRelativePaths: true }).add(lines.join("\n"));
      const { ignored, unignored } = all.test(file + slash);
      expect(new IgnoreFile(lines.join("\n")).ignores(file + slash)).toBe(ignored || unignored ? ignored : undefined);
    }),
    { seed: SEED, numRuns: 10_000 },
  );
});

test("the store keeps each file whole, also one that outgrows its chunk", () => {
  const texts = ["", "a\xFF", "bc".repeat(5_000_000), "de".repeat(9_000_000), "f"];
  const root = makeProject(Object.fromEntries(texts.map((raw, index) => [index, Buffer.from(raw, "latin1")])));
  const store = new SourceStore();
  const contents = texts.map((_, index) => {
    const content = store.read(path.join(root, String(index)));
    if (index === 1) content.raw();
    return content;
  });
  const isWhole = ({ raw, bytes }, index) => raw() === texts[index] && bytes.toString("latin1") === texts[index];
  expect(contents.map(isWhole)).toEqual(texts.map(() => true));
});

test.each([1, 200])("a node's scope is found through a chain of %i calls", (links) => {
  const names = ["parent", "target", "holder", "default", "inner", "body"];
  const [parent, target, holder, fallback, inner, body] = names.map((name) => name + ".x".repeat(links));
  const source = `class A < ${parent}\n class << ${target}; end\n def (${holder}).m(a = ${fallback}) = go { ${inner} }\n ${body}\nend`;
  const { tree } = new SourceFile("a.rb", source);
  expect(names.map((name) => scopeOf(tree.named(name)[0]).type).join(" ")).toBe(
    "ProgramNode ClassNode ClassNode DefNode BlockNode ClassNode",
  );
});

test("explicit-self's quick look lets no slip pass", async () => {
  const { statement } = fc.letrec((tie) => ({
    statement: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom("a = 1", "a = a", "a ||= 1", "a += 1", "a, b = c", "p a", "p b", "b = a", "c.a", "p :a"),
      fc
        .tuple(
          fc.constantFrom("if c\n@\nend", "c.each { @ }", "c.each { |a| @ }", "a = c.map { @ }", "(@) if a"),
          fc.array(tie("statement"), { minLength: 1, maxLength: 3 }),
        )
        .map(([shape, inner]) => shape.replace("@", inner.join("\n"))),
    ),
  }));
  const methods = fc
    .sample(fc.array(statement, { minLength: 1, maxLength: 4 }), { seed: SEED, numRuns: 1500 })
    .map((body, index) => `def m${index}${index % 9 ? "" : "(a)"}\n${body.join("\n")}\nnil\nend\n`);
  const root = makeProject({ "a.rb": `class A\nattr_accessor :a, :b\n${methods.join("")}end\n` });
  const scope = { cwd: root, root, only: ["explicit-self"] };
  const report = await run(scope);
  expect(report.findings.length).toBeGreaterThan(500);
  expect(report).toEqual(await reportWithoutShortcuts(scope));
});

test("mixins are found in every reopening and spelling", () =>
  expectFindings(
    {
      "a.rb": `
        module A; attr_writer :a; end
        module B; attr_writer :b; end
        module C; attr_writer :c; end
        class Host
          def go
            a = 1 # FIX
            b = 1 # FIX
            c = 1
            nil
          end
        end`,
      "b.rb": "class Host\n  include(A)\nend\n",
      "c.rb": "class Host\n  send :prepend, B\nend\n",
      "d.rb": "class Host\n  include?(C)\nend\n",
    },
    { only: ["explicit-self"] },
  ));

describe("workers", () => {
  const sources = () => [
    new SourceFile("a.rb", "A = [1]\n"),
    new SourceFile("b.rb", "def ("),
    new SourceFile("c.erb", "<p><%= A %></p>", "erb"),
  ];

  test("deliver the tables that the main thread would make, and leave errors to it", async () => {
    const files = sources();
    const texts = files.map(({ bytes }) => ({ bytes, hasComments: true }));
    const [theirs, ours] = [emptyTable(texts), emptyTable(texts)];
    const worker = new Worker(path.join(REPOSITORY, "dist/worker.cjs"));
    onTestFinished(() => worker.terminate());
    worker.postMessage(assign(files, { needed: files.length }, 1).assignments[0]);
    worker.postMessage(theirs);
    fill(ours);
    await expect.poll(() => theirs.state[0], { timeout: 30_000 }).toBe(ours.state[0]);

    expect(theirs).toEqual(ours);
    expect(files.map((file) => file.parsedElsewhere()).map((table) => table && unpack(table))).toEqual(
      sources().map(({ tree }) => tree?.table),
    );
    expect(files[1].failure.failure).toContain("syntax error");
  });

  test("parse the files that are not expected only when they are hurried", async () => {
    const files = ["a", "b", "c", "d"].map((name) => new SourceFile(`${name}.rb`, `puts :${name}\n`));
    const worker = new Worker(path.join(REPOSITORY, "dist/worker.cjs"));
    onTestFinished(() => worker.terminate());
    const { assignments, hurry } = assign(files, { needed: 1 }, 1);
    async function drained() {
      const table = emptyTable([]);
      worker.postMessage(table);
      await expect.poll(() => table.state[0], { timeout: 30_000 }).not.toBe(0);
    }
    worker.postMessage(assignments[0]);
    await drained();
    expect([hurry(files.slice(0, 2)), hurry(files.slice(2))]).toEqual([false, true]);
    worker.postMessage("hurry");
    await drained();
    expect(files.map((file) => !!file.parsedElsewhere())).toEqual([true, false, true, true]);
  });

  test("that run out of room leave the rest to the main thread", async () => {
    const files = sources();
    const worker = new Worker(path.join(REPOSITORY, "dist/worker.cjs"));
    const [assignment] = assign(files, { needed: files.length }, 1).assignments;
    worker.postMessage({ ...assignment, output: new SharedArrayBuffer(8) });
    expect((await once(worker, "error"))[0].message).toContain("no room");
    expect(files.map(({ tree }) => tree?.table)).toEqual(sources().map(({ tree }) => tree?.table));
  });
});

describe("the saved bytecode", () => {
  const load = (root) =>
    exec(
      process.execPath,
      [
        "-e",
        'const { script, main } = require("./bin/load.cjs").loadCommand(); console.log(script.cachedDataRejected); main(["--version"])',
      ],
      root,
    ).stdout;

  test("is accepted by the Node that built it", () => {
    expect(load(REPOSITORY)).toMatch(/^false\n\d+\.\d+/);
  });

  test("is not needed", () => {
    const root = makeProject();
    for (const name of ["bin", "dist/cli.cjs", "package.json"])
      fs.cpSync(path.join(REPOSITORY, name), path.join(root, name), { recursive: true });
    expect(load(root)).toMatch(/^undefined\n\d+\.\d+/);
  });
});
