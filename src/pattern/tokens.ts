// The tokens of a pattern and of its replacement, and which of them are the same token.
import { diffArrays } from "diff";
import type { Span } from "../ruby/node.js";
import { LAYOUT_BY_TYPE } from "../ruby/prism/layouts.js";
import { memoize } from "../support/collections.js";
import { variableAt } from "./match.js";
import type { Template } from "./template.js";
import { type Term, fieldOf, hasOptionalParentheses } from "./term.js";

/** Commas, semicolons and grouping parentheses are not tokens: they lie in the gaps. */
export interface Token extends Span {
  readonly term: Term;
  /** `variable`, `name`, `edge` for either end of the template, or the field in which Prism has the token. */
  readonly role: string;
  readonly text: string;
  /** How many terms lie around it. */
  readonly depth: number;
}

/** The pattern's token for each of the replacement's that has one. */
export type Alignment = ReadonlyMap<Token, Token>;

const PARTNERS: Record<string, string> = {
  openingLoc: "closingLoc",
  closingLoc: "openingLoc",
  lparenLoc: "rparenLoc",
  rparenLoc: "lparenLoc",
};

const markFieldsOf = memoize((type: string): string[] =>
  LAYOUT_BY_TYPE.get(type)!.fields.filter((field) => /(?<!^name|^message|^content)Loc$/.test(field)),
);

const ASSIGNING = ["operatorLoc", "binaryOperatorLoc", "equalLoc"];

function rolesOf({ kind, node }: Term): string[] {
  if (kind === "assignment") return ["assigns"];
  if (!/^[A-Z]/.test(kind)) return [];
  const fields = markFieldsOf(node.type);
  if (kind.startsWith("CallNode") || kind.endsWith("ReadNode"))
    return fields.filter((field) => !ASSIGNING.includes(field));
  return LAYOUT_BY_TYPE.get(node.type)!.fields.length === 0 ? ["word"] : fields;
}

/** Where a term has its token of a role. Parentheses that are left out are the space before the arguments, and their end. */
export function placeOf(term: Term, role: string): Span | undefined {
  const { node } = term;
  if (!term.span || role === "variable" || role === "name" || role === "word") return term.span;
  if (role === "assigns") return ASSIGNING.map((field) => fieldOf<Span>(node, field)).find(Boolean) ?? undefined;
  const written = fieldOf<Span>(node, role) ?? undefined;
  if (written || !(role in PARTNERS) || !hasOptionalParentheses(term)) return written;
  const [name, , list] = term.parts() as [Term, Term, Term];
  const [{ end }, given] = [name.span!, list.parts()];
  if (role === "openingLoc") return { start: end, end: given[0]?.span?.start ?? end };
  const last = given.at(-1)?.span?.end ?? end;
  return { start: last, end: last };
}

function tokensIn(term: Term, depth: number): Token[] {
  const tokensFor = (role: string): Token[] => {
    const span = placeOf(term, role);
    return span ? [{ start: span.start, end: span.end, term, role, text: term.node.file.text(span), depth }] : [];
  };
  if (variableAt(term)) return tokensFor("variable");
  if (term.kind === "name") return tokensFor("name");
  const marks = rolesOf(term).flatMap(tokensFor);
  // An `else` has the `end` of its `if` as well.
  const isNew = ({ start, end }: Token): boolean =>
    start === end || !marks.some((mark) => mark.start === start && mark.end === end);
  const inner = term.parts().flatMap((part) => tokensIn(part, depth + 1).filter(isNew));
  const isClosing = ({ role }: Token): boolean => role === "closingLoc";
  return [...inner, ...marks.filter((mark) => !isClosing(mark)), ...marks.filter(isClosing)];
}

export function tokensOf({ file, body }: Template): Token[] {
  const edge = (at: number): Token => ({ start: at, end: at, term: body, role: "edge", text: "", depth: 0 });
  const inner = tokensIn(body, 0).sort((left, right) => left.start - right.start || left.end - right.end);
  return [edge(0), ...inner, edge(file.raw.length)];
}

/** Names of one sort can be swapped where they stand, and so can `.` and `&.`. */
function sortOf({ role, term, text }: Token): string | undefined {
  if (role === "callOperatorLoc") return role;
  return role === "name" && /^@*\w/.test(text) ? term.node.type : undefined;
}

const keyOf = ({ role, text, term }: Token): string =>
  role === "variable"
    ? `$${variableAt(term)!.name}`
    : `${role} ${text.trim()} ${role in PARTNERS ? term.node.type : ""}`;

type Likeness = (left: Token, right: Token) => boolean;

/** From the surest to the loosest. Each pairs up what the earlier ones left between their pairs. */
const LIKENESSES: readonly Likeness[] = [
  (left, right) => keyOf(left) === keyOf(right) && left.text.trim() !== "",
  (left, right) => keyOf(left) === keyOf(right) || (sortOf(left) !== undefined && sortOf(left) === sortOf(right)),
];

function pairsOf(before: Token[], after: Token[], [comparator, ...looser]: readonly Likeness[]): [Token, Token][] {
  if (!comparator) return [];
  const pairs: [Token, Token][] = [];
  let [from, to, settledFrom, settledTo] = [0, 0, 0, 0];
  const pairLeftovers = (): number =>
    pairs.push(...pairsOf(before.slice(settledFrom, from), after.slice(settledTo, to), looser));
  for (const { added, removed, count } of diffArrays(before, after, { comparator })) {
    if (added) to += count;
    else if (removed) from += count;
    else {
      pairLeftovers();
      for (let left = count; left > 0; left--) pairs.push([after[to++]!, before[from++]!]);
      [settledFrom, settledTo] = [from, to];
    }
  }
  pairLeftovers();
  return pairs;
}

const isClosingBracket = ({ role }: Token): boolean => role === "closingLoc" || role === "rparenLoc";

const partnerIn = (tokens: readonly Token[], { term, role }: Token): Token | undefined =>
  tokens.find((other) => other.term === term && other.role === PARTNERS[role]);

/** A closing bracket goes with its opening one, where that keeps the order. */
export function align(before: Token[], after: Token[]): Alignment {
  const [from, to] = [before, after].map((tokens) =>
    tokens.slice(1, -1).filter((token) => !isClosingBracket(token) || !partnerIn(tokens, token)),
  ) as [Token[], Token[]];
  const pairs = new Map([[after[0]!, before[0]!], ...pairsOf(from, to, LIKENESSES), [after.at(-1)!, before.at(-1)!]]);
  for (const [opening, origin] of [...pairs].reverse()) {
    const [closing, closed] = [partnerIn(after, opening), partnerIn(before, origin)];
    if (!closing && !closed) continue;
    const keepsOrder = ([token, other]: [Token, Token]): boolean =>
      after.indexOf(token) < after.indexOf(closing!) === before.indexOf(other) < before.indexOf(closed!);
    if (closing && closed && closing.text === closed.text && [...pairs].every(keepsOrder)) pairs.set(closing, closed);
    else pairs.delete(opening);
  }
  return pairs;
}
