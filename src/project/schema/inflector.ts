import type { CallNode } from "../../ruby/node.js";
import { argumentsOf, isCall, literalName, literalNames } from "../../ruby/syntax.js";
import { findAll } from "../../ruby/traversal.js";
import { once } from "../../support/collections.js";
import { escapeRegExp } from "../../support/text.js";
import type { Corpus } from "../search/corpus.js";

type Rule = readonly [pattern: RegExp, replacement: string];

interface Rules {
  readonly plurals: Rule[];
  readonly singulars: Rule[];
  readonly uncountables: string[];
  readonly acronyms: string[];
}

// Table names have to match Rails' quirks ("criteria" stays, "human" gives "humen"), so a library of good English will not do.
const PLURAL_ENDINGS = `
  (quiz)>$1zes ^(ox)(?:en)?>$1en ^([ml])(?:ouse|ice)>$1ice (matr|vert|ind)[ie]x>$1ices (x|ch|ss|sh)>$1es ([^aeiouy]|qu)y>$1ies
  (hive)>$1s ([^f])fe>$1ves ([lr])f>$1ves sis>ses ([ti])(?:a|um)>$1a (buffal|tomat)o>$1oes (bus|alias|status)>$1es
  (octop|vir)(?:us|i)>$1i ^(ax|test)is>$1es s?>s`;
const SINGULAR_ENDINGS = `
  (database)s>$1 (quiz)zes>$1 (matr)ices>$1ix (vert|ind)ices>$1ex ^(ox)en>$1 (alias|status|bus)(?:es)?>$1 (octop|vir)(?:us|i)>$1us
  ^(a)x[ie]s>$1xis (cris|test)[ie]s>$1is (shoe|movie|[ht]ive)s>$1 (o|x|ch|ss|sh)es>$1 ^([ml])ice>$1ouse (series|news|ss)>$1
  ([^aeiouy]|qu)ies>$1y ([lr])ves>$1f ([^f])ves>$1fe (analy|^ba|diagno|parenthe|progno|synop|the)s[ie]s>$1sis ([ti])a>$1um s>`;
const IRREGULARS = "person>people man>men child>children sex>sexes move>moves zombie>zombies";
const UNCOUNTABLES = "equipment information rice money species series fish sheep jeans police";

const pairs = (table: string): [string, string][] =>
  table
    .trim()
    .split(/\s+/)
    .map((row) => row.split(">") as [string, string]);
const endings = (table: string): Rule[] =>
  pairs(table).map(([ending, replacement]) => [new RegExp(`${ending}$`), replacement]);

function addIrregular(rules: Rules, singular: string, plural: string): void {
  const either = new RegExp(`(?:${escapeRegExp(singular)}|${escapeRegExp(plural)})$`, "i");
  rules.plurals.unshift([either, plural.toLowerCase()]);
  rules.singulars.unshift([either, singular.toLowerCase()]);
}

function ruleOf(call: CallNode): Rule[] {
  const [pattern, replacement] = argumentsOf(call);
  const text = literalName(replacement);
  const source =
    pattern?.type === "RegularExpressionNode"
      ? pattern.unescaped.replace("\\A", "^").replace(/\\z/i, "$")
      : escapeRegExp(literalName(pattern) ?? "");
  try {
    return source && text !== undefined ? [[new RegExp(source, "i"), text.replace(/\\(\d)/g, "$$$1")]] : [];
  } catch {
    // A pattern that only Ruby understands: the table is then not found, and nothing is fixed from it.
    return [];
  }
}

function addAppRule(rules: Rules, call: CallNode): void {
  const names = literalNames(argumentsOf(call));
  if (call.name === "irregular" && names.length === 2) addIrregular(rules, names[0]!, names[1]!);
  else if (call.name === "uncountable") rules.uncountables.push(...names.map((name) => name.toLowerCase()));
  else if (call.name === "acronym") rules.acronyms.push(...names);
  else if (call.name === "plural") rules.plurals.unshift(...ruleOf(call));
  else if (call.name === "singular") rules.singulars.unshift(...ruleOf(call));
}

/** Rails' inflections, with the app's own on top. */
export class Inflector {
  constructor(readonly corpus: Corpus) {}

  readonly #rules = once((): Rules => {
    const rules: Rules = {
      plurals: endings(PLURAL_ENDINGS),
      singulars: endings(SINGULAR_ENDINGS),
      uncountables: UNCOUNTABLES.split(" "),
      acronyms: [],
    };
    for (const [singular, plural] of pairs(IRREGULARS)) addIrregular(rules, singular, plural);
    for (const node of this.corpus.named("inflections")) {
      if (!isCall(node) || !node.block || (literalName(argumentsOf(node)[0]) ?? "en") !== "en") continue;
      for (const call of findAll(node.block, ["CallNode"])) addAppRule(rules, call);
    }
    return rules;
  });

  #apply(word: string, rules: readonly Rule[]): string {
    const rule = this.#rules().uncountables.includes(word) ? undefined : rules.find(([pattern]) => pattern.test(word));
    return rule ? word.replace(...(rule as [RegExp, string])) : word;
  }

  pluralize(word: string): string {
    return this.#apply(word, this.#rules().plurals);
  }

  singularize(word: string): string {
    return this.#apply(word, this.#rules().singulars);
  }

  camelize(path: string): string {
    const { acronyms } = this.#rules();
    const capitalized = (word: string): string =>
      acronyms.find((acronym) => acronym.toLowerCase() === word) ?? word.charAt(0).toUpperCase() + word.slice(1);
    return path
      .split("/")
      .map((part) => part.split("_").map(capitalized).join(""))
      .join("::");
  }

  underscore(name: string): string {
    const plain = this.#rules().acronyms.reduce(
      (text, acronym) =>
        text.replace(
          new RegExp(`${escapeRegExp(acronym)}(?![a-z])`, "g"),
          () => acronym.charAt(0).toUpperCase() + acronym.slice(1).toLowerCase(),
        ),
      name,
    );
    return plain
      .replace(/(?<=[A-Z])(?=[A-Z][a-z])|(?<=[a-z\d])(?=[A-Z])/g, "_")
      .replaceAll("::", "/")
      .toLowerCase();
  }
}
