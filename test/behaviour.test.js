// Runs Ruby before and after a rewrite.
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { run } from "../src/index.ts";
import { program } from "./support/programs.js";
import { dedent, lockFile, makeProject, read } from "./support/project.js";
import { bootRuby } from "./support/ruby-wasm.js";

let ruby;
beforeAll(async () => {
  ruby = await bootRuby();
});

async function rewritten(source, only, file = "a.rb") {
  const root = makeProject({ [file]: source, "Gemfile.lock": lockFile("8.0.1", "3.1.8") });
  const { problems } = await run({ cwd: root, root, only, write: true });
  expect(problems).toEqual([]);
  return read(root, file);
}

test.each([
  [
    "explicit-self",
    "nil",
    "5",
    `
    class Gauge
      attr_accessor :level
      def fill
        level = 5
        self
      end
    end
    $out << Gauge.new.fill.level.inspect`,
  ],
  [
    "freeze-constants",
    "[false, false]\n[1, 2]",
    "[true, false]\n[1, 2]",
    `
    KEPT = [1]
    GROWS = [1]
    GROWS << 2
    $out << [KEPT.frozen?, GROWS.frozen?].inspect << GROWS.inspect`,
  ],
  [
    "env-fetch",
    "set\nraised NoMethodError",
    "set\nraised KeyError",
    `
    $out << (ENV["SET"] || raise)
    ENV["UNSET"].split`,
  ],
  [
    "class-body-local",
    "raised NameError",
    "3",
    `
    class Limits
      most = 3
      def allowed = most
    end
    $out << Limits.new.allowed`,
  ],
  [
    "constant-from-instance-method",
    "raised NoMethodError",
    "a.json",
    `
    class Paths
      FIRST = path_for("a")

      def path_for(name)
        "#{name}.json"
      end
    end
    $out << Paths::FIRST`,
  ],
  [
    "memoize-falsy",
    "false\nfalse\n2 ticks",
    "false\nfalse\n1 ticks",
    `
    class Member
      def admin?
        @admin ||= ($ticks += 1).zero?
      end
    end
    member = Member.new
    2.times { $out << member.admin? }`,
  ],
  [
    "defined-check",
    "[true, nil, true]",
    "[false, 1, false]",
    `
    def set?(name) = !!defined?(instance_variable_get(name))
    level = 1 unless defined?(level)
    both = (defined? level && level > 1) ? true : false
    $out << [set?(:@missing), level, both].inspect`,
  ],
  ["colon-method-call", "2.0", "2.0", "$out << Math::sqrt(4)\n"],
  [
    "removed-ruby",
    "raised NoMethodError",
    "[false, true]",
    '$out << [File.exists?("/nowhere"), 1.is_a?(Fixnum)].inspect\n',
  ],
])("%s", async (name, before, after, source) => {
  const result = await rewritten(source, [name]);
  expect(result).not.toBe(dedent(source));
  expect([ruby(dedent(source)), ruby(result)]).toEqual([before, after]);
});

test("generated programs print the same after freeze-constants and env-fetch", async () => {
  let changed = 0;
  await fc.assert(
    fc.asyncProperty(program, async (source) => {
      const result = await rewritten(source, ["freeze-constants", "env-fetch"]);
      changed += Number(result !== source);
      const output = ruby(source);
      expect(output).not.toContain("raised");
      expect(ruby(result)).toBe(output);
    }),
    { seed: 20261221, numRuns: 300 },
  );
  expect(changed).toBeGreaterThan(200);
});
