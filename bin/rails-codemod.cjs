#!/usr/bin/env node
// CommonJS, because Node starts it faster than an ES module.
const { main } = require("../dist/cli.cjs");

// All output has been flushed by now, and exiting saves waiting for threads to wind down.
main(process.argv.slice(2)).then((code) => process.exit(code));
