// What a method's callers, and a block's taker, give to parameters.
import type { CallNode, DefNode, Node } from "../../ruby/node.js";
import { bindingsOf, parametersOf } from "../../ruby/parameters.js";
import { SPLATS, argumentsOf, isCall, isOnSelf, literalName, messageOfCall, pairsOf } from "../../ruby/syntax.js";
import { enclosingMethod, is } from "../../ruby/traversal.js";
import type { Block } from "../../ruby/uses.js";
import { getOrCreate, memoizeWeakly, words } from "../../support/collections.js";
import { isInclusionHook } from "../classes/contexts.js";
import { Owner } from "../classes/owners.js";
import { type BlockUse, usesOfBlock } from "./block-uses.js";
import type { CallSites, Site } from "./call-sites.js";
import { YIELDED_ELEMENTS, YIELDED_FROM_HASH, YIELDS_PAIRS } from "./collections.js";
import { typeOfKept } from "./contents.js";
import { ownerOfType, typeOfOwner } from "./dispatch.js";
import type { Forms } from "./forms.js";
import type { Frame } from "./frames.js";
import type { Helpers } from "./helpers.js";
import type { Inference } from "./inference.js";
import { ANY_HASH, ANY_LIST, JBUILDER } from "./known-results.js";
import {
  INTEGER,
  NOTHING,
  type SingleType,
  type Type,
  UNKNOWN,
  either,
  elementOf,
  instanceOf,
  isExact,
  mapOptions,
  optionsOf,
  relationOf,
  truthyPartOf,
  unionOf,
} from "./type.js";

const YIELDS_RECEIVER = words("tap then yield_self try try!");
const YIELDS_NEW_RECORD = words(
  "new build create create! find_or_create_by find_or_create_by! find_or_initialize_by first_or_create first_or_create! first_or_initialize",
);
const FOLDS = words("inject reduce");
const COUNTS = words("times upto downto");
/** Without a block, these leave the elements to the next call's. */
const ENUMERATES = words("each map collect select reject flat_map find_each filter_map");

const yieldKeysOf = memoizeWeakly<DefNode, Map<string, object>>(() => new Map());

/** Whether a call leaves a parameter's default unused. */
function isPassed(parameter: Node, method: DefNode, given: readonly Node[]): boolean {
  if (parameter.type === "OptionalKeywordParameterNode")
    return (
      given.at(-1)?.type === "KeywordHashNode" &&
      pairsOf(given.at(-1)).some(({ key }) => literalName(key) === parameter.name)
    );
  return given.some((argument) =>
    bindingsOf(method, given, argument).some((binding) => binding.parameter === parameter),
  );
}

export class Parameters {
  constructor(
    readonly inference: Inference,
    readonly sites: CallSites,
    readonly forms: Forms,
    readonly helpers: Helpers,
  ) {}

  of(parameter: Node, callable: DefNode | Block): Type {
    if (parameter.type === "RestParameterNode") return ANY_LIST;
    if (parameter.type === "KeywordRestParameterNode") return ANY_HASH;
    if (parameter.type === "BlockLocalVariableNode") return NOTHING;
    if (callable.type === "DefNode")
      return this.inference.at(parameter, parameter, () => this.#fromCallers(parameter, callable));
    const list = parametersOf(callable);
    const position = list?.requireds.indexOf(parameter) ?? -1;
    return position < 0 ? UNKNOWN : this.yieldedTo(callable, position, list!.children.length);
  }

  #fromCallers(parameter: Node, method: DefNode): Type {
    if (parameter.type === "BlockParameterNode" || parameter.parent?.type !== "ParametersNode") return UNKNOWN;
    const { inference } = this;
    const { hierarchy } = inference.members;
    // `base` in `def self.included(base)`.
    const module = isInclusionHook(method) ? hierarchy.contexts.inside(method).self : undefined;
    if (module) return typeOfOwner(module.host, hierarchy);
    const frame = inference.frameAt(method);
    const { self, caller }: Partial<Frame> = frame?.routine === method ? frame : {};
    const passedIn = (outer: Frame | undefined, site: Site): Type =>
      inference.within(outer, () => this.#passedAt(site, parameter, method));
    if (caller) {
      const passed = passedIn(caller.frame, { node: caller.call, given: caller.given });
      return isPassed(parameter, method, caller.given) ? passed : this.#orDefault(passed, parameter);
    }
    const sites = inference.within(undefined, () => this.sites.of(method, self && ownerOfType(self.type)));
    if (!sites) return UNKNOWN;
    const keepsSelf = ({ node }: Site): boolean => !isCall(node) || (isOnSelf(node) && method.name !== "initialize");
    return this.#orDefault(
      unionOf(sites, (site) =>
        passedIn(keepsSelf(site) ? inference.frames.around(site.node, self?.type) : undefined, site),
      ),
      parameter,
    );
  }

  #orDefault(passed: Type, parameter: Node): Type {
    return passed.is === "unknown"
      ? passed
      : either(
          passed,
          unionOf(parameter.children, (value) => typeOfKept(value, this.inference)),
        );
  }

  #passedAt({ node, given }: Site, parameter: Node, method: DefNode): Type {
    if (!given) return this.#forwardedBy(enclosingMethod(node)!, parameter, method);
    if (given.some((argument) => is(argument, SPLATS))) return UNKNOWN;
    if (!parameter.type.includes("Keyword")) {
      const bound = given.filter((argument) =>
        bindingsOf(method, given, argument).some((binding) => binding.parameter === parameter),
      );
      return unionOf(bound, (argument) => typeOfKept(argument, this.inference));
    }
    const last = given.at(-1);
    const list = parametersOf(method)!;
    // Before Ruby 3, a hash after the positional arguments gave the keywords.
    if (last?.type !== "KeywordHashNode")
      return given.length > list.requireds.length + list.optionals.length && !list.rest ? UNKNOWN : NOTHING;
    if (last.elements.some((pair) => pair.type !== "AssocNode" || literalName(pair.key) === undefined)) return UNKNOWN;
    const pairs = pairsOf(last).filter(({ key }) => literalName(key) === (parameter as { name?: string }).name);
    return unionOf(pairs, ({ value }) => this.inference.of(value));
  }

  /** A bare `super`, from a method whose parameters are declared alike and never set again. */
  #forwardedBy(override: DefNode, parameter: Node, method: DefNode): Type {
    const own = parametersOf(override)?.children[parametersOf(method)!.children.indexOf(parameter)];
    const isAlike = own?.type === parameter.type && "name" in own && own.name === (parameter as { name?: string }).name;
    const isSet =
      isAlike &&
      override.file
        .tree!.named(own.name)
        .some((node) => /Write|Target/.test(node.type) && enclosingMethod(node) === override);
    return isAlike && !isSet ? this.of(own, override) : UNKNOWN;
  }

  /** The value at a position, for a block that names `count` of them. */
  yieldedTo(block: Block, position: number, count: number): Type {
    const call = block.type === "BlockNode" ? block.parent : undefined;
    return isCall(call) ? this.yieldedBy(call, position, count) : UNKNOWN;
  }

  yieldedBy(call: CallNode, position: number, count: number): Type {
    const form = position === 0 ? this.forms.yieldedBy(call) : undefined;
    if (form) return form;
    const { name } = messageOfCall(call);
    // The sum so far is what the whole call would give.
    if (FOLDS.has(name) && position === 0 && count === 2) return this.#folded(call);
    const source = isCall(call.receiver) && !call.receiver.block && call.receiver.receiver ? call.receiver : undefined;
    const isIndexed =
      source &&
      ((name === "with_index" && ENUMERATES.has(source.name)) ||
        (source.name === "each_with_index" && ENUMERATES.has(name)));
    const receiver = isIndexed
      ? this.inference.of(source.receiver!)
      : isOnSelf(call)
        ? this.sites.selfAt(call)
        : this.inference.of(call.receiver!);
    const helpers = receiver.is === "unknown" ? this.helpers.reachedBy(call) : [];
    if (helpers.length > 0)
      return unionOf(helpers, ({ node }) => this.#yieldedIn(node, undefined, call, position, count));
    if (receiver.is === "unknown") return name === "each_with_index" && position === 1 ? INTEGER : UNKNOWN;
    return mapOptions(truthyPartOf(receiver), (option) => {
      const isJbuilder = option.is === "instance" && option.name === JBUILDER;
      const values = isJbuilder
        ? [this.#yieldedByJbuilder(call)]
        : this.#valuesYielded(option, isIndexed ? "each_with_index" : name, count);
      if (!values) return this.#yieldedByOwnMethod(option, call, position, count);
      // Several parameters take one list apart.
      return values.length === 1 && count > 1 ? elementOf(values[0]!) : (values[position] ?? UNKNOWN);
    });
  }

  /** `json.orders(list) { |order| }`, where any name without a `!` is a key. */
  #yieldedByJbuilder(call: CallNode): Type {
    const isKey = !call.name.endsWith("!");
    const list = isKey || call.name === "array!" ? argumentsOf(call)[0] : isCall(call, "set!") && argumentsOf(call)[1];
    return list ? elementOf(this.inference.of(list)) : UNKNOWN;
  }

  #folded(call: CallNode): Type {
    const receivers = call.receiver ? optionsOf(truthyPartOf(this.inference.of(call.receiver))) : undefined;
    return receivers?.every(({ is }) => is === "list" || is === "relation") ? this.inference.of(call) : UNKNOWN;
  }

  #valuesYielded(receiver: SingleType, name: string, count: number): readonly Type[] | undefined {
    if (YIELDS_RECEIVER.has(name)) return [receiver];
    if (receiver.is === "list") return YIELDED_ELEMENTS.get(name)?.(receiver.element);
    if (receiver.is === "hash")
      return YIELDS_PAIRS.has(name) && count === 2
        ? [receiver.key, receiver.value]
        : YIELDED_FROM_HASH.get(name)?.(receiver);
    if (receiver.is === "instance") return receiver.name === INTEGER.name && COUNTS.has(name) ? [INTEGER] : undefined;
    const { members } = this.inference;
    const model =
      receiver.is === "relation"
        ? receiver.model
        : receiver.is === "class" && members.models.isModel(Owner.of(receiver.name))
          ? receiver.name
          : undefined;
    if (!model || (receiver.is === "class" && members.declared(ownerOfType(receiver), name).length > 0))
      return undefined;
    if (name === "in_batches") return [relationOf(model)];
    return YIELDS_NEW_RECORD.has(name) ? [instanceOf(model)] : YIELDED_ELEMENTS.get(name)?.(instanceOf(model));
  }

  #yieldedByOwnMethod(receiver: SingleType, call: CallNode, position: number, count: number): Type {
    const found = this.inference.members.reachedBy(ownerOfType(receiver), call.name, isExact(receiver));
    if (found.length === 0) return UNKNOWN;
    return unionOf(found, ({ node }) => this.#yieldedIn(node, receiver, call, position, count));
  }

  #yieldedIn(
    method: Node | undefined,
    receiver: SingleType | undefined,
    call: CallNode,
    position: number,
    count: number,
  ): Type {
    const { inference } = this;
    const uses = method?.type === "DefNode" ? usesOfBlock(method) : undefined;
    if (method?.type !== "DefNode" || !uses) return UNKNOWN;
    const invocation = { call, given: argumentsOf(call), block: call.block };
    const frame = inference.frames.entered(method, receiver, invocation, inference.frameAt(call));
    const yielded = (use: BlockUse): Type => {
      if ("passedTo" in use) return this.yieldedBy(use.passedTo, position, count);
      const value = use.values[position];
      const isTakenApart = use.values.length === 1 && count > 1;
      return !value || isTakenApart || use.values.some((each) => is(each, SPLATS)) ? UNKNOWN : inference.of(value);
    };
    // Remembered, since a method may pass its block to itself.
    const key = getOrCreate(yieldKeysOf(method), `${position} ${count}`, () => ({}));
    return inference.within(frame, () => inference.at(method, key, () => unionOf(uses, yielded)));
  }
}
