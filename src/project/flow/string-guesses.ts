// How much a guessed step counts against a string's trail.
import { argumentsOf, isCall, isOnSelf, isSend, literalName } from "../../ruby/syntax.js";
import { contains } from "../../ruby/traversal.js";
import { memoize } from "../../support/collections.js";
import { isEverydayName } from "../classes/namesakes.js";
import type { Owner } from "../classes/owners.js";
import { IN_LIST } from "./paths.js";
import type { StorageSteps } from "./storage-steps.js";
import type { Trace } from "./trace.js";

/** The objects of Ruby and the gems that are taken to have an everyday name too. */
const UNSEEN_NAMESAKES = 8;
/** The doubt of a step that Ruby allows and code hardly takes. */
const RARELY = 4;
const FREE_DEPTH = 2;

export class StringGuesses {
  constructor(readonly storage: StorageSteps) {}

  readonly #namesakes = memoize((name: string): number => {
    const { targets, routes } = this.storage;
    const columns = routes.members.models.schemas.columnsNamed(name);
    return (
      targets.methodsNamed(name).length +
      columns.length +
      (isEverydayName(name) || /^\W/.test(name) ? UNSEEN_NAMESAKES : 0)
    );
  });

  /** One for a guess, or more if it halves the trail's chance more than once. */
  doubtOf(from: Trace, to: Trace): number {
    if (this.#readsStructAsList(from, to)) return RARELY;
    // Code that stores into one container from many places wraps a trail again and again.
    const isWrapped = to.path.length > from.path.length && (to.guess || to.role === "holder");
    const ofDepth = isWrapped ? Math.max(0, to.path.length - FREE_DEPTH) : 0;
    if (to.guesses === from.guesses) return ofDepth;
    return ofDepth + Math.max(1, Math.floor(Math.log2(this.#candidatesFor(from, to))));
  }

  #readsStructAsList(from: Trace, { node, path, role }: Trace): boolean {
    if (role !== "value" || path[0] !== IN_LIST || !isCall(node, "new") || from.node.parent !== node.arguments)
      return false;
    const type = this.storage.targets.types.of(node);
    return !!type && this.storage.routes.members.structFieldsOf(type).length > 0;
  }

  #candidatesFor(from: Trace, to: Trace): number {
    const [entry] = to.calls;
    if (entry && entry !== from.calls[0] && entry.callable.type === "DefNode")
      return this.#namesakes(entry.callable.name);
    const { node } = to;
    // Which element of a container is picked is no question of names.
    if (!isCall(node) || contains(node, from.node)) return 1;
    if (!isSend(node) && node.name !== "instance_variable_get") return this.#namesakes(node.name);
    const name = literalName(argumentsOf(node)[0]);
    return name === undefined
      ? this.#methodsOf(isOnSelf(node) ? this.storage.targets.types.selfAt(node) : undefined)
      : this.#namesakes(name);
  }

  /** About how many methods a computed name can stand for. */
  readonly #methodsOf = memoize((owner: Owner | undefined): number => {
    const { hierarchy } = this.storage.routes.members;
    if (!owner) return hierarchy.corpus.words.files().length;
    return [...hierarchy.relativesOf(owner)].reduce(
      (sum, each) => sum + hierarchy.declarations.of(each.constant).length,
      0,
    );
  });
}
