// Lets `npm test` and `npm run demo` be the first command in a fresh clone: installs if needed, then bundles.
import { execSync } from "node:child_process";
import fs from "node:fs";

if (!fs.existsSync("node_modules/vitest")) {
  execSync("npm ci --include=dev --ignore-scripts --no-audit --no-fund", { stdio: ["ignore", 2, 2] });
}
await import("./build.js");
