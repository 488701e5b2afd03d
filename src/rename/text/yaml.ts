// The keys of fixtures and locale files.
import { isPair, isScalar, parseAllDocuments, visit } from "yaml";
import type { SourceFile } from "../../ruby/source-file.js";
import { argumentsOf, constantName, isCall, literalName, pairsOf } from "../../ruby/syntax.js";
import type { Judge } from "../judge.js";
import { type Meaning, OTHER, type Spot, doubt, spotOf } from "../meaning.js";
import { type Owners, classNamed } from "../owners.js";
import { builtKeyPrefixes, meaningOfLocaleKey } from "./locales.js";

const FIXTURE = /(?:^|\/)fixtures\/(.+)\.ya?ml(?:\.erb)?$/;
const LOCALE = /(?:^|\/)locales?\/.*\.ya?ml$/;

interface Key {
  readonly word: string;
  readonly start: number;
  /** The keys above it. */
  readonly path: readonly string[];
}

/** The same offsets, with each tag that prints as a word, and each other as spaces. */
const withoutErb = (raw: string): string =>
  raw.replace(/<%[^]*?%>/g, (tag) => {
    const blank = tag.replace(/[^\r\n]/g, " ");
    return tag.startsWith("<%=") && !tag.includes("\n") ? "x".repeat(tag.length) : blank;
  });

function keysIn({ raw }: SourceFile, isWanted: (word: string) => boolean): Key[] {
  const keys: Key[] = [];
  const source = raw.startsWith("\xEF\xBB\xBF") ? withoutErb(raw.slice(3)) : withoutErb(raw);
  const shift = raw.length - source.length;
  for (const document of parseAllDocuments(source, { uniqueKeys: false, schema: "failsafe" })) {
    visit(document, {
      Pair(_, { key }, above) {
        const word = isScalar(key) ? String(key.value) : "";
        if (!isScalar(key) || !isWanted(word)) return;
        const path = above.flatMap((each) => (isPair(each) && isScalar(each.key) ? String(each.key.value) : []));
        keys.push({ word, start: shift + source.indexOf(word, key.range![0]), path });
      },
    });
  }
  return keys;
}

function modelsOfFixture(file: SourceFile, name: string, judge: Judge): Owners {
  const { app } = judge;
  const stated = /^_fixture:\s+model_class: *["']?([\w:]+)/m.exec(file.raw)?.[1];
  const [mapped] = app
    .nodesNamed("set_fixture_class")
    .flatMap((call) => (isCall(call) ? pairsOf(argumentsOf(call)[0]) : []))
    .filter(({ key }) => literalName(key) === name);
  const given = stated ?? (mapped && (constantName(mapped.value) ?? literalName(mapped.value)));
  if (given) return classNamed(given, app);
  return judge.modelsOfTable(name.replaceAll("/", "_")) ?? classNamed(app.camelize(app.singularize(name)), app);
}

/** Undefined for a file whose keys are not known to be names, and is only searched as text. */
export function spotsInYaml(file: SourceFile, judge: Judge): Spot[] | undefined {
  const { names, subject } = judge;
  const fixture = FIXTURE.exec(file.path)?.[1];
  const models = fixture ? modelsOfFixture(file, fixture, judge) : undefined;
  if (!models && !LOCALE.test(file.path)) return undefined;
  const built = models ? [] : builtKeyPrefixes(judge).map((prefix) => prefix + subject.from);
  const isWanted = (word: string): boolean => !!names.get(word) || built.includes(word);
  const hasKey = [...file.raw.matchAll(/(\w+)["']? *:/g)].some(([, word]) => isWanted(word!));
  const meaningOf = ({ word, path }: Key): Meaning => {
    if (built.includes(word))
      return doubt("`human_attribute_name` builds this key from the name; the new name needs one too", { edits: [] });
    if (!models) return meaningOfLocaleKey(path.slice(1), word, judge) ?? OTHER;
    return path.length === 1 ? judge.stored(models, word) : OTHER;
  };
  return (
    hasKey && !(models && judge.stored(models, subject.from).is === "other") ? keysIn(file, isWanted) : []
  ).flatMap((key) => {
    const spot = spotOf(
      file,
      { start: key.start, end: key.start + key.word.length },
      names.get(key.word) ?? names.main,
      meaningOf(key),
    );
    return spot ? { ...spot, name: undefined } : [];
  });
}
