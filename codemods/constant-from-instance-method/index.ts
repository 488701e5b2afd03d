import { type CodemodContext, type Node, defineCodemod, findAll } from "../../src/api/index.js";
import {
  CONSTANT_WRITES,
  type CallNode,
  type ClassNode,
  type DefNode,
  KERNEL_METHODS,
  type ModuleNode,
  Owner,
  STRINGS,
  contains,
  groupBy,
  is,
  isHeredoc,
  isOnSelf,
  reasonToExpect,
  standsAlone,
  statementsOf,
} from "../../src/toolkit/index.js";
import { asClassMethodAbove } from "./move.js";

const INSTANCE_STATE = [
  "SelfNode",
  "SuperNode",
  "ForwardingSuperNode",
  "InstanceVariableReadNode",
  "InstanceVariableWriteNode",
  "InstanceVariableOrWriteNode",
  "InstanceVariableAndWriteNode",
  "InstanceVariableOperatorWriteNode",
  "InstanceVariableTargetNode",
] as const;

interface Use {
  readonly write: Node;
  readonly call: CallNode;
}

function doubtAbout(
  method: DefNode,
  owner: Owner,
  uses: readonly Use[],
  { app, locate }: CodemodContext,
): string | undefined {
  const { name } = method;
  const expected = reasonToExpect(owner.singleton, name, app);
  if (expected) return `the call at ${locate(uses[0]!.call)} may work already: ${expected}`;
  const needsInstance = (call: CallNode): boolean =>
    !call.receiver && call.name !== name && (!KERNEL_METHODS.has(call.name) || !!app.findMethod(owner, call.name));
  const state = findAll(method, INSTANCE_STATE)[0] ?? findAll(method, ["CallNode"]).find(needsInstance);
  if (state) return `\`${name}\` uses its instance at ${locate(state)}`;
  const isInOwnFile = (node: Node): boolean => node.file.path === method.file.path;
  const mayMeanIt = (symbol: Node): boolean =>
    [owner, owner.singleton].some((side) => app.mayBeSelfAt(symbol, side, method) !== "no");
  const inFile = method.file
    .tree!.named(name)
    .filter(
      (node) =>
        node !== method &&
        !contains(method, node) &&
        !uses.some(({ call }) => call === node) &&
        is(node, ["CallNode", "SymbolNode"]),
    );
  const other =
    inFile[0] ??
    app.callersOf(method).find(({ node }) => !isInOwnFile(node))?.node ??
    app.nodesNamed(name).find((node) => node.type === "SymbolNode" && !isInOwnFile(node) && mayMeanIt(node)) ??
    app.textMentionsOf(name, () => true)[0];
  if (other) return `\`${name}\` may also be used at ${locate(other)}`;
  const later = statementsOf(method.parent).filter(
    (statement) => statement.type !== "DefNode" && statement.start >= uses[0]!.write.start,
  );
  const early = findAll(method, ["ConstantReadNode"]).find((constant) =>
    later.some(
      (statement) =>
        is(statement, ["ConstantWriteNode", "ClassNode", "ModuleNode"]) && statement.name === constant.name,
    ),
  );
  return early && `\`${name}\` reads ${early.name} at ${locate(early)}, which is not set yet`;
}

export default defineCodemod({
  name: "constant-from-instance-method",
  summary: "Make the instance method that builds a constant a class method",
  group: "ruby-pitfalls",
  templates: false,
  visit(context) {
    const { app, report, locate } = context;

    function check(definition: ClassNode | ModuleNode): void {
      const statements = statementsOf(definition.body);
      const owner = Owner.of(app.fullNameOf(definition));
      const uses = statements
        .filter((statement) => is(statement, CONSTANT_WRITES))
        .flatMap((write) =>
          findAll(write, ["CallNode"])
            .filter((call) => isOnSelf(call) && app.selfAt(call) === owner.singleton)
            .map((call) => ({ write, call })),
        );

      for (const [name, own] of groupBy(uses, ({ call }) => call.name)) {
        const declared = app.declaredMethods(owner, name).find(({ node }) => node?.type === "DefNode")?.node;
        const defines = (node: Node): node is DefNode => node.type === "DefNode" && node.name === name;
        if (
          !declared ||
          app.findMethod(owner.singleton, name) ||
          app.findMethod(Owner.OBJECT, name) ||
          KERNEL_METHODS.has(name)
        )
          continue;
        // The project's view is of the text before this run.
        if (statements.some((statement) => defines(statement) && statement.receiver)) continue;
        const method = statements.find(defines);
        const { write } = own[0]!;
        const canMove =
          method &&
          standsAlone(method) &&
          standsAlone(write) &&
          (!!method.endKeywordLoc || !findAll(method, STRINGS).some(isHeredoc));
        report({
          at: write,
          alsoAt: [...new Set(own.map((use) => use.write))].slice(1),
          message: `\`${name}\` is only an instance method, so the class body cannot call it`,
          edits: canMove ? asClassMethodAbove(method, write) : [],
          holdBack: canMove
            ? doubtAbout(method, owner, own, context)
            : `the definition at ${locate(declared)} cannot be moved here`,
        });
      }
    }

    return { ClassNode: check, ModuleNode: check };
  },
});
