import { type Node, argumentsOf, defineCodemod, literalName, replace } from "../../src/codemod/index.js";
import { ownMethodFor } from "../../src/project/calls/framework-calls.js";
import type { CallNode } from "../../src/ruby/node.js";
import { callTaking } from "../../src/ruby/syntax.js";
import { finalUseOf } from "../../src/ruby/uses.js";
import { words } from "../../src/support/collections.js";

const TAKES_STATUS_FIRST = words(
  "head assert_response have_http_status respond_with status= error_status= status_code",
);
const TAKES_STATUS_OPTION = words(
  "render head redirect_to redirect_back redirect_back_or_to respond_with send_data send_file",
);

/** The call to which a symbol is an HTTP status. In `json: { status: ... }` it is only data. */
function callGivenStatus(symbol: Node): CallNode | undefined {
  const { use, node } = finalUseOf(symbol);
  if (use.kind === "element") {
    const call = use.key === "status" ? callTaking(use.container) : undefined;
    return call && TAKES_STATUS_OPTION.has(call.name) ? call : undefined;
  }
  const call = callTaking(node);
  if (!call || argumentsOf(call)[0] !== node || !TAKES_STATUS_FIRST.has(call.name)) return undefined;
  return call.name !== "status=" || (call.receiver && /response$/.test(call.file.text(call.receiver)))
    ? call
    : undefined;
}

export default defineCodemod({
  name: "unprocessable-content",
  summary: "Rename the status :unprocessable_entity to :unprocessable_content",
  group: "rails-upgrade",
  mentions: /:unprocessable_entity\b/,
  visit({ file, project, report, locate }) {
    const rack = project.gemVersion("rack", file);
    const isNewEnough = rack.isAtLeast("3.1");
    // Rails takes Rack 3 from 7.1.
    if (rack.isBelow("3.1") || (!isNewEnough && project.railsVersion(file).isBelow("7.1"))) return {};
    return {
      SymbolNode(symbol) {
        const call = literalName(symbol) === "unprocessable_entity" ? callGivenStatus(symbol) : undefined;
        if (!call) return;
        const own = ownMethodFor(call, project);
        report({
          at: call,
          message: "Rack 3.1 calls status 422 :unprocessable_content",
          edits: isNewEnough ? [replace(symbol.contentLoc, "unprocessable_content")] : [],
          holdBack:
            (!isNewEnough &&
              `the new name at ${locate(symbol)} needs Rack 3.1, and no Gemfile.lock says which Rack the app has`) ||
            (own?.isCertain && `the app defines its own \`${call.name}\` at ${locate(own.at)}`),
        });
      },
    };
  },
});
