// The reasons for which a slip is held for review.
import { type CodemodContext, type Node, closest, findAll, isCall } from "../../src/api/index.js";
import {
  type App,
  type Block,
  CALL_UPDATES,
  LOCAL_UPDATES,
  LOOPS,
  type Local,
  type LocalWrite,
  type Owner,
  type Use,
  anyOf,
  contains,
  effectiveUseOf,
  firstOf,
  gateOf,
  hasRetry,
  is,
  isAttributeWrite,
  isLocalMention,
  isOnSelf,
  localOf,
  messageOfCall,
  parametersOf,
  reasonUnlessNo,
  unwrap,
} from "../../src/toolkit/index.js";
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
function isOnlyYieldedTo(block: Block, app: App): boolean {
  const targets = block.type === "BlockNode" && isCall(block.parent) ? app.targetsOf(block.parent) : undefined;
  return (
    !!targets?.isCertain &&
    targets.callables.every((callable) => !parametersOf(callable)?.block && findAll(callable, ["YieldNode"]).length > 0)
  );
}

/** The call by which a class gets a module, itself or through another one; failing that, the class. */
function inclusionOf(mixin: Owner, host: string, app: App): Node | undefined {
  const carriers = new Set([...app.descendantsOf(mixin)].map(({ constant }) => constant));
  const isCarrier = (argument: Node): boolean => carriers.has(app.ownerNamedBy(argument)?.constant ?? "");
  const inclusion = app.mixinDeclarationsOf(host).find(({ node }) => {
    const message = isCall(node) ? messageOfCall(node) : undefined;
    return message && /^(?:include|prepend|extend)$/.test(message.name) && message.arguments.some(isCarrier);
  });
  return inclusion?.node ?? app.definitionsOf(host)[0];
}

function doubtAboutSelf(
  local: Local,
  { self, writer, lackingIn, outsider, hosts }: Attribute,
  { app, locate }: CodemodContext,
): string | undefined {
  const first = local.writes[0]!;
  const block = firstOf(local.mentions, (mention) =>
    app.contextAt(mention).doubts.find((each) => !isOnlyYieldedTo(each, app)),
  );
  if (block) return `\`self\` is not known in the block at ${locate(block)}`;
  const elsewhere = local.mentions.find((mention) => app.contextAt(mention).self !== app.contextAt(first).self);
  if (elsewhere) return `\`self\` is another object at ${locate(elsewhere)}`;
  if (lackingIn)
    return `${lackingIn} also includes this module, at ${locate(inclusionOf(self, lackingIn, app) ?? first)}, and is not seen to have the writer`;
  if (outsider) return `the code at ${locate(gateOf(first))} patches ${outsider}, whose writers are not in the project`;
  if (app.isMixin(self) && app.hostsOf(self).length === 0)
    return `nothing is seen to include ${self.constant}, so its writer and the callers of the code at ${locate(gateOf(first))} are not known`;
  if (writer.railsFrom && !app.railsVersion(first.file).isAtLeast(writer.railsFrom))
    return `the macro at ${locate(writer.node ?? first)} defines it from Rails ${writer.railsFrom}; give the app's version with --rails-version`;
  if (writer.kind === "setting" && !app.contextAt(first).isClassBody)
    return `the method at ${locate(gateOf(first))} would change the setting each time it runs`;
  const names = [`${local.name}=`, ...(needsReader(local) ? [local.name] : [])];
  const recursion = reasonUnlessNo(
    anyOf(hosts, (host) => leadsBack(first, names, host, app)),
    locate,
  );
  if (recursion) return recursion;
  const gate = gateOf(first);
  return gate.type === "DefNode" && gate.name === local.name
    ? `it stands in the attribute's own reader, at ${locate(gate)}`
    : undefined;
}

function doubtAboutValue(write: LocalWrite, { app, locate }: CodemodContext): string | undefined {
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
  const answer = app.useOfResult(use.method);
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
