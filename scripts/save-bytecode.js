// Runs the bundle on the demo, and saves the bytecode of the functions that this compiled, which most runs need too.
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { BYTECODE, loadCommand } from "../bin/load.cjs";

const require = createRequire(import.meta.url);
// Bytecode is valid only under the flags it was saved with, and it is loaded before the command sets any.
const { main, script } = loadCommand((name) => (name === "node:v8" ? { setFlagsFromString() {} } : require(name)));

const app = fs.mkdtempSync(path.join(os.tmpdir(), "rails-codemod-build-"));
try {
  fs.cpSync("fixtures/demo/shop/before", app, { recursive: true });
  fs.writeFileSync(path.join(app, ".rubocop.yml"), "AllCops:\n  # Not ours.\n  Exclude:\n    - 'bin/**/*'\n");
  fs.writeFileSync(path.join(app, ".gitignore"), "/app/*/scratch\n");
  const code = await main([app, "--root", app, "--quiet", "--jobs", "1"]);
  if (code !== 0) throw new Error(`the bundle fails on the demo, with exit code ${code}`);
} finally {
  fs.rmSync(app, { recursive: true });
}
fs.mkdirSync(path.dirname(BYTECODE), { recursive: true });
fs.writeFileSync(BYTECODE, script.createCachedData());
