import fs from "node:fs";
import type { Codemod } from "../api/codemod.js";
import { UsageError } from "../support/errors.js";
import { packageFile } from "../support/package-files.js";
import { messageOf } from "../support/text.js";

function faultOf(value: unknown): string | undefined {
  const { name, summary, visit, mentions, callNames } = (value ?? {}) as Partial<Codemod>;
  if (typeof visit !== "function")
    return "its default export must be a codemod: export default defineCodemod({ name, summary, visit })";
  if (typeof name !== "string" || !/^[a-z][a-z\d]*(?:-[a-z\d]+)*$/.test(name))
    return "a codemod's name must be lower case words joined by dashes";
  if (typeof summary !== "string") return `${name} needs a summary`;
  if (callNames !== undefined && !(Array.isArray(callNames) && callNames.every((call) => typeof call === "string")))
    return `${name}: callNames must be a list of method names`;
  return mentions === undefined || mentions instanceof RegExp || typeof mentions === "function"
    ? undefined
    : `${name}: mentions must be a regular expression or a function`;
}

/** Loads a `.ts` or `.js` file whose default export is a codemod or a list of them. */
export async function loadCodemods(file: string, label: string): Promise<Codemod[]> {
  if (!fs.existsSync(file)) throw new UsageError(`${label}: no such file`);
  const { createJiti } = await import("jiti");
  // A codemod can import the package in a project that has no node_modules. It is loaded here, because for a
  // `require` the loader would spend seconds on translating it.
  const library = await createJiti(file, { fsCache: false }).import(packageFile("dist/index.js"));
  const jiti = createJiti(file, { fsCache: false, moduleCache: false, virtualModules: { "rails-codemod": library } });
  const exported = await jiti.import(file, { default: true }).catch((error: unknown) => {
    throw new UsageError(`${label}: cannot be loaded: ${messageOf(error).split("\n")[0]}`);
  });
  const codemods = [exported].flat();
  const fault = codemods.map(faultOf).find(Boolean);
  if (fault) throw new UsageError(`${label}: ${fault}`);
  return codemods as Codemod[];
}
