import { expect, test } from "vitest";
import { expectFindings, read, schema } from "../support/project.js";

const check = (name, source, others = {}) => expectFindings({ "a.rb": source, ...others }, { only: [name] });

test("class-body-local", () =>
  check(
    "class-body-local",
    `
  class Limits
    most = 3 # FIX: MOST = 3
    doubled = most * 2
    size = 1 # HOLD: calls a method
    format = "a" # HOLD: Ruby has a method
    taken = 1 # HOLD: is taken
    twice = 1 # HOLD: assigned again
    twice = 2
    TAKEN = 2
    attr_reader :size
    def all = [{ most: }, size, format, taken, twice]
    def own(doubled) = doubled
  end
  class Order < ActiveRecord::Base
    states = %w[a] # FIX: STATES = %w[a]
    total = 0 # HOLD: column
    errors = [] # HOLD: ActiveRecord may have
    def all = [states, total, errors]
  end
  class Widget < SomeGem::Base
    colours = [] # HOLD: SomeGem::Base may have
    def all = colours
  end`,
    { "db/schema.rb": schema({ orders: "total" }) },
  ));

test("constant-from-instance-method", async () => {
  const { root } = await check(
    "constant-from-instance-method",
    `
    class Paths
      # The first.
      A = path_for("a") # FIX
      B = path_for("b") # FIX

      # Joins.
      def path_for(name)
        format("%s.json", name)
      end
    end
    class Held
      A = stateful # HOLD: uses its instance
      B = shared # HOLD: also used
      C = both
      D = early # HOLD: not set yet
      LATE = 1
      def stateful = @a
      def shared = 1
      def other = shared
      def both = 1
      def self.both = 1
      def early = LATE
    end`,
  );
  expect(read(root, "a.rb")).toContain(
    'class Paths\n  # Joins.\n  def self.path_for(name)\n    format("%s.json", name)\n  end\n\n  # The first.\n  A = path_for("a")\n  B = path_for("b")\nend\n',
  );
});

test("memoize-falsy", () =>
  check(
    "memoize-falsy",
    `
  class Member
    attr_writer :owner
    def admin
      @admin ||= Admin.find_by(id: id) # FIX: return @admin if defined?(@admin)
    end
    def big? = @big ||= size > 3 # FIX: def big? = defined?(@big) ? @big : (@big = size > 3)
    def owner
      @owner ||= Owner.find_by_id(id) # HOLD: also set
    end
    def paid?
      @paid ||= bills.any? # HOLD: b.rb:2
    end
    def found
      @found ||= Admin.find_by!(id: id)
    end
    def list
      @list ||= []
    end
  end`,
    { "b.rb": "class Guest < Member\n  def reset = @paid = nil\nend\nclass Other\n  def reset = @admin = nil\nend\n" },
  ));

test("defined-check", () =>
  check(
    "defined-check",
    `
  1 if defined?(other.instance_variable_get(name)) # FIX: 1 if other.instance_variable_defined?(name)
  kind = defined?(instance_variable_get(name)) # HOLD: used as a value
  a = 1 unless defined?(a) # FIX: a = 1 if a.nil?
  b = 1 if !defined?(b) # FIX: b = 1 if b.nil?
  1 if defined? Rails && Rails.env && ready # FIX: 1 if defined?(Rails) && Rails.env && ready
  1 if !defined? Rails && ready # HOLD: would bind
  1 if defined?(Rails && ready) # HOLD: parentheses
  c = 1 if defined?(c)
  unless defined?(d) then d = 1 end
  1 if defined?(Rails) && ready`,
  ));

test("colon-method-call", () =>
  check(
    "colon-method-call",
    `
  Time::now # FIX: Time.now
  Config::level ||= 1 # FIX: Config.level ||= 1
  Kernel::Integer("1")
  Java::int
  java::lang::String`,
  ));
