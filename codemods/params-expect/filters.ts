// Reads the filters of `permit`, as far as `expect` takes them in the same sense.
import { type Node, isCall, literalName } from "../../src/api/index.js";
import {
  type App,
  CONSTANT_READS,
  CONSTANT_WRITES,
  HASHES,
  is,
  isDefined,
  withoutFreeze,
} from "../../src/toolkit/index.js";

const MAX_STEPS = 8;

/** The literal behind a constant that is set once and stays as it is; any other node stands for itself. */
function literalOf(filter: Node, app: App): Node {
  const node = withoutFreeze(filter);
  const [write, again] = is(node, CONSTANT_READS) ? app.definitionsOf(app.resolveConstant(node) ?? "") : [];
  if (again || !is(write, CONSTANT_WRITES)) return node;
  const value = withoutFreeze(write.value);
  const mayGrow =
    value.type === "ArrayNode" && !isCall(write.value, "freeze") && app.isChanged(value, "array").is !== "no";
  return mayGrow ? node : value;
}

export const isList = (filter: Node, app: App): boolean => literalOf(filter, app).type === "ArrayNode";

/** `ids: []` and `settings: {}` mean the same to both methods. */
const keyOfOpenFilter = (pair: Node): string | undefined =>
  pair.type === "AssocNode" && is(pair.value, ["ArrayNode", "HashNode"]) && pair.value.elements.length === 0
    ? literalName(pair.key)
    : undefined;

function keysOfElement(filter: Node, app: App, steps: number): (string | undefined)[] {
  const node = literalOf(filter, app);
  if (node.type === "SplatNode") return (node.expression && keysOfList(node.expression, app, steps + 1)) ?? [undefined];
  return is(node, HASHES) ? node.elements.map(keyOfOpenFilter) : [literalName(node)];
}

function keysOfList(filter: Node, app: App, steps: number): string[] | undefined {
  const list = literalOf(filter, app);
  return list.type === "ArrayNode" && steps < MAX_STEPS ? keysOf(list.elements, app, steps) : undefined;
}

function keysOf(elements: readonly Node[], app: App, steps: number): string[] | undefined {
  const keys = elements.flatMap((element) => keysOfElement(element, app, steps));
  return keys.length > 0 && keys.every(isDefined) ? keys : undefined;
}

/** The keys that filters permit; undefined if one is nested, is a list within the list, or cannot be read. */
export function permittedKeys(filters: readonly Node[], app: App): string[] | undefined {
  const [only, ...others] = filters;
  return others.length === 0 && isList(only!, app) ? keysOfList(only!, app, 0) : keysOf(filters, app, 0);
}
