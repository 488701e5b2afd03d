// Whether an old form is there on purpose, or cannot be the one that Rails had.
import { enclosingGuards, guardAfter, statementsBefore } from "../../ruby/guards.js";
import type { Node } from "../../ruby/node.js";
import type { SourceFile } from "../../ruby/source-file.js";
import { callTaking, isCall } from "../../ruby/syntax.js";
import { closest, findAll, textOf } from "../../ruby/traversal.js";
import { isDefined } from "../../support/collections.js";
import { type Answer, NO, yes } from "../answer.js";
import type { App } from "../app.js";

const ASKS_FOR_VERSION =
  /\bRUBY_VERSION\b|\b(?:Rails|Rack|Acti(?:ve|on)[A-Z]\w+)(?:::VERSION\b|::RELEASE\b|\.(?:gem_)?version\b|\.release\b)/;
const ASKS_FOR_METHOD = ["respond_to?", "method_defined?", "public_method_defined?"];

/** The tests that decide whether a node runs, those around its method and class included. */
export function testsBefore(node: Node): Node[] {
  const tests: Node[] = [];
  for (let inner: Node | undefined = node; inner; inner = closest(inner, ["DefNode", "ClassNode", "ModuleNode"])) {
    const guards = [...enclosingGuards(inner), ...[...statementsBefore(inner)].map(guardAfter).filter(isDefined)];
    tests.push(...guards.map(({ test }) => test), ...[closest(inner, ["CaseNode"])?.predicate].filter(isDefined));
  }
  return tests;
}

/** Whether code chooses between versions: by their number, or by asking for a method under one of these names. */
export function compatibilityCheckOf(node: Node, ...names: string[]): Answer {
  const { file } = node;
  const probe = names
    .flatMap((name) => file.tree!.named(name))
    .find((name) => isCall(callTaking(name), ...ASKS_FOR_METHOD) || name.parent?.type === "DefinedNode");
  if (probe) return yes("the code asks whether the method exists", probe);
  const test = ASKS_FOR_VERSION.test(file.raw) && testsBefore(node).find((each) => asksForVersion(each));
  return test ? yes("the code may be meant for an older version, by the check", test) : NO;
}

const asksForVersion = (test: Node): boolean =>
  findAll(test, ["CallNode", "ConstantReadNode", "ConstantPathNode"]).some((part) =>
    ASKS_FOR_VERSION.test(textOf(part)),
  );

/** The first of these gems that the app depends on. */
export const gemAmong = (gems: Iterable<string>, file: SourceFile, app: App): string | undefined =>
  [...gems].find((gem) => app.dependsOn(gem, file));
