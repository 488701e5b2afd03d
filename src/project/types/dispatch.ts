// Between types and the owners of methods.
import type { Hierarchy } from "../classes/hierarchy.js";
import { type Owner, constantOf, hostOf, isClassLevel, singletonOf } from "../classes/owners.js";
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
      return type.name;
    case "class":
      return singletonOf(type.name);
    case "relation":
      return "ActiveRecord::Relation";
    case "list":
      return "Array";
    case "hash":
      return "Hash";
    case "form":
      return "ActionView::Helpers::FormBuilder";
  }
}

/** The project's class whose methods a value answers to. */
export const holderOfMethods = (type: SingleType): Owner =>
  type.is === "relation" ? singletonOf(type.model) : ownerOfType(type);

/** The options on which a method can be meant to be called: not `nil` or `false`, unless there is no other. */
export function receiversAmong(type: Type): readonly SingleType[] | undefined {
  const options = optionsOf(type);
  const truthy = options?.filter((option) => !isFalsy(option));
  return truthy?.length ? truthy : undefined;
}

/** `self`, in code that an owner has. */
export function typeOfOwner(owner: Owner, hierarchy: Hierarchy): Type {
  const name = constantOf(owner);
  if (!isClassLevel(owner)) return instanceOf(name);
  if (owner === singletonOf(name)) return classOf(name);
  const hosts = owner === hostOf(name) ? hierarchy.hostsOf(owner) : [];
  return hosts.length > 0 ? unionOf(hosts, (host) => typeOfOwner(host, hierarchy)) : UNKNOWN;
}

/** Whether a call on a value can run a method that an owner defines. */
export const mayRun = (type: Type, owner: Owner, hierarchy: Hierarchy): boolean =>
  optionsOf(type)?.some((option) => !isFalsy(option) && canRun(option, owner, hierarchy)) ?? true;

function canRun(type: SingleType, owner: Owner, hierarchy: Hierarchy): boolean {
  if (owner === "Object" || hierarchy.isUnplaced(owner)) return true;
  const own = holderOfMethods(type);
  if (hierarchy.ancestorsOf(own).includes(owner)) return true;
  if (isExact(type)) return false;
  // The project's classes that descend from one of Ruby's or a gem's are found from their own side.
  if (!hierarchy.definitions.exists(constantOf(own)))
    return hierarchy.hostsOf(owner).some((host) => hierarchy.ancestorsOf(host).includes(own));
  return hierarchy.isUnplaced(own) || hierarchy.relativesOf(own).has(owner);
}
