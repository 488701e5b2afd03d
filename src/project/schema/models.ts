import type { Node } from "../../ruby/node.js";
import {
  argumentsOf,
  constantName,
  isCall,
  lastSegment,
  literalName,
  literalNames,
  namespaceOf,
  withoutFreeze,
} from "../../ruby/syntax.js";
import { findAll, statementsOf } from "../../ruby/traversal.js";
import { firstOf, memoize, once, reachable } from "../../support/collections.js";
import type { Hierarchy } from "../classes/hierarchy.js";
import { Owner } from "../classes/owners.js";
import { Wording } from "../search/corpus.js";
import type { Inflector } from "./inflector.js";
import type { Schemas } from "./schemas.js";
import type { Column } from "./tables.js";

export interface Table {
  readonly name: string;
  readonly columns: ReadonlyMap<string, Column>;
}

const BEING_CONFIGURED = new Wording({ before: /(?:active_record|Base)\s*\.\s*/ });
const RECORD_BASES = ["ActiveRecord::Base", "ApplicationRecord"];

/** Which classes are ActiveRecord models, and which table each one has. */
export class Models {
  constructor(
    readonly hierarchy: Hierarchy,
    readonly schemas: Schemas,
    readonly inflector: Inflector,
  ) {}

  isModel({ constant, isClassLevel }: Owner): boolean {
    return !isClassLevel && RECORD_BASES.includes(this.hierarchy.superclassesOf(constant).at(-1)!);
  }

  /** The expressions that a class, or a concern that it includes, gives a class-level setting. */
  #valuesOf(name: string, setting: string): Node[] {
    const superclass = this.hierarchy.superclassOf(name);
    const model = Owner.of(name);
    const inherited = superclass ? this.hierarchy.ancestorsOf(Owner.of(superclass)) : [];
    const own = this.hierarchy.ancestorsOf(model).filter((ancestor) => !inherited.includes(ancestor));
    return own.flatMap((holder) =>
      this.hierarchy.declarations.of(holder.constant).flatMap(({ node, on }): Node[] => {
        if (on !== (holder === model ? model.singleton : holder.host)) return [];
        if (node.type === "DefNode") return node.name === setting ? statementsOf(node.body).slice(-1) : [];
        if (node.type === "CallOperatorWriteNode" || node.type === "CallOrWriteNode")
          return node.readName === setting ? [node.value] : [];
        return isCall(node, `${setting}=`, `set_${setting}`) ? argumentsOf(node).slice(0, 1) : [];
      }),
    );
  }

  /** The text of a setting. An interpolated `table_name_prefix` or suffix is empty unless the app sets one. */
  #textOf(value: Node): string | undefined {
    const node = withoutFreeze(value);
    if (node.type !== "InterpolatedStringNode") return literalName(node);
    const parts = node.parts.map(
      (part) =>
        literalName(part) ?? (/^#\{\s*table_name_(?:pre|suf)fix\s*\}$/.test(part.file.text(part)) ? "" : undefined),
    );
    return parts.includes(undefined) ? undefined : parts.join("");
  }

  #isAbstract(name: string): boolean {
    if (RECORD_BASES.includes(name) || this.hierarchy.declarations.macros(name, "primary_abstract_class").length > 0)
      return true;
    return this.#valuesOf(name, "abstract_class").some((value) => value.type === "TrueNode");
  }

  readonly #isolatedNamespaces = once((): string[] =>
    this.hierarchy.corpus
      .named("isolate_namespace")
      .flatMap((call) => (isCall(call) && constantName(argumentsOf(call)[0])) || []),
  );

  /** `config.active_record.table_name_prefix = "x"` and its kin. */
  #configured(setting: string): Node | undefined {
    const calls = this.hierarchy.corpus.named(`${setting}=`, BEING_CONFIGURED);
    const call = calls.find(
      (node) =>
        isCall(node) &&
        /^config\/|\/config\//.test(node.file.path) &&
        /active_record$|Base$/.test(node.receiver ? node.file.text(node.receiver) : ""),
    );
    return isCall(call) ? argumentsOf(call)[0] : undefined;
  }

  #inheritedValue(name: string, setting: string): Node | undefined {
    return (
      firstOf(this.hierarchy.superclassesOf(name), (each) => this.#valuesOf(each, setting).at(-1)) ??
      this.#configured(setting)
    );
  }

  /** A table name's prefix or suffix; undefined where code computes it. */
  #affix(name: string, setting: "table_name_prefix" | "table_name_suffix"): string | undefined {
    for (const namespace of reachable([namespaceOf(name)], (each) => [namespaceOf(each)])) {
      if (!namespace) break;
      const value = this.#valuesOf(namespace, setting).at(-1);
      if (value) return this.#textOf(value);
      if (setting === "table_name_prefix" && this.#isolatedNamespaces().includes(namespace))
        return `${this.inflector.underscore(namespace).replaceAll("/", "_")}_`;
    }
    const value = this.#inheritedValue(name, setting);
    return value ? this.#textOf(value) : "";
  }

  #conventionalName(name: string): string | undefined {
    const { inflector } = this;
    const isPlural = this.#inheritedValue(name, "pluralize_table_names")?.type !== "FalseNode";
    const namespace = namespaceOf(name);
    const outer =
      namespace && this.isModel(Owner.of(namespace)) && !this.#isAbstract(namespace)
        ? this.#tableNameOf(namespace)
        : "";
    const [prefix, suffix] = [this.#affix(name, "table_name_prefix"), this.#affix(name, "table_name_suffix")];
    if (outer === undefined || prefix === undefined || suffix === undefined) return undefined;
    const word = inflector.underscore(lastSegment(name));
    return `${prefix}${outer && `${isPlural ? inflector.singularize(outer) : outer}_`}${isPlural ? inflector.pluralize(word) : word}${suffix}`;
  }

  #tableNameOf(name: string): string | undefined {
    let base: string | undefined;
    for (const each of this.hierarchy.superclassesOf(name)) {
      if (RECORD_BASES.includes(each)) break;
      const explicit = this.#valuesOf(each, "table_name").at(-1);
      if (explicit) return this.#textOf(explicit);
      if (!this.#isAbstract(each)) base = each;
    }
    return base && this.#conventionalName(base);
  }

  #ignoredColumnsOf(name: string): string[] | undefined {
    const values = this.hierarchy.superclassesOf(name).flatMap((each) => this.#valuesOf(each, "ignored_columns"));
    const { constants, definitions } = this.hierarchy;
    const spelledOut = values.flatMap((value) => [
      value,
      ...findAll(value, ["ConstantReadNode"]).flatMap((constant) => definitions.of(constants.resolve(constant) ?? "")),
    ]);
    const names = spelledOut.map((value) => literalNames(findAll(value, ["StringNode", "SymbolNode"])));
    return values.some((value) => value.type === "CallNode" && !value.receiver) ? undefined : names.flat();
  }

  readonly tableOf = memoize((owner: Owner): Table | undefined => {
    const model = owner.constant;
    const name = this.isModel(owner) ? this.#tableNameOf(model) : undefined;
    const [definition] = this.hierarchy.definitions.of(model);
    const columns =
      name && definition ? this.schemas.columnsOf(name.replace(/^public\./, ""), definition.file.path) : undefined;
    const ignored = columns && this.#ignoredColumnsOf(model);
    return name && columns && ignored
      ? { name, columns: new Map([...columns].filter(([column]) => !ignored.includes(column))) }
      : undefined;
  });

  /** The table with this column that a class from outside the project would have by its name, were it a model. */
  presumedTableWith(column: string, outsider: string, path: string): string | undefined {
    const { inflector } = this;
    return [outsider, lastSegment(outsider)]
      .map((name) => inflector.pluralize(inflector.underscore(name).replaceAll("/", "_")))
      .find((table) => this.schemas.hasColumn(table, column, path));
  }

  columnOf(model: Owner, name: string): (Column & { readonly table: string }) | undefined {
    const table = this.tableOf(model);
    const column = table?.columns.get(name);
    return table && column && { ...column, table: table.name };
  }
}
