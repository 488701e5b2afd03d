// Loads the bundle, with the bytecode that the build saved if this is the Node that built it.
const fs = require("node:fs");
const path = require("node:path");
const { Script } = require("node:vm");

const BUNDLE = path.join(__dirname, "../dist/cli.cjs");
// V8 checks only its version, and another build of that version could crash on the bytecode.
const NODE_BUILD = [process.version, process.platform, process.arch, fs.statSync(process.execPath).size].join("-");
const BYTECODE = path.join(__dirname, `../dist/bytecode/${NODE_BUILD}`);

function loadCommand(requireModule = require) {
  const script = new Script(`(function (module, require, __filename) {${fs.readFileSync(BUNDLE, "utf8")}\n})`, {
    // The name is saved with the bytecode, so it holds no path of the build.
    filename: "rails-codemod/dist/cli.cjs",
    cachedData: fs.existsSync(BYTECODE) ? fs.readFileSync(BYTECODE) : undefined,
  });
  const bundle = { exports: {} };
  script.runInThisContext()(bundle, requireModule, BUNDLE);
  return { main: bundle.exports.main, script };
}

module.exports = { BYTECODE, loadCommand };
