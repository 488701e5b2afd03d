// What Rails and other gems do with a traced object: most of the known ones read it, and some hand it back.
import type { CallNode, Node } from "../../ruby/node.js";
import { SPLATS, argumentsOf, constantName, isAttributeWrite, isCall, literalNames } from "../../ruby/syntax.js";
import { closest, enclosingMethod, is } from "../../ruby/traversal.js";
import { DELEGATORS } from "../calls/targets.js";
import { Owner } from "../classes/owners.js";
import { isTestFile } from "../layout.js";
import { AssigningSteps } from "./assigning-steps.js";
import { asBuffer, writesInto } from "./buffers.js";
import type { Passing } from "./core-arguments.js";
import { delegationTo, throughDelegation } from "./name-steps.js";
import { DEFINES_METHOD } from "./named-routes.js";
import { ASSIGNS_ATTRIBUTES } from "./outside-methods.js";
import { IN_CLOSURE, IN_LIST, type Path, UNDER_ANY_KEY, keyOf, pathUnder, underKey } from "./paths.js";
import { ReadingSteps } from "./reading-steps.js";
import type { StorageSteps } from "./storage-steps.js";
import { RETURNS_FROM_STUB, STUBS_BY_KEY, stubbedNameOf } from "./stubs.js";
import { inTestRequest } from "./test-requests.js";
import { type Outcome, type Trace, guessed, leaves, lost, moved } from "./trace.js";

export class FrameworkSteps {
  readonly #reading: ReadingSteps;
  readonly #assigning: AssigningSteps;

  constructor(readonly storage: StorageSteps) {
    this.#reading = new ReadingSteps(storage);
    this.#assigning = new AssigningSteps(storage);
  }

  /** Undefined if nothing is known about the method. */
  step(passing: Passing, trace: Trace): Outcome | undefined {
    const { call, name, argument } = passing;
    const delegation = delegationTo(
      keyOf(trace.path[0]) === "to" ? (this.#optionNamed("to", argument) ?? argument) : argument,
    );
    if (delegation)
      return throughDelegation(delegation, moved(trace, call, name === "delegate" ? trace.path.slice(1) : trace.path));
    if (isAttributeWrite(call) && name !== "attributes=") return this.#assigning.written(call, name, trace);
    return (
      inTestRequest(passing, trace) ??
      this.#stubbed(passing, trace) ??
      this.#assigning.asDefault(passing, trace) ??
      this.#reading.serialized(passing, trace) ??
      this.#reading.rendered(passing, trace) ??
      this.#built(passing, trace) ??
      this.#assigning.assigned(passing, trace) ??
      this.#assigning.assignedByName(passing, trace) ??
      this.#reading.read(passing, trace)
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
    if (self && this.#isBufferOfSuper(self, name, call, trace)) return asBuffer(trace, "super", call);
    // These reach the project's own code, by a way that is not followed.
    if (name === "new") return lost(trace, "passed on by the `super` of `new`", call);
    if (isCall(closest(call, ["BlockNode", "DefNode"])?.parent, ...DEFINES_METHOD))
      return lost(trace, "passed to a `super` inside `define_method`", call);
    const writer = self && /\w=$/.test(name) ? members.models.columnOf(self, name.slice(0, -1)) : undefined;
    if (writer) return [];
    const attributes =
      name === "initialize" || ASSIGNS_ATTRIBUTES.has(name) ? this.#assigning.intoWriters(self, call, trace) : [];
    if (self && members.structFieldsOf(self).length > 0) return this.#toStructSuper(self, call, trace);
    const isError = name === "initialize" && !!self && members.hierarchy.inherits(self, /(?:Error|Exception)$/);
    return [
      ...attributes,
      ...leaves(trace, "passed to a `super` outside the project", call),
      ...this.storage.backByName(trace, isError ? "message" : undefined),
    ];
  }

  #isBufferOfSuper(self: Owner, name: string, call: Node, { kind, path, node }: Trace): boolean {
    if (kind !== "string" || path.length > 0 || call.type !== "SuperNode") return false;
    const [method, position] = [name === "initialize" ? "new" : name, argumentsOf(call).indexOf(node)];
    const bases = this.storage.routes.members.hierarchy.superclassesOf(self.constant);
    return bases.some((base) => writesInto(base, method, position));
  }

  /** A string is followed to the field at its position. */
  #toStructSuper(self: Owner, call: Node, trace: Trace): Outcome {
    const { routes } = this.storage;
    const given = call.type === "SuperNode" && enclosingMethod(call)?.name === "initialize" ? argumentsOf(call) : [];
    const isPlain = trace.kind === "string" && !given.some((each) => is(each, [...SPLATS, "KeywordHashNode"]));
    const field = isPlain ? routes.members.structFieldsOf(self)[given.indexOf(trace.node)] : undefined;
    if (!field?.node) return lost(trace, "passed to the `super` of a struct", call);
    const there = guessed(trace, `that is the object whose \`${field.name}\` is set`, call);
    return this.storage.along(routes.attributes.fromAccessor(field.owner, field.name, field.node), there);
  }

  #optionNamed(key: string, hash: Node): Node | undefined {
    const pair = hash.children.find((each) => each.type === "AssocNode" && literalNames([each.key])[0] === key);
    return pair?.children.at(-1);
  }

  #isDelegator(owner: Owner): boolean {
    return this.storage.routes.members.hierarchy.inherits(owner, DELEGATORS);
  }

  #stubbed({ call, name, given, argument }: Passing, trace: Trace): Outcome | undefined {
    if (!isTestFile(call.file.path)) return undefined;
    const { routes } = this.storage;
    if (STUBS_BY_KEY.has(name) && argument.type === "KeywordHashNode") {
      const method = keyOf(trace.path[0]);
      if (method !== undefined)
        return this.storage.along(routes.variables.fromAnyReader(method), moved(trace, call, trace.path.slice(1)));
    } else if (!RETURNS_FROM_STUB.has(name)) {
      // Arguments that a stub expects are only compared.
      return name === "with" && (stubbedNameOf(call) ?? isCall(call.receiver, "have_received")) ? [] : undefined;
    } else if (name.startsWith("stub") && argument === given[0]) return [];
    const method = stubbedNameOf(call);
    if (method === undefined) return lost(trace, "returned by a stub of a method that cannot be told", call);
    const paths = trace.path[0] === IN_CLOSURE ? [trace.path, trace.path.slice(1)] : [trace.path];
    return paths.flatMap((path) =>
      this.storage.along(routes.variables.fromAnyReader(method), moved(trace, call, path)),
    );
  }

  /** `new` of a struct or a delegator. */
  #built({ call, name, given, argument }: Passing, trace: Trace): Outcome | undefined {
    const { routes } = this.storage;
    const type = name === "new" || name === "[]" ? this.storage.targets.types.ofReceiver(call) : undefined;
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
        return [routes.variables.fromReader(owner, each, node), routes.named.fromKeyNear(node, each)].flatMap((route) =>
          this.storage.along(route, moved(there, call, inside)),
        );
      }),
    ]);
  }
}
