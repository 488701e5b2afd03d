// What `options[:message]` is in a validator.
import { type Node, argumentsOf, isCall, literalName } from "../../src/api/index.js";
import { type App, HASHES, callTaking, is, isText, lastSegment, pairsOf } from "../../src/toolkit/index.js";

/** The options of each use of a validator; undefined if one of them is computed. */
function usesOf(validator: string, app: App): (Node | undefined)[] | undefined {
  const key = app.underscore(lastSegment(validator)).replace(/_validator$/, "");
  const byKey = app
    .nodesNamed(key)
    .flatMap(({ parent }) =>
      parent?.type === "AssocNode" && isCall(callTaking(parent.parent!), "validates", "validates!") ? parent.value : [],
    )
    .filter(({ type }) => type !== "TrueNode" && type !== "FalseNode");
  const byName = app
    .nodesNamed(lastSegment(validator))
    .flatMap((node) => callTaking(node) ?? (isCall(node.parent, "new") ? node.parent : []))
    .flatMap((call) => argumentsOf(call).filter((argument) => !/^Constant/.test(argument.type)));
  const all = [...byKey, ...byName];
  return all.every((each) => is(each, HASHES) && pairsOf(each).length === each.elements.length) ? all : undefined;
}

/** Whether an expression reads an option that every use of its validator gives as text, or not at all. */
export function isTextOption(node: Node, app: App): boolean {
  const isOption = isCall(node, "[]") && isCall(node.receiver, "options") && !node.receiver.receiver;
  const self = isOption ? app.selfAt(node) : undefined;
  const key = isOption ? literalName(argumentsOf(node)[0]) : undefined;
  if (!self || !key || !app.inherits(self, /^ActiveModel::(?:Each)?Validator$/) || app.findMethod(self, "options"))
    return false;
  return [...app.descendantsOf(self)].every(({ constant }) =>
    usesOf(constant, app)?.every((options) =>
      pairsOf(options).every((pair) => literalName(pair.key) !== key || isText(pair.value, app)),
    ),
  );
}
