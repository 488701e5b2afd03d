// What a mention of the old name means.
import type { Edit } from "../ruby/edits.js";
import type { Node, Span } from "../ruby/node.js";
import type { SourceFile } from "../ruby/source-file.js";
import type { Name } from "./subject/names.js";

/** A place's part in the name of a request's parameter, on which several places have to agree. */
export type Channel =
  /** A form sends it: through its record, or by a name that is spelled out. */
  | "field"
  | "spelled field"
  /** A controller lets it in: from forms, or from an API too. A model's or policy's list serves every controller. */
  | "permit"
  | "shared permit"
  | "general permit"
  /** It stands in a list that may be given to `permit`. */
  | "list"
  /** Code reads it, or a test sends it. */
  | "parameter"
  | "api";

interface Told {
  /** In place of the plain change of the name. None where a person has to write it. */
  readonly edits?: readonly Edit[];
  readonly channel?: Channel;
}

export type Meaning =
  | ({ readonly is: "it" } & Told)
  | ({ readonly is: "doubt"; readonly reason: string } & Told)
  | { readonly is: "other" }
  /** Nothing tells. Whether it is worth a look depends on what stands around it. */
  | { readonly is: "lost"; readonly isKey?: boolean; readonly channel?: Channel };

export const IT: Meaning = { is: "it" };
export const OTHER: Meaning = { is: "other" };
export const LOST: Meaning = { is: "lost" };
export const doubt = (reason: string, told: Told = {}): Meaning => ({ is: "doubt", reason, ...told });

export const told = (meaning: Meaning, more: Told): Meaning =>
  meaning.is === "it" || meaning.is === "doubt" ? { ...meaning, ...more } : meaning;

/** A doubt in place of a plain change. */
export const held = (meaning: Meaning, reason: string, more: Told = {}): Meaning =>
  meaning.is === "it" || meaning.is === "doubt" ? doubt(reason, more) : meaning;

/** The meaning of a name that goes to several places. It changes only if it has to for all of them. */
export function agreed(meanings: readonly Meaning[]): Meaning {
  const all = (kind: Meaning["is"]): Meaning[] => meanings.filter(({ is }) => is === kind);
  const [its, [doubtful], [lost]] = [all("it"), all("doubt"), all("lost")];
  const channel = meanings.flatMap((each) => ("channel" in each && each.channel) || [])[0];
  if (doubtful) return told(doubtful, { channel });
  if (its.length === 0) return lost ?? (meanings.length > 0 ? OTHER : LOST);
  if (its.length === meanings.length) return told(its[0]!, { channel });
  return doubt("it names what is renamed, and is also used in ways that do not", { channel });
}

/** One place of a rename. */
export interface Spot {
  readonly file: SourceFile;
  readonly at: Span;
  readonly message: string;
  readonly edits: readonly Edit[];
  /** Set for a `review`. */
  readonly reason?: string;
  readonly channel?: Channel;
  /** The name that running code asks for here while the place is left as it is. */
  readonly name?: Name;
  /** Set where the name is defined, so that the rename cannot do without it. */
  readonly defines?: Node;
  /** Set where the run may not edit it. */
  readonly isBarred?: boolean;
}

const renaming = ({ from, to }: Pick<Name, "from" | "to">): string => `\`${from}\` becomes \`${to}\``;

/** Undefined unless the mention is to be changed or looked at. A writer's `=` need not be part of the span. */
export function spotOf(file: SourceFile, at: Span, name: Name, meaning: Meaning): Spot | undefined {
  if (meaning.is === "other" || meaning.is === "lost") return undefined;
  const [from, to] = [name.from, name.to].map((each) => each.replace(/=$/, "")) as [string, string];
  const start = file.raw.indexOf(from, at.start);
  const isSpelled = start >= 0 && start + from.length <= at.end;
  const span = isSpelled ? { start, end: start + from.length } : { start: at.start, end: at.end };
  const edits = meaning.edits ?? (isSpelled ? [{ ...span, text: to }] : []);
  const reason = meaning.is === "doubt" ? meaning.reason : edits.length > 0 ? undefined : "it is spelled with escapes";
  const message = reason ? `\`${from}\` may have to become \`${to}\`` : renaming({ from, to });
  return { file, at: span, message, edits, reason, channel: meaning.channel, name };
}
