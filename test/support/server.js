import { onTestFinished } from "vitest";
import { Client } from "./lsp-client.js";
import { lockFile, makeProject, schema } from "./project.js";

export const SHOP = {
  Gemfile: "",
  "Gemfile.lock": lockFile("7.1.3"),
  "db/schema.rb": schema({ orders: "state total coupons", notes: "state order_id" }),
  "app/models/order.rb": "class Order < ApplicationRecord\nend\n",
  "app/models/note.rb": "class Note < ApplicationRecord\nend\n",
};

/** A server on a new app, which ends with the test. */
export async function serverOn(files = {}, { args, ...params } = {}) {
  const client = new Client(makeProject({ ...SHOP, ...files }), { args });
  onTestFinished(() => void client.process.kill());
  return client.start(params);
}

/** `2 freeze-constants fix` for each diagnostic, with lines from 1. */
export const brief = (diagnostics) =>
  diagnostics.map(
    ({ range, code, data, message }) => `${range.start.line + 1} ${code ? `${code} ${data.status}` : message}`,
  );

/** Waits for the diagnostics of a file to be these, with no request that would prompt them. */
export async function until(client, name, expected) {
  const fits = (diagnostics) => diagnostics && brief(diagnostics).join() === expected.join();
  if (!fits(client.diagnosticsOf(name))) await client.next(name, ({ diagnostics }) => fits(diagnostics));
  return brief(client.diagnosticsOf(name));
}
