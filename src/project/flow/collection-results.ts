// Where a traced object is in what a collection's method gives, by the call's arguments.
import type { Node } from "../../ruby/node.js";
import { SPLATS, literalName } from "../../ruby/syntax.js";
import { is, textOf } from "../../ruby/traversal.js";
import { isDefined, words } from "../../support/collections.js";
import { collectionMethod, pathIn, pathsInEnumerator } from "./collection-methods.js";
import {
  AS_KEY,
  IN_CLOSURE,
  IN_LIST,
  type Path,
  SOMEWHERE,
  UNDER_ANY_KEY,
  isListStep,
  isValueStep,
  pathUnder,
  positionOf,
  underKey,
} from "./paths.js";

/** Give a list of elements, and not one, when they are told how many. */
const TAKES_A_COUNT = words("first last min max min_by max_by sample shift pop");
const TAKES_A_KEY = words("[] fetch delete require");
const TAKES_AN_INDEX = words("[] slice slice! at fetch");
const ONLY_ITERATES = /^(?:reverse_)?each(?!_with_object)|^(?:map|collect|flat_map|filter_map|with_index|cycle)$/;

/** Without a block these give an enumerator, whose `with_index` gives what they would. */
const ENUMERATES_TOO = words(`
  group_by partition find detect min_by max_by index_by each_with_object with_object transform_values transform_values!`);

/** The path below a list's element under an index, or a hash's under a key; undefined if that is another element. */
export function pathAt(path: Path, key: Node | undefined): Path | undefined {
  if (!isListStep(path[0])) return pathUnder(path, literalName(key));
  if (literalName(key) !== undefined) return undefined;
  const index = key?.type === "IntegerNode" && /^\d+$/.test(textOf(key)) ? Number(textOf(key)) : undefined;
  return index === undefined || (positionOf(path[0]) ?? index) === index ? path.slice(1) : undefined;
}

/** The paths in a container after `container[index] = value`, from the path in the value. */
export function pathsUnderIndex(index: Node | undefined, path: Path): Path[] {
  const key = literalName(index);
  return (key === undefined ? [UNDER_ANY_KEY, IN_LIST] : [underKey(key)]).map((step) => [step, ...path]);
}

/** The paths in a hash that is made of pairs, from the path in a pair. */
export function pathsAsHash([step, ...inner]: Path): Path[] {
  if (step === SOMEWHERE) return [[UNDER_ANY_KEY, SOMEWHERE]];
  if (!isListStep(step)) return [];
  return [AS_KEY, UNDER_ANY_KEY].flatMap((side, index) =>
    (positionOf(step) ?? index) === index ? [[side, ...inner]] : [],
  );
}

function pathsAtIndex(name: string, given: readonly Node[], path: Path): (Path | undefined)[] {
  const slice = [IN_LIST, ...path.slice(1)];
  if (name === "at" || name === "fetch") return [pathAt(path, given[0])];
  if (given.length > 1 || given[0]?.type === "RangeNode") return [slice];
  return [pathAt(path, given[0]), is(given[0], ["IntegerNode", "SymbolNode", "StringNode"]) ? undefined : slice];
}

function byArguments(
  name: string,
  given: readonly Node[],
  hasBlock: boolean,
  path: Path,
): (Path | undefined)[] | undefined {
  const isList = isListStep(path[0]);
  if (name === "dig") {
    if (given.some((key) => is(key, SPLATS))) return [[SOMEWHERE]];
    return [given.reduce<Path | undefined>((rest, key) => rest && pathAt(rest, key), path)];
  }
  const isFlattenedInPart = name.startsWith("flatten") && given.length > 0 && path.length > 2;
  if (isFlattenedInPart || (name === "flatten" && !isList && given.length > 0)) return [[IN_LIST, SOMEWHERE]];
  if (name === "transpose" && isListStep(path[1])) return [[IN_LIST, IN_LIST, ...path.slice(2)]];
  if (name.startsWith("deep_transform_keys")) return [path.map((step) => (isValueStep(step) ? UNDER_ANY_KEY : step))];
  if (name === "to_proc" && isValueStep(path[0])) return [[IN_CLOSURE, ...path.slice(1)]];
  if (name === "to_h") return hasBlock ? [] : isList ? pathsAsHash(path.slice(1)) : [path];
  if (!isList) return TAKES_A_KEY.has(name) ? [pathAt(path, given[0])] : undefined;
  if (TAKES_AN_INDEX.has(name)) return pathsAtIndex(name, given, path);
  if (name === "pluck" || name === "pick") return given.map((key) => pathAt(path.slice(1), key) && [SOMEWHERE]);
  return name === "first" && given.length === 0 && positionOf(path[0]) ? [] : undefined;
}

/** Undefined if no collection has the method. */
export function pathsInResult(name: string, given: readonly Node[], hasBlock: boolean, path: Path): Path[] | undefined {
  const special = byArguments(name, given, hasBlock, path);
  if (special) return special.filter(isDefined);
  const method = collectionMethod(name, path);
  if (!method) return name.endsWith("?") ? [] : undefined;
  if (!hasBlock && ONLY_ITERATES.test(name)) return pathsInEnumerator(method, path);
  const list = TAKES_A_COUNT.has(name) && given.some(({ type }) => type !== "KeywordHashNode") ? "*" : "";
  const results = method.gives.map((shape) => pathIn(list + shape, path)).filter(isDefined);
  return !hasBlock && ENUMERATES_TOO.has(name) ? [...results, ...pathsInEnumerator(method, path)] : results;
}
