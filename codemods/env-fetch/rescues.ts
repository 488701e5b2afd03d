// Whether an error that is raised at some place may be caught, which lets the app tell one error from another.
import type { Node, Project } from "../../src/codemod/index.js";
import { type Answer, NO, unknown, yes } from "../../src/project/answer.js";
import { isCalledImplicitly } from "../../src/project/calls/implicit-calls.js";
import { constantOf } from "../../src/project/classes/owners.js";
import type { DefNode } from "../../src/ruby/node.js";
import { argumentsOf, isCall, literalName } from "../../src/ruby/syntax.js";
import { BLOCKS, climb, gateOf, is } from "../../src/ruby/traversal.js";
import { memoizeWeakly, words } from "../../src/support/collections.js";

/** A project that has none of these words handles no error. */
const HANDLING = words(`
  rescue rescue_from rescue_responses suppress retry_on discard_on raise_error raise_exception assert_raise assert_raises
  must_raise NoMethodError NameError TypeError KeyError IndexError`);
/** Methods of Ruby and Rails that run their block at once, and let its errors through. */
const RUNS_BLOCK = words(`
  each each_with_index each_with_object each_pair each_key each_value map flat_map filter_map collect select reject find
  detect any? all? none? sum inject reduce to_h times tap then fetch configure setup`);
const LOADERS = ["require", "require_relative", "require_dependency", "load"];
const AUTOLOADABLE = /(?:^|\/)(?:app|lib)\/.*\.rb$/;

/** The places to which an error goes on, or what ends the search. */
type Step = readonly Node[] | Answer;

const handlesErrors = memoizeWeakly(({ corpus }: Project): boolean =>
  [...HANDLING].some((word) => corpus.occurrences(word).size > 0),
);

const loadsIn = memoizeWeakly((project: Project) =>
  LOADERS.flatMap((name) => project.nodesNamed(name)).filter(
    (node) => isCall(node) && (!node.receiver || node.receiver.type === "ConstantReadNode") && node.arguments,
  ),
);

const baseName = (path: string): string => path.replace(/^.*\/|\.\w+$/g, "");

function handlerAround(node: Node): Node | undefined {
  for (const [parent, child] of climb(node)) {
    if (parent.type === "RescueModifierNode" && parent.expression === child) return parent;
    if (parent.type === "BeginNode" && parent.statements === child && parent.rescueClause) return parent.rescueClause;
  }
  return undefined;
}

function outOfFile(node: Node, project: Project): Step {
  const { path, language } = node.file;
  if (language !== "ruby" || AUTOLOADABLE.test(path)) return unknown("any code may load this file", node);
  return loadsIn(project).filter((call) => {
    if (!isCall(call)) return false;
    const loaded = literalName(argumentsOf(call)[0]);
    if (loaded !== undefined) return baseName(loaded) === baseName(path);
    return call.file.text(call).includes(baseName(path)) || (!call.receiver && !!handlerAround(call));
  });
}

function outOfMethod(method: DefNode, project: Project): Step {
  const { hierarchy, corpus } = project;
  const owner = hierarchy.contexts.ownerOfMethod(method);
  const isOwn = (ancestor: string): boolean =>
    ancestor === "Object" || hierarchy.definitions.exists(constantOf(ancestor));
  if (!owner || ![...hierarchy.relativesOf(owner)].every(isOwn) || isCalledImplicitly(method, project))
    return unknown(`Ruby or a gem may call \`${method.name}\``, method);
  const [inText] = corpus.textMentions(method.name, () => true);
  return inText ? unknown(`\`${method.name}\` may be called`, inText) : project.callersOf(method);
}

function step(node: Node, project: Project): Step {
  const handler = handlerAround(node);
  if (handler) return yes("it is rescued", handler);
  for (const [block] of climb(node)) {
    if (!is(block, BLOCKS)) continue;
    const taker = block.type === "BlockNode" ? block.parent : undefined;
    if (!isCall(taker) || !RUNS_BLOCK.has(taker.name) || project.targets.of(taker).callables.length > 0)
      return unknown("the block may be run under a `rescue`", block);
  }
  const gate = gateOf(node);
  if (gate.type === "DefNode") return outOfMethod(gate, project);
  return gate.type === "ProgramNode" ? outOfFile(node, project) : [gate];
}

export function mayBeRescued(place: Node, project: Project): Answer {
  if (!handlesErrors(project)) return NO;
  const places = new Set([place]);
  for (const node of places) {
    const next = step(node, project);
    if ("is" in next) return next;
    for (const caller of next) places.add(caller);
  }
  return NO;
}
