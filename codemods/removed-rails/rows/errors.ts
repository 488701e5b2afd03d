// `errors` was a hash of messages, and is a list of objects from Rails 7.0.
import { type Edit, type Node, argumentsOf, findAll, isCall, replace, textOf } from "../../../src/api/index.js";
import {
  type CallNode,
  blockOf,
  gateOf,
  localOf,
  namedWithin,
  parametersOf,
  validationErrorsIn,
} from "../../../src/toolkit/index.js";
import { method } from "../forms.js";
import { type Receiver, errors, resultOf, surely } from "../receivers.js";
import type { Row, Verdict } from "../row.js";

const VERSIONS = { warns: "6.1", gone: "7.0" };
const INVALID = "Post.new.tap(&:valid?)";
const messages = resultOf("messages", errors);

/** `{ |attribute, message| ... }` becomes `{ |error| ... }`. */
function overErrors(call: CallNode): Verdict | undefined {
  const block = blockOf(call);
  const parameters = block && parametersOf(block);
  const [attribute, message, more] = parameters?.requireds ?? [];
  if (!block || !attribute || !message || more) return undefined;
  if (attribute.type !== "RequiredParameterNode" || message.type !== "RequiredParameterNode")
    return { doubt: "its parameters are taken apart" };
  const isFree = (name: string): boolean =>
    name === message.name ||
    name === attribute.name ||
    namedWithin(gateOf(call), name).every((node) => (isCall(node) ? !!node.receiver : /Symbol|String/.test(node.type)));
  const name = ["error", "each_error", "validation_error"].find(isFree)!;
  const locals = [
    [attribute, "attribute"],
    [message, "message"],
  ] as const;
  if (locals.some(([parameter]) => localOf(parameter).writes.length > 0) || findAll(block, ["ImplicitNode"]).length > 0)
    return { doubt: "the block assigns a parameter, or passes one by its name" };
  const edits: Edit[] = locals.flatMap(([parameter, reader]) =>
    localOf(parameter).reads.map((read) => replace(read, `${name}.${reader}`)),
  );
  return { edits: [replace({ start: attribute.start, end: message.end }, name), ...edits] };
}

/** A lone parameter was given the attribute's name. */
function overAttributes(call: CallNode): Verdict | undefined {
  const block = blockOf(call);
  const [only, more] = (block && parametersOf(block))?.requireds ?? [];
  if (only?.type !== "RequiredParameterNode" || more) return undefined;
  const asksError = (read: Node): boolean =>
    isCall(read.parent, "attribute", "message", "full_message", "type", "options") && read.parent.receiver === read;
  const { reads } = localOf(only);
  return reads.length === 0 || reads.some(asksError) ? undefined : {};
}

/** `errors[:a]` or `errors.messages[:a]`. */
const listOfMessages: Receiver = ({ receiver }, app) => {
  const hash = isCall(receiver, "[]") ? receiver.receiver : undefined;
  return validationErrorsIn((isCall(hash, "messages") ? hash.receiver : hash) ?? undefined, app);
};

function deletingMessages(call: CallNode): Verdict {
  const lookup = call.receiver as CallNode;
  const holder = isCall(lookup.receiver, "messages") ? lookup.receiver.receiver! : lookup.receiver!;
  return { edits: [replace({ start: holder.end, end: call.end }, `.delete(${textOf(lookup.arguments!)})`)] };
}

function withoutMessages({ receiver }: CallNode): Verdict | undefined {
  return isCall(receiver, "messages") && receiver.receiver
    ? { edits: [replace({ start: receiver.receiver.end, end: receiver.end }, "")] }
    : undefined;
}

/** `errors.first[1]`, or `attribute, message = errors.first`. */
function takenApart(call: CallNode): Verdict | undefined {
  const { parent } = call;
  if (call.arguments) return undefined;
  if (parent?.type === "MultiWriteNode") return { doubt: "ask the error for its `attribute` and `message`" };
  if (!isCall(parent, "[]", "first", "last", "second") || parent.receiver !== call) return undefined;
  const place = parent.name === "[]" ? textOf(argumentsOf(parent)[0]!) : parent.name;
  const reader = /^(?:0|first)$/.test(place) ? "attribute" : "message";
  return { at: parent, edits: [replace({ start: call.end, end: parent.end }, `.${reader}`)] };
}

export const ERRORS: readonly Row[] = [
  method({
    ...VERSIONS,
    since: "6.1",
    on: errors,
    names: "keys",
    to: "attribute_names",
    old: `${INVALID}.errors.keys`,
    becomes: `${INVALID}.errors.attribute_names`,
    holds: "it == [:title]",
  }),
  method({
    ...VERSIONS,
    on: errors,
    names: "values",
    to: "messages.values",
    old: `${INVALID}.errors.values`,
    becomes: `${INVALID}.errors.messages.values`,
    holds: 'it == [["is missing"]]',
  }),
  method({
    ...VERSIONS,
    since: "6.1",
    on: errors,
    names: "each",
    rewrite: overErrors,
    old: `${INVALID}.errors.each { |name, text| $seen = [name, text] }`,
    becomes: `${INVALID}.errors.each { |error| $seen = [error.attribute, error.message] }`,
    holds: '$seen == [:title, "is missing"]',
  }),
  method({
    warns: "6.1",
    gone: "6.1",
    changesMeaning: true,
    on: surely(errors),
    names: "each",
    rewrite: overAttributes,
    old: `${INVALID}.errors.each { |name| $seen = name }`,
    decide: "the block was given an attribute's name and is given an error now; ask that for its `attribute`",
  }),
  method({
    since: "6.1",
    warns: "6.1",
    gone: "6.1",
    on: errors,
    names: "map collect flat_map select reject detect find any? all? none?",
    rewrite: overErrors,
    old: `${INVALID}.errors.map { |name, text| [name, text] }`,
    becomes: `${INVALID}.errors.map { |error| [error.attribute, error.message] }`,
    holds: 'it == [[:title, "is missing"]]',
  }),
  method({
    since: "6.1",
    warns: "6.1",
    gone: "6.1",
    on: errors,
    names: "first",
    rewrite: takenApart,
    old: `${INVALID}.errors.first[1]`,
    becomes: `${INVALID}.errors.first.message`,
    holds: 'it == "is missing"',
  }),
  method({
    ...VERSIONS,
    on: listOfMessages,
    names: "clear",
    rewrite: deletingMessages,
    old: `post = ${INVALID}\npost.errors[:title].clear`,
    becomes: `post = ${INVALID}\npost.errors.delete(:title)`,
    holds: "post.errors.empty?",
  }),
  method({
    ...VERSIONS,
    on: surely(messages),
    names: "delete clear",
    rewrite: withoutMessages,
    old: `post = ${INVALID}\npost.errors.messages.delete(:title)`,
    becomes: `post = ${INVALID}\npost.errors.delete(:title)`,
    holds: "post.errors.empty?",
  }),
  method({
    ...VERSIONS,
    on: surely(messages),
    names: "[]= merge! update except! slice! delete_if reject!",
    old: `${INVALID}.errors.messages[:title] = ["is bad"]`,
    decide: "`messages` is a copy now; use `errors.add`, `errors.delete` or `errors.merge!`",
  }),
  method({
    ...VERSIONS,
    on: errors,
    names: "to_h",
    old: `${INVALID}.errors.to_h`,
    decide: "`to_hash` gives a list of messages for each attribute, where this gave the last one",
  }),
  method({
    ...VERSIONS,
    on: errors,
    names: "slice! to_xml",
    old: `${INVALID}.errors.slice!(:title)`,
    decide: "use `errors.delete` for the others, or convert `errors.to_a`",
  }),
].map((row) => ({ ...row, words: ["errors"] }));
