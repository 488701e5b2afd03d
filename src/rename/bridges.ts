// The aliases that keep held places working under the old name.
import type { Owner } from "../project/classes/owners.js";
import type { Node } from "../ruby/node.js";
import { callTaking, isCall, isHeredoc } from "../ruby/syntax.js";
import { closest, findAll, statementsOf } from "../ruby/traversal.js";
import { getOrCreate, isDefined } from "../support/collections.js";
import type { Judge } from "./judge.js";
import type { Spot } from "./meaning.js";
import type { Name } from "./subject/names.js";
import { isBridge, mainDefinitionOf } from "./subject/subject.js";

const MESSAGE = "an alias keeps the old name working for the places that are held";

/** Puts lines after a statement, below its comment and its heredocs if it has its line to itself. */
function after(statement: Node, lines: readonly string[], at: Node = statement): Spot {
  const { file } = statement;
  const heredocs = findAll(statement, ["StringNode", "InterpolatedStringNode"]).filter(isHeredoc);
  const end = Math.max(statement.end, ...heredocs.map(({ closingLoc }) => closingLoc!.start + 1));
  const lineEnd = file.lineSpanAt(end - 1).end;
  const endsLine = heredocs.length > 0 || /^\s*(?:#.*)?$/.test(file.raw.slice(end, lineEnd));
  const start = endsLine ? lineEnd : statement.end;
  const text = lines
    .map((line) => (endsLine ? `\n${file.indentationAt(statement.start)}${line}` : `; ${line}`))
    .join("");
  return {
    file,
    at: { start: at.start, end: statement.end },
    message: MESSAGE,
    edits: [{ start, end: start, text }],
    defines: statement,
  };
}

/** Puts a line first in a class, after its mixins and its table's name, which `alias_attribute` may need. */
export function inClass(definition: Node, line: string): Spot | undefined {
  if (definition.type !== "ClassNode") return undefined;
  const { file } = definition;
  const statements = statementsOf(definition.body);
  const isLeading = (each: Node): boolean =>
    isCall(each, "include", "extend", "prepend", "table_name=", "primary_key=");
  const firstOther = statements.findIndex((each) => !isLeading(each));
  const last = statements[(firstOther < 0 ? statements.length : firstOther) - 1];
  if (last) return after(last, [line], definition);
  const head = definition.superclass ?? definition.constantPath;
  const isOneLine = file.lineAt(head.end) === file.lineAt(definition.end);
  const start = isOneLine ? head.end : file.lineSpanAt(head.end).end;
  const indentation = statements[0]
    ? file.indentationAt(statements[0].start)
    : `${file.indentationAt(definition.start)}  `;
  const text = isOneLine ? `; ${line}` : `\n${indentation}${line}`;
  return {
    file,
    at: { start: definition.start, end: definition.start },
    message: MESSAGE,
    edits: [{ start, end: start, text }],
    defines: definition,
  };
}

/** `private def total`, or `attr_reader :total if x`. */
function statementOf(definition: Node): Node {
  return callTaking(definition) ?? definition;
}

/** The aliases of earlier runs. */
export function bridgesIn({ names, app }: Judge): Node[] {
  const calls = names.all.flatMap((name) =>
    app
      .nodesNamed(name.from)
      .map(callTaking)
      .filter((call) => isBridge(call, name.from, name.to)),
  );
  const isInHolder = (call: Node): boolean =>
    names.all.some(({ holders }) =>
      [...holders].some(({ constant }) => constant === app.contextAt(call).self?.constant),
    );
  return [...new Set(calls.filter(isDefined))].filter(isInHolder);
}

/** The definitions of a name on a holder, as they stand in the file today. */
function definitionsOf(name: Name, holder: Owner, spots: readonly Spot[], { app, subject }: Judge): Node[] {
  const ownOf = (spelling: string): Node[] => app.ownMethods(holder, spelling).flatMap(({ node }) => node ?? []);
  const isRenamed = (node: Node): boolean => spots.some(({ defines, reason }) => defines === node && !reason);
  const isDerived = subject.kind === "association" || subject.kind === "attribute";
  const direct = [
    ...ownOf(name.from).filter((node) => isRenamed(node) || (isDerived && node.type !== "DefNode")),
    ...(subject.isUnderWay ? ownOf(name.to) : []),
  ];
  const isGenerated = direct.length === 0 && isDerived && name.from !== `${subject.from}=`;
  const found = isGenerated
    ? ownOf(subject.isUnderWay ? subject.to : subject.from).filter((node) => node.type !== "DefNode")
    : direct;
  return found.filter(
    (node) => !isCall(node) || (!/^validates/.test(node.name) && !isBridge(node, name.from, name.to)),
  );
}

export function bridgesFor(held: readonly Spot[], spots: readonly Spot[], judge: Judge): Spot[] {
  const { app, subject, names } = judge;
  const asked = held.flatMap(({ name }) => (name ? (names.get(name.from) ?? []) : []));
  if (asked.length === 0) return [];
  const existing = bridgesIn(judge);
  const isBridged = (name: Name, near: Node): boolean =>
    existing.some((call) => call.file === near.file && isBridge(call, name.from, name.to));
  const wanted = new Set([...asked, ...asked.flatMap(({ from }) => names.writerOf(from) ?? [])]);
  const lines = new Map<Node, Set<string>>();
  // Rails defines `items_attributes=`, and no reader.
  for (const name of [...wanted].filter(({ from }) => from === subject.from || !from.endsWith("_attributes"))) {
    for (const holder of name.holders) {
      for (const definition of definitionsOf(name, holder, spots, judge)) {
        // A column's own macros need nothing beside `alias_attribute`.
        const isCovered =
          subject.kind === "column" &&
          isCall(definition) &&
          !/deleg|alias_method/.test(definition.name) &&
          !holder.isClassLevel;
        if (isCovered || isBridged(name, definition)) continue;
        const isOnClass = holder !== app.contextAt(definition).definee;
        const line = `${isOnClass ? "singleton_class." : ""}alias_method :${name.from}, :${name.to}`;
        const isModuleFunction = isOnClass && definition.type === "DefNode" && !definition.receiver;
        if (!isModuleFunction && closest(definition, ["ClassNode", "ModuleNode", "BlockNode"]))
          getOrCreate(lines, statementOf(definition), () => new Set<string>()).add(line);
      }
    }
  }
  const bases =
    subject.kind === "column"
      ? subject.owners.filter(
          (owner) => !app.ancestorsOf(owner).some((each) => each !== owner && subject.owners.includes(each)),
        )
      : [];
  const attributes = bases
    .map((owner) => mainDefinitionOf(owner, app))
    .filter((definition) => !isBridged(names.main, definition))
    .flatMap((definition) => inClass(definition, `alias_attribute :${subject.from}, :${subject.to}`) ?? []);
  return [...attributes, ...[...lines].map(([statement, own]) => after(statement, [...own]))];
}
