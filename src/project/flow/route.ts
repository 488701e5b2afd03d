// The places where a stored or returned value shows up again.
import type { Node } from "../../ruby/node.js";
import type { Clue } from "../answer.js";
import type { CallSite } from "../calls/callers.js";

export interface Route {
  /** The expressions at which the value shows up again. */
  readonly hops: readonly CallSite[];
  /** The names under which a delegator, or text that has no syntax tree, can reach the value. */
  readonly names: readonly string[];
  /** Why the value can also be read where no hop leads; `what` follows "it is". */
  readonly gap?: Clue & { readonly isOutside: boolean };
}

export const NOWHERE: Route = { hops: [], names: [] };

export const joinRoutes = (routes: readonly Route[]): Route => ({
  hops: [...new Set(routes.flatMap(({ hops }) => hops))],
  names: [...new Set(routes.flatMap(({ names }) => names))],
  gap: routes.find(({ gap }) => gap && !gap.isOutside)?.gap ?? routes.find(({ gap }) => gap)?.gap,
});
export const through = (nodes: readonly Node[], isCertain: boolean, names: readonly string[] = []): Route => ({
  hops: nodes.map((node) => ({ node, isCertain })),
  names,
});
export const guessed = (route: Route): Route => ({
  ...route,
  hops: route.hops.map((hop) => ({ ...hop, isCertain: false })),
});
export const outside = (what: string, at: Node): Route => ({ ...NOWHERE, gap: { what, at, isOutside: true } });
export const unfollowed = (what: string, at: Node): Route => ({ ...NOWHERE, gap: { what, at, isOutside: false } });
