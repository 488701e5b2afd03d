// Sorts the reads that need a repair into those that look and those that change the value.
import { type Node, constantName, isCall, optionOf } from "../../src/api/index.js";
import {
  type App,
  BANG_METHODS,
  type Clue,
  MUTATORS,
  type ValueKind,
  finalUseOf,
  isAttributeWrite,
  messageOfCall,
  useOf,
  words,
} from "../../src/toolkit/index.js";
import { callOn, isAccess, isByComputedName, isByKey } from "./accesses.js";
import type { Attribute } from "./attribute.js";
import { restores, spelling } from "./guarded.js";
import { namesakeAt } from "./namesakes.js";

/** An expression with the attribute's value, and what the code does with that. */
export interface Read {
  readonly node: Node;
  /** "removes" changes a value in place and leaves an empty one as it is; "updates" is `+=` and its kin. */
  readonly does: "looks" | "removes" | "changes" | "updates";
  /** False where the receiver is not known, and nothing else has the name. */
  readonly isCertain: boolean;
}

const ONLY_REMOVES = words(`
  clear delete delete_at delete_if keep_if pop shift select! filter! reject! compact! compact_blank! uniq! flatten!
  map! collect! sort! sort_by! reverse! shuffle! rotate! slice! except! extract! transform_keys! transform_values!
  symbolize_keys! stringify_keys! deep_symbolize_keys! deep_stringify_keys! deep_transform_keys! deep_transform_values!`);

function kindOf({ empty, type }: Attribute): ValueKind | undefined {
  if (empty === "own object") return undefined;
  return empty === "own array" ? "array" : constantName(type) === "Set" ? "set" : "hash";
}

/** Whether a call reaches the attribute by a `delegate` that gives no nil of its own. */
function isHandedThrough(node: Node, app: App): boolean {
  const holder = isCall(node) ? app.receiverTypeOf(node) : undefined;
  const macro = holder && isCall(node) ? app.findMethod(holder, node.name)?.node : undefined;
  return isCall(macro, "delegate") && !optionOf(macro, "allow_nil");
}

/** Why a read cannot be taken for the attribute's, if it cannot. */
function doubtAboutRecord(node: Node, attribute: Attribute, app: App): string | undefined {
  if (!isAccess(node)) return undefined;
  if (isByComputedName(node) || isCall(node.receiver, "attributes")) return "it may be read by a computed name";
  const match = app.mayBeSentTo(node, attribute.owner);
  if (match === "yes") return undefined;
  if (match === "no") return isHandedThrough(node, app) ? undefined : "it is read through another object";
  const namesake = isByKey(node) ? "a key of a hash" : namesakeAt(node, attribute, app);
  return namesake && `the receiver is not known, and \`${attribute.name}\` may be ${namesake}`;
}

function whatItDoes(node: Node, attribute: Attribute, app: App): Read["does"] | Clue {
  if (node.type.endsWith("OperatorWriteNode")) return "updates";
  if (node.type.endsWith("WriteNode"))
    return restores(node, spelling(node), attribute.empty) ? "changes" : { what: "it would now be assigned", at: node };
  const { use } = finalUseOf(node);
  const kind = kindOf(attribute);
  const call = use.kind === "receiver" ? use.call : undefined;
  if (call && (!isCall(call) || isAttributeWrite(call))) return "changes";
  if (!kind) {
    const isField =
      isCall(call) &&
      constantName(attribute.type) === "OpenStruct" &&
      (call.name === "[]" || (!call.arguments && /\w$/.test(call.name)));
    return isField || (use.kind === "tested" && !use.to) ? "looks" : { what: "it may be changed in place", at: node };
  }
  if (isCall(call) && (MUTATORS[kind].has(call.name) || BANG_METHODS[kind].has(call.name))) {
    const isDone = call === callOn(node) && ONLY_REMOVES.has(call.name) && useOf(call).kind === "discarded";
    return isDone ? "removes" : "changes";
  }
  const change = app.isChanged(node, kind);
  if (change.is === "no") return "looks";
  return change.is === "yes"
    ? "changes"
    : { what: `it ${change.what.startsWith("may") ? "" : "may be "}${change.what}`, at: change.at };
}

/** A read as it can be repaired, or what stands in the way. */
export function sortRead(node: Node, attribute: Attribute, app: App): Read | Clue {
  const doubt = doubtAboutRecord(node, attribute, app);
  if (doubt) return { what: doubt, at: node };
  const does = whatItDoes(node, attribute, app);
  if (typeof does !== "string") return does;
  // An earlier value has no writer.
  if (does === "changes" && isCall(node) && /_(?:was|in_database|before_last_save)$/.test(messageOfCall(node).name))
    return { what: "an earlier value is changed in place", at: node };
  const match = isAccess(node) ? app.mayBeSentTo(node, attribute.owner) : "yes";
  if (match === "no" && does !== "looks") return { what: "it is changed through another object", at: node };
  return { node, does, isCertain: match === "yes" };
}
