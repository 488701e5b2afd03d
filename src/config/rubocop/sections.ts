// The YAML of one RuboCop config.
import type * as Yaml from "yaml";

export type Section = Record<string, unknown>;

/** The text of a `!ruby/regexp`, which is translated only if it is needed. */
export class RubyRegexp {
  constructor(readonly text: string) {}
}

export class Unparsable extends Error {
  constructor(
    message: string,
    readonly line?: number,
  ) {
    super(message);
  }
}

export const isSection = (value: unknown): value is Section =>
  typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;

const OPTIONS = {
  customTags: [{ tag: "!ruby/regexp", resolve: (text: string): RubyRegexp => new RubyRegexp(text) }],
  merge: true,
  uniqueKeys: false,
  logLevel: "silent",
} satisfies Yaml.DocumentOptions & Yaml.SchemaOptions & Yaml.ParseOptions;

/** The wanted top-level blocks, if all blocks are plain. These files run to thousands of lines, and YAML is slow. */
function blocksOf(text: string, keys: readonly string[]): string | undefined {
  const wanted: string[] = [];
  for (const block of text.split(/^(?=[^\s#-])/m)) {
    const key = /^(["']?)([\w/.-]+)\1 *:(?:\s|$)/.exec(block)?.[2];
    if (key === undefined && /^(?!---|[ \t]*(?:#|$))/m.test(block)) return undefined;
    if (key !== undefined && keys.includes(key)) wanted.push(block);
  }
  return wanted.join("");
}

/** Ruby's YAML lets the lines of a `[...]` list start in any column. */
const withListsIndented = (text: string): string =>
  text.replace(/^( *)[\w/]+: *\[(?:[^[\]]|\[[^[\]]*\])*\]/gm, (list, indentation: string) =>
    list.replaceAll("\n", `\n ${indentation}`),
  );

function parse(source: string): Section | Unparsable {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- bundled, yet loaded only when there is a config
  const { parseDocument } = require("yaml") as typeof Yaml;
  try {
    const document = parseDocument(source, OPTIONS);
    if (document.errors[0]) throw document.errors[0];
    const value: unknown = document.toJS({ maxAliasCount: 10_000 }) ?? {};
    return isSection(value) ? value : new Unparsable("it is not a map of settings");
  } catch (error) {
    const { message, linePos } = error as Error & { linePos?: { line: number }[] };
    return new Unparsable(message.split(/ at line|\n/)[0]!, linePos?.[0]?.line);
  }
}

/** At least the top-level entries with these keys. */
export function parseSections(whole: string, keys: readonly string[]): Section | Unparsable {
  // RuboCop reads only the first document.
  const start = Math.max(0, whole.search(/^\w/m));
  const text = withListsIndented(whole.slice(0, start) + whole.slice(start).split(/^(?:---|\.\.\.)(?:\s|$)/m)[0]!);
  const blocks = blocksOf(text, keys);
  if (blocks === "") return {};
  const sections = parse(blocks ?? text);
  // An anchor may lie in another block, and an error needs its line in the file.
  return sections instanceof Unparsable && blocks !== undefined ? parse(text) : sections;
}
