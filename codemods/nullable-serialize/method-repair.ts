// Repairs the reads of one record's attribute in one method, with as few guards as will serve.
import {
  type Edit,
  type Node,
  insertAfter,
  insertBefore,
  isCall,
  remove,
  replace,
  textOf,
} from "../../src/api/index.js";
import {
  type App,
  type Clue,
  type Part,
  contains,
  gateOf,
  isOnSelf,
  isPrimary,
  isSafeNavigation,
  namedWithin,
  statementsOf,
} from "../../src/toolkit/index.js";
import { callOn, mayLackRecord, receiverOf, recordOf } from "./accesses.js";
import { type Attribute, emptyCodeAt } from "./attribute.js";
import {
  alwaysReaches,
  asBlockWith,
  before,
  goesOnAfter,
  isAtOrAfter,
  modifierAround,
  statementsAround,
} from "./guard-places.js";
import { spelling } from "./guarded.js";
import type { Read } from "./reads.js";
import type { Replacements } from "./replacements.js";
import { assignmentOn, isSameRecordEachTime, setInPassing } from "./setting-first.js";
import { isTestedForClass, standInAround, standInFor } from "./stand-ins.js";
import { hasPlainArguments } from "./values.js";

export class MethodRepair {
  readonly parts: Part[] = [];
  readonly obstacles: Clue[] = [];
  readonly #reads: readonly Read[];
  readonly #replacements: Replacements;
  readonly #attribute: Attribute;
  readonly #app: App;
  /** The statements before which the attribute is set. */
  readonly #guarded: Node[] = [];

  /** The reads have one spelling, and are in the order in which they run. */
  constructor(reads: readonly Read[], replacements: Replacements) {
    this.#reads = reads;
    this.#replacements = replacements;
    this.#attribute = replacements.attribute;
    this.#app = replacements.app;
    const changers = reads.filter(({ does }) => does === "changes").map(({ node }) => node);
    for (const [index, changer] of changers.entries()) {
      if (!this.#isServed(changer)) this.#setFirst(changer, changers.slice(index + 1));
      if (changer.type.endsWith("OrWriteNode")) this.#dropAssignment(changer);
    }
    const rest = reads.filter(({ node, does }) => does !== "changes" && !this.#isServed(node));
    if (changers.length > 0 || !this.#shareLocal(rest)) for (const read of rest) this.#repairAlone(read);
  }

  #add(at: Node, message: string, edits: readonly Edit[]): void {
    this.parts.push({ file: at.file, at, message, edits });
  }

  #isServed(read: Node): boolean {
    return this.#guarded.some(
      (statement) => isAtOrAfter(statement, read) && this.#replacements.isKept(statement, read, false),
    );
  }

  /** Whether the attribute can be read before a statement, though the read in it may not run. */
  #canBeReadBefore(statement: Node, read: Node): boolean {
    if (alwaysReaches(statement, read, this.#attribute.empty)) return true;
    const self = receiverOf(read) ? undefined : this.#app.selfAt(statement);
    const hosts = self ? this.#app.hostsOf(self) : [];
    return hosts.length > 0 && hosts.every((host) => this.#app.ancestorsOf(host).includes(this.#attribute.owner));
  }

  /** The statement before which one guard serves a read and as many of the later ones as it can. */
  #placeFor(read: Node, later: readonly Node[]): Node | undefined {
    const serves = (statement: Node, each: Node): boolean =>
      isAtOrAfter(statement, each) && this.#replacements.isKept(statement, each, false);
    const around = statementsAround(read).filter((statement) => serves(statement, read));
    const served = (statement: Node): number => later.filter((each) => serves(statement, each)).length;
    const exact = around.findLast((statement) => alwaysReaches(statement, read, this.#attribute.empty));
    const shared = around.filter((statement) => this.#canBeReadBefore(statement, read));
    const most = Math.max(0, ...shared.map(served));
    return most > (exact ? served(exact) : 0) ? shared.find((statement) => served(statement) === most) : exact;
  }

  /** Moves a guard up to the earlier reads, as long as an empty attribute gets from there to the change. */
  #raised(statement: Node, read: Node): Node {
    const siblings = statementsOf(statement.parent);
    let highest = statement;
    for (const earlier of siblings.slice(0, siblings.indexOf(statement)).reverse()) {
      if (!goesOnAfter(earlier, read, this.#attribute.empty) || !this.#replacements.isKept(earlier, read, false)) break;
      if (this.#reads.some(({ node }) => contains(earlier, node) && this.#canBeReadBefore(earlier, node)))
        highest = earlier;
    }
    return highest;
  }

  #setFirst(read: Node, later: readonly Node[]): void {
    const [attribute, app] = [this.#attribute, this.#app];
    const message = `\`${attribute.name}\` is set before it is changed in place, since it can now be nil`;
    const canBeNamedAgain = isSameRecordEachTime(receiverOf(read), app) && !mayLackRecord(read);
    const assignment = assignmentOn(recordOf(read), read, attribute, app);
    const place = canBeNamedAgain ? this.#placeFor(read, later) : undefined;
    if (place) {
      const statement = this.#raised(place, read);
      this.#guarded.push(statement);
      return this.#add(statement, message, [before(statement, assignment)]);
    }
    const modifier = canBeNamedAgain ? modifierAround(read, attribute.name, attribute.empty) : undefined;
    if (modifier && this.#reads.filter(({ node }) => contains(modifier, node)).length === 1)
      return this.#add(modifier, message, asBlockWith(modifier, assignment));
    const edits = setInPassing(read, attribute, app);
    if (edits) this.#add(read, message, edits);
    else this.obstacles.push({ what: "it is changed where it cannot be set first", at: read });
  }

  /** The value of `self.tags ||= []` is not the attribute's object, so the attribute is read again. */
  #dropAssignment(write: Node): void {
    const kept = write.start + textOf(write).search(/\s*\|\|=/);
    const parentheses = write.parent?.children.length === 1 ? write.parent.parent : undefined;
    const isBare = parentheses?.type === "ParenthesesNode" && !!callOn(parentheses);
    const edits = isBare
      ? [remove({ start: parentheses.start, end: write.start }), remove({ start: kept, end: parentheses.end })]
      : [remove({ start: kept, end: write.end })];
    this.#add(write, `the value of \`||=\` would not be the object that \`${this.#attribute.name}\` holds`, edits);
  }

  /** Several looks share one local, which hides the reader of its name. What removes from a stand-in loses nothing. */
  #shareLocal(looks: readonly Read[]): boolean {
    const { name } = this.#attribute;
    const [first] = looks;
    if (!first || looks.length < 2 || looks.some(({ does }) => does === "updates")) return false;
    if (gateOf(first.node).type !== "DefNode" || !isSameRecordEachTime(receiverOf(first.node), this.#app)) return false;
    const mentions = namedWithin(gateOf(first.node), name).filter(({ type }) => !/Symbol|String|Def/.test(type));
    const isPlainRead = (node: Node): boolean =>
      isCall(node, name) && spelling(node) === spelling(first.node) && !mayLackRecord(node);
    if (!looks.every(({ node }) => mentions.includes(node)) || !mentions.every(isPlainRead)) return false;
    const place = statementsAround(first.node).find(
      (statement) =>
        this.#canBeReadBefore(statement, first.node) &&
        mentions.every(
          (node) =>
            node.start < statement.start ||
            (isAtOrAfter(statement, node) && this.#replacements.isKept(statement, node, true)),
        ),
    );
    if (!place) return false;
    const [open, close] = standInAround(
      mentions.find(isTestedForClass) ?? first.node,
      this.#attribute,
      looks.every(({ isCertain }) => isCertain),
      this.#app,
      true,
    );
    const message = `\`${name}\` can now be nil; these reads see an empty value in its place`;
    this.#add(place, message, [before(place, `${name} = ${open}${recordOf(first.node)}.${name}${close}`)]);
    for (const node of mentions)
      if (node.start >= place.start && isCall(node) && node.receiver) this.#add(node, message, [replace(node, name)]);
    return true;
  }

  #repairAlone({ node, does, isCertain }: Read): void {
    const { name } = this.#attribute;
    const edits =
      does === "updates"
        ? this.#spelledOut(node, isCertain)
        : ((does === "removes" ? this.#skipping(node) : undefined) ??
          standInFor(node, this.#attribute, isCertain, this.#app));
    if (!edits) this.obstacles.push({ what: "its nil cannot be told from that of a missing record", at: node });
    else if (edits.length > 0)
      this.#add(
        node,
        `\`${name}\` can now be nil, which counts as ${emptyCodeAt(this.#attribute, node, this.#app)} here`,
        edits,
      );
  }

  /** There is nothing to remove from nil. */
  #skipping(read: Node): Edit[] | undefined {
    const call = callOn(read)!;
    if (isSafeNavigation(call)) return [];
    const operator = call.callOperatorLoc;
    const hasOperator = !this.#app.railsVersion(read.file).isBelow("5.2");
    return operator && hasOperator && hasPlainArguments(call) ? [replace(operator, "&.")] : undefined;
  }

  /** `self.tags += more` becomes `self.tags = Array(tags) + more`. */
  #spelledOut(update: Node, isCertain: boolean): Edit[] | undefined {
    if (update.type !== "CallOperatorWriteNode" && update.type !== "IndexOperatorWriteNode") return undefined;
    if (!isSameRecordEachTime(receiverOf(update), this.#app) || mayLackRecord(update))
      return setInPassing(update, this.#attribute, this.#app);
    const { value, binaryOperator, binaryOperatorLoc, file } = update;
    const target = file.text({ start: update.start, end: binaryOperatorLoc.start }).trimEnd();
    const isHidden = namedWithin(gateOf(update), this.#attribute.name).some(({ type }) =>
      /LocalVariable|Parameter/.test(type),
    );
    const reader = isOnSelf(update) && !isHidden ? target.replace(/^self\./, "") : target;
    const [open, close] = standInAround(update, this.#attribute, isCertain, this.#app, false);
    return [
      replace(binaryOperatorLoc, `= ${open}${reader}${close} ${binaryOperator}`),
      ...(isPrimary(value) ? [] : [insertBefore(value, "("), insertAfter(value, ")")]),
    ];
  }
}
