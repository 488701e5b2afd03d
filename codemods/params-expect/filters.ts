// Reads the filters of `permit`, as far as `expect` takes them in the same sense.
import { type Node, type Project, isCall, literalName } from "../../src/codemod/index.js";
import { CONSTANT_READS, CONSTANT_WRITES, HASHES, withoutFreeze } from "../../src/ruby/syntax.js";
import { is } from "../../src/ruby/traversal.js";
import { isDefined } from "../../src/support/collections.js";

const MAX_STEPS = 8;

/** The literal behind a constant that is set once and stays as it is; any other node stands for itself. */
function literalOf(filter: Node, project: Project): Node {
  const node = withoutFreeze(filter);
  const [write, again] = is(node, CONSTANT_READS) ? project.definitionsOf(project.resolveConstant(node) ?? "") : [];
  if (again || !is(write, CONSTANT_WRITES)) return node;
  const value = withoutFreeze(write.value);
  const mayGrow = value.type === "ArrayNode" && !isCall(write.value, "freeze") && !!project.changeTo(value, "array");
  return mayGrow ? node : value;
}

export const isList = (filter: Node, project: Project): boolean => literalOf(filter, project).type === "ArrayNode";

/** `ids: []` and `settings: {}` mean the same to both methods. */
const keyOfOpenFilter = (pair: Node): string | undefined =>
  pair.type === "AssocNode" && is(pair.value, ["ArrayNode", "HashNode"]) && pair.value.elements.length === 0
    ? literalName(pair.key)
    : undefined;

function keysOfElement(filter: Node, project: Project, steps: number): (string | undefined)[] {
  const node = literalOf(filter, project);
  if (node.type === "SplatNode")
    return (node.expression && keysOfList(node.expression, project, steps + 1)) ?? [undefined];
  return is(node, HASHES) ? node.elements.map(keyOfOpenFilter) : [literalName(node)];
}

function keysOfList(filter: Node, project: Project, steps: number): string[] | undefined {
  const list = literalOf(filter, project);
  return list.type === "ArrayNode" && steps < MAX_STEPS ? keysOf(list.elements, project, steps) : undefined;
}

function keysOf(elements: readonly Node[], project: Project, steps: number): string[] | undefined {
  const keys = elements.flatMap((element) => keysOfElement(element, project, steps));
  return keys.length > 0 && keys.every(isDefined) ? keys : undefined;
}

/** The keys that filters permit; undefined if one is nested, is a list within the list, or cannot be read. */
export function permittedKeys(filters: readonly Node[], project: Project): string[] | undefined {
  const [only, ...others] = filters;
  return others.length === 0 && isList(only!, project) ? keysOfList(only!, project, 0) : keysOf(filters, project, 0);
}
