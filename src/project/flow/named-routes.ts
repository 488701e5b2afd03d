// Where a value comes back that a framework keeps under a name: a `let`, a template's local, a key.
import type { Node } from "../../ruby/node.js";
import { STRINGS, SUPERS, argumentsOf, callTaking, isCall, isOnSelf, literalName } from "../../ruby/syntax.js";
import { findAll, is } from "../../ruby/traversal.js";
import { useOf } from "../../ruby/uses.js";
import { memoize, once } from "../../support/collections.js";
import { isTestFile, isView } from "../layout.js";
import { type Corpus, Wording } from "../search/corpus.js";
import { MUTATORS } from "./core-methods.js";
import { type Route, joinRoutes, through } from "./route.js";

const LOOKUPS = ["[]", "fetch", "read_attribute", "assigns"];
const EVALS = ["eval", "instance_eval", "class_eval", "module_eval"];
export const DEFINES_METHOD = ["define_method", "define_singleton_method"];
const AFTER_DEFINE_METHOD = new Wording({ before: /define_\w*method[\s(]+[:"']/ });
const AFTER_CLASS = new Wording({ before: /class\s+[\w:]*/ });
const AFTER_DEFINE = new Wording({ before: /(?:Matchers\.define|matcher)[\s(]+:/ });
const BEFORE_CHANGE = new Wording({
  after:
    /["']?[\])]?(?:\s*<<|\[[^\]\n]{0,80}\]\s*(?:\|\|)?=(?![=~>])|&?\.(?:\w+!|(?:push|append|prepend|unshift|shift|pop|concat|insert|replace|clear|delete\w*|force_encoding)\b))/,
});

/** The call that looks a value up under this literal. */
function lookupBy(key: Node): Node[] {
  const call = literalName(key) === undefined ? undefined : callTaking(key);
  return isCall(call, ...LOOKUPS) && argumentsOf(call)[0] === key ? [call] : [];
}

export function isChangedOnTheSpot(read: Node): boolean {
  const use = useOf(read);
  if (use.kind !== "receiver") return false;
  const { call } = use;
  return !isCall(call) || call.name.endsWith("!") || Object.values(MUTATORS).some((names) => names.has(call.name));
}

export class NamedRoutes {
  constructor(readonly corpus: Corpus) {}

  /** From RSpec's `let(:name)`, which shared examples and contexts in other files see too. */
  fromLet(call: Node, name: string): Route {
    const isShared = ({ file }: Node): boolean => !file.path.endsWith("_spec.rb");
    const reads = this.corpus
      .named(name)
      .filter((node) => isCall(node) && !node.receiver && isTestFile(node.file.path) && node.file !== call.file);
    return joinRoutes([
      through(
        call.file.tree!.named(name).filter((node) => isCall(node) && isOnSelf(node)),
        true,
      ),
      through(
        reads.filter((read) => isShared(call) || isShared(read)),
        false,
      ),
    ]);
  }

  /** From a local that `render` gives some template. */
  fromTemplateLocal(name: string): Route {
    const reads = this.corpus.named(name).filter((node) => {
      // `name ||= default` makes the name look like a local of the template's own.
      const isRead = (isCall(node) && !node.receiver) || /^LocalVariable(?:Read|OrWrite)/.test(node.type);
      return isRead && isView(node.file.path);
    });
    return through(reads, false, [name]);
  }

  readonly #localAssigns = once(() => this.corpus.named("local_assigns").filter((node) => isCall(node)));

  /** To the hash of a template's locals: wherever it is asked for this one, or used whole in a template that may get it. */
  toLocalAssigns(name: string, render: Node): Route {
    const rendered = render.file.text(render);
    const mayHaveIt = (read: Node): boolean => {
      const use = useOf(read);
      const key = use.kind === "receiver" && isCall(use.call) ? literalName(argumentsOf(use.call)[0]) : undefined;
      const template = /\/_?([^/.]+)[^/]*$/.exec(read.file.path)?.[1] ?? "";
      return key === name || new RegExp(`["'/]${template.replace(/\W/g, ".")}["']`).test(rendered);
    };
    return through(this.#localAssigns().filter(mayHaveIt), false);
  }

  /** To the `options` of the project's validator that `validates` calls by this key. */
  toValidatorOptions(key: string): Route {
    const name = `${key.replace(/(?:^|_)(.)/g, (_, letter: string) => letter.toUpperCase())}Validator`;
    const reads = this.corpus.filesMentioning(name, AFTER_CLASS).flatMap((file) => file.tree?.named("options") ?? []);
    return through(
      reads.filter((node) => isCall(node) && isOnSelf(node)),
      false,
    );
  }

  /** To the calls that evaluate text from elsewhere, which give the last value of the file that they have read. */
  readonly toEvaluations = once((): Route => {
    const calls = EVALS.flatMap((name) => this.corpus.named(name));
    return through(
      calls.filter((call) => isCall(call) && call.arguments && !is(argumentsOf(call)[0], STRINGS)),
      false,
    );
  });

  /** To each `super` in a `define_method` of this name. */
  toSupersInBlocks(name: string): Route {
    const supers = this.corpus.named(name, AFTER_DEFINE_METHOD).flatMap((node) => {
      const call = callTaking(node);
      return isCall(call, ...DEFINES_METHOD) ? findAll(call, SUPERS) : [];
    });
    return through(supers, false);
  }

  /** Whether the project's tests define a matcher of this name. */
  readonly isOwnMatcher = memoize((name: string): boolean => this.corpus.occurrences(name, AFTER_DEFINE).size > 0);

  /** The lookups of a key in the file of a node. */
  fromKeyNear({ file }: Node, name: string): Route {
    return through(file.tree!.named(name).flatMap(lookupBy), false);
  }

  /** `x.name << y` and `x[:name].strip!` anywhere: the reads of a name that are changed on the spot. */
  readonly toChangesOf = memoize((name: string): Route => {
    const nodes = /^\w+$/.test(name) ? this.corpus.named(name, BEFORE_CHANGE) : [];
    const reads = nodes.flatMap((node) => (isCall(node) ? [node] : lookupBy(node)));
    return through(reads.filter(isChangedOnTheSpot), false);
  });
}
