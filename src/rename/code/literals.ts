// The symbols and strings that spell a name.
import type { Node, NodeOf } from "../../ruby/node.js";
import { HASHES, INDEX_UPDATES, argumentsOf, callTaking, isCall, literalName, pairsOf } from "../../ruby/syntax.js";
import { gateOf, is, textOf } from "../../ruby/traversal.js";
import type { Judge } from "../judge.js";
import { isEveryday } from "../known-methods.js";
import { type Meaning, OTHER, agreed, doubt, held } from "../meaning.js";
import { ownersOfType, recordsOf, selvesAt } from "../owners.js";
import { meaningAtSite } from "../sinks/index.js";
import { bodyOf } from "../sinks/macros.js";
import type { Name } from "../subject/names.js";
import { type Quest, hashBehind, meaningsFrom } from "./sites.js";
import { meaningInParameters, meaningInPolicy } from "../sinks/parameters.js";
import { isTestFile, isView } from "../../project/layout.js";
import { mayBeRecord } from "../sinks/records.js";

export type Literal = NodeOf<"SymbolNode" | "StringNode">;

const isKey = (literal: Node): boolean => literal.parent?.type === "AssocNode" && literal.parent.key === literal;

function followed(start: Node, literal: Literal, isKey: boolean, judge: Judge): Meaning {
  const quest: Quest = {
    meaningOfResult: (method, path) => meaningInPolicy(method, path, literal.unescaped, judge),
    word: literal.unescaped,
    origin: literal,
    isKey,
    meaningAt: (site) => meaningAtSite(site, judge),
  };
  const meaning = agreed(meaningsFrom(start, quest, judge.app));
  return meaning.is === "lost" && isKey ? { ...meaning, isKey } : meaning;
}

/** `order[:total] += 1`, and `params[:order][:total] ||= 0`. */
function ofUpdatedKey(receiver: Node, word: string, judge: Judge): Meaning {
  const record = receiver.type === "SelfNode" ? judge.app.selfAt(receiver) : judge.app.typeOf(receiver);
  const isRecord = record && !record.isClassLevel && mayBeRecord([record], judge);
  return isRecord
    ? judge.stored([record], word)
    : (meaningInParameters(receiver, [], word, judge) ?? { is: "lost", isKey: true });
}

function byPlace(literal: Literal, name: Name, judge: Judge): Meaning {
  const { app } = judge;
  const parent = literal.parent!;
  if (parent.type === "BlockArgumentNode") {
    const taker = parent.parent;
    return judge.sent(isCall(taker) ? ownersOfType(app.typeYieldedBy(taker)) : undefined, name, "the elements");
  }
  if (is(parent, ["AliasMethodNode", "UndefNode"])) {
    const { definee } = app.contextAt(parent);
    return judge.sent(definee && [definee], name);
  }
  if (isKey(literal))
    return is(parent.parent, HASHES) ? followed(parent.parent, literal, true, judge) : { is: "lost", isKey: true };
  const lookup = parent.type === "ArgumentsNode" && parent.arguments[0] === literal ? parent.parent : undefined;
  const isLookup =
    is(lookup, [...INDEX_UPDATES, "IndexTargetNode"]) ||
    isCall(lookup, "[]", "[]=", "fetch", "delete", "key?", "has_key?");
  const hash = isLookup ? hashBehind(lookup.receiver) : undefined;
  if (hash) return followed(hash, literal, true, judge);
  if (isLookup && !isCall(lookup)) return ofUpdatedKey(lookup.receiver!, literal.unescaped, judge);
  const meaning = followed(literal, literal, false, judge);
  const slice = callTaking(literal);
  const ofSlice = meaning.is === "lost" && isCall(slice, "slice") ? followed(slice, literal, true, judge) : undefined;
  if (ofSlice && ofSlice.is !== "lost")
    return held(ofSlice, "it picks a key of data that becomes the record's attributes");
  return isLookup && meaning.is === "lost" ? { is: "lost", isKey: true } : meaning;
}

/** Whether the other keys or elements beside a name are attributes of a holder. */
function standsAmongAttributes(literal: Literal, { app, subject }: Judge): boolean {
  const parent = literal.parent!;
  const siblings = isKey(literal) ? pairsOf(parent.parent ?? undefined).map(({ key }) => key) : parent.children;
  const names = siblings.flatMap((each) => (each === literal ? [] : (literalName(each) ?? [])));
  const own = names.filter((each) => each !== "id" && subject.owners.some((owner) => app.findMethod(owner, each)));
  return own.length > 1 || own.some((each) => !isEveryday(each));
}

/** An argument of a macro that is not known, in the body of a holder. */
function isGivenToOwnMacro(literal: Literal, name: Name, judge: Judge): boolean {
  const call = callTaking(literal.parent?.type === "ArrayNode" ? literal.parent : literal);
  const owner = call && bodyOf(call, judge);
  return (
    !!owner &&
    name.holders.has(owner) &&
    judge.app.targetsOf(call).callables.length === 0 &&
    argumentsOf(call).length > 0
  );
}

/** Undefined where nothing suggests that a name whose trail is lost is the subject. */
function suspicionOf(literal: Literal, name: Name, isKey: boolean, judge: Judge): string | undefined {
  const { file } = literal;
  const what = isKey ? "key" : literal.type === "SymbolNode" ? "symbol" : "string";
  const lookup = callTaking(literal)?.receiver;
  const isNear = isKey
    ? judge.isAbout(file) ||
      (!!lookup &&
        (judge.namesHolder(file.text(lookup)) ||
          (!isTestFile(file.path) && judge.namesHolder(textOf(gateOf(literal))))))
    : judge.mentionsHolder(file) || judge.isAbout(file);
  if (judge.isSole(name)) return `nothing else has this name, but what this ${what} is for is not known`;
  const isDistinctive = name.from.includes("_") && !isEveryday(name.from);
  if (isDistinctive && !isNear && !isTestFile(file.path)) return `what this ${what} is for is not known`;
  if (standsAmongAttributes(literal, judge))
    return `this ${what} stands among the names of ${judge.subject.owners[0]!.constant}, and what it is for is not known`;
  // A test's strings are mostly what it expects to see.
  const isExpected = what === "string" && isTestFile(file.path) && !name.from.includes("_");
  return isNear && !isExpected ? `what this ${what} is for is not known` : undefined;
}

export function meaningOfLiteral(literal: Literal, name: Name, judge: Judge): Meaning {
  const meaning = byPlace(literal, name, judge);
  if (meaning.is !== "lost") return meaning;
  const { app, subject } = judge;
  // A key can only mean a method that is written, or an attribute.
  const hasWriter = subject.kind !== "method" || app.methodsNamed(`${subject.from}=`).length > 0;
  if (meaning.isKey && !hasWriter) return OTHER;
  const lookup = callTaking(literal)?.receiver;
  const isOnOther = meaning.isKey && lookup && recordsOf(lookup, app)?.every((each) => app.defines(each.constant));
  if (isOnOther) return OTHER;
  if (isGivenToOwnMacro(literal, name, judge) && judge.isSole(name) && literal.type === "SymbolNode")
    return { is: "it" };
  const own = selvesAt(literal, app)?.map(({ instances }) => instances);
  const isOthers = own?.every(
    (each) => !app.isMixin(each) && app.findMethod(each, name.from) && !name.holders.has(each),
  );
  const reason =
    isOthers && !judge.isAbout(literal.file) ? undefined : suspicionOf(literal, name, !!meaning.isKey, judge);
  const mayBePermitted =
    literal.parent?.type === "ArrayNode" && !isTestFile(literal.file.path) && !isView(literal.file.path);
  return reason ? doubt(reason, { channel: meaning.channel ?? (mayBePermitted ? "list" : undefined) }) : meaning;
}
