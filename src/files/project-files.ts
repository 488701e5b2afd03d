import type { ProjectFiles } from "../project/search/corpus.js";
import { once } from "../support/collections.js";
import { gatherEvidence } from "./evidence.js";
import { TextFile } from "./text-file.js";
import type { Workspace } from "./workspace.js";

const isOutside = (file: string): boolean => file === ".." || file.startsWith("../");

/**
 * The files as questions to the project see them: its own, and the evidence. Of the evidence they see only the code,
 * so that a plugin's lock file or schema is never taken for the app's.
 */
export function projectFiles(workspace: Workspace, given: readonly string[]): ProjectFiles {
  let isForeign: (file: string) => boolean = () => false;

  const sourcePaths = once((): string[] => {
    const walked = workspace.walk(workspace.root);
    const own = workspace.paths();
    const { folders, empty, files } = gatherEvidence(workspace.site, walked.keys(), given, workspace.reportUnreadable);
    for (const [file, { language, isText }] of files) {
      if (isText) workspace.includeAsText(file, language);
      else workspace.include(file, language);
    }
    for (const folder of empty)
      workspace.addProblem({
        path: workspace.relative(folder),
        message: "this evidence has no Ruby in it",
        isError: false,
      });
    const foreign = folders
      .map((folder) => `${workspace.relative(folder)}/`)
      .filter((folder) => folder !== "/" && !isOutside(folder) && !own.some((file) => file.startsWith(folder)));
    const hasOwnOutside = own.some(isOutside);
    isForeign = (file): boolean =>
      isOutside(file) ? !hasOwnOutside : foreign.some((folder) => `${file}/`.startsWith(folder));
    return workspace.paths().sort();
  });

  return {
    sourcePaths,
    source: workspace.source,
    read: (file) => (isForeign(file) ? undefined : workspace.read(file)),
    exists: (file) => !isForeign(file) && workspace.exists(file),
    list: (folder) => (isForeign(folder) ? [] : workspace.list(folder)),
    reportUnparsed: (file): void => {
      if (!(file instanceof TextFile)) workspace.reportUnparsed(file);
    },
  };
}
