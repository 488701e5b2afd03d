import { closest, distance } from "fastest-levenshtein";
import { messageOf } from "./text.js";

/** A mistake in the arguments or the configuration. Its message is all that the user needs to see. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

export function unknownName(kind: string, name: string, known: readonly string[], where = ""): UsageError {
  const nearest = known.length > 0 ? closest(name, known) : undefined;
  const isNear = nearest !== undefined && distance(name, nearest) <= Math.max(2, name.length / 3);
  const guess = isNear ? nearest : known.find((each) => name.length > 2 && each.includes(name));
  const hint = guess
    ? `did you mean "${guess}"?`
    : known.length > 0
      ? `expected one of: ${known.join(", ")}`
      : "there are none";
  return new UsageError(`${where}unknown ${kind} "${name}"; ${hint}`);
}

/** A file system error without Node's code and call name: "no space left on device". */
export const causeOf = (error: unknown): string => messageOf(error).replace(/^E[A-Z]+: ([^,]+),.*$/s, "$1");

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;
