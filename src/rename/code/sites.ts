// Follows a name that is written as data, through lists, hashes, variables and methods, to the calls that take it.
import type { App } from "../../project/app.js";
import type { Route } from "../../project/flow/route.js";
import { isLocalMention, localOf, onlyValueOf } from "../../ruby/locals.js";
import type { CallNode, DefNode, Node } from "../../ruby/node.js";
import { bindingsOf, parametersOf } from "../../ruby/parameters.js";
import { CALL_UPDATES, HASHES, INDEX_UPDATES, argumentsOf, blockOf, isCall, literalName } from "../../ruby/syntax.js";
import { closest, is, namedWithin } from "../../ruby/traversal.js";
import { type Block, useOf } from "../../ruby/uses.js";
import { words } from "../../support/collections.js";
import { LOST, type Meaning, OTHER } from "../meaning.js";

/** A name in one argument of a call. */
export interface Site {
  readonly call: CallNode;
  readonly index: number;
  /** The keys that lead from the argument to the name, or to the hash whose key it is. */
  readonly path: readonly string[];
  readonly isKey: boolean;
  /** Whether the name is an element of a list. */
  readonly isListed: boolean;
  readonly word: string;
  /** Where the name is written. */
  readonly origin: Node;
}

export interface Quest {
  readonly word: string;
  readonly origin: Node;
  readonly isKey: boolean;
  /** A piece of text is also followed into the strings that it is part of. */
  readonly isText?: boolean;
  /** Undefined for a call that it does not know. */
  readonly meaningAt: (site: Site) => Meaning | undefined;
  /** The same, for a method that a gem calls to get names. */
  readonly meaningOfResult?: (method: DefNode, path: readonly string[]) => Meaning | undefined;
}

const IN_LIST = 0;
type Steps = readonly (string | typeof IN_LIST)[];

const MAX_STEPS = 400;
const KEEPS_NAMES = words(`
  freeze dup clone deep_dup to_s to_sym to_a to_h to_hash to_set compact compact_blank uniq flatten sort + +@ | - merge deep_merge
  reverse_merge with_defaults except without slice with_indifferent_access symbolize_keys deep_symbolize_keys stringify_keys
  deep_stringify_keys presence permit! to_unsafe_h strip squish strip_heredoc chomp join % tap`);
const ADDS_TO_RECEIVER = words("<< push append unshift prepend concat merge! reverse_merge! deep_merge!");
const GIVES_ARGUMENT = words(`
  + | merge deep_merge reverse_merge with_defaults sql Array wrap sanitize_sql sanitize_sql_array sanitize_sql_for_conditions
  sanitize_sql_for_order`);
const ASKS_NO_NAME = words("empty? any? blank? present? nil? size length ! is_a?");
const LOOKS_UP = words("[] []= fetch dig delete key? has_key?");
const LOOPS = words("each each_with_index map flat_map filter_map collect any? all? none? select reject find detect");

/** The hash literal behind a local that is given nothing else. */
export function hashBehind(expression: Node | null): Node | undefined {
  const value = expression?.type === "LocalVariableReadNode" ? onlyValueOf(expression) : undefined;
  return is(value, HASHES) ? value : undefined;
}

class Search {
  readonly #seen = new Map<Node, Set<string>>();
  #budget = MAX_STEPS;

  constructor(
    readonly quest: Quest,
    readonly app: App,
  ) {}

  from(node: Node, steps: Steps): Meaning[] {
    const known = this.#seen.get(node) ?? new Set();
    if (known.has(steps.join())) return [];
    this.#seen.set(node, known.add(steps.join()));
    if (this.#budget-- < 0) return [LOST];
    const use = useOf(node);
    switch (use.kind) {
      case "passes":
      case "tested":
        return use.to ? this.from(use.to, steps) : [];
      case "discarded":
        return [];
      case "inspected":
        return this.#inspected(node, steps);
      case "element":
        if (use.container.type === "ArgumentsNode") return [LOST];
        return this.from(use.container, [is(use.container, HASHES) ? (use.key ?? "") : IN_LIST, ...steps]);
      case "spread":
        if (use.into.type !== "ArgumentsNode") return this.from(use.into, steps);
        return this.#given(use.into.parent!, use.splat, steps[0] === IN_LIST ? steps.slice(1) : steps);
      case "receiver":
        return this.#asked(use.call, steps);
      case "argument":
        return this.#given(use.call, node, steps);
      case "assigned":
        return is(use.write, [...CALL_UPDATES, ...INDEX_UPDATES]) ? [LOST] : this.#stored(use.write, steps);
      case "returned":
        return this.#returned(use.method, steps);
      case "blockResult":
        return this.#fromLet(use.block, steps);
      default:
        return [LOST];
    }
  }

  #inspected(node: Node, steps: Steps): Meaning[] {
    const text = node.parent?.type === "EmbeddedStatementsNode" ? node.parent.parent : undefined;
    if (text && this.quest.isText) return this.from(text, steps);
    // The attributes of a tag in Haml or Slim.
    return [
      node.file.tree!.template && (this.quest.isKey || node.parent?.type === "AssocNode" || steps.length > 0)
        ? OTHER
        : LOST,
    ];
  }

  #returned(method: DefNode, steps: Steps): Meaning[] {
    const meaning = this.quest.meaningOfResult?.(
      method,
      steps.filter((step) => step !== IN_LIST),
    );
    return meaning ? [meaning] : this.#along({ hops: this.app.callersOf(method), names: [] }, steps);
  }

  #stored(write: Node, steps: Steps): Meaning[] {
    return this.#along(this.app.routeFromWrite(write), steps);
  }

  #along({ hops, gap }: Route, steps: Steps): Meaning[] {
    const found = hops.flatMap(({ node, isCertain, isList }) =>
      isCertain && !isList ? this.from(node, steps) : [LOST],
    );
    return gap || hops.length === 0 ? [...found, LOST] : found;
  }

  #fromLet({ parent }: Block, steps: Steps): Meaning[] {
    const name = isCall(parent, "let", "let!") ? literalName(argumentsOf(parent)[0]) : undefined;
    if (!name) return [LOST];
    // An inner `let` stands in for an outer one, whose readers then get it.
    const around = closest(parent!, ["BlockNode"]) ?? parent!.file.tree!.root;
    const isRead = (node: Node): boolean => isCall(node) && !node.receiver && !node.arguments;
    const near = namedWithin(around, name).filter(isRead);
    const reads = near.length > 0 ? near : parent!.file.tree!.named(name).filter(isRead);
    return reads.length > 0 ? reads.flatMap((read) => this.from(read, steps)) : [LOST];
  }

  #asked(call: Node, steps: Steps): Meaning[] {
    const name = isCall(call) ? call.name : is(call, INDEX_UPDATES) ? "[]=" : "";
    if (LOOKS_UP.has(name)) return this.#lookedUp(call as CallNode, name, steps);
    if (!isCall(call)) return [LOST];
    const block = blockOf(call);
    const converts = /^&:to_s(?:ym)?$/.test(call.block ? call.file.text(call.block) : "");
    if (KEEPS_NAMES.has(name) || ADDS_TO_RECEIVER.has(name) || converts) return this.from(call, steps);
    const element = block && LOOPS.has(name) && steps[0] === IN_LIST ? parametersOf(block)?.requireds[0] : undefined;
    if (element && isLocalMention(element)) return this.#stored(element, steps.slice(1));
    return ASKS_NO_NAME.has(name) && !call.block ? [] : [LOST];
  }

  #lookedUp(call: CallNode, name: string, steps: Steps): Meaning[] {
    const key = literalName(argumentsOf(call)[0]);
    if (key === undefined || steps[0] === IN_LIST) return [LOST];
    if (steps.length > 0) return key === steps[0] && name !== "[]=" ? this.from(call, steps.slice(1)) : [];
    // A lookup in a local's own hash is renamed with it.
    return key !== this.quest.word || hashBehind(call.receiver) ? [] : [LOST];
  }

  #given(call: Node, argument: Node, steps: Steps): Meaning[] {
    if (!isCall(call)) return [LOST];
    const { word, origin, isKey } = this.quest;
    const path = steps.filter((step) => step !== IN_LIST);
    const index = argumentsOf(call).indexOf(argument);
    const meaning = this.quest.meaningAt({
      call,
      index,
      path,
      isKey,
      isListed: steps.at(-1) === IN_LIST,
      word,
      origin,
    });
    if (meaning) return [meaning];
    if (
      GIVES_ARGUMENT.has(call.name) ||
      (call.name === "new" && /Parameters$/.test(call.file.text(call.receiver ?? call)))
    )
      return this.from(call, steps);
    if (ADDS_TO_RECEIVER.has(call.name) && call.receiver?.type === "LocalVariableReadNode") {
      const inside: Steps = /merge|concat/.test(call.name) ? steps : [IN_LIST, ...steps];
      return localOf(call.receiver).reads.flatMap((read) => this.from(read, inside));
    }
    return this.#passed(call, argument, steps);
  }

  #passed(call: CallNode, argument: Node, steps: Steps): Meaning[] {
    const { callables, isCertain } = this.app.targetsOf(call);
    if (callables.length === 0 || (!isCertain && (call.receiver || callables.length > 1))) return [LOST];
    return callables.flatMap((callable) => {
      const bindings = bindingsOf(callable, argumentsOf(call), argument);
      const key = steps[0] ?? (this.quest.isKey ? this.quest.word : undefined);
      const keyword = bindings.find(({ parameter, as }) => as === "keyword" && (parameter as CallNode).name === key);
      if (keyword) return steps.length === 0 ? [OTHER] : this.#stored(keyword.parameter, steps.slice(1));
      const others = bindings.filter(({ as }) => as !== "keyword");
      if (others.length === 0) return [LOST];
      return others.flatMap(({ parameter, as }) =>
        isLocalMention(parameter) ? this.#stored(parameter, as === "element" ? [IN_LIST, ...steps] : steps) : [LOST],
      );
    });
  }
}

/** What a name means at each place that it reaches from an expression: itself, or the hash whose key it is. */
export const meaningsFrom = (start: Node, quest: Quest, app: App, path: readonly string[] = []): Meaning[] =>
  new Search(quest, app).from(start, path);
