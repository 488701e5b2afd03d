// Loads the bundle with the bytecode that the build compiled for it. V8 refuses bytecode of another version, and then
// compiles the source as usual.
const fs = require("node:fs");
const path = require("node:path");
const { Script } = require("node:vm");

const BUNDLE = path.join(__dirname, "../dist/cli.cjs");
const BYTECODE = path.join(__dirname, "../dist/cli.bytecode");

function loadCommand(requireModule = require) {
  const script = new Script(`(function (module, require, __filename) {${fs.readFileSync(BUNDLE, "utf8")}\n})`, {
    filename: BUNDLE,
    cachedData: fs.existsSync(BYTECODE) ? fs.readFileSync(BYTECODE) : undefined,
  });
  const bundle = { exports: {} };
  script.runInThisContext()(bundle, requireModule, BUNDLE);
  return { main: bundle.exports.main, script };
}

module.exports = { BYTECODE, loadCommand };
