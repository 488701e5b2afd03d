// Repairs for the readers that only look: they see an empty value in place of nil, and the record stays as it is.
import { type Edit, type Node, insertAfter, insertBefore, isCall, remove, replace } from "../../src/api/index.js";
import { type App, isSafeNavigation, isSend, isTestFile } from "../../src/toolkit/index.js";
import { callOn, mayLackRecord, receiverOf, recordOf } from "./accesses.js";
import { type Attribute, emptyCodeAt } from "./attribute.js";
import { isSameRecordEachTime } from "./setting-first.js";

/** Whether `a || b` can stand in a read's place without parentheses. */
function takesAlternative(read: Node): boolean {
  const { parent } = read;
  if (parent?.type === "ArgumentsNode") {
    const call = parent.parent!;
    return !isCall(call) || !!call.callOperatorLoc || !call.receiver;
  }
  if (parent?.type === "StatementsNode" || parent?.type === "ArrayNode") return true;
  if (parent?.type === "AssocNode") return parent.value === read;
  return /Variable(?:Or)?WriteNode$/.test(parent?.type ?? "");
}

/** `Array()` would turn another class's relation or hash into a list, so it needs a receiver that is known. */
const usesConversion = ({ empty }: Attribute, isCertain: boolean, app: App): boolean =>
  empty === "own array" && isCertain && app.methodsNamed("Array").every(({ file }) => isTestFile(file.path));

/** `Array(tags).is_a?(Array)` would hold for any value. */
export const isTestedForClass = (read: Node): boolean => isCall(callOn(read), "is_a?", "kind_of?", "instance_of?");

/** What goes before and after an expression so that it is never nil. */
export function standInAround(
  read: Node,
  attribute: Attribute,
  isCertain: boolean,
  app: App,
  isAlone = takesAlternative(read),
): [string, string] {
  if (usesConversion(attribute, isCertain, app) && !isTestedForClass(read)) return ["Array(", ")"];
  const alternative = ` || ${emptyCodeAt(attribute, read, app)}`;
  return isAlone ? ["", alternative] : ["(", `${alternative})`];
}

/** `cart&.tags` becomes `(cart && Array(cart.tags))`. */
function standInIfPresent(read: Node, attribute: Attribute, isCertain: boolean, app: App): Edit[] | undefined {
  if (!isCall(read) || isSend(read) || !isSameRecordEachTime(receiverOf(read), app)) return undefined;
  const [before, after] = standInAround(read, attribute, isCertain, app, false);
  const [open, close] = takesAlternative(read) ? ["", ""] : ["(", ")"];
  return [
    insertBefore(read, `${open}${recordOf(read)} && ${before}`),
    replace(read.callOperatorLoc!, "."),
    insertAfter(read, after + close),
  ];
}

/** Undefined where no stand-in can tell a missing record from a missing value. */
export function standInFor(read: Node, attribute: Attribute, isCertain: boolean, app: App): Edit[] | undefined {
  const next = callOn(read);
  if (mayLackRecord(read)) return standInIfPresent(read, attribute, isCertain, app);
  if (next?.name === "empty?" && attribute.empty !== "own object" && isCertain)
    return [replace({ start: next.callOperatorLoc!.start, end: next.messageLoc!.end }, ".blank?")];
  if (read.parent?.type === "ImplicitNode") {
    const [before, after] = standInAround(read, attribute, isCertain, app, true);
    return [insertAfter(read.parent.parent!, ` ${before}${isCall(read) ? read.name : attribute.name}${after}`)];
  }
  const [before, after] = standInAround(read, attribute, isCertain, app);
  const needless = next && isSafeNavigation(next) && isCertain ? next.callOperatorLoc! : undefined;
  return [
    ...(before ? [insertBefore(read, before)] : []),
    insertAfter(read, after),
    ...(needless ? [remove({ start: needless.start, end: needless.start + 1 })] : []),
  ];
}
