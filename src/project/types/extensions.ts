// The methods that an association adds to its relation: those of its block, and of the modules of `extend:`.
import type { DefNode, Node } from "../../ruby/node.js";
import { returnedBy } from "../../ruby/results.js";
import { CONSTANT_READS, argumentsOf, isCall, optionOf } from "../../ruby/syntax.js";
import { findAll, is, scopeOf, statementsOf } from "../../ruby/traversal.js";
import { memoize, once } from "../../support/collections.js";
import type { Hierarchy } from "../classes/hierarchy.js";
import { Wording } from "../search/corpus.js";
import { COLLECTIONS, GIVES_RELATION } from "./records.js";

const MAX_DEPTH = 2;
const AFTER_DEF = new Wording({ before: /def\s+/ });
const AS_OPTION = new Wording({ after: /:|\s*=>/ });

export class Extensions {
  constructor(readonly hierarchy: Hierarchy) {}

  readonly #modules = once((): ReadonlySet<string | undefined> => {
    const { corpus, constants } = this.hierarchy;
    const options = corpus.named("extend", AS_OPTION).flatMap(({ parent }) => {
      const macro = parent?.parent?.parent?.parent;
      return (isCall(macro, ...COLLECTIONS) && optionOf(macro, "extend")) || [];
    });
    const given = corpus.named("extending").flatMap((call) => (isCall(call) ? argumentsOf(call) : []));
    const named = [...options, ...given].flatMap((node) =>
      is(node, CONSTANT_READS) ? [node] : findAll(node, CONSTANT_READS),
    );
    return new Set(named.map((node) => constants.resolveClass(node)));
  });

  /** Whether extensions have a method of this name, and all it does is chain query methods on `self`. */
  narrows(name: string, depth = 0): boolean {
    const isQuery = (called: string): boolean =>
      GIVES_RELATION.has(called) || (depth < MAX_DEPTH && this.narrows(called, depth + 1));
    const onlyNarrows = (method: DefNode): boolean => {
      let node: Node | null | undefined = statementsOf(method.body).at(-1);
      if (!node || returnedBy(method).length > 1) return false;
      while (isCall(node) && isQuery(node.name)) node = node.receiver;
      return !node || node.type === "SelfNode";
    };
    return this.#named(name).length > 0 && this.#named(name).every(onlyNarrows);
  }

  /** A relation does not say which association it came from, so these are the methods of any. */
  readonly #named = memoize((name: string): DefNode[] =>
    this.hierarchy.corpus.named(name, AFTER_DEF).filter((method): method is DefNode => {
      if (method.type !== "DefNode" || method.receiver) return false;
      const scope = scopeOf(method);
      return scope.type === "ModuleNode"
        ? this.#modules().has(this.hierarchy.definitions.nameOf(scope))
        : isCall(scope.parent, ...COLLECTIONS);
    }),
  );
}
