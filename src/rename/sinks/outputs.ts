// Calls that make a key of the output from a name, and those to which a name is only a word.
import { argumentsOf, isCall, literalName, optionOf } from "../../ruby/syntax.js";
import { replace } from "../../ruby/edits.js";
import { textOf } from "../../ruby/traversal.js";
import { words } from "../../support/collections.js";
import type { Site } from "../code/sites.js";
import type { Judge } from "../judge.js";
import { type Meaning, OTHER, held } from "../meaning.js";
import { type Owners, recordsOf, recordsOfReceiver, recordsThrough } from "../owners.js";
import { isOnBuilder } from "../rivals.js";
import { meaningOfLocaleKey } from "../text/locales.js";
import { type Sink, isFirst, isPlain } from "./sink.js";

const SERIALIZES = words("as_json to_json to_xml serializable_hash");
const PICKING_OPTIONS = words("only except methods include");
const TRANSLATES = words("t translate t! l ll l_or_humanize");
/** Their names are those of HTML, templates, routes, headers or examples. */
const UNRELATED = new RegExp(
  `^(?:${[
    /link_to\w*|button_to|mail_to|\w+_tag|content_for\??|provide|render\w*|redirect_to|mail|partial!|dom_(?:id|class)|icon/,
    /let!?|subject!?|describe|context|it|test|desc|task|namespace|resources?|fixtures|require|require_relative|gem|helper|factory|trait|generate|Fabricator/,
    /assert_select|assert_template|have_(?:css|selector|tag|link|title|content|text)|assigns|raise|puts|set_meta_tags/,
  ]
    .map(({ source }) => source)
    .join("|")})$`,
);
const KEY_OF_OUTPUT = "it is also a key of the output, which clients may rely on";

function ofSerializing(site: Site, records: Owners, judge: Judge): Meaning | undefined {
  const { path, word, isKey } = site;
  const option = path.at(-1) ?? "";
  if (!PICKING_OPTIONS.has(option) || (isKey && option !== "include")) return undefined;
  const owners = path
    .filter((key) => !PICKING_OPTIONS.has(key))
    .reduce((under: Owners, key) => recordsThrough(under, key, judge.app), records);
  const meaning = judge.sent(owners, judge.names.get(word), "the record");
  // What was left out has to stay out.
  return option === "except" ? meaning : held(meaning, KEY_OF_OUTPUT);
}

function ofJbuilder(site: Site, judge: Judge): Meaning {
  const { call, index, word } = site;
  const [first] = argumentsOf(call);
  if (!isPlain(site) || index === 0 || isCall(call, "partial!", "cache!") || literalName(first) !== undefined)
    return OTHER;
  const name = judge.names.get(word);
  const meaning = judge.sent(recordsOf(first!, judge.app), name, "the record");
  const isAlone = argumentsOf(call).length === 2 && isCall(call, "extract!", "call") && name;
  const keeping = isAlone && replace(call, `${textOf(call.receiver!)}.${word} ${textOf(first!)}.${name.to}`);
  return held(meaning, KEY_OF_OUTPUT, keeping && /^@?\w+$/.test(textOf(first!)) ? { edits: [keeping] } : {});
}

export const outputs: Sink = (site, judge) => {
  const { call, word } = site;
  if (SERIALIZES.has(call.name)) return ofSerializing(site, recordsOfReceiver(call, judge.app), judge);
  const rendered = call.name === "render" ? (optionOf(call, "json") ?? optionOf(call, "xml")) : undefined;
  if (rendered && PICKING_OPTIONS.has(site.path[0] ?? ""))
    return ofSerializing(site, recordsOf(rendered, judge.app), judge);
  if (isOnBuilder(call)) return ofJbuilder(site, judge);
  if (TRANSLATES.has(call.name)) {
    const scope = optionOf(call, "scope");
    const keys =
      scope && isFirst(site)
        ? textOf(scope)
            .match(/\w+/g)
            ?.filter((key) => !/^[iw]$/.test(key))
        : undefined;
    return (keys && meaningOfLocaleKey(keys, word, judge)) ?? OTHER;
  }
  const isTag =
    isCall(call.receiver, "tag") || isCall(call, "to_return") || /^(?:class|id|anchor)$/.test(site.path.at(-1) ?? "");
  if (!isTag && (call.receiver || !UNRELATED.test(call.name))) return undefined;
  // A partial may send a name that it gets as a local, and a field without a form names a parameter.
  return !site.isKey && ((call.name === "render" && site.path.length > 0) || /field_tag$/.test(call.name))
    ? undefined
    : OTHER;
};
