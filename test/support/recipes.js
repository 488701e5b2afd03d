import { parse } from "yaml";
import { REPOSITORY, read } from "./project.js";

/** The text of the first YAML block under a heading of docs/ci.md. */
export function recipe(heading) {
  const section = read(REPOSITORY, "docs/ci.md")
    .split(/^#+ /m)
    .find((each) => each.startsWith(`${heading}\n`));
  return /^```yaml\n([^]*?)^```$/m.exec(section)[1];
}

/** The shell line with which a workflow of that page runs the command. */
export const commandOfWorkflow = (heading) =>
  Object.values(parse(recipe(heading)).jobs)
    .flatMap(({ steps }) => steps)
    .find(({ run }) => run?.startsWith("rails-codemod ")).run;
