// What happens to a traced object when it is passed to a method.
import type { CallNode, Node, YieldNode } from "../../ruby/node.js";
import { parametersOf } from "../../ruby/parameters.js";
import {
  argumentsOf,
  blockOf,
  constantName,
  isAttributeWrite,
  isCall,
  isOnSelf,
  literalName,
  literalNames,
  messageOfCall,
} from "../../ruby/syntax.js";
import { enclosingMethod } from "../../ruby/traversal.js";
import type { Invocation } from "../../ruby/uses.js";
import type { Targets } from "../calls/targets.js";
import { instanceSideOf } from "../classes/owners.js";
import { isView } from "../layout.js";
import {
  ACCUMULATES,
  CHANGES_ARGUMENT,
  COMBINES,
  COPIES_HASH,
  LEAVES_HASH_ALONE,
  RETURNS_ARGUMENT,
  STORES_ARGUMENT,
  STORES_ELEMENTS,
} from "./core-methods.js";
import type { StorageSteps } from "./storage-steps.js";
import {
  IN_LIST,
  type Outcome,
  type Trace,
  changedBy,
  leaves,
  moved,
  pathInside,
  underKey,
  weightOfGuess,
} from "./trace.js";

const NO_TARGETS: Targets = { callables: [], isCertain: false };

/** `expect(X).to receive(...)` puts a stub on X. */
function isStubbedBy(call: CallNode): boolean {
  const expectation = isCall(call, "expect") && isCall(call.parent) ? call.parent : undefined;
  return CHANGES_ARGUMENT.has(call.name)
    ? isOnSelf(call)
    : !!expectation?.arguments && /^receive/.test(call.file.text(expectation.arguments));
}

export class ArgumentSteps {
  constructor(readonly storage: StorageSteps) {}

  step(call: Invocation, argument: Node, trace: Trace): Outcome {
    if (call.type === "YieldNode") return this.#yielded(call, argument, trace);
    if (call.type === "SuperNode")
      return this.#called(this.storage.targets.ofSuper(call), call, argumentsOf(call), argument, trace, "super");
    const { name, arguments: given } = messageOfCall(call);
    if (!given.includes(argument)) return [];
    if (trace.path.length === 0 && isStubbedBy(call)) return [changedBy("a stub", call)];
    const builtIn = this.#builtIn(call, name, given, argument, trace);
    // Almost every `==`, `+` and `[]` is Ruby's own, so the project's are only followed on a known receiver.
    const isCommon = builtIn !== undefined || LEAVES_HASH_ALONE.has(name);
    const isReceiverKnown = isOnSelf(call) || this.storage.targets.types.of(call.receiver!) !== undefined;
    const targets = isCommon && !isReceiverKnown && !/^\w/.test(name) ? NO_TARGETS : this.storage.targets.of(call);
    const inside = this.#called(
      targets,
      call,
      given,
      argument,
      trace,
      isCommon || this.#copiesHash(call) ? undefined : name,
    );
    return [...inside, ...(targets.isCertain ? [] : (builtIn ?? this.#intoAttributes(call, trace)))];
  }

  /** A bare `super` passes every parameter on. */
  stepThroughSuper(call: Extract<Node, { type: "ForwardingSuperNode" }>, trace: Trace): Outcome {
    const { callables, isCertain } = this.storage.targets.ofSuper(call);
    const inside = callables.flatMap((callable) =>
      (parametersOf(callable)?.children ?? []).flatMap((parameter) => {
        const as =
          parameter.type === "RestParameterNode"
            ? "element"
            : /^(?:Required|Optional)Keyword/.test(parameter.type)
              ? "keyword"
              : "whole";
        return this.storage.intoBinding({ parameter, as }, callable, {
          ...moved(trace, call),
          calls: [{ site: call, callable }],
        });
      }),
    );
    return isCertain ? inside : leaves(trace, "passed to `super`, which is outside the project", call);
  }

  #called(
    { callables, isCertain }: Targets,
    site: Node,
    given: readonly Node[],
    argument: Node,
    trace: Trace,
    outsideName?: string,
  ): Outcome {
    const entered = { ...trace, guesses: trace.guesses + (isCertain ? 0 : weightOfGuess(callables.length)) };
    const isOwn = isCertain || (callables.length > 0 && isCall(site) && !site.receiver);
    const outside =
      isOwn || !outsideName ? [] : leaves(trace, `passed to \`${outsideName}\`, which may change a hash`, site);
    return [
      ...outside,
      ...callables.flatMap((callable) => this.storage.intoParameters(callable, site, given, argument, entered)),
    ];
  }

  #copiesHash(call: CallNode): boolean {
    const { members, callers } = this.storage.routes;
    const type = call.name === "new" && call.receiver ? callers.types.of(call) : undefined;
    return !!type && (COPIES_HASH.has(type) || members.models.isModel(type));
  }

  /** The effect of one of Ruby's or Rails' own methods; undefined if the name is none of those. */
  #builtIn(call: CallNode, name: string, given: readonly Node[], argument: Node, trace: Trace): Outcome | undefined {
    const { storage } = this;
    const { receiver } = call;
    const isContainer = trace.path.length > 0;
    if (receiver && STORES_ARGUMENT.has(name)) {
      const isKeyed = name === "[]=" || name === "store";
      if (isKeyed && argument !== given.at(-1)) return [];
      const stored = moved(trace, call, [isKeyed ? underKey(literalName(given[0])) : IN_LIST, ...trace.path]);
      return [isKeyed ? moved(trace, call) : stored, ...storage.intoContainer(receiver, stored)];
    }
    if (receiver && STORES_ELEMENTS.has(name))
      return isContainer && name !== "update" ? [moved(trace, call), ...storage.intoContainer(receiver, trace)] : [];
    if (COMBINES.has(name)) return isContainer ? [moved(trace, call)] : [];
    if (RETURNS_ARGUMENT.has(name)) return name === "fetch" && argument === given[0] ? [] : [moved(trace, call)];
    if (ACCUMULATES.has(name)) return [moved(trace, call), ...this.#accumulated(call, trace)];
    if (isCall(call, "new") && /^(?:Hash|Array|StringIO|SimpleDelegator)$/.test(constantName(receiver) ?? "")) {
      if (constantName(receiver) === "Array" && given.length === 1) return isContainer ? [moved(trace, call)] : [];
      return [
        moved(trace, call, /^(?:Hash|Array)$/.test(constantName(receiver)!) ? [IN_LIST, ...trace.path] : trace.path),
      ];
    }
    if (name === "instance_variable_set" || name === "class_variable_set") {
      const variable = literalName(given[0]);
      return variable && isOnSelf(call) ? storage.along(storage.routes.fromVariable(call, variable), trace) : undefined;
    }
    if (name === "const_set" || name === "stub_const")
      return isContainer ? undefined : [{ what: `given another name by \`${name}\``, at: call }];
    return /^(?:class_attribute|\w*[cm]attr_\w+|attribute|config_accessor)$/.test(name)
      ? this.#asDefault(call, trace)
      : undefined;
  }

  #accumulated(call: CallNode, trace: Trace): Outcome {
    const block = blockOf(call);
    const symbol = literalName(call.block?.type === "BlockArgumentNode" ? call.block.expression : argumentsOf(call)[1]);
    if (!block)
      return symbol && /^(?:[+|&*-]|merge)$/.test(symbol) ? [] : [{ what: `filled by \`${call.name}\``, at: call }];
    const memo = parametersOf(block)?.requireds.at(call.name.endsWith("object") ? -1 : 0);
    return memo ? this.storage.intoVariable(memo, trace) : this.storage.intoBlock(block, trace);
  }

  /** `class_attribute :options, default: X`. */
  #asDefault(call: CallNode, trace: Trace): Outcome {
    const { routes } = this.storage;
    const path = pathInside(trace.path, "default");
    const owner = routes.members.hierarchy.contexts.at(call).definee;
    if (!path || !owner) return [];
    return literalNames(argumentsOf(call)).flatMap((name) =>
      this.storage.along(routes.fromAccessor(owner, name, call), moved(trace, call, path)),
    );
  }

  /** Arguments that a gem's code turns into attributes or locals, which the project then reads. */
  #intoAttributes(call: CallNode, trace: Trace): Outcome {
    const { routes, corpus } = this.storage;
    if (isAttributeWrite(call))
      return [moved(trace, call), ...this.storage.along(routes.fromAttribute(call, call.name.slice(0, -1)), trace)];
    if (call.name === "render" && !call.receiver) {
      const local = trace.path.findIndex((step) => step.startsWith(":") && step !== ":locals");
      const reads =
        local < 0
          ? []
          : corpus
              .named(trace.path[local]!.slice(1))
              .filter((node) => isCall(node) && !node.receiver && isView(node.file.path));
      return this.storage.along(
        { hops: reads.map((node) => ({ node, isCertain: false })), names: [] },
        moved(trace, call, trace.path.slice(local + 1)),
      );
    }
    const type =
      call.name === "new"
        ? call.receiver
          ? routes.callers.types.of(call.receiver)
          : routes.callers.types.selfAt(call)
        : undefined;
    const instance = type && instanceSideOf(type);
    if (!instance) return [];
    if (instance === "OpenStruct") return trace.path.length > 0 ? [moved(trace, call)] : [];
    const isKeyed = !!trace.path[0]?.startsWith(":");
    const fields = isKeyed
      ? routes.members.declared(instance, trace.path[0]!.slice(1))
      : routes.members.structFieldsOf(instance);
    const stored = moved(trace, call, isKeyed ? trace.path.slice(1) : trace.path);
    return fields.flatMap(({ owner, name, kind, node }) =>
      kind === "accessor" && node ? this.storage.along(routes.fromAccessor(owner, name, node), stored) : [],
    );
  }

  #yielded(call: YieldNode, argument: Node, trace: Trace): Outcome {
    const method = enclosingMethod(call);
    if (!method) return [];
    const [entry] = trace.calls;
    const sites =
      entry?.callable === method
        ? [{ node: entry.site, isCertain: true }]
        : this.storage.routes.callers.ofMethod(method);
    const inBlocks = sites.flatMap(({ node, isCertain }): Outcome => {
      if (!isCall(node) || !node.block) return [];
      const block = blockOf(node);
      const what = "yielded to a block that cannot be followed";
      if (!block)
        return trace.guesses === 0 && trace.path.length === 0 ? [{ what, at: node }] : leaves(trace, what, node);
      return this.storage.intoParameters(block, call, argumentsOf(call), argument, {
        ...trace,
        calls: [],
        guesses: trace.guesses + (isCertain ? 0 : weightOfGuess(sites.length)),
      });
    });
    return sites.length > 0 ? inBlocks : leaves(trace, "yielded to code outside the project", call);
  }
}
