import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { defineCodemod, insertAfter, replace } from "../src/api/index.ts";
import { patternCodemod } from "../src/pattern/pattern-codemod.ts";
import { toRawUtf8 } from "../src/ruby/encoding.ts";
import { SourceFile } from "../src/ruby/source-file.ts";
import { fitEdits, keepsTemplate } from "../src/ruby/templates/fit-edits.ts";
import { callsNamed, textOf } from "../src/ruby/traversal.ts";
import { finalUseOf } from "../src/ruby/uses.ts";
import { run } from "../src/library/run.ts";
import { WAYS_TO_SAVE } from "./support/programs.js";
import { cli, expectFindings, makeProject, read } from "./support/project.js";
import { damagedTemplateIn, templateIn } from "./support/templates.js";

const DIALECTS = ["haml", "slim"];
const SEEDED = { seed: 20_240_611, numRuns: 150 };

const fileOf = (dialect, text) => new SourceFile(`a.${dialect}`, toRawUtf8(text), dialect);
const callsIn = (file, name) => callsNamed(file.tree.root, [name]);
const offsetsOf = (word, { raw }) => [...raw.matchAll(word)].map(({ index }) => index);

function blocksAround({ parent }) {
  if (!parent) return 0;
  const isElsif = parent.type === "IfNode" && parent.parent.type === "IfNode";
  const isBlock = /^(?:If|Unless|Case|CaseMatch|Begin|While|Block)Node$/.test(parent.type) && !isElsif;
  const isFromIndentation = isBlock && parent.file.raw[parent.end - 1] === "\n";
  return Number(isFromIndentation) + blocksAround(parent);
}

async function runOn(dialect, text, codemod) {
  const root = makeProject({ [`a.${dialect}`]: text });
  const { findings, problems } = await run({ cwd: root, root, write: true, load: [codemod], only: [codemod.name] });
  return { text: read(root, `a.${dialect}`), reasons: findings.flatMap(({ reason }) => reason ?? []), problems };
}

describe.each(DIALECTS)("generated %s", (dialect) => {
  test("has a call at the offset of each one that runs, and none in text or comments, however it is saved", () => {
    const saved = fc.constantFrom(...Object.values(WAYS_TO_SAVE));
    const property = fc.property(templateIn(dialect), saved, (text, save) => {
      const file = fileOf(dialect, save(text));
      expect(file.failure).toBeUndefined();
      const calls = callsIn(file, "hit").sort((left, right) => left.start - right.start);
      expect(calls.map(({ start }) => start)).toEqual(offsetsOf(/hit\(/g, file));
      for (const call of calls) expect(file.text(call.messageLoc) + file.text(call.closingLoc)).toBe("hit)");
      expect(callsIn(file, "miss")).toEqual([]);
    });
    fc.assert(property, SEEDED);
  });

  test("ends each block where its indentation does", () => {
    const property = fc.property(templateIn(dialect), (text) => {
      for (const call of callsIn(fileOf(dialect, text), "hit")) {
        const blocks = Number(textOf(call.arguments));
        if (blocks >= 0) expect(blocksAround(call)).toBe(blocks);
      }
    });
    fc.assert(property, SEEDED);
  });

  test("takes new text with spaces in place of any call", () => {
    const property = fc.property(templateIn(dialect), fc.nat(), (text, choice) => {
      const file = fileOf(dialect, text);
      const calls = callsIn(file, "hit");
      fc.pre(calls.length > 0);
      const call = calls[choice % calls.length];
      const { edits, obstacle } = fitEdits(file, call, [replace(call, "other { |a, b| a }")]);
      expect(obstacle).toBeUndefined();
      const apply = (raw, edit) => raw.slice(0, edit.start) + edit.text + raw.slice(edit.end);
      const after = new SourceFile(file.path, edits.reduceRight(apply, file.raw), dialect);
      expect(callsIn(after, "hit")).toHaveLength(calls.length - 1);
      expect(callsIn(after, "other").map(textOf)).toEqual(["other { |a, b| a }"]);
      expect(keepsTemplate(file, after, edits)).toBe(true);
    });
    fc.assert(property, SEEDED);
  });

  test("is read or refused at a place in it, once it is damaged", () => {
    const property = fc.property(damagedTemplateIn(dialect), (text) => {
      const file = fileOf(dialect, text);
      if (!file.tree) expect(file.failure.offset).toBeLessThanOrEqual(file.raw.length);
      else for (const call of callsIn(file, "hit")) expect(file.text(call.messageLoc)).toBe("hit");
    });
    fc.assert(property, { ...SEEDED, numRuns: 1000 });
  });
});

test.each([
  ["haml", "- list.map do\n  = it_is\n", "inspected"],
  ["haml", "- list.map do\n  %p a #{it_is}\n", "inspected"],
  ["haml", "= a ? it_is : b\n", "inspected"],
  ["haml", "- list.map do\n  %a{b: it_is}\n", "inspected"],
  ["haml", "%a{it_is}\n", "inspected"],
  ["haml", "%a(b=it_is)\n", "inspected"],
  ["haml", "%a[it_is]\n", "inspected"],
  ["haml", "- list.map do\n  - it_is\n", "blockResult"],
  ["haml", "= show it_is\n", "argument"],
  ["haml", "= @a = it_is\n", "assigned"],
  ["haml", "= [it_is]\n", "element"],
  ["slim", "= form\n  = it_is\n", "inspected"],
  ["slim", "= form\n  a b=it_is\n", "inspected"],
  ["slim", "a *it_is\n", "inspected"],
  ["slim", "a b=it_is.pop\n", "receiver"],
])("in %s, the value in %j is %s", (dialect, text, kind) => {
  expect(finalUseOf(callsIn(fileOf(dialect, text), "it_is")[0]).use.kind).toBe(kind);
});

test.each([
  ["haml", '= a "b, \n    c"\n', "b, c"],
  ["haml", '= a "b |\n    c" |\n', "b c"],
  ["haml", ":ruby\n  a <<B\n   c\n  B\n", " c\n"],
  ["haml", '-# coding: iso-8859-1\n= a "b"\n', "b"],
])("in %s, the string in %j is %j", (dialect, text, value) => {
  expect(callsIn(fileOf(dialect, text), "a")[0].arguments.arguments[0].unescaped).toBe(value);
});

test("Haml's short interpolation is code, and Slim leaves `#{}` to CoffeeScript and Sass", () => {
  const { tree } = fileOf("haml", "%p #@name \\#@not\n");
  expect(tree.find(["InstanceVariableReadNode"]).map(textOf)).toEqual(["@name"]);
  expect(callsIn(fileOf("slim", 'coffee:\n  a "#{b}"\nscss:\n  .a-#{b} {}\n'), "b")).toEqual([]);
});

describe("an edit", () => {
  test.each([
    ["slim", "a b=old c=old\n", "x ? y : z", "a b=(x ? y : z) c=(x ? y : z)\n"],
    ["slim", "a b=old+old\n", "x { y }", "a b=(x { y })+(x { y })\n"],
    ["slim", "a class=old,b\n", "x ? y : z", "a class=(x ? y : z),b\n"],
    ["slim", "a b=old\n", "x(1, 2)", "a b=x(1, 2)\n"],
    ["slim", "a b=old\n", '"#{x}".to_sym', 'a b=("#{x}".to_sym)\n'],
    ["slim", "a b=old\n", "x;y", "a b=(x;y)\n"],
    ["slim", "p #{old}\n", "{ x: 1 }", "p #{({ x: 1 })}\n"],
    ["slim", "p #{old}\n", "if x then y end", "p #{(if x then y end)}\n"],
    ["slim", "= old\n", "if x then y end", "= (if x then y end)\n"],
    ["slim", "= form old\n  p\n", "x y", "= form (x y)\n  p\n"],
    ["haml", "%a(b=old)\n", "@new", "%a(b=@new)\n"],
    ["haml", "%a{b: old}\n", "x y", "%a{b: (x y)}\n"],
    ["haml", "%p\r\n  = old\r\n  %br\r\n", "x(1,\n  2)", "%p\r\n  = x(1,\r\n    2)\r\n  %br\r\n"],
    ["haml", ":ruby\n  a = old\n", "x(\n  1\n)", ":ruby\n  a = x(\n    1\n  )\n"],
    ["haml", "- a.each do\n  = old", "x", "- a.each do\n  = x"],
  ])("in %s is made right: %j with %j", async (dialect, text, replacement, expected) => {
    const result = await runOn(dialect, text, patternCodemod("old", replacement));
    expect(result).toEqual({ text: expected, reasons: [], problems: [] });
  });

  test.each([
    ["haml", "%a(b=old)\n", "x.y"],
    ["haml", "%a(b=old)\n", '"x"'],
    ["haml", "= old\n", "x(\n  1\n)"],
    ["haml", "= a(b, |\n  old) |\n", "x(1,\n  2)"],
    ["haml", "= a(old) |\n", "x |\n y"],
    ["haml", "= a(old,\n  b, |\n  c) |\n", "x(1,\n  2)"],
    ["haml", "= old\n", "x(1,\n  2,\n\n  3)"],
    ["haml", "%p #{old}\n", 'x("}")'],
    ["haml", "%a{b: old}\n", "->x, y { x }"],
    ["haml", "%a{b: old}\n", "x.map do |y, z| y end"],
    ["haml", "%a{b: old\n}\n", "<<X\n  y\nX"],
    ["haml", ":erb\n  <%= old %>\n", 'x("%>")'],
    ["slim", "a b=old\n", 'x("(")'],
    ["slim", "| #{old}\n", "x(1,\n  2)"],
    ["slim", "= old\n", "x # why"],
  ])("in %s is held: %j with %j", async (dialect, text, replacement) => {
    const result = await runOn(dialect, text, patternCodemod("old", replacement));
    const reason = expect.stringMatching(/would not read the new text as the same Ruby|ends in a comment/);
    expect(result).toEqual({ text, reasons: [reason], problems: [] });
  });

  test("in several pieces gets parentheses around the whole value", async () => {
    const root = makeProject({ "a.slim": 'a b=ENV["A"]||c d=ENV["B"]||e,f\n' });
    const { findings } = await run({ cwd: root, root, only: ["env-fetch"], write: true });
    expect(read(root, "a.slim")).toBe('a b=(ENV.fetch("A") { c }) d=ENV["B"]||e,f\n');
    expect(findings.map(({ status }) => status)).toEqual(["fix", "review"]);
  });

  test("carries the lines that continue a match", async () => {
    const text = "= old 1,\n  2\n= old(1, |\n  2) |\n%br\n";
    const result = await runOn("haml", text, patternCodemod("old($$$A)", "new($$$A)"));
    expect(result.text).toBe("= new 1,\n  2\n= new(1, |\n  2) |\n%br\n");
  });

  test("never takes the values of attributes for an array", async () => {
    const result = await runOn("haml", "%a{b}[c](d=e)= [f]\n", patternCodemod("[$A]", "Array($A)"));
    expect(result.text).toBe("%a{b}[c](d=e)= Array(f)\n");
  });

  test.each(["\n", ""])("after a block is not made to the last line in it, before %j", async (lineEnd) => {
    const codemod = defineCodemod({
      name: "after-blocks",
      summary: "Adds to a call with a block",
      visit: ({ report }) => ({
        CallNode: (call) => call.block && report({ at: call, message: "found", edits: [insertAfter(call, ".b")] }),
      }),
    });
    const text = `= form do\n  = a${lineEnd}`;
    const reasons = ["the edit reaches beyond the Ruby of one Haml line"];
    expect(await runOn("haml", text, codemod)).toEqual({ text, reasons, problems: [] });
  });

  test("is made anywhere in a long filter, and held in a line that is too long to check", async () => {
    const filters = (call) => `:ruby\n${`  ${call}\n`.repeat(3000)}:css\n${`  a { b: #{${call}} }\n`.repeat(3000)}`;
    const line = `%p #{old} ${"a".repeat(10_000)}\n`;
    const result = await runOn("haml", filters("old") + line, patternCodemod("old", "x(1)"));
    expect(result).toEqual({ text: filters("x(1)") + line, reasons: [expect.stringContaining("10 kB")], problems: [] });
  });
});

describe("a template that cannot be read", () => {
  const nested = (line, levels) => Array.from({ length: levels }, (_, level) => " ".repeat(level) + line).join("\n");

  test.each([
    ["haml", "%p\n    %a\n  %b\n", 3, "the indentation matches none of the lines above"],
    ["haml", "%p text\n  %a\n", 2, "cannot have lines nested in it"],
    ["haml", "%p\n%a{b: 1\n%p\n", 2, "this `{` is never closed"],
    ["haml", "%p\n%p #{a\n%p }\n", 2, "this `{` is never closed"],
    ["haml", "%a(b=c.d e=)\n", 1, "a variable or a quoted value was expected"],
    ["haml", "%p\r%p\r", 1, "carriage return"],
    ["haml", "%p\n%p\n= a b c: ]\n%p\n", 3, "syntax error: "],
    ["haml", "%p\n- else\n  %p\n", 2, "syntax error: "],
    ["slim", "p\n= a b,\n", 2, "the file ends in the middle of Ruby"],
    ["slim", "p\na b=c(1\n", 2, "a `(` in this value is never closed"],
    ["slim", "p\n@role a\n", 2, "a tag, text or Ruby was expected"],
  ])("in %s is refused at its line: %j", (dialect, text, line, cause) => {
    const file = fileOf(dialect, text);
    expect(file.tree).toBeUndefined();
    expect([file.lineAt(file.failure.offset), file.failure.failure]).toEqual([line, expect.stringContaining(cause)]);
  });

  test.each(DIALECTS)("in %s has the limits of Ruby, while tags nest freely", (dialect) => {
    expect(fileOf(dialect, "p\n".repeat(5_300_000)).failure.failure).toContain("10 MB");
    expect(fileOf(dialect, nested("- a do", 2000).replace(/ do$/, "")).failure.failure).toContain("nested");
    expect(callsIn(fileOf(dialect, `${nested(".a", 2000)}= b`), "b")).toHaveLength(1);
  });

  test("is named, and left alone", () => {
    const root = makeProject({ "a.haml": "%p\n%a{b: old\n", "b.slim": "= old\n" });
    const { stderr } = cli(root, ["rewrite", "old", "new", "--write"]);
    expect(stderr).toContain("a.haml:2: skipped: syntax error in Haml: this `{` is never closed");
    expect([read(root, "a.haml"), read(root, "b.slim")]).toEqual(["%p\n%a{b: old\n", "= new\n"]);
  });
});

test.each([
  ["haml", "-# rails-codemod:disable", "-# rails-codemod:enable"],
  ["haml", "- # rails-codemod:disable rewrite", "/ rails-codemod:enable rewrite"],
  ["slim", "/ rails-codemod:disable -- not yet", "/ # rails-codemod:enable"],
])("in %s, %j holds until %j, and text that says so does not", async (dialect, off, on) => {
  const template = (call) =>
    `| # rails-codemod:disable\n- ${call}\n${off}\n- old\n${on}\n- old # rails-codemod:disable\n- ${call}\n`;
  expect((await runOn(dialect, template("old"), patternCodemod("old", "new"))).text).toBe(template("new"));
});

test("templates that workers parse get the same edits", () => {
  const file = (_, index) => [`${index}.${DIALECTS[index % 2]}`, "- a.each do |b|\n  = c(old)\n".repeat(100)];
  const root = makeProject(Object.fromEntries(Array.from({ length: 100 }, file)));
  const [alone, shared] = ["1", "3"].map((jobs) => cli(root, ["rewrite", "old", "new", "--jobs", jobs]).stdout);
  expect(alone.match(/^\+ {2}= c\(new\)$/gm)).toHaveLength(10_000);
  expect(shared).toBe(alone);
});

test("a change is followed through a template, and its text and output are no change", () =>
  expectFindings(
    {
      "app/models/menu.rb": `
        class Menu
          LOOPED = [1] # HOLD: a.html.haml:4
          ATTRIBUTE = [1] # HOLD: b.html.slim:2
          PRINTED = [1] # FIX
        end`,
      "app/views/a.html.haml": `
        - [Menu::LOOPED].each do |list|
          %p Menu::PRINTED.pop
          %p{class: Menu::PRINTED}= Menu::PRINTED
          %p= list.pop`,
      "app/views/b.html.slim": "- list = Menu::ATTRIBUTE\na href=list.shift class=Menu::PRINTED\n/ Menu::PRINTED.pop\n",
    },
    { only: ["freeze-constants"] },
  ));
