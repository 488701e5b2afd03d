import {
  type CodemodContext,
  type Node,
  argumentsOf,
  constantName,
  defineCodemod,
  isCall,
  literalName,
  replace,
} from "../../src/api/index.js";
import {
  type SymbolNode,
  type Answer,
  type App,
  type CallNode,
  NO,
  callTaking,
  compatibilityCheckOf,
  finalUseOf,
  isOnSelf,
  isSentToController,
  isTestFile,
  reasonUnlessNo,
  unknown,
  words,
  yes,
} from "../../src/toolkit/index.js";

const RENAMED = new Map([
  ["unprocessable_entity", "unprocessable_content"],
  ["payload_too_large", "content_too_large"],
]);
const ASSERTS_STATUS = words("assert_response have_http_status respond_with");
const TAKES_STATUS_OPTION = words(
  "render head redirect_to redirect_back redirect_back_or_to respond_with send_data send_file",
);

/** Whether a call's first argument goes to Rack as a status. */
function takesStatusFirst(call: CallNode, app: App): Answer {
  const { name, receiver } = call;
  if (name === "head") return isSentToController(call, app);
  if (name === "status=" && isCall(receiver, "response")) return isSentToController(receiver, app);
  const isStatus =
    (ASSERTS_STATUS.has(name) && isOnSelf(call) && isTestFile(call.file.path)) ||
    (name === "status_code" && constantName(receiver) === "Rack::Utils") ||
    (name === "error_status=" && /\bresponder$/i.test(call.file.text(receiver!)));
  if (isStatus) return yes("it is a status", call);
  return ASSERTS_STATUS.has(name) && isOnSelf(call) ? unknown("the call is not seen to be in a test", call) : NO;
}

/** The call that a symbol is given to, and whether as an HTTP status. In a view, `render`'s `status:` is a local. */
function useAsStatus(symbol: Node, app: App): { call: CallNode; answer: Answer } | undefined {
  const { use, node } = finalUseOf(symbol);
  if (use.kind === "element") {
    const call = use.key === "status" ? callTaking(use.container) : undefined;
    return call && TAKES_STATUS_OPTION.has(call.name) ? { call, answer: isSentToController(call, app) } : undefined;
  }
  const call = callTaking(node);
  return call && argumentsOf(call)[0] === node ? { call, answer: takesStatusFirst(call, app) } : undefined;
}

function doubtAbout(
  symbol: SymbolNode,
  call: CallNode,
  answer: Answer,
  { file, app, locate }: CodemodContext,
): string | undefined {
  if (!app.gemVersion("rack", file).isAtLeast("3.1"))
    return `the new name at ${locate(symbol)} needs Rack 3.1, and no Gemfile.lock says which Rack the app has`;
  if (answer.is === "unknown") return reasonUnlessNo(answer, locate);
  const [self] = isOnSelf(call) ? app.likelySelvesAt(call) : [];
  const [own] = self
    ? app.targetsOn(self, call.name, true).callables
    : app.methodsNamed(call.name).filter(({ file: { path } }) => isTestFile(path) && ASSERTS_STATUS.has(call.name));
  if (own) return `the call may reach the app's own \`${call.name}\` at ${locate(own)}`;
  return reasonUnlessNo(compatibilityCheckOf(call), locate);
}

export default defineCodemod({
  name: "unprocessable-content",
  summary: "Rename the status :unprocessable_entity to :unprocessable_content",
  group: "rails-upgrade",
  removal: { what: "a status that Rack 3.1 renamed", since: "7.1", warns: "7.1" },
  mentions: /:(?:unprocessable_entity|payload_too_large)\b/,
  visit(context) {
    const { file, app, report } = context;
    const rack = app.gemVersion("rack", file);
    const isNewEnough = rack.isAtLeast("3.1");
    // Rails takes Rack 3 from 7.1.
    if (rack.isBelow("3.1") || (!isNewEnough && app.railsVersion(file).isBelow("7.1"))) return {};
    return {
      SymbolNode(symbol) {
        const renamed = RENAMED.get(literalName(symbol)!);
        const given = renamed ? useAsStatus(symbol, app) : undefined;
        if (!given || given.answer.is === "no") return;
        const { call, answer } = given;
        report({
          at: call,
          message: `Rack 3.1 calls this status :${renamed}`,
          edits: isNewEnough ? [replace(symbol.contentLoc, renamed!)] : [],
          removal: isNewEnough ? undefined : false,
          holdBack: doubtAbout(symbol, call, answer, context),
        });
      },
    };
  },
});
