// Reads ActiveRecord's `serialize` in each of its spellings.
import type { CallNode, Node } from "../ruby/node.js";
import { CONSTANT_READS, SPLATS, argumentsOf, constantName, isOnSelf } from "../ruby/syntax.js";
import { is } from "../ruby/traversal.js";
import { words } from "../support/collections.js";
import type { Owner } from "./classes/owners.js";
import { INERT_ANCESTORS } from "./classes/unseen-methods.js";
import type { App } from "./app.js";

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

export type ModelCalling = Pick<SerializeCall, "owner" | "isModelForSure">;

/** The model or concern whose class-level macro a call is, unless the project has its own macro of that name. */
export function modelCalling(call: CallNode, app: App): ModelCalling | undefined {
  const self = isOnSelf(call) ? app.selfAt(call) : app.typeOf(call.receiver!);
  if (!self) return undefined;
  const classes = app.hostsOf(self).flatMap((host) => host.instanceSide ?? []);
  if (
    app.declaredMethods(self, call.name).length > 0 ||
    classes.some((name) => app.declaredMethods(name.singleton, call.name).length > 0)
  )
    return undefined;
  const owner = self.instanceSide ?? classes[0];
  if (!owner) return undefined;
  if (classes.length === 0) return self.isHost ? { owner, isModelForSure: true } : undefined;
  if (classes.every((name) => app.isModel(name))) return { owner, isModelForSure: true };
  const mayBeModel = ({ constant }: Owner): boolean => {
    const base = app.superclassesOf(constant).at(-1)!;
    return !app.defines(base) && !KNOWN_TYPES.has(base) && !PLAIN_ANCESTORS.has(base);
  };
  return classes.some(mayBeModel) ? { owner, isModelForSure: false } : undefined;
}

export function readSerializeCall(call: CallNode, app: App): SerializeCall | undefined {
  const [attribute, second] = call.name === "serialize" ? argumentsOf(call) : [];
  const model = attribute && second && modelCalling(call, app);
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
export function roleOf(argument: Node, app: App): "type" | "coder" | "unknown" {
  const type = app.typeOf(argument);
  if (!type) return "unknown";
  const name = type.instanceSide?.constant;
  // An instance cannot be a type.
  if (!name) return "coder";
  if (app.findMethod(type, "load") && app.findMethod(type, "dump")) return "coder";
  if (!app.defines(name) || KNOWN_TYPES.has(name)) {
    return KNOWN_TYPES.has(name)
      ? "type"
      : KNOWN_CODERS.has(constantName(argument) ?? "") || KNOWN_CODERS.has(name)
        ? "coder"
        : "unknown";
  }
  const isSeen = (ancestor: Owner): boolean => {
    const constant = ancestor.constant;
    return app.defines(constant) || KNOWN_TYPES.has(constant) || PLAIN_ANCESTORS.has(constant);
  };
  return is(argument, CONSTANT_READS) && app.ancestorsOf(type).every(isSeen) && !app.findMethod(type, "method_missing")
    ? "type"
    : "unknown";
}
