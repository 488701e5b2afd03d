// The code that some examples run, at any distance. A method is live once live code has named both it and its class.
import path from "node:path/posix";
import { type Node, argumentsOf, closest, findAll, isCall, literalName } from "../../src/api/index.js";
import {
  type App,
  BLOCKS,
  CALL_UPDATES,
  CONSTANT_READS,
  CONSTANT_WRITES,
  type CallNode,
  Owner,
  blockOf,
  callTaking,
  enclosingMethod,
  getOrCreate,
  is,
  isCallbackMacro,
  isImplicitName,
  isSend,
  isTestFile,
  isView,
  lastSegment,
  literalNames,
  scopeOf,
  statementsOf,
  words,
} from "../../src/toolkit/index.js";

/** Classes whose objects any code has at hand without naming them. */
const ALWAYS_LIVE = words("Object Kernel Module Class String Symbol Integer Numeric Array Hash NilClass Time Date");
/** Calls after which a method of any class may be meant. */
const FINDS_CLASSES = words("constantize safe_constantize const_get descendants subclasses");
const ASSOCIATIONS = words("has_many has_one belongs_to has_and_belongs_to_many");
/** Macros that run nothing until the method of their first argument is called. */
const DEFINES_METHOD = new Set([...ASSOCIATIONS, ...words("scope let subject define_method alias_method")]);
/** What a call sets off besides the method of its name: other methods, and the callbacks of these events. */
const SETS_OFF: readonly (readonly [RegExp, string])[] = [
  [/^(?:new|build|create)/, "initialize"],
  [/^perform_/, "perform"],
  [/^(?:create|save|update|valid\?|find_or_create)/, "create save update validation validate commit validate_each"],
  [/^destroy/, "destroy commit"],
  [/^(?:get|post|put|patch|delete|head|process|deliver\w*)$/, "action filter"],
];
const RENDERING_CLASS = /(?:Controller|Mailer|Component)$/;
const OTHER_EXAMPLES = words("describe context it specify example test");
const NAMES = ["SymbolNode", "StringNode"] as const;

const classify = (word: string): string => word.replace(/(?:^|_)(\w)/g, (_, letter: string) => letter.toUpperCase());

/** The name that has to be live for a statement of a class body to run. */
function triggerOf(statement: Node): string | undefined {
  if (statement.type === "AliasMethodNode") return literalName(statement.newName);
  if (statement.type === "DefNode" || statement.type === "ConstantWriteNode") return statement.name;
  if (!isCall(statement)) return undefined;
  if (DEFINES_METHOD.has(statement.name)) return literalName(argumentsOf(statement)[0]);
  return isCallbackMacro(statement) ? statement.name.replace(/^.*_/, "") : undefined;
}

export class LiveCode {
  readonly #code = new Set<Node>();
  readonly #classes = new Set<string>();
  readonly #names = new Set<string>();
  /** The methods and macros of live classes, until something names them. */
  readonly #waiting = new Map<string, Node[]>();
  /** The methods that are called beside a lookup of a class by a computed name. */
  readonly #sentToAnyClass = new Set<string>();

  constructor(
    examples: Node,
    readonly app: App,
  ) {
    const subject = classify(path.basename(examples.file.path).replace(/_(?:spec|test)\.rb$/, ""));
    for (const name of [subject, ...ALWAYS_LIVE]) this.#addClass(name);
    this.#code.add(examples);
    this.#addSurroundings(examples);
    for (const node of this.#code) this.#visit(node);
  }

  includes(node: Node): boolean {
    const { app } = this;
    const { path: file } = node.file;
    if (isView(file)) return this.#code.has(app.fileAt(file)?.tree?.root ?? node);
    const method = enclosingMethod(node);
    const owner = method && app.ownerOfMethod(method);
    const holder = method ? owner?.constant : app.nestingOf(node)[0];
    // A block outside any class may be a hook or a setting, which anything may run.
    if (!method) return holder ? this.#classes.has(holder) : !!closest(node, BLOCKS) || this.#definesLiveConstant(node);
    if (!owner || !holder || app.isUnplaced(owner)) return this.#names.has(method.name);
    if (this.#sentToAnyClass.has(method.name)) return true;
    return this.#classes.has(holder) && (this.#names.has(method.name) || isImplicitName(method.name));
  }

  #definesLiveConstant({ file }: Node): boolean {
    return this.#classes.has(classify(path.basename(file.path, ".rb")));
  }

  /** The hooks, helpers and subject that the groups around some examples give them. */
  #addSurroundings(examples: Node): void {
    // Minitest's `ENV.stub` lasts for its block, so what comes before only supplies objects.
    const isBrief = isCall(examples.parent, "stub", "stub_const");
    for (let node = examples; node.parent; node = node.parent) {
      const { parent } = node;
      if (isCall(parent) && parent.arguments) this.#addClassesIn(parent.arguments);
      for (const statement of parent.type === "StatementsNode" ? parent.body : []) {
        if (statement === node || (isCall(statement) && OTHER_EXAMPLES.has(statement.name))) continue;
        const isHook =
          isCall(statement, "before", "after", "around", "setup", "let!", "subject") ||
          triggerOf(statement) === "setup";
        if (isBrief) this.#addClassesIn(statement);
        else if (isHook || triggerOf(statement) === undefined) this.#code.add(statement);
        this.#addStatement(statement);
      }
    }
  }

  #addStatement(statement: Node): void {
    const trigger = triggerOf(statement);
    if (isCall(statement, "delegate"))
      for (const name of literalNames(argumentsOf(statement))) this.#await(name, statement);
    if (trigger === undefined) {
      const inner =
        statement.type === "SingletonClassNode"
          ? statement
          : isCall(statement, "included", "class_methods") && blockOf(statement);
      if (is(statement, ["ClassNode", "ModuleNode"])) return;
      for (const each of inner ? statementsOf(inner.body) : findAll(statement, ["DefNode"])) this.#addStatement(each);
    } else this.#await(trigger, statement);
  }

  #await(name: string, code: Node): void {
    if (this.#names.has(name)) this.#code.add(code);
    else getOrCreate(this.#waiting, name, () => []).push(code);
  }

  #addName(name: string): void {
    if (this.#names.has(name)) return;
    this.#names.add(name);
    for (const node of this.#waiting.get(name) ?? []) this.#code.add(node);
  }

  #addClass(name: string): void {
    const { app } = this;
    if (this.#classes.has(name) || !app.defines(name)) return;
    for (const { constant } of [Owner.of(name), Owner.of(name).singleton].flatMap(app.ancestorsOf)) {
      if (this.#classes.has(constant)) continue;
      this.#classes.add(constant);
      if (RENDERING_CLASS.test(constant)) this.#addViewsOf(constant);
      for (const definition of app.definitionsOf(constant)) {
        if (is(definition, CONSTANT_WRITES)) this.#code.add(definition);
        if (is(definition, ["ClassNode", "ModuleNode"]))
          for (const statement of statementsOf(definition.body)) this.#addStatement(statement);
      }
    }
  }

  #addViewsOf(constant: string): void {
    const folder = lastSegment(constant)
      .replace(/Controller$/, "")
      .replace(/\B[A-Z]/g, "_$&")
      .toLowerCase();
    const isShown = new RegExp(`/(?:${folder}|layouts|shared)[/.]`);
    for (const file of this.app.allFiles()) {
      const root = isView(file.path) && isShown.test(file.path) ? file.tree?.root : undefined;
      if (!root) continue;
      const name = path.basename(file.path).replace(/^_|\..*/g, "");
      if (file.path.includes("/layouts/")) this.#code.add(root);
      else this.#await(name, root);
    }
  }

  #addClassesIn(code: Node): void {
    for (const constant of findAll(code, CONSTANT_READS)) this.#addClass(this.app.resolveConstant(constant) ?? "");
  }

  #visit(code: Node): void {
    this.#addClassesIn(code);
    for (const { readName } of findAll(code, CALL_UPDATES)) this.#addName(readName);
    for (const call of findAll(code, ["CallNode"])) this.#visitCall(call);
    for (const literal of findAll(code, NAMES)) {
      const { parent, unescaped, file } = literal;
      const call = callTaking(parent?.type === "AssocNode" ? parent.parent! : literal);
      const namesMethod =
        call && (isSend(call) || isCallbackMacro(call) || isCall(call, "render", "method", "alias_method", "delegate"));
      if (isTestFile(file.path) || namesMethod || is(parent, ["BlockArgumentNode", "AliasMethodNode"]))
        this.#addName(path.basename(unescaped));
      // Factories, fixtures, associations and `constantize` go by their class's name.
      if (
        isTestFile(file.path) ||
        (isCall(parent) && FINDS_CLASSES.has(parent.name)) ||
        (call && (ASSOCIATIONS.has(call.name) || FINDS_CLASSES.has(call.name)))
      )
        this.#addClass(classify(this.app.singularize(unescaped)));
    }
  }

  #visitCall(call: CallNode): void {
    const { app } = this;
    this.#addName(call.name);
    for (const [cause, events] of SETS_OFF)
      if (cause.test(call.name)) for (const event of words(events)) this.#addName(event);
    if (FINDS_CLASSES.has(call.name))
      for (const { name } of findAll(scopeOf(call), ["CallNode"]))
        this.#sentToAnyClass.add(name === "new" ? "initialize" : name);
    if (isSend(call) && call.arguments && literalName(argumentsOf(call)[0]) === undefined) {
      const holder = closest(call, ["ClassNode", "ModuleNode"]);
      for (const { name } of holder ? findAll(holder, ["DefNode"]) : []) this.#addName(name);
    }
    // Helpers and top-level methods have no class that would be named.
    if (call.receiver || app.selfAt(call)) return;
    for (const method of app.methodsNamed(call.name))
      if (closest(method, ["ClassNode", "ModuleNode"])?.type !== "ClassNode") this.#code.add(method);
  }
}
