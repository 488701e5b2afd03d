// A local that is read looks deliberate, unless it has the name of an accessor that is read and that nothing sets.
import { type Node, argumentsOf, findAll, isCall, literalName } from "../../src/api/index.js";
import {
  type App,
  CALL_UPDATES,
  type Local,
  type LocalWrite,
  type SourceFile,
  callTaking,
  contains,
  gateOf,
  is,
  isOnSelf,
  isSend,
  literalNames,
  memoizeWeakly,
} from "../../src/toolkit/index.js";
import type { Attribute } from "./writers.js";

/** These set any attribute that they are given by name. */
const MASS_ASSIGNING = /^(?:ActiveRecord|ActiveModel|Mongoid|Virtus)\b|^ApplicationRecord$/;

const accessorsIn = memoizeWeakly(
  (file: SourceFile): Set<string> =>
    new Set(
      (file.raw.includes("attr_accessor") ? file.tree!.named("attr_accessor") : []).flatMap((call) =>
        isCall(call) ? literalNames(argumentsOf(call)) : [],
      ),
    ),
);

/** The cheap test that comes first: the assignment's own file declares such an accessor. */
export const isNamedLikeAccessor = ({ file, name }: LocalWrite): boolean => accessorsIn(file).has(name);

const setsComputedName = (node: Node): boolean =>
  findAll(node, ["CallNode"]).some(
    (call) =>
      (isSend(call) || call.name === "instance_variable_set") && literalName(argumentsOf(call)[0]) === undefined,
  );

function mayBeSet(name: string, { self, writer }: Attribute, app: App): boolean {
  const relatives = [...app.relativesOf(self)];
  const takesKeys = relatives.some((each) => MASS_ASSIGNING.test(each.type));
  const setsIt = (node: Node): boolean => {
    if (is(node, ["CallNode", "CallTargetNode", ...CALL_UPDATES]))
      return (node.type !== "CallNode" || node.name === `${name}=`) && app.mayBeSentTo(node, self) !== "no";
    if (/^InstanceVariable\w*(?:Write|Target)Node$/.test(node.type)) return app.mayBeSelfAt(node, self) !== "no";
    const text = literalName(node);
    return text !== undefined && (text !== name || (takesKeys && callTaking(node) !== writer.node));
  };
  return (
    [`@${name}`, `${name}=`, name].some((each) => app.nodesNamed(each).some(setsIt)) ||
    relatives.some((each) => app.declarationsOf(each.constant).some(({ node }) => setsComputedName(node)))
  );
}

/** Where the class reads the accessor that this local hides, if nothing is seen to set it. */
export function readOfUnsetAccessor(local: Local, attribute: Attribute, app: App): Node | undefined {
  const { name, scope } = local;
  if (!isCall(attribute.writer.node, "attr_accessor") || app.findMethod(attribute.self, name)?.kind !== "accessor")
    return undefined;
  const read = [name, `@${name}`]
    .flatMap((each) => scope.file.tree!.named(each))
    .filter((node) => node.type === "InstanceVariableReadNode" || (isCall(node) && isOnSelf(node) && !node.arguments))
    .find((node) => !contains(gateOf(local.writes[0]!), node) && app.selfAt(node) === attribute.self);
  return read && !mayBeSet(name, attribute, app) ? read : undefined;
}
