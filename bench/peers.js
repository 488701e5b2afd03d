// The other tools, each on the work that it shares with ours.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const here = (name) => path.join(import.meta.dirname, name);

/** The native binary itself, so that ast-grep does not pay for its npm wrapper. */
export function astGrep() {
  const packages = here("../node_modules/@ast-grep");
  const native = fs.readdirSync(packages).find((name) => name.startsWith("cli-"));
  return {
    name: "ast-grep",
    command: [path.join(packages, native, "ast-grep"), "scan", "--rule", here("ast-grep.yml"), "."],
  };
}

function installed(gem) {
  const home = here(`../.gems/${gem}`);
  if (!fs.existsSync(path.join(home, "bin", gem)))
    execFileSync("gem", ["install", "--no-document", "--install-dir", home, gem], { stdio: ["ignore", 2, 2] });
  return home;
}

/** With an empty config, since an app's own may need plugins, and would leave files out. */
function copsRunBy(program, scratch) {
  const config = path.join(scratch, "rubocop.yml");
  fs.writeFileSync(config, "AllCops: { TargetRubyVersion: 3.4, NewCops: disable, SuggestExtensions: false }\n");
  const only = "Style/MutableConstant,Style/FetchEnvVar";
  return { command: [program, "--cache", "false", "--config", config, "--only", only], exits: [0, 1] };
}

export function rubocop(scratch) {
  const home = installed("rubocop");
  return { name: "rubocop", ...copsRunBy(path.join(home, "bin/rubocop"), scratch), env: { GEM_HOME: home } };
}

/** The native binary too, without the gem's Ruby wrapper. */
export function rbcop(scratch) {
  const gems = path.join(installed("rbcop"), "gems");
  const gem = fs.readdirSync(gems).find((name) => name.startsWith("rbcop-"));
  return { name: "rbcop", ...copsRunBy(path.join(gems, gem, "libexec/rbcop"), scratch) };
}
