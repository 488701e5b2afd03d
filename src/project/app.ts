import type { CallNode, DefNode, ForwardingSuperNode, Node, SuperNode } from "../ruby/node.js";
import type { SourceFile } from "../ruby/source-file.js";
import type { Answer } from "./answer.js";
import { type CallSite, Callers, type Match } from "./calls/callers.js";
import { ComputedNames } from "./calls/computed-names.js";
import { useOfResult } from "./calls/results.js";
import { CallTargets, type Targets } from "./calls/targets.js";
import { Types } from "./calls/types.js";
import type { Context } from "./classes/contexts.js";
import type { Declaration } from "./classes/declarations.js";
import type { Definition } from "./classes/definitions.js";
import { Hierarchy } from "./classes/hierarchy.js";
import { type Member, Members } from "./classes/members.js";
import { Owner } from "./classes/owners.js";
import { ConstantReferences } from "./flow/constant-references.js";
import type { ValueKind } from "./flow/core-methods.js";
import { LiteralChanges } from "./flow/literal-changes.js";
import { Mutations } from "./flow/mutations.js";
import type { Route } from "./flow/route.js";
import { Routes } from "./flow/routes.js";
import { StorageSteps } from "./flow/storage-steps.js";
import { ValueSteps } from "./flow/value-steps.js";
import { Inflector } from "./schema/inflector.js";
import { Models, type Table } from "./schema/models.js";
import { Schemas } from "./schema/schemas.js";
import type { Column, Tables } from "./schema/tables.js";
import type { Corpus, TextMention, Wording } from "./search/corpus.js";
import type { Occurrences } from "./search/word-index.js";
import type { Type } from "./types/type.js";
import { type VersionRange, Versions } from "./versions.js";
import type { RenameInMigration } from "./schema/column-renames.js";

type InFile = Pick<SourceFile, "path">;

/**
 * Every question that a built-in codemod can ask, one call each. The parts that answer stay private.
 * A constant goes by its full name, and whatever has methods is an `Owner`.
 */
export class App {
  readonly #corpus: Corpus;
  readonly #hierarchy: Hierarchy;
  readonly #inflector: Inflector;
  readonly #models: Models;
  readonly #members: Members;
  readonly #types: Types;
  readonly #targets: CallTargets;
  readonly #callers: Callers;
  readonly #routes: Routes;
  readonly #mutations: Mutations;
  readonly #literals: LiteralChanges;
  readonly #versions: Versions;
  readonly #installed: Versions;

  constructor(
    corpus: Corpus,
    statedRailsVersion?: (file: string) => string | undefined,
    {
      followsRenames = false,
      statedInstalled,
    }: { followsRenames?: boolean; statedInstalled?: typeof statedRailsVersion } = {},
  ) {
    this.#corpus = corpus;
    const hierarchy = (this.#hierarchy = new Hierarchy(corpus));
    this.#inflector = new Inflector(corpus);
    this.#models = new Models(hierarchy, new Schemas(corpus, followsRenames), this.#inflector);
    const members = (this.#members = new Members(hierarchy, this.#models, this.#inflector));
    const names = new ComputedNames(hierarchy);
    const types = (this.#types = new Types(members, names));
    this.#targets = new CallTargets(members, types);
    this.#callers = new Callers(hierarchy, types, this.#targets, names);
    this.#routes = new Routes(members, this.#callers, new ConstantReferences(hierarchy, types, names));
    this.#mutations = new Mutations(new ValueSteps(new StorageSteps(this.#routes, this.#targets)));
    this.#literals = new LiteralChanges(this.#mutations.steps);
    this.#versions = new Versions(corpus, statedRailsVersion);
    this.#installed = new Versions(corpus, statedInstalled);
  }

  // Files and names

  readonly allFiles = (): readonly SourceFile[] => this.#corpus.all();
  readonly fileAt = (path: string): SourceFile | undefined => this.#corpus.files.source(path);
  readonly pathExists = (path: string): boolean => this.#corpus.files.exists(path);
  readonly namesInFolder = (folder: string): readonly string[] => this.#corpus.files.list(folder);
  /** Any file's content, one character a byte. */
  readonly rawTextAt = (path: string): string | undefined => this.#corpus.files.read(path);
  readonly textAt = (path: string): string | undefined => this.#corpus.readText(path);
  readonly nodesNamed = (name: string, wording?: Wording): readonly Node[] => this.#corpus.named(name, wording);
  readonly filesMentioning = (name: string, wording?: Wording): SourceFile[] =>
    this.#corpus.filesMentioning(name, wording);
  readonly occurrencesOf = (name: string, wording?: Wording): Occurrences => this.#corpus.occurrences(name, wording);
  /** The mentions of a name in code that has no syntax tree. */
  readonly textMentionsOf = (name: string, matters: (mention: TextMention) => boolean): TextMention[] =>
    this.#corpus.textMentions(name, matters);

  /** False where every question has to parse every file; the tests compare the two ways. */
  get takesShortcuts(): boolean {
    return this.#corpus.shortcuts;
  }

  // Versions

  /** The Rails that a file is rewritten for. */
  readonly railsVersion = ({ path }: InFile): VersionRange => this.#versions.rails(path);
  /** The Rails that it runs on today. */
  readonly installedRails = ({ path }: InFile): VersionRange => this.#installed.rails(path);
  /** What `config.load_defaults` names, as a lower bound. */
  readonly loadedDefaults = ({ path }: InFile): VersionRange => this.#installed.defaults(path);
  readonly rubyVersion = ({ path }: InFile): VersionRange => this.#installed.ruby(path);
  readonly gemVersion = (gem: string, { path }: InFile): VersionRange => this.#versions.gem(gem, path);
  readonly dependsOn = (gem: string, { path }: InFile): boolean => this.#installed.dependsOn(gem, path);

  // Constants

  readonly resolveConstant = (node: Node): string | undefined => this.#hierarchy.constants.resolve(node);
  /** The constant that a path would mean if it were written at a place. */
  readonly resolvePathAt = (path: string, at: Node): string =>
    this.#hierarchy.constants.resolvePath(path, this.nestingOf(at));
  readonly nestingOf = (node: Node): readonly string[] => this.#hierarchy.definitions.nestingOf(node);
  readonly fullNameOf = (definition: Definition): string => this.#hierarchy.definitions.nameOf(definition);
  readonly defines = (constant: string): boolean => this.#hierarchy.definitions.exists(constant);
  readonly definitionsOf = (constant: string): readonly Definition[] => this.#hierarchy.definitions.of(constant);
  readonly mayAssignConstant = (lastSegment: string): boolean => this.#hierarchy.definitions.mayBeAssigned(lastSegment);

  // Classes and modules

  /** The `def`s, aliases and macro calls of a class, wherever it is reopened. */
  readonly declarationsOf = (constant: string): readonly Declaration[] => this.#hierarchy.declarations.of(constant);
  readonly mixinDeclarationsOf = (constant: string): readonly Declaration[] =>
    this.#hierarchy.declarations.aboutMixins(constant);
  readonly macrosOf = (constant: string, ...macros: string[]): CallNode[] =>
    this.#hierarchy.declarations.macros(constant, ...macros);
  /** The class first, and a gem's class last if the line leads to one. */
  readonly superclassesOf = (constant: string): string[] => this.#hierarchy.superclassesOf(constant);
  readonly ancestorsOf = (owner: Owner): readonly Owner[] => this.#hierarchy.ancestorsOf(owner);
  readonly descendantsOf = (owner: Owner): ReadonlySet<Owner> => this.#hierarchy.descendantsOf(owner);
  /** Every owner whose methods can run on the same object as this one's. */
  readonly relativesOf = (owner: Owner): ReadonlySet<Owner> => this.#hierarchy.relativesOf(owner);
  /** The classes that a mixin's methods run on; for a class, the class itself. */
  readonly hostsOf = (owner: Owner): Owner[] => this.#hierarchy.hostsOf(owner);
  readonly inherits = (owner: Owner, ancestor: RegExp): boolean => this.#hierarchy.inherits(owner, ancestor);
  readonly isMixin = (owner: Owner): boolean => this.#hierarchy.isMixin(owner);
  /** A module that nothing is seen to mix in. */
  readonly isUnplaced = (owner: Owner): boolean => this.#hierarchy.isUnplaced(owner);

  // Methods

  readonly ownerOfMethod = (method: DefNode): Owner | undefined => this.#hierarchy.contexts.ownerOfMethod(method);
  /** The method that a call on an owner reaches, columns included. */
  readonly findMethod = (owner: Owner, name: string): Member | undefined => this.#members.find(owner, name);
  /** Every definition that the project's code gives an owner, in lookup order. */
  readonly declaredMethods = (owner: Owner, name: string): Member[] => this.#members.declared(owner, name);
  readonly ownMethods = (owner: Owner, name: string): Member[] => this.#members.own(owner, name);
  readonly methodsNamed = (name: string): DefNode[] => this.#targets.methodsNamed(name);
  readonly mayDefineMethod = (name: string): boolean => this.#targets.mayBeDefined(name);

  // Calls

  readonly targetsOf = (call: CallNode): Targets => this.#targets.of(call);
  readonly targetsOfSuper = (call: SuperNode | ForwardingSuperNode): Targets => this.#targets.ofSuper(call);
  /** For `self`, also the methods that subclasses and fellow mixins bring. */
  readonly targetsOn = (owner: Owner, name: string, isSelf: boolean): Targets => this.#targets.on(owner, name, isSelf);
  readonly callersOf = (method: DefNode): CallSite[] => this.#callers.ofMethod(method);
  /** The calls of an owner's method, however it is defined, also under its aliases and through `delegate`. */
  readonly callsOf = (owner: Owner | undefined, name: string, declaration?: Node): CallSite[] =>
    this.#callers.of(owner, name, declaration);
  readonly mayBeSentTo = (
    call: Node & Pick<CallNode, "receiver">,
    owner: Owner | undefined,
    declaration?: Node,
  ): Match => this.#callers.mayBeSentTo(call, owner, declaration);
  readonly mayBeSelfAt = (node: Node, owner: Owner | undefined, declaration?: Node): Match =>
    this.#callers.mayBeSelfAt(node, owner, declaration);

  /** The calls of `send` and its kin whose computed name has some letters, and fits this one. */
  readonly sendsSpelling = (name: string): CallNode[] =>
    this.#callers.names
      .sendsThatMaySpell(name)
      .flatMap(({ call, isTied }) =>
        isTied && this.#callers.names.spellingOf(call.arguments!.arguments[0]!) ? call : [],
      );

  /** Whether anything uses what a method returns. */
  readonly useOfResult = (method: DefNode): Answer => useOfResult(method, this.#callers);

  // Types

  readonly inferType = (expression: Node): Type => this.#types.infer(expression);
  /** The one owner whose methods an expression has, `nil` aside. */
  readonly typeOf = (expression: Node): Owner | undefined => this.#types.of(expression);
  readonly receiverTypeOf = (call: Node & Pick<CallNode, "receiver">): Owner | undefined =>
    call.receiver ? this.typeOf(call.receiver) : this.selfAt(call);
  readonly typeOfReader = (owner: Owner, name: string): Type => this.#types.ofReader(owner, name);
  /** The first value that a call yields to its block. */
  readonly typeYieldedBy = (call: CallNode): Type => this.#types.yieldedBy(call);
  readonly classOfFactory = (name: string): string | undefined => this.#types.classOfFactory(name);
  /** The owner of an expression that names its object outright: `self`, `Order`, `self.class`. */
  readonly ownerNamedBy = (expression: Node): Owner | undefined => this.#hierarchy.contexts.ownerOf(expression);
  readonly contextAt = (node: Node): Context => this.#hierarchy.contexts.at(node);
  /** `self`, unless a block around the node may change it. */
  readonly selfAt = (node: Node): Owner | undefined => this.#types.selfAt(node);
  readonly likelySelvesAt = (node: Node): Owner[] => this.#types.likelySelvesAt(node);

  // Models

  /** The model whose rows a class, a relation or a list of records stands for. */
  readonly modelBehind = (expression: Node): Owner | undefined => {
    const names = (this.#types.receiversOf(expression) ?? []).map((option) => {
      if (option.is === "list") return option.element.is === "instance" ? option.element.name : undefined;
      return option.is === "relation" ? option.model : option.is === "class" ? option.name : undefined;
    });
    const [name] = names;
    return name !== undefined && names.every((each) => each === name) ? Owner.of(name) : undefined;
  };

  readonly isModel = (owner: Owner): boolean => this.#models.isModel(owner);
  readonly tableOf = (model: Owner): Table | undefined => this.#models.tableOf(model);
  readonly columnOf = (model: Owner, name: string): ReturnType<Models["columnOf"]> =>
    this.#models.columnOf(model, name);
  /** The columns of this name, in whichever table. */
  readonly columnsNamed = (name: string): Column[] => this.#models.schemas.columnsNamed(name);
  /** The table with this column that a class from outside the project would have by its name. */
  readonly presumedTableWith = (column: string, outsider: string, path: string): string | undefined =>
    this.#models.presumedTableWith(column, outsider, path);
  readonly tablesWith = (column: string, { path }: InFile): string[] => this.#models.schemas.tablesWith(column, path);
  /** The tables that a file can mean, by name. */
  readonly tablesSeenFrom = ({ path }: InFile): Tables => this.#models.schemas.tablesSeenFrom(path);
  readonly columnRenames = (): RenameInMigration[] => this.#models.schemas.renames();
  readonly camelize = (path: string): string => this.#inflector.camelize(path);
  readonly pluralize = (word: string): string => this.#inflector.pluralize(word);
  readonly singularize = (word: string): string => this.#inflector.singularize(word);
  readonly underscore = (name: string): string => this.#inflector.underscore(name);

  // Where an object goes

  readonly isChanged = (expression: Node, kind: ValueKind): Answer => this.#mutations.of(expression, kind);
  /** Whether a string literal is changed, or goes out of sight. */
  readonly needsThawing = (literal: Node): Answer => this.#literals.of(literal);
  /** The reads that may give what an assignment stores. */
  readonly routeFromWrite = (write: Node): Route => this.#routes.fromWrite(write);
  readonly routeFromReturn = (method: DefNode): Route => this.#routes.fromReturn(method);
}
