import type { CallNode, Node } from "../../ruby/node.js";
import { argumentsOf, constantName, isCall, literalName, literalNames, messageOfCall } from "../../ruby/syntax.js";
import { firstOf, groupBy, memoize, words } from "../../support/collections.js";
import type { Inflector } from "../schema/inflector.js";
import type { Models } from "../schema/models.js";
import type { Declaration } from "./declarations.js";
import { superclassNodeOf } from "./definitions.js";
import type { Hierarchy } from "./hierarchy.js";
import { CLASS_SETTINGS, CURRENT_ATTRIBUTE, MACROS, type MacroKind, STRUCT_MEMBERS } from "./macros.js";
import { Owner } from "./owners.js";

/** A method that a class has, however it got it. */
export interface Member {
  readonly name: string;
  readonly owner: Owner;
  readonly kind: MacroKind | "column" | "setting";
  /** Completes "`total` is ...". */
  readonly description: string;
  /** The `def` or macro call; a column or one of Rails' settings has none. */
  readonly node?: Node;
  /** The first version of Rails whose macro defines it, where older ones do not. */
  readonly railsFrom?: string;
}

const DESCRIPTIONS: Record<MacroKind, string> = {
  accessor: "an accessor of",
  attribute: "an attribute of",
  association: "an association of",
  delegation: "delegated by",
  alias: "an attribute of",
  method: "an attribute of",
};

const member = (owner: Owner, name: string, kind: MacroKind, node: Node): Member => ({
  name,
  owner,
  kind,
  node,
  description: `${DESCRIPTIONS[kind]} ${owner.isClassLevel ? "the class " : ""}${owner.constant}`,
});

/** Which methods classes have. */
export class Members {
  constructor(
    readonly hierarchy: Hierarchy,
    readonly models: Models,
    readonly inflector: Inflector,
  ) {}

  #fromMacro(call: CallNode, on: Owner): Member[] {
    const message = messageOfCall(call);
    const instance = on.instanceSide;
    let macro = MACROS.get(message.name);
    if (!macro || !instance) return [];
    if (message.name === "attribute" && this.hierarchy.inherits(instance, /^ActiveSupport::CurrentAttributes$/))
      macro = CURRENT_ATTRIBUTE;
    else if (!this.#isFrameworkMacro(message.name, instance)) return [];
    const { kind, later } = macro;
    const given = {
      call,
      names: literalNames(message.arguments),
      singularize: (word: string): string => this.inflector.singularize(word),
    };
    return [
      ...(macro.instance?.(given) ?? []).map((name) => member(instance, name, kind, call)),
      ...(later?.instance(given) ?? []).map((name) => ({
        ...member(instance, name, kind, call),
        railsFrom: later?.railsFrom,
      })),
      ...(macro.class?.(given) ?? []).map((name) => member(on, name, kind, call)),
    ];
  }

  /** Serializers, GraphQL types and form builders use the same macro names and define no writers. */
  #isFrameworkMacro(macro: string, owner: Owner): boolean {
    if (!/^(?:attribute|field|serialize|store|enum|belongs_to|has_one|has_many)$/.test(macro)) return true;
    const { hierarchy } = this;
    const isModel = (host: Owner): boolean =>
      hierarchy.inherits(host, /^Mongoid::/) ||
      (macro !== "field" &&
        (this.models.isModel(host) || hierarchy.inherits(host, /^ActiveModel::(?!Serializer$)|^Virtus/)));
    const hosts = hierarchy.hostsOf(owner);
    return isModel(owner) || (hosts.length === 0 ? macro !== "field" : hosts.some(isModel));
  }

  #fromDeclaration({ node, on }: Declaration): Member[] {
    if (node.type === "DefNode") return [member(on, node.name, "method", node)];
    if (node.type === "AliasMethodNode") return [member(on, literalName(node.newName) ?? "", "alias", node)];
    return node.type === "CallNode" ? this.#fromMacro(node, on) : [];
  }

  #fromStruct(name: string): Member[] {
    return this.hierarchy.definitions.of(name).flatMap((definition) => {
      const call = superclassNodeOf(definition);
      if (!isCall(call) || !/^(?:Struct|Data)$/.test(constantName(call.receiver) ?? "")) return [];
      const fields = literalNames(argumentsOf(call));
      return (call.name === "new" ? STRUCT_MEMBERS(fields) : fields).map((field) =>
        member(Owner.of(name), field, "accessor", call),
      );
    });
  }

  /** The readers of a class that is, or inherits from, a `Struct` or `Data`. */
  structFieldsOf(owner: Owner): Member[] {
    if (owner.isClassLevel) return [];
    return this.hierarchy
      .superclassesOf(owner.constant)
      .flatMap((each) => this.#fromStruct(each).filter((field) => !field.name.endsWith("=")));
  }

  readonly #declaredIn = memoize((name: string): Map<string, Member[]> => {
    const declared = this.hierarchy.declarations.of(name).flatMap((declaration) => this.#fromDeclaration(declaration));
    // A later definition replaces an earlier one.
    return groupBy([...this.#fromStruct(name), ...declared].reverse(), (each) => each.name);
  });

  /** The definitions that an owner has itself, without its ancestors'. */
  own(owner: Owner, name: string): Member[] {
    return (
      this.#declaredIn(owner.constant)
        .get(name)
        ?.filter((each) => each.owner === owner) ?? []
    );
  }

  /** Every definition that the project's code gives an owner, in lookup order. */
  declared(owner: Owner, name: string): Member[] {
    return this.#inheritedByName(owner)(name);
  }

  readonly #inheritedByName = memoize((owner: Owner) =>
    memoize((name: string) => this.hierarchy.ancestorsOf(owner).flatMap((ancestor) => this.own(ancestor, name))),
  );

  /** The definitions that a call can reach: the nearest, and unless the class is exact, those of its descendants. */
  reachedBy(owner: Owner, name: string, isExact: boolean): Member[] {
    const declared = this.declared(owner, name);
    // A reopened class's definitions load in an order that is not known here.
    const nearest = declared.filter(
      (each) =>
        each.owner === declared[0]!.owner && (each === declared[0] || each.node?.file !== declared[0]!.node?.file),
    );
    return isExact ? nearest : [...nearest, ...this.#belowByName(owner)(name)];
  }

  /** What an owner's descendants and their mixins define. */
  readonly #belowByName = memoize((owner: Owner): ((name: string) => Member[]) => {
    const inherited = new Set(this.hierarchy.ancestorsOf(owner));
    const others = [...this.hierarchy.relativesOf(owner)].filter((each) => !inherited.has(each));
    const declared = others.map(({ constant }) => this.#declaredIn(constant));
    return memoize((name: string) =>
      others.filter((_, index) => declared[index]!.has(name)).flatMap((each) => this.own(each, name)),
    );
  });

  /** The method that a call on this owner reaches, columns and Rails' class settings included. */
  find(owner: Owner, name: string): Member | undefined {
    const declared = firstOf(this.hierarchy.ancestorsOf(owner), (ancestor) => this.own(ancestor, name)[0]);
    return declared ?? (owner.isClassLevel ? this.#setting(owner, name) : this.#column(owner, name));
  }

  #column(owner: Owner, name: string): Member | undefined {
    const column = this.models.columnOf(owner, name.replace(/=$/, ""));
    return column && { name, owner, kind: "column", description: `a column of ${column.table}` };
  }

  #setting(owner: Owner, name: string): Member | undefined {
    const instance = owner.instances;
    const isSetting = CLASS_SETTINGS.some(
      ([base, names]) => words(names).has(name.replace(/=$/, "")) && this.hierarchy.inherits(instance, base),
    );
    return isSetting && owner === instance.singleton
      ? { name, owner, kind: "setting", description: `a class setting of ${owner.constant}` }
      : undefined;
  }
}
