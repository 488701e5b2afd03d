import {
  type CodemodContext,
  type Node,
  argumentsOf,
  between,
  defineCodemod,
  isCall,
  literalName,
  replace,
  textOf,
} from "../../src/api/index.js";
import {
  type App,
  type CallNode,
  compatibilityCheckOf,
  isOnSelf,
  isSafeNavigation,
  isSentToController,
  isTestFile,
  ownMethodFor,
  reasonUnlessNo,
} from "../../src/toolkit/index.js";
import { isList, permittedKeys } from "./filters.js";
import { usesOtherKeys } from "./other-reads.js";

const strictSettingIn = (app: App): Node | undefined =>
  app
    .nodesNamed("action_on_unpermitted_parameters=")
    .find((setting) => isCall(setting) && argumentsOf(setting)[0]?.type !== "FalseNode");

/** shoulda-matchers' `permit(:a).for(:create)` watches for a call of `permit`, which `expect` does not make. */
function matcherFor({ file }: CallNode, app: App): Node | undefined {
  const subject = file.path.replace(/^.*\/|\.rb$/g, "");
  return app
    .nodesNamed("permit")
    .find(
      (call) => isTestFile(call.file.path) && call.file.path.includes(`/${subject}_`) && isCall(call.parent, "for"),
    );
}

const hasCommentBefore = ({ file, receiver, messageLoc }: CallNode): boolean =>
  file.text(between(receiver!, messageLoc!)).includes("#");

function doubtAbout(
  permit: CallNode,
  required: CallNode,
  params: CallNode,
  { app, locate }: CodemodContext,
): string | undefined {
  if (hasCommentBefore(permit)) return `a comment at ${locate(permit)} stands between the calls`;
  const controller = isSentToController(params, app);
  if (controller.is === "unknown") return reasonUnlessNo(controller, locate);
  const keys = permittedKeys(argumentsOf(permit), app);
  if (!keys)
    return `a filter at ${locate(permit.arguments!)} may be nested, and \`expect\` reads \`[[...]]\` as a list of hashes and \`[...]\` as one`;
  const [self] = app.likelySelvesAt(params);
  const own = self ? app.targetsOn(self, "params", true).callables[0] : undefined;
  const definition = ownMethodFor(params, app);
  const override = own ?? (definition?.isCertain ? definition.at : undefined);
  if (override) return `the app defines its own \`params\` at ${locate(override)}`;
  const setting = strictSettingIn(app);
  if (setting) return `\`expect\` ignores \`action_on_unpermitted_parameters\`, which is set at ${locate(setting)}`;
  const matcher = matcherFor(permit, app);
  if (matcher) return `a test expects a call of \`permit\` at ${locate(matcher)}`;
  return (
    reasonUnlessNo(compatibilityCheckOf(permit, "expect"), locate) ??
    reasonUnlessNo(usesOtherKeys(required, keys, app), locate)
  );
}

export default defineCodemod({
  name: "params-expect",
  summary: "Replace params.require(:a).permit(:b) with params.expect",
  group: "rails-upgrade",
  railsFrom: "8.0",
  mentions: /\.\s*permit\b/,
  templates: false,
  visit: (context) => ({
    CallNode(permit) {
      const { app, report } = context;
      const required = permit.name === "permit" ? permit.receiver : null;
      if (
        !isCall(required, "require") ||
        !isCall(required.receiver, "params") ||
        !isOnSelf(required.receiver) ||
        isSafeNavigation(permit)
      )
        return;
      const [[key, ...otherKeys], filters] = [argumentsOf(required), argumentsOf(permit)];
      const name = literalName(key);
      if (!key || name === undefined || otherKeys.length > 0 || !permit.arguments) return;
      if (isSentToController(required.receiver, app).is === "no") return;

      const label = /^[A-Za-z_]\w*$/.test(name) ? `${name}:` : `${textOf(key)} =>`;
      const opening = { start: required.messageLoc!.start, end: permit.openingLoc?.end ?? permit.arguments.start };
      const isOneList = filters.length === 1 && isList(filters[0]!, app);
      report({
        at: permit,
        message: "`params.expect` answers 400, where `require` and `permit` crash on a parameter of the wrong shape",
        edits: hasCommentBefore(permit)
          ? []
          : [
              replace(opening, `expect(${label} ${isOneList ? "" : "["}`),
              replace(permit.closingLoc ?? { start: permit.end, end: permit.end }, isOneList ? ")" : "])"),
            ],
        holdBack: doubtAbout(permit, required, required.receiver, context),
      });
    },
  }),
});
