// Code as a tree of what it means, in which patterns are matched and results are checked.
import type { CallNode, Node, Span } from "../ruby/node.js";
import { isOperatorCall } from "../ruby/precedence.js";
import { LAYOUT_BY_TYPE, Stored } from "../ruby/prism/layouts.js";
import { argumentsOf, isAttributeWrite, isSafeNavigation } from "../ruby/syntax.js";
import { is, statementsOf } from "../ruby/traversal.js";
import { once } from "../support/collections.js";

export interface Term {
  /** A node's type with its meaningful flags, or `name`, `list`, `statements`, `group`, `assignment` or `none`. */
  readonly kind: string;
  /** The node that it is, or is a part of. */
  readonly node: Node;
  /** Undefined for what is implied and not written. */
  readonly span: Span | undefined;
  /** Of a `name`, which is also the content of a literal. */
  readonly value?: string;
  readonly parts: () => readonly Term[];
}

const NO_PARTS = (): Term[] => [];
const FIRST_FLAG = 1 << 2;
const REGEXP_OPTIONS = 0b111100;
const SPELLING_ONLY = [Stored.Span, Stored.OptionalSpan, Stored.Names];
const LOCALS = [
  "LocalVariableReadNode",
  "LocalVariableTargetNode",
  "RequiredParameterNode",
  "ItLocalVariableReadNode",
] as const;
const WRITE = /^(\w+?)(And|Or|Operator)?WriteNode$/;

export const fieldOf = <Value>(node: Node, name: string): Value | null | undefined =>
  (node as unknown as Record<string, Value | null>)[name];

export const isRegexp = (node: Node): boolean => /RegularExpression|MatchLastLine/.test(node.type);

export const nameTerm = (node: Node, value: string, span?: Span | null): Term => ({
  kind: "name",
  node,
  span: span ?? undefined,
  value,
  parts: NO_PARTS,
});

export const listTerm = (kind: string, node: Node, parts: readonly Term[], span?: Span): Term => ({
  kind,
  node,
  span,
  parts: () => parts,
});

const optional = (owner: Node, node: Node | null | undefined): Term =>
  node ? termOf(node) : listTerm("none", owner, []);

const listOf = (owner: Node, nodes: readonly Node[]): Term => listTerm("list", owner, nodes.map(termOf));

function flagsOf(node: Node): number {
  if (/^Call/.test(node.type)) return Number(isSafeNavigation(node));
  if (is(node, ["RangeNode", "FlipFlopNode", "WhileNode", "UntilNode"])) return node.flags & FIRST_FLAG;
  return isRegexp(node) ? node.flags & REGEXP_OPTIONS : 0;
}

const kindOf = (type: string, flags: number): string => (flags ? `${type} ${flags}` : type);

/** Arguments as one list, in which `&block` is an entry like any other. */
function argumentList(node: Node): Node[] {
  const block = fieldOf<Node>(node, "block");
  return [
    ...(fieldOf<Node>(node, "arguments")?.children ?? []),
    ...(block?.type === "BlockArgumentNode" ? [block] : []),
  ];
}

/** Variables, attributes and indexes take this shape too, so that a target equals the code that reads it. */
function callTerm(node: Node, name: Term, given: readonly Node[], span: Span): Term {
  const block = fieldOf<Node>(node, "block");
  const parts = (): Term[] => [
    name,
    optional(node, fieldOf<Node>(node, "receiver")),
    listOf(node, given),
    optional(node, block?.type === "BlockNode" ? block : null),
  ];
  return { kind: kindOf("CallNode", flagsOf(node)), node, span, parts: once(parts) };
}

function targetOf(write: Node, family: string): Term {
  if (family === "ConstantPath") return termOf(fieldOf<Node>(write, "target")!);
  const nameLoc = fieldOf<Span>(write, "nameLoc");
  if (nameLoc) {
    const name = nameTerm(write, write.file.text(nameLoc), nameLoc);
    if (family === "LocalVariable") return callTerm(write, name, [], nameLoc);
    return listTerm(`${family}ReadNode`, write, [name], nameLoc);
  }
  const message = fieldOf<Span>(write, "messageLoc");
  const given = argumentList(write).slice(0, write.type === "CallNode" ? -1 : undefined);
  const span = { start: write.start, end: (message ?? fieldOf<Span>(write, "closingLoc")!).end };
  const isIndex = !message || write.file.raw[message.start] === "[";
  return callTerm(
    write,
    isIndex ? nameTerm(write, "[]") : nameTerm(write, write.file.text(message), message),
    given,
    span,
  );
}

const isAssigningCall = (call: CallNode): boolean =>
  isAttributeWrite(call) && argumentsOf(call).length > 0 && !!call.messageLoc;

function assignmentOf(node: Node): Term | undefined {
  const [, family, update = ""] =
    node.type === "CallNode" && isAssigningCall(node) ? ["", "Call"] : (WRITE.exec(node.type) ?? []);
  if (!family || family === "Multi" || family === "Match") return undefined;
  const parts = (): Term[] => [
    nameTerm(node, fieldOf<string>(node, "binaryOperator") ?? update),
    targetOf(node, family),
    termOf(node.type === "CallNode" ? argumentsOf(node).at(-1)! : fieldOf<Node>(node, "value")!),
  ];
  return { kind: "assignment", node, span: node, parts: once(parts) };
}

function scalarOf(node: Node, field: string, value: unknown): Term {
  if (field === "unescaped") {
    const content = isRegexp(node) ? String(value).replaceAll("\\/", "/") : String(value);
    return nameTerm(node, content, fieldOf<Span>(node, "contentLoc"));
  }
  const written = field === "name" ? fieldOf<Span>(node, "nameLoc") : null;
  if (written === null) return nameTerm(node, String(value), /^(?:Integer|Float)Node$/.test(node.type) ? node : null);
  // The place of a keyword parameter's name includes its colon.
  const colon = Number(/^(?:Required|Optional)KeywordParameterNode$/.test(node.type));
  return nameTerm(node, String(value), written ? { start: written.start, end: written.end - colon } : node);
}

function partsOf(node: Node): Term[] {
  const { fields, stored } = LAYOUT_BY_TYPE.get(node.type)!;
  return fields.flatMap((field, index): Term | Term[] => {
    const isRepeated = field === "name" && is(node, ["ClassNode", "ModuleNode"]);
    if (field === "depth" || field === "filepath" || isRepeated || SPELLING_ONLY.includes(stored[index]!)) return [];
    const value = fieldOf<Node | Node[] | string | number>(node, field);
    if (field === "arguments") return listOf(node, argumentList(node));
    if (Array.isArray(value)) return listOf(node, value);
    if (typeof value !== "object") return scalarOf(node, field, value);
    if (field === "body" || field === "statements")
      return listTerm("statements", node, statementsOf(value).map(termOf));
    if (field === "parameters" && is(node, ["DefNode", "BlockParametersNode"]))
      return listOf(node, value?.children ?? []);
    return optional(node, field === "block" && value?.type === "BlockArgumentNode" ? null : value);
  });
}

/** Prism stretches a body with `rescue` over the keywords of its method or block. */
function spanOf(node: Node): Span {
  if (node.type !== "BeginNode" || node.beginKeywordLoc || !node.endKeywordLoc) return node;
  const { start } = node.children[0]!;
  return { start, end: start + node.file.raw.slice(start, node.endKeywordLoc.start).trimEnd().length };
}

function messageOf(call: CallNode): Term {
  const isWritten = !call.name.startsWith("[]") || !!call.callOperatorLoc;
  return nameTerm(call, call.name, isWritten ? call.messageLoc : null);
}

export function termOf(node: Node): Term {
  if (node.type === "ImplicitNode") {
    const isConstant = node.value.type === "ConstantReadNode";
    const name = nameTerm(node.value, fieldOf<string>(node.value, "name")!);
    const term = isConstant ? listTerm(node.value.type, node.value, [name]) : callTerm(node.value, name, [], node);
    return { ...term, span: undefined };
  }
  if (node.type === "ParenthesesNode") return listTerm("group", node, statementsOf(node.body).map(termOf), node);
  if (is(node, LOCALS)) return callTerm(node, nameTerm(node, node.file.text(node), node), [], node);
  const assignment = assignmentOf(node);
  if (assignment) return assignment;
  if (node.type === "CallNode") return callTerm(node, messageOf(node), argumentList(node), node);
  return { kind: kindOf(node.type, flagsOf(node)), node, span: spanOf(node), parts: once(() => partsOf(node)) };
}

/** The term inside any number of parentheses. */
export function ungrouped(term: Term): Term {
  return term.kind === "group" && term.parts().length === 1 ? ungrouped(term.parts()[0]!) : term;
}

/** The name of a variable, or of a call with nothing but its name. */
export function bareNameOf(term: Term): string | undefined {
  if (term.kind !== "CallNode") return undefined;
  const [name, receiver, given, block] = term.parts() as [Term, Term, Term, Term];
  return receiver.kind === "none" && block.kind === "none" && given.parts().length === 0 ? name.value : undefined;
}

/** Whether parentheses around a call's arguments are a matter of taste. */
export const hasOptionalParentheses = ({ kind, node }: Term): boolean =>
  kind.startsWith("CallNode") &&
  node.type === "CallNode" &&
  !!messageOf(node).span &&
  !isOperatorCall(node) &&
  !isAttributeWrite(node);

export const withPairsSpread = (terms: readonly Term[]): Term[] =>
  terms.flatMap((term) => (term.kind === "KeywordHashNode" ? withPairsSpread(term.parts()[0]!.parts()) : [term]));

const isSequence = ({ kind }: Term): boolean => kind === "statements" || kind === "group";
const statementsIn = (term: Term): Term[] => (isSequence(term) ? term.parts().flatMap(statementsIn) : [term]);

const areSame = (left: readonly Term[], right: readonly Term[]): boolean =>
  left.length === right.length && left.every((term, index) => isSame(term, right[index]!));

/** Whether two terms are the same code, however they are spelled. */
export function isSame(left: Term, right: Term): boolean {
  if (isSequence(left) || isSequence(right)) return areSame(statementsIn(left), statementsIn(right));
  if (left.kind !== right.kind || left.value !== right.value) return false;
  if (left.kind === "list") return areSame(withPairsSpread(left.parts()), withPairsSpread(right.parts()));
  return areSame(left.parts(), right.parts());
}
