import { type CodemodContext, defineCodemod, replace } from "../../src/api/index.js";
import {
  type CallNode,
  compatibilityCheckOf,
  isSentToController,
  messageOfCall,
  nameSpanOf,
  ownMethodFor,
  reasonUnlessNo,
  receiverTypesOf,
} from "../../src/toolkit/index.js";

const FILTER = /^(?:(?:prepend_|append_|skip_)?(?:before|after|around)|skip)_filter$|^skip_action_callback$/;

function doubtAbout(call: CallNode, renamed: string, { file, app, locate }: CodemodContext): string | undefined {
  const { name } = messageOfCall(call);
  const own = ownMethodFor(call, app);
  if (own) return `the receiver may have the app's own \`${name}\`, from ${locate(own.at)}`;
  const check = reasonUnlessNo(compatibilityCheckOf(call, name, renamed), locate);
  if (check) return check;
  const [type] = receiverTypesOf(call, app);
  const override = type && app.findMethod(type, renamed)?.node;
  if (override) return `the app defines its own \`${renamed}\` at ${locate(override)}`;
  const controller = isSentToController(call, app);
  if (controller.is === "yes" || (type && app.inherits(type.instances, /^ActionMailer::Base$/))) return undefined;
  if (controller.is === "no")
    return `${type ? type.constant : "`self`"} is not seen to be a controller at ${locate(call)}`;
  // While the app's Rails has a macro of this very name, and the app has none, the name shows whose it is.
  return app.installedRails(file).isBelow("5.1") ? undefined : reasonUnlessNo(controller, locate);
}

export default defineCodemod({
  name: "action-callbacks",
  summary: "Rename before_filter and its kin to before_action",
  group: "rails-upgrade",
  removal: { what: "before_filter and its kin", warns: "5.0", gone: "5.1" },
  railsFrom: "4.0",
  mentions: /(?:before|after|around|skip)_filter|skip_action_callback/,
  templates: false,
  visit: (context) => ({
    CallNode(call) {
      const { app, report, locate } = context;
      const { name, arguments: given } = messageOfCall(call);
      if (!FILTER.test(name) || (given.length === 0 && !call.block)) return;
      if (ownMethodFor(call, app)?.isCertain) return;
      if (/^skip_(?:filter|action_callback)$/.test(name)) {
        return report({
          at: call,
          message: `\`${name}\` is gone in Rails 5.1`,
          holdBack: `the call at ${locate(call)} does not say whether it skips a before, after or around callback`,
        });
      }

      const renamed = name.replace(/filter$/, "action");
      report({
        at: call,
        message: `\`${name}\` is gone in Rails 5.1; it is now \`${renamed}\``,
        edits: [replace(nameSpanOf(call), renamed)],
        holdBack: doubtAbout(call, renamed, context),
      });
    },
  }),
});
