// Builds the package after `npm ci`, before `npm pack`, and when it is installed from git.
import { execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const isNpmsOwnClone = /[\\/]tmp[\\/]git-clone[^\\/]*$/.test(process.cwd());

/**
 * For a global install from git, npm links its temporary clone into the place of the package, unpacks the package
 * through that link, and deletes the clone. A real folder in the link's place receives it instead. The dependencies
 * that npm had put there are lost either way, which is why the package bundles them.
 */
function replaceLinkToClone() {
  const prefix = process.env.npm_config_global_prefix ?? "";
  const place = path.join(prefix, process.platform === "win32" ? "" : "lib", "node_modules/rails-codemod");
  if (!fs.lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink() || fs.realpathSync(place) !== process.cwd())
    return;
  fs.unlinkSync(place);
  fs.mkdirSync(place);
}

// A global install also runs this without the dev dependencies, and with its own flags in the environment.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_config_(?:global|location|prefix|omit|dry_run)$/i.test(name)),
);
const options = { env, stdio: ["ignore", 2, 2] };

if (!fs.existsSync("node_modules/esbuild") || !fs.existsSync("node_modules/typescript")) {
  execSync("npm ci --global=false --include=dev --ignore-scripts --no-audit --no-fund", options);
}
// npm prepares its clone twice: when it installs there, and again when it packs.
if (isNpmsOwnClone && fs.existsSync("dist")) replaceLinkToClone();
// The types are checked by `npm run lint`, which an install need not wait for.
else execSync("npm run build --silent -- --noCheck", options);
