import {
  type CodemodContext,
  type Node,
  argumentsOf,
  between,
  defineCodemod,
  insertAfter,
  isCall,
  replace,
} from "../../src/api/index.js";
import {
  type App,
  type CallNode,
  SPLATS,
  unwrap,
  compatibilityCheckOf,
  effectiveUseOf,
  is,
  isSafeNavigation,
  isText,
  ownMethodFor,
  reasonUnlessNo,
  receiverTypesOf,
  validationErrorsIn,
} from "../../src/toolkit/index.js";
import { isTextOption } from "./validator-options.js";

function doubtAboutReceiver(errors: CallNode, { app, locate }: CodemodContext): string {
  const own = ownMethodFor(errors, app);
  if (own) return `the receiver may have the app's own \`errors\`, from ${locate(own.at)}`;
  return `${receiverTypesOf(errors, app)[0]?.type ?? "the receiver"} is not seen to be a model at ${locate(errors)}`;
}

function isMessage(expression: Node, app: App): boolean {
  const node = unwrap(expression);
  if (node.type === "OrNode") return isMessage(node.left, app) && isMessage(node.right, app);
  return isText(node, app) || isTextOption(node, app);
}

function doubtAbout(append: CallNode, message: Node, { file, app, locate }: CodemodContext): string | undefined {
  // In Rails 6.1 `<<` hands its message to `add`. Before, it kept a symbol as it was.
  const rails = app.installedRails(file);
  const isAddAlready = rails.isAtLeast("6.1") && rails.isBelow("7.0") && append.name === "<<";
  if (!isAddAlready && !isMessage(message, app))
    return `the message at ${locate(message)} may be a symbol or a list, which \`add\` treats differently`;
  if (/^(?:receiver|argument|assigned|element)$/.test(effectiveUseOf(append).kind))
    return `the list that \`<<\` gives is used at ${locate(append)}`;
  return reasonUnlessNo(compatibilityCheckOf(append), locate);
}

export default defineCodemod({
  name: "errors-add",
  summary: "Add validation errors with errors.add",
  group: "rails-upgrade",
  removal: { what: "errors[...] <<", warns: "6.1", gone: "7.0" },
  mentions: /\berrors\s*(?:\.\s*messages\s*)?\[/,
  callNames: ["<<", "push", "append"],
  visit: (context) => ({
    CallNode(append) {
      const { app, report } = context;
      const lookup = append.receiver;
      if (!isCall(lookup, "[]") || lookup.callOperatorLoc || isSafeNavigation(append)) return;
      const errors = isCall(lookup.receiver, "messages") ? lookup.receiver.receiver : lookup.receiver;
      const [[attribute, ...others], [message, ...more]] = [argumentsOf(lookup), argumentsOf(append)];
      if (!isCall(errors, "errors") || !attribute || !message || others.length > 0 || is(attribute, SPLATS)) return;
      const match = validationErrorsIn(errors, app);
      if (match === "no") return;

      const title = "from Rails 7.0, `errors[...] <<` no longer adds an error";
      if (more.length > 0 || is(message, SPLATS))
        return report({ at: append, message: title, holdBack: "each message needs an `add` of its own" });
      const gap = between(attribute, message);
      report({
        at: append,
        message: title,
        edits: [
          replace({ start: errors.end, end: lookup.openingLoc!.end }, ".add("),
          append.file.text(gap).includes("\n")
            ? replace({ start: gap.start, end: (append.openingLoc ?? append.messageLoc!).end }, ",")
            : replace(gap, ", "),
          insertAfter(message, append.closingLoc ? "" : ")"),
        ],
        holdBack: match === "yes" ? doubtAbout(append, message, context) : doubtAboutReceiver(errors, context),
      });
    },
  }),
});
