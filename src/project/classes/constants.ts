import type { Node } from "../../ruby/node.js";
import { CONSTANT_WRITES, constantPath, lastSegment } from "../../ruby/syntax.js";
import { is } from "../../ruby/traversal.js";
import { firstOf, memoizeWeakly } from "../../support/collections.js";
import { type Definitions, qualify } from "./definitions.js";

/** Resolves constants as Ruby does: lexical scope, then ancestors, then the top level. */
export class ConstantResolver {
  readonly #resolving = new Set<Node>();

  constructor(
    readonly definitions: Definitions,
    readonly ancestorsOf: (name: string) => Iterable<string>,
  ) {}

  /** The full name of a constant. One that the project does not define keeps the name it is written with. */
  readonly resolve = memoizeWeakly((node: Node): string | undefined => {
    const path = constantPath(node);
    if (path === undefined || this.#resolving.has(node)) return path?.replace(/^::/, "");
    this.#resolving.add(node);
    // In `class Error < Error` the new class does not exist yet.
    const beingDefined =
      node.parent?.type === "ClassNode" && node.parent.superclass === node
        ? this.definitions.nameOf(node.parent)
        : undefined;
    const isTopLevel = !path.includes("::") && !this.definitions.mayBeNested(path);
    const name = isTopLevel ? path : this.resolvePath(path, this.definitions.nestingOf(node), beingDefined);
    this.#resolving.delete(node);
    return name;
  });

  /** Like `resolve`, and on through aliases such as `Old = New`. */
  resolveClass(node: Node): string | undefined {
    const name = this.resolve(node);
    return name === undefined ? undefined : this.#throughAliases(name);
  }

  resolvePath(path: string, nesting: readonly string[], except?: string): string {
    const isAbsolute = path.startsWith("::");
    const [head = "", ...rest] = path.replace(/^::/, "").split("::");
    const exists = (name: string): boolean => name !== except && this.definitions.exists(name);
    const lexical = (name: string): string | undefined =>
      nesting.map((namespace) => qualify(namespace, name)).find(exists);
    let name = isAbsolute
      ? head
      : (lexical(head) ?? (nesting[0] === undefined ? undefined : this.lookUp(nesting[0], head, except)));
    if (name === undefined) {
      // A namespace that only a folder defines has no definition to find.
      const whole = rest.length > 0 ? lexical(path) : undefined;
      if (whole) return whole;
      name = head;
    }
    for (const segment of rest) {
      const namespace: string = this.#throughAliases(name);
      name = this.lookUp(namespace, segment) ?? qualify(namespace, segment);
    }
    return name;
  }

  /** The constant that a class has itself or inherits. */
  lookUp(namespace: string, segment: string, except?: string): string | undefined {
    const own = (holder: string): string | undefined => {
      const name = qualify(holder, segment);
      return name !== except && this.definitions.exists(name) ? name : undefined;
    };
    return this.definitions.mayBeNested(segment)
      ? (own(namespace) ?? firstOf(this.ancestorsOf(namespace), own))
      : undefined;
  }

  #throughAliases(start: string): string {
    const seen = new Set([start]);
    let name = start;
    for (;;) {
      const definition = this.definitions.mayBeAssigned(lastSegment(name)) ? this.definitions.first(name) : undefined;
      const target = is(definition, CONSTANT_WRITES) ? this.resolve(definition.value) : undefined;
      if (target === undefined || seen.has(target)) return name;
      seen.add((name = target));
    }
  }
}
