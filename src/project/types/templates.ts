// What a template gets from the code that renders it: its locals, and the actions whose variables it sees.
import type { CallNode, Node } from "../../ruby/node.js";
import type { SourceFile } from "../../ruby/source-file.js";
import { argumentsOf, literalName, optionOf } from "../../ruby/syntax.js";
import { getOrCreate, memoize, memoizeWeakly } from "../../support/collections.js";
import type { Owner } from "../classes/owners.js";
import type { Action, Actions } from "./actions.js";
import { typeOfKept } from "./contents.js";
import { routineOf } from "./frames.js";
import type { Inference } from "./inference.js";
import { JBUILDER } from "./known-results.js";
import type { Records } from "./records.js";
import { type Render, type Renders, type Template, localIn, templateOf } from "./renders.js";
import { NOTHING, type Type, UNKNOWN, either, elementOf, instanceOf, unionOf } from "./type.js";

/** A base controller's method runs for too many actions to tell them apart. */
const MAX_CONTROLLERS = 12;

/** The local that a template's handler sets. */
const BUILDERS: readonly (readonly [extension: string, local: string, type: Type])[] = [
  [".jbuilder", "json", instanceOf(JBUILDER)],
  [".builder", "xml", instanceOf("Builder::XmlMarkup")],
];

/** Jbuilder's `array!` takes it first. */
const collectionOf = (call: CallNode): Node | undefined =>
  optionOf(call, "collection") ??
  (call.name === "array!" && argumentsOf(call).length === 2 ? argumentsOf(call)[0] : undefined);

export class Templates {
  readonly #keys = new WeakMap<SourceFile, Map<string, object>>();

  constructor(
    readonly inference: Inference,
    readonly records: Records,
    readonly renders: Renders,
    readonly actions: Actions,
  ) {}

  /** The model whose records `render` shows with this partial. */
  #modelOf({ folder, name, isPartial }: Template): string | undefined {
    const { inflector } = this.inference.members;
    if (!isPartial || folder.split("/").at(-1) !== inflector.pluralize(name)) return undefined;
    return this.records.modelOfWord(folder) ?? this.records.modelOfWord(name);
  }

  /** Undefined if no render is seen to give the template a local of this name, so that it is a method's. */
  localOf({ file }: Node, name: string): Type | undefined {
    const template = templateOf(file);
    if (!template) return undefined;
    const builder = BUILDERS.find(([extension, local]) => local === name && file.path.endsWith(extension))?.[2];
    if (builder) return builder;
    const renders = this.renders.of(file);
    if (!renders) return template.isPartial && this.#mayBeLocal(name) ? UNKNOWN : undefined;
    const model = this.#modelOf(template);
    // `render @orders, note: x` gives locals too.
    const byRecord = model ? this.renders.computed() : [];
    const giving = [
      ...renders.filter((render) => this.#sourceIn(render, name, template) !== null),
      ...byRecord.filter(({ locals }) => localIn(locals, name)),
    ];
    const record = name === template.name && model && byRecord.length > 0 ? instanceOf(model) : undefined;
    if (giving.length === 0 && !record) return undefined;
    const key = getOrCreate(
      getOrCreate(this.#keys, file, () => new Map<string, object>()),
      name,
      () => ({}),
    );
    return this.inference.remember(key, () =>
      either(
        record ?? NOTHING,
        unionOf(giving, (render) => {
          const source = this.#sourceIn(render, name, template);
          if (!source) return UNKNOWN;
          const type = typeOfKept(source, this.inference);
          return source === collectionOf(render.call) ? elementOf(type) : type;
        }),
      ),
    );
  }

  /** A helper that every template uses is not hidden by a local. */
  #mayBeLocal(name: string): boolean {
    return !/^(?:current_\w+|params|request)$/.test(name);
  }

  /** The expression that a render gives a local: null for none, undefined if that cannot be told. */
  #sourceIn({ call, locals, hasOptions }: Render, name: string, template: Template): Node | null | undefined {
    const isObject = hasOptions && name === (literalName(optionOf(call, "as")) ?? template.name);
    const object = isObject ? (collectionOf(call) ?? optionOf(call, "object")) : undefined;
    if (object) return object;
    // Jbuilder also takes a collection under any name: `json.orders @orders, partial: "order", as: :order`.
    if (isObject && optionOf(call, "as")) return undefined;
    const value = localIn(locals, name);
    return value === undefined && !this.#mayBeLocal(name) ? null : value;
  }

  /** The actions in which code may run on a controller or mailer; undefined if they cannot be told. */
  actionsRunning(routine: Node, self?: Owner): Action[] | undefined {
    const { contexts } = this.inference.members.hierarchy;
    const owner = self ?? (routine.type === "DefNode" ? contexts.inside(routine).self : contexts.at(routine).definee);
    return owner && this.#actionsRunningOn(owner)(routine);
  }

  readonly #actionsRunningOn = memoize((owner: Owner) =>
    memoizeWeakly((routine: Node): Action[] | undefined => {
      const { hierarchy } = this.inference.members;
      const classes = [...hierarchy.descendantsOf(owner)].filter((each) => !hierarchy.isMixin(each));
      if (classes.length > MAX_CONTROLLERS || !classes.every(this.actions.handlesRequests)) return undefined;
      const actions = classes.flatMap((controller) => this.actions.running(routine, controller));
      return actions.length > 0 ? actions : undefined;
    }),
  );

  /** The actions that may render a template, through any partials; undefined if they cannot be told. */
  readonly actionsRendering = memoizeWeakly((start: SourceFile): Action[] | undefined => {
    const actions: Action[] = [];
    const files = new Set([start]);
    for (const file of files) {
      const template = templateOf(file);
      const renders =
        template && !/^layouts\b/.test(template.folder) && !this.#modelOf(template) ? this.renders.of(file) : undefined;
      if (!template || !renders) return undefined;
      const own = template.isPartial ? [] : this.actions.ownersOfFolder(template.folder);
      if (own.length + renders.length === 0) return undefined;
      actions.push(...own.map((controller) => ({ controller, name: template.name })));
      for (const { call } of renders) {
        const running = templateOf(call.file) ? [] : this.actionsRunning(routineOf(call));
        if (!running) return undefined;
        if (running.length === 0) files.add(call.file);
        actions.push(...running);
      }
    }
    return [...new Map(actions.map((action) => [`${action.controller.type}#${action.name ?? ""}`, action])).values()];
  });
}
