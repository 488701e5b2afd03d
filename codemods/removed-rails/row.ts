import type { CodemodContext, Edit, Node } from "../../src/api/index.js";
import type { NewFile, Removal } from "../../src/toolkit/index.js";

/** What a row makes of a node. With a doubt, or without edits, it is a `review`. */
export interface Verdict {
  readonly at?: Node;
  readonly edits?: readonly Edit[];
  readonly creates?: NewFile;
  readonly doubt?: string;
}

/** The part of a row that is written out in the table. */
export interface Facts extends Omit<Removal, "what"> {
  /** For messages, where the name that is matched would say too little. */
  readonly what?: string;
  /** The old form. The tests run it where `place` says, and the manual shows it. */
  readonly old: string;
  /** What the old form is rewritten to; "" if it is deleted. */
  readonly becomes?: string;
  /** What a person has to decide, where there is no one right answer. */
  readonly decide?: string;
  /** Ruby that is true of `it`, the example's value, wherever the example does what it should. */
  readonly holds?: string;
  /** Where the example stands. Default: in a script. */
  readonly place?: "config" | "model" | "controller" | "job" | "test" | "spec" | "routes" | "view";
  /** Another row replaces the new form in a later version. */
  readonly isInterim?: boolean;
  /** Rails ignores the old form without a word. */
  readonly isSilent?: boolean;
  /** The old form still runs and means something else, so it is only rewritten in an app that is known to be older. */
  readonly changesMeaning?: boolean;
}

export interface Row extends Facts {
  /** A file without any of these words has no match. */
  readonly words: readonly string[];
  /** The names of the calls, constants, symbols or strings that `judge` is asked about. */
  readonly names: readonly string[];
  /** Undefined if the node is not the old form. */
  readonly judge: (node: Node, context: CodemodContext) => Verdict | undefined;
}

export const wordsOf = (names: readonly string[]): string[] =>
  names.flatMap((name) => /\w+(?=\W*$)/.exec(name)?.[0] ?? []);
