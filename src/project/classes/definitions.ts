import type { CallNode, ClassNode, ModuleNode, Node } from "../../ruby/node.js";
import type { SourceFile } from "../../ruby/source-file.js";
import {
  CONSTANT_WRITES,
  type ConstantWrite,
  argumentsOf,
  constantName,
  constantPath,
  isCall,
  lastSegment,
  namespaceOf,
} from "../../ruby/syntax.js";
import { gateOf, is } from "../../ruby/traversal.js";
import { getOrCreate, memoize, memoizeWeakly } from "../../support/collections.js";
import { type Corpus, Wording } from "../search/corpus.js";

export type Definition = ClassNode | ModuleNode | ConstantWrite;

const ASSIGNMENT = /[\s\\]*(?:\|\|)?=(?![=~>])/;
const BEING_ASSIGNED = new Wording({ after: ASSIGNMENT });
const BEING_DEFINED = new Wording({ before: /\b(?:class|module)\s+(?:[^\s<;]{0,300}::)?/, after: ASSIGNMENT });
const QUALIFIER = /(?<=([\w\x80-\xff]+)::)/y;

/** For each name that follows `class` or `module` in a file's text, the offset at which it first does. */
const openingsIn = memoizeWeakly((file: SourceFile): Map<string, number> => {
  const openings = new Map<string, number>();
  for (const { 0: all, 1: name, index } of file.raw.matchAll(
    /\b(?:class|module)\s+(?:[^\s<;]{0,300}::)?([A-Z\x80-\xff][\w\x80-\xff]*)/g,
  )) {
    getOrCreate(openings, file.decode(name!), () => index + all.length - name!.length);
  }
  return openings;
});

/** False if no class or module is opened before an offset, other than in a comment line. */
function mayStandInBody(file: SourceFile, offset: number): boolean {
  const opening = /^(?![ \t]*#)[^\n]{0,200}?\b(?:class|module)\s+(?=[A-Z:<\x80-\xff]|self)/m.exec(file.raw);
  return !!opening && opening.index + opening[0].length < offset;
}

export const qualify = (namespace: string, name: string): string => (namespace ? `${namespace}::${name}` : name);

/** `Class.new`, `Struct.new` and their kin. */
export const buildsClass = (node: Node | null | undefined): node is CallNode & { readonly checked?: never } =>
  isCall(node, "new", "define") && ["Class", "Module", "Struct", "Data"].includes(constantName(node.receiver) ?? "");

export function superclassNodeOf(definition: Definition): Node | undefined {
  if (definition.type === "ClassNode") return definition.superclass ?? undefined;
  if (definition.type === "ModuleNode" || !buildsClass(definition.value)) return undefined;
  return constantName(definition.value.receiver) === "Class" ? argumentsOf(definition.value)[0] : definition.value;
}

function asDefinition(node: Node): Definition | undefined {
  if (is(node, ["ClassNode", "ModuleNode", "ConstantWriteNode", "ConstantOrWriteNode"])) return node;
  return is(node.parent, ["ConstantPathWriteNode", "ConstantPathOrWriteNode"]) && node.parent.target === node
    ? node.parent
    : undefined;
}

function pathOf(definition: Definition): string {
  if (is(definition, ["ConstantWriteNode", "ConstantOrWriteNode"])) return definition.name;
  const path = is(definition, CONSTANT_WRITES) ? definition.target : definition.constantPath;
  // `self::X = 1` and `class self::X` define X where they stand.
  return constantPath(path) ?? (path.type === "ConstantPathNode" ? (path.name ?? "") : "");
}

/** Where classes, modules and constants are defined, by their full names. */
export class Definitions {
  readonly #searching = new Set<string>();

  constructor(readonly corpus: Corpus) {}

  /** The enclosing classes and modules of a node, innermost first: Ruby's `Module.nesting`. */
  nestingOf(node: Node): readonly string[] {
    return this.#nestingIn(gateOf(node));
  }

  readonly #nestingIn = memoizeWeakly((gate: Node): readonly string[] => {
    if (gate.type === "ProgramNode") return [];
    const outer = this.nestingOf(gate);
    return is(gate, ["ClassNode", "ModuleNode"]) ? [this.nameOf(gate), ...outer] : outer;
  });

  readonly nameOf = memoizeWeakly((definition: Definition): string => {
    const path = pathOf(definition);
    if (path.startsWith("::")) return path.slice(2);
    const nesting = this.nestingOf(definition);
    if (!path.includes("::")) return qualify(nesting[0] ?? "", path).replace(/^Object::/, "");
    const head = path.slice(0, path.indexOf("::"));
    return qualify(nesting.find((namespace) => this.exists(qualify(namespace, head))) ?? "", path);
  });

  /** The files whose text could define a name. */
  #filesThatMayDefine(name: string): readonly SourceFile[] {
    if (!this.corpus.shortcuts) return this.corpus.all();
    const [segment, namespace] = [lastSegment(name), lastSegment(namespaceOf(name))];
    return namespace
      ? (this.#filesByNamespace(segment).get(namespace) ?? [])
      : this.corpus.filesMentioning(segment, BEING_DEFINED);
  }

  /** The files that define a last segment, by each namespace that they open before, or write in front of it. */
  readonly #filesByNamespace = memoize((segment: string): Map<string, SourceFile[]> => {
    const found = new Map<string, SourceFile[]>();
    function add(namespace: string, file: SourceFile): void {
      const files = found.get(namespace);
      if (!files) found.set(namespace, [file]);
      else if (files.at(-1) !== file) files.push(file);
    }
    this.corpus.occurrences(segment, BEING_DEFINED).forEach((starts, file) => {
      const last = starts.at(-1)!;
      openingsIn(file).forEach((offset, namespace) => offset < last && add(namespace, file));
      for (const start of starts) {
        QUALIFIER.lastIndex = start;
        const qualifier = QUALIFIER.exec(file.raw)?.[1];
        if (qualifier) add(file.decode(qualifier), file);
      }
    });
    return found;
  });

  /** Lazily, as a namespace such as the app's own is reopened in hundreds of files. With `mayMatter`, all are expected to be needed. */
  *each(name: string, mayMatter?: (file: SourceFile) => boolean): Generator<Definition> {
    const all = this.#filesThatMayDefine(name);
    const files = mayMatter ? all.filter(mayMatter) : all;
    if (mayMatter && files.length > 1) this.corpus.willParse?.(files);
    for (const file of files) {
      for (const node of file.tree?.named(lastSegment(name)) ?? []) {
        const definition = asDefinition(node);
        if (definition && this.nameOf(definition) === name) yield definition;
      }
    }
  }

  readonly of = memoize((name: string): readonly Definition[] =>
    this.exists(name) ? [...this.each(name, () => true)] : [],
  );

  readonly first = memoize((name: string): Definition | undefined => {
    this.#searching.add(name);
    const [definition] = this.each(name);
    this.#searching.delete(name);
    return definition;
  });

  exists(name: string): boolean {
    return !this.#searching.has(name) && this.first(name) !== undefined;
  }

  isModule(name: string): boolean {
    return this.first(name)?.type === "ModuleNode";
  }

  /** Whether the text has just one definition with this constant's last segment. */
  isOnlyOneOfItsName(name: string): boolean {
    const [starts, other] = this.corpus.occurrences(lastSegment(name), BEING_DEFINED).values();
    return starts?.length === 1 && !other && this.exists(name);
  }

  /** False if no constant with this last segment is set with `=`. */
  mayBeAssigned(segment: string): boolean {
    return !this.corpus.shortcuts || this.corpus.occurrences(segment, BEING_ASSIGNED).size > 0;
  }

  /** False if every constant with this last segment is at the top level. It saves working out ancestors. */
  readonly mayBeNested = memoize((segment: string): boolean => {
    if (!this.corpus.shortcuts) return true;
    const suspects = [...this.corpus.occurrences(segment, BEING_DEFINED)].filter(([file, starts]) =>
      starts.some((start) => file.raw[start - 1] === ":" || mayStandInBody(file, start)),
    );
    const isNested = (node: Node): boolean => {
      const definition = asDefinition(node);
      return !!definition && (pathOf(definition).lastIndexOf("::") > 0 || gateOf(definition).type !== "ProgramNode");
    };
    return suspects.some(([file]) => file.tree?.named(segment).some(isNested));
  });
}
