// What a name that is computed at run time can spell, and the calls that take one.
import { localOf, onlyValueOf } from "../../ruby/locals.js";
import type { CallNode, Node } from "../../ruby/node.js";
import { parametersOf } from "../../ruby/parameters.js";
import { branchesOf } from "../../ruby/results.js";
import type { SourceFile } from "../../ruby/source-file.js";
import {
  CONSTANT_READS,
  CONSTANT_WRITES,
  SENDS,
  argumentsOf,
  callTaking,
  isCall,
  literalName,
  withoutFreeze,
} from "../../ruby/syntax.js";
import { closest, contains, enclosingMethod, findAll, is } from "../../ruby/traversal.js";
import { groupBy, memoize, memoizeWeakly, once } from "../../support/collections.js";
import { escapeRegExp } from "../../support/text.js";
import type { Hierarchy } from "../classes/hierarchy.js";
import { Wording } from "../search/corpus.js";

const ANYTHING = ".*";
const MAX_STEPS = 6;
const WITHOUT_PLAIN_NAME = new Wording({ after: /[ (]\s*(?!:[\w?!=]+\s*[,)\n]|\s)/ });
const LOOPS_OVER =
  /^(?:each|each_with_index|each_with_object|map|collect|flat_map|filter_map|select|reject|find|detect|index_with|to_h|sum|(?:any|all|none)\?)$/;

export interface ComputedSend {
  readonly call: CallNode;
  /** False where the name could be any, and nothing near the call spells this one. */
  readonly isTied: boolean;
}

/** It is tied to every name that it can spell, if its spelling has some letters. */
interface ComputedCall extends ComputedSend {
  readonly file: SourceFile;
  /** The name of the method that it stands in, if any. */
  readonly sender: string;
  readonly spelling: RegExp | undefined;
}

/** Where a name is spelled out as data: the files, the methods that may get it, and the calls that take its list. */
interface AsData {
  readonly files: ReadonlySet<SourceFile>;
  readonly takers: ReadonlySet<string>;
  readonly uses: ReadonlyMap<SourceFile, readonly CallNode[]>;
}

const ties = ({ files, takers, uses }: AsData, { call, file, sender }: ComputedCall): boolean =>
  files.has(file) || takers.has(sender) || !!uses.get(file)?.some((use) => contains(use, call));

export class ComputedNames {
  constructor(readonly hierarchy: Hierarchy) {}

  /** The names that an expression can give; undefined if any. */
  readonly spellingOf = memoizeWeakly((node: Node): RegExp | undefined => {
    const source = this.#sourceOf(node, 0);
    return /^(?:\.\*|@)*$/.test(source) ? undefined : new RegExp(`^${source}$`);
  });

  /** The same, for what follows the last `::` of a constant's path. */
  lastSegmentOf(node: Node): RegExp | undefined {
    const source = this.spellingOf(node)?.source.slice(1, -1);
    if (source === undefined) return undefined;
    const last = source.includes("|")
      ? source.replace(/[\w.*]*::/g, "")
      : source.replace(/^.*::/, "").replace(/\(\?:|\)/g, "");
    return /\w/.test(last) ? new RegExp(`^${last}$`) : undefined;
  }

  #sourceOf(expression: Node, steps: number): string {
    const node = withoutFreeze(expression);
    const literal = literalName(node);
    if (literal !== undefined) return escapeRegExp(literal);
    if (steps > MAX_STEPS) return ANYTHING;
    const of = (part: Node): string => this.#sourceOf(part, steps + 1);
    if (is(node, ["InterpolatedStringNode", "InterpolatedSymbolNode"])) return node.parts.map(of).join("");
    if (node.type === "EmbeddedStatementsNode" && node.statements) return of(node.statements);
    if (isCall(node, "to_s", "to_sym", "intern") && node.receiver) return of(node.receiver);
    if (isCall(node, "+") && node.receiver) return [node.receiver, ...argumentsOf(node)].map(of).join("");
    const choices = (branchesOf(node) ?? this.#valuesOf(node))?.map(of) ?? [ANYTHING];
    if (choices.includes(ANYTHING) || choices.length === 0) return ANYTHING;
    return choices.length === 1 ? choices[0]! : `(?:${choices.join("|")})`;
  }

  /** What a constant or a local is set to, or the list that it runs over. */
  #valuesOf(node: Node): readonly Node[] | undefined {
    if (is(node, CONSTANT_READS)) {
      const { constants, definitions } = this.hierarchy;
      const writes = definitions.of(constants.resolve(node) ?? "");
      return writes.length === 1 && is(writes[0], CONSTANT_WRITES) ? [writes[0].value] : undefined;
    }
    if (node.type !== "LocalVariableReadNode") return undefined;
    const value = onlyValueOf(node);
    if (value) return [value];
    const { scope, writes, mentions } = localOf(node);
    if (scope.type !== "BlockNode" || writes.length > 0 || parametersOf(scope)?.requireds[0] !== mentions[0])
      return undefined;
    const source = isCall(scope.parent) && LOOPS_OVER.test(scope.parent.name) ? scope.parent.receiver : undefined;
    const list = source && withoutFreeze(this.#valuesOf(source)?.[0] ?? source);
    return list?.type === "ArrayNode" ? list.elements : undefined;
  }

  readonly #computed = memoizeWeakly((call: CallNode): ComputedCall => {
    const [name] = argumentsOf(call);
    const spelling = name && this.spellingOf(name);
    return {
      call,
      spelling,
      file: call.file,
      sender: enclosingMethod(call)?.name ?? "",
      isTied: !!spelling && /\w\w/.test(spelling.source),
    };
  });

  #computedCallsOf(methods: readonly string[]): ComputedCall[] {
    return methods
      .flatMap((method) => this.hierarchy.corpus.named(method, WITHOUT_PLAIN_NAME))
      .filter(
        (call): call is CallNode => isCall(call) && !!call.arguments && literalName(argumentsOf(call)[0]) === undefined,
      )
      .map(this.#computed);
  }

  /** One in `method_missing` only forwards a call that stands elsewhere under its own name. */
  readonly #sends = once(() => this.#computedCallsOf(SENDS).filter(({ sender }) => sender !== "method_missing"));

  readonly #asData = memoize((name: string): AsData => {
    const literals = this.hierarchy.corpus
      .named(name)
      .filter((node) => literalName(node) !== undefined && isData(node));
    const uses = [...new Set(literals.flatMap(this.#usesOfListAround))];
    const takers = [...literals.flatMap((literal) => takerOf(literal) ?? []), ...uses.flatMap(callsIn)];
    return {
      files: new Set(literals.map(({ file }) => file)),
      takers: new Set(takers.map((taker) => taker.name)),
      uses: groupBy(uses, ({ file }) => file),
    };
  });

  /** Whether a name is spelled out in the file of a call that could take any, is passed to that call's method, or stands in a constant that is. */
  isTied(call: CallNode, name: string): boolean {
    return ties(this.#asData(name), this.#computed(call));
  }

  /** The calls on, or with, the constant whose value has a literal. */
  readonly #usesOfListAround = memoizeWeakly((literal: Node): CallNode[] => {
    const write = closest(literal, ["ConstantWriteNode", "BlockNode", "DefNode"]);
    if (write?.type !== "ConstantWriteNode") return [];
    return this.hierarchy.corpus.named(write.name).flatMap((read) => {
      if (!is(read, CONSTANT_READS)) return [];
      return (isCall(read.parent) ? read.parent : takerOf(read)) ?? [];
    });
  });

  readonly sendsThatMaySpell = memoize((name: string): ComputedSend[] => {
    const asData = once(() => this.#asData(name));
    return this.#sends()
      .filter(({ spelling }) => !spelling || spelling.test(name))
      .map((send) => (!send.spelling && ties(asData(), send) ? { call: send.call, isTied: true } : send));
  });

  readonly #variableLookups = once(() => this.#computedCallsOf(["instance_variable_get", "class_variable_get"]));

  /** `instance_variable_get(:@name)`, and the same with a computed name that may be this one. */
  lookupsOfVariable(name: string): ComputedSend[] {
    const literal = this.hierarchy.corpus
      .named(name)
      .map((node) => (literalName(node) === undefined ? undefined : callTaking(node)));
    return [
      ...literal.flatMap((call) =>
        isCall(call, "instance_variable_get", "class_variable_get") ? [{ call, isTied: true }] : [],
      ),
      ...this.#variableLookups().flatMap(({ call, spelling }) =>
        !spelling || spelling.test(name) ? [{ call, isTied: !!spelling }] : [],
      ),
    ];
  }
}

const callsIn = memoizeWeakly((use: CallNode): CallNode[] => findAll(use, ["CallNode"]));

/** The call that takes a literal, by itself or in a list or an option. */
function takerOf(literal: Node): CallNode | undefined {
  let argument = literal;
  while (is(argument.parent, ["ArrayNode", "AssocNode", "KeywordHashNode", "HashNode"])) argument = argument.parent;
  return callTaking(argument);
}

const NAMES_A_METHOD =
  /^(?:attr_\w+|private|protected|public|helper_method|memoize|delegate|alias_method|(?:before|after|around)_\w+|validates?\w*|\[\]=?|let!?|receive|stubs|expects)$/;

/** Whether a symbol or string can end up in a variable, unlike one that a macro or a lookup takes. */
function isData(literal: Node): boolean {
  const { parent } = literal;
  if (
    parent?.type === "BlockArgumentNode" ||
    (parent?.type === "AssocNode" && parent.key === literal && parent.parent?.type === "KeywordHashNode")
  )
    return false;
  const taker = callTaking(literal);
  return !taker || !(NAMES_A_METHOD.test(taker.name) || SENDS.includes(taker.name));
}
