// The forms that have a codemod of their own, beyond those of test/codemods/rails-upgrade.test.js.
import { test } from "vitest";
import { expectFindings, lockFile, schema } from "../support/project.js";

const check = (name, files, rails = "7.1.3") =>
  expectFindings({ "Gemfile.lock": lockFile(rails, "3.1.8"), ...files }, { only: [name] });
const model = (body) => ({
  "db/schema.rb": schema({ orders: "state notes" }),
  "app/models/order.rb": `\n    class Order < ActiveRecord::Base${body}\n    end`,
});

test("template-names", () =>
  check("template-names", {
    "app/views/orders/show.html.erb": "",
    "app/views/orders/list.html.erb": "",
    "app/views/orders/list.json.jbuilder": "",
    "app/views/orders/_row.html.erb": "",
    "app/views/orders/_row.text.erb": "",
    "app/views/orders/add.js.erb": `
    <%= render "row.html.erb", order: order %> <%# FIX: <%= render partial: "row", formats: [:html], locals: { order: order } %> %>
    <%= render("row.html.erb") { 1 } %> <%# HOLD: by hand %>`,
    "app/views/orders/edit.html.erb": `
    <%= render "orders/row.html.erb" %> <%# FIX %>
    <%= render "orders/row" %>`,
    "app/controllers/orders_controller.rb": `
    class OrdersController < ActionController::Base
      def a
        render "show.html.erb" # FIX: render "show"
        render template: "orders/list.json.jbuilder" # FIX: render template: "orders/list", formats: [:json]
        respond_to { |format| format.json { render "list.json" } } # FIX: respond_to { |format| format.json { render "list" } }
        render "missing.html.erb" # HOLD: no such template
        render file: "public/404.html"
        render pdf: "list", template: "orders/list.html.erb"
        markdown.render("notes.html")
      end
    end`,
  }));

test("errors-add takes push, messages and a validator's text option", () =>
  check("errors-add", {
    ...model(`
      validates :state, short: { message: "is long" }, odd: { message: :even }
      def check
        errors[:state].push("is bad") # FIX: errors.add(:state, "is bad")
        errors.messages[:state] << "is worse" # FIX: errors.add(:state, "is worse")
        errors[:state].push("a", "b") # HOLD: each message
        nil
      end`),
    "app/validators/validators.rb": `
    class ShortValidator < ActiveModel::EachValidator
      def validate_each(record, name, value)
        record.errors[name] << (options[:message] || "is long") # FIX
      end
    end
    class OddValidator < ActiveModel::EachValidator
      def validate_each(record, name, value)
        record.errors[name] << (options[:message] || "is even") # HOLD: may be a symbol
      end
    end`,
  }));

test("to-fs takes a computed format only where it is Rails'", () =>
  check("to-fs", {
    "lib/a.rb": `
    def stamp(style) = Time.now.to_s(style) # FIX: def stamp(style) = Time.now.to_fs(style)
    def digits(base) = 255.to_s(base)
    def other(thing, style) = thing.to_s(style)`,
  }));

test("enum-positional drops the underscore of an option after a name", () =>
  check(
    "enum-positional",
    model(`
      enum :state, { open: 0 }, _prefix: true # FIX: enum :state, { open: 0 }, prefix: true
      enum :kind, { a: 0 }, suffix: true`),
  ));

test.each([
  ["7.1", " # FIX: serialize :notes, coder: YAML"],
  ["7.0", ""],
])("serialize-keywords and a call without a coder, under the defaults of %s", (defaults, mark) =>
  check("serialize-keywords", {
    "config/application.rb": `class Application < Rails::Application\n  config.load_defaults ${defaults}\nend\n`,
    ...model(`\n      serialize :notes${mark}\n      serialize :state, coder: JSON`),
  }),
);

test("unprocessable-content renames status 413 too", () =>
  check("unprocessable-content", {
    "app/controllers/a_controller.rb": `
    class AController < ActionController::Base
      def a = head(:payload_too_large) # FIX: def a = head(:content_too_large)
    end`,
  }));
