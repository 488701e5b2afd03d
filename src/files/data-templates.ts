// YAML outside `config/` that has Ruby in it: fixtures, seeds and samples.
import { isInside } from "./paths.js";
import type { Operand, Target } from "./targets.js";
import { walk } from "./walk.js";
import type { Workspace } from "./workspace.js";

const isData = (file: string): boolean => /\.ya?ml$/.test(file) && !/(?:^|\/)(?:locales?|\w*cassettes)\//.test(file);

/** Makes them part of the project. */
export function dataTemplatesIn(operands: readonly Operand[], workspace: Workspace): Target[] {
  const { root, site, reportUnreadable } = workspace;
  const known = new Set(workspace.paths());
  const found = operands.flatMap((operand) => {
    if (operand.kind === "file") return [];
    const files = walk(operand.folder, root, reportUnreadable, {
      ignores: site.ignores,
      languageOf: (file) => (isData(file) ? "erb" : undefined),
    });
    const isMatched = (file: string): boolean =>
      operand.kind !== "glob" || operand.matches.some((match) => isInside(match, workspace.absolute(file)));
    return [...files]
      .filter(([file, { mayRewrite }]) => !known.has(file) && mayRewrite() && isMatched(file))
      .map(([file]) => file);
  });
  const templates = [...new Set(found)].filter((file) => workspace.read(file)?.includes("<%"));
  for (const file of templates) workspace.include(file, "erb");
  return templates.map((path) => ({ path, isNamed: false, isData: true }));
}
