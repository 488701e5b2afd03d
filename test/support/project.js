import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { expect, onTestFinished } from "vitest";
import { toReport } from "../../src/output/json.ts";
import { toOutcome } from "../../src/output/outcome.ts";
import { analyse } from "../../src/run/analyse.ts";
import { run } from "../../src/library/run.ts";
import { REPOSITORY, exec } from "./process.js";

export { REPOSITORY, exec };
export const BIN = path.join(REPOSITORY, "bin/rails-codemod.cjs");

/** Takes the common indentation off a template literal that starts with a line break. */
export function dedent(text) {
  if (typeof text !== "string" || !text.startsWith("\n")) return text;
  const indentation = /^\n( *)/.exec(text)[1];
  return text
    .slice(1)
    .replace(new RegExp(`^${indentation}`, "gm"), "")
    .replace(/\n* *$/, "\n");
}

export function writeFiles(root, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), dedent(content));
  }
}

/** A folder with these files, removed when the test ends. */
export function makeProject(files = {}) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "rails-codemod-test-")));
  onTestFinished(() => fs.rmSync(root, { recursive: true, force: true }));
  writeFiles(root, files);
  return root;
}

export const read = (root, name, encoding = "utf8") => fs.readFileSync(path.join(root, name), encoding);

/** Every file's bytes, one character a byte. */
export function snapshot(root) {
  const names = fs.readdirSync(root, { recursive: true }).filter((name) => !name.startsWith(".git/"));
  const files = names.filter((name) => fs.lstatSync(path.join(root, name)).isFile());
  return Object.fromEntries(files.map((name) => [name, read(root, name, "latin1")]));
}

export const cli = (root, args = [], options = {}) => exec(process.execPath, [BIN, ...args], root, options);

export function git(root, ...args) {
  const result = exec("git", ["-c", "user.name=test", "-c", "user.email=test@example.com", ...args], root);
  expect(result.stderr).not.toMatch(/fatal|error/);
}

export const reportWithoutShortcuts = async (options) =>
  toReport(toOutcome(await analyse(options, { shortcuts: false })));

const EXPECTATION = /(?:#|<%#) (FIX|HOLD)(?:: (.*?))?(?: %>)?$/;

/**
 * Runs codemods on files whose lines end in `# FIX`, `# FIX: the line afterwards`, `# HOLD` or `# HOLD: part of the
 * reason`, and expects just those findings. It also expects the same without shortcuts, and a quiet second run.
 */
export async function expectFindings(marked, options = {}) {
  const files = {};
  const expected = [];
  for (const [name, text] of Object.entries(marked)) {
    const lines = dedent(text).split("\n");
    lines.forEach((line, index) => {
      const [, mark, detail] = EXPECTATION.exec(line) ?? [];
      if (mark)
        expected.push({ place: `${name}:${index + 1}`, name, status: mark === "FIX" ? "fix" : "review", detail });
    });
    files[name] = lines.map((line) => line.replace(new RegExp(` ${EXPECTATION.source}`), "")).join("\n");
  }
  const root = makeProject(files);
  const scope = { cwd: root, root, ...options };
  const unhurried = await reportWithoutShortcuts(scope);
  const report = await run({ ...scope, write: true });

  expect(report.problems.filter(({ message }) => !message.startsWith("syntax error"))).toEqual([]);
  const found = report.findings.map(({ path: name, line, status }) => `${name}:${line} ${status}`);
  const details = report.findings
    .map(({ path: name, line, reason }) => `${name}:${line} ${reason ?? "fix"}`)
    .join("\n");
  expect([...new Set(found)].sort(), details).toEqual(expected.map(({ place, status }) => `${place} ${status}`).sort());
  for (const { place, name, status, detail } of expected.filter((each) => each.detail)) {
    if (status === "fix")
      expect(
        read(root, name)
          .split("\n")
          .map((line) => line.trim()),
      ).toContain(detail);
    else expect(report.findings.find(({ path: file, line }) => `${file}:${line}` === place).reason).toContain(detail);
  }
  expect(report.findings).toEqual(unhurried.findings);
  expect((await run(scope)).files).toEqual([]);
  return { root, report };
}

/** A `db/schema.rb` with string columns: `{ orders: "total state" }`. */
export function schema(tables) {
  const blocks = Object.entries(tables).map(
    ([name, columns]) =>
      `  create_table "${name}" do |t|\n${columns
        .split(" ")
        .map((column) => `    t.string "${column}"\n`)
        .join("")}  end\n`,
  );
  return `ActiveRecord::Schema.define(version: 1) do\n${blocks.join("")}end\n`;
}

export const lockFile = (rails, rack = "2.2.9") =>
  `GEM\n  specs:\n    activerecord (${rails})\n    rack (${rack})\n    rails (${rails})\n`;
