import { type CodemodContext, type Node, defineCodemod, literalName, textOf } from "../../src/api/index.js";
import {
  type SerializeCall,
  type CallNode,
  type Owner,
  is,
  isMigration,
  readSerializeCall,
} from "../../src/toolkit/index.js";
import { CODER, planCoder } from "./coder-file.js";
import { type Reader, isNeverNil, readersAtRisk } from "./readers.js";
import { emptyValueOf } from "./values.js";
import { type Typed, typeOfCall, wrapAsKeyword, wrapPositional } from "./wrap.js";

const MAX_READERS_LISTED = 5;

const HEDGES = new Map([
  ["is", "may be"],
  ["would", "may"],
  ["decides", "may decide"],
]);

/** What happens to the value, with its verb weakened if the value is only guessed to be the attribute's. */
function describe({ isCertain, difference: { what } }: Reader): string {
  const words = what.split(" ");
  const verb = isCertain || words.includes("may") ? -1 : words.findIndex((word) => HEDGES.has(word));
  return words.map((word, index) => (index === verb ? HEDGES.get(word) : word)).join(" ");
}

/** Lists the readers that may behave differently with nil, if there are any. */
function describeReaders(name: string, owner: Owner, type: Node, { app, locate }: CodemodContext): string | undefined {
  if (isNeverNil(name, owner, app)) return undefined;
  const [home] = app.definitionsOf(owner.constant);
  // The certain ones come first, and of each sort those in the model's own file.
  const rank = ({ isCertain, difference }: Reader): number =>
    (isCertain ? 0 : 2) + (difference.at.file === home?.file ? 0 : 1);
  const readers = readersAtRisk(name, owner, emptyValueOf(type), app).sort((a, b) => rank(a) - rank(b));
  const places = [...new Set(readers.map((reader) => `${describe(reader)} at ${locate(reader.difference.at)}`))];
  const more = places.length > MAX_READERS_LISTED ? `, and ${places.length - MAX_READERS_LISTED} more` : "";
  return places.length > 0
    ? `\`${name}\` could now be nil, and its readers may notice: ${places.slice(0, MAX_READERS_LISTED).join(", ")}${more}`
    : undefined;
}

function doubtAbout(
  call: CallNode,
  serialize: SerializeCall,
  typed: Typed,
  context: CodemodContext,
): string | undefined {
  const { file, app, locate } = context;
  const { owner, attribute } = serialize;
  const rails = app.railsVersion(file);
  if (!rails.isAtLeast("7.1") && !rails.isBelow("7.1"))
    return `the form of the call at ${locate(call)} depends on the Rails version, which is not known; pass --rails-version`;
  if (!serialize.isModelForSure) return `${owner.constant} is not seen to be an ActiveRecord model at ${locate(call)}`;
  if (!typed.isTypeForSure) return `${textOf(typed.type)} at ${locate(typed.type)} may be a coder and not a type`;
  const name = literalName(attribute);
  if (name === undefined)
    return `the attribute's name is computed at ${locate(attribute)}, so its readers are not known`;
  return describeReaders(name, owner, typed.type, context);
}

export default defineCodemod({
  name: "nullable-serialize",
  summary: "Wrap a typed serialize in a coder that keeps nil and [] apart",
  notice: "rows that were saved with an empty serialized value hold NULL, and will load as nil.",
  mentions: /\bserialize\b/,
  callNames: ["serialize"],
  templates: false,
  visit(context) {
    const { file, app, report, locate } = context;
    // A migration has to keep working without the app's code.
    if (isMigration(file.path)) return {};
    return {
      CallNode(call) {
        const serialize = readSerializeCall(call, app);
        if (!serialize) return;
        const rails = app.railsVersion(file);
        const typed = typeOfCall(call, serialize, !rails.isBelow("7.1"), app);
        if (!typed) return;

        const { attribute, positional } = serialize;
        const name = literalName(attribute);
        const message = `${textOf(attribute)} cannot tell nil from an empty ${textOf(typed.type)}; with ${CODER} it can, and rows saved empty before will load as nil`;
        const { creates, obstacle } = planCoder(call, app);
        if (obstacle) return report({ at: call, message, holdBack: `${obstacle.what} at ${locate(obstacle.at)}` });
        if (
          serialize.hasSplat ||
          (name === undefined && !is(attribute, ["LocalVariableReadNode", "ConstantReadNode"]))
        ) {
          return report({ at: call, message, holdBack: `the arguments at ${locate(call)} are computed` });
        }

        const isShadowed = app.resolvePathAt(CODER, call) !== CODER;
        const coderName = isShadowed ? `::${CODER}` : CODER;
        const staysPositional = typed.type === positional && !typed.coder && !rails.isAtLeast("7.1");
        report({
          at: call,
          message,
          creates,
          edits: staysPositional
            ? wrapPositional(serialize, typed, coderName)
            : wrapAsKeyword(call, serialize, typed, coderName, app),
          holdBack: doubtAbout(call, serialize, typed, context),
        });
      },
    };
  },
});
