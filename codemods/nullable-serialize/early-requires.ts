// A file that is required while Rails boots runs before anything can be autoloaded.
import path from "node:path/posix";
import { argumentsOf, findAll, isCall, literalName, textOf } from "../../src/api/index.js";
import {
  type Answer,
  type App,
  type CallNode,
  NO,
  type Place,
  type SourceFile,
  Wording,
  anyOf,
  isTestFile,
  unknown,
  yes,
} from "../../src/toolkit/index.js";

const BEING_REQUIRED = new Wording({ before: /require.{0,300}/ });

export const loadedEarly = (at: Place): Answer => yes("the model is loaded before Rails can autoload the coder,", at);

/** The path that a call requires, where it is given from the call's own file. */
function relativeTargetOf(call: CallNode): string | undefined {
  const [argument] = argumentsOf(call);
  const isExpanded = isCall(argument, "expand_path");
  const [given, base] = isExpanded ? argumentsOf(argument) : [argument];
  const anchor = isExpanded ? base && textOf(base) : call.name === "require_relative" && "__dir__";
  const required = literalName(given);
  if (required === undefined || (anchor !== "__dir__" && anchor !== "__FILE__")) return undefined;
  const from = anchor === "__FILE__" ? call.file.path : path.dirname(call.file.path);
  return path.join(from, required.replace(/(?:\.rb)?$/, ".rb"));
}

/** Whether a piece of the required path is how the file's path ends. */
function endsLike(call: CallNode, file: SourceFile): boolean {
  const name = path.basename(file.path, ".rb");
  // A path from the root may start above the project.
  const isAlike = (tail: string): boolean => `/${file.path}`.endsWith(`/${tail}`) || tail.endsWith(`/${file.path}`);
  return findAll(call.arguments!, ["StringNode"]).some(({ unescaped }) => {
    const tail = unescaped.replace(/^(?:.*\.\/|\/)|\.rb$/g, "");
    return path.basename(tail) === name && isAlike(`${tail}.rb`);
  });
}

function loads(call: CallNode, file: SourceFile, app: App): Answer {
  if (!call.arguments || isTestFile(call.file.path) || /(?:^|\/)app\/|\.rake$/.test(call.file.path)) return NO;
  const target = relativeTargetOf(call);
  if (target === file.path) return loadedEarly(call);
  // Another path with the same content may be a link to the file.
  const content = target === undefined ? undefined : app.rawTextAt(target);
  const mayBeIt = content === undefined ? endsLike(call, file) : content === app.rawTextAt(file.path);
  return mayBeIt ? unknown("the model may be loaded before Rails can autoload the coder,", call) : NO;
}

export function isRequiredEarly(file: SourceFile, app: App): Answer {
  const requires = app
    .filesMentioning(path.basename(file.path, ".rb"), BEING_REQUIRED)
    .flatMap(({ tree }) => ["require", "require_relative"].flatMap((method) => tree?.named(method) ?? []));
  return anyOf(requires, (call) => (isCall(call) ? loads(call, file, app) : NO));
}
