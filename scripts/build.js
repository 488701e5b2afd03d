// Bundles the command, the worker and the library into dist/.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { build } from "esbuild";

const shared = {
  bundle: true,
  platform: "node",
  target: "node20",
  logLevel: "warning",
  // Less text for Node to scan at each start. Names stay, for stack traces; READABLE=1 keeps all, for profiling.
  minifyWhitespace: !process.env.READABLE,
  minifySyntax: !process.env.READABLE,
  // Few runs need these, so they stay out of the file that every run compiles.
  external: ["fast-glob", "jiti", "vscode-languageserver", "vscode-languageserver-textdocument", "yargs"],
};
const commonJs = {
  ...shared,
  format: "cjs",
  // A script that comes with bytecode cannot use import().
  supported: { "dynamic-import": false },
  define: { "import.meta.url": "__moduleUrl" },
  banner: { js: '"use strict";\nconst __moduleUrl = require("node:url").pathToFileURL(__filename).href;' },
};

fs.rmSync("dist/bytecode", { recursive: true, force: true });
await Promise.all([
  build({ ...commonJs, entryPoints: ["src/cli/main.ts"], outfile: "dist/cli.cjs" }),
  build({ ...commonJs, entryPoints: ["src/run/worker.ts"], outfile: "dist/worker.cjs" }),
  build({
    ...shared,
    format: "esm",
    entryPoints: ["src/index.ts"],
    outfile: "dist/index.js",
    // Some of the bundled libraries are CommonJS, and call require.
    banner: {
      js: 'import { createRequire as __createRequire } from "node:module";\nconst require = __createRequire(import.meta.url);',
    },
  }),
]);

execFileSync(process.execPath, ["scripts/save-bytecode.js"], { stdio: ["ignore", "ignore", "inherit"] });
