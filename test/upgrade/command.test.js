import { describe, expect, test } from "vitest";
import { cli, lockFile, makeProject, read, schema, snapshot } from "../support/project.js";

const SETTINGS = "config/environments/test.rb";
const MODEL = "app/models/order.rb";
const appOn = (rails, files = {}) =>
  makeProject({
    Gemfile: "",
    ...(rails && { "Gemfile.lock": lockFile(rails) }),
    "db/schema.rb": schema({ orders: "state total" }),
    [SETTINGS]: "Rails.application.configure do\n  config.action_dispatch.show_exceptions = false\nend\n",
    [MODEL]: `
      class Order < ActiveRecord::Base
        enum state: { open: 0 }
        KINDS = %w[a b]
        def check
          errors[:state] << "is bad"
          nil
        end
      end`,
    ...files,
  });
const report = (root, ...args) => JSON.parse(cli(root, ["upgrade", ...args, "--format", "json"]).stdout);
const places = (root, ...args) =>
  report(root, ...args).findings.map(({ path, line, status }) => `${path}:${line} ${status}`);

describe("the way", () => {
  test.each([
    ["6.1.7", "7.0", [`${MODEL}:5 fix`]],
    ["6.1.7", "7.1", [`${MODEL}:5 fix`, `${SETTINGS}:2 fix`]],
    ["6.1.7", "7.2.1", [`${MODEL}:2 fix`, `${MODEL}:5 fix`, `${SETTINGS}:2 fix`]],
    ["7.1.3", "7.2", [`${MODEL}:2 fix`, `${SETTINGS}:2 fix`]],
  ])("from %s to %s", (from, to, expected) => expect(places(appOn(from), to)).toEqual(expected));

  test("is all that lies before the target if the Gemfile has it already", () => {
    const root = appOn("7.2.1");
    expect(places(root, "7.2")).toHaveLength(3);
    expect(report(root, "7.2").todo[0]).toContain("--from X.Y");
  });

  test("starts at --from", () => {
    const root = appOn("7.2.1", { "lib/a.rb": 'Order.where.not(state: "a", total: "b")\n' });
    expect(places(root, "7.2", "--from", "6.0")).toContain("lib/a.rb:1 fix");
    expect(places(root, "7.2", "--from", "6.1")).not.toContain("lib/a.rb:1 fix");
    expect(places(root, "7.2")).not.toContain("lib/a.rb:1 fix");
  });

  test("with nothing on it still has steps", () => {
    const { stderr } = cli(appOn("6.0.1", { [MODEL]: "" }), ["upgrade", "6.1"]);
    expect(stderr).toContain("No removed form was found");
    expect(stderr).toContain("bin/rails app:update");
  });
});

test.each([
  [["upgrade", "6.0"], "the app is on Rails 6.1, which is newer than 6.0"],
  [["upgrade", "7.0", "--from", "7.1"], "newer than 7.0"],
  [["upgrade", "9.0"], 'unknown Rails version "9.0"'],
  [["upgrade", "7.2", "--from", "six"], "--from"],
  [["upgrade"], "usage: rails-codemod upgrade X.Y"],
  [["--from", "6.1"], "--from belongs to the upgrade command"],
])("%j is refused", (args, message) => {
  const root = appOn("6.1.7");
  const before = snapshot(root);
  expect(cli(root, [...args, "--write"])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  expect(snapshot(root)).toEqual(before);
});

test("it is a dry run until --write, restyles nothing, and is quiet afterwards", () => {
  const root = appOn("6.1.7");
  const before = snapshot(root);
  expect(cli(root, ["upgrade", "7.2", "--check"]).status).toBe(1);
  expect(snapshot(root)).toEqual(before);
  cli(root, ["upgrade", "7.2", "--write"]);
  expect(read(root, MODEL)).toContain("enum :state, { open: 0 }\n  KINDS = %w[a b]\n");
  expect(cli(root, ["upgrade", "7.2", "--check"]).status).toBe(0);
});

test("--backward-compatible leaves the edits that need the new Rails", () => {
  const root = appOn("6.1.7");
  expect(report(root, "7.2").findings.map(({ railsFrom }) => railsFrom)).toEqual(["7.0", undefined, "7.1"]);
  expect(places(root, "7.2", "--backward-compatible")).toEqual([`${MODEL}:5 fix`]);
});

test("RuboCop's excludes do not limit it", () => {
  const root = appOn("6.1.7", { ".rubocop.yml": "AllCops:\n  Exclude:\n    - config/**/*\n" });
  expect(places(root, "7.1")).toContain(`${SETTINGS}:2 fix`);
});

test.each([
  ["the paths", {}, ["app"]],
  ["the config", { ".rails-codemod.yml": "exclude:\n  - config/**\n" }, []],
])("a place that %s leave out is named, and not edited", (_, files, paths) => {
  const root = appOn("6.1.7", files);
  expect(places(root, "7.1", ...paths, "--write", "--unsafe")).toEqual([`${MODEL}:5 fix`, `${SETTINGS}:2 review`]);
  expect(read(root, SETTINGS)).toContain("show_exceptions = false");
});

test("it reaches the Ruby in fixtures", () => {
  const root = appOn("6.1.7", {
    "test/fixtures/orders.yml": "one:\n  created_at: <%= 2.days.ago.to_s(:db) %>\n  note: a.to_s(:db)\n",
  });
  cli(root, ["upgrade", "7.1", "--write"]);
  expect(read(root, "test/fixtures/orders.yml")).toBe(
    "one:\n  created_at: <%= 2.days.ago.to_fs(:db) %>\n  note: a.to_s(:db)\n",
  );
});

test("a folder named upgrade is still a path", () => {
  const root = appOn("6.1.7", { "upgrade/a.rb": "A = [1]\n" });
  expect(cli(root, ["upgrade"]).stdout).toContain("+A = [1].freeze");
});
