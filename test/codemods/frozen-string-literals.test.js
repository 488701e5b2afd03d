import { beforeAll, describe, expect, test } from "vitest";
import { run } from "../../src/index.ts";
import { dedent, lockFile, makeProject, read, schema } from "../support/project.js";
import { bootRuby } from "../support/ruby-wasm.js";

const COMMENT = "# frozen_string_literal: true\n";

async function rewrite(files, options = {}) {
  const root = makeProject({ ".ruby-version": "3.3.0\n", ...files });
  const scope = { cwd: root, root, only: ["frozen-string-literals"], ...options };
  const report = await run({ ...scope, write: true });
  expect(report.problems).toEqual([]);
  expect((await run(scope)).files).toEqual([]);
  return { report, text: (name = "lib/a.rb") => read(root, name) };
}

/** The literals that are unfrozen, in all files. */
async function thawedIn(files) {
  const { text } = await rewrite(files);
  return Object.keys(files).flatMap((name) => text(name).match(/\+"[^"]*"|"[^"]*"\.dup/g) ?? []);
}

describe("an edited literal gives the same result in Ruby", () => {
  let ruby;
  beforeAll(async () => {
    ruby = await bootRuby(["stringio", "strscan"]);
  });
  const GROW = 'def grow(text) = $out << (text << "!")\n';

  test.each([
    ['text = "a"\ngrow(text)', 'text = +"a"'],
    ['$out << ("a" << "b")', '(+"a" << "b")'],
    ['$out << "a".force_encoding("BINARY").encoding.name', '"a".dup.force_encoding'],
    ['"ab"[0] = "c"', '"ab".dup[0]'],
    ['"a"&.concat("b")', '"a".dup&.concat'],
    ['grow "a"', 'grow "a".dup'],
    ['grow "a".itself', 'grow "a".dup.itself'],
    ['grow "a" || nil', 'grow "a".dup || nil'],
    ['def give = yield "a"\ngive { grow(_1) }', 'yield "a".dup'],
    ['def give\n  return "a"\nend\ngrow(give)', 'return +"a"'],
    ['grow(false ? nil :"a".to_s)', ':"a".dup.to_s'],
    ['grow(true ?"a" : nil)', '?"a".dup'],
    ["grow(?a)", "?a.dup"],
    ['grow("a" \\\n  "b")', '(+"a" \\\n  "b")'],
    ['grow "a" "b"', '"a" "b".dup'],
    ['grow("#{"a"}")', '(+"#{"a"}")'],
    ["grow(<<~A)\n  a\n    b\nA", "(+<<~A)\n"],
    ["grow <<~A\n  a\nA", "<<~A.dup\n"],
    ["$out << <<A.concat('b')\na\nA", "<<A.dup.concat"],
    ["grow(%q(a))", "(+%q(a))"],
    ["%w[a b].each { grow(_1) }", "%w[a b].map(&:dup).each"],
    ["grow(*%W[a])", "*%W[a].map(&:dup)"],
    ['def fill(text = "a") = grow(text)\nfill', 'text = +"a"'],
    ['def fill(text: "a") = grow(text)\nfill', 'text: +"a"'],
    ['proc { |text = "a"| grow(text) }.call', '|text = "a".dup|'],
    ['proc { |text: "a"| grow(text) }.call', '|text: "a".dup|'],
    ['->(text = "a") { grow(text) }.call', '(text = +"a")'],
    ['grow({ key: "a" }[:key])', 'key: +"a"'],
    ['out = StringIO.new("")\nout.write("a")\n$out << out.string', 'new(+"")'],
    ['scanner = StringScanner.new("a")\nscanner << "b"\n$out << scanner.rest', 'new(+"a")'],
    ['NONE = "a"\n$out << NONE.equal?("a".then { _1 })', 'NONE = +"a"'],
    ["grow(__FILE__.tap(&:clear))", "__FILE__.dup.tap"],
  ])("%j", async (code, edited) => {
    const { text } = await rewrite({ "lib/a.rb": `${GROW}${code}\n` });
    expect(text()).toContain(edited);
    const before = ruby(`${GROW}${code}\n`);
    expect(before).not.toContain("raised");
    expect(ruby(text())).toBe(before);
  });
});

test.each([
  '+"a" << "b"',
  '(+"a") << "b"',
  '"a".dup << "b"',
  '("%s" % 1) << "b"',
  '"#{rand}" << "b"',
  'puts "a".freeze',
  '{ "a" => 1 }.each_key { |key| puts key }',
  'StringScanner.new("a").scan(/a/)',
  'def fill(data)\n  data << 1 if data.is_a?(Array)\nend\nfill("a")',
  'def fill(data)\n  case data\n  when Hash then data.clear\n  end\nend\nfill("a")',
])("%j needs no edit", async (code) => {
  expect((await rewrite({ "lib/a.rb": `${code}\n` })).text()).toBe(`${COMMENT}\n${code}\n`);
});

test.each([
  ["#!/usr/bin/env ruby\n", "\np 1\n"],
  ["#!/usr/bin/env ruby\n# encoding: utf-8\n", "\np 1\n"],
  ["# -*- coding: utf-8 -*-\n", "\n# About it.\np 1\n"],
  ["\uFEFF", "\np 1\n"],
])("the comment goes after %j, with one blank line below", async (head, rest) => {
  for (const given of [rest, rest.slice(1)])
    expect((await rewrite({ "lib/a.rb": head + given })).text()).toBe(head + COMMENT + rest);
});

test("the comment takes the file's line ends", async () => {
  const { text } = await rewrite({ "lib/a.rb": "#!/bin/ruby\r\np 1\r\n" });
  expect(text()).toBe("#!/bin/ruby\r\n# frozen_string_literal: true\r\n\r\np 1\r\n");
});

test("files that have decided, have no code or are templates stay, and a fixture is held", async () => {
  const { report } = await rewrite({
    "lib/a.rb": "# Notes.\n# frozen_string_literal: false\np 1\n",
    "lib/b.rb": "# -*- coding: utf-8; frozen-string-literal: true -*-\np 1\n",
    "lib/c.rb": "# Nothing yet.\n",
    "app/views/a/show.html.erb": "<%= 1 %>",
    "app/views/a/show.json.jbuilder": "json.a 1\n",
    "test/fixtures/sample.rb": "p 1\n",
  });
  expect(report.findings).toMatchObject([{ path: "test/fixtures/sample.rb", line: 1, status: "review" }]);
});

test("each literal has a finding that says why, and a comment at one keeps the whole file", async () => {
  const { report } = await rewrite({
    "lib/a.rb": 'def title = "a"\ndef other = "b"\ndef sent = "c"\n',
    "lib/b.rb": `${COMMENT}title << "!"\nsent.send(ARGV[0])\n`,
    "lib/c.rb": 'p 1\n"a" << "b" # rails-codemod:disable frozen-string-literals\n',
  });
  expect(report.findings.map(({ path, line, message }) => `${path}:${line} ${message}`)).toEqual([
    "lib/a.rb:1 the file's string literals are not frozen",
    "lib/a.rb:1 this string stays unfrozen: changed by `<<` at lib/b.rb:2",
    "lib/a.rb:3 this string stays unfrozen: may be changed after it is sent a method whose name is computed at lib/b.rb:3",
  ]);
});

test.each([
  [{ ".ruby-version": "2.7.8\n" }, true],
  [{ ".ruby-version": "" }, true],
  [{ ".ruby-version": "ruby-3.0.1\n" }, false],
  [{ ".ruby-version": "", ".tool-versions": "nodejs 20\nruby 3.2.2\n" }, false],
  [{ Gemfile: 'ruby ">= 2.7.0"\n' }, true],
  [{ ".ruby-version": "", "Gemfile.lock": lockFile("7.2.1") }, false],
  [{ "a.gemspec": `${COMMENT}spec.required_ruby_version = ">= 2.5"\n` }, true],
  [{ "a.gemspec": `${COMMENT}spec.required_ruby_version = ">= 3.1"\n` }, false],
])("with %j, an interpolated string is unfrozen: %s", async (files, isThawed) => {
  const { text } = await rewrite({ ...files, "lib/a.rb": 'text = "#{rand}"\ntext << "a"\n' });
  expect(text().includes('+"#{rand}"')).toBe(isThawed);
});

test("freeze-constants in the same run freezes only what the comment does not", async () => {
  const { text } = await rewrite(
    { "lib/a.rb": 'NAME = "a"\nLIST = ["a"]\nSHORT = "a ".strip\n' },
    { only: ["freeze-constants", "frozen-string-literals"] },
  );
  expect(text()).toBe(`${COMMENT}\nNAME = "a"\nLIST = ["a"].freeze\nSHORT = "a ".strip.freeze\n`);
});

test("a test's request body is written to, and its parameters are copied", async () => {
  const thawed = await thawedIn({
    "app/controllers/a_controller.rb": `${COMMENT}def create = [params[:id], params[:post][:title].strip!, params[:id].strip!]\n`,
    "test/a_test.rb": 'post "/a", params: "body"\npost :create, params: { id: "id", post: { title: "title" } }\n',
  });
  expect(thawed).toEqual(['+"body"', '+"id"']);
});

test("a factory's string is copied by a column, and kept by an accessor", async () => {
  const thawed = await thawedIn({
    "db/schema.rb": schema({ posts: "title" }),
    "app/models/post.rb": dedent(`
      class Post < ActiveRecord::Base
        attr_accessor :draft
        def tidy = [title.strip!, draft.strip!]
      end`),
    "spec/factories.rb": 'FactoryBot.define do\n  factory :post do\n    title { "a" }\n    draft { "b" }\n  end\nend\n',
    "spec/a_spec.rb": 'FactoryBot.create(:post, title: "c", draft: "d")\n',
  });
  expect(thawed).toEqual(['+"b"', '+"d"']);
});

test("a string is followed through the project's own containers and subclasses", async () => {
  const thawed = await thawedIn({
    "lib/a.rb": `
      class Headers < Hash
        def []=(key, value)
          super(key.downcase, value)
        end
      end
      class Parts
        def []=(name, body)
          body.force_encoding(Encoding::BINARY)
        end
      end
      class Export < CSV
        def self.generate = super("bom")
      end
      def fresh = {}
      plain = fresh
      plain[:a] = "plain"
      plain[:a] << 1
      own = Headers.new
      own[:b] = "own"
      own[:b] << 1
      Gem.anything.parts[:c] = "part"`,
  });
  expect(thawed).toEqual(expect.arrayContaining(['+"bom"', '+"plain"', '+"own"', '+"part"']));
});
