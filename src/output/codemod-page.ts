import fs from "node:fs";
import { BUILT_IN_CODEMODS } from "../../codemods/index.js";
import type { Codemod } from "../api/codemod.js";
import { packageFile } from "../support/package-files.js";

/** A built-in codemod's page is its README, so that the manual and `explain` cannot drift apart. */
export function pageOf(codemod: Codemod): string {
  if (BUILT_IN_CODEMODS.includes(codemod))
    return fs.readFileSync(packageFile(`codemods/${codemod.name}/README.md`), "utf8");
  const options = Object.entries(codemod.options ?? {}).map(
    ([key, spec]) => `- \`${key}\` (default ${JSON.stringify(spec.default)}): ${spec.description}`,
  );
  return `${[`# ${codemod.name}`, codemod.summary, codemod.explanation, options.length > 0 && `## Options\n\n${options.join("\n")}`].filter(Boolean).join("\n\n")}\n`;
}
