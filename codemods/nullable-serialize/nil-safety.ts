// Follows a value that can now be nil to the code that would not survive that.
import type { Node, Project } from "../../src/codemod/index.js";
import type { Route } from "../../src/project/flow/routes.js";
import { TEXT_CALL } from "../../src/project/flow/text-changes.js";
import type { Hazard } from "../../src/project/flow/trace.js";
import { NIL_METHODS, enclosingGuards, guardAfter, rulesOutNil, statementsBefore } from "../../src/ruby/guards.js";
import type { CallNode } from "../../src/ruby/node.js";
import { bindingsOf } from "../../src/ruby/parameters.js";
import { argumentsOf, constantName, isAttributeWrite, isCall, isSafeNavigation } from "../../src/ruby/syntax.js";
import { is, textOf } from "../../src/ruby/traversal.js";
import { type Invocation, type Update, useOf } from "../../src/ruby/uses.js";
import { words } from "../../src/support/collections.js";

type Found = readonly (Node | Hazard)[];

const STAYS_NIL = words("dup clone deep_dup itself freeze as_json");
const TAKES_NIL = words("Array Hash String == != === eql? equal? assert_nil assert_not_nil puts p");

const spelling = (node: Node): string => textOf(node).replace(/^self\./, "");

/** `self.tags ||= []`, or `self.tags = [] if tags.nil?`. */
function fillsIn(statement: Node, subject: string): boolean {
  const isSubject = (node: Node): boolean => spelling(node) === subject;
  if (is(statement, ["IfNode", "UnlessNode"])) {
    const last = statement.statements?.body.at(-1);
    return (
      !!last &&
      fillsIn(last, subject) &&
      rulesOutNil({ test: statement.predicate, outcome: statement.type === "UnlessNode" }, isSubject)
    );
  }
  const value =
    isCall(statement) && isAttributeWrite(statement)
      ? argumentsOf(statement).at(-1)
      : /(?:Or|Variable)WriteNode$/.test(statement.type)
        ? statement.children.at(-1)
        : undefined;
  const target =
    value &&
    statement.file.text({ start: statement.start, end: value.start }).replace(/^self\.|\s*(?:\|\|)?=\s*$/g, "");
  return target === subject && (is(value, ["ArrayNode", "HashNode"]) || isCall(value, "new"));
}

function isGuarded(node: Node): boolean {
  const subject = is(node, ["CallOperatorWriteNode", "LocalVariableOperatorWriteNode"])
    ? spelling(node).replace(/\s*[-+|&*<]+=[^]*/, "")
    : spelling(node);
  const isSubject = (other: Node): boolean => spelling(other) === subject;
  if ([...enclosingGuards(node)].some((guard) => rulesOutNil(guard, isSubject))) return true;
  return [...statementsBefore(node)].some((statement) => {
    const guard = guardAfter(statement);
    return guard ? rulesOutNil(guard, isSubject) : fillsIn(statement, subject);
  });
}

function asReceiver(call: CallNode | Update): Found {
  if (isSafeNavigation(call)) return [];
  if (call.type !== "CallNode") return [{ what: "it is assigned into", at: call }];
  if (STAYS_NIL.has(call.name)) return [call];
  return NIL_METHODS.has(call.name) && !/^(?:tap|then|yield_self)$/.test(call.name)
    ? []
    : [{ what: `\`${call.name}\` is called on it`, at: call }];
}

function asArgument(call: Invocation, argument: Node, project: Project): Found {
  if (call.type !== "CallNode") return [{ what: "it is handed on", at: call }];
  if (TAKES_NIL.has(call.name) || (call.name === "wrap" && constantName(call.receiver) === "Array")) return [];
  if (isCall(argument) && call.name === `${argument.name}=`) return [];
  const { callables, isCertain } = project.targets.of(call);
  const bindings = callables.flatMap((callable) => bindingsOf(callable, argumentsOf(call), argument));
  if (
    !isCertain ||
    bindings.some(({ as }) => as !== "whole") ||
    callables.some((callable) => /\bsuper\b(?!\()/.test(textOf(callable)))
  )
    return [{ what: `it is handed to \`${call.name}\``, at: call }];
  return bindings.flatMap(({ parameter }) => along(project.routes.fromWrite(parameter), project));
}

/** The mentions of a reader or variable in Haml, Slim or a broken file that are not plainly safe. */
export function inText(name: string, project: Project): Hazard[] {
  return project.corpus
    .textMentions(name, ({ before, after }) => {
      const [, operator, method = ""] = TEXT_CALL.exec(after) ?? [];
      const isQuoted = /["'][\w.]*$/.test(before) && /^[\w.]*["']/.test(after);
      const isCode =
        name.startsWith("@") ||
        /[\w)\]]&?\.$/.test(before) ||
        (!/[:"'\w.#%-]$/.test(before) && /^(?:\.\w|\[|\s*<<)/.test(after));
      const isSafe = operator
        ? operator === "&." || NIL_METHODS.has(method)
        : /^\s*(?:\|\||&&|[=!]?=)/.test(after) ||
          (/(?:\b(?:if|unless|elsif) |Array(?:\.wrap)?\()[@\w.]*$/.test(before) && !/^\[/.test(after));
      return isCode && !isQuoted && !isSafe;
    })
    .map((at) => ({ what: "it is read in text that cannot be parsed", at }));
}

const along = ({ hops, names }: Route, project: Project): Found => [
  ...hops.map(({ node, isList }) => (isList ? { what: "it is put in a list", at: node } : node)),
  ...names.flatMap((name) => inText(name, project)),
];

function step(node: Node, project: Project): Found {
  if (/OrWriteNode$/.test(node.type) || isGuarded(node)) return [];
  if (/OperatorWriteNode$/.test(node.type)) return [{ what: "it is added to", at: node }];
  const use = useOf(node);
  switch (use.kind) {
    case "discarded":
    case "inspected":
      return [];
    case "tested":
      return use.to?.type === "AndNode" ? [use.to] : [];
    case "passes":
      return [use.to];
    case "receiver":
      return asReceiver(use.call);
    case "argument":
      return asArgument(use.call, node, project);
    case "spread":
      return use.splat.type === "SplatNode" ? [] : [{ what: "it is spread with `**`", at: node }];
    case "destructured":
      return node.parent?.type === "MultiWriteNode" ? [] : [{ what: "it is taken apart", at: node }];
    case "returned":
      return along(project.routes.fromReturn(use.method), project);
    case "assigned":
      if (/^(?:Index|Call)|OperatorWrite/.test(use.write.type)) return [{ what: "it is handed on", at: node }];
      return [
        ...along(project.routes.fromWrite(use.write), project),
        ...(/(?:Parameter|Target)Node$/.test(use.write.type) ? [] : [use.write]),
      ];
    default:
      return [{ what: "it is handed on", at: node }];
  }
}

/** Every place where one of these expressions being nil would raise, or where the value is lost from sight. */
export function unsafeUses(reads: readonly Node[], project: Project): Hazard[] {
  const hazards: Hazard[] = [];
  const seen = new Set(reads);
  for (const node of seen) {
    for (const found of step(node, project)) {
      if ("what" in found) hazards.push(found);
      else seen.add(found);
    }
  }
  return hazards;
}
