// A list or hash in a variable also holds whatever is put into it.
import type { Node } from "../../ruby/node.js";
import { INDEX_UPDATES, argumentsOf, isCall } from "../../ruby/syntax.js";
import { is } from "../../ruby/traversal.js";
import { useOf } from "../../ruby/uses.js";
import { words } from "../../support/collections.js";
import type { Inference } from "./inference.js";
import { ANY_HASH, ANY_LIST } from "./known-results.js";
import {
  NOTHING,
  type SingleType,
  type Type,
  UNKNOWN,
  either,
  elementOf,
  hashOf,
  listOf,
  mapOptions,
  unionOf,
} from "./type.js";

const ADDS_ARGUMENTS = words("<< push append unshift prepend");
const SETS_LAST_ARGUMENT = words("[]= store insert");
const REPLACES_CONTENTS = words(
  "map! collect! flatten! fill replace merge! update deep_merge! reverse_merge! transform_values! transform_keys! default= tap",
);

export const isEmptyLiteral = (node: Node | undefined): boolean =>
  is(node, ["ArrayNode", "HashNode"]) && node.elements.length === 0;

/** The type of a value that is kept where what is put into it later cannot be seen. */
export function typeOfKept(value: Node, { of }: Inference): Type {
  if (isEmptyLiteral(value)) return value.type === "ArrayNode" ? ANY_LIST : ANY_HASH;
  return of(value);
}

export const withoutContents = (type: SingleType): Type =>
  type.is === "list" ? ANY_LIST : type.is === "hash" ? ANY_HASH : type;

/** What the code around one read of a variable puts into its value. */
function storedAt(read: Node, startsEmpty: boolean, inference: Inference): Type {
  const use = useOf(read);
  const kept = (value: Node): Type => typeOfKept(value, inference);
  // An empty collection that is handed on is there to be filled.
  if (use.kind === "argument" || use.kind === "assigned" || use.kind === "element")
    return startsEmpty ? UNKNOWN : NOTHING;
  if (use.kind !== "receiver") return NOTHING;
  const { call } = use;
  if (is(call, INDEX_UPDATES)) return call.type === "IndexOrWriteNode" ? kept(call.value) : UNKNOWN;
  if (!isCall(call)) return UNKNOWN;
  const given = argumentsOf(call);
  if (ADDS_ARGUMENTS.has(call.name)) return either(unionOf(given, kept), storedAt(call, false, inference));
  if (SETS_LAST_ARGUMENT.has(call.name)) return unionOf(given.slice(-1), kept);
  if (call.name === "concat") return unionOf(given, (each) => elementOf(inference.of(each)));
  return REPLACES_CONTENTS.has(call.name) ? UNKNOWN : NOTHING;
}

export const withContents = (type: Type, reads: readonly Node[], startsEmpty: boolean, inference: Inference): Type =>
  mapOptions(type, (option) => {
    const withStored = (own: Type): Type =>
      own.is === "unknown"
        ? own
        : either(
            own,
            unionOf(reads, (read) => storedAt(read, startsEmpty, inference)),
          );
    if (option.is !== "hash") return option.is === "list" ? listOf(withStored(option.element)) : option;
    const gainsKeys = reads.some(
      ({ parent }) => is(parent, INDEX_UPDATES) || isCall(parent, ...SETS_LAST_ARGUMENT, ...REPLACES_CONTENTS),
    );
    const values = withStored(option.value);
    const isFilledUnseen = values.is === "unknown" && option.value.is !== "unknown";
    return hashOf(gainsKeys || isFilledUnseen ? UNKNOWN : option.key, values);
  });
