import type { CallNode, DefNode, Node } from "../ruby/node.js";
import type { SourceFile } from "../ruby/source-file.js";
import type { Answer, Clue } from "./answer.js";
import { Callers } from "./calls/callers.js";
import { ComputedNames } from "./calls/computed-names.js";
import { CallTargets } from "./calls/targets.js";
import { Types } from "./calls/types.js";
import { Hierarchy } from "./classes/hierarchy.js";
import { Members } from "./classes/members.js";
import { ConstantReferences } from "./flow/constant-references.js";
import type { ValueKind } from "./flow/core-methods.js";
import { Mutations } from "./flow/mutations.js";
import { Routes } from "./flow/routes.js";
import { StorageSteps } from "./flow/storage-steps.js";
import { ValueSteps } from "./flow/value-steps.js";
import type { Corpus } from "./search/corpus.js";
import { Inflector } from "./schema/inflector.js";
import { Models } from "./schema/models.js";
import { Schemas } from "./schema/schemas.js";
import type { Type } from "./types/type.js";
import { type VersionRange, Versions } from "./versions.js";

/** How a class came by a method. */
export interface MethodInfo {
  /** Completes "`total` is ...", as in "a column of orders". */
  readonly description: string;
  /** The `def` or macro call, if the project has one. */
  readonly node?: Node;
}

/**
 * The questions that a codemod can ask about the app. Each is answered on demand, from every file of the project.
 * A type is a class's full name for its instances (`Shop::Order`), with `.class` added for the class itself.
 */
export class Project {
  /** @internal */ readonly corpus: Corpus;
  /** @internal */ readonly hierarchy: Hierarchy;
  /** @internal */ readonly inflector: Inflector;
  /** @internal */ readonly models: Models;
  /** @internal */ readonly members: Members;
  /** @internal */ readonly types: Types;
  /** @internal */ readonly targets: CallTargets;
  /** @internal */ readonly callers: Callers;
  /** @internal */ readonly routes: Routes;
  readonly #mutations: Mutations;
  readonly #versions: Versions;

  /** @internal */
  constructor(corpus: Corpus, statedRailsVersion?: (file: string) => string | undefined) {
    this.corpus = corpus;
    this.hierarchy = new Hierarchy(corpus);
    this.inflector = new Inflector(corpus);
    this.models = new Models(this.hierarchy, new Schemas(corpus), this.inflector);
    this.members = new Members(this.hierarchy, this.models, this.inflector);
    const names = new ComputedNames(this.hierarchy);
    this.types = new Types(this.members, names);
    this.targets = new CallTargets(this.members, this.types);
    this.callers = new Callers(this.hierarchy, this.types, this.targets, names);
    this.routes = new Routes(this.members, this.callers, new ConstantReferences(this.hierarchy, this.types, names));
    this.#mutations = new Mutations(new ValueSteps(new StorageSteps(this.routes, this.targets)));
    this.#versions = new Versions(corpus, statedRailsVersion);
  }

  /** The Rails version of the app or engine that a file belongs to. */
  railsVersion(file: Pick<SourceFile, "path">): VersionRange {
    return this.#versions.rails(file.path);
  }

  gemVersion(gem: string, file: Pick<SourceFile, "path">): VersionRange {
    return this.#versions.gem(gem, file.path);
  }

  /** Every call, definition, variable, constant, symbol and string of this name in the project. */
  nodesNamed(name: string): readonly Node[] {
    return this.corpus.named(name);
  }

  /** The full name of the constant that a node refers to. */
  resolveConstant(node: Node): string | undefined {
    return this.hierarchy.constants.resolve(node);
  }

  /** Where the project defines a class, module or constant. */
  definitionsOf(fullName: string): readonly Node[] {
    return this.hierarchy.definitions.of(fullName);
  }

  /** The class of an expression, `nil` aside, where that is known and is one. The value may be of a subclass. */
  typeOf(expression: Node): string | undefined {
    return this.types.of(expression);
  }

  /** All that is known about an expression's value: also a relation's model, a list's elements, and `nil`. */
  inferType(expression: Node): Type {
    return this.types.infer(expression);
  }

  /** The type of a call's receiver, which is `self` if none is written. */
  receiverTypeOf(call: CallNode): string | undefined {
    return call.receiver ? this.types.of(call.receiver) : this.types.selfAt(call);
  }

  /** A type with its superclasses and mixins, in the order of method lookup. */
  ancestorsOf(type: string): readonly string[] {
    return this.hierarchy.ancestorsOf(type);
  }

  /** The method of this name that the project or the table gives a type. */
  findMethod(type: string, name: string): MethodInfo | undefined {
    return this.members.find(type, name);
  }

  /** The column names of a model's table, if the table is known. */
  columnsOf(model: string): string[] | undefined {
    const table = this.models.tableOf(model);
    return table && [...table.columns.keys()];
  }

  /** The expressions that may call a method. */
  callersOf(method: DefNode): Node[] {
    return this.callers.ofMethod(method).map(({ node }) => node);
  }

  /** A place where the object which an expression makes is changed, or may be; undefined if there is none. */
  changeTo(expression: Node, kind: ValueKind): Clue | undefined {
    const answer = this.isChanged(expression, kind);
    return answer.is === "no" ? undefined : { what: answer.what, at: answer.at };
  }

  /** @internal */
  isChanged(expression: Node, kind: ValueKind): Answer {
    return this.#mutations.of(expression, kind);
  }
}
