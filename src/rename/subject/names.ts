// Every spelling that changes, and the classes on which it does.
import type { App } from "../../project/app.js";
import type { Owner } from "../../project/classes/owners.js";
import type { CallNode } from "../../ruby/node.js";
import { argumentsOf, callTaking, isCall, literalName, optionOf } from "../../ruby/syntax.js";
import { reachable, words } from "../../support/collections.js";
import { ownersOfType, unionOfOwners } from "../owners.js";
import { DYNAMIC_FINDER, OF_KIND, OF_MACRO } from "./spellings.js";
import type { Subject } from "./subject.js";

export interface Name {
  readonly from: string;
  readonly to: string;
  /** The classes that have it, and the modules and base classes that define it for them. */
  readonly holders: ReadonlySet<Owner>;
}

export const DELEGATES = /^(?:delegate|def_(?:instance_)?delegators?)$/;

/** The calls of macros in some classes and their ancestors that are given one of these names. */
function macrosNaming(owners: Iterable<Owner>, names: readonly string[], app: App): CallNode[] {
  const constants = new Set([...owners].flatMap((owner) => app.ancestorsOf(owner).map(({ constant }) => constant)));
  const isNamed = (call: CallNode): boolean =>
    argumentsOf(call).some((each) => names.includes(literalName(each) ?? "")) ||
    names.some((name) => optionOf(call, name));
  return [...constants].flatMap((constant) =>
    app.declarationsOf(constant).flatMap(({ node }) => (isCall(node) && isNamed(node) ? node : [])),
  );
}

/** What a delegation sends its names to: a reader's name, `@variable` or a constant. */
export const targetOfDelegation = (call: CallNode): string | undefined =>
  literalName(call.name === "delegate" ? optionOf(call, "to") : argumentsOf(call)[0]);

export class Names {
  readonly #names = new Map<string, Name>();
  /** The delegations that are renamed, each with the names in it that are. */
  readonly delegated = new Map<CallNode, Set<string>>();
  readonly main: Name;

  constructor(
    readonly subject: Subject,
    readonly app: App,
  ) {
    const { from, to, kind, owners } = subject;
    const holders = kind === "column" ? this.#withOwnMixins(owners) : this.#withOverrides(owners, from, to);
    const macros = macrosNaming(holders, [from, to], app);
    const isConfirmed = macros.some((call) => call.name === "validates" && optionOf(call, "confirmation"));
    const patterns = [...macros.map(({ name }) => name), isConfirmed ? "validates_confirmation_of" : ""]
      .map((macro) => OF_MACRO[macro] ?? "")
      .concat(/[?!]$/.test(from) ? "%" : OF_KIND[kind]);
    const spelled = (pattern: string, name: string): string =>
      pattern.replace("%", name).replace("@", app.singularize(name));
    for (const pattern of words(patterns.join(" "))) {
      const name = spelled(pattern, from);
      // `md5_was` may be a column of its own.
      const isOwnColumn = pattern !== "%" && name.replace(/[?=]$/, "") !== from && app.columnOf(owners[0]!, name);
      if (!isOwnColumn && name !== spelled(pattern, to)) this.#add(name, spelled(pattern, to), holders);
    }
    this.main = this.#names.get(from)!;
    const singletons = [...holders].map((each) => (app.isMixin(each) ? each.host : each.singleton));
    if (macros.some(({ name }) => name === "enum") && app.pluralize(from) !== app.pluralize(to))
      this.#add(app.pluralize(from), app.pluralize(to), singletons);
    for (const name of this.#names.values()) this.#followDelegations(name);
  }

  get all(): Name[] {
    return [...this.#names.values()];
  }

  get(spelling: string): Name | undefined {
    return this.#names.get(spelling) ?? this.#finder(spelling);
  }

  /** The name that a key of a mass assignment calls. */
  writerOf(spelling: string): Name | undefined {
    return this.#names.get(`${spelling}=`);
  }

  #add(from: string, to: string, holders: Iterable<Owner>): void {
    const known = this.#names.get(from)?.holders as Set<Owner> | undefined;
    if (known) for (const holder of holders) known.add(holder);
    else this.#names.set(from, { from, to, holders: new Set(holders) });
  }

  #finder(spelling: string): Name | undefined {
    const { kind, from, to, owners } = this.subject;
    const [, head, list = "", bang] = DYNAMIC_FINDER.exec(spelling) ?? [];
    const columns = list === from ? [from] : list.split("_and_");
    if (kind !== "column" || !columns.includes(from)) return undefined;
    const renamed = columns.map((each) => (each === from ? to : each)).join("_and_");
    return {
      from: spelling,
      to: `${head}${renamed}${bang}`,
      holders: new Set(owners.map(({ singleton }) => singleton)),
    };
  }

  /** The models, and the modules and base classes that no other class has. */
  #withOwnMixins(models: readonly Owner[]): Set<Owner> {
    const { app } = this;
    const isOwn = (above: Owner): boolean =>
      app.isMixin(above) && app.hostsOf(above).every((host) => models.includes(host));
    return new Set([...models, ...models.flatMap(app.ancestorsOf).filter(isOwn)]);
  }

  /** A definition above is shared with all its heirs, and theirs with what stands above them. */
  #withOverrides(starts: readonly Owner[], from: string, to: string): Set<Owner> {
    const { app } = this;
    const name = this.subject.isUnderWay ? to : from;
    const defines = (owner: Owner): boolean =>
      app.ownMethods(owner, name).length + app.ownMethods(owner, `${name}=`).length > 0;
    /** `class_attribute` and its kin serve both sides. */
    const otherSides = (owner: Owner): Owner[] =>
      app.ownMethods(owner, name).flatMap(({ node }) => {
        const sides = [owner.instances, owner.instances.singleton, owner.instances.host];
        return sides.filter((side) => app.ownMethods(side, name).some((each) => each.node === node));
      });
    return reachable(starts, (owner) => [
      ...(defines(owner) || starts.includes(owner) ? app.descendantsOf(owner) : []),
      ...app.ancestorsOf(owner).filter(defines),
      ...otherSides(owner),
    ]);
  }

  /** A class that delegates a name to a holder becomes one, unless it has the new name. */
  #followDelegations(name: Name): void {
    const { app } = this;
    const calls = [name.from, ...(this.subject.isUnderWay ? [name.to] : [])]
      .flatMap((each) => app.nodesNamed(each))
      .flatMap((node) => {
        const call = literalName(node) === undefined ? undefined : callTaking(node);
        const isSent = call?.name === "delegate" || (call && argumentsOf(call)[0] !== node);
        return call && isSent && DELEGATES.test(call.name) ? [{ call, isRenamed: literalName(node) === name.to }] : [];
      });
    for (let size = 0; size < name.holders.size;) {
      size = name.holders.size;
      for (const { call, isRenamed } of calls) this.#follow(call, name, isRenamed);
    }
  }

  #follow(call: CallNode, name: Name, isRenamed: boolean): void {
    const { app } = this;
    const [target, { definee }] = [targetOfDelegation(call), app.contextAt(call)];
    if (!target || !definee) return;
    const receivers = unionOfOwners(app.hostsOf(definee), (host) => ownersOfType(app.typeOfReader(host, target)));
    if (!receivers?.every((each) => name.holders.has(each))) return;
    const given = optionOf(call, "prefix");
    const prefix = given && given.type !== "FalseNode" ? `${literalName(given) ?? target}_` : "";
    const hasOwnName = /delegator$/.test(call.name) && argumentsOf(call).length > 2;
    const heirs = [...app.descendantsOf(definee)];
    if (!hasOwnName && !isRenamed && heirs.some((heir) => app.findMethod(heir, prefix + name.to))) return;
    this.delegated.set(call, new Set([...(this.delegated.get(call) ?? []), name.from]));
    if (!hasOwnName) this.#add(prefix + name.from, prefix + name.to, heirs);
  }
}
