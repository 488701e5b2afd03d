// The shape of a row for `config.a.b = value`.
import {
  type CodemodContext,
  type Edit,
  type Node,
  argumentsOf,
  constantName,
  insertAfter,
  insertBefore,
  isCall,
  replace,
  textOf,
} from "../../src/api/index.js";
import { type App, type CallNode, isPrimary, standsAlone, words } from "../../src/toolkit/index.js";
import { deleting } from "./forms.js";
import { application, valueOf } from "./receivers.js";
import { type Facts, type Row, type Verdict, wordsOf } from "./row.js";

/** The classes on which a framework's settings can also be made outright. */
const FRAMEWORKS = new Map([
  ["ActiveRecord", "active_record"],
  ["ActiveRecord::Base", "active_record"],
  ["ActiveSupport", "active_support"],
  ["ActionMailer::Base", "action_mailer"],
  ["ActionController::Base", "action_controller"],
]);

function isRailsConfig(node: CallNode, app: App): boolean {
  if (node.name === "configuration") return constantName(node.receiver) === "Rails";
  if (node.name !== "config") return false;
  if (node.receiver) return application(node, app) === "yes" || node.receiver.type === "LocalVariableReadNode";
  const [railtie] = app.likelySelvesAt(node);
  return railtie
    ? app.inherits(railtie.instances, /^Rails::(?:Application|Engine|Railtie)$/)
    : /(?:^|\/)config\//.test(node.file.path);
}

/** `action_mailer.preview_path`, for a call on Rails' configuration. */
export function pathOf(call: CallNode, app: App): string | undefined {
  const parts = [call.name.replace(/=$/, "")];
  for (let link = valueOf(call.receiver); link; link = isCall(link) ? valueOf(link.receiver) : undefined) {
    const framework = FRAMEWORKS.get(constantName(link) ?? "");
    if (framework) return [framework, ...parts].join(".");
    // Only Rails has a framework's name in its settings, whatever a block calls them.
    if (isCall(link) ? isRailsConfig(link, app) : /^acti(?:ve|on)_/.test(parts[0]!) && parts.length > 1)
      return parts.join(".");
    if (isCall(link)) parts.unshift(link.name);
  }
  return undefined;
}

interface SettingFacts extends Facts {
  /** One or more, without `config.`. */
  readonly paths: string;
  /** The value that is the only behaviour now, so that the line can go; "any" if the setting does nothing. */
  readonly idle?: string;
  readonly rewrite?: (call: CallNode, value: Node, context: CodemodContext) => Verdict | undefined;
}

export function setting({ paths: list, idle, rewrite, ...facts }: SettingFacts): Row {
  const paths = [...words(list)];
  const judge: Row["judge"] = (call, context) => {
    const [value] = isCall(call) ? argumentsOf(call) : [];
    if (!isCall(call) || !value || !paths.includes(pathOf(call, context.app) ?? "")) return undefined;
    if (rewrite) return rewrite(call, value, context);
    if (!idle) return {};
    const isIdle = idle === "any" ? !/Call/.test(value.type) : textOf(value) === idle;
    return isIdle
      ? deleting(call)
      : { doubt: `Rails now always behaves as with \`${idle}\`; make the app work that way, and delete the line` };
  };
  return { place: "config", ...facts, names: wordsOf(paths).map((name) => `${name}=`), words: wordsOf(paths), judge };
}

/** `path = value` becomes `paths = [value]`. */
export const asList = (call: CallNode, value: Node): Verdict => ({
  edits: [
    replace(call.messageLoc!, `${call.name.slice(0, -1)}s`),
    ...(value.type === "NilNode" ? [replace(value, "[]")] : [insertBefore(value, "["), insertAfter(value, "]")]),
  ],
  doubt:
    isCall(value) && value.arguments && !value.openingLoc && !isPrimary(value) && /^\w/.test(value.name)
      ? "its value needs parentheses in a list"
      : undefined,
});

/** One setting becomes several, each with the same value. */
export const splitInto =
  (...names: string[]) =>
  (call: CallNode, value: Node): Verdict => {
    const { file } = call;
    const head = file.text({ start: call.start, end: call.messageLoc!.start });
    const more = names.slice(1).map((name) => `\n${file.indentationAt(call.start)}${head}${name} = ${textOf(value)}`);
    const edits: Edit[] = [replace(call.messageLoc!, names[0]!), insertAfter(call, more.join(""))];
    return standsAlone(call) ? { edits } : { doubt: `it has to become one line for each of ${names.join(" and ")}` };
  };
