import { defineCodemod, replace } from "../../src/codemod/index.js";
import { isInController, nameSpanOf, ownMethodFor, receiverTypesOf } from "../../src/project/calls/framework-calls.js";
import { constantOf } from "../../src/project/classes/owners.js";
import { messageOfCall } from "../../src/ruby/syntax.js";

const FILTER = /^(?:(?:prepend_|append_|skip_)?(?:before|after|around)|skip)_filter$/;

export default defineCodemod({
  name: "action-callbacks",
  summary: "Rename before_filter and its kin to before_action",
  group: "rails-upgrade",
  railsFrom: "4.0",
  mentions: /(?:before|after|around|skip)_filter/,
  templates: false,
  visit: ({ project, report, locate }) => ({
    CallNode(call) {
      const { name, arguments: given } = messageOfCall(call);
      if (!FILTER.test(name) || (given.length === 0 && !call.block)) return;
      const own = ownMethodFor(call, project);
      if (own?.isCertain) return;
      if (name === "skip_filter") {
        return report({
          at: call,
          message: "`skip_filter` is gone in Rails 5.1",
          holdBack: `the call at ${locate(call)} does not say whether it skips a before, after or around callback`,
        });
      }

      const renamed = name.replace(/filter$/, "action");
      const [type] = receiverTypesOf(call, project);
      const isRails =
        !type || isInController(call, project) || project.hierarchy.inherits(constantOf(type), /^ActionMailer::Base$/);
      report({
        at: call,
        message: `\`${name}\` is gone in Rails 5.1; it is now \`${renamed}\``,
        edits: [replace(nameSpanOf(call), renamed)],
        holdBack:
          (own && `the app defines its own \`${name}\` at ${locate(own.at)}`) ||
          (!isRails && `${constantOf(type)} is not seen to be a controller at ${locate(call)}`),
      });
    },
  }),
});
