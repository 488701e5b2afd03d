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
  end
  class Ticket < ActiveRecord::Base
    self.table_name = "orders"
    enum :stage, %i[a b]
    stages = [] # HOLD: \`enum\` may define
    def self.listed = stages
  end
  class Shape
    sides = 3 # HOLD: Gem::Polygon may have
    def all = sides
  end
  class Square < Shape
    include Gem::Polygon
  end
  class Wrapper
    delegate_missing_to :inner
    depth = 1 # HOLD: delegates missing
    def all = depth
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
      B = shared # HOLD: also be used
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
    attr_reader :id, :size
    def admin
      @admin ||= Admin.find_by(id: id) # FIX: return @admin if defined?(@admin)
    end
    def big? = @big ||= size > 3 # FIX: def big? = defined?(@big) ? @big : (@big = size > 3)
    def owner
      @owner ||= Owner.find_by_id(id) # HOLD: also be set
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

test("memoize-falsy holds an answer that the object or its class can change", () =>
  check(
    "memoize-falsy",
    `
  class Order < ActiveRecord::Base
    has_many :lines
    def paid? = @paid ||= state == "paid" # HOLD: \`state\` may be written at b.rb:1
    def rush? = @rush ||= speed == "rush" # FIX
    def noted? = @noted ||= note.present? # HOLD: \`note\` may be written
    def empty? = @empty ||= lines.none? # HOLD: \`lines\` may be written at b.rb:2
    def refund = @refund ||= Refund.find_by(order_id: id) # HOLD: a Refund may be written
    def saved? = @saved ||= id.present? # HOLD: until the record is saved
    def refund! = Refund.create!(order_id: id)
    def review = @review ||= Review.find_by(order_id: id) # FIX
    def self.sample = @sample ||= Review.find_by(id: 1) # HOLD: may outlive
  end
  def guest = @guest ||= Review.find_by(id: 1) # HOLD: \`self\` is not known
  class Basket
    def initialize(items, owner, limit)
      @items, @owner, @limit = items, owner, limit
    end
    def full? = @full ||= count > 3 # HOLD: \`@items\` may be changed
    def count = @items.size
    def add(item) = @items.push(item)
    def staff? = @staff ||= @owner.staff? # HOLD: \`@owner\` may be changed
    def hire
      @owner.promote
      true
    end
    def strict? = @strict ||= @limit.zero? # FIX
    def late? = @late ||= Time.now.hour > 17 # HOLD: \`Time.now\`
    def odd? = @odd ||= mystery.odd? # HOLD: \`mystery\`
    def note = @note ||= Note.find_by(limit: @limit) # HOLD: asked again
    def renew_note
      log(note)
      Notes.prepare
      note
    end
  end
  class Import
    SEEN = []
    def self.remember(row) = SEEN << row
    def initialize(job, user, queue) = (@job, @user, @queue = job, user, queue)
    def any? = @any ||= SEEN.any? # HOLD: Import::SEEN may be changed
    def done? = @done ||= @job.done? # HOLD: \`@job\` may be changed
    def run = @job.finish
    def listed? = @listed ||= @user.listed? # HOLD: \`@user\` may be changed
    def list = Directory.enter(user: @user)
    def ready? = @ready ||= @queue.ready? # HOLD: a loop
    def wait = (sleep 1 until ready?)
    def seat = @seat ||= Seat.find_by(row: 1) # HOLD: put right
    def seat! = seat || Seating.call
  end`,
    {
      "db/schema.rb": schema({ orders: "state speed note" }),
      "b.rb": 'order.update!(state: "paid")\norder.lines << line\norder.note ||= "a"\n',
    },
  ));

test("memoize-falsy holds an answer that the request can change", () =>
  check(
    "memoize-falsy",
    `
  class PagesController < ActionController::Base
    def page = @page ||= Page.find_by(slug: params[:slug]) # FIX
    def cart = @cart ||= Cart.find_by(id: session[:cart]) # FIX
    def visit = session[:seen] = true
  end
  class CartsController < ActionController::Base
    def cart = @cart ||= Cart.find_by(id: session[:cart]) # HOLD: \`session\` may be changed
    def create = session[:cart] = 1
  end
  class SignupsController < ActionController::Base
    def staff? = @staff ||= current_user&.staff? # HOLD: the session may be changed
    def create = sign_in(params[:user])
  end`,
  ));

test("defined-check keeps a nil that was given on purpose", () =>
  check("defined-check", "def a(size)\n  size = 1 unless defined?(size) # HOLD: on purpose\nend\n", {
    "app/views/a/_row.html.erb": `
    <% title = "a" unless defined?(title) %> <%# HOLD: show.html.erb:1 %>
    <% wide = true unless defined?(wide) %> <%# FIX %>`,
    "app/views/a/show.html.erb": '<%= render "row", title: nil, wide: false %>\n',
  }));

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
