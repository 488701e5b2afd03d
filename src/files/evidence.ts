// The code that is read besides the project's own: what is around it, what it loads, and what the user adds.
import path from "node:path";
import type { Language } from "../ruby/source-file.js";
import { foldersLoadedBy, isInstalled, subfoldersOf } from "./loaded-code.js";
import { isInside, relativePath } from "./paths.js";
import { isRealApp, projectsAmong } from "./projects.js";
import type { Site } from "./root.js";
import { type Manner, type OnError, type WalkedFile, isWalked, walk } from "./walk.js";

interface EvidenceFile {
  readonly language: Language;
  readonly isText: boolean;
}

export interface Evidence {
  /** Absolute. */
  readonly folders: readonly string[];
  /** The given folders in which there is no code. */
  readonly empty: readonly string[];
  /** By their paths relative to the root. */
  readonly files: ReadonlyMap<string, EvidenceFile>;
}

/** These describe another app, so they are searched as text, and give this one no table, class or setting. */
const OF_ANOTHER_APP = [
  /(?:^|\/)db\/(?:\w+_)?(?:migrate\/|schema\.rb$)/,
  /(?:^|\/)(?:test|spec)\/(?:dummy|internal)\w*\//,
  /(?:^|\/)config\/(?:application\.rb$|environments\/)/,
  /(?:^|\/)app\/coders\/nullable_serializer\.rb$/,
];

/** `own` is what the walk of the root found, and `given` are the folders of `--evidence`. */
export function gatherEvidence(
  { root, around, ignores }: Site,
  own: Iterable<string>,
  given: readonly string[],
  onError: OnError,
): Evidence {
  const folders: string[] = [];
  const empty: string[] = [];
  const files = new Map<string, EvidenceFile>();

  function find(folder: string, manner: Manner = {}): Map<string, WalkedFile> {
    folders.push(folder);
    const report: OnError = (file, error) => onError(relativePath(root, path.join(folder, file)), error);
    return walk(folder, folder, report, manner);
  }

  /** Gives the projects that the files belong to. */
  function take(folder: string, found: ReadonlyMap<string, WalkedFile>): string[] {
    for (const [file, { language }] of found) {
      const fromRoot = relativePath(root, path.join(folder, file));
      files.set(fromRoot, { language, isText: OF_ANOTHER_APP.some((pattern) => pattern.test(file)) });
    }
    return [folder, ...projectsAmong(found.keys(), folder)];
  }

  /** Two apps of one repository run apart, and have classes of the same names. */
  function takeSurroundings(folder: string): string[] {
    const found = find(folder, { ignores });
    if (!isRealApp(root, folder)) return take(folder, found);
    const apps = [...new Set(projectsAmong(found.keys(), folder))].filter((each) => isRealApp(each, folder));
    const isShared = ([file]: [string, WalkedFile]): boolean =>
      !apps.some((app) => isInside(app, path.join(folder, file)));
    return take(folder, new Map([...found].filter(isShared)));
  }

  const covered: string[] = [];
  function takeLoaded(folder: string, project: string): void {
    const isInBundle = isInstalled(folder, project);
    if (isWalked(folder, root, ignores) || (!isInBundle && covered.some((each) => isWalked(folder, each)))) return;
    covered.push(folder);
    const skips = (each: string): boolean => !isInBundle && isInstalled(each, project);
    take(folder, find(folder, { skips }));
  }

  function takeGiven(folder: string): string[] {
    const linked = subfoldersOf(folder).filter((each) => !isInside(folder, each));
    const parts = [folder, ...linked].map((each) => [each, find(each)] as const);
    if (parts.every(([, found]) => found.size === 0)) empty.push(folder);
    return parts.flatMap(([each, found]) => take(each, found));
  }

  const projects = new Set([
    root,
    ...projectsAmong(own, root),
    ...(around === undefined ? [] : takeSurroundings(around)),
    ...given.flatMap(takeGiven),
  ]);
  for (const project of projects) for (const folder of foldersLoadedBy(project)) takeLoaded(folder, project);
  return { folders, empty, files };
}
