import fc from "fast-check";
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
    "a.new 1, b: 2\na\n  .new(*c, &d)\na.new\nold(1)\na&.old(1)",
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
    "a.flat_map do |x| x; [x] end",
  ],
  ["$X.$M(nil)", "$X.$M", "a.b(nil)", "a.b"],
  ["$X.count", "$X.count.to_i", "a.count", "a.count.to_i"],
  ["f($A)", "g($A, 1)", "f(<<~A)\n  x\nA\n", "g(<<~A, 1)\n  x\nA\n"],
  ["f($A, $B)", "g($A)", "if a\n  f(1, # one\n    2)\nend", "if a\n  # one\n  g(1)\nend"],
  ["f($A)", "a($A)\nb", "def x\r\n  f('é')\r\nend\r\n", "def x\r\n  a('é')\r\n  b\r\nend\r\n"],
  ["f($A)", '"$& #{$A}"', "f('$1')", "\"$& #{'$1'}\""],
  ["Old::Name", "NewName", "Old::Name.new\nOther::Name\n'Old::Name'", "NewName.new\nOther::Name\n'Old::Name'"],
  [
    "$X.map { |$V| $V.$M }",
    "$X.map(&:$M)",
    "a.map { |w| w.up }\na.map { |w| z.up }",
    "a.map(&:up)\na.map { |w| z.up }",
  ],
  ["module $M; $$$B; end", "class $M; $$$B; end", "module A\n  # hi\n  a\nend", "class A\n  # hi\n  a\nend"],
  ["Old::$C", "New::$C", "Old::A.b", "New::A.b"],
  ["@$X = @$X || $Y", "@$X ||= $Y", "@r = @r || 3\n@r = @q || 3", "@r ||= 3\n@r = @q || 3"],
  ["$T = $T + $N", "$T += $N", "self.a = self.a + 1\nh[:a] = h[:a] + 2", "self.a += 1\nh[:a] += 2"],
  ["t('$X')", 't("x.$X")', "t('#{b} \"q\"')", 't("x.\\#{b} \\"q\\"")'],
  ['$H["$K"]', "$H[:$K]", 'h["a"]\nh["a-b"]', 'h[:a]\nh[:"a-b"]'],
  ['$S.include?("$X")', "$S.match?(/$X/)", 's.include?("a.b/c")', "s.match?(/a\\.b\\/c/)"],
  ["{ :$K => $V }", "{ $K: $V }", "x = { :a => 1 }, { 'b-c': 1 }", "x = { a: 1 }, { 'b-c': 1 }"],
  ["$X.find_by_$F($V)", "$X.find_by($F: $V)", "U.find_by_name(n)", "U.find_by(name: n)"],
  ["[$$$A].include?($X)", "$X.in?([$$$A])", "%w[a b].include?(c)", 'c.in?(["a", "b"])'],
  ["f(code: $X)", "f(id: $X)", "f(code:)\nf(:code => 1)", "f(id: code)\nf(:id => 1)"],
  ["code", "item.code", "f(code:)", "f(code: item.code)"],
  ["f($$$A)", "f($$$A, z: 1)", "f(\n  1,\n  b: 2 # c\n)", "f(\n  1,\n  b: 2, # c\n  z: 1\n)"],
  ["if !$C; $$$B; end", "unless $C; $$$B; end", "b if !a\nif !a\n  b\nend", "b unless a\nunless a\n  b\nend"],
  ["lock { $$$B }", "$$$B", "lock do\n  a\n  b\nend\nx = lock { a; b }", "a\nb\nx = (a; b)"],
  ["binding.pry", "", "def a\n  binding.pry\n  binding.pry\n  b; binding.pry; c\nend", "def a\n  b; c\nend"],
  ["old", "{ a: b }", "puts old\nf(old)", "puts ({ a: b })\nf({ a: b })"],
  ["old", "x.each do y end", "puts old", "puts (x.each do y end)"],
  ["old", "1..", "x = old\nfoo", "x = (1..)\nfoo"],
  ["f($A, $B)", "g $B, $A", "f(1, a: 2)", "g ({ a: 2 }), 1"],
  ["f($X, $$$A)", "g(model: $X, $$$A)", "f(x, a: 1)", "g(model: x, a: 1)"],
  ["$X.size == 0", "$X.empty?", "a.size()==0", "a.empty?"],
])("%s to %j", async (pattern, replacement, before, after) => {
  expect((await rewrite(pattern, replacement, before)).text).toBe(after);
});

test.each([
  ["g($B, $A)", "f(<<~A, <<~B)\n  a\nA\n  b\nB\n", "heredoc"],
  ["g($B)", "f(<<~A, 1)\n  a\nA\n", "heredoc"],
  ["g($A)", "x = f(1, # one\n  2)\n", "comment"],
])("%s is held on %j", async (replacement, source, reason) => {
  expect(await rewrite("f($A, $B)", replacement, source)).toMatchObject({
    text: source,
    findings: [{ reason: expect.stringContaining(reason) }],
  });
});

test.each([
  ["binding.pry", "", "binding.pry if a", "binding.pry", "", "needs a statement"],
  ["f($$$A)", "f($$$A, z: 1)", "f(&b)", "f", "f(z: 1)", "would not parse"],
  ["old", "a # why", "old if b", "old", "a # why", "other code"],
  ["$X.try(:$M)", "$X&.$M", 'a.try(:"b-c")', "a.try(:b)", "a&.b", "not a name"],
  ["$X.send($M)", "$X.$M", "a.send(m)", "a.send(:m)", "a.m", "run time"],
  ["self.$M", "$M", "a = self.a", "self.b", "b", "local variable"],
  ["f { |$V| $V == $Y }", "g($Y)", "f { |v| v == v.b }", "f { |v| v == 1 }", "g(1)", "outside its block"],
  ["f($Y)", "g { |x| x[$Y] }", "f(x)", "f(y)", "g { |x| x[y] }", "would hide"],
  ["f($$$A)", "f($$$A, z: 1)", "f(z: 2)", "f(y: 2)", "f(y: 2, z: 1)", "given twice"],
])("%s to %j holds %j, and does the rest", async (pattern, replacement, held, other, result, reason) => {
  expect(await rewrite(pattern, replacement, `${held}\n${other}`)).toMatchObject({
    text: `${held}\n${result}`,
    findings: [{ reason: expect.stringContaining(reason) }, { status: "fix" }],
  });
});

const pick = fc.constantFrom;
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(""));
const VALUE = pick("1", "'é'", '"a\\t#{b}"', ":a", "%w[a b]", "(a || b)", "x.amend", "x\n  .amend(2)", "->(a) { a }");
const OPTIONS = pick("", ", code:, a: 1", ", :a => 1", ',\n    "b": 2', ", &done");
const CALL = joined(
  pick("desk.", "@desk\n  .draft # why\n  .", "Desk.\n  "),
  pick("amend"),
  fc.oneof(
    pick("", "()", " do |a, (b, c)|\n  # none\nend", " { |a| a }", "(<<~A)\n  text\nA"),
    joined(pick(" 0, ", "  0 ,"), VALUE, OPTIONS),
    joined(pick("(", "( ", "( # first\n  "), VALUE, OPTIONS, pick(")", "\n)")),
  ),
);
const STATEMENT = fc
  .tuple(pick("_", "total = _", "if ready\n\t_\nend", "def save(a, b = 1)\n  _\nrescue\n  a if b\nend"), CALL)
  .map(([frame, call]) => frame.replace("_", () => call));
const LAID_OUT = fc
  .tuple(fc.array(STATEMENT, { minLength: 3, maxLength: 6 }), pick("\n", "\r\n"))
  .map(([statements, lineEnd]) => `${statements.join("\n\n")}\n`.replaceAll("\n", lineEnd));

test("a pattern rewritten to itself changes no byte", async () => {
  const patterns = pick(
    ...["$X.amend($$$A)", "$X.$M($$$A)", "$X.amend", "$X.$M { |$$$P| $$$B }", "$T = $V", '"$X"', ":$X", "@$X"],
    ...["[$$$A]", "$A || $B", "if $C; $$$B; end", "def $M($$$P); $$$B; end", "$X.amend $A, $$$B"],
  );
  const property = fc.asyncProperty(patterns, LAID_OUT, async (pattern, source) => {
    expect(await rewrite(pattern, pattern, source)).toEqual({ text: source, findings: [] });
  });
  await fc.assert(property, { seed: 12, numRuns: 100 });
});

test("a rename changes the name and no other byte", async () => {
  const property = fc.asyncProperty(LAID_OUT, async (source) => {
    const { text } = await rewrite("$X.amend($$$A)", "$X.revise($$$A)", source);
    expect(text).toBe(source.replace(/amend(?! do| \{)/g, "revise"));
  });
  await fc.assert(property, { seed: 12, numRuns: 50 });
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
