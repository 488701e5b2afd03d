// The readers that never spell the attribute's name: those of a whole record, and those by a computed name.
import { type Node, argumentsOf, findAll, isCall, literalName, optionOf, textOf } from "../../src/api/index.js";
import {
  type App,
  CONSTANT_READS,
  CONSTANT_WRITES,
  type CallNode,
  type Owner,
  type SourceFile,
  type Unknown,
  callsNamed,
  is,
  isOnSelf,
  isView,
  lastSegment,
  localOf,
  unknown,
  withoutFreeze,
  words,
} from "../../src/toolkit/index.js";
import { isSchemaFile } from "./named-readers.js";

const WHOLE_RECORD = words(`
  attributes as_json to_json to_xml serializable_hash attributes_before_type_cast attributes_in_database
  changes saved_changes previous_changes changes_to_save changed_attributes`);
const BY_NAME = words(
  "[] read_attribute _read_attribute attribute_was attribute_in_database send public_send __send__ try try!",
);
/** These take from a hash of attributes only its keys, or the values that they name. */
const NARROWS = words("keys key? has_key? include? [] fetch dig slice values_at");
const RENDERED_AS = ["json", "xml"];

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
  if (is(key, ["IntegerNode", "RangeNode"])) return false;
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
  return NARROWS.has(next.name) && argumentsOf(next).every((key) => namesIn(key, app));
}

export function recordReadersOf(name: string, owner: Owner, app: App): (Node | Unknown)[] {
  const classes = [...app.descendantsOf(owner)].map((each) => lastSegment(each.constant));
  const nouns = classes
    .map((each) => each.replace(/\B[A-Z]/g, "_$&").toLowerCase())
    .flatMap((noun) => [noun, app.pluralize(noun)]);
  const hints = new Set([...classes, ...nouns]);
  const own = [...app.relativesOf(owner)].flatMap((each) => app.definitionsOf(each.constant));
  const files = new Set<SourceFile>([
    ...own.map(({ file }) => file),
    ...[...hints].flatMap((word) => app.filesMentioning(word)),
  ]);

  /** An expression of unknown type counts where it, or what its variable is given, has the model's name in it. */
  function mayBeRecord(node: Node, seen: readonly Node[] = []): boolean {
    const type = app.typeOf(node);
    if (type) return app.relativesOf(owner).has(type);
    if (
      textOf(node)
        .split(/\W+/)
        .some((word) => hints.has(word) || nouns.some((noun) => word.endsWith(`_${noun}`)))
    )
      return true;
    if (seen.includes(node)) return false;
    return sourcesOf(node).some((source) => hints.has(textOf(source)) || mayBeRecord(source, [...seen, node]));
  }
  const isOnRecord = (call: CallNode): boolean =>
    isOnSelf(call) ? !isView(call.file.path) && app.mayBeSentTo(call, owner) === "yes" : mayBeRecord(call.receiver!);
  const whole = (at: Node, by: string): Unknown => unknown(`it may be read with the whole record by \`${by}\``, at);

  return [...files].flatMap(({ tree, path }) => {
    if (!tree || isSchemaFile(path)) return [];
    return callsNamed(tree.root, [...WHOLE_RECORD, ...BY_NAME, "render", "respond_with"]).flatMap(
      (call): (Node | Unknown)[] => {
        const [key, ...others] = argumentsOf(call);
        if (BY_NAME.has(call.name)) {
          const isComputed = key && others.length === 0 && literalName(key) === undefined && mayBeName(key, name, app);
          // `order.notes[key]` indexes a value of the record, and not the record.
          const isOnValue =
            isCall(call.receiver) &&
            !!call.receiver.receiver &&
            !nouns.includes(call.receiver.name) &&
            !app.typeOf(call.receiver);
          return isComputed && !isOnValue && isOnRecord(call) ? [call] : [];
        }
        if (leavesOut(call, name, app)) return [];
        if (WHOLE_RECORD.has(call.name)) return isOnRecord(call) ? [whole(call, call.name)] : [];
        const rendered = call.name === "render" ? RENDERED_AS.map((format) => optionOf(call, format)) : [key];
        return rendered.some((value) => value && mayBeRecord(value)) ? [whole(call, call.name)] : [];
      },
    );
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
