import { expect } from "vitest";
import { rename } from "../../src/index.ts";
import { toReport } from "../../src/output/json.ts";
import { toOutcome } from "../../src/output/outcome.ts";
import { analyseRename } from "../../src/run/rename.ts";
import { dedent, lockFile, makeProject, read, schema } from "./project.js";

const MARK = /«([^»→]*)(?:→([^»]*))?»|‹([^›]*)›/g;
const ALIAS = /^\s*(?:singleton_class\.)?alias_(?:attribute|method) :/;

export const LIBRARY = {
  "config/application.rb": "",
  "Gemfile.lock": lockFile("7.1.3"),
  "db/schema.rb": schema({
    authors: "name title",
    books: "title isbn_code state author_id",
    reviews: "body book_id",
  }),
  "app/models/author.rb": "class Author < ActiveRecord::Base\n  has_many :books\nend\n",
  "app/models/book.rb": "class Book < ActiveRecord::Base\n  belongs_to :author\n  has_many :reviews\nend\n",
  "app/models/review.rb": "class Review < ActiveRecord::Base\n  belongs_to :book\nend\n",
};

/**
 * Renames in files with marks: `«title»` has the old name replaced, `«a→b»` becomes `b`, and `‹title›` is held.
 * Nothing else may change or be held, aliases aside. It also expects the same without shortcuts, and a quiet second run.
 */
export async function expectRename(target, to, marked, options = {}) {
  const from = /[\w?!]+$/.exec(target)[0];
  const texts = Object.entries(marked).map(([name, text]) => [name, dedent(text)]);
  const before = Object.fromEntries(texts.map(([name, text]) => [name, text.replace(MARK, "$1$3")]));
  const root = makeProject(before);
  const scope = { cwd: root, root, ...options };
  const unhurried = toReport(toOutcome(await analyseRename(target, to, scope, { shortcuts: false })));
  const report = await rename(target, to, { ...scope, write: true });

  for (const [name, text] of texts) {
    const expected = text.replace(MARK, (_, old, renamed, held) => held ?? renamed ?? old.replace(from, to));
    const lines = read(root, name).split("\n");
    expect(lines.filter((line) => !ALIAS.test(line) || expected.includes(line)).join("\n"), name).toBe(expected);
  }
  const wanted = texts.flatMap(([name, text]) =>
    text.split("\n").flatMap((line, index) => (line.includes("‹") ? `${name}:${index + 1}` : [])),
  );
  const reviews = report.findings.filter(({ status }) => status === "review");
  const reasons = reviews.map(({ path, line, reason }) => `${path}:${line} ${reason}`).join("\n");
  expect([...new Set(reviews.map(({ path, line }) => `${path}:${line}`))].sort(), reasons).toEqual(wanted.sort());
  const placesOf = ({ findings }) => findings.map(({ path, line, column, status }) => [path, line, column, status]);
  expect(placesOf(report)).toEqual(placesOf(unhurried));
  expect((await rename(target, to, scope)).files).toEqual([]);
  return { root, report };
}
