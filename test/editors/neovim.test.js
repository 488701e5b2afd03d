// Drives the real Neovim from conda-forge, with the set-up of docs/editors.md.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { BIN, REPOSITORY, exec, makeProject, read } from "../support/project.js";
import { SHOP } from "../support/server.js";

const NEOVIM = process.env.NEOVIM || "nvim=0.12";

test("Neovim shows a diagnostic, applies its quick fix, and renames a column", () => {
  const [, setUp] = /^```lua\n([^]*?)^```$/m.exec(read(REPOSITORY, "docs/editors.md"));
  const home = makeProject({ "init.lua": setUp });
  const install = exec(
    "micromamba",
    ["create", "--yes", "--prefix", `${home}/nvim`, "--channel", "conda-forge", NEOVIM],
    home,
  );
  expect(install.status, install.stdout + install.stderr).toBe(0);
  fs.mkdirSync(`${home}/bin`);
  fs.symlinkSync(BIN, `${home}/bin/rails-codemod`);
  const root = makeProject({
    ...SHOP,
    "app/models/order.rb": `
      class Order < ApplicationRecord
        def label = ["📦", ENV["PREFIX"], state].join(" ")
      end`,
    "app/views/orders/show.html.erb": "é <%= Order.first.state %> <%= Note.first.state %>\r\n",
    "lib/report.rb": "def report(order) = order.state\n",
  });

  const script = path.join(import.meta.dirname, "neovim.lua");
  const env = { HOME: home, PATH: `${home}/bin:${process.env.PATH}` };
  const { stdout, stderr } = exec(
    `${home}/nvim/bin/nvim`,
    ["--headless", "-u", `${home}/init.lua`, "-S", script],
    root,
    { env },
  );

  expect(JSON.parse(stdout), stderr).toEqual({
    // Neovim's columns count bytes.
    opened: ['2:24 ENV["PREFIX"] can be nil; `fetch` says so'],
    held: [expect.stringMatching(/^1:27 `state` may have to become `phase`; held: /)],
  });
  expect(read(root, "app/models/order.rb")).toContain('def label = ["📦", ENV.fetch("PREFIX", nil), phase].join(" ")');
  expect(read(root, "app/views/orders/show.html.erb")).toBe("é <%= Order.first.phase %> <%= Note.first.state %>\r\n");
  const [migration] = fs.readdirSync(`${root}/db/migrate`);
  expect(read(root, `db/migrate/${migration}`)).toMatch(
    /^class \w+ < [^]*rename_column :orders, :state, :phase\n[^]*\nend\n$/,
  );
});
