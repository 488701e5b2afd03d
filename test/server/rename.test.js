import { expect, test, vi } from "vitest";
import { rename } from "../../src/library/rename.ts";
import { read, snapshot } from "../support/project.js";
import { brief, serverOn } from "../support/server.js";

const [ORDER, USES] = ["app/models/order.rb", "lib/uses.rb"];
const APP = {
  [ORDER]: `
    class Order < ApplicationRecord
      has_many :notes
      attr_accessor :gift
      validates :state, presence: true
      scope :recent, -> { where(state: "new") }

      def ship! = update(state: "shipped")
      def self.oldest = first
    end`,
  "app/models/note.rb": "class Note < ApplicationRecord\n  belongs_to :order\n  delegate :coupons, to: :order\nend\n",
  [USES]: `
    order = Order.recent.first
    puts "😀", order.state, order.notes, order.gift, Note.first.state
    order.state = "x"
    order.state ||= "y"
    order.ship!
    Order.oldest
    Note.first.coupons
    order.note_ids
    order.total_changed?
    Order.order("state DESC")
    total = 1`,
  "app/views/orders/show.html.erb": "\uFEFFé <%= Order.first.state %>\n",
};

test.each([
  [USES, "state, order", "orders.state"],
  [USES, 'state = "x"', "orders.state"],
  [USES, "state ||=", "orders.state"],
  [USES, "state DESC", "orders.state"],
  [USES, "state\norder.state =", "notes.state"],
  [ORDER, "state, presence", "orders.state"],
  [ORDER, 'state: "new"', "orders.state"],
  ["db/schema.rb", 'state"\n    t.string "order_id', "notes.state"],
  ["app/views/orders/show.html.erb", "state", "orders.state"],
  [ORDER, "ship!", "Order#ship!"],
  [USES, "ship!", "Order#ship!"],
  [ORDER, "oldest", "Order.oldest"],
  [ORDER, "recent", "Order.recent"],
  [USES, "recent", "Order.recent"],
  [ORDER, "notes", "Order#notes"],
  [USES, "gift", "Order#gift"],
  [USES, "coupons", "orders.coupons"],
  ["app/models/note.rb", "coupons", "orders.coupons"],
])("a rename in %s at %j is the command's rename of %s", async (name, place, target) => {
  vi.stubEnv("SOURCE_DATE_EPOCH", "1800000000");
  const client = await serverOn(APP);
  const before = snapshot(client.root);
  await client.type(name);
  expect((await client.request("textDocument/prepareRename", client.at(name, place))).placeholder).toBe(
    /\w+!?$/.exec(target)[0],
  );
  const texts = client.textsAfter(await client.rename(name, place, "phases"));
  expect(snapshot(client.root)).toEqual(before);
  const { files } = await rename(target, "phases", { cwd: client.root, write: true });
  expect(files.length).toBeGreaterThan(1);
  expect(texts).toEqual(
    Object.fromEntries(files.map(({ path }) => [path, read(client.root, path).replace("\uFEFF", "")])),
  );
});

test("unsaved text is renamed, in a file that is not on disk too", async () => {
  const client = await serverOn(APP);
  await client.type(USES, "\n\nOrder.first.total\n");
  await client.type("lib/new.rb", "Order.sum(:total)\n");
  expect(client.textsAfter(await client.rename(USES, "total", "price"))).toMatchObject({
    [USES]: "\n\nOrder.first.price\n",
    "lib/new.rb": "Order.sum(:price)\n",
  });
});

test("held places are shown, in files that are not open too, until they are settled or dismissed", async () => {
  const [HELD, SCRIPT] = ["lib/held.rb", "lib/script.rb"];
  const doubtful = "def show(order) = puts(Order.first.state, order.state)\n";
  const client = await serverOn({ ...APP, [HELD]: doubtful, [SCRIPT]: "def tell(order) = order.state\n" });
  await client.type(ORDER);
  const edit = await client.rename(ORDER, "state, presence", "situation");
  expect(brief(client.diagnosticsOf(SCRIPT))).toEqual(["1 rename review"]);
  expect(client.messages).toEqual([expect.stringMatching(/^rails-codemod: 2 places are held for review/)]);
  await client.apply(edit);

  const [moved] = await client.type(HELD, `# note\n${client.textOf(HELD)}`);
  expect(moved.range).toEqual({ start: { line: 1, character: 52 }, end: { line: 1, character: 57 } });
  const actions = await client.actionsAt(HELD, "def");
  expect(actions.map(({ title }) => title.split(":")[0])).toEqual([
    "Apply held edit",
    "Suppress rename on this line",
    "Dismiss the held places of all renames",
  ]);
  await client.apply(actions[0].edit);
  expect(client.textOf(HELD)).toBe(`# note\n${doubtful.replaceAll("state", "situation")}`);
  expect(client.diagnosticsOf(HELD)).toEqual([]);

  expect(client.diagnosticsOf(SCRIPT)).toHaveLength(1);
  await client.request("workspace/executeCommand", actions[2].command);
  expect(client.diagnosticsOf(SCRIPT)).toEqual([]);
});

test.each([
  ["a local", USES, "total = 1", "x", "there is no column, method, scope or association"],
  ["a method of Rails", USES, "first", "x", "there is no column, method, scope or association"],
  ["a name that Rails makes of a column's", USES, "total_changed?", "x", "`total_changed?` is made of orders.total"],
  ["a name that a macro makes", USES, "note_ids", "x", "`has_many` at app/models/order.rb:2 makes it of another name"],
  ["a name that is taken", ORDER, "state, presence", "total", "total"],
  ["a name that is not valid", ORDER, "ship!", "Ship it", 'cannot rename to "Ship it"'],
  [
    "a receiver that is not known",
    "lib/a.rb",
    "state",
    "phase",
    "nothing shows whose `state` this is (orders.state, notes.state)",
  ],
])("%s is refused", async (_, name, place, newName, message) => {
  const client = await serverOn({ ...APP, "lib/a.rb": "def tell(it) = it.state\n" });
  await client.type(name);
  await expect(client.rename(name, place, newName)).rejects.toThrow(message);
});

test("a column is not renamed by an editor that cannot create the migration", async () => {
  const client = await serverOn(APP, { capabilities: { workspace: { workspaceEdit: { documentChanges: true } } } });
  await client.type(ORDER);
  await expect(client.rename(ORDER, "state, presence", "phase")).rejects.toThrow(
    "this editor cannot create db/migrate/",
  );
  expect(Object.keys(client.textsAfter(await client.rename(ORDER, "oldest", "eldest")))).toHaveLength(2);
});

test("a held place stays when another on its line is settled", async () => {
  const client = await serverOn({ ...APP, "lib/a.rb": "def tell(order) = [order.state, order.state, order.state]\n" });
  await client.type(ORDER);
  await client.apply(await client.rename(ORDER, "state, presence", "phase"));
  await client.type("lib/a.rb");
  await client.apply((await client.actionsAt("lib/a.rb", "def")).filter(({ title }) => /^Apply/.test(title))[1].edit);
  expect(client.textOf("lib/a.rb")).toContain("[order.state, order.phase, order.state]");
  expect(client.diagnosticsOf("lib/a.rb").map(({ range }) => range.start.character)).toEqual([25, 51]);
});
