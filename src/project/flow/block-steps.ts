// How a traced object gets into a block, however that was given: in place, as a symbol, or by `&`.
import type { CallNode, DefNode, Node } from "../../ruby/node.js";
import { methodOfBlockParameter } from "../../ruby/parameters.js";
import { blockOf, isCall, literalName } from "../../ruby/syntax.js";
import { findAll } from "../../ruby/traversal.js";
import { IGNORES_BLOCK_RESULT } from "../../ruby/uses.js";
import { Owner } from "../classes/owners.js";
import { pathsInResult } from "./collection-results.js";
import { BLOCK_RESULT_WRAPPERS, INSPECTS_BLOCK_RESULT, RETURNS_SELF } from "./core-methods.js";
import { classOf, isMutator } from "./mutators.js";
import { IN_CLOSURE, type Path, SOMEWHERE, keyOf } from "./paths.js";
import type { StorageSteps } from "./storage-steps.js";
import { type Outcome, type Trace, changedBy, guessed, leaves, lost, moved } from "./trace.js";

/** The paths in what a method without arguments gives. */
function pathsAfter(name: string, { kind, path }: Trace): Path[] {
  if (path.length === 0) return RETURNS_SELF[kind].has(name) ? [path] : [];
  if (path[0] === SOMEWHERE) return [path];
  return path[0] === IN_CLOSURE || keyOf(path[0]) === name
    ? [path.slice(1)]
    : (pathsInResult(name, [], false, path) ?? []);
}

export class BlockSteps {
  constructor(readonly storage: StorageSteps) {}

  /** The trace's value is the one at `position` of `count` that a call yields. */
  into(call: CallNode, trace: Trace, position = 0, count = 1, passed: readonly DefNode[] = []): Outcome {
    const block = blockOf(call);
    if (block) return this.storage.intoBlock(block, trace, position, count);
    if (call.block?.type !== "BlockArgumentNode") return [];
    const symbol = literalName(call.block.expression);
    if (symbol === undefined)
      return this.intoClosure(call.block.expression ?? call.block, trace, position, count, passed);
    return count > 1 && isCall(call, "inject", "reduce")
      ? this.folded(call, symbol, trace)
      : this.#named(call, symbol, trace);
  }

  /** The same, for an expression that gives a closure. */
  intoClosure(closure: Node, trace: Trace, position: number, count: number, passed: readonly DefNode[] = []): Outcome {
    const method = methodOfBlockParameter(closure);
    if (method) return this.yieldedBy(method, trace, position, count, passed);
    const block = this.storage.targets.closureOf(closure);
    return block
      ? this.storage.intoBlock(block, trace, position, count)
      : lost(trace, "handed to a closure that cannot be told", closure);
  }

  /** The same, for the blocks that a method is given. `passed` has the methods that handed their block on to it. */
  yieldedBy(method: DefNode, trace: Trace, position: number, count: number, passed: readonly DefNode[] = []): Outcome {
    if (passed.includes(method)) return [];
    const [entry, ...outer] = trace.calls;
    const isEntered = entry?.callable === method;
    const sites = isEntered ? [{ node: entry.site, isCertain: true }] : this.storage.routes.callers.ofMethod(method);
    // What includes Enumerable hands its elements out through all of that module's methods.
    if (method.name === "each" && !isEntered) return lost(trace, "yielded by `each`", method);
    if (findAll(method, ["CallNode"]).some((call) => isCall(call, "enum_for", "to_enum")))
      return lost(trace, "yielded to an enumerator", method);
    if (sites.length === 0) return leaves(trace, `yielded by \`${method.name}\` to code outside the project`, method);
    const left = { ...trace, calls: isEntered ? outer : [] };
    return sites.flatMap(({ node, isCertain }) => {
      const there = isCertain ? left : guessed(left, `\`${method.name}\` is the method that is called`, node);
      return isCall(node)
        ? this.into(node, there, position, count, [...passed, method])
        : lost(there, "yielded to the block of a `super`", node);
    });
  }

  /** `inject(:+)` calls a method on each element, with the next one. */
  folded(call: CallNode, name: string | undefined, trace: Trace): Outcome {
    if (name === undefined) return lost(trace, "sent a method whose name is computed", call);
    if (trace.path.length === 0 && isMutator(name, trace))
      return changedBy(guessed(trace, "it is the first element", call), name, call);
    return /^(?:[+|&*-]|(?:deep_)?merge)$/.test(name)
      ? [moved(trace, call)]
      : lost(trace, `folded by \`${name}\``, call);
  }

  /** `each(&:strip!)` names the method that the elements get. */
  #named(call: CallNode, name: string, trace: Trace): Outcome {
    if ((trace.path[0] ?? SOMEWHERE) === SOMEWHERE && isMutator(name, trace)) return changedBy(trace, name, call);
    if (this.storage.routes.members.declared(Owner.of(classOf(trace)), name).some(({ node }) => node))
      return lost(trace, `sent \`${name}\`, which the project adds to its class,`, call);
    const wrappers = BLOCK_RESULT_WRAPPERS.get(call.name);
    if (!wrappers && (INSPECTS_BLOCK_RESULT.has(call.name) || IGNORES_BLOCK_RESULT.has(call.name))) return [];
    return pathsAfter(name, trace).map((path) => moved(trace, call, wrappers ? [...wrappers, ...path] : [SOMEWHERE]));
  }
}
