import { localOf } from "./locals.js";
import type { DefNode, Node, ParametersNode } from "./node.js";
import { HASHES, SPLATS } from "./syntax.js";
import { enclosingMethod, findAll, is, scopeOf } from "./traversal.js";
import type { Block } from "./uses.js";

export function parametersOf(callable: DefNode | Block): ParametersNode | undefined {
  const list =
    callable.parameters?.type === "BlockParametersNode" ? callable.parameters.parameters : callable.parameters;
  return list?.type === "ParametersNode" ? list : undefined;
}

/** The reads of `it`, `_1` and `_2` that belong to a block. */
export const implicitParameterReads = (block: Block): Node[] =>
  is(block.parameters, ["ItParametersNode", "NumberedParametersNode"])
    ? findAll(block, ["ItLocalVariableReadNode", "LocalVariableReadNode"]).filter(
        (read) => scopeOf(read) === block && (read.type === "ItLocalVariableReadNode" || /^_\d$/.test(read.name)),
      )
    : [];

/** The method whose block an expression is: a read of its `&block`, or a bare `&`. */
export function methodOfBlockParameter(node: Node): DefNode | undefined {
  if (node.type === "BlockArgumentNode") return enclosingMethod(node);
  if (node.type !== "LocalVariableReadNode") return undefined;
  const { scope, mentions, writes } = localOf(node);
  return scope.type === "DefNode" && writes.length === 0 && mentions[0]!.type === "BlockParameterNode"
    ? scope
    : undefined;
}

const takesKeywords = (parameters: ParametersNode | undefined): boolean =>
  !!parameters && (parameters.keywords.length > 0 || !!parameters.keywordRest);

/** Whether a call with these arguments gets past the method's arity check. */
export function accepts(method: DefNode, given: readonly Node[]): boolean {
  if (given.some((argument) => is(argument, SPLATS))) return true;
  const parameters = parametersOf(method);
  if (parameters?.keywordRest?.type === "ForwardingParameterNode") return true;
  const required = (parameters?.requireds.length ?? 0) + (parameters?.posts.length ?? 0);
  const most = parameters?.rest ? Infinity : required + (parameters?.optionals.length ?? 0);
  const spare = takesKeywords(parameters) && is(given.at(-1), HASHES) ? 1 : 0;
  return given.length >= required && given.length - spare <= most;
}

/** A parameter that receives an argument whole, as an element (`*rest`), or as a source of keywords. */
export interface Binding {
  readonly parameter: Node;
  readonly as: "whole" | "element" | "keyword";
}

/** The parameters that may receive one of a call's arguments. */
export function bindingsOf(callable: DefNode | Block, given: readonly Node[], argument: Node): Binding[] {
  const parameters = parametersOf(callable);
  if (!parameters) return [];
  const { requireds, optionals, rest, posts, keywords, keywordRest } = parameters;
  if (keywordRest?.type === "ForwardingParameterNode" && given.indexOf(argument) >= requireds.length) {
    return [{ parameter: keywordRest, as: "element" }];
  }
  const whole = (parameter: Node): Binding => ({ parameter, as: "whole" });
  const inRest: Binding[] = rest ? [{ parameter: rest, as: "element" }] : [];
  const asKeywords = keywords.map((parameter): Binding => ({ parameter, as: "keyword" }));
  const hasKeywords = takesKeywords(parameters) && given.at(-1)?.type === "KeywordHashNode";
  if (hasKeywords && argument === given.at(-1)) return asKeywords.concat(keywordRest ? whole(keywordRest) : []);

  const index = given.indexOf(argument);
  const firstSplat = given.findIndex((each) => is(each, SPLATS));
  if (firstSplat >= 0 && firstSplat <= index)
    return [...requireds, ...optionals, ...posts].slice(firstSplat).map(whole).concat(inRest);
  const fromEnd = given.length - Number(hasKeywords) - index;
  const parameter =
    requireds[index] ?? (fromEnd <= posts.length ? posts.at(-fromEnd) : optionals[index - requireds.length]);
  return parameter ? [whole(parameter)] : inRest;
}
