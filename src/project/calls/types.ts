import { onlyValueOf } from "../../ruby/locals.js";
import type { Node, NodeType } from "../../ruby/node.js";
import { CONSTANT_READS, CONSTANT_WRITES, lastSegment, withoutFreeze } from "../../ruby/syntax.js";
import { is } from "../../ruby/traversal.js";
import { words } from "../../support/collections.js";
import { buildsClass } from "../classes/definitions.js";
import type { Hierarchy } from "../classes/hierarchy.js";
import { type Owner, instanceSideOf } from "../classes/owners.js";
import type { Models } from "../schema/models.js";

const LITERAL_CLASSES: Partial<Record<NodeType, string>> = {
  ArrayNode: "Array",
  HashNode: "Hash",
  StringNode: "String",
  InterpolatedStringNode: "String",
  SymbolNode: "Symbol",
  IntegerNode: "Integer",
  FloatNode: "Float",
  RangeNode: "Range",
  RegularExpressionNode: "Regexp",
  InterpolatedRegularExpressionNode: "Regexp",
  LambdaNode: "Proc",
};
const FINDERS = words(
  "find find_by find_by! first first! last take create create! find_or_create_by find_or_create_by! find_or_initialize_by",
);
const MAX_STEPS = 8;

/** The little type inference that is certain: literals, `self`, constants, `new`, finders, and locals set once. */
export class Types {
  constructor(
    readonly hierarchy: Hierarchy,
    readonly models: Models,
  ) {}

  of(expression: Node, steps = 0): Owner | undefined {
    if (steps > MAX_STEPS) return undefined;
    const { contexts, constants, definitions } = this.hierarchy;
    const node = withoutFreeze(expression);
    if (node.type === "SelfNode") return this.selfAt(node);
    if (node.type === "LocalVariableReadNode") {
      const value = onlyValueOf(node);
      return value ? this.of(value, steps + 1) : contexts.ownerOf(node);
    }
    if (is(node, CONSTANT_READS)) {
      const name = constants.resolveClass(node);
      const definition = name && definitions.mayBeAssigned(lastSegment(name)) ? definitions.first(name) : undefined;
      if (is(definition, CONSTANT_WRITES) && !buildsClass(definition.value))
        return this.of(definition.value, steps + 1);
      return name && `${name}.class`;
    }
    if (node.type !== "CallNode") return LITERAL_CLASSES[node.type];
    if (node.name !== "new" && node.name !== "class" && !FINDERS.has(node.name)) return undefined;
    const receiver = node.receiver ? this.of(node.receiver, steps + 1) : this.selfAt(node);
    if (!receiver || buildsClass(node)) return undefined;
    if (node.name === "class") return `${receiver}.class`;
    const instance = instanceSideOf(receiver);
    return instance && (node.name === "new" || this.models.isModel(instance)) ? instance : undefined;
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
    const instance = isClassBody && doubts.length > 0 ? instanceSideOf(self) : undefined;
    return instance ? [instance, self] : [self];
  }
}
