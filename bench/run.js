// Times whole processes, ours and the peers' in turn, and prints ratios. See docs/performance.md.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { measureInTurn } from "./measure.js";
import { astGrep, rbcop, rubocop } from "./peers.js";
import { measureServer } from "./server.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: "string", default: "5" },
    file: { type: "string", multiple: true, default: [] },
    copies: { type: "string" },
    also: { type: "string", multiple: true, default: [] },
    edits: { type: "string" },
    dense: { type: "boolean" },
    "no-rubocop": { type: "boolean" },
    "no-rbcop": { type: "boolean" },
  },
});
if (positionals.length !== 1) {
  console.error(
    "usage: npm run bench -- DIR [--runs N] [--file PATH]... [--copies N] [--also ARGUMENTS]... [--edits N] [--dense] [--no-rubocop] [--no-rbcop]",
  );
  process.exit(2);
}

const here = (name) => path.join(import.meta.dirname, name);
const folder = path.resolve(process.env.INIT_CWD ?? ".", positionals[0]);
const ours = (...args) => [process.execPath, here("../bin/rails-codemod.cjs"), ...args];
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "rails-codemod-bench-"));

/** One file just under the size limit, with a finding on every line of about 100 bytes. */
function denseFile() {
  const tree = path.join(scratch, "dense");
  const lineOf = (number) =>
    number % 2
      ? `MESSAGES_${number} = ["The first of two sentences that are kept here.", "The second, which is shorter."]\n`
      : `logger.info("The setting with the number ${number} has the following value today:", ENV["SETTING_${number}"])\n`;
  const lines = [];
  for (let size = 0; size < 10_400_000; size += lines.at(-1).length) lines.push(lineOf(lines.length));
  fs.mkdirSync(tree);
  fs.writeFileSync(path.join(tree, "dense.rb"), lines.join(""));
  return tree;
}

function copiesOf(count) {
  const tree = path.join(scratch, "copies");
  for (let copy = 0; copy < count; copy++)
    fs.cpSync(folder, path.join(tree, `copy${copy}`), {
      recursive: true,
      filter: (file) => path.basename(file) !== ".git",
    });
  return tree;
}

const aModel = () => {
  const models = fs.existsSync(path.join(folder, "app/models"))
    ? fs.readdirSync(path.join(folder, "app/models")).filter((name) => name.endsWith(".rb"))
    : [];
  const bySize = models
    .map((name) => `app/models/${name}`)
    .sort((a, b) => fs.statSync(path.join(folder, b)).size - fs.statSync(path.join(folder, a)).size);
  return bySize.slice(0, 1);
};
const files = values.file.length > 0 ? values.file : aModel();

const emptyNode = { name: "node -e 0", command: [process.execPath, "-e", "0"] };
const subjects = [
  astGrep(),
  ...(values["no-rbcop"] ? [] : [rbcop(scratch)]),
  {
    name: "two codemods",
    command: ours("--only", "freeze-constants,env-fetch", "--no-rubocop-config"),
    against: ["ast-grep", "rbcop"],
  },
  { name: "four codemods", command: ours(), against: ["ast-grep", "rubocop"] },
  ...values.also.map((words) => ({ name: words, command: ours(...words.split(" ")), against: ["four codemods"] })),
  ...(values["no-rubocop"] ? [] : [rubocop(scratch)]),
  emptyNode,
  ...files.map((file) => ({ name: file, command: ours(file), against: ["node -e 0"] })),
  ...(values.dense ? [{ name: "a dense file", command: ours(), cwd: denseFile() }] : []),
  ...(values.copies
    ? [
        {
          name: `${values.copies} copies`,
          command: ours(),
          cwd: copiesOf(Number(values.copies)),
          against: ["four codemods"],
        },
      ]
    : []),
];

async function printServer(file) {
  const { start, memory, ...times } = await measureServer(folder, file, Number(values.edits), emptyNode);
  console.log(`the server, over ${values.edits} edits of ${file}:`);
  const labels = {
    opening: "opening it",
    first: "first answer",
    slow: "first answer, 95th percentile",
    full: "full answer",
  };
  for (const [key, label] of Object.entries(labels))
    console.log(
      `  ${label.padEnd(30)} ${times[key].toFixed(3)} s   ${(times[key] / start).toPrecision(3)} x node -e 0`,
    );
  const megabytes = (bytes) => (bytes / 2 ** 20).toFixed(1);
  for (const { number, alive, rss } of memory)
    console.log(`  after ${number} edits: ${megabytes(alive)} MB alive, ${megabytes(rss)} MB resident`);
}

try {
  const results = measureInTurn(
    subjects.map((subject) => ({ cwd: folder, ...subject })),
    Number(values.runs),
    scratch,
  );
  console.log(`${folder}: medians of ${values.runs} runs, ${os.availableParallelism()} cores, Node ${process.version}`);
  for (const { name, against = [] } of subjects) {
    const { seconds, megabytes } = results.get(name);
    const ratios = against
      .filter((peer) => results.has(peer))
      .map((peer) => `${(seconds / results.get(peer).seconds).toPrecision(3)} x ${peer}`);
    console.log(
      `${name.padEnd(28)} ${seconds.toFixed(3).padStart(8)} s ${String(megabytes ?? "?").padStart(5)} MB   ${ratios.join(", ")}`,
    );
  }
  for (const file of values.edits ? files : []) await printServer(file);
} finally {
  fs.rmSync(scratch, { recursive: true });
}
