// What Rails and other gems do with a traced object: most of the known ones read it, and some hand it back.
import type { CallNode, Node } from "../../ruby/node.js";
import { argumentsOf, constantName, isAttributeWrite, isCall, isOnSelf, literalNames } from "../../ruby/syntax.js";
import { enclosingMethod } from "../../ruby/traversal.js";
import { DELEGATORS } from "../calls/targets.js";
import { type Owner, instanceSideOf } from "../classes/owners.js";
import { isTestFile, isView } from "../layout.js";
import type { Passing } from "./core-arguments.js";
import { delegationTo, throughDelegation } from "./name-steps.js";
import { ASSIGNS_ATTRIBUTES, FACTORIES, READERS, READING_WRITERS, type Readers } from "./outside-methods.js";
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
      this.#rendered(passing, trace) ??
      this.#built(passing, trace) ??
      this.#assigned(passing, trace) ??
      (READERS.some((readers) => this.#reads(readers, passing, trace)) ? [] : undefined)
    );
  }

  /** The object goes to a method of which nothing is known. */
  unseen(call: CallNode, name: string, trace: Trace): Outcome {
    // A gem calls a closure, and may hand its result to any of the project's code.
    const verdict = trace.path.includes(IN_CLOSURE) ? lost : leaves;
    return verdict(trace, `passed to \`${name}\`, which is not known to leave it alone,`, call);
  }

  toSuper(call: Node, trace: Trace): Outcome {
    const { callers, members } = this.storage.routes;
    const name = enclosingMethod(call)?.name ?? "";
    const self = callers.types.selfAt(call);
    if (self && this.#isDelegator(self)) return lost(trace, "wrapped in a delegator", call);
    const writer = self && /\w=$/.test(name) ? members.models.columnOf(self, name.slice(0, -1)) : undefined;
    if (writer) return [];
    const attributes =
      name === "initialize" || ASSIGNS_ATTRIBUTES.has(name) ? this.#intoWriters(self, call, trace) : [];
    if (self && members.structFieldsOf(self).length > 0) return lost(trace, "passed to the `super` of a struct", call);
    return [...attributes, ...leaves(trace, "passed to a `super` outside the project", call)];
  }

  #optionNamed(key: string, hash: Node): Node | undefined {
    const pair = hash.children.find((each) => each.type === "AssocNode" && literalNames([each.key])[0] === key);
    return pair?.children.at(-1);
  }

  #isDelegator(owner: Owner): boolean {
    return this.storage.routes.members.hierarchy.inherits(owner, DELEGATORS);
  }

  #reads({ names, on, changesHashes }: Readers, { call, name }: Passing, { kind }: Trace): boolean {
    if (!names.test(name) || (changesHashes && kind === "hash")) return false;
    if (on === "self") return isOnSelf(call) || isCall(call.receiver, "helpers", "h", "url_helpers", "main_app");
    if (on === "no gem") return !this.storage.targets.isOnGem(call);
    return on === "any" || on.has(constantName(call.receiver) ?? "");
  }

  #written(call: CallNode, name: string, trace: Trace): Outcome {
    const itself = { ...moved(trace, call), isIncidental: true };
    const isMetadata = trace.kind === "string" && call.file.path.endsWith(".gemspec");
    return isMetadata || READING_WRITERS.test(name)
      ? [itself]
      : [itself, ...this.storage.intoAttribute(call, name.slice(0, -1), trace)];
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
    if (!TAKES_DEFAULT.test(name) || !isOnSelf(call) || !isValueStep(trace.path[0])) return undefined;
    const { routes } = this.storage;
    const path = pathUnder(trace.path, "default");
    if (!path) return [];
    const owner = routes.members.hierarchy.contexts.at(call).definee;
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
  #rendered({ call, name }: Passing, trace: Trace): Outcome | undefined {
    if (!RENDERS.test(name) || this.storage.targets.isOnGem(call)) return undefined;
    const path = keyOf(trace.path[0]) === "locals" ? trace.path.slice(1) : trace.path;
    const key = keyOf(path[0]);
    if (path.length === 0) return trace.kind === "hash" ? undefined : [];
    if (key === "collection" && path.length === 1) return [];
    if (key === undefined || key === "collection" || key === "object")
      return lost(trace, "rendered under a name that cannot be told", call);
    // In a template, all of `render "row", json: x` are locals.
    if (RENDERED_AS_TEXT.test(key) && path === trace.path && !isView(call.file.path)) return [];
    return this.storage.along(this.storage.routes.fromTemplateLocal(key), moved(trace, call, path.slice(1)));
  }

  /** `new` of a struct or a delegator. */
  #built({ call, name, given, argument }: Passing, trace: Trace): Outcome | undefined {
    const { routes } = this.storage;
    const type = name === "new" || name === "[]" ? this.#receiverOf(call) : undefined;
    const instance = type && instanceSideOf(type);
    if (!instance) return undefined;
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
        return inside && node
          ? this.storage.along(routes.fromReader(owner, each, node), moved(there, call, inside))
          : [];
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
    const owner = type && (instanceSideOf(type) ?? type);
    if (!isFactory && this.storage.targets.isOnGem(call)) return undefined;
    const takesAttributes = (each: Owner): boolean =>
      (isOnSelf(call) && members.hierarchy.isMixin(each)) ||
      members.models.isModel(each) ||
      members.hierarchy.inherits(each, /^(?:ActiveModel|Mongoid)::/);
    if (owner && !takesAttributes(owner)) return owner === "Hash" ? this.#merged(call, trace) : undefined;
    if (!owner && (name === "new" || !ASSIGNS_ATTRIBUTES.has(name)) && !isCall(call.receiver)) return undefined;
    const isOwnAttributes = ASSIGNS_ATTRIBUTES.has(name) && owner && !members.hierarchy.isMixin(owner);
    return [
      ...(owner ? [] : this.#merged(call, trace)),
      ...this.#intoWriters(isOwnAttributes ? owner : undefined, call, trace),
    ];
  }

  /** `update` is a hash's too. A hash that is filled like that is nearly always in a variable. */
  #merged({ name, receiver }: CallNode, trace: Trace): Outcome {
    const isInVariable = /Variable|Constant|Hash/.test(receiver?.type ?? "");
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
