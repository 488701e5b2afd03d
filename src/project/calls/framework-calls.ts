// Questions for codemods that rename one of Rails' methods: is this call Rails', and does a test rely on its name?
import type { CallNode, Node, Span } from "../../ruby/node.js";
import {
  argumentsOf,
  callTaking,
  isCall,
  isOnSelf,
  isSend,
  lastSegment,
  literalName,
  messageOfCall,
} from "../../ruby/syntax.js";
import { isDefined } from "../../support/collections.js";
import { constantOf } from "../classes/owners.js";
import { isView } from "../layout.js";
import type { Project } from "../project.js";

const STUBBING_CALLS = [
  "receive",
  "have_received",
  "receive_messages",
  "receive_message_chain",
  "stub",
  "stubs",
  "expects",
  "should_receive",
  "should_not_receive",
  "double",
  "instance_double",
  "mock",
  "mock_model",
  "stub_model",
];
const DEFINING_MACROS = [
  "alias_method",
  "define_method",
  "delegate",
  "def_delegator",
  "def_delegators",
  "attr_reader",
  "attr_accessor",
  "scope",
];

/** The text of the method's name in a call, which for `send(:name)` is inside the first argument. */
export function nameSpanOf(call: CallNode): Span {
  const [first] = argumentsOf(call);
  return isSend(call) && (first?.type === "SymbolNode" || first?.type === "StringNode")
    ? first.contentLoc
    : call.messageLoc!;
}

/** The types that a call's receiver may have, as far as that is known. */
export const receiverTypesOf = (call: CallNode, { types }: Project): string[] =>
  isOnSelf(call) ? [types.selfAt(call)].filter(isDefined) : [types.of(call.receiver!)].filter(isDefined);

/** Everywhere that the project defines a method of this name, by `def` or by macro. */
export const ownDefinitionsOf = (name: string, { corpus, targets }: Project): Node[] => [
  ...targets.methodsNamed(name),
  ...corpus
    .named(name)
    .filter(
      (node) =>
        literalName(node) !== undefined &&
        (isCall(callTaking(node), ...DEFINING_MACROS) ||
          (node.parent?.type === "AliasMethodNode" && node.parent.newName === node)),
    ),
];

/** Whether a call reaches a method of the project's own: surely, possibly (with the evidence), or not at all. */
export function ownMethodFor(
  call: CallNode,
  project: Project,
): { readonly isCertain: boolean; readonly at: Node } | undefined {
  const { hierarchy, members } = project;
  const { name } = messageOfCall(call);
  const [anywhere] = ownDefinitionsOf(name, project);
  if (!anywhere) return undefined;
  const [type] = receiverTypesOf(call, project);
  if (!type || hierarchy.isUnplaced(type)) {
    const own = type && members.declared(type, name)[0];
    return { isCertain: !!own, at: (own && own.node) || anywhere };
  }
  const found = hierarchy.hostsOf(type).map((host) => members.declared(host, name)[0]?.node);
  const at = found.find(isDefined) ?? (isOnSelf(call) ? project.targets.on(type, name, true).callables[0] : undefined);
  return at && { isCertain: found.every(isDefined), at };
}

/** A stub of a method by its name, in a test that has to do with the call's file. */
export function stubOf(call: CallNode, project: Project): Node | undefined {
  const subject = call.file.path.replace(/^.*\/|\.\w+$/g, "");
  const [enclosing] = project.hierarchy.definitions.nestingOf(call);
  return project.nodesNamed(messageOfCall(call).name).find((node) => {
    if (
      node.type !== "SymbolNode" ||
      !isCall(callTaking(node.parent?.type === "AssocNode" ? node.parent.parent! : node), ...STUBBING_CALLS)
    )
      return false;
    return (
      node.file.path === call.file.path ||
      node.file.path.includes(`/${subject}_`) ||
      (!!enclosing && project.corpus.occurrences(lastSegment(enclosing)).has(node.file))
    );
  });
}

const CONTROLLER_BASES = /^(?:ActionController::(?:Base|API|Metal)|AbstractController::Base)$|Controller$/;

/** Whether `self`, or the class that it is, is a controller. A module counts unless its hosts say otherwise. */
export function isInController(call: CallNode, project: Project): boolean {
  const { hierarchy } = project;
  const [self] = isOnSelf(call) ? project.types.likelySelvesAt(call) : receiverTypesOf(call, project);
  if (!self)
    return (
      !isView(call.file.path) &&
      /(?:^|\/)(?:controllers|admin)\//.test(call.file.path) &&
      !/_(?:spec|test)\.rb$/.test(call.file.path)
    );
  const hosts = hierarchy.hostsOf(self);
  return hosts.length === 0
    ? !/Helper$/.test(constantOf(self))
    : hosts.some((host) => hierarchy.inherits(constantOf(host), CONTROLLER_BASES));
}
