import { localOf } from "../../ruby/locals.js";
import type { CallNode, DefNode, Node } from "../../ruby/node.js";
import {
  CONSTANT_READS,
  CONSTANT_WRITES,
  argumentsOf,
  isCall,
  isOnSelf,
  literalName,
  messageOfCall,
} from "../../ruby/syntax.js";
import { type Scope, is, scopeOf, unwrap } from "../../ruby/traversal.js";
import type { Block } from "../../ruby/uses.js";
import { memoizeWeakly } from "../../support/collections.js";
import { callbackTaking, closureOf, keepsSelf } from "./block-selves.js";
import type { ConstantResolver } from "./constants.js";
import { type Definitions, buildsClass } from "./definitions.js";
import { Owner } from "./owners.js";

export interface Context {
  /** Whose methods `self` has; undefined at the top level, in templates and in anonymous classes. */
  readonly self?: Owner;
  /** Where a plain `def` puts its method. */
  readonly definee?: Owner;
  /** Blocks around the code that may be run with another `self`. */
  readonly doubts: readonly Block[];
  /** Whether the code runs while the class is being defined. */
  readonly isClassBody: boolean;
}

const UNKNOWN: Context = { doubts: [], isClassBody: false };
const LOAD_HOOKS = new Map([
  ["active_record", "ActiveRecord::Base"],
  ["action_controller", "ActionController::Base"],
  ["action_controller_base", "ActionController::Base"],
  ["action_mailer", "ActionMailer::Base"],
  ["active_job", "ActiveJob::Base"],
]);

const bodyOf = (self: Owner | undefined): Context =>
  self ? { self, definee: self.instanceSide, doubts: [], isClassBody: true } : UNKNOWN;
const methodOf = (self: Owner | undefined): Context => ({ ...UNKNOWN, self });

/** `def self.included(base)`, whose parameter is the including class. */
export const isInclusionHook = (node: Node): boolean =>
  node.type === "DefNode" && (node.name === "included" || node.name === "prepended");

/** Says what `self` is at any point of the code. */
export class Contexts {
  constructor(
    readonly definitions: Definitions,
    readonly constants: ConstantResolver,
  ) {}

  at(node: Node): Context {
    return this.inside(scopeOf(node));
  }

  readonly inside = memoizeWeakly((scope: Scope): Context => {
    switch (scope.type) {
      case "ProgramNode":
        return { ...UNKNOWN, definee: Owner.OBJECT };
      case "ClassNode":
      case "ModuleNode":
        return bodyOf(Owner.of(this.definitions.nameOf(scope)).singleton);
      case "SingletonClassNode": {
        const target = this.ownerOf(scope.expression);
        return bodyOf(target && target.singleton);
      }
      case "DefNode":
        return methodOf(this.ownerOfMethod(scope));
      default:
        return this.#insideBlock(scope);
    }
  });

  ownerOfMethod(method: DefNode): Owner | undefined {
    if (method.receiver) return this.ownerOf(method.receiver);
    const { definee, doubts } = this.at(method);
    return doubts.length > 0 ? undefined : definee;
  }

  /** The owner of an expression that names its object outright: `self`, `Order`, `self.class`, a hook's `base`. */
  ownerOf(expression: Node): Owner | undefined {
    const node = unwrap(expression);
    if (node.type === "SelfNode") return this.at(node).self;
    if (is(node, CONSTANT_READS)) {
      const name = this.constants.resolveClass(node);
      return name === undefined ? undefined : Owner.of(name).singleton;
    }
    if (node.type === "LocalVariableReadNode") {
      const { scope, isParameter } = localOf(node);
      const module = isParameter && isInclusionHook(scope) ? this.inside(scope).self : undefined;
      return module && module.host;
    }
    const receiver = isCall(node, "class", "singleton_class") ? this.receiverOf(node) : undefined;
    return receiver && receiver.singleton;
  }

  receiverOf(call: CallNode): Owner | undefined {
    return call.receiver ? this.ownerOf(call.receiver) : this.at(call).self;
  }

  #insideBlock(block: Block): Context {
    const callback = callbackTaking(block);
    const declaring = callback && this.at(callback);
    if (declaring?.isClassBody && declaring.self && declaring.doubts.length === 0)
      return methodOf(declaring.self.instanceSide);
    const outer = this.at(block);
    const known =
      block.type === "BlockNode" && isCall(block.parent) ? this.#insideBlockOf(block.parent, outer) : undefined;
    if (known) return known;
    const staysInLocal = closureOf(block)?.parent?.type === "LocalVariableWriteNode";
    return staysInLocal ? outer : { ...outer, doubts: [...outer.doubts, block] };
  }

  #insideBlockOf(call: CallNode, outer: Context): Context | undefined {
    if (buildsClass(call))
      return bodyOf(
        is(call.parent, CONSTANT_WRITES) ? Owner.of(this.definitions.nameOf(call.parent)).singleton : undefined,
      );
    const { name } = messageOfCall(call);
    switch (name) {
      case "included":
      case "prepended":
      case "class_methods": {
        if (!isOnSelf(call) || !outer.isClassBody || !outer.self) return undefined;
        // Inside `concerning`, the host is the enclosing class itself.
        const host = scopeOf(call).type === "ModuleNode" ? outer.self.host : outer.self;
        return bodyOf(name === "class_methods" ? host.singleton : host);
      }
      case "class_eval":
      case "module_eval":
      case "class_exec":
        return bodyOf(this.receiverOf(call));
      case "instance_eval":
      case "instance_exec": {
        const self = this.receiverOf(call);
        return self ? { ...bodyOf(self), definee: self, isClassBody: self.instanceSide !== undefined } : undefined;
      }
      case "define_method": {
        const receiver = this.receiverOf(call);
        return methodOf(receiver && receiver.instanceSide);
      }
      case "define_singleton_method":
        return methodOf(this.receiverOf(call));
      case "on_load": {
        const loaded = LOAD_HOOKS.get(literalName(argumentsOf(call)[0]) ?? "");
        return bodyOf(loaded ? Owner.of(loaded).singleton : undefined);
      }
      case "with_options":
        return outer;
      default:
        return keepsSelf(call) ? outer : undefined;
    }
  }
}
