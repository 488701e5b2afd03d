import { describe, test } from "vitest";
import { expectFindings } from "../support/project.js";

const check = (files, values = {}) => expectFindings(files, { only: ["env-fetch"], options: { "env-fetch": values } });

test("each read gets the form that keeps its meaning", () =>
  check({
    "a.rb": `
  a = ENV["A"] || ENV["B"] || "c" # FIX: a = ENV.fetch("A") { ENV.fetch("B", "c") }
  b = given || ENV["A"] || 5 # FIX: b = given || ENV.fetch("A", 5)
  c = ENV["A"] || ENV["B"] # FIX: c = ENV.fetch("A") { ENV.fetch("B", nil) }
  d = (ENV["A"] || 5).to_i # FIX: d = ENV.fetch("A", 5).to_i
  puts (ENV["A"] || 5).to_i # FIX
  e = ENV["A"] || "#{b}" # FIX: e = ENV.fetch("A") { "#{b}" }
  f = ENV["A"] || raise("unset") # FIX: f = ENV.fetch("A") { raise("unset") }
  g = ENV["A"] || # FIX: g = ENV.fetch("A", nil) ||
    later
  h = ENV["A"] || <<~TEXT # FIX: h = ENV.fetch("A", nil) || <<~TEXT
    x
  TEXT
  def i = ENV["A"] || (return 1) # FIX: def i = ENV.fetch("A", nil) || (return 1)
  [1].map { ENV["A"] || it } # FIX: [1].map { ENV.fetch("A", nil) || it }
  j = Integer(ENV["A"]) # FIX: j = Integer(ENV.fetch("A"))
  k = Integer(ENV["A"], exception: false) # FIX: k = Integer(ENV.fetch("A", nil), exception: false)
  l = ENV["A"].to_bool # FIX: l = ENV.fetch("A", nil).to_bool
  m = (ENV["A"].upcase rescue "") # FIX: m = (ENV.fetch("A", nil).upcase rescue "")
  n = ENV[ENV["A"]] # FIX: n = ENV.fetch(ENV.fetch("A", nil), nil)
  case ENV["A"] when "x" then 1 end # FIX`,
  }));

test("the bare form is not used where nil has the method or a caller rescues", () =>
  check({
    "a.rb": `
  class NilClass
    def split(*) = []
  end
  def hosts = ENV["A"].split(",") # FIX: def hosts = ENV.fetch("A", nil).split(",")
  def shout = ENV["A"].upcase # FIX: def shout = ENV.fetch("A", nil).upcase
  def safe
    shout
  rescue NoMethodError
    ""
  end`,
  }));

const DEALT_WITH = `
  1 if ENV["A"] || ENV["B"] # FIX
  ENV["A"] && 1 # FIX
  1 if (a = ENV["A"]) # FIX
  "x" == ENV["A"] # FIX
  ENV["A"].presence || 1 # FIX
  ENV.key?("A") ? ENV["A"].upcase : 1 # FIX: ENV.key?("A") ? ENV.fetch("A", nil).upcase : 1
  def early
    return unless ENV["C"] # FIX
    ENV["C"].split # FIX
  end
  defined?(ENV["A"])
  ENV["A"] ||= "x"`;

describe("options", () => {
  test("safe leaves the reads that deal with nil", () => check({ "a.rb": DEALT_WITH.replace(/ # FIX.*/g, "") }));
  test("all rewrites them with a nil default", () => check({ "a.rb": DEALT_WITH }, { mode: "all" }));
  test("strict raises, except where there is a default", () =>
    check(
      {
        "a.rb": `
    a = ENV["A"] # FIX: a = ENV.fetch("A")
    b = (ENV["A"]) || 1 # FIX: b = (ENV.fetch("A", nil)) || 1
    c = ENV["KEPT"]
    1 if ENV["A"]`,
      },
      { mode: "strict", allow: ["KEPT"] },
    ));
});

describe("stubs", () => {
  const app = (first, second, third = "FIX") => ({
    "lib/mailer.rb": `class Mailer\n  def from = ENV["FROM"] # ${first}\n  def host = ENV["HOST"] # ${second}\nend\n`,
    "lib/other.rb": `class Other\n  def port = ENV["PORT"] # ${third}\nend\n`,
  });
  const spec = (body) => ({ "spec/mailer_spec.rb": `describe Mailer do\n  before do\n${body}\n  end\nend\n` });

  test.each([
    'ENV.stubs(:[]).with("FROM").returns("a")',
    'ENV.expects(:[]).with("FROM")',
    'stub(ENV).[]("FROM") { "a" }',
    'allow(ENV).to receive(:[]).and_call_original\nallow(ENV).to receive(:[]).with("FROM").and_return("a")',
    'allow(ENV).to receive(:fetch).and_call_original\nallow(ENV).to receive(:fetch).with("FROM").and_return("a")',
    '{ "FROM" => "a" }.each { |key, value| allow(ENV).to receive(:[]).with(key).and_return(value) }',
  ])("one key: %s", (stub) => check({ ...app("HOLD: spec/mailer_spec.rb", "FIX"), ...spec(stub) }));

  test.each([
    "allow(ENV).to receive(:[]).and_return(nil)",
    'allow(ENV).to receive(:fetch).with("ELSE").and_return("a")',
    "ENV.stub(:[], 'a') { go }",
  ])("every key in the code under test: %s", (stub) => check({ ...app("HOLD", "HOLD"), ...spec(stub) }));

  test("a helper's keys come from its callers", () =>
    check({
      ...app("HOLD: spec/support/env.rb:2", "FIX"),
      ...spec('with_env("FROM", "a")'),
      "spec/support/env.rb":
        "def with_env(key, value)\n  allow(ENV).to receive(:[]).with(key).and_return(value)\nend\n",
    }));

  test.each(['stub_const("ENV", { "FROM" => "a" })', "allow(ENV).to receive(:[]).and_call_original"])(
    "harmless: %s",
    (stub) => check({ ...app("FIX", "FIX"), ...spec(stub) }),
  );
});

test("templates are rewritten inside their tags", () =>
  check({
    "app/views/a.html.erb": `
    <% # a comment %><%= ENV["A"] %> <%# FIX: <% # a comment %><%= ENV.fetch("A", nil) %> %>
    <% case kind %>
    <% when 1 %><%== ENV["A"] || "é" -%> <%# FIX %>
    <% end %>
    <%= ENV["A"] %><%# rails-codemod:disable env-fetch %>`,
    "lib/generators/thing/templates/thing.rb": 'class <%= name %>\n  A = ENV["A"]\nend\n',
    "lib/tasks/thing.rb.erb": 'A = ENV["A"]\n',
  }));
