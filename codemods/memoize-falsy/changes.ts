// What the code of one object does to the state that it holds.
import { type Node, type Project, isCall, literalName } from "../../src/codemod/index.js";
import { type Answer, NO, anyOf, unknown } from "../../src/project/answer.js";
import { effectiveUseOf } from "../../src/project/calls/results.js";
import type { Owner } from "../../src/project/classes/owners.js";
import { localOf } from "../../src/ruby/locals.js";
import type { CallNode } from "../../src/ruby/node.js";
import { callTaking, isOnSelf, lastSegment } from "../../src/ruby/syntax.js";
import { enclosingMethod, is } from "../../src/ruby/traversal.js";
import { finalUseOf, isWriterName } from "../../src/ruby/uses.js";
import { words } from "../../src/support/collections.js";

const CHANGING = words(`
  << []= push append unshift prepend insert concat pop shift add store clear replace reload reset new build
  create save update delete destroy touch increment decrement toggle upsert`);
const CHANGING_PREFIX =
  /^(?:create|build|update|delete|destroy|insert|upsert|add|remove|assign|set|(?:find|first)_or)_/;

const isChanging = ({ name }: CallNode): boolean =>
  CHANGING.has(name) || CHANGING_PREFIX.test(name) || isWriterName(name) || /^(?!find_by)\w+!$/.test(name);

/** Whether the chain of calls on a value, or the local that takes it, may change it or a part of it. */
function mayChange(value: Node): boolean {
  let link = value;
  for (let { use } = finalUseOf(link); ; { use } = finalUseOf(link)) {
    if (use.kind === "argument") return isCall(use.call) && !isLogging(use.call) && isForEffect(use.call);
    if (use.kind === "assigned" && use.write.type === "LocalVariableWriteNode")
      return localOf(use.write).reads.some(
        (read) => isCall(read.parent) && read.parent.receiver === read && isChanging(read.parent),
      );
    if (use.kind !== "receiver") return link !== value && isForEffect(link);
    if (!isCall(use.call) || isChanging(use.call)) return true;
    link = use.call;
    // What is read from it may be handed on.
    if (finalUseOf(link).use.kind === "argument") return false;
  }
}

const isLogging = ({ name }: CallNode): boolean =>
  /^(?:puts|p|raise|debug|info|warn|error|render|redirect_to)$/.test(name);

/** A call whose result nobody reads is made for its effect. */
export const isForEffect = (call: Node): boolean => effectiveUseOf(call).kind === "discarded";

/** Asks about the methods that run on the same object as one node does. */
export class Family {
  constructor(
    readonly owner: Owner | undefined,
    readonly member: Node,
    readonly project: Project,
  ) {}

  /** The mentions of a name that can run after the object has been built. */
  mentionsOf(name: string): Node[] {
    const { callers } = this.project;
    return this.project
      .nodesNamed(name)
      .filter(
        (node) =>
          enclosingMethod(node)?.name !== "initialize" && callers.mayBeSelfAt(node, this.owner, this.member) !== "no",
      );
  }

  /** Whether it changes the object that a variable, a reader or a constant gives. */
  changesInPlace(name: string): Answer {
    const isRead = (node: Node): boolean =>
      is(node, ["InstanceVariableReadNode", "ConstantReadNode", "ConstantPathNode"]) ||
      (isCall(node) && isOnSelf(node));
    const change = this.mentionsOf(name).find((node) => isRead(node) && mayChange(node));
    return change ? unknown(`\`${name}\` may be changed`, change) : NO;
  }

  /** Whether it assigns an instance variable, other than to remember a value, or changes what that holds. */
  changesVariable(name: string): Answer {
    const isMemo = (node: Node): boolean =>
      node.type === "InstanceVariableOrWriteNode" && finalUseOf(node).use.kind === "returned";
    const write = this.mentionsOf(name).find((node) =>
      literalName(node) === undefined
        ? node.type !== "InstanceVariableReadNode" && !isMemo(node)
        : isCall(callTaking(node), "instance_variable_set"),
    );
    if (write) return unknown(`${name} may be set later`, write);
    const reader = name.slice(1);
    const writer = this.owner && this.project.findMethod(this.owner, `${reader}=`)?.node;
    if (writer) return unknown(`${name} may be set later, by the writer`, writer);
    return anyOf([() => this.changesInPlace(name), () => this.#changesThrough(reader)], (ask) => ask());
  }

  #changesThrough(reader: string): Answer {
    const { owner, project } = this;
    if (!owner || !project.findMethod(owner, reader)) return NO;
    const own = this.changesInPlace(reader);
    if (own.is !== "no") return own;
    const outside = project
      .nodesNamed(reader)
      .find(
        (call) =>
          isCall(call) &&
          !isOnSelf(call) &&
          isCall(call.parent, "<<", "[]=", "push", "concat", "clear", "merge!") &&
          call.parent.receiver === call &&
          project.callers.mayBeSentTo(call, owner) !== "no",
      );
    return outside ? unknown(`\`${reader}\` may be changed`, outside) : NO;
  }

  /** Whether it writes rows of a model, through the class or through an association that is named after it. */
  writesRowsOf(model: string): Answer {
    const { inflector } = this.project;
    const singular = inflector.underscore(lastSegment(model));
    const builder = ["create_%", "create_%!", "build_%"].flatMap((form) =>
      this.mentionsOf(form.replace("%", singular)),
    );
    if (builder[0]) return unknown(`a ${model} may be created`, builder[0]);
    const change = [lastSegment(model), inflector.pluralize(singular)]
      .flatMap((name) => this.mentionsOf(name))
      .find((node) => finalUseOf(node).use.kind === "receiver" && mayChange(node));
    return change ? unknown(`a ${model} may be written`, change) : NO;
  }
}
