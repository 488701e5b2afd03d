#!/usr/bin/env node
// CommonJS, because Node starts it faster than an ES module.
const { loadCommand } = require("./load.cjs");

// All output has been flushed by now, and exiting saves waiting for threads to wind down.
loadCommand()
  .main(process.argv.slice(2))
  .then((code) => process.exit(code));
