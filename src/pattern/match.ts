// Matches by meaning: spacing, comments, quotes and optional parentheses play no part.
import { isVariableCall } from "../ruby/syntax.js";
import { memoizeWeakly } from "../support/collections.js";
import { type Variable, piecesOf, variableOf } from "./template.js";
import { type Term, bareNameOf, isSame, listTerm, nameTerm, ungrouped, withPairsSpread } from "./term.js";

/** A term, a `name` such as a method's, or a `list` for a run of terms. */
export type Captures = ReadonlyMap<string, Term>;

export interface Match {
  readonly captures: Captures;
  /** The code that each term of the pattern stands for. */
  readonly counterparts: ReadonlyMap<Term, Term>;
}

/** What is known so far, newest first, so that a failed attempt leaves nothing to undo. */
interface Trail {
  readonly key: string | Term;
  readonly term: Term;
  readonly earlier: Trail | undefined;
}

/** One metavariable is one value, and these would change the number of arguments or parameters. */
const NOT_ONE_VALUE =
  /^(?:none|(?:Splat|BlockArgument|ForwardingArguments|Assoc|AssocSplat|ImplicitRest|\w+Parameter)Node)$/;

export const variableAt = memoizeWeakly(variableOf);

const nameIn = (term: Term): string | undefined =>
  term.kind === "ConstantReadNode" ? term.parts()[0]!.value : (term.value ?? bareNameOf(term));

function bind({ name }: Variable, term: Term, trail: Trail): Trail | undefined {
  if (name === undefined) return trail;
  let bound: Trail | undefined = trail;
  while (bound && bound.key !== name) bound = bound.earlier;
  if (!bound) return { key: name, term, earlier: trail };
  if (bound.term.kind !== "name" && term.kind !== "name") return isSame(bound.term, term) ? trail : undefined;
  // Kept as a name, which can stand in more places than code can.
  const named = { key: name, term: term.kind === "name" ? term : bound.term, earlier: trail };
  return nameIn(bound.term) === nameIn(term) ? named : undefined;
}

const spellingOf = memoizeWeakly(({ value }: Term): { variables: Variable[]; shape: RegExp } => {
  const pieces = piecesOf(value!);
  const source = pieces.map((piece) =>
    typeof piece === "string" ? piece.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&") : "(.*?)",
  );
  return {
    variables: pieces.filter((piece) => typeof piece === "object"),
    shape: new RegExp(`^${source.join("")}$`, "s"),
  };
});

function matchName(pattern: Term, code: Term, trail: Trail): Trail | undefined {
  const { variables, shape } = spellingOf(pattern);
  const found = shape.exec(code.value!);
  if (!found) return undefined;
  return variables.reduce<Trail | undefined>((bound, variable, index) => {
    const value = found[index + 1]!;
    return bound && bind(variable, value === code.value ? code : nameTerm(code.node, value), bound);
  }, trail);
}

function matchList(patterns: readonly Term[], terms: readonly Term[], owner: Term, trail: Trail): Trail | undefined {
  let bound: Trail | undefined = trail;
  for (const [index, pattern] of patterns.entries()) {
    const variable = variableAt(pattern);
    if (variable?.isList) {
      const rest = patterns.slice(index + 1);
      const isOpen = rest.some((each) => variableAt(each)?.isList);
      for (let end = Math.max(index, isOpen ? 0 : terms.length - rest.length); end <= terms.length; end++) {
        const run = runOf(terms.slice(index, end), owner);
        const withRun = bind(variable, run, { key: pattern, term: run, earlier: bound });
        const matched = withRun && matchList(rest, terms.slice(end), owner, withRun);
        if (matched) return matched;
      }
      return undefined;
    }
    const term = terms[index];
    bound = term && matchTerm(pattern, term, bound);
    if (!bound) return undefined;
  }
  return patterns.length === terms.length ? bound : undefined;
}

function runOf(terms: readonly Term[], { node }: Term): Term {
  const [first, last] = [terms[0]?.span, terms.at(-1)?.span];
  return listTerm("list", node, terms, first && last && { start: first.start, end: last.end });
}

/** A bare name in a pattern cannot know whether it is a local in the code, but `name()` is a call. */
const takesLocalForCall = (pattern: Term, code: Term): boolean =>
  pattern.node.type === "CallNode" && !isVariableCall(pattern.node) && code.node.type.includes("LocalVariable");

function matchTerm(outerPattern: Term, outerCode: Term, earlier: Trail): Trail | undefined {
  const pattern = ungrouped(outerPattern);
  const variable = variableAt(pattern);
  if (variable) {
    if (NOT_ONE_VALUE.test(outerCode.kind)) return undefined;
    return bind(variable, outerCode, { key: pattern, term: outerCode, earlier });
  }
  const code = ungrouped(outerCode);
  if (pattern.kind !== code.kind || takesLocalForCall(pattern, code)) return undefined;
  const trail = { key: pattern, term: code, earlier };
  if (pattern.kind === "name") return matchName(pattern, code, trail);
  const [patterns, terms] = [pattern.parts(), code.parts()];
  if (pattern.kind === "list" && patterns.some(({ kind }) => kind === "KeywordHashNode"))
    return matchList(withPairsSpread(patterns), withPairsSpread(terms), code, trail);
  if (["list", "statements", "group"].includes(pattern.kind)) return matchList(patterns, terms, code, trail);
  return patterns.reduce<Trail | undefined>(
    (bound, part, index) => bound && matchTerm(part, terms[index]!, bound),
    trail,
  );
}

export function match(pattern: Term, code: Term): Match | undefined {
  let trail = matchTerm(pattern, code, { key: pattern, term: code, earlier: undefined });
  if (!trail) return undefined;
  const [captures, counterparts] = [new Map<string, Term>(), new Map<Term, Term>()];
  for (; trail; trail = trail.earlier) {
    if (typeof trail.key !== "string") counterparts.set(trail.key, trail.term);
    else if (!captures.has(trail.key)) captures.set(trail.key, trail.term);
  }
  return { captures, counterparts };
}
