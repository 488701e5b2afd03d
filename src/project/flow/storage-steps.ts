// How a traced object moves through variables, containers and parameters.
import { LOCAL_WRITES, isLocalMention, localOf } from "../../ruby/locals.js";
import type { Node } from "../../ruby/node.js";
import { type Binding, bindingsOf, implicitParameterReads, parametersOf } from "../../ruby/parameters.js";
import {
  CONSTANT_READS,
  CONSTANT_WRITES,
  INDEX_UPDATES,
  argumentsOf,
  isCall,
  isOnSelf,
  literalName,
} from "../../ruby/syntax.js";
import { findAll, is, textOf, unwrap } from "../../ruby/traversal.js";
import type { Block } from "../../ruby/uses.js";
import { getOrCreate } from "../../support/collections.js";
import type { Callable, CallTargets } from "../calls/targets.js";
import type { Corpus, TextMention } from "../search/corpus.js";
import { ACCUMULATES, LEAVES_HASH_ALONE, RETURNS_SELF } from "./core-methods.js";
import type { Route, Routes } from "./routes.js";
import { type TextUse, textUseOf } from "./text-changes.js";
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

const MAX_CALL_DEPTH = 2;
const FORWARDERS = ["ForwardingArgumentsNode", "ForwardingSuperNode", "SplatNode", "AssocSplatNode"] as const;
const TARGETS = [
  "RequiredParameterNode",
  "LocalVariableTargetNode",
  "InstanceVariableTargetNode",
  "ClassVariableTargetNode",
  "GlobalVariableTargetNode",
  "CallTargetNode",
] as const;

export class StorageSteps {
  readonly #mentions = new Map<string, TextMention[]>();

  constructor(
    readonly routes: Routes,
    readonly targets: CallTargets,
    readonly corpus: Corpus,
  ) {}

  /** Follows a route. The calls that led here no longer matter once the object is stored beyond the method. */
  along({ hops, names }: Route, trace: Trace, isLocal = false): Outcome {
    const weight = weightOfGuess(hops.filter(({ isCertain }) => !isCertain).length);
    const traces = hops.map((hop): Trace => ({
      kind: trace.kind,
      node: hop.node,
      path: hop.isList ? [IN_LIST, ...trace.path] : trace.path,
      calls: isLocal ? trace.calls : [],
      guesses: trace.guesses + (hop.isCertain ? 0 : weight),
      isSpeculative: trace.isSpeculative,
      isIncidental: trace.isIncidental,
    }));
    return [
      ...names.flatMap((name) => this.#textMentions(name, trace).flatMap((mention) => this.#inText(mention, trace))),
      ...traces,
    ];
  }

  #textMentions(name: string, { kind, path }: Trace): TextMention[] {
    // A method's name is also a word of prose, so for one only a visible change counts.
    const matters = (use: TextUse): boolean => (/^[A-Z@$]/.test(name) ? use.kind !== "read" : use.kind === "changed");
    return getOrCreate(this.#mentions, `${name} ${kind} ${path.length > 0}`, () =>
      this.corpus.textMentions(name, (mention) => matters(textUseOf(mention, kind, path.length > 0))),
    );
  }

  #inText(mention: TextMention, trace: Trace): Outcome {
    const use = textUseOf(mention, trace.kind, trace.path.length > 0);
    if (use.kind === "changed") return [changedBy(use.by, mention)];
    if (use.kind === "read" || trace.isSpeculative) return [];
    if (use.kind === "aliased" || ACCUMULATES.has(use.method ?? ""))
      return [{ what: "given another name in text that cannot be parsed", at: mention }];
    const methods = use.method ? this.targets.methodsNamed(use.method) : [];
    const parameters = methods.flatMap((method) => parametersOf(method)?.children ?? []);
    const inside = parameters.flatMap((parameter) =>
      this.intoVariable(parameter, { ...trace, guesses: trace.guesses + weightOfGuess(parameters.length) }),
    );
    return [
      ...inside,
      ...(LEAVES_HASH_ALONE.has(use.method ?? "")
        ? []
        : leaves(trace, "handed on in text that cannot be parsed", mention)),
    ];
  }

  intoVariable(write: Node, trace: Trace): Outcome {
    if (is(write, INDEX_UPDATES))
      return this.intoContainer(
        write.receiver!,
        moved(trace, write, [underKey(literalName(argumentsOf(write)[0])), ...trace.path]),
      );
    if (write.type === "MultiTargetNode") return this.intoTargets([write], trace);
    return this.along(this.routes.fromWrite(write), trace, isLocalMention(write));
  }

  /** `a, (b, c) = value` and patterns: any of the variables may get any element. */
  intoTargets(targets: readonly Node[], trace: Trace): Outcome {
    const variables = targets.flatMap((target) => findAll(target, TARGETS));
    const isFlat = targets.every((target) => is(target, TARGETS));
    const inner = trace.path.slice(1);
    const paths = isFlat && trace.path.length > 0 ? [inner] : [trace.path, inner, inner.slice(1)];
    return variables.flatMap((variable) =>
      paths.flatMap((path) => this.intoVariable(variable, moved(trace, variable, path))),
    );
  }

  /** The object is now inside whatever `holder` evaluates to; `trace.path` leads from there to it. */
  intoContainer(holder: Node, trace: Trace): Outcome {
    const node = unwrap(holder);
    if (node.type === "LocalVariableReadNode") {
      const { reads, writes, isParameter } = localOf(node);
      const sources = writes.flatMap((write) =>
        write.type === "LocalVariableWriteNode" &&
        /VariableRead|Constant/.test(write.value.type) &&
        write.value.type !== node.type
          ? [write.value]
          : [],
      );
      return [
        ...reads.map((read) => moved(trace, read)),
        ...sources.flatMap((source) => this.intoContainer(source, trace)),
        ...(isParameter ? this.#intoCallersContainer(node, trace) : []),
      ];
    }
    if (is(node, CONSTANT_READS)) {
      const { constants, definitions } = this.routes.members.hierarchy;
      const [definition] = definitions.of(constants.resolve(node) ?? "");
      if (is(definition, CONSTANT_WRITES)) return this.along(this.routes.fromConstant(definition), trace);
    } else if (/Variable|OrWrite/.test(node.type) || is(node, LOCAL_WRITES)) return this.intoVariable(node, trace);
    else if (isCall(node, "[]", "fetch") && node.receiver) {
      return this.intoContainer(
        node.receiver,
        moved(trace, node, [underKey(literalName(argumentsOf(node)[0])), ...trace.path]),
      );
    } else if (isCall(node) && node.receiver && (node.name === "<<" || RETURNS_SELF.array.has(node.name)))
      return this.intoContainer(node.receiver, trace);
    else if (is(node, ["ArrayNode", "HashNode"])) return [];
    const stored = leaves(trace, `stored in \`${textOf(node).split("\n")[0]}\`, where it cannot be followed`, node);
    return [
      ...stored,
      ...(isCall(node) ? this.along(this.routes.fromAttribute(node, node.name), trace) : []),
      ...(isCall(node) && isOnSelf(node) ? this.#intoReturned(node, trace) : []),
    ];
  }

  /** `items << X`, where `items` is a method that hands out a variable. */
  #intoReturned(call: Node, trace: Trace): Outcome {
    const callables = isCall(call) ? this.targets.of(call).callables : [];
    return callables.flatMap((method) =>
      method.type === "DefNode" ? this.along(this.routes.fromReturn(method), trace) : [],
    );
  }

  /** A container that came in as a parameter belongs to the caller too. */
  #intoCallersContainer(read: Parameters<typeof localOf>[0], trace: Trace): Outcome {
    const { scope } = localOf(read);
    if (scope.type !== "DefNode")
      return isCall(scope.parent) && /^(?:each_with_object|with_object|inject|reduce|tap)$/.test(scope.parent.name)
        ? [moved(trace, scope.parent)]
        : [];
    const sites = this.routes.callers.ofMethod(scope).flatMap(({ node }) => (isCall(node) ? argumentsOf(node) : []));
    const variables = sites
      .filter((argument) => argument.type === "LocalVariableReadNode")
      .flatMap((argument) => localOf(argument).reads);
    return variables.map((node) => ({
      ...moved(trace, node),
      calls: [],
      guesses: trace.guesses + weightOfGuess(sites.length),
    }));
  }

  intoParameters(callable: Callable, site: Node, given: readonly Node[], argument: Node, trace: Trace): Outcome {
    const entered: Trace = { ...trace, calls: [{ site, callable }, ...trace.calls].slice(0, MAX_CALL_DEPTH) };
    const implicit =
      callable.type === "DefNode" ? [] : implicitParameterReads(callable).map((read) => moved(entered, read));
    return [
      ...implicit,
      ...bindingsOf(callable, given, argument).flatMap((binding) => this.intoBinding(binding, callable, entered)),
    ];
  }

  intoBinding({ parameter, as }: Binding, callable: Callable, trace: Trace): Outcome {
    const key = is(parameter, ["RequiredKeywordParameterNode", "OptionalKeywordParameterNode"])
      ? parameter.name
      : undefined;
    const path =
      as === "keyword" ? pathInside(trace.path, key) : as === "element" ? [IN_LIST, ...trace.path] : trace.path;
    if (!path) return [];
    const isNamed = isLocalMention(parameter) ? !!parameter.name : parameter.type === "MultiTargetNode";
    // A bare `super`, `...` and `*` pass parameters on without naming them.
    const forwards = findAll(callable, FORWARDERS).flatMap((node): Trace[] => {
      if (node.type === "ForwardingSuperNode") return [{ ...moved(trace, node, trace.path), isForwarded: true }];
      return !isNamed && node.children.length === 0 ? [{ ...moved(trace, node, path), isForwarded: true }] : [];
    });
    return [...forwards, ...(isNamed ? this.intoVariable(parameter, moved(trace, parameter, path)) : [])];
  }

  /** Gives a block's parameters a value; `skip` leading ones cannot receive it. */
  intoBlock(block: Block, trace: Trace, skip = 0): Outcome {
    const parameters = parametersOf(block)?.children.slice(skip) ?? [];
    return [
      ...implicitParameterReads(block).map((read) => moved(trace, read)),
      ...parameters.flatMap((parameter) => this.intoVariable(parameter, trace)),
    ];
  }
}
