// What a question to the project gives. A codemod edits only on the answer that it needs, and never on "unknown".
import type { Place } from "../ruby/source-file.js";

/** Something seen in the code: `what` completes "... at path:line". */
export interface Clue {
  readonly what: string;
  readonly at: Place;
}

export interface Yes extends Clue {
  readonly is: "yes";
}

/** Everything that could bear on the question was seen. */
export interface No {
  readonly is: "no";
}

/** The search reached a bound, met a computed name or lost the trail at this place, or found something by a guess. */
export interface Unknown extends Clue {
  readonly is: "unknown";
  /** The step that was guessed on the way; its `what` follows "if". */
  readonly guess?: Clue;
  /** What was asked about was seen, and only the way there is in doubt. */
  readonly isSeen?: boolean;
}

export type Answer = Yes | No | Unknown;

export const NO: No = { is: "no" };
export const yes = (what: string, at: Place): Yes => ({ is: "yes", what, at });
export const unknown = (what: string, at: Place, guess?: Clue): Unknown => ({ is: "unknown", what, at, guess });

/** Whether it holds for any of the items: one "yes" settles that, and "no" takes a "no" from each. */
export function anyOf<Item>(items: Iterable<Item>, ask: (item: Item) => Answer): Answer {
  let doubt: Unknown | undefined;
  for (const item of items) {
    const answer = ask(item);
    if (answer.is === "yes") return answer;
    if (answer.is === "unknown") doubt ??= answer;
  }
  return doubt ?? NO;
}

/** The reason to hold back an edit that needs a "no"; undefined if it has one. */
export function reasonUnlessNo(answer: Answer, locate: (place: Place) => string): string | undefined {
  if (answer.is === "no") return undefined;
  const seen = `${answer.what} at ${locate(answer.at)}`;
  return answer.is === "unknown" && answer.guess
    ? `${seen}, if ${answer.guess.what} at ${locate(answer.guess.at)}`
    : seen;
}
