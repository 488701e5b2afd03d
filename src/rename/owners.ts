// From expressions to the classes that they stand for. Undefined always means "not known".
import { ASSOCIATIONS } from "../project/types/records.js";
import type { App } from "../project/app.js";
import { closureOf } from "../project/classes/block-selves.js";
import { Owner } from "../project/classes/owners.js";
import { holderOfMethods, receiversAmong } from "../project/types/dispatch.js";
import type { Type } from "../project/types/type.js";
import type { CallNode, Node } from "../ruby/node.js";
import { argumentsOf, callTaking, isCall, isOnSelf, literalName } from "../ruby/syntax.js";
import { BLOCKS, gateOf, is, scopeOf } from "../ruby/traversal.js";
import { typeOf } from "./by-association.js";

export type Owners = readonly Owner[] | undefined;

/** Whose methods a value has. A relation has those of its model's class. */
export const ownersOfType = (type: Type): Owners => receiversAmong(type)?.map(holderOfMethods);

/** Not known if any part is not. */
export function unionOfOwners<Item>(items: readonly Item[] | undefined, ownersOf: (item: Item) => Owners): Owners {
  const parts = items?.map(ownersOf);
  return parts?.length && parts.every((part) => !!part) ? [...new Set(parts.flat())] : undefined;
}

/** The objects behind a record, a class, a relation, a list or a form builder. */
const recordsOfType = (type: Type): Owners =>
  unionOfOwners(receiversAmong(type), (option) => {
    if (option.is === "list") return recordsOfType(option.element);
    return option.is === "form" ? recordsOfType(option.record) : [holderOfMethods(option).instances];
  });

/** The instances of the classes that some code runs on, or of its module where no class is seen to have that. */
export const instancesOf = (owners: Owners, app: App): Owners =>
  unionOfOwners(owners, (owner) =>
    (app.isUnplaced(owner) ? [owner] : app.hostsOf(owner)).map(({ instances }) => instances),
  );

/** The records that an association, or any other reader, gives. */
export const recordsThrough = (owners: Owners, reader: string, app: App): Owners =>
  unionOfOwners(instancesOf(owners, app), (owner) => recordsOfType(app.typeOfReader(owner, reader)));

/** The association whose scope or extension a node stands in, where `self` is a relation of its target. */
function associationAround(node: Node): CallNode | undefined {
  const gate = gateOf(node);
  for (let scope = scopeOf(gate.type === "DefNode" ? gate : node); is(scope, BLOCKS); scope = scopeOf(scope)) {
    const closure = closureOf(scope);
    const macro = closure ? callTaking(closure) : scope.parent;
    if (isCall(macro, ...ASSOCIATIONS) && !macro.receiver) return macro;
  }
  return undefined;
}

export function selvesAt(node: Node, app: App): Owners {
  const association = associationAround(node);
  if (!association) return app.likelySelvesAt(node).length > 0 ? app.likelySelvesAt(node) : undefined;
  const name = literalName(argumentsOf(association)[0]) ?? "";
  return recordsThrough(selvesAt(association, app), name, app)?.map(({ singleton }) => singleton);
}

export type Sending = Node & Pick<CallNode, "receiver">;

/** The records that a call is about: its receiver, or those of the class, relation or list that it is sent to. */
export const recordsOfReceiver = (call: Sending, app: App): Owners =>
  isOnSelf(call) ? instancesOf(selvesAt(call, app), app) : recordsOf(call.receiver!, app);

export function recordsOf(expression: Node, app: App): Owners {
  const named = app.ownerNamedBy(expression);
  return named?.isHost ? instancesOf([named], app) : recordsOfType(typeOf(expression, app));
}

export const classNamed = (name: string | undefined, app: App): Owners =>
  name && app.defines(name) ? [Owner.of(name)] : undefined;

/** Whose methods an expression has. */
export function ownersOf(expression: Node, app: App): Owners {
  const named = app.ownerNamedBy(expression);
  return named?.isHost ? [named] : ownersOfType(typeOf(expression, app));
}
