// What Ruby's own methods do with a traced object among their arguments.
import type { CallNode, Node } from "../../ruby/node.js";
import { blockOf, constantName, isCall, isOnSelf, literalName } from "../../ruby/syntax.js";
import { words } from "../../support/collections.js";
import { asBuffer, isBuffer } from "./buffers.js";
import { pathsAsHash, pathsUnderIndex } from "./collection-results.js";
import { ACCUMULATES, COMBINES, FOLDS, PAIRS_UP, STORES_ARGUMENT, STORES_ELEMENTS } from "./core-methods.js";
import { COPIES_COLLECTION } from "./outside-methods.js";
import {
  AS_KEY,
  IN_CLOSURE,
  IN_LIST,
  type Path,
  SOMEWHERE,
  UNDER_ANY_KEY,
  isListStep,
  isValueStep,
  withoutPosition,
} from "./paths.js";
import type { StorageSteps } from "./storage-steps.js";
import { type Outcome, type Trace, changedBy, guessed, lost, moved, storedIn } from "./trace.js";

export interface Passing {
  readonly call: CallNode;
  readonly name: string;
  readonly given: readonly Node[];
  readonly argument: Node;
}

/** Undefined where the call is not the method that the row is about. */
type Effect = (passing: Passing, trace: Trace, storage: StorageSteps) => Outcome | undefined;

const givesBack: Effect = ({ call }, trace) => [moved(trace, call)];

/** The path in a list that takes a value's elements if it is a list, and the value itself if not. */
const asElements = ({ kind, path }: Trace): Path[] => {
  if (path.length === 0) return kind === "array" || kind === "set" ? [] : [[IN_LIST]];
  return [isListStep(path[0]) ? withoutPosition(path) : [IN_LIST, ...path]];
};

const stores: Effect = ({ call, name, given, argument }, trace, storage) => {
  if (!call.receiver) return undefined;
  if (name !== "[]=" && name !== "store") return storedIn(trace, call.receiver, [[IN_LIST, ...trace.path]]);
  if (argument === given.at(-1))
    return [
      { ...moved(trace, call), isIncidental: true },
      ...storedIn(trace, call.receiver, pathsUnderIndex(given[0], trace.path)),
      // `list[0, 2] = others` takes their elements.
      ...(given.length > 2 || given[0]?.type === "RangeNode" ? storedIn(trace, call.receiver, asElements(trace)) : []),
      ...(isCall(call.receiver) ? storage.backByName(trace, literalName(given[0])) : []),
    ];
  // A hash keeps a copy of a string key.
  return trace.kind === "string" && trace.path.length === 0
    ? []
    : storedIn(trace, call.receiver, [[AS_KEY, ...trace.path]]);
};

const storesElements: Effect = ({ call, name }, trace, storage) => {
  if (!call.receiver || name === "update") return undefined;
  return trace.path.length > 0
    ? [...storedIn(trace, call.receiver, [withoutPosition(trace.path)]), ...intoConflictBlock(call, trace, storage)]
    : [];
};

/** The block of a `merge` gets the two values of a key that both hashes have. */
function intoConflictBlock(call: CallNode, trace: Trace, storage: StorageSteps): Outcome {
  const block = /merge|update/.test(call.name) && isValueStep(trace.path[0]) ? blockOf(call) : undefined;
  const path = call.name.startsWith("deep_") ? [SOMEWHERE] : trace.path.slice(1);
  return block ? storage.intoBlock(block, moved(trace, call, path), 2, 3) : [];
}

const combines: Effect = ({ call, name }, trace, storage) => {
  if (trace.path.length === 0) return [];
  const path = withoutPosition(trace.path);
  // A set's `merge` changes its receiver.
  const set = name === "merge" && isListStep(path[0]) && !trace.guess ? call.receiver : undefined;
  return [
    moved(trace, call, path),
    ...(set ? storedIn(trace, set, [path]) : []),
    ...intoConflictBlock(call, trace, storage),
  ];
};

/** `raise Invalid, x` calls `new`, and a string stays the error's `message`. */
const raises: Effect = ({ call, given, argument }, trace, storage) => {
  if (!isOnSelf(call)) return undefined;
  const type = argument === given[0] ? undefined : storage.targets.types.of(given[0]!);
  const error = type && type.instanceSide;
  const initializers = error ? storage.targets.on(error, "initialize", false).callables : [];
  return [
    ...initializers.flatMap((method) => storage.intoParameters(method, call, given.slice(1), argument, trace)),
    ...storage.backByName(trace, "message"),
  ];
};

const pairsUp: Effect = ({ call }, trace, storage) => {
  if (trace.path.length === 0) return [];
  const tuple = withoutPosition(trace.path);
  const block = blockOf(call);
  return block ? storage.intoBlock(block, moved(trace, call, tuple)) : [moved(trace, call, [IN_LIST, ...tuple])];
};

const accumulates: Effect = ({ call, name, given }, trace, storage) => {
  const block = blockOf(call);
  if (block) return [moved(trace, call), ...storage.intoBlock(block, trace, FOLDS.has(name) ? 0 : 1, 2)];
  const operator = literalName(call.block?.type === "BlockArgumentNode" ? call.block.expression : given[1]);
  const isCopied = operator === "merge" ? trace.kind !== "set" : /^[+|&*-]$/.test(operator ?? "");
  return isCopied ? [moved(trace, call)] : changedBy(guessed(trace, "that is what fills it", call), name, call);
};

const yieldsArguments: Effect = ({ call, given, argument }, trace, storage) => {
  const block = blockOf(call);
  if (block) return storage.intoParameters(block, call, given, argument, trace);
  return lost(trace, "handed to a closure that cannot be told", call);
};

const builds: Effect = ({ call, name, given, argument }, trace, storage) => {
  const made = constantName(call.receiver) ?? "";
  if (made === "Thread") return yieldsArguments({ call, name, given, argument }, trace, storage);
  if (!COPIES_COLLECTION.has(made)) return undefined;
  const wrapped = (step: string): Outcome => [moved(trace, call, [step, ...trace.path])];
  if (made === "Hash" && name === "new") return wrapped(UNDER_ANY_KEY);
  if (made === "Set" && call.block && trace.path.length > 0)
    return lost(trace, "handed to the block of `Set.new`", call);
  if (made === "Hash" && given.length > 1) return [...wrapped(UNDER_ANY_KEY), ...wrapped(AS_KEY)];
  if (made === "Hash" && isListStep(trace.path[0]))
    return pathsAsHash(trace.path.slice(1)).map((path) => moved(trace, call, path));
  return (name === "[]" && made !== "Hash") || given.length > 1
    ? wrapped(IN_LIST)
    : combines({ call, name, given, argument }, trace, storage);
};

/** `Array(x)` gives a list back, and wraps or converts anything else. */
const makesList: Effect = ({ call, name }, trace) => {
  if (name === "wrap" && constantName(call.receiver) !== "Array") return undefined;
  const isList = trace.path.length === 0 ? trace.kind === "array" : isListStep(trace.path[0]);
  if (isList) return [moved(trace, call)];
  const isWrapped =
    name === "wrap" || (trace.path.length === 0 ? trace.kind === "string" : trace.path[0] === IN_CLOSURE);
  if (isWrapped) return [moved(trace, call, [IN_LIST, ...trace.path])];
  return trace.path.length === 0 ? [] : [moved(trace, call, [IN_LIST, IN_LIST, ...trace.path.slice(1)])];
};

const setsVariable: Effect = ({ call, given, argument }, trace, storage) => {
  if (argument === given[0]) return [];
  const variable = literalName(given[0]);
  if (!variable) return lost(trace, "put in a variable whose name is computed", call);
  return storage.along(storage.routes.variables.from(call, variable, isOnSelf(call)), trace);
};

const renames: Effect = ({ call, name, given, argument }, trace) =>
  argument === given[0] ? [] : lost(trace, `handed on by \`${name}\``, call);

const EFFECTS: ReadonlyMap<string, Effect> = new Map(
  (
    [
      [STORES_ARGUMENT, stores],
      [STORES_ELEMENTS, storesElements],
      [COMBINES, combines],
      [PAIRS_UP, pairsUp],
      [ACCUMULATES, accumulates],
      [words("new [] start"), builds],
      [words("raise fail"), raises],
      [words("Array wrap"), makesList],
      [words("Hash String make_shareable try_convert p pp sum"), givesBack],
      [words("fetch"), ({ call, given, argument }, trace) => (argument === given[0] ? [] : [moved(trace, call)])],
      [words("including"), ({ call }, trace) => asElements(trace).map((path) => moved(trace, call, path))],
      [words("index_with"), ({ call }, trace) => [moved(trace, call, [UNDER_ANY_KEY, ...trace.path])]],
      [
        words("default="),
        ({ call }, trace) =>
          call.receiver ? storedIn(trace, call.receiver, [[UNDER_ANY_KEY, ...trace.path]]) : undefined,
      ],
      [words("instance_exec class_exec module_exec"), yieldsArguments],
      [words("instance_variable_set class_variable_set"), setsVariable],
      [
        words(
          "const_set stub_const throw define_method define_singleton_method local_variable_set thread_variable_set",
        ),
        renames,
      ],
    ] satisfies [ReadonlySet<string>, Effect][]
  ).flatMap(([names, effect]) => [...names].map((name): [string, Effect] => [name, effect])),
);

/** Undefined if the method is none of Ruby's that keep, hand on or change an argument. */
export function coreEffectOf(passing: Passing, trace: Trace, storage: StorageSteps): Outcome | undefined {
  if (isBuffer(passing, trace)) return asBuffer(trace, passing.name, passing.call);
  return EFFECTS.get(passing.name)?.(passing, trace, storage);
}
