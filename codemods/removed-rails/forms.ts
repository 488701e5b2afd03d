// The shapes that most rows have: a method, an option, a constant or a required file.
import {
  type CodemodContext,
  type Edit,
  type Node,
  argumentsOf,
  constantName,
  isCall,
  literalName,
  replace,
} from "../../src/api/index.js";
import {
  type AssocNode,
  type CallNode,
  CALL_UPDATES,
  CONSTANT_READS,
  callTaking,
  is,
  isOnSelf,
  isTestFile,
  optionPair,
  ownMethodFor,
  standsAlone,
  words,
} from "../../src/toolkit/index.js";
import { NAMES_RAILS } from "./internals.js";
import type { Receiver, Sending } from "./receivers.js";
import { type Facts, type Row, type Verdict, wordsOf } from "./row.js";

/** Undefined where the arguments or the surroundings show that something else is meant. */
type Rewrite<Subject> = (subject: Subject, context: CodemodContext) => Verdict | undefined;

interface MethodFacts extends Facts {
  readonly on: Receiver;
  readonly names: string;
  /** The text in place of the method's name, where `%` is the old name. */
  readonly to?: string;
  readonly rewrite?: Rewrite<CallNode>;
  /** A word that every match has, where the names are too common to search for. */
  readonly word?: string;
}

/** A method of the app's that a bare call may reach by a way that is not seen, such as Rails' own ancestry. */
function patchFor(call: CallNode, { app }: CodemodContext): Node | undefined {
  if (!isOnSelf(call)) return undefined;
  return app.methodsNamed(call.name).find((definition) => {
    if (isTestFile(definition.file.path) && !isTestFile(call.file.path)) return false;
    const owner = app.ownerOfMethod(definition);
    if (!owner || NAMES_RAILS.test(owner.constant.split("::")[0]!)) return true;
    return app.selfAt(call) ? app.isUnplaced(owner) : app.mayBeSelfAt(call, owner) !== "no";
  });
}

/** Adds what the receiver leaves in doubt. */
function onReceiver(
  call: Sending,
  on: Receiver,
  verdict: () => Verdict | undefined,
  context: CodemodContext,
): Verdict | undefined {
  const { app, locate } = context;
  const match = on(call, app);
  const own = match !== "no" && isCall(call) ? ownMethodFor(call, app) : undefined;
  const result = match === "no" || own?.isCertain ? undefined : verdict();
  const patch = result && isCall(call) ? patchFor(call, context) : undefined;
  if (!result || (match === "yes" && !patch)) return result;
  const rival = patch ?? own?.at;
  const doubt = rival
    ? `the receiver may have the app's own method, from ${locate(rival)}`
    : `the class of the receiver at ${locate(call)} is not known`;
  return { ...result, doubt: [doubt, result.doubt].filter(Boolean).join("; ") };
}

export function method({ on, names: list, to, rewrite, word, ...facts }: MethodFacts): Row {
  const names = [...words(list)];
  const plain = (call: CallNode): Verdict => ({
    edits: to ? [replace(call.messageLoc!, to.replace("%", call.name.replace(/=$/, "")))] : [],
  });
  return {
    ...facts,
    names,
    words: word ? [word] : wordsOf(names),
    judge: (call, context) =>
      isCall(call) ? onReceiver(call, on, () => (rewrite ?? plain)(call, context), context) : undefined,
  };
}

/** A setting that went from one object to another, however it is read or written. */
export function moved({ on, names: list, to, ...facts }: MethodFacts & { readonly to: string }): Row {
  const names = [...words(list)].flatMap((name) => [name, `${name}=`]);
  const judge: Row["judge"] = (call, context) => {
    if (!is(call, ["CallNode", "CallTargetNode", ...CALL_UPDATES])) return undefined;
    const edit = call.receiver ? replace(call.receiver, to) : replace({ start: call.start, end: call.start }, `${to}.`);
    return onReceiver(call, on, () => ({ edits: [edit] }), context);
  };
  return { ...facts, names, words: wordsOf(names), judge };
}

interface OptionFacts extends Facts {
  readonly on: Receiver;
  readonly names: string;
  readonly key: string;
  readonly toKey?: string;
  readonly rewrite?: (pair: AssocNode, call: CallNode, context: CodemodContext) => Verdict | undefined;
}

const renamingKey = ({ key, value }: AssocNode, to: string): Edit[] =>
  is(key, ["SymbolNode", "StringNode"])
    ? [
        replace(key.contentLoc, to),
        ...(value.type === "ImplicitNode" ? [replace({ start: key.end, end: key.end }, ` ${key.unescaped}`)] : []),
      ]
    : [];

export function option({ key, toKey, rewrite, ...facts }: OptionFacts): Row {
  return method({
    ...facts,
    word: key,
    rewrite(call, context) {
      const pair = optionPair(call, key);
      return pair && (rewrite ? rewrite(pair, call, context) : { edits: toKey ? renamingKey(pair, toKey) : [] });
    },
  });
}

export function constantRow({ name, to, ...facts }: Facts & { readonly name: string; readonly to?: string }): Row {
  const names = [...words(name)];
  const judge: Row["judge"] = (node, { app }) => {
    const isDefinition = is(node.parent, ["ClassNode", "ModuleNode"]) && node.parent.constantPath === node;
    const resolved =
      is(node, CONSTANT_READS) && names.includes(constantName(node) ?? "") ? app.resolveConstant(node) : undefined;
    // A string names the class in a setting or a job's arguments.
    if (node.type === "StringNode") return to ? undefined : {};
    if (!resolved || !names.includes(resolved)) return undefined;
    if (isDefinition) return { doubt: "the app reopens it" };
    const isShadowed = to && app.resolvePathAt(to, node) !== to;
    return {
      edits: to ? [replace(node, `${isShadowed || node.file.text(node).startsWith("::") ? "::" : ""}${to}`)] : [],
    };
  };
  return {
    ...facts,
    names: [...wordsOf(names), ...names.filter((each) => each.includes("::"))],
    words: wordsOf(names),
    judge,
  };
}

/** Takes a statement's lines out, if it has them to itself. */
export function deleting(statement: Node): Verdict {
  const { file } = statement;
  const { start } = file.lineSpanAt(statement.start);
  const { end } = file.lineSpanAt(statement.end);
  const next = file.raw.indexOf("\n", end);
  const isWhole = standsAlone(statement) && file.language === "ruby";
  return isWhole
    ? { edits: [replace({ start, end: next < 0 ? end : next + 1 }, "")] }
    : { doubt: "it is part of a longer statement, which has to go too" };
}

export function required({ files, ...facts }: Facts & { readonly files: string }): Row {
  const names = [...words(files)];
  const judge: Row["judge"] = (node) => {
    const call = literalName(node) === undefined ? undefined : callTaking(node);
    if (!isCall(call, "require", "require_dependency") || !isOnSelf(call) || argumentsOf(call).length !== 1)
      return undefined;
    return { at: call, ...(facts.decide ? {} : deleting(call)) };
  };
  return { ...facts, names, words: wordsOf(names), judge };
}
