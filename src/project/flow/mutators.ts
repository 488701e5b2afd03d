// Whether a call would fail on a frozen object. After a guess, a call that makes no sense for it shows the guess wrong.
import type { Node } from "../../ruby/node.js";
import { isCollectionMethod } from "./collection-methods.js";
import { BANG_METHODS, CLASS_OF_KIND, MUTATORS } from "./core-methods.js";
import { isListStep } from "./paths.js";
import type { Trace } from "./trace.js";

/** The class of a trace's value, which is the object or a container of it. */
export function classOf({ kind, path }: Trace): string {
  if (path.length === 0) return CLASS_OF_KIND[kind];
  return isListStep(path[0]) ? "Array" : "Hash";
}

export const isMutator = (name: string, { kind, guess }: Trace): boolean =>
  MUTATORS[kind].has(name) || (guess ? BANG_METHODS[kind].has(name) : /\w[!=]$/.test(name) && name !== "try!");

/** `x[:key] = value` is meant for a hash. */
export function canTakeIndex(index: Node | undefined, { kind, guess }: Trace): boolean {
  if (!guess || kind === "hash") return true;
  return kind !== "set" && index?.type !== "SymbolNode" && !(kind === "array" && index?.type === "StringNode");
}

/** A stub is for a method that its object has. */
export const canTakeStub = (name: string | undefined, { guess }: Trace): boolean =>
  !guess || (name !== undefined && isCollectionMethod(name));
