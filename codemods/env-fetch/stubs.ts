// Finds the places where ENV is stubbed, patched or replaced.
import { type Node, argumentsOf, closest, findAll, isCall, literalName, textOf } from "../../src/api/index.js";
import {
  type App,
  BLOCKS,
  CONSTANT_WRITES,
  type CallNode,
  HASHES,
  Wording,
  blockOf,
  callTaking,
  callsNamed,
  contains,
  enclosingMethod,
  finalUseOf,
  gateOf,
  is,
  localOf,
  memoizeWeakly,
  messageOfCall,
  onlyValueOf,
  statementsOf,
  withoutFreeze,
} from "../../src/toolkit/index.js";
import { isEnv } from "./reads.js";

/** A stub of one method. */
export interface MethodStub {
  readonly at: Node;
  readonly kind: "[]" | "fetch";
  /** The variable that it is given for: a name, one that is computed, or every one. */
  readonly key: { readonly name: string } | "computed" | "any";
  /** Whether calls that it is not given for still reach the real method. */
  readonly hasFallback: boolean;
  /** Whether it gives nil for every variable that it does not spell out. */
  readonly answersNil: boolean;
}

/** Another object in ENV's place: a plain hash, what is probably one, or one with a `[]` of its own. */
export interface Replacement {
  readonly at: Node;
  readonly kind: "hash" | "unseen" | "object";
}

export type Stub = MethodStub | Replacement;

/** Anything but a plain read or write of one variable. */
const NOT_INDEXED = new Wording({ after: /(?!\[|\.fetch\b)/ });
const TAKES_SUBJECT = ["allow", "expect", "stub", "mock", "flexmock", "dont_allow", "spy_on", "proxy"];
const STUBS_RECEIVER = /^(?:stub|expects|should|define_singleton_method|singleton_class|extend$|instance_e[vx])/;
const NAMES_METHOD = [
  "receive",
  "have_received",
  "stub",
  "stubs",
  "expects",
  "should_receive",
  "define_singleton_method",
];
const SETS_CONSTANT = /^(?:stub_const|const_set|with_const|with_constants|stub_constant)$/;
const MATCHER =
  /^(?:anything|any_\w+|an?_\w+|kind_of|instance_of|is_a|match\w*|regexp_matches|start_with|end_with|satisfy)$/;
const NAMES = ["StringNode", "SymbolNode"] as const;
const METHODS = ["[]", "fetch"] as const;

/** A mention of ENV, and the reads of the local or `let` that it is put in. */
function withAliases(env: Node): readonly Node[] {
  const { use } = finalUseOf(env);
  if (use.kind === "assigned" && use.write.type === "LocalVariableWriteNode") return localOf(use.write).reads;
  const macro = use.kind === "blockResult" ? use.block.parent : undefined;
  if (!isCall(macro, "let", "let!", "subject")) return [env];
  return env.file.tree!.named(literalName(argumentsOf(macro)[0]) ?? "subject").filter((node) => isCall(node));
}

/** The whole chain of calls that starts at a mention of ENV, if it sets up a stub. */
function chainAt(env: Node): Node | undefined {
  const { parent } = env;
  if (parent?.type === "DefNode" || parent?.type === "SingletonClassNode") return parent;
  const taker = callTaking(env);
  let chain: Node;
  if (isCall(taker, ...TAKES_SUBJECT)) chain = taker;
  else if (isCall(parent) && STUBS_RECEIVER.test(messageOfCall(parent).name)) chain = parent;
  else return undefined;
  while (isCall(chain.parent) && chain.parent.receiver === chain) chain = chain.parent;
  return chain;
}

/** RR's `stub(ENV).fetch("A")`. */
const recordedCalls = (chain: Node): CallNode[] =>
  callsNamed(chain, METHODS).filter((call) => isCall(call.receiver, "stub", "mock", "dont_allow", "proxy"));

function methodsStubbedBy(chain: Node): readonly MethodStub["kind"][] {
  const isComputed = callsNamed(chain, NAMES_METHOD).some((call) => {
    const [method] = argumentsOf(call);
    return method && !isEnv(method) && !is(method, [...NAMES, ...HASHES]);
  });
  if (isComputed || callsNamed(chain, ["extend", "prepend"]).length > 0) return METHODS;
  const names = [
    ...findAll(chain, NAMES).map(literalName),
    ...[...findAll(chain, ["DefNode"]), ...recordedCalls(chain)].map(({ name }) => name),
  ];
  return METHODS.filter((method) => names.includes(method));
}

function keyOf(chain: Node): MethodStub["key"] {
  const [limit] = [...callsNamed(chain, ["with"]), ...recordedCalls(chain)];
  const [key] = limit ? argumentsOf(limit) : [];
  if (!key) return /\band_wrap_original\b/.test(textOf(chain)) ? "computed" : "any";
  const name = literalName(key);
  if (name !== undefined) return { name };
  const isPattern = /RegularExpression|Interpolated/.test(key.type) || textOf(key) === "String";
  return isPattern || (isCall(key) && MATCHER.test(key.name)) ? "any" : "computed";
}

/** `allow(ENV).to receive(:fetch).and_call_original`; with `expect` the calls are counted. */
const isFallback = (chain: Node): boolean =>
  callsNamed(chain, ["and_call_original", "and_wrap_original", "proxy"]).length > 0 &&
  callsNamed(chain, ["with", "expect", "mock", "should_receive"]).length === 0;

/** A fallback holds in its own example or method, in the group of its hook, and everywhere from an unfiltered global hook. */
function fallbackCovers(fallback: Node, stub: Node): boolean {
  const block = closest(fallback, BLOCKS);
  const hook = block?.parent;
  if (!block || !isCall(hook, "before", "setup")) return contains(block ?? gateOf(fallback), stub);
  const group = closest(block, BLOCKS);
  const isGlobal =
    isCall(group?.parent, "configure") &&
    !enclosingMethod(hook) &&
    argumentsOf(hook).every((scope) => /^(?:each|example)$/.test(literalName(scope) ?? ""));
  return isGlobal || contains(group ?? gateOf(block), stub);
}

function givesNil(answer: Node | null | undefined): boolean {
  if (!answer || answer.type === "NilNode") return true;
  if (is(answer, BLOCKS)) return givesNil(statementsOf(answer.body).at(-1));
  if (answer.type === "ElseNode") return givesNil(statementsOf(answer.statements).at(-1));
  const isForOneKey =
    answer.type === "IfNode" && isCall(answer.predicate, "==") && findAll(answer.predicate, NAMES).length === 1;
  return isForOneKey && givesNil(answer.subsequent);
}

function answersNil(chain: Node): boolean {
  // Minitest's block is the test itself, and the answer is an argument.
  if (isCall(chain, "stub") && argumentsOf(chain).length === 2) return givesNil(argumentsOf(chain)[1]);
  if (!isCall(chain) || callsNamed(chain, ["receive", "stubs"]).length === 0) return false;
  return findAll(chain, ["CallNode"]).every((call) => {
    if (isCall(call, "and_return", "returns")) return argumentsOf(call).every(givesNil);
    return isCall(call, "allow", "to", "receive", "stubs") && givesNil(call.block);
  });
}

function methodStubsIn(app: App): MethodStub[] {
  const mentions = app.nodesNamed("ENV", NOT_INDEXED).filter(isEnv);
  const chains = mentions.flatMap(withAliases).flatMap((env) => chainAt(env) ?? []);
  return chains.flatMap((at) =>
    methodsStubbedBy(at).flatMap((kind): MethodStub[] => {
      const key = keyOf(at);
      if (isFallback(at) && key === "any") return [];
      const hasFallback = chains.some(
        (other) => isFallback(other) && methodsStubbedBy(other).includes(kind) && fallbackCovers(other, at),
      );
      return [{ at, kind, key, hasFallback, answersNil: answersNil(at) }];
    }),
  );
}

/** The expressions that a local or a `let` stands for. */
function valuesOf(node: Node): Node[] {
  if (node.type === "LocalVariableReadNode") return [onlyValueOf(node) ?? []].flat();
  if (!isCall(node) || node.receiver) return [];
  return node.file.tree!.named(node.name).flatMap((name) => {
    const macro = callTaking(name);
    return (isCall(macro, "let", "let!") && statementsOf(blockOf(macro)?.body).at(-1)) || [];
  });
}

function kindOf(replacement: Node | undefined, seen: readonly Node[] = []): Replacement["kind"] {
  if (!replacement || seen.includes(replacement)) return "unseen";
  const node = withoutFreeze(replacement);
  if (is(node, HASHES) || isEnv(node)) return "hash";
  if (isCall(node, "to_h", "to_hash", "merge", "except", "slice", "dup", "stringify_keys", "with_indifferent_access"))
    return kindOf(node.receiver ?? undefined, seen);
  if (isCall(node) && /^(?:new|mock|stub|spy|\w*double)$/.test(node.name)) return "object";
  const kinds = valuesOf(node).map((value) => kindOf(value, [...seen, replacement]));
  if (kinds.includes("object")) return "object";
  return kinds.length > 0 && !kinds.includes("unseen") ? "hash" : "unseen";
}

function replacementAt(mention: Node, app: App): Replacement | undefined {
  if (is(mention, CONSTANT_WRITES))
    return app.fullNameOf(mention) === "ENV" ? { at: mention, kind: kindOf(mention.value) } : undefined;
  if (literalName(mention) === undefined) return undefined;
  const pair = mention.parent?.type === "AssocNode" ? mention.parent : undefined;
  const call = callTaking(pair?.parent ?? mention);
  if (!call || !SETS_CONSTANT.test(messageOfCall(call).name)) return undefined;
  const given = argumentsOf(call);
  return { at: call, kind: kindOf(pair?.value ?? given[given.indexOf(mention) + 1]) };
}

function replacementsIn(app: App): Replacement[] {
  // "::ENV" and "Mailer::ENV" are not found by the name alone.
  const qualified = app
    .filesMentioning("stub_const")
    .filter(({ raw }) => /::ENV["']/.test(raw))
    .flatMap((file) => file.tree?.find(["StringNode"]) ?? [])
    .filter(({ unescaped }) => unescaped.endsWith("::ENV"));
  const replaced = [...app.nodesNamed("ENV", NOT_INDEXED), ...qualified].flatMap(
    (node) => replacementAt(node, app) ?? [],
  );
  // The stub_env gem stubs `[]` and `fetch` alike, nil values included.
  const byGem =
    app.methodsNamed("stub_env").length > 0 ? [] : app.nodesNamed("stub_env").filter((node) => isCall(node));
  return [...replaced, ...byGem.map((at): Replacement => ({ at, kind: "hash" }))];
}

export const stubsIn = memoizeWeakly((app: App): Stub[] => [...methodStubsIn(app), ...replacementsIn(app)]);
