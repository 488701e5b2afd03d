// What Rails gives to tests.
import path from "node:path/posix";
import {
  type CodemodContext,
  argumentsOf,
  closest,
  constantName,
  isCall,
  replace,
  textOf,
} from "../../../src/api/index.js";
import { type CallNode, callTaking, foldersAbove, isOnSelf, isTestFile, localOf } from "../../../src/toolkit/index.js";
import { constantRow, method } from "../forms.js";
import { type Receiver, classBelow, inTest, isGivenByRails, response } from "../receivers.js";
import type { Row, Verdict } from "../row.js";
import { asList } from "../setting.js";

const PREDICATES: Readonly<Record<string, string>> = {
  success: "successful",
  missing: "not_found",
  error: "server_error",
};
const TEST_CASE = /^(?:ActiveSupport::TestCase|Action\w+::\w*Test(?:Case)?|ActiveRecord::TestFixtures)$/;

/** `config` in `RSpec.configure do |config|`, or `RSpec.configuration`. */
const rspec: Receiver = ({ receiver }) => {
  const source = receiver?.type === "LocalVariableReadNode" ? localOf(receiver).scope.parent : receiver;
  return isCall(source, "configure", "configuration") && constantName(source.receiver) === "RSpec" ? "yes" : "no";
};

const testCase: Receiver = (call, app) => {
  if (classBelow(TEST_CASE)(call, app) === "yes") return "yes";
  const isInTest = isOnSelf(call) && isTestFile(call.file.path);
  const self = isInTest ? app.likelySelvesAt(call)[0] : undefined;
  const isLet = call.file.tree!.named("fixture_path").some((node) => isCall(callTaking(node), "let", "let!"));
  if (!isInTest || isLet) return "no";
  return self && !app.isMixin(self.instances) && !app.inherits(self.instances, TEST_CASE) ? "no" : "yes";
};

function inRSpec(verdict: Verdict, { app, file }: CodemodContext): Verdict {
  const isOld = app.gemVersion("rspec-rails", file).isBelow("6.1");
  return isOld
    ? { ...verdict, doubt: "`fixture_paths` needs rspec-rails 6.1; raise that gem with this edit" }
    : verdict;
}

const firstPath = (call: CallNode): Verdict => ({ edits: [replace(call.messageLoc!, "fixture_paths.first")] });

/** The path was relative to the fixtures, and is relative to their `files` now. */
function uploading(call: CallNode, { app }: CodemodContext): Verdict | undefined {
  const [given] = argumentsOf(call);
  const fixtures = foldersAbove(call.file.path)
    .map((folder) => path.join(folder, "fixtures"))
    .find(app.pathExists);
  if (given?.type !== "StringNode" || !fixtures || !app.pathExists(path.join(fixtures, given.unescaped)))
    return undefined;
  const files = path.join(fixtures, "files");
  if (app.pathExists(path.join(files, given.unescaped.replace(/^\//, "")))) return undefined;
  const moved = app.nodesNamed("file_fixture_path=")[0];
  const relative = path.relative("files", given.unescaped.replace(/^\//, ""));
  return {
    edits: [replace(given.contentLoc, relative)],
    // A path that leads out of a folder is only found if that folder is there.
    creates: app.pathExists(files)
      ? undefined
      : { path: path.join(files, ".keep"), text: "The paths given to fixture_file_upload start in this folder.\n" },
    doubt: moved && `the app sets its own folder for such files: ${textOf(moved)}`,
  };
}

export const TESTS: readonly Row[] = [
  method({
    warns: "5.2",
    gone: "6.0",
    place: "test",
    on: response,
    names: "success? missing? error?",
    rewrite: (call) => ({ edits: [replace(call.messageLoc!, `${PREDICATES[call.name.slice(0, -1)]}?`)] }),
    old: 'get("/")\nresponse.success?',
    becomes: 'get("/")\nresponse.successful?',
    holds: "it",
  }),
  method({
    warns: "5.2",
    gone: "6.0",
    place: "spec",
    on: inTest,
    names: "be_success be_missing be_error",
    rewrite(call, { app }) {
      const verb = callTaking(call);
      const subject = isCall(verb?.receiver, "expect") ? argumentsOf(verb.receiver)[0] : verb?.receiver;
      return isGivenByRails(subject ?? null, "response", app)
        ? { edits: [replace(call.messageLoc!, `be_${PREDICATES[call.name.slice(3)]}`)] }
        : undefined;
    },
    old: 'get("/")\nexpect(response).to be_success',
    becomes: 'get("/")\nexpect(response).to be_successful',
  }),
  method({
    since: "6.1",
    warns: "6.1",
    gone: "7.0",
    place: "test",
    on: inTest,
    names: "fixture_file_upload",
    rewrite: uploading,
    old: 'fixture_file_upload("files/a.txt")',
    becomes: 'fixture_file_upload("a.txt")',
    holds: 'it.read == "a"',
  }),
  method({
    warns: "6.1",
    gone: "7.0",
    place: "test",
    on: (call) =>
      !call.receiver &&
      /SystemTestCase|\/system\//.test(
        `${call.file.path} ${textOf(closest(call, ["ClassNode"]) ?? call).slice(0, 200)}`,
      )
        ? "yes"
        : "no",
    names: "host!",
    old: 'class VisitTest < ActionDispatch::SystemTestCase\n  setup { host! "http://a.example" }\nend',
    decide: "set `Capybara.app_host`",
  }),
  method({
    warns: "7.0",
    gone: "7.1",
    place: "test",
    on: inTest,
    names: "driven_by",
    rewrite: (call) => (/^:(?:poltergeist|webkit)$/.test(textOf(argumentsOf(call)[0] ?? call)) ? {} : undefined),
    old: "driven_by :poltergeist",
    decide: "use Selenium or Cuprite",
  }),
  method({
    since: "7.1",
    warns: "7.1",
    gone: "7.2",
    place: "test",
    on: testCase,
    names: "fixture_path=",
    rewrite: (call) => asList(call, argumentsOf(call)[0]!),
    old: 'ActiveSupport::TestCase.fixture_path = "test/data"',
    becomes: 'ActiveSupport::TestCase.fixture_paths = ["test/data"]',
    holds:
      'Array(ActiveSupport::TestCase.try(:fixture_paths) || ActiveSupport::TestCase.fixture_path) == ["test/data"]',
  }),
  method({
    since: "7.1",
    warns: "7.1",
    gone: "7.2",
    place: "test",
    on: testCase,
    names: "fixture_path",
    rewrite: (call) => (call.arguments ? undefined : firstPath(call)),
    old: "fixture_path",
    becomes: "fixture_paths.first",
    holds: 'it.to_s.end_with?("test/fixtures/")',
  }),
  method({
    since: "7.1",
    warns: "7.1",
    gone: "7.2",
    place: "spec",
    on: rspec,
    names: "fixture_path= fixture_path",
    rewrite: (call, context) =>
      inRSpec(call.arguments ? asList(call, argumentsOf(call)[0]!) : firstPath(call), context),
    old: 'RSpec.configure { |config| config.fixture_path = "spec/data" }',
    becomes: 'RSpec.configure { |config| config.fixture_paths = ["spec/data"] }',
  }),
  constantRow({
    since: "7.1",
    warns: "7.1",
    gone: "7.2",
    name: "Rails::Generators::Testing::Behaviour",
    to: "Rails::Generators::Testing::Behavior",
    old: 'require "rails/generators/test_case"\nRails::Generators::Testing::Behaviour.name',
    becomes: 'require "rails/generators/test_case"\nRails::Generators::Testing::Behavior.name',
    holds: 'it.start_with?("Rails::Generators::Testing::Behav")',
  }),
];
