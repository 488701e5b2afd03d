// What else in the project has a name that is renamed.
import type { App } from "../project/app.js";
import { definersOf } from "../project/classes/namesakes.js";
import type { Owner } from "../project/classes/owners.js";
import { isMigration } from "../project/schema/schemas.js";
import type { CallNode, Node } from "../ruby/node.js";
import { argumentsOf, callTaking, isCall, literalName } from "../ruby/syntax.js";
import type { Place } from "../ruby/source-file.js";
import { memoize, getOrCreate } from "../support/collections.js";
import { ownersOfType } from "./owners.js";
import type { Name, Names } from "./subject/names.js";
import { OF_KIND } from "./subject/spellings.js";
import { allModels, tableNameOf } from "./subject/subject.js";

export interface Rival {
  /** A subject for "has `title` too". */
  readonly what: string;
  readonly owner?: Owner;
}

/** These make a tag or a key of whatever is called on them. */
const BUILDERS = /^(?:json|xml|api|atom|feed)$/;
export const isOnBuilder = ({ receiver, file }: Node & Pick<CallNode, "receiver">): boolean =>
  !!receiver && BUILDERS.test(file.text(receiver)) && /\.(?:jbuilder|builder|rsb|jb)$/.test(file.path);

/** The attribute whose generated method a name may be: `md5` for `md5_was`. */
const attributesBehind = (spelling: string): string[] =>
  OF_KIND.column
    .trim()
    .split(/\s+/)
    .flatMap(
      (pattern) => new RegExp(`^${pattern.replace("?", "\\?").replace("%", "(\\w+)")}$`).exec(spelling)?.[1] ?? [],
    );

export class Rivals {
  constructor(
    readonly names: Names,
    readonly app: App,
    readonly locate: (place: Place) => string,
  ) {}

  /** The other tables that have a column of this name. */
  readonly tablesWith = memoize((column: string): string[] => {
    const { home, table } = this.names.subject;
    return this.app.tablesWith(column, home.file).filter((each) => each !== table);
  });

  #columns({ from }: Name): Rival[] {
    const { app } = this;
    const columns = [...attributesBehind(from), ...(/^find_\w*by_/.test(from) ? [this.names.subject.from] : [])];
    return columns.flatMap(this.tablesWith).map((table) => ({
      what: `the table ${table}`,
      owner: allModels(app).find((model) => tableNameOf(model, app) === table),
    }));
  }

  #definitions({ from }: Name): Rival[] {
    const { app, names } = this;
    const spellings = new Set([
      from,
      from.replace(/=$/, ""),
      ...attributesBehind(from),
      ...(names.main.from === from ? [] : this.#stemOf(from)),
    ]);
    return [...spellings].flatMap((spelling) =>
      definersOf(spelling, app)
        .filter(({ node, owner }) => !isMigration(node.file.path) && !this.#isOwn(node, owner, spelling))
        .filter(({ node }) => node.type !== "DefNode" || node.name.replace(/=$/, "") === from.replace(/=$/, ""))
        .map(({ node, owner }) => ({ what: `${owner?.constant ?? "an object"} (${this.locate(node)})`, owner })),
    );
  }

  /** Another association of the same name has the same `_ids` and `build_`. */
  #stemOf(spelling: string): string[] {
    const { kind, from } = this.names.subject;
    return kind === "association" && spelling !== from ? [from] : [];
  }

  #isOwn(node: Node, owner: Owner | undefined, spelling: string): boolean {
    const call = callTaking(node);
    // These only refer to the name, and a delegation hands it on to something that is counted by itself.
    if (isCall(call, "validates", "validates_confirmation_of") || (isCall(call) && /delegat/.test(call.name)))
      return true;
    if (isCall(call, "alias_method", "alias_attribute") && argumentsOf(call)[0] !== node) return true;
    if (node.type !== "DefNode" && owner && /Serializer$/.test(owner.constant)) return true;
    const holders = (this.names.get(spelling) ?? this.names.main).holders;
    if (node.type === "DefNode") return holders.has(owner!);
    // A scope and a column of one name are two things.
    const macro = call ?? node.parent;
    return [...holders].some((holder) => this.app.ownMethods(holder, spelling).some((member) => member.node === macro));
  }

  /** A call on a known class that is no holder shows a method that the project does not define. */
  #outsiders({ from, holders }: Name): Rival[] {
    const { app } = this;
    return app.nodesNamed(from).flatMap((node) => {
      if (!isCall(node) || !node.receiver || isOnBuilder(node) || isMigration(node.file.path)) return [];
      const owners = ownersOfType(app.inferType(node.receiver)) ?? [];
      const isForeign = owners.length > 0 && owners.every((each) => !holders.has(each) && !app.defines(each.constant));
      return isForeign ? [{ what: `${owners[0]!.constant} (${this.locate(node)})` }] : [];
    });
  }

  /** A column that a query makes up: `count(*) AS total`. */
  #selected({ from }: Name): Rival[] {
    const alias = new RegExp(`\\bAS\\s+["\`]?${from.replace(/\W/g, "")}\\b`, "i");
    const strings = this.app
      .filesMentioning(from)
      .filter(({ raw, path }) => alias.test(raw) && !isMigration(path))
      .flatMap(({ tree }) => tree?.find(["StringNode"]) ?? []);
    const selecting = strings.find(
      (node) => alias.test(literalName(node)!) && /\bAS\b|[),]\s*as\b|\bselect\b/.test(node.unescaped),
    );
    return selecting ? [{ what: `the result of a query (${this.locate(selecting)})` }] : [];
  }

  /** An open struct has whichever names it is given. */
  #open({ from }: Name): Rival[] {
    const word = from.replace(/[?=]$/, "");
    const [given] = ["OpenStruct", "Mash"]
      .flatMap((each) => this.app.filesMentioning(each))
      .flatMap(({ tree }) => tree?.named(word).filter((node) => literalName(node) !== undefined) ?? []);
    return given ? [{ what: `an open struct (${this.locate(given)})` }] : [];
  }

  readonly #known = new Map<string, Rival[]>();

  of(name: Name): Rival[] {
    return getOrCreate(this.#known, name.from, () => {
      const defined = [...this.#columns(name), ...this.#definitions(name), ...this.#open(name)];
      return defined.length > 0 ? defined : [...this.#outsiders(name), ...this.#selected(name)];
    });
  }
}
