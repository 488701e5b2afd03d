// A request's parameters: where a controller permits or reads them, and where a test or a link sends them.
import { isTestFile } from "../../project/layout.js";
import type { CallNode, DefNode, Node, NodeOf } from "../../ruby/node.js";
import { returnedBy } from "../../ruby/results.js";
import { argumentsOf, callTaking, isCall, isOnSelf, literalName, literalNames, optionOf } from "../../ruby/syntax.js";
import { BLOCKS, closest, is, statementsOf, textOf } from "../../ruby/traversal.js";
import { words } from "../../support/collections.js";
import { type Site, meaningsFrom } from "../code/sites.js";
import type { Judge } from "../judge.js";
import { type Meaning, OTHER, agreed, held, told } from "../meaning.js";
import type { Owners } from "../owners.js";
import { records } from "./records.js";
import { type Sink, isFirst, isPlain } from "./sink.js";
import { closureOf } from "../../project/classes/block-selves.js";
import { localOf, valueBehind } from "../../ruby/locals.js";

const DESCENDS = words("[] require fetch dig delete");
const KEEPS_PARAMETERS = words(
  "permit permit! to_h to_hash to_unsafe_h to_unsafe_hash dup deep_dup merge except slice presence with_indifferent_access",
);
const READS = words("[] []= fetch dig delete key? has_key? include? require slice except extract! values_at");
const PERMITS = words("permit expect expect! permit_params");
const REQUESTS = /^(?:get|post|put|patch|delete|process|xhr|\w+_(?:path|url)|url_for)$/;
const API_PLACE = /(?:^|\/)(?:api|apis|graphql|v\d+)(?:_\w+)?[/.]|_api[_/.]/;
const API_FORMAT = /\.(?:json|xml)\b|\/api\/|\bapi_\w+_(?:path|url)|(?:as|format)(?::| =>) ["':](?:json|xml)/;
const ANSWERS_API = /\bformat\.(?:json|xml|api)\b|\brender\W+(?:json|xml)\b/;
const MAX_STEPS = 8;

export const heldForApi = (meaning: Meaning): Meaning =>
  held(meaning, "it is a parameter of an API, which clients may send", { channel: "api" });

/** The association whose nested attributes a parameter of `reject_if:` gets. */
function associationRejectedBy(read: NodeOf<"LocalVariableReadNode">): string | undefined {
  const { scope, isParameter } = localOf(read);
  const given =
    scope.type === "DefNode" ? read.file.tree!.named(scope.name) : is(scope, BLOCKS) ? [closureOf(scope)] : [];
  const pair = isParameter
    ? given
        .map((each) => each?.parent)
        .find((each) => each?.type === "AssocNode" && literalName(each.key) === "reject_if")
    : undefined;
  const macro = pair?.parent ? callTaking(pair.parent) : undefined;
  return macro && argumentsOf(macro).length === 2 ? literalName(argumentsOf(macro)[0]) : undefined;
}

/** The keys that lead from `params` to an expression. */
function pathOf(expression: Node, judge: Judge, steps = 0): string[] | undefined {
  const node = valueBehind(expression);
  if (steps > MAX_STEPS) return undefined;
  if (node.type === "OrNode") return pathOf(node.left, judge, steps + 1);
  const nested = node.type === "LocalVariableReadNode" ? associationRejectedBy(node) : undefined;
  if (nested) return [`${nested}_attributes`];
  if (!isCall(node)) return undefined;
  if (node.name === "params" && !node.arguments) return [];
  if (isOnSelf(node)) {
    const [method, other] = judge.app.targetsOf(node).callables;
    const [result, more] = method && !other ? returnedBy(method) : [];
    const last = result && !more ? statementsOf(result).at(-1) : undefined;
    return last && pathOf(last.type === "InstanceVariableOrWriteNode" ? last.value : last, judge, steps + 1);
  }
  const above = pathOf(node.receiver!, judge, steps + 1);
  if (!above || KEEPS_PARAMETERS.has(node.name)) return above;
  const [first] = argumentsOf(node);
  if (/^expect!?$/.test(node.name) && first?.type === "KeywordHashNode")
    return [...above, ...literalNames(first.elements.slice(0, 1).map((pair) => pair.children[0]))];
  const keys = node.name === "dig" ? argumentsOf(node) : argumentsOf(node).slice(0, 1);
  return DESCENDS.has(node.name) ? [...above, ...keys.map((key) => literalName(key) ?? "")] : undefined;
}

/** The records whose attributes stand under some keys: an empty list for none, undefined if nothing tells. */
function recordsUnder(path: readonly string[], judge: Judge): Owners {
  const keys = path.filter((key) => !/^\d*$/.test(key));
  return keys.reduce((under: Owners, key) => {
    const isValue =
      under?.every((owner) => judge.app.findMethod(owner, key)?.kind !== "association") && !key.endsWith("_attributes");
    return isValue ? [] : judge.recordsOfKey(key, under);
  }, undefined);
}

/** The meaning of a parameter under some keys; undefined where those name no class. */
export function meaningOfParameter(path: readonly string[], word: string, judge: Judge): Meaning | undefined {
  const owners = recordsUnder(path, judge);
  const name = judge.names.writerOf(word);
  const isWritten = owners?.every((owner) => judge.app.findMethod(owner, `${word}=`) ?? judge.subject.isUnderWay);
  return owners && (isWritten || judge.subject.kind !== "method" ? judge.sent(owners, name) : OTHER);
}

export function isOfApi(node: Node, { app }: Judge): boolean {
  const { self } = app.contextAt(node);
  return (
    API_PLACE.test(node.file.path) || (!!self && app.inherits(self, /^ActionController::API$|\bA(?:pi|PI)(?![a-z])/))
  );
}

/** Whether the actions that write a record answer programs as well as browsers. */
function alsoServesApi(call: CallNode): boolean {
  const methods = closest(closest(call, ["DefNode"]) ?? call, ["ClassNode"])?.body?.children ?? [];
  return methods.some(
    (each) => each.type === "DefNode" && /^(?:create|update)$/.test(each.name) && ANSWERS_API.test(textOf(each)),
  );
}

function ofPermit(site: Site, judge: Judge): Meaning {
  const { call, word, origin } = site;
  const path = [...((call.receiver && pathOf(call.receiver, judge)) ?? []), ...site.path];
  // Where the key is not a model's, what the result is given to tells.
  const inner = /^expect/.test(call.name) ? site.path.slice(1) : site.path;
  const byUse = (): Meaning =>
    agreed(
      meaningsFrom(
        call,
        { word, origin, isKey: true, meaningAt: (each) => records(each, judge) },
        judge.app,
        inner,
      ).filter(({ is }) => is !== "lost"),
    );
  const meaning = meaningOfParameter(path, word, judge) ?? byUse();
  if (meaning.is === "lost") return { is: "lost", isKey: true, channel: "list" };
  if (isOfApi(call, judge)) return heldForApi(meaning);
  if (path.length === 0 && call.receiver && pathOf(call.receiver, judge))
    return held(meaning, "no form of a record sends this parameter");
  return told(meaning, { channel: alsoServesApi(call) ? "shared permit" : "permit" });
}

/** The meaning of a key, below some more, in what an expression gives; undefined if that is no part of `params`. */
export function meaningInParameters(
  hash: Node,
  keys: readonly string[],
  word: string,
  judge: Judge,
): Meaning | undefined {
  const above = pathOf(hash, judge);
  const meaning: Meaning | undefined =
    above && (meaningOfParameter([...above, ...keys], word, judge) ?? { is: "lost", isKey: true });
  // `reject_if:` sees the keys of every assignment, not only of a form's.
  if (above?.[0]?.endsWith("_attributes") && !/params/.test(textOf(hash))) return meaning;
  return meaning && (isOfApi(hash, judge) ? heldForApi(meaning) : told(meaning, { channel: "parameter" }));
}

export const parameters: Sink = (site, judge) => {
  const { call, word, isKey } = site;
  if (PERMITS.has(call.name) && (call.receiver ?? call.name === "permit_params")) return ofPermit(site, judge);
  if (REQUESTS.test(call.name) && !call.receiver && isKey) {
    const path = site.path[0] === "params" ? site.path.slice(1) : site.path;
    const meaning = meaningOfParameter(path, word, judge);
    if (!meaning) return isTestFile(call.file.path) ? { is: "lost", isKey: true } : OTHER;
    const isApi =
      API_PLACE.test(call.file.path) ||
      API_FORMAT.test(textOf(argumentsOf(call)[0]!)) ||
      ["as", "format"].some((key) => /json|xml/.test(literalName(optionOf(call, key)) ?? ""));
    return isApi ? heldForApi(meaning) : told(meaning, { channel: "parameter" });
  }
  const above =
    call.receiver && (READS.has(call.name) || call.name === "merge") ? pathOf(call.receiver, judge) : undefined;
  if (!above || (call.name === "merge") !== isKey) return undefined;
  const isNamed =
    call.name === "dig" || /^(?:slice|except|extract!|values_at|merge)$/.test(call.name)
      ? site.path.length === 0
      : isFirst(site);
  if (!isNamed) return isPlain(site) ? OTHER : undefined;
  const before =
    call.name === "dig"
      ? argumentsOf(call)
          .slice(0, site.index)
          .map((key) => literalName(key) ?? "")
      : [];
  return meaningInParameters(call.receiver!, before, word, judge);
};

/** Pundit gives what `OrderPolicy#permitted_attributes` returns to `permit`. */
export function meaningInPolicy(
  method: DefNode,
  path: readonly string[],
  word: string,
  judge: Judge,
): Meaning | undefined {
  const model = /^(.*)Policy$/.exec(judge.app.ownerOfMethod(method)?.constant ?? "")?.[1];
  if (!model || !/^permitted_attributes(?:_for_\w+)?$/.test(method.name)) return undefined;
  const meaning = meaningOfParameter([judge.app.underscore(model).replaceAll("/", "_"), ...path], word, judge);
  return meaning && told(meaning, { channel: "general permit" });
}
