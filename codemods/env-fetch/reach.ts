// Which code a test may run while its stub is in force.
import { type Node, argumentsOf, isCall, textOf } from "../../src/api/index.js";
import {
  type App,
  BLOCKS,
  type CallNode,
  type SourceFile,
  blockOf,
  callsNamed,
  climb,
  enclosingMethod,
  gateOf,
  memoizeWeakly,
  is,
  isTestFile,
  isView,
} from "../../src/toolkit/index.js";
import { LiveCode } from "./live-code.js";

const ONE_TEST = /_(?:spec|test)\.rb$|(?:^|\/)test_(?!helper)[^/]*$/;
const END_TO_END_PATH = /(?:^|\/)(?:requests?|system|features?|integration|acceptance|api|e2e)\//;
const END_TO_END_TEXT =
  /IntegrationTest|SystemTestCase|Rack::Test|Capybara|\btype(?::|\s*=>)\s*:(?:request|system|feature)\b|^\s*(?:RSpec\.)?feature\b/m;
const SHARED_GROUPS = ["shared_context", "shared_examples", "shared_examples_for"];
const USES_SHARED_GROUP = /behaves?_like|include_(?:examples|context)/;
/** Files that run at boot or as a command, and in a test only if it asks for them. */
const RUN_ON_REQUEST = /\.rake$|^(?:.+\/)?(?:db|bin|script|tools|exe)\/|(?:^|\/)[A-Z]\w*file$|\.gemspec$/;
const SUITE_HELPER = /(?:^|\/)(?:test|spec)\/(?:test|spec|rails)_helper\.rb$/;
const BOOT = /(?:^|\/)config\/|\.ru$/;

export const isOneTest = (path: string): boolean => ONE_TEST.test(path);

const baseName = (path: string): string => path.replace(/^.*\/|(?:_spec|_test)?\..*$/g, "");

/** `Devise.setup do`, `Rails.application.configure do` and their kin run their block at once, or as the app boots. */
const configures = (call: Node | undefined): boolean =>
  isCall(call, "parallelize_setup") ||
  (isCall(call, "setup", "configure", "after_initialize", "on_load", "each", "tap", "fetch") && call.receiver !== null);

/** Code outside any method or block runs once, when its file is loaded. */
export const runsAtLoad = (node: Node): boolean =>
  (node.file.language === "ruby" || !isView(node.file.path)) &&
  !enclosingMethod(node) &&
  [...climb(node)].every(([block]) => !is(block, BLOCKS) || configures(block.parent));

export const isEndToEnd = ({ file }: Node): boolean =>
  END_TO_END_PATH.test(file.path) || END_TO_END_TEXT.test(file.raw);

const sharedGroupsAround = (node: Node): CallNode[] =>
  [...climb(node)].flatMap(([block]) =>
    is(block, BLOCKS) && isCall(block.parent, ...SHARED_GROUPS) ? [block.parent] : [],
  );

const isShared = (stub: Node): boolean => !isOneTest(stub.file.path) || sharedGroupsAround(stub).length > 0;

/** Shared examples run only in the specs that take some in; a shared context may come in by metadata. */
const isInUnusedExamples = (code: Node, test: SourceFile): boolean =>
  sharedGroupsAround(code).some(({ name }) => name !== "shared_context") && !USES_SHARED_GROUP.test(test.raw);

/** Whether a stub's test is named after a file, or loads it. */
export function isSubjectOf(stub: Node, file: SourceFile, app: App): boolean {
  const name = baseName(file.path);
  if (stub.file.path === file.path || baseName(stub.file.path) === name) return true;
  // A test requires its helper before it stubs anything.
  if (SUITE_HELPER.test(file.path) && !runsAtLoad(stub)) return false;
  const tests = isShared(stub) ? app.filesMentioning(name).filter(({ path }) => isTestFile(path)) : [stub.file];
  return tests.some(
    ({ tree }) =>
      tree &&
      callsNamed(tree.root, ["load", "require", "require_relative", "rake_require"]).some((call) =>
        textOf(call).includes(name),
      ),
  );
}

const RUNS_COMMANDS = /\bRake\b|\bload_(?:seed|tasks)\b|\bconfig_for\b|\bERB\b/;

function asksForCommands(stub: Node, app: App): boolean {
  const tests = isShared(stub) ? app.allFiles().filter(({ path }) => isTestFile(path)) : [stub.file];
  return /(?:^|\/)tasks\//.test(stub.file.path) || tests.some(({ raw }) => RUNS_COMMANDS.test(raw));
}

/** The example that holds a stub, or the whole group of its hook. */
function examplesOf(stub: Node): Node {
  const ownBlock = isCall(stub, "stub", "stub_const") && argumentsOf(stub).length === 2 ? blockOf(stub) : undefined;
  if (ownBlock) return ownBlock;
  const blocks = [...climb(stub)].map(([parent]) => parent).filter((node) => is(node, BLOCKS));
  const example = blocks.find(({ parent }) => isCall(parent, "it", "specify", "example", "test"));
  const group = blocks.find(({ parent }) => isCall(parent, "describe", "context"));
  const gate = gateOf(stub);
  return example ?? group ?? (gate.type === "DefNode" && gate.name.startsWith("test_") ? gate : stub.file.tree!.root);
}

const liveCodeIn = memoizeWeakly((app: App) => memoizeWeakly((stub: Node) => new LiveCode(examplesOf(stub), app)));

export function mayRunUnder(stub: Node, code: Node, app: App): boolean {
  const { path } = code.file;
  // The app's own patch of ENV is always in force.
  if (!isTestFile(stub.file.path) || isSubjectOf(stub, code.file, app)) return true;
  if (isOneTest(path)) return isShared(stub);
  const isOutsideMethods = !enclosingMethod(code);
  if (isOutsideMethods && RUN_ON_REQUEST.test(path) && !/(?:^|\/)(?:app|lib)\/.*\.rb$/.test(path))
    return asksForCommands(stub, app);
  if (runsAtLoad(code) && (BOOT.test(path) || isTestFile(path))) return !isTestFile(path) && asksForCommands(stub, app);
  if (isShared(stub) || isEndToEnd(stub)) return true;
  if (isInUnusedExamples(code, stub.file)) return false;
  return liveCodeIn(app)(stub).includes(code);
}
