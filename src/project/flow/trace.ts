import type { Node } from "../../ruby/node.js";
import type { Place } from "../../ruby/source-file.js";
import { memoizeWeakly } from "../../support/collections.js";
import { type Clue, type Unknown, type Yes, unknown, yes } from "../answer.js";
import type { Callable } from "../calls/targets.js";
import type { ValueKind } from "./core-methods.js";
import { type Path, bounded } from "./paths.js";

export interface Entry {
  readonly site: Node;
  readonly callable: Callable;
}

/** `what` follows "if". */
export interface Guess extends Clue {
  /** The last place where the object was surely seen. */
  readonly after: Place;
}

/** How a trace's node has to do with the object. */
export type Role =
  /** It evaluates to the object, or to a container of it. */
  | "value"
  /** It is a bare `super`, `...` or `*`, and the path starts at the list of arguments that it passes on. */
  | "forwarder"
  /** It is a call with no receiver, where `self` is that value. */
  | "selfCall"
  /** The object has been put into its value, whose other names are to be found by going back to where it was made. */
  | "holder";

/** One place to which an object has been followed. */
export interface Trace {
  readonly kind: ValueKind;
  readonly node: Node;
  readonly role: Role;
  readonly path: Path;
  /** For a holder, how many of the path's steps lead to the container that the object was put into. */
  readonly opened?: number;
  /** The last calls through which the object entered the current method, innermost first. */
  readonly calls: readonly Entry[];
  /** Whether it came through more calls than those. */
  readonly hasEarlierCalls: boolean;
  /** The first step on the way that may have led to another object. */
  readonly guess?: Guess;
  /** The number of such steps, by which the surest evidence is named first. */
  readonly guesses: number;
  /** The value is a leftover of `each` or an assignment, which a framework that calls the method does not want. */
  readonly isIncidental: boolean;
}

/** What a step finds: more places to look at, and evidence. A step that finds neither has seen the trail end. */
export type Outcome = readonly (Trace | Yes | Unknown)[];

export const NO_CALLS = { calls: [], hasEarlierCalls: false } as const;
const MAX_CALLS_KEPT = 2;

export const startOf = (node: Node, kind: ValueKind): Trace => ({
  kind,
  node,
  role: "value",
  path: [],
  ...NO_CALLS,
  guesses: 0,
  isIncidental: false,
});

export function withBoundedPath(trace: Trace): Trace {
  const path = bounded(trace.path);
  return path === trace.path ? trace : { ...trace, path };
}

let lastId = 0;
const idOf = memoizeWeakly<Node, number>(() => ++lastId);

/** The traces at one node that have the same key lead to the same places. */
export function keyAtNode({
  kind,
  role,
  path,
  opened = 0,
  calls,
  hasEarlierCalls,
  guess,
  isIncidental,
}: Trace): string {
  const flags = opened * 8 + (guess ? 4 : 0) + (isIncidental ? 2 : 0) + (hasEarlierCalls ? 1 : 0);
  let key = `${kind} ${role} ${flags}`;
  for (const { site, callable } of calls) key += ` ${idOf(site)}>${idOf(callable)}`;
  for (const step of path) key += `\0${step}`;
  return key;
}

export const keyOfTrace = (trace: Trace): string => `${idOf(trace.node)}${keyAtNode(trace)}`;

/** Field by field, since spreading a trace takes many times as long, and a search makes millions. */
const copyOf = (trace: Trace): { -readonly [Field in keyof Trace]: Trace[Field] } =>
  ({
    kind: trace.kind,
    node: trace.node,
    role: trace.role,
    path: trace.path,
    opened: trace.opened,
    calls: trace.calls,
    hasEarlierCalls: trace.hasEarlierCalls,
    guess: trace.guess,
    guesses: trace.guesses,
    isIncidental: trace.isIncidental,
  }) satisfies Record<keyof Trace, unknown>;

export function moved(trace: Trace, node: Node, path = trace.path, role: Role = "value"): Trace {
  const next = copyOf(trace);
  next.node = node;
  next.path = path;
  next.role = role;
  next.opened = 0;
  return next;
}

/** The object has been put into whatever an expression gives. */
export const storedIn = (trace: Trace, holder: Node, paths: readonly Path[], opened = 0): Trace[] =>
  paths.map((path) => ({ ...moved(trace, holder, path, "holder"), opened }));

const MAX_LABEL = 40;

/** What a reason calls an expression. */
export const labelOf = (node: Node): string =>
  ("name" in node && node.name) || node.file.text(node).split(/\r?\n/)[0]!.slice(0, MAX_LABEL);

/** `what` follows "if". */
export function guessed(trace: Trace, what: string, at: Place): Trace {
  const next = copyOf(trace);
  next.guess ??= { what, at, after: trace.node };
  next.guesses++;
  return next;
}

export function entering(trace: Trace, site: Node, callable: Callable): Trace {
  const next = copyOf(trace);
  next.calls = [{ site, callable }, ...trace.calls].slice(0, MAX_CALLS_KEPT);
  next.hasEarlierCalls ||= trace.calls.length === MAX_CALLS_KEPT;
  return next;
}

/** Names where the sure trail ends, for a place that is too many guesses away to mean anything to a reader. */
export const somewhereAfter = (guess: Guess, why: string): Unknown =>
  unknown(`may be changed ${why} some steps beyond its use`, guess.after, guess);

export function changedBy({ guess, guesses }: Trace, name: string, at: Place): Outcome {
  if (!guess) return [yes(`changed by \`${name}\``, at)];
  const doubt =
    guesses > 2 ? somewhereAfter(guess, `by \`${name}\``) : unknown(`may be changed by \`${name}\``, at, guess);
  return [{ ...doubt, isSeen: true }];
}

/** The trail ends inside the project, where nothing is trusted unseen. `how` follows "it is". */
export const lost = ({ guess, guesses }: Trace, how: string, at: Place): Outcome => [
  guess && guesses > 1
    ? somewhereAfter(guess, `after it is ${how}`)
    : unknown(`may be changed after it is ${how}`, at, guess),
];

/** The object goes to code outside the project, which is trusted with strings alone. */
export const leaves = (trace: Trace, how: string, at: Place): Outcome =>
  trace.kind === "string" ? [] : lost(trace, how, at);
