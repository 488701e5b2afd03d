// Questions for codemods that rename one of Rails' methods: is this call Rails', and does a test rely on its name?
import type { CallNode, Node, Span } from "../../ruby/node.js";
import {
  argumentsOf,
  callTaking,
  constantName,
  isCall,
  isOnSelf,
  isSend,
  lastSegment,
  literalName,
  messageOfCall,
} from "../../ruby/syntax.js";
import { isDefined } from "../../support/collections.js";
import { isTestFile } from "../layout.js";
import type { App } from "../app.js";
import { Owner } from "../classes/owners.js";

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
  "stub!",
  "stub_chain",
  "spy",
  "instance_spy",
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
  "attr",
  "attribute",
  "alias_attribute",
  "store_accessor",
  "define_singleton_method",
  "def_instance_delegator",
];

/** The text of the method's name in a call, which for `send(:name)` is inside the first argument. */
export function nameSpanOf(call: CallNode): Span {
  const [first] = argumentsOf(call);
  return isSend(call) && (first?.type === "SymbolNode" || first?.type === "StringNode")
    ? first.contentLoc
    : call.messageLoc!;
}

/** The types that a call's receiver may have, as far as that is known. */
export const receiverTypesOf = (call: CallNode, app: App): Owner[] =>
  isOnSelf(call) ? [app.selfAt(call)].filter(isDefined) : [app.typeOf(call.receiver!)].filter(isDefined);

export const isStructField = (name: Node): boolean =>
  /^(?:Struct|Data|OpenStruct)$/.test(constantName(callNaming(name)?.receiver) ?? "");

/** The call that has a name as an argument, or as a key of one. */
const callNaming = (name: Node): CallNode | undefined =>
  callTaking(name.parent?.type === "AssocNode" && name.parent.key === name ? name.parent.parent! : name);

/** Everywhere that the project defines a method of this name, by `def` or by macro. */
export const ownDefinitionsOf = (name: string, app: App): Node[] => [
  ...app.methodsNamed(name),
  ...app
    .nodesNamed(name)
    .filter(
      (node) =>
        literalName(node) !== undefined &&
        (isCall(callTaking(node), ...DEFINING_MACROS) ||
          isStructField(node) ||
          (node.parent?.type === "AliasMethodNode" && node.parent.newName === node)),
    ),
];

/** Whether a call reaches a method of the project's own: surely, possibly (with the evidence), or not at all. */
export function ownMethodFor(call: CallNode, app: App): { readonly isCertain: boolean; readonly at: Node } | undefined {
  const { name } = messageOfCall(call);
  const [anywhere] = ownDefinitionsOf(name, app);
  if (!anywhere) return undefined;
  const [type] = receiverTypesOf(call, app);
  if (!type || app.isUnplaced(type)) {
    const own = type && app.declaredMethods(type, name)[0];
    return { isCertain: !!own, at: (own && own.node) || anywhere };
  }
  const found = app.hostsOf(type).map((host) => app.declaredMethods(host, name)[0]?.node);
  const at = found.find(isDefined) ?? (isOnSelf(call) ? app.targetsOn(type, name, true).callables[0] : undefined);
  return at && { isCertain: found.every(isDefined), at };
}

/** The calls that stub a method by this name. */
export const stubsNamed = (name: string, app: App): CallNode[] =>
  app.nodesNamed(name).flatMap((node) => {
    const call = literalName(node) === undefined ? undefined : callNaming(node);
    return isCall(call, ...STUBBING_CALLS) ? [call] : [];
  });

const RUNS_ANY_CODE = /(?:^|\/)(?:requests?|features?|system|integration|acceptance|support|shared\w*)\/|_helper\.rb$/;

/** A stub of a call's method, in a test that may run the call: one that names its file or class, or drives the whole app. */
export function stubOf(call: CallNode, app: App): Node | undefined {
  const subject = call.file.path.replace(/^.*\/|\.\w+$/g, "");
  const [enclosing] = app.nestingOf(call);
  const namesClass = ({ file }: Node): boolean =>
    !!enclosing &&
    [...app.descendantsOf(Owner.of(enclosing))].some((each) => app.occurrencesOf(lastSegment(each.constant)).has(file));
  return stubsNamed(messageOfCall(call).name, app).find((stub) => {
    const { path } = stub.file;
    if (path === call.file.path) return true;
    return (
      !isTestFile(call.file.path) && (path.includes(`/${subject}_`) || RUNS_ANY_CODE.test(path) || namesClass(stub))
    );
  });
}
