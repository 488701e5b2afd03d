import { expect, test } from "vitest";
import { rename } from "../../src/library/rename.ts";
import { makeProject, schema, snapshot } from "../support/project.js";

test.each([
  ["delegate :name, to: :author", "name", "`delegate` at book.rb:3 hands it on; rename what that calls"],
  ["delegate :name, to: :publisher", "name", "`delegate` at book.rb:3 hands it on"],
  ["delegate :name, to: :author, prefix: true", "author_name", "`delegate` at book.rb:3 hands it on"],
  ["has_many :reviews", "review_ids", "`has_many` at book.rb:3 makes it of another name; rename that"],
  ["has_many :reviews; accepts_nested_attributes_for :reviews", "reviews_attributes", "makes it of another name"],
  ["store_accessor :opts, :color", "color", "`store_accessor` at book.rb:3"],
  ["has_one_attached :cover", "cover", "`has_one_attached` at book.rb:3"],
])("the uses are not renamed while `%s` stays", async (macro, name, message) => {
  const root = makeProject({
    Gemfile: "",
    "db/schema.rb": schema({ books: "opts author_id", authors: "name" }),
    "author.rb": "class Author < ApplicationRecord\nend\n",
    "book.rb": `class Book < ApplicationRecord\n  belongs_to :author\n  ${macro}\nend\n`,
    "use.rb": `Book.first.${name}\nBook.first.${name} = nil\n`,
  });
  const before = snapshot(root);
  await expect(rename(`Book#${name}`, "other", { cwd: root, write: true })).rejects.toThrow(message);
  expect(snapshot(root)).toEqual(before);
});
