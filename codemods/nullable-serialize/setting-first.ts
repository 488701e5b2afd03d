// The code that gives a record an empty value of its own, for a reader that changes it.
import {
  type Edit,
  type Node,
  findAll,
  insertAfter,
  insertBefore,
  isCall,
  literalName,
  textOf,
} from "../../src/api/index.js";
import {
  type App,
  callTaking,
  is,
  isOnSelf,
  isSafeNavigation,
  isTestFile,
  statementsOf,
} from "../../src/toolkit/index.js";
import { receiverOf } from "./accesses.js";
import { type Attribute, emptyCodeAt } from "./attribute.js";

const VARIABLES = ["SelfNode", "LocalVariableReadNode", "InstanceVariableReadNode", "ItLocalVariableReadNode"] as const;

function handsOutVariable(method: Node): boolean {
  const [only, ...others] = statementsOf(method.type === "DefNode" ? method.body : undefined);
  return (
    others.length === 0 &&
    (is(only, ["InstanceVariableReadNode", "InstanceVariableOrWriteNode"]) || isCall(only, "instance_variable_get"))
  );
}

/** Whether an expression can be written a second time, and then gives the same record and does nothing else. */
export function isSameRecordEachTime(record: Node | undefined, app: App): boolean {
  if (!record || is(record, VARIABLES)) return true;
  if (!isCall(record) || record.arguments || record.block || !isSameRecordEachTime(receiverOf(record), app))
    return false;
  if (!record.receiver && isTestFile(record.file.path)) {
    const declarations = record.file.tree!.named(record.name).filter((node) => literalName(node) !== undefined);
    if (record.name === "subject" || declarations.some((node) => isCall(callTaking(node), "let", "let!", "subject")))
      return true;
  }
  const holder = app.receiverTypeOf(record);
  const member = holder && app.findMethod(holder, record.name);
  if (!member?.node) return false;
  return member.kind === "association" || member.kind === "accessor" || handsOutVariable(member.node);
}

/** A reader or writer of the app's own would do more than fill the attribute. */
function isOverridden({ name, owner }: Attribute, app: App): boolean {
  return [...app.relativesOf(owner)].some((relative) =>
    [name, `${name}=`].some((method) => app.ownMethods(relative, method).some(({ node }) => node?.type === "DefNode")),
  );
}

export function assignmentOn(record: string, place: Node, attribute: Attribute, app: App): string {
  const target = isOverridden(attribute, app) ? `[:${attribute.name}]` : `.${attribute.name}`;
  return `${record}${target} ||= ${emptyCodeAt(attribute, place, app)}`;
}

/** Sets the attribute inside the expression that reads it, where no statement can go before that. */
export function setInPassing(read: Node, attribute: Attribute, app: App): Edit[] | undefined {
  const record = receiverOf(read);
  if (record) {
    if (isCall(read, "try", "try!")) return undefined;
    const isTaken = findAll(read.file.tree!.root, ["LocalVariableReadNode"]).some(({ name }) => name === "record");
    const name = isTaken || textOf(record) === "record" ? "owner_of_value" : "record";
    const operator = isSafeNavigation(read) ? "&." : ".";
    return [insertAfter(record, `${operator}tap { |${name}| ${assignmentOn(name, read, attribute, app)} }`)];
  }
  const isPlain =
    !read.type.endsWith("WriteNode") && read.parent?.type !== "ImplicitNode" && (!isCall(read) || isOnSelf(read));
  return isPlain
    ? [insertBefore(read, `(${assignmentOn("self", read, attribute, app)}; `), insertAfter(read, ")")]
    : undefined;
}
