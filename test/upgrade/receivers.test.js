// What `upgrade` must not mistake for a removed form, and the forms that only their surroundings show.
import { expect, test } from "vitest";
import { cli, expectFindings, lockFile, makeProject, read, schema } from "../support/project.js";

const check = (files, rails = "7.2.1") =>
  expectFindings({ "Gemfile.lock": lockFile(rails), ...files }, { only: ["removed-rails"] });
const upgrade = (root, ...args) => JSON.parse(cli(root, ["upgrade", ...args, "--format", "json"]).stdout).findings;

test("a path that leads out of the folder for uploads brings that folder", () => {
  const root = makeProject({
    "Gemfile.lock": lockFile("6.0.6"),
    "test/fixtures/a.pdf": "",
    "test/a_test.rb": 'fixture_file_upload("a.pdf")\nfixture_file_upload("/a.pdf")\n',
  });
  expect(upgrade(root, "7.0", "--write").map(({ status }) => status)).toEqual(["fix", "fix"]);
  expect(read(root, "test/a_test.rb")).toBe('fixture_file_upload("../a.pdf")\n'.repeat(2));
  expect(read(root, "test/fixtures/files/.keep")).toContain("fixture_file_upload");
});

test("a helper that the app gives one of Rails' classes may be meant in any of them", () =>
  check({
    "test/test_helper.rb": "class ActiveSupport::TestCase\n  def fixture_path = Pathname.new('a')\nend\n",
    "test/a_test.rb": `
    class ATest < ActionDispatch::IntegrationTest
      def a = fixture_path.join("a") # HOLD: the app's own method
    end
    class BTest < ActiveSupport::TestCase
      let(:file) { fixture_path.join("a") } # HOLD: the app's own method
      def b = fixture_path.join("a")
    end`,
  }));

test("alias_attribute becomes alias_method only where the target is settled and no query names the alias", () =>
  check({
    "db/schema.rb": schema({ hosts: "name", groups: "name", racks: "name" }),
    "app/models/all.rb": `
    module Inheriting
      def inherit(name) = define_method(name) { parent.send(name) }
    end
    class Group < ActiveRecord::Base
      extend Inheriting
      belongs_to :system
      alias_attribute :os, :system # HOLD: defined after the alias
      inherit :system
    end
    class Host < ActiveRecord::Base
      belongs_to :site
      belongs_to :owner
      belongs_to :model
      alias_attribute :label, :name
      alias_attribute :text, :to_s # HOLD: is no attribute
      alias_attribute :place, :site # HOLD: defined after the alias
      alias_attribute :keeper, :owner # HOLD: a query
      def self.kept_by(user) = where(keeper: user)
    end
    class VirtualHost < Host
      def site = parent.site
    end
    module Housed
      extend ActiveSupport::Concern
      included do
        belongs_to :room
        alias_attribute :home, :room # HOLD: is no attribute
      end
    end
    class Rack < ActiveRecord::Base
      include Housed
    end`,
  }));

test("only Rails' cache stores take pool:", () =>
  check({
    "config/environments/production.rb": `
    Rails.application.configure do
      config.cache_store = :dalli_store, nil, { pool_size: 5 }
      config.cache_store = :mem_cache_store, "a", { pool_size: 5 } # FIX
      config.cache_store = STORE, { pool_size: 5 } # HOLD: which store
      config.cache_store = ActiveSupport::Cache::DalliStore.new("a", pool_size: 5)
      puts Rails.application.config.force_ssl
    end`,
  }));

test("an object added to markup", () =>
  check({
    "db/schema.rb": schema({ users: "name" }),
    "app/models/user.rb": "class User < ActiveRecord::Base\nend\n",
    "app/helpers/users_helper.rb": `
    module UsersHelper
      def a(user) = check_box_tag("a", user.id) + " " + user # FIX: def a(user) = check_box_tag("a", user.id) + " " + user.to_s
      def b = "".html_safe << User.first # FIX
      def c(name) = check_box_tag("a") + name
      def d(user) = [user.id] << user
      def own_tag = []
      def e(user) = own_tag << user << user.id
    end`,
  }));

test("a validator's helper is given the record", () =>
  expectFindings(
    {
      "Gemfile.lock": lockFile("7.0.8"),
      "app/validators/short_validator.rb": `
      class ShortValidator < ActiveModel::Validator
        def validate(record) = [check(record), note(record), note(other)]
        def check(record)
          record.errors[:a] << "is long" # FIX
          nil
        end
        def note(thing)
          thing.errors[:a] << "is long" # HOLD
          nil
        end
      end
      class Report
        def errors = {}
      end`,
    },
    { only: ["errors-add"] },
  ));

test("SQL with values put into it is a decision, and a computed direction is none", () => {
  const root = makeProject({
    "Gemfile.lock": lockFile("6.0.6"),
    "db/schema.rb": schema({ rates: "amount" }),
    "app/models/rate.rb": `
    class Rate < ActiveRecord::Base
      def self.near(value) = order("ABS(amount - #{value})")
      def self.by(direction) = order("amount #{direction}")
    end`,
  });
  expect(upgrade(root, "6.1")).toMatchObject([{ line: 2, status: "review" }]);
});

const PATCHES = `
  module ActionView
    class Resolver
      def find_all(name) = cached(name) # HOLD: took its place
    end
    module Helpers
      module Tags
        class Base
          alias_method :old_options, :add_options # HOLD: patches it
        end
      end
    end
    class OptimizedFileSystemResolver # HOLD: patches it
    end
  end
  ActiveRecord::AutosaveAssociation.prepend(Module.new do
    def record_changed?(*) = super # HOLD: patches it
  end)
  class Finder < ActionView::Resolver
    def find_all_with_query(query) = super # HOLD: patches it
  end
  class OwnFinder < ActionView::Resolver
    def cached = 1
    def find = cached
  end
  Rails::TestUnit::Runner.rake_run([]) # HOLD
  Rails::TestUnit::Runner.run([])
  ActiveRecord::NullRelation # HOLD
  ActionView::PathResolver if defined?(ActionView::PathResolver)
  other.rake_run`;

test("what rests on a part of Rails that is gone", () => check({ "config/initializers/patches.rb": PATCHES }));

test("a part of Rails is only missed on the way", () => {
  const root = makeProject({ "Gemfile.lock": lockFile("7.0.8"), "lib/patches.rb": PATCHES });
  expect(upgrade(root, "7.1").map(({ message }) => message)).toEqual([
    "Rails 7.1 has no `ActionView::Helpers::Tags::Base#add_options`",
    "Rails 7.1 has no `Rails::TestUnit::Runner.rake_run`",
    "Rails 7.1 has no `ActiveRecord::NullRelation`",
  ]);
});
