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
  check(
    "action-callbacks",
    {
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
    },
    "4.2.11",
  ));

test("action-callbacks needs a controller where Rails has lost the name, and leaves a choice between versions", () =>
  check("action-callbacks", {
    "app/controllers/concerns/audited.rb": `
    module Audited
      extend ActiveSupport::Concern
      included { after_filter :audit } # FIX
    end`,
    "app/controllers/b_controller.rb": `
    class BController < ActionController::Base
      respond_to?(:before_action) ? before_action(:a) : before_filter(:a) # HOLD: whether the method exists
    end`,
    "lib/a.rb": `
    module Auth
      def self.included(base) = base.send(:after_filter, :a) # HOLD: no controller is seen to include Auth
    end
    class TrafficController
      before_filter :a # HOLD: not seen to be a controller
    end`,
  }));

test("update-attributes", async () => {
  await check(
    "update-attributes",
    {
      ...model(`
    def go = update_attributes a: 1 # FIX: def go = update a: 1
    def other(record) = record&.update_attributes!(a: 1) # FIX`),
      "app/models/note.rb": `
      class Note < ActiveRecord::Base
        def update(values) = values
        def go = update_attributes(a: 1) # HOLD: its own \`update\`
      end`,
    },
    "6.0.6",
  );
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
  await check(
    "update-attributes",
    {
      ...controller("\n    def update = @order.update_attributes(a: 1) # HOLD: stubs the old name"),
      "spec/requests/checkout_spec.rb": "expect(order).to receive(:update_attributes)\n",
    },
    "6.0.6",
  );
});

test("update-attributes needs a record where Rails has lost the name", () =>
  check("update-attributes", {
    ...model("\n    belongs_to :buyer\n    has_many :lines"),
    ...controller(`
    def load = @order = Order.where(open: true).first
    def wrap = @proxy = OrderResource.find(params)
    def a = @order.update_attributes(a: 1) # FIX
    def b = @order.buyer.update_attributes(a: 1) # FIX
    def c = @order.lines.each { |line| line.update_attributes(a: 1) } # FIX
    def d = @proxy.update_attributes(a: 1) # HOLD: the app's Rails has no such method
    def e(order) = order.update_attributes(a: 1) # HOLD: the app's Rails has no such method`),
  }));

test("update-attributes knows that Mongoid keeps the name", () =>
  check("update-attributes", {
    "Gemfile.lock": `${lockFile("8.0.1")}    mongoid (9.0.2)\n`,
    "a.rb": "thing.update_attributes(a: 1) # FIX",
  }));

test("update-attributes holds a call that does not fit, is probed for, or may be a gem's", async () => {
  await check(
    "update-attributes",
    {
      ...model(`
    def a = update_attributes({ a: 1 }, as: :admin) # HOLD: has 2
    def b = update_attributes # HOLD: has 0
    def c(*given) = update_attributes(*given) # FIX`),
      "a.rb": `
    def editable?(thing) = thing.respond_to?(:update_attributes)
    thing.update_attributes(a: 1) if editable?(thing) # HOLD: whether the method exists at a.rb:1`,
    },
    "5.2.8",
  );
  await check("update-attributes", {
    "Gemfile.lock": `${lockFile("5.2.8")}    her (1.1.1)\n`,
    "a.rb": "thing.update_attributes(a: 1) # HOLD: the gem her",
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
    Order.find_or_create_by_city!(a.city) { |order| order } # FIX: Order.find_or_create_by!(city: a.city) { |order| order }
    Order.find_all_by_city(a, order: "id") # HOLD: not one value
    Order.find_all_by_colour(a) # HOLD: not one value
    Order.find_or_initialize_by_city(values) # HOLD: hash of attributes
    things.find_all_by_a(a) # HOLD: not seen to be a model
    Order.find_or_create_by_token(a)
    Order.find_by_city(a)`,
  }));

test("dynamic-finders goes by the name only while Rails has it", () =>
  check(
    "dynamic-finders",
    {
      "a.rb": `
    things.find_all_by_a(a) # FIX: things.where(a: a).to_a
    things.find_all_by_a_and_b(a, b) # HOLD: not known
    Gem::Specification.find_all_by_name(a) # HOLD: not seen to be a model`,
    },
    "4.0.13",
  ));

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
        post :create, order_params # HOLD: may hold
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

test("test-request-keywords wraps what it cannot read only where Rails has no keywords", async () => {
  const files = (mark) => ({
    "test/a_test.rb": `
    class ATest < ActionDispatch::IntegrationTest
      def fields = { name: "a" }
      def a = post("/a", fields.merge(size: 1)) # FIX: def a = post("/a", params: fields.merge(size: 1))
      def b(extra) = post("/a", fields.merge(extra)) # ${mark}
      def e(key) = post("/a", key => 1) # ${mark}
      def c = post("/a", name: "a", headers: {}) # ${mark}
      def d = post("/a", { name: "a" }, as: :json) # ${mark}
    end`,
  });
  const upgrade = (marked, rails) =>
    expectFindings(
      { "Gemfile.lock": lockFile(rails), ...marked },
      { only: ["test-request-keywords"], railsVersion: "5.2" },
    );
  await upgrade(files("FIX"), "4.2.11");
  await upgrade(files("HOLD: another keyword"), "5.0.7");
  await upgrade({ "spec/requests/a_spec.rb": 'it { get "/a", id: 1 } # FIX' }, "5.0.7");
  await upgrade({ "spec/requests/a_spec.rb": 'it { get "/a", id: 1 } # HOLD: may be a gem' }, "5.2.8");
});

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

test("errors-add needs the receiver and the message to be shown", async () => {
  await check(
    "errors-add",
    {
      ...model(`
    belongs_to :buyer
    def a = buyer.errors[:base] << (late? ? "late" : "early") # FIX
    def b(result) = result.errors[:base] << "a" # HOLD: not seen to be a model
    def c(other) = other.errors.full_messages.any? || other.errors[:base] << "a" # FIX
    def d(rule) = errors[:base] << rule.message # HOLD: symbol
    def e(kind) = errors[:base] << kind.capitalize # HOLD: symbol`),
      "a.rb": `
    module Noting
      def note = errors[:base] << "a" # HOLD: Noting is not seen to be a model
    end`,
    },
    "6.0.6",
  );
  await check("errors-add", model("\n    def a(kind) = errors[:base] << kind # FIX"), "6.1.7");
});

test("to-fs goes by columns and formats, and not by a name", () =>
  check("to-fs", {
    "db/structure.sql": "CREATE TABLE orders (id bigint, due date, paid_at timestamp(6), mandate text);\n",
    "db/schema.rb": 'create_table "notes" do |t|\n  t.date "day"\n  t.string "due"\nend\n',
    "a.rb": `
    Time::DATE_FORMATS.merge!(stamp: "%H")
    order.paid_at.to_s(:short) # FIX
    (note.day + 1).to_s(:long) # FIX
    2.days.ago.to_s(:short) # FIX
    thing.to_s(:db) # FIX
    thing.to_s(:stamp) # FIX
    order.due.to_s(:short) # HOLD: not seen to be a time
    order.mandate.to_s(:long) # HOLD: not seen to be a time
    start_date.to_s(:long) # HOLD: not seen to be a time`,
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

test("serialize-keywords counts only a default coder that the model has", () =>
  check("serialize-keywords", {
    ...model("\n    serialize :a, Array # FIX: serialize :a, type: Array, coder: YAML"),
    "app/models/note.rb": `
    class Note < ActiveRecord::Base
      self.default_column_serializer = JSON
      serialize :b, Array # FIX: serialize :b, type: Array
    end`,
  }));

test("params-expect", () =>
  check(
    "params-expect",
    controller(`
    FIELDS = %i[a b].freeze
    OPEN = %i[a]
    OPEN << { lines: [:b] }
    def a = params.require(:a).permit(:a, :b) # FIX: def a = params.expect(a: [:a, :b])
    def b = params.require(:b).permit(*FIELDS) # FIX: def b = params.expect(b: [*FIELDS])
    def c = params.require(:c).permit(FIELDS) # FIX: def c = params.expect(c: FIELDS)
    def d = params.require(:d).permit(:a, lines: [:b]) # HOLD: nested
    def e = params.require(:e).permit!
    def f(params) = params.require(:f).permit(:a)
    def g = params.require(:g).permit(ids: [], prefs: {}) # FIX: def g = params.expect(g: [ids: [], prefs: {}])
    def h = params.require(:h).permit([FIELDS]) # HOLD: nested
    def i = params.require(:i).permit(*OPEN) # HOLD: nested`),
  ));

test("params-expect holds where a request with other keys alone is of use", () =>
  check("params-expect", {
    ...controller(`
    def a = params.require(:twice).permit(:a) # HOLD: another filter
    def b = params.require(:twice).permit(:b) # HOLD: another filter
    def c = params.require(:inherited).permit(:a) # HOLD: b_controller.rb:2
    def d = params.require(:same).permit(:a) # FIX
    def e = params[:same].present? && params.dig(:same, :a) && params[:same][:a]
    def f = params.require(:elsewhere).permit(:a) # FIX
    def g = params.require(:handed).permit(:a) # HOLD: lib/upload.rb:2
    def h = Upload.new.call(params)
    def i = params.require(:copied).permit(:a) # HOLD: other keys
    def j = params.to_unsafe_h[:copied][:b]`),
    "app/controllers/b_controller.rb": `
    class BController < AController
      def a = params.dig(:inherited, :b)
    end
    class CController < ActionController::Base
      def a = params[:elsewhere][:b]
    end`,
    "lib/upload.rb": "class Upload\n  def call(given) = given[:handed][:file]\nend\n",
  }));

test("params-expect holds where the app or a test watches permit", async () => {
  const filter = (mark) => controller(`\n    def a = params.require(:a).permit(:a) # ${mark}`);
  const setting = (value) => ({
    "config/environments/test.rb": `config.action_controller.action_on_unpermitted_parameters = ${value}\n`,
  });
  await check("params-expect", { ...filter("HOLD: test.rb:1"), ...setting(":log") });
  await check("params-expect", { ...filter("FIX"), ...setting("false") });
  await check("params-expect", {
    ...filter("HOLD: expects a call"),
    "spec/controllers/a_controller_spec.rb": "it { should permit(:a).for(:create) }\n",
  });
});

test("unprocessable-content needs a controller or a test", () =>
  check("unprocessable-content", {
    "app/views/a/show.html.erb": '<%= render "badge", status: :unprocessable_entity %>\n',
    "app/admin/orders.rb": `
    ActiveAdmin.register Order do
      member_action(:pay) { head :unprocessable_entity } # FIX
      show { render "badge", status: :unprocessable_entity } # HOLD: not seen to be a controller
    end`,
    "lib/badge.rb": `
    class Badge < ViewComponent::Base
      def call = render("badge", status: :unprocessable_entity)
      def code = status_code(:unprocessable_entity)
    end`,
    "test/a_test.rb": "assert_response :unprocessable_entity # FIX",
  }));

test("code behind a check of Rails' version stays", () =>
  check("rails-upgrade", {
    "a.rb": `
    if Rails::VERSION::MAJOR < 5
      class CreateOrders < ActiveRecord::Migration; end # HOLD: older version
    end
    class Order < ActiveRecord::Base
      enum state: [:a] if ActiveRecord.version < Gem::Version.new("7") # HOLD: older version
      def stamp
        return Time.now.to_fs(:db) if Rails.version >= "7"
        Time.now.to_s(:db) # HOLD: older version
      end
    end`,
  }));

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
  Fixnum if defined?(Fixnum)
  a.is_a?(Bignum) # HOLD: small integers
  Dir.exists?(a) # HOLD: b_spec.rb:1
  File.exists?(b) if b.respond_to?(:to_path) # FIX
  module Types
    class Integer; end
    Fixnum === 1 # FIX: ::Integer === 1
  end`,
      "spec/b_spec.rb": "allow(Dir).to receive(:exists?)\n",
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
