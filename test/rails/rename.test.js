// Generated apps on real ActiveRecord: they answer the same after a rename, and after one that takes it back.
import fc from "fast-check";
import { expect, test } from "vitest";
import { rename } from "../../src/index.ts";
import { lockFile, makeProject, read } from "../support/project.js";
import { VERSIONS, runWithActiveRecord } from "./gems.js";

const FILES = {
  "config/application.rb": "",
  "db/schema.rb": `
    ActiveRecord::Schema.define(version: 1) do
      create_table(:agents) { |t| t.string :name }
      create_table(:authors) { |t| t.string :title; t.integer :agent_id; t.integer :books_count, default: 0 }
      create_table(:books) { |t| t.string :title; t.string :type; t.integer :author_id; t.integer :pages }
      create_table(:notes) { |t| t.string :body; t.integer :subject_id; t.string :subject_type }
    end`,
  "app/models/agent.rb": `
    class Agent < ActiveRecord::Base
      has_many :authors
      has_many :books, through: :authors
    end`,
  "app/models/author.rb": `
    class Author < ActiveRecord::Base
      belongs_to :agent, optional: true
      has_many :books
      has_many :notes, through: :books
      accepts_nested_attributes_for :books
      scope :long, -> { where("length(title) > 1") }
      def label = "#{title} of #{books.map(&:label).join}"
    end`,
  "app/models/book.rb": `
    class Book < ActiveRecord::Base
      belongs_to :author, counter_cache: true
      has_many :notes, as: :subject
      validates :title, presence: true
      before_save { self.title = title.strip if title_changed? }
      scope :long, -> { where("pages > 100").order("books.title") }
      delegate :title, to: :author, prefix: true
      def label = title.upcase
      def self.first_long = long.first
    end`,
  "app/models/note.rb": "class Note < ActiveRecord::Base\n  belongs_to :subject, polymorphic: true\nend\n",
  "app/models/novel.rb": 'class Novel < Book\n  def label = "*#{super}"\nend\n',
};

const SETUP = `agent = Agent.create!(name: "a")
    author = agent.authors.create!(title: "Dr title", books_attributes: [{ title: " Owls ", pages: 300 }])
    book = Novel.create!(title: "Bats", pages: 50, author: author)
    book.notes.create!(body: "title")`;

/** Each has every receiver known. */
const STEPS = [
  "[book.title, author.title, book.author_title, book.title?]",
  'book.title += "!"; [book.title_changed?, book.title_was, book.save, book.saved_change_to_title]',
  'book.title = ""; [book.valid?, book.errors[:title], book.reload.title]',
  "[book[:title], book.read_attribute(:title), book.attributes['title'], book.public_send(:label)]",
  'title = "Owls"; Book.where(title:).or(Book.where(title: "title")).pluck(:title, :pages)',
  "Author.joins(:books).where(books: { title: 'Bats' }).pluck('authors.title', 'books.title')",
  "Book.where(\"lower(title) <> 'title' AND title LIKE :title\", title: '%s%').order(title: :desc).map(&:title)",
  "Book.where(Book.arel_table[:title].matches('O%')).maximum(:title)",
  "Book.find_by_title('Owls').author.label",
  "[Book.long.map(&:label), Author.long.count, author.books.long.size, Book.first_long.pages]",
  "[agent.books.count, author.book_ids.size, author.notes.map(&:body), author.reload.books.size]",
  "Agent.includes(authors: { books: :notes }).first.authors.first.books.map { |each| each.notes.size }",
  "[author.books.first.author.equal?(author), book.notes.first.subject.equal?(book)]",
  "[Book.where(author: author).count, Book.where(author_id: author.id).count, book.author_id == author.id]",
  "other = Book.new(title: 'New'); other.build_author(title: 'Ms'); [other.save, other.author.reload.books_count]",
  "attributes = { title: 'Cats' }; attributes[:title] += '?'; author.books.create!(attributes).title",
  "Note.where(subject: book).preload(:subject).map(&:body)",
  "heading = 'local'; [heading, book.title, book.label]",
];
/** These hide their receiver, so that the alias has to serve them. */
const HELD_STEPS = [
  "[book, author].then { |both| Marshal.load(Marshal.dump(both)) }.map { |each| [each.title, each.label] }",
  "Object.const_get(Marshal.load(Marshal.dump('Book'))).long.count",
  "Marshal.load(Marshal.dump(agent)).books.count + Marshal.load(Marshal.dump(author)).books.count",
];

const RENAMES = [
  ["books.title", "heading", "books.heading"],
  ["authors.title", "honorific", "authors.honorific"],
  ["books.author_id", "writer_id", "books.writer_id"],
  ["authors.books_count", "output", "authors.output"],
  ["notes.subject_type", "kind_of_subject", "notes.kind_of_subject"],
  ["Author#books", "works", "Author#works"],
  ["Book#author", "writer", "Book#writer"],
  ["Note#subject", "topic", "Note#topic"],
  ["Author#notes", "remarks", "Author#remarks"],
  ["Book.long", "thick", "Book.thick"],
  ["Book#label", "caption", "Book#caption"],
];

const program = (steps) =>
  `module Story\n  def self.run\n    ${SETUP}\n    [\n${steps.map((step) => `      (${step}),\n`).join("")}    ]\n  end\nend\n`;

/** On a database of its own: the schema as it was dumped, and then the migrations. */
const answersOf = (version, root) =>
  runWithActiveRecord(
    version,
    root,
    `ActiveRecord::Base.establish_connection(adapter: "sqlite3", database: ":memory:")
    load "db/schema.rb"
    Dir["db/migrate/*.rb"].sort.each { |file| load file; File.basename(file, ".rb").sub(/\\d+_/, "").camelize.constantize.migrate(:up) }
    load "lib/story.rb"
    Story.run`,
  );

const sample = (steps, seed) =>
  fc.sample(fc.shuffledSubarray(steps, { minLength: steps.length - 6 }), { seed, numRuns: 1 })[0];

for (const version of [VERSIONS[0], VERSIONS.at(-1)]) {
  const appWith = (steps) =>
    makeProject({ ...FILES, "Gemfile.lock": lockFile(`${version}.0`), "lib/story.rb": program(steps) });

  test.each(RENAMES)(`Rails ${version}: %s to %s and back`, async (target, to, renamed) => {
    const root = appWith(sample(STEPS, target.length + Number(version) * 10));
    const from = /\w+$/.exec(target)[0];
    const before = answersOf(version, root);
    const there = await rename(target, to, { cwd: root, write: true });
    expect(there.summary.fixes).toBeGreaterThan(1);
    expect(there.files.map(({ diff }) => diff).join()).not.toContain("alias_");
    expect(answersOf(version, root)).toEqual(before);
    await rename(renamed, from, { cwd: root, write: true });
    expect(read(root, "lib/story.rb")).not.toMatch(new RegExp(`[.:]${to}\\b`));
    expect(answersOf(version, root)).toEqual(before);
  });

  test.each(["books.title heading", "Book#label caption", "Book.long thick", "Author#books works"])(
    `Rails ${version}: the alias serves the calls that are held in %s`,
    async (words) => {
      const root = appWith([...STEPS, ...HELD_STEPS]);
      const before = answersOf(version, root);
      const { summary } = await rename(...words.split(" "), { cwd: root, write: true });
      expect(summary.reviews).toBeGreaterThan(0);
      expect(answersOf(version, root)).toEqual(before);
    },
  );
}
