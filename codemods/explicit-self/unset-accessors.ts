// A local that is read looks deliberate, unless it has the name of an accessor that is read and that nothing sets.
import type { Project } from "../../src/codemod/index.js";
import type { Local, LocalWrite } from "../../src/ruby/locals.js";
import type { Node } from "../../src/ruby/node.js";
import type { SourceFile } from "../../src/ruby/source-file.js";
import {
  CALL_UPDATES,
  argumentsOf,
  callTaking,
  isCall,
  isOnSelf,
  isSend,
  literalName,
  literalNames,
} from "../../src/ruby/syntax.js";
import { contains, findAll, gateOf, is } from "../../src/ruby/traversal.js";
import { memoizeWeakly } from "../../src/support/collections.js";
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

function mayBeSet(name: string, { self, writer }: Attribute, { corpus, hierarchy, callers }: Project): boolean {
  const relatives = [...hierarchy.relativesOf(self)];
  const takesKeys = relatives.some((each) => MASS_ASSIGNING.test(each));
  const setsIt = (node: Node): boolean => {
    if (is(node, ["CallNode", "CallTargetNode", ...CALL_UPDATES]))
      return (node.type !== "CallNode" || node.name === `${name}=`) && callers.mayBeSentTo(node, self) !== "no";
    if (/^InstanceVariable\w*(?:Write|Target)Node$/.test(node.type)) return callers.mayBeSelfAt(node, self) !== "no";
    const text = literalName(node);
    return text !== undefined && (text !== name || (takesKeys && callTaking(node) !== writer.node));
  };
  return (
    [`@${name}`, `${name}=`, name].some((each) => corpus.named(each).some(setsIt)) ||
    relatives.some((each) => hierarchy.declarations.of(each).some(({ node }) => setsComputedName(node)))
  );
}

/** Where the class reads the accessor that this local hides, if nothing is seen to set it. */
export function readOfUnsetAccessor(local: Local, attribute: Attribute, project: Project): Node | undefined {
  const { name, scope } = local;
  if (
    !isCall(attribute.writer.node, "attr_accessor") ||
    project.members.find(attribute.self, name)?.kind !== "accessor"
  )
    return undefined;
  const read = [name, `@${name}`]
    .flatMap((each) => scope.file.tree!.named(each))
    .filter((node) => node.type === "InstanceVariableReadNode" || (isCall(node) && isOnSelf(node) && !node.arguments))
    .find((node) => !contains(gateOf(local.writes[0]!), node) && project.types.selfAt(node) === attribute.self);
  return read && !mayBeSet(name, attribute, project) ? read : undefined;
}
