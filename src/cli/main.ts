import { safe } from "../output/safe-text.js";
import { openProject } from "../run/open-project.js";
import { UsageError, causeOf, codeOf } from "../support/errors.js";
import { packageVersion } from "../support/package-files.js";
import { type Arguments, parseArguments } from "./arguments.js";
import { runCommand } from "./run-command.js";
import { colorsFor, print } from "./terminal.js";

async function textOf({ command, words, scope, format, color }: Arguments): Promise<string> {
  if (command === "version") return `${packageVersion()}\n`;
  if (command === "help") return `${await (await import("./help.js")).helpText()}\n`;
  const { settings } = await openProject(scope);
  const { renderList, renderExplanation } = await import("./catalogue.js");
  const colors = colorsFor(process.stdout, color);
  return command === "list"
    ? renderList(settings.known, settings, format, colors)
    : renderExplanation(words[0]!, settings, colors);
}

async function withPattern(args: Arguments): Promise<Arguments> {
  const { scope, words } = args;
  if (scope.only?.length) throw new UsageError("rewrite runs only its pattern, so --only cannot be used with it");
  const codemod = (await import("../pattern/pattern-codemod.js")).patternCodemod(words[0]!, words[1]!);
  return { ...args, scope: { ...scope, load: [...(scope.load ?? []), codemod], only: [codemod.name] } };
}

function linesFor(error: unknown): string[] {
  if (codeOf(error) === "ERR_REQUIRE_ESM")
    return [`Node ${process.versions.node} is too old; use 20.19, or 22.12 or later`];
  if (error instanceof UsageError || codeOf(error) !== undefined) return [causeOf(error)];
  return `internal error: ${error instanceof Error ? error.stack : String(error)}`.split("\n");
}

/** Runs the command line and returns its exit code. */
export async function main(argv: readonly string[]): Promise<number> {
  try {
    const args = parseArguments(argv);
    if (["run", "rename", "upgrade"].includes(args.command)) return await runCommand(args, argv);
    if (args.command === "rewrite") return await runCommand(await withPattern(args), argv);
    if (args.command === "lsp") return await (await import("../server/server.js")).serve(args.scope);
    await print(process.stdout, await textOf(args));
    return 0;
  } catch (error) {
    // If stderr itself cannot be written, the exit code is all that is left.
    await print(process.stderr, `rails-codemod: ${linesFor(error).map(safe).join("\n")}\n`).catch(() => undefined);
    return 2;
  }
}
