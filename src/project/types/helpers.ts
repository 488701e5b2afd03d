// What a bare call gives in a template, a helper or a controller, where `self` does not say.
import type { CallNode, Node } from "../../ruby/node.js";
import { argumentsOf, isCall, literalName, messageOfCall, optionOf } from "../../ruby/syntax.js";
import { groupBy, memoize, once } from "../../support/collections.js";
import type { Member } from "../classes/members.js";
import type { Owner } from "../classes/owners.js";
import { isHelperFile, isTestFile, isView } from "../layout.js";
import { Wording } from "../search/corpus.js";
import type { Actions } from "./actions.js";
import type { Inference } from "./inference.js";
import { IN_REQUESTS } from "./known-results.js";
import type { Records } from "./records.js";
import type { Results } from "./results.js";
import { type Type, UNKNOWN, instanceOf, orNil, unionOf } from "./type.js";

const AFTER_DEF = new Wording({ before: /def\s+/ });

type Helper = Pick<Member, "node" | "owner">;

export class Helpers {
  constructor(
    readonly inference: Inference,
    readonly records: Records,
    readonly results: Results,
    readonly actions: Actions,
  ) {}

  of(call: CallNode, name: string): Type | undefined {
    const { members } = this.inference;
    const { hierarchy } = members;
    const { self } = hierarchy.contexts.at(call);
    const isTemplateCode = this.#isTemplateCode(call);
    const hosts = self && !isTemplateCode ? hierarchy.hostsOf(self) : [];
    if (!isTemplateCode && (hosts.length === 0 || !hosts.every(this.actions.handlesRequests))) return undefined;
    const helpers = isTemplateCode ? this.#helpersNamed(name) : [];
    if (helpers.length > 0) {
      const invocation = { call, given: messageOfCall(call).arguments, block: call.block };
      return (
        this.results.ofReaders(
          helpers.map(({ node }) => node),
          call,
        ) ??
        unionOf(helpers, ({ node, owner }) =>
          node?.type === "DefNode"
            ? this.results.ofMethod(node, undefined, invocation)
            : this.results.ofReader(instanceOf(owner.constant), name),
        )
      );
    }
    // What the project defines itself, by a macro or in a controller, has been asked already.
    if (self && !isTemplateCode && members.reachedBy(self, name, false).length > 0) return UNKNOWN;
    const isInMailer = hosts.some((host) => hierarchy.inherits(host, /Mailer/)) || /mailer/.test(call.file.path);
    return this.#signedIn(name) ?? (isInMailer ? undefined : IN_REQUESTS.get(name));
  }

  #isTemplateCode(node: Node): boolean {
    const { hierarchy } = this.inference.members;
    const { self } = hierarchy.contexts.at(node);
    return self ? isHelperFile(node.file.path) && hierarchy.isMixin(self) : isView(node.file.path);
  }

  /** The helpers that a bare call in a template may run. */
  reachedBy(call: CallNode): readonly Helper[] {
    return !call.receiver && this.#isTemplateCode(call) ? this.#helpersNamed(call.name) : [];
  }

  /** What `helper_method` is given, by the name that it spells. */
  readonly #sharedNames = once(() => {
    const calls = this.inference.members.hierarchy.corpus.named("helper_method");
    const given = calls.flatMap((call) => (isCall(call) ? argumentsOf(call) : []));
    return groupBy(
      given,
      (node) => literalName(node) ?? (isCall(node) || node.type === "DefNode" ? node.name : undefined),
    );
  });

  readonly #helpersNamed = memoize((name: string): Helper[] => {
    const { members } = this.inference;
    const { corpus, contexts } = members.hierarchy;
    const sharers = this.#sharedNames().get(name) ?? [];
    const methods = corpus.named(name, AFTER_DEF).flatMap((node): Helper[] => {
      if (node.type !== "DefNode" || node.receiver || isTestFile(node.file.path)) return [];
      const owner = contexts.ownerOfMethod(node);
      return owner && this.#givesHelper(owner, node, sharers.length > 0) ? [{ node, owner }] : [];
    });
    // `helper_method` also shares what a macro defines, such as an `attr_reader`.
    const byMacros = sharers.flatMap((node) => {
      const owner = contexts.at(node).definee;
      return owner ? members.reachedBy(owner, name, false).filter(({ node }) => node?.type !== "DefNode") : [];
    });
    return [...methods, ...byMacros];
  });

  #givesHelper(owner: Owner, { file }: Node, isShared: boolean): boolean {
    const { hierarchy } = this.inference.members;
    if (hierarchy.isMixin(owner) && (isHelperFile(file.path) || owner.type.endsWith("Helper"))) return true;
    return isShared && (hierarchy.isUnplaced(owner) || hierarchy.hostsOf(owner).some(this.actions.handlesRequests));
  }

  /** Devise defines `current_user` for `devise_for :users`. */
  readonly #signedIn = memoize((name: string): Type | undefined => {
    const scope = /^current_(\w+)$/.exec(name)?.[1];
    const { hierarchy, inflector } = this.inference.members;
    const routes = scope ? hierarchy.corpus.named("devise_for").filter((call): call is CallNode => isCall(call)) : [];
    const own = routes.filter(
      (call) => inflector.singularize(literalName(optionOf(call, "singular") ?? argumentsOf(call)[0]) ?? "") === scope,
    );
    if (own.length === 0) return undefined;
    return unionOf(own, (call) => {
      const named = optionOf(call, "class_name");
      const model = named
        ? this.records.modelNamed(literalName(named) ?? "?", "")
        : this.records.modelOfWord(literalName(argumentsOf(call)[0]) ?? "?");
      return model ? orNil(instanceOf(model)) : UNKNOWN;
    });
  });
}
