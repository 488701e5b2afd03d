import { LineCounter, type Node, type Pair, isAlias, isMap, isScalar, parseDocument } from "yaml";
import { UsageError, unknownName } from "../support/errors.js";
import { SCOPE_OPTIONS, checkedRailsVersion, checkedValue } from "./options.js";

/** A value with the `file:line: ` that an error about it starts with. */
export interface Entry<Value> {
  readonly key: string;
  readonly value: Value;
  readonly where: string;
}

export interface ConfigFile {
  readonly railsVersion?: string;
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
  readonly load?: Entry<readonly string[]>;
  readonly evidence?: Entry<readonly string[]>;
  /** Names are checked later, once the custom codemods are loaded. */
  readonly codemods?: readonly Entry<boolean | readonly Entry<unknown>[]>[];
}

const KEYS = ["rails-version", "include", "exclude", "evidence", "load", "codemods"];
const LISTS_OF_PATHS = ["evidence", "load"];

export function parseConfigFile(text: string, shownPath: string): ConfigFile {
  const lines = new LineCounter();
  const document = parseDocument(text, { lineCounter: lines, prettyErrors: false });
  const at = (offset = 0): string => `${shownPath}:${lines.linePos(offset).line}: `;
  const [error] = document.errors;
  if (error) throw new UsageError(`${at(error.pos[0])}${error.message}`);

  const tagged = document.warnings.find(({ code }) => code === "TAG_RESOLVE_FAILED");
  if (tagged)
    throw new UsageError(`${at(tagged.pos[0])}quote a pattern that starts with !, which YAML takes for a tag`);

  const isEmpty = (node: Node | null): boolean => !node || (isScalar(node) && node.value === null);

  function entriesOf(node: Node | null, label: string): Entry<Node | null>[] {
    if (isEmpty(node)) return [];
    if (!isMap(node)) throw new UsageError(`${at(node?.range?.[0])}${label}`);
    return (node.items as Pair<Node, Node | null>[]).map(({ key, value }) => ({
      key: String(key),
      value: isAlias(value) ? (value.resolve(document) ?? value) : value,
      where: at(key?.range?.[0]),
    }));
  }

  function plain({ value, key, where }: Entry<Node | null>): unknown {
    try {
      return value?.toJS(document);
    } catch {
      throw new UsageError(`${where}${key} has an alias with no anchor; quote a glob that starts with *`);
    }
  }

  function codemodSetting(entry: Entry<Node | null>): Entry<boolean | Entry<unknown>[]> {
    const { value, key } = entry;
    if (isScalar(value) && typeof value.value === "boolean") return { ...entry, value: value.value };
    const options = entriesOf(value, `${key} must be true, false or a map of options`);
    return { ...entry, value: options.map((option) => ({ ...option, value: plain(option) })) };
  }

  const list = (entry: Entry<Node | null>): readonly string[] =>
    checkedValue(SCOPE_OPTIONS.exclude, plain(entry), entry.key, entry.where) as string[];

  let config: ConfigFile = {};
  for (const entry of entriesOf(document.contents, "the file must be a map of settings")) {
    const { key, value, where } = entry;
    if (!KEYS.includes(key)) throw unknownName("key", key, KEYS, where);
    if (isEmpty(value)) continue;
    // The text and not the number, since 7.0 would read as 7.
    if (key === "rails-version")
      config = {
        ...config,
        railsVersion: checkedRailsVersion(isScalar(value) ? (value.source ?? "") : String(value), where),
      };
    else if (key === "codemods")
      config = { ...config, codemods: entriesOf(value, "codemods must be a map of names").map(codemodSetting) };
    else config = { ...config, [key]: LISTS_OF_PATHS.includes(key) ? { ...entry, value: list(entry) } : list(entry) };
  }
  return config;
}
