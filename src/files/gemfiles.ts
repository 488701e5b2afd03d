// What a project's Gemfiles say about code on disk. They are read as text, since the root is found before any parsing.
import fs from "node:fs";
import path from "node:path";
import { plainText } from "../ruby/encoding.js";
import { reachable } from "../support/collections.js";
import { namesIn } from "./projects.js";

export interface TextLine {
  /** Absolute. */
  readonly file: string;
  readonly line: number;
  readonly text: string;
}

const GEMFILE_NAME = /^(?:\w*Gemfile(?:[._-][\w.-]+)?|gems\.(?:rb|locked))$/;
const STRING = /"((?:#\{[^}]*\}|[^"])*)"|'([^']*)'/g;
/** What follows is the path, up to the next option. */
const PATH_SOURCE =
  /(?:\bpath["']?:(?!:)|(?::path|["']path["'])\s*=>|^\s*path\b(?!\s*[=.]))(.*?)(?=,\s*(?:\w+:|:\w+\s*=>)|$)/;
const LOCKED_PATH = /^ {2}remote: (?![\w+]+:\/\/|\S+@)(.+)/;
const EVALUATED = /\beval_gemfile\b(.*)/;
const GLOBBED = /\bDir(?:\.glob\b|\[)(.*)/;

/** The lines of a file that are no comments, each joined to the next where a value is still to come. */
export function codeLinesOf(file: string): TextLine[] {
  let raw: string;
  try {
    raw = fs.readFileSync(file, "latin1");
  } catch {
    // The walk reports a Gemfile that cannot be read.
    return [];
  }
  const texts = plainText(raw)
    .split(/\r?\n/)
    .map((text) => text.replace(/(?:^|\s)#(?!\{).*/, ""));
  return texts.map((text, index) => ({
    file,
    line: index + 1,
    text: /(?::|=>|\()\s*$/.test(text) ? text + (texts[index + 1] ?? "") : text,
  }));
}

/** The path that code spells with its strings, as far as it is fixed: `engines` for `"engines/#{name}"`. */
function pathIn(code: string | undefined, file: string): string | undefined {
  const strings = [...(code ?? "").split(/\s(?:if|unless|do|\{)\s/)[0]!.matchAll(STRING)]
    .filter(({ index, input }) => !/ENV(?:\[|\.fetch\(?)\s*$/.test(input.slice(0, index)))
    .map((match) => match[1] ?? match[2]!);
  const spelled = (/\bjoin\b/.test(code ?? "") ? strings.join("/") : (strings[0] ?? ""))
    .replace(/^#\{(?:__dir__|File\.dirname\(__FILE__\))\}/, ".")
    .replace(/[^/]*(?:#\{|[*?{[]).*/, "");
  if (!spelled) return undefined;
  const isFromFile = /expand_path.*,\s*__FILE__/.test(code!);
  return path.resolve(isFromFile ? file : path.dirname(file), spelled);
}

/** The file or folder that a line takes a gem from. */
export function gemPathIn({ text, file }: TextLine): string | undefined {
  const locked = /\.lock(?:ed)?$/.test(file) ? LOCKED_PATH.exec(text)?.[1] : undefined;
  return locked ? path.resolve(path.dirname(file), locked.trim()) : pathIn(PATH_SOURCE.exec(text)?.[1], file);
}

/** The folder that a line searches, as in `Dir["addons/*"]`. */
export const globbedPathIn = ({ text, file }: TextLine): string | undefined => pathIn(GLOBBED.exec(text)?.[1], file);

/** The lines of a project's Gemfiles and lock files, and of the Gemfiles that those evaluate by name. */
export function gemfileLinesOf(project: string): TextLine[] {
  const injected = namesIn(path.join(project, "bundler.d")).filter((name) => name.endsWith(".rb"));
  const own = [
    ...namesIn(project).filter((name) => GEMFILE_NAME.test(name)),
    ...injected.map((name) => `bundler.d/${name}`),
  ];
  const lines: TextLine[] = [];
  reachable(
    own.map((name) => path.join(project, name)),
    (file) =>
      codeLinesOf(file).flatMap((line) => {
        lines.push(line);
        return pathIn(EVALUATED.exec(line.text)?.[1], file) ?? [];
      }),
  );
  return lines;
}
