// How a traced object moves through variables and parameters.
import { exposesLocals, isLocalMention, localOf } from "../../ruby/locals.js";
import type { Node } from "../../ruby/node.js";
import { type Binding, bindingsOf, implicitParameterReads, parametersOf } from "../../ruby/parameters.js";
import { INDEX_UPDATES, SPLATS, argumentsOf, isCall, isOnSelf } from "../../ruby/syntax.js";
import { enclosingMethod, findAll, is } from "../../ruby/traversal.js";
import type { Block } from "../../ruby/uses.js";
import { memoizeWeakly } from "../../support/collections.js";
import type { CallSite } from "../calls/callers.js";
import type { Callable, CallTargets } from "../calls/targets.js";
import type { Owner } from "../classes/owners.js";
import { pathsUnderIndex } from "./collection-results.js";
import { NameSteps } from "./name-steps.js";
import { isOverwritten } from "./ruled-out-reads.js";
import {
  IN_CLOSURE,
  IN_LIST,
  type Path,
  atPosition,
  isListStep,
  keyOf,
  SOMEWHERE,
  pathUnder,
  positionOf,
  underKey,
  withoutPosition,
} from "./paths.js";
import type { Route } from "./route.js";
import type { Routes } from "./routes.js";
import {
  type Entry,
  NO_CALLS,
  type Outcome,
  type Trace,
  entering,
  guessed,
  labelOf,
  leaves,
  lost,
  moved,
  storedIn,
} from "./trace.js";

const ANONYMOUS_FORWARDERS = ["ForwardingArgumentsNode", "SplatNode", "AssocSplatNode"] as const;
const RESTS = ["RestParameterNode", "SplatNode", "ImplicitRestNode"] as const;
const KEYWORDS = ["RequiredKeywordParameterNode", "OptionalKeywordParameterNode"] as const;

const bareSupersIn = memoizeWeakly((scope: Node): Node[] => findAll(scope, ["ForwardingSuperNode"]));

/** The parameters that take arguments by position. */
export function slotsOf(callable: Callable): Node[] {
  const list = parametersOf(callable);
  return list ? [...list.requireds, ...list.optionals, ...(list.rest ? [list.rest] : []), ...list.posts] : [];
}

export class StorageSteps {
  readonly #names: NameSteps;

  constructor(
    readonly routes: Routes,
    readonly targets: CallTargets,
  ) {
    this.#names = new NameSteps(routes.members.hierarchy);
  }

  /** Follows a route. The calls that led here no longer matter once the object is stored beyond the method. */
  along({ hops, names, gap }: Route, trace: Trace, isLocal = false): Outcome {
    const stored = isLocal ? trace : { ...trace, ...NO_CALLS };
    const arrive = ({ node, isCertain, isList }: CallSite): Trace => {
      const there = isCertain ? stored : guessed(stored, `it is what \`${labelOf(node)}\` gives`, node);
      // `&:name` is a closure that gives what the method gives.
      const symbol = isList && isCall(node) ? node.block?.children[0] : undefined;
      return symbol ? moved(there, symbol, [IN_CLOSURE, ...trace.path]) : moved(there, node);
    };
    return [
      ...(gap ? (gap.isOutside ? leaves : lost)(trace, gap.what, gap.at) : []),
      ...names.flatMap((name) => this.#names.from(name, trace)),
      ...hops.map(arrive),
    ];
  }

  /** A gem is trusted not to change a string, but it may hand one back under the name that it got it by. */
  backByName(trace: Trace, name = keyOf(trace.path.at(-1))): Outcome {
    if (trace.kind !== "string" || name === undefined) return [];
    // What is changed by `[]=` is a hash.
    const hops = this.routes.named.toChangesOf(name).hops.filter(({ node }) => !isCall(node.parent, "[]="));
    return this.along({ hops, names: [] }, { ...trace, path: [] });
  }

  /** From an assignment, a parameter or a target. */
  intoVariable(write: Node, given: Trace): Outcome {
    const trace = { ...given, path: withoutPosition(given.path), isIncidental: false };
    if (is(write, INDEX_UPDATES) || write.type === "IndexTargetNode")
      return storedIn(trace, write.receiver!, pathsUnderIndex(argumentsOf(write)[0], trace.path));
    if (write.type === "MultiTargetNode") return this.takeApart(write.children, given);
    if (is(write, ["SplatNode", "ImplicitRestNode"]))
      return write.children.flatMap((target) => this.intoVariable(target, trace));
    if (!isLocalMention(write)) return this.along(this.#routeFrom(write, trace), this.#onOneObject(write, trace));
    const { scope } = localOf(write);
    return [
      ...(exposesLocals(scope) ? lost(trace, "put in a local that `binding` or `eval` can reach", write) : []),
      ...this.along(this.routes.fromWrite(write), trace, true),
      ...this.#throughBareSuper(write, trace),
    ];
  }

  #routeFrom(write: Node, trace: Trace): Route {
    if (write.type !== "InstanceVariableWriteNode") return this.routes.fromWrite(write);
    const route = this.routes.variables.fromHeir(write, this.#selfAt(write, trace.calls));
    return trace.path.length > 0
      ? route
      : { ...route, hops: route.hops.filter(({ node }) => !isOverwritten(node, write)) };
  }

  /** The class of `self` in an inherited method, as far as the calls on `self` that led there narrow it. */
  #selfAt(node: Node, [entry, ...outer]: readonly Entry[]): Owner | undefined {
    const { types, hierarchy } = this.routes.callers;
    const self = types.selfAt(node);
    if (!self || !entry || entry.callable !== enclosingMethod(node)) return self;
    const caller = isCall(entry.site) && isOnSelf(entry.site) ? this.#selfAt(entry.site, outer) : undefined;
    return caller && hierarchy.descendantsOf(self).has(caller) && !hierarchy.isMixin(caller) ? caller : self;
  }

  /** Other instances of the class may have been given other objects. */
  #onOneObject(write: Node, trace: Trace): Trace {
    return trace.calls.length > 0 && write.type.startsWith("InstanceVariable")
      ? guessed(trace, `that is the object whose \`${labelOf(write)}\` is set`, write)
      : trace;
  }

  /** A bare `super` passes on what the parameters hold by then. */
  #throughBareSuper(write: Parameters<typeof localOf>[0], trace: Trace): Outcome {
    const { scope, mentions, isParameter, name } = localOf(write);
    if (!isParameter || scope.type !== "DefNode") return [];
    const parameter = mentions.find((mention) => mention.type.endsWith("ParameterNode"))!;
    const position = slotsOf(scope).indexOf(parameter);
    const slot = position < 0 ? IN_LIST : atPosition(position);
    const steps = is(parameter, KEYWORDS) ? [IN_LIST, underKey(name)] : [slot];
    const path = is(parameter, RESTS) ? trace.path : [...steps, ...trace.path];
    return bareSupersIn(scope).map((node) => moved(trace, node, path, "forwarder"));
  }

  /** `a, (b, c), *d = value`, or the same among parameters. */
  takeApart(slots: readonly Node[], trace: Trace): Outcome {
    const [step, ...inner] = trace.path;
    const into = (slot: Node, path: Path, from = trace): Outcome =>
      this.intoVariable(slot, moved(from, slot, is(slot, RESTS) ? [IN_LIST, ...path] : path));
    if (step === SOMEWHERE) return slots.flatMap((slot) => this.intoVariable(slot, moved(trace, slot)));
    if (!isListStep(step))
      return step === undefined && trace.kind === "array"
        ? []
        : slots.slice(0, 1).flatMap((slot) => into(slot, trace.path));
    const position = positionOf(step);
    if (position !== undefined && !slots.slice(0, position + 1).some((slot) => is(slot, RESTS)))
      return slots[position] ? into(slots[position], inner) : [];
    return slots.flatMap((slot) =>
      into(
        slot,
        inner,
        slots.length > 1 ? guessed(trace, `it is the element that \`${labelOf(slot)}\` gets`, slot) : trace,
      ),
    );
  }

  /** Gives a block the values of one `yield`; the trace's path is that of the one at `position`, of `count`. */
  intoBlock(block: Block, trace: Trace, position = 0, count = 1): Outcome {
    const slots = slotsOf(block);
    const implicit = implicitParameterReads(block);
    const spreads =
      count === 1 &&
      (slots.length > 1 || implicit.some((read) => read.type === "LocalVariableReadNode" && read.name !== "_1"));
    const all = spreads ? trace : moved(trace, block, [atPosition(position), ...trace.path]);
    const toImplicit = implicit.flatMap((read): Trace[] => {
      const index = read.type === "LocalVariableReadNode" ? Number(read.name.slice(1)) - 1 : 0;
      const [step, ...inner] = all.path;
      if (!isListStep(step)) return index === 0 || step === SOMEWHERE ? [moved(trace, read)] : [];
      return (positionOf(step) ?? index) === index ? [moved(trace, read, inner)] : [];
    });
    return [...toImplicit, ...this.takeApart(slots, all), ...this.intoKeywords(block, trace)];
  }

  intoParameters(callable: Callable, site: Node, given: readonly Node[], argument: Node, trace: Trace): Outcome {
    const entered = entering(trace, site, callable);
    if (callable.type !== "DefNode" && !given.some((each) => is(each, SPLATS)))
      return this.intoBlock(callable, entered, given.indexOf(argument), given.length);
    const implicit = callable.type === "DefNode" ? [] : implicitParameterReads(callable);
    const bindings = bindingsOf(callable, given, argument);
    const isKeywords = bindings.some(({ parameter }) => is(parameter, [...KEYWORDS, "KeywordRestParameterNode"]));
    // Before Ruby 3, and through `ruby2_keywords`, a last hash becomes the keywords.
    const mayBeKeywords = isKeywords || (argument === given.at(-1) && (bindings.length === 0 || is(argument, SPLATS)));
    const positional = isKeywords ? [] : bindings;
    const each = positional.length > 1 ? guessed(entered, "it is that argument of the splat", argument) : entered;
    return [
      ...implicit.map((read) => moved(entered, read)),
      ...positional.flatMap((binding) => this.#intoBinding(binding, callable, each)),
      ...(mayBeKeywords ? this.intoKeywords(callable, entered) : []),
    ];
  }

  /** The trace's value is a hash of keyword arguments. */
  intoKeywords(callable: Callable, trace: Trace): Outcome {
    const { keywords = [], keywordRest } = parametersOf(callable) ?? {};
    if (!pathUnder(trace.path, undefined)) return [];
    const named = keywords.filter((parameter) => is(parameter, KEYWORDS));
    const isTaken = named.some(({ name }) => trace.path[0] === underKey(name));
    return [
      ...named.flatMap((parameter) => {
        const path = pathUnder(trace.path, parameter.name);
        return path ? this.intoVariable(parameter, moved(trace, parameter, path)) : [];
      }),
      ...(keywordRest && !isTaken ? this.#intoBinding({ parameter: keywordRest, as: "whole" }, callable, trace) : []),
    ];
  }

  #intoBinding({ parameter, as }: Binding, callable: Callable, trace: Trace): Outcome {
    const path = as === "element" ? [IN_LIST, ...trace.path] : trace.path;
    if (isLocalMention(parameter) ? parameter.name : parameter.type === "MultiTargetNode")
      return this.intoVariable(parameter, moved(trace, parameter, path));
    // `...`, `*` and `**` pass parameters on without naming them, as a bare `super` does.
    return [
      ...findAll(callable, ANONYMOUS_FORWARDERS)
        .filter((node) => node.children.length === 0 && (node.type === "AssocSplatNode") === (as === "whole"))
        .map((node) => moved(trace, node, path, "forwarder")),
      ...bareSupersIn(callable).map((node) => moved(trace, node, [IN_LIST, ...trace.path], "forwarder")),
    ];
  }

  /** `receiver.name = value`, where the writer is no `def` of the project's. */
  intoAttribute(call: Node & { readonly receiver: Node | null }, name: string, trace: Trace): Outcome {
    const stored =
      isOnSelf(call) && trace.calls.length === 0
        ? trace
        : guessed(trace, `that is the object whose \`${name}\` is set`, call);
    return this.along(this.routes.attributes.from(call, name), { ...stored, path: withoutPosition(trace.path) });
  }
}
