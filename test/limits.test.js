// Extreme input gets a result or a clear refusal, and the other files are still processed.
import { expect, test } from "vitest";
import { cli, makeProject, read } from "./support/project.js";

const repeat = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("");

function report(source, ...args) {
  const { status, stdout } = cli(makeProject({ Gemfile: "", "a.rb": source, "z.rb": "Z = [1]\n" }), [
    "--format",
    "json",
    ...args,
  ]);
  const { findings, problems } = JSON.parse(stdout);
  expect([status, findings.at(-1)]).toMatchObject([0, { path: "z.rb", status: "fix" }]);
  return { findings: findings.slice(0, -1), problems };
}

test.each(["1", "2"])("too deep a file is refused, and the parser recovers, with --jobs %s", (jobs) => {
  expect(report(`A = ${"[".repeat(5000)}${"]".repeat(5000)}\n`, "--jobs", jobs).problems).toEqual([
    { path: "a.rb", message: expect.stringContaining("nested too deeply") },
  ]);
});

test("too large a file is refused", () => {
  expect(report("A = [1]\n".repeat(1_400_000)).problems).toEqual([
    { path: "a.rb", message: "too large: the limit is 10 MB" },
  ]);
});

test("100 levels of nesting are fine", () => {
  expect(report(`A = ${"[".repeat(100)}ENV["A"]${"]".repeat(100)}\n`).findings).toHaveLength(2);
});

test("thousands of findings in one file", () => {
  const source = `class A\n  attr_accessor :a\n${repeat(4000, (index) => `  C${index} = [ENV["A"]]\n  def m${index}\n    a = C${index}.size\n    nil\n  end\n`)}end\n`;
  expect(report(source).findings.filter(({ status }) => status === "fix")).toHaveLength(12_000);
});

test("a change at the end of 10,000 calls is found", () => {
  const source = `class A\n  X = [1]\n  def go = m0(X)\n${repeat(10_000, (index) => `  def m${index}(list) = m${index + 1}(list)\n`)}  def m10000(list) = list.pop\nend\n`;
  expect(report(source).findings).toMatchObject([{ status: "review", reason: "changed by `pop` at a.rb:10004" }]);
});

test.each([
  ["calls", `X = [1]\nX${".itself".repeat(10_000)}.pop\n`, ["review"]],
  ["operators", `x = ${'ENV["A"] + '.repeat(10_000)}"a"\n`, Array(10_000).fill("fix")],
  ["aliases", `X0 = [1]\n${repeat(10_000, (index) => `X${index + 1} = X${index}\n`)}X10000.pop\n`, ["review"]],
  ["assignments", `X = [1]\ndef go\n  a = X\n${"  a = a\n".repeat(10_000)}  a.pop\nend\n`, ["review"]],
  [
    "superclasses",
    `class C0\n  attr_accessor :a\nend\n${repeat(10_000, (index) => `class C${index + 1} < C${index}; end\n`)}class C10000\n  def go = (a = 1; nil)\nend\n`,
    ["fix"],
  ],
])("a chain of 10,000 %s", (_, source, statuses) => {
  const { findings, problems } = report(source);
  expect([problems, findings.map(({ status }) => status)]).toEqual([[], statuses]);
});

test("cyclic ancestors and aliases end", () => {
  const source = `
    class A < B; include M; X = [1]; def go = (a = Y; X.size); end
    class B < A; attr_accessor :a; end
    module M; include N; end
    module N; include M; alias b c; alias c b; def d = b(A::X); end
    Y = W
    W = Y
    class C < Y; def go = (a = 1; nil); end
    V = V + [1]
    def wrap(list) = wrap([list])
    Z = [1]
    wrap(Z)\n`;
  expect(report(source).findings.map(({ codemod, status }) => `${codemod} ${status}`)).toEqual([
    "freeze-constants review",
    "explicit-self review",
    "freeze-constants fix",
  ]);
});

test("a file that its edits take over the size limit is still rewritten", () => {
  const finding = 'puts ENV["A"]\n';
  const source = `${finding}#${"-".repeat(10 * 2 ** 20 - finding.length - 2)}\n`;
  expect(report(source)).toMatchObject({ findings: [{ path: "a.rb", status: "fix" }], problems: [] });
});

test("thousands of edits, some of which meet, each land on their place", () => {
  const root = makeProject({ Gemfile: "", "a.rb": repeat(1500, (index) => `C${index} = "é", ENV["A${index}"]\n`) });
  expect(cli(root, ["--write"]).status).toBe(0);
  expect(read(root, "a.rb")).toBe(repeat(1500, (index) => `C${index} = ["é", ENV.fetch("A${index}", nil)].freeze\n`));
});
