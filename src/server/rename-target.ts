// What the name under a cursor stands for, in the words of the `rename` command.
import type { App } from "../project/app.js";
import type { Owner } from "../project/classes/owners.js";
import { ownersOfType } from "../rename/owners.js";
import { targetOfDelegation } from "../rename/subject/names.js";
import { labelOf } from "../rename/subject/subject.js";
import type { CallNode, Node, Span } from "../ruby/node.js";
import type { SourceFile } from "../ruby/source-file.js";
import { CALL_UPDATES, argumentsOf, isCall, literalName, optionOf } from "../ruby/syntax.js";
import { closest, contains, is } from "../ruby/traversal.js";
import { isDefined } from "../support/collections.js";
import { UsageError } from "../support/errors.js";

export interface NameAtCursor {
  readonly span: Span;
  readonly name: string;
  /** Likeliest first. */
  readonly targets: readonly string[];
  /** False where the targets only have the same name. Then a rename's own plan has to show which one is meant. */
  readonly isSure: boolean;
}

function wordAt(file: SourceFile, offset: number): Span | undefined {
  const line = file.lineSpanAt(offset);
  const words = file.raw.slice(line.start, line.end).matchAll(/\b[a-z_]\w*(?:[?!](?!=))?/g);
  return Array.from(words, ({ index, 0: { length } }) => ({
    start: line.start + index,
    end: line.start + index + length,
  })).find(({ start, end }) => start <= offset && offset <= end);
}

/** A column goes by its table, and anything else by the class that defines it. */
function targetOn(owner: Owner | undefined, name: string, app: App, seen: readonly Owner[] = []): string | undefined {
  if (!owner || seen.includes(owner)) return undefined;
  const table = !owner.isClassLevel && app.columnOf(owner, name) && app.tableOf(owner);
  if (table) return `${table.name}.${name}`;
  const member = app.findMethod(owner, name) ?? app.findMethod(owner, `${name}=`);
  if (!member?.node) return undefined;
  // A delegation changes along with what it calls.
  const isHandedOn = member.kind === "delegation" && isCall(member.node) && !optionOf(member.node, "prefix");
  const reader = isHandedOn ? targetOfDelegation(member.node) : undefined;
  const [receiver, other] = (reader && ownersOfType(app.typeOfReader(owner, reader))) || [];
  return (other ? undefined : targetOn(receiver, name, app, [...seen, owner])) ?? labelOf(member.owner, name);
}

function callsAround(node: Node): CallNode[] {
  const call = closest(node, ["CallNode"]);
  return call ? [call, ...callsAround(call)] : [];
}

/** `t.string "title"` or `t.index ["title"]` in a dump or a migration. */
function columnDeclaredBy(literal: Node, name: string, app: App): string | undefined {
  const [column, creation] = callsAround(literal);
  const table =
    isCall(creation, "create_table") &&
    contains(argumentsOf(column!)[0], literal) &&
    literalName(argumentsOf(creation)[0]);
  return table && app.tablesWith(name, literal.file).includes(table) ? `${table}.${name}` : undefined;
}

function surely(node: Node, name: string, app: App): string | undefined {
  if (node.type === "DefNode") return targetOn(app.ownerOfMethod(node), name, app);
  if (node.type === "CallNode" || is(node, CALL_UPDATES)) {
    const model = node.receiver && app.modelBehind(node.receiver);
    return targetOn(app.receiverTypeOf(node), name, app) ?? targetOn(model?.singleton, name, app);
  }
  if (literalName(node) === undefined) return undefined;
  // The macro that defines it, such as `scope` or `has_many`.
  const [macro] = callsAround(node);
  const self = macro && app.selfAt(macro);
  const defined = [self, self?.instanceSide].find(
    (side) => side && app.ownMethods(side, name).some((member) => member.node === macro),
  );
  return targetOn(defined, name, app) ?? columnDeclaredBy(node, name, app);
}

/** What Rails puts around the name of a column or an association. */
const AFFIXES =
  /^(?:find_by|build|create|reload|saved_change_to|will_save_change_to)_|(?:_(?:previously_)?(?:changed|was)|_change|_before_type_cast|_before_last_save|_in_database)?[?!]?$/g;

function baseOf(call: Node, name: string, app: App): string | undefined {
  const base = name.replace(AFFIXES, "");
  const model = isCall(call) && base !== name ? app.receiverTypeOf(call)?.instances : undefined;
  return model && /^(?:column|association)$/.test(app.findMethod(model, base)?.kind ?? "")
    ? targetOn(model, base, app)
    : undefined;
}

function namesakes(node: Node | undefined, name: string, file: SourceFile, app: App): string[] {
  const models = (node ? callsAround(node) : []).map(
    ({ receiver }) => receiver && (app.modelBehind(receiver) ?? app.typeOf(receiver)),
  );
  const near = [...models, ...(node ? app.likelySelvesAt(node) : [])].filter(isDefined);
  const definers = app.nodesNamed(name).filter((each) => each.type === "DefNode" || each.type === "SymbolNode");
  return [
    ...near.flatMap(({ instances }) => [instances, instances.singleton]).map((side) => targetOn(side, name, app)),
    ...app.tablesWith(name, file).map((table) => `${table}.${name}`),
    ...definers.map((each) => surely(each, name, app)),
  ].filter(isDefined);
}

/** Undefined unless the project has a column, method, scope or association of that name. */
export function nameAtCursor(file: SourceFile, offset: number, app: App): NameAtCursor | undefined {
  const span = wordAt(file, offset);
  if (!span || !file.tree) return undefined;
  const name = file.text(span);
  const spells = (node: Node): boolean => {
    const { start, end } = ("messageLoc" in node && node.messageLoc) || ("nameLoc" in node && node.nameLoc) || node;
    return start <= span.start && span.end <= end;
  };
  const node = [name, `${name}=`].flatMap((each) => file.tree!.named(each)).find(spells);
  if (node && /^(?:Local|Global)Variable|Parameter/.test(node.type)) return undefined;
  const sure = node && surely(node, name, app);
  const base = !sure && node && baseOf(node, name, app);
  if (base) throw new UsageError(`\`${name}\` is made of ${base}, and changes with it; rename that`);
  const targets = sure ? [sure] : [...new Set(namesakes(node, name, file, app))];
  return targets.length > 0 ? { span, name, targets, isSure: !!sure } : undefined;
}
