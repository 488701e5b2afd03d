// The definitions of FactoryBot and Fabrication, in which a bare name sets or reads an attribute.
import type { CallNode, Node } from "../../ruby/node.js";
import { argumentsOf, callTaking, isCall, literalName, optionOf, constantName } from "../../ruby/syntax.js";
import { closest } from "../../ruby/traversal.js";
import type { Judge } from "../judge.js";
import { type Owners, classNamed } from "../owners.js";

export interface InFactory {
  readonly name: string;
  /** In the block that computes an attribute, or in a callback. */
  readonly isInValue: boolean;
  readonly isTransient: boolean;
}

const isDefinition = (node: Node | undefined | null): node is CallNode =>
  isCall(node, "factory", "Fabricator") || (isCall(node, "define") && constantName(node.receiver) === "Factory");

export function factoryAround(node: Node): InFactory | undefined {
  const takers: CallNode[] = [];
  if (!/\b(?:factory|Fabricator|Factory\.define)\b/.test(node.file.raw)) return undefined;
  for (let block = closest(node, ["BlockNode"]); isCall(block?.parent); block = closest(block, ["BlockNode"])) {
    const call = block.parent;
    const name = isDefinition(call) ? literalName(argumentsOf(call)[0]) : undefined;
    const isTransient = takers.some((each) => isCall(each, "transient", "ignore"));
    if (name)
      return { name, isTransient, isInValue: takers.some((each) => !isCall(each, "trait", "transient", "ignore")) };
    takers.push(call);
  }
  return undefined;
}

const MAX_PARENTS = 8;

/** The class whose attributes a factory sets. */
export function madeBy(factory: string, judge: Judge, depth = 0): Owners {
  const { app } = judge;
  const made = app.classOfFactory(factory);
  if (made) return classNamed(made, app);
  const isDefined = (node: Node): boolean =>
    isDefinition(callTaking(node)) && argumentsOf(callTaking(node)!)[0] === node;
  const definition = app.nodesNamed(factory).filter(isDefined).map(callTaking)[0];
  const given = definition && (optionOf(definition, "class") ?? optionOf(definition, "class_name"));
  const parent =
    definition &&
    (literalName(optionOf(definition, "parent") ?? optionOf(definition, "from")) ?? factoryAround(definition)?.name);
  if (!given && parent) return depth < MAX_PARENTS ? madeBy(parent, judge, depth + 1) : undefined;
  return classNamed(constantName(given) ?? app.camelize(literalName(given) ?? factory), app);
}
