// What Rails' validators make of nil and of an empty value, and the option that keeps their answer.
import { type Edit, type Node, argumentsOf, insertAfter, literalName, remove } from "../../src/api/index.js";
import {
  type App,
  type AssocNode,
  type CallNode,
  is,
  pairsOf,
  unknown,
  unwrap,
  words,
} from "../../src/toolkit/index.js";
import type { Attribute, IndirectUse } from "./attribute.js";

/** Whether a validator accepts the empty value, and nil if it is not told to skip that. */
interface Accepts {
  readonly empty: boolean;
  readonly nil: boolean;
}

interface Validator {
  readonly kind: string;
  readonly options: readonly AssocNode[];
}

const SHARED_OPTIONS = words("if unless on except_on message strict allow_nil allow_blank");

const pairNamed = (pairs: readonly AssocNode[], key: string): AssocNode | undefined =>
  pairs.find((pair) => literalName(pair.key) === key);

function integerOf(node: Node | null | undefined): number | undefined {
  return node?.type === "IntegerNode" ? Number(node.file.text(node).replaceAll("_", "")) : undefined;
}

/** Nil fails every check of its length but `maximum`. */
function acceptsByLength(options: readonly AssocNode[]): Accepts | undefined {
  if (pairNamed(options, "allow_blank") || pairNamed(options, "allow_nil")?.value.type === "FalseNode")
    return undefined;
  const bounds = ["minimum", "is", "in", "within"].flatMap((key) => pairNamed(options, key)?.value ?? []).map(unwrap);
  if (bounds.length === 0) return pairNamed(options, "maximum") && { empty: true, nil: true };
  const lowest = bounds.map((bound) => integerOf(bound.type === "RangeNode" ? bound.left : bound));
  return lowest.includes(undefined) ? undefined : { empty: lowest.every((bound) => bound === 0), nil: false };
}

function acceptsBy({ kind, options }: Validator, { empty, type }: Attribute, app: App): Accepts | undefined {
  if (empty === "own object") return undefined;
  if (kind === "presence" || kind === "absence") return { empty: kind === "absence", nil: kind === "absence" };
  if (kind === "length" || kind === "size") return acceptsByLength(options);
  // From Rails 6.1 a list is included if all its elements are.
  const checksElements = kind === "inclusion" && empty === "own array" && app.railsVersion(type.file).isAtLeast("6.1");
  return checksElements ? { empty: true, nil: false } : undefined;
}

function validatorsOf(call: CallNode, shared: readonly AssocNode[]): Validator[] {
  const kind = /^validates_(\w+)_of$/.exec(call.name)?.[1] ?? (call.name === "validates_each" ? "each" : undefined);
  if (kind) return [{ kind, options: shared }];
  return shared
    .filter(({ key }) => !SHARED_OPTIONS.has(literalName(key) ?? ""))
    .map(({ key, value }) => ({ kind: literalName(key) ?? "", options: pairsOf(value) }));
}

const allowingNil = (last: AssocNode): Edit =>
  insertAfter(last, last.operatorLoc ? ", :allow_nil => true" : ", allow_nil: true");

/** The edit that keeps one validator's answer: none is needed, this one, or "unknown". */
function keeping(validator: Validator, shared: readonly AssocNode[], accepts: Accepts | undefined): Edit[] | undefined {
  const option = (key: string): AssocNode | undefined => pairNamed(validator.options, key) ?? pairNamed(shared, key);
  const skipsNil = option("allow_nil");
  if (!accepts || (skipsNil && !is(skipsNil.value, ["TrueNode", "FalseNode"]))) return undefined;
  const isSkipped = skipsNil?.value.type === "TrueNode";
  if (accepts.empty === (isSkipped || accepts.nil)) return [];
  if (accepts.empty)
    return skipsNil || validator.options.length === 0 ? undefined : [allowingNil(validator.options.at(-1)!)];
  // The option did nothing so far, and would now let an empty attribute through.
  const siblings = pairsOf(skipsNil?.parent);
  const before = siblings[siblings.indexOf(skipsNil!) - 1];
  const gap = before && before.file.text({ start: before.end, end: skipsNil!.start });
  return before && !gap!.includes("#") ? [remove({ start: before.end, end: skipsNil!.end })] : undefined;
}

export const isValidation = (call: CallNode): boolean => /^validates(?:!|_\w+_of|_each)?$/.test(call.name);

/** Undefined where the validation answers for nil as it did for the empty value. */
export function useByValidation(call: CallNode, attribute: Attribute, app: App): IndirectUse | undefined {
  const given = argumentsOf(call);
  const shared = pairsOf(given.at(-1));
  const use = unknown(`\`${call.name}\` may judge nil otherwise`, call);
  if (shared.length !== (is(given.at(-1), ["KeywordHashNode", "HashNode"]) ? given.at(-1)!.children.length : 0))
    return use;
  const skipsBlank = ({ options }: Validator): boolean =>
    attribute.empty !== "own object" &&
    (pairNamed(options, "allow_blank") ?? pairNamed(shared, "allow_blank"))?.value.type === "TrueNode";
  const validators = validatorsOf(call, shared);
  const edits = validators
    .filter((validator) => !skipsBlank(validator))
    .map((validator) => keeping(validator, shared, acceptsBy(validator, attribute, app)));
  if (edits.every((each) => each?.length === 0)) return undefined;
  const removesShared = validators.length > 1 && edits.flat().some((edit) => edit?.text === "");
  // The options are those of every attribute that the call names.
  if (edits.includes(undefined) || removesShared || given.length > 2) return use;
  const message = `the validation of \`${attribute.name}\` treats nil as it treated an empty value`;
  return { ...use, repair: { file: call.file, at: call, message, edits: edits.flatMap((each) => each ?? []) } };
}
