// Which calls of `render` lead to a template, and with which locals.
import path from "node:path/posix";
import type { CallNode, Node } from "../../ruby/node.js";
import type { SourceFile } from "../../ruby/source-file.js";
import { HASHES, argumentsOf, callTaking, isCall, literalName, optionOf, pairsOf } from "../../ruby/syntax.js";
import { is } from "../../ruby/traversal.js";
import { memoizeWeakly, once } from "../../support/collections.js";
import type { ComputedNames } from "../calls/computed-names.js";
import type { Members } from "../classes/members.js";
import { isTestFile } from "../layout.js";
import { Wording } from "../search/corpus.js";

/** A template by the name that Rails knows it by: `orders/_row.html.erb` is the partial `row` in `orders`. */
export interface Template {
  readonly folder: string;
  readonly name: string;
  readonly isPartial: boolean;
}

export interface Render {
  readonly call: CallNode;
  /** The expression that names the template, or that gives the records to render. */
  readonly subject: Node;
  /** A hash literal of locals, or an expression that gives one. */
  readonly locals: Node | undefined;
  readonly hasOptions: boolean;
}

const RENDERS = ["render", "render_to_string", "partial!"];
const WITH_COMPUTED_NAME = new Wording({ after: /[ (]+(?!["':]\w*["']?\s*$)/ });

const mayRender = memoizeWeakly(({ raw }: SourceFile): boolean => /render|partial/.test(raw));

export function templateOf({ path: file }: Pick<SourceFile, "path">): Template | undefined {
  const [, folder, underscore, name] = /(?:^|\/)views\/(?:(.*)\/)?(_?)([^/.]+)[^/]*$/.exec(file) ?? [];
  return name ? { folder: folder ?? "", name, isPartial: !!underscore } : undefined;
}

function renderOf(call: CallNode): Render | undefined {
  const [first, second] = argumentsOf(call);
  if (!first) return undefined;
  if (!is(first, HASHES)) {
    // Only a template's `render` takes its locals without the word.
    const isShort = !/(?:^|\/)controllers\//.test(call.file.path) && !optionOf(call, "locals");
    return {
      call,
      subject: first,
      locals: isShort ? second : optionOf(call, "locals"),
      hasOptions: !isShort || call.name === "partial!",
    };
  }
  const subject = ["partial", "template", "action", "layout"].map((key) => optionOf(call, key)).find(Boolean);
  return subject && subject.type !== "FalseNode"
    ? { call, subject, locals: optionOf(call, "locals"), hasOptions: true }
    : undefined;
}

export class Renders {
  constructor(
    readonly members: Members,
    readonly names: ComputedNames,
  ) {}

  /** The renders whose template is computed, or given by its records. */
  readonly computed = once((): Render[] =>
    RENDERS.flatMap((name) => this.members.hierarchy.corpus.named(name, WITH_COMPUTED_NAME))
      .flatMap((call) => (isCall(call) && !isTestFile(call.file.path) && renderOf(call)) || [])
      .filter(({ subject }) => literalName(subject) === undefined && !isCall(subject, "new")),
  );

  readonly #known = once(() => {
    const templates = this.members.hierarchy.corpus.files.sourcePaths().map((file) => templateOf({ path: file }));
    return new Set(templates.map((each) => each && `${each.folder}/${each.name}`));
  });

  /** The folder in which a call looks first for a name without one. */
  #folderOf({ file }: Node): string {
    return (
      templateOf(file)?.folder ??
      file.path.replace(/^(?:.*\/)?app\/\w+\//, "").replace(/(?:_controller|_helper)?\.rb$/, "")
    );
  }

  #means(spelled: string, call: Node, { folder, name }: Template): boolean {
    const plain = spelled.replace(/^\/|\.[\w.]+$/g, "");
    if (plain.includes("/")) return plain === `${folder}/${name}`;
    const near = this.#folderOf(call);
    return plain === name && (near === folder || !this.#known().has(`${near}/${name}`) || !this.#isOwnFolder(near));
  }

  /** A name in a shared template is looked up in the folder of whichever controller renders it. */
  #isOwnFolder(folder: string): boolean {
    return !/^(?:layouts|shared|common|application|concerns\/.*)$/.test(folder);
  }

  /** The renders that may lead to a template by its name; undefined if the name is also handed to something else. */
  readonly of = memoizeWeakly((file: SourceFile): Render[] | undefined => {
    const template = templateOf(file)!;
    const { folder, name, isPartial } = template;
    const { corpus } = this.members.hierarchy;
    const spellings = [name, `${folder}/${name}`, `/${folder}/${name}`];
    const prefix = `${path.basename(folder)}/`;
    const renders: Render[] = [];
    let isData = false;
    for (const [each, starts] of corpus.occurrences(name.split(/\W/)[0]!)) {
      if (isTestFile(each.path) || !(mayRender(each) || starts.some((start) => each.raw.endsWith(prefix, start))))
        continue;
      if (!each.tree && each.raw.includes(`${folder}/${name}`)) return undefined;
      for (const literal of spellings.flatMap((spelling) => each.tree?.named(spelling) ?? [])) {
        const spelled = literalName(literal);
        if (spelled === undefined) continue;
        const call = callTaking(literal.parent?.type === "AssocNode" ? literal.parent.parent! : literal);
        const render = isCall(call, ...RENDERS) ? renderOf(call) : undefined;
        if (render?.subject === literal) {
          if (this.#means(spelled, literal, template)) renders.push(render);
        } else if (literal.parent?.type === "AssocNode" && literalName(literal.parent.key) === "partial") {
          // `turbo_stream.replace`, `json.array!` and their kin take the options of `render`.
          if (!this.#means(spelled, literal, template)) continue;
          if (!call) isData = true;
          else renders.push({ call, subject: literal, locals: optionOf(call, "locals"), hasOptions: true });
        } else if (spelled.includes("/")) isData = true;
      }
    }
    const byPattern = this.computed().filter(({ subject, call }) => {
      const spelling = this.names.spellingOf(subject);
      if (spelling)
        return spelling.test(`${folder}/${name}`) || (spelling.test(name) && this.#means(name, call, template));
      return isData || (!isPartial && this.#folderOf(call) === folder && /(?:^|\/)controllers\//.test(call.file.path));
    });
    return isData && byPattern.length === 0 ? undefined : [...renders, ...byPattern];
  });
}

/** The value that a hash of locals gives a name: null for none, undefined if that cannot be told. */
export function localIn(locals: Node | undefined, name: string): Node | null | undefined {
  if (!locals) return null;
  if (
    !is(locals, HASHES) ||
    locals.elements.some((pair) => pair.type !== "AssocNode" || literalName(pair.key) === undefined)
  )
    return undefined;
  return pairsOf(locals).findLast(({ key }) => literalName(key) === name)?.value ?? null;
}
