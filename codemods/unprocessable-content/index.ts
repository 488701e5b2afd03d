import {
  type Node,
  type Project,
  argumentsOf,
  constantName,
  defineCodemod,
  isCall,
  literalName,
  replace,
} from "../../src/codemod/index.js";
import { type Answer, NO, reasonUnlessNo, unknown, yes } from "../../src/project/answer.js";
import { compatibilityCheckOf } from "../../src/project/calls/compatibility.js";
import { isSentToController } from "../../src/project/calls/controllers.js";
import { isTestFile } from "../../src/project/layout.js";
import type { CallNode } from "../../src/ruby/node.js";
import { callTaking, isOnSelf } from "../../src/ruby/syntax.js";
import { finalUseOf } from "../../src/ruby/uses.js";
import { words } from "../../src/support/collections.js";

const ASSERTS_STATUS = words("assert_response have_http_status respond_with");
const TAKES_STATUS_OPTION = words(
  "render head redirect_to redirect_back redirect_back_or_to respond_with send_data send_file",
);

/** Whether a call's first argument goes to Rack as a status. */
function takesStatusFirst(call: CallNode, project: Project): Answer {
  const { name, receiver } = call;
  if (name === "head") return isSentToController(call, project);
  if (name === "status=" && isCall(receiver, "response")) return isSentToController(receiver, project);
  const isStatus =
    (ASSERTS_STATUS.has(name) && isOnSelf(call) && isTestFile(call.file.path)) ||
    (name === "status_code" && constantName(receiver) === "Rack::Utils") ||
    (name === "error_status=" && /\bresponder$/i.test(call.file.text(receiver!)));
  if (isStatus) return yes("it is a status", call);
  return ASSERTS_STATUS.has(name) && isOnSelf(call) ? unknown("the call is not seen to be in a test", call) : NO;
}

/** The call that a symbol is given to, and whether as an HTTP status. In a view, `render`'s `status:` is a local. */
function useAsStatus(symbol: Node, project: Project): { call: CallNode; answer: Answer } | undefined {
  const { use, node } = finalUseOf(symbol);
  if (use.kind === "element") {
    const call = use.key === "status" ? callTaking(use.container) : undefined;
    return call && TAKES_STATUS_OPTION.has(call.name) ? { call, answer: isSentToController(call, project) } : undefined;
  }
  const call = callTaking(node);
  return call && argumentsOf(call)[0] === node ? { call, answer: takesStatusFirst(call, project) } : undefined;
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
        const given = literalName(symbol) === "unprocessable_entity" ? useAsStatus(symbol, project) : undefined;
        if (!given || given.answer.is === "no") return;
        const { call, answer } = given;
        const [self] = isOnSelf(call) ? project.types.likelySelvesAt(call) : [];
        const [own] = self
          ? project.targets.on(self, call.name, true).callables
          : project.targets
              .methodsNamed(call.name)
              .filter(({ file: { path } }) => isTestFile(path) && ASSERTS_STATUS.has(call.name));
        report({
          at: call,
          message: "Rack 3.1 calls status 422 :unprocessable_content",
          edits: isNewEnough ? [replace(symbol.contentLoc, "unprocessable_content")] : [],
          holdBack:
            (!isNewEnough &&
              `the new name at ${locate(symbol)} needs Rack 3.1, and no Gemfile.lock says which Rack the app has`) ||
            (answer.is === "unknown" && reasonUnlessNo(answer, locate)) ||
            (own && `the call may reach the app's own \`${call.name}\` at ${locate(own)}`) ||
            reasonUnlessNo(compatibilityCheckOf(call), locate),
        });
      },
    };
  },
});
