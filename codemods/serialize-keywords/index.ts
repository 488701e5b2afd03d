import {
  argumentsOf,
  constantName,
  defineCodemod,
  insertAfter,
  insertBefore,
  isCall,
  textOf,
} from "../../src/codemod/index.js";
import { readSerializeCall, roleOf } from "../../src/project/serialize-calls.js";
import { optionPair } from "../../src/ruby/syntax.js";

export default defineCodemod({
  name: "serialize-keywords",
  summary: "Give serialize its class as type: or coder:",
  group: "rails-upgrade",
  railsFrom: "7.1",
  mentions: /\bserialize\b/,
  templates: false,
  visit: ({ project, report, locate }) => ({
    CallNode(call) {
      const serialize = readSerializeCall(call, project);
      const positional = serialize?.positional;
      if (!positional) return;

      const message = "the positional argument of `serialize` is gone in Rails 7.2";
      const role = roleOf(positional, project);
      const keyword =
        role === "unknown"
          ? /Coder|Serializer|JSON/.test(textOf(positional)) || !constantName(positional)
            ? "coder"
            : "type"
          : role;
      if (
        serialize.hasSplat ||
        positional.type === "NilNode" ||
        optionPair(call, keyword) ||
        argumentsOf(call)[2]?.type === "HashNode"
      ) {
        return report({
          at: call,
          message,
          holdBack: `the other arguments at ${locate(call)} may name a ${keyword} too`,
        });
      }
      // `load_defaults 7.1` leaves no default coder, and the rows are YAML unless the app has chosen one.
      const choosesDefault = project
        .nodesNamed("default_column_serializer=")
        .some((setting) => isCall(setting) && argumentsOf(setting)[0]?.type !== "NilNode");
      const needsYaml = keyword === "type" && !optionPair(call, "coder") && !choosesDefault;
      report({
        at: call,
        message: `${message}; ${textOf(positional)} is a ${keyword}`,
        edits: [insertBefore(positional, `${keyword}: `), insertAfter(positional, needsYaml ? ", coder: YAML" : "")],
        holdBack:
          (role === "unknown" &&
            `the project does not show whether ${textOf(positional)} at ${locate(positional)} has \`load\` and \`dump\``) ||
          (!serialize.isModelForSure && `${serialize.owner} is not seen to be a model at ${locate(call)}`),
      });
    },
  }),
});
