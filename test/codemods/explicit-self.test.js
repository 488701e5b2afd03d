import { describe, test } from "vitest";
import { expectFindings, lockFile, schema } from "../support/project.js";

const check = (files) => expectFindings(files, { only: ["explicit-self"] });
const order = (body) =>
  check({
    "db/schema.rb": schema({ orders: "total state note customer_id" }),
    "app/models/order.rb": `\n      class Order < ActiveRecord::Base${body}\n      end`,
  });

describe("slips", () => {
  test("each shape is fixed, with all its assignments", () =>
    order(`
    def never_read
      if paid?
        state = "paid" # FIX: self.state = "paid"
      else
        state = "open" # FIX: self.state = "open"
      end
    end
    def updates_first
      total += 1 # FIX: self.total += 1
      note ||= "" # FIX
      state &&= state.strip # FIX
    end
    def reads_itself
      note = note.strip # FIX: self.note = note.strip
      state = "new" if state.blank? # FIX
      puts({ state: })
      save
    end
    def hides
      puts note
      note = "x" if odd? # FIX
      puts note
    end
    def sums
      total = 0 # FIX
      lines.each { |line| total += line.price } # FIX
      save
    end
    def chained
      note = state = nil # FIX: self.note = self.state = nil
      save
    end
    def in_transaction
      transaction { state = "x" } # FIX
      nil
    end`));

  test("deliberate locals get no finding", () =>
    order(`
    def read_later
      total = 1
      total * 2
    end
    def accumulates
      total = 1
      total += tax
    end
    def assigned_on_every_path
      puts note
      if odd? then note = "a" else note = "b" end
      puts note
    end
    def read_only_in_its_branch
      puts note
      if odd?
        note = "a"
        puts note
      end
    end
    def copies
      note = self.note
      state = self[:state]
      self.total = total = 3
    end
    def recursive
      total = ->(n) { n.zero? ? 0 : total.call(n - 1) }
    end
    def loops
      note = generate until note && unique?(note)
    end
    def labels = paginate(total = 10)
    def evaluates
      note = "x"
      eval("note")
    end
    def matches(line)
      /(?<note>.+)/ =~ line
      nil
    end
    def self.sweep
      state = "void"
      nil
    end`));

  test("doubtful ones are held, with the evidence", () =>
    order(`
    belongs_to :customer
    def closed?
      paid? && state = "closed" # HOLD: was \`==\` meant
    end
    def branch
      return if note = lookup # HOLD: condition
    end
    def notify
      customer ||= Customer.first # HOLD: association
      customer.ping
    end
    def both
      note = note.strip # HOLD: calls the writer itself
      self.note = note
    end
    def retrying
      total ||= 0 # HOLD: runs again
      save!
    rescue
      retry if (total += 1) < 3 # HOLD
    end
    def gross
      total = 2 # HOLD: app/models/order.rb:27
    end
    def wrapped = gross
    def shown = "#{wrapped}"
    def split(line)
      note, rest = line.split # HOLD: placeholder
      rest
    end
    def drawn
      Pdf.generate { note = "x"; nil } # HOLD: not known in the block
    end
    def negative
      total ||= 1 # HOLD: mean something else
      total -1
    end`));

  test("a writer or reader that leads back is held", () =>
    check({
      "a.rb": `
    class Tag
      attr_reader :slug
      def slug=(value)
        @slug = value
        tidy
      end
      def tidy
        slug = "x" # HOLD: call itself
        nil
      end
      attr_writer :size, :secret
      def size
        size ||= 3 # HOLD: call itself
      end
      def bump
        secret += 1 # HOLD: no reader
        nil
      end
    end
    class Post < ActiveRecord::Base
      before_save :stamp
      def token=(value)
        update!(digest: value)
      end
      def stamp
        token = "x" # HOLD: call itself
      end
    end`,
    }));
});

describe("signs that the write was meant", () => {
  test("a method that is named for a change, and would otherwise make none", () =>
    check({
      "lib/sign.rb": `
    class Sign
      attr_accessor :text
      def reset
        text = "" # FIX
        [:done]
      end
      def reset_all
        text = "" # HOLD: leftover
        @lit = false
        [:done]
      end
      def set_label
        text = "a" # HOLD: leftover
        [:label]
      end
      def summary
        text = "b" # HOLD: leftover
        [set_label]
      end
    end`,
    }));

  test("a callback, validation, initializer or writer, and the steps that only they take", () =>
    order(`
    before_validation :tidy, if: :stale
    validate :check
    before_create { note = "new"; audit } # FIX
    def tidy
      state = "tidy" # FIX
      round_up
      shared
      self.total = estimate
    end
    def round_up
      total = 10 # FIX
      audit
    end
    def shared
      note = "shared" # HOLD: leftover
      audit
    end
    def report = shared
    def estimate
      note = "estimate" # HOLD: leftover
      5
    end
    def stale
      note = "stale" # HOLD: leftover
      age > 3
    end
    def check
      note = "checked" # FIX
      customer_id = owner.id # HOLD: leftover
      errors.add(:base) if odd?
    end
    def initialize(*)
      state = "fresh" # FIX
      super
    end
    def code=(code)
      note = code # FIX
      audit
    end
    def spin
      note = "spin" # HOLD: leftover
      spin
      audit
    end`));

  test("a callback counts through concerns and subclasses, and not in another class", () =>
    check({
      "db/schema.rb": schema({ orders: "note state", carts: "note" }),
      "a.rb": `
      module Noted
        def self.included(base)
          base.before_save :annotate
        end
      end
      module Stated
        extend ActiveSupport::Concern
        included { before_save :restate }
        def restate = (state = "a"; audit) # FIX
      end
      class Order < ActiveRecord::Base
        include Noted, Stated
        aasm { event(:pay) { transitions to: :paid, after: :stamp } }
        def stamp = (note = "c"; audit) # FIX
      end
      class Rush < Order
        def annotate = (note = "a"; audit) # FIX
      end
      class Cart < ActiveRecord::Base
        def annotate = (note = "b"; audit) # HOLD: leftover
      end`,
    }));

  test("a callback that checks does not get to overwrite a foreign key", () =>
    order(`
    before_save :adopt, :guard, :vet
    def adopt = (customer_id = owner.id; audit) # FIX
    def guard
      customer_id = owner.id # HOLD: leftover
      throw :abort if locked?
    end
    def vet = sound?
    def sound? = (note = "a"; total > 0) # HOLD: named as a check`));

  test("a callback that runs once the record is written shows nothing", () =>
    order(`
    after_commit :announce
    def announce
      state = lookup # HOLD: leftover
      Mailer.ping(self)
    end`));

  test("a save, validation or look at the changes that can follow", () =>
    order(`
    def by_helper = (state = "a"; store!) # FIX
    def store! = transaction { save! }
    def acceptable?(text) = (note = text; valid?) # FIX
    def differs?(text) = (note = text; note_changed?) # FIX
    def save(**) = (state = "b"; super) # FIX
    def other_record = (state = "c"; customer.save) # HOLD: leftover
    def one_column = (state = "d"; update_column(:total, 1)) # HOLD: leftover
    def too_early = (save; state = "e"; total) # HOLD: leftover
    def other_branch
      if odd?
        state = "f" # HOLD: leftover
        audit
      else
        save
      end
    end
    def leaves_first
      if odd?
        state = "g" # HOLD: leftover
        return total
      end
      save
    end
    def set_in_earnest
      state = lookup # HOLD: the attribute is set at
      update!(state: "h")
    end`));

  test("the end of a branch, unless the method is there for its answer", () =>
    order(`
    def refuse
      if odd?
        note = "odd" # FIX
        return false
      end
      audit
    end
    def mark
      note = "a" if odd? # FIX
      audit
    end
    def summary
      note = "b" if odd? # HOLD: may be its answer
      { total: total }
    end
    def lookup
      note = "c" if odd? # HOLD: that value is used
      Remote.post(1)
    end
    def shown = puts(lookup)
    def editable?(user)
      note = "d" if odd? # HOLD: named as a check
      true
    end
    def can_ship
      state = "e" # HOLD: named as a check
      true
    end
    def remind
      customer_id = owner.id if odd? # HOLD: leftover
      audit
    end
    def charge
      state = Gateway.post(total) # HOLD: what the call
    end
    def mean
      note = "e" if odd? # HOLD: may be its answer
      lines.average(:price)
    end
    def gross
      state = "f" # HOLD: leftover
      result = total * 2
    end
    def sound
      state = "g" # HOLD: leftover
      return false if odd?
      true
    end
    def both
      state = "h" # HOLD: leftover
      total = 2 # HOLD: that value is used
    end
    def twice = both * 2
    def caption(given)
      note ||= given # HOLD: build up the answer
      note ||= "none" # HOLD
    end`));

  test("a value that may be used out of sight", () =>
    order(`
    def to_param = (note = "a") # HOLD: promises a value
    def label = (note = "b") # HOLD: called by its name
    def self.choices = Form.select(all, :id, :label)
    def weight = (total = 1) # HOLD: may be used
    def self.heavy(thing) = thing.weight > 3
    def settle = (total = 0) # FIX
    private :settle`));

  test("a value that a template prints", () =>
    check({
      "app/models/badge.rb": `
      class Badge
        attr_accessor :text
        def caption = (text = "a") # HOLD: app/views/badges/show.html.erb:1
      end`,
      "app/views/badges/show.html.erb": "<%= @badge.caption %>\n",
    }));

  test("a text that quotes the attribute, and is handed on", () =>
    order(`
    before_save do
      note = "Changed: #{note}" # HOLD: only for its use
      Mailer.ping(note)
    end
    before_save { note = "#{note}!" } # FIX`));

  test("a block's own local", () =>
    order(`
    def import(rows)
      rows.each { |row| note = row.note; Line.create!(row) } # HOLD: local of the block
      rows.each { |row| state = "bad" if row.bad? } # FIX
      rows.each { |row| total = row.total; save! } # FIX
      save
    end`));

  test("a disabled Lint/UselessAssignment", () =>
    order(`
    def a
      state = 1 # rubocop:disable Style/Foo, Lint/UselessAssignment -- kept # HOLD: is disabled
      note = 1 # standard:disable Lint/UselessAssignment # HOLD: is disabled
      total = 1 # rubocop:disable Lint/Void -- not Lint/UselessAssignment # FIX
    end
    # rubocop:todo Lint
    def b = (state = 1) # HOLD: is disabled
    # rubocop:enable all
    def c = (state = 1) # FIX`));
});

describe("writers that do more than set a value", () => {
  test("those that reach the database at once", () =>
    order(`
    has_many :lines
    has_one :invoice
    has_and_belongs_to_many :people
    def a = (lines = []; save) # HOLD: at once
    def b = (invoice = nil) # HOLD: at once
    def c = (person_ids = [1]; save) # HOLD: at once
    def d
      line_ids = [1] # FIX
      note = "one line" # FIX
      save
    end
    def lines=(list)
      super(list.compact)
    end
    def token=(value)
      update_column(:note, value)
    end
    def e = (token = "x") # HOLD: update_column`));

  test("those that would raise", () =>
    order(`
    STATES = %w[open paid].freeze
    enum state: STATES
    belongs_to :customer
    attr_readonly :total
    attr_accessor :gone
    after_destroy :clear
    after_commit(on: :destroy) { note = nil } # HOLD: destroyed
    def a = (state = odd? ? :open : "paid"; save) # FIX
    def b = (state = :ok; save) # HOLD: enum
    def c = (state = reply.code; save) # HOLD: enum
    def d = (customer = Customer.find_by_tax_id(1); save) # FIX
    def e = (customer = "Ada"; save) # HOLD: may not be a record
    def f = (customer = owner.name; save) # HOLD: may not be a record
    def g = (destroy; note = "gone") # HOLD: frozen
    def h = (total = 1; save) # HOLD: attr_readonly
    def clear
      note = nil # HOLD: destroyed
      gone = true # FIX
    end`));

  test("a setting that would move a working model", () =>
    order(`
    table_name = "purchases" # HOLD: uses now
    primary_key = "code" # HOLD: not shown to be a column`));

  test.each([
    ["7.0.8", ""],
    ["7.1.0", "# FIX"],
    [undefined, "# HOLD: --rails-version"],
  ])("password_challenge= on Rails %s", (version, mark) =>
    check({
      "Gemfile.lock": version ? lockFile(version) : "",
      "a.rb": `class A < ActiveRecord::Base\nhas_secure_password\ndef go(old)\npassword_challenge = old ${mark}\nsave\nend\nend\n`,
    }),
  );
});

describe("what the project does not show", () => {
  test("an accessor that is read and never set", () =>
    check({
      "a.rb": `
      class Parcel
        attr_accessor :label, :weight, :route, :unread
        def prepare
          label = print_label # HOLD: nothing is seen to set it
          weight = weigh
          route = plan
          unread = 1
          [label, weight, route, unread]
        end
        def describe = [label, weight, route]
        def reweigh = (@weight = 1)
      end
      Parcel.new.route = 1
      class Form
        attr_accessor :title
        def initialize(values) = values.each { |key, value| send("#{key}=", value) }
        def a = (title = 1; title + 1)
        def b = title
      end`,
    }));

  test("patches of a class from outside", () =>
    check({
      "db/migrate/1_add.rb": "add_column :issues, :lane, :integer\nchange_table(:shop_items) { |t| t.string :tag }\n",
      "a.rb": `
      Issue.class_eval do
        def a = (lane = 1; other = 2; save) # HOLD: patches Issue
      end
      module Tagged
        def b = (tag = 1; save) # HOLD: patches Shop::Item
        Shop::Item.prepend self
      end
      class Bug < Issue
        def c = (lane = 1; save) # HOLD: patches Issue
      end
      Wiki.class_eval do
        def d = (lane = 1; save)
      end`,
    }));

  test("a module without hosts, and a writer that calls by a computed name", () =>
    check({
      "a.rb": `
      module Loose
        attr_accessor :mode
        def reset = (mode = nil) # HOLD: nothing is seen to include Loose
      end
      class Lamp
        def mode=(mode)
          send("enter_#{mode}")
        end
        def enter_dim = (mode = :dim; nil) # HOLD: computed name
      end`,
    }));
});

describe("what self is", () => {
  test("callbacks run on the record, scopes and other DSLs do not", () =>
    order(`
    before_save { state = "a" } # FIX
    validate -> { note = "b" } # FIX
    before_save :x, if: -> { state = "c" } # HOLD: condition
    scope :open, -> { state = "d"; all } # HOLD: not known
    define_method(:reset) { total = 0; nil } # FIX
    concerning :Closing do
      included { after_save { note = "e" } } # FIX
      def close
        state = "f" # FIX
      end
    end
    def with_own_helper
      quietly { total = 1; nil } # FIX
    end
    aasm { state :closed, before_enter: Proc.new { total = 2 } } # FIX
    aasm { event(:shut) { after { total = 3 } } } # FIX
    def evaluates = eval("1")
    def quietly = yield`));

  test("modules take the writers of all their hosts", () =>
    check({
      "a.rb": `
      module Stamped
        def stamp
          at = 1 # FIX
          by = 2 # HOLD: Plain also includes
          nil
        end
      end
      class Plain
        include Stamped
        attr_accessor :at
      end
      class Rich
        attr_accessor :at, :by
      end
      module Hooked
        def self.included(base)
          base.extend(ClassMethods)
          base.class_eval { attr_accessor :flag }
        end
        module ClassMethods
          attr_accessor :mode
          def strict!
            mode = :strict # FIX
          end
        end
      end
      module Decorator
        def touch
          by = 3 # FIX
        end
        Rich.prepend self
      end`,
      "b.rb": `
      Rich.include(Stamped)
      Rich.send(:include, Hooked)
      Rich.class_eval do
        def raise_flag
          flag = true # FIX
          mode = :none
          nil
        end
      end`,
    }));

  test("constants resolve lexically, then by ancestors", () =>
    check({
      "a.rb": `
    class Base; end
    module Shop
      class Base
        attr_accessor :price
      end
      class Item < Base
        def free = (price = 0; nil) # FIX
      end
      class Other < ::Base
        def free = (price = 0; nil)
      end
    end
    class Shop::Compact < Base
      def free = (price = 0; nil)
    end
    Old = Shop::Base
    class Aliased < Old
      def free = (price = 0; nil) # FIX
    end`,
    }));
});

describe("writers", () => {
  test.each([
    ["attr_writer :a", "a"],
    ["attr_accessor :b\nalias a= b=", "a"],
    ["attr_accessor :b\nalias_method :a=, :b=", "a"],
    ["define_method(:a=) { |value| value }", "a"],
    ["def_delegators :@inner, :a=, :b", "a"],
    ["def_delegator :@inner, :b=, :a=", "a"],
    ["delegate :a=, to: :inner, prefix: true", "inner_a"],
    ["alias_attribute :a, :b", "a"],
    ["enum a: { x: 1 }, _prefix: true", "a"],
    ["enum :a, { x: 1 }", "a"],
    ["store :bag, accessors: [:a], suffix: :kept", "a_kept"],
    ["composed_of :a", "a"],
    ["delegated_type :a, types: []", "a"],
    ["def_instance_delegators :@inner, :a=", "a"],
    ["accepts_nested_attributes_for :lines", "lines_attributes"],
    ["has_secure_password :pin", "pin_confirmation"],
    ["validates :email, confirmation: true", "email_confirmation"],
    ["validates :terms, acceptance: true", "terms"],
    ["thread_mattr_accessor :a", "a"],
    ["config_accessor :a", "a"],
    ["attr_internal :a", "a"],
    ["has_rich_text :a", "a"],
    ["has_one_attached :a", "a"],
    ["mount_uploader :a, Uploader", "a"],
    ["monetize :price_cents", "price"],
  ])("%s", (macro, name) =>
    check({ "a.rb": `class A < ActiveRecord::Base\n${macro}\ndef go\n${name} = 1 # FIX\nnil\nend\nend\n` }),
  );

  test("macros that only look alike define none", () =>
    check({
      "a.rb": `
    class Current < ActiveSupport::CurrentAttributes
      attribute :user, :account
      def self.clear = (account = nil; nil) # FIX
    end
    class Doc
      include Mongoid::Document
      field :title
      def clear = (title = nil; nil) # FIX
    end
    Point = Struct.new(:x) do
      def clear = (x = 0; nil) # FIX
    end
    Frozen = Data.define(:x) do
      def clear = (x = 0; nil)
    end
    class DocType < GraphQL::Schema::Object
      field :title, String
      def clear = (title = nil; nil)
    end
    class DocSerializer < ActiveModel::Serializer
      attribute :title
      has_many :tags
      def clear = (title = nil; tags = nil; nil)
    end
    class Mailer < ActionMailer::Base
      attr_writer :message
      cattr_accessor :quiet, instance_writer: false
      def clear = (message = nil; quiet = true; nil)
    end
    class Job < ActiveJob::Base
      queue_adapter = :inline # FIX: self.queue_adapter = :inline
      table_name = "jobs"
    end`,
    }));
});

describe("tables", () => {
  const model = (header, column, mark = "# FIX") =>
    `${header}\n  def go\n    ${column} = 1 ${mark}\n    nil\n  end\nend\n`;

  test("names follow Rails and the app's inflections", () =>
    check({
      "db/schema.rb": schema({
        criteria: "a",
        cacti: "b",
        api_keys: "c",
        shop_items: "d",
        post_notes: "e",
        posts: "f",
        bases: "g",
        cars: "h",
        gear: "i",
      }),
      "db/queue_schema.rb": schema({ jobs: "j" }),
      "config/initializers/inflections.rb": `
      ActiveSupport::Inflector.inflections(:en) do |inflect|
        inflect.irregular "cactus", "cacti"
        inflect.acronym "API"
        inflect.uncountable %w[gear]
      end`,
      "lib/engine.rb": "module Shop\n  class Engine < Rails::Engine\n    isolate_namespace Shop\n  end\nend\n",
      "app/models/all.rb": [
        model("class Criterium < ActiveRecord::Base", "a"),
        model("class Cactus < ActiveRecord::Base", "b"),
        model("class APIKey < ActiveRecord::Base", "c"),
        model("class Shop::Item < ActiveRecord::Base", "d"),
        model("class Post < ActiveRecord::Base", "f"),
        model("class Post::Note < ActiveRecord::Base", "e"),
        model("class Basis < ActiveRecord::Base\n  self.abstract_class = true", "g", ""),
        model("class Car < Basis", "h"),
        model("class Gear < ActiveRecord::Base", "i"),
        model("class Job < ActiveRecord::Base", "j"),
        model("class Computed::Car < ActiveRecord::Base\n  self.table_name = ENV.fetch('T')", "h", ""),
        model("class Plain::Car", "h", ""),
      ].join(""),
    }));

  test("migrations are replayed in order, without their rollbacks", () =>
    check({
      "db/migrate/9_create.rb": `
      class Create < ActiveRecord::Migration[6.0]
        def change
          create_table(:things) { |t| t.string :a, :b, :c; t.references :owner, polymorphic: true; t.index :z }
        end
      end`,
      "packs/x/db/migrate/20200101000000_change.rb": `
      class Change < ActiveRecord::Migration[6.0]
        def change
          rename_table :things, :widgets
          change_table(:widgets) { |t| t.rename :a, :d; t.remove :b }
          reversible { |way| way.down { remove_column :widgets, :d } }
          execute "ALTER TABLE widgets DROP COLUMN c"
        end
      end`,
      "packs/x/app/models/widget.rb": `
      class Widget < ActiveRecord::Base
        def go
          d = 1 # FIX
          owner_type = "A" # FIX
          a = b = c = z = nil
        end
      end`,
    }));

  test("each app of a repository has its own schema", () =>
    check({
      "one/config/application.rb": "",
      "one/db/schema.rb": schema({ cars: "a", vans: "a" }),
      "one/app/models/car.rb": model("class Car < ActiveRecord::Base", "a"),
      "two/config/application.rb": "",
      "two/db/schema.rb": schema({ vans: "b" }),
      "two/app/models/van.rb": model("class Van < ActiveRecord::Base", "a", ""),
    }));
});
