// Each `is(expression)` in these projects is followed by the type that it must get.
import { expect, test } from "vitest";
import { argumentsOf, defineCodemod, run } from "../src/index.ts";
import { dedent, lockFile, makeProject } from "./support/project.js";

function spelled(type) {
  switch (type.is) {
    case "unknown":
      return "?";
    case "oneOf":
      return type.options.map(spelled).sort().join("|");
    case "instance":
      return type.name === "NilClass" ? "nil" : type.name;
    case "class":
      return `${type.name}.class`;
    case "relation":
      return `Relation<${type.model}>`;
    case "list":
      return `[${spelled(type.element)}]`;
    case "hash":
      return `{${spelled(type.key)} => ${spelled(type.value)}}`;
    case "form":
      return `Form<${spelled(type.record)}>`;
  }
}

const APP = {
  "Gemfile.lock": lockFile("7.1.3"),
  "db/schema.rb": `
    ActiveRecord::Schema[7.1].define(version: 1) do
      create_table "shelves" do |t|
        t.string "label", null: false
        t.date "built_on"
        t.string "colours", array: true, null: false
        t.string "state"
        t.text "notes"
      end
      create_table "books" do |t|
        t.integer "pages"
      end
    end`,
  "app/models/shelf.rb": `
    class Shelf < ActiveRecord::Base
      has_many :books
      has_many :writers, through: :books, source: :author
      has_many :loans, as: :item
      has_one :newest, class_name: "Book"
      enumerize :state
      serialize :notes
      delegate :author, to: :newest, prefix: true
      def thickest = @thickest ||= books.max_by(&:pages)
      def label = super.strip
    end`,
  "app/models/book.rb": `
    class Book < ActiveRecord::Base
      belongs_to :shelf
      belongs_to :author, class_name: "Person"
      scope :long, -> { where(pages: 500..) }
      def self.longest = order(:pages).last
    end`,
  "app/models/person.rb": "class Person < ActiveRecord::Base\nend\n",
  "app/models/loan.rb": "class Loan < ActiveRecord::Base\n  belongs_to :item, polymorphic: true\nend\n",
};

/** Asks in the order of the files, and again in the reverse, which must make no difference. */
async function expectTypes(files) {
  const marks = /\bis\(.*#~ (.*?)(?: %>)?$/;
  const expected = Object.entries(files).flatMap(([name, text]) =>
    dedent(text)
      .split("\n")
      .flatMap((line, index) => (marks.test(line) ? [`${name}:${index + 1} ${marks.exec(line)[1]}`] : [])),
  );
  const root = makeProject({ ...APP, ...files });
  for (const isReversed of [false, true]) {
    let found;
    const visit = ({ project }) => {
      const calls = project.nodesNamed("is");
      found ??= (isReversed ? calls.toReversed() : calls).map(
        (call) =>
          `${call.file.path}:${call.file.lineAt(call.start)} ${spelled(project.inferType(argumentsOf(call)[0]))}`,
      );
      return {};
    };
    const { problems } = await run({
      cwd: root,
      root,
      only: ["probe"],
      load: [defineCodemod({ name: "probe", summary: "", visit })],
    });
    expect(problems).toEqual([]);
    expect(found.toSorted()).toEqual(expected.toSorted());
  }
}

test("associations, scopes, queries and columns", () =>
  expectTypes({
    "lib/a.rb": `
    shelf = Shelf.find(1)
    is(shelf.books.long.where(id: 1)) #~ Relation<Book>
    is(shelf.books.longest) #~ Book|nil
    is(shelf.writers.first) #~ Person|nil
    is(shelf.newest) #~ Book|nil
    is(shelf.build_newest) #~ Book|nil
    is(shelf.loans.last.item) #~ ?
    is(Shelf.find(shelf_ids)) #~ ?
    is(Shelf.find([1, 2])) #~ ?
    is(Shelf.first(2)) #~ [Shelf]
    is(Shelf.count) #~ ?
    is(shelf.built_on) #~ Date|nil
    is(shelf.colours) #~ [String|nil]
    is(shelf.state) #~ ?
    is(shelf.notes) #~ ?`,
  }));

test("the elements of lists and relations", () =>
  expectTypes({
    "lib/a.rb": `
    Book.long.each_with_index { |book, n| is([book, n]) } #~ [Book|Integer]
    Book.all.map.with_index { |book, _| is(book) } #~ Book
    Book.find_each { is(_1) } #~ Book
    is(Book.all.map(&:shelf).compact) #~ [Shelf]
    is(Shelf.all.flat_map(&:books)) #~ [Book]
    is(Book.all.index_by(&:pages)[1]) #~ Book|nil
    Book.all.group_by(&:shelf).each { |_, books| is(books) } #~ [Book]
    is(Book.all.map) #~ ?
    mixed = [Book.new]
    mixed << Person.new
    is(mixed) #~ [Book|Person]
    filled = []
    fill(filled)
    is(filled) #~ [?]`,
  }));

test("what methods return", () =>
  expectTypes({
    "lib/a.rb": `
    class Finder
      def pick = Book.new
      def same(value) = value
      def deepest(book) = book.pages ? deepest(book) : Shelf.new
    end
    class PersonFinder < Finder
      def pick = Person.new
    end
    shelf = Shelf.new
    is(shelf.thickest) #~ Book|nil
    is(shelf.newest_author) #~ Person|nil
    is(shelf.label) #~ String
    is(Finder.new.pick) #~ Book
    is([Finder.new, PersonFinder.new].first.pick) #~ Book|Person
    is(Finder.new.same(shelf)) #~ Shelf
    is(Finder.new.deepest(Book.new)) #~ Shelf`,
  }));

test("locals, by the writes that reach them", () =>
  expectTypes({
    "lib/a.rb": `
    def go(thing, filters)
      found = Book.new
      found = found.shelf
      is(found) #~ Shelf|nil
      found = Person.new if thing
      is(found) #~ Person|Shelf|nil
      query = Book.all
      filters.each { |filter| query = query.where(filter) }
      is(query) #~ Relation<Book>
      is(thing) #~ ?
      is(thing) if thing.is_a?(Book) #~ Book
    rescue KeyError => error
      is(error) #~ KeyError
    end`,
  }));

test("parameters, where every caller is seen", () =>
  expectTypes({
    "app/jobs/stamp_job.rb": `
    class StampJob < ActiveJob::Base
      def perform(book) = is(book) #~ Book
    end`,
    "app/mailers/notice_mailer.rb": `
    class NoticeMailer < ActionMailer::Base
      def overdue(person) = is(person) #~ Person
    end`,
    "lib/clerk.rb": `
    class Clerk
      def initialize(shelf) = is(shelf) #~ Shelf
      def stamp(item, by: nil) = is([item, by]) #~ [Book|Person|nil]
      def lend(item) = is(item) #~ ?
      def hidden(item) = is(item) #~ Book|Integer
      def uncalled(item) = is(item) #~ ?
      def each_book = yield(Book.new)
      def run(name) = send(name, 1)
    end
    clerk = Clerk.new(Shelf.new)
    clerk.stamp(Book.new, by: Person.new)
    clerk.lend(Book.new)
    anybody.lend(anything)
    clerk.hidden(Book.new)
    clerk.run(:hidden)
    clerk.each_book { |book| is(book) } #~ Book
    StampJob.set(wait: 1).perform_later(Book.new)
    NoticeMailer.overdue(Person.new).deliver_later`,
  }));

test("instance variables, from each action into its templates and their partials", () =>
  expectTypes({
    "config/routes.rb": "devise_for :people\n",
    "app/controllers/shelves_controller.rb": `
    class ShelvesController < ActionController::Base
      before_action :load_shelf, only: %i[show update]
      def show = is(@subject) #~ Shelf|nil
      def update = render(:edit)
      def index
        @subject = Book.all
        is(current_person) #~ Person|nil
      end
      private
      def load_shelf = @subject = Shelf.find(params[:id])
    end`,
    "app/views/shelves/index.html.erb": `
    <% is(@subject) #~ Relation<Book>|nil %>
    <% is(@never_set) #~ ? %>
    <%= render partial: "row", collection: @subject, as: :entry %>
    <%= render @subject %>`,
    "app/views/shelves/edit.html.haml": `
    - is(@subject) #~ Shelf|nil
    = form_with model: [:admin, @subject] do |form|
      = render "fields", form: form, extra: anything`,
    "app/views/shelves/_fields.html.slim": `
    - is(form) #~ Form<Shelf>
    - is(extra) #~ ?
    = form.fields_for :books do |nested|
      - is(nested.object) #~ Book`,
    "app/views/shelves/new.html.erb": `
    <%= form_for(Book.new) { |form| %><% is(form.object) #~ Book %>
    <% } %>
    <%= simple_form_for(Person.new) { |form| %><% is(form.object) #~ Person %>
    <% } %>`,
    "lib/helpers/chart.rb": "class Chart\n  def params = { a: 1 }\nend\n",
    "app/helpers/shelves_helper.rb": "module ShelvesHelper\n  def featured = Book.new\nend\n",
    "app/views/shelves/show.html.erb": "<% is([featured, params]) #~ [ActionController::Parameters|Book] %>\n",
    "app/views/shelves/_row.html.erb": "<% is(entry) #~ Book %>\n",
    "app/views/books/_book.html.erb": "<% is(book) #~ Book %>\n",
  }));

test("instance variables of other objects", () =>
  expectTypes({
    "lib/cart.rb": `
    class Cart
      attr_accessor :owner
      def initialize
        @owner = Person.new
        @items = []
      end
      def add = @items << Book.new
      def show = is(@items) #~ [Book]|nil
    end
    Cart.new.owner = Shelf.new
    is(Cart.new.owner) #~ Person|Shelf|nil`,
  }));

test("shared code gives each call and each class its own type", () =>
  expectTypes({
    "app/models/concerns/ranked.rb": `
    module Ranked
      def top = order(:rank).first
    end
    Book.extend Ranked
    Person.extend Ranked`,
    "lib/a.rb": `
    class Presenter
      class_attribute :model
      attr_reader :shown
      def initialize(shown) = @shown = shown
      def newest(query = Loan.all) = query.order(:id).last
      def measured = yield
      def each_of(records, &block) = records.each(&block)
      def keep(value) = @kept ||= value
    end
    class BookPresenter < Presenter
      self.model = Book
    end
    class ShelfPresenter < Presenter
      self.model = Shelf
    end
    books = BookPresenter.new(Book.new)
    is(books.shown) #~ Book|nil
    is(ShelfPresenter.new(Shelf.new).shown) #~ Shelf|nil
    is(BookPresenter.model) #~ Book.class|nil
    is(Book.all.top) #~ Book|nil
    is(Person.top) #~ Person|nil
    is(books.newest(Shelf.all)) #~ Shelf|nil
    is(books.newest) #~ Loan|nil
    is(books.newest(anything)) #~ ?
    is(books.measured { Person.new }) #~ Person
    is(books.measured(&anything)) #~ ?
    books.each_of(Person.all) { |each| is(each) } #~ Person
    books.keep(Shelf.new)
    is(books.keep(Book.new)) #~ Book|Shelf|nil`,
  }));

test("names that a base controller derives from its subclass", () =>
  expectTypes({
    "app/controllers/base_controller.rb": `
    class BaseController < ActionController::Base
      attr_accessor :visitor
      helper_method :visitor
      before_action { self.visitor = Person.first }
      private
      def model = controller_name.classify.constantize
      def load_record = instance_variable_set("@#{controller_name.singularize}", model.find(params[:id]))
      def record = instance_variable_get("@" + controller_name.singularize)
    end`,
    "app/controllers/books_controller.rb": `
    class BooksController < BaseController
      before_action :load_record
      def show = is(record) #~ Book|nil
      def edit
        @book = Shelf.first
        is(@book) #~ Shelf|nil
        is(params[:type].constantize) #~ ?
      end
    end`,
    "app/controllers/shelves_controller.rb": `
    class ShelvesController < BaseController
      before_action :load_record
      def index = @books = Book.all
    end`,
    "app/controllers/loans_controller.rb": `
    class LoansController < BaseController
      def self.controller_name = "books"
      def show = is(model) #~ ?
    end`,
    "app/views/shelves/show.html.erb": `
    <% is(@shelf) #~ Shelf|nil %>
    <% is(@book) #~ ? %>
    <% is(visitor) #~ Person|nil %>`,
    "app/views/shelves/index.json.jbuilder": `
    is(json) #~ JbuilderTemplate
    json.books(@books) { |book| is(book) } #~ Book
    json.array!(@books) { |book| is(book) } #~ Book
    json.set!(Shelf.all, @books) { |book| is(book) } #~ Book
    json.cache!(@books) { |other| is(other) } #~ ?
    json.array! @books, partial: "shelves/entry", as: :entry`,
    "app/views/shelves/_entry.json.jbuilder": "is(entry) #~ Book\n",
  }));

test("a mailer's params and variables, and on into its templates", () =>
  expectTypes({
    "app/mailers/loan_mailer.rb": `
    class LoanMailer < ActionMailer::Base
      before_action { @person = params[:person] }
      def reminder(book)
        @book = book
        is(params[:note]) #~ ?
      end
    end`,
    "app/views/loan_mailer/reminder.text.erb": `
    <% is(@person) #~ Person|nil %>
    <% is(@book.shelf.built_on) #~ Date|nil %>`,
    "app/jobs/remind_job.rb": `
    class RemindJob < ActiveJob::Base
      def perform(shelf) = shelf.books.each { |book| LoanMailer.with(person: book.author, note: anything).reminder(book) }
    end
    RemindJob.perform_later(Shelf.new)`,
  }));

test("queries that extensions, enums and gems add", () =>
  expectTypes({
    "app/models/branch.rb": `
    class Branch < ActiveRecord::Base
      enum :state, %i[open shut], prefix: true
      has_many :books do
        def thin = where(pages: ..99)
        def total = sum(:pages)
      end
    end
    class Branch::Mobile < Branch
    end`,
    "lib/a.rb": `
    is(Branch.new.books.thin) #~ Relation<Book>
    is(Branch.new.books.total) #~ ?
    is(Branch.state_open.with_attached_photo) #~ Relation<Branch>
    is(Branch.shut) #~ ?
    is(Book.where) #~ ActiveRecord::QueryMethods::WhereChain
    is(Book.where.not(id: 1)) #~ Relation<Book>
    is(Book.ransack(anything).result) #~ Relation<Book>
    is("Branch::#{anything}".constantize) #~ Branch::Mobile.class
    is((anything ? Book.all : Book.all.to_a).long) #~ Relation<Book>
    is([1, 2].inject(Book.all) { |query, id| query.where(id: id) }) #~ Relation<Book>`,
  }));

test("a collection that is filled out of sight has unknown elements", () =>
  expectTypes({
    "lib/a.rb": `
    class Basket
      attr_reader :items
      def initialize = @items = []
      def add = @items << Book.new
    end
    Basket.new.items << Person.new
    is(Basket.new.items) #~ [?]|nil
    is([].tap { |list| list << 1 }) #~ [?]`,
  }));

test("a hash that gains keys has unknown ones, whatever its values are", () =>
  expectTypes({
    "lib/a.rb": `
    fixed = { new: anything, old: anything }
    is(fixed.keys) #~ [Symbol]
    grouped = { new: anything, old: anything }
    grouped[anything] ||= []
    is(grouped.keys) #~ [?]
    merged = { new: anything, old: anything }
    merged.merge!(anything)
    is(merged.keys) #~ [?]`,
  }));

test("a macro that is not known may replace an instance's share of a class's accessor", () =>
  expectTypes({
    "lib/a.rb": `
    class Plugin
      cattr_accessor :home, :maker
      self.home = Shelf.new
      self.maker = Person.new
      def_field :home
    end
    is(Plugin.home) #~ Shelf|nil
    is(Plugin.new.home) #~ ?
    is(Plugin.new.maker) #~ Person|nil`,
  }));

test("a callback hides the callers of its own class's method only", () =>
  expectTypes({
    "lib/a.rb": `
    class Till < ActionController::Base
      before_action :load_book
      def load_book(book = nil) = is(book) #~ ?
      def show = load_book(Book.new)
    end
    class Desk
      def load_book(book) = is(book) #~ Book
    end
    Desk.new.load_book(Book.new)`,
  }));

test("fixtures, factories and let", () =>
  expectTypes({
    "test/fixtures/books.yml": "one: {}\n",
    "test/book_test.rb": "is(books(:one)) #~ Book\n",
    "spec/factories.rb": `
    FactoryBot.define do
      factory :reader, class: "Person" do
        factory :child
      end
    end`,
    "spec/shelf_spec.rb": `
    RSpec.describe Shelf do
      let(:thing) { create(:child) }
      before { is(thing) } #~ Book|Person
      it { is(thing) } #~ Person
      it { is(subject) } #~ Shelf
      context "of a book" do
        let(:thing) { described_class.new.books.build }
        it { is(thing) } #~ Book
      end
    end`,
  }));

test("the released questions keep their strings", async () => {
  const root = makeProject({
    ...APP,
    "lib/a.rb": "Shelf.first.newest.go\nShelf.go\nShelf.all.go\n[Book.new, 1].first.go\n",
    "lib/b.rb": "module Lent\n  def self.included(base) = base.go\nend\n",
  });
  const seen = [];
  const visit = ({ project }) => ({ CallNode: (call) => seen.push(project.receiverTypeOf(call)) });
  await run({ cwd: root, root, only: ["probe"], load: [{ name: "probe", summary: "", callNames: ["go"], visit }] });
  expect(seen).toEqual(["Book", "Shelf.class", undefined, undefined, "Lent.host"]);
});
