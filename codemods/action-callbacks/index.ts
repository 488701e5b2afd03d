import { type CodemodContext, defineCodemod, replace } from "../../src/codemod/index.js";
import { reasonUnlessNo } from "../../src/project/answer.js";
import { compatibilityCheckOf, installedRails } from "../../src/project/calls/compatibility.js";
import { isSentToController } from "../../src/project/calls/controllers.js";
import { nameSpanOf, ownMethodFor, receiverTypesOf } from "../../src/project/calls/framework-calls.js";
import { constantOf } from "../../src/project/classes/owners.js";
import type { CallNode } from "../../src/ruby/node.js";
import { messageOfCall } from "../../src/ruby/syntax.js";

const FILTER = /^(?:(?:prepend_|append_|skip_)?(?:before|after|around)|skip)_filter$/;

function doubtAbout(call: CallNode, renamed: string, { file, project, locate }: CodemodContext): string | undefined {
  const { name } = messageOfCall(call);
  const own = ownMethodFor(call, project);
  if (own) return `the receiver may have the app's own \`${name}\`, from ${locate(own.at)}`;
  const check = reasonUnlessNo(compatibilityCheckOf(call, name, renamed), locate);
  if (check) return check;
  const [type] = receiverTypesOf(call, project);
  const override = type && project.findMethod(type, renamed)?.node;
  if (override) return `the app defines its own \`${renamed}\` at ${locate(override)}`;
  const controller = isSentToController(call, project);
  if (controller.is === "yes" || (type && project.hierarchy.inherits(constantOf(type), /^ActionMailer::Base$/)))
    return undefined;
  if (controller.is === "no")
    return `${type ? constantOf(type) : "`self`"} is not seen to be a controller at ${locate(call)}`;
  // While the app's Rails has a macro of this very name, and the app has none, the name shows whose it is.
  return installedRails(file, project).isBelow("5.1") ? undefined : reasonUnlessNo(controller, locate);
}

export default defineCodemod({
  name: "action-callbacks",
  summary: "Rename before_filter and its kin to before_action",
  group: "rails-upgrade",
  railsFrom: "4.0",
  mentions: /(?:before|after|around|skip)_filter/,
  templates: false,
  visit: (context) => ({
    CallNode(call) {
      const { project, report, locate } = context;
      const { name, arguments: given } = messageOfCall(call);
      if (!FILTER.test(name) || (given.length === 0 && !call.block)) return;
      if (ownMethodFor(call, project)?.isCertain) return;
      if (name === "skip_filter") {
        return report({
          at: call,
          message: "`skip_filter` is gone in Rails 5.1",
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
