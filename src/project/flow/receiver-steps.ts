// What happens to a traced object when a method is called on it, or on a container of it.
import type { CallNode, Node } from "../../ruby/node.js";
import {
  INDEX_UPDATES,
  argumentsOf,
  blockOf,
  constantName,
  isCall,
  isSend,
  literalName,
  messageOfCall,
} from "../../ruby/syntax.js";
import { findAll, is } from "../../ruby/traversal.js";
import type { Update } from "../../ruby/uses.js";
import { once } from "../../support/collections.js";
import { Owner } from "../classes/owners.js";
import type { BlockSteps } from "./block-steps.js";
import { REARRANGES, collectionMethod, isCollectionMethod, pathIn } from "./collection-methods.js";
import { pathAt, pathsInResult } from "./collection-results.js";
import {
  BANG_METHODS,
  CALLS_CLOSURE,
  FOLDS,
  MUTATORS,
  NAMES_A_METHOD,
  RETURNS_SELF,
  STORES_ARGUMENT,
  STUBS_RECEIVER,
  YIELDS_SELF,
} from "./core-methods.js";
import { canTakeIndex, canTakeStub, classOf, isMutator } from "./mutators.js";
import { IN_CLOSURE, type Path, SOMEWHERE, isListStep, keyOf, pathUnder, positionOf } from "./paths.js";
import type { StorageSteps } from "./storage-steps.js";
import { type Outcome, type Trace, changedBy, entering, guessed, lost, moved, storedIn } from "./trace.js";

/** `each` and `<<` give their receiver back, but a method that ends in one does not mean to hand that out. */
const resultOf = (call: CallNode, trace: Trace, path: Path): Trace => ({
  ...moved(trace, call, path),
  isIncidental: call.block ? /each|scan/.test(call.name) : STORES_ARGUMENT.has(call.name),
});

export class ReceiverSteps {
  constructor(
    readonly storage: StorageSteps,
    readonly blocks: BlockSteps,
  ) {}

  step(call: CallNode | Update, trace: Trace): Outcome {
    if (call.type !== "CallNode") return this.#updated(call, trace);
    const { name, arguments: given } = messageOfCall(call);
    if (isSend(call) && name === call.name && given[0]) return this.#sent(call, given[0], trace);
    return [
      ...(trace.path.length === 0
        ? this.#onObject(call, name, given, trace)
        : this.#onContainer(call, name, given, trace)),
      ...this.#inCoreExtension(name, call, trace),
    ];
  }

  #updated(call: Update, trace: Trace): Outcome {
    const isIndex = is(call, INDEX_UPDATES) || call.type === "IndexTargetNode";
    if (trace.path.length === 0) {
      if (isIndex) return canTakeIndex(argumentsOf(call)[0], trace) ? changedBy(trace, "[]=", call) : [];
      return trace.guess ? [] : changedBy(trace, "=", call);
    }
    if (is(call, ["IndexTargetNode", "CallTargetNode"])) return [];
    const inside = is(call, INDEX_UPDATES)
      ? pathAt(trace.path, argumentsOf(call)[0])
      : pathUnder(trace.path, call.readName);
    return inside ? [moved(trace, call, inside)] : [];
  }

  #sent(call: CallNode, name: Node, trace: Trace): Outcome {
    const { kind, path } = trace;
    const spelling = this.storage.routes.callers.names.spellingOf(name);
    const matters = [...MUTATORS[kind], ...BANG_METHODS[kind], ...RETURNS_SELF[kind]];
    const isHarmless = path.length === 0 && spelling && !matters.some((method) => spelling.test(method));
    return isHarmless ? [] : lost(trace, "sent a method whose name is computed", call);
  }

  #onObject(call: CallNode, name: string, given: readonly Node[], trace: Trace): Outcome {
    if (name === "[]=" && !canTakeIndex(given[0], trace)) return [];
    if (STUBS_RECEIVER.has(name)) return canTakeStub(literalName(given[0]), trace) ? changedBy(trace, name, call) : [];
    if (NAMES_A_METHOD.has(name) && given[0]) return this.#sent(call, given[0], trace);
    if (isMutator(name, trace)) return changedBy(trace, name, call);
    if (name.startsWith("try") && blockOf(call)?.parameters === null)
      return lost(trace, "made the `self` of a block", call);
    const isSame =
      RETURNS_SELF[trace.kind].has(name) && !(name === "to_h" && call.block) && !(name === "scan" && !call.block);
    return [
      ...(YIELDS_SELF.has(name) ? this.blocks.into(call, trace) : []),
      ...(isSame ? [resultOf(call, trace, [])] : []),
    ];
  }

  readonly #refinements = once(() =>
    this.storage.routes.members.hierarchy.corpus.named("refine").filter((node) => isCall(node)),
  );

  /** A method that the project itself adds to Array, Hash or String. */
  #inCoreExtension(name: string, site: Node, trace: Trace): Outcome {
    const { members } = this.storage.routes;
    if (
      !name.endsWith("?") &&
      members.own(Owner.of(classOf(trace)), name).some(({ node }) => node && node.type !== "DefNode")
    )
      return lost(trace, `sent \`${name}\`, which the project adds to its class,`, site);
    if (!this.storage.targets.mayBeDefined(name)) return [];
    const owners = [classOf(trace), "Enumerable", "Object", "Kernel"].map(Owner.of);
    const declared = owners.flatMap((owner) => members.declared(owner, name)).map(({ node }) => node);
    const refined = this.#refinements()
      .filter((call) => owners.includes(Owner.of(constantName(argumentsOf(call)[0]) ?? "")))
      .flatMap((call) => findAll(call, ["DefNode"]).filter((method) => method.name === name));
    return [...declared, ...refined].flatMap((method) => {
      if (method?.type !== "DefNode") return [];
      const entered = entering(trace, site, method);
      return findAll(method, ["SelfNode", "CallNode"]).flatMap((node) => {
        if (node.type === "SelfNode") return [moved(entered, node)];
        return node.receiver ? [] : [moved(entered, node, trace.path, "selfCall")];
      });
    });
  }

  #onContainer(call: CallNode, name: string, given: readonly Node[], trace: Trace): Outcome {
    const { path } = trace;
    if (path[0] === IN_CLOSURE) return this.#onClosure(call, name, trace);
    // A list inside lists is taken apart.
    if (name === "flatten" && given.length === 0 && trace.kind === "array" && path.every(isListStep)) return [];
    // The container may be a struct or an options object, whose keys are readers.
    const field = keyOf(path[0]) === name ? [moved(trace, call, path.slice(1))] : [];
    const results = pathsInResult(name, given, !!call.block, path);
    if (!results) return [...field, ...this.#inUnknownMethod(call, name, trace)];
    const isAddressed =
      positionOf(path[0]) !== undefined || (given[0] && keyOf(path[0]) === (literalName(given[0]) ?? null));
    const picked = isAddressed ? trace : guessed(trace, `it is the element that \`${name}\` picks`, call);
    return [
      ...field,
      ...results.map((result) => resultOf(call, result.length < path.length ? picked : trace, result)),
      ...(REARRANGES.has(name) && call.receiver ? storedIn(trace, call.receiver, results) : []),
      ...this.#yielded(call, name, given, trace),
    ];
  }

  #onClosure(call: CallNode, name: string, trace: Trace): Outcome {
    if (CALLS_CLOSURE.has(name)) return [moved(trace, call, trace.path.slice(1))];
    if (/^(?:itself|dup|clone|freeze|presence|to_proc)$/.test(name)) return [moved(trace, call)];
    return /^(?:curry|>>|<<|tap|then)$/.test(name)
      ? lost(trace, `given by a closure that \`${name}\` takes`, call)
      : [];
  }

  #yielded(call: CallNode, name: string, given: readonly Node[], trace: Trace): Outcome {
    const shapes = collectionMethod(name === "to_h" ? "map" : name, trace.path)?.yields ?? [];
    const operator = FOLDS.has(name) && !call.block ? given.at(-1) : undefined;
    const element = pathIn("e", trace.path);
    if (operator && element) return this.blocks.folded(call, literalName(operator), moved(trace, call, element));
    const hasOwnStart = FOLDS.has(name) && given.length > 0;
    if (name.startsWith("deep_") && shapes.length > 0 && trace.path.length > 1 && !name.includes("keys"))
      return shapes.flatMap((_, position) =>
        this.blocks.into(call, moved(trace, call, [SOMEWHERE]), position, shapes.length),
      );
    return shapes.flatMap((shape, position) => {
      const path = hasOwnStart && position === 0 ? undefined : pathIn(shape, trace.path);
      return path ? this.blocks.into(call, moved(trace, call, path), position, shapes.length) : [];
    });
  }

  /** No list or hash has the method. After a guess, that shows the guess to be wrong. */
  #inUnknownMethod(call: CallNode, name: string, trace: Trace): Outcome {
    const isOtherField = !call.arguments && !call.block && keyOf(trace.path[0]) !== undefined;
    if (trace.guess || isOtherField || isCollectionMethod(name) || name.endsWith("=")) return [];
    const anywhere = moved(guessed(trace, `\`${name}\` hands it out`, call), call, [SOMEWHERE]);
    return [anywhere, ...this.blocks.into(call, anywhere)];
  }
}
