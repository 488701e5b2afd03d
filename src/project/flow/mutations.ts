import type { Node } from "../../ruby/node.js";
import { type Answer, NO, type Unknown } from "../answer.js";
import type { ValueKind } from "./core-methods.js";
import { type Trace, keyOfTrace, lost, somewhereAfter, startOf, withBoundedPath } from "./trace.js";
import type { ValueSteps } from "./value-steps.js";

/** A search that rests on guesses spreads over the whole project once it has met an everyday name. */
const MAX_GUESSED_TRACES = 1000;
/** So does one through a container that the whole app shares. */
const MAX_PLACES_OF_CONTAINER = 300;

/**
 * Follows an object through the project, looking for anything that would fail if it were frozen.
 * "No" means that every trail was followed to its end.
 */
export class Mutations {
  /** Traces that led to no finding and no guess. Skipping them cannot change what a search finds, or its bound. */
  readonly #clean = new Set<string>();

  constructor(readonly steps: ValueSteps) {}

  /** Whether the object which this expression makes is changed. */
  of(node: Node, kind: ValueKind): Answer {
    const seen = new Set<string>();
    // One queue for each number of guesses, so that the surest evidence is named.
    const queues: Trace[][] = [[startOf(node, kind)]];
    let doubt: Unknown | undefined;
    let guessedTraces = 0;
    for (const queue of queues) {
      for (const trace of queue ?? []) {
        // Only a sure trace can still turn a doubt into a "yes", and one deep in a container hardly does.
        if (doubt && trace.guess) return doubt;
        if (doubt && (trace.role === "holder" || trace.path.length > 1)) continue;
        const key = keyOfTrace(trace);
        if (seen.has(key) || this.#clean.has(key)) continue;
        seen.add(key);
        const outcome = this.steps.from(trace);
        const isTooWide = trace.path.length > 0 && outcome.length > MAX_PLACES_OF_CONTAINER;
        for (const found of isTooWide
          ? lost(trace, "put in something that is used in too many places to follow", trace.node)
          : outcome) {
          if ("is" in found) {
            if (found.is === "yes") return found;
            if (!doubt || (doubt.guess && !found.guess)) doubt = found;
          } else if (found.guess && ++guessedTraces > MAX_GUESSED_TRACES)
            doubt ??= somewhereAfter(found.guess, "on one of too many trails to follow,");
          else (queues[found.guesses] ??= []).push(withBoundedPath(found));
        }
      }
    }
    if (doubt) return doubt;
    if (guessedTraces === 0) for (const key of seen) this.#clean.add(key);
    return NO;
  }
}
