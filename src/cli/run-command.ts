// A run from the command line: analyse, write if asked, print.
import os from "node:os";
import { fromCheckout } from "../output/from-checkout.js";
import { toGithub } from "../output/github.js";
import { toJson, toReport } from "../output/json.js";
import { notesOnWhatWasLeftOut } from "../output/left-out.js";
import { renderNotes, renderProblem } from "../output/notes.js";
import { type Outcome, toOutcome } from "../output/outcome.js";
import { safe } from "../output/safe-text.js";
import { toSarif } from "../output/sarif.js";
import { renderSummary } from "../output/summary.js";
import { renderDiff } from "../output/terminal-diff.js";
import { patchOf } from "../output/unified-diff.js";
import { display, toBytes } from "../ruby/encoding.js";
import { type Analysis, type Hooks, analyse } from "../run/analyse.js";
import { type Arguments, commandWith } from "./arguments.js";
import { tuneEngine } from "./engine.js";
import { rerunOf } from "./rerun.js";
import { colorsFor, print, progressBar, readStdin } from "./terminal.js";

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const PURPOSES = { preview: "preview", check: "check", write: "write", interactive: "write" } as const;

async function analyseFor(args: Arguments, argv: readonly string[], stdin: string | undefined): Promise<Analysis> {
  const dialogue =
    args.mode === "interactive"
      ? (await import("./interactive.js")).askUser(colorsFor(process.stderr, args.color))
      : undefined;
  const showsProgress = process.stderr.isTTY && process.env.TERM !== "dumb" && !dialogue && !args.isQuiet;
  const progress = showsProgress ? progressBar((text) => process.stderr.write(text)) : undefined;
  try {
    const hooks: Hooks = {
      purpose: stdin === undefined ? PURPOSES[args.mode] : "filter",
      upgrade: args.upgrade,
      onStart: tuneEngine,
      commandWith: rerunOf(argv, args),
      decide: dialogue?.decide,
      onProgress: progress?.update,
      stdin: stdin === undefined ? undefined : { path: args.stdin!, raw: stdin },
    };
    if (args.command !== "rename") return await analyse(args.scope, hooks);
    return await (await import("../run/rename.js")).analyseRename(args.words[0]!, args.words[1]!, args.scope, hooks);
  } finally {
    progress?.clear();
    dialogue?.close();
  }
}

/** While files are written, a signal waits for the current file or change to be whole. */
async function writeUntilStopped(analysis: Analysis): Promise<{ analysis: Analysis; signal?: NodeJS.Signals }> {
  const { writeResults } = await import("../run/write-results.js");
  const stop = new AbortController();
  const onSignal = (signal: NodeJS.Signals): void => stop.abort(signal);
  for (const signal of STOP_SIGNALS) process.on(signal, onSignal);
  const changes = await writeResults(analysis, stop.signal);
  for (const signal of STOP_SIGNALS) process.off(signal, onSignal);
  return { analysis: { ...analysis, changes }, signal: stop.signal.reason as NodeJS.Signals | undefined };
}

function stdoutOf(
  outcome: Outcome,
  args: Arguments,
  isWritten: boolean,
  rewritten: string | undefined,
): string | Buffer {
  if (args.format === "json") return toJson(toReport(outcome));
  if (args.format === "sarif") return toJson(toSarif(outcome));
  if (args.format === "github") return toGithub(outcome);
  if (rewritten !== undefined)
    return process.stdout.isTTY ? display(rewritten).split(/\r?\n/).map(safe).join("\n") : toBytes(rewritten);
  if (isWritten)
    return outcome.diffs.map(({ path, created }) => `${created ? "created" : "changed"} ${safe(path)}\n`).join("");
  const colors = colorsFor(process.stdout, args.color);
  return process.stdout.isTTY || colors.isColorSupported
    ? outcome.diffs.map((diff) => renderDiff(diff, colors)).join("")
    : patchOf(outcome.diffs);
}

function stderrOf(
  outcome: Outcome,
  args: Arguments,
  argv: readonly string[],
  isWritten: boolean,
  analysis: Analysis,
): string {
  const colors = colorsFor(process.stderr, args.color);
  const problems = outcome.problems.map((problem) => renderProblem(problem, colors)).join("");
  if (args.isQuiet) return problems;
  const notes =
    args.format === "diff" && args.mode !== "interactive" ? renderNotes(outcome, args.isVerbose, colors) : "";
  const details = args.isVerbose
    ? `Project root: ${safe(analysis.workspace.root)}. Took ${(performance.now() / 1000).toFixed(2)} s.\n`
    : "";
  const summary =
    args.stdin === undefined
      ? renderSummary(
          outcome,
          { isWritten, isInteractive: args.mode === "interactive", commandWith: (flag) => commandWith(argv, flag) },
          colors,
        )
      : "";
  const leftOut = notesOnWhatWasLeftOut(analysis).map((note) => `${colors.yellow("Note:")} ${safe(note)}\n`);
  const sections = [notes, problems, details, summary + leftOut.join("")]
    .filter(Boolean)
    .map((section) => `${section.replace(/^\n+|\n+$/g, "")}\n`);
  return (outcome.diffs.length > 0 && sections.length > 0 ? "\n" : "") + sections.join("\n");
}

export async function runCommand(args: Arguments, argv: readonly string[]): Promise<number> {
  const stdin = args.stdin === undefined ? undefined : await readStdin();
  const analysed = await analyseFor(args, argv, stdin);
  const isWritten = args.mode === "write" || args.mode === "interactive";
  const { analysis, signal } = isWritten ? await writeUntilStopped(analysed) : { analysis: analysed };
  const outcome = toOutcome(analysis);
  // An editor replaces its buffer with this, so source that cannot be rewritten comes back as it was.
  const [change] = analysis.settings.forbidsWriting() ? [] : analysis.changes;
  const rewritten = stdin === undefined ? undefined : (change?.revision.current.raw ?? stdin);
  const isForCodeHost = args.format === "sarif" || args.format === "github";
  const reported = isForCodeHost ? fromCheckout(outcome, analysis.workspace) : outcome;
  await print(process.stdout, stdoutOf(reported, args, isWritten, rewritten));
  await print(process.stderr, stderrOf(outcome, args, argv, isWritten, analysis));
  if (signal) {
    await print(process.stderr, "Interrupted. Every file is whole; run again for the rest.\n");
    return 128 + os.constants.signals[signal];
  }
  if (outcome.problems.some(({ isError }) => isError)) return 2;
  return args.mode === "check" && outcome.diffs.length > 0 ? 1 : 0;
}
