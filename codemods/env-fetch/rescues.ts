// Whether an error that is raised at some place may be caught, which lets the app tell one error from another.
import { type Node, argumentsOf, isCall, literalName } from "../../src/api/index.js";
import {
  type Answer,
  type App,
  type CallNode,
  BLOCKS,
  type DefNode,
  NO,
  Owner,
  climb,
  gateOf,
  is,
  isCalledImplicitly,
  memoizeWeakly,
  unknown,
  words,
  yes,
} from "../../src/toolkit/index.js";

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

const handlesErrors = memoizeWeakly((app: App): boolean =>
  [...HANDLING].some((word) => app.occurrencesOf(word).size > 0),
);

const baseName = (path: string): string => path.replace(/^.*\/|\.\w+$/g, "");

/** The calls that load a file, each with the base name that it spells, if it spells one. */
const loadsIn = memoizeWeakly((app: App) =>
  LOADERS.flatMap((name) => app.nodesNamed(name)).flatMap((call) => {
    if (!isCall(call) || (call.receiver && call.receiver.type !== "ConstantReadNode") || !call.arguments) return [];
    const loaded = literalName(argumentsOf(call)[0]);
    return { call, name: loaded && baseName(loaded) };
  }),
);

function handlerAround(node: Node): Node | undefined {
  for (const [parent, child] of climb(node)) {
    if (parent.type === "RescueModifierNode" && parent.expression === child) return parent;
    if (parent.type === "BeginNode" && parent.statements === child && parent.rescueClause) return parent.rescueClause;
  }
  return undefined;
}

function outOfFile(node: Node, app: App): Step {
  const { path, language } = node.file;
  if (language !== "ruby" || AUTOLOADABLE.test(path)) return unknown("any code may load this file", node);
  const own = baseName(path);
  const mayLoad = (call: CallNode): boolean =>
    call.file.text(call).includes(own) || (!call.receiver && !!handlerAround(call));
  return loadsIn(app)
    .filter(({ call, name }) => (name === undefined ? mayLoad(call) : name === own))
    .map(({ call }) => call);
}

function outOfMethod(method: DefNode, app: App): Step {
  const owner = app.ownerOfMethod(method);
  const isOwn = (ancestor: Owner): boolean => ancestor === Owner.OBJECT || app.defines(ancestor.constant);
  if (!owner || ![...app.relativesOf(owner)].every(isOwn) || isCalledImplicitly(method, app))
    return unknown(`Ruby or a gem may call \`${method.name}\``, method);
  const [inText] = app.textMentionsOf(method.name, () => true);
  return inText ? unknown(`\`${method.name}\` may be called`, inText) : app.callersOf(method).map(({ node }) => node);
}

function step(node: Node, app: App): Step {
  const handler = handlerAround(node);
  if (handler) return yes("it is rescued", handler);
  for (const [block] of climb(node)) {
    if (!is(block, BLOCKS)) continue;
    const taker = block.type === "BlockNode" ? block.parent : undefined;
    if (!isCall(taker) || !RUNS_BLOCK.has(taker.name) || app.targetsOf(taker).callables.length > 0)
      return unknown("the block may be run under a `rescue`", block);
  }
  const gate = gateOf(node);
  if (gate.type === "DefNode") return outOfMethod(gate, app);
  return gate.type === "ProgramNode" ? outOfFile(node, app) : [gate];
}

export function mayBeRescued(place: Node, app: App): Answer {
  if (!handlesErrors(app)) return NO;
  const places = new Set([place]);
  for (const node of places) {
    const next = step(node, app);
    if ("is" in next) return next;
    for (const caller of next) places.add(caller);
  }
  return NO;
}
