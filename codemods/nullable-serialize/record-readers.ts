// The readers that never spell the attribute's name: those of a whole record, and those by a computed name.
import { type Node, argumentsOf, findAll, isCall, literalName, optionOf, type Type } from "../../src/api/index.js";
import {
  type App,
  CONSTANT_READS,
  CONSTANT_WRITES,
  type CallNode,
  Owner,
  type SourceFile,
  callsNamed,
  is,
  isOnSelf,
  isView,
  lastSegment,
  localOf,
  memoize,
  memoizeWeakly,
  unknown,
  withoutFreeze,
  words,
} from "../../src/toolkit/index.js";
import type { IndirectUse } from "./attribute.js";
import { COLUMN_LISTS, readsAnyColumn } from "./column-loops.js";
import { dropsBlankValues } from "./guarded.js";
import { isPlainData } from "./namesakes.js";
import { isSchemaFile } from "./schema-files.js";

const WHOLE_RECORD = words(`
  attributes as_json to_json to_xml serializable_hash attributes_before_type_cast attributes_in_database
  changes saved_changes previous_changes changes_to_save changed_attributes`);
const BY_NAME = words(
  "[] read_attribute _read_attribute attribute_was attribute_in_database send public_send __send__ try try!",
);
/** These take from a hash of attributes only its keys, or the values that they name. */
const NARROWS = words("keys key? has_key? include? [] fetch dig slice values_at");
const RENDERED_AS = ["json", "xml"];
const CANDIDATES = [...WHOLE_RECORD, ...BY_NAME, "render", "respond_with"];
const NO_COMPUTED_NAMES = ["SymbolNode", "StringNode", "IntegerNode", "RangeNode"] as const;

/** The names in a literal, or in a constant that holds one; undefined if any is computed. */
function namesIn(expression: Node | null | undefined, app: App): string[] | undefined {
  const node = expression && withoutFreeze(expression);
  if (is(node, CONSTANT_READS)) {
    const [definition, ...others] = app.definitionsOf(app.resolveConstant(node) ?? "");
    return is(definition, CONSTANT_WRITES) && others.length === 0 && !is(definition.value, CONSTANT_READS)
      ? namesIn(definition.value, app)
      : undefined;
  }
  const names = (node?.type === "ArrayNode" ? node.elements : [node]).map(literalName);
  return names.every((name) => name !== undefined) ? names : undefined;
}

function mayBeName(key: Node, name: string, app: App): boolean {
  if (is(key, ["InterpolatedStringNode", "InterpolatedSymbolNode"]))
    return key.parts.every((part) => part.type !== "StringNode" || `${name}_was`.includes(part.unescaped));
  const block =
    key.type === "LocalVariableReadNode" && localOf(key).writes.length === 0 ? localOf(key).scope : undefined;
  const list = block?.type === "BlockNode" && isCall(block.parent, "each", "map") ? block.parent.receiver : key;
  return namesIn(list, app)?.includes(name) ?? true;
}

/** Whether `only:`, `except:` or the next call leaves the attribute out. Naming it is a use of its name. */
function leavesOut(call: CallNode, name: string, app: App): boolean {
  if (namesIn(optionOf(call, "only"), app) || namesIn(optionOf(call, "except"), app)?.includes(name)) return true;
  const next = call.parent;
  if (!isCall(next) || next.receiver !== call) return false;
  if (call.name === "attributes" && dropsBlankValues(next)) return true;
  return NARROWS.has(next.name) && argumentsOf(next).every((key) => namesIn(key, app));
}

/** Calls that give their receiver, or some of its records. */
const KEEPS_RECORDS = words(`
  all where not order reorder includes joins preload eager_load limit offset page per paginate distinct unscoped select reject
  find find_by find_by! first last take sample new build create create! reload dup clone to_a sort_by uniq compact presence tap`);

const NAMED = ["CallNode", "LocalVariableReadNode", "InstanceVariableReadNode", ...CONSTANT_READS] as const;

const nameOf = (node: Node): string | undefined => (is(node, NAMED) ? node.name?.replace(/^@/, "") : literalName(node));

/** Says which expressions may be a record of a model, or hold some. */
class Records {
  readonly #nouns: string[];
  readonly hints: ReadonlySet<string>;

  constructor(
    readonly owner: Owner,
    readonly app: App,
  ) {
    const classes = [...app.descendantsOf(owner)].map(({ constant }) => lastSegment(constant));
    this.#nouns = classes.map(app.underscore).flatMap((noun) => [noun, app.pluralize(noun)]);
    this.hints = new Set([...classes, ...this.#nouns]);
  }

  #fits(type: Type): boolean | undefined {
    if (type.is === "unknown") return undefined;
    if (type.is === "list") return this.#fits(type.element);
    if (type.is === "hash") return this.#fits(type.value);
    if (type.is === "oneOf") {
      const answers = type.options.map((option) => this.#fits(option));
      return answers.includes(true) || (answers.includes(undefined) ? undefined : false);
    }
    const name = type.is === "relation" ? type.model : type.is === "instance" ? type.name : undefined;
    return name !== undefined && this.app.relativesOf(this.owner).has(Owner.of(name));
  }

  #isNamedLikeModel(node: Node): boolean {
    const name = nameOf(node);
    return !!name && (this.hints.has(name) || this.#nouns.some((noun) => name.endsWith(`_${noun}`)));
  }

  /** What an expression of unknown type takes its value from. */
  #partsOf(node: Node, isOneRecord: boolean): readonly Node[] {
    if (!isCall(node)) return /Variable/.test(node.type) ? sourcesOf(node) : node.children;
    if (isOneRecord) return node.receiver && KEEPS_RECORDS.has(node.name) ? [node.receiver] : [];
    const isLookup = isCall(node, "[]", "fetch", "assigns", "create", "build", "+", "|", "&", "-");
    const isQuery = KEEPS_RECORDS.has(node.name) || is(node.receiver, CONSTANT_READS);
    return [...(node.receiver && (isQuery || isLookup) ? [node.receiver] : []), ...(isLookup ? argumentsOf(node) : [])];
  }

  /** An expression of unknown type counts where it, or what it is taken from, is named like the model. */
  mayBeIn(node: Node, isOneRecord = false): boolean {
    const isHinted = (each: Node, path: readonly Node[]): boolean =>
      !path.includes(each) &&
      (this.#isNamedLikeModel(each) ||
        this.#partsOf(each, isOneRecord).some((part) => isHinted(part, [...path, each])));
    return this.#fits(this.app.inferType(node)) ?? (isHinted(node, []) && !isPlainData(node));
  }

  isSentTo(call: CallNode): boolean {
    if (isOnSelf(call)) return !isView(call.file.path) && this.app.mayBeSentTo(call, this.owner) === "yes";
    if (!BY_NAME.has(call.name)) return this.mayBeIn(call.receiver!);
    // A list or a hash of records is asked for an element, and a relation for a scope.
    const type = this.app.inferType(call.receiver!);
    if (type.is !== "unknown")
      return (type.is === "oneOf" ? type.options : [type]).some(
        (option) => option.is === "instance" && this.#fits(option),
      );
    const name = nameOf(call.receiver!);
    return (!name || this.app.singularize(name) === name) && this.mayBeIn(call.receiver!, true);
  }
}

/** The calls that may read a model's records whole or by a computed name, whichever attribute is asked about. */
const candidatesIn = memoizeWeakly((app: App) =>
  memoize((owner: Owner): CallNode[] => {
    const records = new Records(owner, app);
    const own = [...app.relativesOf(owner)].flatMap((each) => app.definitionsOf(each.constant));
    const files = new Set<SourceFile>([
      ...own.map(({ file }) => file),
      ...[...records.hints].flatMap((word) => app.filesMentioning(word)),
    ]);
    return [...files]
      .flatMap(({ tree, path }) => (tree && !isSchemaFile(path) ? callsNamed(tree.root, CANDIDATES) : []))
      .filter((call) => {
        const [key, ...others] = argumentsOf(call);
        if (WHOLE_RECORD.has(call.name)) return records.isSentTo(call);
        if (BY_NAME.has(call.name))
          return !!key && others.length === 0 && !is(key, NO_COMPUTED_NAMES) && records.isSentTo(call);
        const rendered = call.name === "render" ? RENDERED_AS.map((format) => optionOf(call, format)) : [key];
        return rendered.some((value) => value && records.mayBeIn(value));
      });
  }),
);

const columnLoopsIn = memoizeWeakly((app: App): CallNode[] =>
  [...new Set(COLUMN_LISTS.flatMap((word) => app.filesMentioning(word)))]
    .flatMap(({ tree, path }) => (tree && !isSchemaFile(path) ? callsNamed(tree.root, [...BY_NAME]) : []))
    .filter((call) => argumentsOf(call).length === 1 && readsAnyColumn(call, app)),
);

export function recordReadersOf(name: string, owner: Owner, app: App): (Node | IndirectUse)[] {
  return [...candidatesIn(app)(owner), ...columnLoopsIn(app)].flatMap((call): (Node | IndirectUse)[] => {
    if (BY_NAME.has(call.name)) return mayBeName(argumentsOf(call)[0]!, name, app) ? [call] : [];
    return leavesOut(call, name, app)
      ? []
      : [{ ...unknown(`it may be read with the whole record by \`${call.name}\``, call), wholeRecord: call }];
  });
}

/** What a variable is assigned in its file, or the receiver of the call that yields it. */
function sourcesOf(node: Node): Node[] {
  if (node.type === "InstanceVariableReadNode")
    return findAll(node.file.tree!.root, ["InstanceVariableWriteNode", "InstanceVariableOrWriteNode"]).flatMap(
      (write) => (write.name === node.name ? [write.value] : []),
    );
  if (node.type !== "LocalVariableReadNode") return [];
  const { writes, scope, isParameter } = localOf(node);
  const yielder = isParameter && isCall(scope.parent) ? scope.parent.receiver : undefined;
  return [
    ...writes.flatMap((write) => (write.type === "LocalVariableTargetNode" ? [] : [write.value])),
    ...(yielder ? [yielder] : []),
  ];
}
