import {
  type CodemodContext,
  argumentsOf,
  defineCodemod,
  insertAfter,
  literalName,
  replace,
  textOf,
} from "../../src/api/index.js";
import {
  type AssocNode,
  type CallNode,
  HASHES,
  type SymbolNode,
  compatibilityCheckOf,
  hidesText,
  is,
  isOnSelf,
  isSentToController,
  isView,
  optionPair,
  reasonUnlessNo,
} from "../../src/toolkit/index.js";

/** Options of `render` that `head` takes as they are, or has no use for. */
const KEPT_BY_HEAD = ["location", "content_type"];
const IDLE_WITHOUT_BODY = ["nothing", "status", "layout"];

const keyOf = (pair: AssocNode): string => literalName(pair.key) ?? "";

/** The arguments of `head`, or undefined if an option has no counterpart. */
function headArguments(call: CallNode): string | undefined {
  const [options] = argumentsOf(call);
  if (
    !is(options, HASHES) ||
    !options.elements.every(
      (pair) => pair.type === "AssocNode" && [...KEPT_BY_HEAD, ...IDLE_WITHOUT_BODY].includes(keyOf(pair)),
    )
  )
    return undefined;
  const status = optionPair(call, "status")?.value;
  const statusText = status?.type === "ImplicitNode" ? "status" : status ? textOf(status) : ":ok";
  const kept = KEPT_BY_HEAD.flatMap((key) => optionPair(call, key) ?? []).map(textOf);
  return hidesText(call, options) ? undefined : [statusText, ...kept].join(", ");
}

function doubtAboutHead(call: CallNode, hasEdits: boolean, { app, locate }: CodemodContext): string | undefined {
  if (!hasEdits) return `the options at ${locate(call)} have no plain counterpart in \`head\``;
  const [self] = app.likelySelvesAt(call);
  const [override] = self ? ["head", "render"].flatMap((name) => app.targetsOn(self, name, true).callables) : [];
  if (override) return `the app defines its own \`render\` or \`head\` at ${locate(override)}`;
  const controller = isSentToController(call, app);
  if (controller.is === "unknown") return reasonUnlessNo(controller, locate);
  return reasonUnlessNo(compatibilityCheckOf(call), locate);
}

export default defineCodemod({
  name: "render-options",
  summary: "Replace render nothing: with head, and render text: with plain:",
  group: "rails-upgrade",
  removal: { what: "render nothing: and text:", warns: "5.0", gone: "5.1" },
  railsFrom: "4.1",
  mentions: /\b(?:nothing|text)["']?(?::|\s*=>)/,
  templates: false,
  visit: (context) => ({
    CallNode(call) {
      const { file, app, report, locate } = context;
      if (call.name !== "render" || !isOnSelf(call) || argumentsOf(call).length !== 1 || isView(file.path)) return;
      const [nothing, text] = [optionPair(call, "nothing"), optionPair(call, "text")];
      if (!nothing && !text) return;
      const controller = isSentToController(call, app);
      // Elsewhere `text:` is as likely a local of a partial.
      if (controller.is === "no" || (controller.is === "unknown" && !nothing && !app.likelySelvesAt(call)[0])) return;

      if (!nothing) {
        const key = text!.key as SymbolNode;
        return report({
          at: call,
          message: "`render text:` is gone in Rails 5.1",
          edits: [
            replace(key.contentLoc, "plain"),
            ...(text!.value.type === "ImplicitNode" ? [insertAfter(key, " text")] : []),
          ],
          holdBack: `\`plain:\` at ${locate(call)} sends text/plain, where \`text:\` sent the request's format`,
        });
      }
      const given = nothing.value.type === "TrueNode" ? headArguments(call) : undefined;
      report({
        at: call,
        message: "`render nothing:` is gone in Rails 5.1; `head` sends the same empty response",
        edits: given ? [replace(call.messageLoc!, "head"), replace(call.arguments!, given)] : [],
        holdBack: doubtAboutHead(call, !!given, context),
      });
    },
  }),
});
