// What Rails and other gems do with a traced object: most of the known ones read it, and some hand it back.
import type { CallNode, Node } from "../../ruby/node.js";
import {
  argumentsOf,
  constantName,
  isAttributeWrite,
  isCall,
  isOnSelf,
  literalName,
  literalNames,
  optionOf,
} from "../../ruby/syntax.js";
import { closest, enclosingMethod } from "../../ruby/traversal.js";
import { DELEGATORS } from "../calls/targets.js";
import { Owner } from "../classes/owners.js";
import { isTestFile } from "../layout.js";
import type { Passing } from "./core-arguments.js";
import { delegationTo, throughDelegation } from "./name-steps.js";
import { DEFINES_METHOD } from "./named-routes.js";
import {
  ASSIGNS_ATTRIBUTES,
  CHANGING_ASSERTIONS,
  CONDITION_OPTIONS,
  FACTORIES,
  READERS,
  READING_WRITERS,
  type Readers,
  SERIALIZER_OPTIONS,
  SERIALIZES,
} from "./outside-methods.js";
import {
  IN_CLOSURE,
  IN_LIST,
  type Path,
  UNDER_ANY_KEY,
  isListStep,
  isValueStep,
  keyOf,
  pathUnder,
  underKey,
} from "./paths.js";
import { NOWHERE } from "./route.js";
import type { StorageSteps } from "./storage-steps.js";
import { RETURNS_FROM_STUB, STUBS_BY_KEY, stubbedNameOf } from "./stubs.js";
import { type Outcome, type Trace, guessed, leaves, lost, moved, storedIn } from "./trace.js";

const TAKES_DEFAULT = /^(?:class_attribute|\w*[cm]attr_\w+|attribute|config_accessor)$/;
const RENDERS = /^(?:render|render_to_string|partial!)$/;
/** The options of `render` whose value is sent as text. */
const RENDERED_AS_TEXT =
  /^(?:json|xml|plain|text|html|js|body|inline|status|formats?|layout|partial|template|content_type)$/;

export class FrameworkSteps {
  constructor(readonly storage: StorageSteps) {}

  /** Undefined if nothing is known about the method. */
  step(passing: Passing, trace: Trace): Outcome | undefined {
    const { call, name, argument } = passing;
    const delegation = delegationTo(
      keyOf(trace.path[0]) === "to" ? (this.#optionNamed("to", argument) ?? argument) : argument,
    );
    if (delegation)
      return throughDelegation(delegation, moved(trace, call, name === "delegate" ? trace.path.slice(1) : trace.path));
    if (isAttributeWrite(call) && name !== "attributes=") return this.#written(call, name, trace);
    return (
      this.#stubbed(passing, trace) ??
      this.#asDefault(passing, trace) ??
      this.#serialized(passing, trace) ??
      this.#rendered(passing, trace) ??
      this.#built(passing, trace) ??
      this.#assigned(passing, trace) ??
      this.#assignedByName(passing, trace) ??
      this.#read(passing, trace)
    );
  }

  /** The object goes to a method of which nothing is known. */
  unseen(call: CallNode, name: string, trace: Trace): Outcome {
    // A gem calls a closure, and may hand its result to any of the project's code.
    const verdict = trace.path.includes(IN_CLOSURE) ? lost : leaves;
    const isMessage = name === "new" && /(?:Error|Exception)$/.test(constantName(call.receiver) ?? "");
    return [
      ...verdict(trace, `passed to \`${name}\`, which is not known to leave it alone,`, call),
      ...this.storage.backByName(trace, isMessage ? "message" : undefined),
    ];
  }

  toSuper(call: Node, trace: Trace): Outcome {
    const { callers, members } = this.storage.routes;
    const name = enclosingMethod(call)?.name ?? "";
    const self = callers.types.selfAt(call);
    if (self && this.#isDelegator(self)) return lost(trace, "wrapped in a delegator", call);
    // These reach the project's own code, by a way that is not followed.
    if (name === "new") return lost(trace, "passed on by the `super` of `new`", call);
    if (isCall(closest(call, ["BlockNode", "DefNode"])?.parent, ...DEFINES_METHOD))
      return lost(trace, "passed to a `super` inside `define_method`", call);
    const writer = self && /\w=$/.test(name) ? members.models.columnOf(self, name.slice(0, -1)) : undefined;
    if (writer) return [];
    const attributes =
      name === "initialize" || ASSIGNS_ATTRIBUTES.has(name) ? this.#intoWriters(self, call, trace) : [];
    if (self && members.structFieldsOf(self).length > 0) return lost(trace, "passed to the `super` of a struct", call);
    const isError = name === "initialize" && !!self && members.hierarchy.inherits(self, /(?:Error|Exception)$/);
    return [
      ...attributes,
      ...leaves(trace, "passed to a `super` outside the project", call),
      ...this.storage.backByName(trace, isError ? "message" : undefined),
    ];
  }

  #optionNamed(key: string, hash: Node): Node | undefined {
    const pair = hash.children.find((each) => each.type === "AssocNode" && literalNames([each.key])[0] === key);
    return pair?.children.at(-1);
  }

  #isDelegator(owner: Owner): boolean {
    return this.storage.routes.members.hierarchy.inherits(owner, DELEGATORS);
  }

  #read(passing: Passing, trace: Trace): Outcome | undefined {
    const isTagList = passing.name === "sanitize" && trace.path.length === 1 && keyOf(trace.path[0]) === "tags";
    if (isTagList)
      return leaves(trace, "given to `sanitize` as tags, which rails-html-sanitizer 1.6.1 deletes from,", passing.call);
    const isRead = READERS.some((readers) => this.#reads(readers, passing, trace));
    if (!isRead || this.#isExceptionToReading(passing, trace)) return undefined;
    const { call, name, given, argument } = passing;
    if (name === "validates") return this.#toValidator(call, trace);
    if (name === "update_columns")
      return this.#keptUncast(keyOf(trace.path[0]), moved(trace, call, trace.path.slice(1)));
    if (name === "update_column" && argument === given[1]) return this.#keptUncast(literalName(given[0]), trace);
    if (name === "redirect_to") return this.storage.backByName(trace);
    const isFallback = /^(?:t|translate)!?$/.test(name) && keyOf(trace.path[0]) === "default" && trace.kind === "hash";
    return isFallback ? [moved(guessed(trace, "the translation is missing", call), call, trace.path.slice(1))] : [];
  }

  /** Older versions of Rails leave the very object in the record after `update_columns`. */
  #keptUncast(column: string | undefined, trace: Trace): Outcome {
    return column === undefined ? [] : this.storage.along(this.storage.routes.named.toChangesOf(column), trace);
  }

  /** `validates :a, mine: { b: X }` gives MineValidator the option `b`, and `mine: X` the option `in` or `with`. */
  #toValidator(call: CallNode, trace: Trace): Outcome {
    const key = keyOf(trace.path[0]);
    const inner = trace.path.slice(1);
    if (key === undefined || (inner.length === 0 && trace.kind === "hash")) return [];
    const path = isValueStep(inner[0]) ? inner : [UNDER_ANY_KEY, ...inner];
    return this.storage.along(this.storage.routes.named.toValidatorOptions(key), moved(trace, call, path));
  }

  #isExceptionToReading({ call, name, given, argument }: Passing, { kind, path }: Trace): boolean {
    const key = keyOf(path[0]) ?? "";
    if (path.length === 1 && kind === "array" && CONDITION_OPTIONS.has(key) && isOnSelf(call)) return true;
    if (kind !== "hash" || path.length > 0) return false;
    // Before Rails 7, `enum` takes its options out of the hash of definitions.
    return CHANGING_ASSERTIONS.test(name) || (name === "enum" && argument === given[0]);
  }

  /** `to_json(only: X)` and `render json: record, only: X`. */
  #serialized(passing: Passing, trace: Trace): Outcome | undefined {
    const { call, name } = passing;
    if (!SERIALIZES.has(name) || !SERIALIZER_OPTIONS.has(keyOf(trace.path[0]) ?? "")) return undefined;
    const options = guessed(trace, "that is the class of what is serialized", call);
    const overrides = ["as_json", "serializable_hash"].flatMap(this.storage.targets.methodsNamed);
    const outside = name === "render" ? this.#rendered(passing, trace) : this.#read(passing, trace);
    return (
      outside && [
        ...outside,
        ...overrides.flatMap((method) => this.storage.intoParameters(method, call, [call], call, options)),
      ]
    );
  }

  #reads({ names, on, changesHashes, isForTests }: Readers, { call, name }: Passing, { kind }: Trace): boolean {
    if (!names.test(name) || (changesHashes && kind === "hash")) return false;
    if (isForTests && (!isTestFile(call.file.path) || this.storage.routes.named.isOwnMatcher(name))) return false;
    if (on === "self") return isOnSelf(call) || isCall(call.receiver, "helpers", "h", "url_helpers", "main_app");
    if (on === "no gem") return !this.storage.targets.isOnGem(call);
    return on === "any" || on.has(constantName(call.receiver) ?? "");
  }

  #written(call: CallNode, name: string, trace: Trace): Outcome {
    const itself = { ...moved(trace, call), isIncidental: true };
    const isMetadata = trace.kind === "string" && call.file.path.endsWith(".gemspec");
    if (isMetadata) return [itself];
    const attribute = name.slice(0, -1);
    if (!READING_WRITERS.test(name)) return [itself, ...this.storage.intoAttribute(call, attribute, trace)];
    // The writer may be an accessor of the project's, and `config.i18n` keeps the very object.
    const { routes } = this.storage;
    const isOwn = routes.hasAccessor(call, attribute);
    const route = isOwn
      ? { ...routes.fromAttribute(call, attribute), gap: undefined }
      : routes.named.toChangesOf(attribute);
    return [itself, ...this.storage.along(route, trace)];
  }

  #stubbed({ call, name, given, argument }: Passing, trace: Trace): Outcome | undefined {
    if (!isTestFile(call.file.path)) return undefined;
    const { routes } = this.storage;
    if (STUBS_BY_KEY.has(name) && argument.type === "KeywordHashNode") {
      const method = keyOf(trace.path[0]);
      if (method !== undefined)
        return this.storage.along(routes.fromAnyReader(method), moved(trace, call, trace.path.slice(1)));
    } else if (!RETURNS_FROM_STUB.has(name)) {
      // Arguments that a stub expects are only compared.
      return name === "with" && (stubbedNameOf(call) ?? isCall(call.receiver, "have_received")) ? [] : undefined;
    } else if (name.startsWith("stub") && argument === given[0]) return [];
    const method = stubbedNameOf(call);
    if (method === undefined) return lost(trace, "returned by a stub of a method that cannot be told", call);
    const paths = trace.path[0] === IN_CLOSURE ? [trace.path, trace.path.slice(1)] : [trace.path];
    return paths.flatMap((path) => this.storage.along(routes.fromAnyReader(method), moved(trace, call, path)));
  }

  /** `class_attribute :options, default: X`. */
  #asDefault({ call, name }: Passing, trace: Trace): Outcome | undefined {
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
    return names.flatMap((each) => this.storage.along(routes.fromAccessor(owner, each, call), value));
  }

  /** The options of `render` are Rails' to change. The values in them become a template's locals. */
  #rendered({ call, name, given, argument }: Passing, trace: Trace): Outcome | undefined {
    if (name === "result_with_hash") return lost(trace, "rendered by a template that cannot be told", call);
    if (!RENDERS.test(name) || this.storage.targets.isOnGem(call)) return undefined;
    const path = keyOf(trace.path[0]) === "locals" ? trace.path.slice(1) : trace.path;
    const key = keyOf(path[0]);
    if (path.length === 0) return trace.kind === "hash" ? undefined : [];
    // Outside a controller, all of `render "row", json: x` are locals.
    const isOption = path === trace.path && (argument === given[0] || /controller/.test(call.file.path));
    if (isOption && key === "collection" && path.length === 1) return [];
    const isUnnamed = key === undefined || (isOption && (key === "collection" || key === "object"));
    if (isUnnamed) return lost(trace, "rendered under a name that cannot be told", call);
    if (isOption && RENDERED_AS_TEXT.test(key)) return [];
    if (optionOf(call, "inline")) return lost(trace, "rendered by an inline template", call);
    const { named } = this.storage.routes;
    return [
      ...this.storage.along(named.fromTemplateLocal(key), moved(trace, call, path.slice(1))),
      ...this.storage.along(named.toLocalAssigns(key, call), moved(trace, call, path)),
    ];
  }

  /** `new` of a struct or a delegator. */
  #built({ call, name, given, argument }: Passing, trace: Trace): Outcome | undefined {
    const { routes } = this.storage;
    const type = name === "new" || name === "[]" ? this.#receiverOf(call) : undefined;
    const instance = type && type.instanceSide;
    if (name === "new" && isCall(call.receiver) && /^(?:Struct|Data)$/.test(constantName(call.receiver.receiver) ?? ""))
      return lost(trace, "put in a struct that has no name", call);
    if (!instance) return undefined;
    if (trace.path.length > 0 && routes.members.hierarchy.inherits(instance, /^(?:Array|Hash|Set)$/))
      return lost(trace, "put in a collection of the project's own", call);
    if (this.#isDelegator(instance)) return lost(trace, "wrapped in a delegator", call);
    const fields = routes.members.structFieldsOf(instance);
    if (fields.length === 0) return undefined;
    const field = given.some(({ type: each }) => each === "SplatNode")
      ? undefined
      : fields[given.indexOf(argument)]?.name;
    const paths: Path[] = [
      ...(argument.type === "KeywordHashNode" ? [trace.path] : []),
      [field === undefined ? UNDER_ANY_KEY : underKey(field), ...trace.path],
    ];
    // A struct is a container too: `to_a`, `to_h`, `[]` and patterns give its fields.
    return paths.flatMap((path) => [
      moved(trace, call, path),
      moved(trace, call, [IN_LIST, ...path.slice(1)]),
      ...fields.flatMap(({ owner, name: each, node }) => {
        const inside = pathUnder(path, each);
        const there = guessed(trace, `that is the object whose \`${each}\` is set`, call);
        if (!inside || !node) return [];
        return [routes.fromReader(owner, each, node), routes.named.fromKeyNear(node, each)].flatMap((route) =>
          this.storage.along(route, moved(there, call, inside)),
        );
      }),
    ]);
  }

  #receiverOf(call: CallNode): Owner | undefined {
    const { types } = this.storage.routes.callers;
    return call.receiver ? types.of(call.receiver) : types.selfAt(call);
  }

  /** `Order.create(attributes)` and its kin. */
  #assigned({ call, name }: Passing, trace: Trace): Outcome | undefined {
    if (!ASSIGNS_ATTRIBUTES.has(name) && !/^(?:build|create)_\w+!?$/.test(name)) return undefined;
    const { members } = this.storage.routes;
    const isFactory =
      FACTORIES.has(constantName(call.receiver) ?? "") || (!call.receiver && isTestFile(call.file.path));
    const type = isFactory ? undefined : this.#receiverOf(call);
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
      ...this.#intoWriters(isOwnAttributes ? owner : undefined, call, trace),
    ];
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
  #assignedByName({ call, name, given, argument }: Passing, trace: Trace): Outcome | undefined {
    if (!/^(?:update_attribute!?|write_attribute)$/.test(name) || argument !== given[1]) return undefined;
    const attributes = moved(trace, call, [underKey(literalName(given[0])), ...trace.path]);
    return this.#intoWriters(this.#receiverOf(call), call, attributes);
  }

  /** `update` is a hash's too. A hash that is filled like that is nearly always in a variable or an own reader. */
  #merged({ name, receiver }: CallNode, trace: Trace): Outcome {
    const isOwnReader = isCall(receiver) && !receiver.receiver && !isTestFile(receiver.file.path);
    const isInVariable = isOwnReader || /Variable|Constant|Hash/.test(receiver?.type ?? "");
    return name === "update" && isInVariable && trace.path.length > 0 ? storedIn(trace, receiver!, [trace.path]) : [];
  }

  /** The trace's value is a hash of attributes, or a list of those. */
  #intoWriters(owner: Owner | undefined, call: Node, trace: Trace): Outcome {
    const path = isListStep(trace.path[0]) ? trace.path.slice(1) : trace.path;
    if (!isValueStep(path[0])) return [];
    const key = keyOf(path[0]);
    if (key === undefined) return lost(trace, "assigned to an attribute whose name is computed", call);
    const value = moved(guessed(trace, `that is the object whose \`${key}\` is set`, call), call, path.slice(1));
    if (key.endsWith("_attributes")) return this.#intoWriters(undefined, call, value);
    const { routes } = this.storage;
    const { methods, route } = routes.writersOf(owner, key, call);
    return [
      ...this.storage.along(route, value),
      ...methods.flatMap((method) => this.storage.intoParameters(method, call, [call], call, value)),
    ];
  }
}
