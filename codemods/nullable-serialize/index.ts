import { type CodemodContext, type Finding, defineCodemod, literalName, textOf } from "../../src/api/index.js";
import { type CallNode, type SerializeCall, is, isMigration, readSerializeCall } from "../../src/toolkit/index.js";
import type { Attribute } from "./attribute.js";
import { checkChoice, isChosen } from "./choice.js";
import { CODER, planCoder } from "./coder-file.js";
import { isNeverNil, readersAtRisk } from "./readers.js";
import { describeObstacles, describeReaders, describeShowingNil } from "./reasons.js";
import { planRepairs } from "./repairs.js";
import { emptyValueOf } from "./values.js";
import { type Typed, typeOfCall, wrapAsKeyword, wrapPositional } from "./wrap.js";

type Options = { readers: string; attributes: readonly string[] };

function doubtAbout(
  call: CallNode,
  serialize: SerializeCall,
  typed: Typed,
  { file, app, locate }: CodemodContext,
): string | undefined {
  const { owner, attribute } = serialize;
  const rails = app.railsVersion(file);
  if (!rails.isAtLeast("7.1") && !rails.isBelow("7.1"))
    return `the form of the call at ${locate(call)} depends on the Rails version, which is not known; pass --rails-version`;
  if (!serialize.isModelForSure) return `${owner.constant} is not seen to be an ActiveRecord model at ${locate(call)}`;
  if (!typed.isTypeForSure) return `${textOf(typed.type)} at ${locate(typed.type)} may be a coder and not a type`;
  if (literalName(attribute) === undefined)
    return `the attribute's name is computed at ${locate(attribute)}, so its readers are not known`;
  return undefined;
}

/** A held change has its repairs too, for whoever accepts it. */
function withReaders(attribute: Attribute, context: CodemodContext<Options>): Pick<Finding, "parts" | "holdBack"> {
  const { app, options } = context;
  const readers = isNeverNil(attribute, app) ? [] : readersAtRisk(attribute, app);
  if (readers.length === 0) return {};
  const { parts, obstacles, showingNil } = planRepairs(attribute, readers, app);
  if (options.readers === "hold") return { parts, holdBack: describeReaders(attribute, readers, obstacles, context) };
  if (obstacles.length > 0) return { parts, holdBack: describeObstacles(attribute, obstacles, context) };
  if (showingNil.length > 0)
    context.report({ at: attribute.type, ...describeShowingNil(attribute, showingNil, context) });
  return { parts };
}

export default defineCodemod<Options>({
  name: "nullable-serialize",
  summary: "Wrap a typed serialize in a coder that keeps nil and [] apart",
  notice: "rows that were saved with an empty serialized value hold NULL, and will load as nil.",
  mentions: /\bserialize\b/,
  callNames: ["serialize"],
  templates: false,
  options: {
    readers: {
      default: "hold",
      choices: ["hold", "repair"],
      description: "`repair` also rewrites the code that relies on the empty value.",
    },
    attributes: { default: [], description: "The only attributes to rewrite, such as Order#coupons." },
  },
  checkOptions: ({ attributes }, app) => checkChoice(attributes, app),
  visit(context) {
    const { file, app, options, report, locate } = context;
    // A migration has to keep working without the app's code.
    if (isMigration(file.path)) return {};
    return {
      CallNode(call) {
        const serialize = readSerializeCall(call, app);
        if (!serialize || !isChosen(serialize, options.attributes, app)) return;
        const rails = app.railsVersion(file);
        const typed = typeOfCall(call, serialize, app);
        if (!typed) return;

        const { owner, attribute, positional } = serialize;
        const { type } = typed;
        const name = literalName(attribute);
        const message = `${textOf(attribute)} cannot tell nil from an empty ${textOf(type)}; with ${CODER} it can, and rows saved empty before will load as nil`;
        const { creates, obstacle } = planCoder(call, app);
        if (obstacle) return report({ at: call, message, holdBack: `${obstacle.what} at ${locate(obstacle.at)}` });
        if (serialize.hasSplat || (name === undefined && !is(attribute, ["LocalVariableReadNode", "ConstantReadNode"])))
          return report({ at: call, message, holdBack: `the arguments at ${locate(call)} are computed` });

        const coderName = app.resolvePathAt(CODER, call) === CODER ? CODER : `::${CODER}`;
        const staysPositional = type === positional && !typed.coder && !rails.isAtLeast("7.1");
        const edits = staysPositional
          ? wrapPositional(serialize, typed, coderName)
          : wrapAsKeyword(call, serialize, typed, coderName, app);
        const doubt = doubtAbout(call, serialize, typed, context);
        const readers =
          name === undefined ? {} : withReaders({ name, owner, call, type, empty: emptyValueOf(type) }, context);
        report({ at: call, message, creates, edits, ...readers, ...(doubt && { holdBack: doubt }) });
      },
    };
  },
});
