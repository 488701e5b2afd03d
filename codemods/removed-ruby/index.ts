import {
  type CodemodContext,
  type Node,
  closest,
  constantName,
  defineCodemod,
  findAll,
  isCall,
  replace,
  textOf,
} from "../../src/api/index.js";
import {
  type CallNode,
  type App,
  type ConstantRead,
  callTaking,
  is,
  ownMethodFor,
  stubsNamed,
  testsBefore,
} from "../../src/toolkit/index.js";

const ASKS_FOR_KIND = ["is_a?", "kind_of?", "assert_kind_of", "be_a", "be_an", "be_kind_of", "be_a_kind_of", "kind_of"];

/** These hold for a subclass too, so they also mean the same on a Ruby that still has Fixnum. */
const isKindTest = (constant: Node): boolean =>
  isCall(callTaking(constant), ...ASKS_FOR_KIND) ||
  constant.parent?.type === "WhenNode" ||
  (isCall(constant.parent, "===") && constant.parent.receiver === constant);

/** Code that checks for the old name, or for Ruby's version, is meant for the Ruby that has it. */
const isForOldRuby = (node: Node): boolean =>
  !!closest(node, ["DefinedNode"]) ||
  testsBefore(node).some(
    (test) =>
      /RUBY_VERSION|respond_to\?\W+(?:exists?\?|new\b|BigDecimal)/.test(textOf(test)) ||
      (findAll(test, ["DefinedNode"]).length > 0 && /Fixnum|Bignum/.test(textOf(test))),
  );

/** `Integer` as it has to be written at a place: the app may have its own. */
function integerAt(node: Node, app: App): string {
  return app.resolvePathAt("Integer", node) === "Integer" ? "Integer" : "::Integer";
}

/** The stub of a class's method. A class is shared by the whole run, so any test's stub may cover a call. */
const stubOn = (receiver: string, name: string, app: App): Node | undefined =>
  stubsNamed(name, app).find((stub) => {
    let whole: Node = stub;
    while (isCall(whole.parent) || whole.parent?.type === "ArgumentsNode") whole = whole.parent;
    return findAll(whole, ["ConstantReadNode", "ConstantPathNode"]).some((each) => constantName(each) === receiver);
  });

function doubtAboutInteger(
  constant: ConstantRead,
  name: string,
  { file, app, locate }: CodemodContext,
): string | undefined {
  const [reopened] = app.definitionsOf(name);
  if (reopened) return `the app defines or reopens ${name} at ${locate(reopened)}`;
  const choice = constant.parent?.type === "WhenNode" ? constant.parent.parent : undefined;
  if (choice && /Fixnum[^]*\bwhen\b[^]*Bignum|Bignum[^]*\bwhen\b[^]*Fixnum/.test(textOf(choice)))
    return `the \`case\` at ${locate(choice)} tells the two kinds of integer apart`;
  // Rails 6 needs Ruby 2.5, where both names are Integer already.
  if (app.railsVersion(file).isAtLeast("6.0")) return undefined;
  if (name === "Bignum" && !textOf(closest(constant, ["WhenNode", "OrNode"]) ?? constant).includes("Fixnum"))
    return `before Ruby 2.4, the class at ${locate(constant)} leaves small integers out`;
  return isKindTest(constant) ? undefined : `before Ruby 2.4, the class at ${locate(constant)} is not Integer itself`;
}

function doubtAboutCall(call: CallNode, receiver: string, { app, locate }: CodemodContext): string | undefined {
  const own = ownMethodFor(call, app);
  if (own?.isCertain) return `the app defines its own \`${call.name}\` at ${locate(own.at)}`;
  const [shadow] = receiver === "BigDecimal" ? app.methodsNamed("BigDecimal") : [];
  if (shadow) return `the app defines its own \`BigDecimal\` at ${locate(shadow)}`;
  const stub = stubOn(receiver, call.name, app);
  return stub && `a test stubs the old name at ${locate(stub)}`;
}

export default defineCodemod({
  name: "removed-ruby",
  summary: "Replace File.exists?, Fixnum, Bignum and BigDecimal.new",
  group: "rails-upgrade",
  removal: { what: "File.exists?, Fixnum and BigDecimal.new", warns: "5.0", gone: "8.0", ruby: "3.2" },
  inData: true,
  mentions: /\b(?:(?:File|Dir|FileTest)\W+exists\?|Fixnum\b|Bignum\b|BigDecimal\W+new\b)/,
  visit(context) {
    const { app, report } = context;
    function checkConstant(constant: ConstantRead): void {
      const name = constantName(constant);
      if ((name !== "Fixnum" && name !== "Bignum") || app.resolveConstant(constant) !== name || isForOldRuby(constant))
        return;
      if (is(constant.parent, ["ConstantPathNode", "ConstantPathWriteNode"])) return;
      report({
        at: constant,
        message: `${name} is gone in Ruby 3.2; it is Integer since 2.4`,
        edits: [
          constant.type === "ConstantPathNode"
            ? replace(constant.nameLoc, "Integer")
            : replace(constant, integerAt(constant, app)),
        ],
        holdBack: doubtAboutInteger(constant, name, context),
      });
    }

    return {
      ConstantReadNode: checkConstant,
      ConstantPathNode: checkConstant,
      CallNode(call) {
        const receiver = constantName(call.receiver);
        const isExists = call.name === "exists?" && ["File", "Dir", "FileTest"].includes(receiver ?? "");
        const isDecimal = call.name === "new" && receiver === "BigDecimal" && !!call.arguments;
        if ((!isExists && !isDecimal) || app.resolveConstant(call.receiver!) !== receiver || isForOldRuby(call)) return;
        report({
          at: call,
          message: isExists ? `${receiver}.exists? is gone in Ruby 3.2` : "BigDecimal.new is gone in Ruby 2.7",
          edits: [
            isExists
              ? replace(call.messageLoc!, "exist?")
              : replace({ start: call.start, end: call.messageLoc!.end }, "BigDecimal"),
          ],
          holdBack: doubtAboutCall(call, receiver!, context),
        });
      },
    };
  },
});
