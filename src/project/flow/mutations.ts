import { isLocalMention } from "../../ruby/locals.js";
import type { CallNode, DefNode, Node } from "../../ruby/node.js";
import { CONSTANT_WRITES, argumentsOf, isCall, literalName } from "../../ruby/syntax.js";
import { findAll, is } from "../../ruby/traversal.js";
import { type Block, type Use, useOf } from "../../ruby/uses.js";
import { getOrCreate } from "../../support/collections.js";
import { isPrivate } from "../calls/callers.js";
import type { Callable } from "../calls/targets.js";
import { closureOf, keepsSelf } from "../classes/block-selves.js";
import { constantOf } from "../classes/owners.js";
import { ArgumentSteps } from "./argument-steps.js";
import { CALLED_FROM_OUTSIDE, COLLECTS_BLOCK_RESULTS, INSPECTS_BLOCK_RESULT, type ValueKind } from "./core-methods.js";
import { ReceiverSteps } from "./receiver-steps.js";
import type { StorageSteps } from "./storage-steps.js";
import {
  type Hazard,
  IN_LIST,
  MAX_GUESSES,
  type Outcome,
  type Trace,
  UNDER_ANY_KEY,
  changedBy,
  isHazard,
  leaves,
  moved,
  underKey,
  weightOfGuess,
} from "./trace.js";

/** An object that is wrapped deeper than this is no longer followed, which also ends `list = [list]` in a loop. */
const MAX_WRAPPING = 5;
const RARE_NAME_FILES = 10;

function isWorthFollowing(next: Trace, previous: Trace): boolean {
  return next.path.length <= MAX_WRAPPING && next.guesses <= (previous.isSpeculative ? previous.guesses : MAX_GUESSES);
}

/** Follows an object through the project, looking for anything that would fail if it were frozen. */
export class Mutations {
  readonly #receivers: ReceiverSteps;
  readonly #arguments: ArgumentSteps;
  readonly #ids = new WeakMap<Node, number>();
  #lastId = 0;
  readonly #harmfulLookups = new Map<string, { call: CallNode; hazard: Hazard }[]>();
  /** Traces from which nothing was found, with their guesses. Skipping them cannot change what a search finds. */
  readonly #clean = new Map<string, number>();

  constructor(readonly storage: StorageSteps) {
    this.#receivers = new ReceiverSteps(storage);
    this.#arguments = new ArgumentSteps(storage);
  }

  /** The nearest evidence that the object which this expression makes can be changed. */
  of(node: Node, kind: ValueKind): Hazard | undefined {
    return this.#search({ kind, node, path: [], calls: [], guesses: 0, isSpeculative: false });
  }

  #search(start: Trace): Hazard | undefined {
    const seen = new Map<string, number>();
    // One queue for each weight of guesses, so that the surest evidence is named.
    const queues: Trace[][] = Array.from({ length: MAX_GUESSES + 1 }, () => []);
    queues[0]!.push(start);
    for (const queue of queues) {
      for (const trace of queue) {
        const key = this.#keyOf(trace);
        if (seen.has(key) || trace.guesses >= (this.#clean.get(key) ?? Infinity)) continue;
        seen.set(key, trace.guesses);
        for (const found of this.#step(trace)) {
          if (isHazard(found)) return found;
          if (isWorthFollowing(found, trace)) queues[found.guesses]!.push(found);
        }
      }
    }
    for (const [key, guesses] of seen) this.#clean.set(key, guesses);
    return undefined;
  }

  #idOf(node: Node): number {
    return getOrCreate(this.#ids, node, () => ++this.#lastId);
  }

  #keyOf({ kind, node, path, calls, isSpeculative, isIncidental, isForwarded }: Trace): string {
    return `${this.#idOf(node)} ${kind} ${isSpeculative} ${!!isIncidental} ${!!isForwarded} ${calls.map(({ site }) => this.#idOf(site)).join()} ${path.join("\0")}`;
  }

  #step(trace: Trace): Outcome {
    const { node } = trace;
    if (trace.isForwarded && node.type === "ForwardingSuperNode") return this.#arguments.stepThroughSuper(node, trace);
    // `list += more` reads the object, and leaves a new one with the same elements.
    if (node.type === "LocalVariableOperatorWriteNode") {
      if (trace.path.length > 0) return this.storage.intoVariable(node, trace);
      return node.binaryOperator === "<<" ? [changedBy("<<", node)] : [];
    }
    const use: Use = trace.isForwarded ? { kind: "spread", splat: node, into: node.parent! } : useOf(node);
    switch (use.kind) {
      case "discarded":
        return node.parent?.type === "SingletonClassNode" && node.parent.expression === node
          ? [changedBy("class <<", node)]
          : [];
      case "inspected":
        return node.parent?.type === "DefNode" ? [changedBy("def", node)] : [];
      case "tested":
        return use.to?.type === "OrNode" ? [moved(trace, use.to)] : [];
      case "passes":
        return [moved(trace, use.to)];
      case "element":
        return [
          moved(trace, use.container, [
            is(use.container, ["ArrayNode", "ArgumentsNode"]) ? IN_LIST : underKey(use.key),
            ...trace.path,
          ]),
        ];
      case "spread":
        return this.#spread(use, trace);
      case "assigned":
        return this.#assigned(use.write, trace);
      case "destructured":
        return trace.path.length === 0 && trace.kind === "array" && node.parent?.type === "MultiWriteNode"
          ? []
          : this.storage.intoTargets(use.targets, trace);
      case "receiver":
        return this.#receivers.step(use.call, trace);
      case "argument":
        return trace.isSpeculative ? [] : this.#arguments.step(use.call, node, trace);
      case "returned":
        return this.#returned(use.method, trace);
      case "blockResult":
        return this.#blockResult(use.block, trace);
    }
  }

  #spread({ splat, into }: Extract<Use, { kind: "spread" }>, trace: Trace): Outcome {
    // `*` and `**` copy the elements, except that `*` wraps what is not a list.
    const isWrapped = trace.path.length === 0 && splat.type === "SplatNode" && trace.kind === "string";
    if (trace.path.length === 0 && !isWrapped) return [];
    if (into.type === "ArgumentsNode") return [moved(trace, splat, trace.path.slice(1))];
    return is(into, ["ArrayNode", "HashNode", "KeywordHashNode"])
      ? [moved(trace, into, isWrapped ? [IN_LIST] : trace.path)]
      : [];
  }

  #assigned(write: Node, trace: Trace): Outcome {
    // `list += X` copies X's elements.
    if (write.type.endsWith("OperatorWriteNode") && trace.path.length === 0) return [];
    if (trace.isSpeculative && !isLocalMention(write)) {
      const variable = is(write, ["InstanceVariableWriteNode", "InstanceVariableOrWriteNode"])
        ? write.file.tree!.named(write.name)
        : [];
      return [write, ...variable.filter(({ type }) => type === "InstanceVariableReadNode")].map((node) =>
        moved(trace, node),
      );
    }
    const itself = /(?:Parameter|Target)Node$/.test(write.type) ? [] : [moved(trace, write)];
    const forwarded = write.type.endsWith("ParameterNode")
      ? findAll(write.parent!.parent!, ["ForwardingSuperNode"])
      : [];
    return [
      ...this.#throughBlindLookups(write, trace),
      ...this.storage.intoVariable(write, trace),
      ...itself,
      ...forwarded.map((node) => ({ ...moved(trace, node), isForwarded: true })),
    ];
  }

  /** What becomes of a `const_get(name)` is the same for every constant, and is nearly always harmless. */
  #throughBlindLookups(write: Node, trace: Trace): Outcome {
    if (!is(write, CONSTANT_WRITES) || trace.isSpeculative) return [];
    const { references, members } = this.storage.routes;
    const harmful = getOrCreate(this.#harmfulLookups, `${trace.kind} ${trace.path.join("\0")}`, () =>
      references.blindLookups().flatMap((call) => {
        const hazard = this.#search({ ...moved(trace, call), calls: [], guesses: 0, isSpeculative: true });
        return hazard ? [{ call, hazard }] : [];
      }),
    );
    const name = members.hierarchy.definitions.nameOf(write);
    return harmful
      .filter(({ call }) => references.mayFindBlindly(call, name))
      .map(({ hazard }) => ({ ...hazard, what: `it may be what \`const_get\` gives, which is ${hazard.what}` }));
  }

  /** Back to the call that brought the object in, if one did. */
  #toEntry(callable: Callable, trace: Trace): Outcome | undefined {
    const [entry, ...outer] = trace.calls;
    return entry?.callable === callable ? [{ ...moved(trace, entry.site), calls: outer }] : undefined;
  }

  #returned(method: DefNode, trace: Trace): Outcome {
    const back = this.#toEntry(method, trace);
    if (back) return back;
    if (trace.isSpeculative) return this.#toMentionsOf(method.name, trace);
    const all = this.storage.routes.fromReturn(method);
    const route = trace.isIncidental ? { hops: all.hops.filter(({ isCertain }) => isCertain), names: [] } : all;
    const isCalledFromOutside =
      CALLED_FROM_OUTSIDE.has(method.name) || (route.hops.length === 0 && this.#mayBeHook(method));
    const outside = isCalledFromOutside
      ? leaves(trace, `returned by \`${method.name}\` to code outside the project`, trace.node)
      : [];
    return [...outside, ...(outside.length > 0 ? [] : this.storage.along(route, trace))];
  }

  /** A speculative value is not worth finding its method's callers by type, so it goes by a rare name alone. */
  #toMentionsOf(name: string, trace: Trace): Outcome {
    const { corpus } = this.storage;
    const isRare = corpus.occurrences(name).size <= RARE_NAME_FILES;
    return (isRare ? corpus.named(name) : []).flatMap((node) => (node.type === "CallNode" ? [moved(trace, node)] : []));
  }

  /** A gem's base class can call even a private method. */
  #mayBeHook(method: DefNode): boolean {
    const { contexts, definitions } = this.storage.routes.members.hierarchy;
    const owner = contexts.ownerOfMethod(method);
    return (
      !isPrivate(method) ||
      !owner ||
      this.storage.routes.members.hierarchy.ancestorsOf(owner).some((each) => !definitions.exists(constantOf(each)))
    );
  }

  #blockResult(block: Block, trace: Trace): Outcome {
    const back = this.#toEntry(block, trace);
    if (back || trace.isSpeculative) return back ?? [];
    const { routes } = this.storage;
    const closure = closureOf(block);
    // A closure is treated as a container, which `call` opens.
    if (closure) return [moved(trace, closure, [":call", ...trace.path])];
    const call = block.parent;
    if (!isCall(call)) return call ? [moved(trace, call)] : [];
    if (INSPECTS_BLOCK_RESULT.has(call.name)) return [];
    if (COLLECTS_BLOCK_RESULTS.has(call.name))
      return [moved(trace, call, [/values|index_with/.test(call.name) ? UNDER_ANY_KEY : IN_LIST, ...trace.path])];
    if (call.name === "to_h") return [moved(trace, call, [UNDER_ANY_KEY, ...trace.path.slice(1)])];
    if (/^(?:let!?|subject!?|define_method|define_singleton_method|\w*[cm]attr_\w+)$/.test(call.name)) {
      const name = literalName(argumentsOf(call)[0]) ?? (call.name.startsWith("subject") ? "subject" : undefined);
      if (name === undefined) return [{ what: "returned by a method whose name is computed", at: call }];
      if (call.name.includes("attr_"))
        return this.storage.along(
          routes.fromAccessor(routes.members.hierarchy.contexts.at(call).definee ?? "Object", name, call),
          trace,
        );
      const reads = call.file.tree!.named(name).filter((node) => isCall(node));
      const owner = routes.members.hierarchy.contexts.inside(block).self;
      return this.storage.along(
        call.name.startsWith("define")
          ? routes.fromReader(owner, name, call)
          : { hops: reads.map((node) => ({ node, isCertain: true })), names: [] },
        trace,
      );
    }
    if (keepsSelf(call)) return [moved(trace, call)];
    const { callables, isCertain } = this.storage.targets.of(call);
    const yields = callables.flatMap((callable) => findAll(callable, ["YieldNode"]));
    const inside = yields.map((node) => ({
      ...moved(trace, node),
      calls: [],
      guesses: trace.guesses + (isCertain ? 0 : weightOfGuess(callables.length)),
    }));
    return [
      moved(trace, call),
      ...inside,
      ...(isCertain ? [] : leaves(trace, `returned to \`${call.name}\`, which may change a hash`, trace.node)),
    ];
  }
}
