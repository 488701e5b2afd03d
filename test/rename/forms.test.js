import { expect, test } from "vitest";
import { read } from "../support/project.js";
import { LIBRARY, expectRename } from "../support/rename.js";

const controller = (body, name = "BooksController", base = "ActionController::Base") =>
  `class ${name} < ${base}\n  def edit = @book = Book.find(params[:id])\n  ${body}\nend\n`;
const PERMIT = "def update = Book.first.update(params.require(:book).permit(:«title»))";
const FORM = "<%= form_with model: @book do |f| %>\n<%= f.text_field :«title» %>\n<% end %>\n";

const renameTitle = (files) =>
  expectRename("books.title", "heading", {
    ...LIBRARY,
    "app/controllers/books_controller.rb": controller(PERMIT),
    "app/views/books/edit.html.erb": FORM,
    ...files,
  });

test("fields in ERB, Haml and Slim", async () => {
  await renameTitle({
    "app/views/books/edit.html.erb": `
      <title>A title</title>
      <%= form_with model: @book do |f| %>
        <%= f.label :«title», t(".title"), title: "title" %>
        <%= f.fields_for :author do |inner| %><%= inner.text_field :title %><% end %>
        <%= render "fields", f: f %>
      <% end %>
      <%= text_field :book, :«title» %><%= text_field :author, :title %>
      <%= hidden_field_tag "book[«title»]" %>
      <%= collection_select :review, :book_id, Book.all, :id, :«title» %>`,
    "app/views/books/_fields.html.haml":
      "%h1{title: 'title'} title\n= f.text_area :«title»\n%p= f.object.«title»\n= render 'more', f: f\n",
    "app/views/books/_more.html.slim": "h1 title=f.object.«title» title\n= f.input :«title»\n",
  });
});

test.each([
  "def update = Book.first.update(params.expect(book: [:«title», { author_attributes: [:title] }]))",
  "def update = params.require(:author).permit(:title, books_attributes: %i[id «title»])",
  "NAMES = %i[«title»].freeze\n  def update = params.require(:book).permit(*NAMES)",
  "def update = Book.new(params.require(:item).permit(:«title»))",
  "def given = params.require(:book).permit(:«title»)\n  def update = [given[:«title»], params[:book][:«title»], params.dig(:book, :«title»), params[:author][:title]]",
])("parameters: %s", (body) => renameTitle({ "app/controllers/books_controller.rb": controller(body) }));

test("a test's parameters go with the form; an API's are held, and a policy lets both in", async () => {
  await renameTitle({
    "app/policies/book_policy.rb": "class BookPolicy\n  def permitted_attributes = [«→:heading, »‹:title›]\nend\n",
    "app/controllers/api/books_controller.rb": controller(
      "def update = params.require(:book).permit(:‹title›)",
      "Api::BooksController",
      "ActionController::API",
    ),
    "test/books_test.rb": `
      patch book_path(1), params: { book: { «title»: 1 }, author: { title: 2 } }
      patch book_path(1), params: { book: { ‹title›: 1 } }, as: :json
      fill_in "«book_title»", with: "title"
      assert_select "input[name=?]", "book[«title»]"`,
  });
});

test("an action that also answers JSON permits both names", async () => {
  const body =
    "def update\n    Book.first.update(params.require(:book).permit(«→:heading, »‹:title›))\n    respond_to { |format| format.json }\n  end";
  await renameTitle({ "app/controllers/books_controller.rb": controller(body) });
});

test("a field that is held keeps its parameter permitted", async () => {
  await renameTitle({
    "app/controllers/books_controller.rb": controller(
      "def update = params.require(:book).permit(«→:heading, »‹:title›)",
    ),
    "app/views/books/_loose.html.erb": "<%= builder.text_field :‹title› %>\n",
  });
});

test.each([
  ["a list that may be permitted", "NAMES = %i[‹title›]\n  def update = Vendor.filter(params, NAMES)"],
  [
    "a list that serves two models",
    "NAMES = %i[‹title›]\n  def a = params.require(:book).permit(NAMES)\n  def b = params.require(:author).permit(NAMES)",
  ],
])("%s holds the form, which the alias keeps working", async (_, body) => {
  const { root } = await renameTitle({
    "app/controllers/books_controller.rb": controller(body),
    "app/views/books/edit.html.erb": FORM.replace("«title»", "‹title›"),
  });
  expect(read(root, "app/models/book.rb")).toContain("alias_attribute :title, :heading");
});

test("a parameter that no form sends is held", async () => {
  await renameTitle({
    "app/controllers/books_controller.rb": controller(PERMIT.replace("«title»", "‹title›")),
    "app/views/books/edit.html.erb": "<%= @book.«title» %>\n",
  });
});

test("a field with a spelled-out name is held where nothing permits it", async () => {
  await renameTitle({
    "app/controllers/books_controller.rb": controller(""),
    "app/views/books/edit.html.erb": '<%= text_field_tag "book[‹title›]" %>\n',
  });
});

test("keys of the output keep their spelling", async () => {
  await renameTitle({
    "app/views/books/edit.json.jbuilder":
      "json.title @book.«title»\njson.extract! @book, :id, :‹title›\njson.(@book.author, :title)\n",
    "app/serializers/book_serializer.rb":
      "class BookSerializer < ActiveModel::Serializer\n  attribute :«title→heading, key: :title»\nend\n",
    "app/serializers/short_book_serializer.rb":
      "class ShortBookSerializer < ActiveModel::Serializer\n  attributes :id, :‹title›\nend\n",
    "app/serializers/author_serializer.rb":
      "class AuthorSerializer < ActiveModel::Serializer\n  attributes :title\nend\n",
  });
});

test("factories, stubs and matchers", async () => {
  await renameTitle({
    "spec/factories.rb": `
      FactoryBot.define do
        factory :book do
          sequence(:«title») { |n| "title #{n}" }
          state { «title».downcase }
          association :author, title: "Dr"
          trait(:title) { «title» { "A" } }
          factory(:novel) { «title» { "B" } }
        end
        factory :author do
          title { "Dr" }
        end
        factory :review do
          association :book, «title»: "C"
        end
      end`,
    "spec/models/book_spec.rb": `
      RSpec.describe Book do
        let(:title) { "title" }
        let(:given) { { «title»: title } }
        let(:book) { create(:novel, :title, given) }
        describe("#«title»") { it { is_expected.to validate_presence_of(:«title») } }
        it "has a title" do
          allow(book).to receive(:«title»).and_return(title)
          allow(Author.new).to receive(:title)
          allow_any_instance_of(Book).to receive_messages(«title»: 1)
          expect(book).to have_attributes(«title»: "title")
          expect { book.save }.to change(book, :«title»)
          instance_double(Book, «title»: 1)
          instance_double("Author", title: 1)
          double(‹title›: 1)
          Book.any_instance.stubs(:«title»)
          create(:author, title:)
        end
      end`,
  });
});
