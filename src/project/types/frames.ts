// Shared code gives other types for each class that inherits it, and for each call's arguments.
import type { DefNode, Node } from "../../ruby/node.js";
import { isCall } from "../../ruby/syntax.js";
import { enclosingMethod, is } from "../../ruby/traversal.js";
import { getOrCreate, memoizeWeakly } from "../../support/collections.js";
import { isCallbackMacro } from "../classes/block-selves.js";
import type { Hierarchy } from "../classes/hierarchy.js";
import type { Owner } from "../classes/owners.js";
import { holderOfMethods } from "./dispatch.js";
import { type SingleType, classOf, isExact } from "./type.js";

/** What a call hands to a method. */
export interface Invocation {
  readonly call: Node;
  readonly given: readonly Node[];
  readonly block: Node | null;
}

/** One way in which a routine runs. */
export interface Frame {
  readonly routine: Node;
  /** What `self` is, in place of the owner that the routine's text gives it. */
  readonly self?: { readonly written: Owner; readonly type: SingleType };
  /** The one call that it runs for, and the frame of that call. */
  readonly caller?: Invocation & { readonly frame: Frame | undefined };
}

/** Further down a chain of calls, a parameter is what any caller passes. That also ends recursion. */
const MAX_CALLERS = 3;

const callersAbove = (frame: Frame | undefined): number => (frame?.caller ? 1 + callersAbove(frame.caller.frame) : 0);

/** The method that a node stands in, or else its statement of a class's body, such as a callback with a block. */
export const routineOf = memoizeWeakly((node: Node): Node => {
  const method = enclosingMethod(node);
  if (method) return method;
  let statement = node;
  for (let above = node; above.parent && !is(above, ["ClassNode", "ModuleNode"]); above = above.parent)
    if (isCall(above) && isCallbackMacro(above)) statement = above;
  return statement;
});

/** Hands out one object for each frame, since types are remembered by it. Undefined is a routine run in any way. */
export class Frames {
  readonly #bySelf = memoizeWeakly<Node, Map<string, Frame>>(() => new Map());
  readonly #byCall = memoizeWeakly<object, WeakMap<Node, Frame[]>>(() => new WeakMap());

  constructor(readonly hierarchy: Hierarchy) {}

  /** The routine around a node, run on an object. */
  around(node: Node, self: SingleType | undefined): Frame | undefined {
    return self && this.#on(routineOf(node), this.hierarchy.contexts.at(node).self, self);
  }

  #on(routine: Node, written: Owner | undefined, receiver: SingleType): Frame | undefined {
    const holder = holderOfMethods(receiver);
    if (!written || written === holder || !this.hierarchy.ancestorsOf(holder).includes(written)) return undefined;
    // A model's class method runs on the class, also where it is called on a relation.
    const type = receiver.is === "relation" ? classOf(receiver.model) : receiver;
    const key = `${written.type} ${holder.type} ${isExact(type)}`;
    return getOrCreate(this.#bySelf(routine), key, () => ({ routine, self: { written, type } }));
  }

  /** A method, run for a call that stands in the frame `outer`. */
  entered(
    method: DefNode,
    receiver: SingleType | undefined,
    invocation: Invocation | undefined,
    outer: Frame | undefined,
  ): Frame | undefined {
    const shared = receiver && this.#on(method, this.hierarchy.contexts.inside(method).self, receiver);
    if (!invocation || (!method.parameters && !invocation.block) || callersAbove(outer) >= MAX_CALLERS) return shared;
    const known = getOrCreate(this.#byCall(outer ?? this), invocation.call, (): Frame[] => []);
    const found = known.find(({ routine, self }) => routine === method && self === shared?.self);
    if (found) return found;
    const frame = { routine: method, self: shared?.self, caller: { ...invocation, frame: outer } };
    known.push(frame);
    return frame;
  }
}
