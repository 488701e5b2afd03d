// What a local variable holds where it is read.
import { enclosingGuards, guardAfter, statementsBefore } from "../../ruby/guards.js";
import { type Local, type LocalMention, PARAMETERS, exposesLocals, hasRetry, localOf } from "../../ruby/locals.js";
import type { DefNode, Node, NodeOf } from "../../ruby/node.js";
import { CONSTANT_READS, argumentsOf, isCall } from "../../ruby/syntax.js";
import { BLOCKS, LOOPS, climb, contains, is, scopeOf, unwrap } from "../../ruby/traversal.js";
import type { Block } from "../../ruby/uses.js";
import { memoizeWeakly } from "../../support/collections.js";
import { closureOf } from "../classes/block-selves.js";
import { Owner } from "../classes/owners.js";
import { isEmptyLiteral, typeOfKept, withContents } from "./contents.js";
import type { Inference } from "./inference.js";
import { TIME } from "./known-results.js";
import type { Parameters } from "./parameters.js";
import type { Results } from "./results.js";
import {
  NIL,
  NOTHING,
  type Type,
  UNKNOWN,
  either,
  elementOf,
  instanceOf,
  mapOptions,
  optionsOf,
  orNil,
  truthyPartOf,
  unionOf,
} from "./type.js";

type Read = NodeOf<"LocalVariableReadNode">;

/** A local with more mentions than this is generated code, and following each read would take quadratic time. */
const MAX_MENTIONS = 200;
const TESTS_CLASS = ["is_a?", "kind_of?", "instance_of?"];

const keyOf = memoizeWeakly((mention: Node): object => ({ mention }));
const isDefinition = (mention: LocalMention): boolean => mention.type !== "LocalVariableReadNode";

/** Whether a definition has surely run, and in this turn of any loop, when a later node does. */
export function dominates(definition: Node, node: Node): boolean {
  if (is(definition, PARAMETERS)) return true;
  let statement: Node = definition.parent?.type === "MultiWriteNode" ? definition.parent : definition;
  while (statement.parent?.type === "StatementsNode" && statement.parent.parent?.type === "ParenthesesNode")
    statement = statement.parent.parent;
  const { parent } = statement;
  if (is(parent, ["IfNode", "UnlessNode", "WhileNode"]))
    return parent.predicate === statement && contains(parent, node);
  if (parent?.type === "RescueNode") return contains(parent.statements, node);
  return is(parent, ["StatementsNode", "ForNode"]) && contains(parent, node);
}

/** The loop or block that may run a write before a read which stands ahead of it. */
function repeatsBoth(write: Node, node: Node, { scope }: Local): Node | undefined {
  for (const [parent] of climb(node)) {
    if (parent === scope) break;
    if (is(parent, BLOCKS) && closureOf(parent)) return parent;
    if (is(parent, [...LOOPS, ...BLOCKS]) && contains(parent, write)) return parent;
  }
  return hasRetry(scope) ? scope : undefined;
}

/** The definitions whose value a local can have at a node: those above it, and those of a loop's earlier turn. */
function definitionsAt(node: Node, local: Local): { definitions: LocalMention[]; isSet: boolean } {
  const all = local.mentions.filter(isDefinition);
  const before = all.filter(
    (each) =>
      each.order < node.order ||
      is(each, PARAMETERS) ||
      (each.type === "LocalVariableTargetNode" && each.start < node.start && !contains(each.parent, node)),
  );
  const last = before.findLast(
    (each) => dominates(each, node) && !(each.parent?.type === "MultiWriteNode" && contains(each.parent, node)),
  );
  const isInClosure = (each: Node): boolean => scopeOf(each) !== local.scope && !!closureOf(scopeOf(each) as Block);
  const looped = all.filter((each) => {
    const loop = !before.includes(each) && repeatsBoth(each, node, local);
    return loop && !(last && contains(loop, last));
  });
  const earlier = before.filter((each) => !last || each.order >= last.order || isInClosure(each));
  return { definitions: [...earlier, ...looped], isSet: !!last };
}

export class Locals {
  constructor(
    readonly inference: Inference,
    readonly parameters: Parameters,
    readonly results: Results,
    readonly ofTemplateLocal: (place: Node, name: string) => Type | undefined,
  ) {}

  of(read: Read): Type {
    const local = localOf(read);
    if (/^_\d$/.test(read.name)) return this.#numbered(read, local.scope as Block);
    if (local.mentions.length > MAX_MENTIONS || exposesLocals(local.scope)) return UNKNOWN;
    const tested = this.#testedClassOf(read, local);
    const type = withContents(
      this.#before(read, local),
      local.reads,
      local.writes.some((write) => isEmptyLiteral(write.children[0])),
      this.inference,
    );
    if (!tested) return type;
    const { hierarchy } = this.inference.members;
    const isNarrower = optionsOf(truthyPartOf(type))?.every(
      (option) => option.is === "instance" && hierarchy.ancestorsOf(Owner.of(option.name)).includes(Owner.of(tested)),
    );
    // Active Support's zoned time says that it is a `Time`.
    return isNarrower ? truthyPartOf(type) : tested === "Time" ? TIME : instanceOf(tested);
  }

  #numbered(read: Read, block: Block): Type {
    const count = block.parameters?.type === "NumberedParametersNode" ? block.parameters.maximum : 1;
    return this.parameters.yieldedTo(block, Number(read.name.slice(1)) - 1, count);
  }

  /** What a local holds just before a node. */
  #before(node: Node, local: Local): Type {
    const { definitions, isSet } = definitionsAt(node, local);
    // In a template, a name that is set under a condition may be one of the locals that `render` gives.
    const start = isSet
      ? NOTHING
      : local.scope.type === "ProgramNode"
        ? (this.ofTemplateLocal(node, local.name) ?? NIL)
        : NIL;
    return either(
      start,
      unionOf(definitions, (each) => this.after(each)),
    );
  }

  /** What a local holds once a write has run, or its scope has begun. */
  after(definition: LocalMention): Type {
    const local = localOf(definition);
    if (is(definition, PARAMETERS)) return this.parameters.of(definition, local.scope as DefNode | Block);
    return this.inference.at(definition, keyOf(definition), () => {
      switch (definition.type) {
        case "LocalVariableWriteNode":
          return this.inference.of(definition.value);
        case "LocalVariableOrWriteNode":
          return either(truthyPartOf(this.#before(definition, local)), this.inference.of(definition.value));
        case "LocalVariableOperatorWriteNode":
          return this.results.ofOperator(this.#before(definition, local), definition.binaryOperator, definition.value);
        case "LocalVariableTargetNode":
          return typeOfTarget(definition, this.inference);
        default:
          return UNKNOWN;
      }
    });
  }

  /** The class that `is_a?` or `case` has shown a local to be, where nothing sets it in between. */
  #testedClassOf(read: Read, local: Local): string | undefined {
    const isUnchangedSince = (test: Node): boolean =>
      local.writes.every(
        (write) => write.order < test.order || (write.order > read.order && !repeatsBoth(write, read, local)),
      );
    const isLocal = (node: Node | null): boolean =>
      node?.type === "LocalVariableReadNode" && localOf(node) === local && isUnchangedSince(node);
    const classIn = (test: Node): Node | undefined => {
      const node = unwrap(test);
      if (node.type === "AndNode") return classIn(node.right) ?? classIn(node.left);
      return isCall(node, ...TESTS_CLASS) && isLocal(node.receiver) ? argumentsOf(node)[0] : undefined;
    };
    if (
      !/is_a\?|kind_of\?|instance_of\?|\bwhen\b/.test(
        read.file.raw.slice(local.scope.start, Math.max(local.scope.end, read.end)),
      )
    )
      return undefined;
    const guards = [
      ...enclosingGuards(read),
      ...[...statementsBefore(read)].flatMap((statement) => guardAfter(statement) ?? []),
    ];
    const branches = [...climb(read)].flatMap(([branch, child]) =>
      branch.type === "WhenNode" &&
      child === branch.statements &&
      branch.conditions.length === 1 &&
      isLocal((branch.parent as NodeOf<"CaseNode">).predicate)
        ? branch.conditions
        : [],
    );
    const constant = [...branches, ...guards.flatMap(({ test, outcome }) => (outcome && classIn(test)) || [])].find(
      (node) => is(node, CONSTANT_READS),
    );
    const type = constant && this.inference.of(constant);
    return type?.is === "class" && !/^(?:Array|Hash|Enumerable|Class|Module|ActiveRecord::Relation)$/.test(type.name)
      ? type.name
      : undefined;
  }
}

/** A variable in a multiple assignment, a `for` or a `rescue`. */
export function typeOfTarget(target: Node, inference: Inference): Type {
  const { of } = inference;
  const { parent } = target;
  if (parent?.type === "ForNode") return elementOf(of(parent.collection));
  if (parent?.type === "RescueNode") {
    if (parent.exceptions.length === 0) return instanceOf("StandardError");
    return unionOf(parent.exceptions, (each) =>
      mapOptions(of(each), (option) => (option.is === "class" ? instanceOf(option.name) : UNKNOWN)),
    );
  }
  if (parent?.type !== "MultiWriteNode") return UNKNOWN;
  const { value, lefts } = parent;
  const paired =
    value.type === "ArrayNode" && !value.elements.some(({ type }) => type === "SplatNode")
      ? value.elements[lefts.indexOf(target)]
      : undefined;
  // Pagy gives its pager, and the page of records.
  const paged = isCall(value, "pagy") && !value.receiver ? argumentsOf(value)[0] : undefined;
  if (paged)
    return lefts[1] === target
      ? mapOptions(of(paged), (query) => (query.is === "relation" ? query : UNKNOWN))
      : UNKNOWN;
  return paired ? typeOfKept(paired, inference) : orNil(elementOf(of(value)));
}
