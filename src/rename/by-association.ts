// `x.line_items.first` is a line item whatever `x` is, if nothing but associations with that model have the name.
import type { App } from "../project/app.js";
import { definersOf } from "../project/classes/namesakes.js";
import { GIVES_RELATION, ASSOCIATIONS } from "../project/types/records.js";
import { type Type, UNKNOWN, elementOf, mapOptions, truthyPartOf, unionOf } from "../project/types/type.js";
import { onlyValueOf } from "../ruby/locals.js";
import type { Node } from "../ruby/node.js";
import { callTaking, isCall } from "../ruby/syntax.js";
import { unwrap } from "../ruby/traversal.js";
import { memoize, memoizeWeakly, words } from "../support/collections.js";
import { isEveryday } from "./known-methods.js";
import { holderOfMethods } from "../project/types/dispatch.js";

const GIVES_RECORD = words("first first! last last! second third take sole find_by find_by! build new create create!");
const MAX_LINKS = 12;

const associationsIn = memoizeWeakly((app: App) =>
  memoize((name: string): Type => {
    const definers = isEveryday(name) || app.columnsNamed(name).length > 0 ? [] : definersOf(name, app);
    const own = definers.filter(({ node }) => !/^(?:validates|accepts_nested)/.test(callTaking(node)?.name ?? ""));
    if (own.length === 0) return UNKNOWN;
    return unionOf(own, ({ node, owner }) =>
      owner && isCall(callTaking(node), ...ASSOCIATIONS) ? app.typeOfReader(owner, name) : UNKNOWN,
    );
  }),
);

/** The type of an expression, with that rule where the project's own inference has none. */
export function typeOf(expression: Node, app: App, links = 0): Type {
  const inferred = app.inferType(expression);
  if (inferred.is !== "unknown" || links > MAX_LINKS) return inferred;
  const node = unwrap(expression);
  const value = node.type === "LocalVariableReadNode" ? onlyValueOf(node) : undefined;
  if (value) return typeOf(value, app, links + 1);
  if (!isCall(node) || !node.receiver) return UNKNOWN;
  if (app.inferType(node.receiver).is !== "unknown") return UNKNOWN;
  const receiver = typeOf(node.receiver, app, links + 1);
  if (receiver.is === "unknown") return node.arguments ? UNKNOWN : associationsIn(app)(node.name);
  return mapOptions(truthyPartOf(receiver), (option) => {
    if (option.is === "relation" && GIVES_RELATION.has(node.name)) return option;
    const isMany = node.arguments && /^(?:first|last|take)$/.test(node.name);
    if (option.is === "relation" && GIVES_RECORD.has(node.name) && !isMany) return elementOf(option);
    const holder = holderOfMethods(option);
    const isScope = isCall(app.findMethod(holder, node.name)?.node, "scope");
    return isScope || (!node.arguments && !node.block) ? app.typeOfReader(holder, node.name) : UNKNOWN;
  });
}
