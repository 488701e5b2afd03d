import type { Node } from "../ruby/node.js";
import { LAYOUT_BY_TYPE, Stored } from "../ruby/prism/layouts.js";
import { isSafeNavigation, isVariableCall } from "../ruby/syntax.js";
import { is, statementsOf, unwrap } from "../ruby/traversal.js";
import { type Variable, variableNamed, variableOf } from "./template.js";

/** A node, a run of nodes, or a name such as a method's. */
export type Capture = Node | readonly Node[] | string;
export type Captures = ReadonlyMap<string, Capture>;

type Field = Node | Node[] | string | number | null;

const SPELLING_ONLY = [Stored.Span, Stored.OptionalSpan, Stored.Names];
const RANGE_EXCLUDES_END = 1 << 2;
const REGEXP_OPTIONS = 0b111100;

const fieldOf = (node: Node, name: string): Field => (node as unknown as Record<string, Field>)[name]!;

/** The arguments of a call as one list, in which `key: value` pairs and `&block` are entries like any other. */
function argumentList(call: Node): Node[] {
  const given = (fieldOf(call, "arguments") as Node | null)?.children ?? [];
  const block = fieldOf(call, "block") as Node | null | undefined;
  return [...given, ...(block?.type === "BlockArgumentNode" ? [block] : [])];
}

const withPairsSpread = (nodes: readonly Node[]): Node[] =>
  nodes.flatMap((node) => (node.type === "KeywordHashNode" ? node.elements : [node]));

function meaningfulFlags(node: Node): number {
  if (/^Call/.test(node.type)) return Number(isSafeNavigation(node));
  if (is(node, ["RangeNode", "FlipFlopNode"])) return node.flags & RANGE_EXCLUDES_END;
  return /RegularExpression/.test(node.type) ? node.flags & REGEXP_OPTIONS : 0;
}

const listVariableOf = (node: Node): Variable | undefined => {
  const variable = variableOf(node.type === "AssocSplatNode" && node.value ? node.value : node);
  return variable?.isList ? variable : undefined;
};

/** A bare name in a pattern cannot know whether it is a local in the code. */
const bareName = (node: Node): string | undefined =>
  node.type === "LocalVariableReadNode" || isVariableCall(node) ? (fieldOf(node, "name") as string) : undefined;

function isSameCapture(earlier: Capture, capture: Capture): boolean {
  if (typeof earlier === "string" || typeof capture === "string") {
    const [one, other] = [earlier, capture].map((each) =>
      typeof each === "string" ? each : bareName([each].flat()[0]!),
    );
    return one === other;
  }
  return matchList([earlier].flat(), [capture].flat(), new Map()) !== undefined;
}

function bind({ name }: Variable, capture: Capture, captures: Captures): Captures | undefined {
  if (name === undefined) return captures;
  const earlier = captures.get(name);
  if (earlier === undefined) return new Map([...captures, [name, capture]]);
  return isSameCapture(earlier, capture) ? captures : undefined;
}

function matchList(patterns: readonly Node[], nodes: readonly Node[], captures: Captures): Captures | undefined {
  let bound: Captures | undefined = captures;
  for (const [index, pattern] of patterns.entries()) {
    const list = listVariableOf(pattern);
    if (list) {
      const rest = patterns.slice(index + 1);
      for (let end = rest.length === 0 ? nodes.length : index; end <= nodes.length; end++) {
        const withList = bind(list, nodes.slice(index, end), bound);
        const matched = withList && matchList(rest, nodes.slice(end), withList);
        if (matched) return matched;
      }
      return undefined;
    }
    const node = nodes[index];
    bound = node && match(pattern, node, bound);
    if (!bound) return undefined;
  }
  return patterns.length === nodes.length ? bound : undefined;
}

function matchArguments(pattern: Node, node: Node, captures: Captures): Captures | undefined {
  const [patterns, given] = [argumentList(pattern), argumentList(node)];
  const spellsPairs = patterns.some(({ type }) => type === "KeywordHashNode");
  return spellsPairs
    ? matchList(withPairsSpread(patterns), withPairsSpread(given), captures)
    : matchList(patterns, given, captures);
}

function matchField(name: string, pattern: Node, node: Node, captures: Captures): Captures | undefined {
  if (name === "arguments") return matchArguments(pattern, node, captures);
  const [expected, actual] = [pattern, node].map((each) => {
    const value = fieldOf(each, name);
    return name === "block" && (value as Node | null)?.type === "BlockArgumentNode" ? null : value;
  }) as [Field, Field];
  if (Array.isArray(expected)) return matchList(expected, actual as Node[], captures);
  if (typeof expected === "string" && typeof actual === "string") {
    const isWriter = expected.endsWith("=") && actual.endsWith("=");
    const variable = variableNamed(isWriter ? expected.slice(0, -1) : expected);
    if (variable && (name !== "unescaped" || pattern.type === "SymbolNode"))
      return bind(variable, isWriter ? actual.slice(0, -1) : actual, captures);
  }
  if (name === "body" || name === "statements")
    return matchList(statementsOf(expected as Node | null), statementsOf(actual as Node | null), captures);
  if (expected && actual && typeof expected === "object") return match(expected, actual as Node, captures);
  return expected === actual ? captures : undefined;
}

/** Matches by meaning: spacing, comments, quotes and optional parentheses play no part. */
export function match(outerPattern: Node, outerNode: Node, captures: Captures = new Map()): Captures | undefined {
  const pattern = unwrap(outerPattern);
  const variable = variableOf(pattern);
  // One node is one value: a splat or a block would change the number of arguments.
  if (variable)
    return is(outerNode, ["SplatNode", "BlockArgumentNode", "ForwardingArgumentsNode", "AssocNode"])
      ? undefined
      : bind(variable, outerNode, captures);
  const node = unwrap(outerNode);
  if (bareName(pattern) !== undefined && bareName(pattern) === bareName(node)) return captures;
  if (pattern.type !== node.type || meaningfulFlags(pattern) !== meaningfulFlags(node)) return undefined;
  const { fields, stored } = LAYOUT_BY_TYPE.get(pattern.type)!;
  let bound: Captures | undefined = captures;
  for (const [index, name] of fields.entries()) {
    if (name !== "depth" && !SPELLING_ONLY.includes(stored[index]!))
      bound = bound && matchField(name, pattern, node, bound);
  }
  return bound;
}
