import { type Project, argumentsOf, isCall, literalName, optionOf } from "../../src/codemod/index.js";
import { constantOf } from "../../src/project/classes/owners.js";
import { isTestFile } from "../../src/project/layout.js";
import type { CallNode } from "../../src/ruby/node.js";
import { closest } from "../../src/ruby/traversal.js";

/** The two kinds differ in what follows the parameters: a session and a flash, or headers. */
export type TestKind = "controller" | "integration";

function kindOfSpec(node: CallNode): TestKind | undefined {
  for (let block = closest(node, ["BlockNode"]); block; block = closest(block, ["BlockNode"])) {
    const type = isCall(block.parent, "describe", "context") ? literalName(optionOf(block.parent, "type")) : undefined;
    if (type) return type === "controller" ? "controller" : type === "request" ? "integration" : undefined;
  }
  // Shared examples do not say what they are for, but only a controller spec names an action by a symbol.
  const namesAction =
    /^\s*(?:RSpec\.)?shared_(?:examples|context)/m.test(node.file.raw) &&
    argumentsOf(node)[Number(/^x/.test(node.name))]?.type === "SymbolNode";
  if (namesAction || /(?:^|\/)spec\/controllers\//.test(node.file.path)) return "controller";
  return /(?:^|\/)spec\/(?:requests|integration|api)\//.test(node.file.path) ? "integration" : undefined;
}

/** The kind of Rails test that a node stands in. Rack::Test and route definitions have a `get` of their own. */
export function testKindAt(node: CallNode, project: Project): TestKind | undefined {
  const { hierarchy } = project;
  if (!isTestFile(node.file.path) || /\bRack::Test\b/.test(node.file.raw)) return undefined;
  for (let block = closest(node, ["BlockNode"]); block; block = closest(block, ["BlockNode"]))
    if (isCall(block.parent, "draw")) return undefined;
  const [self] = project.types.likelySelvesAt(node);
  const kinds = (self ? hierarchy.hostsOf(self) : []).map(constantOf).map((host): TestKind | undefined => {
    if (hierarchy.inherits(host, /^Rack::Test/)) return undefined;
    if (hierarchy.inherits(host, /^ActionController::TestCase$/)) return "controller";
    return hierarchy.inherits(host, /^Action(?:Dispatch|Controller)::IntegrationTest$/) ? "integration" : undefined;
  });
  if (kinds.length === 0) return kindOfSpec(node);
  return new Set(kinds).size === 1 ? kinds[0] : undefined;
}
