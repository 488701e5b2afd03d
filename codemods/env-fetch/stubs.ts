// Finds the tests that stub ENV in a way that a switch from `[]` to `fetch` would break.
import type { Node, Project } from "../../src/codemod/index.js";
import { Wording } from "../../src/project/search/corpus.js";
import type { CallNode } from "../../src/ruby/node.js";
import type { SourceFile } from "../../src/ruby/source-file.js";
import { CONSTANT_READS, argumentsOf, callTaking, isCall, literalName } from "../../src/ruby/syntax.js";
import { BLOCKS, closest, contains, enclosingMethod, findAll, gateOf, textOf } from "../../src/ruby/traversal.js";
import { isDefined, memoizeWeakly, once } from "../../src/support/collections.js";
import { isEnv } from "./reads.js";

interface Stub {
  readonly at: Node;
  readonly method: "[]" | "fetch";
  /** The variables that it is given for. */
  readonly keys: ReadonlySet<string>;
  /** Whether it also changes what reading any other variable does. */
  readonly coversOtherKeys: boolean;
  /** Whether the tests that use it may run the code in a file. */
  readonly reaches: (file: SourceFile) => boolean;
}

const BEING_STUBBED = new Wording({
  before: /(?:(?:allow|expect|stub|mock)[\s(]+|(?:def|<<)\s+)(?:::)?/,
  after: /\s*\.\s*(?:stub|expects|should_|define_singleton_method|singleton_class)/,
});
const NAMES = ["StringNode", "SymbolNode"] as const;

/** The whole chain of calls that starts at a mention of ENV, if it sets up a stub. */
function stubAt(env: Node): Node | undefined {
  if (env.parent?.type === "DefNode" || env.parent?.type === "SingletonClassNode") return env.parent;
  const taker = callTaking(env);
  const start = isCall(taker, "allow", "expect", "stub", "mock", "flexmock") ? taker : env.parent;
  if (
    start !== taker &&
    !(isCall(start) && /^(?:stub|expects|should_|define_singleton_method|singleton_class)/.test(start.name))
  )
    return undefined;
  let chain: Node = start!;
  while (isCall(chain.parent) && chain.parent.receiver === chain) chain = chain.parent;
  return chain;
}

function methodsStubbedBy(stub: Node): Stub["method"][] {
  const calls = findAll(stub, ["CallNode"]).filter((call) => isCall(call.receiver, "stub", "mock"));
  const names = [
    ...findAll(stub, NAMES).map(literalName),
    ...findAll(stub, ["DefNode"]).map(({ name }) => name),
    ...calls.map(({ name }) => name),
  ];
  return (["[]", "fetch"] as const).filter((method) => names.includes(method));
}

const passesThrough = (stub: Node): boolean => /\band_(?:call|wrap)_original\b|\bproxy\b/.test(textOf(stub));

const withOf = (stub: Node): CallNode | undefined =>
  findAll(stub, ["CallNode"]).find(
    (call) => call.name === "with" || (call.name === "[]" && isCall(call.receiver, "stub", "mock")),
  );

const literalsIn = (node: Node): string[] => findAll(node, NAMES).map(({ unescaped }) => unescaped);

/** The code whose strings may be the key of a stub: the stub, or else the calls of the helper that holds it. */
function usesOf(stub: Node, project: Project): Node[] {
  const helper = enclosingMethod(stub);
  const calls = helper ? project.nodesNamed(helper.name).filter((node) => isCall(node)) : [];
  return calls.length > 0 ? calls : [stub];
}

function keysOf(stub: Node, uses: readonly Node[]): string[] {
  const key = literalName(withOf(stub)?.arguments?.arguments[0]);
  if (key !== undefined) return [key];
  const isSpelledOut = (use: Node): boolean =>
    use !== stub &&
    isCall(use) &&
    (literalName(argumentsOf(use)[0]) !== undefined || /Hash/.test(argumentsOf(use)[0]?.type ?? ""));
  if (!withOf(stub)) return [stub, ...uses].flatMap(literalsIn);
  return uses.flatMap((use) => literalsIn(isSpelledOut(use) ? use : use.file.tree!.root));
}

/** A test reaches the files of the constants that it names, and theirs in turn; a shared helper reaches everything. */
function reachOf(uses: readonly Node[], project: Project): Stub["reaches"] {
  const tests = [...new Set(uses.map(({ file }) => file))];
  if (tests.some(({ path }) => !/_(?:spec|test)\.rb$|(?:^|\/)test_[^/]*$/.test(path) || /helper\.rb$/.test(path)))
    return () => true;
  const filesNamedIn = (file: SourceFile): SourceFile[] =>
    (file.tree?.find(CONSTANT_READS) ?? [])
      .filter((constant) => constant.parent?.type !== "ConstantPathNode" && constant.parent?.type !== "ModuleNode")
      .map((constant) => project.resolveConstant(constant))
      .filter(isDefined)
      .flatMap((name) => project.hierarchy.definitions.first(name)?.file ?? []);
  const paths = once(() => {
    const tested = tests.flatMap(filesNamedIn);
    return new Set([...tests, ...tested, ...[...new Set(tested)].flatMap(filesNamedIn)].map(({ path }) => path));
  });
  const subjects = tests.map(({ path }) => path.replace(/^.*\/|_(?:spec|test)\.rb$/g, ""));
  return ({ path }) => subjects.includes(path.replace(/^.*\/|\.\w+$/g, "")) || paths().has(path);
}

const stubsIn = memoizeWeakly((project: Project): Stub[] => {
  const stubs = project.corpus.named("ENV", BEING_STUBBED).flatMap((node) => (isEnv(node) && stubAt(node)) || []);
  return stubs.flatMap((at) =>
    methodsStubbedBy(at).flatMap((method): Stub[] => {
      const isFallback = (stub: Node): boolean =>
        passesThrough(stub) && !withOf(stub) && methodsStubbedBy(stub).includes(method);
      if (isFallback(at) && !/wrap_original/.test(textOf(at))) return [];
      const uses = usesOf(at, project);
      // A fallback holds in its own example or hook, and in a hook for the whole group around it.
      const groupOf = (stub: Node): Node => {
        const block = closest(stub, BLOCKS);
        return block && isCall(block.parent, "before", "setup")
          ? (closest(block, BLOCKS) ?? gateOf(block))
          : (block ?? gateOf(stub));
      };
      const hasFallback = stubs.some(
        (stub) =>
          isFallback(stub) &&
          (contains(groupOf(stub), at) ||
            (/(?:helper\.rb|support\/.*)$/.test(stub.file.path) && !enclosingMethod(stub))),
      );
      const coversOtherKeys = !hasFallback && (method === "fetch" || !withOf(at));
      return [{ at, method, keys: new Set(keysOf(at, uses)), coversOtherKeys, reaches: reachOf(uses, project) }];
    }),
  );
});

/** A stub that would notice a read of this key turning into `fetch`. */
export function stubAffecting(key: Node, project: Project): { readonly at: Node; readonly method: string } | undefined {
  const name = literalName(key);
  const stubs = stubsIn(project);
  const byKey = stubs.find(({ keys, reaches }) =>
    name === undefined
      ? reaches(key.file) || [...keys].some((each) => /^[A-Z]\w+$/.test(each) && key.file.raw.includes(each))
      : keys.has(name),
  );
  // Code outside any method or block has run before the first test starts.
  const runsAtLoad = key.file.language === "ruby" && !enclosingMethod(key) && !closest(key, BLOCKS);
  return (
    byKey ??
    (runsAtLoad ? undefined : stubs.find(({ coversOtherKeys, reaches }) => coversOtherKeys && reaches(key.file)))
  );
}
