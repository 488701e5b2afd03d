import { expect, test } from "vitest";
import { read, schema } from "../support/project.js";
import { LIBRARY, expectRename } from "../support/rename.js";

const renameTitle = (files) => expectRename("books.title", "heading", { ...LIBRARY, ...files });
const inLib = (code) => ({
  "lib/shelf.rb": `def shelve(unknown)\n  book = Book.first\n  author = Author.first\n  ${code}\nend\n`,
});
const inModel = (code) => ({
  "app/models/book.rb": `class Book < ActiveRecord::Base\n  belongs_to :author\n  has_many :reviews\n  ${code}\nend\n`,
});

test.each([
  "book.«title»; author.title; ‹unknown.title›",
  "book.«title» = 1; book&.«title» ||= 2; book.«title» += 'a'; book.«title», author.title = 1, 2",
  "book.«title?»; book.«title_changed?»; book.«saved_change_to_title?»; book.«restore_title!»; author.title_was",
  "Book.«find_by_title»(1); Book.«find_by_state_and_title!»(1, 2); author.books.«find_by_title»(1); Author.find_by_title(1)",
  "book.send(:«title»); book.try('«title»'); book.respond_to?(:«title=»); author.public_send(:title)",
  "author.books.map(&:«title»); Author.all.sort_by(&:title)",
  "unknown.map(&:‹title›)",
  "book[:«title»]; book['«title»'] = 1; book[:«title»] ||= 1; author[:title]",
  "unknown[:‹title›]",
  "book.update_column(:«title», :title); book.update_attribute(:«title», 'title'); book.increment!(:«title»)",
  "book.errors[:«title»]; book.errors.add(:«title», :title); book.changes.key?('«title»'); author.errors[:title]",
  "book.attributes['«title»']; book.attributes.except('id', '«title»'); Book.human_attribute_name(:«title»)",
  "book.slice(:‹title›)",
  "Book.create_with(«title»: 1); book.serializable_hash['«title»']",
  "Book.create!(unknown.slice('‹title›'))",
  "author.errors['books.‹title›']",
  "book.as_json(only: [:‹title›])",
  "book.to_json(except: :«title»); book.as_json(include: { author: { only: :title } })",
  "unknown.title('a heading'); unknown.title { 1 }",
  "unknown.reviews.first.book.«title»",
  "json = { title: book.«title» }; JSON.generate(json)",
  "title = 1; Book.new(«title:→heading: title»); Author.new(title:)",
  "attributes = { «title»: 1 }; attributes[:«title»] ||= 2; Book.create!(attributes.merge(state: 1))",
  "attributes = { ‹title›: 1 }; Book.create!(attributes); Author.create!(attributes)",
  "Author.create!(title: 1, books_attributes: [{ «title»: 2 }]); Review.first.build_book(«title»: 1)",
  "%i[«title» state].each { |name| book.public_send(name) }",
  'book.send(‹"ti#{unknown}"›)',
])("calls: %s", (code) => renameTitle(inLib(code)));

test.each([
  "Book.where(«title»: 'title').where.not('«title»' => 1).order(«title»: :desc).group(:«title»).pluck(:id, :«title»)",
  "Book.joins(:author).where(authors: { title: 1 }, books: { «title»: 2 }).where(author: { title: 3 })",
  "Review.joins(:book).where(book: { «title»: 1 }).order('books.«title»').pluck(:«title»)",
  "Author.joins(:books).where('books.«title»' => 1, 'authors.title' => 2).order(:title)",
  "Book.arel_table[:«title»]; table = Author.arel_table; table[:title]; Arel::Table.new(:books)[:«title»]",
  "Book.where(\"«title» = 'title' OR lower(«title») LIKE :title\", title: 1)",
  "Book.where(['«title» = :title', { title: 1 }]); Book.where('state = ?', 'the title')",
  'Book.order(Arel.sql(\'"books"."«title»" DESC\')); Book.order("\\"«title»\\"")',
  'Review.joins(:book).where("#{Book.table_name}.«title» = 1 AND #{Author.quoted_table_name}.title = 2")',
  "Book.find_by_sql('SELECT b.«title», a.title FROM books b JOIN authors AS a ON a.id = b.author_id')",
  "Book.connection.execute('UPDATE books SET «title» = 1'); Book.connection.execute('UPDATE authors SET title = 1')",
  "Book.where('author_id IN (SELECT id FROM authors WHERE ‹title› = 1)')",
  "Book.select('upper(state) AS ‹title›')",
  'Book.where("#{unknown}.‹title› = 1")',
  "unknown.where(‹title›: 1)",
  "Book.from('authors AS books').pluck(:‹title›)",
  "Book.where('«title»' + ' = 1').where('«TITLE→heading» > 1')",
  "Book.connection.select_all('SELECT «title→heading AS title», id FROM books ORDER BY «title»')",
  "puts 'You can update it set title = 1, and select the title from books.'",
  "unknown.order('‹title› DESC')",
  "sql = +'«title» = 1'; sql << ' AND «title» > 0'; Book.where(sql)",
  "Book.where(<<~SQL.squish)\n    «title» = 'a'\n    -- title\n    OR «title» IS NULL\n  SQL",
  "Book.upsert_all([{ «title»: 1 }], unique_by: :«title»); Book.update_all(«title»: 1); Book.find_or_create_by(«title»: 1)",
  "I18n.t('books.title'); I18n.t('activerecord.attributes.book.«title»'); puts 'The title of a book'",
])("queries: %s", (code) => renameTitle(inLib(code)));

test.each([
  "validates :«title», :state, presence: true, if: :«title_changed?», inclusion: { in: %w[title] }",
  "validates :state, uniqueness: { scope: [:«title»] }, length: { maximum: 1 }",
  "with_options(presence: true) { |each| each.validates :«title» }",
  "serialize :«title»\n  encrypts :«title»\n  attribute :«title», default: 'title'",
  "enum :state, %i[title other]",
  "enum :«title», %i[a b], prefix: «true→:title»\n  def self.all_of_them = «titles→headings»",
  "enum «title»: { title: 0 }",
  "mount_uploader :‹title›",
  "def «title» = super.strip\n  def «title»=(value)\n    self[:«title»] = value\n  end",
  "def label(heading) = «title→self.heading» + heading",
  "def label = render(json: { «title:→title: heading» })",
  "def copy = Book.new(«title»:)",
  "def label(title) = title.strip",
  "has_many :friends, -> { order(:title) }, class_name: 'Author'\n  scope :sorted, -> { order(:«title») }",
  "delegate :title, to: :author, prefix: true",
  "delegate :size, to: :«title», prefix: «true→:title»",
  "SORTS = %i[‹title› state].freeze",
])("in the model: %s", (code) => renameTitle(inModel(code)));

test("a name that nothing else has is renamed on any receiver, but not where it is only a key", async () => {
  await expectRename("books.isbn_code", "isbn", {
    ...LIBRARY,
    ...inLib("unknown.«isbn_code»; unknown.where(«isbn_code»: 1).order('«isbn_code» DESC')\n  unknown[:‹isbn_code›]"),
    "app/views/books/show.json.jbuilder": "json.isbn_code @book.«isbn_code»\n",
    "spec/book_spec.rb": "it('has an «isbn_code»') { double(«isbn_code»: 1) }\n",
  });
});

test.each([
  "Row = Struct.new(:‹isbn_code›)",
  "class Scan\n  def isbn_code = 1\nend",
  "Book.select('state AS ‹isbn_code›')",
  "Vendor::Client.new.isbn_code",
  "OpenStruct.new(‹isbn_code›: 1)",
  "class Book\n  scope :isbn_code, -> { all }\nend",
])("a namesake holds the calls on unknown receivers: %s", async (namesake) => {
  await expectRename("books.isbn_code", "isbn", {
    ...LIBRARY,
    ...inLib("unknown.‹isbn_code›"),
    "lib/other.rb": `${namesake}\n`,
  });
});

test("subclasses, own concerns and delegations go along; a shared concern is held", async () => {
  const { root } = await renameTitle({
    ...inModel("include Own\n  include Shared"),
    "app/models/author.rb": "class Author < ActiveRecord::Base\n  include Shared\nend\n",
    "app/models/novel.rb": "class Novel < Book\n  def «title» = super\nend\n",
    "app/models/own.rb":
      "module Own\n  extend ActiveSupport::Concern\n  included { validates :«title» }\n  def own = «title»\nend\n",
    "app/models/shared.rb": "module Shared\n  def shout = ‹title›.upcase\nend\n",
    "app/models/review.rb": `
      class Review < ActiveRecord::Base
        belongs_to :book
        delegate :«title», to: :book
        delegate :«title», to: :book, prefix: true
        def label = «title» + «book_title»
      end`,
  });
  expect(read(root, "app/models/book.rb")).toMatch(
    /^class Book < ActiveRecord::Base\n {2}alias_attribute :title, :heading\n/,
  );
  expect(read(root, "app/models/novel.rb")).toContain("  def heading = super\n  alias_method :title, :heading\n");
});

test("no alias is left where nothing is held", async () => {
  const { root, report } = await renameTitle(inLib("book.«title»"));
  expect(read(root, "app/models/book.rb")).not.toContain("alias");
  expect(report.todo.join("\n")).not.toContain("alias");
});

test("a foreign key is stated on both sides, with the inverse that Rails no longer finds", async () => {
  await expectRename("books.author_id", "writer_id", {
    ...LIBRARY,
    "app/models/author.rb":
      "class Author < ActiveRecord::Base\n  has_many :books«→, foreign_key: :writer_id, inverse_of: :author»\nend\n",
    "app/models/book.rb":
      "class Book < ActiveRecord::Base\n  belongs_to :author, :optional => true«→, :foreign_key => :writer_id»\nend\n",
    "app/models/review.rb":
      "class Review < ActiveRecord::Base\n  has_many :others, class_name: 'Book', foreign_key: '«author_id»'\nend\n",
  });
});

test("the column of the class gets its setting", async () => {
  await expectRename("books.type", "kind", {
    ...LIBRARY,
    "db/schema.rb": schema({ books: "type" }),
    "app/models/book.rb": 'class Book < ActiveRecord::Base«→\n  self.inheritance_column = "kind"»\nend\n',
    "app/models/novel.rb": "class Novel < Book\nend\n",
  });
});

test("`reject_if:` reads the nested record's new key", async () => {
  await renameTitle({
    "app/models/author.rb": `
      class Author < ActiveRecord::Base
        has_many :books
        accepts_nested_attributes_for :books, reject_if: proc { |given| given["«title»"].blank? }
      end`,
  });
});

test("a counter cache is named outright", async () => {
  await expectRename("authors.books_count", "works", {
    ...LIBRARY,
    "db/schema.rb": schema({ authors: "books_count", books: "author_id" }),
    "app/models/author.rb": "class Author < ActiveRecord::Base\n  has_many :books«→, counter_cache: :works»\nend\n",
    "app/models/book.rb": "class Book < ActiveRecord::Base\n  belongs_to :author, counter_cache: «true→:works»\nend\n",
  });
});

test("a column that a gem reads by its name is pointed out", async () => {
  await expectRename("books.position", "place", {
    ...LIBRARY,
    "db/schema.rb": schema({ books: "position" }),
    ...inModel("‹acts_as_list›"),
  });
});

test("the new name is qualified where a joined table has it, and held where it is a word of SQL", async () => {
  await expectRename("books.isbn_code", "name", {
    ...LIBRARY,
    ...inLib("Book.order('«isbn_code→books.name» DESC'); Book.update_all('«isbn_code» = 1')"),
  });
  await expectRename("books.isbn_code", "index", {
    ...LIBRARY,
    ...inLib("Book.order(:«isbn_code»)\n  Book.order('‹isbn_code› DESC')"),
  });
});

test("fixtures, locale files and other text", async () => {
  await renameTitle({
    "test/fixtures/books.yml":
      "<% 2.times do |n| %>\nbook_<%= n %>:\n  «title»: title <%= n %>\n  extra:\n    title: 1\n<% end %>\nlast: { «title»: a }\n",
    "test/fixtures/authors.yml": "kit:\n  title: <%= Book.first.‹title› %>\n",
    "config/locales/de.yml": `
      de:
        activerecord:
          attributes:
            book:
              «title»: Überschrift
            author:
              title: Titel
          errors:
            models:
              book:
                attributes:
                  "«title»":
                    blank: fehlt
        helpers:
          label:
            book:
              «title»: Titel
        attributes:
          ‹title›: Titel
        books:
          index:
            title: Bücher`,
    "app/javascript/books.js":
      "document.title = 1;\nshow(book.‹title›);\n$('#‹book_title›').val();\n// the title of it\n",
    "app/javascript/menu.js": "show(menu.title);\n",
    "db/views/listing.sql": "SELECT books.‹title› FROM books;\n",
    "db/migrate/1_old.rb": "Book.update_all(title: 1)\n",
    "lib/broken.rb": "def (book.‹title›\n",
  });
});
