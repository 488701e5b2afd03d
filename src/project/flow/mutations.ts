import type { DefNode, Node } from "../../ruby/node.js";
import { argumentsOf, isCall, literalName } from "../../ruby/syntax.js";
import { findAll, is } from "../../ruby/traversal.js";
import { type Block, type Use, useOf } from "../../ruby/uses.js";
import { isPrivate } from "../calls/callers.js";
import type { Callable } from "../calls/targets.js";
import { closureOf, keepsSelf } from "../classes/block-selves.js";
import { ArgumentSteps } from "./argument-steps.js";
import { CALLED_FROM_OUTSIDE, COLLECTS_BLOCK_RESULTS, INSPECTS_BLOCK_RESULT, type ValueKind } from "./core-methods.js";
import { ReceiverSteps } from "./receiver-steps.js";
import type { StorageSteps } from "./storage-steps.js";
import { type Hazard, IN_LIST, type Outcome, type Trace, UNDER_ANY_KEY, changedBy, isHazard, leaves, moved, underKey } from "./trace.js";

/** Past this many steps that rest on a name alone, the object counts as lost from sight. */
const MAX_GUESSES = 3;
/** An object that is wrapped deeper than this is no longer followed, which also ends `list = [list]` in a loop. */
const MAX_WRAPPING = 5;

/** Follows an object through the project, looking for anything that would fail if it were frozen. */
export class Mutations {
  readonly #receivers: ReceiverSteps;
  readonly #arguments: ArgumentSteps;
  readonly #ids = new WeakMap<Node, number>();
  #lastId = 0;
  /** Traces from which nothing was found. A search skips them, which cannot change what it finds. */
  readonly #clean = new Set<string>();

  constructor(readonly storage: StorageSteps) {
    this.#receivers = new ReceiverSteps(storage);
    this.#arguments = new ArgumentSteps(storage);
  }

  /** The nearest evidence that the object which this expression makes can be changed. */
  of(node: Node, kind: ValueKind): Hazard | undefined {
    const seen = new Set<string>();
    // One queue for each number of guesses, so that the surest evidence is named.
    const queues: Trace[][] = Array.from({ length: MAX_GUESSES + 1 }, () => []);
    queues[0]!.push({ kind, node, path: [], calls: [], guesses: 0, isSpeculative: false });
    let lost: Hazard | undefined;
    for (const queue of queues) {
      for (const trace of queue) {
        const place = this.#keyOf(trace);
        if (seen.has(place) || this.#clean.has(place)) continue;
        seen.add(place);
        for (const found of this.#step(trace)) {
          if (isHazard(found)) return found;
          if (found.path.length > MAX_WRAPPING) continue;
          if (found.guesses <= MAX_GUESSES) queues[found.guesses]!.push(found);
          else if (!found.isSpeculative) lost ??= { what: "handed on too far to follow", at: trace.node };
        }
        if (lost && trace.guesses === MAX_GUESSES) return lost;
      }
    }
    if (!lost) for (const place of seen) this.#clean.add(place);
    return lost;
  }

  #idOf(node: Node): number {
    if (!this.#ids.has(node)) this.#ids.set(node, ++this.#lastId);
    return this.#ids.get(node)!;
  }

  #keyOf({ kind, node, path, calls, guesses, isSpeculative, isForwarded }: Trace): string {
    return `${this.#idOf(node)} ${kind} ${guesses} ${isSpeculative} ${!!isForwarded} ${calls.map(({ site }) => this.#idOf(site)).join()} ${path.join("\0")}`;
  }

  #step(trace: Trace): Outcome {
    const { node } = trace;
    if (trace.isForwarded && node.type === "ForwardingSuperNode") return this.#arguments.stepThroughSuper(node, trace);
    const use: Use = trace.isForwarded ? { kind: "spread", splat: node, into: node.parent! } : useOf(node);
    switch (use.kind) {
      case "discarded":
        return node.parent?.type === "SingletonClassNode" && node.parent.expression === node ? [changedBy("class <<", node)] : [];
      case "inspected":
        return node.parent?.type === "DefNode" ? [changedBy("def", node)] : [];
      case "tested":
        return use.to?.type === "OrNode" ? [moved(trace, use.to)] : [];
      case "passes":
        return [moved(trace, use.to)];
      case "element":
        return [moved(trace, use.container, [is(use.container, ["ArrayNode", "ArgumentsNode"]) ? IN_LIST : underKey(use.key), ...trace.path])];
      case "spread":
        return this.#spread(use, trace);
      case "assigned":
        return this.#assigned(use.write, trace);
      case "destructured":
        return trace.path.length === 0 && trace.kind === "array" && node.parent?.type === "MultiWriteNode" ? [] : this.storage.intoTargets(use.targets, trace);
      case "receiver":
        return this.#receivers.step(use.call, trace);
      case "argument":
        return this.#arguments.step(use.call, node, trace);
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
    return is(into, ["ArrayNode", "HashNode", "KeywordHashNode"]) ? [moved(trace, into, isWrapped ? [IN_LIST] : trace.path)] : [];
  }

  #assigned(write: Node, trace: Trace): Outcome {
    // `list += X` copies X's elements.
    if (write.type.endsWith("OperatorWriteNode") && trace.path.length === 0) return [];
    const itself = write.type.endsWith("ParameterNode") ? [] : [moved(trace, write)];
    const forwarded = write.type.endsWith("ParameterNode") ? findAll(write.parent!.parent!, ["ForwardingSuperNode"]) : [];
    return [...this.storage.intoVariable(write, trace), ...itself, ...forwarded.map((node) => ({ ...moved(trace, node), isForwarded: true }))];
  }

  /** Back to the call that brought the object in, if one did. */
  #toEntry(callable: Callable, trace: Trace): Outcome | undefined {
    const [entry, ...outer] = trace.calls;
    return entry?.callable === callable ? [{ ...moved(trace, entry.site), calls: outer }] : undefined;
  }

  #returned(method: DefNode, trace: Trace): Outcome {
    const back = this.#toEntry(method, trace);
    if (back) return back;
    const route = this.storage.routes.fromReturn(method);
    const isCalledFromOutside = CALLED_FROM_OUTSIDE.has(method.name) || (route.hops.length === 0 && this.#mayBeHook(method));
    const outside = isCalledFromOutside ? leaves(trace, `returned by \`${method.name}\` to code outside the project`, trace.node) : [];
    return [...outside, ...(outside.length > 0 ? [] : this.storage.along(route, trace))];
  }

  /** A gem's base class can call even a private method. */
  #mayBeHook(method: DefNode): boolean {
    const { contexts, definitions } = this.storage.routes.members.hierarchy;
    const owner = contexts.ownerOfMethod(method);
    return !isPrivate(method) || !owner || this.storage.routes.members.hierarchy.ancestorsOf(owner).some((each) => !definitions.exists(each.split(".")[0]!));
  }

  #blockResult(block: Block, trace: Trace): Outcome {
    const back = this.#toEntry(block, trace);
    if (back) return back;
    const { routes } = this.storage;
    const closure = closureOf(block);
    // A closure is treated as a container, which `call` opens.
    if (closure) return [moved(trace, closure, [":call", ...trace.path])];
    const call = block.parent;
    if (!isCall(call)) return call ? [moved(trace, call)] : [];
    if (INSPECTS_BLOCK_RESULT.has(call.name)) return [];
    if (COLLECTS_BLOCK_RESULTS.has(call.name)) return [moved(trace, call, [/values|index_with/.test(call.name) ? UNDER_ANY_KEY : IN_LIST, ...trace.path])];
    if (call.name === "to_h") return [moved(trace, call, [UNDER_ANY_KEY, ...trace.path.slice(1)])];
    if (/^(?:let!?|subject!?|define_method|define_singleton_method|\w*[cm]attr_\w+)$/.test(call.name)) {
      const name = literalName(argumentsOf(call)[0]) ?? (call.name.startsWith("subject") ? "subject" : undefined);
      if (name === undefined) return [{ what: "returned by a method whose name is computed", at: call }];
      if (call.name.includes("attr_")) return this.storage.along(routes.fromAccessor(routes.members.hierarchy.contexts.at(call).definee ?? "Object", name, call), trace);
      const reads = call.file.tree!.named(name).filter((node) => isCall(node));
      const owner = routes.members.hierarchy.contexts.inside(block).self;
      return this.storage.along(call.name.startsWith("define") ? routes.fromReader(owner, name, call) : { hops: reads.map((node) => ({ node, isCertain: true })), names: [] }, trace);
    }
    if (keepsSelf(call)) return [moved(trace, call)];
    const { callables, isCertain } = this.storage.targets.of(call);
    const yields = callables.flatMap((callable) => findAll(callable, ["YieldNode"]));
    const inside = yields.map((node) => ({ ...moved(trace, node), calls: [], guesses: trace.guesses + Number(!isCertain) }));
    return [moved(trace, call), ...inside, ...(isCertain ? [] : leaves(trace, `returned to \`${call.name}\`, which may change a hash`, trace.node))];
  }
}
