import fs from "node:fs";
import { expect, test } from "vitest";
import { rename } from "../../src/index.ts";
import { cli, lockFile, makeProject, read, snapshot } from "../support/project.js";
import { LIBRARY } from "../support/rename.js";

const APP = {
  ...LIBRARY,
  "app/models/book.rb":
    "class Book < ActiveRecord::Base\n  belongs_to :author\n  def label = title\n  def to_param = title\n  def cover = super\n  def note = jacket\nend\n",
  "app/controllers/books_controller.rb": "class BooksController < ActionController::Base\n  def lend; end\nend\n",
  "app/views/books/lend.html.erb": "",
  "lib/shelf.rb": "Book.first.title\n",
};
const HELD = { ...APP, "lib/loose.rb": "def show(thing) = thing.title\n" };
const AT_NEW_YEAR = { env: { ...process.env, SOURCE_DATE_EPOCH: "1767225600" } };
const TITLE = ["rename", "books.title", "heading"];
const MIGRATION = "db/migrate/20260101000000_rename_title_to_heading_in_books.rb";

test.each([
  [["boks.title", "a"], 'unknown table "boks"; did you mean "books"?'],
  [["books.titel", "a"], 'books: unknown column "titel"; did you mean "title"?'],
  [["Bok#label", "a"], 'unknown class "Bok"; did you mean "Book"?'],
  [["Book#lable", "a"], 'Book: unknown name "lable"; did you mean "label"?'],
  [["Book.label", "a"], 'did you mean "Book#label"?'],
  [["books", "a"], 'cannot read "books"'],
  [["books.title"], "usage: rails-codemod rename"],
  [["books.title", "Heading"], "starts with a small letter"],
  [["books.title", "a; exit"], "starts with a small letter"],
  [["books.title", "end"], "keyword"],
  [["books.title", "title"], "its name already"],
  [["books.title", "named?"], "cannot end in ?"],
  [["books.title", "state"], "a column of books already"],
  [["books.title", "label"], "app/models/book.rb:3"],
  [["books.title", "author"], "app/models/book.rb:2"],
  [["books.title", "save"], "Active Record gives it to every record"],
  [["books.title", "jacket"], "called on the same object at app/models/book.rb:6"],
  [["Book#to_param", "slug"], "Ruby or Rails calls it by this name"],
  [["Book#cover", "front"], "`super` at app/models/book.rb:5"],
  [["BooksController#lend", "give"], "app/views/books/lend.html.erb"],
  [["books.title", "a", "--only", "env-fetch"], "--only"],
  [["books.title", "a", "lib"], "app/models/book.rb:1"],
])("%j is refused before anything is written", (args, message) => {
  const root = makeProject(HELD);
  const before = snapshot(root);
  const { status, stderr } = cli(root, ["rename", ...args, "--write"]);
  expect(stderr).toContain(message);
  expect(status).toBe(2);
  expect(snapshot(root)).toEqual(before);
});

test("a column gets a migration, and the summary says what is left", () => {
  const root = makeProject(HELD);
  expect(cli(root, [...TITLE, "--check"]).status).toBe(1);
  const { stdout, stderr } = cli(root, [...TITLE, "--write"], AT_NEW_YEAR);
  expect(stdout).toContain(`created ${MIGRATION}`);
  expect(read(root, MIGRATION)).toBe(
    "class RenameTitleToHeadingInBooks < ActiveRecord::Migration[7.1]\n  def change\n    rename_column :books, :title, :heading\n  end\nend\n",
  );
  expect(stderr).toMatch(
    /Decide on 1 place held[^]*remove the alias `title` from app\/models\/book.rb[^]*db:migrate.*restart/,
  );
  expect(cli(root, [...TITLE, "--check"]).status).toBe(0);
});

test("a column that no code names still gets its migration, after the newest one", async () => {
  const root = makeProject({
    ...LIBRARY,
    "Gemfile.lock": lockFile("4.2.11"),
    "db/migrate/20991231235959_later.rb": "",
  });
  const { files } = await rename("Book#state", "status", { cwd: root, write: true });
  expect(files.map(({ path }) => path)).toEqual(["db/migrate/21000101000000_rename_state_to_status_in_books.rb"]);
  expect(read(root, files[0].path)).toContain("< ActiveRecord::Migration\n");
});

test("a migration that is there already is not written again, whether or not it has run", async () => {
  const migration = {
    "db/migrate/1_a.rb":
      "class A < ActiveRecord::Migration[7.1]\n  def change = rename_column(:books, :title, :heading)\nend\n",
  };
  for (const dump of [LIBRARY["db/schema.rb"], LIBRARY["db/schema.rb"].replace(/title(?=.*\n.*isbn)/, "heading")]) {
    const { files } = await rename("books.title", "heading", {
      cwd: makeProject({ ...APP, ...migration, "db/schema.rb": dump }),
    });
    expect(files.map(({ path }) => path)).toEqual(["app/models/book.rb", "lib/shelf.rb"]);
  }
});

test("RuboCop's excludes do not limit it; the config, the paths and a comment do, and are named", async () => {
  const root = makeProject({
    ...APP,
    ".rubocop.yml": "AllCops:\n  Exclude: ['app/**/*']\n",
    ".rails-codemod.yml": "exclude: ['lib/shelf.rb']\n",
    "script/a.rb": "Book.first.title\n",
    "lib/b.rb": "Book.first.title # rails-codemod:disable\ndef a(b) = b.title # rails-codemod:disable rename\n",
  });
  const { findings } = await rename("books.title", "heading", { cwd: root, paths: ["app", "lib"], write: true });
  expect(findings.filter(({ reason }) => reason).map(({ path, reason }) => `${path} ${reason}`)).toEqual([
    "lib/b.rb a comment keeps this line from being rewritten",
    "lib/shelf.rb its file is left out by .rails-codemod.yml",
    "script/a.rb its file lies outside the given paths",
  ]);
  expect(read(root, "app/models/book.rb")).toMatch(/alias_attribute :title, :heading[^]*def label = heading/);
});

test.each([
  ["y\ny\n", "thing.heading", false],
  ["y\nn\n", "thing.title", true],
])("--interactive asks for the change and then for each held place: %j", (input, call, hasAlias) => {
  const root = makeProject(HELD);
  expect(cli(root, [...TITLE, "-i"], { input }).status).toBe(0);
  expect(read(root, "lib/shelf.rb")).toBe("Book.first.heading\n");
  expect(read(root, "lib/loose.rb")).toContain(call);
  expect(read(root, "app/models/book.rb").includes("alias_attribute")).toBe(hasAlias);
});

test.each(["app/models/book.rb", "db/schema.rb"])("a refusal says that %s does not parse", (file) => {
  const { status, stderr } = cli(makeProject({ ...APP, [file]: `${APP[file]}end\n` }), TITLE);
  expect(stderr).toContain(`${file} was not read: syntax error`);
  expect(status).toBe(2);
});

test("a change that is refused writes nothing", () => {
  const root = makeProject(HELD);
  const before = snapshot(root);
  cli(root, [...TITLE, "-i"], { input: "n\ny\n" });
  expect(snapshot(root)).toEqual(before);
});

test("if the migration cannot be created, no file changes", () => {
  const root = makeProject(HELD);
  fs.writeFileSync(`${root}/db/migrate`, "");
  const before = snapshot(root);
  expect(cli(root, [...TITLE, "--write", "--unsafe"]).status).toBe(2);
  expect(snapshot(root)).toEqual(before);
});

test("`rename` is still a path where the call reads as paths", () => {
  const root = makeProject({ ...APP, "rename/a.rb": "A = [1]\n" });
  expect(cli(root, ["rename"]).stdout).toContain("+A = [1].freeze");
  expect(cli(root, ["rename", "lib", "app"]).stdout).toContain("+A = [1].freeze");
  expect(cli(root, TITLE).stdout).toContain("+Book.first.heading");
});
