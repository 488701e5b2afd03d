import { describe, expect, test } from "vitest";
import { run } from "../../src/index.ts";
import { expectFindings, makeProject, read } from "../support/project.js";

const check = (files, options) => expectFindings(files, { only: ["freeze-constants"], ...options });

describe("shapes", () => {
  test("new values are frozen, whatever builds them", () =>
    check({
      "a.rb": `
    A = [1].freeze
    B = A + [2] # FIX: B = (A + [2]).freeze
    C = A.map { _1 } # FIX: C = A.map { _1 }.freeze
    D = { a: 1 }.merge b: 2 # FIX: D = ({ a: 1 }.merge b: 2).freeze
    E = Set[1] # FIX
    F = (1..3).to_a # FIX
    G = "%d" % 1 # FIX: G = ("%d" % 1).freeze
    H = ([1]) # FIX: H = ([1]).freeze
    I = <<~TEXT.strip # FIX: I = <<~TEXT.strip.freeze
      a
    TEXT
    J = [1].freeze + [2] # FIX
    K = [1].freeze # FIX
      .map { _1 }
    L = 1, 2 # FIX
    Größe = [1] # FIX
    M = A.first
    N = A.map
    O = Unknown.list + [1]
    P = A.size * 2
    Q = Hash.new(0) # HOLD: empty
    R = Hash.new { |hash, key| hash[key] = key }.merge(a: 1) # HOLD: default block
    S = +"open"`,
    }));

  test("the magic comment freezes plain strings only", () =>
    check({
      "a.rb": `
    # frozen_string_literal: true
    A = "a" "b"
    B = <<~TEXT
      one
      two
    TEXT
    C = "#{A}" # FIX
    D = A + "c" # FIX`,
    }));

  test("deep freezes each nested literal by the same standard", () =>
    check(
      {
        "a.rb": `
    TABLE = { # FIX
      kept: [1, "a"], # FIX: kept: [1, "a".freeze].freeze,
      grows: [1], # HOLD: a.rb:9
      words: %w[a b], # FIX: words: %w[a b].freeze,
    }
    DONE = [[1]].freeze # FIX: DONE = [[1].freeze].freeze
    ROWS = [[1]].freeze # HOLD
    TABLE[:kept].first
    TABLE[:grows] << 2
    ROWS.each { |row| row.pop }`,
      },
      { options: { "freeze-constants": { deep: true } } },
    ));
});

const lines = (count, line) => Array.from({ length: count }, (_, index) => `${line(index)}\n`).join("");

const HELPERS = `
  class Box
    attr_accessor :items
    def initialize(items = nil, extra: nil) = (@items, @extra = items, extra)
    def add = @items.push(1)
    def add_extra = @extra.push(1)
  end
  class Shelf < Struct.new(:rows); end
  class Array
    def grow = push(1)
  end
  def append_to(list) = list << 1
  def pass_on(...) = append_to(...)
  def spread(*lists) = lists.each { |list| list.clear }
  def same(list) = list
  def twice(list) = list + list
`;
const using = (code, mark) => check({ "a.rb": `X = [1] # ${mark}\n`, "helpers.rb": HELPERS, "b.rb": `${code}\n` });

describe("a change is found", () => {
  test.each([
    "X.sort!",
    "X[0] += 1",
    "X[0], y = 1, 2",
    "X.send(:push, 1)",
    "X.public_send(name)",
    "[1].each(&X.method(:push))",
    "X.tap { |list| list.pop }",
    "X.tap(&:pop)",
    "X.then { _1.pop }",
    "X.to_a.presence.pop",
    "X.clone.pop",
    "X.each {}.pop",
    "Box.new(X.each {})",
    "X.extend(Sortable)",
    "def X.special; end",
    "class << X; end",
    "X.grow",
    "(ok ? X : []).pop",
    "(given || X).pop",
    "(X ||= fallback) << 1",
    "Array(X).pop",
    "Array.wrap(X).pop",
    "options.fetch(:a, X).pop",
    "options.fetch(:a) { X }.pop",
    "Y = X\nY.pop",
    "$list = X\ndef go = $list.pop",
    "a, b = X, 1\na.pop",
    "list = []\nloop { list.pop; list = X }",
    "case X\nin list then list.pop\nend",
    "[X].each { |list| list.pop }",
    "[X].each(&:pop)",
    "for list in [X] do list.pop end",
    "{ a: X }[:a].pop",
    "{ a: X }.merge(b: 1).each { |_, list| list.pop }",
    "{ a: X }.values.first.pop",
    "table = {}\ntable[:a] = X\ntable[:a].pop",
    "table = {}\ntable[:a] ||= X\ntable[:a].pop",
    "Hash.new(X)[:a].pop",
    "rows = []\nrows << X\nrows.last.pop",
    "[1].map { X }.first.pop",
    "[1].inject(X) { |all, one| all << one }",
    "[1].inject(X, :<<)",
    "append_to(X)",
    "append_to(*[X])",
    "pass_on(X)",
    "spread([], X)",
    "same(X).pop",
    "Box.new(X)",
    "Box.new([], extra: X)",
    "box.items = X",
    "Shelf.new(X).rows.pop",
    "grow = ->(list) { list.pop }\ngrow.call(X)",
    "get = -> { X }\nget.call.pop",
    "def give = yield(X)\ngive { |list| list.pop }",
    "def take = yield.pop\ntake { X }",
    "class A; def go(list) = list.pop; end\nclass B < A; def go(list = X) = super; end",
    "class A; def list = X; end\nclass B < A; def list = super << 1; end",
    "class A; def list = X; alias rows list; end\nthing.rows.pop",
    "class A; def list = X; end\nthing.try(:list).pop",
    "class A; def list = X; end\nthings.map(&:list).each(&:pop)",
    "class A; def list = X; end\nclass B; delegate :list, to: :a, prefix: true; def go = a_list.pop; end",
    "class A; def list = @list ||= X; def go = list.pop; end",
    "class A; @@list = X; def go = @@list.pop; end",
    "class A; class_attribute :list, default: X; end\nA.list << 1",
    "class A; class_attribute :list; self.list = X; end\nclass B < A; list << 1; end",
    "module A; mattr_accessor(:list) { X }; end\nA.list.pop",
    "class A; def set = instance_variable_set(:@list, X); def go = @list.pop; end",
    "class A; include ActiveModel::Model; attr_accessor :list; end\nA.new(list: X).list.pop",
    "module Fill; def go = @list.pop; end\nclass A; include Fill; def initialize = @list = X; end",
    "class A; attr_accessor :list; def set; list = X; nil; end; def go = list.pop; end",
    "config.list = X\nconfig.list << 1",
    "Object.const_get(:X).pop",
    "describe 'x' do\n let(:list) { X }\n it { list.pop }\nend",
    "allow(X).to receive(:first)",
    "Gem.call(X)",
    "Stripe::Charge.create(items: X)",
    "OptionParser.new.parse!(X)",
    "session[:list] = X",
    "class A < Thor; def go; @options = X; nil; end; end",
    "class A < Gem::Base; def columns = X; end",
    "class A; def list = X; def go(name) = send(name).pop; end",
    'class A; def new_list = X; end\nthing.send("#{kind}_list").pop',
    "class A; def list = X; delegate :push, to: :list; end",
    "class A; delegate :push, to: :X; end",
    "class A; def list = X; delegate_missing_to :list; end",
    "class A < ActiveRecord::Base; attr_accessor :list; def go = list.pop; end\nowner.items.create(list: X)",
    "def go\n  list = X\n  eval(code)\nend",
    "class A\n class_eval <<~RUBY\n def go = X.pop\n RUBY\nend",
  ])("%s", (code) => using(code, "HOLD"));

  test("through templates, and in text that does not parse", () =>
    check({
      "app/controllers/pages_controller.rb": `
      class PagesController < ActionController::Base
        SHOWN = [1] # HOLD: show.html.erb:1
        PASSED = [1] # HOLD: _row.html.erb:1
        SLIM = [1] # HOLD: show.html.slim:1
        ALIASED = [1] # HOLD: show.html.haml:2
        BROKEN = [1] # HOLD: lib/broken.rb:1
        READ = [1] # FIX
        def show
          @shown, @slim = SHOWN, SLIM
          render "row", locals: { cells: PASSED }
        end
      end`,
      "app/views/pages/show.html.erb": "<% @shown << 2 %>",
      "app/views/pages/_row.html.erb": "<%= cells.shift %>",
      "app/views/pages/show.html.slim": "- @slim.unshift 2\n",
      "app/views/pages/show.html.haml":
        "- list = PagesController::ALIASED\n- list.pop\n- PagesController::READ.each do |n|\n  = select_tag :a, PagesController::READ\n",
      "lib/broken.rb": "PagesController::BROKEN << 1\ndef (\n",
    }));

  test("through lookups by a computed name", () =>
    check({
      "a.rb": `
    class Form
      NEW_FIELDS = [1] # HOLD
      OTHER = { a: 1 } # FIX
      def add(kind) = self.class.const_get("#{kind}_FIELDS") << 1
    end
    class Hooks
      BEFORE = [1] # HOLD: const_get
      def self.list(name) = const_get(name)
    end
    Hooks.list(:BEFORE).push(2)`,
      "b.rb": "SETTINGS = { a: 1 } # FIX\n",
      "c.rb": "Object.const_get(type).delete(id)\n",
    }));
});

describe("no change is seen in", () => {
  test.each([
    "X.dup.pop",
    "(X + [1]).pop",
    "[*X].pop",
    "list = X\nlist += [1]\nlist.pop",
    "list = X\nlist = list.dup\nlist.pop",
    "list = []\nlist.pop\nlist = X",
    "[].concat(X).pop",
    "twice(X).pop",
    "same(X).size\nsame([]).pop",
    "{ a: X, b: [] }[:b].pop",
    "table = { a: X }\ntable[:c] = 1",
    "first, = X\nfirst << 1",
    "X.each { |item| item << 1 }",
    "User.where(id: X)",
    "validates :a, inclusion: { in: X }",
    "Regexp.union(X)",
    "CSV.generate { |csv| csv << X }",
    "class Order < ActiveRecord::Base; end\nOrder.create!(tags: X)",
    "def pair = [[], X]\nfirst, _ = pair\nfirst << 1",
    "{ a: X }.each { |key, _| key.clear }",
    "send(name).pop",
    "module Other; X = Mutex.new; X.extend(A); end",
    "class A; def initialize = @list = X; end\nclass B; def go = @list.pop; end",
    "# X.pop\nputs 'X.pop'",
  ])("%s", (code) => using(code, "FIX"));
});

test("a hash that leaves the project is held, unless the receiver only reads it", () =>
  check({
    "a.rb": `
  class Client
    OPTIONS = { a: 1 } # HOLD: which is not known to leave it alone
    NESTED = { a: 1 } # HOLD
    URL = { a: 1 } # HOLD: outside the project
    STORED = { a: 1 } # HOLD
    SPLAT = { a: 1 } # FIX
    MERGED = { a: 1 } # FIX
    WHERE = { a: 1 } # FIX
    LOOPED = { a: 1 } # FIX
    OWN = { a: 1 } # FIX
    def go
      Http.get("/", OPTIONS)
      Http.get("/", headers: NESTED)
      session[:prefs] = STORED
      Http.get("/", **SPLAT)
      Http.get("/", MERGED.merge(b: 2))
      User.where(WHERE)
      look(OWN)
      LOOPED.each { |key, value| puts key }
    end
    def look(table) = table[:a]
    def default_url_options = URL
  end`,
  }));

test("a string is trusted to gems, but not to a buffer or to a trail that is lost in the project", () =>
  check({
    "a.rb": `
  SENT = "a" # FIX
  BUFFER = "a" # HOLD: as a buffer
  READ_INTO = "a" # HOLD: as a buffer
  COMPUTED = "a" # HOLD: whose name is computed
  SETTING = "a" # HOLD: c.rb:1
  Http.get(SENT, path: SENT)
  StringIO.new(BUFFER)
  socket.read(4, READ_INTO)
  thing.send(name, COMPUTED)
  Rails.configuration.x.host = SETTING`,
    "b.rb": "def host = Rails.configuration.x.host\n",
    "c.rb": 'host << "/"\n',
  }));

test("what a stub returns is followed into the code that calls its method", () =>
  check({
    "lib/report.rb": "class Report\n  def go(api) = api.rows.pop\n  def size(api) = api.cells.size\nend\n",
    "spec/report_spec.rb": `
  ROWS = [1] # HOLD: lib/report.rb:2
  BY_KEY = [1] # HOLD: lib/report.rb:2
  BY_BLOCK = [1] # HOLD: lib/report.rb:2
  CELLS = [1] # FIX
  it "goes" do
    allow(api).to receive(:rows).with(1).and_return(ROWS)
    allow(api).to receive(:rows) { BY_BLOCK }
    double(rows: BY_KEY)
    api.stubs(:cells).returns(CELLS)
  end`,
  }));

test("a reason says what is established, and which step was guessed", async () => {
  const { report } = await check({
    "a.rb": `
  class Menu
    SURE = [1] # HOLD
    NAMESAKE = [1] # HOLD
    def entries = NAMESAKE
    def add = SURE.push(2)
  end`,
    "b.rb": "other.entries.pop\n",
  });
  expect(report.findings.map(({ reason }) => reason)).toEqual([
    "changed by `push` at a.rb:5",
    "may be changed by `pop` at b.rb:1, if it is what `entries` gives at b.rb:1",
  ]);
});

test.each([
  ["wrapping", `${"[".repeat(9)}X${"]".repeat(9)}${".first".repeat(9)}.pop`],
  [
    "guesses",
    `${lines(30, (n) => `class A${n}; def step_${n}(list) = other.step_${n + 1}(list); end`)}class B; def step_30(list) = list.pop; end\nother.step_0(X)`,
  ],
  ["places", `class A; def list = X; end\n${lines(1200, () => "other.list.size")}`],
])("a search that reaches a bound on %s holds the constant", (_, code) => using(code, "HOLD: may be changed"));

describe("a name that many classes define", () => {
  const namesakes = Object.fromEntries(
    Array.from({ length: 45 }, (_, n) => [`lib/c${n}.rb`, `class C${n}; def add_to(text) = text.size; end\n`]),
  );

  test.each([
    ["none changes the value", "FIX", "thing.add_to(TEXT)"],
    [
      "one changes it",
      "HOLD: may be changed by `<<`",
      "class D; def add_to(text) = text << 1; end\nthing.add_to(TEXT)",
    ],
    ["the receiver is another", "FIX", "class D; def add_to(text) = text << 1; end\nC1.new.add_to(TEXT)"],
    [
      "a module that may be mixed in changes it",
      "HOLD: may be changed by `<<`",
      "module M; def add_to(text) = text << 1; end\nclass D; end\nD.new.add_to(TEXT)",
    ],
    [
      "a module that may be prepended changes it",
      "HOLD: may be changed by `<<`",
      "module M; def add_to(text) = super(text << 1); end\nC1.new.add_to(TEXT)",
    ],
  ])("is followed into each of them: %s", (_, mark, code) =>
    check({ ...namesakes, "a.rb": `TEXT = "a" # ${mark}\n${code}\n` }),
  );

  test("is told apart by its receivers, however often it is called", () =>
    check({
      "a.rb": `
    LIST = [1] # FIX
    class A; def list = LIST; end
    class B; def list = []; end
    class C; def build = B.new; end
    ${lines(450, () => "C.new.build.list.pop")}`,
    }));
});

test("an example's `let` is not the controller's method of that name", () =>
  check({
    "app/controllers/a_controller.rb": `
  class AController < ActionController::Base
    HEADER = [1] # FIX
    FOOTER = [1] # HOLD: may be changed
    def show = header.size
    private def header = HEADER
    private def footer = FOOTER
  end`,
    "spec/a_spec.rb": "describe A do\n  let(:header) { [] }\n  it { header.pop; footer.pop }\nend\n",
  }));

test("a constant that is meant for other repositories to change is held", () =>
  check({
    "lib/tables.rb": `
  # Tables::SHOWN[:new] = 1 adds one.
  module Tables
    SHOWN = { a: 1 } # HOLD: as the comment shows
    # Plugins may add their own.
    INVITED = [1] # HOLD: going by the comment
    # If you add one, update the test. Tables::LISTED.first is the default.
    LISTED = [1] # FIX
  end
  class Person
    PUBLIC = [1] # rubocop:disable Style/MutableConstant
    SEARCHED = [1] # HOLD: open to plugins
    TITLE = "person" # FIX
  end`,
  }));

test.each([
  "mattr_accessor :plugins\n@@plugins = PLUGINS",
  "class_attribute :plugins, default: PLUGINS",
  "class << self; attr_accessor :plugins; end\nself.plugins = PLUGINS",
  "attr_accessor :plugins\ndef initialize = @plugins = PLUGINS",
])("the default of a gem's setting is its users' to change: %s", async (setting) => {
  const editor = (mark) => ({ "lib/editor.rb": `class Editor\nPLUGINS = [:link] # ${mark}\n${setting}\nend\n` });
  await check({ ...editor("HOLD: a setting for the gem's users"), "editor.gemspec": "" });
  await check(editor("FIX"));
});

test("only Builder takes a target to write into", () =>
  check({
    "a.rb": `
  BLANK = "_blank" # FIX
  XML = "<a/>" # HOLD: as a buffer
  link_to("a", "/", target: BLANK)
  Builder::XmlMarkup.new(target: XML)`,
  }));

test("a class-body local that becomes a constant in the same run is not frozen if it is changed", async () => {
  const root = makeProject({ "a.rb": "class A\n  list = [1]\n  kept = [1]\n  def add = list.push(kept.first)\nend\n" });
  await run({ cwd: root, root, only: ["class-body-local", "freeze-constants"], write: true });
  expect(read(root, "a.rb")).toBe(
    "class A\n  LIST = [1]\n  KEPT = [1].freeze\n  def add = LIST.push(KEPT.first)\nend\n",
  );
});
