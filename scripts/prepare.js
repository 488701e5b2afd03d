// Builds the package after `npm ci`, before `npm pack`, and when it is installed from git.
import { execSync } from "node:child_process";
import fs from "node:fs";

// A global install from git runs this without the dev dependencies, and with its own flags in the environment.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_config_(?:global|location|prefix|omit|dry_run)$/i.test(name)));
const options = { env, stdio: ["ignore", 2, 2] };

if (!fs.existsSync("node_modules/esbuild") || !fs.existsSync("node_modules/typescript")) {
  execSync("npm ci --global=false --include=dev --ignore-scripts --no-audit --no-fund", options);
}
execSync("npm run build --silent", options);
