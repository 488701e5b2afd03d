// Whether a stub of ENV would notice a read turning into `fetch`.
import path from "node:path/posix";
import { type Node, literalName } from "../../src/api/index.js";
import { type Answer, type App, NO, anyOf, foldersAbove, isTestFile, unknown, yes } from "../../src/toolkit/index.js";
import { isEndToEnd, isOneTest, isSubjectOf, mayRunUnder, runsAtLoad } from "./reach.js";
import { type MethodStub, type Replacement, type Stub, stubsIn } from "./stubs.js";

/** Variables that a shell, Bundler or CI sets. */
const SET_OUTSIDE =
  /^(?:PATH|HOME|USER|LOGNAME|PWD|SHELL|TERM|LANG|TZ|TMPDIR|HOSTNAME|CI|DATABASE_URL|(?:RAILS|RACK|BUNDLER?|GEM|RUBY|LC|GITHUB)_\w+)$/;
const SETTINGS_FOLDERS = [".", "spec", "test", "config", ".circleci", ".github/workflows"];
const SETTINGS_FILE =
  /^\.env(?:rc|\.test|\.local|\.test\.local)?$|^env\.test$|\.env$|^(?:application|\.travis|\.gitlab-ci|(?:docker-)?compose.*)\.ya?ml$/;
const CI_FILE = /(?:^|\/)\.(?:circleci|github)\/.*\.ya?ml$/;

/** What follows the name in `ENV["A"] = x` and `"A" => x`. */
const isWriteAt = (raw: string, end: number): boolean =>
  /^["'](?:\]\s*(?:\|\|)?=[^=~]|\s*=>)/.test(raw.slice(end, end + 40));

/** A computed key may be any variable. Helpers often take `:api_key` for API_KEY. */
function isMentionedByTests(name: string | undefined, app: App, isAmong = isTestFile): boolean {
  if (name === undefined) return true;
  const isPlainRead = (raw: string, start: number): boolean =>
    /ENV(?:\[|\.fetch\()["']$/.test(raw.slice(Math.max(0, start - 12), start)) && !isWriteAt(raw, start + name.length);
  const isMentioned = [...app.occurrencesOf(name)].some(
    ([file, starts]) => isAmong(file.path) && starts.some((start) => !isPlainRead(file.raw, start)),
  );
  return isMentioned || isUpcasedByTests(name, app);
}

function isUpcasedByTests(name: string, app: App): boolean {
  const helpers = app.filesMentioning("upcase").filter((file) => isTestFile(file.path) && /\bENV\b/.test(file.raw));
  return helpers.length > 0 && app.filesMentioning(name.toLowerCase()).some((file) => isTestFile(file.path));
}

/** The dotenv and CI files that may be in force while a test runs. */
function settingsFor(stub: Stub, app: App): string[] {
  const folders = foldersAbove(stub.at.file.path).flatMap((root) =>
    SETTINGS_FOLDERS.map((each) => path.join(root, each)),
  );
  return folders
    .flatMap((folder) => app.namesInFolder(folder).map((file) => path.join(folder, file)))
    .filter((file) => SETTINGS_FILE.test(path.basename(file)) || CI_FILE.test(file))
    .map((file) => app.textAt(file) ?? "");
}

function mayBeSetInTests(name: string | undefined, stub: Stub, app: App): boolean {
  if (name === undefined || SET_OUTSIDE.test(name)) return true;
  // What another test sets is gone, or there only by the chance of their order.
  if (isMentionedByTests(name, app, (file) => isTestFile(file) && !isOneTest(file))) return true;
  const isWritten = [...app.occurrencesOf(name)].some(
    ([file, starts]) => !isOneTest(file.path) && starts.some((start) => isWriteAt(file.raw, start + name.length)),
  );
  return isWritten || settingsFor(stub, app).some((text) => text.includes(name));
}

/** A stub of `[]` for every variable stops hiding the real one. That shows unless both give nil. */
function hides(stub: MethodStub, key: Node, app: App): boolean {
  if (isSubjectOf(stub.at, key.file, app)) return true;
  if (!stub.answersNil) return mayRunUnder(stub.at, key, app);
  if (stub.at.file.raw.includes(literalName(key) ?? "\0")) return true;
  // Whether a class loads before such a test or during it is chance, so the test cannot rely on it.
  if (runsAtLoad(key)) return false;
  return (isEndToEnd(stub.at) || mayBeSetInTests(literalName(key), stub, app)) && mayRunUnder(stub.at, key, app);
}

function byMethodStub(stub: MethodStub, key: Node, app: App): Answer {
  const name = literalName(key);
  const stubbed = `\`ENV${stub.kind === "[]" ? "[]" : ".fetch"}\``;
  if (typeof stub.key === "object" && stub.key.name === name)
    return yes(`a test stubs ${stubbed} for this variable`, stub.at);
  if (stub.key === "computed" && name !== undefined && isMentionedByTests(name, app))
    return unknown(`the tests mention this variable, and may stub ${stubbed} for it`, stub.at);
  if (stub.key === "any" && stub.kind === "[]")
    return hides(stub, key, app) ? unknown(`this may run while ${stubbed} is stubbed for every variable`, stub.at) : NO;
  const takesThisCall = name === undefined || stub.key === "any" || (stub.kind === "fetch" && !stub.hasFallback);
  return takesThisCall && mayRunUnder(stub.at, key, app)
    ? unknown(`this may run while ${stubbed} is stubbed`, stub.at)
    : NO;
}

/** Unlike ENV, a hash can hold nil, for which `||` takes the default and `fetch` does not. */
function byReplacement({ at, kind }: Replacement, key: Node, hasDefault: boolean, app: App): Answer {
  if (kind === "object")
    return mayRunUnder(at, key, app)
      ? unknown("this may run while ENV is replaced by an object whose `fetch` may differ from its `[]`", at)
      : NO;
  if (kind === "hash" && !hasDefault) return NO;
  const mayHoldKey = !isTestFile(at.file.path) || isMentionedByTests(literalName(key), app);
  return mayHoldKey ? unknown("this variable may be nil in what replaces ENV", at) : NO;
}

const isMethodStub = (stub: Stub): stub is MethodStub => "key" in stub;

export const stubNoticing = (key: Node, hasDefault: boolean, app: App): Answer =>
  anyOf(stubsIn(app), (stub) =>
    isMethodStub(stub) ? byMethodStub(stub, key, app) : byReplacement(stub, key, hasDefault, app),
  );
