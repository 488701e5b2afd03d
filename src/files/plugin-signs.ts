// Signs that code in other repositories runs together with a project.
import path from "node:path";
import { firstOf, words } from "../support/collections.js";
import { type TextLine, codeLinesOf, gemPathIn, gemfileLinesOf } from "./gemfiles.js";
import { statOf } from "./paths.js";
import { gemspecIn, has, isApp, projectsAmong } from "./projects.js";
import type { Workspace } from "./workspace.js";

interface Sign {
  /** Follows the `path:line` of the sign. */
  readonly says: string;
  readonly isIn: (line: TextLine) => boolean;
}

const PLUGIN_GEMS = words(
  "bundler-inject wagons errbit_plugin gem_plugin little-plugger pluginator plugins themes_on_rails themes_for_rails",
);

const matching =
  (pattern: RegExp): Sign["isIn"] =>
  ({ text }) =>
    pattern.test(text);

function namesMissingGem(line: TextLine): boolean {
  const folder = gemPathIn(line);
  return folder !== undefined && !statOf(folder);
}

const GEMFILE_SIGNS: readonly Sign[] = [
  { says: "takes a gem from a folder that is not there", isIn: namesMissingGem },
  { says: "searches folders for gems", isIn: matching(/\bDir(?:\.glob\b|\[)/) },
  {
    says: "adds a gem that loads plugins",
    isIn: ({ text }) => PLUGIN_GEMS.has(/^\s*(?:gem|plugin)[ (]+["']([^"']+)/.exec(text)?.[1] ?? ""),
  },
  { says: "evaluates another Gemfile", isIn: matching(/^[^"']*\b(?:eval_gemfile|instance_eval|eval)\b/) },
  { says: "adds gems by a computed name", isIn: matching(/^\s*gem[ (]+(?:[*a-z_]|"[^"]*#\{)/) },
];

const BOOT_SIGNS: readonly Sign[] = [
  {
    says: "loads plugins",
    isIn: matching(/\b(?:Plugin(?:Loader|Manager|s)?\.(?:load|activate)\w*|(?:load|require)_plugins?)\b/),
  },
  { says: "loads themes", isIn: matching(/\b(?:load|require)_themes?\b/) },
  {
    says: "searches a folder for plugins or themes",
    isIn: matching(
      /(?:\bDir\[|\bglob\b)(?!.*(?:assets|node_modules)).*["'/](?:plugins|themes|extensions|addons)(?:\/|["'],\s*["'])\*\//,
    ),
  },
];

function signIn(project: string, workspace: Workspace): string | undefined {
  const shown = (file: string): string => workspace.shown(workspace.relative(file));
  const firstSign = (signs: readonly Sign[], lines: readonly TextLine[]): string | undefined =>
    firstOf(signs, ({ says, isIn }) => {
      const found = lines.find(isIn);
      return found && `${shown(found.file)}:${found.line} ${says}`;
    });

  const gemspec = gemspecIn(project);
  if (gemspec) return `${shown(path.join(project, gemspec))} makes this project a gem`;
  const config = `${workspace.relative(path.join(project, "config"))}/`;
  const bootFiles = [...workspace.walk(workspace.root).keys()].filter(
    (file) => file.startsWith(config) && file.endsWith(".rb"),
  );
  const bootLines = (): TextLine[] => bootFiles.sort().flatMap((file) => codeLinesOf(workspace.absolute(file)));
  return firstSign(GEMFILE_SIGNS, gemfileLinesOf(project)) ?? firstSign(BOOT_SIGNS, bootLines());
}

/** The first sign, as a clause that names its place. A root that is no project is judged by those in it. */
export function signOfPlugins(workspace: Workspace): string | undefined {
  const { root } = workspace;
  const inner = isApp(root) || has(root, "Gemfile") ? [] : projectsAmong(workspace.walk(root).keys(), root).sort();
  return firstOf(new Set([root, ...inner]), (project) => signIn(project, workspace));
}
