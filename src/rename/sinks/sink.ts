import type { Node } from "../../ruby/node.js";
import { onlyValueOf } from "../../ruby/locals.js";
import { unwrap } from "../../ruby/traversal.js";
import type { Site } from "../code/sites.js";
import type { Judge } from "../judge.js";
import type { Meaning } from "../meaning.js";

/** Knows what some calls do with the names that they are given. Undefined for any other call. */
export type Sink = (site: Site, judge: Judge) => Meaning | undefined;

/** Whether the name is an argument itself, or an element of one. */
export const isPlain = ({ path, isKey }: Site): boolean => path.length === 0 && !isKey;
export const isFirst = (site: Site): boolean => site.index === 0 && isPlain(site);

/** An expression, or the only value of the local that it is. */
export function valueOf(expression: Node): Node {
  const node = unwrap(expression);
  return (node.type === "LocalVariableReadNode" && onlyValueOf(node)) || node;
}
