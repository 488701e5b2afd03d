// What happens to a traced object when a method is called on it, or on a container of it.
import type { CallNode, Node } from "../../ruby/node.js";
import { parametersOf } from "../../ruby/parameters.js";
import { INDEX_UPDATES, argumentsOf, blockOf, isSend, literalName, messageOfCall } from "../../ruby/syntax.js";
import { findAll, is } from "../../ruby/traversal.js";
import { type Update, finalUseOf } from "../../ruby/uses.js";
import {
  BANG_METHODS,
  CLASS_OF_KIND,
  COLLECTS_BLOCK_RESULTS,
  ELEMENT_GETTERS,
  LISTS_ELEMENTS,
  MUTATORS,
  RETURNS_SELF,
  SUMMARIZES,
  YIELDS_SELF,
} from "./core-methods.js";
import type { StorageSteps } from "./storage-steps.js";
import { IN_LIST, type Outcome, type Trace, changedBy, moved, pathInside } from "./trace.js";

const isSure = ({ guesses, isSpeculative }: Trace): boolean => guesses === 0 && !isSpeculative;

/** After a guess, a method that this kind of object lacks shows that the guess was wrong. */
const isMutator = (name: string, trace: Trace): boolean =>
  MUTATORS[trace.kind].has(name) ||
  (isSure(trace) ? /\w[!=]$/.test(name) && name !== "try!" : BANG_METHODS[trace.kind].has(name));

/** Likewise, `x[:key] = value` is meant for a hash. */
const canTakeIndex = (index: Node | undefined, { kind, guesses }: Trace): boolean =>
  guesses === 0 ||
  kind === "hash" ||
  (kind === "array"
    ? literalName(index) === undefined
    : is(index, ["IntegerNode", "RangeNode", "RegularExpressionNode"]));

/** `each(&:strip!)` names the method that the elements get. */
const symbolBlockOf = (call: CallNode): string | undefined =>
  call.block?.type === "BlockArgumentNode" ? literalName(call.block.expression) : undefined;

/** `each` gives its receiver back, but a method that ends in one does not mean to hand that out. */
function resultOf(call: CallNode, trace: Trace): Trace {
  const isIncidental =
    !!call.block &&
    /^(?:reverse_)?each/.test(call.name) &&
    /^(?:returned|blockResult)$/.test(finalUseOf(call).use.kind);
  return { ...moved(trace, call), isIncidental: trace.isIncidental || isIncidental };
}

export class ReceiverSteps {
  constructor(readonly storage: StorageSteps) {}

  step(call: CallNode | Update, trace: Trace): Outcome {
    if (call.type === "CallNode")
      return trace.path.length === 0 ? this.#onObject(call, trace) : this.#onContainer(call, trace);
    const isIndex = is(call, INDEX_UPDATES) || call.type === "IndexTargetNode";
    if (trace.path.length === 0)
      return (isIndex ? canTakeIndex(argumentsOf(call)[0], trace) : isSure(trace))
        ? [changedBy(isIndex ? "[]=" : "=", call)]
        : [];
    const inside = is(call, INDEX_UPDATES) ? pathInside(trace.path, literalName(argumentsOf(call)[0])) : undefined;
    return inside ? [moved(trace, call, inside)] : [];
  }

  #onObject(call: CallNode, trace: Trace): Outcome {
    const { name, arguments: given } = messageOfCall(call);
    const bound = name === "method" ? literalName(given[0]) : undefined;
    if (name === "[]=" && !canTakeIndex(given[0], trace)) return [];
    if (isMutator(bound ?? name, trace)) return [changedBy(bound ?? name, call)];
    if (isSend(call) && name === call.name && given.length > 0 && isSure(trace))
      return [{ what: "sent a method whose name is computed", at: call }];
    const block = blockOf(call);
    const symbol = YIELDS_SELF.has(name) ? symbolBlockOf(call) : undefined;
    if (symbol && isMutator(symbol, trace)) return [changedBy(symbol, call)];
    const isSame = RETURNS_SELF[trace.kind].has(name) && !(name === "to_h" && call.block);
    return [
      ...(block && YIELDS_SELF.has(name) ? this.storage.intoBlock(block, trace) : []),
      ...(isSame ? [resultOf(call, trace)] : []),
      ...this.#inCoreExtension(name, call, trace),
    ];
  }

  /** A method that the project itself adds to Array, Hash or String. */
  #inCoreExtension(name: string, site: Node, trace: Trace): Outcome {
    const { members } = this.storage.routes;
    if (trace.isSpeculative || !this.storage.targets.mayBeDefined(name)) return [];
    const methods = [CLASS_OF_KIND[trace.kind], "Enumerable", "Object"].flatMap((owner) =>
      members.declared(owner, name),
    );
    return methods.flatMap(({ node: method }): Outcome => {
      if (method?.type !== "DefNode") return [];
      const entered: Trace = { ...trace, calls: [{ site, callable: method }] };
      return findAll(method, ["SelfNode", "CallNode"]).flatMap((node): Outcome => {
        if (node.type === "SelfNode") return [moved(entered, node)];
        return !node.receiver && isMutator(node.name, trace) ? [changedBy(name, site)] : [];
      });
    });
  }

  #onContainer(call: CallNode, trace: Trace): Outcome {
    const { name, arguments: given } = messageOfCall(call);
    const inner = trace.path.slice(1);
    const found = [...this.#yielded(call, name, trace)];
    if (ELEMENT_GETTERS.has(name)) {
      const path = (name === "dig" ? given : given.slice(0, 1)).reduce<readonly string[] | undefined>(
        (rest, key) => rest && pathInside(rest, literalName(key)),
        given.length > 0 ? trace.path : inner,
      );
      if (path) found.push(moved(trace, call, path));
      const isSlice =
        name === "slice" ||
        given[0]?.type === "RangeNode" ||
        (given.length > 0 && /^(?:first|last|sample|shift|pop)$/.test(name));
      if (isSlice) found.push(moved(trace, call));
    } else if (LISTS_ELEMENTS.has(name)) found.push(moved(trace, call, [IN_LIST, ...inner]));
    else if (!SUMMARIZES.has(name) && !/[?=]$/.test(name) && !(COLLECTS_BLOCK_RESULTS.has(name) && call.block)) {
      found.push(resultOf(call, trace));
      // The container may be a struct or an options object, whose keys are readers.
      if (trace.path[0] === `:${name}`) found.push(moved(trace, call, inner));
    }
    return found;
  }

  #yielded(call: CallNode, name: string, trace: Trace): Outcome {
    const inner = trace.path.slice(1);
    const symbol = symbolBlockOf(call);
    if (symbol) return inner.length === 0 && isMutator(symbol, trace) ? [changedBy(symbol, call)] : [];
    const block = blockOf(call);
    if (!block || name === "fetch" || name === "each_key") return [];
    if (YIELDS_SELF.has(name)) return this.storage.intoBlock(block, trace);
    const count = parametersOf(block)?.requireds.length ?? 1;
    const element = moved(trace, call, inner);
    if (trace.path[0] === IN_LIST) {
      const isDestructured = count > 1 && inner[0] === IN_LIST && !/with_|inject|reduce/.test(name);
      return this.storage.intoBlock(block, isDestructured ? moved(trace, call, inner.slice(1)) : element);
    }
    if (/_values?!?$/.test(name)) return this.storage.intoBlock(block, element);
    const isPair = count === 1 || /with_|inject|reduce/.test(name);
    return isPair
      ? this.storage.intoBlock(block, moved(trace, call, [IN_LIST, ...inner]))
      : this.storage.intoBlock(block, element, 1);
  }
}
