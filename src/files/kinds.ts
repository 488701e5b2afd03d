// Which files hold Ruby, and which of them are the team's own.
import fs from "node:fs";
import type { Language } from "../ruby/source-file.js";
import { words } from "../support/collections.js";

const RUBY_EXTENSIONS = words("rb rake ru gemspec jbuilder builder jb rsb rabl thor arb axlsx prawn ruby cap gemfile");
const RUBY_NAMES = words(
  "Rakefile rakefile Gemfile Guardfile Capfile Thorfile Vagrantfile Dangerfile Appraisals Steepfile Berksfile .irbrc .pryrc .simplecov",
);
const FOREIGN_FOLDERS = words("vendor tmp log");
const CODE_FOLDER = /(?:^|\/)(?:app|lib|config|test|spec)\//;
const GENERATOR_TEMPLATES = /(?:^|\/)(?:generators\/(?:.+\/)?|lib\/)templates$/;
const GENERATED_PATH =
  /(?:^|\/)(?:db\/(?:\w+_)?schema\.rb|bin\/(?:rails|rake|bundle|setup|update|spring|yarn|dev|jobs|ci|importmap|rubocop|brakeman|thrust|kamal|vite|(?:webpack|shakapack)(?:er)?(?:-dev-server)?))$/;
const GENERATED_HEADER =
  /^#.*(?:\bDO NOT (?:EDIT|MODIFY)\b|@generated|\b[Tt]his file (?:is|was|has been) (?:auto-?|automatically )?generated\b)/m;

function hasRubyShebang(file: string): boolean {
  const head = Buffer.alloc(128);
  try {
    const descriptor = fs.openSync(file, "r");
    fs.readSync(descriptor, head);
    fs.closeSync(descriptor);
  } catch {
    return false;
  }
  return /^(?:\xEF\xBB\xBF)?#![^\n]*\bj?ruby(?:\b|\d)/.test(head.toString("latin1"));
}

/** The language of a file by its path in the project, or undefined if it holds no Ruby. */
export function languageOf(path: string, root: string): Language | undefined {
  const name = path.slice(path.lastIndexOf("/") + 1);
  const dot = name.lastIndexOf(".");
  if (dot <= 0) return RUBY_NAMES.has(name) || hasRubyShebang(`${root}/${path}`) ? "ruby" : undefined;
  const extension = name.slice(dot + 1);
  if (RUBY_EXTENSIONS.has(extension)) return "ruby";
  if (extension === "erb" || extension === "rhtml") return "erb";
  if (extension === "yml" || extension === "yaml")
    return /(?:^|\/)config\//.test(path) && !/\/locales?\//.test(path) ? "erb" : undefined;
  return extension === "haml" || extension === "slim" ? extension : undefined;
}

/** Whether a folder is the `vendor`, `tmp` or `log` of a project with its own bundle. */
const isBesideGemfile = (path: string, root: string): boolean => fs.existsSync(`${root}/${path}/../Gemfile`);

/** What a walk does with a folder. `app/models/vendor` and `lib/log` are the team's own code. */
export function roleOfFolder(path: string, name: string, root: string): "rewrite" | "read" | "skip" {
  if (name.startsWith(".") || name === "node_modules" || (name === "templates" && GENERATOR_TEMPLATES.test(path)))
    return "skip";
  if (!FOREIGN_FOLDERS.has(name)) return "rewrite";
  const above = CODE_FOLDER.exec(path);
  if (!above || /(?:^|\/)(?:dummy|internal)\/\w+$/.test(path) || isBesideGemfile(path, root)) return "skip";
  return name === "vendor" && !/(?:^|\/)app\//.test(path) ? "read" : "rewrite";
}

export const isGenerated = (path: string, bytes: Buffer): boolean =>
  GENERATED_PATH.test(path) || GENERATED_HEADER.test(bytes.toString("latin1", 0, 400));
