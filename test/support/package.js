// The package as a user gets it.
import fs from "node:fs";
import path from "node:path";
import { REPOSITORY, exec, git, makeProject } from "./project.js";

// What `npm run` puts in the environment would steer the npm that runs here.
export const usersEnv = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(?:registry|cache|userconfig)$)/.test(name)),
);

/** A repository with the working tree's files, so that uncommitted changes are tested too. */
export function commitWorkingTree() {
  const folder = makeProject();
  const names = exec("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], REPOSITORY).stdout.split(
    "\0",
  );
  for (const name of names.filter((each) => each && fs.existsSync(path.join(REPOSITORY, each))))
    fs.cpSync(path.join(REPOSITORY, name), path.join(folder, name));
  git(folder, "init", "-q");
  git(folder, "add", ".");
  git(folder, "commit", "-qm", "package");
  return folder;
}
