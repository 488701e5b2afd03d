// What an instance variable holds: anything that the code which runs on its object assigns to it.
import type { CallNode, Node } from "../../ruby/node.js";
import type { SourceFile } from "../../ruby/source-file.js";
import { argumentsOf, callTaking, isCall, isOnSelf, lastSegment, literalName, optionOf } from "../../ruby/syntax.js";
import { BLOCKS, climb, findAll, is } from "../../ruby/traversal.js";
import { getOrCreate, memoize, memoizeWeakly, once } from "../../support/collections.js";
import { isImplicitName } from "../calls/implicit-calls.js";
import { closureOf, isCallbackMacro } from "../classes/block-selves.js";
import { Owner } from "../classes/owners.js";
import { isHelperFile, isTestFile, isView } from "../layout.js";
import { Wording } from "../search/corpus.js";
import type { Action } from "./actions.js";
import { BEING_ASSIGNED } from "./call-sites.js";
import { typeOfKept, withContents, withoutContents } from "./contents.js";
import { mayRun, ownerOfType, receiversAmong, typeOfOwner } from "./dispatch.js";
import { type Frame, routineOf } from "./frames.js";
import type { Inference } from "./inference.js";
import { dominates, typeOfTarget } from "./locals.js";
import type { Results } from "./results.js";
import type { SpelledNames } from "./spelled-names.js";
import type { Templates } from "./templates.js";
import {
  NIL,
  NOTHING,
  type SingleType,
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
const MAX_HELPERS = 4;
const WRITES = /^InstanceVariable(?!Read)/;
const LOADS_RESOURCE = ["load_and_authorize_resource", "load_resource"];
const AS_KEY = new Wording({ after: /["']?(?::(?!:)|\s*=>)/ });

const holdsHelperCode = memoizeWeakly(({ path }: SourceFile): boolean => isView(path) || isHelperFile(path));
const isHelperCode = ({ file }: Node): boolean => holdsHelperCode(file);

/** A write of a variable, or a read that may fill its value, in one way that its routine runs. */
interface Mention {
  readonly node: Node;
  readonly frame?: Frame;
  /** An `instance_variable_set` whose name could be any. */
  readonly isBlind: boolean;
}

/** The objects that a piece of code may have run on: none if it cannot have, undefined for any that its text allows. */
type Selves = (node: Node) => readonly (SingleType | undefined)[];

const exactly = ({ constant }: Owner): SingleType => instanceOf(constant, true);
const onAnyIf = (mayHaveRun: boolean): undefined[] => (mayHaveRun ? [undefined] : []);

/** Whether a plain assignment in a read's own routine has surely run, with no yield to other code in between. */
function isSetBefore(read: Node, name: string, routine: Node): boolean {
  const isDeferred = [...climb(read)].some(([parent]) => is(parent, BLOCKS) && closureOf(parent));
  return (
    !isDeferred &&
    findAll(routine, ["InstanceVariableWriteNode"]).some(
      (write) => write.name === name && write.order < read.order && dominates(write, read),
    ) &&
    findAll(routine, ["YieldNode", "BlockParameterNode"]).length === 0
  );
}

export class Variables {
  readonly #running = new Map<string, Mention[]>();
  readonly #keys = new Map<string, object>();

  constructor(
    readonly inference: Inference,
    readonly templates: Templates,
    readonly results: Results,
    readonly spelled: SpelledNames,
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
      return this.#among(`${read.file.path} ${name}`, name, (node) =>
        onAnyIf(node.file === read.file || (isTestFile(node.file.path) && !/_(?:spec|test)\.rb$/.test(node.file.path))),
      );
    const component = receiversAmong(this.selfAt(read))?.[0];
    if (!self && component?.is === "instance") return this.ofOwner(Owner.of(component.name), name);
    const narrowed = this.inference.frameAt(read)?.self;
    const heir = narrowed && narrowed.written === self ? ownerOfType(narrowed.type) : undefined;
    if (isHelperCode(read) && !heir && (!self || hierarchy.isMixin(self)))
      return this.#inActions(self ? undefined : this.templates.actionsRendering(read.file), read.file.path, name);
    if (!self || (doubts.length > 0 && hierarchy.contexts.at(read).isClassBody)) return UNKNOWN;
    const routine = routineOf(read);
    const actions = this.templates.actionsRunning(routine, heir);
    if (!actions) return this.ofOwner(heir ?? self, name);
    const place = `${read.file.path}:${routine.start} ${heir?.type ?? ""}`;
    return isSetBefore(read, name, routine)
      ? this.#since(routine, actions, place, name)
      : this.#inActions(actions, place, name);
  }

  /** What a routine, or a method that it leads to, has assigned. */
  #since(routine: Node, actions: readonly Action[], place: string, name: string): Type {
    const { reachedFrom } = this.templates.actions;
    const controllers = [...new Set(actions.map(({ controller }) => controller))];
    const selves: Selves = (node) =>
      controllers.filter((controller) => reachedFrom(controller)(routine).has(routineOf(node))).map(exactly);
    return this.#among(`since ${place} ${name}`, name, selves, () => this.#throughWriters(controllers, name));
  }

  #throughWriters(controllers: readonly Owner[], variable: string): Type | undefined {
    const written = controllers.flatMap((controller) => this.#throughWriter(controller, variable.slice(1)) ?? []);
    return written.length > 0 ? either(...written) : undefined;
  }

  /** With no actions given, any may have run. */
  #inActions(actions: readonly Action[] | undefined, place: string, name: string): Type {
    const { hierarchy } = this.inference.members;
    const { actions: code } = this.templates;
    const selves: Selves = (node) => {
      const runs = this.#whereItRuns(node);
      if (typeof runs === "string") return onAnyIf(runs === "in any view");
      if (actions) return code.controllersRunning(actions)(runs).map(exactly);
      const { self } = hierarchy.contexts.at(node);
      return onAnyIf(!!self && (hierarchy.isUnplaced(self) || hierarchy.hostsOf(self).some(code.handlesRequests)));
    };
    return this.#among(`${actions ? place : ""} ${name}`, name, selves, () => {
      const controllers = new Set(actions?.map(({ controller }) => controller));
      const loaded = unionOf(controllers, (controller) => this.#loadedBy(controller, name));
      const written = this.#throughWriters([...controllers], name);
      return isNothing(loaded) ? written : either(loaded, written ?? NOTHING);
    });
  }

  /** For a mention, its routine unless that makes no difference. Every view that reads the variable asks this. */
  readonly #whereItRuns = memoizeWeakly((node: Node): Node | "in a test" | "in any view" => {
    if (isTestFile(node.file.path)) return "in a test";
    const { hierarchy } = this.inference.members;
    const { self } = hierarchy.contexts.at(node);
    const isInView = isHelperCode(node) && (!self || (hierarchy.isMixin(self) && this.#mayRunInView(routineOf(node))));
    return isInView ? "in any view" : routineOf(node);
  });

  /** False for a helper that controllers mix in, and that only they are seen to call. */
  readonly #mayRunInView = memoizeWeakly((start: Node): boolean => {
    const { corpus } = this.inference.members.hierarchy;
    const routines = new Set([start]);
    for (const routine of routines) {
      if (routine.type !== "DefNode" || isImplicitName(routine.name) || routines.size > MAX_HELPERS) return true;
      const mentions = corpus
        .named(routine.name)
        .filter((node) => node.type !== "DefNode" && !isTestFile(node.file.path));
      if (mentions.length === 0) return true;
      for (const node of mentions) {
        if (isCall(node) ? !isOnSelf(node) : !isCall(callTaking(node)) || !isCallbackMacro(callTaking(node)!))
          return true;
        if (isHelperFile(node.file.path)) routines.add(routineOf(node));
        else if (!/(?:^|\/)controllers\//.test(node.file.path)) return true;
      }
    }
    return false;
  });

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
    const self = hierarchy.isMixin(owner) ? undefined : receiversAmong(typeOfOwner(owner, hierarchy))?.[0];
    const selves: Selves = (node) => (isOwn(node) ? [self] : []);
    return this.#among(`${owner.type} ${name}`, name, selves, () => this.#throughWriter(owner, name.slice(1)));
  }

  /** What `class_attribute`, `mattr_accessor` or a `CurrentAttributes` keeps, which is set on the class or an instance. */
  ofSharedAccessor(macro: CallNode, owner: Owner, name: string, reader: Owner): Type {
    const holder = owner.constant;
    const { hierarchy } = this.inference.members;
    const { corpus } = hierarchy;
    // What one subclass sets with `class_attribute`, its siblings do not see.
    const heir =
      macro.name === "class_attribute" && !hierarchy.definitions.isModule(reader.constant)
        ? reader.instances
        : undefined;
    return this.inference.remember(
      getOrCreate(this.#keys, `${holder} ${name} ${heir?.type ?? ""}`, () => ({})),
      () => {
        if (macro.block || corpus.occurrences(`@@${name}`).size > 0) return UNKNOWN;
        const inBlocks = corpus
          .named(lastSegment(holder), BEING_SET_FOR_BLOCK)
          .flatMap(
            ({ parent }) => (isCall(parent, "set") && !isTestFile(parent.file.path) && optionOf(parent, name)) || [],
          );
        const values = [...inBlocks, optionOf(macro, "default") ?? []].flat();
        const written = [Owner.of(holder), Owner.of(holder).singleton, Owner.of(holder).host].flatMap(
          (each) => this.#throughWriter(each, name, heir) ?? [],
        );
        if (values.length + written.length === 0 || values.some(({ type }) => type === "LambdaNode")) return UNKNOWN;
        // Any code can add to a list that is shared like this.
        return mapOptions(either(NIL, ...written, unionOf(values, this.inference.of)), withoutContents);
      },
    );
  }

  #runsOf(node: Node, name: string, selves: Selves): Mention[] {
    const { inference } = this;
    const objects = selves(node);
    if (objects.length === 0) return [];
    const frames = new Set(objects.map((self) => inference.frames.around(node, self)));
    return [...frames].flatMap((frame): Mention[] => {
      if (!isCall(node)) return [{ node, frame, isBlind: false }];
      const given = argumentsOf(node)[0]!;
      const names = inference.within(frame, () => this.spelled.of(given));
      return names?.includes(name) === false
        ? []
        : [{ node, frame, isBlind: !names && !inference.names.spellingOf(given) }];
    });
  }

  #among(key: string, name: string, selves: Selves, others = (): Type | undefined => undefined): Type {
    const { inference } = this;
    const running = getOrCreate(this.#running, key, () =>
      this.#mentionsOf(name).flatMap((node) => this.#runsOf(node, name, selves)),
    );
    return inference.remember(running, () => {
      const isWrite = ({ node }: Mention): boolean => isCall(node) || WRITES.test(node.type);
      const givesValue = ({ node }: Mention): boolean => isCall(node) || node.children[0]?.type !== "NilNode";
      // Code that sets variables of any name is taken to agree with the assignments that spell this one.
      const other = others();
      const isAssigned = !!other || running.some((each) => isWrite(each) && givesValue(each) && !each.isBlind);
      const mentions = isAssigned ? running.filter(({ isBlind }) => !isBlind) : running;
      const writes = mentions.filter(isWrite);
      // A variable that is only ever seen to be nil is set out of sight.
      if (!other && !writes.some(givesValue)) return UNKNOWN;
      const isFilledHere = mentions.length > writes.length;
      const type = either(
        other ?? NOTHING,
        unionOf(writes, ({ node, frame }) => inference.within(frame, () => this.#assignedBy(node, isFilledHere))),
      );
      return orNil(
        withContents(
          type,
          mentions.map(({ node }) => node),
          false,
          inference,
        ),
      );
    });
  }

  #assignedBy(write: Node, isFilledHere: boolean): Type {
    const { of, members } = this.inference;
    if (isCall(write)) return of(argumentsOf(write)[1]!);
    if (write.type === "InstanceVariableTargetNode") return typeOfTarget(write, this.inference);
    if (write.type === "InstanceVariableOperatorWriteNode") {
      return this.results.ofOperator(this.of(write, write.name), write.binaryOperator, write.value);
    }
    if (!is(write, ["InstanceVariableWriteNode", "InstanceVariableOrWriteNode", "InstanceVariableAndWriteNode"]))
      return UNKNOWN;
    // Whoever calls the variable's reader can fill it too.
    const { self } = members.hierarchy.contexts.at(write);
    const hasReader = isFilledHere && !!self && members.declared(self, write.name.slice(1)).length > 0;
    return isFilledHere && !hasReader ? of(write.value) : typeOfKept(write.value, this.inference);
  }

  /** What `record.name = value` gives an `attr_writer`. */
  #throughWriter(owner: Owner, name: string, heir?: Owner): Type | undefined {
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
    const isStranger = (option: SingleType, to: Owner): boolean => {
      const { instances } = ownerOfType(option);
      return !hierarchy.isMixin(instances) && !hierarchy.relativesOf(to).has(instances);
    };
    return unionOf(uses, (node) => {
      if (!("receiver" in node) || node.type === "DefNode") return node.type === "DefNode" ? NOTHING : UNKNOWN;
      const receiver = node.receiver ? this.inference.of(node.receiver) : this.selfAt(node);
      if (
        !mayRun(receiver, writer.owner, hierarchy) ||
        (heir && receiversAmong(receiver)?.every((option) => isStranger(option, heir)))
      )
        return NOTHING;
      const value = isCall(node) ? argumentsOf(node)[0] : node.type === "CallOrWriteNode" ? node.value : undefined;
      return value ? typeOfKept(value, this.inference) : UNKNOWN;
    });
  }
}
