// Everything in the project that gives some object a method of one name.
import type { Node } from "../../ruby/node.js";
import { callTaking, literalName } from "../../ruby/syntax.js";
import { words } from "../../support/collections.js";
import type { App } from "../app.js";
import { isStructField, ownDefinitionsOf } from "../calls/framework-calls.js";
import { MACROS } from "./macros.js";
import type { Owner } from "./owners.js";
import { KERNEL_METHODS } from "./unseen-methods.js";

/** Readers that objects of Ruby, Rails and the commonest gems have. */
const EVERYDAY_READERS = words(`
  action address args arguments attachments attributes body cache changes children code columns config configuration
  content context cookies count data date defaults dependencies description details entries env errors extensions fields
  files filters first flags flash format formats headers host id index info items key keys kind label last length level
  line lines links list locale location members message messages meta metadata name names object objects options order
  parameters params parent parts path paths payload port properties query records request resources response result
  results routes rows scope session settings size source state status subject tags target text time title to from type
  types uri url user value values variables version`);

export const isEverydayName = (name: string): boolean => EVERYDAY_READERS.has(name) || KERNEL_METHODS.has(name);

export interface Definer {
  /** The `def`, or the name in a macro's call. */
  readonly node: Node;
  /** Undefined for a single object, a struct or an anonymous class. */
  readonly owner?: Owner;
}

function ownerOf(definer: Node, app: App): Owner | undefined {
  if (definer.type === "DefNode") return app.ownerOfMethod(definer);
  return isStructField(definer) ? undefined : app.contextAt(definer).definee;
}

/** The `def`s and macros that define a method of this name. A column has neither. */
export function definersOf(name: string, app: App): Definer[] {
  const byMacro = app
    .nodesNamed(name)
    .filter((node) => literalName(node) !== undefined && MACROS.has(callTaking(node)?.name ?? ""));
  return [...new Set([...ownDefinitionsOf(name, app), ...byMacro])].map((node) => ({
    node,
    owner: ownerOf(node, app),
  }));
}
