// How code reaches a method, variable or constant by its name alone: through a delegator, or from text.
import type { CallNode, Node } from "../../ruby/node.js";
import type { Place } from "../../ruby/source-file.js";
import { argumentsOf, callTaking, isCall, lastSegment, literalName, literalNames } from "../../ruby/syntax.js";
import { memoize, once } from "../../support/collections.js";
import type { Hierarchy } from "../classes/hierarchy.js";
import { isView } from "../layout.js";
import { type TextMention, Wording, describeText } from "../search/corpus.js";
import { onlyDefines } from "../search/prose.js";
import { collectionMethod } from "./collection-methods.js";
import { RETURNS_SELF, YIELDS_SELF } from "./core-methods.js";
import { isMutator } from "./mutators.js";
import { type Outcome, type Trace, changedBy, guessed, lost } from "./trace.js";

const AS_TARGET = new Wording({
  before:
    /(?:\bto(?::|\s*=>)\s*|delegate[^\n]{0,200}=>\s*|(?:delegators?|delegate_missing_to|\bmethod|_method)[\s(]+)(?::|:?["'])/,
});
const STRICT_LOCALS = /#\s+locals:\s+\(([^]*?)\)\s*(?:-?%>|$)/m;
/** Neither a key nor a symbol. */
const USED_WORD = /(?<![\w"']|[^:]:)@?\w+\b(?!:(?!:))/g;
const FORWARDABLE = /^def_(?:instance_|single_)?delegators?$/;

/** In text that has no syntax tree, only the likes of `X.include?(a)` and `X.size` are surely harmless. */
const onlyAsks = ({ after }: TextMention): boolean =>
  /^&?\.(?:\w+\?|(?:size|length|join|to_json|inspect)\b)/.test(after);

/** The macro that forwards calls to whatever a node names. */
export function delegationTo(target: Node): CallNode | undefined {
  const pair = target.parent?.type === "AssocNode" && target.parent.value === target ? target.parent : undefined;
  const call = callTaking(pair?.parent ?? target);
  if (!call) return undefined;
  if (pair)
    return call.name === "delegate" && !/^(?:prefix|allow_nil|private|as)$/.test(literalName(pair.key) ?? "")
      ? call
      : undefined;
  const isForwarding = FORWARDABLE.test(call.name) || call.name === "delegate_missing_to";
  return isForwarding && argumentsOf(call)[0] === target ? call : undefined;
}

/** The methods that a macro forwards; undefined if it may be any. */
function forwardedBy(macro: CallNode): string[] | undefined {
  if (macro.name === "delegate_missing_to") return undefined;
  const given = argumentsOf(macro).filter(({ type }) => type !== "KeywordHashNode");
  // Forwardable's `delegate [:a, :b] => :target` has the names in a key.
  if (given.length === 0) return undefined;
  const names = macro.name === "delegate" ? given : given.slice(1, macro.name.endsWith("s") ? undefined : 2);
  return names.every((name) => literalName(name) !== undefined) ? literalNames(names) : undefined;
}

export function throughDelegation(macro: CallNode, trace: Trace): Outcome {
  const { kind, path } = trace;
  const names = forwardedBy(macro);
  if (!names) return lost(trace, `handed every call by \`${macro.name}\``, macro);
  const called = guessed(trace, "that is called on the delegator", macro);
  const mutator = names.find((name) => isMutator(name, called));
  if (mutator && path.length === 0) return changedBy(called, mutator, macro);
  const handsOut = (name: string): boolean => {
    if (path.length === 0) return (RETURNS_SELF[kind].has(name) && !name.startsWith("each")) || YIELDS_SELF.has(name);
    const method = collectionMethod(name, path);
    return method ? method.gives.length + method.yields.length > 0 : !name.endsWith("?");
  };
  const leak = names.find(handsOut);
  return leak ? lost(trace, `handed out by the delegated \`${leak}\``, macro) : [];
}

export class NameSteps {
  constructor(readonly hierarchy: Hierarchy) {}

  readonly #symbolsOf = memoize((name: string): Node[] =>
    this.hierarchy.corpus
      .named(name, AS_TARGET)
      .filter(
        (node) =>
          literalName(node) !== undefined &&
          (delegationTo(node) ?? isCall(callTaking(node), "method", "public_method", "instance_method")),
      ),
  );

  readonly #mentionOf = memoize(
    (name: string): TextMention | undefined =>
      this.hierarchy.corpus.textMentions(
        lastSegment(name),
        (mention) => !onlyAsks(mention) && !onlyDefines(mention) && !this.#isNamesake(mention, name),
      )[0],
  );

  /** `Other::NAME`, where that class has a constant of its own. */
  #isNamesake({ before }: TextMention, name: string): boolean {
    const scope = /(?:[A-Z]\w*::)+$/.exec(before)?.[0];
    const spelled = `${scope}${lastSegment(name)}`;
    return !!scope && !`::${name}`.endsWith(`::${spelled}`) && this.hierarchy.definitions.exists(spelled);
  }

  /** The words in the defaults of templates' strict locals: code that stands in a comment. */
  readonly #inStrictLocals = once((): ReadonlyMap<string, Place> => {
    const views = this.hierarchy.corpus.filesWhere(({ path, raw }) => isView(path) && STRICT_LOCALS.test(raw));
    return new Map(
      views.flatMap((file) => {
        const signature = STRICT_LOCALS.exec(file.raw);
        return signature
          ? (signature[1]!.match(USED_WORD) ?? []).map((word) => [word, { file, start: signature.index }] as const)
          : [];
      }),
    );
  });

  /** `trace.node` is where the object got the name. */
  from(name: string, trace: Trace): Outcome {
    const named = (at: Place): Trace =>
      at.file === trace.node.file || /^[A-Z]/.test(name) ? trace : guessed(trace, `it is what \`${name}\` means`, at);
    const mention = this.#mentionOf(name);
    const signature = this.#inStrictLocals().get(lastSegment(name));
    return [
      ...(signature ? lost(named(signature), "named in the default of a template's local", signature) : []),
      ...(mention ? lost(named(mention), `named in ${describeText(mention.file)}`, mention) : []),
      ...this.#symbolsOf(lastSegment(name)).flatMap((symbol) => {
        const macro = delegationTo(symbol);
        return macro
          ? throughDelegation(macro, named(symbol))
          : lost(named(symbol), "given by a method object", symbol);
      }),
    ];
  }
}
