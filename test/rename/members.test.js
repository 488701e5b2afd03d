import { expect, test } from "vitest";
import { read, schema } from "../support/project.js";
import { LIBRARY, expectRename } from "../support/rename.js";

const model = (name, body) => ({
  [`app/models/${name.toLowerCase()}.rb`]: `class ${name} < ActiveRecord::Base\n  ${body}\nend\n`,
});

test("a method goes with its overrides above and below, and with the other users of its module", async () => {
  await expectRename("Invoice#total", "due", {
    "lib/bills.rb": `
      module Priced
        def «total» = 0
      end
      class Invoice
        include Priced
        def «total» = super + 1
        alias sum «total»
        private :«total»
      end
      class Refund < Invoice
        define_method(:«total») { -1 }
      end
      class Quote
        include Priced
        def text = «total».to_s
      end
      class Score
        def total = 3
        def self.best = new.total
      end
      class Folder
        extend Forwardable
        def_delegators :bill, :«total»
        def_delegator :bill, :«total», :worth
        def bill = Invoice.new
      end
      Folder.new.«total»
      Invoice.instance_method(:«total»)
      { total: 1 }.fetch(:total)`,
  });
});

test("held calls get an alias after each definition, and the summary says to remove it", async () => {
  const { root, report } = await expectRename("Invoice#total", "due", {
    "lib/bills.rb": `
      class Invoice
        def «total» # in cents
          1
        end # total
      end
      class Refund < Invoice
        private def «total» = <<~TEXT
          none
        TEXT
      end
      class Score
        def total = 3
      end
      def show(thing) = thing.‹total›`,
  });
  expect(read(root, "lib/bills.rb")).toContain("  end # total\n  alias_method :total, :due\n");
  expect(read(root, "lib/bills.rb")).toContain("  TEXT\n  alias_method :total, :due\n");
  expect(report.todo).toEqual(
    expect.arrayContaining([
      "Decide on 1 place held for review.",
      expect.stringContaining("remove the alias `total` from lib/bills.rb"),
    ]),
  );
});

test("an accessor takes its writer and its variable along", async () => {
  await expectRename("Cart#total", "due", {
    "lib/cart.rb": `
      class Cart
        attr_accessor :«total»
        def initialize(total:) = @«total» = total
        def add = self.«total» += @«total»
      end
      class Score
        def initialize = @total = 1
      end
      Cart.new(total: 1).«total» = 2
      Cart.new(total: 1).instance_variable_get(:@«total»)`,
  });
});

test("a predicate's matcher changes with it", async () => {
  await expectRename("Book#lent?", "out?", {
    ...LIBRARY,
    ...model("Book", "validates :title, if: :«lent?»\n  def «lent?» = lent\n  def lent = true"),
    "spec/book_spec.rb": "describe(Book) { it { expect(Book.new).to «be_lent→be_out» } }\n",
  });
});

test("a scope is renamed on the class, its relations and associations; an instance method of that name stays", async () => {
  const { root } = await expectRename("Book.recent", "latest", {
    ...LIBRARY,
    ...model(
      "Book",
      "scope :«recent», -> { all }\n  scope :top, -> { «recent».limit(1) }\n  def self.pick = «recent».first\n  def recent = true",
    ),
    ...model(
      "Author",
      "has_many :books\n  has_many :new_books, -> { «recent» }, class_name: 'Book'\n  scope :recent, -> { all }",
    ),
    "lib/shelf.rb": `
      Author.recent.first.books.«recent».where(title: "recent")
      Book.all.«recent».first.recent
      Book.public_send(:«recent»)
      def list(scope) = scope.‹recent›`,
  });
  expect(read(root, "app/models/book.rb")).toContain("-> { all }\n  singleton_class.alias_method :recent, :latest\n");
});

test("a helper's method is renamed in the templates", async () => {
  await expectRename("BooksHelper#cover_tag", "jacket_tag", {
    ...LIBRARY,
    "app/helpers/books_helper.rb": "module BooksHelper\n  def «cover_tag»(book) = book\nend\n",
    "app/helpers/other_helper.rb": "module OtherHelper\n  def row = «cover_tag»(1)\nend\n",
    "app/views/books/show.html.erb": "<%= «cover_tag» @book %>\n",
  });
});

test("a collection keeps its class, and the associations that go through it follow", async () => {
  await expectRename("Author#books", "works", {
    ...LIBRARY,
    "db/schema.rb": schema({ agents: "name", authors: "agent_id", books: "title author_id", reviews: "book_id" }),
    ...model("Agent", "has_many :authors\n  has_many :books, through: :authors«→, source: :works»"),
    ...model(
      "Author",
      'has_many :«books», -> { order(:title) }«→, class_name: "Book"»\n  has_many :reviews, through: :«books»\n  accepts_nested_attributes_for :«books»',
    ),
    ...model("Book", "belongs_to :author, inverse_of: :«books»\n  has_many :reviews"),
    "lib/shelf.rb": `
      author = Author.new(«book_ids→work_ids»: [1], «books_attributes»: [{ title: 1 }])
      author.«books» << author.«books».build
      author.«book_ids→work_ids» = []
      Author.joins(:«books»).where(books: { title: 1 }).order("books.title")
      Agent.includes(:books, authors: [{ «books»: :reviews }]).first.books
      Author.where.missing(:«books»)
      Author.reflect_on_association(:«books»)`,
  });
});

test("a held key of nested attributes gets an alias for the writer alone", async () => {
  const { root } = await expectRename("Author#books", "works", {
    ...LIBRARY,
    ...model("Author", 'has_many :«books»«→, class_name: "Book"»\n  accepts_nested_attributes_for :«books»'),
    "lib/author_import.rb": "Vendor.send_off(‹books_attributes›: [])\n",
  });
  expect(read(root, "app/models/author.rb").match(/alias_method .*/g)).toEqual([
    "alias_method :books_attributes=, :works_attributes=",
  ]);
});

test("a reflection by a computed name is pointed out, on the model that has the association", async () => {
  await expectRename("Author#books", "works", {
    ...LIBRARY,
    ...model("Author", 'has_many :«books»«→, class_name: "Book"»'),
    "lib/lookup.rb": `
      def a(key) = Author.reflect_on_association(‹key›)
      def b(key) = Author.first.association(‹key›)
      def c(key) = Book.reflect_on_association(key)`,
  });
});

test("`__method__` in a renamed method is pointed out", async () => {
  await expectRename("Cart#total", "due", {
    "lib/cart.rb": "class Cart\n  def «total»\n    ‹__method__›\n  end\nend\n",
  });
});

test("`belongs_to` keeps its key, and the other side its inverse", async () => {
  await expectRename("Book#author", "writer", {
    ...LIBRARY,
    ...model("Author", "has_many :books«→, inverse_of: :writer»"),
    ...model(
      "Book",
      'belongs_to :«author»«→, class_name: "Author", foreign_key: :author_id»\n  validates :«author», presence: true\n  delegate :name, to: :«author»',
    ),
    ...model("Review", "belongs_to :book\n  has_one :author, through: :book«→, source: :writer»"),
    "lib/shelf.rb": "Book.where(«author»: Author.first, author_id: 1).first.«build_author»\nReview.first.author\n",
    "test/fixtures/books.yml": "owls:\n  «author»: kit\n",
    "spec/factories.rb":
      "FactoryBot.define do\n  factory :book do\n    «author→association :writer, factory: :author»\n  end\n  factory :author\nend\n",
  });
});

test("a polymorphic association keeps both columns, and one that goes through another its source", async () => {
  await expectRename("Review#subject", "topic", {
    ...LIBRARY,
    "db/schema.rb": schema({ books: "title", reviews: "subject_id subject_type" }),
    ...model("Book", "has_many :reviews, as: :subject«→, inverse_of: :topic»"),
    ...model(
      "Review",
      "belongs_to :«subject», polymorphic: true«→, foreign_key: :subject_id, foreign_type: :subject_type»",
    ),
  });
  await expectRename("Author#reviews", "notices", {
    ...LIBRARY,
    ...model(
      "Author",
      "has_many :books\n  has_many :«reviews»,\n           through: :books«→,\n           source: :reviews»",
    ),
  });
});
