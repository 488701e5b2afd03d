import { expect, test } from "vitest";
import { run } from "../src/index.ts";
import { patternCodemod } from "../src/pattern/pattern-codemod.ts";
import { cli, makeProject, read } from "./support/project.js";

async function rewrite(pattern, replacement, source) {
  const root = makeProject({ "a.rb": source });
  const report = await run({
    cwd: root,
    root,
    load: [patternCodemod(pattern, replacement)],
    only: ["rewrite"],
    write: true,
  });
  expect(report.problems).toEqual([]);
  return { text: read(root, "a.rb"), findings: report.findings };
}

test.each([
  [
    "$X.old($$$A)",
    "$X.new($$$A)",
    "a.old 1, b: 2\na\n  .old(*c, &d)\na.old\nold(1)\na&.old(1)",
    "a.new(1, b: 2)\na.new(*c, &d)\na.new()\nold(1)\na&.old(1)",
  ],
  ["f($$$A)", "g(0, $$$A)", "f\nf(1)", "g(0)\ng(0, 1)"],
  ["f($$$A, $LAST)", "f($LAST, $$$A)", "f(1, 2, 3)\nf(1)", "f(3, 1, 2)\nf(1)"],
  ["f($A, $B)", "f($B, $A)", "f(1, f(2, 3))\nf(1, a: 2)", "f(f(3, 2), 1)\nf({ a: 2 }, 1)"],
  ["$X == $X", "true", "a.b(1) == a.b( 1 )\na == b", "true\na == b"],
  ["f('a', $_)", "g", 'f("a", 1)\nf("b", 1)\nf(:a, 1)', 'g\nf("b", 1)\nf(:a, 1)'],
  ["f(a: $A, $$$REST)", "g($A, $$$REST)", "f(:a => 1, b: 2)\nf(b: 2)", "g(1, b: 2)\nf(b: 2)"],
  [
    "double($X)",
    "$X * 2",
    "double(a + b)\ndouble(a).abs\n-double(a)\n1 + double(a)\n2 / double(a)",
    "(a + b) * 2\n(a * 2).abs\n-(a * 2)\n1 + a * 2\n2 / (a * 2)",
  ],
  ["negate($X)", "!$X", "negate(a && b)\nnegate(a.b)\nnegate(f 1)", "!(a && b)\n!a.b\n!(f 1)"],
  ["id($X)", "$X", "id(a || b).c\nid(a).c", "(a || b).c\na.c"],
  ["$X.size == 0", "$X.empty?", "!(a.size == 0)\nb = 1\nb.size == 0 ? 1 : 2", "!(a.empty?)\nb = 1\nb.empty? ? 1 : 2"],
  [
    "$X.map { |$V| $$$BODY }.flatten",
    "$X.flat_map { |$V| $$$BODY }",
    "a.map do |x| x; [x] end.flatten",
    "a.flat_map { |x| x; [x] }",
  ],
  ["$X.$M(nil)", "$X.$M", "a.b(nil)", "a.b"],
  ["$X.count", "$X.count.to_i", "a.count", "a.count.to_i"],
  ["f($A)", "g($A, 1)", "f(<<~A)\n  x\nA\n", "g(<<~A, 1)\n  x\nA\n"],
  ["f($A, $B)", "g($A, $B)", "if a\n  f(1, # one\n    2)\nend", "if a\n  # one\n  g(1, 2)\nend"],
  ["f($A)", "a($A)\nb", "def x\r\n  f('é')\r\nend\r\n", "def x\r\n  a('é')\r\n  b\r\nend\r\n"],
  ["f($A)", '"$& #{$A}"', "f('$1')", "\"$& #{'$1'}\""],
  ["Old::Name", "NewName", "Old::Name.new\nOther::Name\n'Old::Name'", "NewName.new\nOther::Name\n'Old::Name'"],
])("%s to %j", async (pattern, replacement, before, after) => {
  expect((await rewrite(pattern, replacement, before)).text).toBe(after);
});

test.each([
  ["g($B, $A)", "f(<<~A, <<~B)\n  a\nA\n  b\nB\n", "heredoc"],
  ["g($B)", "f(<<~A, 1)\n  a\nA\n", "heredoc"],
  ["g($A, $B)", "x = f(1, # one\n  2)\n", "comment"],
])("%s is held on %j", async (replacement, source, reason) => {
  expect(await rewrite("f($A, $B)", replacement, source)).toMatchObject({
    text: source,
    findings: [{ reason: expect.stringContaining(reason) }],
  });
});

test("the command takes paths and flags, and refuses a bad pattern", () => {
  const root = makeProject({ Gemfile: "", "a.rb": "A = [f(1)]\n", "b.rb": "f(1)\n" });
  expect(cli(root, ["rewrite", "f($X)", "g($X)", "a.rb", "--write"]).stdout).toBe("changed a.rb\n");
  expect(read(root, "a.rb")).toBe("A = [g(1)]\n");
  for (const [pattern, replacement, message] of [
    ["f(", "g", "not valid Ruby"],
    ["f($X)", "g($Y)", "$Y"],
    ["$X", "g", "more than a metavariable"],
  ]) {
    expect(cli(root, ["rewrite", pattern, replacement])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  }
});
