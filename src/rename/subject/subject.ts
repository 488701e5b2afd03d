// What a request means in the app.
import type { App } from "../../project/app.js";
import type { Member } from "../../project/classes/members.js";
import { Owner } from "../../project/classes/owners.js";
import { isTestFile } from "../../project/layout.js";
import { isMigration } from "../../project/schema/schemas.js";
import type { Node } from "../../ruby/node.js";
import { argumentsOf, isCall, lastSegment, literalName, literalNames } from "../../ruby/syntax.js";
import { memoizeWeakly } from "../../support/collections.js";
import { UsageError, unknownName } from "../../support/errors.js";
import { migrationRenaming } from "../migration.js";
import type { Request } from "./request.js";

export type Kind = "column" | "association" | "attribute" | "accessor" | "method";

export interface Subject {
  readonly kind: Kind;
  readonly from: string;
  readonly to: string;
  /** `orders.state`, `Order#ship` or `Order.recent`. */
  readonly label: string;
  /** The classes that have it from the table or by the request. Overrides and delegations add more. */
  readonly owners: readonly Owner[];
  /** The definition; for a column, its model's `class`. */
  readonly home: Node;
  readonly table?: string;
  /** Set where the definition or a migration has the new name already, so that only what is left is looked for. */
  readonly isUnderWay: boolean;
}

const KINDS: Partial<Record<Member["kind"], Kind>> = {
  association: "association",
  attribute: "attribute",
  accessor: "accessor",
};

/** A migration's own stand-in for a model keeps the names of its day. */
export const allModels = memoizeWeakly((app: App): Owner[] =>
  [
    ...new Set(["ActiveRecord::Base", "ApplicationRecord"].flatMap((base) => [...app.descendantsOf(Owner.of(base))])),
  ].filter(
    (owner) => app.isModel(owner) && app.definitionsOf(owner.constant).some(({ file }) => !isMigration(file.path)),
  ),
);

/** The body in which a class is first defined, not one that reopens it. */
export function mainDefinitionOf({ constant }: Owner, app: App): Node {
  const all = app.definitionsOf(constant);
  const own = all.filter(({ file }) => !isMigration(file.path) && !isTestFile(file.path));
  return own.find((each) => each.type === "ClassNode" && each.superclass) ?? own[0] ?? all[0]!;
}

const bareTable = (name: string | undefined): string | undefined => name?.replace(/^public\./, "");
export const tableNameOf = (model: Owner, app: App): string | undefined => bareTable(app.tableOf(model)?.name);

function ofColumn(table: string, { from, to }: Request, app: App): Subject {
  const owners = allModels(app).filter((model) => tableNameOf(model, app) === table);
  const depthOf = (model: Owner): number =>
    app.superclassesOf(model.constant).length +
    Number(isTestFile(mainDefinitionOf(model, app).file.path)) * 100 +
    Number(app.pluralize(app.underscore(lastSegment(model.constant))) !== table) / 2;
  const [model] = owners.sort((left, right) => depthOf(left) - depthOf(right));
  if (!model) {
    const tables = new Set([
      ...allModels(app).flatMap((each) => tableNameOf(each, app) ?? []),
      ...app.tablesSeenFrom({ path: "Gemfile" }).keys(),
    ]);
    if (!tables.has(table)) throw unknownName("table", table, [...tables].sort());
    throw new UsageError(`no model of the app has the table "${table}", so nothing tells where its columns are used`);
  }
  const home = mainDefinitionOf(model, app);
  const columns = [...(app.tablesSeenFrom(home.file).get(table)?.keys() ?? [])];
  const isMigrated = !!migrationRenaming({ table, from, to }, app);
  const isUnderWay = columns.includes(from) ? isMigrated && !columns.includes(to) : isMigrated && columns.includes(to);
  if (!columns.includes(from) && !isUnderWay) throw unknownName("column", from, columns, `${table}: `);
  return { kind: "column", from, to, label: `${table}.${from}`, owners, home, table, isUnderWay };
}

function classNames(app: App): string[] {
  const files = app.allFiles().filter(({ path, language }) => language === "ruby" && !isTestFile(path));
  return [...new Set(files.flatMap(({ tree }) => tree?.find(["ClassNode", "ModuleNode"]).map(app.fullNameOf) ?? []))];
}

function namesOn(owner: Owner, app: App): string[] {
  const declared = app.ancestorsOf(owner).flatMap(({ constant }) => app.declarationsOf(constant));
  const spelled = declared.flatMap(({ node }) =>
    node.type === "DefNode" ? node.name : isCall(node) ? literalNames(argumentsOf(node)) : [],
  );
  const columns = app.tableOf(owner)?.columns.keys() ?? [];
  return [...new Set([...spelled, ...columns])].filter((name) => app.findMethod(owner, name)).sort();
}

/** `alias_method :old, :new`, which an earlier run left. */
export function isBridge(node: Node | undefined, from: string, to: string): boolean {
  if (!isCall(node, "alias_method", "alias_attribute")) return false;
  const [alias, original] = argumentsOf(node).map(literalName);
  return alias === from && original === to;
}

/** The definitions of a name and its writer that an owner has. */
function membersOf(owner: Owner, name: string, to: string, app: App): Member[] {
  return [...app.declaredMethods(owner, name), ...app.declaredMethods(owner, `${name}=`)].filter(
    (member) => !isBridge(member.node, member.name, member.name.replace(name, to)),
  );
}

/** `Order#ship` or `Order.recent`. */
export const labelOf = (owner: Owner, name: string): string =>
  `${owner.constant}${owner.isClassLevel ? "." : "#"}${name}`;

function ofMember(request: Request, app: App): Subject {
  const { holder, form, from, to } = request;
  if (!app.defines(holder)) {
    const known = classNames(app);
    const nested = known.find((each) => lastSegment(each) === holder);
    throw unknownName("class", holder, nested ? [nested] : known);
  }
  const instances = Owner.of(holder);
  const table = tableNameOf(instances, app);
  const isColumn = table && (app.columnOf(instances, from) ?? migrationRenaming({ table, from, to }, app));
  // A concern's class methods are its hosts', and `Order.state` is as clear as `Order#state`.
  const sides = form === "instance" ? [instances] : [instances.singleton, instances.host];
  const found = (name: string): Owner | undefined => sides.find((side) => membersOf(side, name, to, app).length > 0);
  if (isColumn && (form === "instance" || !found(from))) return ofColumn(table, request, app);
  const owner = found(from) ?? found(to);
  if (!owner) {
    const [other, sign] = form === "instance" ? [instances.singleton, "."] : [instances, "#"];
    if (app.findMethod(other, from))
      throw new UsageError(`unknown name "${request.target}"; did you mean "${holder}${sign}${from}"?`);
    throw unknownName("name", from, namesOn(sides[0]!, app), `${holder}: `);
  }
  const isUnderWay = !found(from);
  const members = membersOf(owner, isUnderWay ? to : from, to, app);
  const member = members.find(({ kind }) => KINDS[kind]) ?? members[0]!;
  const label = labelOf(owner, from);
  return { kind: KINDS[member.kind] ?? "method", from, to, label, owners: [owner], home: member.node!, isUnderWay };
}

export const subjectOf = (request: Request, app: App): Subject =>
  request.form === "table" ? ofColumn(bareTable(request.holder)!, request, app) : ofMember(request, app);
