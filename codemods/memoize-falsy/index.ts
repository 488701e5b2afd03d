import {
  type CodemodContext,
  type Edit,
  type Node,
  type NodeOf,
  defineCodemod,
  insertAfter,
  insertBefore,
  isCall,
  literalName,
  replace,
} from "../../src/api/index.js";
import {
  type DefNode,
  type App,
  type Owner,
  callTaking,
  enclosingMethod,
  firstOf,
  is,
  isTestFile,
  reasonUnlessNo,
  standsAlone,
  unwrap,
} from "../../src/toolkit/index.js";
import { mayChangeLater } from "./inputs.js";

type Memo = NodeOf<"InstanceVariableOrWriteNode">;

/** Whether `false` or `nil` is one of an expression's everyday answers. */
function isOftenFalsy(expression: Node): boolean {
  const node = unwrap(expression);
  if (is(node, ["AndNode", "OrNode"])) return isOftenFalsy(node.right);
  return node.type === "CallNode" && /\?$|^(?:[=!]=|===|[<>]=?|!|find_by(?:_(?!sql$)\w+)?)$/.test(node.name);
}

/** Anything else that sets the variable: after the rewrite, even a `nil` would count as remembered. */
function otherWriteOf(memo: Memo, app: App): Node | undefined {
  const owner = app.selfAt(memo);
  const isThisMemo = (node: Node): boolean =>
    node.file.path === memo.file.path &&
    node.type === memo.type &&
    enclosingMethod(node)?.name === enclosingMethod(memo)!.name;
  // A test's own variables are not those of the code that it tests.
  const isOnSameObject = (node: Node): boolean => {
    const match = app.mayBeSelfAt(node, owner, memo);
    return match === "yes" || (match === "maybe" && (isTestFile(memo.file.path) || !isTestFile(node.file.path)));
  };
  const write = app.nodesNamed(memo.name).find((node) => {
    if (literalName(node) !== undefined)
      return !isCall(
        callTaking(node),
        "remove_instance_variable",
        "instance_variable_defined?",
        "instance_variable_get",
      );
    return node.type !== "InstanceVariableReadNode" && !isThisMemo(node) && isOnSameObject(node);
  });
  const writerIn = (holder: Owner): Node | undefined =>
    app.ownMethods(holder, `${memo.name.slice(1)}=`).find(({ kind }) => kind === "accessor")?.node;
  return write ?? (owner ? firstOf(app.relativesOf(owner), writerIn) : undefined);
}

function remembering(memo: Memo): Edit[] {
  const { name, file } = memo;
  const assignment = replace(memo.operatorLoc, "=");
  if (standsAlone(memo) && enclosingMethod(memo)!.endKeywordLoc) {
    return [insertBefore(memo, `return ${name} if defined?(${name})\n\n${file.indentationAt(memo.start)}`), assignment];
  }
  return [insertBefore(memo, `defined?(${name}) ? ${name} : (`), assignment, insertAfter(memo, ")")];
}

function doubtAbout(
  memo: NodeOf<"InstanceVariableOrWriteNode">,
  method: DefNode,
  { app, locate }: CodemodContext,
): string | undefined {
  const other = otherWriteOf(memo, app);
  if (other) return `${memo.name} may also be set at ${locate(other)}`;
  if (method.parameters)
    return `the method at ${locate(method)} takes arguments, so a later call may be meant to try again`;
  return reasonUnlessNo(mayChangeLater(memo.value, method.name, app), locate);
}

export default defineCodemod({
  name: "memoize-falsy",
  summary: "Remember nil and false, which ||= computes again each time",
  group: "ruby-pitfalls",
  mentions: /@[^\s=|]+\s*\|\|=/,
  templates: false,
  visit: (context) => ({
    InstanceVariableOrWriteNode(memo) {
      const method = memo.parent?.parent;
      if (
        method?.type !== "DefNode" ||
        memo.parent!.children.length > 1 ||
        method.name === "initialize" ||
        !isOftenFalsy(memo.value)
      )
        return;
      context.report({
        at: memo,
        message: `\`${memo.name} ||=\` computes its value again whenever that is nil or false`,
        edits: remembering(memo),
        holdBack: doubtAbout(memo, method, context),
      });
    },
  }),
});
