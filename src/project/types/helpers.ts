// What a bare call gives in a template, a helper or a controller, where `self` does not say.
import type { CallNode, DefNode } from "../../ruby/node.js";
import { argumentsOf, callTaking, isCall, literalName, optionOf } from "../../ruby/syntax.js";
import { memoize } from "../../support/collections.js";
import { isHelperFile, isTestFile, isView } from "../layout.js";
import { Wording } from "../search/corpus.js";
import type { Actions } from "./actions.js";
import type { Inference } from "./inference.js";
import { IN_REQUESTS } from "./known-results.js";
import type { Records } from "./records.js";
import type { Results } from "./results.js";
import { type Type, UNKNOWN, instanceOf, orNil, unionOf } from "./type.js";

const AFTER_DEF = new Wording({ before: /def\s+/ });
const AS_HELPER = new Wording({ before: /helper_method[^]{0,300}/ });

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
    const isTemplateCode = self ? isHelperFile(call.file.path) && hierarchy.isMixin(self) : isView(call.file.path);
    const hosts = self && !isTemplateCode ? hierarchy.hostsOf(self) : [];
    if (!isTemplateCode && (hosts.length === 0 || !hosts.every(this.actions.handlesRequests))) return undefined;
    const methods = isTemplateCode ? this.#helpersNamed(name) : [];
    if (methods.length > 0)
      return this.results.ofReaders(methods, call) ?? unionOf(methods, (method) => this.results.ofCallable(method));
    // What the project defines itself, by a macro or in a controller, has been asked already.
    if (self && !isTemplateCode && members.reachedBy(self, name, false).length > 0) return UNKNOWN;
    const isInMailer = hosts.some((host) => hierarchy.inherits(host, /Mailer/)) || /mailer/.test(call.file.path);
    return this.#signedIn(name) ?? (isInMailer ? undefined : IN_REQUESTS.get(name));
  }

  readonly #helpersNamed = memoize((name: string): DefNode[] => {
    const { hierarchy } = this.inference.members;
    const { corpus } = hierarchy;
    const isShared = corpus.named(name, AS_HELPER).some((node) => isCall(callTaking(node), "helper_method"));
    return corpus.named(name, AFTER_DEF).filter((method): method is DefNode => {
      if (method.type !== "DefNode" || method.receiver || isTestFile(method.file.path)) return false;
      const owner = hierarchy.contexts.ownerOfMethod(method);
      if (owner && hierarchy.isMixin(owner) && (isHelperFile(method.file.path) || owner.type.endsWith("Helper")))
        return true;
      return (
        isShared &&
        !!owner &&
        (hierarchy.isUnplaced(owner) || hierarchy.hostsOf(owner).some(this.actions.handlesRequests))
      );
    });
  });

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
