// The name in text: inside a longer string, in the markup of a template, or in a file that is not Ruby.
import { isTestFile, isView } from "../../project/layout.js";
import type { Node } from "../../ruby/node.js";
import type { SourceFile } from "../../ruby/source-file.js";
import { callTaking, isCall, literalName } from "../../ruby/syntax.js";
import type { Judge } from "../judge.js";
import { isEveryday } from "../known-methods.js";
import { LOST, type Meaning, OTHER, type Spot, doubt, held, spotOf, told } from "../meaning.js";
import { heldForApi, isOfApi, meaningOfParameter } from "../sinks/parameters.js";
import type { Name } from "../subject/names.js";
import { meaningOfLocaleKey } from "./locales.js";
import { type Word, bareName, lowerCamel } from "./words.js";
import { meaningInTestProse } from "./test-prose.js";
import { textOf } from "../../ruby/traversal.js";

/** What the text around a word is. */
export type Setting = { readonly string: Node } | "markup" | "script" | "data" | "unread code";

const CONTEXT = 200;
const RANSACK =
  /^_(?:or_\w+_)?(?:not_|i_)?(?:eq|cont|matches|start|end|lt|lteq|gt|gteq|in|true|false|present|blank|null)(?:_any|_all)?$/;
/** Capybara finds a field by its id. */
const FINDS_FIELD =
  /^(?:fill_in|check|uncheck|choose|select|unselect|attach_file|find_field|have_\w*(?:field|select)|assert_(?:no_)?field)$/;
const TAKES_SELECTOR =
  /^(?:assert_select|css_select|find|all|first|within|have_(?:no_)?(?:css|selector)|assert_(?:no_)?selector)$/;
const OF_THE_PAGE = /\b(?:document|window|location|console|navigator|event|e|Math|target|style|dataset)\.$/;

interface Mention extends Word {
  readonly file: SourceFile;
  readonly before: string;
  readonly after: string;
  readonly setting: Setting;
}

const stringOf = ({ setting }: Mention): Node | undefined => (typeof setting === "object" ? setting.string : undefined);

function takerOf(string: Node | undefined): string {
  const argument = string?.parent?.type === "AssocNode" ? string.parent.parent! : string;
  return (argument && callTaking(argument)?.name) ?? "";
}

/** `order[total]`, as a field's name. */
function asFieldName(mention: Mention, judge: Judge): Meaning | undefined {
  const { before, after, text, file, setting } = mention;
  const [, root, inner = ""] = /(\w+)((?:\[[^\][]*\])*)\[$/.exec(before) ?? [];
  if (!/^(?:\(\d[if]\))?\]/.test(after)) return undefined;
  if (!root) {
    const isComputed = /(?:\}|%>)(?:\[[^\][]*\])*\[$/.test(before) && judge.names.writerOf(text) && isView(file.path);
    return isComputed
      ? doubt("it may be the name of a form's field, whose start is computed", { channel: "field" })
      : undefined;
  }
  const keys = [...inner.matchAll(/\[(\w*)[^\]]*\]/g)].map(([, key]) => key!);
  const meaning = meaningOfParameter([root, ...keys], text, judge);
  const string = stringOf(mention);
  if (!meaning || (setting !== "markup" && !string))
    return meaning && held(meaning, "it is the name of a form's field, in code that is not rewritten");
  if (string && isOfApi(string, judge)) return heldForApi(meaning);
  if (isTestFile(file.path)) return told(meaning, { channel: "parameter" });
  return isView(file.path) && string
    ? told(meaning, { channel: "spelled field" })
    : held(meaning, "it is the name of a form's field", { channel: "field" });
}

/** `order_total`, as a field's id. */
function asFieldId(mention: Mention, judge: Judge): Meaning | undefined {
  const { text, before, file } = mention;
  const { from } = judge.subject;
  const key = new RegExp(`^(\\w+?)(?:_attributes(?:_\\d+)?)?_${bareName(from)}(?:_\\di|_true|_false)?$`).exec(
    text,
  )?.[1];
  const holder =
    key &&
    [...judge.keysOfHolders()].find(
      ([each]) => key === each || key.endsWith(`_${each}`) || key.endsWith(judge.app.pluralize(each)),
    )?.[1];
  if (!holder || judge.subject.kind === "method") return undefined;
  const meaning = judge.sent([holder], judge.names.main);
  const taker = takerOf(stringOf(mention));
  const isField = FINDS_FIELD.test(taker) || (TAKES_SELECTOR.test(taker) && /#$/.test(before));
  if (isTestFile(file.path) && isField && judge.keysOfHolders().has(key))
    return told(meaning, { channel: "parameter" });
  const mayBeId =
    isField ||
    /(?:#|\b(?:id|for)\W{1,6}|ById\(["'])$/.test(before) ||
    mention.setting === "script" ||
    (isView(file.path) && literalName(stringOf(mention)) === text);
  return mayBeId
    ? held(meaning, "it may be the id of a form's field, which changes with the name", { channel: "parameter" })
    : undefined;
}

function asLocaleKey({ before, text, setting }: Mention, judge: Judge): Meaning | undefined {
  const path = /(?:^|[^\w./])((?:[\w/]+\.)+)$/.exec(before)?.[1]!.split(".").slice(0, -1);
  const meaning = path && meaningOfLocaleKey(path, text, judge);
  return meaning && (typeof setting === "object" ? meaning : held(meaning, "it is the key of the attribute's label"));
}

function asSearchField({ text }: Mention, judge: Judge): Meaning | undefined {
  const { from, kind } = judge.subject;
  const at = text.startsWith(from) ? 0 : text.indexOf(`_${from}_`) + 1;
  const isSearch = kind === "column" && text.startsWith(from, at) && RANSACK.test(text.slice(at + from.length));
  return isSearch && judge.app.dependsOn("ransack", judge.subject.home.file)
    ? doubt("Ransack may read it as a condition on the column")
    : undefined;
}

const WHERE: Record<Exclude<Setting, object>, string> = {
  markup: "the text of a template",
  script: "a script",
  data: "a file that is not Ruby",
  "unread code": "code that cannot be parsed, or is another app's",
};

function asWord(mention: Mention, name: Name, judge: Judge): Meaning {
  const { file, before, after, setting, text } = mention;
  const where = typeof setting === "object" ? "a string" : WHERE[setting];
  if (setting === "unread code") return doubt(`it stands in ${where}`, { edits: [] });
  const inProse = typeof setting === "object" ? meaningInTestProse(setting.string, before, name, judge) : undefined;
  if (inProse) return inProse;
  const asked = stringOf(mention) && callTaking(stringOf(mention)!)?.receiver;
  if (asked && /errors(?:\.\w+)?$/.test(textOf(asked)) && /^[\w.[\]]+$/.test(literalName(stringOf(mention)) ?? ""))
    return doubt("it may be the key of a nested record's error");
  if (setting === "data" && /^\s*#/.test(before)) return OTHER;
  const isMember = /[\w)\]]&?\??\.$/.test(before) && !OF_THE_PAGE.test(before);
  const isQuoted = /["'`]$/.test(before) && /^["'`]/.test(after);
  const isKey = /^["']?\s*:(?!:)/.test(after) && /(?:^|[{,-])\s*["':]?$/.test(before);
  const isPlaceholder = /(?:\{\{[^}]*|%\{)$/.test(before);
  const sign = /[?!]$/.exec(name.from)?.[0] ?? "";
  // Part of a path or a CSS class, or the word without its `?`.
  const isPartOfOther =
    /\w[-/]$/.test(before) || /^[-/]\w/.test(after) || (setting !== "script" && !after.startsWith(sign));
  if (isPartOfOther || TAKES_SELECTOR.test(takerOf(stringOf(mention)))) return OTHER;
  const isProse = typeof setting === "object" || setting === "markup";
  // A word of two parts is no word of a sentence.
  const isCode =
    /\w_\w|[a-z][A-Z]/.test(text) ||
    isMember ||
    (isProse ? false : isQuoted || isKey || isPlaceholder || !/\w $/.test(before));
  if (!isCode || (isProse && /^(?:t|translate|t!|l|require|require_relative|render)$/.test(takerOf(stringOf(mention)))))
    return OTHER;
  const receiver = /[\w.]*$/.exec(before)![0];
  const isNear = isProse
    ? judge.namesHolder(receiver) || judge.isAbout(file)
    : judge.namesHolder(file.path) || judge.mentionsHolder(file);
  const isRare = !isEveryday(name.from) && judge.rivals.of(name).length === 0;
  return isRare ||
    (isNear &&
      (isMember || isQuoted || isKey || isPlaceholder || text.includes("_") || /\.(?:sql|ya?ml)$/.test(file.path)))
    ? doubt(`it stands in ${where}, and may mean what is renamed`)
    : LOST;
}

/** "lost" for a mention that is only counted. */
export function spotInText(file: SourceFile, word: Word, setting: Setting, judge: Judge): Spot | "lost" | undefined {
  const { start, text } = word;
  const end = start + text.length;
  const before = file.raw.slice(Math.max(0, start - CONTEXT), start).replace(/^[^]*\n/, "");
  const mention = { ...word, file, setting, before, after: /^[^\r\n]*/.exec(file.raw.slice(end, end + CONTEXT))![0] };
  const { main } = judge.names;
  const named = ["", "?", "!", "="].map((sign) => judge.names.get(text + sign)).find(Boolean);
  const isCamel =
    !named && setting !== "markup" && typeof setting !== "object" && text === lowerCamel(bareName(main.from));
  const name = isCamel ? { ...main, from: text, to: lowerCamel(bareName(main.to)) } : named;
  const meaning = name
    ? (asFieldName(mention, judge) ?? asLocaleKey(mention, judge) ?? asWord(mention, named ?? main, judge))
    : (asFieldId(mention, judge) ?? asSearchField(mention, judge));
  if (meaning?.is === "lost") return "lost";
  const { from, to } = name ?? main;
  const at = name ? { start, end } : { start: start + Math.max(0, text.lastIndexOf(bareName(from))), end };
  const spot = meaning && spotOf(file, at, { ...main, from: bareName(from), to: bareName(to) }, meaning);
  // A string may be code that is evaluated.
  const mayRun =
    setting === "unread code" ||
    (typeof setting === "object" && /\.$/.test(before)) ||
    !!spot?.channel?.endsWith("field");
  return spot && { ...spot, name: mayRun ? named : undefined };
}

export const isEvaluated = (string: Node): boolean =>
  isCall(callTaking(string), "eval", "class_eval", "module_eval", "instance_eval");
