// Whether code between a guard and a later read can take the guard's effect away.
import { type Node, argumentsOf, findAll, isCall, literalName, textOf } from "../../src/api/index.js";
import {
  type App,
  BLOCKS,
  CALL_UPDATES,
  type CallNode,
  INDEX_UPDATES,
  LOCAL_WRITES,
  LOOPS,
  climb,
  contains,
  firstOrder,
  is,
  isOnSelf,
  isSend,
  keepsSelf,
  words,
} from "../../src/toolkit/index.js";
import { recordOf } from "./accesses.js";
import type { Attribute } from "./attribute.js";

/** Rails' methods that assign attributes, load them again, or run callbacks that may. */
const ASSIGNS = words(`
  reload lock! with_lock restore_attributes assign_attributes attributes= write_attribute []= update update!
  update_attribute update_attributes update_attributes! update_column update_columns save save! valid? invalid? validate
  validate! touch toggle! destroy destroy! instance_eval instance_exec`);
const MAX_METHODS_DEEP = 4;
const STEPS = [
  "CallNode",
  "CallTargetNode",
  "YieldNode",
  "SuperNode",
  "ForwardingSuperNode",
  "InstanceVariableWriteNode",
  ...CALL_UPDATES,
  ...INDEX_UPDATES,
  ...LOCAL_WRITES,
] as const;

/** Whether the code in a block or loop runs where it stands, on the same `self`. */
export const runsInPlace = (node: Node): boolean =>
  node.type !== "LambdaNode" && (node.type !== "BlockNode" || (isCall(node.parent) && keepsSelf(node.parent)));

export class Replacements {
  constructor(
    readonly attribute: Attribute,
    readonly app: App,
    /** The reads that will set the attribute before they change it. */
    readonly changers: ReadonlySet<Node>,
  ) {}

  /** Whether a read has the object that the attribute had just before a statement. A stand-in is lost more easily. */
  isKept(from: Node, read: Node, isStandIn: boolean): boolean {
    const around = [...climb(read)].map(([parent]) => parent).filter((parent) => !contains(parent, from));
    if (!around.every(runsInPlace)) return false;
    // What follows the read in a loop comes before it the next time round.
    const last = around.findLast((parent) => is(parent, [...BLOCKS, ...LOOPS])) ?? read;
    return !findAll(from.parent!, STEPS).some(
      (step) =>
        step !== read &&
        step.order >= firstOrder(from) &&
        step.order < last.order &&
        this.#replaces(step, recordOf(read), isStandIn, 0),
    );
  }

  /** Whether a later step of a read's method changes the attribute in place, itself or in a method of the project. */
  isChangedAfter(read: Node, method: Node): boolean {
    return findAll(method, STEPS).some((step) => step.order > read.order && this.#changes(step, 0));
  }

  #changes(step: Node, depth: number): boolean {
    if (this.changers.has(step)) return true;
    if (!isCall(step) || depth === MAX_METHODS_DEEP || this.changers.size === 0) return false;
    const { callables, isCertain } = this.app.targetsOf(step);
    return isCertain && callables.some((each) => findAll(each, STEPS).some((inner) => this.#changes(inner, depth + 1)));
  }

  #replaces(step: Node, record: string, isStandIn: boolean, depth: number): boolean {
    const { name } = this.attribute;
    if (isStandIn && this.changers.has(step)) return true;
    if (is(step, [...LOCAL_WRITES, "InstanceVariableWriteNode"])) return record.split(/[^\w@]+/).includes(step.name);
    if (is(step, CALL_UPDATES)) return isStandIn && step.readName === name;
    if (is(step, INDEX_UPDATES)) return isStandIn && literalName(argumentsOf(step)[0]) === name;
    if (step.type === "CallTargetNode") return step.name === `${name}=`;
    if (!isCall(step)) return record === "self";
    if (step.name === `${name}=` || step.name === `restore_${name}!` || step.name === "reload") return true;
    if (record.split(/\W+/).some((part) => step.name === `${part}=`)) return true;
    const isOnRecord = recordOf(step) === record;
    if (isOnRecord && (ASSIGNS.has(step.name) || isSend(step))) return step.name !== "[]=" || this.#mayBeOwnKey(step);
    if (argumentsOf(step).some((argument) => textOf(argument) === record)) return true;
    // A method of `self` can reach a record that an instance variable or another method holds.
    if ((!isOnRecord && !isOnSelf(step)) || step.name === name) return false;
    const inner = isOnRecord ? "self" : record;
    return this.app
      .targetsOf(step)
      .callables.some(
        (callable) =>
          depth === MAX_METHODS_DEEP ||
          findAll(callable, STEPS).some((each) => this.#replaces(each, inner, isStandIn, depth + 1)),
      );
  }

  #mayBeOwnKey(write: CallNode): boolean {
    return (literalName(argumentsOf(write)[0]) ?? this.attribute.name) === this.attribute.name;
  }
}
