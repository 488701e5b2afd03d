// Reads ActiveRecord's `serialize` in each of its spellings.
import type { CallNode, Node } from "../ruby/node.js";
import { CONSTANT_READS, SPLATS, argumentsOf, constantName, isOnSelf } from "../ruby/syntax.js";
import { is } from "../ruby/traversal.js";
import { words } from "../support/collections.js";
import { type Owner, constantOf, instanceSideOf, singletonOf } from "./classes/owners.js";
import { INERT_ANCESTORS } from "./classes/unseen-methods.js";
import type { Project } from "./project.js";

export interface SerializeCall {
  /** The model, or the concern that models include. */
  readonly owner: Owner;
  /** False where the class inherits from a gem's, which may be a model or not. */
  readonly isModelForSure: boolean;
  readonly attribute: Node;
  /** The second argument, if it is positional. */
  readonly positional?: Node;
  /** Whether `*` or `**` hides some of the arguments. */
  readonly hasSplat: boolean;
}

const KNOWN_TYPES = words(`
  Array Hash Set String Symbol Integer Float Object OpenStruct SortedSet Time Date DateTime Range HashWithIndifferentAccess
  ActiveSupport::HashWithIndifferentAccess ActiveSupport::OrderedHash ActiveSupport::OrderedOptions ActionController::Parameters`);
const KNOWN_CODERS = words("JSON YAML Psych Marshal Oj MultiJson MessagePack ActiveRecord::Coders::JSON");
/** Ancestors from outside the project that make a class neither a model nor a coder. */
const PLAIN_ANCESTORS = new Set([
  ...INERT_ANCESTORS,
  ...words("Struct Data Enumerable ActiveModel::Model ActiveModel::Attributes ActiveModel::Validations"),
]);

/** The model or concern whose class-level macro a call is, unless the project has its own macro of that name. */
export function modelCalling(
  call: CallNode,
  project: Project,
): Pick<SerializeCall, "owner" | "isModelForSure"> | undefined {
  const { hierarchy, models, members } = project;
  const self = isOnSelf(call) ? project.types.selfAt(call) : project.typeOf(call.receiver!);
  if (!self) return undefined;
  const classes = hierarchy.hostsOf(self).flatMap((host) => instanceSideOf(host) ?? []);
  if (
    members.declared(self, call.name).length > 0 ||
    classes.some((name) => members.declared(singletonOf(name), call.name).length > 0)
  )
    return undefined;
  const owner = instanceSideOf(self) ?? classes[0];
  if (!owner) return undefined;
  if (classes.length === 0) return self.endsWith(".host") ? { owner, isModelForSure: true } : undefined;
  if (classes.every((name) => models.isModel(name))) return { owner, isModelForSure: true };
  const mayBeModel = (name: string): boolean => {
    const base = hierarchy.superclassesOf(name).at(-1)!;
    return !hierarchy.definitions.exists(base) && !KNOWN_TYPES.has(base) && !PLAIN_ANCESTORS.has(base);
  };
  return classes.some(mayBeModel) ? { owner, isModelForSure: false } : undefined;
}

export function readSerializeCall(call: CallNode, project: Project): SerializeCall | undefined {
  const [attribute, second] = call.name === "serialize" ? argumentsOf(call) : [];
  const model = attribute && second && modelCalling(call, project);
  if (!model) return undefined;
  const hasSplat = argumentsOf(call).some(
    (argument) =>
      is(argument, SPLATS) ||
      (argument.type === "KeywordHashNode" && argument.elements.some(({ type }) => type !== "AssocNode")),
  );
  return {
    ...model,
    attribute,
    positional: is(second, ["KeywordHashNode", "HashNode"]) ? undefined : second,
    hasSplat,
  };
}

/** Rails takes an argument for a coder if it answers to `load` and `dump`, and for a type otherwise. */
export function roleOf(argument: Node, project: Project): "type" | "coder" | "unknown" {
  const { hierarchy, members } = project;
  const type = project.typeOf(argument);
  if (!type) return "unknown";
  const name = instanceSideOf(type);
  // An instance cannot be a type.
  if (!name) return "coder";
  if (members.find(type, "load") && members.find(type, "dump")) return "coder";
  if (!hierarchy.definitions.exists(name) || KNOWN_TYPES.has(name)) {
    return KNOWN_TYPES.has(name)
      ? "type"
      : KNOWN_CODERS.has(constantName(argument) ?? "") || KNOWN_CODERS.has(name)
        ? "coder"
        : "unknown";
  }
  const isSeen = (ancestor: Owner): boolean => {
    const constant = constantOf(ancestor);
    return hierarchy.definitions.exists(constant) || KNOWN_TYPES.has(constant) || PLAIN_ANCESTORS.has(constant);
  };
  return is(argument, CONSTANT_READS) &&
    hierarchy.ancestorsOf(type).every(isSeen) &&
    !members.find(type, "method_missing")
    ? "type"
    : "unknown";
}
