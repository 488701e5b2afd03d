// The project's code that gets a call's arguments through a macro or a gem, with no `def` of that name to find.
import { localOf } from "../../ruby/locals.js";
import type { CallNode, Node } from "../../ruby/node.js";
import { argumentsOf, blockOf, callTaking, isCall, literalName, literalNames, optionOf } from "../../ruby/syntax.js";
import { findAll } from "../../ruby/traversal.js";
import { isDefined, memoize, once, words } from "../../support/collections.js";
import type { Callers } from "../calls/callers.js";
import type { Callable } from "../calls/targets.js";
import { Wording } from "../search/corpus.js";
import { isChangedOnTheSpot } from "./named-routes.js";

export interface Relay {
  readonly callables: readonly Callable[];
  /** Those of the call's arguments that they get. */
  readonly given: readonly Node[];
}

const RUNS_SHARED = words("it_behaves_like it_should_behave_like include_examples include_context");
const DEFINES_SHARED = ["shared_examples", "shared_examples_for", "shared_context"];
const AFTER_SCOPE = new Wording({ before: /scope[\s(]+[:"']/ });
const WITH_PREFIX = new Wording({ after: /(?:[^\n]*,\s*\n){0,20}[^\n]*prefix/ });
const WITH_COMPUTED_NAME = new Wording({ after: /[\s(]+(?::?"|[^\s:(])/ });

export class Relays {
  constructor(readonly callers: Callers) {}

  of(call: CallNode, name: string, given: readonly Node[]): Relay {
    if (RUNS_SHARED.has(name)) return { callables: this.#sharedGroups(given[0]!), given: given.slice(1) };
    if (name === "perform_now") return { callables: this.#jobsOf(call), given };
    return { callables: /^\w/.test(name) ? this.#generated(name) : this.changingOperators(name), given };
  }

  /** Almost every `+` and `[]` is Ruby's own, so the project's are suspected only where they change an operand. */
  readonly changingOperators = memoize((name: string): Callable[] =>
    this.callers.targets
      .methodsNamed(name)
      .filter((method) =>
        findAll(method, ["LocalVariableReadNode"]).some(
          (read) => localOf(read).isParameter && isChangedOnTheSpot(read),
        ),
      ),
  );

  #calls(name: string, wording?: Wording): CallNode[] {
    return this.callers.hierarchy.corpus.named(name, wording).filter((node): node is CallNode => isCall(node));
  }

  #sharedGroups(title: Node): Callable[] {
    const wanted = literalName(title);
    return DEFINES_SHARED.flatMap((name) => this.#calls(name))
      .filter((group) => wanted === undefined || (literalName(argumentsOf(group)[0]) ?? wanted) === wanted)
      .map(blockOf)
      .filter(isDefined);
  }

  /** `Job.set(wait: 1).perform_now`, or any job where the class is not known. */
  #jobsOf({ receiver }: CallNode): readonly Callable[] {
    const { types, targets } = this.callers;
    const job = isCall(receiver, "set") ? receiver.receiver : receiver;
    const instance = job && types.of(job)?.instanceSide;
    return instance ? targets.on(instance, "perform", false).callables : targets.methodsNamed("perform");
  }

  readonly #generated = memoize((name: string): Callable[] => [
    ...this.#scopes(name),
    ...this.#prefixed().flatMap(([alias, original]) =>
      alias === name ? this.callers.targets.methodsNamed(original) : [],
    ),
    ...this.#computedDefinitions().flatMap(({ spelling, body }) => (spelling.test(name) ? [body] : [])),
  ]);

  #scopes(name: string): Callable[] {
    return this.callers.hierarchy.corpus.named(name, AFTER_SCOPE).flatMap((node) => {
      const scope = literalName(node) === undefined ? undefined : callTaking(node);
      const body = isCall(scope, "scope") ? argumentsOf(scope)[1] : undefined;
      return (body && this.callers.targets.closureOf(body)) ?? [];
    });
  }

  readonly #prefixed = once(() =>
    this.#calls("delegate", WITH_PREFIX).flatMap((call) => {
      const option = optionOf(call, "prefix");
      const prefix = option && (literalName(option) ?? literalName(optionOf(call, "to")));
      return prefix ? literalNames(argumentsOf(call)).map((name) => [`${prefix}_${name}`, name] as const) : [];
    }),
  );

  /** `define_method("add_#{kind}")`, where some of the name is spelled out. */
  readonly #computedDefinitions = once(() =>
    this.#calls("define_method", WITH_COMPUTED_NAME).flatMap((call) => {
      const [[name], body] = [argumentsOf(call), blockOf(call)];
      const spelling = name && literalName(name) === undefined ? this.callers.names.spellingOf(name) : undefined;
      return body && spelling && /\w\w/.test(spelling.source) ? [{ spelling, body }] : [];
    }),
  );
}
