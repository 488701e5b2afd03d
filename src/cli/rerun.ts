// The command line that a finding's reason tells the user to run.
import type { CommandWith } from "../run/proposals.js";
import { commandLine } from "../support/command-line.js";
import { type Arguments, COMMANDS, parseFlags } from "./arguments.js";
import { FLAG_ENTRIES, type FlagName } from "./flags.js";

/** These say what to do with the findings, and a reason reads the same under all of them. */
const OF_THE_MOMENT: readonly FlagName[] = [
  "write",
  "check",
  "interactive",
  "unsafe",
  "format",
  "stdin",
  "jobs",
  "verbose",
  "quiet",
  "color",
];

const asOperand = (path: string): string =>
  path.startsWith("-") || COMMANDS.some((name) => name === path) ? `./${path}` : path;

function spelled(name: FlagName, value: unknown): string[] {
  if (typeof value !== "string") return value ? [`--${name}`] : [];
  return name === "changed" || value.startsWith("-") ? [`--${name}=${value}`] : [`--${name}`, value];
}

const keyOf = (name: FlagName, value: unknown): string =>
  `${name} ${name === "option" ? String(value).split("=")[0] : String(value)}`;

function flagsIn(argv: readonly string[]): [FlagName, unknown][] {
  const flags = parseFlags(argv);
  return FLAG_ENTRIES.flatMap(([name]) =>
    [flags[name] ?? []].flat().map((value): [FlagName, unknown] => [name, value]),
  );
}

export function rerunOf(argv: readonly string[], { scope, stdin }: Arguments): CommandWith {
  return (more, root) => {
    const replaced = new Set(flagsIn(more).map(([name, value]) => keyOf(name, value)));
    const kept = flagsIn(argv)
      .filter(([name]) => !OF_THE_MOMENT.includes(name) && (root === undefined || name !== "changed"))
      .filter(([name, value]) => !replaced.has(keyOf(name, value)));
    const given = stdin === undefined ? (scope.paths ?? []) : [stdin];
    const paths = root === undefined ? given : [root].filter(Boolean);
    return commandLine([...paths.map(asOperand), ...kept.flatMap(([name, value]) => spelled(name, value)), ...more]);
  };
}
