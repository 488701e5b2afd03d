import { localOf } from "../../ruby/locals.js";
import type { Node } from "../../ruby/node.js";
import { callTaking, isCall, literalName } from "../../ruby/syntax.js";
import { is } from "../../ruby/traversal.js";
import { getOrCreate } from "../../support/collections.js";
import { type Answer, NO, type Unknown, type Yes, unknown } from "../answer.js";
import { OtherObjects, isMostlyForLists } from "./other-objects.js";
import { StringGuesses } from "./string-guesses.js";
import { type Outcome, type Trace, keyAtNode, startOf, withBoundedPath } from "./trace.js";
import type { ValueSteps } from "./value-steps.js";

// Guessed trails reach most of a large app in the end. So each guess adds to a trail's doubt, the more the more
// candidates it picks from, and a sign counts up to a bound.
const MAX_DOUBT_OF_CHANGE = 5;
const MAX_DOUBT_OF_LOSS = 1;
/** Containers multiply the places to look at. */
const MAX_DOUBT_IN_CONTAINERS = 2;
/** Trails that come to no more places than this have not spread, and every sign on them counts. */
const FEW_PLACES = 100;
const WAYS_TO_A_PLACE = 30;

/** A place that strings reach, which all the literals that get there share. */
interface State {
  readonly trace: Trace;
  steps?: readonly Step[];
  /** A change or a loss, here or further on, and the most doubt with which a trail may come here for it to count. */
  sign?: { readonly answer: Yes | Unknown; readonly reach: number };
  /** A trail that comes with this much doubt, or more, finds nothing that counts. */
  cleanFrom: number;
  /** Whether every trail from here ends without a sign, or they come to many places. */
  extent?: "harmless" | "wide";
}

type Step = readonly [next: State, doubt: number];

interface Visit {
  readonly state: State;
  readonly doubt: number;
  readonly from?: Visit;
}

function reachOf(answer: Yes | Unknown, { guess, path, node }: Trace): number {
  if (answer.is === "yes" || (answer.isSeen && !isMostlyForLists(node.parent))) return MAX_DOUBT_OF_CHANGE;
  return guess ? MAX_DOUBT_OF_LOSS - path.length : 0;
}

/** A container that a method has made itself has no other names to search for. */
const isOwnContainer = (node: Node): boolean =>
  is(node, ["HashNode", "ArrayNode"]) || (node.type === "LocalVariableReadNode" && !localOf(node).isParameter);

const boundOf = ({ node, path, role }: Trace): number =>
  path.length > 1 || (role === "holder" && !isOwnContainer(node)) ? MAX_DOUBT_IN_CONTAINERS : MAX_DOUBT_OF_CHANGE;

/** Frozen literals with the same text are one object. */
function askedForIdentity({ node, path, role, guess }: Trace): Outcome {
  const call = callTaking(node) ?? node.parent;
  const isAsked = path.length === 0 && role === "value" && isCall(call, "equal?", "object_id", "__id__");
  return isAsked ? [unknown(`its identity is asked for by \`${call.name}\``, call, guess)] : [];
}

/**
 * Whether a literal would be changed, asked for every literal of a project. Their trails soon run together, so each
 * place is stepped from once and keeps what was found, where `Mutations` searches afresh for the best reason.
 */
export class LiteralChanges {
  readonly #states = new Map<Node, Map<string, State>>();
  readonly #guesses: StringGuesses;
  readonly #others: OtherObjects;

  constructor(readonly steps: ValueSteps) {
    this.#guesses = new StringGuesses(steps.storage);
    this.#others = new OtherObjects(steps.storage);
  }

  of(literal: Node): Answer {
    const start: State = { trace: startOf(literal, "string"), cleanFrom: Infinity };
    const answer = this.#withinBounds(start) ?? this.#amongFewPlaces(start);
    if (answer || literalName(literal) !== "") return answer ?? NO;
    return unknown("it is empty, as a buffer is, and goes to too many places from its use", literal);
  }

  #withinBounds(start: State): Answer | undefined {
    const queue: Visit[] = [{ state: start, doubt: 0 }];
    const met = new Map<State, number>();
    for (const visit of queue) {
      const { state, doubt } = visit;
      const steps = this.#stepsFrom(state);
      if (state.sign && doubt <= state.sign.reach) return this.#passBack(state.sign, visit);
      for (const [next, more] of steps) {
        if (doubt + more >= Math.min(next.cleanFrom, met.get(next) ?? Infinity)) continue;
        met.set(next, doubt + more);
        queue.push({ state: next, doubt: doubt + more, from: visit });
      }
    }
    for (const [state, doubt] of met) state.cleanFrom = doubt;
    return undefined;
  }

  /** The places on the way lead to the sign too. */
  #passBack({ answer, reach }: NonNullable<State["sign"]>, last: Visit): Answer {
    for (let visit = last.from; visit; visit = visit.from) {
      const left = reach - (last.doubt - visit.doubt);
      if (left > (visit.state.sign?.reach ?? -Infinity)) visit.state.sign = { answer, reach: left };
    }
    return answer;
  }

  /** Undefined if the trails come to many places. */
  #amongFewPlaces(start: State): Answer | undefined {
    const [states, places] = [new Set([start]), new Set<Node>()];
    let answer: Answer | undefined;
    for (const state of states) {
      if (state.extent === "harmless") continue;
      const steps = this.#stepsFrom(state);
      if (state.extent === "wide") return undefined;
      for (const [next] of steps) {
        states.add(next);
        places.add(next.trace.node);
      }
      if (places.size > FEW_PLACES || states.size > FEW_PLACES * WAYS_TO_A_PLACE) return undefined;
      answer ??= state.sign?.answer;
    }
    if (!answer) for (const state of states) state.extent = "harmless";
    return answer ?? NO;
  }

  #stepsFrom(state: State): readonly Step[] {
    if (state.steps) return state.steps;
    const { trace } = state;
    const steps: Step[] = [];
    const outcome = this.#others.standAt(trace) ? [] : [...askedForIdentity(trace), ...this.steps.from(trace)];
    if (outcome.length > FEW_PLACES) state.extent = "wide";
    for (const found of outcome) {
      if ("is" in found) {
        const reach = reachOf(found, trace);
        if (reach > (state.sign?.reach ?? -Infinity)) state.sign = { answer: found, reach };
        continue;
      }
      const doubt = this.#guesses.doubtOf(trace, found);
      const least = Number(!!trace.guess) + doubt;
      if (!state.extent || least <= boundOf(found)) steps.push([this.#stateOf(withBoundedPath(found)), doubt]);
    }
    return (state.steps = steps);
  }

  #stateOf(trace: Trace): State {
    const atNode = getOrCreate(this.#states, trace.node, () => new Map<string, State>());
    return getOrCreate(atNode, keyAtNode(trace), () => ({ trace, cleanFrom: boundOf(trace) + 1 }));
  }
}
