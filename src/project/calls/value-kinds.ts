// What an expression is shown to be. Its type decides; where that is not known, what is assigned to it, or everything
// in the project that has its name, may still show it. A variable's name shows nothing, and "false" means "not shown".
import { localOf } from "../../ruby/locals.js";
import type { CallNode, Node } from "../../ruby/node.js";
import {
  CONSTANT_READS,
  CONSTANT_WRITES,
  argumentsOf,
  callTaking,
  constantName,
  isCall,
  isOnSelf,
  withoutFreeze,
} from "../../ruby/syntax.js";
import { findAll, is, statementsOf } from "../../ruby/traversal.js";
import { words } from "../../support/collections.js";
import type { Owner } from "../classes/owners.js";
import type { App } from "../app.js";
import { type Column, plainColumn } from "../schema/tables.js";
import { ownerOfType } from "../types/dispatch.js";
import { SCALARS, typeOfColumn } from "../types/known-results.js";
import { COLLECTIONS, GIVES_RELATION, SINGULARS } from "../types/records.js";
import { NIL, type Type, isSame, optionsOf } from "../types/type.js";
import { ownDefinitionsOf } from "./framework-calls.js";

const MAX_STEPS = 8;
const VARIABLE_WRITES = [
  "LocalVariableWriteNode",
  "LocalVariableOrWriteNode",
  "InstanceVariableWriteNode",
  "InstanceVariableOrWriteNode",
] as const;

/** The expressions that a node takes its value from: none for `nil`, undefined if it is its own source. */
function sourcesOf(node: Node, app: App): readonly Node[] | undefined {
  const assigned = (writes: readonly Node[]): Node[] | undefined =>
    writes.length > 0 ? writes.map((write) => (is(write, CONSTANT_WRITES) ? write.value : write)) : undefined;
  if (is(node, VARIABLE_WRITES)) return [node.value];
  if (is(node, CONSTANT_READS)) return assigned(app.definitionsOf(app.resolveConstant(node) ?? ""));
  switch (node.type) {
    case "NilNode":
      return [];
    case "OrNode":
      return [node.left, node.right];
    case "IfNode":
      return [node.statements, node.subsequent].flatMap((branch) => statementsOf(branch).slice(-1));
    case "ElseNode":
      return statementsOf(node.statements).slice(-1);
    case "LocalVariableReadNode":
      return localOf(node).isParameter ? undefined : assigned(localOf(node).writes);
    case "InstanceVariableReadNode": {
      const [self] = app.likelySelvesAt(node);
      const isWrite = (other: Node): boolean => other.type !== node.type && app.mayBeSelfAt(other, self, node) !== "no";
      const hasWriter = !!self && !!app.findMethod(self, `${node.name.slice(1)}=`);
      return hasWriter ? undefined : assigned(app.nodesNamed(node.name).filter(isWrite));
    }
    case "CallNode": {
      const self = isOnSelf(node) ? app.likelySelvesAt(node)[0] : undefined;
      const bodies = self ? app.targetsOn(self, node.name, true).callables : [];
      const isPlain = bodies.length > 0 && bodies.every((body) => findAll(body, ["ReturnNode"]).length === 0);
      return isPlain ? bodies.flatMap(({ body }) => statementsOf(body).slice(-1)) : undefined;
    }
    default:
      return undefined;
  }
}

type Test = (value: Node, holdsFor: (part: Node | null | undefined) => boolean) => boolean;

/** Whether a test holds for every value but `nil` that an expression can have. Running out of steps shows nothing. */
export function everyValueOf(
  expression: Node,
  app: App,
  test: Test,
  settle?: (node: Node) => boolean | undefined,
): boolean {
  const known = new Map<Node, boolean>();
  function holds(part: Node | null | undefined, steps: number): boolean {
    if (!part || steps > MAX_STEPS) return false;
    const node = withoutFreeze(part);
    if (known.has(node)) return known.get(node)!;
    known.set(node, false);
    const next = (each: Node | null | undefined): boolean => holds(each, steps + 1);
    const bySources = (): boolean => {
      const sources = sourcesOf(node, app)?.filter(({ type }) => type !== "NilNode");
      return sources ? sources.length > 0 && sources.every(next) : test(node, next);
    };
    known.set(node, settle?.(node) ?? bySources());
    return known.get(node)!;
  }
  return holds(expression, 0);
}

/** A sort of value. */
interface Kind {
  readonly fits: (owner: Owner, app: App) => boolean;
  /** What shows it where the type does not. */
  readonly isShownBy: (app: App, ...given: Parameters<Test>) => boolean;
}

/** Undefined if the type is not known, or allows both. */
function verdictOf(type: Type, { fits }: Kind, app: App): boolean | undefined {
  const options = optionsOf(type)?.filter((option) => !isSame(option, NIL));
  const [verdict, other] = new Set(options?.map((option) => fits(ownerOfType(option), app)));
  return other === undefined ? verdict : undefined;
}

const isOfKind =
  (kind: Kind) =>
  (expression: Node, app: App): boolean =>
    everyValueOf(
      expression,
      app,
      (node, holdsFor) => kind.isShownBy(app, node, holdsFor),
      (node) => verdictOf(app.inferType(node), kind, app),
    );

/** Whether the app has a method of this name. A serializer's bare `attribute :name` only passes a value on. */
const hasNamesake = (name: string, app: App): boolean =>
  ownDefinitionsOf(name, app).some((node) => {
    const macro = callTaking(node);
    return !(isCall(macro, "attribute") && argumentsOf(macro).length === 1 && !macro.block);
  });

/** The columns that a reader may stand for, where nothing else in the project has its name. */
function columnsReadBy(call: CallNode, app: App): readonly Column[] {
  if (call.arguments || hasNamesake(call.name, app)) return [];
  const type = app.receiverTypeOf(call);
  if (type ? !isRecordType(type, app) : !call.receiver) return [];
  const columns = app.columnsNamed(call.name);
  const isTimestamp = columns.length === 0 && /^(?:cre|upd)ated_(?:at|on)$/.test(call.name);
  return isTimestamp ? [{ ...plainColumn(call.name), type: "datetime" }] : columns;
}

function readsColumnOf(kind: Kind, call: CallNode, app: App): boolean {
  const columns = columnsReadBy(call, app);
  // A text column may be serialized.
  const fits = (column: Column): boolean =>
    !column.type?.endsWith("text") && !!verdictOf(typeOfColumn(column), kind, app);
  return columns.length > 0 && columns.every(fits);
}

export const FORMATTED_CLASSES =
  /^(?:Numeric|Date|Time|DateTime|Integer|Float|BigDecimal|Array|Range|ActiveSupport::TimeWithZone)$/;
/** Whatever answers to one of these gives a time or a number. */
const CONVERTS =
  /^(?:to_(?:time|datetime|d)|in_time_zone|ago|from_now|(?:at_)?(?:beginning|end)_of_(?:hour|day|week|month|quarter|year))$/;
const KEEPS_KIND = words(`
  + - * / round floor ceil abs utc getutc localtime getlocal change advance since midnight noon yesterday tomorrow
  next_day next_week next_month next_year prev_day prev_week prev_month prev_year last_week last_month last_year`);

const FORMATTABLE: Kind = {
  fits: (owner, app) => app.inherits(owner, FORMATTED_CLASSES),
  isShownBy: (app, node, holdsFor) =>
    isCall(node) &&
    (CONVERTS.test(node.name) ||
      (KEEPS_KIND.has(node.name) ? holdsFor(node.receiver) : readsColumnOf(FORMATTABLE, node, app))),
};

/** A time, date, number, range or array: what ActiveSupport formats. */
export const isFormattable = isOfKind(FORMATTABLE);

/** What ActiveSupport formats, and whose own `to_s` takes no argument. */
export const hasPlainToS = isOfKind({
  fits: ({ type }) => /^(?:Date|Time|DateTime|ActiveSupport::TimeWithZone|Range|Array)$/.test(type),
  isShownBy: () => false,
});

const GIVES_TEXT = words("to_sentence join humanize titleize strip squish gsub sub strftime full_message");
const TRANSLATES = words("t t! l _ s_ n_ translate localize format sprintf");
const KEEPS_TEXT = words("+ % capitalize downcase upcase dup html_safe");

const isRescued = (node: Node | null): boolean =>
  node?.type === "LocalVariableReadNode" && localOf(node).writes.some(({ parent }) => parent?.type === "RescueNode");

const TEXT: Kind = {
  fits: (owner, app) => app.inherits(owner, /^(?:String|ActiveSupport::SafeBuffer)$/),
  isShownBy(_, node, holdsFor) {
    if (node.type !== "CallNode") return false;
    if (TRANSLATES.has(node.name)) return !node.receiver || constantName(node.receiver) === "I18n";
    if (node.name === "message") return isRescued(node.receiver);
    return GIVES_TEXT.has(node.name) || (KEEPS_TEXT.has(node.name) && holdsFor(node.receiver));
  },
};

export const isText = isOfKind(TEXT);

const SCALAR: Kind = {
  fits: ({ type }) => SCALARS.has(type),
  isShownBy: (app, node, holdsFor) =>
    TEXT.isShownBy(app, node, holdsFor) ||
    (isCall(node) && (node.name === "id" || CONVERTS.test(node.name) || readsColumnOf(SCALAR, node, app))),
};

/** One value for a column, and so no hash. */
export const isScalar = isOfKind(SCALAR);

/** Whether a type is a model, or a module that only models include. */
export function isRecordType(type: Owner, app: App): boolean {
  const hosts = app.hostsOf(type);
  return hosts.length > 0 && hosts.every((host) => app.isModel(host) || app.inherits(host, /^Mongoid::Document$/));
}

const GIVES_RECORD = words(`
  find find_by find_by! find_by_id first first! last take new build create create! first_or_create first_or_initialize
  find_or_create_by find_or_create_by! find_or_initialize_by`);

/** Whether everything of this name in the project is an association made by one of these macros. */
function isAssociation({ name }: CallNode, macros: readonly string[], app: App): boolean {
  const declares = (node: Node): boolean => {
    const macro = callTaking(node);
    return isCall(macro, ...macros) && argumentsOf(macro)[0] === node;
  };
  return app.nodesNamed(name).some(declares) && !hasNamesake(name, app) && app.columnsNamed(name).length === 0;
}

function isRelation(node: Node | null, app: App): boolean {
  let start = node;
  while (isCall(start) && GIVES_RELATION.has(start.name) && start.receiver) start = start.receiver;
  const model = start && app.typeOf(start)?.instanceSide;
  if (model) return isRecordType(model, app);
  return isCall(start) && isAssociation(start, COLLECTIONS, app);
}

/** The first parameter of a validator's method, of a `validates_each` block, or of a block over a relation. */
function isRecordParameter(node: Node, app: App, holdsFor: Parameters<Test>[1]): boolean {
  if (node.type !== "LocalVariableReadNode") return false;
  const { scope, isParameter, writes } = localOf(node);
  if (!isParameter || writes.length > 0 || scope.locals[0] !== node.name) return false;
  if (scope.type === "DefNode") {
    const self = app.selfAt(node);
    if (!self || !app.inherits(self.instances, /^ActiveModel::(?:\w+::)?\w*Validator$/)) return false;
    if (/^validate(?:_each)?$/.test(scope.name)) return true;
    const calls = app.callersOf(scope).map(({ node: call }) => call);
    return calls.length > 0 && calls.every((call) => isCall(call, scope.name) && holdsFor(argumentsOf(call)[0]));
  }
  const call = scope.parent;
  if (isCall(call, "validates_each", "validate")) return !call.receiver;
  return isCall(call, "each", "find_each", "map") && isRelation(call.receiver, app);
}

const RECORD: Kind = {
  fits: isRecordType,
  isShownBy(app, node, holdsFor) {
    if (node.type !== "CallNode") return isRecordParameter(node, app, holdsFor);
    return GIVES_RECORD.has(node.name) ? isRelation(node.receiver, app) : isAssociation(node, SINGULARS, app);
  },
};

/** An instance of a model, or the object that a validator is given. */
export const isRecord = isOfKind(RECORD);
