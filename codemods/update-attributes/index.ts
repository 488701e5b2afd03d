import { type CodemodContext, type Node, type Project, defineCodemod, replace } from "../../src/codemod/index.js";
import { nameSpanOf, ownMethodFor, receiverTypesOf, stubOf } from "../../src/project/calls/framework-calls.js";
import type { CallNode } from "../../src/ruby/node.js";
import { messageOfCall } from "../../src/ruby/syntax.js";
import { gateOf, namedWithin } from "../../src/ruby/traversal.js";

const isRecord = (type: string, { hierarchy, models }: Project): boolean =>
  hierarchy.hostsOf(type).every((host) => models.isModel(host) || hierarchy.inherits(host, /^Mongoid::Document$/));

/** A model's own `update`, which the old name did not reach and the new one would. */
function overrideOf(name: string, type: string | undefined, project: Project): Node | undefined {
  const { hierarchy, targets } = project;
  if (type && !hierarchy.isUnplaced(type)) return targets.on(type, name, true).callables[0];
  return targets.methodsNamed(name).find((method) => {
    const owner = hierarchy.contexts.ownerOfMethod(method);
    return !!owner && hierarchy.hostsOf(owner).some((host) => isRecord(host, project));
  });
}

function doubtAbout(call: CallNode, renamed: string, { project, locate }: CodemodContext): string | undefined {
  const [type] = receiverTypesOf(call, project);
  if (type && !isRecord(type, project))
    return `the receiver at ${locate(call)} is a ${type}, which is not seen to be a model`;
  // ActiveResource keeps `update_attributes`, and its `update` is something else.
  const resource = type
    ? undefined
    : project
        .nodesNamed("ActiveResource")
        .find(
          ({ parent, file }) =>
            parent?.parent?.type === "ClassNode" &&
            (file.path === call.file.path || /(?:^|\/)(?:app|lib)\//.test(file.path)),
        );
  if (resource) return `the receiver may be an ActiveResource model, like the one at ${locate(resource)}`;
  const override = overrideOf(renamed, type, project);
  if (override) return `the app defines its own \`${renamed}\` at ${locate(override)}`;
  const local =
    call.receiver || call.openingLoc
      ? undefined
      : namedWithin(gateOf(call), renamed).find(({ type: kind }) => /^Local|Parameter/.test(kind));
  if (local) return `\`${renamed}\` is a local at ${locate(local)}`;
  const stub = stubOf(call, project);
  return stub && `a test stubs the old name at ${locate(stub)}`;
}

export default defineCodemod({
  name: "update-attributes",
  summary: "Rename update_attributes to update",
  group: "rails-upgrade",
  railsFrom: "4.0",
  mentions: /\bupdate_attributes\b/,
  visit: (context) => ({
    CallNode(call) {
      const { name } = messageOfCall(call);
      if (name !== "update_attributes" && name !== "update_attributes!") return;
      const own = ownMethodFor(call, context.project);
      if (own?.isCertain) return;
      const renamed = name.replace("_attributes", "");
      context.report({
        at: call,
        message: `\`${name}\` is gone in Rails 6.1; it is now \`${renamed}\``,
        edits: [replace(nameSpanOf(call), renamed)],
        holdBack: own
          ? `the receiver may have the app's own \`${name}\`, from ${context.locate(own.at)}`
          : doubtAbout(call, renamed, context),
      });
    },
  }),
});
