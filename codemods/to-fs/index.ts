import { type CodemodContext, type Node, defineCodemod, isCall, replace, textOf } from "../../src/api/index.js";
import {
  type App,
  type CallNode,
  FORMATTED_CLASSES,
  type SymbolNode,
  accepts,
  callTaking,
  compatibilityCheckOf,
  everyValueOf,
  hasPlainToS,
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

const isSymbolic = (format: Node, app: App): boolean => everyValueOf(format, app, ({ type }) => type === "SymbolNode");

/** A reader whose every namesake is a column of times or dates. */
const readsTime = (receiver: Node, app: App): boolean =>
  isCall(receiver) &&
  isFormattable(receiver, app) &&
  (/^(?:cre|upd)ated_(?:at|on)$/.test(receiver.name) ||
    app.columnsNamed(receiver.name).some(({ type }) => /date|time/.test(type ?? "")));

/** Whether an argument is a symbol, where it is no literal. `to_s(16)` and `to_s("F")` are Ruby's own. */
function mayBeFormat(format: Node, call: CallNode, app: App): boolean {
  if (format.type === "SymbolNode") return true;
  const type = app.typeOf(format)?.type;
  if (type) return type === "Symbol";
  const { receiver } = call;
  if (receiver && hasPlainToS(receiver, app)) return true;
  return !!receiver && !app.typeOf(receiver) && (isSymbolic(format, app) || readsTime(receiver, app));
}

function doubtAbout(call: CallNode, format: Node, { app, locate }: CodemodContext): string | undefined {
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
  const isRailsFormat =
    format.type === "SymbolNode" && (TELLING_FORMATS.has(format.unescaped) || isRegistered(format, app));
  return isRailsFormat
    ? undefined
    : `the receiver at ${locate(call)} is not seen to be a time or a number, and a gem's class may take ${textOf(format)} too`;
}

export default defineCodemod({
  name: "to-fs",
  summary: "Format dates and numbers with to_fs, not to_s(:format)",
  group: "rails-upgrade",
  removal: { what: "to_s(:format)", since: "7.0", warns: "7.0", gone: "7.1" },
  inData: true,
  railsFrom: "7.0",
  mentions: /\bto_s["']?(?:[(,]|[\s\\]+[:@\w])/,
  visit: (context) => ({
    CallNode(call) {
      const { app, report } = context;
      const { name, arguments: given } = messageOfCall(call);
      const [format] = given;
      if (name !== "to_s" || !format || !mayBeFormat(format, call, app)) return;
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
