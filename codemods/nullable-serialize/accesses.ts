// The shapes of the expressions that ask a record for an attribute.
import { type Node, type NodeOf, argumentsOf, isCall, literalName, textOf } from "../../src/api/index.js";
import {
  CALL_UPDATES,
  type CallNode,
  INDEX_UPDATES,
  is,
  isOnSelf,
  isSafeNavigation,
  isSend,
  words,
} from "../../src/toolkit/index.js";

const ACCESSES = ["CallNode", ...CALL_UPDATES, ...INDEX_UPDATES] as const;

export type Access = NodeOf<(typeof ACCESSES)[number]>;

/** Rails' methods that give the value of the attribute whose name they are given. */
export const GIVES_VALUE = words(
  "[] read_attribute _read_attribute attribute_was attribute_in_database attribute_before_last_save",
);

export const isAccess = (node: Node | null | undefined): node is Access => is(node, ACCESSES);

export const isByKey = (access: Access): boolean =>
  is(access, INDEX_UPDATES) || (isCall(access) && GIVES_VALUE.has(access.name));

export const isByComputedName = (access: Access): boolean =>
  !is(access, CALL_UPDATES) &&
  (isByKey(access) || (isCall(access) && isSend(access))) &&
  literalName(argumentsOf(access)[0]) === undefined;

/** Undefined for `self`. */
export const receiverOf = (read: Node): Node | undefined =>
  isAccess(read) && !isOnSelf(read) ? read.receiver! : undefined;

/** How the record of a read is written. */
export const recordOf = (read: Node): string => (receiverOf(read) ? textOf(receiverOf(read)!) : "self");

/** The call that is made on a read. */
export const callOn = (read: Node): CallNode | undefined =>
  isCall(read.parent) && read.parent.receiver === read ? read.parent : undefined;

/** Whether a read is skipped, and gives nil, where there is no record. */
export const mayLackRecord = (read: Node): boolean =>
  isAccess(read) && (isSafeNavigation(read) || isCall(read, "try", "try!"));
