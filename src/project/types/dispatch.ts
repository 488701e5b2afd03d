// Between types and the owners of methods.
import type { Hierarchy } from "../classes/hierarchy.js";
import { Owner } from "../classes/owners.js";
import {
  isExact,
  type SingleType,
  type Type,
  UNKNOWN,
  classOf,
  instanceOf,
  isFalsy,
  optionsOf,
  unionOf,
} from "./type.js";

/** The class of a value, as the owner of its methods. */
export function ownerOfType(type: SingleType): Owner {
  switch (type.is) {
    case "instance":
      return Owner.of(type.name);
    case "class":
      return Owner.of(type.name).singleton;
    case "relation":
      return Owner.of("ActiveRecord::Relation");
    case "list":
      return Owner.of("Array");
    case "hash":
      return Owner.of("Hash");
    case "form":
      return Owner.of("ActionView::Helpers::FormBuilder");
  }
}

/** The project's class whose methods a value answers to. */
export const holderOfMethods = (type: SingleType): Owner =>
  type.is === "relation" ? Owner.of(type.model).singleton : ownerOfType(type);

/** The options on which a method can be meant to be called: not `nil` or `false`, unless there is no other. */
export function receiversAmong(type: Type): readonly SingleType[] | undefined {
  const options = optionsOf(type);
  const truthy = options?.filter((option) => !isFalsy(option));
  return truthy?.length ? truthy : undefined;
}

/** `self`, in code that an owner has. */
export function typeOfOwner(owner: Owner, hierarchy: Hierarchy): Type {
  const name = owner.constant;
  if (!owner.isClassLevel) return instanceOf(name);
  if (owner === owner.instances.singleton) return classOf(name);
  const hosts = owner.isHost ? hierarchy.hostsOf(owner) : [];
  return hosts.length > 0 ? unionOf(hosts, (host) => typeOfOwner(host, hierarchy)) : UNKNOWN;
}

/** Whether a call on a value can run a method that an owner defines. */
export const mayRun = (type: Type, owner: Owner, hierarchy: Hierarchy): boolean =>
  optionsOf(type)?.some((option) => !isFalsy(option) && canRun(option, owner, hierarchy)) ?? true;

function canRun(type: SingleType, owner: Owner, hierarchy: Hierarchy): boolean {
  if (owner === Owner.OBJECT || hierarchy.isUnplaced(owner)) return true;
  const own = holderOfMethods(type);
  if (hierarchy.ancestorsOf(own).includes(owner)) return true;
  // Rails' own test cases descend from this one, which an app reopens for its helpers.
  if (owner.type === "ActiveSupport::TestCase" && hierarchy.inherits(own, /(?:TestCase|IntegrationTest)$/)) return true;
  if (isExact(type)) return false;
  // The project's classes that descend from one of Ruby's or a gem's are found from their own side.
  if (!hierarchy.definitions.exists(own.constant))
    return hierarchy.hostsOf(owner).some((host) => hierarchy.ancestorsOf(host).includes(own));
  return hierarchy.isUnplaced(own) || hierarchy.relativesOf(own).has(owner);
}
