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

/** One hop for each expression, and a certain one where there is a choice. */
function distinct(hops: readonly CallSite[]): CallSite[] {
  const [plain, listed] = [new Map<Node, CallSite>(), new Map<Node, CallSite>()];
  for (const hop of hops) {
    const known = hop.isList ? listed : plain;
    if (!known.get(hop.node)?.isCertain) known.set(hop.node, hop);
  }
  return [...plain.values(), ...listed.values()];
}

export const joinRoutes = (routes: readonly Route[]): Route => ({
  hops: distinct(routes.flatMap(({ hops }) => hops)),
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
