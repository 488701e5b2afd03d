// What a rewritten match has to mean, and the reasons why it cannot.
import type { Node } from "../ruby/node.js";
import { isOperatorCall } from "../ruby/precedence.js";
import { isCall, isVariableCall, literalName } from "../ruby/syntax.js";
import { BLOCKS, closest, contains, findAll, is, scopeOf } from "../ruby/traversal.js";
import { firstOf } from "../support/collections.js";
import { type Captures, variableAt } from "./match.js";
import { codeNamed, filledName, isText, textIn } from "./names.js";
import { piecesOf } from "./template.js";
import { type Term, fieldOf, listTerm, nameTerm, withPairsSpread } from "./term.js";
import type { Token } from "./tokens.js";

/** What each rewritten node means now. */
export type Meanings = ReadonlyMap<Node, Term>;

export const captureFor = (slot: Term, captures: Captures): Term => captures.get(variableAt(slot)!.name!)!;

/** Whether `key: value` pairs that were one argument have to become a hash in their new place. */
export function needsBraces(capture: Term, { node: slot }: Term): boolean {
  if (capture.kind !== "KeywordHashNode") return false;
  const list = slot.parent!;
  if (list.children.at(-1) !== slot || list.type !== capture.node.parent!.type) return true;
  return isCall(list.parent) && list.type === "ArgumentsNode" && isOperatorCall(list.parent);
}

export function withMeanings(term: Term, meanings: Meanings): Term {
  const isWhole = /^[A-Z]|^assignment/.test(term.kind) && (!term.span || term.span.end === term.node.end);
  const meaning = isWhole ? meanings.get(term.node) : undefined;
  return meaning ?? { ...term, parts: () => term.parts().map((part) => withMeanings(part, meanings)) };
}

/** A term of the replacement, filled with the captures, in which matches are rewritten too. */
export function meaningOf(term: Term, captures: Captures, inner: Meanings): Term {
  if (term.kind === "name") return nameTerm(term.node, filledName(term, captures));
  if (variableAt(term)) {
    const capture = captureFor(term, captures);
    if (capture.kind === "name") return codeNamed(capture.value!)!;
    return withMeanings(needsBraces(capture, term) ? { ...capture, kind: "HashNode" } : capture, inner);
  }
  const parts = term.parts().flatMap((part) => {
    const meaning = meaningOf(part, captures, inner);
    if (!variableAt(part) || meaning.kind !== "list") return [meaning];
    const takesRun = ["list", "statements", "group"].includes(term.kind);
    return takesRun ? meaning.parts() : [{ ...meaning, kind: "group" }];
  });
  return listTerm(term.kind, term.node, parts);
}

/** A key that the replacement writes beside captured pairs that have it already. */
export function repeatedKey(term: Term, captures: Captures): string | undefined {
  if (variableAt(term)) return undefined;
  const keysOf = (entries: readonly Term[]): string[] =>
    withPairsSpread(entries).flatMap(({ node }) => (node.type === "AssocNode" ? (literalName(node.key) ?? []) : []));
  const entries = term.kind === "list" ? withPairsSpread(term.parts()) : [];
  const captured = keysOf(
    entries.flatMap((entry) => (variableAt(entry)?.isList ? captureFor(entry, captures).parts() : [])),
  );
  return (
    keysOf(entries).find((key) => captured.includes(key)) ??
    firstOf(term.parts(), (part) => repeatedKey(part, captures))
  );
}

function isLocalAt(name: string, node: Node): boolean {
  for (let scope = scopeOf(node); ; scope = scopeOf(scope)) {
    if (scope.locals.includes(name)) return true;
    if (!is(scope, BLOCKS)) return false;
  }
}

const DECLARATIONS = [
  "RequiredParameterNode",
  "OptionalParameterNode",
  "RestParameterNode",
  "BlockParameterNode",
  "LocalVariableTargetNode",
  "LocalVariableWriteNode",
] as const;

/** The blocks around a node, up to an outer node. */
function blocksBetween(node: Node, outer: Node): Node[] {
  const block = closest(node, BLOCKS);
  return block && contains(outer, block) ? [block, ...blocksBetween(block, outer)] : [];
}

const declaredIn = (node: Node | null | undefined): string[] =>
  node ? findAll(node, DECLARATIONS).flatMap(({ name }) => name ?? []) : [];

const parametersOf = (blocks: readonly Node[]): string[] =>
  blocks.flatMap((block) => declaredIn(fieldOf<Node>(block, "parameters")));

/** The names that a name of the replacement declares: itself, or those of the parameters that it captured. */
function namesFor(written: string, captures: Captures): string[] {
  const [piece, ...others] = piecesOf(written);
  const capture = typeof piece === "object" && others.length === 0 ? captures.get(piece.name!)! : undefined;
  if (!capture) return [written];
  return (capture.kind === "list" ? capture.parts() : [capture]).flatMap((term) => [
    textIn(term),
    ...declaredIn(term.node),
  ]);
}

/** Captured code that leaves or enters a block has to keep seeing the same variables. */
function changeOfVariable(code: Term, slot: Term, node: Node, captures: Captures): string | undefined {
  const { root } = slot.node.file.tree!;
  const [oldBlocks, newBlocks] = [blocksBetween(code.node, node), blocksBetween(slot.node, root)];
  if (oldBlocks.length + newBlocks.length === 0 || is(slot.node, DECLARATIONS)) return undefined;
  const before = parametersOf(oldBlocks);
  const [after, anywhere] = [parametersOf(newBlocks), declaredIn(root)].map((names) =>
    names.flatMap((name) => namesFor(name, captures)),
  ) as [string[], string[]];
  const isFree = (read: Node, name: string): boolean => !parametersOf(blocksBetween(read, code.node)).includes(name);
  return firstOf(findAll(code.node, ["LocalVariableReadNode", "ItLocalVariableReadNode", "CallNode"]), (read) => {
    const name = fieldOf<string>(read, "name") ?? "it";
    if ((read.type === "CallNode" && !isVariableCall(read)) || !isFree(read, name)) return undefined;
    const isImplicit = read.type === "ItLocalVariableReadNode" || /^_\d$/.test(name);
    if (isImplicit && blocksBetween(read, code.node).length === 0 && oldBlocks.length !== newBlocks.length)
      return `\`${name}\` would belong to another block`;
    if (before.includes(name) && !anywhere.includes(name)) return `\`${name}\` would be used outside its block`;
    return after.includes(name) && !before.includes(name) ? `a block's parameter would hide \`${name}\`` : undefined;
  });
}

function faultOfVariable(slot: Term, node: Node, captures: Captures): string | undefined {
  const capture = captureFor(slot, captures);
  if (capture.kind !== "name") {
    const codes = capture.kind === "list" ? capture.parts() : [capture];
    return firstOf(codes, (code) => changeOfVariable(code, slot, node, captures));
  }
  const name = capture.value!;
  if (!codeNamed(name)) return `the text ${JSON.stringify(name)} is not a name, and would become code`;
  const isHidden = capture.node.type === "CallNode" || capture.node.type === "SymbolNode";
  return isHidden && !is(slot.node, DECLARATIONS) && !isVariableCall(capture.node) && isLocalAt(name, node)
    ? `\`${name}\` would mean the local variable`
    : undefined;
}

function faultOfName(slot: Term, captures: Captures): string | undefined {
  const used = piecesOf(slot.value!).flatMap((piece) => (typeof piece === "string" ? [] : captures.get(piece.name!)!));
  if (slot.node.type === "StringNode") return undefined;
  const code = used.find((capture) => !isText(capture));
  if (code) return "a value that is only known at run time would be written as a name";
  const name = filledName(slot, captures);
  const isMethod = slot.node.type === "CallNode" && used.length > 0;
  return isMethod && /\w/.test(name) && !/^[\p{L}_][\p{L}\d_]*[?!=]?$/u.test(name)
    ? `the text ${JSON.stringify(name)} is not a name, and would become code`
    : undefined;
}

/** Why the captures cannot stand where the replacement has them, however that is laid out. */
export const faultOf = (tokens: readonly Token[], node: Node, captures: Captures): string | undefined =>
  firstOf(tokens, ({ role, term }) => {
    if (role === "variable") return faultOfVariable(term, node, captures);
    return role === "name" ? faultOfName(term, captures) : undefined;
  });
