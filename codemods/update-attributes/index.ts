import { type CodemodContext, type Node, defineCodemod, replace } from "../../src/api/index.js";
import {
  type App,
  type CallNode,
  type Owner,
  SPLATS,
  compatibilityCheckOf,
  gateOf,
  gemAmong,
  is,
  isRecord,
  isRecordType,
  messageOfCall,
  nameSpanOf,
  namedWithin,
  ownMethodFor,
  reasonUnlessNo,
  receiverTypesOf,
  stubOf,
  words,
} from "../../src/toolkit/index.js";

/** Their objects answer to `update_attributes` too, and have no `update` that is known to be the same. */
const GEMS_WITH_THE_OLD_NAME = words("activeresource graphiti her json_api_client couchrest_model dynamoid ohm");

/** A model's own `update`, which the old name did not reach and the new one would. */
function overrideOf(name: string, type: Owner | undefined, app: App): Node | undefined {
  if (type && !app.isUnplaced(type)) return app.targetsOn(type, name, true).callables[0];
  return app.methodsNamed(name).find((method) => {
    const owner = app.ownerOfMethod(method);
    return !!owner && app.hostsOf(owner).some((host) => isRecordType(host, app));
  });
}

/** Why a receiver that is not shown to be a record may be something else. */
function doubtAboutReceiver(call: CallNode, { file, app, locate }: CodemodContext): string | undefined {
  const [type] = receiverTypesOf(call, app);
  const isPlaced = !!type && app.hostsOf(type).length > 0;
  if (isPlaced)
    return isRecordType(type, app)
      ? undefined
      : `the receiver at ${locate(call)} is a ${type.type}, which is not seen to be a model`;
  if (call.receiver && isRecord(call.receiver, app)) return undefined;
  // Mongoid has kept the old name, as an alias of the new one.
  if (app.installedRails(file).isAtLeast("6.1") && !gemAmong(["mongoid"], file, app))
    return `the app's Rails has no such method, so the receiver at ${locate(call)} may be something other than a record`;
  const resource = app
    .nodesNamed("ActiveResource")
    .find(
      ({ parent, file: { path } }) =>
        parent?.parent?.type === "ClassNode" && (path === file.path || /(?:^|\/)(?:app|lib)\//.test(path)),
    );
  if (resource) return `the receiver may be an ActiveResource model, like the one at ${locate(resource)}`;
  const gem = gemAmong(GEMS_WITH_THE_OLD_NAME, file, app);
  return gem && `the receiver at ${locate(call)} may come from the gem ${gem}, which has a method of that name`;
}

function doubtAbout(call: CallNode, renamed: string, context: CodemodContext): string | undefined {
  const { app, locate } = context;
  const { name, arguments: given } = messageOfCall(call);
  if (given.length !== 1 && !given.some((argument) => is(argument, SPLATS)))
    return `a record's \`${renamed}\` takes one argument, and the call at ${locate(call)} has ${given.length}`;
  const own = ownMethodFor(call, app);
  if (own) return `the receiver may have the app's own \`${name}\`, from ${locate(own.at)}`;
  const doubt = reasonUnlessNo(compatibilityCheckOf(call, name, renamed), locate) ?? doubtAboutReceiver(call, context);
  if (doubt) return doubt;
  const override = overrideOf(renamed, receiverTypesOf(call, app)[0], app);
  if (override) return `the app defines its own \`${renamed}\` at ${locate(override)}`;
  const local =
    call.receiver || call.openingLoc
      ? undefined
      : namedWithin(gateOf(call), renamed).find(({ type: kind }) => /^Local|Parameter/.test(kind));
  if (local) return `\`${renamed}\` is a local at ${locate(local)}`;
  const stub = stubOf(call, app);
  return stub && `a test stubs the old name at ${locate(stub)}`;
}

export default defineCodemod({
  name: "update-attributes",
  summary: "Rename update_attributes to update",
  group: "rails-upgrade",
  removal: { what: "update_attributes", warns: "6.0", gone: "6.1" },
  inData: true,
  railsFrom: "4.0",
  mentions: /\bupdate_attributes\b/,
  visit: (context) => ({
    CallNode(call) {
      const { name } = messageOfCall(call);
      if (name !== "update_attributes" && name !== "update_attributes!") return;
      if (ownMethodFor(call, context.app)?.isCertain) return;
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
