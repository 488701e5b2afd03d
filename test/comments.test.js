import { describe, expect, test } from "vitest";
import { SourceFile } from "../src/ruby/source-file.ts";
import { faultsInComments, suppressionsOf } from "../src/run/suppressions.ts";
import { dedent, expectFindings } from "./support/project.js";

test("comments switch codemods off", () =>
  expectFindings({
    "a.rb": `
  A = [ENV["A"]] # rails-codemod:disable env-fetch, freeze-constants -- both
  B = [1] # rails-codemod:disable env-fetch # FIX
  C = ["# rails-codemod:disable freeze-constants"] # FIX
  # rubocop:disable Style
  D = [ENV["A"]]
  # rubocop:enable Style
  E = ENV["A"] # rubocop:todo Style/FetchEnvVar
  class F
    attr_accessor :a
    def go
      a = 1
      a = 2 # rails-codemod:disable explicit-self
    end
  end
  # rails-codemod:disable
  G = [1]`,
  }));

/** The words `a1`, `a2`... of a text that no comment hides from a codemod. */
function leftOn(source, language = "ruby") {
  const file = new SourceFile("file", dedent(source), language);
  const isSuppressed = suppressionsOf(file, { name: "mine", rubocop: "Style/Mine" });
  expect(file.failure).toBeUndefined();
  return [...file.raw.matchAll(/\ba(\d)\b/g)]
    .filter(({ index }) => !isSuppressed(index))
    .map(([, number]) => number)
    .join("");
}

test.each([
  ["# rubocop:disable-next Style/Mine\na1\na2", "2"],
  ["# rubocop:todo-next Lint/Void, Mine -- why\n# more\ndef go\n  a1\nend\na2", "2"],
  ["# standard:disable-next all\ngo(<<~A)\n  #{a1}\nA\na2", "2"],
  ["# rails-codemod:disable-next\r\ngo a1,\r\n  a2\r\na3\r\n", "3"],
  ["go(\n  # rubocop:disable-next Style\n  a1,\n  a2\n)", "2"],
  ["if a1\n# rubocop:disable-next Style\nelse\n  a2\nend", "12"],
  ["def go\n  # rubocop:disable-next Style\n  a1\n  a2\nend", "2"],
  ["# rubocop:disable-next Style/Mine\n\na1", "1"],
  ["# rubocop:disable-next Style/Other\na1", "1"],
  ["# rubocop:next -Mine +Style\na1\na2", "2"],
  ["# rubocop:next -Style/Mine +Lint/Void\na1\na2", "2"],
  ["# rubocop:disable Style\na1\n# rubocop:enable-next Style/Mine\na2\na3", "2"],
  ["# rubocop:disable Style\n# rubocop:next +Style/Mine\na1\na2", "1"],
  ["# rubocop:enable-next Style/Mine\na1\na2", "12"],
])("a directive for the next statement: %j leaves on %j", (source, expected) => {
  expect(leftOn(source)).toBe(expected);
});

test.each([
  ["a1\n# rubocop:push -Style/Mine\na2\n# rubocop:pop\na3", "13"],
  ["# rubocop:push\n# rubocop:disable Style/Mine\na1\n# rubocop:pop\na2", "2"],
  ["# rubocop:disable Style/Mine\n# rubocop:push -Lint +Style\na1\n# rubocop:pop\na2", "1"],
  ["# rubocop:push -Style\n# rubocop:push +Mine\na1\n# rubocop:pop\na2\n# rubocop:pop\na3", "13"],
  ["# rubocop:push -Style +Style/Mine\na1", "1"],
  ["# rubocop:disable Style/Mine\n# rubocop:pop\na1", ""],
  ["# rubocop:push\n# rails-codemod:disable mine\n# rubocop:pop\na1", ""],
])("push and pop: %j leaves on %j", (source, expected) => {
  expect(leftOn(source)).toBe(expected);
});

test.each([
  ["# rubocop:disable-file Style/Mine\na1\na2", "2"],
  ["# rails-codemod:disable-next-line mine\na1\na2", "2"],
  ["a1 # rails-codemod:disable-line mine\na2", "2"],
  ["# rails-codemod:disabled\na1", "1"],
  ["# rails_codemod:disable all\na1", "1"],
  ["# old = [1] # rubocop:disable Style/Mine\na1", "1"],
  ["# # rubocop:disable Style/Mine\na1", "1"],
  ["=begin\n# rubocop:disable Style/Mine\n=end\na1", "1"],
  ["# rubocop:disable Lint/Void # rails-codemod:disable mine\na1", ""],
  ["# rubocop:disable Style/Mine\na1 # rubocop:enable Style/Mine\na2", ""],
  ["# rails-codemod:disable mine\na1 # rails-codemod:enable mine\na2", "2"],
])("only a real directive starts or ends a range: %j leaves on %j", (source, expected) => {
  expect(leftOn(source)).toBe(expected);
});

test.each([
  ["erb", "<%# rails-codemod:disable-next %>\n<%# why %>\n<% if a1 %>\n<%= a2 %>\n<% end %>\n<%= a3 %>\n"],
  ["haml", "-# rubocop:disable-next Style/Mine\n- if a1\n  = a2\n= a3\n"],
  ["slim", "/ rubocop:push -Style/Mine\n= a1\n/ rubocop:pop\n= a3\n"],
])("the directives work in %s", (language, source) => {
  expect(leftOn(source, language)).toBe("3");
});

test("the codemods that weigh a directive read it the same way", () =>
  expectFindings({
    "a.rb": `
  class Order
    attr_accessor :state, :note
    def go
      # rubocop:disable-next Lint/UselessAssignment
      state = 1 # HOLD: is disabled
      note = 1 # FIX
    end
  end
  class Open
    # rubocop:next -Style/MutableConstant
    HOOKS = [1]
    STEPS = [1] # HOLD: open to plugins
  end`,
  }));

describe("a mistake in a comment", () => {
  const faultsIn = (source) => faultsInComments(new SourceFile("a.rb", source), ["env-fetch", "to-fs"]);

  test.each([
    ["# rails-codemod:disable env-fecth", 'unknown codemod "env-fecth"; did you mean "env-fetch"?'],
    ["a # rails-codemod:enable to-fs env_fetch", 'unknown codemod "env_fetch"; did you mean "env-fetch"?'],
    ["a # rails-codemod:disable env-fetch, tofs -- why", 'unknown codemod "tofs"; did you mean "to-fs"?'],
    ["# rails-codemod:disble env-fetch", 'unknown directive "disble"; did you mean "disable"?'],
    ["# rails-codemod: ignore", 'unknown directive "ignore"; expected one of: disable'],
    ["# rails-codemod:disable-next-line\na", 'did you mean "disable-next"?'],
    ["# rails_codemod:disable", 'did you mean "rails-codemod:"?'],
    ["# rails-codemod:disable-next to-fs\n\na", "right above a statement"],
  ])("is named: %j", (source, message) => {
    expect(faultsIn(`\n${source}\n`)).toEqual([
      { path: "a.rb", line: 2, message: expect.stringContaining(message), isError: false, isWarning: true },
    ]);
  });

  test.each([
    "# rails-codemod:disable all -- env-fecth",
    "# rails-codemod:disable env-fetch because of the well-known bug, see above",
    "# rails-codemod:disable rewrite",
    "# rails-codemod: see the manual",
    "# rubocop:disble Style/Foo # a codemod",
    "'# rails-codemod:disble'",
  ])("is not seen in %j", (source) => {
    expect(faultsIn(source)).toEqual([]);
  });
});
