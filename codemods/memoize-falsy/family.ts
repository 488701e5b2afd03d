// What the code of one object does to the state that it holds.
import { type Node, argumentsOf, isCall, literalName } from "../../src/api/index.js";
import {
  type Answer,
  type App,
  CALL_UPDATES,
  type CallNode,
  HASHES,
  INDEX_UPDATES,
  NO,
  type Owner,
  anyOf,
  callTaking,
  enclosingMethod,
  finalUseOf,
  is,
  isOnSelf,
  isTestFile,
  isWriterName,
  lastSegment,
  unknown,
  words,
} from "../../src/toolkit/index.js";
import { changesDirectly, mayChange } from "./effects.js";

const ASSIGNS_BY_NAME =
  /^(?:update\w*!?|assign_attributes|write_attribute|\[\]=|(?:toggle|increment|decrement)!?|touch|permit|expect|enum|accepts_nested_attributes_for)$/;
const ASSIGNS_ANY = words("reload update update! update_attributes update_attributes! assign_attributes attributes=");

/** Asks about the methods that run on the same object as one node does. */
export class Family {
  constructor(
    readonly owner: Owner,
    readonly app: App,
  ) {}

  /** The mentions of a name that can run after the object has been built. */
  mentionsOf(name: string): Node[] {
    return this.app
      .nodesNamed(name)
      .filter((node) => enclosingMethod(node)?.name !== "initialize" && this.#includes(node));
  }

  #includes(node: Node): boolean {
    const { owner, app } = this;
    const relatives = app.relativesOf(owner);
    return app.likelySelvesAt(node).some((self) => relatives.has(self));
  }

  /** Whether it changes one entry of `params` or the session, or the whole of it. */
  changesEntry(holder: string, key: string): Answer {
    const isOtherEntry = (call: Node | undefined): boolean =>
      is(call, ["CallNode", ...INDEX_UPDATES]) && (literalName(argumentsOf(call)[0]) ?? key) !== key;
    const change = this.mentionsOf(holder).find(
      (node) =>
        isCall(node) &&
        finalUseOf(node).use.kind === "receiver" &&
        !isOtherEntry(node.parent) &&
        mayChange(node, this.app),
    );
    return change ? unknown(`\`${holder}\` may be changed`, change) : NO;
  }

  /** Whether a column or an association is written after the record has been built, by its own code or any other. */
  changesAttribute(name: string): Answer {
    const { owner, app } = this;
    const isOnRecord = (call: CallNode): boolean => app.mayBeSentTo(call, owner) !== "no";
    const writes = (node: Node): boolean => {
      if (isTestFile(node.file.path)) return false;
      if (is(node, ["CallTargetNode", ...CALL_UPDATES])) return true;
      if (isCall(node)) return isOnRecord(node) && (isWriterName(node.name) || changesDirectly(node));
      const call = callTaking(
        is(node.parent, ["AssocNode"]) ? node.parent.parent! : is(node.parent, ["ArrayNode"]) ? node.parent : node,
      );
      return (
        node.type === "SymbolNode" && !!call && ASSIGNS_BY_NAME.test(call.name) && (!isOnSelf(call) || isOnRecord(call))
      );
    };
    const write = [name, `${name}=`, `${name}_id`, `${name}_id=`].flatMap((each) => app.nodesNamed(each)).find(writes);
    if (write) return unknown(`\`${name}\` may be written`, write);
    const assignsAny = (call: Node): boolean =>
      isCall(call) && isOnSelf(call) && !argumentsOf(call).some((given) => is(given, HASHES));
    const bulk = [...ASSIGNS_ANY].flatMap((each) => this.mentionsOf(each)).find(assignsAny);
    if (bulk) return unknown(`\`${name}\` may be written along with the other attributes`, bulk);
    const [builder] = this.#buildersOf(name);
    return builder ? unknown(`\`${name}\` may be created`, builder) : this.changesInPlace(name);
  }

  #buildersOf(name: string): Node[] {
    return [`create_${name}`, `create_${name}!`, `build_${name}`].flatMap((each) => this.mentionsOf(each));
  }

  /** Whether it changes the object that a variable, a reader or a constant gives. */
  changesInPlace(name: string): Answer {
    const isRead = (node: Node): boolean =>
      is(node, ["InstanceVariableReadNode", "ConstantReadNode", "ConstantPathNode"]) ||
      (isCall(node) && isOnSelf(node));
    const change = this.mentionsOf(name).find((node) => isRead(node) && mayChange(node, this.app));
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
    const writer = this.app.findMethod(this.owner, `${reader}=`)?.node;
    if (writer) return unknown(`${name} may be set later, by the writer`, writer);
    return anyOf([() => this.changesInPlace(name), () => this.#changesThrough(reader)], (ask) => ask());
  }

  #changesThrough(reader: string): Answer {
    const { owner, app } = this;
    if (!app.findMethod(owner, reader)) return NO;
    const own = this.changesInPlace(reader);
    if (own.is !== "no") return own;
    const outside = app
      .nodesNamed(reader)
      .find(
        (call) =>
          isCall(call) &&
          !isOnSelf(call) &&
          !isTestFile(call.file.path) &&
          changesDirectly(call) &&
          app.mayBeSentTo(call, owner) !== "no",
      );
    return outside ? unknown(`\`${reader}\` may be changed`, outside) : NO;
  }

  /** Whether it writes rows of a model, through the class or through an association that is named after it. */
  writesRowsOf(model: string): Answer {
    const { app } = this;
    const singular = app.underscore(lastSegment(model));
    const [builder] = this.#buildersOf(singular);
    if (builder) return unknown(`a ${model} may be created`, builder);
    const change = [lastSegment(model), app.pluralize(singular)]
      .flatMap((name) => this.mentionsOf(name))
      .find((node) => finalUseOf(node).use.kind === "receiver" && mayChange(node, this.app));
    return change ? unknown(`a ${model} may be written`, change) : NO;
  }
}
