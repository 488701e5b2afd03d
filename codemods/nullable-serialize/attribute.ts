import type { Node } from "../../src/api/index.js";
import type { App, CallNode, Owner, Part, Unknown } from "../../src/toolkit/index.js";
import type { Own } from "./values.js";

/** A serialized attribute, as it is before the change. */
export interface Attribute {
  readonly name: string;
  /** The model or concern that declares it. */
  readonly owner: Owner;
  /** The class that `serialize` is given. */
  readonly type: Node;
  readonly empty: Own;
  readonly call: CallNode;
}

/** A use of the attribute that has no expression with its value, with the edit that makes it cope if there is one. */
export interface IndirectUse extends Unknown {
  readonly repair?: Part;
  /** The call, if it reads all of a record's attributes. */
  readonly wholeRecord?: CallNode;
}

/** The code for an empty value at a place. */
export function emptyCodeAt({ empty, type }: Pick<Attribute, "empty" | "type">, place: Node, app: App): string {
  if (empty === "own array") return "[]";
  if (empty === "own hash") return "{}";
  const name = app.resolveConstant(type)!;
  return `${app.resolvePathAt(name, place) === name ? "" : "::"}${name}.new`;
}
