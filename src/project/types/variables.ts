// What an instance variable holds: anything that the code which runs on its object assigns to it.
import type { CallNode, Node } from "../../ruby/node.js";
import { argumentsOf, isCall, isOnSelf, lastSegment, literalName, optionOf } from "../../ruby/syntax.js";
import { is } from "../../ruby/traversal.js";
import { getOrCreate, memoize, once } from "../../support/collections.js";
import { Owner } from "../classes/owners.js";
import { isHelperFile, isTestFile, isView } from "../layout.js";
import { Wording } from "../search/corpus.js";
import { type Action, routineOf } from "./actions.js";
import { BEING_ASSIGNED } from "./call-sites.js";
import { typeOfKept, withContents, withoutContents } from "./contents.js";
import { mayRun, receiversAmong } from "./dispatch.js";
import type { Inference } from "./inference.js";
import { typeOfTarget } from "./locals.js";
import type { Results } from "./results.js";
import type { Templates } from "./templates.js";
import {
  NIL,
  NOTHING,
  type Type,
  UNKNOWN,
  either,
  instanceOf,
  isNothing,
  mapOptions,
  orNil,
  relationOf,
  unionOf,
} from "./type.js";

const BEING_SET = new Wording({
  before: /[,:"']\s*/,
  after:
    /\s*(?:,|(?:\|\||&&|[-+*|&]|<<)?=(?![=~>]))|\s*(?:<<|\[|&?\.(?:push|concat|unshift|append|prepend|store|insert|update|replace|fill|\w+!))/,
});
const BEING_SET_FOR_BLOCK = new Wording({ after: /\.set\b/ });
const WRITES = /^InstanceVariable(?!Read)/;
const LOADS_RESOURCE = ["load_and_authorize_resource", "load_resource"];
const AS_KEY = new Wording({ after: /["']?(?::(?!:)|\s*=>)/ });

const isHelperCode = ({ file }: Node): boolean => isView(file.path) || isHelperFile(file.path);

export class Variables {
  readonly #running = new Map<string, Node[]>();
  readonly #keys = new Map<string, object>();

  constructor(
    readonly inference: Inference,
    readonly templates: Templates,
    readonly results: Results,
    readonly selfAt: (node: Node) => Type,
  ) {}

  readonly #computedSets = once((): CallNode[] =>
    this.inference.members.hierarchy.corpus
      .named("instance_variable_set")
      .filter((call): call is CallNode => isCall(call) && argumentsOf(call).length === 2),
  );

  /** The writes of a name in any class, and the reads that may put something into its value. */
  readonly #mentionsOf = memoize((name: string): Node[] => {
    const { members, names } = this.inference;
    const mentions = members.hierarchy.corpus
      .named(name, BEING_SET)
      .filter((node) => node.type.startsWith("InstanceVariable"));
    const isSetBy = (call: CallNode): boolean => {
      const spelling = names.spellingOf(argumentsOf(call)[0]!);
      // One that could set any variable of any object says nothing about this one.
      return spelling ? spelling.test(name) : isOnSelf(call);
    };
    return [...mentions, ...this.#computedSets().filter(isSetBy)];
  });

  of(read: Node, name: string): Type {
    const { hierarchy } = this.inference.members;
    const { self, doubts } = hierarchy.contexts.at(read);
    if (isTestFile(read.file.path) && /_(?:spec|test)\.rb$/.test(read.file.path) && !self)
      return this.#among(
        `${read.file.path} ${name}`,
        name,
        (node) =>
          node.file === read.file || (isTestFile(node.file.path) && !/_(?:spec|test)\.rb$/.test(node.file.path)),
      );
    const component = receiversAmong(this.selfAt(read))?.[0];
    if (!self && component?.is === "instance") return this.ofOwner(Owner.of(component.name), name);
    if (isHelperCode(read) && (!self || hierarchy.isMixin(self)))
      return this.#inActions(
        self ? undefined : this.templates.actionsRendering(read.file),
        self?.type ?? read.file.path,
        name,
      );
    if (!self || (doubts.length > 0 && hierarchy.contexts.at(read).isClassBody)) return UNKNOWN;
    const routine = routineOf(read);
    const actions = this.templates.actionsRunning(routine);
    return actions ? this.#inActions(actions, `${read.file.path}:${routine.start}`, name) : this.ofOwner(self, name);
  }

  /** With no actions given, any may have run. */
  #inActions(actions: readonly Action[] | undefined, place: string, name: string): Type {
    const { hierarchy } = this.inference.members;
    const { actions: code } = this.templates;
    const mayHaveRun = (node: Node): boolean => {
      if (isTestFile(node.file.path)) return false;
      const { self } = hierarchy.contexts.at(node);
      if (isHelperCode(node) && (!self || hierarchy.isMixin(self))) return true;
      const routine = routineOf(node);
      if (actions) return actions.some((action) => code.codeOf(action).has(routine));
      return !!self && (hierarchy.isUnplaced(self) || hierarchy.hostsOf(self).some(code.handlesRequests));
    };
    const loaded = unionOf(new Set(actions?.map(({ controller }) => controller)), (controller) =>
      this.#loadedBy(controller, name),
    );
    return this.#among(`${actions ? place : ""} ${name}`, name, mayHaveRun, () =>
      isNothing(loaded) ? undefined : loaded,
    );
  }

  /** CanCanCan sets `@order` and `@orders` in `OrdersController`. */
  #loadedBy(controller: Owner, variable: string): Type {
    const { hierarchy, inflector } = this.inference.members;
    const macros = hierarchy
      .ancestorsOf(controller)
      .flatMap((ancestor) => hierarchy.declarations.macros(ancestor.constant, ...LOADS_RESOURCE));
    return unionOf(macros, (macro) => {
      const own = inflector.singularize(inflector.underscore(controller.constant).replace(/^.*\/|_controller$/g, ""));
      const resource = literalName(argumentsOf(macro)[0]) ?? own;
      if (variable !== `@${resource}` && variable !== `@${inflector.pluralize(resource)}`) return NOTHING;
      const isRedirected = /\b(?:class|instance_name|through_association)\b/.test(macro.file.text(macro));
      const model = isRedirected ? undefined : this.templates.records.modelOfWord(resource, controller.constant);
      if (!model) return UNKNOWN;
      return variable === `@${resource}` ? instanceOf(model) : relationOf(model);
    });
  }

  ofOwner(owner: Owner, name: string): Type {
    const { hierarchy } = this.inference.members;
    if (hierarchy.isUnplaced(owner) || hierarchy.inherits(owner, /^Delegator$/)) return UNKNOWN;
    const relatives = hierarchy.relativesOf(owner);
    const isOwn = (node: Node): boolean => {
      if (isCall(node) && !isOnSelf(node)) return !isTestFile(node.file.path);
      const { self, doubts, isClassBody } = hierarchy.contexts.at(node);
      return !!self && (relatives.has(self) || (isClassBody && doubts.length > 0 && relatives.has(self.instances)));
    };
    return this.#among(`${owner.type} ${name}`, name, isOwn, () => this.#throughWriter(owner, name.slice(1)));
  }

  /** What `class_attribute`, `mattr_accessor` or a `CurrentAttributes` keeps, which is set on the class or an instance. */
  ofSharedAccessor(macro: CallNode, owner: Owner, name: string): Type {
    const holder = owner.constant;
    const { corpus } = this.inference.members.hierarchy;
    return this.inference.remember(
      getOrCreate(this.#keys, `${holder} ${name}`, () => ({})),
      () => {
        if (macro.block || corpus.occurrences(`@@${name}`).size > 0) return UNKNOWN;
        const inBlocks = corpus
          .named(lastSegment(holder), BEING_SET_FOR_BLOCK)
          .flatMap(
            ({ parent }) => (isCall(parent, "set") && !isTestFile(parent.file.path) && optionOf(parent, name)) || [],
          );
        const values = [...inBlocks, optionOf(macro, "default") ?? []].flat();
        const written = [Owner.of(holder), Owner.of(holder).singleton, Owner.of(holder).host].flatMap(
          (each) => this.#throughWriter(each, name) ?? [],
        );
        if (values.length + written.length === 0 || values.some(({ type }) => type === "LambdaNode")) return UNKNOWN;
        // Any code can add to a list that is shared like this.
        return mapOptions(either(NIL, ...written, unionOf(values, this.inference.of)), withoutContents);
      },
    );
  }

  #among(
    key: string,
    name: string,
    mayHaveRun: (node: Node) => boolean,
    others = (): Type | undefined => undefined,
  ): Type {
    const running = getOrCreate(this.#running, key, () => this.#mentionsOf(name).filter(mayHaveRun));
    return this.inference.remember(running, () => {
      // Code that sets variables of any name is taken to agree with the assignments that spell this one.
      const isAssigned = running.some((node) => WRITES.test(node.type) && node.children[0]?.type !== "NilNode");
      const mentions = isAssigned
        ? running.filter((node) => !isCall(node) || this.inference.names.spellingOf(argumentsOf(node)[0]!))
        : running;
      const writes = mentions.filter((node) => isCall(node) || WRITES.test(node.type));
      const other = others();
      // A variable that is only ever seen to be nil is set out of sight.
      if (!other && writes.every((write) => write.children[0]?.type === "NilNode")) return UNKNOWN;
      const isFilledHere = mentions.length > writes.length;
      const type = either(
        other ?? NOTHING,
        unionOf(writes, (write) => this.#assignedBy(write, isFilledHere)),
      );
      return orNil(withContents(type, mentions, false, this.inference));
    });
  }

  #assignedBy(write: Node, isFilledHere: boolean): Type {
    const { of } = this.inference;
    if (isCall(write)) return of(argumentsOf(write)[1]!);
    if (write.type === "InstanceVariableTargetNode") return typeOfTarget(write, this.inference);
    if (write.type === "InstanceVariableOperatorWriteNode") {
      return this.results.ofOperator(this.of(write, write.name), write.binaryOperator, write.value);
    }
    if (!is(write, ["InstanceVariableWriteNode", "InstanceVariableOrWriteNode", "InstanceVariableAndWriteNode"]))
      return UNKNOWN;
    return isFilledHere ? of(write.value) : typeOfKept(write.value, this.inference);
  }

  /** What `record.name = value` gives an `attr_writer`. */
  #throughWriter(owner: Owner, name: string): Type | undefined {
    const { members } = this.inference;
    const { hierarchy } = members;
    const writer = members.reachedBy(owner, `${name}=`, false).find(({ kind }) => kind === "accessor");
    if (!writer) return undefined;
    const isShared = !isCall(writer.node, "attr_accessor", "attr_writer");
    const takesAttributes = hierarchy
      .hostsOf(owner)
      .some((host) => members.models.isModel(host) || hierarchy.inherits(host, /^ActiveModel::/));
    if (takesAttributes && !isShared && hierarchy.corpus.occurrences(name, AS_KEY).size > 0) return UNKNOWN;
    if (
      this.inference.names
        .sendsThatMaySpell(`${name}=`)
        .some(
          ({ call, isTied }) =>
            (isTied || (!isShared && argumentsOf(call).length === 2)) &&
            isOnSelf(call) &&
            hierarchy.relativesOf(owner).has(hierarchy.contexts.at(call).self!),
        )
    )
      return UNKNOWN;
    const uses = hierarchy.corpus
      .filesMentioning(name, BEING_ASSIGNED)
      .filter(({ path }) => !isTestFile(path))
      .flatMap(({ tree }) =>
        tree
          ? [...tree.named(`${name}=`), ...tree.named(name).filter(({ type }) => /^Call\w+WriteNode$/.test(type))]
          : [],
      );
    if (uses.length === 0) return undefined;
    return unionOf(uses, (node) => {
      if (!("receiver" in node) || node.type === "DefNode") return node.type === "DefNode" ? NOTHING : UNKNOWN;
      if (!mayRun(node.receiver ? this.inference.of(node.receiver) : this.selfAt(node), writer.owner, hierarchy))
        return NOTHING;
      const value = isCall(node) ? argumentsOf(node)[0] : node.type === "CallOrWriteNode" ? node.value : undefined;
      return value ? typeOfKept(value, this.inference) : UNKNOWN;
    });
  }
}
