// The app in which the examples of the table of removals stand.
import { lockFile } from "./project.js";

const indented = (code) => code.replaceAll("\n", "\n    ");
const inMethod = (head, name, code) => `${head}\n  def ${name}\n    ${indented(code)}\n  end\nend\n`;
const inBody = (head, code) => `${head}\n  ${code.replaceAll("\n", "\n  ")}\nend\n`;

/** For each place, its file and the text around an example. */
export const PLACES = {
  script: ["script/example.rb", (code) => `${code}\n`],
  config: ["config/environments/test.rb", (code) => inBody("Rails.application.configure do", code)],
  model: ["app/models/post_example.rb", (code) => inBody("class Post", code)],
  controller: [
    "app/controllers/examples_controller.rb",
    (code) => inMethod("class ExamplesController < ActionController::Base", "example", code),
  ],
  job: [
    "app/jobs/failing_job.rb",
    (code) => inBody("class FailingJob < ActiveJob::Base", `def perform = raise("no")\n${code}`),
  ],
  test: [
    "test/example_test.rb",
    (code) =>
      code.startsWith("class")
        ? `${code}\n`
        : inMethod("class ExampleTest < ActionDispatch::IntegrationTest", "example", code),
  ],
  spec: ["spec/example_spec.rb", (code) => `${code}\n`],
  routes: ["config/routes.rb", (code) => inBody("Rails.application.routes.draw do", code)],
  view: ["app/views/examples/show.html.erb", (code) => `<%= ${code} %>\n`],
};

const SCHEMA = `
  ActiveRecord::Schema.define do
    create_table(:posts) { |t| t.string :title; t.integer :pages; t.text :extras }
    create_table(:notes) { |t| t.integer :post_id }
  end`;
const POST = `
  class Post < ActiveRecord::Base
    has_many :notes
    has_one_attached :cover
    validates :title, presence: { message: "is missing" }
    before_save :stamp
    def stamp = nil
  end`;

export function filesWith(row, code, rails, defaults) {
  const [file, around] = PLACES[row.place ?? "script"];
  return {
    "Gemfile.lock": lockFile(`${rails}.0`),
    "config/application.rb": `class App < Rails::Application\n  config.load_defaults ${defaults}\nend\n`,
    "db/schema.rb": SCHEMA,
    "app/models/post.rb": POST,
    "app/models/note.rb": "class Note < ActiveRecord::Base\nend\n",
    "app/views/posts/show.html.erb": "a post",
    "app/views/posts/show.json.erb": "{}",
    "app/views/posts/_row.html.erb": "row <%= number %>",
    ...(row.changesMeaning && { "test/job_test.rb": "assert_enqueued_jobs 1\n" }),
    "test/fixtures/files/a.txt": "a",
    [file]: around(code),
  };
}

const forms = (codemod, versions, ...examples) => examples.map((example) => ({ codemod, ...versions, ...example }));
const GIVEN_POST = "post = Post.first\n";

/** Examples like a row's, for the forms that have a codemod of their own. */
export const FORMS = [
  ...forms(
    "update-attributes",
    { warns: "6.0", gone: "6.1", holds: "Post.first.pages == 2" },
    { old: "Post.first.update_attributes(pages: 2)", becomes: "Post.first.update(pages: 2)" },
    { old: "Post.first.update_attributes!(pages: 2)", becomes: "Post.first.update!(pages: 2)" },
  ),
  ...forms(
    "template-names",
    { warns: "6.1", gone: "7.0", place: "controller" },
    {
      old: 'render "posts/show.html.erb"',
      becomes: 'render "posts/show", formats: [:html]',
      holds: 'response.body == "a post"',
    },
    {
      old: 'render template: "posts/show.json"',
      becomes: 'render template: "posts/show", formats: [:json]',
      holds: 'response.body == "{}"',
    },
    {
      place: "view",
      old: 'render "posts/row.html.erb", number: 1',
      becomes: 'render "posts/row", number: 1',
      holds: 'it.strip == "row 1"',
    },
  ),
  ...forms(
    "errors-add",
    { warns: "6.1", gone: "7.0", holds: 'post.errors.full_messages == ["Title is bad"]' },
    ...['errors[:title] << "is bad"', 'errors.messages[:title] << "is bad"'].map((old) => ({
      old: `${GIVEN_POST}post.${old}`,
      becomes: `${GIVEN_POST}post.errors.add(:title, "is bad")`,
    })),
  ),
  ...forms(
    "to-fs",
    { since: "7.0", warns: "7.0", gone: "7.1" },
    {
      old: "Date.new(2020, 1, 2).to_s(:short)",
      becomes: "Date.new(2020, 1, 2).to_fs(:short)",
      holds: 'it == "02 Jan"',
    },
    { old: "1234.to_s\t:delimited", becomes: "1234.to_fs\t:delimited", holds: 'it == "1,234"' },
    {
      old: "style = :db\nTime.utc(2020).to_s(style)",
      becomes: "style = :db\nTime.utc(2020).to_fs(style)",
      holds: 'it == "2020-01-01 00:00:00"',
    },
  ),
  ...forms(
    "enum-positional",
    { since: "7.0", warns: "7.2", gone: "8.0", place: "model" },
    {
      old: "enum pages: { few: 1 }, _prefix: true",
      becomes: "enum :pages, { few: 1 }, prefix: true",
      holds: "Post.first.pages_few?",
    },
  ),
  ...forms(
    "serialize-keywords",
    { since: "7.1", warns: "7.1", gone: "7.2", place: "model" },
    {
      old: "serialize :extras, JSON",
      becomes: "serialize :extras, coder: JSON",
      holds: `Post.update_all("extras = '[1]'") && Post.first.extras == [1]`,
    },
    {
      old: "serialize :extras, Array",
      becomes: "serialize :extras, type: Array, coder: YAML",
      holds: "Post.first.extras == []",
    },
  ),
];
