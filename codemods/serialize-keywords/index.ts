import {
  type Node,
  type Project,
  argumentsOf,
  constantName,
  defineCodemod,
  insertAfter,
  insertBefore,
  isCall,
  textOf,
} from "../../src/codemod/index.js";
import { reasonUnlessNo } from "../../src/project/answer.js";
import { compatibilityCheckOf } from "../../src/project/calls/compatibility.js";
import { constantOf } from "../../src/project/classes/owners.js";
import { readSerializeCall, roleOf } from "../../src/project/serialize-calls.js";
import { isOnSelf, optionPair } from "../../src/ruby/syntax.js";

/** Whether an assignment gives this model a default coder. One in another model does not. */
function choosesCoderFor(model: string, setting: Node, project: Project): boolean {
  if (!isCall(setting) || argumentsOf(setting)[0]?.type === "NilNode") return false;
  if (isCall(setting.receiver, "active_record")) return true;
  const holder = isOnSelf(setting) ? project.types.selfAt(setting) : project.typeOf(setting.receiver!);
  if (!holder) return true;
  const { hierarchy } = project;
  const name = constantOf(holder);
  return name === "ActiveRecord::Base" || hierarchy.relativesOf(model).has(name);
}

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
        .some((setting) => choosesCoderFor(serialize.owner, setting, project));
      const needsYaml = keyword === "type" && !optionPair(call, "coder") && !choosesDefault;
      report({
        at: call,
        message: `${message}; ${textOf(positional)} is a ${keyword}`,
        edits: [insertBefore(positional, `${keyword}: `), insertAfter(positional, needsYaml ? ", coder: YAML" : "")],
        holdBack:
          (role === "unknown" &&
            `the project does not show whether ${textOf(positional)} at ${locate(positional)} has \`load\` and \`dump\``) ||
          (!serialize.isModelForSure && `${serialize.owner} is not seen to be a model at ${locate(call)}`) ||
          reasonUnlessNo(compatibilityCheckOf(call), locate),
      });
    },
  }),
});
