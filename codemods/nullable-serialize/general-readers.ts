// The readers that are not written for this attribute: those by a computed name, and those of a whole record.
// They cannot be repaired, so a repair has to know which of them matter.
import { type Node, argumentsOf, isCall } from "../../src/api/index.js";
import {
  type App,
  type CallNode,
  Owner,
  callTaking,
  finalUseOf,
  isTestFile,
  localOf,
  words,
} from "../../src/toolkit/index.js";
import { isByComputedName } from "./accesses.js";
import { assertsNotNil } from "./assertions.js";
import type { Attribute } from "./attribute.js";
import { readsAnyColumn } from "./column-loops.js";
import { buildsDocument } from "./documents.js";
import { sourceOfName } from "./name-sources.js";
import type { Reader } from "./readers.js";
import { recordReadersOf } from "./record-readers.js";

const BASES = ["ApplicationRecord", "ActiveRecord::Base"].map(Owner.of);
const KEEPS_ATTRIBUTES = words("dup except except! slice merge symbolize_keys stringify_keys with_indifferent_access");
const TAKES_ATTRIBUTES = words("attributes= assign_attributes update update! build create create! new");

/** `copy.attributes = order.attributes.except("id")`, where the copy's own readers are repaired too. */
function isCopied(attributes: Node, app: App): boolean {
  const { use, node } = finalUseOf(attributes);
  if (use.kind === "receiver")
    return isCall(use.call) && KEEPS_ATTRIBUTES.has(use.call.name) && isCopied(use.call, app);
  const taker = callTaking(node);
  if (!taker || !TAKES_ATTRIBUTES.has(taker.name)) return false;
  const holder = app.receiverTypeOf(taker)?.instances ?? (taker.receiver && app.modelBehind(taker.receiver));
  return taker.name === "attributes=" || (!!holder && app.isModel(holder));
}

/** Code that every model has, and that asks whether the value is nil: its author has said what nil means there. */
function providesForNil(read: Node, app: App): boolean {
  const self = app.selfAt(read);
  if (!self || !BASES.some((base) => app.ancestorsOf(base).includes(self))) return false;
  const write = read.parent;
  return write?.type === "LocalVariableWriteNode" && localOf(write).reads.some(({ parent }) => isCall(parent, "nil?"));
}

/**
 * An "unrelated" reader is shown not to read the attribute, only copies it, or is a test, which tells if it minds.
 * A "document" is the record's JSON or XML. One that "shows nil" reads any attribute, and will report this one as it is.
 */
export type Bearing = "matters" | "unrelated" | "document" | "shows nil";

function bearingOfWholeRecord(call: CallNode, app: App): Bearing {
  if (isTestFile(call.file.path) || (call.name === "attributes" && isCopied(call, app))) return "unrelated";
  return buildsDocument(call) ? "document" : "matters";
}

export function bearingOf({ read, wholeRecord }: Reader, { name, owner }: Attribute, app: App): Bearing {
  if (wholeRecord) return bearingOfWholeRecord(wholeRecord, app);
  if (read && assertsNotNil(read)) return "unrelated";
  if (!isCall(read) || !isByComputedName(read)) return "matters";
  const source = sourceOfName(argumentsOf(read)[0]!, name, app);
  if (source !== "not known") return source === "spelled" ? "matters" : "unrelated";
  // Neither the record nor the name leads here, and every literal with the name is judged by itself.
  const mayBeOnRecord = app.mayBeSentTo(read, owner) === "yes" || recordReadersOf(name, owner, app).includes(read);
  if (!mayBeOnRecord || isTestFile(read.file.path)) return "unrelated";
  return providesForNil(read, app) || readsAnyColumn(read, app) ? "shows nil" : "matters";
}
