// A traced object has been put into a container. Going back to where that was made finds all the names it has.
import { type LocalMention, isLocalMention, localOf } from "../../ruby/locals.js";
import type { CallNode, DefNode, Node } from "../../ruby/node.js";
import { bindingsOf } from "../../ruby/parameters.js";
import { branchesOf, returnedBy } from "../../ruby/results.js";
import {
  CONSTANT_READS,
  CONSTANT_WRITES,
  INDEX_UPDATES,
  SUPERS,
  argumentsOf,
  constantName,
  isCall,
  messageOfCall,
  optionOf,
} from "../../ruby/syntax.js";
import { is } from "../../ruby/traversal.js";
import { type Block, useOf } from "../../ruby/uses.js";
import type { Owner } from "../classes/owners.js";
import { collectionMethod, isCollectionMethod } from "./collection-methods.js";
import { pathsUnderIndex } from "./collection-results.js";
import { ACCUMULATES, FOLDS, RETURNS_SELF, STORES_ARGUMENT, STORES_ELEMENTS, YIELDS_SELF } from "./core-methods.js";
import { COPIES_COLLECTION, WRITES_TEXT } from "./outside-methods.js";
import { IN_LIST, SOMEWHERE, keyOf } from "./paths.js";
import { type StorageSteps, slotsOf } from "./storage-steps.js";
import {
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

const HOLDS_NOTHING = /^(?:Interpolated)?(?:X?String|Symbol|Integer|Float|Nil|True|False|Range|RegularExpression)Node$/;
const GETTERS = /^(?:\[\]|fetch|at|dig|first|second|third|last|sole|sample|find|detect|min_by|max_by)$/;
const SHARED_VARIABLE = /^(?:Instance|Class|Global)Variable/;

const back = (trace: Trace, node: Node): Trace[] => storedIn(trace, node, [trace.path], trace.opened);
const valueOf = (node: Node): Node[] => (/(?<!Operator)WriteNode$/.test(node.type) ? [node.children.at(-1)!] : []);

/** A list that has been taken out of another is one step further from that one's maker. */
const backThroughGetter = (trace: Trace, container: Node, index?: Node): Trace[] =>
  storedIn(trace, container, pathsUnderIndex(index, trace.path), (trace.opened ?? 0) + 1);

/** The values that code puts into a container, which may be the inner one that holds the object. */
function backIntoElements(trace: Trace, elements: readonly Node[]): Trace[] {
  const { path, opened } = trace;
  return opened ? elements.flatMap((element) => storedIn(trace, element, [path.slice(1)], opened - 1)) : [];
}

function storedBy(read: Node): readonly Node[] {
  const use = useOf(read);
  if (use.kind !== "receiver") return [];
  if (is(use.call, INDEX_UPDATES)) return [use.call.value];
  return isCall(use.call) && STORES_ARGUMENT.has(use.call.name) ? argumentsOf(use.call).slice(-1) : [];
}

export class HolderSteps {
  constructor(readonly storage: StorageSteps) {}

  step(trace: Trace): Outcome {
    const { node, path, opened = 0 } = trace;
    if (HOLDS_NOTHING.test(node.type)) return [];
    if (!opened && this.#isRecord(node)) return this.#inRecord(node, trace);
    // A path that has been cut short no longer says where the container is.
    if (opened >= path.length - Number(path.at(-1) === SOMEWHERE))
      return lost(trace, "stored too deep to be followed", node);
    const branches = branchesOf(node);
    if (branches) return branches.flatMap((branch) => back(trace, branch));
    if (is(node, ["ArrayNode", "HashNode", "KeywordHashNode"])) {
      const elements = node.elements.map((element) => (element.type === "AssocNode" ? element.value : element));
      return [moved(trace, node), ...backIntoElements(trace, elements)];
    }
    if (isLocalMention(node)) return this.#local(node, trace);
    if (SHARED_VARIABLE.test(node.type)) return this.#variable(node, trace);
    if (is(node, CONSTANT_READS)) return this.#constant(node, trace);
    if (is(node, INDEX_UPDATES))
      return [...back(trace, node.value), ...backThroughGetter(trace, node.receiver!, argumentsOf(node)[0])];
    if (node.type === "CallOrWriteNode")
      return [...back(trace, node.value), ...this.#attribute(node, node.readName, trace)];
    if (node.type === "CallNode") return this.#call(node, trace);
    return this.#unseen(is(node, SUPERS) ? leaves : lost, trace);
  }

  /** A record casts what it is given into a new object, unless the attribute has no type. */
  #inRecord(record: Node, trace: Trace): Outcome {
    const { routes } = this.storage;
    const name = keyOf(trace.path[0]);
    const member = name === undefined ? undefined : routes.members.find(routes.callers.types.of(record)!, name);
    if (!isCall(member?.node, "attribute")) return [];
    const value = moved(guessed(trace, "the attribute's type does not copy it", record), record, trace.path.slice(1));
    return this.storage.along(routes.attributes.fromAccessor(member.owner, member.name, member.node), value);
  }

  #isRecord(node: Node): boolean {
    const { callers, members } = this.storage.routes;
    const type = callers.types.of(node);
    return !!type && members.models.isModel(type);
  }

  #unseen(verdict: typeof lost, trace: Trace): Outcome {
    return [moved(trace, trace.node), ...verdict(trace, `stored in \`${labelOf(trace.node)}\``, trace.node)];
  }

  #local(mention: LocalMention, trace: Trace): Outcome {
    const { mentions, reads, scope } = localOf(mention);
    // `_1` is declared nowhere.
    if (is(scope, ["BlockNode", "LambdaNode"]) && /^_\d$/.test(mention.name ?? ""))
      return [...reads.map((read) => moved(trace, read)), ...this.#blockParameter(mention, scope, trace)];
    const sources = mentions.flatMap((each): Outcome => {
      if (each.type === "LocalVariableReadNode") return [];
      if (each.type === "LocalVariableOperatorWriteNode") return this.storage.intoVariable(each, moved(trace, each));
      if (each.type === "LocalVariableTargetNode") {
        const paired = each.parent?.type === "MultiWriteNode" ? each.parent.value.children : [];
        const value = paired.find((element) => (useOf(element) as { write?: Node }).write === each);
        return value ? back(trace, value) : this.#unseen(lost, trace);
      }
      if (!each.type.endsWith("ParameterNode")) return valueOf(each).flatMap((value) => back(trace, value));
      if (is(scope, ["BlockNode", "LambdaNode"])) return this.#blockParameter(each, scope, trace);
      return this.#parameter(each, scope as DefNode, trace);
    });
    return [...sources, ...backIntoElements(trace, trace.opened ? reads.flatMap(storedBy) : [])];
  }

  #parameter(parameter: LocalMention, method: DefNode, trace: Trace): Outcome {
    const [entry, ...outer] = trace.calls;
    const isEntered = entry?.callable === method;
    const sites = isEntered ? [{ node: entry.site, isCertain: true }] : this.storage.routes.callers.ofMethod(method);
    const isOwn = parameter.type.includes("Rest") && !trace.opened;
    const own = [
      ...this.storage.intoVariable(parameter, moved(trace, parameter)),
      ...parameter.children.flatMap((value) => back(trace, value)),
    ];
    if (isOwn) return own;
    if (sites.length === 0 || method.name === "call") own.push(...this.#unseen(leaves, trace));
    const left = { ...trace, calls: isEntered ? outer : [] };
    const fromCallers = sites.flatMap(({ node, isCertain }): Outcome => {
      const there = isCertain ? left : guessed(left, `\`${method.name}\` is the method that is called`, node);
      if (!is(node, ["CallNode", "SuperNode"])) return lost(there, "stored in an argument that is passed on", node);
      const given = node.type === "CallNode" ? messageOfCall(node).arguments : argumentsOf(node);
      if (parameter.type === "RestParameterNode") return backIntoElements(there, given);
      if (parameter.type.includes("Keyword") && given.at(-1)?.children.some(({ type }) => type === "AssocSplatNode"))
        return lost(there, "stored in an argument that is passed on", node);
      const keyword =
        parameter.type.includes("Keyword") && isCall(node) ? optionOf(node, parameter.name ?? "") : undefined;
      const bound = given.filter((argument) =>
        bindingsOf(method, given, argument).some(
          (binding) => binding.parameter === parameter && binding.as !== "keyword",
        ),
      );
      return (keyword ? [keyword] : bound).flatMap((argument) => back(there, argument));
    });
    return [...own, ...fromCallers];
  }

  #blockParameter(parameter: LocalMention, block: Block, trace: Trace): Outcome {
    const call = block.parent;
    const own = this.storage.intoVariable(parameter, moved(trace, parameter));
    if (block.type === "LambdaNode" || !isCall(call)) return [...own, ...this.#unseen(lost, trace)];
    if (WRITES_TEXT.has(constantName(call.receiver) ?? "")) return [];
    if (COPIES_COLLECTION.has(constantName(call.receiver) ?? "")) return [...own, moved(trace, call)];
    const [start] = argumentsOf(call);
    const isMemo = ACCUMULATES.has(call.name) && parameter === slotsOf(block).at(FOLDS.has(call.name) ? 0 : -1);
    if (isMemo && start) return back(trace, start);
    if (call.receiver && YIELDS_SELF.has(call.name)) return back(trace, call.receiver);
    if (call.receiver && isCollectionMethod(call.name)) return [...own, ...backThroughGetter(trace, call.receiver)];
    const isOwnYield = this.storage.targets.of(call).callables.length > 0 || isCall(call, "lambda", "proc", "new");
    return [...own, ...this.#unseen(isOwnYield ? lost : leaves, trace)];
  }

  #variable(node: Node, trace: Trace): Outcome {
    const { routes } = this.storage;
    const name = labelOf(node);
    const stored = { ...trace, ...NO_CALLS };
    const mentions = routes.variables.mentionsAt(node, name);
    return [
      ...this.storage.intoVariable(node, moved(trace, node)),
      ...mentions.flatMap(({ node: mention, isCertain }) => {
        const there = isCertain ? stored : guessed(stored, `that is the \`${name}\``, mention);
        const elements = trace.opened ? storedBy(mention) : [];
        return [...valueOf(mention).flatMap((value) => back(there, value)), ...backIntoElements(there, elements)];
      }),
      ...this.#givenToWriter(routes.callers.types.selfAt(node), name.replace(/^@+/, ""), stored),
    ];
  }

  #givenToWriter(owner: Owner | undefined, name: string, trace: Trace): Outcome {
    const { members, callers } = this.storage.routes;
    if (!owner || members.find(owner, `${name}=`)?.kind !== "accessor") return [];
    return callers.of(owner, `${name}=`).flatMap(({ node }) => {
      const value = isCall(node) ? argumentsOf(node).at(-1) : undefined;
      return value ? back(guessed(trace, `that is the object whose \`${name}\` is set`, node), value) : [];
    });
  }

  #constant(node: Node, trace: Trace): Outcome {
    const { constants, definitions } = this.storage.routes.members.hierarchy;
    // The environment keeps a copy.
    if (constantName(node) === "ENV") return [];
    const writes = definitions
      .of(constants.resolve(node) ?? "")
      .filter((definition) => is(definition, CONSTANT_WRITES));
    return writes.length > 0
      ? writes.flatMap(({ value }) => back({ ...trace, ...NO_CALLS }, value))
      : this.#unseen(leaves, trace);
  }

  #call(call: CallNode, trace: Trace): Outcome {
    const { name, receiver } = call;
    const made = constantName(receiver) ?? "";
    if (WRITES_TEXT.has(made)) return [];
    const isWrapping = receiver ? made === "Array" && name === "wrap" : name === "Array";
    if (isWrapping) return [moved(trace, call), ...argumentsOf(call).flatMap((each) => back(trace, each))];
    if (COPIES_COLLECTION.has(made)) return [moved(trace, call), ...backIntoElements(trace, argumentsOf(call))];
    const { callables, isCertain } = this.storage.targets.of(call);
    if (name === "new" && trace.kind === "string" && this.storage.targets.isOwnCollection(call))
      return [moved(trace, call)];
    if (name === "new") return this.#unseen(this.storage.targets.isOnGem(call) ? leaves : lost, trace);
    if (receiver && !isCertain && isCollectionMethod(name)) return this.#fromCollection(call, receiver, trace);
    const returned = callables.flatMap((callable) => {
      const entered = entering(
        isCertain ? trace : guessed(trace, `\`${name}\` is the method`, callable),
        call,
        callable,
      );
      return returnedBy(callable).flatMap((value) => back(entered, value));
    });
    const isDefined =
      isCertain ||
      (this.storage.targets.staysInProject(call) &&
        this.storage.routes.attributes.variablesBehind(call, name).length === 0);
    return isDefined ? returned : [...returned, ...this.#attribute(call, name, trace)];
  }

  #fromCollection(call: CallNode, receiver: Node, trace: Trace): Outcome {
    const { name } = call;
    const given = argumentsOf(call);
    if (GETTERS.test(name))
      return [
        ...backThroughGetter(trace, receiver, given[0]),
        ...given.slice(1).flatMap((fallback) => back(trace, fallback)),
        moved(trace, call),
      ];
    const isSame =
      name.endsWith("!") ||
      [RETURNS_SELF.array, RETURNS_SELF.hash, STORES_ARGUMENT, STORES_ELEMENTS].some((names) => names.has(name));
    // A copy shares the containers inside it.
    const sharesInner = !!trace.opened && collectionMethod(name, [IN_LIST])?.gives.length !== 0;
    return [moved(trace, call), ...(isSame || sharesInner ? back(trace, receiver) : [])];
  }

  /** A reader that is no `def` of the project's: an accessor, or a gem's, such as `session`. */
  #attribute(call: Node & { readonly receiver: Node | null }, name: string, trace: Trace): Outcome {
    const { routes } = this.storage;
    const route = routes.attributes.from(call, name, { key: keyOf(trace.path[0]) });
    const stored = { ...trace, ...NO_CALLS };
    const values = routes.attributes.variablesBehind(call, name).flatMap(({ node }) => valueOf(node));
    return [
      moved(trace, call),
      ...this.storage.along(route, moved(trace, call)),
      ...values.flatMap((value) => back(stored, value)),
    ];
  }
}
