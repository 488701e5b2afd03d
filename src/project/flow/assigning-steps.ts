// The ways in which Rails and factories make a traced object the value of an attribute.
import type { CallNode, Node } from "../../ruby/node.js";
import { argumentsOf, constantName, isCall, isOnSelf, literalName, literalNames } from "../../ruby/syntax.js";
import { closest } from "../../ruby/traversal.js";
import { Owner } from "../classes/owners.js";
import { isTestFile } from "../layout.js";
import type { Passing } from "./core-arguments.js";
import { ASSIGNS_ATTRIBUTES, FACTORIES, READING_WRITERS } from "./outside-methods.js";
import { IN_CLOSURE, isListStep, isValueStep, keyOf, pathUnder, underKey } from "./paths.js";
import { NOWHERE } from "./route.js";
import type { StorageSteps } from "./storage-steps.js";
import { type Outcome, type Trace, guessed, lost, moved, storedIn } from "./trace.js";

const TAKES_DEFAULT = /^(?:class_attribute|\w*[cm]attr_\w+|attribute|config_accessor)$/;

/** A step is undefined for a call of another kind. */
export class AssigningSteps {
  constructor(readonly storage: StorageSteps) {}

  written(call: CallNode, name: string, trace: Trace): Outcome {
    const itself = { ...moved(trace, call), isIncidental: true };
    const isMetadata = trace.kind === "string" && call.file.path.endsWith(".gemspec");
    if (isMetadata) return [itself];
    const attribute = name.slice(0, -1);
    if (!READING_WRITERS.test(name)) return [itself, ...this.storage.intoAttribute(call, attribute, trace)];
    // The writer may be an accessor of the project's, and `config.i18n` keeps the very object.
    const { routes } = this.storage;
    const isOwn = routes.attributes.hasAccessor(call, attribute);
    const route = isOwn
      ? { ...routes.attributes.from(call, attribute), gap: undefined }
      : routes.named.toChangesOf(attribute);
    return [itself, ...this.storage.along(route, trace)];
  }

  /** `class_attribute :options, default: X`. */
  asDefault({ call, name }: Passing, trace: Trace): Outcome | undefined {
    if (!TAKES_DEFAULT.test(name) || !isValueStep(trace.path[0])) return undefined;
    if (name === "attribute" && !isOnSelf(call)) return undefined;
    const { routes } = this.storage;
    const path = pathUnder(trace.path, "default");
    if (!path) return [];
    const owner = isOnSelf(call) ? routes.members.hierarchy.contexts.at(call).definee : undefined;
    const names = literalNames(argumentsOf(call));
    if (!owner || names.length === 0) return lost(trace, "made the default of an attribute that cannot be told", call);
    const value =
      name === "attribute"
        ? moved(
            guessed(trace, "the attribute's type does not copy it", call),
            call,
            path[0] === IN_CLOSURE ? path.slice(1) : path,
          )
        : moved(trace, call, path);
    return names.flatMap((each) => this.storage.along(routes.attributes.fromAccessor(owner, each, call), value));
  }

  /** `Order.create(attributes)` and its kin. */
  assigned({ call, name }: Passing, trace: Trace): Outcome | undefined {
    if (!ASSIGNS_ATTRIBUTES.has(name) && !/^(?:build|create)_\w+!?$/.test(name)) return undefined;
    const { members } = this.storage.routes;
    const isFactory =
      FACTORIES.has(constantName(call.receiver) ?? "") || (!call.receiver && isTestFile(call.file.path));
    const type = isFactory ? undefined : this.storage.targets.types.ofReceiver(call);
    const owner = type && (type.instanceSide ?? type);
    if (!isFactory && this.storage.targets.isOnGem(call)) return undefined;
    const takesAttributes = (each: Owner): boolean =>
      (isOnSelf(call) && members.hierarchy.isMixin(each)) ||
      members.models.isModel(each) ||
      members.hierarchy.inherits(each, /^(?:ActiveModel|Mongoid)::/);
    if (owner && !takesAttributes(owner)) return owner === Owner.of("Hash") ? this.#merged(call, trace) : undefined;
    if (!owner && (name === "new" || !ASSIGNS_ATTRIBUTES.has(name)) && !isCall(call.receiver)) return undefined;
    const isOwnAttributes = ASSIGNS_ATTRIBUTES.has(name) && owner && !members.hierarchy.isMixin(owner);
    return [
      ...(owner ? [] : this.#merged(call, trace)),
      ...(isFactory ? this.#inFactory(call, trace) : []),
      ...this.intoWriters(isFactory ? this.#madeBy(call, trace) : isOwnAttributes ? owner : undefined, call, trace),
    ];
  }

  /** The class that a factory makes, if it has the writer for the trace's key. Any other key is the factory's own. */
  #madeBy(call: CallNode, { path }: Trace): Owner | undefined {
    const { members, callers } = this.storage.routes;
    const made = callers.types.classOfFactory(literalName(argumentsOf(call)[0]) ?? "");
    return made && members.find(Owner.of(made), `${keyOf(path[0])}=`) ? Owner.of(made) : undefined;
  }

  /** A string that the block of `title { ... }` gives in a factory's definition. */
  definedInFactory(call: CallNode, trace: Trace): Outcome | undefined {
    if (trace.kind !== "string" || call.receiver || call.arguments) return undefined;
    let factory = closest(call, ["BlockNode"])?.parent;
    while (isCall(factory, "trait")) factory = closest(factory, ["BlockNode"])?.parent;
    if (!isCall(factory, "factory") || factory.receiver) return undefined;
    const attributes = moved(trace, call, [underKey(call.name), ...trace.path]);
    const made = this.#madeBy(factory, attributes);
    return made && [...this.#inFactory(factory, attributes), ...this.intoWriters(made, call, attributes)];
  }

  /** A factory's callbacks read the overrides, and `attributes_for` gives them back. */
  #inFactory(call: CallNode, trace: Trace): Outcome {
    if (call.name === "attributes_for") return [moved(trace, call)];
    const key = keyOf(trace.path[0]);
    const { hops } = key === undefined ? NOWHERE : this.storage.routes.named.toChangesOf(key);
    const inFactories = hops.filter(({ node }) => node.file.path.includes("factories"));
    return this.storage.along({ hops: inFactories, names: [] }, moved(trace, call, trace.path.slice(1)));
  }

  /** `update_attribute(:name, X)`. */
  assignedByName({ call, name, given, argument }: Passing, trace: Trace): Outcome | undefined {
    if (!/^(?:update_attribute!?|write_attribute)$/.test(name) || argument !== given[1]) return undefined;
    const attributes = moved(trace, call, [underKey(literalName(given[0])), ...trace.path]);
    return this.intoWriters(this.storage.targets.types.ofReceiver(call), call, attributes);
  }

  /** `update` is a hash's too. A hash that is filled like that is nearly always in a variable or an own reader. */
  #merged({ name, receiver }: CallNode, trace: Trace): Outcome {
    const isOwnReader = isCall(receiver) && !receiver.receiver && !isTestFile(receiver.file.path);
    const isInVariable = isOwnReader || /Variable|Constant|Hash/.test(receiver?.type ?? "");
    return name === "update" && isInVariable && trace.path.length > 0 ? storedIn(trace, receiver!, [trace.path]) : [];
  }

  /** The trace's value is a hash of attributes, or a list of those. */
  intoWriters(owner: Owner | undefined, call: Node, trace: Trace): Outcome {
    const path = isListStep(trace.path[0]) ? trace.path.slice(1) : trace.path;
    if (!isValueStep(path[0])) return [];
    const key = keyOf(path[0]);
    if (key === undefined) return lost(trace, "assigned to an attribute whose name is computed", call);
    const value = moved(guessed(trace, `that is the object whose \`${key}\` is set`, call), call, path.slice(1));
    if (key.endsWith("_attributes")) return this.intoWriters(undefined, call, value);
    const { routes } = this.storage;
    const { methods, route } = routes.attributes.writersOf(owner, key, call);
    return [
      ...this.storage.along(route, value),
      ...methods.flatMap((method) => this.storage.intoParameters(method, call, [call], call, value)),
    ];
  }
}
