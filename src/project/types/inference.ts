import type { Node } from "../../ruby/node.js";
import { contains } from "../../ruby/traversal.js";
import { getOrCreate, memoizeWeakly } from "../../support/collections.js";
import type { ComputedNames } from "../calls/computed-names.js";
import type { Members } from "../classes/members.js";
import { type Frame, Frames } from "./frames.js";
import { NOTHING, type Type, UNKNOWN, either, isSame } from "./type.js";

/** Questions that wait on each other beyond this would use up the stack. */
const MAX_DEPTH = 300;
/** A type that takes more questions than this comes from all over the app, and is hardly ever known in the end. */
const MAX_STEPS = 20_000;

interface Memory {
  /** The answer, or while it depends on itself, the part of it that has been found. */
  type: Type;
  isFinal: boolean;
  /** Set while the answer is being worked out: the number of the earliest open question that it may rest on. */
  restsOn?: number;
}

/**
 * What the rules of inference share. A type that depends on itself, as `scope = scope.where(...)` in a loop does,
 * starts with no options and is worked out again until it gains none. The rules only ever add options, so the result
 * is the same whichever question of a cycle is asked first.
 */
export class Inference {
  readonly frames: Frames;
  readonly #memories = new WeakMap<object, Memory>();
  readonly #memoriesIn = memoizeWeakly<Frame, WeakMap<object, Memory>>(() => new WeakMap());
  #frame: Frame | undefined;
  readonly #rule: (node: Node) => Type;
  /** The questions that are open, or whose answer rests on an open one. */
  readonly #unsettled: Memory[] = [];
  #restsOn = Infinity;
  #growths = 0;
  #depth = 0;
  #steps = 0;

  constructor(
    readonly members: Members,
    readonly names: ComputedNames,
    rule: (node: Node) => Type,
  ) {
    this.#rule = rule;
    this.frames = new Frames(members.hierarchy);
  }

  readonly of = (node: Node): Type => this.at(node, node, () => this.#rule(node));

  /** The frame that is being worked out, if a node stands in its routine. */
  frameAt(node: Node): Frame | undefined {
    const frame = this.#frame;
    return frame && contains(frame.routine, node) ? frame : undefined;
  }

  within<Result>(frame: Frame | undefined, ask: () => Result): Result {
    const outer = this.#frame;
    this.#frame = frame;
    try {
      return ask();
    } finally {
      this.#frame = outer;
    }
  }

  /** The type of what `subject` stands for, in the frame of the code at a place. */
  at(place: Node, subject: object, infer: () => Type): Type {
    return this.#rememberIn(this.frameAt(place), subject, infer);
  }

  /** The type of something that outlasts a call, such as an instance variable, and so belongs to no frame. */
  remember(subject: object, infer: () => Type): Type {
    return this.#rememberIn(undefined, subject, infer);
  }

  #rememberIn(frame: Frame | undefined, subject: object, infer: () => Type): Type {
    const memories = frame ? this.#memoriesIn(frame) : this.#memories;
    const memory = getOrCreate(memories, subject, (): Memory => ({ type: NOTHING, isFinal: false }));
    if (memory.isFinal) return memory.type;
    if (memory.restsOn !== undefined) {
      this.#restsOn = Math.min(this.#restsOn, memory.restsOn);
      return memory.type;
    }
    if (this.#depth === 0) this.#steps = 0;
    if (this.#depth >= MAX_DEPTH || ++this.#steps > MAX_STEPS) return UNKNOWN;
    const [outer, number, outerFrame] = [this.#restsOn, this.#unsettled.length, this.#frame];
    this.#frame = frame;
    this.#depth++;
    try {
      while (!this.#attempt(memory, number, infer));
      return memory.type;
    } catch (error) {
      this.#reopenFrom(number);
      throw error;
    } finally {
      this.#depth--;
      this.#frame = outerFrame;
      this.#restsOn = this.#restsOn < number ? Math.min(outer, this.#restsOn) : outer;
    }
  }

  /** False if the question heads a cycle that has to be gone round again. */
  #attempt(memory: Memory, number: number, infer: () => Type): boolean {
    const growths = this.#growths;
    this.#unsettled.push(memory);
    memory.restsOn = number;
    this.#restsOn = Infinity;
    const type = either(memory.type, infer());
    if (!isSame(type, memory.type)) this.#growths++;
    memory.type = type;
    // Nothing can be added to "unknown".
    memory.isFinal = type.is === "unknown";
    if (this.#restsOn < number) {
      memory.restsOn = this.#restsOn;
      return true;
    }
    const isSettled = this.#restsOn === Infinity || this.#growths === growths;
    for (const each of this.#reopenFrom(number)) each.isFinal ||= isSettled;
    // Growth that has come to its end is no reason for an outer cycle to go round again.
    if (isSettled || memory.isFinal) this.#growths = growths;
    return memory.isFinal;
  }

  #reopenFrom(number: number): Memory[] {
    const memories = this.#unsettled.splice(number);
    for (const memory of memories) memory.restsOn = undefined;
    return memories;
  }
}
