import { expect, test } from "vitest";
import { run } from "../../src/index.ts";
import { expectFindings, lockFile, makeProject, schema } from "../support/project.js";

const check = (name, files, rails = "8.0.1") =>
  expectFindings({ "Gemfile.lock": lockFile(rails, "3.1.8"), ...files }, { only: [name].flat() });
const controller = (body) => ({
  "app/controllers/a_controller.rb": `\n    class AController < ActionController::Base${body}\n    end`,
});
const model = (body) => ({ "app/models/order.rb": `\n    class Order < ActiveRecord::Base${body}\n    end` });

test("action-callbacks", () =>
  check("action-callbacks", {
    ...controller(`
    prepend_around_filter :a # FIX: prepend_around_action :a
    skip_filter :a # HOLD: does not say`),
    "lib/a.rb": `
    module Auth
      def self.included(base) = base.send(:after_filter, :a) # FIX: def self.included(base) = base.send(:after_action, :a)
    end
    class Pipeline
      def self.before_filter(name) = name
      before_filter :a
    end`,
  }));

test("update-attributes", async () => {
  await check("update-attributes", {
    ...model(`
    def go = update_attributes a: 1 # FIX: def go = update a: 1
    def other(record) = record&.update_attributes!(a: 1) # FIX`),
    "app/models/note.rb": `
      class Note < ActiveRecord::Base
        def update(values) = values
        def go = update_attributes(a: 1) # HOLD: its own \`update\`
      end`,
  });
  await check("update-attributes", {
    "a.rb": `
    class Draft
      def update_attributes(values) = values
    end
    class Order < ActiveRecord::Base; end
    Draft.new.update_attributes(a: 1)
    Order.find(1).update_attributes(a: 1) # FIX
    thing.update_attributes(a: 1) # HOLD: a.rb:2`,
  });
  await check("update-attributes", {
    ...controller("\n    def update = @order.update_attributes(a: 1) # HOLD: stubs the old name"),
    "spec/controllers/a_controller_spec.rb": "expect(order).to receive(:update_attributes)\n",
  });
});

test("dynamic-finders", () =>
  check("dynamic-finders", {
    "db/schema.rb": schema({ orders: "city terms_and_conditions" }),
    ...model("\n    def self.find_or_create_by_token(token) = token"),
    "a.rb": `
    class User < ActiveRecord::Base
      has_many :orders
    end
    Order.find_all_by_terms_and_conditions_and_city(a, b) # FIX: Order.where(terms_and_conditions: a, city: b).to_a
    user.orders.find_all_by_terms_and_conditions(a).each(&:save) # FIX: user.orders.where(terms_and_conditions: a).each(&:save)
    Order.find_last_by_city "a" # FIX: Order.where(city: "a").last
    Order.find_or_create_by_city!(a) { |order| order } # FIX: Order.find_or_create_by!(city: a) { |order| order }
    Order.find_all_by_city(a, order: "id") # HOLD: not one value
    Order.find_all_by_colour(a) # HOLD: not one value
    Order.find_or_initialize_by_city(attrs) # HOLD: hash of attributes
    things.find_all_by_a_and_b(a, b) # HOLD: not known
    Order.find_or_create_by_token(a)
    Order.find_by_city(a)`,
  }));

test("render-options", () =>
  check("render-options", {
    ...controller(`
    def a = render(:nothing => true) # FIX: def a = head(:ok)
    def b = (render status: code, nothing: true, layout: false, location: url) # FIX: def b = (head code, location: url)
    def c = render(nothing: quiet?) # HOLD: no plain counterpart
    def d = render(text: "a") # HOLD: text/plain
    def e = render("row", text: "a")`),
    "app/helpers/a_helper.rb": 'module AHelper\n  def a = render(text: "a")\nend\n',
  }));

test("test-request-keywords", () =>
  check("test-request-keywords", {
    "test/a_test.rb": `
    class ATest < ActionController::TestCase
      test "requests" do
        post :create, { id: 1 }, { user_id: 2 }, notice: "a" # FIX: post :create, params: { id: 1 }, session: { user_id: 2 }, flash: { notice: "a" }
        get :index, nil, user_id: 2 # FIX: get :index, session: { user_id: 2 }
        xhr :put, :update, :id => 1 # FIX: put :update, params: { :id => 1 }, xhr: true
        xhr :get, :new # FIX: get :new, xhr: true
        post :create, order_params # FIX: post :create, params: order_params
        post :create, "raw", id: 1 # HOLD: not plainly
        get :index, format: :json
        get :index
      end
    end
    class BTest < ActionDispatch::IntegrationTest
      def test_it = get("/a", {}, "HTTP_ACCEPT" => "a") # FIX: def test_it = get("/a", params: {}, headers: { "HTTP_ACCEPT" => "a" })
    end
    class CTest < ActiveSupport::TestCase
      def test_it = get("/a", id: 1)
    end`,
    "spec/controllers/a_spec.rb": `
    describe AController do
      it { get :show, id: 1 } # FIX
      it { get :show, params: { id: 1 } }
      it { get :show, options } # HOLD: may hold
      before { routes.draw { get "a", to: "a#b" } }
    end`,
    "config/routes.rb": 'get "a", to: "a#b"\n',
  }));

test("errors-add", () =>
  check("errors-add", {
    ...model(`
    def a = errors[:base] << t("a") # FIX: def a = errors.add(:base, t("a"))
    def b = errors[:base] << :blank # HOLD: symbol
    def c = errors[:base] << "a" << "b" # HOLD: is used
    def d(errors) = errors[:base] << "a"`),
    "a.rb": `
    class Import
      attr_reader :errors
      def a = errors[:base] << "a"
    end
    class Check < ActiveModel::Validator
      def validate(record) = record.errors[:a] << "a" # FIX
    end
    thing.errors[:a] << "a" # HOLD: a.rb:2`,
  }));

test("to-fs", () =>
  check("to-fs", {
    "a.rb": `
  Time::DATE_FORMATS[:stamp] = "%H"
  class Name
    def to_s(style = nil) = style
  end
  order.created_at&.to_s(:db) # FIX: order.created_at&.to_fs(:db)
  Time.now.to_s(:stamp) # FIX
  thing.to_s(:short) # HOLD: a.rb:3
  Name.new.to_s(:short)
  255.to_s(16)`,
  }));

test("enum-positional", () =>
  check(
    "enum-positional",
    model(`
    enum :state => %i[a b], :_suffix => true # FIX: enum :state, %i[a b], :suffix => true
    enum kind: KINDS, size: [:s], _scopes: false # FIX: enum :size, [:s], scopes: false
    enum(**definitions) # HOLD: by hand
    enum :done, { a: 0 }`),
  ));

test("serialize-keywords", () =>
  check(
    "serialize-keywords",
    model(`
    class Prefs; end
    serialize :a, Array, default: [] # FIX: serialize :a, type: Array, coder: YAML, default: []
    serialize :b, JSON # FIX: serialize :b, coder: JSON
    serialize :c, Prefs # FIX: serialize :c, type: Prefs, coder: YAML
    serialize :d, NullableSerializer.new(:d, Array) # FIX: serialize :d, coder: NullableSerializer.new(:d, Array)
    serialize :e, SomeGem::Thing # HOLD: does not show
    serialize :f`),
  ));

test("params-expect", () =>
  check(
    "params-expect",
    controller(`
    FIELDS = %i[a b].freeze
    def a = params.require(:order).permit(:a, :b) # FIX: def a = params.expect(order: [:a, :b])
    def b = params.require(:order).permit(*FIELDS) # FIX: def b = params.expect(order: [*FIELDS])
    def c = params.require(:order).permit(FIELDS) # FIX: def c = params.expect(order: FIELDS)
    def d = params.require(:order).permit(:a, lines: [:b]) # HOLD: nested
    def e = params.require(:order).permit!
    def f(params) = params.require(:order).permit(:a)`),
  ));

test("unprocessable-content", async () => {
  const files = (mark) =>
    controller(`
    def a = render(json: { status: :unprocessable_entity }, status: :unprocessable_entity)${mark}
    def b = log(:unprocessable_entity)`);
  await check(
    "unprocessable-content",
    files(" # FIX: def a = render(json: { status: :unprocessable_entity }, status: :unprocessable_content)"),
  );
  await check("unprocessable-content", { ...files(""), "Gemfile.lock": lockFile("8.0.1", "2.2.9") });
  await check("unprocessable-content", { ...files(" # HOLD: Rack 3.1"), "Gemfile.lock": "" });
});

test("removed-ruby", () =>
  check(
    "removed-ruby",
    {
      "a.rb": `
  File.exists?(a) && Order.exists?(a) # FIX: File.exist?(a) && Order.exists?(a)
  a.is_a?(::Fixnum) # FIX: a.is_a?(::Integer)
  ::BigDecimal.new("1") # FIX: BigDecimal("1")
  a.class == Fixnum # HOLD: before Ruby 2.4
  Fixnum if defined?(Fixnum)`,
    },
    "4.2.11",
  ));

test("a rewrite is not offered below its version, nor guessed when that is unknown", async () => {
  await check("rails-upgrade", model("\n    enum state: [:a]"), "6.1.7");
  const root = makeProject(model("\n    enum state: [:a]"));
  const report = await run({ cwd: root, root, only: ["rails-upgrade"], unsafe: true });
  expect(report.findings[0].reason).toContain("--rails-version");
  expect(report.files).toEqual([]);
});

test("overlapping codemods reach the final text in one run", () =>
  check(["rails-upgrade", "ruby-pitfalls", "env-fetch", "freeze-constants"], {
    "db/schema.rb": schema({ orders: "city" }),
    ...model(""),
    ...controller(`
    PATHS = ["a"] + [ENV["A"] || File::exists?("b")] # FIX: PATHS = (["a"] + [ENV.fetch("A") { File.exist?("b") }]).freeze
    def a = render(nothing: true, status: :unprocessable_entity) # FIX: def a = head(:unprocessable_content)
    def b = Order::find_all_by_city(ENV["A"]) # FIX: def b = Order.where(city: ENV.fetch("A", nil)).to_a`),
  }));
