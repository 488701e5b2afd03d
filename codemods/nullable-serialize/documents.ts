// JSON and XML of a whole record, which Rails builds by asking `read_attribute_for_serialization` for each value.
import { type Node, insertAfter, isCall, literalName } from "../../src/api/index.js";
import {
  type App,
  type CallNode,
  type Part,
  readSerializeCall,
  standsAlone,
  statementsOf,
} from "../../src/toolkit/index.js";
import { type Attribute, emptyCodeAt } from "./attribute.js";
import { emptyValueOf } from "./values.js";
import { typeOfCall } from "./wrap.js";

const HOOK = "read_attribute_for_serialization";
const DOCUMENT_CALLS = ["as_json", "to_json", "to_xml", "serializable_hash", "render", "respond_with"];

export const buildsDocument = (call: CallNode): boolean => DOCUMENT_CALLS.includes(call.name);

const hooksOf = ({ owner }: Attribute, app: App): Node[] =>
  [...app.relativesOf(owner)].flatMap((relative) => app.ownMethods(relative, HOOK).flatMap(({ node }) => node ?? []));

/** Whether an earlier repair of the model has provided for this attribute too. */
export const isKeptEmptyInDocuments = (attribute: Attribute, app: App): boolean =>
  hooksOf(attribute, app).some((hook) => isOurs(hook) && hook.file.text(hook).includes(`"${attribute.name}" =>`));

const isOurs = (hook: Node): boolean => hook.file.text(hook).includes("value.nil? ? {");

/** Every attribute of a body gets the same method, so that their changes can be made in one run or in several. */
export function keepingEmptyInDocuments(attribute: Attribute, app: App): Part | undefined {
  const { call, owner } = attribute;
  if (call.parent?.parent?.type !== "ClassNode" || call.receiver || !/^\w+$/.test(attribute.name)) return undefined;
  // Ours call `super`, so only a second one in the same class would take the place of the first.
  const isOnlyBody = app.definitionsOf(owner.constant).length === 1;
  if (!isOnlyBody || app.ownMethods(owner, HOOK).length > 0 || !hooksOf(attribute, app).every(isOurs)) return undefined;
  const statements = statementsOf(call.parent);
  const entries = statements.flatMap((statement) => {
    const serialize = isCall(statement) ? readSerializeCall(statement, app) : undefined;
    const name = literalName(serialize?.attribute);
    const typed = serialize && isCall(statement) && typeOfCall(statement, serialize, app);
    if (!typed || !typed.isTypeForSure || !name || !/^\w+$/.test(name)) return [];
    return `"${name}" => ${emptyCodeAt({ type: typed.type, empty: emptyValueOf(typed.type) }, call, app)}`;
  });
  // After the macros, and above any `private`.
  const end = statements.findIndex((each) => each.type === "DefNode" || isCall(each, "private", "protected"));
  const anchor = end < 0 ? statements.at(-1) : statements[end - 1];
  if (!anchor) return undefined;
  const hasHeredoc = /<<[~-]?["'A-Z]/.test(call.file.text(anchor));
  if (!standsAlone(anchor) || hasHeredoc) return undefined;
  const indentation = call.file.indentationAt(anchor.start);
  const step = indentation.includes("\t") ? "\t" : "  ";
  const lines = [
    "# JSON and XML show an empty value where a serialized attribute is nil.",
    `def ${HOOK}(name)`,
    `${step}value = super`,
    `${step}value.nil? ? { ${entries.join(", ")} }[name.to_s] : value`,
    "end",
  ];
  const text = `\n${lines.map((line) => `\n${indentation}${line}`).join("")}`;
  const message = `the record's JSON and XML go on showing \`${attribute.name}\` as empty where it is nil`;
  return { file: call.file, at: call, message, edits: [insertAfter(call.file.lineSpanAt(anchor.end), text)] };
}
