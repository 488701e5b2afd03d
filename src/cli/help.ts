import yargs from "yargs";
import { FLAG_ENTRIES } from "./flags.js";

export function helpText(): Promise<string> {
  const cli = yargs()
    .scriptName("rails-codemod")
    .locale("en")
    .usage("$0 [PATH or GLOB]... [flags]\n\nRefactors a Rails app. Without --write it only prints diffs.")
    .command("list", "List the codemods")
    .command("explain <name>", "Show what a codemod rewrites, and when it holds back")
    .command("rewrite <pattern> <replacement> [path..]", "Rewrite by pattern: $X is one node, $$$X several")
    .command("rename <old> <new> [path..]", "Rename TABLE.COLUMN, 'Class#name' or Class.name throughout the app")
    .command("upgrade <version> [path..]", "Rewrite what Rails removed or deprecated up to that version")
    .command("lsp", "Run a language server on stdin and stdout")
    .example("$0 app/models --write", "Apply the default codemods to one folder")
    .example("$0 upgrade 7.2", "Preview the mechanical part of an upgrade")
    .epilogue(
      "Exit codes: 0 finished, 1 --check found fixes, 2 bad usage, a file that could not be read or written, or a named file that does not parse.",
    )
    .help(false)
    .version(false)
    .updateStrings({ boolean: "", "Options:": "Flags:" })
    .wrap(Math.min(110, process.stdout.columns || 110));
  for (const [name, { alias, value, description }] of FLAG_ENTRIES) {
    cli.option(value ? `${name}${value.startsWith("[") ? "" : " "}${value}` : name, { alias, description });
  }
  return cli.getHelp();
}
