// What happens to a traced object when it is passed to a method: which code gets it?
import type { CallNode, ForwardingSuperNode, Node } from "../../ruby/node.js";
import { methodOfBlockParameter } from "../../ruby/parameters.js";
import {
  SPLATS,
  argumentsOf,
  constantName,
  isAttributeWrite,
  isCall,
  isOnSelf,
  isSend,
  messageOfCall,
} from "../../ruby/syntax.js";
import { enclosingMethod, is } from "../../ruby/traversal.js";
import type { Invocation } from "../../ruby/uses.js";
import type { Targets } from "../calls/targets.js";
import type { BlockSteps } from "./block-steps.js";
import { coreEffectOf } from "./core-arguments.js";
import { CALLS_CLOSURE } from "./core-methods.js";
import { FrameworkSteps } from "./framework-steps.js";
import { canTakeStub } from "./mutators.js";
import { FACTORIES } from "./outside-methods.js";
import { Relays } from "./relays.js";
import { type StorageSteps, slotsOf } from "./storage-steps.js";
import { stubOn } from "./stubs.js";
import { type Outcome, type Trace, changedBy, entering, guessed, lost, moved } from "./trace.js";

/** How many values a splat is taken to stand for. */
const SPLAT_POSITIONS = [0, 1, 2, 3];

/** The ways in which an argument can stand among those that a block gets. */
function positionsOf(argument: Node, given: readonly Node[]): (readonly [position: number, count: number])[] {
  if (!given.some((each) => is(each, SPLATS))) return [[given.indexOf(argument), given.length]];
  return [[0, 1], ...SPLAT_POSITIONS.map((position) => [position, SPLAT_POSITIONS.length] as const)];
}

export class ArgumentSteps {
  readonly #framework: FrameworkSteps;
  readonly #relays: Relays;

  constructor(
    readonly storage: StorageSteps,
    readonly blocks: BlockSteps,
  ) {
    this.#framework = new FrameworkSteps(storage);
    this.#relays = new Relays(storage.routes.callers);
  }

  step(call: Invocation, argument: Node, trace: Trace): Outcome {
    if (call.type === "CallNode") return this.#sent(call, argument, trace);
    const given = argumentsOf(call);
    if (call.type === "SuperNode") {
      const targets = this.storage.targets.ofSuper(call);
      const outside = targets.isCertain ? [] : this.#framework.toSuper(call, trace);
      return [...outside, ...this.#entered(targets, call, given, argument, trace)];
    }
    const method = enclosingMethod(call);
    if (!method) return lost(trace, "yielded by a template", call);
    return positionsOf(argument, given).flatMap((place) => this.blocks.yieldedBy(method, trace, ...place));
  }

  /** The right side of `total += value`. */
  asOperand(write: Node, operator: string, trace: Trace): Outcome {
    const targets = { callables: this.#relays.changingOperators(operator), isCertain: false };
    return this.#entered(targets, write, [trace.node], trace.node, trace, operator);
  }

  /** The trace's path starts at the list of arguments. */
  throughBareSuper(call: ForwardingSuperNode, trace: Trace): Outcome {
    const { callables, isCertain } = this.storage.targets.ofSuper(call);
    const argument = moved(trace, call, trace.path.slice(1));
    if (!isCertain) return this.#framework.toSuper(call, argument);
    return callables.flatMap((callable) => {
      const slots = slotsOf(callable);
      const isAnonymous =
        slots.some((slot) => "name" in slot && !slot.name) || /\(\s*\.\.\./.test(callable.file.text(callable));
      if (isAnonymous) return lost(trace, "passed on by `super` without a name", call);
      return [
        ...this.storage.takeApart(slots, entering(trace, call, callable)),
        ...this.storage.intoKeywords(callable, entering(argument, call, callable)),
      ];
    });
  }

  #sent(call: CallNode, argument: Node, trace: Trace): Outcome {
    const { targets } = this.storage;
    const { name, arguments: given } = messageOfCall(call);
    if (!given.includes(argument)) return [];
    if (isSend(call) && name === call.name && !targets.of(call).isCertain)
      return argument === given[0] && !is(argument, SPLATS)
        ? []
        : lost(trace, "passed to a method whose name is computed", call);
    const stub = trace.path.length === 0 ? stubOn(call) : undefined;
    if (stub) return canTakeStub(stub.name, trace) ? changedBy(trace, "a stub", call) : [];
    if (call.receiver && CALLS_CLOSURE.has(name) && methodOfBlockParameter(call.receiver))
      return positionsOf(argument, given).flatMap((place) => this.blocks.intoClosure(call.receiver!, trace, ...place));

    const core = coreEffectOf({ call, name, given, argument }, trace, this.storage);
    // Almost every `==`, `+` and `[]` is Ruby's own, so the project's are only followed on a known receiver.
    const isRubys =
      !/^\w/.test(name) && !isOnSelf(call) && !targets.types.of(call.receiver!) && !targets.closureOf(call.receiver!);
    // Suites wrap the factories' methods, to switch a check off around them.
    const isFactory = trace.kind === "string" && FACTORIES.has(constantName(call.receiver) ?? "");
    const ownStores = isRubys && name === "[]=" && trace.kind === "string" ? targets.methodsNamed(name) : [];
    const found = isRubys || isFactory ? { callables: ownStores, isCertain: false } : targets.of(call);
    const relay = found.isCertain ? undefined : this.#relays.of(call, name, given);
    const inside = [
      ...this.#entered(found, call, given, argument, trace),
      ...(relay?.given.includes(argument)
        ? this.#entered({ ...relay, isCertain: false }, call, relay.given, argument, trace)
        : []),
    ];
    if (found.isCertain) {
      const interceptors = targets.interceptorsOf(name).filter((method) => !found.callables.includes(method));
      return [
        ...inside,
        // Its `super` does what Ruby's method does.
        ...(core && call.receiver && targets.isOwnCollection(call.receiver) ? core : []),
        ...this.#entered({ callables: interceptors, isCertain: false }, call, given, argument, trace),
        // An assignment gives its value, whatever the writer returns.
        ...(isAttributeWrite(call) ? [{ ...moved(trace, call), isIncidental: true }] : []),
      ];
    }
    if (core) return [...inside, ...core];
    if (name === "call" && !targets.isOnGem(call))
      return lost(trace, "handed to a closure or an object that cannot be told", call);
    const known = this.#framework.step({ call, name, given, argument }, trace);
    if (known) return [...inside, ...known];
    if (targets.mayBeCaught(call)) return lost(trace, "passed to a `method_missing`", call);
    return !isRubys && targets.staysInProject(call)
      ? inside
      : [...inside, ...this.#framework.unseen(call, name, trace)];
  }

  #entered(
    { callables, isCertain }: Targets,
    site: Node,
    given: readonly Node[],
    argument: Node,
    trace: Trace,
    name = isCall(site) ? messageOfCall(site).name : "super",
  ): Outcome {
    return callables.flatMap((callable) => {
      const there = isCertain ? trace : guessed(trace, `this method is what \`${name}\` calls`, site);
      return this.storage.intoParameters(callable, site, given, argument, there);
    });
  }
}
