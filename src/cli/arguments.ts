import fs from "node:fs";
import parser from "yargs-parser";
import { splitList } from "../config/options.js";
import type { Scope } from "../run/open-project.js";
import { words as wordsIn } from "../support/collections.js";
import { commandLine } from "../support/command-line.js";
import { UsageError, unknownName } from "../support/errors.js";
import { FLAG_ENTRIES, FORMATS, type FlagName } from "./flags.js";
import { type Upgrade, readUpgrade } from "../run/upgrade.js";

export const COMMANDS = ["list", "explain", "rewrite", "rename", "upgrade", "lsp"] as const;

export interface Arguments {
  readonly command: (typeof COMMANDS)[number] | "run" | "help" | "version";
  /** What follows the command: a name, a pattern and its replacement, or an old name and a new one. */
  readonly words: readonly string[];
  readonly scope: Scope;
  readonly upgrade?: Upgrade;
  readonly mode: "preview" | "write" | "check" | "interactive";
  readonly format: (typeof FORMATS)[number];
  readonly stdin?: string;
  readonly color?: boolean;
  readonly isVerbose: boolean;
  readonly isQuiet: boolean;
}

const WORD_COUNTS = { list: 0, explain: 1, rewrite: 2, rename: 2, upgrade: 1, lsp: 0, run: 0 };
const USAGE = {
  list: "list",
  explain: "explain NAME",
  rewrite: "rewrite PATTERN REPLACEMENT [PATH]...",
  rename: "rename TABLE.COLUMN|'Class#name'|Class.name NEW [PATH]...",
  upgrade: "upgrade X.Y [--from A.B] [PATH]...",
  lsp: "lsp [--stdio]",
};
const VALUE_FLAGS = FLAG_ENTRIES.filter(([, { value }]) => value).map(([name]) => name);
const FULL_SPELLINGS = new Map([
  ["--changed", "--changed=HEAD"],
  ...FLAG_ENTRIES.filter(([name]) => name.startsWith("no-")).map(([name]) => [`--${name}`, `--${name}=true`] as const),
]);

/**
 * `--changed` takes its value only after `=`, so that a path can follow it. A flag whose name starts with "no-" is a
 * switch of its own, which the parser would take for the opposite of another.
 */
function spelledOut(argv: readonly string[]): string[] {
  const end = argv.includes("--") ? argv.indexOf("--") : argv.length;
  return argv.map((argument, index) => (index < end && FULL_SPELLINGS.get(argument)) || argument);
}

export function parseFlags(argv: readonly string[]): Record<string, unknown> & { _: unknown[] } {
  const parsed = parser(spelledOut(argv), {
    string: [...VALUE_FLAGS, "_"],
    boolean: FLAG_ENTRIES.filter(([, { value }]) => !value).map(([name]) => name),
    alias: Object.fromEntries(FLAG_ENTRIES.flatMap(([name, { alias }]) => (alias ? [[name, alias]] : []))),
    configuration: {
      "camel-case-expansion": false,
      "dot-notation": false,
      "parse-positional-numbers": false,
      "strip-aliased": true,
    },
  });
  const known = FLAG_ENTRIES.map(([name]) => `--${name}`);
  const unknown = Object.keys(parsed).find((name) => name !== "_" && !known.includes(`--${name}`));
  if (unknown !== undefined) throw unknownName("flag", `${unknown.length > 1 ? "--" : "-"}${unknown}`, known);
  return parsed;
}

function optionsOf(assignments: readonly string[]): Scope["options"] {
  const options = new Map<string, Record<string, string>>();
  for (const assignment of assignments) {
    const [, codemod, key, value] = /^([^.=]+)\.([^=]+)=(.*)$/s.exec(assignment) ?? [];
    if (!codemod) throw new UsageError(`--option ${assignment}: write it as CODEMOD.KEY=VALUE`);
    options.set(codemod, { ...options.get(codemod), [key!]: value! });
  }
  return Object.fromEntries(options);
}

/** The first release took these words for paths, and they still are where the whole call reads as paths. */
const LATER_COMMANDS: readonly string[] = ["rename", "upgrade", "lsp"];

/** The flags that mean something to the language server. */
const SERVER_FLAGS = wordsIn(`
  _ stdio clientProcessId only except option evidence load no-load no-rubocop-config root config rails-version help version
`);

function commandIn(positional: readonly string[], hasStdio: boolean): (typeof COMMANDS)[number] | undefined {
  const command = COMMANDS.find((name) => name === positional[0]);
  if (command === "lsp" && hasStdio) return command;
  const isPath = (word: string): boolean => fs.existsSync(word) || /[*{[]|\?./.test(word);
  return command && LATER_COMMANDS.includes(command) && positional.every(isPath) ? undefined : command;
}

export function parseArguments(argv: readonly string[]): Arguments {
  const flags = parseFlags(argv);
  const all = (name: FlagName): string[] => {
    const values = [flags[name] ?? []].flat();
    if (values.some((value) => typeof value !== "string" || !value.replaceAll(",", "").trim()))
      throw new UsageError(`--${name} needs a value`);
    return values as string[];
  };
  const last = (name: FlagName): string | undefined => all(name).at(-1);

  const positional = flags._.map(String);
  const command = (argv[0] !== "--" && commandIn(positional, !!flags.stdio)) || "run";
  const words = positional.splice(0, command === "run" ? 0 : 1 + WORD_COUNTS[command]).slice(1);
  const isMisused =
    command !== "run" &&
    (words.length < WORD_COUNTS[command] || (!USAGE[command].endsWith("...") && positional.length > 0));
  if (isMisused && !flags.help) throw new UsageError(`usage: rails-codemod ${USAGE[command]}`);

  const format = FORMATS.find((name) => name === (last("format") ?? "diff"));
  if (!format) throw unknownName("format", last("format")!, FORMATS);
  const jobs = last("jobs");
  if (jobs !== undefined && !/^[1-9]\d?$/.test(jobs))
    throw new UsageError(`--jobs ${jobs}: give a whole number from 1 to 99`);
  for (const [one, other] of [
    ["check", "write"],
    ["check", "interactive"],
    ["stdin", "write"],
    ["stdin", "interactive"],
    ["stdin", "changed"],
  ] as const) {
    if (flags[one] && flags[other]) throw new UsageError(`--${one} and --${other} cannot be used together`);
  }
  if (flags.stdin && command === "rename")
    throw new UsageError("rename changes the whole project, so --stdin cannot be used with it");
  const ofUpgrade = (["from", "backward-compatible"] as const).find((name) => flags[name]);
  if (ofUpgrade && command !== "upgrade") throw new UsageError(`--${ofUpgrade} belongs to the upgrade command`);
  const ofServer = (["stdio", "clientProcessId"] as const).find((name) => name in flags);
  if (ofServer && command !== "lsp") throw new UsageError(`--${ofServer} belongs to the lsp command`);
  const ofRun = command === "lsp" && Object.keys(flags).find((name) => !SERVER_FLAGS.has(name));
  if (ofRun) throw new UsageError(`--${ofRun} cannot be used with lsp`);
  if (flags.stdin && positional.length > 0) throw new UsageError("--stdin takes no other paths");

  return {
    command: flags.help ? "help" : flags.version ? "version" : command,
    words,
    upgrade:
      command === "upgrade" && !flags.help
        ? readUpgrade(words[0]!, last("from"), !!flags["backward-compatible"])
        : undefined,
    mode: (["interactive", "write", "check"] as const).find((name) => flags[name]) ?? "preview",
    format,
    stdin: last("stdin"),
    color: flags.color as boolean | undefined,
    isVerbose: !!flags.verbose,
    isQuiet: !!flags.quiet,
    scope: {
      paths: positional,
      only: all("only").flatMap(splitList),
      except: all("except").flatMap(splitList),
      options: optionsOf(all("option")),
      evidence: all("evidence"),
      load: all("load"),
      loadFromConfig: !flags["no-load"],
      rubocopConfig: !flags["no-rubocop-config"],
      forceExclude: !!flags["force-exclude"],
      root: last("root"),
      config: last("config"),
      railsVersion: last("rails-version"),
      changed: last("changed"),
      unsafe: !!flags.unsafe,
      jobs: jobs === undefined ? undefined : Number(jobs),
    },
  };
}

/** The same command line with another mode. */
export function commandWith(argv: readonly string[], flag: string): string {
  const kept = argv.filter((argument) => !["--write", "-w", "--check", "--interactive", "-i"].includes(argument));
  kept.splice(kept.includes("--") ? kept.indexOf("--") : kept.length, 0, flag);
  return commandLine(kept);
}
