// What `OrderMailer.with(order: order).receipt` gives the mailer's `params[:order]`.
import type { CallNode, DefNode, Node } from "../../ruby/node.js";
import { CONSTANT_READS, argumentsOf, isCall, isOnSelf, literalName } from "../../ruby/syntax.js";
import { is } from "../../ruby/traversal.js";
import { memoizeWeakly } from "../../support/collections.js";
import type { CallSites } from "./call-sites.js";
import { typeOfKept } from "./contents.js";
import { routineOf } from "./frames.js";
import type { Inference } from "./inference.js";
import { localIn } from "./renders.js";
import type { Templates } from "./templates.js";
import { NIL, type Type, UNKNOWN, unionOf } from "./type.js";

const keyOf = memoizeWeakly((call: CallNode): object => ({ call }));

export class MailerParams {
  constructor(
    readonly inference: Inference,
    readonly templates: Templates,
    readonly sites: CallSites,
  ) {}

  /** Undefined if the call is no `params[:key]` in a mailer. */
  of(call: CallNode): Type | undefined {
    const [key] = argumentsOf(call);
    if (
      call.name !== "[]" ||
      key?.type !== "SymbolNode" ||
      !isCall(call.receiver, "params") ||
      !isOnSelf(call.receiver)
    )
      return undefined;
    const { members } = this.inference;
    const { self } = members.hierarchy.contexts.at(call);
    if (
      !self ||
      !members.hierarchy.inherits(self, /^ActionMailer::Base$/) ||
      members.reachedBy(self, "params", false).length > 0
    )
      return undefined;
    const actions = this.templates.actionsRunning(routineOf(call));
    const methods = actions?.flatMap(({ controller, name }) => (name && members.find(controller, name)?.node) || []);
    if (!methods?.length) return UNKNOWN;
    return this.inference.remember(keyOf(call), () =>
      unionOf(new Set(methods), (method) => {
        const sites = this.sites.of(method as DefNode);
        return sites ? unionOf(sites, ({ node }) => this.#givenAt(node, literalName(key)!)) : UNKNOWN;
      }),
    );
  }

  #givenAt(site: Node, key: string): Type {
    const receiver = isCall(site) ? site.receiver : undefined;
    if (is(receiver, CONSTANT_READS)) return NIL;
    const value = isCall(receiver, "with") ? localIn(argumentsOf(receiver)[0], key) : undefined;
    return value ? typeOfKept(value, this.inference) : value === null ? NIL : UNKNOWN;
  }
}
