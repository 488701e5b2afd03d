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

describe("the bare form", () => {
  const HANDLER = { "lib/elsewhere.rb": "def other\n  work\nrescue KeyError\nend\n" };
  const reading = (form, around, path = "lib/hosts.rb") =>
    check({ ...HANDLER, [path]: around.replace("READ", `\nENV["A"].split # FIX: ENV.fetch(${form}).split\n`) });

  test.each([
    "def a; READ end\ndef b = a\ndef c = b\ndef d; c; rescue IndexError; end",
    "def a; READ end\ndef b = (a rescue 1)",
    "def a; READ end\ndef b = suppress(NameError) { a }",
    "def a; READ end\nexpect { a }.to raise_error(NoMethodError)",
    "def a = quietly { READ }\ndef quietly; yield; rescue NoMethodError; end",
    "class Job < ActiveJob::Base; def work; READ end; end",
    "class Hosts; def initialize; READ end; end",
    "class Hosts; def a; READ end; HOOKS = [:a]; end",
    "class Hosts; READ end",
    "LATER = -> { READ }",
  ])("is not used in %j", (around) => reading('"A", nil', around));

  test.each([
    ["def a; READ end\ndef b = [1].map { a }"],
    ["def a; work; rescue IOError; READ end"],
    ["Rails.application.configure do READ end", "config/environments/production.rb"],
  ])("is used in %j", (around, path) => reading('"A"', around, path));

  test("is not used where an argument has an effect first", () =>
    check({ "a.rb": 'ENV["A"].split(ask) # FIX: ENV.fetch("A", nil).split(ask)\nENV[name_of :a]\n' }));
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

  test.each([
    'stub_const("ENV", double)',
    'stub_const("::ENV", Hash.new("a"))',
    "Object.stub_const(:ENV, Fake.new) { Mailer.new.from + Mailer.new.host }",
    "allow(ENV).to receive(:[]).with(/O/)",
    "env = ENV\nallow(env).to receive(:[])",
    "allow(ENV).to receive(reader)",
    "expect(ENV).to receive(:fetch).and_call_original",
  ])("whatever the code under test reads: %s", (stub) => check({ ...app("HOLD", "HOLD"), ...spec(stub) }));

  const STRICT = 'allow(ENV).to receive(:fetch).with("ELSE")';
  test.each([
    ["spec/requests/a_spec.rb", STRICT],
    ["spec/a_spec.rb", `describe "a", type: :system do\n${STRICT}\nend`],
    ["test/a_test.rb", "class A < ActionDispatch::IntegrationTest\nsetup { ENV.stubs(:[]) }\nend"],
    ["features/step_definitions/a.rb", `Given("a") { ${STRICT} }`],
    ["spec/a_spec.rb", `shared_context "a" do\nbefore { ${STRICT} }\nend`],
    ["lib/patch.rb", "def ENV.[](key) = Vault.read(key)"],
  ])("all code is run by %s: %j", (path, text) => check({ ...app("HOLD", "HOLD", "HOLD"), [path]: text }));

  test("a test reaches code at any distance, and only what it names", () =>
    check({
      "lib/steps.rb": [1, 2, 3, 4]
        .map((n) => `class Step${n}\n  def go${n} = Step${n + 1}.new.go${n + 1}\nend\n`)
        .join(""),
      "lib/last.rb": 'class Step5\n  def go5 = ENV["A"] # HOLD: may run\n  def idle = ENV["B"] # FIX\nend\n',
      "spec/a_spec.rb": `describe Step1 do\n  it "goes" do\n    ${STRICT}\n    subject.go1\n  end\nend\n`,
    }));

  test("a stub that gives nil matters beyond its subject only for a variable that is set", () =>
    check({
      ".env.test": "SET=1\n",
      "lib/far.rb": 'class Far\n  def a = ENV["SET"] # HOLD\n  def b = ENV["UNSET"] # FIX\nend\n',
      "spec/a_spec.rb": 'it "goes" do\n  allow(ENV).to receive(:[])\n  Far.new.a || Far.new.b\nend\n',
    }));

  test("a fallback in a shared context does not cover other specs", () =>
    check({
      ...app("HOLD", "HOLD"),
      ...spec(STRICT),
      "spec/support/a.rb": 'shared_context "a" do\n  before { allow(ENV).to receive(:fetch).and_call_original }\nend\n',
    }));

  test.each([
    'stub_const("ENV", { "HOST" => nil })',
    'Object.const_set(:ENV, { "HOST" => nil })',
    'stub_env("HOST", nil)',
  ])("a default is not taken for a nil in %s", (stub) =>
    check({
      "lib/site.rb": 'def a = ENV["HOST"] || "a" # HOLD: may be nil\ndef b = ENV["PORT"] || 1 # FIX\n',
      ...spec(stub),
    }),
  );

  test.each(['stub_const("ENV", { "FROM" => "a" })', "allow(ENV).to receive(:[]).and_call_original"])(
    "harmless: %s",
    (stub) => check({ ...app("FIX", "FIX"), ...spec(stub) }),
  );
});

test("what has run before any test starts is out of a stub's reach", () =>
  check({
    "config/initializers/host.rb": 'HOST = ENV["A"] || ENV["B"] # FIX: HOST = ENV.fetch("A") { ENV.fetch("B", nil) }\n',
    "test/test_helper.rb": 'ENV["A"] = ENV["B"] = "a"\nURL = ENV["A"] # FIX\n',
    "test/integration/site_test.rb": 'require "test_helper"\ntest("a") { ENV.stub(:[], "b") { get "/" } }\n',
  }));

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
