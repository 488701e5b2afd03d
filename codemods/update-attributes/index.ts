import { type CodemodContext, type Node, type Project, defineCodemod, replace } from "../../src/codemod/index.js";
import { reasonUnlessNo } from "../../src/project/answer.js";
import { compatibilityCheckOf, gemAmong, installedRails } from "../../src/project/calls/compatibility.js";
import { nameSpanOf, ownMethodFor, receiverTypesOf, stubOf } from "../../src/project/calls/framework-calls.js";
import { isRecord, isRecordType } from "../../src/project/calls/value-kinds.js";
import type { CallNode } from "../../src/ruby/node.js";
import { SPLATS, messageOfCall } from "../../src/ruby/syntax.js";
import { gateOf, is, namedWithin } from "../../src/ruby/traversal.js";
import { words } from "../../src/support/collections.js";

/** Their objects answer to `update_attributes` too, and have no `update` that is known to be the same. */
const GEMS_WITH_THE_OLD_NAME = words("activeresource graphiti her json_api_client couchrest_model dynamoid ohm");

/** A model's own `update`, which the old name did not reach and the new one would. */
function overrideOf(name: string, type: string | undefined, project: Project): Node | undefined {
  const { hierarchy, targets } = project;
  if (type && !hierarchy.isUnplaced(type)) return targets.on(type, name, true).callables[0];
  return targets.methodsNamed(name).find((method) => {
    const owner = hierarchy.contexts.ownerOfMethod(method);
    return !!owner && hierarchy.hostsOf(owner).some((host) => isRecordType(host, project));
  });
}

/** Why a receiver that is not shown to be a record may be something else. */
function doubtAboutReceiver(call: CallNode, { file, project, locate }: CodemodContext): string | undefined {
  const [type] = receiverTypesOf(call, project);
  const isPlaced = !!type && project.hierarchy.hostsOf(type).length > 0;
  if (isPlaced)
    return isRecordType(type, project)
      ? undefined
      : `the receiver at ${locate(call)} is a ${type}, which is not seen to be a model`;
  if (call.receiver && isRecord(call.receiver, project)) return undefined;
  // Mongoid has kept the old name, as an alias of the new one.
  if (installedRails(file, project).isAtLeast("6.1") && !gemAmong(["mongoid"], file, project))
    return `the app's Rails has no such method, so the receiver at ${locate(call)} may be something other than a record`;
  const resource = project
    .nodesNamed("ActiveResource")
    .find(
      ({ parent, file: { path } }) =>
        parent?.parent?.type === "ClassNode" && (path === file.path || /(?:^|\/)(?:app|lib)\//.test(path)),
    );
  if (resource) return `the receiver may be an ActiveResource model, like the one at ${locate(resource)}`;
  const gem = gemAmong(GEMS_WITH_THE_OLD_NAME, file, project);
  return gem && `the receiver at ${locate(call)} may come from the gem ${gem}, which has a method of that name`;
}

function doubtAbout(call: CallNode, renamed: string, context: CodemodContext): string | undefined {
  const { project, locate } = context;
  const { name, arguments: given } = messageOfCall(call);
  if (given.length !== 1 && !given.some((argument) => is(argument, SPLATS)))
    return `a record's \`${renamed}\` takes one argument, and the call at ${locate(call)} has ${given.length}`;
  const own = ownMethodFor(call, project);
  if (own) return `the receiver may have the app's own \`${name}\`, from ${locate(own.at)}`;
  const doubt = reasonUnlessNo(compatibilityCheckOf(call, name, renamed), locate) ?? doubtAboutReceiver(call, context);
  if (doubt) return doubt;
  const override = overrideOf(renamed, receiverTypesOf(call, project)[0], project);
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
      if (ownMethodFor(call, context.project)?.isCertain) return;
      const renamed = name.replace("_attributes", "");
      context.report({
        at: call,
        message: `\`${name}\` is gone in Rails 6.1; it is now \`${renamed}\``,
        edits: [replace(nameSpanOf(call), renamed)],
        holdBack: doubtAbout(call, renamed, context),
      });
    },
  }),
});
