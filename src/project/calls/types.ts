import { onlyValueOf } from "../../ruby/locals.js";
import type { CallNode, Node } from "../../ruby/node.js";
import { CONSTANT_READS, isCall } from "../../ruby/syntax.js";
import { is, unwrap } from "../../ruby/traversal.js";
import type { Hierarchy } from "../classes/hierarchy.js";
import type { Members } from "../classes/members.js";
import type { Owner } from "../classes/owners.js";
import { ownerOfType, receiversAmong, typeOfOwner } from "../types/dispatch.js";
import { Expressions } from "../types/expressions.js";
import type { SingleType, Type } from "../types/type.js";
import type { ComputedNames } from "./computed-names.js";

/** What expressions are. */
export class Types {
  readonly hierarchy: Hierarchy;
  readonly #expressions: Expressions;

  constructor(members: Members, names: ComputedNames) {
    this.hierarchy = members.hierarchy;
    this.#expressions = new Expressions(members, names);
  }

  infer(expression: Node): Type {
    return this.#expressions.inference.of(expression);
  }

  /** What an expression can be where a method is called on it; undefined if that is not known. */
  receiversOf(expression: Node): readonly SingleType[] | undefined {
    return receiversAmong(this.infer(expression));
  }

  /**
   * Whether an expression is `self`, a constant, any one call on either (`Order.find(id)`, `self.parent`), a bare
   * `new`, or a local that is only ever set to one of these. It goes by the text, and does not say that a type is known.
   */
  isNamedOutright(expression: Node): boolean {
    const value = (expression.type === "LocalVariableReadNode" && onlyValueOf(expression)) || expression;
    const start = isCall(value) ? value.receiver : value;
    return !start ? isCall(value, "class", "new") : is(start, ["SelfNode", ...CONSTANT_READS]);
  }

  /** What a method without arguments gives on an owner. */
  ofReader(owner: Owner, name: string): Type {
    return this.#expressions.ofReader(typeOfOwner(owner, this.hierarchy), name);
  }

  classOfFactory(name: string): string | undefined {
    return this.#expressions.classOfFactory(name);
  }

  /** The first value that a call yields to its block. */
  yieldedBy(call: CallNode): Type {
    return this.#expressions.parameters.yieldedBy(call, 0, 1);
  }

  /** The one owner whose methods an expression has, `nil` aside. A relation has its model's too, and so has no one. */
  of(expression: Node): Owner | undefined {
    const node = unwrap(expression);
    if (node.type === "SelfNode") return this.selfAt(node);
    // "Whichever class includes the module" is an owner, which a type can only give as the list of those classes.
    const named = node.type === "LocalVariableReadNode" ? this.hierarchy.contexts.ownerOf(node) : undefined;
    if (named) return named;
    const options = this.receiversOf(node);
    if (!options || options.some((option) => option.is === "relation")) return undefined;
    const owners = options.map(ownerOfType);
    return owners.find((owner) =>
      owners.every((other) => other === owner || this.hierarchy.ancestorsOf(other).includes(owner)),
    );
  }

  /** The owner of a call's receiver, which is `self` if none is written. */
  ofReceiver(call: CallNode): Owner | undefined {
    return call.receiver ? this.of(call.receiver) : this.selfAt(call);
  }

  /** `self`, unless a block around the node may change it. */
  selfAt(node: Node): Owner | undefined {
    const { self, doubts } = this.hierarchy.contexts.at(node);
    return doubts.length === 0 ? self : undefined;
  }

  /** What `self` is most likely to be. A DSL's block in a class body often runs on an instance. */
  likelySelvesAt(node: Node): Owner[] {
    const { self, doubts, isClassBody } = this.hierarchy.contexts.at(node);
    if (!self) return [];
    const instance = isClassBody && doubts.length > 0 ? self.instanceSide : undefined;
    return instance ? [instance, self] : [self];
  }
}
