import {
  type CodemodContext,
  type Node,
  argumentsOf,
  constantName,
  defineCodemod,
  insertAfter,
  insertBefore,
  isCall,
  textOf,
} from "../../src/api/index.js";
import {
  type SerializeCall,
  type CallNode,
  type App,
  type Owner,
  compatibilityCheckOf,
  SPLATS,
  is,
  isOnSelf,
  modelCalling,
  optionPair,
  pairsOf,
  readSerializeCall,
  reasonUnlessNo,
  roleOf,
} from "../../src/toolkit/index.js";

/** Whether an assignment gives this model a default coder. One in another model does not. */
function choosesCoderFor(model: Owner, setting: Node, app: App): boolean {
  if (!isCall(setting) || argumentsOf(setting)[0]?.type === "NilNode") return false;
  if (isCall(setting.receiver, "active_record")) return true;
  const holder = isOnSelf(setting) ? app.selfAt(setting) : app.typeOf(setting.receiver!);
  if (!holder) return true;
  return holder.constant === "ActiveRecord::Base" || app.relativesOf(model).has(holder.instances);
}

function doubtAbout(
  call: CallNode,
  serialize: SerializeCall,
  positional: Node,
  { app, locate }: CodemodContext,
): string | undefined {
  if (roleOf(positional, app) === "unknown")
    return `the project does not show whether ${textOf(positional)} at ${locate(positional)} has \`load\` and \`dump\``;
  if (!serialize.isModelForSure) return `${serialize.owner.constant} is not seen to be a model at ${locate(call)}`;
  return reasonUnlessNo(compatibilityCheckOf(call), locate);
}

const choosesDefault = (model: Owner, app: App): boolean =>
  app.nodesNamed("default_column_serializer=").some((setting) => choosesCoderFor(model, setting, app));

/** Under `load_defaults 7.1`, a call without a coder raises when the model loads. */
function reportMissingCoder(call: CallNode, { file, app, report, locate }: CodemodContext): void {
  const given = call.name === "serialize" ? argumentsOf(call) : [];
  const last = given.at(-1);
  const isPlain =
    given.length === 1
      ? !is(last, SPLATS)
      : given.length === 2 && last?.type === "KeywordHashNode" && pairsOf(last).length === last.elements.length;
  if (!isPlain || optionPair(call, "coder") || !app.loadedDefaults(file).isAtLeast("7.1")) return;
  const model = modelCalling(call, app);
  if (!model || choosesDefault(model.owner, app)) return;
  report({
    at: call,
    message: "with the defaults of Rails 7.1, `serialize` needs a coder; the rows are YAML",
    edits: [insertAfter(last!, ", coder: YAML")],
    holdBack: model.isModelForSure ? undefined : `${model.owner.constant} is not seen to be a model at ${locate(call)}`,
    removal: { what: "serialize without a coder", since: "7.1", warns: "7.1" },
  });
}

export default defineCodemod({
  name: "serialize-keywords",
  summary: "Give serialize its class as type: or coder:",
  group: "rails-upgrade",
  removal: { what: "serialize with a positional class", since: "7.1", warns: "7.1", gone: "7.2" },
  railsFrom: "7.1",
  mentions: /\bserialize\b/,
  templates: false,
  visit: (context) => ({
    CallNode(call) {
      const { app, report, locate } = context;
      const serialize = readSerializeCall(call, app);
      const positional = serialize?.positional;
      if (!positional) return reportMissingCoder(call, context);

      const message = "the positional argument of `serialize` is gone in Rails 7.2";
      const role = roleOf(positional, app);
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
      const needsYaml = keyword === "type" && !optionPair(call, "coder") && !choosesDefault(serialize.owner, app);
      report({
        at: call,
        message: `${message}; ${textOf(positional)} is a ${keyword}`,
        edits: [insertBefore(positional, `${keyword}: `), insertAfter(positional, needsYaml ? ", coder: YAML" : "")],
        holdBack: doubtAbout(call, serialize, positional, context),
      });
    },
  }),
});
