// Whether a name, on some classes, is the one that is renamed.
import { ASSOCIATIONS } from "../project/types/records.js";
import type { App } from "../project/app.js";
import { isRuledOutByUse, isSingledOutByUse } from "../project/calls/other-messages.js";
import { Owner } from "../project/classes/owners.js";
import { definersOf } from "../project/classes/namesakes.js";
import type { CallNode, Node } from "../ruby/node.js";
import type { Place, SourceFile } from "../ruby/source-file.js";
import { callTaking, isCall, lastSegment } from "../ruby/syntax.js";
import { isDefined, memoize, once } from "../support/collections.js";
import { escapeRegExp } from "../support/text.js";
import { isEveryday } from "./known-methods.js";
import { IT, type Meaning, OTHER, doubt } from "./meaning.js";
import { type Owners, classNamed, recordsThrough, unionOfOwners } from "./owners.js";
import { Rivals } from "./rivals.js";
import type { Name, Names } from "./subject/names.js";
import { type Subject, allModels, tableNameOf } from "./subject/subject.js";

/** A class that is none of the holders, or nothing that tells. */
type Standing = "holder" | "unknown" | { readonly other: Owner; readonly isShared?: boolean };

const FORWARDING_BASES = /^(?:SimpleDelegator|Delegator|\(computed\)|Draper::Decorator)$/;

export class Judge {
  readonly subject: Subject;
  readonly rivals: Rivals;

  constructor(
    readonly names: Names,
    readonly app: App,
    readonly locate: (place: Place) => string,
  ) {
    this.subject = names.subject;
    this.rivals = new Rivals(names, app, locate);
  }

  /** Whether nothing but the subject has a name, in the project or among everyday objects. */
  isSole(name: Name): boolean {
    return !isEveryday(name.from) && this.rivals.of(name).length === 0;
  }

  #forwards(owner: Owner): boolean {
    const { app } = this;
    const hasMacro = ({ constant }: Owner): boolean =>
      app.macrosOf(constant, "delegate_missing_to", "delegate_all").length > 0;
    if (owner.isClassLevel || app.isModel(owner)) return false;
    return (
      app.inherits(owner, FORWARDING_BASES) ||
      app.declaredMethods(owner, "method_missing").length > 0 ||
      app.ancestorsOf(owner).some(hasMacro)
    );
  }

  /** What a decorator or presenter hands its calls to. */
  #wrappedBy(owner: Owner): Owners {
    const { app } = this;
    const [macro] = app.ancestorsOf(owner).flatMap(({ constant }) => app.macrosOf(constant, "delegate_missing_to"));
    const target = macro?.arguments?.arguments[0];
    const reader = target?.type === "SymbolNode" ? target.unescaped : app.inherits(owner, /^Draper::/) ? "object" : "";
    return reader ? recordsThrough([owner], reader, app) : undefined;
  }

  #has(owner: Owner, { from }: Name): boolean {
    const { app, subject } = this;
    const spellings = from === subject.from || !from.includes(subject.from) ? [from] : [from, subject.from];
    const isOfColumn = owner.isClassLevel && from.startsWith("find_") && app.columnOf(owner.instances, subject.from);
    return !!isOfColumn || spellings.some((each) => app.findMethod(owner, each));
  }

  #standingOf(owner: Owner, name: Name): Standing {
    const { app } = this;
    if (name.holders.has(owner)) return "holder";
    if (app.isUnplaced(owner) || owner === Owner.OBJECT) return this.#has(owner, name) ? { other: owner } : "unknown";
    const heirs = [...app.descendantsOf(owner)].filter((each) => !app.isMixin(each));
    if (heirs.some((heir) => name.holders.has(heir))) {
      const mayHave = (heir: Owner): boolean =>
        this.#has(heir, name) || (isEveryday(name.from) && heir !== owner && !app.tableOf(heir));
      const other = heirs.find((heir) => !name.holders.has(heir) && mayHave(heir));
      return other ? { other, isShared: true } : "holder";
    }
    if (this.#has(owner, name) || !this.#forwards(owner)) return { other: owner };
    const [wrapped, more] = this.#wrappedBy(owner) ?? [];
    return wrapped && !more && !this.#forwards(wrapped) ? this.#standingOf(wrapped, name) : "unknown";
  }

  /** `what` is the thing whose class is not known. */
  #onUnknown(name: Name, what: string, call?: Node & Pick<CallNode, "receiver">): Meaning {
    const { app } = this;
    if (this.isSole(name)) return IT;
    const rivals = this.rivals.of(name);
    const classes = [...name.holders].filter((each) => !app.isMixin(each));
    if (call && classes.length > 0) {
      if (classes.every((holder) => isRuledOutByUse(call, holder, app))) return OTHER;
      const owners = rivals.map(({ owner }) => owner).filter(isDefined);
      if (owners.length === rivals.length && isSingledOutByUse(call, classes[0]!, owners, app)) return IT;
    }
    const [first, ...more] = new Set(rivals.map((rival) => rival.what));
    const others = first
      ? `${first}${more.length > 0 ? ` and ${more.length} more have` : " has"}`
      : "objects of Ruby or Rails have";
    return doubt(`the class of ${what} is not known, and ${others} \`${name.from}\` too`);
  }

  /** The meaning of a message to an object of these classes. */
  sent(
    owners: Owners,
    name: Name | undefined,
    what = "the receiver",
    call?: Node & Pick<CallNode, "receiver">,
  ): Meaning {
    if (!name) return OTHER;
    const standings = owners?.map((owner) => ({ owner, standing: this.#standingOf(owner, name) })) ?? [];
    const isHeld = standings.some(({ standing }) => standing === "holder");
    // Beside a holder, a class without the name can only be one that the code has ruled out.
    const others = standings.flatMap(({ standing }) => (typeof standing === "object" ? standing : []));
    const rival = others.find(
      ({ other, isShared }) =>
        isShared ?? (isHeld && (this.#has(other, name) || (isEveryday(name.from) && !this.app.tableOf(other)))),
    );
    if (rival) return doubt(`this code also serves ${rival.other.constant}, which keeps its \`${name.from}\``);
    if (!owners || standings.some(({ standing }) => standing === "unknown")) return this.#onUnknown(name, what, call);
    return isHeld ? IT : OTHER;
  }

  /** The classes whose table or association it is, without those that only delegate to it. */
  readonly #stored = once((): Name => {
    const { app, subject, names } = this;
    const isOwn = (owner: Owner): boolean =>
      subject.kind === "column"
        ? subject.owners.includes(owner)
        : app.findMethod(owner, subject.isUnderWay ? subject.to : subject.from)?.kind !== "delegation";
    return { ...names.main, holders: new Set([...names.main.holders].filter(isOwn)) };
  });

  /** The meaning of a name that Active Record looks up among the columns and associations of these models. */
  stored(models: Owners, spelling: string): Meaning {
    const { kind, from } = this.subject;
    if (spelling !== from || kind === "method" || kind === "accessor") return OTHER;
    const isOnlyOne =
      kind === "column" ? this.rivals.tablesWith(from).length === 0 : this.rivals.of(this.names.main).length === 0;
    return !models && isOnlyOne ? IT : this.sent(models, this.#stored(), "the model");
  }

  /** The words by which forms, routes and files name the holders: `order`, `admin_user`, `user`. */
  readonly keysOfHolders = once((): Map<string, Owner> => {
    const { app } = this;
    const classes = this.names.all.flatMap(({ holders }) => [...holders]).filter((each) => !app.isMixin(each));
    const named = [...new Set(classes.map(({ instances }) => instances))].map(
      (owner) => [owner, app.underscore(owner.constant)] as const,
    );
    return new Map([
      ...named
        .filter(([{ constant }]) => !app.defines(lastSegment(constant)))
        .map(([owner, path]) => [path.replace(/.*\//, ""), owner] as const),
      ...named.map(([owner, path]) => [path.replaceAll("/", "_"), owner] as const),
    ]);
  });

  readonly modelsOfTable = memoize((table: string): Owners => {
    const models = allModels(this.app).filter((model) => tableNameOf(model, this.app) === table);
    return models.length > 0 ? models : undefined;
  });

  /** The classes that a key of nested parameters or conditions stands for, on its own or under known ones. */
  recordsOfKey(key: string, under?: Owners): Owners {
    const word = key.replace(/_attributes$/, "");
    const isAssociation = under?.every((owner) => this.app.findMethod(owner, word)?.kind === "association");
    return (isAssociation ? recordsThrough(under, word, this.app) : undefined) ?? this.#recordsOfWord(word);
  }

  readonly #recordsOfWord = memoize((word: string): Owners => {
    const { app } = this;
    const singular = app.singularize(word);
    const holder = this.keysOfHolders().get(word) ?? this.keysOfHolders().get(singular);
    const named = holder ? [holder] : (this.modelsOfTable(word) ?? classNamed(app.camelize(singular), app));
    if (named) return named;
    const declaring = definersOf(word, app).filter(({ node }) => isCall(callTaking(node), ...ASSOCIATIONS));
    return unionOfOwners(declaring, ({ owner }) => recordsThrough(owner && [owner], word, app));
  });

  /** A holder's name in any spelling: `order`, `Orders`, `lineItem`, `line-items`. */
  readonly #holderWords = once((): RegExp => {
    const words = [...this.keysOfHolders().keys()].flatMap((key) => [key, this.app.pluralize(key)]);
    const spelled = [...words, this.subject.table ?? []]
      .flat()
      .map((word) => escapeRegExp(word).replaceAll("_", "[-_/]?"));
    const lower = `(?<![a-zA-Z])(?:${spelled.join("|")})`;
    const upper = spelled.map((word) => word.replace(/(?:^|(?<=\]\?))[a-z]/g, (letter) => letter.toUpperCase()));
    const camel = spelled.map((word) => word.replace(/(?<=\]\?)[a-z]/g, (letter) => letter.toUpperCase()));
    return new RegExp(
      spelled.length > 0 ? `(?:${lower}|${[...upper, ...camel.map((word) => `\\b${word}`)].join("|")})(?![a-z])` : "$^",
    );
  });

  namesHolder(text: string): boolean {
    return this.#holderWords().test(text);
  }

  readonly mentionsHolder = memoize((file: SourceFile): boolean => this.namesHolder(file.raw));

  /** Whether a file is named after a holder, as its model, controller, views and tests are, or is one's code. */
  readonly isAbout = memoize(
    (file: SourceFile): boolean =>
      this.namesHolder(file.path) ||
      [...this.names.main.holders].some(({ constant }) =>
        this.app.definitionsOf(constant).some((each) => each.file === file),
      ),
  );
}
