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
    create_table(:posts) { |t| t.string :title; t.integer :pages }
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
    "test/fixtures/files/a.txt": "a",
    [file]: around(code),
  };
}
