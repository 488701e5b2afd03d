// What happens to a traced object that a method or a block gives back.
import type { CallNode, DefNode, Node } from "../../ruby/node.js";
import { parametersOf } from "../../ruby/parameters.js";
import {
  SUPERS,
  argumentsOf,
  constantName,
  isCall,
  isOnSelf,
  literalName,
  literalNames,
  messageOfCall,
} from "../../ruby/syntax.js";
import { findAll, textOf, unwrap } from "../../ruby/traversal.js";
import { type Block, IGNORES_BLOCK_RESULT } from "../../ruby/uses.js";
import type { CallSite } from "../calls/callers.js";
import { isPrivate } from "../classes/visibility.js";
import type { Callable } from "../calls/targets.js";
import { closureOf, isCallbackMacro } from "../classes/block-selves.js";
import { Owner } from "../classes/owners.js";
import { AssigningSteps } from "./assigning-steps.js";
import { isCollectionMethod } from "./collection-methods.js";
import { pathsAsHash } from "./collection-results.js";
import { BLOCK_RESULT_WRAPPERS, FOLDS, INSPECTS_BLOCK_RESULT, PASSES_BLOCK_RESULT_ON } from "./core-methods.js";
import { CALLED_FROM_OUTSIDE, COPIES_COLLECTION, READ_HOOKS } from "./outside-methods.js";
import { IN_CLOSURE, IN_LIST, type Path, UNDER_ANY_KEY, isListStep, underKey, withoutPosition } from "./paths.js";
import type { StorageSteps } from "./storage-steps.js";
import { stubbedNameOf } from "./stubs.js";
import { type Outcome, type Trace, entering, guessed, leaves, lost, moved } from "./trace.js";

const mayBeOnController = ({ node, isCertain }: CallSite): boolean =>
  isCertain || !isCall(node) || isOnSelf(node) || /controller|subject/i.test(textOf(node.receiver!));

/** The paths in what one of Ruby's own methods makes of its block's result; undefined for any other method. */
function pathsFromBlock(call: CallNode, name: string, { kind, path }: Trace): Path[] | undefined {
  const wrappers = BLOCK_RESULT_WRAPPERS.get(name);
  if (wrappers) return [[...wrappers, ...path]];
  if (name === "to_h") return pathsAsHash(path);
  if (name === "flat_map" || name === "collect_concat") {
    if (path.length === 0 && kind === "array") return [];
    return [isListStep(path[0]) ? withoutPosition(path) : [IN_LIST, ...path]];
  }
  if (name === "new" && COPIES_COLLECTION.has(constantName(call.receiver) ?? ""))
    return [[constantName(call.receiver) === "Hash" ? UNDER_ANY_KEY : IN_LIST, ...path]];
  if (constantName(call.receiver) === "Thread") return [[underKey("value"), ...path]];
  if (PASSES_BLOCK_RESULT_ON.has(name) || FOLDS.has(name)) return [path];
  return INSPECTS_BLOCK_RESULT.has(name) || IGNORES_BLOCK_RESULT.has(name) || isCallbackMacro(call) ? [] : undefined;
}

export class ResultSteps {
  readonly #assigning: AssigningSteps;

  constructor(readonly storage: StorageSteps) {
    this.#assigning = new AssigningSteps(storage);
  }

  /** Back to the call that brought the object in, if one did. */
  #toEntry(callable: Callable, trace: Trace): Outcome | undefined {
    const [entry, ...outer] = trace.calls;
    return entry?.callable === callable ? [{ ...moved(trace, entry.site), calls: outer }] : undefined;
  }

  returned(method: DefNode, given: Trace): Outcome {
    const back = this.#toEntry(method, given);
    if (back) return back;
    const trace = given.hasEarlierCalls ? guessed(given, "it goes back to that caller of the method", method) : given;
    const all = this.storage.routes.fromReturn(method);
    const route = this.#isAction(method, trace) ? { ...all, hops: all.hops.filter(mayBeOnController) } : all;
    if (method.name.startsWith("deconstruct")) return lost(trace, "given to a pattern", method);
    const isWanted = !trace.isIncidental && !READ_HOOKS.test(method.name);
    const isCalledFromOutside = isWanted && this.#isCalledFromOutside(method, route.hops.length > 0);
    return [
      ...(isCalledFromOutside
        ? leaves(trace, `returned by \`${method.name}\` to code outside the project`, trace.node)
        : []),
      ...this.storage.along(isWanted ? route : { ...route, gap: undefined }, trace),
    ];
  }

  /** A controller's method that ends in an assignment, and that no template can call. */
  #isAction(method: DefNode, { isIncidental }: Trace): boolean {
    const { contexts, corpus } = this.storage.routes.members.hierarchy;
    if (!isIncidental || !contexts.ownerOfMethod(method)?.type.endsWith("Controller")) return false;
    return !corpus.named("helper_method").some((call) => textOf(call).includes(method.name));
  }

  #isCalledFromOutside(method: DefNode, hasCallers: boolean): boolean {
    const { routes, targets } = this.storage;
    const { hierarchy } = routes.members;
    if (CALLED_FROM_OUTSIDE.has(method.name)) return true;
    const owner = hierarchy.contexts.ownerOfMethod(method);
    const overridesGem = findAll(method, SUPERS).some((call) => !targets.ofSuper(call).isCertain);
    // Rails does not call the reader of an attribute to change its value.
    if (overridesGem && !(owner && routes.members.models.isModel(owner))) return true;
    if (hasCallers) return false;
    // A gem's base class can call even a private method, and the users of a gem any public one.
    if (!owner || hierarchy.isUnplaced(owner) || routes.variables.outsideAncestorsOf(owner).length > 0) return true;
    return routes.variables.isInGem(method) && !isPrivate(method);
  }

  fromBlock(block: Block, trace: Trace): Outcome {
    const back = this.#toEntry(block, trace);
    if (back) return back;
    const closure = closureOf(block);
    // A closure is treated as a container, which `call` opens.
    return closure ? [moved(trace, closure, [IN_CLOSURE, ...trace.path])] : this.toTaker(block.parent!, trace);
  }

  /** The trace's value is what the block of a call returns. */
  toTaker(call: Node, trace: Trace): Outcome {
    if (!isCall(call)) return [moved(trace, call), ...lost(trace, "returned to `super`", trace.node)];
    const { name } = messageOfCall(call);
    const defined = this.#asMethod(call, trace) ?? this.#assigning.definedInFactory(call, trace);
    if (defined) return defined;
    const builtIn = pathsFromBlock(call, name, trace);
    const { callables, isCertain } =
      isCollectionMethod(name) && builtIn && call.receiver && !this.storage.targets.types.of(call.receiver)
        ? { callables: [], isCertain: false }
        : this.storage.targets.of(call);
    const inside = callables.flatMap((callable) =>
      this.#toYields(
        callable,
        entering(isCertain ? trace : guessed(trace, `\`${name}\` is the method`, callable), call, callable),
      ),
    );
    if (isCertain) return inside;
    if (builtIn)
      return [...inside, ...builtIn.map((path) => moved(trace, call, path)), ...this.#toNextTurn(call, trace)];
    if (this.storage.targets.staysInProject(call)) return inside;
    const outside = trace.isIncidental
      ? []
      : leaves(trace, `returned to \`${name}\`, a method outside the project,`, trace.node);
    // A factory's `name { X }` sets an attribute.
    const named = trace.path.length === 0 && !call.receiver ? this.storage.backByName(trace, name) : [];
    return [...inside, moved(guessed(trace, `\`${name}\` gives it back`, call), call), ...outside, ...named];
  }

  /** `inject` hands a block's result to its next turn, and `map!` puts it into the receiver. */
  #toNextTurn(call: CallNode, trace: Trace): Outcome {
    if (FOLDS.has(call.name) && call.block?.type === "BlockNode")
      return this.storage.intoBlock(call.block, trace, 0, 2);
    const wrappers = /!$|^(?:fill|update)$/.test(call.name) ? BLOCK_RESULT_WRAPPERS.get(call.name) : undefined;
    return wrappers && call.receiver ? [moved(trace, call.receiver, [...wrappers, ...trace.path], "holder")] : [];
  }

  #toYields(callable: Callable, trace: Trace): Outcome {
    const parameter = parametersOf(callable)?.block;
    const isNamed = parameter?.type === "BlockParameterNode" && parameter.name;
    const asClosure = [IN_CLOSURE, ...trace.path];
    return [
      ...findAll(callable, ["YieldNode"]).map((node) => moved(trace, node)),
      ...(isNamed ? this.storage.intoVariable(parameter, moved(trace, parameter, asClosure)) : []),
      ...findAll(callable, ["BlockArgumentNode", "ForwardingArgumentsNode", ...SUPERS]).flatMap((node) => {
        if (node.type === "BlockArgumentNode" && node.expression) return [];
        return lost(trace, "returned to a method that passes its block on", node);
      }),
    ];
  }

  /** The block is the body of a method: `define_method`, `let`, a stub, or the default of `mattr_accessor`. */
  #asMethod(call: CallNode, trace: Trace): Outcome | undefined {
    const { routes } = this.storage;
    const { contexts } = routes.members.hierarchy;
    const stubbed = stubbedNameOf(call);
    if (stubbed) return this.storage.along(routes.variables.fromAnyReader(stubbed), trace);
    if (!/^(?:let!?|subject!?|define_method|define_singleton_method|config_accessor|\w*[cm]attr_\w+)$/.test(call.name))
      return undefined;
    const [first] = argumentsOf(call);
    const name = first ? literalName(unwrap(first)) : "subject";
    if (name === undefined) return lost(trace, "returned by a method whose name is computed", call);
    if (/attr_|_accessor/.test(call.name))
      return literalNames(argumentsOf(call)).flatMap((each) =>
        this.storage.along(
          routes.attributes.fromAccessor(contexts.at(call).definee ?? Owner.OBJECT, each, call),
          trace,
        ),
      );
    if (call.name.startsWith("define")) {
      const owner = call.block?.type === "BlockNode" ? contexts.inside(call.block).self : undefined;
      return this.storage.along(
        owner ? routes.variables.fromReader(owner, name, call) : routes.variables.fromAnyReader(name),
        trace,
      );
    }
    const names = call.name.startsWith("subject") ? new Set([name, "subject"]) : [name];
    return [...names].flatMap((each) => this.storage.along(routes.named.fromLet(call, each), trace));
  }
}
