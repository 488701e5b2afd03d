import { argumentsOf, closest, isCall, literalName, optionOf } from "../../src/api/index.js";
import { type App, type CallNode, isTestFile } from "../../src/toolkit/index.js";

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
export function testKindAt(node: CallNode, app: App): TestKind | undefined {
  if (!isTestFile(node.file.path) || /\bRack::Test\b/.test(node.file.raw)) return undefined;
  for (let block = closest(node, ["BlockNode"]); block; block = closest(block, ["BlockNode"]))
    if (isCall(block.parent, "draw")) return undefined;
  const [self] = app.likelySelvesAt(node);
  const kinds = (self ? app.hostsOf(self) : []).map(({ instances: host }): TestKind | undefined => {
    if (app.inherits(host, /^Rack::Test/)) return undefined;
    if (app.inherits(host, /^ActionController::TestCase$/)) return "controller";
    return app.inherits(host, /^Action(?:Dispatch|Controller)::IntegrationTest$/) ? "integration" : undefined;
  });
  if (kinds.length === 0) return kindOfSpec(node);
  return new Set(kinds).size === 1 ? kinds[0] : undefined;
}
