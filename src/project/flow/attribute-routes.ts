import type { CallNode, Node } from "../../ruby/node.js";
import { argumentsOf, callTaking, isCall, isOnSelf, literalName } from "../../ruby/syntax.js";
import { getOrCreate, memoize } from "../../support/collections.js";
import type { CallSite, Callers } from "../calls/callers.js";
import { type Callable, isDistinctive } from "../calls/targets.js";
import type { Member, Members } from "../classes/members.js";
import { Owner } from "../classes/owners.js";
import { Wording } from "../search/corpus.js";
import type { NamedRoutes } from "./named-routes.js";
import { NOWHERE, type Route, guessed, joinRoutes, outside, through } from "./route.js";
import type { VariableRoutes } from "./variable-routes.js";

/** A value inside an attribute's, with its key if that is known. */
interface Content {
  readonly key?: string;
}

type OnReceiver = Node & Pick<CallNode, "receiver">;

const AS_SYMBOL = new Wording({
  before: /(?:(?:attr|store|accessor)\w*:?[\s([]+|,\s*(?:#[^\n]{0,200}\n\s*)?)[:"']|%[iw].[\w\s]{0,300}/,
});
const CLASS_WIDE = /^(?:class_attribute|config_accessor|\w*[cm]attr_)/;

/** Where a value is read that has been given to a writer, which is no `def` of the project's. */
export class AttributeRoutes {
  readonly #byName = new Map<string, Route>();

  constructor(
    readonly members: Members,
    readonly callers: Callers,
    readonly named: NamedRoutes,
    readonly variables: VariableRoutes,
  ) {}

  #receiversOf(call: OnReceiver): Owner[] {
    const { types } = this.callers;
    const owners = isOnSelf(call) ? types.likelySelvesAt(call) : [types.of(call.receiver!) ?? []].flat();
    return owners.some((owner) => this.members.hierarchy.isUnplaced(owner))
      ? []
      : owners.flatMap((owner) => this.members.hierarchy.hostsOf(owner));
  }

  /** From `receiver.name = value`, or from a value that is put into what `receiver.name` gives. */
  from(call: OnReceiver, name: string, content?: Content): Route {
    const [route, anonymous] = [this.#fromNamedClasses(call, name, content), this.#fromAnonymousClasses(name)];
    return anonymous.hops.length > 0 ? joinRoutes([route, anonymous]) : route;
  }

  /** No type says which objects have these. */
  readonly #fromAnonymousClasses = memoize((name: string): Route => {
    const files = /^\w+$/.test(name) ? this.members.hierarchy.corpus.filesMentioning(name, AS_SYMBOL) : [];
    const accessors = files.flatMap((file) => this.variables.anonymousAccessorsIn(file, name));
    return guessed(joinRoutes(accessors.map((node) => this.variables.fromOwner(undefined, `@${name}`, node))));
  });

  #fromNamedClasses(call: OnReceiver, name: string, content?: Content): Route {
    const owners = this.#receiversOf(call);
    // A mixin's hosts mostly have one definition in common.
    const byDefinition = new Map(owners.map((owner) => [this.#memberOf(owner, name), owner]));
    if (owners.length > 0)
      return joinRoutes([...byDefinition.values()].map((owner) => this.fromOwner(owner, name, call, content)));
    const members = this.#accessorsNamed(name);
    if (members.length === 0) return this.#fromUnknownAttribute(call, name, content);
    const route = this.#fromAccessorsNamed(name);
    return isDistinctive(name) ? route : joinRoutes([route, this.#fromUnknownAttribute(call, name, content)]);
  }

  /** Whether a call may reach an accessor that the project declares. */
  hasAccessor(call: OnReceiver, name: string): boolean {
    const owners = this.#receiversOf(call);
    if (owners.length === 0) return this.#accessorsNamed(name).length > 0;
    return owners.some((owner) => this.#accessorsNamed(name).includes(this.members.find(owner, name)!));
  }

  /** The mentions of the variables that a reader may hand out. */
  variablesBehind(call: OnReceiver, name: string): CallSite[] {
    const owners = this.#receiversOf(call);
    const members =
      owners.length > 0 ? owners.flatMap((owner) => this.members.find(owner, name) ?? []) : this.#accessorsNamed(name);
    return members.flatMap(({ owner, node }) => (node ? this.variables.mentionsIn(owner, `@${name}`, node) : []));
  }

  /** What any class's macros give that name, as long as it keeps the very object. */
  readonly #accessorsNamed = memoize((name: string): Member[] => {
    const { corpus, contexts } = this.members.hierarchy;
    const members = corpus.named(name, AS_SYMBOL).flatMap((node) => {
      const owner = literalName(node) === undefined ? undefined : contexts.at(node).definee;
      return owner ? this.members.own(owner, name) : [];
    });
    return [...new Set(members)].filter(
      ({ kind, node }) => node && (kind === "accessor" || (kind === "attribute" && !isCall(node, "serialize", "enum"))),
    );
  });

  readonly #fromAccessorsNamed = memoize((name: string): Route =>
    guessed(joinRoutes(this.#accessorsNamed(name).map(({ owner, node }) => this.fromAccessor(owner, name, node!)))),
  );

  /** Where mass assignment puts the value under a key: the writers that the project defines, and the accessors. */
  writersOf(
    owner: Owner | undefined,
    name: string,
    place: Node,
  ): { readonly methods: readonly Callable[]; readonly route: Route } {
    const { targets } = this.callers;
    if (owner) {
      const { callables } = targets.on(owner, `${name}=`, true);
      const isUnknownColumn = !this.members.find(owner, `${name}=`) && this.members.models.isModel(owner);
      return {
        methods: callables,
        route: callables.length > 0 || isUnknownColumn ? NOWHERE : this.fromOwner(owner, name, place),
      };
    }
    return { methods: targets.methodsNamed(`${name}=`), route: this.#fromAccessorsNamed(name) };
  }

  /** An attribute of a gem's object, such as `config.x.name` or `session`, may be read by that name anywhere. */
  #fromUnknownAttribute(place: Node, name: string, content?: Content): Route {
    const known = `${name} ${content ? (content.key === undefined ? "?" : `:${content.key}`) : ""}`;
    const route = getOrCreate(this.#byName, known, () => this.#readsByName(name, content));
    return { ...route, gap: outside(`stored in \`${name}\`, which is not the project's,`, place).gap };
  }

  #readsByName(name: string, content?: Content): Route {
    const key = content?.key;
    const { corpus } = this.members.hierarchy;
    const { hops, names } = this.variables.fromAnyReader(name);
    const asKey = corpus.named(name).flatMap((node) => {
      const lookup = node.type === "SymbolNode" ? callTaking(node) : undefined;
      return isCall(lookup, "[]", "fetch") &&
        argumentsOf(lookup)[0] === node &&
        isCall(lookup.receiver, "config", "configuration", "x")
        ? [lookup]
        : [];
    });
    const reads = key === undefined ? hops : hops.filter(({ node }) => corpus.occurrences(key).has(node.file));
    return joinRoutes([
      { hops: reads, names: key === undefined ? names : [] },
      through(asKey, false),
      content ? NOWHERE : this.named.toChangesOf(name),
    ]);
  }

  #memberOf(owner: Owner, name: string): Member | undefined {
    return this.members.find(owner, `${name}=`) ?? this.members.find(owner, name);
  }

  fromOwner(owner: Owner, name: string, place: Node, content?: Content): Route {
    const member = this.#memberOf(owner, name);
    // ActiveRecord casts what it is given into a new object, though not what is put into a value that it has cast.
    const isCast =
      member?.kind === "column" || member?.kind === "association" || isCall(member?.node, "serialize", "enum");
    if (isCast) return content ? guessed(this.variables.fromReader(owner, name)) : NOWHERE;
    if (!member?.node || member.kind === "delegation") return this.#fromUnknownAttribute(place, name, content);
    return this.fromAccessor(member.owner, name, member.node);
  }

  /** From the storage behind `attr_accessor`, `class_attribute` and their kin. */
  fromAccessor(owner: Owner, name: string, declaration: Node): Route {
    const isClassWide = isCall(declaration) && CLASS_WIDE.test(declaration.name);
    const instance = owner.instanceSide ?? owner;
    const isOnClassToo =
      isClassWide || this.members.own(instance.singleton, name).some(({ node }) => node === declaration);
    const owners = isOnClassToo ? [instance, instance.singleton, instance.host] : [owner];
    const variable = this.variables.fromOwner(
      isClassWide ? undefined : owner,
      isClassWide ? `@@${name}` : `@${name}`,
      declaration,
    );
    // A record, a store and a struct give their values by key too.
    const isKeyed = isCall(declaration, "attribute", "store", "store_accessor", "new");
    const byKey = isKeyed ? [this.named.fromKeyNear(declaration, name), this.named.toChangesOf(name)] : [];
    return joinRoutes([variable, ...byKey, ...owners.map((each) => this.variables.fromReader(each, name))]);
  }
}
