// Tells the attribute from whatever else has its name.
import { type Node, argumentsOf, constantName, isCall, textOf } from "../../src/api/index.js";
import {
  type App,
  Owner,
  callTaking,
  camelize,
  definersOf,
  isRuledOutByUse,
  isSingledOutByUse,
  isEverydayName,
  type CallNode,
  SPLATS,
  is,
  isSend,
  getOrCreate,
  isOnSelf,
  isTestFile,
  isView,
  localOf,
  onlyValueOf,
  readSerializeCall,
} from "../../src/toolkit/index.js";
import { type Access, isAccess } from "./accesses.js";
import type { Attribute } from "./attribute.js";
import { originsOf } from "./origins.js";
import { typeOfCall } from "./wrap.js";

const RAILTIES = /^Rails::(?:Engine|Railtie|Application)$/;

const valueOf = (node: Node): Node => (node.type === "LocalVariableReadNode" && onlyValueOf(node)) || node;

function isPermittedParams(node: Node): boolean {
  if (!isCall(node, "permit", "permit!")) return false;
  let root: Node = node;
  while (isCall(root) && root.receiver) root = root.receiver;
  return isCall(root, "params");
}

/** `Rails.application`, or what a railtie's `initializer` yields. */
function isApplication(node: Node, app: App): boolean {
  if (isCall(node, "application")) return constantName(node.receiver) === "Rails";
  if (node.type !== "LocalVariableReadNode") return false;
  const { scope, writes } = localOf(node);
  const call = scope.parent;
  if (scope.type !== "BlockNode" || writes.length > 0 || !isCall(call, "initializer") || call.receiver) return false;
  const [railtie] = app.nestingOf(call);
  return !!railtie && app.inherits(Owner.of(railtie), RAILTIES);
}

/** A splat may be empty, and the first argument of `send` is the name. */
const hasArguments = (call: CallNode): boolean =>
  argumentsOf(call)
    .slice(isSend(call) ? 1 : 0)
    .some((argument) => !is(argument, SPLATS) && !/^\*\*/.test(textOf(argument)));

/** Build tools, whose objects scripts and Rakefiles handle. They hand out no record. */
const TOOLS = /^(?:Bundler|Gem|Rake|RDoc|YARD|RSpec::Core|RuboCop|OptionParser)(?:::|$)/;

function isToolsObject(node: Node, app: App): boolean {
  const yielder =
    node.type === "LocalVariableReadNode" && localOf(node).isParameter ? localOf(node).scope.parent : undefined;
  const maker = yielder ?? node;
  const tool = isCall(maker) ? constantName(maker.receiver) : undefined;
  return !!tool && TOOLS.test(tool) && (!yielder || isCall(yielder, "new")) && !app.defines(tool);
}

/** A class that has such a method itself does not hand the call on, whatever else it forwards. */
function hasOwnMethod(call: Access, owner: Owner, app: App): boolean {
  const holder = app.receiverTypeOf(call);
  if (!holder || !isCall(call) || app.relativesOf(owner).has(holder) || app.relativesOf(holder).has(owner))
    return false;
  const member = app.findMethod(holder, call.name);
  return member?.kind === "column" || member?.kind === "association" || isCall(member?.node, "serialize");
}

/** Another class's object may hand the call on to the model. */
const isDelegated = (call: Access, app: App): boolean =>
  isCall(call) &&
  (isSend(call) || definersOf(call.name, app).some(({ node }) => /deleg/.test(callTaking(node)?.name ?? "")));

/** Whether a call cannot be the attribute's reader, by its arguments or by what it is made on. */
export function isOtherMethod(call: Node, { owner }: Attribute, app: App, takesNothing = true): boolean {
  if (!isAccess(call)) return false;
  if (takesNothing && isCall(call) && hasArguments(call)) return true;
  if (hasOwnMethod(call, owner, app)) return true;
  // A template's `self` is the view, and a test's is the test.
  if (isOnSelf(call))
    return (isView(call.file.path) || isTestFile(call.file.path)) && app.mayBeSentTo(call, owner) !== "yes";
  const receiver = valueOf(call.receiver!);
  if (isPermittedParams(receiver) || isApplication(receiver, app) || isToolsObject(receiver, app)) return true;
  return app.inferType(call.receiver!).is === "unknown" && !isDelegated(call, app) && isRuledOutByUse(call, owner, app);
}

/** The models that serialize an attribute of this name with the same type. One repair is right for them all. */
function twinsOf({ name, type }: Attribute, app: App): Owner[] {
  return app.nodesNamed(name).flatMap((node) => {
    const call = callTaking(node);
    const serialize = call && argumentsOf(call)[0] === node ? readSerializeCall(call, app) : undefined;
    const typed = serialize && typeOfCall(call!, serialize, app);
    return typed && app.resolveConstant(typed.type) === app.resolveConstant(type) ? serialize.owner : [];
  });
}

/** Something else that has the attribute's name. */
interface Rival {
  /** Completes "it may be". */
  readonly what: string;
  readonly owner?: Owner;
}

function findRivals(attribute: Attribute, app: App): Rival[] {
  const { name, type } = attribute;
  const twins = twinsOf(attribute, app);
  const isOfTwin = (owner: Owner | undefined): boolean =>
    !!owner && twins.some((twin) => app.ancestorsOf(owner).includes(twin));
  const tables = twins.flatMap(app.hostsOf).map((model) => app.tableOf(model)?.name);
  const modelOf = (table: string): Owner | undefined => {
    const model = Owner.of(camelize(app.singularize(table)));
    return app.tableOf(model)?.name === table ? model : undefined;
  };
  return [
    ...definersOf(name, app)
      .filter(({ owner }) => !isOfTwin(owner))
      .map(({ owner }) => ({ owner, what: `a method of ${owner?.constant ?? "another object"}` })),
    ...app
      .tablesWith(name, type.file)
      .filter((table) => !tables.includes(table))
      .map((table) => ({ owner: modelOf(table), what: `the column of ${table}` })),
  ];
}

const rivalsOf = new WeakMap<Attribute, Rival[]>();

/** What else a call of this name on an unknown receiver may reach, if anything. It completes "it may be". */
export function namesakeAt(access: Access, attribute: Attribute, app: App): string | undefined {
  const rivals = getOrCreate(rivalsOf, attribute, () => findRivals(attribute, app));
  const owners = rivals.flatMap(({ owner }) => owner ?? []);
  if (owners.length === rivals.length && isSingledOutByUse(access, attribute.owner, owners, app)) return undefined;
  return rivals[0]?.what ?? (isEverydayName(attribute.name) ? "a method of Rails or a gem" : undefined);
}

const PARSERS = /^(?:YAML|JSON|Psych|Oj|CSV)$/;
const TAKES_PART = [
  "[]",
  "fetch",
  "dig",
  "each",
  "map",
  "first",
  "last",
  "require",
  "permit",
  "permit!",
  "with_indifferent_access",
];

/** Whether an expression is a part of the request's parameters or of a parsed document, and so no record. */
export function isPlainData(expression: Node): boolean {
  const isSource = (call: CallNode): boolean =>
    PARSERS.test(constantName(call.receiver) ?? "") || (call.name === "params" && !call.receiver);
  const start = originsOf(expression).find(
    (node) => isCall(node) && (isSource(node) || !TAKES_PART.includes(node.name)),
  );
  return isCall(start) && isSource(start);
}
