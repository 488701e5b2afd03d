// Uses and patches of Rails' own classes that rest on something a later version lacks. No notes list these.
import { type CodemodContext, type Node, closest, findAll, isCall, literalName } from "../../src/api/index.js";
import {
  type App,
  CONSTANT_READS,
  Owner,
  SUPERS,
  callTaking,
  compatibilityCheckOf,
  is,
  isOnSelf,
  once,
} from "../../src/toolkit/index.js";
import { INTERNALS } from "./generated/internals.js";

export const NAMES_RAILS = /\b(?:AbstractController|Acti(?:on|ve)[A-Z]\w+|Arel|Mime)\b|\bRails::|\bmodule Rails\b/;

/** `Constant`, `Constant#method` or `Constant.method`, with the first version that lacks it. */
const losses = once(() => {
  const entries = Object.entries(INTERNALS).flatMap(([version, lines]) =>
    lines.split("\n").flatMap((line) => {
      const [constant = "", ...methods] = line.split(" ");
      return (methods.length > 0 ? methods : [""]).map((method) => [constant + method, version] as const);
    }),
  );
  return { gone: new Map(entries), names: new Set(entries.map(([key]) => /[\w?!=]+$/.exec(key)![0])) };
});

const keyOf = ({ constant, isClassLevel }: Owner, name: string): string =>
  `${constant}${isClassLevel ? "." : "#"}${name}`;

/** What `Target.prepend(Module.new { ... })` patches. */
function prependedTo(node: Node, app: App): Owner | undefined {
  const creation = closest(node, ["DefNode"])?.parent?.parent?.parent ?? node.parent?.parent?.parent;
  const call = isCall(creation, "new") ? callTaking(creation) : undefined;
  return isCall(call, "prepend") ? app.receiverTypeOf(call)?.instanceSide : undefined;
}

/** The classes whose methods the app's code in an owner stands beside. */
function classesAround(owner: Owner, app: App): Owner[] {
  const lines = [owner, ...app.hostsOf(owner)].flatMap((each) =>
    app.superclassesOf(each.constant).map((name) => each.sideOf(Owner.of(name))),
  );
  return [owner, ...lines];
}

interface Reliance {
  readonly keys: readonly string[];
  readonly advice: string;
}

const CALLED = "see in Rails' source what took its place";
const PATCHED = "the app patches it; see in Rails' source where that work is done now";

function relianceOf(node: Node, name: string, app: App): Reliance | undefined {
  const around = (owner: Owner | undefined): string[] =>
    owner ? classesAround(owner, app).map((each) => keyOf(each, name)) : [];
  if (is(node, CONSTANT_READS)) {
    const isReopened = is(node.parent, ["ClassNode", "ModuleNode"]) && node.parent.constantPath === node;
    const constant = isReopened ? app.fullNameOf(node.parent) : app.resolveConstant(node);
    if (isReopened) return { keys: [constant!], advice: PATCHED };
    const paths =
      constant && app.defines(constant) ? [] : [constant, ...app.nestingOf(node).map((each) => `${each}::${name}`)];
    return { keys: paths.map(String), advice: CALLED };
  }
  if (node.type === "DefNode") {
    const owner = app.ownerOfMethod(node) ?? prependedTo(node, app);
    // In a class of the app's, only `super` shows that a method is meant as an override.
    const isOverride = findAll(node, SUPERS).length > 0;
    return owner && { keys: isOverride ? around(owner) : [keyOf(owner, name)], advice: PATCHED };
  }
  if (isCall(node)) {
    const owner = isOnSelf(node) ? (app.selfAt(node) ?? prependedTo(node, app)) : app.typeOf(node.receiver!);
    return owner && !app.findMethod(owner, name) ? { keys: around(owner), advice: CALLED } : undefined;
  }
  const aliasing = callTaking(node);
  const isOriginal =
    node.parent?.type === "AliasMethodNode"
      ? node.parent.oldName === node
      : isCall(aliasing, "alias_method") && aliasing.arguments!.arguments[1] === node;
  const { definee } = app.contextAt(node);
  const isOwn = definee && (app.findMethod(definee, name)?.node?.end ?? Infinity) < node.start;
  return isOriginal && !isOwn ? { keys: around(definee), advice: PATCHED } : undefined;
}

const nameOf = (node: Node): string => literalName(node) ?? ("name" in node ? String(node.name) : "");

/** `hasRow` tells the names that the table of removals speaks for. */
export function reportInternals({ file, app, report }: CodemodContext, hasRow: (name: string) => boolean): void {
  const { gone, names } = losses();
  const target = app.railsVersion(file);
  for (const node of file.tree!.find(["CallNode", "DefNode", "SymbolNode", ...CONSTANT_READS])) {
    const name = nameOf(node);
    const reliance = names.has(name) && !hasRow(name) ? relianceOf(node, name, app) : undefined;
    const key = reliance?.keys.find((each) => gone.has(each));
    const version = key && gone.get(key);
    if (!version || !target.isAtLeast(version) || isProbedFor(node, name)) continue;
    report({
      at: node.type === "DefNode" ? node.nameLoc : node,
      message: `Rails ${version} has no \`${key}\``,
      holdBack: reliance!.advice,
      removal: { what: key, warns: version, gone: version },
    });
  }
}

const isProbedFor = (node: Node, name: string): boolean =>
  !!closest(node, ["DefinedNode"]) || compatibilityCheckOf(node, name).is === "yes";
