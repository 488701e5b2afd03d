import { isLocalMention, localOf, readsReachedBy } from "../../ruby/locals.js";
import type { CallNode, DefNode, Node } from "../../ruby/node.js";
import {
  CALL_UPDATES,
  CONSTANT_READS,
  CONSTANT_WRITES,
  type ConstantWrite,
  argumentsOf,
  callTaking,
  isCall,
  isOnSelf,
  lastSegment,
  literalName,
  literalNames,
} from "../../ruby/syntax.js";
import { findAll, is } from "../../ruby/traversal.js";
import { getOrCreate, memoize, once } from "../../support/collections.js";
import type { CallSite, Callers } from "../calls/callers.js";
import { type Callable, isDistinctive } from "../calls/targets.js";
import type { Member, Members } from "../classes/members.js";
import { Owner } from "../classes/owners.js";
import { foldersAbove, isTestFile, isView } from "../layout.js";
import { Wording } from "../search/corpus.js";
import type { ConstantReferences } from "./constant-references.js";
import { NamedRoutes } from "./named-routes.js";
import { EVERYDAY_VARIABLES, TIDY_ANCESTORS } from "./outside-methods.js";
import { assignmentBefore, isOfOtherClass } from "./ruled-out-reads.js";
import { NOWHERE, type Route, guessed, joinRoutes, outside, through, unfollowed } from "./route.js";

export type { Route };

/** A value inside an attribute's, with its key if that is known. */
interface Content {
  readonly key?: string;
}

type OnReceiver = Node & Pick<CallNode, "receiver">;

const AS_SYMBOL = new Wording({
  before: /(?:(?:attr|store|accessor)\w*:?[\s([]+|,\s*(?:#[^\n]{0,200}\n\s*)?)[:"']|%[iw].[\w\s]{0,300}/,
});
const WITHOUT_SYMBOL = new Wording({ after: /[ (]+[^\s:(]/ });
const VARIABLE = /^(?:Instance|Class|Global)Variable/;
const VARIABLE_READ = /Variable(?:Read|OrWrite|AndWrite|OperatorWrite)Node$/;
const CLASS_WIDE = /^(?:class_attribute|config_accessor|\w*[cm]attr_)/;

/** Where a value can be read again after it has been stored or returned. */
export class Routes {
  readonly named: NamedRoutes;
  readonly #variables = new Map<string, Route>();

  constructor(
    readonly members: Members,
    readonly callers: Callers,
    readonly references: ConstantReferences,
  ) {
    this.named = new NamedRoutes(members.hierarchy.corpus);
  }

  /** From an assignment, a parameter or a target of any kind of variable. */
  fromWrite(write: Node): Route {
    if (isLocalMention(write)) {
      const reads = readsReachedBy(write).filter((read) => !isOfOtherClass(read, write));
      return joinRoutes([through(reads, true), this.#ifSlip(write)]);
    }
    if (is(write, CONSTANT_WRITES)) return this.fromConstant(write);
    if (is(write, CALL_UPDATES)) return this.fromAttribute(write, write.readName);
    if (write.type === "CallTargetNode") return this.fromAttribute(write, write.name.slice(0, -1));
    return VARIABLE.test(write.type)
      ? this.fromVariable(write, (write as Node & { name: string }).name)
      : unfollowed("assigned in a way that is not followed", write);
  }

  fromConstant(write: ConstantWrite): Route {
    const { definitions, corpus } = this.members.hierarchy;
    const name = definitions.nameOf(write);
    const all = this.references.to(name);
    // A script's constant may share its name with a class of the app.
    const hasRival =
      !definitions.isOnlyOneOfItsName(name) && definitions.of(name).some((other) => !is(other, CONSTANT_WRITES));
    const isAssignedElsewhere = definitions.of(name).some(({ file }) => file.path !== write.file.path);
    const hops = all.hops.flatMap((hop): CallSite[] => {
      if (hop.node.file.path === write.file.path || !(hasRival || isAssignedElsewhere)) return [hop];
      const own = assignmentBefore(hop.node, lastSegment(name));
      const isOthers = hasRival || (is(own, CONSTANT_WRITES) && definitions.nameOf(own) === name);
      return isOthers ? [] : [{ ...hop, isCertain: false }];
    });
    const route = { ...all, hops };
    if (write.file === corpus.files.source(write.file.path)) return route;
    // An earlier pass has changed this file, and may have brought the constant in.
    const reads = write.file
      .tree!.named(lastSegment(name))
      .filter((node) => is(node, CONSTANT_READS) && this.references.mayMean(node, name));
    return joinRoutes([route, through(reads, true)]);
  }

  /** A local that explicit-self may turn into an attribute, in the same run or a later one. */
  #ifSlip(write: Parameters<typeof localOf>[0]): Route {
    const { name, isParameter, reads, mentions } = localOf(write);
    if (
      isParameter ||
      (mentions[0]!.type === "LocalVariableWriteNode" && reads.some(({ order }) => order > mentions[0]!.order))
    )
      return NOWHERE;
    const self = this.callers.types.selfAt(write);
    return self && this.members.find(self, `${name}=`) ? guessed(this.#fromAttributeOf(self, name, write)) : NOWHERE;
  }

  /** From `@name`, `@@name` or `$name` at a place in the code, or else of an object that is not known. */
  fromVariable(place: Node, name: string, isOfSelf = true): Route {
    if (!isOfSelf)
      return guessed(joinRoutes([this.#fromVariableOf(Owner.OBJECT, name, place), this.fromAnyReader(name.slice(1))]));
    return joinRoutes(this.#holdersOf(place, name).map((self) => this.#fromVariableOf(self, name, place)));
  }

  /** From an instance variable, where `self` may be known better than its place tells. */
  fromVariableOfHeir(write: Node & { readonly name: string }, self: Owner | undefined): Route {
    return self ? this.#fromVariableOf(self, write.name, write) : this.fromVariable(write, write.name);
  }

  /** The reads and writes that may be of the same variable. */
  mentionsOfVariable(place: Node, name: string): CallSite[] {
    return this.#holdersOf(place, name).flatMap((self) => this.#mentionsOf(self, name, place));
  }

  #holdersOf(place: Node, variable: string): (Owner | undefined)[] {
    const selves = /^(?:\$|@@)/.test(variable) ? [] : this.callers.types.likelySelvesAt(place);
    return selves.length > 0 ? selves : [undefined];
  }

  #mentionsOf(owner: Owner | undefined, name: string, place: Node): CallSite[] {
    const isInstanceVariable = /^@(?!@)/.test(name);
    const isShared = owner ? owner === Owner.OBJECT || this.callers.rendersViews(owner) : true;
    const isExample = (node: Node): boolean => /_(?:spec|test)\.rb$/.test(node.file.path);
    return this.members.hierarchy.corpus.named(name).flatMap((node): CallSite[] => {
      if (!VARIABLE.test(node.type)) return [];
      // Classes that are not related have class variables of their own.
      if (!isInstanceVariable) return [{ node, isCertain: name.startsWith("$") || node.file === place.file }];
      if (node.file !== place.file) {
        if (isView(node.file.path) && (!isShared || isTestFile(place.file.path))) return [];
        if (!owner && isExample(place) && (isExample(node) || !isTestFile(node.file.path))) return [];
      }
      const match = this.callers.mayBeSelfAt(node, owner, place);
      return match === "no" ? [] : [{ node, isCertain: match === "yes" }];
    });
  }

  #fromVariableOf(owner: Owner | undefined, name: string, place: Node): Route {
    const route = getOrCreate(this.#variables, `${owner?.type ?? place.file.path} ${name}`, () => {
      const attribute = name.replace(/^@+/, "");
      const holders = this.#accessorsOf(owner, name, place);
      const isSetting = holders.some((holder) => this.members.own(holder, `${attribute}=`).length > 0);
      return joinRoutes([
        isSetting && this.isInGem(place)
          ? outside(`made the value of \`${attribute}\`, a setting for the gem's users,`, place)
          : NOWHERE,
        {
          hops: this.#mentionsOf(owner, name, place).filter(({ node }) => VARIABLE_READ.test(node.type)),
          names: [name],
        },
        { hops: this.callers.among(this.callers.names.lookupsOfVariable(name), owner, place), names: [] },
        ...holders.map((holder) => this.fromReader(holder, attribute)),
        owner && this.#mayHaveComputedReader(owner, attribute) ? guessed(this.fromReader(owner, attribute)) : NOWHERE,
        this.#isInternal(attribute) ? this.fromAnyReader(attribute.slice(1)) : NOWHERE,
        ...this.members.hierarchy.corpus
          .named("instance_values")
          .filter((call) => isCall(call) && this.callers.mayBeSentTo(call, owner, place) === "yes")
          .map((call) => unfollowed("handed out by `instance_values`", call)),
        // A controller's test reads it by `assigns(:name)`.
        owner?.type.endsWith("Controller") ? this.#assignsOf(attribute) : NOWHERE,
      ]);
    });
    const isGems = owner && (route.hops.length === 0 || EVERYDAY_VARIABLES.has(name));
    const base = isGems && this.outsideAncestorsOf(owner).find((ancestor) => !TIDY_ANCESTORS.test(ancestor));
    return base ? joinRoutes([route, outside(`put in \`${name}\`, which ${base} can reach,`, place)]) : route;
  }

  #assignsOf(name: string): Route {
    const { hops } = this.named.toChangesOf(name);
    return { hops: hops.filter(({ node }) => isCall(node, "assigns")), names: [] };
  }

  /** `attr_internal :name` keeps its value in `@_name`. */
  #isInternal(variable: string): boolean {
    if (!variable.startsWith("_")) return false;
    return ["attr_internal", "attr_internal_reader", "attr_internal_accessor"]
      .flatMap((macro) => this.members.hierarchy.corpus.named(macro))
      .some((call) => isCall(call) && literalNames(argumentsOf(call)).includes(variable.slice(1)));
  }

  /** The names in `class_eval "def #{name}; @#{name}; end"`. */
  readonly #evaluatedVariables = once(() =>
    ["class_eval", "module_eval"]
      .flatMap((name) => this.members.hierarchy.corpus.named(name))
      .flatMap((call) => (isCall(call) && call.arguments ? findAll(call.arguments, ["EmbeddedStatementsNode"]) : []))
      .filter(({ file, start }) => file.raw[start - 1] === "@"),
  );

  /** `attr_reader(*NAMES)`, and an `attr_accessor name` in a loop or a macro. */
  readonly #computedAccessors = once(() =>
    ["attr_reader", "attr_accessor"]
      .flatMap((macro) => this.members.hierarchy.corpus.named(macro, WITHOUT_SYMBOL))
      .flatMap((call) => (isCall(call) ? argumentsOf(call) : []))
      .filter((name) => literalName(name) === undefined),
  );

  #mayHaveComputedReader(owner: Owner, name: string): boolean {
    const { hierarchy } = this.members;
    return [...this.#computedAccessors(), ...this.#evaluatedVariables()].some((given) => {
      if (this.callers.names.spellingOf(given)?.test(name) === false) return false;
      const [home = "Object"] = hierarchy.definitions.nestingOf(given);
      return [owner.instances, owner.instances.singleton].some((side) =>
        hierarchy.relativesOf(side).has(Owner.of(home)),
      );
    });
  }

  isInGem({ file }: Node): boolean {
    const { files } = this.members.hierarchy.corpus;
    const hasGemspec = (folder: string): boolean => files.list(folder).some((name) => name.endsWith(".gemspec"));
    return !isTestFile(file.path) && foldersAbove(file.path).some(hasGemspec);
  }

  outsideAncestorsOf(owner: Owner): string[] {
    const { hierarchy } = this.members;
    return hierarchy
      .hostsOf(owner)
      .flatMap(hierarchy.ancestorsOf)
      .map(({ constant }) => constant)
      .filter((name) => !hierarchy.definitions.exists(name));
  }

  /** The owners whose `attr_reader` or `cattr_reader` hands out a variable. */
  #accessorsOf(owner: Owner | undefined, variable: string, place: Node): Owner[] {
    const { hierarchy } = this.members;
    const [lexical] = hierarchy.definitions.nestingOf(place);
    const relatives = owner ? [...hierarchy.relativesOf(owner)] : [];
    const holders = variable.startsWith("@@") && lexical ? [Owner.of(lexical), Owner.of(lexical).singleton] : relatives;
    return holders.filter((holder) =>
      this.members.own(holder, variable.replace(/^@+/, "")).some(({ kind }) => kind === "accessor"),
    );
  }

  fromReader(owner: Owner | undefined, name: string, place?: Node): Route {
    return { hops: this.callers.of(owner, name, place), names: [name] };
  }

  /** From a reader of an object whose class is not known. */
  readonly fromAnyReader = memoize((name: string): Route => ({ hops: this.callers.ofAnyClass(name), names: [name] }));

  fromReturn(method: DefNode): Route {
    const job = method.name === "perform" ? this.members.hierarchy.contexts.ownerOfMethod(method) : undefined;
    const route = joinRoutes([
      { hops: this.callers.ofMethod(method), names: [method.name] },
      this.named.toSupersInBlocks(method.name),
      job ? this.fromReader(job.singleton, "perform_now") : NOWHERE,
    ]);
    return this.callers.canAllBeFound(method.name)
      ? route
      : joinRoutes([route, unfollowed(`returned by \`${method.name}\`, whose callers cannot all be told,`, method)]);
  }

  #receiversOf(call: OnReceiver): Owner[] {
    const { types } = this.callers;
    const owners = isOnSelf(call) ? types.likelySelvesAt(call) : [types.of(call.receiver!) ?? []].flat();
    return owners.some((owner) => this.members.hierarchy.isUnplaced(owner))
      ? []
      : owners.flatMap((owner) => this.members.hierarchy.hostsOf(owner));
  }

  /** From `receiver.name = value`, or from a value that is put into what `receiver.name` gives. */
  fromAttribute(call: OnReceiver, name: string, content?: Content): Route {
    const owners = this.#receiversOf(call);
    // A mixin's hosts mostly have one definition in common.
    const byDefinition = new Map(owners.map((owner) => [this.#memberOf(owner, name), owner]));
    if (owners.length > 0)
      return joinRoutes([...byDefinition.values()].map((owner) => this.#fromAttributeOf(owner, name, call, content)));
    const members = this.#accessorsNamed(name);
    const isOwn = isDistinctive(name) && members.length > 0;
    const route = this.#fromAccessorsNamed(name);
    return isOwn ? route : joinRoutes([route, this.#fromUnknownAttribute(call, name, content)]);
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
    return members.flatMap(({ owner, node }) => (node ? this.#mentionsOf(owner, `@${name}`, node) : []));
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
        route: callables.length > 0 || isUnknownColumn ? NOWHERE : this.#fromAttributeOf(owner, name, place),
      };
    }
    return { methods: targets.methodsNamed(`${name}=`), route: this.#fromAccessorsNamed(name) };
  }

  /** An attribute of a gem's object, such as `config.x.name` or `session`, may be read by that name anywhere. */
  #fromUnknownAttribute(place: Node, name: string, content?: Content): Route {
    const key = content?.key;
    const { corpus } = this.members.hierarchy;
    const { hops, names } = this.fromAnyReader(name);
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
      outside(`stored in \`${name}\`, which is not the project's,`, place),
    ]);
  }

  #memberOf(owner: Owner, name: string): Member | undefined {
    return this.members.find(owner, `${name}=`) ?? this.members.find(owner, name);
  }

  #fromAttributeOf(owner: Owner, name: string, place: Node, content?: Content): Route {
    const member = this.#memberOf(owner, name);
    // ActiveRecord casts what it is given into a new object, though not what is put into a value that it has cast.
    const isCast =
      member?.kind === "column" || member?.kind === "association" || isCall(member?.node, "serialize", "enum");
    if (isCast) return content ? guessed(this.fromReader(owner, name)) : NOWHERE;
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
    const variable = this.#fromVariableOf(
      isClassWide ? undefined : owner,
      isClassWide ? `@@${name}` : `@${name}`,
      declaration,
    );
    // A record, a store and a struct give their values by key too.
    const isKeyed = isCall(declaration, "attribute", "store", "store_accessor", "new");
    const byKey = isKeyed ? [this.named.fromKeyNear(declaration, name), this.named.toChangesOf(name)] : [];
    return joinRoutes([variable, ...byKey, ...owners.map((each) => this.fromReader(each, name))]);
  }
}
