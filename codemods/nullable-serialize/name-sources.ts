// Traces a computed name back to where it comes from, to see whether it can be the attribute's.
import { type Node, argumentsOf, findAll, isCall, literalName } from "../../src/api/index.js";
import {
  type App,
  CONSTANT_READS,
  CONSTANT_WRITES,
  type CallNode,
  blockOf,
  camelize,
  is,
  isLocalMention,
  keepsSelf,
  localOf,
  returnedBy,
  words,
} from "../../src/toolkit/index.js";

/** These give the names of all columns, or whatever a visitor sends. */
const GIVES_ANY_NAME =
  /^(?:params|request|ARGV|gets|columns?(?:_names\w*|_hash)?|content_columns|attributes?(?:_names\w*|_types)?|changed(?:_attributes)?|(?:saved_|previous_)?changes(?:_to_save)?|(?:serialized|stored)_attributes|\w*methods|as_json|serializable_hash)$/;
/** Their result is made of their receiver alone. */
const OF_RECEIVER = words("[] dig first last select reject find detect slice except values_at - & keys values");
const OF_CLASS = words("class model_name table_name base_class klass");
const MAX_SOURCES = 400;

type Sources = readonly Node[] | "any";

function ofParameter(parameter: Node, scope: Node, app: App): Sources {
  const defaults = parameter.children;
  if (scope.type === "BlockNode") {
    const call = scope.parent;
    return isCall(call) && call.receiver && keepsSelf(call)
      ? [call.receiver, ...argumentsOf(call), ...defaults]
      : "any";
  }
  const callers = scope.type === "DefNode" ? app.callersOf(scope) : [];
  if (callers.length === 0 || scope.type !== "DefNode") return "any";
  const position = scope.parameters?.children.indexOf(parameter) ?? -1;
  const isPositional =
    /^(?:Required|Optional)ParameterNode$/.test(parameter.type) &&
    position >= 0 &&
    scope.parameters!.posts.length === 0;
  const given = callers.flatMap(({ node }): readonly Node[] => {
    if (!isCall(node)) return node.type === "ForwardingSuperNode" ? [] : node.children;
    const all = argumentsOf(node);
    const isPlain = isPositional && node.name === scope.name && !all.some(({ type }) => /Splat|Forwarding/.test(type));
    return isPlain ? all.slice(position, position + 1) : all;
  });
  return [...given, ...defaults];
}

function writesOf(variable: string, app: App): Sources {
  const writes = app.nodesNamed(variable).filter(({ type }) => /(?:Write|Target)Node$/.test(type));
  const given = app.nodesNamed(`${variable.slice(1)}=`).flatMap((node) => (isCall(node) ? argumentsOf(node) : []));
  return writes.length + given.length === 0 ? "any" : [...writes, ...given];
}

function ofCall(call: CallNode, name: string, app: App): Sources {
  if (GIVES_ANY_NAME.test(call.name)) return "any";
  if (OF_CLASS.has(call.name)) return app.defines(camelize(app.singularize(name))) ? "any" : [];
  const { callables, isCertain } = app.targetsOf(call);
  if (callables.length > 0 && (isCertain || !call.receiver)) return callables.flatMap(returnedBy);
  const holder = app.receiverTypeOf(call);
  const member = holder && app.findMethod(holder, call.name);
  // What is stored in a row is taken not to name a serialized attribute.
  if (member?.kind === "column" || (!holder && app.columnsNamed(call.name).length > 0)) return [];
  if (member?.kind === "association") return [];
  if (member?.kind === "accessor") return writesOf(`@${call.name}`, app);
  if (!call.receiver && !call.arguments) return "any";
  const block = blockOf(call);
  const rest = OF_RECEIVER.has(call.name) ? [] : [...argumentsOf(call), ...(block ? returnedBy(block) : [])];
  return [...(call.receiver ? [call.receiver] : []), ...rest];
}

function sourcesOf(node: Node, name: string, app: App): Sources {
  if (isCall(node)) return ofCall(node, name, app);
  if (node.type.endsWith("TargetNode"))
    return findAll(node.parent!, ["MultiWriteNode"]).length > 0 ? [node.parent!.children.at(-1)!] : "any";
  if (node.type === "InstanceVariableReadNode") return writesOf(node.name, app);
  if (is(node, CONSTANT_READS))
    return app
      .definitionsOf(app.resolveConstant(node) ?? "")
      .flatMap((each) => (is(each, CONSTANT_WRITES) ? each.value : []));
  if (node.type !== "LocalVariableReadNode")
    return /Yield|Super|Variable(?:Read)Node/.test(node.type) ? "any" : node.children;
  const { writes, mentions, scope, isParameter } = localOf(node);
  const added = mentions.flatMap(({ parent }) =>
    isCall(parent, "<<", "push", "[]=", "concat") ? argumentsOf(parent) : [],
  );
  const given = isParameter && isLocalMention(mentions[0]!) ? ofParameter(mentions[0], scope, app) : [];
  return given === "any" ? given : [...writes, ...added, ...given];
}

/** "other" only if every source was found, and each is another name, a class's name or the content of a row. */
export function sourceOfName(expression: Node, name: string, app: App): "spelled" | "other" | "not known" {
  const pending = new Set([expression]);
  let isOpen = false;
  for (const node of pending) {
    if (literalName(node) === name) return "spelled";
    const sources = pending.size > MAX_SOURCES ? "any" : sourcesOf(node, name, app);
    if (sources === "any") isOpen = true;
    else for (const source of sources) pending.add(source);
  }
  return isOpen ? "not known" : "other";
}
