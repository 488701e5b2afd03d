// The records that tests get from fixtures, factories and RSpec's `let`.
import type { CallNode, Node } from "../../ruby/node.js";
import {
  CONSTANT_READS,
  argumentsOf,
  blockOf,
  constantName,
  isCall,
  literalName,
  literalNames,
  optionOf,
} from "../../ruby/syntax.js";
import { closest, contains, is, unwrap } from "../../ruby/traversal.js";
import { firstOf, getOrCreate, once, words } from "../../support/collections.js";
import { foldersAbove } from "../layout.js";
import type { Inference } from "./inference.js";
import type { Records } from "./records.js";
import type { Results } from "./results.js";
import { type Type, UNKNOWN, instanceOf, listOf, mapOptions, unionOf } from "./type.js";

const BUILDS_ONE = words("create build build_stubbed");
const BUILDS_MANY = words("create_list build_list build_stubbed_list create_pair build_pair");
const GROUPS = ["describe", "context", "feature"];
const MAX_PARENTS = 8;

/** The blocks around a node, innermost first. */
function* blocksAround(node: Node): Generator<Node> {
  for (let block = closest(node, ["BlockNode"]); block; block = closest(block, ["BlockNode"])) yield block;
}

const isShared = (block: Node): boolean => isCall(block.parent) && block.parent.name.startsWith("shared_");

export class TestRecords {
  constructor(
    readonly inference: Inference,
    readonly records: Records,
    readonly results: Results,
  ) {}

  /** Undefined if the call is none of these. */
  of(call: CallNode): Type | undefined {
    if (call.receiver && !/^Factory(?:Bot|Girl)$/.test(constantName(call.receiver) ?? "")) return undefined;
    if (BUILDS_ONE.has(call.name) || BUILDS_MANY.has(call.name)) {
      const made = this.classOfFactory(literalName(argumentsOf(call)[0]) ?? "");
      return made ? (BUILDS_ONE.has(call.name) ? instanceOf(made) : listOf(instanceOf(made))) : undefined;
    }
    if (call.name === "described_class") return this.#describedAt(call);
    return call.arguments ? this.#fixture(call) : this.#let(call);
  }

  #describedAt(node: Node): Type {
    for (const block of blocksAround(node)) {
      if (isShared(block)) break;
      const [subject] = isCall(block.parent, ...GROUPS) ? argumentsOf(block.parent) : [];
      if (is(subject, CONSTANT_READS)) return this.inference.of(subject);
    }
    return UNKNOWN;
  }

  /** The nearest `let` above, and those of the groups inside, for which a hook or another `let` runs too. */
  #let(call: CallNode): Type | undefined {
    const { name, file } = call;
    const lets = ["let", "let!", "let_it_be", "subject", "subject!"]
      .flatMap((macro) => file.tree!.named(macro))
      .filter((each): each is CallNode => {
        if (!isCall(each) || !each.block) return false;
        const [first] = argumentsOf(each);
        return (
          (first && literalName(unwrap(first)) === name) || (name === "subject" && each.name.startsWith("subject"))
        );
      });
    const around = [...blocksAround(call)];
    if (around.some(isShared)) return lets.length > 0 ? UNKNOWN : undefined;
    const groupOf = (each: Node): Node | undefined => closest(each, ["BlockNode"]);
    const own = around.find((block) => isCall(block.parent, ...GROUPS));
    const isInExample = around.some((block) => isCall(block.parent, "it", "specify", "scenario", "example"));
    const nearest = firstOf(around, (block) => lets.findLast((each) => groupOf(each) === block));
    const below = isInExample ? [] : lets.filter((each) => contains(own, each) && groupOf(each) !== own);
    if (!nearest && name === "subject" && below.length === 0)
      return mapOptions(this.#describedAt(call), (option) =>
        option.is === "class" ? this.results.ofReader(option, "new") : UNKNOWN,
      );
    const found = [...(nearest ? [nearest] : []), ...below];
    return found.length > 0
      ? unionOf(found, (each) => (blockOf(each) ? this.results.ofCallable(blockOf(each)!) : UNKNOWN))
      : undefined;
  }

  /** `orders(:first)`. */
  #fixture(call: CallNode): Type | undefined {
    const { corpus } = this.inference.members.hierarchy;
    const file = foldersAbove(call.file.path)
      .map((folder) => `${folder}/fixtures/${call.name}.yml`)
      .find(corpus.files.exists);
    if (!file) return undefined;
    const isRemapped =
      /^_fixture:/m.test(corpus.readText(file) ?? "") ||
      corpus.named("set_fixture_class").some((each) => isCall(each) && optionOf(each, call.name));
    const model = isRemapped ? undefined : this.records.modelOfWord(call.name);
    if (!model || argumentsOf(call)[0]!.type === "SplatNode") return UNKNOWN;
    return argumentsOf(call).length > 1 ? listOf(instanceOf(model)) : instanceOf(model);
  }

  readonly #factoriesByName = once(() => {
    const byName = new Map<string, CallNode[]>();
    for (const call of this.inference.members.hierarchy.corpus.named("factory").filter((node) => isCall(node)))
      for (const name of new Set(literalNames([argumentsOf(call)[0], optionOf(call, "aliases")])))
        getOrCreate(byName, name, (): CallNode[] => []).push(call);
    return byName;
  });

  classOfFactory(name: string, depth = 0): string | undefined {
    const { hierarchy, inflector } = this.inference.members;
    const [factory, other] = this.#factoriesByName().get(name) ?? [];
    if (!factory || other || depth > MAX_PARENTS || /\binitialize_with\b/.test(factory.file.text(factory)))
      return undefined;
    const given = optionOf(factory, "class");
    const outer = closest(factory, ["BlockNode"])?.parent;
    const parent = optionOf(factory, "parent") ?? (isCall(outer, "factory") ? argumentsOf(outer)[0] : undefined);
    if (!given && parent) return this.classOfFactory(literalName(parent) ?? "", depth + 1);
    const spelled = constantName(given) ?? inflector.camelize(literalName(given ?? argumentsOf(factory)[0]) ?? "");
    const resolved = spelled.replace(/^::/, "");
    return resolved && hierarchy.definitions.exists(resolved) ? resolved : undefined;
  }
}
