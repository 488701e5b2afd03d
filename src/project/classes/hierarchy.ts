import type { Node } from "../../ruby/node.js";
import { CONSTANT_READS, callTaking, isCall, lastSegment, messageOfCall, namespaceOf } from "../../ruby/syntax.js";
import { is } from "../../ruby/traversal.js";
import { firstOf, memoize, reachable } from "../../support/collections.js";
import { type Corpus, Wording } from "../search/corpus.js";
import { ConstantResolver } from "./constants.js";
import { Contexts } from "./contexts.js";
import { Declarations } from "./declarations.js";
import { Definitions, superclassNodeOf } from "./definitions.js";
import { Owner } from "./owners.js";

const BEING_INHERITED = new Wording({
  before:
    /(?:(?<!<)<\s*|\b(?:include|prepend|extend|Class\.new)["']?[\s(,]+(?:[\w:]+,\s*){0,20})[\w:]*(?!\w+(?:\.|::)\w)/,
});

interface Mixin {
  readonly into: Owner;
  readonly module: Owner;
  readonly isPrepended: boolean;
}

/** Who inherits from whom. */
export class Hierarchy {
  readonly definitions: Definitions;
  readonly contexts: Contexts;
  readonly declarations: Declarations;
  readonly constants: ConstantResolver;
  /** Resolves the names in declarations. It looks at superclasses only, since mixins are what it is finding out. */
  readonly #declared: ConstantResolver;

  constructor(readonly corpus: Corpus) {
    this.definitions = new Definitions(corpus);
    this.#declared = new ConstantResolver(this.definitions, (name) => this.superclassesOf(name));
    this.constants = new ConstantResolver(this.definitions, (name) => this.#constantHoldersOf(name));
    this.contexts = new Contexts(this.definitions, this.#declared);
    this.declarations = new Declarations(this.contexts);
  }

  /** A superclass that is computed, like `Struct.new(:x)` or `Migration[7.1]`, goes by the constant it starts with. */
  readonly superclassOf = memoize((name: string): string | undefined =>
    firstOf(this.definitions.isModule(name) ? [] : this.definitions.each(name), (definition) => {
      const node = superclassNodeOf(definition);
      return node && (this.#declared.resolveClass(isCall(node) ? (node.receiver ?? node) : node) ?? "(computed)");
    }),
  );

  /** The class and its superclasses, nearest first. */
  superclassesOf(name: string): string[] {
    return [...reachable([name], (each) => [this.superclassOf(each) ?? each])];
  }

  readonly #mixinsIn = memoize((name: string): Mixin[] =>
    this.declarations.aboutMixins(name).flatMap(({ node, on }): Mixin[] => {
      if (node.type !== "CallNode") return [];
      const message = messageOfCall(node);
      if (message.name === "module_function") return [{ into: on, module: Owner.of(name), isPrepended: false }];
      const into =
        message.name === "extend"
          ? on
          : message.name === "include" || message.name === "prepend"
            ? on.instanceSide
            : undefined;
      if (!into) return [];
      return message.arguments.flatMap((argument) => {
        const module = this.contexts.ownerOf(argument);
        return module ? [{ into, module: module.instances, isPrepended: message.name === "prepend" }] : [];
      });
    }),
  );

  #isConcern(name: string): boolean {
    return this.#mixinsIn(name).some(({ module }) => /(?:^|::)Concern$/.test(module.constant));
  }

  #mixinsOf(owner: Owner, isPrepended: boolean): Owner[] {
    const mixins = this.#mixinsIn(owner.constant).filter(
      (mixin) => mixin.into === owner && mixin.isPrepended === isPrepended,
    );
    return mixins.map(({ module }) => module).reverse();
  }

  /** What comes after an owner in method lookup, one step away. */
  #parentsOf(owner: Owner): Owner[] {
    const { constant: name, instances, isHost } = owner;
    const parents = this.#mixinsOf(owner, false);
    if (isHost && this.#isConcern(name) && this.definitions.exists(`${name}::ClassMethods`))
      parents.push(Owner.of(`${name}::ClassMethods`));
    if (isHost || owner === instances.singleton)
      parents.push(
        ...[...this.#mixinsOf(instances, true), ...this.#mixinsOf(instances, false)].map(({ host }) => host),
      );
    const superclass = isHost ? undefined : this.superclassOf(name);
    return superclass ? [...parents, owner.sideOf(Owner.of(superclass))] : parents;
  }

  /** The same, after the modules that are prepended to it. */
  readonly #ownersAbove = memoize((owner: Owner): readonly Owner[] => [
    ...this.#mixinsOf(owner, true),
    ...this.#parentsOf(owner),
  ]);

  /** The owner and all it inherits from, in the order of method lookup. Gems' classes end a branch. */
  readonly ancestorsOf = memoize((owner: Owner): readonly Owner[] => {
    const ancestors = new Set<Owner>();
    const expanded = new Set<Owner>();
    const pending = [owner];
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      if (expanded.has(next)) ancestors.add(next);
      else
        pending.push(
          ...[
            ...this.#mixinsOf(next, true),
            next,
            ...this.#parentsOf(next).filter((each) => !expanded.has(each)),
          ].reverse(),
        );
      expanded.add(next);
    }
    return [...ancestors];
  });

  readonly #constantHoldersOf = memoize((name: string): string[] =>
    this.ancestorsOf(Owner.of(name)).map(({ constant }) => constant),
  );

  inherits(owner: Owner, ancestor: RegExp): boolean {
    return this.ancestorsOf(owner).some((each) => ancestor.test(each.type));
  }

  /** The classes and modules that name this one as their superclass or mix it in. */
  readonly #usersOf = memoize((name: string): string[] => {
    const segment = lastSegment(name);
    const named = this.corpus.named(segment, BEING_INHERITED).filter((node) => is(node, CONSTANT_READS));
    const users = named.flatMap((node) => {
      const user = this.#userAt(node);
      return user && this.#declared.resolveClass(node) === name ? [user] : [];
    });
    return [
      ...new Set([
        name,
        ...users,
        ...this.#selfMixinsOf(name),
        ...(segment === "ClassMethods" ? [namespaceOf(name)] : []),
      ]),
    ];
  });

  #userAt(reference: Node): string | undefined {
    if (reference.parent?.type === "ClassNode" && reference.parent.superclass === reference)
      return this.definitions.nameOf(reference.parent);
    const call = callTaking(reference);
    if (!call) return undefined;
    if (isCall(call, "new") && call.parent?.type === "ConstantWriteNode") return this.definitions.nameOf(call.parent);
    const receiver = ["include", "prepend", "extend"].includes(messageOfCall(call).name)
      ? this.contexts.receiverOf(call)
      : undefined;
    return receiver && receiver.constant;
  }

  /** `Order.prepend self` at the end of a decorator. */
  #selfMixinsOf(name: string): string[] {
    return this.definitions.of(name).flatMap((definition) =>
      (definition.type === "ModuleNode" ? (definition.body?.children ?? []) : []).flatMap((statement) => {
        const argument = isCall(statement) ? messageOfCall(statement).arguments[0] : undefined;
        return (argument?.type === "SelfNode" && this.#userAt(argument)) || [];
      }),
    );
  }

  readonly #childrenOf = memoize((owner: Owner): Owner[] =>
    this.#usersOf(owner.constant)
      .map(Owner.of)
      .flatMap((user) => [user, user.singleton, user.host])
      .filter((child) => this.#ownersAbove(child).includes(owner)),
  );

  /** The owner and all that inherit from it. */
  readonly descendantsOf = memoize((owner: Owner): ReadonlySet<Owner> => reachable([owner], this.#childrenOf));

  /** Every owner whose methods can run on the same object as this one's. */
  readonly relativesOf = memoize((owner: Owner): ReadonlySet<Owner> =>
    reachable(this.descendantsOf(owner), this.#ownersAbove),
  );

  /** Whether an owner's methods only ever run as part of another's. */
  isMixin(owner: Owner): boolean {
    return owner.isHost || (!owner.isClassLevel && this.definitions.isModule(owner.constant));
  }

  /** A module that nothing is seen to mix in, so that its host can be anything. */
  isUnplaced(owner: Owner): boolean {
    return this.isMixin(owner) && this.#childrenOf(owner).length === 0;
  }

  /** The classes that a mixin's methods run on; for a class, the class itself. */
  hostsOf(owner: Owner): Owner[] {
    const mixins = reachable([owner], (each) => (this.isMixin(each) ? this.#childrenOf(each) : []));
    return [...mixins].filter((each) => !this.isMixin(each));
  }
}
