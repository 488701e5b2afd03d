// Whether a falsy answer can turn true during an object's life, judged by everything that it is computed from.
import { type Node, argumentsOf, closest, findAll, isCall, literalName } from "../../src/api/index.js";
import {
  type Answer,
  type App,
  CONSTANT_READS,
  CONSTANT_WRITES,
  type CallNode,
  LOOPS,
  type Member,
  NO,
  Owner,
  anyOf,
  camelize,
  contains,
  enclosingGuards,
  enclosingMethod,
  finalUseOf,
  guardAfter,
  is,
  isOnSelf,
  isSentToController,
  lastSegment,
  statementsBefore,
  statementsOf,
  unknown,
  words,
} from "../../src/toolkit/index.js";
import { changesDirectly, isForEffect, mayAct } from "./effects.js";
import { Family } from "./family.js";

const MAX_METHODS = 40;
const INPUTS = [
  "CallNode",
  "InstanceVariableReadNode",
  "InstanceVariableOrWriteNode",
  "ClassVariableReadNode",
  "GlobalVariableReadNode",
  "YieldNode",
  "SuperNode",
  "ForwardingSuperNode",
  "XStringNode",
  "InterpolatedXStringNode",
] as const;
const PURE_FUNCTIONS = words(
  "Array Hash Integer Float String format sprintf raise class is_a? kind_of? respond_to? lambda proc",
);
const FIXED_IN_A_REQUEST = words("params request action_name controller_name controller_path");
const KEPT_IN_THE_SESSION = /^(?:session|cookies|flash|current_\w+|\w+_signed_in\?)$/;
const CHANGES_SESSION = words(
  "reset_session sign_in sign_out bypass_sign_in sign_in_and_redirect auto_login login logout",
);
const QUERY =
  /^(?:find_by\w*|where|exists\?|any\?|none\?|count|joins|left_joins|distinct|includes|order|unscoped|all|first|last)$/;
const LOOKS_OUTSIDE = words(
  "ago from_now past? future? today? reload sample exist? file? directory? alive? closed? eof?",
);
const FIXED_AT_BOOT =
  /^(?:Rails\.(?:env|root|configuration|application)|(?:Regexp|Set|Pathname|Gem::Version)\.new|URI\.parse|JSON\.parse|Array\.wrap|Math\.\w+|File\.(?:join|basename|extname|dirname))$/;

/** The nodes that bear on a body's value. An assignment on the way, such as a counter's, does not. */
function inputsOf(body: Node): Node[] {
  const asides = statementsOf(body)
    .slice(0, -1)
    .filter((statement) => is(statement, ["InstanceVariableWriteNode", "InstanceVariableOperatorWriteNode"]));
  return findAll(body, INPUTS).filter((node) => !asides.some((aside) => contains(aside, node)));
}

class Inputs {
  readonly #seen = new Set<Node>();

  constructor(
    readonly home: Family,
    readonly app: App,
  ) {}

  mayChange(body: Node, family: Family): Answer {
    if (this.#seen.has(body)) return NO;
    if (this.#seen.add(body).size > MAX_METHODS) return unknown("it may change in methods beyond the one", body);
    return anyOf(inputsOf(body), (node) => {
      if (is(node, ["InstanceVariableReadNode", "InstanceVariableOrWriteNode"]))
        return family.changesVariable(node.name);
      if (node.type !== "CallNode") return unknown("it may change with what is read", node);
      if (isOnSelf(node)) return this.#ofOwnMethod(node, family);
      if (is(node.receiver, CONSTANT_READS)) return this.#ofConstant(node, node.receiver);
      return LOOKS_OUTSIDE.has(node.name) ? unknown(`\`${node.name}\` may answer differently each time`, node) : NO;
    });
  }

  #ofMethod(call: CallNode, owner: Owner, family: Family): Answer | undefined {
    const { app } = this;
    const member = app.findMethod(owner, call.name);
    if (member?.kind === "accessor") return family.changesVariable(`@${call.name}`);
    if (member?.kind === "column" || member?.kind === "association") return this.#ofAttribute(member, family);
    if (member && member.kind !== "method")
      return unknown(`\`${call.name}\` is ${member.description}, which may change after it is read`, call);
    const { callables } = app.targetsOn(owner, call.name, true);
    if (callables.length === 0) return undefined;
    const result = anyOf(callables, ({ body }) => (body ? this.mayChange(body, family) : NO));
    return result.is === "no" ? family.changesInPlace(call.name) : result;
  }

  #ofAttribute({ name, kind }: Member, family: Family): Answer {
    const answer = family.changesAttribute(name);
    if (answer.is !== "no" || kind === "column") return answer;
    return family.writesRowsOf(camelize(this.app.singularize(name)));
  }

  #ofQuery(call: CallNode, model: string): Answer {
    const { home } = this;
    return home.owner.isClassLevel
      ? unknown(`${home.owner.constant} may outlive the rows that are read`, call)
      : home.writesRowsOf(model);
  }

  #ofOwnMethod(call: CallNode, family: Family): Answer {
    const { name } = call;
    const { owner } = family;
    if (name === "id" && this.app.isModel(owner))
      return /^(?:argument|element)$/.test(finalUseOf(call).use.kind)
        ? NO
        : unknown("`id` is nil until the record is saved, and is read", call);
    const own = this.#ofMethod(call, owner, family);
    if (own) return own;
    if (PURE_FUNCTIONS.has(name)) return NO;
    const model = owner.instanceSide;
    if (model && QUERY.test(name) && this.app.isModel(model)) return this.#ofQuery(call, model.constant);
    const isOfRequest = FIXED_IN_A_REQUEST.has(name) || KEPT_IN_THE_SESSION.test(name);
    if (!isOfRequest || isSentToController(call, this.app).is !== "yes")
      return unknown(`\`${name}\` is not seen to keep its answer`, call);
    const [signIn] = FIXED_IN_A_REQUEST.has(name)
      ? []
      : [...CHANGES_SESSION].flatMap((each) => family.mentionsOf(each));
    if (signIn) return unknown("the session may be changed", signIn);
    const lookup = isCall(call.parent, "[]", "fetch", "dig", "require") ? call.parent : undefined;
    const key = lookup?.receiver === call ? literalName(argumentsOf(lookup)[0]) : undefined;
    return key === undefined ? family.changesInPlace(name) : family.changesEntry(name, key);
  }

  #ofConstant(call: CallNode, constant: Node): Answer {
    const { app, home } = this;
    const name = app.resolveConstant(constant) ?? "";
    if (FIXED_AT_BOOT.test(`${name}.${call.name}`)) return NO;
    const [definition] = app.definitionsOf(name);
    if (is(definition, CONSTANT_WRITES)) {
      const change = app
        .nodesNamed(lastSegment(name))
        .find((node) => changesDirectly(node) && app.resolveConstant(node) === name);
      return change ? unknown(`${name} may be changed`, change) : home.changesInPlace(lastSegment(name));
    }
    const owner = Owner.of(name).singleton;
    const isQuery = QUERY.test(call.name) || (app.isModel(owner.instances) && !app.findMethod(owner, call.name));
    if (isQuery) return this.#ofQuery(call, name);
    return (
      this.#ofMethod(call, owner, new Family(owner, app)) ??
      unknown(`\`${name}.${call.name}\` is not seen to keep its answer`, call)
    );
  }
}

/** `member || enrol`, `enrol unless member`, or `return if member` with more to follow. */
function isRemedied(call: Node): boolean {
  const method = enclosingMethod(call);
  const isFalsyAt = (step: Node): boolean =>
    [...enclosingGuards(step), ...[...statementsBefore(step)].map(guardAfter)].some(
      (guard) => guard?.test === call && !guard.outcome,
    );
  return !!method && findAll(method, ["CallNode"]).some((step) => mayAct(step) && isFalsyAt(step));
}

/** Whether a caller expects a new answer: it waits for one, acts on a falsy one, or asks twice with an action between. */
function asksAgain(name: string, family: Family): Answer {
  const calls = family.mentionsOf(name).filter((node) => isCall(node) && isOnSelf(node));
  const poll = calls.find((call) => closest(call, LOOPS) ?? isCall(closest(call, ["BlockNode"])?.parent, "loop"));
  if (poll) return unknown("a loop may be waiting for another answer", poll);
  const remedy = calls.find(isRemedied);
  if (remedy) return unknown("a falsy answer may be put right", remedy);
  const again = calls.find((call, index) => {
    const [before, method] = [calls[index - 1], enclosingMethod(call)];
    if (!before || !method || enclosingMethod(before) !== method) return false;
    const isAction = (step: CallNode): boolean =>
      step.order > before.order && step.order < call.order && !contains(step, before) && isForEffect(step);
    return findAll(method, ["CallNode"]).some(isAction);
  });
  return again ? unknown("the steps in between may change it before it is asked again", again) : NO;
}

/** Whether the object, its class or the session may make a remembered value out of date. */
export function mayChangeLater(value: Node, methodName: string, app: App): Answer {
  const owner = app.selfAt(value);
  if (!owner || owner === Owner.OBJECT) return unknown("other methods may change it, since `self` is not known", value);
  const family = new Family(owner, app);
  const answer = new Inputs(family, app).mayChange(value, family);
  return answer.is === "no" ? asksAgain(methodName, family) : answer;
}
