import type { Clue } from "../project/answer.js";
import type { App } from "../project/app.js";
import { Owner } from "../project/classes/owners.js";
import type { ValueKind } from "../project/flow/core-methods.js";
import type { Type } from "../project/types/type.js";
import type { VersionRange } from "../project/versions.js";
import type { CallNode, DefNode, Node } from "../ruby/node.js";
import type { SourceFile } from "../ruby/source-file.js";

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
  readonly #app: App;

  /** @internal */
  constructor(app: App) {
    this.#app = app;
  }

  /** The Rails version of the app or engine that a file belongs to. */
  railsVersion(file: Pick<SourceFile, "path">): VersionRange {
    return this.#app.railsVersion(file);
  }

  gemVersion(gem: string, file: Pick<SourceFile, "path">): VersionRange {
    return this.#app.gemVersion(gem, file);
  }

  /** Every call, definition, variable, constant, symbol and string of this name in the project. */
  nodesNamed(name: string): readonly Node[] {
    return this.#app.nodesNamed(name);
  }

  /** The full name of the constant that a node refers to. */
  resolveConstant(node: Node): string | undefined {
    return this.#app.resolveConstant(node);
  }

  /** Where the project defines a class, module or constant. */
  definitionsOf(fullName: string): readonly Node[] {
    return this.#app.definitionsOf(fullName);
  }

  /** The class of an expression, `nil` aside, where that is known and is one. The value may be of a subclass. */
  typeOf(expression: Node): string | undefined {
    return this.#app.typeOf(expression)?.type;
  }

  /** All that is known about an expression's value: also a relation's model, a list's elements, and `nil`. */
  inferType(expression: Node): Type {
    return this.#app.inferType(expression);
  }

  /** The type of a call's receiver, which is `self` if none is written. */
  receiverTypeOf(call: CallNode): string | undefined {
    return this.#app.receiverTypeOf(call)?.type;
  }

  /** A type with its superclasses and mixins, in the order of method lookup. */
  ancestorsOf(type: string): readonly string[] {
    return this.#app.ancestorsOf(Owner.parse(type)).map((ancestor) => ancestor.type);
  }

  /** The method of this name that the project or the table gives a type. */
  findMethod(type: string, name: string): MethodInfo | undefined {
    return this.#app.findMethod(Owner.parse(type), name);
  }

  /** The column names of a model's table, if the table is known. */
  columnsOf(model: string): string[] | undefined {
    const table = this.#app.tableOf(Owner.parse(model));
    return table && [...table.columns.keys()];
  }

  /** The expressions that may call a method. */
  callersOf(method: DefNode): Node[] {
    return this.#app.callersOf(method).map(({ node }) => node);
  }

  /** A place where the object which an expression makes is changed, or may be; undefined if there is none. */
  changeTo(expression: Node, kind: ValueKind): Clue | undefined {
    const answer = this.#app.isChanged(expression, kind);
    return answer.is === "no" ? undefined : { what: answer.what, at: answer.at };
  }
}
