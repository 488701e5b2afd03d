// What the methods give that Ruby, Rails and common gems bring.
import { argumentsOf, constantName, literalName } from "../../ruby/syntax.js";
import { words } from "../../support/collections.js";
import type { Members } from "../classes/members.js";
import { Owner } from "../classes/owners.js";
import { ON_ELEMENTS, ON_HASH, type Sending } from "./collections.js";
import { withoutContents } from "./contents.js";
import {
  ANY_HASH,
  ANY_LIST,
  IN_KERNEL,
  ON_RECORDS,
  SPLITS_STRING,
  UNWRAPS,
  resultOnClass,
  resultOnInstance,
} from "./known-results.js";
import type { Records } from "./records.js";
import {
  type ClassType,
  FALSE,
  INTEGER,
  type InstanceType,
  STRING,
  type SingleType,
  type Type,
  UNKNOWN,
  classOf,
  either,
  instanceOf,
  listOf,
  mapOptions,
  orNil,
  relationOf,
  unionOf,
} from "./type.js";

const GIVES_RECEIVER = words("itself dup clone deep_dup freeze");
const GIVES_BLOCK_RESULT = words("then yield_self");
/** A rollback makes these give nil. */
const RUNS_BLOCK = words("transaction with_lock");
const RELOADS = words("reload lock!");
/** Pundit's and has_scope's. */
const NARROWS_QUERY = words("policy_scope apply_scopes");
/** On an association, these give other things than on a list. */
const CHANGES_ASSOCIATION = words("<< push append concat delete");
const CORE_COLLECTIONS: ReadonlyMap<string, Type> = new Map<string, Type>([
  ["Array", ANY_LIST],
  ["Hash", ANY_HASH],
]);
const GIVES_DECORATED = words("object model source");
const LISTS_HEIRS = words("descendants subclasses");
const DRAPER = /^Draper::Decorator$/;
/** Sinatra's `new` gives a wrapper. */
const WRAPS_INSTANCE = /^Sinatra::/;

const asRelation = (query: SingleType): Type =>
  query.is === "class" ? relationOf(query.name) : query.is === "relation" ? query : UNKNOWN;

/** Each gives undefined for a method that is not known. */
export class BuiltInResults {
  constructor(
    readonly members: Members,
    readonly records: Records,
  ) {}

  on(receiver: SingleType, sending: Sending): Type | undefined {
    const { name, hasBlock } = sending;
    // The block is there to fill it.
    if (name === "tap") return withoutContents(receiver);
    if (GIVES_RECEIVER.has(name)) return receiver;
    if (GIVES_BLOCK_RESULT.has(name) && hasBlock) return sending.blockResult(receiver);
    if (RUNS_BLOCK.has(name) && hasBlock && "name" in receiver && this.members.models.isModel(Owner.of(receiver.name)))
      return orNil(sending.blockResult(UNKNOWN));
    switch (receiver.is) {
      case "list":
        return name === "size" ? INTEGER : ON_ELEMENTS.get(name)?.(receiver.element, sending);
      case "hash":
        return ON_HASH.get(name)?.(receiver, sending);
      case "relation":
        return this.records.ofQuery(receiver.model, sending) ?? this.#onRecords(receiver.model, sending);
      case "form":
        return name === "object" ? receiver.record : undefined;
      case "class":
        return this.#onClass(receiver, sending);
      case "instance":
        return this.#onInstance(receiver, sending);
    }
  }

  /** A call with no receiver. */
  onNothing({ name, given, typeOf, spread, blockResult }: Sending): Type | undefined {
    const [first, second] = given;
    if (name === "Array") return listOf(unionOf(given, (each) => spread(typeOf(each))));
    // Where the block gives nothing, the result is the text of the refusal.
    if (/^authenticate_or_request_with_http_(?:basic|token)$/.test(name)) return either(blockResult(UNKNOWN), STRING);
    if (/^authenticate_with_http_(?:basic|token)$/.test(name)) return orNil(blockResult(UNKNOWN));
    if (NARROWS_QUERY.has(name) && first && !second) return mapOptions(typeOf(first), asRelation);
    // Pundit gives the record back.
    if (
      name === "authorize" &&
      first &&
      first.type !== "ArrayNode" &&
      this.members.hierarchy.corpus.occurrences("Pundit").size > 0
    )
      return typeOf(first);
    return IN_KERNEL.get(name);
  }

  #onRecords(model: string, sending: Sending): Type | undefined {
    return CHANGES_ASSOCIATION.has(sending.name)
      ? UNKNOWN
      : ON_ELEMENTS.get(sending.name)?.(instanceOf(model), sending);
  }

  #onClass({ name: className, isExact }: ClassType, sending: Sending): Type | undefined {
    const { hierarchy, models } = this.members;
    const { name, given, typeOf, spread } = sending;
    if (name === "wrap" && className === "Array") return listOf(unionOf(given, (each) => spread(typeOf(each))));
    const known =
      resultOnClass(className, name) ??
      (models.isModel(Owner.of(className)) ? this.records.ofQuery(className, sending) : undefined);
    if (known) return known;
    if ((name === "name" || name === "table_name") && hierarchy.definitions.exists(className)) return orNil(STRING);
    if (LISTS_HEIRS.has(name) && hierarchy.definitions.exists(className)) return listOf(classOf(className));
    if (name !== "new" && !(name === "instance" && hierarchy.inherits(Owner.of(className), /^Singleton$/)))
      return undefined;
    if (hierarchy.definitions.isModule(className) || hierarchy.inherits(Owner.of(className), WRAPS_INSTANCE))
      return UNKNOWN;
    return CORE_COLLECTIONS.get(className) ?? instanceOf(className, isExact);
  }

  #onInstance({ name: className, isExact, holds }: InstanceType, { name, given, hasBlock }: Sending): Type | undefined {
    const { hierarchy, models } = this.members;
    if (holds && UNWRAPS.get(className)?.has(name)) return holds;
    if (name === "class") return classOf(className, isExact);
    if (className === "String" && SPLITS_STRING.has(name) && !hasBlock) return listOf(STRING);
    if (className === "String" && name === "gsub") return hasBlock || given.length > 1 ? STRING : undefined;
    if (hierarchy.definitions.exists(className) && models.isModel(Owner.of(className)))
      return this.#onRecord(className, name);
    if (GIVES_DECORATED.has(name)) return this.#decoratedBy(className);
    return resultOnInstance(/(?:Error|Exception)$/.test(className) ? "Exception" : className, name);
  }

  #onRecord(model: string, name: string): Type | undefined {
    const { hierarchy, models } = this.members;
    if (name === "decorate")
      return hierarchy.inherits(Owner.of(`${model}Decorator`), DRAPER) ? instanceOf(`${model}Decorator`) : UNKNOWN;
    if (RELOADS.has(name)) return instanceOf(model);
    if (name === "authenticate" && this.members.find(Owner.of(model), "password_confirmation"))
      return either(instanceOf(model), FALSE);
    if (models.columnOf(Owner.of(model), name)) return this.records.ofColumn(name, model);
    return ON_RECORDS.get(name) ?? this.records.builtBy(name, model);
  }

  /** Draper's `OrderDecorator` wraps an `Order`. */
  #decoratedBy(decorator: string): Type | undefined {
    const { hierarchy, inflector } = this.members;
    if (!hierarchy.inherits(Owner.of(decorator), DRAPER)) return undefined;
    const [named] = hierarchy.declarations.macros(decorator, "decorates").flatMap(argumentsOf);
    const name = named
      ? (constantName(named) ?? inflector.camelize(literalName(named) ?? "?"))
      : decorator.replace(/Decorator$/, "");
    const model = this.records.modelNamed(name, "");
    return model ? instanceOf(model) : undefined;
  }
}
