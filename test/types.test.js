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
      def hidden(item) = is(item) #~ ?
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
  });
  const seen = [];
  const visit = ({ project }) => ({ CallNode: (call) => seen.push(project.receiverTypeOf(call)) });
  await run({ cwd: root, root, only: ["probe"], load: [{ name: "probe", summary: "", callNames: ["go"], visit }] });
  expect(seen).toEqual(["Book", "Shelf.class", undefined, undefined]);
});
