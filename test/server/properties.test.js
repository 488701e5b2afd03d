import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { run } from "../../src/library/run.ts";
import { lockFile, makeProject, schema, writeFiles } from "../support/project.js";
import { SHOP, serverOn } from "../support/server.js";

const model = (body) => `class Order < ApplicationRecord\n  include Shipping\n${body}\nend\n`;

/** The texts that each file can have. Most of them bear on the findings of another file. */
const VERSIONS = {
  "app/models/order.rb": [
    model(
      '  STATES = ["new"]\n  def self.states = STATES\n  def [](key) = STATES\n  def reset\n    total = 0\n    save\n  end',
    ),
    model('  serialize :coupons, type: Array\n  STATES = ["new", ENV["STATE"]]\n  def self.states = STATES'),
    model("  STATES = [1]\n  def broken("),
  ],
  "app/models/concerns/shipping.rb": [
    'module Shipping\n  def ship\n    carrier = "x"\n    save\n  end\nend\n',
    'module Shipping\n  attr_writer :carrier\n  RATES = { a: 1 }\n  def ship\n    carrier = "x"\n    save\n  end\nend\n',
  ],
  "lib/changer.rb": [
    "Order::STATES << 1\n",
    "Order.states.push(1)\n",
    "Tidy.call(Order::STATES)\n",
    "Order.first.coupons.size\n",
    'Order.const_get("STATES").clear\n',
    "Order.first[:a].clear\n",
    "Shipping::RATES.delete(:a) if (\n",
    "puts 1\n",
  ],
  "lib/deep/tidy.rb": [
    "module Tidy\n  def self.call(list) = list.size\nend\n",
    "module Tidy\n  def self.call(list) = list.clear\nend\n",
    '# DO NOT EDIT\nputs ENV["A"]\n',
    'puts ENV["A"]\n',
  ],
  "app/views/orders/show.html.erb": ['<%= f ENV["A"] %>\n', "<% Order.states.sort! %>\n"],
  "spec/order_spec.rb": ['allow(ENV).to receive(:[]).with("STATE")\nOrder.states\n', "Order.states\n"],
  "app/coders/nullable_serializer.rb": ["class NullableSerializer\nend\n"],
  "db/schema.rb": [SHOP["db/schema.rb"], schema({ orders: "carrier" })],
  "Gemfile.lock": [lockFile("7.1.3"), lockFile("6.1.7")],
};
/** These count as they are saved. */
const SETTINGS = {
  ".rails-codemod.yml": [
    "codemods: { env-fetch: false }\n",
    "exclude: [lib/**]\n",
    "codemods: { freeze-constants: { deep: true } }\n",
  ],
  ".rubocop.yml": ["Style/MutableConstant:\n  Exclude: ['app/models/concerns/**/*']\n", ""],
  ".gitignore": ["/lib/deep\n", "changer.rb\n"],
};

const stepsOn = (versions, ...actions) =>
  fc.constantFrom(...Object.keys(versions)).chain((name) =>
    fc.record({
      action: fc.constantFrom(...actions),
      name: fc.constant(name),
      text: fc.constantFrom(...versions[name]),
    }),
  );
const step = fc.oneof(
  { weight: 10, arbitrary: stepsOn(VERSIONS, "type") },
  { weight: 4, arbitrary: stepsOn(VERSIONS, "write", "write", "delete", "close", "save") },
  { weight: 1, arbitrary: stepsOn(SETTINGS, "write", "delete") },
);

const ACTIONS = {
  type: (client, name, text) => client.type(name, text),
  write: (client, name, text) => writeFiles(client.root, { [name]: text }),
  delete: (client, name) => fs.rmSync(path.join(client.root, name), { force: true }),
  close: (client, name) => client.buffers.has(name) && client.close(name),
  save: (client, name) => client.buffers.has(name) && writeFiles(client.root, { [name]: client.textOf(name) }),
};

/** A run on a copy of the project in which every buffer is saved. */
async function freshFindings({ root, buffers }) {
  const copy = makeProject();
  fs.cpSync(root, copy, { recursive: true });
  writeFiles(copy, Object.fromEntries(buffers));
  const { findings } = await run({ cwd: copy });
  return findings
    .filter((finding) => buffers.has(finding.path))
    .map(
      ({ path: name, line, column, codemod, message, reason }) =>
        `${name}:${line}:${column} ${codemod} ${message}${reason ? `; held: ${reason}` : ""}`,
    );
}

const shownFindings = (client) =>
  [...client.buffers.keys()].flatMap((name) =>
    client
      .diagnosticsOf(name)
      .filter(({ code }) => code)
      .map(
        ({ range: { start }, code, message }) => `${name}:${start.line + 1}:${start.character + 1} ${code} ${message}`,
      ),
  );

test("after any edits, creations and deletions, the server's findings are those of a fresh run", async () => {
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 25, maxLength: 40 }), async (steps) => {
      const client = await serverOn(
        Object.fromEntries(
          Object.entries(VERSIONS)
            .slice(0, 6)
            .map(([name, texts]) => [name, texts[0]]),
        ),
      );
      await client.type("app/models/order.rb");
      for (const { action, name, text } of steps) {
        await ACTIONS[action](client, name, text);
        await client.refresh();
        const expected = await freshFindings(client);
        expect(shownFindings(client).sort()).toEqual(expected.sort());
        for (const finding of expected) seen.add(`${finding.split(" ")[1]} ${finding.includes("; held: ")}`);
      }
      expect(client.messages).toEqual([]);
      await client.stop();
    }),
    { seed: Number(process.env.SEED ?? 18), numRuns: Number(process.env.RUNS ?? 12), endOnFailure: true },
  );
  // Each of the four codemods both fixed and held something, explicit-self's holds aside.
  expect(seen.size).toBeGreaterThanOrEqual(7);
});
