import { type CodemodContext, type Node, defineCodemod, replace, textOf } from "../../src/api/index.js";
import {
  type App,
  type CallNode,
  FORMATTED_CLASSES,
  type SymbolNode,
  accepts,
  callTaking,
  compatibilityCheckOf,
  isFormattable,
  messageOfCall,
  nameSpanOf,
  reasonUnlessNo,
  receiverTypesOf,
  words,
} from "../../src/toolkit/index.js";

/** Formats that point to ActiveSupport. Any class might have a `:short` or a `:long`. */
const TELLING_FORMATS = words("db nsec usec long_ordinal rfc822 delimited human_size");

/** `DATE_FORMATS[:stamp] = ...`, or a key of the hash that is merged into it. */
function isRegistered({ unescaped }: SymbolNode, app: App): boolean {
  if (app.filesMentioning("DATE_FORMATS").length === 0) return false;
  return app.nodesNamed(unescaped).some((key: Node) => {
    const receiver = callTaking(key.parent?.type === "AssocNode" ? key.parent.parent! : key)?.receiver;
    return !!receiver && textOf(receiver).endsWith("DATE_FORMATS");
  });
}

function doubtAbout(call: CallNode, format: SymbolNode, { app, locate }: CodemodContext): string | undefined {
  const check = reasonUnlessNo(compatibilityCheckOf(call, "to_fs"), locate);
  if (check) return check;
  const owns = app.methodsNamed("to_s").filter((method) => accepts(method, messageOfCall(call).arguments));
  const patch = owns.find((method) => FORMATTED_CLASSES.test(app.ownerOfMethod(method)?.type ?? ""));
  if (patch) return `the app may format it with its own \`to_s\`, from ${locate(patch)}`;
  const [type] = receiverTypesOf(call, app);
  if ((type && app.inherits(type, FORMATTED_CLASSES)) || (call.receiver && isFormattable(call.receiver, app)))
    return undefined;
  if (type) return `the receiver at ${locate(call)} is a ${type.type}`;
  if (owns[0]) return `the receiver may have the app's own \`to_s\`, from ${locate(owns[0])}`;
  const isRailsFormat = TELLING_FORMATS.has(format.unescaped) || isRegistered(format, app);
  return isRailsFormat
    ? undefined
    : `the receiver at ${locate(call)} is not seen to be a time or a number, and a gem's class may take ${textOf(format)} too`;
}

export default defineCodemod({
  name: "to-fs",
  summary: "Format dates and numbers with to_fs, not to_s(:format)",
  group: "rails-upgrade",
  railsFrom: "7.0",
  mentions: /\bto_s["']?[\s(,]+:/,
  visit: (context) => ({
    CallNode(call) {
      const { app, report } = context;
      const { name, arguments: given } = messageOfCall(call);
      const [format] = given;
      if (name !== "to_s" || format?.type !== "SymbolNode") return;
      const [type] = receiverTypesOf(call, app);
      if (type && app.findMethod(type, "to_s")) return;

      report({
        at: call,
        message: `\`to_s(${textOf(format)})\` is gone in Rails 7.1; it is now \`to_fs\``,
        edits: [replace(nameSpanOf(call), "to_fs")],
        holdBack: doubtAbout(call, format, context),
      });
    },
  }),
});
