// The fields of forms.
import { isHelperFile, isView } from "../../project/layout.js";
import { receiversAmong } from "../../project/types/dispatch.js";
import { localOf } from "../../ruby/locals.js";
import type { CallNode, Node } from "../../ruby/node.js";
import { argumentsOf, isCall, literalName, optionOf } from "../../ruby/syntax.js";
import type { Judge } from "../judge.js";
import { type Meaning, OTHER, doubt, told } from "../meaning.js";
import { type Owners, recordsOf } from "../owners.js";
import { type Sink, isFirst, isPlain } from "./sink.js";

const FIELDS =
  /^(?:\w+_field|(?:rich_)?text_?area|check_?box|radio_button|(?:\w+_)?select|collection_(?:check_?boxes|radio_buttons)|(?:\w+_)?fields_for|input|association)$/;
/** These show something of an attribute, and send nothing. */
const LABELS = /^(?:label|hint|error|full_error|error_message_on|field_id|field_name)$/;
const TAKES_NO_ATTRIBUTE = /^(?:submit|button|actions?|inputs|t)$/;
const STARTS_FORM = /form_(?:for|with)$|fields_for$/;

/** The helper that yields a builder. */
function formOf(builder: Node): CallNode | undefined {
  const local = builder.type === "LocalVariableReadNode" ? localOf(builder) : undefined;
  const call = local?.isParameter ? local.scope.parent : undefined;
  return isCall(call) && STARTS_FORM.test(call.name) ? call : undefined;
}

function ofBuilder(builder: Node, word: string, judge: Judge): Meaning {
  const name = judge.names.get(word);
  const known = recordsOf(builder, judge.app);
  const form = known ? undefined : formOf(builder);
  if (!form) return judge.sent(known, name, "the form's record");
  const [first, second] = argumentsOf(form);
  const hasRecord = optionOf(form, "model") ?? (first?.type !== "KeywordHashNode" && literalName(first) === undefined);
  const key = literalName(first) ?? literalName(optionOf(form, "scope") ?? optionOf(form, "as"));
  const named: Owners = key ? judge.recordsOfKey(key) : undefined;
  if (named ?? (hasRecord || (second && second.type !== "KeywordHashNode")))
    return judge.sent(named, name, "the form's record");
  return name && judge.isAbout(builder.file)
    ? doubt("this form has no record, so the name is only a parameter")
    : { is: "lost", isKey: true };
}

export const forms: Sink = (site, judge) => {
  const { call, word, index } = site;
  const isField = FIELDS.test(call.name);
  const isKnown = isField || LABELS.test(call.name);
  const sending = (meaning: Meaning): Meaning =>
    LABELS.test(call.name) ? meaning : told(meaning, { channel: "field" });
  const isInView = isView(call.file.path) || isHelperFile(call.file.path);
  if (!call.receiver) {
    const key = isKnown && isInView ? literalName(argumentsOf(call)[0]) : undefined;
    if (key === undefined) return undefined;
    const owners = index === 1 && isPlain(site) ? judge.recordsOfKey(key) : undefined;
    return owners ? sending(judge.sent(owners, judge.names.get(word))) : site.isKey ? OTHER : undefined;
  }
  const options = receiversAmong(judge.app.inferType(call.receiver));
  const isBuilder = options
    ? options.every(({ is }) => is === "form")
    : isKnown && (isInView || call.name.includes("_"));
  if (!isBuilder) return undefined;
  const isOfHtml = site.path.length > 0 && !/_method$/.test(site.path.at(-1)!);
  if (TAKES_NO_ATTRIBUTE.test(call.name) || site.isKey || isOfHtml) return OTHER;
  return isFirst(site) ? sending(ofBuilder(call.receiver, word, judge)) : undefined;
};
