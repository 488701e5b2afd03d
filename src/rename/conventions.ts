// What Rails derives from a name without spelling it. After a rename, that has to be said outright.
import { ASSOCIATIONS } from "../project/types/records.js";
import type { Owner } from "../project/classes/owners.js";
import { insertAfter, replace } from "../ruby/edits.js";
import type { CallNode, Node } from "../ruby/node.js";
import { HASHES, argumentsOf, isCall, lastSegment, literalName, optionOf, pairsOf } from "../ruby/syntax.js";
import { is } from "../ruby/traversal.js";
import { getOrCreate } from "../support/collections.js";
import type { Judge } from "./judge.js";
import type { Spot } from "./meaning.js";
import { recordsThrough } from "./owners.js";
import { allModels } from "./subject/subject.js";
import { inClass } from "./bridges.js";

interface Association {
  readonly macro: CallNode;
  readonly model: Owner;
  readonly name: string;
}

/** Columns that Rails or a gem reads by their name, and who does. */
const READ_BY_NAME: readonly (readonly [column: RegExp, macro: string | undefined, reader: string])[] = [
  [/^id$/, undefined, "it is the primary key unless `self.primary_key` names another"],
  [/^(?:created|updated)_(?:at|on)$/, undefined, "Rails sets it by its name, which the alias keeps up"],
  [/_digest$/, "has_secure_password", "`has_secure_password` reads it"],
  [/^token$/, "has_secure_token", "`has_secure_token` sets it"],
  [/^position$/, "acts_as_list", "`acts_as_list` sorts by it"],
  [/^(?:parent_id|lft|rgt|depth)$/, "acts_as_tree acts_as_nested_set has_closure_tree", "the tree's gem reads it"],
  [/^ancestry$/, "has_ancestry", "`has_ancestry` reads it"],
  [/^deleted_at$/, "acts_as_paranoid", "`acts_as_paranoid` reads it"],
  [/^slug$/, "friendly_id", "`friendly_id` reads it"],
  [/^(?:aasm_)?state$/, "aasm state_machine", "the state machine may read it"],
  [/_(?:file_name|content_type|file_size|updated_at)$/, "has_attached_file", "Paperclip reads it"],
  [
    /^(?:email|encrypted_password|unconfirmed_email|failed_attempts|sign_in_count)$|_(?:token|sent_at|sign_in_at|sign_in_ip)$|^(?:confirmed|locked|remember_created)_at$/,
    "devise",
    "Devise reads it",
  ],
];

/** Columns that Rails looks for, and the setting that names another. */
const SETTINGS = new Map([
  ["type", "inheritance_column"],
  ["lock_version", "locking_column"],
]);

const stated = ({ macro }: Association, key: string): string | undefined => literalName(optionOf(macro, key));
const has = ({ macro }: Association, ...keys: string[]): boolean => keys.some((key) => optionOf(macro, key));

class Conventions {
  readonly #added = new Map<CallNode, Map<string, string>>();
  readonly #others: Spot[] = [];
  readonly #all: Association[];

  constructor(readonly judge: Judge) {
    const { app } = judge;
    this.#all = allModels(app).flatMap((model) => {
      const inherited = app.ancestorsOf(model).filter((each) => each === model || app.isMixin(each));
      return inherited
        .flatMap(({ constant }) => app.macrosOf(constant, ...ASSOCIATIONS))
        .map((macro) => ({ macro, model, name: literalName(argumentsOf(macro)[0]) ?? "" }));
    });
  }

  #targetsOf({ model, name }: Association): readonly Owner[] {
    return recordsThrough([model], name, this.judge.app) ?? [];
  }

  #isHolder = (owner: Owner): boolean => this.judge.names.main.holders.has(owner);
  #keyOf = ({ constant }: Owner): string => this.judge.app.underscore(lastSegment(constant));

  #add({ macro }: Association, key: string, value: string): void {
    if (!optionOf(macro, key)) getOrCreate(this.#added, macro, () => new Map<string, string>()).set(key, value);
  }

  /** The association that Rails takes for the other side without being told. */
  #automaticInverseOf(association: Association): Association | undefined {
    const isAutomatic = (each: Association): boolean =>
      !has(each, "through", "foreign_key", "inverse_of", "polymorphic");
    const hasScope = ({ macro }: Association): boolean =>
      argumentsOf(macro)
        .slice(1)
        .some((each) => !is(each, HASHES));
    const name = stated(association, "as") ?? this.#keyOf(association.model);
    const inverse = this.#all.find(
      (each) =>
        each.name === name &&
        this.#targetsOf(association).some((target) => this.judge.app.ancestorsOf(target).includes(each.model)),
    );
    const takesScope = this.judge.app.installedRails(association.macro.file).isAtLeast("7.0");
    const isFound =
      inverse &&
      isAutomatic(association) &&
      !has(inverse, "through", "foreign_key") &&
      optionOf(inverse.macro, "inverse_of")?.type !== "FalseNode";
    return isFound &&
      !hasScope(inverse) &&
      (takesScope || !hasScope(association)) &&
      association.macro.name !== "has_and_belongs_to_many"
      ? inverse
      : undefined;
  }

  /** A `foreign_key:` turns the automatic inverse off, on both sides. */
  #stateKey(association: Association, key: string, column: string): void {
    if (has(association, key)) return;
    this.#add(association, key, `:${column}`);
    const inverse = key === "foreign_key" ? this.#automaticInverseOf(association) : undefined;
    if (inverse) this.#add(association, "inverse_of", `:${inverse.name}`);
  }

  ofColumn(): void {
    const { app, subject } = this.judge;
    const { from, to } = subject;
    for (const association of this.#all) {
      const { macro, model, name } = association;
      const isOwn = macro.name === "belongs_to";
      const stem = isOwn ? name : (stated(association, "as") ?? this.#keyOf(model));
      const isOnTable = (): boolean =>
        isOwn ? this.#isHolder(model) : this.#targetsOf(association).some(this.#isHolder);
      if (has(association, "through") || macro.name === "has_and_belongs_to_many") continue;
      if (from === `${stem}_id` && isOnTable()) this.#stateKey(association, "foreign_key", to);
      if (from === `${stem}_type` && has(association, "polymorphic", "as") && isOnTable())
        this.#stateKey(association, "foreign_type", to);
      const counter = optionOf(macro, "counter_cache");
      if (
        counter?.type === "TrueNode" &&
        from === `${app.pluralize(this.#keyOf(model))}_count` &&
        this.#targetsOf(association).some(this.#isHolder)
      )
        this.#others.push({
          file: macro.file,
          at: counter,
          message: `the counter is now \`${to}\``,
          edits: [replace(counter, `:${to}`)],
        });
      if (macro.name === "has_many" && from === `${name}_count` && this.#isHolder(model))
        this.#add(association, "counter_cache", `:${to}`);
    }
    const setting = SETTINGS.get(from);
    const isStated = subject.owners
      .flatMap(app.ancestorsOf)
      .some(({ constant }) => app.macrosOf(constant, `${setting}=`).length > 0);
    const isInUse = from !== "type" || subject.owners.length > 1;
    const line = setting && isInUse && !isStated ? inClass(subject.home, `self.${setting} = "${to}"`) : undefined;
    if (line) this.#others.push({ ...line, message: `\`${setting}\` now says what Rails took from the old name` });
    for (const [column, macros, reader] of READ_BY_NAME) {
      const places = macros
        ? subject.owners
            .flatMap(app.ancestorsOf)
            .flatMap(({ constant }) => app.macrosOf(constant, ...macros.split(" ")))
        : [subject.home];
      const isNamed = (place: Node): boolean =>
        isCall(place) &&
        new RegExp(`[:"'](?:${from}|${to})\\b`).test(place.file.text(place.arguments ?? place.messageLoc!));
      const [place] = column.test(from) ? places.filter((each) => !isNamed(each)) : [];
      if (!place) continue;
      const at = { start: place.start, end: place.start };
      this.#others.push({
        file: place.file,
        at,
        message: `\`${from}\` is used without being spelled`,
        edits: [],
        reason: reader,
        name: this.judge.names.main,
      });
    }
  }

  #keepTarget(association: Association): void {
    const { app, subject } = this.judge;
    const { macro, model, name } = association;
    const isCollection = !isCall(macro, "belongs_to", "has_one");
    const singular = (word: string): string => (isCollection ? app.singularize(word) : word);
    const through = stated(association, "through");
    if (through) {
      const middle = recordsThrough([model], through, app)?.[0];
      const source = [app.singularize(name), name].find(
        (each) => middle && app.findMethod(middle, each)?.kind === "association",
      );
      const isRenamedToo = middle && source === name && this.#isHolder(middle);
      if (source && !isRenamedToo) this.#add(association, "source", `:${source}`);
      else if (!source && !has(association, "source"))
        this.#others.push({
          file: macro.file,
          at: macro,
          message: "the association needs a `source:`",
          edits: [],
          reason: `the class behind \`${through}\` is not known`,
        });
    } else if (!has(association, "polymorphic") && singular(name) !== singular(subject.to))
      this.#add(association, "class_name", JSON.stringify(app.camelize(singular(name))));
  }

  ofAssociation(): void {
    const { app, subject } = this.judge;
    const { from, to } = subject;
    const isRenamed = (each: Association | undefined): boolean => each?.name === from && this.#isHolder(each.model);
    for (const association of this.#all) {
      const { macro, model, name } = association;
      if (isRenamed(association)) {
        this.#keepTarget(association);
        if (macro.name === "belongs_to") this.#stateKey(association, "foreign_key", `${from}_id`);
        if (has(association, "polymorphic")) this.#stateKey(association, "foreign_type", `${from}_type`);
        if (macro.name === "has_many" && app.columnOf(model, `${from}_count`))
          this.#add(association, "counter_cache", `:${from}_count`);
        continue;
      }
      const through = stated(association, "through");
      const isSourced =
        through &&
        (name === from || app.singularize(name) === from) &&
        recordsThrough([model], through, app)?.some(this.#isHolder);
      if (isSourced) this.#add(association, "source", `:${to}`);
      const mayInvert = (stated(association, "as") ?? this.#keyOf(model)) === from;
      if (mayInvert && isRenamed(this.#automaticInverseOf(association))) this.#add(association, "inverse_of", `:${to}`);
    }
  }

  get spots(): Spot[] {
    return [...this.#others, ...[...this.#added].map(([macro, options]) => withOptions(macro, options))];
  }
}

/** Adds options to a macro's call, in the style of those that it has. */
function withOptions(macro: CallNode, options: ReadonlyMap<string, string>): Spot {
  const { file } = macro;
  const last = argumentsOf(macro).at(-1)!;
  const pairs = pairsOf(last);
  const hasRockets = pairs.length > 0 ? !!pairs[0]!.operatorLoc : /^\s*(?:belongs_to|has_\w+) .*=>/m.test(file.raw);
  const usesSingleQuotes = /class_name(?::| =>) '/.test(file.raw);
  const lastPair = pairs.at(-1);
  const isOnOwnLine =
    lastPair && file.lineSpanAt(lastPair.start).start + file.indentationAt(lastPair.start).length === lastPair.start;
  const separator = isOnOwnLine ? `,\n${file.indentationAt(lastPair.start)}` : ", ";
  const text = [...options]
    .map(
      ([key, value]) =>
        `${separator}${hasRockets ? `:${key} =>` : `${key}:`} ${usesSingleQuotes ? value.replaceAll('"', "'") : value}`,
    )
    .join("");
  const end = last.type === "HashNode" ? (last.elements.at(-1) ?? last) : last;
  const isHidden = argumentsOf(macro)
    .slice(1)
    .some((each) => !is(each, [...HASHES, "LambdaNode"]) && !isCall(each, "lambda", "proc", "new"));
  const keys = [...options.keys()].map((key) => `\`${key}:\``).join(" and ");
  const message = `${keys} now ${options.size > 1 ? "say" : "says"} what Rails took from the old name`;
  const at = { start: macro.start, end: last.end };
  return isHidden
    ? { file, at, message, edits: [], reason: "its options are computed; add that to them" }
    : { file, at, message, edits: [insertAfter(end, text)], defines: macro };
}

export function spotsByConvention(judge: Judge): Spot[] {
  const { kind, isUnderWay } = judge.subject;
  if (kind !== "column" && (kind !== "association" || isUnderWay)) return [];
  const conventions = new Conventions(judge);
  if (kind === "column") conventions.ofColumn();
  else conventions.ofAssociation();
  return conventions.spots;
}
