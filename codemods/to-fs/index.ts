import { type Project, defineCodemod, replace, textOf } from "../../src/codemod/index.js";
import { nameSpanOf, receiverTypesOf } from "../../src/project/calls/framework-calls.js";
import { accepts } from "../../src/ruby/parameters.js";
import { messageOfCall } from "../../src/ruby/syntax.js";
import { words } from "../../src/support/collections.js";

const RAILS_FORMATS = words(`
  db inspect number nsec usec time short long long_ordinal rfc822 rfc2822 iso8601 default
  delimited currency percentage phone rounded human human_size`);
const NAMED_LIKE_A_TIME = /(?:_at|_on|date|time|\.now|\.today|\.current|\.ago|\.from_now|\.utc)$/;

const isRegistered = (format: string, { corpus }: Project): boolean =>
  RAILS_FORMATS.has(format) ||
  corpus.filesMentioning("DATE_FORMATS").some((file) => corpus.occurrences(format).has(file));

export default defineCodemod({
  name: "to-fs",
  summary: "Format dates and numbers with to_fs, not to_s(:format)",
  group: "rails-upgrade",
  railsFrom: "7.0",
  mentions: /\bto_s["']?[\s(,]+:/,
  visit: ({ project, report, locate }) => ({
    CallNode(call) {
      const { name, arguments: given } = messageOfCall(call);
      const [format] = given;
      if (name !== "to_s" || format?.type !== "SymbolNode") return;
      const [type] = receiverTypesOf(call, project);
      if (type && project.findMethod(type, "to_s")) return;

      const isTime = !!call.receiver && NAMED_LIKE_A_TIME.test(textOf(call.receiver));
      const own =
        type || isTime ? undefined : project.targets.methodsNamed("to_s").find((method) => accepts(method, given));
      const isOtherClass =
        !!type &&
        project.hierarchy.definitions.exists(type) &&
        !project.hierarchy.inherits(type, /^(?:Date|Time|DateTime|Numeric|Array|Range)$/);
      report({
        at: call,
        message: `\`to_s(${textOf(format)})\` is gone in Rails 7.1; it is now \`to_fs\``,
        edits: [replace(nameSpanOf(call), "to_fs")],
        holdBack:
          (own && `the receiver may have the app's own \`to_s\`, from ${locate(own)}`) ||
          (isOtherClass && `the receiver at ${locate(call)} is a ${type}`) ||
          (!isTime &&
            !isRegistered(format.unescaped, project) &&
            `${textOf(format)} at ${locate(format)} is not a format of Rails or of the app`),
      });
    },
  }),
});
