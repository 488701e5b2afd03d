import type { DefNode, Node } from "../../ruby/node.js";
import { argumentsOf, callTaking, isCall, literalNames } from "../../ruby/syntax.js";
import { memoizeWeakly } from "../../support/collections.js";

const privateMethodsIn = memoizeWeakly((body: Node): Set<Node> => {
  let isPrivate = false;
  const reopened = body.children.flatMap((statement) =>
    isCall(statement, "public", "protected", "module_function") ? literalNames(argumentsOf(statement)) : [],
  );
  return new Set(
    body.children.filter((statement) => {
      if (isCall(statement, "private", "public", "protected", "module_function") && !statement.arguments)
        isPrivate = statement.name === "private";
      return isPrivate && statement.type === "DefNode" && !statement.receiver && !reopened.includes(statement.name);
    }),
  );
});

export const isPrivate = (method: DefNode): boolean =>
  isCall(callTaking(method), "private") || privateMethodsIn(method.parent!).has(method);
