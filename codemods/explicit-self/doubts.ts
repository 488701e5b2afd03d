// The reasons for which a slip is held for review.
import type { CodemodContext, Project } from "../../src/codemod/index.js";
import { anyOf, reasonUnlessNo } from "../../src/project/answer.js";
import { type Owner, constantOf } from "../../src/project/classes/owners.js";
import { effectiveUseOf, useOfResult } from "../../src/project/calls/results.js";
import {
  LOCAL_UPDATES,
  type Local,
  type LocalWrite,
  hasRetry,
  isLocalMention,
  localOf,
} from "../../src/ruby/locals.js";
import type { Node } from "../../src/ruby/node.js";
import { parametersOf } from "../../src/ruby/parameters.js";
import { CALL_UPDATES, isAttributeWrite, isCall, isOnSelf, messageOfCall } from "../../src/ruby/syntax.js";
import { LOOPS, closest, contains, findAll, gateOf, is, unwrap } from "../../src/ruby/traversal.js";
import type { Block, Use } from "../../src/ruby/uses.js";
import { firstOf } from "../../src/support/collections.js";
import { commentExcusing } from "./excused.js";
import { hazardOf } from "./hazards.js";
import { doubtAboutIntent } from "./intent.js";
import { leadsBack } from "./recursion.js";
import type { Attribute } from "./writers.js";

/** What happens to the value of an assignment, looking through `a = b = value`. */
export function useOfAssignment(write: Node): Use {
  for (let use = effectiveUseOf(write); ;) {
    const outer =
      use.kind === "assigned"
        ? use.write
        : use.kind === "argument" && isCall(use.call) && isAttributeWrite(use.call)
          ? use.call
          : undefined;
    if (!outer || (isLocalMention(outer) && localOf(outer).reads.length > 0)) return use;
    use = effectiveUseOf(outer);
  }
}

const needsReader = ({ reads, writes }: Local): boolean =>
  reads.length > 0 || writes.some((write) => is(write, LOCAL_UPDATES));

/** Why the edit cannot be made at all: the local's reads would not become plain calls of the reader. */
export function obstacleTo(local: Local, { hasReader }: Attribute, { locate }: CodemodContext): string | undefined {
  if (needsReader(local) && !hasReader)
    return `\`${local.name}\` is also read, at ${locate(local.reads[0] ?? local.writes[0]!)}, and no reader is seen`;
  // After a method's name, `total -1` and `total [0]` start an argument.
  const ambiguous = local.reads.find(
    (read) =>
      is(read.parent, ["PinnedVariableNode", "DefinedNode"]) ||
      /^[ \t]+(?:\[|::|(?:[-+*&%/?:~]|<<|\*\*)[^\s=&.])/.test(read.file.raw.slice(read.end, read.end + 40)),
  );
  return ambiguous && `the read at ${locate(ambiguous)} would mean something else as a method call`;
}

/** A block that is given to one of the project's methods, which only yields to it, keeps its `self`. */
function isOnlyYieldedTo(block: Block, project: Project): boolean {
  const targets = block.type === "BlockNode" && isCall(block.parent) ? project.targets.of(block.parent) : undefined;
  return (
    !!targets?.isCertain &&
    targets.callables.every((callable) => !parametersOf(callable)?.block && findAll(callable, ["YieldNode"]).length > 0)
  );
}

/** The call by which a class gets a module, itself or through another one; failing that, the class. */
function inclusionOf(mixin: Owner, host: string, { hierarchy }: Project): Node | undefined {
  const carriers = new Set([...hierarchy.descendantsOf(mixin)].map(constantOf));
  const isCarrier = (argument: Node): boolean => carriers.has(constantOf(hierarchy.contexts.ownerOf(argument) ?? ""));
  const inclusion = hierarchy.declarations.aboutMixins(host).find(({ node }) => {
    const message = isCall(node) ? messageOfCall(node) : undefined;
    return message && /^(?:include|prepend|extend)$/.test(message.name) && message.arguments.some(isCarrier);
  });
  return inclusion?.node ?? hierarchy.definitions.of(host)[0];
}

function doubtAboutSelf(
  local: Local,
  { self, writer, lackingIn, outsider, hosts }: Attribute,
  { project, locate }: CodemodContext,
): string | undefined {
  const { contexts } = project.hierarchy;
  const first = local.writes[0]!;
  const block = firstOf(local.mentions, (mention) =>
    contexts.at(mention).doubts.find((each) => !isOnlyYieldedTo(each, project)),
  );
  if (block) return `\`self\` is not known in the block at ${locate(block)}`;
  const elsewhere = local.mentions.find((mention) => contexts.at(mention).self !== contexts.at(first).self);
  if (elsewhere) return `\`self\` is another object at ${locate(elsewhere)}`;
  if (lackingIn)
    return `${lackingIn} also includes this module, at ${locate(inclusionOf(self, lackingIn, project) ?? first)}, and is not seen to have the writer`;
  if (outsider) return `the code at ${locate(gateOf(first))} patches ${outsider}, whose writers are not in the project`;
  if (project.hierarchy.isMixin(self) && project.hierarchy.hostsOf(self).length === 0)
    return `nothing is seen to include ${constantOf(self)}, so its writer and the callers of the code at ${locate(gateOf(first))} are not known`;
  if (writer.railsFrom && !project.railsVersion(first.file).isAtLeast(writer.railsFrom))
    return `the macro at ${locate(writer.node ?? first)} defines it from Rails ${writer.railsFrom}; give the app's version with --rails-version`;
  if (writer.kind === "setting" && !contexts.at(first).isClassBody)
    return `the method at ${locate(gateOf(first))} would change the setting each time it runs`;
  const names = [`${local.name}=`, ...(needsReader(local) ? [local.name] : [])];
  const recursion = reasonUnlessNo(
    anyOf(hosts, (host) => leadsBack(first, names, host, project)),
    locate,
  );
  if (recursion) return recursion;
  const gate = gateOf(first);
  return gate.type === "DefNode" && gate.name === local.name
    ? `it stands in the attribute's own reader, at ${locate(gate)}`
    : undefined;
}

function doubtAboutValue(write: LocalWrite, { project, locate }: CodemodContext): string | undefined {
  if (write.type === "LocalVariableTargetNode")
    return `it may be a placeholder in the multiple assignment at ${locate(write)}`;
  const value = unwrap(write.value);
  if (value.type === "LocalVariableReadNode" && value.name === write.name)
    return `the assignment at ${locate(write)} may be meant as a copy of the attribute`;
  const use = useOfAssignment(write);
  if (use.kind === "discarded") return undefined;
  if (use.kind === "tested" || (use.kind === "receiver" && isCall(use.call, "!")))
    return `it stands in a condition at ${locate(write)}; was \`==\` meant?`;
  if (use.kind !== "returned")
    return `the assignment's value is used at ${locate(write)}, so the name may only be a label`;
  if (use.method.name.endsWith("?"))
    return `it is part of the answer of \`${use.method.name}\` at ${locate(write)}; was \`==\` meant?`;
  const answer = useOfResult(use.method, project.callers);
  const caller = reasonUnlessNo(answer, locate);
  return caller && `it is what \`${use.method.name}\` returns, and ${caller}`;
}

function doubtAboutReads(local: Local, { writer }: Attribute, { locate }: CodemodContext): string | undefined {
  const { name, scope, reads, writes } = local;
  const first = writes[0]!;
  const gate = gateOf(first);
  const loop = closest(first, LOOPS);
  if (needsReader(local) && (hasRetry(gate) || (loop && contains(scope, loop))))
    return `the local keeps its value when the code at ${locate(first)} runs again`;
  const later = reads.find((read) => read.order > first.order);
  if (!later) return undefined;
  const quotesItself = reads.some(
    (read) => contains(first, read) && read.parent?.parent?.type === "EmbeddedStatementsNode",
  );
  if (quotesItself) return `the text may be made only for its use at ${locate(later)}`;
  if (writer.kind === "association")
    return `the local is read at ${locate(later)}, and an association's writer may save records`;
  const explicit = findAll(gate, ["CallNode", ...CALL_UPDATES]).find(
    (call) => isOnSelf(call) && (call.type === "CallNode" ? call.name : call.writeName) === `${name}=`,
  );
  return explicit && `the local is read afterwards, and the method calls the writer itself at ${locate(explicit)}`;
}

function doubtAboutAuthor({ writes }: Local, { locate }: CodemodContext): string | undefined {
  const comment = firstOf(writes, commentExcusing);
  return comment && `Lint/UselessAssignment is disabled at ${locate(comment)}, so the local may be meant`;
}

export const doubtAbout = (local: Local, attribute: Attribute, context: CodemodContext): string | undefined =>
  doubtAboutAuthor(local, context) ??
  doubtAboutSelf(local, attribute, context) ??
  doubtAboutReads(local, attribute, context) ??
  firstOf(local.writes, (write) => doubtAboutValue(write, context)) ??
  hazardOf(local, attribute, context) ??
  doubtAboutIntent(local, attribute, context);
