import readline from "node:readline";
import type { Colors } from "picocolors/types.js";
import { quoteLine } from "../output/notes.js";
import { diffOfRevision } from "../output/outcome.js";
import { safe } from "../output/safe-text.js";
import { renderDiff } from "../output/terminal-diff.js";
import { editsByFile } from "../run/merge-edits.js";
import type { Proposal } from "../run/proposals.js";
import { Revision } from "../run/revision.js";
import type { DecideInTurn, Turn } from "../run/rewrite-all.js";
import { print } from "./terminal.js";

const HELP = `y - apply this edit
n - leave it
a - apply it, and the rest of this codemod's edits that have the same status
d - leave it, and the rest of this codemod's edits
q - stop here; the edits accepted so far are written
`;

function describe(proposal: Proposal, shown: (path: string) => string, colors: Colors): string {
  const { codemod, message, reason, evidence, creates } = proposal;
  return [
    `\n${colors.bold(codemod.name)} ${safe(message)}\n`,
    ...[...editsByFile(proposal)].map(([file, edits]) =>
      renderDiff(diffOfRevision(new Revision(file).with(edits), shown(file.path)), colors),
    ),
    creates ? `It also creates ${safe(shown(creates.path))}.\n` : "",
    reason ? `${colors.yellow("Held for review:")} ${safe(reason)}\n` : "",
    evidence ? quoteLine(evidence, colors) : "",
  ].join("");
}

/** Asks about each edit on stderr, as `git add -p` does. Ctrl-C ends the process before anything is written. */
export function askUser(colors: Colors): { decide: DecideInTurn; close: () => void } {
  const input = readline.createInterface({ input: process.stdin, terminal: false });
  const answers = input[Symbol.asyncIterator]();
  const standing = new Map<string, boolean>();
  let hasQuit = false;

  async function ask(turn: Turn | undefined): Promise<string> {
    const question = `${turn ? `(${turn.number} of ${turn.total}) ` : ""}Apply this edit [y,n,a,d,q,?]? `;
    for (;;) {
      await print(process.stderr, colors.bold(colors.blue(question)));
      const line = await answers.next();
      if (!process.stdin.isTTY || line.done) await print(process.stderr, "\n");
      const answer = line.done ? "q" : /^(?:y|yes|n|no|a|all|d|q|quit)$/.exec(line.value.trim().toLowerCase())?.[0][0];
      if (answer) return answer;
      await print(process.stderr, HELP);
    }
  }

  const decide: DecideInTurn = async (proposal, shown, turn) => {
    const { name } = proposal.codemod;
    // Saying "all" to a fix is no consent to the edits that are held back.
    const kind = `${name} ${proposal.reason ? "review" : "fix"}`;
    const known = hasQuit ? false : (standing.get(name) ?? standing.get(kind));
    if (known !== undefined) return known;
    await print(process.stderr, describe(proposal, shown, colors));
    const answer = await ask(turn);
    if (answer === "a") standing.set(kind, true);
    if (answer === "d") standing.set(name, false);
    hasQuit = answer === "q";
    return answer === "y" || answer === "a";
  };
  return { decide, close: () => input.close() };
}
