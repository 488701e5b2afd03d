// One step of a trace: what the code around its expression does with the value.
import type { Node } from "../../ruby/node.js";
import { isCall } from "../../ruby/syntax.js";
import { findAll, is } from "../../ruby/traversal.js";
import { type Block, type Use, useOf } from "../../ruby/uses.js";
import { isTestFile, isView } from "../layout.js";
import { ArgumentSteps } from "./argument-steps.js";
import { BlockSteps } from "./block-steps.js";
import { pathIn } from "./collection-methods.js";
import { HolderSteps } from "./holder-steps.js";
import {
  AS_KEY,
  IN_CLOSURE,
  IN_LIST,
  ONE_STEP_DOWN,
  SOMEWHERE,
  atPosition,
  underKey,
  withoutPosition,
} from "./paths.js";
import { ReceiverSteps } from "./receiver-steps.js";
import { ResultSteps } from "./result-steps.js";
import type { StorageSteps } from "./storage-steps.js";
import { type Outcome, type Trace, changedBy, guessed, lost, moved } from "./trace.js";

/** These uses hand a value on as it is, wherever the object lies in it. */
const HANDS_ON: readonly Use["kind"][] = ["passes", "tested", "returned", "blockResult"];

export class ValueSteps {
  readonly #receivers: ReceiverSteps;
  readonly #arguments: ArgumentSteps;
  readonly #results: ResultSteps;
  readonly #holders: HolderSteps;

  constructor(readonly storage: StorageSteps) {
    const blocks = new BlockSteps(storage);
    this.#receivers = new ReceiverSteps(storage, blocks);
    this.#arguments = new ArgumentSteps(storage, blocks);
    this.#results = new ResultSteps(storage);
    this.#holders = new HolderSteps(storage);
  }

  from(trace: Trace): Outcome {
    const { node, role, path } = trace;
    if (role === "holder") return this.#holders.step(trace);
    if (path[0] === SOMEWHERE) {
      const there = trace.guess ? trace : guessed(trace, "it is that part of the value", node);
      return ONE_STEP_DOWN.map((each) => moved(there, node, each, role));
    }
    if (role === "selfCall" && node.type === "CallNode") return this.#receivers.step(node, trace);
    if (role === "forwarder") {
      if (node.type === "ForwardingSuperNode") return this.#arguments.throughBareSuper(node, trace);
      return this.#spread({ kind: "spread", splat: node, into: node.parent! }, trace);
    }
    if (node.type.endsWith("OperatorWriteNode")) return this.#operatedOn(node, trace);
    const use = useOf(node);
    return this.#used(use, HANDS_ON.includes(use.kind) ? trace : { ...trace, isIncidental: false });
  }

  #used(use: Use, trace: Trace): Outcome {
    const { node } = trace;
    switch (use.kind) {
      case "discarded":
        return this.#discarded(use.from, trace);
      case "inspected":
        return this.#inspected(node.parent!, trace);
      case "tested":
        return use.to?.type === "OrNode" ? [moved(trace, use.to)] : [];
      case "passes":
        return [moved(trace, use.to)];
      case "element":
        return [moved(trace, use.container, [this.#stepTo(node, use), ...trace.path])];
      case "spread":
        return this.#spread(use, trace);
      case "assigned":
        return this.#assigned(use.write, trace);
      case "destructured":
        return this.#destructured(use.targets, trace);
      case "receiver":
        return this.#receivers.step(use.call, trace);
      case "argument":
        return this.#arguments.step(use.call, node, trace);
      case "returned":
        return this.#results.returned(use.method, trace);
      case "blockResult":
        return this.#results.fromBlock(use.block, trace);
    }
  }

  #discarded(block: Block | undefined, trace: Trace): Outcome {
    const { node, path, isIncidental } = trace;
    const { parent, file } = node;
    if (parent?.type === "SingletonClassNode" && parent.expression === node && path.length === 0)
      return changedBy(trace, "class <<", node);
    if (parent?.type === "ProgramNode" && !isIncidental && !isView(file.path) && !isTestFile(file.path))
      return this.storage.along(this.storage.routes.named.toEvaluations(), trace);
    // The project's own `each` may use what its block gives.
    const call = block?.parent;
    const isOwn =
      isCall(call) && this.storage.targets.mayBeDefined(call.name) && this.storage.targets.of(call).isCertain;
    return isOwn ? this.#results.fromBlock(block!, trace) : [];
  }

  #inspected(parent: Node, trace: Trace): Outcome {
    const { node, kind, path } = trace;
    if (parent.type === "DefNode") return path.length === 0 ? changedBy(trace, "def", node) : [];
    if (parent.type === "BlockArgumentNode" && path.length > 0)
      return this.#results.toTaker(
        parent.parent!,
        moved(trace, node, path[0] === IN_CLOSURE ? path.slice(1) : [SOMEWHERE]),
      );
    // A hash keeps a copy of a string key.
    const isKey = parent.type === "AssocNode" && (kind !== "string" || path.length > 0);
    return isKey ? [moved(trace, parent.parent!, [AS_KEY, ...path])] : [];
  }

  #stepTo(element: Node, { container, key }: Extract<Use, { kind: "element" }>): string {
    if (!is(container, ["ArrayNode", "ArgumentsNode"])) return underKey(key);
    const { children } = container;
    // Only a tuple's positions are worth telling apart.
    const isTuple = children.length <= 4 && !children.some(({ type }) => type === "SplatNode");
    return isTuple ? atPosition(children.indexOf(element)) : IN_LIST;
  }

  /** `list += more` reads the object, and leaves a new one with the same elements. */
  #operatedOn(write: Node, trace: Trace): Outcome {
    if (trace.path.length > 0)
      return [
        ...this.storage.intoVariable(write, trace),
        ...this.#used(useOf(write), { ...trace, isIncidental: true }),
      ];
    return "binaryOperator" in write && write.binaryOperator === "<<" ? changedBy(trace, "<<", write) : [];
  }

  #spread({ splat, into }: Extract<Use, { kind: "spread" }>, trace: Trace): Outcome {
    const { kind, path } = trace;
    if (splat.type === "AssocSplatNode") return path.length > 0 ? [moved(trace, into)] : [];
    // `*` copies the elements, and wraps what has none.
    const isWrapped = path.length === 0 ? kind === "string" : path[0] === IN_CLOSURE;
    const element = isWrapped ? path : path.length > 0 ? pathIn("e", path) : undefined;
    if (!element) return [];
    if (into.type === "ArgumentsNode" && useOf(splat).kind !== "element") return [moved(trace, splat, element)];
    return is(into, ["ArrayNode", "ArgumentsNode"]) ? [moved(trace, into, [IN_LIST, ...element])] : [];
  }

  #assigned(write: Node, trace: Trace): Outcome {
    if (write.type.endsWith("OperatorWriteNode") && "binaryOperator" in write) {
      if (write.binaryOperator === "<<") return lost(trace, "appended by `<<=`", write);
      return [
        ...this.#arguments.asOperand(write, write.binaryOperator, trace),
        ...(trace.path.length > 0 ? [moved(trace, write, withoutPosition(trace.path))] : []),
      ];
    }
    const isExpression = !/(?:Parameter|Target)Node$/.test(write.type);
    const itself = { ...moved(trace, write), isIncidental: !write.type.endsWith("OrWriteNode") };
    return [...this.storage.intoVariable(write, trace), ...(isExpression ? [itself] : [])];
  }

  #destructured(targets: readonly Node[], trace: Trace): Outcome {
    const parent = trace.node.parent!;
    if (parent.type === "MultiWriteNode")
      return [...this.storage.takeApart(targets, trace), { ...moved(trace, parent), isIncidental: true }];
    if (parent.type === "ForNode") {
      const element = trace.path.length > 0 ? pathIn("e", trace.path) : undefined;
      const itself = { ...moved(trace, parent), isIncidental: true };
      return [itself, ...(element ? this.storage.intoVariable(parent.index, moved(trace, parent.index, element)) : [])];
    }
    // Any variable of a pattern may get any part of the value.
    const variables = targets.flatMap((target) => findAll(target, ["LocalVariableTargetNode"]));
    const path = trace.path.length === 0 ? [] : [SOMEWHERE];
    return variables.flatMap((variable) => this.storage.intoVariable(variable, moved(trace, variable, path)));
  }
}
