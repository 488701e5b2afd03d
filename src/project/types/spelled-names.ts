// The names that shared code derives from the class it runs in: `controller_name.classify`.
import { onlyValueOf } from "../../ruby/locals.js";
import type { CallNode, Node } from "../../ruby/node.js";
import { argumentsOf, isCall, isOnSelf, lastSegment, literalName } from "../../ruby/syntax.js";
import { is, statementsOf, unwrap } from "../../ruby/traversal.js";
import { tableOf } from "../../support/collections.js";
import type { Owner } from "../classes/owners.js";
import type { Inflector } from "../schema/inflector.js";
import { Wording } from "../search/corpus.js";
import { ownerOfType } from "./dispatch.js";
import type { Inference } from "./inference.js";
import type { Templates } from "./templates.js";
import { type Type, isExact } from "./type.js";

type Inflection = (text: string, inflector: Inflector) => string;

const INFLECTIONS = tableOf<Inflection>([
  ["to_s to_sym freeze", (text) => text],
  ["downcase", (text) => text.toLowerCase()],
  ["demodulize", lastSegment],
  ["singularize", (text, inflector) => inflector.singularize(text)],
  ["pluralize", (text, inflector) => inflector.pluralize(text)],
  ["underscore", (text, inflector) => inflector.underscore(text)],
  ["camelize camelcase", (text, inflector) => inflector.camelize(text)],
  ["classify", (text, inflector) => inflector.camelize(inflector.singularize(text))],
]);
const FROM_CONTROLLER = tableOf<Inflection>([
  ["controller_name", (name, inflector) => inflector.underscore(lastSegment(name).replace(/Controller$/, ""))],
  ["controller_path", (name, inflector) => inflector.underscore(name.replace(/Controller$/, ""))],
]);
const AS_NAMESPACE = new Wording({ before: /class\s+[\w:]*/ });
const MAX_NAMES = 12;
const MAX_STEPS = 12;

type Names = readonly string[] | undefined;

function joined(parts: readonly Names[]): Names {
  let names = [""];
  for (const part of parts) {
    if (!part || names.length * part.length > MAX_NAMES) return undefined;
    names = names.flatMap((start) => part.map((end) => start + end));
  }
  return names;
}

export class SpelledNames {
  constructor(
    readonly inference: Inference,
    readonly templates: Templates,
    readonly selfAt: (node: Node) => Type,
  ) {}

  /** Every text that an expression can give; undefined if they cannot be listed. */
  of(expression: Node, steps = 0): Names {
    const node = unwrap(expression);
    const literal = literalName(node);
    if (literal !== undefined) return [literal];
    if (steps > MAX_STEPS) return undefined;
    const of = (part: Node | null | undefined): Names => (part ? this.of(part, steps + 1) : undefined);
    if (is(node, ["InterpolatedStringNode", "InterpolatedSymbolNode"])) return joined(node.parts.map(of));
    if (node.type === "EmbeddedStatementsNode") return of(statementsOf(node.statements).at(-1));
    if (node.type === "LocalVariableReadNode") return of(onlyValueOf(node));
    if (!isCall(node)) return undefined;
    if (node.name === "+") return joined([node.receiver, ...argumentsOf(node)].map(of));
    if (node.arguments) return undefined;
    const { inflector } = this.inference.members;
    const naming = FROM_CONTROLLER.get(node.name);
    if (naming) return this.#controllersAt(node)?.map(({ constant }) => naming(constant, inflector));
    const inflect = INFLECTIONS.get(node.name);
    return inflect && of(node.receiver)?.map((text) => inflect(text, inflector));
  }

  /** The classes that `"Shop::#{name}"` can spell, where the namespace is the project's own. */
  classesMatching(expression: Node): Names {
    const { corpus, definitions } = this.inference.members.hierarchy;
    const text = unwrap(expression);
    const start = text.type === "InterpolatedStringNode" ? literalName(text.parts[0]) : undefined;
    const namespace = /^(?:::)?([\w:]+)::\w*$/.exec(start ?? "")?.[1];
    const spelling = namespace && definitions.exists(namespace) && this.inference.names.spellingOf(text);
    // An engine's namespace is there for other gems to add to.
    if (!spelling || definitions.isModule(namespace)) return undefined;
    const names = corpus
      .filesMentioning(lastSegment(namespace), AS_NAMESPACE)
      .flatMap(({ tree }) => tree?.find(["ClassNode"]).map(definitions.nameOf) ?? [])
      .filter((name) => spelling.test(name) || spelling.test(`::${name}`));
    return names.length > 0 ? [...new Set(names)] : undefined;
  }

  /** The controllers that Rails' own method of this name may be asked about. */
  #controllersAt(call: CallNode): readonly Owner[] | undefined {
    const { members } = this.inference;
    const isOwn = isOnSelf(call) || (isCall(call.receiver, "controller") && !call.receiver.receiver);
    const controllers = isOwn ? this.#selvesAt(call) : undefined;
    const keepsName = (controller: Owner): boolean =>
      this.templates.actions.handlesRequests(controller) &&
      [controller, controller.singleton].every((side) => members.declared(side, call.name).length === 0);
    return controllers && controllers.length <= MAX_NAMES && controllers.every(keepsName) ? controllers : undefined;
  }

  #selvesAt(node: Node): readonly Owner[] | undefined {
    const self = this.selfAt(node);
    if (self.is === "instance")
      return isExact(self)
        ? [ownerOfType(self)]
        : [...this.inference.members.hierarchy.descendantsOf(ownerOfType(self))];
    const actions = this.templates.actionsRendering(node.file);
    return actions && [...new Set(actions.map(({ controller }) => controller))];
  }
}
