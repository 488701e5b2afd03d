import type { Node } from "../../ruby/node.js";
import type { Place } from "../../ruby/source-file.js";
import type { Callable } from "../calls/targets.js";
import type { ValueKind } from "./core-methods.js";

/** Evidence against an edit: `what` completes "... at path:line". */
export interface Hazard {
  readonly what: string;
  readonly at: Place;
}

/** A list's element, as a step of `Trace.path`. */
export const IN_LIST = "*";
/** A hash's value under a key that is not known. */
export const UNDER_ANY_KEY = "?";
export const underKey = (key: string | undefined): string => (key === undefined ? UNDER_ANY_KEY : `:${key}`);

/** One place to which an object has been followed. */
export interface Trace {
  readonly kind: ValueKind;
  /** An expression that evaluates to the object, or to a container of it. */
  readonly node: Node;
  /** The way from the expression's value down to the object; empty if it is the object. */
  readonly path: readonly string[];
  /** The calls through which the object entered the current method, innermost first. */
  readonly calls: readonly { readonly site: Node; readonly callable: Callable }[];
  /** The weight of the steps on the way here that rested on a name alone; see `weightOfGuess`. */
  readonly guesses: number;
  /** The value is probably another object, so only certain steps are taken from it. */
  readonly isSpeculative: boolean;
  /** The value is returned only by accident, so code outside the project will not use it. */
  readonly isIncidental?: boolean;
  /** The node is a bare `super`, `...` or `*`, and the object is among the arguments that it passes on. */
  readonly isForwarded?: boolean;
}

/** What a step finds: more places to look at, and evidence. */
export type Outcome = readonly (Trace | Hazard)[];

/** An object is followed through seven guesses among a few candidates, or two among many. */
export const MAX_GUESSES = 7;

export const weightOfGuess = (candidates: number): number => (candidates <= 3 ? 1 : 3);

export const isHazard = (found: Trace | Hazard): found is Hazard => "what" in found;

export const moved = (trace: Trace, node: Node, path = trace.path): Trace => ({
  ...trace,
  node,
  path,
  isForwarded: false,
});

export const changedBy = (name: string, at: Place): Hazard => ({ what: `changed by \`${name}\``, at });

/** Code outside the project is trusted with strings and arrays, but not with hashes. */
export const leaves = (trace: Trace, what: string, at: Place): Outcome =>
  trace.kind === "hash" && !trace.isSpeculative && !trace.isIncidental ? [{ what, at }] : [];

/** The path below an element, if the element under this key can be the one that holds the object. */
export function pathInside(path: readonly string[], key?: string): readonly string[] | undefined {
  const [step] = path;
  if (step === undefined) return undefined;
  return key === undefined || step === IN_LIST || step === UNDER_ANY_KEY || step === underKey(key)
    ? path.slice(1)
    : undefined;
}
