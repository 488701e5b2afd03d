import type { Node } from "../../ruby/node.js";
import type { SourceFile } from "../../ruby/source-file.js";
import { argumentsOf, callTaking, isCall, literalName, literalNames } from "../../ruby/syntax.js";
import { findAll } from "../../ruby/traversal.js";
import { getOrCreate, memoize, once } from "../../support/collections.js";
import type { CallSite, Callers } from "../calls/callers.js";
import type { Members } from "../classes/members.js";
import { Owner } from "../classes/owners.js";
import { foldersAbove, isTestFile, isView } from "../layout.js";
import { Wording } from "../search/corpus.js";
import type { NamedRoutes } from "./named-routes.js";
import { EVERYDAY_VARIABLES, TIDY_ANCESTORS } from "./outside-methods.js";
import { NOWHERE, type Route, guessed, joinRoutes, outside, unfollowed } from "./route.js";

const WITHOUT_SYMBOL = new Wording({ after: /[ (]+[^\s:(]/ });
export const VARIABLE = /^(?:Instance|Class|Global)Variable/;
const VARIABLE_READ = /Variable(?:Read|OrWrite|AndWrite|OperatorWrite)Node$/;

/** Where an instance, class or global variable is read, by its name or through a reader. */
export class VariableRoutes {
  readonly #known = new Map<string, Route>();

  constructor(
    readonly members: Members,
    readonly callers: Callers,
    readonly named: NamedRoutes,
  ) {}

  /** From `@name`, `@@name` or `$name` at a place in the code, or else of an object that is not known. */
  from(place: Node, name: string, isOfSelf = true): Route {
    if (!isOfSelf)
      return guessed(joinRoutes([this.fromOwner(Owner.OBJECT, name, place), this.fromAnyReader(name.slice(1))]));
    return joinRoutes(this.#holdersOf(place, name).map((self) => this.fromOwner(self, name, place)));
  }

  /** From an instance variable, where `self` may be known better than its place tells. */
  fromHeir(write: Node & { readonly name: string }, self: Owner | undefined): Route {
    return self ? this.fromOwner(self, write.name, write) : this.from(write, write.name);
  }

  /** The reads and writes that may be of the same variable. */
  mentionsAt(place: Node, name: string): CallSite[] {
    return this.#holdersOf(place, name).flatMap((self) => this.mentionsIn(self, name, place));
  }

  #holdersOf(place: Node, variable: string): (Owner | undefined)[] {
    const selves = /^(?:\$|@@)/.test(variable) ? [] : this.callers.types.likelySelvesAt(place);
    return selves.length > 0 ? selves : [undefined];
  }

  mentionsIn(owner: Owner | undefined, name: string, place: Node): CallSite[] {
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

  fromOwner(owner: Owner | undefined, name: string, place: Node): Route {
    const route = getOrCreate(this.#known, `${owner?.type ?? place.file.path} ${name}`, () => {
      const attribute = name.replace(/^@+/, "");
      const holders = this.#accessorsOf(owner, name, place);
      const isSetting = holders.some((holder) => this.members.own(holder, `${attribute}=`).length > 0);
      return joinRoutes([
        isSetting && this.isInGem(place)
          ? outside(`made the value of \`${attribute}\`, a setting for the gem's users,`, place)
          : NOWHERE,
        {
          hops: this.mentionsIn(owner, name, place).filter(({ node }) => VARIABLE_READ.test(node.type)),
          names: [name],
        },
        { hops: this.callers.among(this.callers.names.lookupsOfVariable(name), owner, place), names: [] },
        ...holders.map((holder) => this.fromReader(holder, attribute)),
        owner && this.#mayHaveComputedReader(owner, attribute) ? guessed(this.fromReader(owner, attribute)) : NOWHERE,
        !owner && this.anonymousAccessorsIn(place.file, attribute).length > 0 ? this.fromAnyReader(attribute) : NOWHERE,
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

  /** The `attr_*` calls for a name in a class or module that has none, or in one object's own class. */
  anonymousAccessorsIn(file: SourceFile, name: string): Node[] {
    const { contexts } = this.members.hierarchy;
    return (file.tree?.named(name) ?? []).filter(
      (node) =>
        isCall(callTaking(node), "attr_accessor", "attr_reader", "attr_writer", "attr") &&
        literalName(node) !== undefined &&
        !contexts.at(node).definee,
    );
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
}
