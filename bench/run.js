// Times whole processes, ours and the peers' in turn, and prints ratios. See docs/performance.md.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { measureInTurn } from "./measure.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: "string", default: "5" },
    file: { type: "string", multiple: true, default: [] },
    copies: { type: "string" },
    also: { type: "string", multiple: true, default: [] },
    "no-rubocop": { type: "boolean" },
  },
});
if (positionals.length !== 1) {
  console.error(
    "usage: npm run bench -- DIR [--runs N] [--file PATH]... [--copies N] [--also ARGUMENTS]... [--no-rubocop]",
  );
  process.exit(2);
}

const here = (name) => path.join(import.meta.dirname, name);
const folder = path.resolve(process.env.INIT_CWD ?? ".", positionals[0]);
const ours = (...args) => [process.execPath, here("../bin/rails-codemod.cjs"), ...args];
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "rails-codemod-bench-"));

/** The native binary itself, so that ast-grep does not pay for its npm wrapper. */
function astGrep() {
  const packages = here("../node_modules/@ast-grep");
  const native = fs.readdirSync(packages).find((name) => name.startsWith("cli-"));
  return {
    name: "ast-grep",
    command: [path.join(packages, native, "ast-grep"), "scan", "--rule", here("ast-grep.yml"), "."],
  };
}

/** With an empty config, since an app's own may need plugins, and would leave files out. */
function rubocop() {
  const home = here("../.gems/rubocop");
  if (!fs.existsSync(path.join(home, "bin/rubocop")))
    execFileSync("gem", ["install", "--no-document", "--install-dir", home, "rubocop"], { stdio: ["ignore", 2, 2] });
  const config = path.join(scratch, "rubocop.yml");
  fs.writeFileSync(config, "AllCops: { TargetRubyVersion: 3.4, NewCops: disable, SuggestExtensions: false }\n");
  const command = [
    path.join(home, "bin/rubocop"),
    "--cache",
    "false",
    "--config",
    config,
    "--only",
    "Style/MutableConstant,Style/FetchEnvVar",
  ];
  return { name: "rubocop", command, env: { GEM_HOME: home }, exits: [0, 1] };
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

const subjects = [
  astGrep(),
  { name: "two codemods", command: ours("--only", "freeze-constants,env-fetch"), against: ["ast-grep"] },
  { name: "four codemods", command: ours(), against: ["ast-grep", "rubocop"] },
  ...values.also.map((words) => ({ name: words, command: ours(...words.split(" ")), against: ["four codemods"] })),
  ...(values["no-rubocop"] ? [] : [rubocop()]),
  { name: "node -e 0", command: [process.execPath, "-e", "0"] },
  ...files.map((file) => ({ name: file, command: ours(file), against: ["node -e 0"] })),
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
} finally {
  fs.rmSync(scratch, { recursive: true });
}
