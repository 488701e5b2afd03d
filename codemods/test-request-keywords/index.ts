import {
  type CodemodContext,
  type Edit,
  type Node,
  argumentsOf,
  between,
  defineCodemod,
  findAll,
  insertAfter,
  insertBefore,
  isCall,
  literalName,
  remove,
  replace,
} from "../../src/api/index.js";
import {
  type CallNode,
  type DefNode,
  HASHES,
  type Place,
  SPLATS,
  STRINGS,
  type SourceFile,
  compatibilityCheckOf,
  everyValueOf,
  gemAmong,
  hidesText,
  is,
  onlyValueOf,
  ownMethodFor,
  pairsOf,
  reasonUnlessNo,
  words,
} from "../../src/toolkit/index.js";
import { type TestKind, testKindAt } from "./test-kinds.js";

const VERBS = words("get post put patch delete head");
const GEMS_WITH_REQUESTS = words("airborne rspec_api_documentation");
const POSITIONS: Record<TestKind, readonly string[]> = {
  controller: ["params", "session", "flash"],
  integration: ["params", "headers"],
};
const KEYWORDS: Record<TestKind, ReadonlySet<string>> = {
  controller: words("params session flash body xhr format as method"),
  integration: words("params headers env xhr as"),
};

/** Whether the arguments after the path are keywords already. */
function usesKeywords([first, ...others]: readonly Node[], kind: TestKind): boolean {
  const value = first?.type === "LocalVariableReadNode" ? (onlyValueOf(first) ?? first) : first;
  if (others.length > 0 || !is(value, HASHES)) return false;
  // In braces it is a positional hash to Ruby 3, and `format` is just as good among the parameters.
  if (first?.type === "HashNode" && pairsOf(first).length === 1 && literalName(pairsOf(first)[0]!.key) === "format")
    return false;
  return value.elements.every(
    (pair) => pair.type !== "AssocNode" || (pair.key.type === "SymbolNode" && KEYWORDS[kind].has(pair.key.unescaped)),
  );
}

/** Rails 4 has no keywords, so there `session:` is a parameter. A rewritten call has `params:`, or `xhr: true` alone. */
function isOnlyLikeKeywords([first]: readonly Node[], { file, app }: CodemodContext): boolean {
  const keys = pairsOf(first).map(({ key }) => literalName(key));
  const isRewritten = keys.includes("params") || keys.includes("xhr") || keys.includes("headers");
  const isAlike = keys.every((key) => key === "format");
  return app.installedRails(file).isBelow("5.0") && app.fileAt(file.path) === file && !isRewritten && !isAlike;
}

/** Names each positional argument, and drops the `nil`s that only held a place. */
function naming(values: readonly Node[], before: Node, kind: TestKind): Edit[] {
  return values.flatMap((value, index) => {
    const keyword = POSITIONS[kind][index]!;
    const gap = between(values[index - 1] ?? before, value);
    if (value.type === "NilNode" && !hidesText(value, gap)) return [remove({ start: gap.start, end: value.end })];
    return value.type === "KeywordHashNode"
      ? [insertBefore(value, `${keyword}: { `), insertAfter(value, " }")]
      : [insertBefore(value, `${keyword}: `)];
  });
}

/** `xhr :get, :show` becomes `get :show, xhr: true`. */
const unwrappingXhr = (call: CallNode, verb: Node, target: Node): Edit[] => [
  replace(call.messageLoc!, literalName(verb)!),
  remove({ start: verb.start, end: target.start }),
  insertAfter(call.arguments!, ", xhr: true"),
];

const hasParamsKey = (value: Node | undefined): boolean =>
  pairsOf(value).some(({ key }) => literalName(key) === "params");

/** Whether a hash has a key that only the new form gives a meaning. `format` is a parameter in both. */
const hasKeyword = (hash: Node | undefined, kind: TestKind): boolean =>
  pairsOf(hash).some(
    ({ key }) => key.type === "SymbolNode" && key.unescaped !== "format" && KEYWORDS[kind].has(key.unescaped),
  );

/** Whether every key of an argument is in sight, and none is a keyword. */
const isPlainParameters = (argument: Node, kind: TestKind, { app }: CodemodContext): boolean =>
  everyValueOf(argument, app, (value, holdsFor) => {
    if (is(value, HASHES))
      return (
        !hasKeyword(value, kind) &&
        value.elements.every((pair) =>
          pair.type === "AssocNode" ? literalName(pair.key) !== undefined : holdsFor(pair.children[0]),
        )
      );
    if (isCall(value, "merge", "reverse_merge", "deep_merge"))
      return [value.receiver, ...argumentsOf(value)].every(holdsFor);
    return is(value, STRINGS) || isCall(value, "to_json", "to_xml", "to_query");
  });

function doubtAboutArguments(
  call: CallNode,
  values: readonly Node[],
  kind: TestKind,
  context: CodemodContext,
): string | undefined {
  const { file, app, locate } = context;
  const [first, ...others] = values;
  if (!first) return undefined;
  const rails = app.installedRails(file);
  const mayHoldKeywords = `the argument at ${locate(call)} may hold \`params:\` or another keyword already`;
  if (others.length > 0)
    return !rails.isBelow("5.0") && others.some((value) => hasKeyword(value, kind)) ? mayHoldKeywords : undefined;
  if (first.type === "NilNode" || isPlainParameters(first, kind, context)) return undefined;
  if (!rails.isBelow("5.0")) return mayHoldKeywords;
  // Rails 4 has no keywords, but a suite that is being upgraded may have.
  const isHalfDone = !is(first, HASHES) && /\bparams:|:params\s*=>/.test(app.fileAt(file.path)!.raw);
  return isHalfDone || findAll(first, HASHES).some(hasParamsKey) ? mayHoldKeywords : undefined;
}

/** Where Rails' own method would raise today, a request that works goes to another. */
function doubtAboutMethod(call: CallNode, kind: TestKind, context: CodemodContext): string | undefined {
  const { file, app, locate } = context;
  const other = otherGetFor(call, kind, context);
  if (other) return `the tests may get another \`${call.name}\` from ${locate(other)}`;
  if (kind === "controller" || app.likelySelvesAt(call).length > 0) return undefined;
  if (app.installedRails(file).isAtLeast("5.1"))
    return `the app's Rails takes no such arguments, so the \`${call.name}\` at ${locate(call)} may be a gem's`;
  const gem = gemAmong(GEMS_WITH_REQUESTS, file, app);
  return gem && `the \`${call.name}\` at ${locate(call)} may come from the gem ${gem}`;
}

/** A spec's `get` may come from a module that its configuration includes. */
function otherGetFor(call: CallNode, kind: TestKind, { file, app }: CodemodContext): Place | undefined {
  const isShared = ({ path }: SourceFile): boolean =>
    path === file.path || /(?:^|\/)(?:spec|test)\/(?:support\/|\w*helper)/.test(path);
  const [self] = app.likelySelvesAt(call);
  // A patch of Rails' test classes is in no test's own line of ancestors.
  const isPatch = (method: DefNode): boolean =>
    /^Action(?:Controller|Dispatch)::/.test(app.ownerOfMethod(method)?.type ?? "");
  if (self) return app.targetsOn(self, call.name, true).callables[0] ?? app.methodsNamed(call.name).find(isPatch);
  const rackTest =
    kind === "integration"
      ? app
          .nodesNamed("Rack")
          .find((node) => isShared(node.file) && node.file.raw.startsWith("Rack::Test::Methods", node.start))
      : undefined;
  return rackTest ?? app.methodsNamed(call.name).find((method) => isShared(method.file));
}

function doubtAbout(
  call: CallNode,
  unnamed: readonly Node[] | undefined,
  kind: TestKind,
  context: CodemodContext,
): string | undefined {
  const aboutArguments = unnamed && doubtAboutArguments(call, unnamed, kind, context);
  if (aboutArguments) return aboutArguments;
  return doubtAboutMethod(call, kind, context) ?? reasonUnlessNo(compatibilityCheckOf(call, call.name), context.locate);
}

export default defineCodemod({
  name: "test-request-keywords",
  summary: "Pass the parameters of a test's request as params:",
  group: "rails-upgrade",
  removal: { what: "positional request arguments", since: "5.0", warns: "5.0", gone: "5.1" },
  railsFrom: "5.0",
  mentions: /\b(?:get|post|put|patch|delete|head|xhr|xml_http_request)[ (]/,
  templates: false,
  visit: (context) => ({
    CallNode(call) {
      const { app, report, locate } = context;
      const isXhr = call.name === "xhr" || call.name === "xml_http_request";
      if (call.receiver || (!isXhr && !VERBS.has(call.name))) return;
      const [verb] = isXhr ? argumentsOf(call) : [];
      const [target, ...values] = argumentsOf(call).slice(Number(isXhr));
      const kind = target && (isXhr || values.length > 0) ? testKindAt(call, app) : undefined;
      const hasSplat = argumentsOf(call).some((value) => is(value, SPLATS));
      if (
        !target ||
        !kind ||
        (!isXhr && (hasSplat || (usesKeywords(values, kind) && !isOnlyLikeKeywords(values, context)))) ||
        ownMethodFor(call, app)?.isCertain
      )
        return;

      const message = "positional request arguments are gone in Rails 5.1";
      const isRawBody = kind === "controller" && is(values[0], STRINGS);
      if (
        isRawBody ||
        hasSplat ||
        values.length > POSITIONS[kind].length ||
        (verb && !VERBS.has(literalName(verb) ?? ""))
      ) {
        return report({
          at: call,
          message,
          holdBack: `the arguments at ${locate(call)} are not plainly ${POSITIONS[kind].join(", ")}`,
        });
      }
      const isNamed = values[0]?.type === "KeywordHashNode" && hasParamsKey(values[0]) && usesKeywords(values, kind);
      report({
        at: call,
        message,
        edits: [...(isNamed ? [] : naming(values, target, kind)), ...(verb ? unwrappingXhr(call, verb, target) : [])],
        holdBack: doubtAbout(call, isNamed ? undefined : values, kind, context),
      });
    },
  }),
});
