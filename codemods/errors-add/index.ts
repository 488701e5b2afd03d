import {
  type CodemodContext,
  type Node,
  argumentsOf,
  between,
  closest,
  defineCodemod,
  insertAfter,
  isCall,
  replace,
  textOf,
} from "../../src/api/index.js";
import {
  type App,
  type CallNode,
  type Owner,
  SPLATS,
  callsNamed,
  compatibilityCheckOf,
  effectiveUseOf,
  gateOf,
  is,
  isOnSelf,
  isRecord,
  isText,
  ownMethodFor,
  reasonUnlessNo,
  receiverTypesOf,
} from "../../src/toolkit/index.js";

const VALIDATING =
  /^(?:ActiveRecord::Base|ApplicationRecord|ActiveModel::(?:Model|API|Validations)|Mongoid::Document)$/;

/** Whether the app's own `errors` is made by `ActiveModel::Errors.new`, in the method or for its variable. */
function isActiveModels(definition: Node): boolean {
  const made = callsNamed(closest(definition, ["ClassNode", "ModuleNode"]) ?? definition, ["new"]);
  return made.some(
    (call) =>
      !!call.receiver &&
      /^(?:::)?ActiveModel::Errors$/.test(textOf(call.receiver)) &&
      (gateOf(call) === definition || /^@errors\b/.test(textOf(call.parent!))),
  );
}

/** The same method treats these `errors` in a way that a hash would not bear. */
const isUsedAsErrors = (errors: CallNode): boolean =>
  callsNamed(gateOf(errors), ["add", "full_messages", "added?"]).some(
    ({ receiver }) => !!receiver && textOf(receiver) === textOf(errors),
  );

function validates(type: Owner, app: App): boolean {
  const hosts = app.hostsOf(type);
  if (hosts.length > 0) return hosts.every((host) => app.inherits(host, VALIDATING));
  return app.macrosOf(type.constant, "validate", "validates").length > 0;
}

function doubtAboutReceiver(errors: CallNode, { app, locate }: CodemodContext): string | undefined {
  const own = ownMethodFor(errors, app);
  if (own?.isCertain || isUsedAsErrors(errors)) return undefined;
  const [type] = receiverTypesOf(errors, app);
  if (!type && !isOnSelf(errors) && isRecord(errors.receiver!, app)) return undefined;
  if (own) return `the receiver may have the app's own \`errors\`, from ${locate(own.at)}`;
  if (type && validates(type, app)) return undefined;
  return `${type?.type ?? "the receiver"} is not seen to be a model at ${locate(errors)}`;
}

function doubtAbout(append: CallNode, message: Node, { file, app, locate }: CodemodContext): string | undefined {
  // In Rails 6.1 `<<` hands its message to `add`. Before, it kept a symbol as it was.
  const rails = app.installedRails(file);
  const isAddAlready = rails.isAtLeast("6.1") && rails.isBelow("7.0");
  if (!isAddAlready && !isText(message, app))
    return `the message at ${locate(message)} may be a symbol or a list, which \`add\` treats differently`;
  if (/^(?:receiver|argument|assigned|element)$/.test(effectiveUseOf(append).kind))
    return `the list that \`<<\` gives is used at ${locate(append)}`;
  return reasonUnlessNo(compatibilityCheckOf(append), locate);
}

export default defineCodemod({
  name: "errors-add",
  summary: "Add validation errors with errors.add",
  group: "rails-upgrade",
  mentions: /\berrors\s*\[/,
  visit: (context) => ({
    CallNode(append) {
      const { app, report } = context;
      const lookup = append.name === "<<" && !append.callOperatorLoc ? append.receiver : null;
      if (!isCall(lookup, "[]") || !isCall(lookup.receiver, "errors") || lookup.callOperatorLoc) return;
      const [[attribute, ...others], [message]] = [argumentsOf(lookup), argumentsOf(append)];
      if (!attribute || !message || others.length > 0 || is(attribute, SPLATS)) return;
      const own = ownMethodFor(lookup.receiver, app);
      if (own?.isCertain && !isActiveModels(own.at)) return;

      const gap = between(attribute, message);
      report({
        at: append,
        message: "from Rails 7.0, `errors[...] <<` no longer adds an error",
        edits: [
          replace({ start: lookup.receiver.end, end: lookup.openingLoc!.end }, ".add("),
          append.file.text(gap).includes("\n")
            ? replace({ start: gap.start, end: append.messageLoc!.end }, ",")
            : replace(gap, ", "),
          insertAfter(message, ")"),
        ],
        holdBack: doubtAboutReceiver(lookup.receiver, context) ?? doubtAbout(append, message, context),
      });
    },
  }),
});
