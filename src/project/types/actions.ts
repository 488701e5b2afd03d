// The code that runs for one action of a controller or mailer.
import path from "node:path/posix";
import type { CallNode, DefNode, Node } from "../../ruby/node.js";
import {
  SUPERS,
  argumentsOf,
  isCall,
  isOnSelf,
  isSend,
  literalName,
  literalNames,
  messageOfCall,
  optionOf,
} from "../../ruby/syntax.js";
import { findAll } from "../../ruby/traversal.js";
import { groupBy, memoize, memoizeWeakly, once, reachable } from "../../support/collections.js";
import { isPrivate } from "../classes/visibility.js";
import type { ComputedNames } from "../calls/computed-names.js";
import { isCallbackMacro } from "../classes/block-selves.js";
import type { Members } from "../classes/members.js";
import { Owner } from "../classes/owners.js";
import { isTestFile } from "../layout.js";

export interface Action {
  readonly controller: Owner;
  /** Undefined for any action that has only a template. */
  readonly name: string | undefined;
}

const MAX_METHODS = 300;
const HANDLERS = /^(?:ActionController::|AbstractController::|ActionMailer::Base$)|Controller$|Mailer$/;

const callsSuper = memoizeWeakly((method: DefNode): boolean => findAll(method, SUPERS).length > 0);

/** The names that a routine sends to `self`, and the expressions that compute further ones. */
const sentBy = memoizeWeakly((routine: Node): { names: ReadonlySet<string>; computed: readonly Node[] } => {
  const calls = findAll(routine, ["CallNode"]).filter(isOnSelf);
  const named = isCall(routine) ? literalNames(argumentsOf(routine)) : [];
  return {
    names: new Set([...named, ...calls.map((call) => messageOfCall(call).name)]),
    computed: calls.flatMap((call) =>
      isSend(call) && messageOfCall(call).name === call.name ? argumentsOf(call).slice(0, 1) : [],
    ),
  };
});

/** A list is undefined where it is not given, or is computed. */
interface Hook {
  readonly call: CallNode;
  readonly only?: readonly string[];
  readonly except?: readonly string[];
}

const hookOf = memoizeWeakly((call: CallNode): Hook => {
  const listed = (option: string): string[] | undefined => {
    const value = optionOf(call, option);
    const items = value?.type === "ArrayNode" ? value.elements : value && [value];
    return items?.every((item) => literalName(item) !== undefined) ? literalNames(items) : undefined;
  };
  return { call, only: listed("only"), except: listed("except") };
});

export class Actions {
  constructor(
    readonly members: Members,
    readonly names: ComputedNames,
  ) {}

  /** Whether a class is a controller or a mailer. */
  readonly handlesRequests = memoize((owner: Owner): boolean => {
    const { hierarchy } = this.members;
    return (
      !owner.isClassLevel &&
      !hierarchy.isMixin(owner) &&
      HANDLERS.test(hierarchy.superclassesOf(owner.constant).at(-1)!)
    );
  });

  readonly #filesByFolder = once(() => {
    const files = this.members.hierarchy.corpus.files
      .sourcePaths()
      .filter((file) => /_controller\.rb$|mailer\w*\.rb$|\/mailers\//.test(file) && !isTestFile(file));
    return groupBy(files, (file) => file.replace(/^(?:.*\/)?app\/\w+\//, "").replace(/(?:_controller)?\.rb$/, ""));
  });

  /** The controllers and mailers whose templates lie in a folder below `views`. */
  readonly ownersOfFolder = memoize((folder: string): Owner[] => {
    const { hierarchy, inflector } = this.members;
    const classes = (this.#filesByFolder().get(folder) ?? []).flatMap(
      (file) => hierarchy.corpus.files.source(file)?.tree?.find(["ClassNode"]) ?? [],
    );
    const isNamedAlike = (name: string): boolean =>
      path.basename(inflector.underscore(name).replace(/_controller$/, "")) === path.basename(folder);
    const own = classes
      .map(hierarchy.definitions.nameOf)
      .filter(isNamedAlike)
      .map(Owner.of)
      .filter(this.handlesRequests);
    return [...new Set(own.flatMap((name) => [...hierarchy.descendantsOf(name)]))];
  });

  readonly #methodsOf = memoize((controller: Owner): Map<string, DefNode[]> => {
    const { hierarchy } = this.members;
    const methods = hierarchy
      .ancestorsOf(controller)
      .flatMap((ancestor) =>
        hierarchy.declarations
          .of(ancestor.constant)
          .flatMap(({ node, on }) => (node.type === "DefNode" && on === ancestor ? [node] : [])),
      );
    return groupBy(methods, ({ name }) => name);
  });

  /** A controller may mix in so much that its actions all reach the same code. */
  #hasDistinctActions(controller: Owner): boolean {
    return this.#methodsOf(controller).size <= MAX_METHODS;
  }

  readonly #allCodeOf = memoize(
    (controller: Owner): ReadonlySet<Node> =>
      new Set<Node>([
        ...[...this.#methodsOf(controller).values()].flat(),
        ...this.#hooksOf(controller).map(({ call }) => call),
      ]),
  );

  /** A method, and those above it that it reaches by `super`. */
  #chainOf(controller: Owner, name: string): readonly DefNode[] {
    const all = this.#methodsOf(controller).get(name) ?? [];
    const last = all.findIndex((method, index) => !callsSuper(method) && all[index + 1]?.file !== method.file);
    return last < 0 ? all : all.slice(0, last + 1);
  }

  /** A controller's callbacks, and the methods that its templates may call. */
  readonly #hooksOf = memoize((controller: Owner): Hook[] => {
    const { hierarchy } = this.members;
    return hierarchy
      .ancestorsOf(controller)
      .flatMap((ancestor) => hierarchy.declarations.of(ancestor.constant))
      .flatMap(({ node }) =>
        isCall(node) && (isCallbackMacro(node) || node.name === "helper_method") ? [hookOf(node)] : [],
      );
  });

  /** The methods of a controller that each routine calls. */
  readonly #calleesIn = memoize((controller: Owner) =>
    memoizeWeakly((routine: Node): DefNode[] => {
      const { names, computed } = sentBy(routine);
      const matching = computed.flatMap((sent) => {
        const spelling = this.names.spellingOf(sent);
        return [...this.#methodsOf(controller).keys()].filter((each) => spelling?.test(each) ?? true);
      });
      return [...names, ...matching].flatMap((name) => this.#chainOf(controller, name));
    }),
  );

  /** The routines that an action starts with. */
  readonly #startsOf = memoizeWeakly(({ controller, name }: Action): Node[] => {
    const hooks = this.#hooksOf(controller).filter(
      ({ only, except }) => !name || ((only?.includes(name) ?? true) && !except?.includes(name)),
    );
    return [...(name ? this.#chainOf(controller, name) : []), ...hooks.map(({ call }) => call)];
  });

  #runs(action: Action, routine: Node): boolean {
    const { controller } = action;
    if (!this.#hasDistinctActions(controller)) return this.#allCodeOf(controller).has(routine);
    const reachedFrom = this.reachedFrom(controller);
    return this.#startsOf(action).some((start) => reachedFrom(start).has(routine));
  }

  /** A routine, and the methods of a controller that it may lead to. */
  readonly reachedFrom = memoize((controller: Owner) =>
    memoizeWeakly((routine: Node): ReadonlySet<Node> => reachable([routine], this.#calleesIn(controller))),
  );

  readonly #actionsOf = memoize((controller: Owner): Action[] => {
    const isMailer = this.members.hierarchy.inherits(controller, /Mailer/);
    const isAction = ([method]: readonly DefNode[]): boolean =>
      !isPrivate(method!) && (isMailer || !method!.parameters);
    const distinct = this.#hasDistinctActions(controller) ? [...this.#methodsOf(controller)] : [];
    const names = distinct.flatMap(([name, methods]) => (isAction(methods) ? [name] : []));
    return [...names, undefined].map((name) => ({ controller, name }));
  });

  /** The actions of a controller in which a routine may run. */
  running(routine: Node, controller: Owner): Action[] {
    return this.#actionsOf(controller).filter((action) => this.#runs(action, routine));
  }

  /** The controllers of those of some actions in which a routine may run. */
  readonly controllersRunning = memoizeWeakly((actions: readonly Action[]) => {
    const byController = [...groupBy(actions, ({ controller }) => controller)];
    return memoizeWeakly((routine: Node): Owner[] =>
      byController.flatMap(([controller, own]) =>
        this.#allCodeOf(controller).has(routine) && own.some((action) => this.#runs(action, routine))
          ? [controller]
          : [],
      ),
    );
  });
}
