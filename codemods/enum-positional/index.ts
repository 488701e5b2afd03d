import {
  type CodemodContext,
  type Edit,
  argumentsOf,
  between,
  defineCodemod,
  literalName,
  replace,
  textOf,
} from "../../src/api/index.js";
import {
  type ModelCalling,
  type AssocNode,
  type CallNode,
  HASHES,
  type SymbolNode,
  compatibilityCheckOf,
  hidesText,
  is,
  modelCalling,
  pairsOf,
  reasonUnlessNo,
  standsAlone,
} from "../../src/toolkit/index.js";

const OPTION = /^_(?:prefix|suffix|scopes|default|instance_methods)$/;

const isOption = ({ key }: AssocNode): boolean => key.type === "SymbolNode" && OPTION.test(key.unescaped);

function nameOf({ key }: AssocNode): string {
  const name = literalName(key);
  return name === undefined || key.type === "StringNode"
    ? textOf(key)
    : /^\w+$/.test(name)
      ? `:${name}`
      : `:${textOf(key).replace(/^:|:$/g, "")}`;
}

const valuesOf = (pair: AssocNode): string =>
  pair.value.type === "ImplicitNode" ? literalName(pair.key)! : textOf(pair.value);

/** One enum, written before its options: every other byte can stay. */
function inPlace(definition: AssocNode, options: readonly AssocNode[]): Edit[] {
  const { key, operatorLoc, value } = definition;
  const end = (operatorLoc ?? key).end;
  return [
    replace({ start: key.start, end }, `${nameOf(definition)},${end === value.start ? " " : ""}`),
    ...options.map((option) => replace((option.key as SymbolNode).contentLoc, literalName(option.key)!.slice(1))),
  ];
}

/** The positional form takes one enum, so each gets a call of its own with the shared options. */
function oneCallEach(call: CallNode, definitions: readonly AssocNode[], options: readonly AssocNode[]): Edit[] {
  const shared = options.map((pair) => `${literalName(pair.key)!.slice(1)}: ${valuesOf(pair)}`);
  const method = call.file.text({ start: call.start, end: call.messageLoc!.end });
  const calls = definitions.map((pair) => `${method} ${[nameOf(pair), valuesOf(pair), ...shared].join(", ")}`);
  return [replace(call, calls.join(`\n${call.file.indentationAt(call.start)}`))];
}

function doubtAbout(
  call: CallNode,
  model: ModelCalling,
  hasEdits: boolean,
  { locate }: CodemodContext,
): string | undefined {
  if (!hasEdits) return `the call at ${locate(call)} has to be split by hand`;
  if (!model.isModelForSure) return `${model.owner.constant} is not seen to be a model at ${locate(call)}`;
  return reasonUnlessNo(compatibilityCheckOf(call), locate);
}

/** `enum :state, {...}, _prefix: true`, whose option Rails ignores or refuses. */
function reportUnderscores(call: CallNode, context: CodemodContext): void {
  const [name, , last] = argumentsOf(call);
  const options = literalName(name) === undefined ? [] : pairsOf(last).filter(isOption);
  const model = options.length > 0 ? modelCalling(call, context.app) : undefined;
  if (!model) return;
  context.report({
    at: call,
    message: "after a name, the options of `enum` have no underscore",
    edits: options.map(({ key }) => replace((key as SymbolNode).contentLoc, literalName(key)!.slice(1))),
    holdBack: doubtAbout(call, model, true, context),
    removal: { what: "enum with _prefix:", since: "7.0", warns: "7.0" },
  });
}

export default defineCodemod({
  name: "enum-positional",
  summary: "Give enum its name as the first argument",
  group: "rails-upgrade",
  removal: { what: "enum with keywords", since: "7.0", warns: "7.2", gone: "8.0" },
  railsFrom: "7.0",
  mentions: /\benum\b/,
  templates: false,
  visit: (context) => ({
    CallNode(call) {
      const { app, report } = context;
      if (call.name === "enum") reportUnderscores(call, context);
      const [hash, ...others] = call.name === "enum" ? argumentsOf(call) : [];
      const model = is(hash, HASHES) && others.length === 0 ? modelCalling(call, app) : undefined;
      if (!model || !is(hash, HASHES)) return;

      const pairs = pairsOf(hash);
      const [definitions, options] = [pairs.filter((pair) => !isOption(pair)), pairs.filter(isOption)];
      const isPlain = pairs.length === hash.elements.length && definitions.length > 0;
      const fitsInPlace =
        hash.type === "KeywordHashNode" &&
        definitions.length === 1 &&
        pairs[0] === definitions[0] &&
        pairs.every(({ value }) => value.type !== "ImplicitNode");
      const losesText =
        pairs.some((pair, index) => /#/.test(call.file.text(between(pairs[index - 1] ?? call.messageLoc!, pair)))) ||
        hidesText(call, { start: pairs.at(-1)?.end ?? call.end, end: call.end });
      const edits = !isPlain
        ? []
        : fitsInPlace
          ? inPlace(definitions[0]!, options)
          : standsAlone(call) && !losesText
            ? oneCallEach(call, definitions, options)
            : [];
      report({
        at: call,
        message: "`enum` with keywords is gone in Rails 8.0",
        edits,
        holdBack: doubtAbout(call, model, edits.length > 0, context),
      });
    },
  }),
});
