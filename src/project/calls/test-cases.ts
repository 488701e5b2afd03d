// The object that runs a test is known to the app's code only if the test hands it over.
import type { DefNode, Node } from "../../ruby/node.js";
import { isCall, isOnSelf } from "../../ruby/syntax.js";
import { findAll } from "../../ruby/traversal.js";
import type { Hierarchy } from "../classes/hierarchy.js";
import type { Owner } from "../classes/owners.js";
import { isTestFile } from "../layout.js";

const TEST_CASES = /(?:TestCase|IntegrationTest|^Mini[tT]est::(?:Test|Spec))$/;

const isTestCase = (owner: Owner, hierarchy: Hierarchy): boolean =>
  hierarchy.inherits(owner, TEST_CASES) ||
  (hierarchy.declarations
    .of(owner.constant)
    .some(({ node }) => node.type === "DefNode" && node.name.startsWith("test_")) &&
    hierarchy.definitions.of(owner.constant).every(({ file }) => file.path.endsWith("_test.rb")));

const handsSelfOver = (definition: Node): boolean =>
  findAll(definition, ["SelfNode"]).some(
    (self) => !(self.parent && "receiver" in self.parent && self.parent.receiver === self),
  );

/** Whether a method is a test's own, and a call stands outside the tests, on an object that cannot be that test. */
export function isOutOfReach(method: DefNode, call: Node, hierarchy: Hierarchy): boolean {
  if (!isTestFile(method.file.path) || isTestFile(call.file.path) || !isCall(call) || isOnSelf(call)) return false;
  const owner = hierarchy.contexts.ownerOfMethod(method);
  if (!owner || owner.isClassLevel || !isTestCase(owner, hierarchy)) return false;
  return ![...hierarchy.relativesOf(owner)].some((each) => hierarchy.definitions.of(each.constant).some(handsSelfOver));
}
